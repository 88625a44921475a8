"""The comparison on all samples, with the IMF's outlook of April 2025 and the OECD's table of spending."""

import re

import pytest
from pytest import approx

from tests.by_hand.plan_inputs import assert_figures, row
from tests.support import ROOT, SAMPLES, Lab, sample

pytestmark = pytest.mark.slow
COMPARISON = "marts.country_comparison"


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("comparison"))
    lab.workspace.seed()
    paths = [*sample("published").glob("*/*"), *sample("recent").glob("*/*"), sample("countries/WEOApr2025all.xlsx")]
    lab.add(*(path.relative_to(SAMPLES).as_posix() for path in paths))
    lab.refreshed = lab.run("refresh")
    assert lab.refreshed.returncode == 0, lab.refreshed.stderr
    return lab


@pytest.mark.parametrize(
    ("country", "basis", "gross", "after_inflation", "fund", "net"),
    [
        ("ESP", "fixed_4_5", 449.6, 449.6, 0.2, 449.4),
        ("POL", "fixed_4_5", 292.2, 264.9, 2.5, 262.4),
        ("FIN", "fixed_4_5", 305.1, 305.1, 103.7, 201.4),
        ("CHE", "swap", 441.4, 313.2, 6.2, 307.0),
        ("ROU", "fixed_4_5", 378.6, None, 0, None),
    ],
)
def test_the_reference_values(world, country, basis, gross, after_inflation, fund, net):
    found = row(world, COMPARISON, country=country, basis=basis)
    assert_figures(found, rel=0.001, standing="official", gross_pct_gdp=gross, reserve_fund_pct_gdp=fund)
    if net:
        adjusted = found["gross_pct_gdp"] + found["inflation_adjustment_pct_gdp"]
        assert (adjusted, found["net_pct_gdp"]) == approx((after_inflation, net), rel=0.001)


def test_spain_is_first_of_thirty_and_is_ranked_with_italy(world):
    spain, italy = (row(world, COMPARISON, country=country, basis="fixed_4_5") for country in ("ESP", "ITA"))
    assert_figures(spain, rel=0.002, rank=1, ranked_count=30, net_eur=7165e9, median_pct_gdp=263, scope=italy["scope"])
    assert italy["rank"] > 1


@pytest.mark.parametrize(
    ("country", "standing", "estimate"),
    [("DNK", "partial", 261), ("USA", "partial", 236), ("CAN", "estimated", 175), ("MEX", "estimated", 104)],
)
def test_those_that_cannot_be_ranked(world, country, standing, estimate):
    found = row(world, COMPARISON, country=country, basis="fixed_4_5")
    assert_figures(found, rel=0.005, standing=standing, rank=None, from_spending_pct_gdp=estimate)


def test_denmarks_missing_state_pension_comes_first(world):
    assert "state pension" in row(world, COMPARISON, country="DNK", basis="swap")["caveats"].split(" | ")[0]


def test_gross_is_the_estimate_for_today(world):
    both = f"""select gross_pct_gdp, pension_debt_pct_gdp from {COMPARISON} join marts.country_debt_latest using (country, basis)"""
    assert len(pairs := world.rows(both)) > 120 and all(gross == estimate for gross, estimate in pairs)


def test_every_caveat_has_a_code(world):
    for mart in ("country_comparison", "country_debt", "country_debt_latest"):
        said = f"select distinct unnest(string_split(caveats, ' | ')) as sentence from marts.{mart}"
        assert world.rows(f"select sentence from ({said}) where models.caveat_code(sentence) is null") == []


def test_the_refresh_fits_on_a_screen(world):
    lines = (
        (world.refreshed.stderr + world.refreshed.stdout)
        .replace(str(world.home), "/home/analyst/pensions")
        .splitlines()
    )
    assert len(lines) <= 70 and max(map(len, lines)) <= 120, "\n".join(lines)


def test_the_readmes_table_is_the_marts(world):
    printed = re.findall(
        r"^\| (\d+) of (\d+) \| ([\w ]+) \| (\d+) \((\d+) to (\d+)\) \| ([\d,]+) \| (\d+) \|",
        (ROOT / "README.md").read_text("utf-8"),
        re.M,
    )
    assert len(printed) >= 5
    for rank, ranked, name, *figures in printed:
        found = row(world, COMPARISON, country_name=name, basis="fixed_4_5")
        found["billions"] = found["net_eur"] / 1e9
        columns = ("net_pct_gdp", "net_low_pct_gdp", "net_high_pct_gdp", "billions", "explicit_debt_pct_gdp")
        assert (int(rank), int(ranked), figures) == (
            found["rank"],
            found["ranked_count"],
            [f"{found[each]:,.0f}" for each in columns],
        )


def test_with_the_oecds_spending_every_member_has_a_figure_or_an_estimate(world):
    """Last, as it changes the workspace."""
    table = "oecd_spending_table_8_3.xlsx"
    blocks = re.findall(r"```toml\n(.*?)```", (ROOT / "docs" / "how-to" / "load-a-table.md").read_text("utf-8"), re.S)
    world.write(table, sample(f"countries/{table}").read_bytes()).settings(
        next(each for each in blocks if table in each)
    ).refresh()
    covered = f"select count(*) from {COMPARISON} where is_oecd and basis = 'fixed_4_5' and coalesce(net_pct_gdp, from_spending_pct_gdp) > 0"
    assert world.value(covered) == 38


@pytest.mark.parametrize(
    ("country", "to_year", "basis", "points"),
    [
        ("esp", 2018, "reported", [256.9, -26.5, 36.3, 21.5, -30.9, 0, 51.0, 14.9, 323.1]),
        ("esp", 2021, "reported", [323.1, -6.1, 39.6, 27.9, -34.1, 0, 0, 101.3, 451.8]),
        ("deu", 2021, "fixed_4_5", [234.1, -15.8, 30.8, 18.7, -22.9, 8.3, 0, -2.6, 250.7]),
    ],
)
def test_why_social_security_changed(world, country, to_year, basis, points):
    found = row(world, "marts.plan_changes", plan_id=f"esa29-{country}-s13ps", to_year=to_year, basis=basis)
    steps = ("opening", "gdp_growth", "interest", "new_rights", "paid", "reforms", "rate_change", "other", "closing")
    assert [found[f"{step}_pct_gdp"] for step in steps] == approx(points, abs=0.3)


def test_why_the_texas_teachers_deficit_changed(world):
    found = row(world, "marts.plan_changes", plan_id="ppd-108", to_year=2018, basis="reported")
    billions = {"opening": 31.97, "interest": 14.35, "new_rights": 4.65, "paid": -6.82, "investment_return": -10.67}
    billions |= {"rate_change": 24.14, "other": -2.58, "closing": 55.04}
    assert {step: found[step] / 1e9 for step in billions} == approx(billions, abs=0.006)
    first_accounts = row(world, "marts.plan_changes", plan_id="ppd-108", to_year=2014, basis="reported")
    assert "from funding to accounting" in first_accounts["main_caveats"]


def test_a_split_is_no_investment_loss_and_a_doubt_on_the_opening_figure_is_explained(world):
    for plan_id in ("ppd-14", "ppd-15"):
        split = row(world, "marts.plan_changes", plan_id=plan_id, to_year=2005, basis="reported")
        assert "a merger or a split" in split["main_caveats"]
    assert "In 2001: In doubt" in world.run("explain", "ppd-67", "--date", "2002").stdout


def test_no_plan_at_risk_starts_from_long_before_the_others(world):
    oldest = "select min(year(valuation_date)) from marts.funding_risks where gap_reason is null and"
    assert world.value(f"{oldest} start_is_stale") == 2003
    assert world.value(f"{oldest} not start_is_stale") >= 2017
