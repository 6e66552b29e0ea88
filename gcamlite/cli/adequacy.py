"""`gcamlite plant adequacy`."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gcamlite.cli.common import AsJson, OutputDir, print_json, print_table
from gcamlite.cli.inputs import Inputs, LoadFile, LoadSeries, with_inputs
from gcamlite.errors import InputError

if TYPE_CHECKING:
    import xarray as xr

    from gcamlite.plant.adequacy import PowerSystem

FleetFile = Annotated[
    Path | None,
    typer.Option(
        "--fleet", metavar="FILE", help="Units: capacity_mw, outage_rate, summer_capacity_mw if any."
    ),
]
TargetLole = Annotated[
    float | None,
    typer.Option("--target-lole", metavar="HOURS", help="Scale the load to this LOLE a year, such as 2.4."),
]
SummerMonths = Annotated[
    str, typer.Option(metavar="M1,M2,...", help="The months in which summer_capacity_mw holds.")
]
_ROWS = {
    "installed_mw": ("Installed capacity", ",.0f"),
    "peak_load_mw": ("Peak load", ",.0f"),
    "load_scale": ("Load multiplied by", ".4f"),
    "lole_hours": ("Loss-of-load expectation", ".6g"),
    "lole_days": ("The same, on daily peaks", ".6g"),
    "eue_mwh": ("Expected unserved energy", ",.6g"),
}


@with_inputs
def command(
    fleet: FleetFile = None,
    load: LoadFile = None,
    load_series: LoadSeries = None,
    target_lole: TargetLole = None,
    summer_months: SummerMonths = "6,7,8,9",
    output: OutputDir = None,
    as_json: AsJson = False,
    *,
    inputs: Inputs,
) -> None:
    """The risk that a fleet cannot meet an hourly load. The default is the RTS-GMLC test system.

    Example: gcamlite plant adequacy --target-lole 2.4 -o adequacy
    """
    from gcamlite.files.fleet import read_fleet, read_load
    from gcamlite.files.output import staged_output
    from gcamlite.plant.adequacy import adequacy, power_system

    system = power_system(
        read_fleet(fleet, decimal=inputs.options("fleet")["decimal"]),
        read_load(load, series=load_series, **inputs.options("load")),
        target_lole_hours=target_lole,
        summer_months=months(summer_months),
    )
    result = adequacy(system)
    if output is not None:
        from gcamlite.report.adequacy import write_adequacy

        with staged_output(output) as stage:
            write_adequacy(result, stage)
    if as_json:
        print_json({key: result[key].item() for key in _ROWS} | {"hours": result.sizes["hour"]})
        return
    print_table(
        f"{fleet_name(fleet)} against "
        f"{load.name if load else 'the RTS-GMLC test load'}, {result.sizes['hour']:,} hours",
        ["", "Value", "Unit"],
        (
            [label, format(result[key].item(), style), result[key].attrs["units"].removeprefix("1")]
            for key, (label, style) in _ROWS.items()
        ),
    )


def systems_for_value(
    inputs: Inputs,
    fleet: Path | None,
    loads: Mapping[int, "xr.DataArray"],
    own_load: bool,
    target_lole: float | None,
    summer_months: str,
) -> dict[int, "PowerSystem"]:
    """Each year's system. A shipped fleet or load was not made for the other, so the load is then scaled."""
    from gcamlite.files.fleet import read_fleet
    from gcamlite.plant.adequacy import PLANNING_LOLE_HOURS, power_system

    if target_lole is None and not (fleet and own_load):
        target_lole = PLANNING_LOLE_HOURS
    units = read_fleet(fleet, decimal=inputs.options("fleet")["decimal"])
    return {
        year: power_system(units, load, target_lole_hours=target_lole, summer_months=months(summer_months))
        for year, load in loads.items()
    }


def fleet_name(fleet: Path | None) -> str:
    """For a title."""
    return fleet.name if fleet else "RTS-GMLC test fleet"


def months(listed: str) -> list[int]:
    """The numbers of `--summer-months`."""
    try:
        return [int(month) for month in listed.split(",")]
    except ValueError:
        raise InputError(f"--summer-months {listed}: give month numbers, such as 12,1,2") from None
