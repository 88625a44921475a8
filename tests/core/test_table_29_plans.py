"""How the schemes of ESA Table 29 become plans."""

from math import exp

import pytest
from pytest import approx

from tests.by_hand.table_29 import YEARS, entitlements, gdp, sensitivities

MART = "marts.plan_revaluations"
ALWAYS = dict.fromkeys(YEARS, 300)


def test_spain_s_social_security_from_eurostat_s_three_figures(lab):
    lab.write("t29.tsv", entitlements(ES_S13PS={2021: 451.8})).write("gdp.csv", gdp(ESP="EUR"))
    lab.write("three.tsv", sensitivities("PC_GDP", ES_S13PS={2021: (452, 562, 372)})).make(MART)
    shares = [
        lab.value(f"select liability_pct_gdp from marts.revalue_at({rate})") for rate in (0.04, 0.045, 0.06, 0.01073)
    ]
    assert shares == approx([451.8, 408.8, 312.3, 922.5], abs=0.05)
    assert lab.row(f"select distinct dataset, plan_id, method from {MART}") == (
        "esa_table_29_social_security",
        "esa29-esp-s13ps",
        "sensitivity",
    )
    assert lab.warnings() == {}


def test_money_comes_before_whole_per_cents(lab):
    lab.write("t29.tsv", entitlements(ES_S13PS={2021: 500}))
    lab.write("a.tsv", sensitivities(ES_S13PS={2021: (1000, 1210, 840)}))
    lab.write("b.tsv", sensitivities("PC_GDP", ES_S13PS={2021: (10, 12, 8)})).make("core.plans")
    assert lab.row("select liability_rate_down, liability_rate_up from core.plans") == approx((605e6, 420e6))


def test_a_year_without_sensitivities_borrows_from_the_nearest_round_and_a_scheme_with_none_uses_its_benefits(lab):
    lab.write("t29.tsv", entitlements(DK_S13PBX=ALWAYS, SE_S13PS={2021: 300}, SE_S13PS_D62_P={2021: 9}))
    three = {2015: (100, 125, 82), 2018: (100, 116, 87.3), 2021: (100, 100, 100), 2022: (100, 110, 91.5)}
    lab.write("three.tsv", sensitivities(DK_S13PBX=three, SE_S13PS={2021: (5, 5, 5)})).make(MART)
    terms = "select method, duration, decay, range_width from models.valuation_terms where"
    in_2018 = lab.row(f"{terms} country = 'DNK' and year = 2018")
    assert (in_2018[3], lab.row(f"{terms} country = 'DNK' and year = 2021")) == (0.03, (*in_2018[:3], 0.06))
    assert lab.value("select liability from marts.revalue_at(0.03) where country = 'DNK' and year = 2021") == approx(
        348e6
    )
    assert lab.value("select sensitivity_year from models.valuation_terms where year = 2016") == 2015
    assert lab.row(f"{terms} country = 'SWE'") == ("benefit_ratio", approx(33 * exp(-15.6 * 0.03)), 9.5, 0.2)


@pytest.mark.parametrize(
    ("settings", "spain", "poland"),
    [
        (
            "[entitlements.discount_rates]\n2015 = 0.03\n2018 = 0.02",
            [0.03, 0.03, 0.02, 0.02, 0.02],
            [0.03, 0.03, 0.045, 0.045, 0.045],
        ),
        ("", [0.05, 0.04, 0.04, 0.04, 0.04], [0.05, 0.04, 0.045, 0.045, 0.045]),
        (
            "[entitlements.discount_rates]\n2021 = 0.03",
            [0.05, 0.04, 0.04, 0.03, 0.03],
            [0.05, 0.04, 0.045, 0.045, 0.045],
        ),
        (
            "[entitlements.country_rates]\nESP = { 2016 = 0.05, 2021 = 0.04 }\nPOL = { 2022 = 0.04 }",
            [0.05, 0.05, 0.05, 0.04, 0.04],
            [0.05, 0.04, 0.045, 0.045, 0.04],
        ),
    ],
)
def test_the_assumed_rate_by_year_and_country(lab, settings, spain, poland):
    lab.write("t29.tsv", entitlements(ES_S13PS=ALWAYS, PL_S13PS=ALWAYS)).settings(settings).make("core.plans")
    assert lab.rows("select reported_rate, inflation from core.plans") == [
        (rate, 0.025 if rate == 0.045 else 0.02) for rate in spain + poland
    ]


def test_interest_that_fits_neither_the_rate_nor_its_real_equivalent_is_a_caveat(lab):
    interest = {2015: 9, 2016: 12, 2018: 6, 2021: 9, 2022: -3}
    lab.write("t29.tsv", entitlements(SE_S13PS=ALWAYS, SE_S13PS_F63_LS=ALWAYS, SE_S13PS_D6141=interest)).make(
        "core.plans"
    )
    doubted = "select year, regexp_extract(caveats, 'is (\\S+) of opening', 1) from core.plans where caveats like '%may be wrong%'"
    assert lab.rows(doubted) == [(2021, "3.0%"), (2022, "-1.0%")]


def test_flags_become_caveats_in_words(lab):
    lab.write("t29.tsv", entitlements(NL_S13PS={2018: "300 be", 2021: "300 z"})).make(MART)
    first, second = (caveats for (caveats,) in lab.rows(f"select caveats from {MART} where basis = 'reported'"))
    assert ("as a break in the series and an estimate (be)." in first, 'as "z".' in second) == (True, True)
