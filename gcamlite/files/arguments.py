"""Checks that a function was given what a reader returns, and not a file's name or the like."""

from pathlib import Path

import xarray as xr

from gcamlite.errors import InputError


def require_kind(given: object, kind: type, name: str, maker: str) -> None:
    """Refuse an argument of another type, naming the function that makes the right one."""
    if not isinstance(given, kind):
        raise wrong_kind(given, name, maker)


def require_weather(given: object) -> None:
    """Refuse what is not hourly weather at a known place."""
    place = {"latitude", "longitude", "utc_offset_hours"}
    if not (isinstance(given, xr.Dataset) and "dni_w_m2" in given and place <= given.attrs.keys()):
        raise wrong_kind(given, "weather", "read_weather")


def wrong_kind(given: object, name: str, maker: str) -> InputError:
    """The error for an argument that `maker` should have made."""
    what = f"the name {str(given)!r}" if isinstance(given, str | Path) else f"this {type(given).__name__}"
    return InputError(f"{what} cannot serve as the {name}; give what {maker} returns")
