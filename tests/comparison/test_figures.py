"""Standing, rank, the same real rate, money and credit. GDP is 100 million, so a million is one per cent."""

from datetime import date
from math import exp

import pytest
from pytest import approx

from tests.by_hand.plan_inputs import assert_figures, bounds, moved, row, rows, warehouse
from tests.by_hand.table_29 import entitlements, gdp
from tests.support import PLANS

COMPARISON = "marts.country_comparison"
THIS_YEAR = date.today().year
SERIES = f"""
    series_id,country,period,value
    public_pension_spending_pct_gdp,DNK,2019,8
    public_pension_spending_pct_gdp,AUT,2019,8
    public_pension_spending_pct_gdp,CAN,2019,5
    public_pension_spending_pct_gdp,CAN,2020,6
    public_pension_spending_pct_gdp,CHL,2019,3
    public_pension_spending_pct_gdp,MEX,2009,3
    expected_inflation_pct,CZE,{THIS_YEAR + 2},9
    expected_inflation_pct,CZE,{THIS_YEAR + 3},3
    expected_inflation_pct,HUN,{THIS_YEAR + 3},350
    expected_inflation_pct,AUT,{THIS_YEAR + 3},5
"""
WEO = "DATAFLOW,COUNTRY,INDICATOR,FREQUENCY,TIME_PERIOD,OBS_VALUE,LATEST_ACTUAL_ANNUAL_DATA\n" + "\n".join(
    f"IMF.RES:WEO(9.0.0),{country},{indicator},A,{year},{value},2022"
    for country, indicator, year, value in [
        ("CHE", "PCPIPCH", THIS_YEAR + 1, 4),
        *((country, "PCPIPCH", THIS_YEAR + 4, 0.7) for country in ("CHE", "CZE", "HUN", "CAN")),
        ("CHE", "LP", 2022, 8000),
        ("CHE", "LP", 2023, 9000),
    ]
)
RATES = "kind,currency,date,tenor_years,rate\n" + "\n".join(
    f"swap,{currency},{day},30,{rate}"
    for currency, day, rate in [
        *((currency, "2023-06-30", "3%") for currency in ("EUR", "CZK", "HUF", "DKK", "CAD")),
        ("CHF", "2023-06-30", "1.4%"),
        ("ISK", "2022-06-30", "3%"),
    ]
)
EXCHANGE_RATES = "KEY,FREQ,CURRENCY,CURRENCY_DENOM,TIME_PERIOD,OBS_VALUE\n" + "\n".join(
    f"k,D,CHF,EUR,2022-{month:02}-15,{1.1 if month % 2 else 1.4}" for month in range(1, 13)
)
SOCIAL_SECURITY = {"AT": 400, "BE": 300, "GR": 300, "CH": 200, "CZ": 210, "HU": 220, "IS": 230, "DK": 120, "RO": 380}
CURRENCIES = {"CHE": "CHF", "CZE": "CZK", "HUN": "HUF", "ISL": "ISK", "DNK": "DKK", "ROU": "RON", "USA": "USD"}


def social_security_at(rate, reported, from_rate=0.04):
    """With no benefits given, the family's duration is 19.7 and its decay 9.5."""
    return moved(reported, from_rate, rate, 19.7, 9.5)


@pytest.fixture(scope="module")
def compared(tmp_path_factory, cache):
    files = {
        "t29.tsv": entitlements(
            **{f"{code}_S13PS": {2021: size} for code, size in SOCIAL_SECURITY.items()}, AT_S13PBX={2021: 40}
        ),
        "plans.csv": f"{PLANS},inflation\nstates,USA,2021-12-31,USD,50e6,7%,30e6,3%",
        "gdp.csv": gdp(AUT="EUR", BEL="EUR", GRC="EUR", **CURRENCIES),
        "series.csv": SERIES,
        "weo.csv": WEO,
        "rates.csv": RATES,
        "ecb.csv": EXCHANGE_RATES,
    }
    settings = '[country_debt.datasets.USA]\nemployees = "user"\n[bases.real]\nreal_rate = 0.02'
    with warehouse(tmp_path_factory, cache, files, COMPARISON, settings=settings) as lab:
        yield lab


def of(lab, country, basis="fixed_4_5"):
    return row(lab, COMPARISON, country=country, basis=basis)


def test_every_member_has_every_basis_and_so_has_any_other_country_with_figures(compared):
    counts = f"select is_oecd, count(distinct country), count(*) from {COMPARISON} group by all order by all"
    assert compared.rows(counts) == [(False, 1, 5), (True, 38, 5 * 38)]
    assert_figures(of(compared, "KOR"), standing="none", net_pct_gdp=None, rank=None, sources=None, caveats=None)
    assert "No official figure" in of(compared, "KOR")["gap_reason"]


def test_only_official_figures_are_ranked_and_equal_ones_share_a_place(compared):
    ranked = compared.rows(
        f"select country, rank, ranked_count from {COMPARISON} where basis = 'fixed_6' and rank > 0 order by rank, country"
    )
    order = [("AUT", 1), ("ROU", 2), ("BEL", 3), ("GRC", 3), ("ISL", 5), ("HUN", 6), ("CZE", 7), ("CHE", 8)]
    assert ranked == [(*place, 8) for place in order]
    median = (social_security_at(0.06, 300) + social_security_at(0.06, 230)) / 2
    assert of(compared, "AUT", "fixed_6")["median_pct_gdp"] == approx(median)
    assert {each["rank"] for each in rows(compared, COMPARISON, basis="reported")} == {None}


def test_employees_apart_or_not_are_one_scope(compared):
    assert of(compared, "AUT")["scope"] == of(compared, "BEL")["scope"] != of(compared, "USA")["scope"]


def test_a_figure_under_half_of_what_spending_suggests_is_partial_on_every_basis(compared):
    assert social_security_at(0.045, 120) < 56.83 * 8**0.728 / 2 < social_security_at(0.03, 120)
    for basis in ("fixed_4_5", "swap"):
        assert_figures(of(compared, "DNK", basis), standing="partial", rank=None, ranked_count=None)
    assert of(compared, "DNK")["main_caveats"].startswith("The figure is under half")


def test_a_figure_without_social_security_is_partial_and_is_adjusted_for_its_own_inflation(compared):
    plain, adjusted = moved(50, 0.07, 0.045), moved(50, 0.07, 1.045 / 1.02 * 1.03 - 1)
    found = of(compared, "USA")
    assert_figures(
        found, standing="partial", gross_pct_gdp=plain - 30, net_pct_gdp=adjusted - 30, reserve_fund_pct_gdp=0
    )
    assert found["main_caveats"].startswith("Social security, usually by far the larger part, is not included.")
    for basis in ("reported", "real"):
        assert of(compared, "USA", basis)["inflation_adjustment_pct_gdp"] == 0


def test_a_market_rate_is_taken_at_the_last_year_of_the_imfs_forecast_and_the_range_scales(compared):
    plain, adjusted = social_security_at(0.014, 200), social_security_at(1.014 / 1.007 * 1.02 - 1, 200)
    (low, high), drift = bounds(200, plain, 0.23), exp(0.15 * 2**0.5)
    found = of(compared, "CHE", "swap")
    assert_figures(
        found,
        gross_pct_gdp=plain,
        inflation_adjustment_pct_gdp=adjusted - plain,
        reserve_fund_pct_gdp=6.2,
        net_pct_gdp=adjusted - 6.2,
        net_low_pct_gdp=low * adjusted / plain / drift - 6.2,
        net_high_pct_gdp=high * adjusted / plain * drift - 6.2,
    )
    assert f"adjusted for inflation by {adjusted - plain:+.1f} points" in found["main_caveats"]
    assert of(compared, "CHE")["inflation_adjustment_pct_gdp"] == 0


def test_the_users_inflation_beats_the_imfs_except_for_the_euro(compared):
    assert of(compared, "CZE", "swap")["net_pct_gdp"] == approx(social_security_at(1.03 / 1.03 * 1.02 - 1, 210))
    assert of(compared, "AUT", "swap")["inflation_adjustment_pct_gdp"] == 0


def test_an_inflation_out_of_range_is_set_aside_at_its_line_and_the_imfs_is_not_used(compared):
    found = of(compared, "HUN", "swap")
    assert found["inflation_adjustment_pct_gdp"] == 0 and "out of range" in found["main_caveats"]
    assert "series.csv, line 10" in compared.warnings()["expected_inflation_is_plausible"]


def test_no_forecast_and_an_old_quote_are_said(compared):
    caveats = of(compared, "ISL", "swap")["main_caveats"]
    assert "No forecast of its inflation" in caveats and "Its market rate is of 2022-06-30" in caveats


def test_a_basis_without_a_rate_keeps_the_standing_and_loses_the_figures(compared):
    found = of(compared, "ROU", "swap")
    assert_figures(found, standing="official", gross_pct_gdp=None, net_amount=None, rank=None)
    assert "No 30-year RON swap rate" in found["gap_reason"]


def test_money_is_at_the_latest_actual_gdp(compared):
    net = social_security_at(0.045, 200) - 6.2
    assert_figures(
        of(compared, "CHE"),
        currency="CHF",
        gdp_year=2022,
        net_amount=net * 1e6,
        net_eur=net * 1e6 / 1.25,
        net_per_head=net * 1e6 / 8000,
    )
    assert_figures(of(compared, "CZE"), net_eur=None, net_per_head=None)


def test_each_publisher_is_credited_with_what_it_gave(compared):
    assert of(compared, "CHE", "swap")["sources"] == (
        "Pensions: Eurostat. Market rate, GDP: your own files. Inflation, population: International Monetary Fund. "
        "Reserve fund: OECD, Pensions at a Glance 2021, public pension reserve funds. Exchange rate: European Central Bank."
    )


@pytest.mark.parametrize(
    ("basis", "rate"),
    [("fixed_4_5", 0.045), ("fixed_6", 0.06), ("swap", 1.03 / 1.007 * 1.02 - 1), ("real", 1.02 * 1.02 - 1)],
)
def test_an_estimate_from_spending_stays_in_its_own_columns(compared, basis, rate):
    at_4_5 = 56.83 * 5**0.728
    estimate = moved(at_4_5, 0.045, rate, 33 * exp(-15.6 * 5 / at_4_5), 9.5)
    assert_figures(
        of(compared, "CAN", basis),
        standing="estimated",
        spending_year=2019,
        from_spending_pct_gdp=estimate,
        from_spending_low_pct_gdp=0.6 * estimate,
        from_spending_high_pct_gdp=1.4 * estimate,
        **dict.fromkeys(("gross_pct_gdp", "reserve_fund_pct_gdp", "net_pct_gdp", "rank", "net_amount", "net_per_head")),
    )
    assert of(compared, "CAN", basis)["main_caveats"].startswith("No usable official figure is loaded.")


def test_there_is_no_estimate_as_reported_or_without_a_rate_or_from_old_spending(compared):
    assert_figures(of(compared, "CAN", "reported"), standing="estimated", from_spending_pct_gdp=None)
    assert "No 30-year CLP swap rate" in of(compared, "CHL", "swap")["gap_reason"]
    assert_figures(of(compared, "MEX"), standing="none", from_spending_pct_gdp=None)


def test_the_constants_of_the_estimate_are_settings(lab):
    lab.write("series.csv", SERIES).settings(
        "[comparison]\nspending_scale = 10\nspending_exponent = 2\nspending_low_factor = 0.5"
    )
    assert_figures(of(lab.make(COMPARISON), "CAN"), from_spending_pct_gdp=250, from_spending_low_pct_gdp=125)


def test_a_plan_with_payments_is_adjusted_through_them(lab):
    lab.write("plans.csv", f"{PLANS},inflation\nnational,NZL,2021-12-31,NZD,,4%,0,3%").write("gdp.csv", gdp(NZL="NZD"))
    lab.write("flows.csv", "plan_id,valuation_date,year,payment\nnational,2021-12-31,1,5e6\nnational,2021-12-31,2,9e6")
    lab.settings('[country_debt.datasets.NZL]\nsocial_security = "user"').make(COMPARISON)
    rate = 1.045 / 1.02 * 1.03
    assert of(lab, "NZL")["net_pct_gdp"] == approx(5 / rate**0.5 + 9 / rate**1.5)


def test_the_last_known_figures_serve_on_the_bundled_data(bundled):
    last_known = "select country, pension_debt_pct_gdp from marts.country_debt where basis = 'swap' and pension_debt_pct_gdp is not null"
    gross = f"select country, gross_pct_gdp from {COMPARISON} where basis = 'swap' and gross_pct_gdp is not null"
    assert dict(bundled.rows(gross)) == dict(bundled.rows(last_known)) != {}
    assert bundled.rows(f"select distinct standing, rank from {COMPARISON} order by all") == [
        ("none", None),
        ("partial", None),
    ]
    assert "Ponds, Severinson and Yermo" in of(bundled, "USA")["sources"]


def czech_and_canadian(lab, inflation, year=THIS_YEAR, **schemes):
    lab.write("t29.tsv", entitlements(CZ_S13PS={2021: 210}, **schemes)).write("gdp.csv", gdp(CZE="CZK"))
    lines = [f"expected_inflation_pct,{country},{year},{inflation}" for country in ("CZE", "CAN")]
    spending = "series_id,country,period,value\npublic_pension_spending_pct_gdp,CAN,2019,5"
    return lab.write("series.csv", "\n".join([spending, *lines])).write("rates.csv", RATES).make(COMPARISON)


def test_a_market_rate_far_below_inflation_gives_neither_a_figure_nor_an_estimate(lab):
    czech_and_canadian(lab, inflation=7)
    for country in ("CZE", "CAN"):
        found = of(lab, country, "swap")
        assert_figures(found, net_pct_gdp=None, rank=None, from_spending_pct_gdp=None)
        assert "3.0% is too far below its expected inflation of 7.0%" in found["gap_reason"]
    assert of(lab, "CZE")["rank"] == 1


def test_an_estimate_that_is_moved_far_says_so(lab):
    czech_and_canadian(lab, inflation=4)
    assert "rougher still" in of(lab, "CAN", "swap")["main_caveats"]
    assert "rougher still" not in of(lab, "CAN", "fixed_6")["caveats"]


def test_an_expected_inflation_of_long_ago_is_set_aside(lab):
    found = of(czech_and_canadian(lab, inflation=4, year=THIS_YEAR - 6), "CZE", "swap")
    assert found["inflation_adjustment_pct_gdp"] == 0 and "out of date" in found["main_caveats"]
    assert "series.csv, line 3" in lab.warnings()["expected_inflation_is_recent"]


def test_the_scope_claims_no_employees_whose_only_scheme_is_not_counted(lab):
    found = of(czech_and_canadian(lab, inflation=2, CZ_S12PBI={2021: 30}), "CZE")
    assert found["scope"] == "Social security; government employees are left out"


def test_a_ranked_figure_that_could_not_be_adjusted_for_inflation_leads_with_that(lab):
    lab.write("plans.csv", f"{PLANS}\nnational,NZL,2021-12-31,NZD,200e6,4%,0").write("gdp.csv", gdp(NZL="NZD"))
    lab.settings('[country_debt.datasets.NZL]\nsocial_security = "user"').make(COMPARISON)
    assert "states no inflation" in of(lab, "NZL")["main_caveats"]
