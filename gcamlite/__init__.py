"""A GCAM-style model of the world's power sector to 2095, with solar costs from hourly plant models.

The names here are the public API. Each loads its libraries when it is first used.
"""

import importlib
from typing import Any

from gcamlite.errors import GcamliteError, GcamliteWarning, InfeasibleError, InputError, SolveError
from gcamlite.version import __version__

_MODULES = {
    "Scenario": "world.scenario",
    "load_scenario": "world.scenario",
    "list_scenarios": "world.scenario",
    "init_scenario": "world.template",
    "run": "world.run",
    "open_results": "world.storage",
    "write_results": "report.run_files",
    "to_iamc": "report.iamc",
    "with_world": "report.world",
    "map_resource": "report.maps_cost",
    "supply_curves": "report.maps_cost",
    "write_map": "report.maps_files",
    "MapSettings": "resource.map_settings",
    "time_slice_curves": "plant.slices",
}

__all__ = [
    "GcamliteError",
    "GcamliteWarning",
    "InfeasibleError",
    "InputError",
    "SolveError",
    "__version__",
    *_MODULES,
]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'gcamlite' has no attribute {name!r}")
    return getattr(importlib.import_module(f"gcamlite.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
