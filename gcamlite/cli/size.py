"""`gcamlite plant size`."""

from typing import Annotated

import typer

from gcamlite.cli import trough_options as options
from gcamlite.cli.common import AsJson, OutputDir, print_json, print_table, progress_bar
from gcamlite.cli.inputs import (
    Inputs,
    PriceFile,
    PriceSeries,
    ReserveFile,
    ReserveSeries,
    WeatherFile,
    with_inputs,
)
from gcamlite.errors import InputError


@with_inputs
def command(
    weather: WeatherFile = None,
    prices: PriceFile = None,
    price_series: PriceSeries = None,
    reserve_prices: ReserveFile = None,
    reserve_series: ReserveSeries = None,
    solar_multiples: Annotated[
        str | None, typer.Option(metavar="X1,X2,...", help="The fields to try. [default: 1 to 2.7]")
    ] = None,
    storage_hours: Annotated[
        str | None, typer.Option(metavar="H1,H2,...", help="The storage to try. [default: 0 to 12]")
    ] = None,
    cost_year: Annotated[int, typer.Option(metavar="2010|2020", help="Which capital costs to use.")] = 2020,
    settings: options.Settings = None,
    export_limit: options.ExportLimit = None,
    backup_price: options.BackupPrice = None,
    method: options.Method = "fast",
    foresight: options.Foresight = "perfect",
    output: OutputDir = None,
    as_json: AsJson = False,
    *,
    inputs: Inputs,
) -> None:
    """Revenue, break-even cost and return over solar multiples and storage hours, with the best design.

    Example: gcamlite plant size --set storage_cost_musd=5 -o sizes
    """
    from gcamlite.plant import sizing
    from gcamlite.plant.dispatch import prepare
    from gcamlite.plant.trough import load_trough
    from gcamlite.report import dispatch_tables

    for_plant, for_costs = sizing.split_overrides(options.overrides_from(settings))
    if for_plant.keys() & {"solar_multiple", "storage_hours"}:
        raise InputError(
            "this command varies the design; use --solar-multiples and --storage-hours, not --set"
        )
    costs = sizing.load_costs(for_costs, year=cost_year)
    problem = prepare(
        inputs.weather(weather),
        inputs.series(prices, kind="prices", series=price_series),
        plant=load_trough(for_plant),
        reserve_prices=options.read_reserve_prices(inputs, reserve_prices, reserve_series),
        export_limit_mw=options.read_export_limit(inputs, export_limit),
        backup_usd_per_gj=backup_price,
    )
    with progress_bar("Designs") as progress:
        sizes = sizing.size_plant(
            problem,
            solar_multiples=_numbers("--solar-multiples", solar_multiples) or sizing.SOLAR_MULTIPLES,
            storage_hours=_numbers("--storage-hours", storage_hours) or sizing.STORAGE_HOURS,
            costs=costs,
            method=method,
            foresight=foresight,
            progress=progress,
        )
    if output is not None:
        from gcamlite.report.dispatch_files import write_sizes

        write_sizes(sizes, problem.plant, costs, output)
    if as_json:
        designs = dispatch_tables.design_table(sizes).to_dict("records")
        print_json({**sizes.attrs, "best": sizing.best_design(sizes), "designs": designs})
    else:
        print_table(*dispatch_tables.best_by_storage(sizes))
        typer.echo(f"\n{dispatch_tables.verdict(sizes)}")


def _numbers(flag: str, given: str | None) -> list[float]:
    try:
        return [] if given is None else [float(part) for part in given.split(",")]
    except ValueError:
        raise InputError(
            f"{flag} {given}: give numbers with commas between them, such as 1.5,2,2.5"
        ) from None
