"""Areas on the Earth, taken as a sphere."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

EARTH_RADIUS_KM = 6371.0072  # the sphere with the area of the WGS 84 ellipsoid


def cell_area_km2(south_deg: ArrayLike, north_deg: ArrayLike, width_deg: ArrayLike) -> NDArray[np.float64]:
    """The area between two parallels and two meridians: R^2 x width x (sin north - sin south)."""
    height = np.sin(np.radians(north_deg)) - np.sin(np.radians(south_deg))
    return EARTH_RADIUS_KM**2 * np.radians(width_deg) * height
