"""The results of many cases as one dataset with a `case` dimension, and one case back out of it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

_MAY_DIFFER = {"year": "price", "region": "price", "technology": "generation", "fuel": "fuel_use"}


def stack_cases(results: Sequence[xr.Dataset | None]) -> xr.Dataset:
    """Cases may differ in their years, limits or variables. What a case lacks is NaN, as is all of a None."""
    solved = {position: result for position, result in enumerate(results) if result is not None}
    labels = _labels(list(solved.values()))
    places = {dim: {label: place for place, label in enumerate(names)} for dim, names in labels.items()}
    variables: dict[Any, xr.Variable] = {}
    described: dict[Any, tuple[Any, dict[Any, Any]]] = {}
    for position, result in solved.items():
        own = {dim: result.variables[dim].values.tolist() for dim in result.dims}
        where = {dim: np.array([places[dim][label] for label in own[dim]], dtype=int) for dim in own}
        for name, array in result.variables.items():
            if name not in result.coords:
                if name not in variables:
                    empty = np.full((len(results), *(len(labels[dim]) for dim in array.dims)), np.nan)
                    variables[name] = xr.Variable(("case", *array.dims), empty, array.attrs)
                variables[name].values[position][np.ix_(*(where[dim] for dim in array.dims))] = array.values
            elif name not in own:
                (dim,) = array.dims
                described.setdefault(name, (dim, {}))[1].update(
                    zip(own[dim], array.values.tolist(), strict=True)
                )
    coords = {dim: (dim, _array(names)) for dim, names in labels.items()}
    for name, (dim, values) in described.items():
        coords[name] = (dim, _array([values[label] for label in labels[dim]]))
    return xr.Dataset(variables, coords)


def _labels(results: list[xr.Dataset]) -> dict[Any, list[Any]]:
    """Every label of each dimension: years and limits sorted, the rest in the order first met."""
    seen: dict[Any, dict[Any, None]] = {}
    for result in results:
        for dim in result.dims:
            seen.setdefault(dim, {}).update(dict.fromkeys(result.variables[dim].values.tolist()))
    return {dim: sorted(names) if dim in ("year", "limit") else list(names) for dim, names in seen.items()}


def _array(values: list[Any]) -> np.ndarray:
    return np.array(values, dtype=None if values else str)


def one_case(result: xr.Dataset, position: int) -> xr.Dataset:
    """A solved case as a run gives it, without the years, regions and technologies that only others have."""
    case = result.isel(case=position, drop=True)
    for dim, name in _MAY_DIFFER.items():
        array = case.variables[name]
        known = ~np.isnan(array.values).all(axis=tuple(set(range(array.ndim)) - {array.dims.index(dim)}))
        case = case if known.all() else case.isel({dim: known})
    return case
