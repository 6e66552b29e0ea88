"""Small grids whose answers are known."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr

RADIUS_KM = 6371.0072
# Four cells of the Libyan desert, all land: 24-26 N, 20-22 E.
LAT, LON = [24.5, 25.5], [20.5, 21.5]
LOW_DAYS = np.array([[10, 40], [100, 200]])
OPERATING = np.array([[8.0, 7.0], [5.5, 9.0]])


def zone_km2(south, north, width):
    """Archimedes: a zone of a sphere has the area 2 pi R h."""
    height = RADIUS_KM * (np.sin(np.radians(north)) - np.sin(np.radians(south)))
    return 2 * np.pi * RADIUS_KM * height * width / 360


def daily(lat=LAT, lon=LON, low_days=LOW_DAYS, operating=OPERATING):
    """Each cell has 1 kWh/m2 on its first `low_days` days of 2019, and `operating` on the others."""
    shape = (365, len(lat), len(lon))
    values = np.broadcast_to(np.where(np.arange(365)[:, None, None] < low_days, 1.0, operating), shape)
    coords = {"time": pd.date_range("2019-01-01", periods=365), "lat": lat, "lon": lon}
    return xr.Dataset({"dni": (list(coords), values.copy(), {"units": "kWh/m2"})}, coords=coords)


def hourly(grid, hours_behind_local=0):
    """The same days in W/m2, with the sun up from 8:00 to 16:00 local time."""
    shape = ((np.arange(24) >= 8) & (np.arange(24) < 16)) * 1000 / 8
    values = (grid["dni"].to_numpy()[:, None] * shape[:, None, None]).reshape(8760, *grid["dni"].shape[1:])
    time = pd.date_range("2019-01-01", periods=8760, freq="h")
    dni = (grid["dni"].dims, np.roll(values, -hours_behind_local, axis=0), {"units": "W m-2"})
    return xr.Dataset({"dni": dni}, coords={"time": time, "lat": grid["lat"], "lon": grid["lon"]})


def statistics(lat=LAT, lon=LON, low_days=LOW_DAYS, operating=OPERATING):
    named = {"low_dni_days": low_days, "operating_dni": operating}
    full = {
        name: (("lat", "lon"), np.full((len(lat), len(lon)), value, float)) for name, value in named.items()
    }
    return xr.Dataset(full, coords={"lat": lat, "lon": lon})


def save(grid, path):
    if path.suffix == ".csv":
        grid.to_dataframe().reset_index().to_csv(path, index=False)
    else:
        grid.to_netcdf(path, engine="netcdf4")
    return path


def boxes(path, crs="EPSG:4326", **bounds):
    """A polygon file of named (west, south, east, north) boxes."""
    shapes = [shapely.box(*box) for box in bounds.values()]
    gpd.GeoDataFrame({"name": list(bounds)}, geometry=shapes, crs="EPSG:4326").to_crs(crs).to_file(path)
    return path
