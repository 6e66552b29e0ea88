"""A GCAM-style model of the world's power sector."""
