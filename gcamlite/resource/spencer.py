"""The sun's yearly motion, by the series of Spencer (1971). Day 1 is 1 January of a 365-day year.

They equal pvlib's, whose import takes far longer than the dispatch of a plant-year.
"""

import numpy as np


def declination_rad(day: np.ndarray) -> np.ndarray:
    """Angle of the noon sun north of the equator."""
    angle = _day_angle(day)
    return (
        0.006918
        - 0.399912 * np.cos(angle)
        + 0.070257 * np.sin(angle)
        - 0.006758 * np.cos(2 * angle)
        + 0.000907 * np.sin(2 * angle)
        - 0.002697 * np.cos(3 * angle)
        + 0.00148 * np.sin(3 * angle)
    )


def equation_of_time_minutes(day: np.ndarray) -> np.ndarray:
    """True solar time less mean solar time."""
    angle = _day_angle(day)
    return (1440 / 2 / np.pi) * (
        0.0000075
        + 0.001868 * np.cos(angle)
        - 0.032077 * np.sin(angle)
        - 0.014615 * np.cos(2 * angle)
        - 0.040849 * np.sin(2 * angle)
    )


def _day_angle(day: np.ndarray) -> np.ndarray:
    return 2 * np.pi / 365 * (day - 1)
