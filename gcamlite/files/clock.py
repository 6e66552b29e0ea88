"""One clock for every file: 8,760 hours of local standard time, each named by its beginning."""

import dataclasses
import warnings

import numpy as np
from numpy.typing import NDArray

from gcamlite.errors import GcamliteWarning, InputError
from gcamlite.files.dates import DAY, HOUR, Stamps
from gcamlite.files.stamps import PLACEHOLDER_YEAR, Timing
from gcamlite.files.tables import Table
from gcamlite.files.zones import CHANGE_RULES, checked_offset, defects, parse_zone, standard_offset, to_utc

HOURS = 8_760
RULES = ("beginning", "middle", "ending")
_LEAP_DAY = 59  # Days before 29 February.
_WIDEST_SHIFT_HOURS = 26  # Between the zones at -12 and +14.


@dataclasses.dataclass(frozen=True)
class ReadOptions:
    """What the user says of a file. docs/files.md explains each."""

    year: int | None = None
    utc_offset: float | None = None
    time_zone: str | None = None
    stamps: str | None = None
    day_first: bool | None = None
    decimal: str | None = None
    shift_hours: int = 0

    def __post_init__(self) -> None:
        if self.stamps not in (None, *RULES):
            raise InputError(f"--stamps {self.stamps}: choose from {', '.join(RULES)}")
        if self.utc_offset is not None:
            checked_offset(self.utc_offset, "--utc-offset")
        if abs(self.shift_hours) > 24:
            raise InputError(f"--shift-hours {self.shift_hours}: give from -24 to 24")


@dataclasses.dataclass
class Year:
    """The rows of a table that make up each hour of one year."""

    rows: NDArray  # By hour and by step within the hour.
    hours: NDArray
    attrs: dict[str, float]  # The year and the offset from UTC, where known.

    def mean(self, table: Table, column: int) -> NDArray:
        """A column's mean in each hour."""
        return self.values(table, column).mean(axis=1)

    def values(self, table: Table, column: int) -> NDArray:
        """A column in the shape of `rows`."""
        return table.numbers(column, self.rows.ravel().tolist()).reshape(self.rows.shape)


@dataclasses.dataclass
class Timeline:
    """Rows of a table, in order of time."""

    table: Table
    rows: NDArray
    middles: NDArray  # Of each row's interval, in seconds of standard time since 1970.
    step: int
    utc_offset: float | None
    own_offset: float | None  # The standard time of the file itself, where it is known.
    dated: bool

    def __post_init__(self) -> None:
        days = (self.middles // DAY).astype("datetime64[D]")
        starts = days.astype("datetime64[Y]")
        years, day = starts.astype(int) + 1970, (days - starts).astype(int)
        leap = (years % 4 == 0) & ((years % 100 != 0) | (years % 400 == 0))
        self._per_day, self._per_year = DAY // self.step, HOURS * HOUR // self.step
        self._on_leap_day = leap & (day == _LEAP_DAY)
        slots = (day - (leap & (day > _LEAP_DAY))) * self._per_day + self.middles % DAY // self.step
        ordinary = slots[~self._on_leap_day]
        # A typical year draws its months from many years, and has each day once.
        if np.ptp(self.middles) > 367 * DAY and len(np.unique(ordinary)) == len(ordinary):
            self.dated, years = False, np.full_like(years, PLACEHOLDER_YEAR)
        self._slots = years * self._per_year + slots
        found, counts = np.unique(years, return_counts=True)
        spill = counts <= min(_WIDEST_SHIFT_HOURS * HOUR // self.step, counts.max() - 1)
        self.years = [int(year) for year in found[~spill]]

    def whole_years(self) -> list[int]:
        """The years that the rows cover from end to end, gaps or not."""
        return [year for year in self.years if (self._rows_of(year)[[0, -1]] >= 0).all()]

    def choose(self, year: int | None, kind: str) -> int:
        """The year asked for, or the only one there is."""
        if not self.dated or (year is None and len(self.years) == 1):
            return self.years[0]
        if year in self.years:
            return year
        whole = self.whole_years()
        if year is None and len(whole) == 1:
            return whole[0]
        held = ", ".join(str(each) if each in whole else f"part of {each}" for each in self.years)
        raise InputError(
            f"{self.table.path}: holds {held}{f', not {year}' if year else ''}; choose with --year, "
            f"or for this file alone as in --year {kind}={(whole or self.years)[-1]}"
        )

    def year(self, year: int, *, whole: bool = True) -> Year:
        """One year's rows. A gap is an error, and so is a part year if `whole`."""
        rows = self._rows_of(year)
        held = np.flatnonzero(rows >= 0)
        for at in np.flatnonzero(np.diff(held) > 1)[:1]:
            lacking = (held[at + 1] - held[at] - 1) * self.step / HOUR
            raise self.table.error(
                rows[held[at]],
                f"a gap of {lacking:g} h follows this row, from {self._name(year, held[at] + 1)} standard time; "
                "add the missing rows, or give --time-zone if the clocks changed",
            )
        by_hour = rows.reshape(HOURS, -1)
        hours = np.flatnonzero((by_hour >= 0).all(axis=1))
        if not hours.size or (whole and hours.size < HOURS):
            raise self.table.error(
                rows[held[-1]],
                f"the rows cover only {hours.size:,} of the year's {HOURS:,} hours, from {self._name(year, held[0])} "
                f"to {self._name(year, held[-1])}; give a whole calendar year",
            )
        attrs = {"year": year if self.dated else None, "utc_offset_hours": self.utc_offset}
        return Year(
            by_hour[hours], hours, {name: value for name, value in attrs.items() if value is not None}
        )

    def _rows_of(self, year: int) -> NDArray:
        """The row for each step of a year, or -1."""
        size, day = self._per_year, self._per_day
        slots = self._slots - (year - 1) * size
        near = (slots >= 0) & (slots < 3 * size) & ~self._on_leap_day
        three = np.full(3 * size, -1)
        three[slots[near]] = self.rows[near]
        before, rows, after = three.reshape(3, size)
        # A change of zone pushes some hours over one end of the year; they fill the other end.
        edge = _WIDEST_SHIFT_HOURS * HOUR // self.step
        if (rows >= 0).sum() >= size - edge - day:
            rows[:edge] = np.where(rows[:edge] < 0, after[:edge], rows[:edge])
            rows[-edge:] = np.where(rows[-edge:] < 0, before[-edge:], rows[-edge:])
        # In a file without 29 February it pushes some hours on to that day.
        strays = self._on_leap_day & (slots // size == 1)
        if strays.sum() < day:
            for target in (slots[strays] - size, slots[strays] - size - day):
                rows[target] = np.where(rows[target] < 0, self.rows[strays], rows[target])
        return rows

    def _name(self, year: int, slot: int) -> str:
        moment = np.datetime64(f"{PLACEHOLDER_YEAR}-01-01T00:00") + np.timedelta64(
            slot * self.step // 60, "m"
        )
        return f"{moment.item():%d %B} {f'{year} ' if self.dated else ''}{moment.item():%H:%M}"


def place(
    table: Table, timing: Timing, rows: NDArray, options: ReadOptions, *, late: int = 0, split: bool = True
) -> Timeline:
    """Put rows on the clock `options.utc_offset`, or without one on the file's own standard time.

    `late` is how many seconds after their stamps the values hold. With `split`, an interval that straddles
    two hours of the new clock is shared between them.
    """
    stamps = Stamps(*(getattr(timing.stamps, field.name)[rows] for field in dataclasses.fields(Stamps)))
    step = _step(table, stamps)
    rule = options.stamps or timing.rule or _apparent_rule(stamps, step)
    seconds, home = _steady_seconds(stamps, options.time_zone or timing.zone, step * (rule == "ending"), step)
    clock = home if options.utc_offset is None else options.utc_offset
    if home is not None and clock is not None:
        seconds = seconds + round(clock * HOUR)
    middles = seconds + (0 if rule == "middle" else step // 2) + late + options.shift_hours * HOUR
    order = np.argsort(middles, kind="stable")
    rows, middles = rows[order], middles[order]
    _refuse_repeats(table, rows, middles // step)
    if split and (part := int(np.gcd(step, (middles[0] - step // 2) % step))) < step:
        offsets = np.arange(0, step, part) - step // 2 + part // 2
        rows, middles, step = np.repeat(rows, len(offsets)), np.add.outer(middles, offsets).ravel(), part
    return Timeline(table, rows, middles, step, clock, home, timing.dated)


def _step(table: Table, stamps: Stamps) -> int:
    steps, counts = np.unique(np.diff(np.unique(stamps.days * DAY + stamps.seconds)), return_counts=True)
    step = int(steps[counts.argmax()]) if steps.size else HOUR
    if HOUR % step:
        raise InputError(
            f"{table.path}: its rows are {step / 60:g} minutes apart; give hourly rows, or an even part of an hour"
        )
    return step


def _apparent_rule(stamps: Stamps, step: int) -> str:
    """Stamps half a step off the hour are middles; a run from one step past midnight to midnight has ends."""
    wall = stamps.days * DAY + stamps.seconds
    if wall[0] % step == step // 2:
        return "middle"
    first, last = np.datetime64(int(wall.min() - step), "s"), np.datetime64(int(wall.max()), "s")
    is_whole_months = all(moment == moment.astype("datetime64[M]") for moment in (first, last))
    return "ending" if is_whole_months else "beginning"


def _steady_seconds(
    stamps: Stamps, zone_name: str | None, back: int, step: int
) -> tuple[NDArray, float | None]:
    """UTC seconds and the file's standard offset; or, if the zone is unknown, its standard time and None."""
    day, wall = int(stamps.days[0]), stamps.days * DAY + stamps.seconds - back
    zone = parse_zone(zone_name) if zone_name else None
    if not np.isnan(stamps.offsets).any():
        home = float(stamps.offsets.min()) / HOUR
        return wall - stamps.offsets.astype(np.int64), home or (standard_offset(zone, day) if zone else 0.0)
    if zone is not None:
        return to_utc(stamps, zone, back, step), standard_offset(zone, day)
    readings = [wall]
    for rule in map(parse_zone, CHANGE_RULES if defects(wall, step) else ()):
        readings.append(to_utc(stamps, rule, back, step) + round(standard_offset(rule, day) * HOUR))
    return min(readings, key=lambda seconds: defects(seconds, step)), None


def _refuse_repeats(table: Table, rows: NDArray, slots: NDArray) -> None:
    for at in np.flatnonzero(np.diff(slots) == 0)[:1]:
        raise table.error(
            rows[at + 1],
            f"has the same time as {table.where(rows[at])}; remove one, or give the right --time-zone if the "
            "clocks changed",
        )


def unstamped(table: Table, counter: int | None, options: ReadOptions, *, whole: bool = True) -> Year:
    """Rows with no dates: they start on 1 January at 00:00, in the site's standard time or `time_zone`'s."""
    rows = np.arange(len(table.rows)) if counter is None else _in_counted_order(table, counter)
    count = len(rows)
    per_hour = next(
        (each for each in (1, 2, 4, 6, 12, 60) if count in (each * HOURS, each * (HOURS + 24))), None
    )
    if per_hour is None and (whole or count > HOURS):
        raise table.error(
            rows[-1],
            f"the data end here after {count:,} rows, and a year has {HOURS:,} hours (8,784 in a leap year); "
            "give one whole year with no empty cells, or add a time column",
        )
    by_hour = rows.reshape(-1, per_hour or 1)
    if per_hour and per_hour > 1:
        message = f"{table.path}: {count:,} rows with no dates are read as one year, {per_hour} to the hour"
        warnings.warn(f"{message}; add a time column if they are not", GcamliteWarning, stacklevel=2)
    if len(by_hour) > HOURS:
        by_hour = np.delete(by_hour, np.s_[_LEAP_DAY * 24 : (_LEAP_DAY + 1) * 24], axis=0)
    shift, clock = options.shift_hours, options.utc_offset
    if options.time_zone:
        home = standard_offset(parse_zone(options.time_zone), 19_000)
        clock = home if clock is None else clock
        shift += round(clock - home)
    attrs = {} if clock is None else {"utc_offset_hours": clock}
    return Year(np.roll(by_hour, shift, axis=0), np.arange(len(by_hour)), attrs)


def _in_counted_order(table: Table, counter: int) -> NDArray:
    counts = table.numbers(counter)
    if counts.max() <= 24 < len(counts):  # The hour of the day, day after day.
        rows, steps = np.arange(len(counts)), np.diff(counts) % 24
    else:
        rows = np.argsort(counts, kind="stable")
        steps = np.diff(counts[rows])
    for at in np.flatnonzero(steps != 1)[:1]:
        raise table.error(
            rows[at + 1],
            f"{table.names[counter] or 'the count'} goes from {counts[rows[at]]:g} to {counts[rows[at + 1]]:g}; "
            "give each hour once, with no gap",
        )
    return rows
