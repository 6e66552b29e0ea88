"""CSP and wind behind one line, beside Sioshansi and Denholm (2013)."""

import dataclasses
from collections.abc import Iterator

import xarray as xr

from gcamlite.plant.colocation import best_designs, colocate
from gcamlite.plant.colocation.site import Site
from tests.plant.texas import ERCOT_WIND_AND_LOAD, texas_site
from tools.markdown import table
from tools.reference import reference_path

Cell = tuple[str, bool | None]  # a figure, and whether it meets the expectation, if there is one

_MIX = "a mix beats both pure cases"
_WIND_REVENUE_USD = 36e6 / 0.22  # the paper's wind alone loses 22%, or $36 million
_PAPER = [
    ("Best line use at 600 MW", "57% with 480 MW CSP", _MIX),
    ("Best line use at 800 MW", "45% with 600 MW CSP", _MIX),
    ("Least curtailment at 600 MW", "482 GWh with 480 MW CSP", _MIX),
    ("Least curtailment at 800 MW", "192 GWh with 360 MW CSP", _MIX),
    ("Revenue lost from 1,080 to 600 MW: CSP alone", "26%", "reported"),
    ("The same: wind alone", "22%", "reported"),
    ("Best return at 200 $/MW-km", "up to 12%, with no CSP", "reported"),
    ("Best return at 800 $/MW-km", "9.7% with 240 MW CSP", "reported"),
    ("Dearest line that returns 11%", "about 485 $/MW-km", "reported"),
    ("Revenue of CSP alone, 1,080 MW line", "$234 million", "reported"),
    ("Capacity factor: wind; CSP", "33.9%; 34.5%", "reported"),
]


def _best_mix(values: xr.DataArray, sign: int, form: str) -> Cell:
    best = values.isel((sign * values).argmax(...))
    return f"{form.format(float(best))} with {float(best['csp_mw']):g} MW CSP", 0 < best["csp_share"] < 1


def _best_returns(study: xr.Dataset) -> list[str]:
    designs = best_designs(study).to_dataframe().to_dict("records")
    return ["{return_on_investment:.1%} with {csp_mw:g} MW CSP".format(**best) for best in designs]


def _column(site: Site) -> list[Cell]:
    study = colocate(site, line_costs_usd_per_mw_km=[200, 800])
    revenue, widest = study["energy_revenue_usd"], study.sel(line_mw=1080)
    lost = 1 - revenue.sel(line_mw=600) / revenue.sel(line_mw=1080)
    dearest = float(study["break_even_line_cost_usd_per_mw_km"].max())
    reported = [
        *(f"{float(lost.sel(plants=plants)):.0%}" for plants in (9, 0)),
        *_best_returns(study),
        f"{dearest:.0f} $/MW-km" if dearest >= 0 else "none",
        f"${float(widest['energy_revenue_usd'].sel(plants=9)) / 1e6:.0f} million",
        f"{site.wind_per_mw.mean():.1%}; {float(widest['line_use'].sel(plants=9)):.1%}",
    ]
    return [
        *(_best_mix(study["line_use"].sel(line_mw=mw), 1, "{:.0%}") for mw in (600, 800)),
        *(_best_mix(study["curtailed_gwh"].sel(line_mw=mw), -1, "{:.0f} GWh") for mw in (600, 800)),
        *((text, None) for text in reported),
    ]


def _rows(sites: list[Site]) -> Iterator[list[str]]:
    for (what, published, expected), *cells in zip(_PAPER, *map(_column, sites), strict=True):
        judged = [met for _, met in cells if met is not None]
        verdict = "" if not judged else "yes" if all(judged) else "**no**"
        yield [what, published, *(text for text, _ in cells), expected, verdict]


def _causes(site: Site) -> str:
    """The scaled prices explain a difference; they are no part of the figures above."""
    scale = _WIND_REVENUE_USD / colocate(site, plants=[0], lines_mw=[1080])["energy_revenue_usd"].item()
    prices = site.problem.price_usd_per_mwh
    dearer = dataclasses.replace(
        site, problem=dataclasses.replace(site.problem, price_usd_per_mwh=scale * prices)
    )
    study = colocate(dearer, line_costs_usd_per_mw_km=[200, 800])
    returns = " and ".join(_best_returns(study))
    windy, heat_gwht = (1080 * site.wind_per_mw > 800).mean(), site.problem.field_heat_mwt.sum() / 1e3
    return f"""\
- **Line use at 800 MW.** All ERCOT's farms together pass 800 of 1,080 MW in only {windy:.0%} of hours,
  and have a higher capacity factor than the plants. So CSP cannot raise that line's use, and this wind
  loses little revenue on a narrow one. In the paper, CSP has the higher capacity factor.
- **Curtailment.** Each field collects {heat_gwht:,.0f} GWh-t here, against 1,115, and the site's wind
  never passes 95% of its rating. That may not be the whole gap: the paper's capacity factors give 3,230 GWh
  for the mix with 480 MW of CSP, and a line use of 57% sends 3,000, which leaves about half of its 482.
- **Revenue and return.** The mean price of 2014 is {prices.mean():.0f} $/MWh, and the paper's wind alone
  earned {scale:.2f} times what ERCOT's does here. With prices scaled by that, ERCOT's wind gives best
  returns of {returns}."""


def section() -> str:
    """The section of docs/validation.md."""
    folder = reference_path("plant")
    sites = [texas_site(folder), texas_site(folder, ERCOT_WIND_AND_LOAD)]
    header = ["Figure", "Published", "The site's wind", "ERCOT's wind", "Expected", "Met"]
    return f"""## CSP and wind behind one line

Against Sioshansi and Denholm (2013), with its plant, line and costs. Its series of 2004 and 2005 are not
available. Ours are of Texas in 2014: sun at 34.18 N, day-ahead prices at ERCOT's North hub in dollars of that
year, and ERCOT's load facing the test fleet. Wind is either the site's speed through our power curve, or the
output of all ERCOT's farms. The paper's came from 56 neighbouring sites.
Revenue is without the credit. [Performance](performance.md) sets the fast method against the MIP.

{table(header, _rows(sites))}

{_causes(sites[1])}
"""
