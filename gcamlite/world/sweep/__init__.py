"""Running a scenario many times, over a grid of its keys and over samples of them."""

from gcamlite.world.sweep.run import sweep

__all__ = ["sweep"]
