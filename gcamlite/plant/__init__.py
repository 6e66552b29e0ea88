"""Models of one plant."""
