"""The table through which the plant models reach the market."""

import pandas as pd

from gcamlite.link.published import published_pv_caes
from gcamlite.link.slices import slice_parameters
from gcamlite.progress import Progress, no_progress
from gcamlite.world.scenario import Scenario
from gcamlite.world.scope import find_scope
from gcamlite.world.solar_land import solar_classes
from gcamlite.world.tables import SourceTable


def solar_plant_table(scenario: Scenario, progress: Progress = no_progress) -> SourceTable:
    """Candidate designs for every class with land: the user's own table, or from the scenario's method."""
    if "solar_plants" in scenario.tables:
        return scenario.tables["solar_plants"]
    classes = solar_classes(scenario, find_scope(scenario)).query("area_km2 > 0")
    rows = pd.concat(
        [slice_parameters(classes, scenario.settings.time_slices), published_pv_caes(classes)],
        ignore_index=True,
    )
    return SourceTable("solar_plants", "the time-slice model", rows, shipped=True)
