"""Where the shipped data and the user's cache are."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parent


def data_path(relative: str) -> Path:
    """A shipped file, such as `regions/history.csv`: in the package for a wheel, beside it in a checkout."""
    bundled = _PACKAGE / "_data"
    return (bundled if bundled.is_dir() else _PACKAGE.parent) / relative


def cache_dir() -> Path:
    """The folder for derived data that can be rebuilt. `GCAMLITE_CACHE` moves it. It may not exist yet."""
    return Path(os.environ.get("GCAMLITE_CACHE") or platformdirs.user_cache_dir("gcamlite"))
