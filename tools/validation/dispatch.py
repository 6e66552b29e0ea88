"""The trough plant beside SAM's runs, and beside Madaeni, Sioshansi and Denholm (2012)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr

from gcamlite.files.series import read_series
from gcamlite.files.weather import read_weather
from gcamlite.plant.dispatch import dispatch, prepare
from gcamlite.plant.field import field_heat
from gcamlite.plant.sizing import best_design, size_plant
from gcamlite.plant.trough import load_trough
from tests.plant.markets import MARKETS, read_market
from tools.markdown import table
from tools.reference import reference_path

# The sum of Qsf [GWh-t] from TcstroughEmpirical.default("EmpiricalTroughSingleOwner") in nrel-pysam
# 7.1.1.post1, with only the weather file changed.
_SAM_FIELD_HEAT = {
    "Daggett": ("daggett_ca_psm3_tmy.csv.gz", 1221.6),
    "Tucson": ("tucson_az_psm3_tmy.csv.gz", 1188.6),
    "El Paso": ("el_paso_tx_psm3.csv.gz", 1206.4),
    "Amarillo": ("amarillo_tx_psm3_2012.csv.gz", 1070.9),
    "Albuquerque": ("albuquerque_nm_tmy3.epw.gz", 1024.3),
    "Seattle": ("seattle_wa_tmy3.epw.gz", 416.9),
    "Almería": ("almeria_spain_pvgis_tmy.epw.gz", 916.9),
    "Lhasa": ("lhasa_china_swera_sam.csv.gz", 683.1),
    "Western Australia": ("western_australia_himawari_2020.csv.gz", 1215.6),
}
_SAM_DRY_COOLING = [4.82e-8, -9.02e-7, -0.000251023, 0.00435842, 1.00873]  # factor on gross output, by degC
# The California file's first interval is the year's second hour.
_RESERVE_PRICES = {
    "California 2017": ("caiso_ancillary_2017.csv", {"shift_hours": 1}),
    "Texas 2014": ("ercot_dam_ancillary_2014.csv.gz", {"series": "RRS"}),
}


def _verdict(met: bool) -> str:
    return "yes" if met else "**no**"


def _near(what: str, sam: float, ours: float, tolerance: float) -> list[str]:
    miss = ours / sam - 1
    return [
        what,
        f"{sam:,.1f}",
        f"{ours:,.1f} ({miss:+.1%})",
        f"{tolerance:.0%}",
        _verdict(abs(miss) <= tolerance),
    ]


def _against_sam(sam: pd.DataFrame) -> Iterator[list[str]]:
    plant = load_trough()
    for site, (file, expected) in _SAM_FIELD_HEAT.items():
        heat = field_heat(plant, read_weather(reference_path(f"plant/weather/{file}")))
        yield _near(f"Field heat, {site}, GWh-t", expected, float(heat.sum()) / 1e3, 0.03)
    correlation = np.corrcoef(field_heat(plant, read_weather()), sam["Qsf"])[0, 1]
    yield [
        "Hourly correlation of field heat, Daggett",
        "",
        f"{correlation:.4f}",
        "above 0.99",
        _verdict(correlation > 0.99),
    ]
    heat, draw = sam["Qtpb"].to_numpy(), sam["Qfts"].to_numpy()
    running = sam["Egr"].to_numpy() > 0
    cooling = np.polyval(_SAM_DRY_COOLING, sam["tdry"])
    gross = running * plant.gross_curve.at(heat - (1 - plant.storage_efficiency) * draw)
    own = running * (plant.gross_curve.at(heat) - plant.net_curve.at(heat))
    standing = prepare(field_heat_mwt=sam["Qsf"]).standing_load_mw
    parasitics = own + plant.pump_curve.at(draw) + standing
    sam_gross, sam_parasitics = sam["Egr"].sum() / 1e3, sam["Epar"].sum() / 1e3
    yield _near("Gross output on SAM's schedule, GWh", sam_gross, gross.sum() / 1e3, 0.03)
    yield _near("The same, times SAM's dry-cooling factor", sam_gross, gross @ cooling / 1e3, 0.03)
    yield _near("Parasitics on SAM's schedule, GWh", sam_parasitics, parasitics.sum() / 1e3, 0.03)


def _market_column(market: str, sam: pd.DataFrame) -> list[tuple[str, bool | None]]:
    """A figure and a verdict for each row of `_PAPER`. No verdict means nothing to judge."""
    weather, prices = read_market(reference_path("plant"), market)
    sizes = size_plant(prepare(weather, prices))
    profit = sizes["profit_usd"].to_pandas()
    gain = profit / profit.loc[1.5, 0] - 1
    first_half, storage, field, both = (
        gain.loc[1.5, 6],
        gain.loc[1.5, 12],
        gain.loc[2.7, 0],
        gain.loc[2.7, 12],
    )
    unused = float(sizes["unused_heat_share"].sel(solar_multiple=2, storage_hours=slice(6, None)).max())
    forecast = dispatch(weather, prices, foresight="previous-day").attrs["profit_usd"] / profit.loc[2, 6]
    best = best_design(sizes)
    return [
        (f"{storage:.0%}", 0 < storage - first_half < first_half),
        (f"{field:.0%}", field > 0),
        (f"{both:.0%}", both > storage + field),
        (f"{unused:.1%}", unused < 0.05),
        _reserve_gain(market, weather, prices, sizes),
        _rule_share(market, prices, sam),
        (f"{forecast:.0%}", forecast < 1),
        (f"{best['storage_hours']:g} h", None),
        (f"{best['return_on_investment']:.1%}", None),
    ]


def _reserve_gain(
    market: str, weather: xr.Dataset, prices: xr.DataArray, plain: xr.Dataset
) -> tuple[str, bool | None]:
    if market not in _RESERVE_PRICES:
        return "", None
    file, options = _RESERVE_PRICES[market]
    path, utc_offset = reference_path(f"plant/prices/{file}"), weather.attrs["utc_offset_hours"]
    reserve = read_series(path, kind="reserve-prices", utc_offset=utc_offset, **options)
    problem = prepare(weather, prices, reserve_prices=reserve)
    sizes = size_plant(problem, solar_multiples=[1.5, 2, 2.7], storage_hours=[0, 6, 12])
    gain = sizes["profit_usd"] / plain["profit_usd"] - 1
    return f"{float(gain.min()):.0%} to {float(gain.max()):.0%}", bool(gain.min() >= 0)


def _rule_share(market: str, prices: xr.DataArray, sam: pd.DataFrame) -> tuple[str, bool | None]:
    """SAM's own output, without its dry-cooling factor, against our optimum on SAM's field heat."""
    if not MARKETS[market][0].startswith("daggett"):
        return "", None
    net = sam["Egr"] / np.polyval(_SAM_DRY_COOLING, sam["tdry"]) - sam["Epar"]
    optimum = dispatch(prices=prices, field_heat_mwt=sam["Qsf"]).attrs["energy_revenue_usd"]
    share = net.to_numpy() @ prices.to_numpy() / optimum
    return f"{share:.0%}", share < 1


_PAPER = [
    ("Gain from 12 h of storage at multiple 1.5", "35-44%", "positive, saturating"),
    ("Gain from multiple 1.5 to 2.7, no storage", "15-28%", "positive"),
    ("Gain from both", "96-113%", "more than their sum"),
    ("Unused heat at multiple 2 with 6 h or more", "under 1%", "under 5%"),
    ("Gain from reserves, over nine designs", "up to 17%", "never negative"),
    ("SAM's rule, as a share of optimal revenue", "87-94%", "below 100%"),
    ("Previous-day forecast, as a share of perfect foresight", "over 90%", "below 100%"),
    ("Best storage, 2020 costs", "2-4 h", "reported"),
    ("Its return, on energy alone", "11% or more with capacity and reserves", "reported"),
]


def _against_paper(sam: pd.DataFrame) -> Iterator[list[str]]:
    columns = [_market_column(market, sam) for market in MARKETS]
    for (what, published, expected), *cells in zip(_PAPER, *columns, strict=True):
        judged = [met for _, met in cells if met is not None]
        yield [
            what,
            published,
            *(text for text, _ in cells),
            expected,
            _verdict(all(judged)) if judged else "",
        ]


def _causes() -> str:
    weather, prices = read_market(reference_path("plant"), "California 2017")
    unused = dispatch(weather, prices.clip(min=float(prices.median()))).attrs["unused_heat_share"]
    unstored = dispatch(weather, prices, plant=load_trough({"storage_hours": 0}))
    selling = unstored.attrs["selling_price_usd_per_mwh"]
    return (
        f"California 2017 leaves more heat unused because {int((prices <= 0).sum())} of its hours have no "
        f"positive price; with every price raised to at least the median, {unused:.1%} is unused. Its sunny "
        f"hours are cheap (without storage the plant sells at {selling:.0f} $/MWh, "
        f"against a mean of {float(prices.mean()):.0f}), which raises the gain from storage. The paper's "
        "best design also counts capacity payments. A February storm dominates Texas 2021."
    )


def section() -> str:
    """The section of docs/validation.md."""
    sam = pd.read_csv(reference_path("plant/reference/sam_empirical_daggett_sm2_6h.csv.gz"))
    return f"""## The trough plant

### Against SAM

SAM's empirical trough (nrel-pysam 7.1.1), at solar multiple 2 with 6 h of storage. No factor is fitted.

{table(["Figure", "SAM", "Ours", "Tolerance", "Within"], _against_sam(sam))}

Our block is wet-cooled, as in the papers. SAM's is now dry-cooled and loses output in hot hours, which is the
gap in gross output.

### Against Madaeni, Sioshansi and Denholm (2012)

The paper's weather and prices of 1998-2005 are not available, so each figure is held to the expectation
beside it, not to the published range. Gains are in operating profit, by the fast method. California's prices
meet Daggett's typical year; Texas's (the West hub) meet the sun of the same year.

{table(["Figure", "Published", *MARKETS, "Expected", "Met"], _against_paper(sam))}

{_causes()}
"""
