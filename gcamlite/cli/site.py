"""`gcamlite site`."""

import calendar
from pathlib import Path
from typing import Annotated

import typer

from gcamlite.cli.common import AsJson, OutputDir, print_json, print_table
from gcamlite.cli.inputs import Inputs, WeatherFile, with_inputs
from gcamlite.errors import InputError

_HEADER = ["Months", "Sun", "DNI, kWh/m2", "Low-DNI days", "Operating DNI, kWh/m2/day", "Solar class"]
_SUN = {"year": "", "summer": "most", "spring_fall": "between", "winter": "least"}


@with_inputs
def command(
    file: Annotated[
        Path | None, typer.Argument(help="A weather file. Without one, Daggett's typical year.")
    ] = None,
    weather: WeatherFile = None,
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

    if file and weather:
        raise InputError(f"{file} and --weather {weather} both give the weather; keep one")
    site = site_statistics(inputs.weather(file or weather))
    inputs.refuse_unused()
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
        (_spans(months), _SUN[season], f"{dni:,.0f}", low, f"{operating:.2f}".replace("nan", "-"), rank)
        for season, months, _, dni, low, operating, rank in table.itertuples()
    ]
    print_table(f"{title}, {site.attrs.get('year', 'typical year')}", _HEADER, rows)


def _spans(listed: str) -> str:
    """Month numbers as runs, such as "Nov-Jan"."""
    if listed == "all":
        return "All"
    months = set(map(int, listed.split()))
    spans = []
    for first in sorted(month for month in months if (month - 2) % 12 + 1 not in months):
        last = first
        while last % 12 + 1 in months:
            last = last % 12 + 1
        spans.append("-".join(calendar.month_abbr[month] for month in dict.fromkeys((first, last))))
    return ", ".join(spans)
