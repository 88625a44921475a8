"""The model of docs/methods/notional-accounts.md, a year at a time. Arrays run over the ages 0 to 110."""

from math import exp

import numpy as np
from scipy.optimize import brentq

AGE = np.arange(111)
YEARS = range(1, 301)
RULES = ("prices", "average_wage", "wage_bill", "gdp", "swedish", "equation_3")
ANNUITIES = ("discounted", "undiscounted")
PAPERS_DESIGN = {
    "contribution_rate": 0.13, "wage_share": 0.5, "use_labour_share": False, "re_entry": 0.1, "inheritance": False,
    "consistent": False, "implicit": False, "entrant_years": 10, "warm_up_years": 20, "expectation_years": 300,
    "reserves": "market", "bonds": {"spread": 0, "premium": 0, "indexation": 1},
}  # fmt: skip
# Morocco's death rates from each age, in 2000–05 and in 2045–50: UN World Population Prospects 2019.
_MOROCCO = {
    0: (0.0377, 0.00646), 1: (0.00226, 0.000309), 5: (0.000732, 0.000156), 10: (0.00048, 0.000108),
    15: (0.000797, 0.000193), 20: (0.00112, 0.000297), 25: (0.00123, 0.000343), 30: (0.00146, 0.000397),
    35: (0.00189, 0.000546), 40: (0.00272, 0.000753), 45: (0.00418, 0.00111), 50: (0.00655, 0.00172),
    55: (0.0103, 0.00269), 60: (0.0166, 0.00459), 65: (0.0272, 0.00824), 70: (0.0459, 0.0168), 75: (0.0775, 0.0314),
    80: (0.135, 0.0724), 85: (0.237, 0.146), 90: (0.376, 0.264), 95: (0.483, 0.371), 100: (0.59, 0.561),
}  # fmt: skip
MOROCCO = [
    [1 - exp(-_MOROCCO[max(start for start in _MOROCCO if start <= age)][period]) for age in AGE] for period in (0, 1)
]


def ramp(year, start, end, low, high):
    return low + (high - low) * min(max((year - start) / (end - start), 0), 1)


def conditions(code, year, deaths):
    """The table of blocks and states, for one scenario and year."""
    early, late = map(np.array, deaths)
    shocked = year >= 151
    blocks = {
        "birth_growth": (0, 0.005 if shocked else -0.005 * (year >= 51), -0.005 * (year >= 51)),
        "gdp_growth": (
            0.025,
            0.01 if year > 165 else 0.07 if shocked else 0.025,
            -0.05 if 151 <= year <= 155 else 0.025,
        ),
        "retirement_hazard": (0.01, 0.3 if shocked else 0.01, ramp(year, 150, 180, 0.01, 0.3)),
        "dropout": (0, shocked * (0.3 if year <= 155 else 0.2), shocked * (0.3 if year <= 160 else 0.2)),
        "life_table": (early, late / 1.5 if shocked else early, late / 2 if shocked else early),
        "earnings_rise": (0.02, ramp(year, 100, 110, 0.02, 0.04), ramp(year, 100, 110, 0.04, 0.01)),
        "capital": ((0.3, 1.25), (0.6, 1.25), (0.6, 2)),
        "labour_share": (0.5, 0.1, 0.8),
    }
    chosen = {name: states[int(digit) - 1] for (name, states), digit in zip(blocks.items(), code, strict=True)}
    chosen["reserve_return_share"], chosen["capital_cost"] = chosen.pop("capital")
    return chosen


def world(base, deaths=MOROCCO, **changes):
    """Each year's conditions. A change is a number, or {year: the value from then on}."""
    years = [conditions(base, year, deaths) for year in YEARS]
    for name, change in changes.items():
        for start, value in sorted((change if isinstance(change, dict) else {1: change}).items()):
            for later in years[start - 1 :]:
                later[name] = value
    return years


def older(by_age):
    return np.concatenate([[0], by_age[:-1]])


def hazards(at_40):
    return np.where(AGE < 40, 0, np.minimum(1, at_40 + (1 - at_40) * (AGE - 40) / 35))


def annuity_factors(surviving, interest):
    factors = [1.0]
    for chance in reversed(surviving[:-1].tolist()):
        factors.append(1 + chance * factors[-1] / (1 + interest))
    return np.array(factors[::-1])


def economy(years, design):
    """Each year's conditions, with its people, pay, output and return on reserves added."""
    final_growth, back, result = years[-1]["gdp_growth"], design["re_entry"], []
    for given in years:
        p, h, out = 1 - np.array(given["life_table"]), hazards(given["retirement_hazard"]), given["dropout"]
        if not result:
            people = 1000 * np.cumprod([1, *p[:-1]])
            paying, resting = people * (AGE >= 20) * np.cumprod(1 - h), np.zeros(111)
            gdp = 100 * people.sum()
            capital = gdp / (given["capital_cost"] * final_growth)
        else:
            people = np.array([people[0] * (1 + given["birth_growth"]), *(people * p)[:-1]])
            paying, resting = older(paying * p), older(resting * p)
            paying, resting = (
                (1 - h) * ((1 - out) * paying + back * resting),
                (1 - h) * (out * paying + (1 - back) * resting),
            )
            paying[20] = people[20]
            capital += gdp / given["capital_cost"]
            gdp *= 1 + given["gdp_growth"]
        skill = (1 + given["earnings_rise"]) ** (AGE - 20.0)
        share = given["labour_share"] if design["use_labour_share"] else design["wage_share"]
        wages = share * gdp * skill / (skill @ (paying + resting))
        levels = {
            "gdp": gdp,
            "wage_bill": wages @ paying,
            "average_wage": wages @ paying / paying.sum(),
            "entrants": paying[20],
        }
        growth = {name: level / result[-1][name] - 1 if result else 0 for name, level in levels.items()}
        trend = {"average_wage": 0.025, "entrants": 0}
        if result:
            trend = {name: last + (growth[name] - last) / 30 for name, last in result[-1]["trend"].items()}
        bonds = design["bonds"]
        coupon = (
            final_growth
            + bonds["spread"]
            + bonds["premium"]
            + bonds["indexation"] * (given["gdp_growth"] - final_growth)
        )
        earned = coupon if design["reserves"] == "bonds" else given["reserve_return_share"] * gdp / capital
        state = {"p": p, "h": h, "paying": paying, "resting": resting, "wages": wages}
        result.append(given | levels | state | {"growth": growth, "trend": trend, "earned": earned})
    return result


def payg_asset(now, design, expected_index, discount_rate):
    """Future contributions less the account capital that they deliver, for members and some future cohorts."""
    p, h, wages, paying, resting = (now[name].tolist() for name in ("p", "h", "wages", "paying", "resting"))
    out, back = now["dropout"], design["re_entry"]
    indexed, grown = (
        (1 + expected_index) / (1 + discount_rate),
        (1 + now["trend"]["average_wage"]) / (1 + discount_rate),
    )
    account = contributor = dormant = asset = 0.0
    for age in range(74, 19, -1):
        account = indexed * (1 if design["inheritance"] else p[age]) * (h[age + 1] + (1 - h[age + 1]) * account)
        staying = grown * p[age] * (1 - h[age + 1])
        later_years = staying * ((1 - out) * contributor + out * dormant)
        dormant = staying * (back * contributor + (1 - back) * dormant)
        contributor = design["contribution_rate"] * wages[age] * (1 - account) + later_years
        asset += paying[age] * later_years + resting[age] * dormant
    cohorts = sum((grown * (1 + now["trend"]["entrants"])) ** j for j in range(1, design["entrant_years"] + 1))
    return asset + paying[20] * contributor * cohorts


def equation_3(now, design, debt, reserves, past_indexes, final_growth):
    def index_given(expected):
        return (reserves + payg_asset(now, design, expected, final_growth)) / debt - 1

    if design["implicit"]:
        return brentq(
            lambda r: (1 + r) * debt - reserves - payg_asset(now, design, r, final_growth), -0.99, 1, xtol=1e-15
        )
    if len(past_indexes) < design["warm_up_years"]:
        return final_growth
    remembered = past_indexes[-design["expectation_years"] :]
    return index_given(sum(remembered) / len(remembered))


def path(years, design, rule, annuity):
    """The rows of marts.ndc_paths for an economy. They stop before a year with a return of −100% or worse."""
    final_growth = years[-1]["gdp_growth"]
    interest = final_growth if annuity == "discounted" else 0
    withheld = 1 + interest if design["consistent"] or rule == "swedish" else 1
    accounts, pensions, reserves, level, ratio, indexes, rows, p = np.zeros(111), np.zeros(111), 0, 1, 1, [], [], None
    for year, now in enumerate(years, start=1):
        if p is None or (p != now["p"]).any():
            p, price = now["p"], annuity_factors(now["p"], interest)
        accounts, pensions = older(accounts if design["inheritance"] else accounts * p), older(pensions * p)
        reserves *= 1 + now["earned"]
        if rule == "equation_3":
            index = equation_3(
                now, design, accounts.sum() + pensions @ price / withheld, reserves, indexes, final_growth
            )
        elif rule == "swedish":
            last_level, level = level, min(1, level * ratio)
            index = (1 + now["growth"]["average_wage"]) * level / last_level - 1
        else:
            index = now["growth"]["average_wage" if rule == "prices" else rule]
        if index <= -1:
            break
        indexes.append(index)
        rise = 0 if rule == "prices" and not design["consistent"] else (1 + index) / withheld - 1
        accounts, paid_in = accounts * (1 + index), design["contribution_rate"] * now["wages"] * now["paying"]
        pensions = pensions * (1 + rise) + now["h"] * accounts / price
        accounts = (1 - now["h"]) * accounts + paid_in
        income, outgo = paid_in.sum(), pensions.sum()
        reserves += income - outgo
        debt = accounts.sum() + pensions @ (price - 1)
        turnover = AGE @ pensions / outgo - AGE @ paid_in / income if outgo else 0
        ratio = (turnover * income + reserves) / debt
        rows.append(
            {
                "year": year,
                "reserves_to_gdp": reserves / now["gdp"],
                "balance_to_gdp": (income - outgo) / now["gdp"],
                "account_index": index,
                "pension_index": rise,
                "debt_to_gdp": debt / now["gdp"],
                "balance_ratio": ratio,
                "balance_index": level,
                "reserve_return": now["earned"],
            }
        )
    return rows


def statistics(rows):
    """The outcomes in marts.ndc_runs of a path that did not diverge."""
    by_year = {row["year"]: row for row in rows}
    return {
        **{
            f"{name}_{year}": by_year[year][name]
            for name in ("reserves_to_gdp", "balance_to_gdp")
            for year in (150, 300)
        },
        "mean_index_151_to_300": sum(by_year[year]["account_index"] for year in range(151, 301)) / 150,
        "lowest_reserves_to_gdp": min(row["reserves_to_gdp"] for row in rows),
        "lowest_balance_to_gdp": min(row["balance_to_gdp"] for row in rows),
        "lowest_index": min(row["account_index"] for row in rows),
    }
