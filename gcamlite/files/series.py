"""Hourly series: prices, reserve prices, load, wind output and field heat."""

import dataclasses
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from gcamlite.errors import GcamliteWarning, InputError, suggestion
from gcamlite.files.clock import HOURS, ReadOptions, Timeline, Year, place, unstamped
from gcamlite.files.columns import Series, choose_series, list_series
from gcamlite.files.examples import CALIFORNIA_PRICES
from gcamlite.files.hourly import hourly_table
from gcamlite.files.publishers import add_conventions, name_columns
from gcamlite.files.sheets import Sheet, read_sheets
from gcamlite.files.stamps import counter_column, find_timing
from gcamlite.files.tables import Table

_TEST_SYSTEM_HOURS = 52 * 7 * 24
_MISSING_CODES = (-999, -9999, -99999, 99999.9, 999999)


@dataclasses.dataclass(frozen=True)
class _Kind:
    flag: str | None
    units: str
    usual: tuple[str, ...]  # Names of the series to take when the user names none, best first.
    scales: dict[str, float]  # By a unit in the column's name.
    lowest: float = -np.inf


_PRICE_SCALES = {"(c|ct|cents?)_(per_)?kwh?": 10.0, "kwh?": 1000.0}
_POWER_SCALES = {"kw[the]*": 1e-3, "gw[the]*": 1e3}
KINDS = {
    "prices": _Kind("--price-series", "USD/MWh", ("lmp", r".*price.*|total_lmp\w*|lbmp.*"), _PRICE_SCALES),
    "reserve-prices": _Kind(
        "--reserve-series", "USD/MW/h", (r"rrs|sr|spin\w*", r".*reserve.*"), _PRICE_SCALES
    ),
    "load": _Kind(
        "--load-series",
        "MW",
        (
            r"cleaned_demand_mw|demand_mw_adjusted",
            r"(ercot_|system_|total_)?(load|demand)(_[kmg]wh?)?",
            r"ercot|total",
            r".*(load|demand).*",
        ),
        _POWER_SCALES,
        lowest=0,
    ),
    "wind": _Kind(
        "--wind-series",
        "MW",
        (r"(total_)?wind(_output|_generation)?(_[kmg]w)?", r".*(wind|output).*"),
        _POWER_SCALES,
    ),
    "field-heat": _Kind(None, "MWt", (r"qsf|field_heat\w*",), _POWER_SCALES),
}


class SeriesFile:
    """A file of hourly series, parsed once."""

    def __init__(self, sheets: list[Sheet], path: str | Path, kind: str, options: ReadOptions) -> None:
        if kind not in KINDS:
            raise InputError(f"no kind of series is called {kind!r}; {suggestion(kind, KINDS)}")
        self.kind, self.options = kind, options
        self.table = hourly_table(sheets, path, options.decimal)
        name_columns(self.table)
        self.timing = find_timing(self.table, options.day_first)
        if self.timing:
            add_conventions(self.table, self.timing)
        self.held = list_series(self.table, self.timing)

    def choose(self, name: str | None) -> list[Series]:
        """The series that a name stands for."""
        return choose_series(self.table, self.held, name, KINDS[self.kind].usual, KINDS[self.kind].flag)

    def timeline(self, series: Series) -> Timeline | None:
        """A series' rows in order of time; None without dates."""
        if self.timing is None:
            return None
        timeline = place(self.table, self.timing, series.rows, self.options)
        own, site = timeline.own_offset, timeline.utc_offset
        if own and site is not None and own != site and not self.options.shift_hours:
            _warn(
                f"{self.table.path}: its standard time is UTC{own:+g} and the site's is UTC{site:+g}. Hours are "
                f"matched at the same instant; to match them by the local clock, give --shift-hours {self.kind}={own - site:.0f}"
            )
        return timeline

    def year(self, timeline: Timeline | None, year: int | None, *, whole: bool = True) -> Year:
        """The rows of one year."""
        if timeline is None:
            return unstamped(self.table, counter_column(self.table), self.options, whole=whole)
        return timeline.year(timeline.choose(year, self.kind), whole=whole)

    def array(self, series: Series, year: Year) -> xr.DataArray:
        """A year of a series in the units of its kind."""
        kind, table = KINDS[self.kind], self.table
        values = year.values(table, series.column)
        unfit = np.isin(values, _MISSING_CODES) | (values < kind.lowest)
        refuse_values(table, series.column, year, values, unfit, f"cannot be a real value of {self.kind}")
        scales = (
            scale
            for unit, scale in kind.scales.items()
            if re.search(f"(^|_){unit}(_|$)", table.keys[series.column])
        )
        attrs = {"units": kind.units, "source": str(table.path), "series": series.name, **year.attrs}
        attrs["rows"] = f"{table.where(year.rows.min())} to {table.where(year.rows.max())}"
        return xr.DataArray(values.mean(axis=1) * next(scales, 1.0), coords={"hour": year.hours}, attrs=attrs)

    def total(
        self, parts: list[tuple[Series, Timeline | None]], year: int | None, *, whole: bool = True
    ) -> xr.DataArray:
        """The sum of some series in one year."""
        arrays = [self.array(series, self.year(timeline, year, whole=whole)) for series, timeline in parts]
        require_same_hours(*arrays)
        total = arrays[0].copy(data=np.sum(arrays, axis=0))
        return total.assign_attrs(series=" + ".join(series.name for series, _ in parts))


def refuse_values(
    table: Table, column: int, year: Year, values: NDArray, unfit: NDArray, reason: str
) -> None:
    """Name the first row of a year whose value is unfit."""
    if unfit.any():
        at = year.rows[unfit].argmin()
        raise table.error(
            year.rows[unfit][at],
            f"{table.names[column] or 'the value'} is {values[unfit][at]:g}, which {reason}; "
            "check its unit, and replace any code for a missing value",
        )


def read_series(
    path: str | Path | None = None,
    *,
    kind: str = "prices",
    series: str | None = None,
    year: int | None = None,
    utc_offset: float | None = None,
    whole_year: bool = True,
    **options: Any,
) -> xr.DataArray:
    """One year of a series, by `hour` 0..8759 of the clock `utc_offset`: pass the weather's.

    `kind` is "prices", "reserve-prices", "load", "wind" or "field-heat"; it sets the units and the series
    taken when `series` names none. No path gives the shipped prices. With `whole_year=False`, a part year
    comes back with only its own hours. The other options are `time_zone`, `stamps`, `day_first`, `decimal`
    and `shift_hours`. Attributes: units, source, series, rows, and where known year and utc_offset_hours.
    """
    file, parts = _open(path, kind, series, ReadOptions(year, utc_offset, **options))
    array = file.total(parts, year if path else None, whole=whole_year)
    source = array.attrs["source"]
    if array.size not in (HOURS, _TEST_SYSTEM_HOURS):
        _warn(
            f"{source}: covers only {array.size:,} of the year's {HOURS:,} hours; results are for those alone"
        )
    if kind == "prices" and abs(float(array.mean()) - 1) < 0.1:
        _warn(
            f"{source}: the mean price is {float(array.mean()):.2f} $/MWh; if these are multipliers, scale them first"
        )
    return array


def read_series_years(
    path: str | Path, *, kind: str = "prices", series: str | None = None, **options: Any
) -> xr.DataArray:
    """Every whole year of a series, or just `year`, by `year` and `hour`. An undated file is year 0."""
    file, parts = _open(path, kind, series, ReadOptions(**options))
    timeline, asked = parts[0][1], file.options.year
    years = timeline.whole_years() if timeline and asked is None else []
    arrays = [file.total(parts, year) for year in years] or [file.total(parts, asked)]
    labelled = [array.expand_dims(year=[array.attrs.get("year", 0)]) for array in arrays]
    joined = xr.concat(labelled, "year", combine_attrs="drop_conflicts")
    joined.attrs.pop("year", None)
    return joined


def _open(
    path: str | Path | None, kind: str, series: str | None, options: ReadOptions
) -> tuple[SeriesFile, list[tuple[Series, Timeline | None]]]:
    if path is None and kind != "prices":
        raise InputError(f"no file of {kind} is given; name one with --{kind}")
    path = path or CALIFORNIA_PRICES
    file = SeriesFile(read_sheets(path), path, kind, options)
    return file, [(each, file.timeline(each)) for each in file.choose(series)]


def require_same_hours(*series: xr.DataArray | xr.Dataset) -> None:
    """Refuse series that cover different hours, naming the files and the rows."""

    def extent(each: xr.DataArray | xr.Dataset) -> str:
        rows = f" ({each.attrs['rows']})" if "rows" in each.attrs else ""
        hours = each["hour"].to_numpy()
        return f"{each.attrs.get('source', 'a series')}{rows} has {hours.size:,} hours, from hour {hours[0]} of the year"

    for other in series[1:]:
        if not np.array_equal(other["hour"], series[0]["hour"]):
            raise InputError(
                f"{extent(other)}, but {extent(series[0])}; give series that cover the same hours"
            )


def warn_if_shifted(reserve: xr.DataArray, energy: xr.DataArray) -> None:
    """Reserve prices spike with energy prices. Warn if they fit much better an hour or two away."""
    if reserve.shape != energy.shape or not (np.ptp(reserve.data) and np.ptp(energy.data)):
        return
    fits = {lag: np.corrcoef(np.roll(reserve, lag), energy)[0, 1] for lag in range(-2, 3)}
    lag = max(fits, key=lambda each: fits[each])
    if fits[lag] > max(fits[0] + 0.05, 0.5):
        _warn(
            f"{reserve.attrs['source']}: fits the energy prices better when moved by {lag:+} h (correlation "
            f"{fits[lag]:.2f} against {fits[0]:.2f}); to move it, give --shift-hours reserve-prices={lag}"
        )


def _warn(message: str) -> None:
    warnings.warn(message, GcamliteWarning, stacklevel=3)
