"""Warnings about files."""

import warnings

from gcamlite.errors import GcamliteWarning


def warn(message: str) -> None:
    """Tell the user something about a file that can still be read."""
    warnings.warn(message, GcamliteWarning, stacklevel=2)
