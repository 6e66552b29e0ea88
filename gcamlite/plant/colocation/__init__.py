"""CSP and wind behind one line, after Sioshansi and Denholm (2013), whose equation numbers are cited."""

from gcamlite.plant.colocation.operation import operate
from gcamlite.plant.colocation.parameters import load_deployment
from gcamlite.plant.colocation.saving import line_saving
from gcamlite.plant.colocation.site import prepare_site
from gcamlite.plant.colocation.study import best_designs, colocate
from gcamlite.plant.colocation.wind import wind_output

__all__ = [
    "best_designs",
    "colocate",
    "line_saving",
    "load_deployment",
    "operate",
    "prepare_site",
    "wind_output",
]
