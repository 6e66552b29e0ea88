"""The argument and options of the commands that take a scenario."""

from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from gcamlite.world.scenario import Scenario

ScenarioName = Annotated[
    str, typer.Argument(metavar="[SCENARIO]", help="A built-in scenario's name, or a TOML file.")
]
Changes = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Set a scenario key, such as costs.pv.capital=500. Repeatable."
    ),
]
CarbonPrice = Annotated[
    float | None,
    typer.Option(
        metavar="USD",
        help="A flat price in 2020 $/tCO2 from the first projected period, in place of the scenario's.",
    ),
]


def scenario_from(name: str, changes: list[str] | None, carbon_price: float | None = None) -> "Scenario":
    """`--set` comes after `--carbon-price`, so that it can give some regions another price."""
    from gcamlite.world.keys import parse_assignments
    from gcamlite.world.scenario import load_scenario

    scenario = load_scenario(name)
    if carbon_price is not None:
        scenario = scenario.with_carbon_price(carbon_price)
    return scenario.with_changes(parse_assignments(changes), origin="--set") if changes else scenario
