"""The methods beyond the fixed duration, through the warehouse."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.support import PLANS, parquet, refusal, sample

MART = "marts.plan_revaluations"
SENSITIVE = f"{PLANS},liability_rate_down,liability_rate_up"
FLOWS = "plan_id,valuation_date,year,payment\n"
TABLE = "table_id,sex,age,qx\n" + "".join(
    f"{name},total,{65 + n},{q}\n"
    for name, qx in {"short": [0.2, 0.5, 1], "long": [0, 0.5, 1]}.items()
    for n, q in enumerate(qx)
)
YEARS = np.arange(1, 101)
MADE_UP_STREAMS = {
    "pensioners": np.exp(-((YEARS / 18) ** 2)),
    "mature": np.exp(-(((YEARS - 15) / 25) ** 2)),
    "young": YEARS**3 * np.exp(-((YEARS / 30) ** 2)),
}


def worth(payments, rate):
    return sum(payment / (1 + rate) ** (year + 0.5) for year, payment in enumerate(payments))


def real_streams():
    uss = pd.read_csv(sample("plan_detail/uss/2017_valuation_CASHFLOWS_nominal_GBP.csv"))
    texas = pd.read_csv(sample("plan_detail/texas_trs/texas_trs_2024_projected_benefits.csv"))
    return {"universities": uss.iloc[:, 1], "new accrual": uss.iloc[:, 2], "teachers": texas.iloc[:, 1]}


@pytest.mark.parametrize("streams", [lambda: MADE_UP_STREAMS, real_streams], ids=["made up", "real"])
def test_sensitivity_is_close_to_exact_discounting(lab, streams):
    cases = {f"{name} {rate}": (payments, rate) for name, payments in streams().items() for rate in (0.05, 0.07)}
    rows = [
        f"{key},USA,2020-12-31,USD,{worth(p, r)},{r},,{worth(p, r - 0.01)},{worth(p, r + 0.01)}"
        for key, (p, r) in cases.items()
    ]
    lab.write("plans.csv", "\n".join([SENSITIVE, *rows])).make(MART)
    for key, (payments, rate) in cases.items():
        for move, error in ((0, 1e-12), (0.01, 1e-9), (0.025, 0.005), (0.04, 0.01)):
            for moved in (rate - move, rate + move):
                found = lab.value(f"select liability from marts.revalue_at({moved}) where plan_id = '{key}'")
                assert found == approx(worth(payments, moved), rel=error)


def test_texas_teachers_net_figures_get_their_assets_added_back(lab):
    row = "trs,USA,2024-08-31,USD,271627434294,7%,210543258495,97566906778,30855639673"
    lab.write("plans.csv", f"{PLANS},net_liability_rate_down,net_liability_rate_up\n{row}").make(MART)
    method, unfunded, paper = lab.row(
        f"select method, unfunded_liability, liability_fixed_duration from {MART} where basis = 'fixed_6'"
    )
    assert (method, unfunded, paper) == (
        "sensitivity",
        approx(97_566_906_778),
        approx(271_627_434_294 * (1.07 / 1.06) ** 15),
    )


@pytest.mark.parametrize("figures", ["110,89", "112,", "140,99"], ids=["concave", "one side", "too curved"])
def test_a_fit_that_cannot_be_trusted_falls_back_and_says_so(lab, figures):
    lab.write("plans.csv", f"{SENSITIVE}\na,USA,2020-12-31,USD,100,7%,,{figures}").make(MART)
    values = [lab.value(f"select liability from marts.revalue_at({rate / 100})") for rate in range(13)]
    assert (np.diff(values) < 0).all() and (np.diff(values, 2) > 0).all()
    assert "falls back" in lab.value(f"select note from {MART} where basis = 'fixed_6'")


@pytest.mark.parametrize(
    ("figures", "column"),
    [("90,110", "liability_rate_down"), ("110,100", "liability_rate_up"), ("110,20", "liability_rate_up")],
)
def test_sensitivities_that_rise_with_the_rate_or_are_absurd_are_refused(figures, column):
    assert f"line 2, column {column}" in refusal(f"{SENSITIVE}\na,USA,2020-12-31,USD,100,7%,,{figures}")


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
    lab.write("plans.csv", "plan_id,country,valuation_date,currency,curve_id\nuss,GBR,2017-03-31,GBP,own")
    lab.write(
        "flows.csv",
        FLOWS + "".join(f"uss,2017-03-31,{year},{p}\n" for year, p in enumerate(real_streams()["universities"], 1)),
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
