"""Table 29's account, and a country's bridge. GDP is 100 million until 2018, and 125 million from 2019."""

import pytest
from pytest import approx

from pension_warehouse.report.explain_changes import explain_country_change, explain_plan_change
from tests.by_hand.plan_inputs import assert_figures, csv, plan, row, rows, series, warehouse
from tests.by_hand.table_29 import entitlements, oecd_account

FLOWS, PLANS, CHANGES = "marts.entitlement_flows", "marts.plan_changes", "marts.country_debt_changes"
TABLE_29 = entitlements(
    AT_S13PS={2015: 200, 2018: 300, 2021: 400},
    AT_S13PS_F63_LS={2021: 370},
    AT_S13PS_D6111={2018: 5, 2021: 7},
    AT_S13PS_D6131={2018: 2, 2021: 4},
    AT_S13PS_D61SC_P={2018: 1, 2021: 2},
    AT_S13PS_D6141={2021: 15},
    AT_S13PS_D619={2021: 3},
    AT_S13PS_D62_P={2018: 9, 2021: 12},
    AT_S13PS_D8={2021: 999},
    AT_S13PS_D81={2021: 1},
    AT_S13PS_D82={2018: 50, 2021: 6},
    AT_S13PS_K7={2021: 2},
    AT_S13PS_K5={2021: -1},
    # Employees come, and go.
    BE_S13PS={2015: 200, 2018: 200, 2021: 250},
    BE_S13PBX={2018: 40},
    # Its account misses by a tenth.
    IT_S13PS={2018: 100, 2021: 100},
    IT_S13PS_F63_LS={2021: 100},
    IT_S13PS_D82={2021: 10},
    # Its reserve fund is given for 2021 alone.
    FI_S13PS={2015: 300, 2018: 300, 2021: 375},
)
OECD = {"LS_F63": 100, "D6111": 3, "D6131": 2, "D6141": 4, "D62": 6, "LE_F63": 103}
# Its second year is withheld, as the large plan skips it.
OWN = [
    plan(plan_id, f"{year}-12-31", "NZL", "NZD", liability=size, assets=0, discount_rate="5%", normal_cost=cost)
    for plan_id, year, size, cost in [
        *(("large", year, size, 2e6) for year, size in {2018: 100e6, 2020: 115e6}.items()),
        *(("small", 2018 + n, 10e6 + n * 1e6, n * 1e5) for n in range(3)),
        ("new", 2020, 5e6, 0),
    ]
]


@pytest.fixture(scope="module")
def changed(tmp_path_factory, cache):
    by_year = {year: 100e6 if year < 2019 else 125e6 for year in range(2015, 2023)}
    currencies = {"AUT": "EUR", "BEL": "EUR", "FIN": "EUR", "ITA": "EUR", "NZL": "NZD"}
    files = {
        "t29.tsv": TABLE_29,
        "oecd.csv": oecd_account(("KOR", "KRW", "S13PS", 2021, OECD)),
        "plans.csv": csv(OWN),
        "fund.csv": "series_id,country,period,value\npublic_pension_assets_pct_gdp,FIN,2021,100",
        "gdp.csv": csv(
            each for code, unit in currencies.items() for each in series("gdp", code, by_year, currency=unit)
        ),
    }
    settings = '[country_debt.datasets.NZL]\nemployees = "user"'
    with warehouse(tmp_path_factory, cache, files, CHANGES, "marts.country_comparison", settings=settings) as lab:
        yield lab


def of(lab, country, to_year, basis="reported"):
    return row(lab, CHANGES, country=country, to_year=to_year, basis=basis)


def test_the_account_has_plain_names_and_what_does_not_add_up_is_a_discrepancy(changed):
    millions = {"opening": 370, "contributions": 9, "interest": 15, "other_actuarial": 3, "benefits": 12}
    millions |= {"transfers": 1, "reforms": 6, "revaluations": 2, "other_volume": -1, "discrepancy": 7, "closing": 400}
    assert_figures(row(changed, FLOWS, country="AUT", year=2021), **{name: 1e6 * n for name, n in millions.items()})
    assert_figures(row(changed, FLOWS, country="AUT", year=2015), contributions=None, discrepancy=None)


def test_the_oecd_s_account_is_there_too(changed):
    assert_figures(row(changed, FLOWS, country="KOR"), currency="KRW", contributions=5e6, discrepancy=0)


def test_reforms_are_never_filled_in_and_the_opening_year_s_are_not_counted(changed):
    found = row(changed, PLANS, plan_id="esa29-aut-s13ps", to_year=2021, basis="reported")
    assert_figures(found, reforms=6e6, reform_years=1, new_rights=(7 + 8 + 9) * 1e6, paid=-(10 + 11 + 12) * 1e6)
    assert "cover 1 of 3 years" in found["caveats"] and "contributions stand in" in found["caveats"]


def test_a_country_s_steps_are_its_plans_and_its_summary_nets_the_routine_ones(changed):
    interest = 300 * (1.04**3 - 1)
    routine, other = (interest + 24 - 33) / 1.25 - 60, (100 - interest - 24 + 33 - 6) / 1.25
    assert_figures(
        of(changed, "AUT", 2021),
        opening_pct_gdp=300,
        gdp_growth_pct_gdp=-60,
        interest_pct_gdp=interest / 1.25,
        reforms_pct_gdp=6 / 1.25,
        other_pct_gdp=other,
        coverage_change_pct_gdp=0,
        closing_pct_gdp=320,
        summary=f"From 2018 to 2021 the figure rose by 20.0 points of GDP, moved most by unexplained changes "
        f"({other:+.1f}) and routine flows net of GDP's growth ({routine:+.1f}).",
    )
    assert of(changed, "AUT", 2021)["main_caveats"].startswith("The data do not explain a change of +22%")


def test_a_step_from_an_account_that_does_not_add_up_has_a_major_caveat(changed):
    assert "miss its own closing figure by -10%" in of(changed, "ITA", 2021)["main_caveats"]
    assert "miss its own" not in of(changed, "AUT", 2021)["caveats"]


def test_a_change_between_rates_that_we_assume_says_so(changed):
    found = of(changed, "BEL", 2018)
    assert "from 5% to 4%, is our assumption" in found["main_caveats"]
    assert "the discount rate that we assume" in of(changed, "AUT", 2018)["summary"]
    assert "our assumption" not in of(changed, "BEL", 2018, "fixed_6")["caveats"]


def test_a_fund_that_is_known_at_one_end_is_not_summed_up_as_a_fall_in_debt(changed):
    assert of(changed, "FIN", 2021)["summary"].startswith("The two figures are not measured alike, so do not quote")
    assert of(changed, "FIN", 2018)["summary"].startswith("From 2015 to 2018")


def test_a_part_that_comes_or_goes_is_a_change_of_coverage(changed):
    assert_figures(of(changed, "BEL", 2018), opening_pct_gdp=200, coverage_change_pct_gdp=40, closing_pct_gdp=240)
    gone = of(changed, "BEL", 2021)
    assert_figures(gone, opening_pct_gdp=240, coverage_change_pct_gdp=-40, gdp_growth_pct_gdp=-40, closing_pct_gdp=200)
    assert "0 joined and 1 left" in gone["main_caveats"]


def test_a_withheld_year_is_bridged_over_through_each_plan_s_own_valuations(changed):
    (found,) = rows(changed, CHANGES, country="NZL", basis="reported")
    assert_figures(
        found,
        from_year=2018,
        to_year=2020,
        gdp_growth_pct_gdp=110 / 1.25 - 110,
        interest_pct_gdp=(100 * (1.05**2 - 1) + 0.05 * (10 + 11)) / 1.25,
        new_rights_pct_gdp=(2 + 2 + 0.1 + 0.2) / 1.25,
        coverage_change_pct_gdp=5 / 1.25,
    )


def test_every_bridge_opens_and_closes_on_the_published_figures_and_adds_up(changed):
    debts = changed.rows("select (country, basis, year), pension_debt_pct_gdp from marts.country_debt")
    found = rows(changed, CHANGES)
    assert len(found) == 3 * 8
    for change in found:
        ends = [dict(debts)[change["country"], change["basis"], change[end]] for end in ("from_year", "to_year")]
        steps = sum(points or 0 for name, points in change.items() if name.endswith("_pct_gdp")) - ends[1]
        assert [change["opening_pct_gdp"], change["closing_pct_gdp"], steps] == approx([*ends, ends[1]])


def test_explain_gives_the_latest_change_of_a_country_and_of_a_plan(changed):
    connection = changed.build.connection
    country = " ".join(" ".join(explain_country_change(connection, "AUT", "reported")).split())
    assert "From 2018 to 2021" in country and "Opening 300.0 Growth of GDP -60.0" in country
    valuation = {"plan_id": "small", "valuation_date": "2020-12-31", "currency": "NZD"}
    said = " ".join(" ".join(explain_plan_change(connection, valuation, "reported")).split())
    assert "Since 2019-12-31 Rate 5% Opening 11,000,000 Interest 550,000 New rights 200,000 Paid not given" in said
