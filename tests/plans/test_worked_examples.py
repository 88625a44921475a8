"""Revaluations in literal numbers: the manual's worked examples, two real plans and the bundled ones."""

import pandas as pd
import pytest
from pytest import approx

from tests.support import PLANS, parquet, sample

MART = "marts.plan_revaluations"
FLOWS = "plan_id,valuation_date,year,payment\n"
TABLE = "table_id,sex,age,qx\n" + "".join(
    f"{name},total,{65 + n},{q}\n"
    for name, qx in {"short": [0.2, 0.5, 1], "long": [0, 0.5, 1]}.items()
    for n, q in enumerate(qx)
)


def test_the_worked_example_of_a_us_plan(lab):
    database = "ppd_id,fy,fye,ActLiabilities_GASB,InvestmentReturnAssumption_GASB,MktAssets_net,expense_TotBenefits"
    lab.write("ppd.csv", f"{database}\n1,2019,2019-06-30,1,0.07,0.8,-0.055").make(MART)
    assert lab.value(f"select duration from {MART} where basis = 'reported'") == approx(11.752, abs=0.0005)
    assert lab.row(
        f"select method, liability, liability_low, liability_high from {MART} where basis = 'fixed_4_5'"
    ) == (
        "benefit_ratio",
        *(approx(1349.81 * 1.34981**side, abs=0.01) for side in (0, -0.11, 0.11)),
    )
    liability, low, high, paper = lab.row(
        "select liability, liability_low, liability_high, liability_fixed_duration from marts.revalue_at(0.03)"
    )
    assert [liability, low, high] == approx([1660.41, 1660.41 / 1.66041**0.11, 1660.41 * 1.66041**0.11], abs=0.01)
    assert paper == approx(1000 * (1.07 / 1.03) ** 15)


def test_cash_flows_are_scaled_to_the_reported_liability_and_discounted_on_the_whole_curve(lab):
    lab.write("plans.csv", f"{PLANS}\na,USA,2020-12-31,USD,220,21%,\nb,USA,2020-12-31,USD,,,")
    lab.write("flows.csv", FLOWS + "".join(f"{plan},2020-12-31,1,110\n{plan},2020-12-31,2,133.1\n" for plan in "ab"))
    lab.write(
        "rates.csv",
        "kind,currency,date,tenor_years,rate,quote\nswap,USD,2020-12-31,1,0%,forward\nswap,USD,2020-12-31,30,21%,forward",
    ).make(MART)
    assert lab.row(
        f"select method, liability, payment_scale, duration, convexity from {MART} where (plan_id, basis) = ('a', 'reported')"
    ) == (
        "cash_flows",
        approx(220),
        approx(1.1),
        approx(1),
        approx((0.5 * 1.5 + 1.5 * 2.5) / 2 / 1.21**2),
    )
    assert dict(lab.rows(f"select plan_id, liability from {MART} where basis = 'swap'")) == approx(
        {"a": 1.1 * 231, "b": 110 + 121}
    )
    assert lab.value("select liability from marts.revalue_at(0) where plan_id = 'a'") == approx(1.1 * 243.1)


def test_the_universities_scheme_on_its_own_forward_rates(lab):
    forwards = pd.read_csv(sample("plan_detail/uss/2017_November_DISCOUNT_RATE_1_yr_forward_nominal.csv"))
    payments = pd.read_csv(sample("plan_detail/uss/2017_valuation_CASHFLOWS_nominal_GBP.csv")).iloc[:, 1]
    lab.write("plans.csv", "plan_id,country,valuation_date,currency,curve_id\nuss,GBR,2017-03-31,GBP,own")
    lab.write(
        "flows.csv",
        FLOWS + "".join(f"uss,2017-03-31,{year},{p}\n" for year, p in enumerate(payments, 1)),
    )
    lab.write(
        "rates.csv",
        "kind,currency,date,quote,curve_id,tenor_years,rate\n"
        + "".join(f"plan,GBP,2017-03-31,forward,own,{t},{r}\n" for _, t, r in forwards.values),
    )
    assert lab.make(MART).value(f"select liability from {MART} where basis = 'reported'") == approx(
        67.51e9, abs=0.005e9
    )


def pensioners(lab):
    lab.write(
        "plans.csv", f"{PLANS},mortality_table\na,USA,2020-12-31,USD,,0%,,short\nunstated,USA,2020-12-31,USD,5,0%,,"
    ).write("table.csv", TABLE)
    lab.write(
        "members.parquet",
        parquet(
            {"plan_id": "a", "valuation_date": "2020-12-31", "status": "retired", "age": [65, 67], "pension": 100.0}
        ),
    )
    return lab


RULES = '[benefits]\nindexation = 0\nsurvivor_share = 0.9\n[benefits.plans.a]\nsurvivor_share = 0\n[bases.common]\nfollows = "reported"\nmortality_table = "long"'


def test_members_are_valued_restated_and_stressed(lab):
    pensioners(lab).settings(RULES).make("marts.longevity_stress", "marts.member_valuations")
    # At no interest, each pension is worth its life expectancy: 1.7 years at 65, or 2 on the longer table, and ½ at 67.
    assert dict(lab.rows(f"select basis, liability from {MART} where plan_id = 'a' and discount_rate = 0")) == approx(
        {"reported": 220, "common": 250}
    )
    assert lab.row(
        "select members, projected_obligation from marts.member_valuations where basis = 'reported'"
    ) == approx((2, 220))
    stressed = lab.row(
        "select liability_death_rates_down_10, table_id, membership from marts.longevity_stress where (plan_id, basis) = ('a', 'reported')"
    )
    assert stressed == (approx(100 * (0.5 + 0.82 + 0.82 * 0.55) + 50), "short", "own")
    liability, note = lab.row(f"select liability, note from {MART} where (plan_id, basis) = ('unstated', 'common')")
    assert (liability, "not restated" in note) == (5, True)


def test_a_plan_that_states_its_table_is_restated_without_members(lab):
    lab.write(
        "plans.csv",
        f"{PLANS},mortality_table\nold,DEU,2020-12-31,EUR,100,4%,,soa-deu\nsame,USA,2020-12-31,USD,100,4%,,pubg-2010",
    )
    bases = '[bases.plain]\nrate = 0.04\nmortality_table = "pubg-2010"\n[bases.improved]\nrate = 0.04\nmortality_table = "pubg-2010"\nimprovement_scale = "mp-2020"'
    values = {
        row[:2]: row[2] for row in lab.settings(bases).make(MART).rows(f"select plan_id, basis, liability from {MART}")
    }
    assert values["same", "plain"] == approx(100)
    assert 102 < values["same", "improved"] < 115 < values["old", "plain"] < values["old", "improved"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("[benefits.plans.nobody]\nretirement_age = 60", 'benefits.plans."nobody"'),
        ('[bases.x]\nrate = 0.03\nmortality_table = "none"', "bases.x.mortality_table"),
        ('[life_tables]\nother_years = ["soa-usa@1066"]', "life_tables.other_years"),
        ('[scheme_cost]\nimprovement_scale = "mp2020"', "Did you mean mp-2020"),
    ],
)
def test_a_setting_that_names_nothing_is_refused(lab, settings, message):
    assert message in pensioners(lab).settings(settings).refuses(MART, "marts.service_costs")


def test_the_examples_show_every_method_and_enter_no_total(bundled):
    methods = bundled.rows(
        f"select distinct method from {MART} where dataset = 'fictional_examples' and basis = 'swap' and liability > 0"
    )
    assert len(methods) == 6
    assert bundled.rows("select distinct dataset from marts.implicit_debt") == [("oecd_wp8",)]


def test_every_bundled_plan_but_finland_s_has_a_longevity_stress(bundled):
    assert bundled.rows("select distinct plan_id from marts.longevity_stress where gap_reason is not null") == [
        ("fin-public",)
    ]
    assert bundled.row(
        "select count(distinct plan_id), bool_and(liability_death_rates_down_10 > liability) from marts.longevity_stress"
    ) == (27, True)


def test_the_texas_teachers_from_their_public_grids(lab):
    """The figure that docs/methods/revaluation.md reports, against the plan's own $271.6bn."""
    folder = sample("plan_detail/texas_trs")
    active = (
        pd.read_csv(folder / "all_headcount.csv")
        .merge(pd.read_csv(folder / "all_salary.csv"))
        .rename(columns={"yos": "service"})
    )
    retired = (
        pd.read_csv(folder / "retiree_distribution.csv")
        .rename(columns={"avg_benefit": "pension"})
        .drop(columns="total_benefit")
    )
    members = pd.concat([active.assign(status="active"), retired.assign(status="retired")]).assign(
        plan_id="trs", valuation_date="2024-08-31"
    )
    lab.write("members.csv", members.to_csv(index=False))
    lab.write("plans.csv", f"{PLANS},mortality_table,improvement_scale\ntrs,USA,2024-08-31,USD,,7%,,pubt-2010,mp-2020")
    lab.settings(
        "[benefits]\naccrual_rate = 0.023\naccrual_cap = 1\nretirement_age = 62\nindexation = 0\nsurvivor_share = 0"
    ).make(MART)
    liability = lab.value(f"select liability from {MART} where basis = 'reported'")
    assert liability == approx(271_627_434_294, rel=0.15)


def test_payments_have_no_width_and_a_multiple_of_benefits_no_range(bundled):
    ranges = dict(bundled.rows(f"select method, liability_high / liability_low from {MART} where basis = 'fixed_6'"))
    assert (ranges["cash_flows"], ranges["members"], ranges["benefit_multiple"]) == (1, 1, None)
