"""PV made firm by compressed air energy storage, after Mason et al. (2008)."""

from gcamlite.plant.pv_caes.design import ComponentCosts, Design
from gcamlite.plant.pv_caes.duty import DUTIES
from gcamlite.plant.pv_caes.insolation import tilted_from_daily, tilted_from_weather
from gcamlite.plant.pv_caes.sizing import size_plant
from gcamlite.plant.pv_caes.study import pv_caes

__all__ = [
    "DUTIES",
    "ComponentCosts",
    "Design",
    "pv_caes",
    "size_plant",
    "tilted_from_daily",
    "tilted_from_weather",
]
