"""The sun: site statistics, solar classes from a grid, and a weather year per class."""
