"""Every figure of a revaluation, for a plan of each method, in the mart and in the macro."""

from dataclasses import dataclass
from math import exp, log

import duckdb
import pytest

from pension_warehouse.catalog.caveats import caveat
from tests.by_hand.plan_inputs import (
    assert_figures,
    bounds,
    cash_flows,
    close_to,
    csv,
    moved,
    plan,
    present_value,
    quote,
    row,
    rows,
    series,
    warehouse,
)

MART = "marts.plan_revaluations"
GDP, KRONOR_PER_EURO, DOLLARS_PER_EURO = 26_000, 10.4, 1.13
ASSETS, INFLATION, SWAP_RATE, REAL_RATE = 640, 0.022, 0.027, 0.015
PAYMENTS = [310, 420, 260, 150, 70, 3]
RATES = {"swap": SWAP_RATE, "fixed_4_5": 0.045, "fixed_6": 0.06, "real": (1 + REAL_RATE) * (1 + INFLATION) - 1}
SETTINGS = f"""
[bases.real]
real_rate = {REAL_RATE}

[hedge]
asset_duration = 6.5
rate_rises = [0.004, 0.013]
"""


@dataclass
class Case:
    """What a plan discloses, and the terms on which the documentation says that it is valued."""

    discloses: dict
    method: str
    duration: float = 15
    decay: float = 0
    width: float | None = None
    liability: float = 1100
    rate: float = 0.055
    scale: float | None = None

    def worth(self, rate):
        if self.scale:
            return self.scale * present_value(PAYMENTS, rate)
        return moved(self.liability, self.rate, rate, self.duration, self.decay)

    def figures(self, rate):
        liability = self.worth(rate)
        low, high = (None, None) if self.width is None else bounds(self.liability, liability, self.width)
        return {
            "method": self.method,
            "year": 2021,
            "discount_rate": rate,
            "inflation": INFLATION,
            "liability": liability,
            "liability_low": low,
            "liability_high": high,
            "liability_fixed_duration": moved(self.liability, self.rate, rate, self.discloses.get("duration", 15)),
            "assets": ASSETS,
            "funding_ratio": ASSETS / liability,
            "unfunded_liability": liability - ASSETS,
            "liability_pct_gdp": 100 * liability / GDP,
            "unfunded_pct_gdp": 100 * (liability - ASSETS) / GDP,
            "liability_eur": liability / KRONOR_PER_EURO,
            "liability_usd": liability / KRONOR_PER_EURO * DOLLARS_PER_EURO,
            "gap_reason": None,
        }


REPORTS = {"liability": 1100, "discount_rate": 0.055}
US, EMPLOYEES, SOCIAL = (
    REPORTS | {"family": family} for family in ("us_state_local", "government_employees", "social_security")
)
DOWN, UP = (
    {f"liability_rate_{side}": moved(1100, 0.055, rate, 13, 5)} for side, rate in (("down", 0.045), ("up", 0.065))
)


def with_benefits(family, share_of_liability):
    return family | {"annual_benefits": 1100 * share_of_liability}


CASES = {
    "usual duration": Case(REPORTS, "fixed_duration"),
    "disclosed duration": Case(US | {"duration": 9.5}, "fixed_duration", 9.5),
    "net of indexation": Case(REPORTS | {"indexation": 0.018}, "fixed_duration", rate=1.055 * 1.018 - 1),
    "benefits alone": Case({"annual_benefits": 45}, "benefit_multiple", liability=32 * 45, rate=0.0357),
    "three points": Case(US | DOWN | UP, "sensitivity", 13, 5, 0.03),
    "lower point": Case(REPORTS | {"liability_rate_down": 1260}, "sensitivity", log(1260 / 1100) / log(1.055 / 1.045)),
    "upper point in a family": Case(
        EMPLOYEES | {"liability_rate_up": 970}, "sensitivity", log(1100 / 970) / log(1.065 / 1.055), 8.9, 0.06
    ),
    "concave points": Case(
        REPORTS | {"liability_rate_down": 1210, "liability_rate_up": 980},
        "sensitivity",
        log(1210 / 980) / log(1.065 / 1.045),
    ),
    "US benefits": Case(with_benefits(US, 0.06), "benefit_ratio", 19.6 * exp(-9.3 * 0.06), 6.4, 0.2),
    "high benefits": Case(with_benefits(EMPLOYEES, 0.249), "benefit_ratio", 29.8 * exp(-15.1 * 0.07), 8.9, 0.32),
    "low benefits": Case(with_benefits(SOCIAL, 0.00201), "benefit_ratio", 33 * exp(-15.6 * 0.01), 9.5, 0.2),
    "absurdly high benefits": Case(with_benefits(EMPLOYEES, 0.251), "benefit_ratio", 17, 8.9, 0.42),
    "absurdly low benefits": Case(with_benefits(SOCIAL, 0.00199), "benefit_ratio", 19.7, 9.5, 0.23),
    "low US benefits": Case(with_benefits(US, 0.005), "benefit_ratio", 19.6 * exp(-9.3 * 0.01), 6.4, 0.2),
    "high US benefits": Case(with_benefits(US, 0.2), "benefit_ratio", 19.6 * exp(-9.3 * 0.12), 6.4, 0.2),
    "absurdly low US benefits": Case(with_benefits(US, 0.001), "benefit_ratio", 11.8, 6.4, 0.2),
    "absurdly high US benefits": Case(with_benefits(US, 0.251), "benefit_ratio", 11.8, 6.4, 0.2),
    "employees benefits": Case(with_benefits(EMPLOYEES, 0.04), "benefit_ratio", 29.8 * exp(-15.1 * 0.04), 8.9, 0.32),
    "no benefits": Case(EMPLOYEES, "benefit_ratio", 17, 8.9, 0.42),
    "family in words": Case(
        with_benefits(REPORTS | {"family": "Social security"}, 0.03), "benefit_ratio", 33 * exp(-15.6 * 0.03), 9.5, 0.2
    ),
    "benefits and no family": Case(with_benefits(REPORTS, 0.055), "fixed_duration"),
    "duration before benefits": Case(with_benefits(US, 0.055) | {"duration": 10}, "fixed_duration", 10),
    "three points before benefits": Case(with_benefits(US, 0.055) | DOWN | UP, "sensitivity", 13, 5, 0.03),
    "lower point before benefits": Case(
        with_benefits(US, 0.055) | {"liability_rate_down": 1260},
        "sensitivity",
        log(1260 / 1100) / log(1.055 / 1.045),
        6.4,
        0.06,
    ),
    "scaled payments": Case(US | DOWN | UP, "cash_flows", width=0, scale=1100 / present_value(PAYMENTS, 0.055)),
    "payments alone": Case(
        {"discount_rate": 0.055}, "cash_flows", width=0, liability=present_value(PAYMENTS, 0.055), scale=1
    ),
}
each_case = pytest.mark.parametrize("name", CASES)


def swedish(plan_id, day="2021-12-31", **columns):
    return plan(plan_id, day, "SWE", "SEK", **{"assets": ASSETS, "inflation": INFLATION, **columns})


@pytest.fixture(scope="module")
def valued(tmp_path_factory, cache):
    plans = [
        *(swedish(name, **case.discloses) for name, case in CASES.items()),
        swedish("unknown assets", **REPORTS, assets=None, inflation=None),
        swedish("inflation at the limit", **REPORTS, inflation=0.065),
        swedish("inflation over the limit", **REPORTS, inflation=0.0651),
        swedish("nothing owed", **US | {"liability": 0, "assets": 0, "annual_benefits": 0}),
        swedish("nothing owed in no family", **REPORTS | {"liability": 0, "assets": 0}),
        swedish("spent", "2019-12-31", **REPORTS, assets=410, duration=11),
        swedish("spent", "2020-12-31", **REPORTS, assets=230, duration=12),
        swedish("spent", "2021-12-31", **REPORTS, assets=0, duration=13),
    ]
    files = {
        "plans.csv": csv(plans),
        "flows.csv": csv(cash_flows("scaled payments", PAYMENTS) + cash_flows("payments alone", PAYMENTS)),
        "rates.csv": csv([quote("SEK", "2021-12-30", SWAP_RATE)]),
        "gdp.csv": csv(series("gdp", "SWE", {2020: 24_000, 2021: GDP, 2022: 29_000}, currency="SEK")),
        "exchange.csv": f"Date,USD,SEK,\n2021-12-31,{DOLLARS_PER_EURO},{KRONOR_PER_EURO},\n",
        "database.csv": "ppd_id,fy,fye,ActLiabilities_GASB,MktAssets_net\n7,2021,2021-06-30,90,35\n",
    }
    with warehouse(tmp_path_factory, cache, files, MART, "marts.hedge_margin_calls", settings=SETTINGS) as lab:
        yield lab


@each_case
def test_a_plan_is_valued_on_each_basis_by_the_best_method_that_it_allows(valued, name):
    case = CASES[name]
    for basis, rate in RATES.items():
        assert_figures(
            row(valued, MART, plan_id=name, basis=basis),
            **case.figures(rate),
            reported_liability=case.discloses.get("liability"),
            reported_rate=case.discloses.get("discount_rate"),
            payment_scale=case.scale,
            mortality_factor=None,
        )


@pytest.mark.parametrize("name", [name for name in CASES if name != "benefits alone"])
def test_the_reported_basis_is_the_plan_s_own_nominal_rate(valued, name):
    assert_figures(row(valued, MART, plan_id=name, basis="reported"), **CASES[name].figures(CASES[name].rate))


@pytest.mark.parametrize("rate", [-0.1, -0.004, 0.038, 0.083, 0.5])
def test_the_macro_gives_the_same_figures_at_any_rate(valued, rate):
    found = {each["plan_id"]: each for each in rows(valued, f"marts.revalue_at({rate})")}
    for name, case in CASES.items():
        assert_figures(found[name], **case.figures(rate), rel=1e-8)


@pytest.mark.parametrize("rate", [-0.101, 0.501, 5.2])
def test_the_macro_refuses_a_rate_beyond_its_limits(valued, rate):
    with pytest.raises(duckdb.Error, match=r"takes a fraction.*Write 5\.2% as 0\.052"):
        valued.rows(f"select liability from marts.revalue_at({rate})")


@each_case
def test_duration_and_convexity_are_the_slope_and_the_bend_of_the_liability(valued, name):
    step = 2e-5
    for basis, rate in RATES.items():
        below, level, above = (CASES[name].worth(rate + shift) for shift in (-step, 0, step))
        assert_figures(
            row(valued, MART, plan_id=name, basis=basis),
            duration=(1 + rate) * (below - above) / (2 * step) / level,
            convexity=(below - 2 * level + above) / step**2 / level,
            rel=1e-6,
        )


def test_payments_are_published_before_any_scaling(valued):
    found = rows(valued, "marts.plan_payments", plan_id="scaled payments", method="cash_flows")
    assert {each["year"]: each["payment"] for each in found} == dict(enumerate(PAYMENTS, start=1))


def test_unknown_assets_leave_the_funding_unknown(valued):
    unknown = dict.fromkeys(["assets", "funding_ratio", "unfunded_liability", "unfunded_pct_gdp"])
    for table in (MART, "marts.revalue_at(0.06)"):
        found = row(valued, table, plan_id="unknown assets", discount_rate=0.06)
        assert_figures(found, liability=moved(1100, 0.055, 0.06), **unknown)


def test_a_liability_of_nothing_has_a_range_of_nothing_and_no_funding_ratio(valued):
    found = row(valued, MART, plan_id="nothing owed", basis="fixed_6")
    assert_figures(found, liability=0, liability_low=0, liability_high=0, funding_ratio=None, unfunded_liability=0)


@pytest.mark.parametrize("basis", ["reported", "fixed_6"])
def test_a_liability_of_nothing_stays_nothing_on_a_fixed_duration(valued, basis):
    found = row(valued, MART, plan_id="nothing owed in no family", basis=basis)
    assert_figures(
        found, method="fixed_duration", liability=0, funding_ratio=None, unfunded_liability=0, gap_reason=None
    )


def test_a_multiple_of_benefits_is_no_reported_liability(valued):
    assert_figures(
        row(valued, MART, plan_id="benefits alone", basis="reported"),
        method="benefit_multiple",
        gap_reason="The plan reports no liability.",
        **dict.fromkeys(["liability", "funding_ratio", "unfunded_liability"]),
    )


def test_a_liability_with_no_rate_stands_on_the_reported_basis_alone(valued):
    found = row(valued, MART, plan_id="ppd-7", basis="reported")
    assert_figures(found, liability=90_000, liability_fixed_duration=90_000, unfunded_liability=55_000, duration=None)
    gap = {"liability": None, "gap_reason": "The plan states no discount rate for its liability."}
    assert_figures(row(valued, MART, plan_id="ppd-7", basis="fixed_6"), **gap, caveats=None)
    assert_figures(row(valued, "marts.revalue_at(0.06)", plan_id="ppd-7"), **gap)


def test_a_real_basis_needs_the_plan_s_inflation(valued):
    found = row(valued, MART, plan_id="unknown assets", basis="real")
    assert_figures(found, liability=None, gap_reason="The plan states no inflation, which a real basis needs.")


def test_inflation_is_a_caveat_only_when_more_than_two_points_above_the_rate(valued):
    for table in (MART, "marts.revalue_at(0.045)"):
        swollen = [each for each in rows(valued, table) if "swells it" in (each["caveats"] or "")]
        assert [each["plan_id"] for each in swollen if each["discount_rate"] >= 0.045] == ["inflation over the limit"]


@pytest.mark.parametrize(
    ("name", "caveats"),
    [
        ("usual duration", "A duration of 15 is assumed, which gives no range."),
        ("disclosed duration", "The disclosed duration is held fixed, which gives no range."),
        (
            "benefits alone",
            "No liability is reported, so it is taken as 32 times benefits. | A duration of 15 is assumed, which gives no range.",
        ),
        ("three points", None),
        (
            "lower point",
            caveat("large_moves_at_fixed_duration"),
        ),
        (
            "upper point in a family",
            caveat("large_moves_as_similar_plans"),
        ),
        ("US benefits", "The duration is estimated from benefits over liability."),
        ("absurdly low benefits", "No usable benefits are given, so the duration is that of similar plans."),
        ("scaled payments", None),
    ],
)
def test_a_move_says_what_its_method_assumes(valued, name, caveats):
    assert {row(valued, MART, plan_id=name, basis=basis)["caveats"] for basis in RATES} == {caveats}
    assert row(valued, "marts.revalue_at(0.05)", plan_id=name)["caveats"] == caveats


def test_a_liability_that_is_not_moved_has_no_caveat_about_moving(valued):
    assert row(valued, MART, plan_id="usual duration", basis="reported")["caveats"] is None


@pytest.mark.parametrize("rise", [0.004, 0.013])
def test_a_margin_call_is_the_duration_added_times_the_rise_times_the_assets(valued, rise):
    duration = 13 * (1.055 / 1.045) ** 5
    assert_figures(
        row(valued, "marts.hedge_margin_calls", plan_id="three points", rate_rise=rise),
        assets=ASSETS,
        liability_duration=duration,
        duration_added=duration - 6.5,
        margin_call_ratio=(duration - 6.5) * rise,
        margin_call=(duration - 6.5) * rise * ASSETS,
    )


def test_a_liability_shorter_than_the_assets_needs_no_hedge(valued):
    found = row(valued, "marts.hedge_margin_calls", plan_id="payments alone", rate_rise=0.013)
    assert_figures(found, duration_added=0, margin_call_ratio=0, margin_call=0)


def test_a_hedge_is_sized_at_the_last_valuation_with_assets(valued):
    found = row(valued, "marts.hedge_margin_calls", plan_id="spent", rate_rise=0.013)
    assert found["margin_call"] == close_to((12 - 6.5) * 0.013 * 230)


@pytest.mark.parametrize("name", ["unknown assets", "ppd-7"])
def test_a_hedge_needs_assets_and_a_duration(valued, name):
    assert rows(valued, "marts.hedge_margin_calls", plan_id=name) == []
