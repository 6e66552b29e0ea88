"""Speed and memory, as ratios within one run. Each topic has a `run()` that yields `Row`s."""
