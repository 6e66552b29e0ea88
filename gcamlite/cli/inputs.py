"""The options that say how to read weather files and hourly series, shared by every command that reads them.

A command takes them all through one decorator:

    @with_inputs
    def command(weather: WeatherFile = None, prices: PriceFile = None, price_series: PriceSeries = None,
                *, inputs: Inputs) -> None:
        site = inputs.weather(weather)
        price = inputs.series(prices, kind="prices", series=price_series)
"""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gcamlite.errors import InputError, suggestion

if TYPE_CHECKING:
    import xarray as xr

_FILES = ("weather", "prices", "reserve-prices", "load", "wind", "field-heat", "fleet")


def _file(flag: str, holds: str) -> Any:
    return typer.Option(flag, metavar="FILE", help=holds, show_default=False)


def _series(flag: str, file: str) -> Any:
    return typer.Option(flag, metavar="NAME", help=f"Which series of the {file} file; A+B adds two.")


def _per_file(metavar: str, meaning: str) -> Any:
    return typer.Option(metavar=f"[FILE=]{metavar}", help=meaning)


WeatherFile = Annotated[
    Path | None, _file("--weather", "NSRDB/SAM, TMY2, TMY3, EPW, PVGIS or a plain table.")
]
PriceFile = Annotated[Path | None, _file("--prices", "Energy prices, $/MWh.")]
ReserveFile = Annotated[Path | None, _file("--reserve-prices", "Spinning reserve prices, $/MW per hour.")]
LoadFile = Annotated[Path | None, _file("--load", "System load, MW.")]
WindFile = Annotated[Path | None, _file("--wind", "Wind output, or speed (SRW, WIND Toolkit).")]
PriceSeries = Annotated[str | None, _series("--price-series", "price")]
ReserveSeries = Annotated[str | None, _series("--reserve-series", "reserve price")]
LoadSeries = Annotated[str | None, _series("--load-series", "load")]
WindSeries = Annotated[str | None, _series("--wind-series", "wind")]


@dataclasses.dataclass
class Inputs:
    """Reads a command's files as its options say. Read the weather first: the series then take its clock."""

    latitude: Annotated[float | None, typer.Option(help="Degrees north, if the weather file has none.")] = (
        None
    )
    longitude: Annotated[float | None, typer.Option(help="Degrees east, if the weather file has none.")] = (
        None
    )
    utc_offset: Annotated[
        float | None, typer.Option(metavar="HOURS", help="The site's standard time, such as -8.")
    ] = None
    year: Annotated[
        list[str] | None,
        _per_file("YEAR", "The year to take. With a prefix, as in load=2017, for that file alone."),
    ] = None
    time_zone: Annotated[
        list[str] | None, _per_file("ZONE", "The zone of a file that states none: UTC, -6, America/Chicago.")
    ] = None
    stamps: Annotated[
        list[str] | None,
        _per_file("RULE", "What a stamp marks of its interval: beginning, middle or ending."),
    ] = None
    shift_hours: Annotated[
        list[str] | None, _per_file("N", "Move a series N hours later; the weather only as weather=N.")
    ] = None
    decimal: Annotated[list[str] | None, _per_file("MARK", "The decimal mark: point or comma.")] = None
    day_first: Annotated[
        bool | None, typer.Option("--day-first/--month-first", help="How to read 01/02/2024, if in doubt.")
    ] = None

    def __post_init__(self) -> None:
        self._read: dict[str, xr.DataArray] = {}

    def options(self, kind: str) -> dict[str, Any]:
        """The keyword arguments for the reader of one kind of file."""
        options: dict[str, Any] = {"utc_offset": self.utc_offset, "day_first": self.day_first}
        for name, convert in (("year", int), ("time_zone", str), ("stamps", str), ("decimal", str)):
            options[name] = self._value(name, kind, convert)
        fallbacks = tuple(name for name in ("time_zone", "stamps") if kind not in self._values(name, str))
        return options | {"shift_hours": self._value("shift_hours", kind, int) or 0, "fallbacks": fallbacks}

    def weather(self, path: Path | None, **more: Any) -> "xr.Dataset":
        """The weather; with no path, Daggett's typical year."""
        from gcamlite.files.weather import read_weather

        weather = read_weather(
            path, latitude=self.latitude, longitude=self.longitude, **(self.options("weather") | more)
        )
        self.utc_offset = weather.attrs["utc_offset_hours"]
        return weather

    def series(self, path: Path | None, *, kind: str, **more: Any) -> "xr.DataArray":
        """One year of a series; with no path, California's prices of 2015."""
        from gcamlite.files.pairing import warn_if_shifted
        from gcamlite.files.series import read_series

        self._read[kind] = read_series(path, kind=kind, **(self.options(kind) | more))
        if kind in ("prices", "reserve-prices") and {"prices", "reserve-prices"} <= self._read.keys():
            warn_if_shifted(self._read["reserve-prices"], self._read["prices"])
        return self._read[kind]

    def series_years(self, path: Path, *, kind: str, **more: Any) -> "xr.DataArray":
        """Every whole year of a series, or the one that `--year` names."""
        from gcamlite.files.series import read_series_years

        return read_series_years(path, kind=kind, **(self.options(kind) | more))

    def wind(self, path: Path, **more: Any) -> "xr.Dataset":
        """One year of wind, as speed or as output."""
        from gcamlite.files.wind import read_wind

        return read_wind(path, **(self.options("wind") | more))

    def _value(self, name: str, kind: str, convert: Callable[[str], Any]) -> Any:
        """An option's value for one file: the one with that file's prefix, or else the one with none."""
        values = self._values(name, convert)
        return values.get(kind, None if (name, kind) == ("shift_hours", "weather") else values.get(""))

    def _values(self, name: str, convert: Callable[[str], Any]) -> dict[str, Any]:
        flag, values = "--" + name.replace("_", "-"), {}
        for given in getattr(self, name) or []:
            file, _, value = given.rpartition("=")
            if file and file not in _FILES:
                raise InputError(f"{flag} {given}: no file is called {file!r}; {suggestion(file, _FILES)}")
            try:
                values[file] = convert(value)
            except ValueError:
                raise InputError(f"{flag} {given}: give a whole number") from None
        return values


def with_inputs(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's `inputs` parameter with the options of `Inputs`."""
    shared = inspect.signature(Inputs).parameters
    own = [each for each in inspect.signature(command).parameters.values() if each.name != "inputs"]
    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (*own, *shared.values())]

    @functools.wraps(command)
    def wrapped(**arguments: Any) -> None:
        inputs = Inputs(**{name: arguments.pop(name) for name in shared})
        command(**arguments, inputs=inputs)

    wrapped.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapped.__annotations__ = {each.name: each.annotation for each in parameters}
    return wrapped
