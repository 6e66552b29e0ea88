"""`gcamlite site`."""

from pathlib import Path
from typing import Annotated

import typer

from gcamlite.cli.common import AsJson, OutputDir, print_json, print_table
from gcamlite.cli.inputs import Inputs, with_inputs

_HEADER = ["", "Months", "DNI, kWh/m2", "Low-DNI days", "Operating DNI, kWh/m2/day", "Solar class"]


@with_inputs
def command(
    weather: Annotated[
        Path | None, typer.Argument(help="A weather file. Without one, Daggett's typical year.")
    ] = None,
    as_json: AsJson = False,
    output: OutputDir = None,
    *,
    inputs: Inputs,
) -> None:
    """A site's annual DNI, low-DNI days, operating-day DNI and solar class, by season too.

    Class 6 is the best, and class 0 is unfit for CSP.

    Example: gcamlite site weather.epw
    """
    from gcamlite.files.output import staged_output, write_csv
    from gcamlite.resource.site import site_statistics, site_table

    site = site_statistics(inputs.weather(weather))
    table = site_table(site)
    if output:
        with staged_output(output) as stage:
            write_csv(table.reset_index(), stage / "site.csv")
    if as_json:
        annual = {str(name): value.item() for name, value in site.items() if not value.dims}
        print_json(annual | site.attrs | {"seasons": table.drop("year").to_dict("index")})
        return
    title = "{name} ({latitude:.2f}, {longitude:.2f}), UTC{utc_offset_hours:+g}".format(**site.attrs)
    rows = [
        (season.replace("_", ", "), months, f"{dni:,.0f}", low, f"{operating:.2f}".replace("nan", "-"), rank)
        for season, months, _, dni, low, operating, rank in table.itertuples()
    ]
    print_table(f"{title}, {site.attrs.get('year', 'typical year')}", _HEADER, rows)
