"""The report in a real browser. GDP is 100 million throughout, so a million is one per cent."""

import re
import shutil
from urllib.parse import quote

import pytest
from playwright.sync_api import expect
from pytest import approx

from pension_warehouse.cli.exporting import write_report
from tests.by_hand.populations import population_file
from tests.by_hand.table_29 import entitlements, gdp, sensitivities
from tests.report.browsing import Reader
from tests.support import PLANS, Lab

pytestmark = pytest.mark.slow
LONG_NAME = "Régime de retraite des employés de la Ville de Saint-Jean-sur-Richelieu et de ses organismes"
ODD_NAMES = {
    "odd-script": "</script><script>document.title='run'</script><!--",
    "odd-image": "<img src=x onerror=document.title='run'>",
    "odd-formula": "=1+1",
    "odd&id=#1": "O'Brien; -- {rate} ${slider} \u2028end",
}
FUNDED = "1000000,7%,640000,58000,26000,37000,210000,us_state_local"
OWN_PLANS = "\n".join(
    [
        f"{PLANS},annual_benefits,normal_cost,contributions,payroll,family,plan_name,dataset",
        f"city,ESP,2020-12-31,EUR,900000,7%,600000,,,,,,{LONG_NAME},<b>towns",
        f"city,ESP,2021-12-31,EUR,{FUNDED},{LONG_NAME},<b>towns",
        *(f"{plan_id},ESP,2021-12-31,EUR,1000,7%,800,,,,,,{name},<b>towns" for plan_id, name in ODD_NAMES.items()),
    ]
)
OTHER_SERIES = """
    series_id,country,period,value
    official_pension_spending_pct_gdp,ESP,2020,12
    official_pension_spending_pct_gdp,ESP,2030,14
    public_pension_spending_pct_gdp,PRT,2019,13
    pension_contributions_pct_gdp,ESP,2020,10
    official_pension_spending_pct_gdp,MAR,2020,4.0
    official_pension_spending_pct_gdp,MAR,2030,5.1
"""


@pytest.fixture(scope="module")
def warehouse(bundled, tmp_path_factory):
    """At 3%, Spain's social security is 480 and its employees 46."""
    lab = Lab(shutil.copytree(bundled.home, tmp_path_factory.mktemp("report") / "copy"))
    schemes = {"ES_S13PS": {2018: 390, 2021: 400}, "ES_S13PBX": {2021: 40}}
    schemes |= {
        f"{country}_{scheme}": {2021: size}
        for country, sizes in {"AT": (300, 30), "PT": (50, 10)}.items()
        for scheme, size in zip(("S13PS", "S13PBX"), sizes, strict=True)
    }
    lab.write("t29.tsv", entitlements(**schemes)).write("gdp.csv", gdp(2024, ESP="EUR", AUT="EUR", PRT="EUR"))
    lab.write("three.tsv", sensitivities(ES_S13PS={2021: (100, 120, 85)}, ES_S13PBX={2021: (100, 115, 88)}))
    debts = "".join(f"PC_GDP,S13,GD,{country}\t{debt}\n" for country, debt in {"ES": 115, "AT": 80, "PT": 95}.items())
    lab.write("debt.tsv", f"unit,sector,na_item,geo\\time\t2024\n{debts}")
    people = population_file(*((code, range(2015, 2101, 5)) for code in (724, 504, 620)))
    lab.write("wpp2019/popM.txt", people).write("wpp2019/popF.txt", people).write("series.csv", OTHER_SERIES)
    lab.settings('[outlook.reforms.both]\ncountries = ["MAR"]\npension_cut = 0.1\nnew_pension_cut = 0.2')
    lab.write("plans.csv", OWN_PLANS).refresh()
    write_report(lab.workspace, None, [], [])
    return lab


@pytest.fixture(scope="module")
def opened(browser, warehouse):
    with Reader(browser, warehouse.home / "report.html") as reader:
        yield reader


@pytest.fixture
def reader(opened):
    """One page serves most tests, as drawing it takes seconds. None may see an error or a request."""
    opened.follow("#country=ESP&rate=4.5")
    yield opened
    assert opened.problems == []


def test_it_opens_with_the_countries_debts_in_words(reader, warehouse):
    spain, low, high = warehouse.row("""
        select pension_debt_pct_gdp, pension_debt_low_pct_gdp, pension_debt_high_pct_gdp
        from marts.country_debt_latest where country = 'ESP' and basis = 'fixed_4_5'
    """)
    austria = warehouse.value(
        "select pension_debt_pct_gdp from marts.country_debt_latest where country = 'AUT' and basis = 'fixed_4_5'"
    )
    assert reader.page.locator("h2").all_inner_texts() == [
        *("Findings", "Countries", "Plans", "The papers' models", "Data quality")
    ]
    expect(reader.page.locator("#findings")).to_contain_text("3 include social security")
    finding = reader.page.locator("#findings .finding", has_text="these 3 countries")
    expect(finding.locator("p")).to_have_text(
        f"At a discount rate of 4.5%, the median pension debt of these 3 countries is {austria:.0f}% of GDP, on "
        "figures of 2021, carried forward to 2024. Pension debt exceeds government debt in 2 of the 3. The highest is Spain: "
        f"{spain:.0f}% of GDP (range {low:.0f} to {high:.0f}), estimated for 2024-12-31 from figures of 2021. Its "
        "government debt is 115% (Maastricht debt, 2024)."
    )
    expect(finding).to_contain_text("[Spain] Table 29 states no discount rate; 4% is assumed.")
    expect(reader.row("#findings", "Spain")).to_contain_text("Included")
    expect(reader.row("#findings", "Canada")).to_contain_text("Left out")
    expect(reader.page.locator("#findings .listing").last).to_contain_text("The plans of dataset <b>towns")


def test_the_slider_moves_a_country_to_its_own_sensitivities(reader):
    reader.slide_to(3)
    expect(reader.row("#findings", "Spain").locator("td").first).to_have_text(re.compile(r"^526 \(\d+ to \d+\)$"))
    expect(reader.page.locator("#chosen-country .finding").first).to_contain_text("rate of 3%, pension debt is 526%")
    parts = reader.chart("#chosen-country", "by part")
    expect(parts.locator("svg .mark-text.role-mark text")).to_have_text(["480", "46.0", "115"])


@pytest.mark.parametrize("rate", [0, 3.25, 10])
def test_the_slider_gives_every_plan_the_value_of_revalue_at(reader, warehouse, rate):
    reader.follow("#plan=city")
    reader.slide_to(rate)
    moved = f"from marts.revalue_at({rate / 100}) where dataset <> 'fictional_examples'"
    liability, ratio = warehouse.row(f"select liability, funding_ratio {moved} and plan_id = 'city' and year = 2021")
    tiles = reader.page.locator("#chosen-plan .tiles dd")
    expect(tiles.first).to_contain_text(f"{liability / 1e6:.2f}m" if liability >= 1e6 else f"{liability:,.0f}")
    expect(tiles.nth(3)).to_have_text(f"{100 * ratio:.1f}")
    downloaded = reader.download(reader.page.locator("#plans > .blocks .listing"))
    latest = "qualify row_number() over (partition by plan_id order by valuation_date desc) = 1"
    expected = warehouse.rows(f"select liability {moved} {latest} order by liability")
    assert sorted(float(row["Liability"]) for row in downloaded) == approx([each for (each,) in expected], rel=1e-6)


def test_a_country_has_its_parts_history_outlook_and_burdens(reader, warehouse):
    reader.page.select_option("#country", label="Austria")
    article = reader.page.locator("#chosen-country")
    expect(article.locator("h3")).to_have_text("Austria")
    expect(article.locator(".empty").last).to_contain_text("Nothing to show.")
    assert reader.page.url.endswith("rate=4.5") and "#country=AUT" in reader.page.url

    reader.page.select_option("#country", label="Spain")
    history = reader.download(reader.chart("#chosen-country", "Social security (% of GDP)"))
    assert [(row["Year"], float(row["As reported"])) for row in history] == [("2018", 390), ("2021", 400)]
    assert "4% is assumed" in history[0]["Caveats"]
    gap = warehouse.value("select gap_pct_gdp from marts.country_outlook where country = 'ESP' and mode = 'official'")
    expect(article).to_contain_text("start at 12.0% of GDP in 2020")
    expect(article).to_contain_text(f"fall short of pensions by {gap:.1f}% of GDP a year. This gap is a deficit of 2.0")
    burdens = {row["Rule"].split()[0]: row for row in reader.download(reader.chart("#chosen-country", "Pensions lost"))}
    for generation, heading in {"retired": "Retired", "workforce": "At work", "children": "Children"}.items():
        share = warehouse.value(
            f"select burden_share from marts.country_outlook_fairness where country = 'ESP' and mode = 'official' and mechanism = 'swedish' and generation = '{generation}'"
        )
        assert float(burdens["Swedish"][f"{heading} in 2020"]) == approx(100 * share, rel=1e-6)


def test_with_spending_alone_a_country_has_its_official_years_and_savings_but_no_gap(reader, warehouse):
    reader.follow("#country=mar")
    article = reader.page.locator("#chosen-country")
    expect(article).to_contain_text("they cost 5.1% in 2030")
    expect(article).to_contain_text("That cost is no gap, and none is given")
    for heading in ("bring the gap to zero", "Who bears", "Change in the gap"):
        expect(article).not_to_contain_text(heading)
    last = reader.download(reader.chart("#chosen-country", "Public pensions"))[-1]
    assert (last["Year"], float(last["Pensions, on the official projection"])) == ("2030", approx(5.1))
    assert "Contributions" not in last and "real return of 3%" in last["About"]
    saving = warehouse.value(
        "select saving_pct_gdp from marts.country_outlook_paths where scenario = 'both' and mode = 'official' and year = 2030"
    )
    (reform,) = reader.download(article.locator(".listing", has_text="Your reforms, in"))
    assert (reform["Reform"], float(reform["Saving in 2030"])) == ("both", approx(saving, rel=1e-6))


def test_with_no_projection_a_country_has_only_its_ageing(reader):
    reader.follow("#country=PRT")
    article = reader.page.locator("#chosen-country")
    expect(article).to_contain_text("so no spending path or gap is given")
    assert list(reader.download(reader.chart("#chosen-country", "Ageing"))[0])[:2] == ["Year", "Aged 65 or more"]
    for heading in ("Public pensions", "bring the gap to zero", "Who bears"):
        expect(article).not_to_contain_text(heading)


def test_social_security_whose_reserves_are_unknown_is_not_shown_to_have_none(reader):
    reader.follow("#plan=esa29-esp-s13ps")
    article = reader.page.locator("#chosen-plan")
    expect(article.locator(".tiles dt")).to_have_text(["Liability, EUR", "Liability, % of GDP"])
    expect(article).not_to_contain_text("has no fund")


def test_links_within_the_page_keep_the_choice_in_the_address_and_back_undoes_them(reader):
    reader.follow("#country=AUT&rate=1")
    reader.page.get_by_role("link", name="Plans", exact=True).click()
    expect(reader.page.locator("#plans h2")).to_be_in_viewport()
    reader.row("#plans > .blocks", "Austria, social security").get_by_role("link").click()
    expect(reader.page).to_have_url(re.compile("#plan=esa29-aut-s13ps&country=AUT&rate=1$"))
    reader.page.go_back()
    expect(reader.page.locator("#chosen-plan h3")).to_have_text(LONG_NAME)
    expect(reader.page.locator("#chosen-country h3")).to_have_text("Austria")


def test_a_plan_is_found_from_the_keyboard_and_shows_its_bases_history_fan_and_source(reader, warehouse):
    reader.follow("#plan=odd-formula")
    reader.page.fill("#plan", "no such plan")
    expect(reader.page.locator("#match-count")).to_contain_text("No plans match")
    reader.page.fill("#plan", "richelieu REGIME")
    reader.page.keyboard.press("ArrowDown")
    reader.page.keyboard.press("Enter")
    article = reader.page.locator("#chosen-plan")
    expect(article.locator("h3")).to_have_text(LONG_NAME)
    expect(article.locator("h3")).to_be_in_viewport()
    assert "#plan=city" in reader.page.url
    expect(reader.row("#chosen-plan", "As reported").locator("td").nth(1)).to_have_text("1.00m")
    expect(article).to_contain_text("The duration is estimated from benefits over liability.")
    expect(article).to_contain_text("Source: data/raw/plans.csv, line 3")
    ratios = reader.download(reader.chart("#chosen-plan", "Funding ratio (assets"))
    assert [(row["Year"], float(row["As reported"])) for row in ratios] == [("2020", approx(200 / 3)), ("2021", 64)]
    last = reader.download(reader.chart("#chosen-plan", "random returns"))[-1]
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


def test_a_link_opens_at_its_choice_on_a_phone_and_nothing_is_cut(browser, warehouse):
    with Reader(browser, warehouse.home / "report.html", "#plan=city&country=PRT&rate=2.5", width=360) as phone:
        expect(phone.page.locator("#chosen-plan h3")).to_be_in_viewport()
        expect(phone.page.locator("#chosen-country h3")).to_have_text("Portugal")
        expect(phone.page.locator("#rate-shown")).to_have_text("2.5%")
        assert phone.page.evaluate("document.documentElement.scrollWidth") == 360
        widths = phone.page.eval_on_selector_all(".drawing svg", "all => all.map(svg => svg.width.baseVal.value)")
        assert set(widths) == {360 - 32}
        assert "…" not in "".join(phone.page.locator(".drawing svg text").all_text_contents())
        assert phone.problems == []


def test_a_link_to_what_the_report_lacks_says_so(reader):
    reader.follow("#plan=gone&rate=4.6")
    expect(reader.page.locator("#notice")).to_have_text(
        "The slider has no rate 4.6, so it is at 4.5%. This report holds no plan gone."
    )


@pytest.mark.parametrize("plan_id", ODD_NAMES)
def test_a_user_s_text_stays_text(reader, plan_id):
    reader.follow(f"#plan={quote(plan_id, safe='')}")
    assert reader.page.locator("#chosen-plan h3").text_content().split() == ODD_NAMES[plan_id].split()
    expect(reader.page.locator("#chosen-plan")).to_contain_text("dataset <b>towns")
    assert (reader.page.locator("img, b").count(), reader.page.title()) == (0, "What governments owe in pensions")


def test_tables_sort_open_their_caveats_and_download_text_that_no_spreadsheet_runs(reader):
    table = reader.chart("#findings", "Portugal")
    names = table.locator("tbody th")
    expect(names).to_have_text(["Spain", "Austria", "Portugal"])
    table.get_by_role("button", name="Government debt").press("Enter")
    expect(names).to_have_text(["Spain", "Portugal", "Austria"])
    table.get_by_role("button", name="Government debt").press("Enter")
    expect(names).to_have_text(["Austria", "Portugal", "Spain"])
    reader.row("#findings", "Spain").get_by_role("button", name="caveats").click()
    expect(table.locator(".opened:visible")).to_contain_text("This is an estimate")
    spain = reader.download(table)[-1]
    assert "Social security (gross of reserve funds)" in spain["About"] and "This is an estimate" in spain["Caveats"]
    plans = {row["Plan"] for row in reader.download(reader.page.locator("#plans > .blocks .listing"))}
    assert {"'=1+1", LONG_NAME} <= plans


def test_a_chart_gives_its_values_to_the_pointer_and_the_keyboard(reader):
    drawing = reader.chart("#findings", "Portugal").locator(".drawing")
    drawing.hover(position={"x": 300, "y": 20})
    expect(drawing.locator(".tip")).to_contain_text(re.compile("Spain.*4% is assumed.*Government debt: 115"))
    drawing.focus()
    drawing.press("End")
    drawing.press("ArrowUp")
    expect(drawing.locator(".tip")).to_contain_text(re.compile("Austria.*Government debt: 80.0"))
    drawing.press("Enter")
    expect(reader.page.locator("#chosen-country h3")).to_have_text("Austria")


def test_paper_has_the_rate_and_the_caveats_and_no_buttons(reader):
    reader.page.emulate_media(media="print")
    try:
        assert reader.page.locator("button:visible, input:visible, select:visible").count() == 0
        expect(reader.page.locator("#rate-shown")).to_be_visible()
        expect(reader.chart("#findings", "Portugal").locator("ol:visible")).to_contain_text("4% is assumed")
    finally:
        reader.page.emulate_media(media="screen")


def test_a_part_with_no_data_is_one_line_that_says_what_to_load(reader):
    reader.follow("#plan=odd-formula&country=CAN")
    expect(reader.page.locator("#chosen-plan .empty")).to_have_text(
        ["No history to show. Load a second valuation of this plan.", re.compile("lacks: annual_benefits, normal_cost")]
    )
    expect(reader.page.locator("#chosen-country .empty").last).to_contain_text("public pension spending")


def test_without_scripts_the_headlines_still_show(warehouse):
    page = (warehouse.home / "report.html").read_text("utf-8")
    (plain,) = re.findall("<noscript>(.*?)</noscript>", page, re.S)
    assert all(
        part in plain for part in ("Spain: at a discount rate of 4.5%", "4% is assumed", "Scope: Social security")
    )
