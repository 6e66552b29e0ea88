"""The world's figures from the regions'."""

import xarray as xr

from gcamlite.world.scope import WORLD

_SUMMED = (
    "generation",
    "new_generation",
    "backup_generation",
    "dumped_generation",
    "capacity",
    "capacity_additions",
    "capacity_retirements",
    "emissions",
    "cumulative_emissions",
    "demand",
    "consumption",
    "population",
    "gdp",
    "fuel_use",
)


def with_world(result: xr.Dataset) -> xr.Dataset:
    """The results by technology, with `World` as the first region.

    Quantities are summed. Prices and costs are weighted by generation, and the carbon price by emissions. A
    technology's cost counts only the regions that can build it.
    """
    generation = result["generation"]
    weights = {
        "price": generation.sum("technology"),
        "segment_price": result["demand"],
        "carbon_price": result["emissions"].sum("technology"),
        "cost": generation,
        "cost_component": generation,
    }
    world = {name: result[name].sum("region", min_count=1) for name in _SUMMED}
    for name, weight in weights.items():
        known = (weight + 1e-12).where(result[name].notnull())  # with no output anywhere, a plain mean
        world[name] = (result[name] * known).sum("region", min_count=1) / known.sum("region", min_count=1)
    regions = result[list(world)]
    joined = xr.concat(
        [xr.Dataset(world).expand_dims(region=[WORLD]), regions],
        "region",
        coords="minimal",
        compat="override",
    )
    for name in world:
        joined[name] = joined[name].transpose(*regions[name].dims).assign_attrs(regions[name].attrs)
    return joined.assign_attrs(result.attrs)


def by_family(array: xr.DataArray) -> xr.DataArray:
    """An array over technologies, summed over each family."""
    return array.groupby(array["technology_family"].rename("family")).sum(min_count=1)
