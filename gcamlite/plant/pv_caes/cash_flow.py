"""The cash flow of Mason et al. (2008), Table II, as the level real revenue that brings its value to zero.

The flow is linear in what is spent, so two factors sum it up: one on capital and one on yearly expenses.
"""

import numpy as np

from gcamlite.plant.finance import annuity_factor
from gcamlite.plant.pv_caes.parameters import Parameters


def macrs_schedule(tax_life_years: int) -> np.ndarray:
    """The share of capital written off each year, for 15- and 20-year property.

    150% declining balance, half a year's worth in the first, and straight line once that is more.
    """
    shares = [0.75 / tax_life_years]
    for years_left in np.arange(tax_life_years - 0.5, 0, -1):
        shares.append((1 - sum(shares)) * min(max(1.5 / tax_life_years, 1 / years_left), 1))
    return np.array(shares)


def _years(parameters: Parameters) -> np.ndarray:
    return np.arange(1, int(parameters["book_life_years"]) + 1)


def _nominal_discount(parameters: Parameters, years: np.ndarray) -> np.ndarray:
    return ((1 + parameters["real_discount_rate"]) * (1 + parameters["inflation_rate"])) ** -years


def _revenue_value(parameters: Parameters) -> float:
    """Present value, after tax, of one real dollar of revenue a year."""
    annuity = annuity_factor(parameters["real_discount_rate"], _years(parameters).size)
    return (1 - parameters["income_tax_rate"]) * annuity


def expense_factor(parameters: Parameters) -> float:
    """Revenue needed per dollar of yearly expense: the dollar, and the cost of its working capital."""
    years = _years(parameters)
    held = parameters["working_capital_share"] * (1 + parameters["inflation_rate"]) ** years
    paid_in = np.diff(held, prepend=0.0)
    paid_in[-1] -= held[-1]
    return 1 + float(paid_in @ _nominal_discount(parameters, years)) / _revenue_value(parameters)


def charge_rate(parameters: Parameters, *, pv: bool = False) -> float:
    """Yearly revenue needed per dollar of capital.

    Capital is paid in equal parts, the last as the plant opens, less the tax that depreciation saves, plus
    replacements, property tax and insurance. PV earns as it is built, so it carries no interest meanwhile.
    """
    growth, tax = 1 + parameters["real_discount_rate"], parameters["income_tax_rate"]
    outlay = 1.0 if pv else (growth ** np.arange(parameters["construction_years"])).mean()
    years = _years(parameters)
    written_off = macrs_schedule(int(parameters["tax_life_years"]))
    # What is not written off by the end of the book life is written off then.
    write_off_years = np.minimum(np.arange(1, written_off.size + 1), years[-1])
    tax_saved = tax * written_off @ _nominal_discount(parameters, write_off_years)
    replaced_in = years[:-1][years[:-1] % parameters["replacement_every_years"] == 0]
    replacements = (1 - tax) * parameters["replacement_share"] * (growth**-replaced_in).sum()
    yearly = parameters["pv_property_tax_share" if pv else "property_tax_share"] * expense_factor(parameters)
    return float((outlay - tax_saved + replacements) / _revenue_value(parameters) + yearly)
