"""Eurostat's Table 29 and the US plan database, against their publishers' own figures."""

from datetime import date

import pytest
from pytest import approx

from benchmarks.accuracy import us_plan_errors
from tests.support import Lab, sample

DEBT = "marts.country_debt"


@pytest.fixture(scope="module")
def world(tmp_path_factory, cache):
    lab = Lab(tmp_path_factory.mktemp("world"), cache)
    lab.add(
        "published/eurostat/estat_nasa_10_pens1.tsv",
        "recent/eurostat/estat_nasa_10_pens2.tsv",
        "published/eurostat/estat_gov_10dd_edpt1.tsv",
        "published/imf/WEO_Data_2023.xls",
        "published/world_bank/API_NY.GDP.MKTP.CN_DS2_en_csv_v2_5358562.csv",
        "recent/eiopa/EIOPA_RFR_20211231_Term_Structures.xlsx",
        "published/eiopa/EIOPA_RFR_20251231_Term_Structures.xlsx",
        "recent/ppd/ppd-2020-04-08-v2.csv",
    )
    yield lab.settings('[bases.bonds]\nfollows = "government"').make(
        DEBT, "marts.country_debt_latest", "marts.pension_entitlements"
    )
    lab.close()


def test_thirty_countries_have_a_figure_for_2021_with_scope_and_range(world):
    assert world.rows(f"""
        select basis, count(*) from {DEBT}
        where year = 2021 and basis like 'fixed%' and scope is not null
            and pension_debt_pct_gdp between pension_debt_low_pct_gdp and pension_debt_high_pct_gdp
        group by basis order by basis
    """) == [("fixed_4_5", 30), ("fixed_6", 30)]


@pytest.mark.parametrize(
    ("country", "part", "expected"),
    [
        ("ESP", "social_security", {"reported": 451.8, "fixed_4_5": 408.8, "fixed_6": 312.3, "swap": 922.5}),
        ("ESP", "employees", {"reported": 44.3, "fixed_4_5": 40.9, "fixed_6": 32.8, "swap": 78.5}),
        ("POL", "social_security", {"reported": 269.4, "fixed_4_5": 269.4, "fixed_6": 206.6, "swap": None}),
    ],
)
def test_the_reference_values(world, country, part, expected):
    found = world.rows(
        f"select basis, {part}_pct_gdp from {DEBT} where country = '{country}' and year = 2021 and basis <> 'bonds'"
    )
    assert dict(found) == approx(expected, abs=0.05)


def test_eurostat_s_own_totals_are_within_four_per_cent_but_for_malta(world):
    assert world.row(f"""
        select count(pension_debt_pct_gdp), list(country) filter (abs(pension_debt_pct_gdp / published_pct_gdp - 1) > 0.04)
        from {DEBT} join marts.pension_entitlements using (country, year)
        where scheme = 'S13PU' and year = 2021 and basis = 'reported'
    """) == (30, ["MLT"])


@pytest.mark.parametrize(("rate", "billions"), [(0.03, 1473), (0.04, 1180), (0.05, 945)])
def test_the_ons_s_figures_for_unfunded_employees_schemes(world, rate, billions):
    liability = world.value(
        f"select liability from marts.revalue_at({rate}) where plan_id = 'esa29-gbr-s13pbx' and year = 2018"
    )
    assert liability / 1e9 == approx(billions, rel=0.015)


def test_every_country_has_an_estimate_at_its_latest_curve(world):
    assert world.rows("""
        select as_of, count(distinct country), list(country order by country) filter (basis = 'bonds')
        from marts.country_debt_latest where basis in ('swap', 'bonds') and pension_debt_pct_gdp is not null group by as_of
    """) == [(date(2025, 12, 31), 32, ["HUN", "ISL", "POL", "ROU"])]


def test_us_plans_against_their_own_disclosures(world):
    errors = us_plan_errors(world.build.connection, sample("plan_detail/two_rates.csv"))
    size = errors["benefit_ratio"].abs()
    assert 450 < len(errors) < 510
    assert (size.median() <= 0.016, size.quantile(0.9) <= 0.04) == (True, True)
    assert errors["inside_range"].mean() == approx(0.9, abs=0.04)
    assert errors["fixed_duration"].median() > 0.04
