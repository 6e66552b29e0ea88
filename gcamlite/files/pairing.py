"""Checks on series that are used together."""

import numpy as np
import xarray as xr

from gcamlite.errors import InputError
from gcamlite.files.notices import warn


def require_same_hours(*series: xr.DataArray | xr.Dataset) -> None:
    """Refuse series that cover different hours, naming the files and the rows."""

    def extent(each: xr.DataArray | xr.Dataset) -> str:
        rows = f" ({each.attrs['rows']})" if "rows" in each.attrs else ""
        hours = each["hour"].to_numpy()
        source = each.attrs.get("source", "a series")
        return f"{source}{rows} has {hours.size:,} hours, from hour {hours[0]} of the year"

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
        warn(
            f"{reserve.attrs['source']}: fits the energy prices better when moved by {lag:+} h (correlation "
            f"{fits[lag]:.2f} against {fits[0]:.2f}); to move it, give --shift-hours reserve-prices={lag}"
        )
