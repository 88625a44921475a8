"""Each view of the report says what the marts do, in a real browser."""

import re

import pytest
from playwright.sync_api import expect
from pytest import approx

from pension_warehouse.cli.exporting import write_report
from tests.report.browsing import Reader, drawn_text
from tests.report.inputs import LONG_NAME, STATE_PLANS, write_world

pytestmark = pytest.mark.slow
AT_4_5 = "from marts.country_comparison where basis = 'fixed_4_5'"


def test_it_opens_on_the_league_table_with_partial_figures_apart(reader, warehouse):
    ranked = warehouse.rows(f"""
        select country_name, net_pct_gdp, net_low_pct_gdp, net_high_pct_gdp, median_pct_gdp
        {AT_4_5} and standing = 'official' order by rank
    """)
    assert [name for name, *_ in ranked] == ["Spain", "Austria"]
    expect(reader.page.locator("nav a")).to_have_text(
        ["League table", "Countries", "Plans", "US states", "Models", "Data quality"]
    )
    expect(reader.view.locator(".finding > p").first).to_have_text(
        f"Spain has the largest pension debt: {ranked[0][1]:.0f}% of GDP, at a discount rate of 4.5%. "
        f"The median of the 2 ranked is {ranked[0][4]:.0f}%."
    )
    chart = reader.chart("Pension debt at 4.5%")
    expect(drawn_text(chart)).to_have_text([f"{net:.0f} ({low:.0f} to {high:.0f})" for _, net, low, high, _ in ranked])
    expect(chart.locator(".credit")).to_contain_text("Source: Eurostat")
    # Portugal's 60 is far below what its spending suggests.
    expect(reader.table("Partial pension debt").locator("tbody th")).to_contain_text(["Portugal"])
    expect(chart).not_to_contain_text("Portugal")


def test_a_download_has_the_marts_figures_and_says_what_and_whose_they_are(reader, warehouse):
    spain, _ = reader.download(reader.chart("Pension debt at 4.5%"))
    assert reader.downloaded_as == "pension-debt-at-4.5-pct-with-its-range-pct-of-gdp.csv"
    expected = warehouse.row(f"select net_pct_gdp, net_amount {AT_4_5} and country = 'ESP'")
    assert (float(spain["Pension debt at 4.5%"]), float(spain["In that currency"])) == approx(expected, rel=1e-6)
    assert spain["Rank"] == "1 of 2" and "not to be added to government debt" in spain["About"]
    assert "Eurostat" in spain["Source"] and "release 2" in spain["Source"]


@pytest.mark.parametrize(("basis", "rate"), [("fixed_4_5", 0.045), ("fixed_6", 0.06)])
def test_the_comparison_at_a_basis_s_own_rate_is_the_mart(warehouse, basis, rate):
    columns = "country, rank, net_pct_gdp, net_low_pct_gdp, net_high_pct_gdp, net_amount, median_pct_gdp"
    moved = warehouse.rows(f"select {columns} from marts.country_comparison_at({rate}) order by country")
    published = warehouse.rows(f"""
        select {columns} from marts.country_comparison
        where basis = '{basis}' and standing in ('official', 'partial') order by country
    """)
    assert len(published) >= 3 and moved == [approx(row) for row in published]


def test_a_country_has_its_debt_in_money_its_rank_and_its_caveats_once(reader, warehouse):
    reader.follow("#country=ESP")
    net, amount = warehouse.row(f"select net_pct_gdp, net_amount {AT_4_5} and country = 'ESP'")
    expect(reader.view.locator(".finding").first).to_contain_text(f"its pension debt is {net:.0f}% of GDP")
    tiles = reader.view.locator(".tiles dd")
    expect(tiles).to_contain_text([f"{net:.0f}", f"{amount / 1e6:.0f}m", "1 of 2", "115"])
    expect(drawn_text(reader.chart("neighbours")).first).to_have_text(f"{net:.0f}")
    said = reader.view.locator(":is(.minor, .finding, .plain) li")
    expect(said.filter(has_text="4% is assumed")).to_be_visible()
    minor = said.filter(has_text="A reserve fund is deducted")
    expect(minor).to_be_hidden()
    reader.view.locator("summary").first.click()
    expect(minor).to_be_visible()


def test_the_waterfall_runs_from_the_bridge_s_opening_to_the_headline(reader, warehouse):
    reader.follow("#country=ESP")
    steps = reader.download(reader.chart("on to the headline"))
    ends = warehouse.row("""
        select opening_pct_gdp, closing_pct_gdp from marts.country_debt_changes
        where country = 'ESP' and basis = 'fixed_4_5' and to_year = 2021
    """)
    headline = warehouse.value(f"select net_pct_gdp {AT_4_5} and country = 'ESP'")
    levels = [float(step["Pension debt"]) for step in steps if step["Pension debt"]]
    assert levels == approx([*ends, headline], rel=1e-6) and headline < ends[1]
    assert levels[0] + sum(float(step["Change"] or 0) for step in steps) == approx(headline, abs=0.1)
    assert steps[-2]["Step"] == "Reserve fund"


def test_a_fund_that_is_known_in_one_year_is_not_shown_as_a_fall_in_debt(browser, released):
    fund = "series_id,country,period,value\npublic_pension_assets_pct_gdp,ESP,2021,280"
    write_world(released).write("fund.csv", fund).refresh()
    write_report(released.workspace, None, ["ESP"], [])
    with Reader(browser, released.home / "report.html", "#country=ESP") as reader:
        expect(reader.view).to_contain_text("Its last two figures cannot be compared.")
        expect(reader.view).not_to_contain_text("fell by")
        _, fund, _ = reader.download(reader.chart("to the headline"))
        assert (float(fund["Change"]), "author's own figures" in fund["Source"]) == (-280, True)
        assert reader.words_for_operators() == []


def test_the_slider_moves_a_country_to_its_own_sensitivities(reader, warehouse):
    owed = 480 + 46 - warehouse.value(f"select reserve_fund_pct_gdp {AT_4_5} and country = 'ESP'")
    reader.slide_to(3)
    expect(drawn_text(reader.chart("Pension debt at 3%")).first).to_contain_text(f"{owed:.0f} (")
    reader.page.get_by_role("link", name="Countries").click()
    expect(reader.view.locator(".finding").first).to_contain_text(f"rate of 3%, its pension debt is {owed:.0f}%")


@pytest.mark.parametrize("rate", [0, 3.25, 10])
def test_the_slider_gives_every_plan_the_value_of_revalue_at(reader, warehouse, rate):
    reader.follow("#plan=city")
    reader.slide_to(rate)
    moved = f"from marts.revalue_at({rate / 100}) where dataset <> 'fictional_examples'"
    liability, ratio = warehouse.row(f"select liability, funding_ratio {moved} and plan_id = 'city' and year = 2021")
    tiles = reader.view.locator(".tiles dd")
    expect(tiles.first).to_contain_text(f"{liability:,.0f}")
    expect(tiles.nth(3)).to_have_text(f"{100 * ratio:.1f}")
    reader.page.get_by_role("link", name="Plans", exact=True).click()
    downloaded = reader.download(reader.table("Plans at"))
    latest = "qualify row_number() over (partition by plan_id order by valuation_date desc) = 1"
    expected = warehouse.rows(f"select liability {moved} {latest} order by liability")
    assert sorted(float(row["Liability"]) for row in downloaded) == approx([each for (each,) in expected], rel=1e-6)


def test_each_state_has_its_deficit_over_its_own_gdp(reader):
    reader.follow("#states")
    expect(reader.view.locator(".finding")).to_contain_text("Ohio had the largest deficit in 2021: 25.0% of its GDP")
    expect(reader.view.locator(".finding")).to_contain_text("not the debt of the state's government")
    expect(drawn_text(reader.chart("by state"))).to_have_text(["25.0", "5.0"])


def test_each_state_s_deficit_is_labelled_with_its_own_currency(browser, released):
    released.write("states.csv", STATE_PLANS.replace("USD,700000", "EUR,700000")).refresh()
    write_report(released.workspace, None, ["USA"], [])
    with Reader(browser, released.home / "report.html", "#states") as reader:
        expect(reader.view.get_by_role("row", name="Ohio")).to_contain_text(re.compile(r"EUR\s*500,000"))
        expect(reader.view.get_by_role("row", name="Texas")).to_contain_text(re.compile(r"USD\s*400,000"))


def test_a_country_has_its_parts_history_outlook_and_burdens(reader, warehouse):
    reader.follow("#country=AUT")
    expect(reader.view.locator(".empty").last).to_contain_text("Nothing to show.")

    reader.follow("#country=ESP")
    history = reader.download(reader.chart("Social security (% of GDP)"))
    assert [(row["Year"], float(row["As reported"])) for row in history] == [("2018", 390), ("2021", 400)]
    assert "4% is assumed" in history[0]["Caveats"]
    gap = warehouse.value("select gap_pct_gdp from marts.country_outlook where country = 'ESP' and mode = 'official'")
    expect(reader.view).to_contain_text("start at 12.0% of GDP in 2020")
    expect(reader.view).to_contain_text(
        f"fall short of pensions by {gap:.1f}% of GDP a year. This gap is a deficit of 2.0"
    )
    burdens = {row["Rule"].split()[0]: row for row in reader.download(reader.chart("Pensions lost"))}
    for generation, heading in {"retired": "Retired", "workforce": "At work", "children": "Children"}.items():
        share = warehouse.value(
            f"select burden_share from marts.country_outlook_fairness where country = 'ESP' and mode = 'official' and mechanism = 'swedish' and generation = '{generation}'"
        )
        assert float(burdens["Swedish"][f"{heading} in 2020"]) == approx(100 * share, rel=1e-6)


def test_with_spending_alone_a_country_has_its_official_years_and_savings_but_no_gap(reader, warehouse):
    reader.follow("#country=mar")
    expect(reader.view).to_contain_text("they cost 5.1% in 2030")
    expect(reader.view).to_contain_text("That cost is no gap, and none is given")
    for heading in ("bring the gap to zero", "Who bears", "Change in the gap"):
        expect(reader.view).not_to_contain_text(heading)
    last = reader.download(reader.chart("Public pensions"))[-1]
    assert (last["Year"], float(last["Pensions, on the official projection"])) == ("2030", approx(5.1))
    assert "Contributions" not in last and "real return of 3%" in last["About"]
    saving = warehouse.value(
        "select saving_pct_gdp from marts.country_outlook_paths where scenario = 'both' and mode = 'official' and year = 2030"
    )
    reform, late = reader.download(reader.table("Reforms, in"))
    assert reform["What it does"] == "New pensions cut by 20%; all pensions cut by 10%"
    assert (late["What it does"], late["Saving in 2030"]) == ("Pension age up 1 year", "0")
    assert "It starts after 2030" in late["Caveats"]
    assert (reform["Reform"], float(reform["Saving in 2030"])) == ("both", approx(saving, rel=1e-6))


def test_with_no_projection_a_country_has_only_its_ageing(reader):
    reader.follow("#country=PRT")
    expect(reader.view).to_contain_text("so no spending path or gap is given")
    expect(reader.view).to_contain_text("No reform is costed")
    assert list(reader.download(reader.chart("Ageing"))[0])[:2] == ["Year", "Aged 65 or more"]
    for heading in ("Public pensions", "bring the gap to zero", "Who bears"):
        expect(reader.view).not_to_contain_text(heading)


def test_social_security_whose_reserves_are_unknown_is_not_shown_to_have_none(reader):
    reader.follow("#plan=esa29-esp-s13ps")
    expect(reader.view.locator(".tiles dt")).to_have_text(["Liability, EUR", "Liability, % of GDP"])
    expect(reader.view).not_to_contain_text("has no fund")


def test_a_plan_shows_its_bases_history_and_fan(reader, warehouse):
    reader.follow("#plan=city")
    expect(reader.title).to_have_text(LONG_NAME)
    expect(reader.row("As reported").locator("td").nth(1)).to_have_text("1,000,000")
    expect(reader.view).to_contain_text("The duration is estimated from benefits over liability.")
    ratios = reader.download(reader.chart("Funding ratio (assets"))
    assert [(row["Year"], float(row["As reported"])) for row in ratios] == [("2020", approx(200 / 3)), ("2021", 64)]
    last = reader.download(reader.chart("random returns"))[-1]
    assert all(words in last["About"] for words in ("starts on 2021-12-31", "current policy", "payroll grows by 3.5%"))
    shown = [
        last[f"Median funding ratio{part}"]
        for part in (": low", ": inner band, low", "", ": inner band, high", ": high")
    ]
    percentiles = warehouse.row("""
        select columns('funding_ratio_p') from marts.funding_percentiles
        where plan_id = 'city' and policy = 'current' and years_ahead = 30
    """)
    assert (last["Year"], list(map(float, shown))) == ("2051", approx([100 * each for each in percentiles], rel=1e-6))


def test_a_part_with_no_data_is_one_line(reader):
    reader.follow("#plan=odd-formula")
    expect(reader.view.locator(".empty")).to_have_text(
        ["This report has no other valuation of it.", re.compile("It is not projected")]
    )


def test_only_the_view_on_data_quality_speaks_to_the_operator(reader):
    assert reader.words_for_operators() == []
    reader.follow("#quality")
    origins = {row["Plan"]: row["Input"] for row in reader.download(reader.table("Plans' inputs"))}
    assert origins["city"] == "data/raw/plans.csv, line 3"
    expect(reader.view).to_contain_text("run pensions refresh")


def test_a_term_is_explained_once_under_its_first_use(reader):
    reader.follow("#plan=city")
    expect(reader.view.locator(".terms:visible", has_text="The swap rate is")).to_have_count(1)
    expect(reader.table("Its value on")).to_contain_text("The swap rate is")


def test_without_scripts_the_headlines_still_show(warehouse):
    page = (warehouse.home / "report.html").read_text("utf-8")
    (plain,) = re.findall("<noscript>(.*?)</noscript>", page, re.S)
    assert "Spain.</strong> At a discount rate of 4.5%" in plain and "It is not ranked." in plain
