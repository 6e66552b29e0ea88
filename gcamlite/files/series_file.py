"""A file of hourly series, from its rows to arrays in known units."""

import dataclasses
import re
from pathlib import Path

import numpy as np
import xarray as xr

from gcamlite.errors import InputError, suggestion
from gcamlite.files.clock import place, unstamped
from gcamlite.files.columns import Series, choose_series, list_series
from gcamlite.files.hourly import hourly_table
from gcamlite.files.notices import warn
from gcamlite.files.options import ReadOptions
from gcamlite.files.pairing import require_same_hours
from gcamlite.files.publishers import add_conventions, name_columns
from gcamlite.files.sheets import Sheet, fold
from gcamlite.files.stamps import counter_column, find_timing
from gcamlite.files.timeline import Timeline, Year

_MISSING_CODES = (-999, -9999, -99999, 999999)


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
        "--reserve-series",
        "USD/MW/h",
        (r"rrs|sr|spin\w*", r"reserves?(_prices?)?(_usd\w*|_\$.*)?"),
        _PRICE_SCALES,
    ),
    "load": _Kind(
        "--load-series",
        "MW",
        (
            r"cleaned_demand_mw|demand_mw_adjusted",
            r"(ercot_|system_|total_)?(load|demand)(_[kmg]wh?)?",
            r"ercot|total",
            r"(?!.*forecast).*(load|demand).*",
        ),
        _POWER_SCALES,
        lowest=0,
    ),
    "wind": _Kind(
        "--wind-series",
        "MW",
        (r"(total_)?wind(_output|_generation)?(_[kmg]w)?", r"(?!.*(forecast|installed)).*(wind|output).*"),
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
            self.options = options.settled(path, kind, time_zone=self.timing.zone, stamps=self.timing.rule)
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
            warn(
                f"{self.table.path}: its standard time is UTC{own:+g} and the site's is UTC{site:+g}. "
                "Hours are matched at the same instant; to match them by the local clock, "
                f"give --shift-hours {self.kind}={own - site:.0f}"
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
        values = year.values(table, series.column, is_price=kind.scales is _PRICE_SCALES)
        unfit = np.isin(values, _MISSING_CODES) | (values < kind.lowest)
        year.refuse(table, series.column, unfit, f"cannot be a real value of {self.kind}")
        key = fold(table.names[series.column].replace("¢", " cents "))
        scales = (scale for unit, scale in kind.scales.items() if re.search(f"(^|_){unit}(_|$)", key))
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
