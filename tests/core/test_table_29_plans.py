"""How the schemes of ESA Table 29 become plans."""

import re
from math import exp

import pytest
from pytest import approx

from pension_warehouse.catalog.caveats import caveat, code_of, sentences
from tests.by_hand.table_29 import YEARS, entitlements, gdp, oecd_account, sensitivities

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


@pytest.mark.parametrize(
    ("settings", "late", "sweden", "others"),
    [
        ("", [5, 5, 4, 4, 4], [4, 4, 4, 4, 4], [5, 4, 4, 4, 4]),
        ("[entitlements.discount_rates]\n2021 = 0.03", [5, 5, 4, 3, 3], [4, 4, 4, 3, 3], [5, 4, 4, 3, 3]),
        ("[entitlements.discount_rates]\n2015 = 0.06\n2018 = 0.02", [6, 6, 2, 2, 2], [2] * 5, [6, 6, 2, 2, 2]),
        (
            "[entitlements.country_rates]\nFIN = { 2016 = 0.03 }\nNLD = { 2016 = 0.03 }\nSWE = { 2015 = 0.02 }",
            [5, 3, 3, 3, 3],
            [2] * 5,
            [2] * 5,
        ),
    ],
)
def test_the_schemes_that_did_not_change_their_rate_in_2016(lab, settings, late, sweden, others):
    schemes = dict.fromkeys(("FI_S13PS", "NL_S13PS", "SE_S13PBX", "SE_S13PS"), ALWAYS)
    lab.write("t29.tsv", entitlements(**schemes)).settings(settings).make("core.plans")
    rates = "select list(round(100 * reported_rate) order by year) from core.plans group by plan_id order by plan_id"
    assert lab.rows(rates) == [(late,), (late,), (others,), (sweden,)]


def test_sweden_s_social_security_alone_has_a_major_caveat_on_its_rate(lab):
    lab.write("t29.tsv", entitlements(SE_S13PS={2015: 300}, SE_S13PBX={2015: 30})).make(MART)
    found = lab.rows(f"select main_caveats from {MART} where basis = 'fixed_4_5' order by plan_id")
    assert found == [(None,), (caveat("one_value_at_every_rate"),)]


def test_a_total_weighs_caveats_of_one_kind_together_and_says_them_once(lab):
    # Each funded scheme is 6% of the total. Their interest is 2.5% and 3% of their opening entitlements.
    funded = [
        ("ESP", "EUR", scheme, 2021, {"LE_F63": 60, "LS_F63": 60, "D6141": interest, "LE_F_NG": 30})
        for scheme, interest in (("S12PBI", 1.5), ("S13PBI", 1.8))
    ]
    lab.write("t29.tsv", entitlements(ES_S13PBX={2021: 880})).write("oecd.csv", oecd_account(*funded))
    lab.write("gdp.csv", gdp(ESP="EUR")).make("models.plan_totals")
    main, every = lab.row("select main_caveats, caveats from models.plan_totals where basis = 'fixed_4_5'")
    assert "rate_from_interest" in map(code_of, sentences(main))
    (rates,) = (each for each in sentences(every) if code_of(each) == "table_29_rate_assumed")
    assert re.findall(r"[\d.]+%", rates) == ["4%", "3%", "2.5%"] and rates not in main


def test_interest_that_fits_neither_the_rate_nor_its_real_equivalent_is_a_caveat(lab):
    interest = {2015: 9, 2016: 12, 2018: 6, 2021: 9, 2022: -3}
    lab.write("t29.tsv", entitlements(ES_S13PS=ALWAYS, ES_S13PS_F63_LS=ALWAYS, ES_S13PS_D6141=interest)).make(
        "core.plans"
    )
    doubted = "select year, regexp_extract(caveats, 'is (\\S+) of opening', 1) from core.plans where caveats like '%may be wrong%'"
    assert lab.rows(doubted) == [(2021, "3.0%"), (2022, "-1.0%")]


def test_flags_become_caveats_in_words(lab):
    lab.write("t29.tsv", entitlements(NL_S13PS={2018: "300 be", 2021: "300 z"})).make(MART)
    first, second = (caveats for (caveats,) in lab.rows(f"select caveats from {MART} where basis = 'reported'"))
    assert ("as a break in the series and an estimate (be)." in first, 'as "z".' in second) == (True, True)
