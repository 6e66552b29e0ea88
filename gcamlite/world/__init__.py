"""The world model: scenarios, costs, stock, the market and the run."""
