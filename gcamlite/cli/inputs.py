"""The options that say how to read weather files and hourly series, shared by every command that reads them.

A command takes them all through one decorator:

    @with_inputs
    def command(weather: WeatherFile = None, prices: PriceFile = None, price_series: PriceSeries = None,
                *, inputs: Inputs) -> None:
        site = inputs.weather(weather)
        price = inputs.series(prices, kind="prices", series=price_series)
        inputs.refuse_unused()
"""

import dataclasses
import functools
import inspect
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from gcamlite.errors import InputError, suggestion

if TYPE_CHECKING:
    import xarray as xr

Hourly = TypeVar("Hourly")

_FILES = ("weather", "prices", "reserve-prices", "load", "wind", "field-heat", "fleet")
_PER_FILE: dict[str, Callable[[str], Any]] = {
    "year": int,
    "time_zone": str,
    "stamps": str.lower,
    "decimal": str.lower,
    "shift_hours": int,
}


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
HeatSeries = Annotated[str | None, _series("--field-heat-series", "field heat")]
WindSeries = Annotated[str | None, _series("--wind-series", "wind")]


@dataclasses.dataclass
class Inputs:
    """Reads a command's files as its options say. Read the weather first: the series then take its clock."""

    latitude: Annotated[float | None, typer.Option(help="Degrees north, if no weather file gives it.")] = None
    longitude: Annotated[float | None, typer.Option(help="Degrees east, if no weather file gives it.")] = None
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
        self.read: dict[str, list[Any]] = {}
        """What has been read so far, by kind of file."""
        self._unused = {(name, file) for name in _PER_FILE for file in self._values(name)}
        for name in ("latitude", "longitude", "utc_offset", "day_first"):
            if getattr(self, name) is not None:
                self._unused.add((name, ""))
        for name, limit in (("latitude", 90), ("longitude", 180)):
            if not abs(getattr(self, name) or 0) <= limit:
                raise InputError(
                    f"the {name} is {getattr(self, name):g}; give --{name} from -{limit} to {limit} degrees"
                )

    def take(self, name: str, kind: str = "") -> Any:
        """An option's value for one file: the one with that file's prefix, or else the one with none."""
        if name not in _PER_FILE:
            self._unused.discard((name, ""))
            return getattr(self, name)
        values = self._values(name)
        file = kind if kind in values or (name, kind) == ("shift_hours", "weather") else ""
        self._unused.discard((name, file))
        return values.get(file)

    def options(self, kind: str) -> dict[str, Any]:
        """The keyword arguments for the reader of one kind of hourly file."""
        options = {name: self.take(name, kind) for name in ("utc_offset", "day_first", *_PER_FILE)}
        fallbacks = tuple(name for name in ("time_zone", "stamps") if kind not in self._values(name))
        return options | {"shift_hours": options["shift_hours"] or 0, "fallbacks": fallbacks}

    def weather(self, path: Path | None, **more: Any) -> "xr.Dataset":
        """The weather; with no path, Daggett's typical year."""
        from gcamlite.files.weather import read_weather

        place = {name: self.take(name) for name in ("latitude", "longitude")}
        weather = read_weather(path, **(place | self.options("weather") | more))
        self.utc_offset = weather.attrs["utc_offset_hours"]
        return self.keep("weather", weather)

    def series(self, path: Path | None, *, kind: str, **more: Any) -> "xr.DataArray":
        """One year of a series; with no path, California's prices of 2015."""
        from gcamlite.files.pairing import warn_if_shifted
        from gcamlite.files.series import read_series

        series = self.keep(kind, read_series(path, kind=kind, **(self.options(kind) | more)))
        if kind in ("prices", "reserve-prices") and {"prices", "reserve-prices"} <= self.read.keys():
            warn_if_shifted(self.read["reserve-prices"][-1], self.read["prices"][-1])
        return series

    def load(self, path: Path | None, series: str | None) -> "xr.DataArray":
        """A year of load, or part of one. If it is on UTC and no clock is known, the longitude gives one."""
        from gcamlite.files.fleet import read_load
        from gcamlite.files.notices import warn

        load = read_load(path, series=series, **self.options("load"))
        if self.utc_offset is None and self.longitude is not None and load.attrs.get("utc_offset_hours") == 0:
            self.utc_offset = float(round(self.take("longitude") / 15))
            warn(f"{path}: is moved to UTC{self.utc_offset:+g}, from the longitude; --utc-offset sets it")
            load = read_load(path, series=series, **self.options("load"))
        return self.keep("load", load)

    def wind(self, path: Path, **more: Any) -> "xr.Dataset":
        """One year of wind, as speed or as output."""
        from gcamlite.files.wind import read_wind

        return self.keep("wind", read_wind(path, **(self.options("wind") | more)))

    def keep(self, kind: str, series: Hourly) -> Hourly:
        """Note that a series has been read."""
        self.read.setdefault(kind, []).append(series)
        return series

    def site_latitude(self) -> float | None:
        """The weather's, or else that of `--latitude`."""
        return self.read["weather"][0].attrs["latitude"] if "weather" in self.read else self.take("latitude")

    def refuse_unused(self) -> None:
        """Call this once the files are read, so that no option is passed over in silence."""
        from gcamlite.files.notices import warn

        for name, file in sorted(self._unused):
            given = f"{_flag(name)} {file}=..." if file else _flag(name)
            raise InputError(f"{given} has no effect here: {_why_unused(name, file, self.read)}")
        for file, year in self._values("year").items():
            held = (each for kind, read in self.read.items() if file in ("", kind) for each in read)
            if all(each.attrs.get("year") != year for each in held):
                warn(f"--year {year} has no effect on shipped series, typical years or rows with no dates")

    def _values(self, name: str) -> dict[str, Any]:
        flag, values = _flag(name), {}
        for given in getattr(self, name) or []:
            file, _, value = given.rpartition("=")
            if (file := file.lower()) and file not in _FILES:
                raise InputError(f"{flag} {given}: no file is called {file!r}; {suggestion(file, _FILES)}")
            if file in values:
                raise InputError(f"{flag} is given more than once for {file or 'all files'}; keep one")
            try:
                values[file] = _PER_FILE[name](value)
            except ValueError:
                raise InputError(f"{flag} {given}: give a whole number") from None
        return values


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _why_unused(name: str, file: str, read: Iterable[str]) -> str:
    if file:
        return f"no {file} file that it applies to is read; drop it"
    if name == "shift_hours" and "weather" in read:
        return "to move the weather, write --shift-hours weather=N"
    return "it applies to none of the files that are read; drop it"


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
