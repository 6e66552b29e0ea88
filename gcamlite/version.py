"""The version of gcamlite."""

__version__ = "0.1.0"
