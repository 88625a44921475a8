"""Which reserve fund is deducted, and that it is deducted once. GDP is 100 million, so a million is one per cent."""

import re

import pytest

from tests.by_hand.plan_inputs import assert_figures, row, warehouse
from tests.by_hand.table_29 import entitlements, gdp, oecd_account
from tests.support import PLANS, ROOT

COMPARISON, LATEST = "marts.country_comparison", "marts.country_debt_latest"
FUNDS = """
    series_id,country,period,value
    public_pension_assets_pct_gdp,FIN,2021,90
    public_pension_assets_pct_gdp,LUX,2019,20
    public_pension_assets_pct_gdp,LUX,2023,25
    public_pension_assets_pct_gdp,PRT,2021,8500
    public_pension_assets_pct_gdp,ITA,2021,-5
    public_pension_assets_pct_gdp,NOR,2021,0.075
    public_pension_assets_pct_gdp,JPN,2021,11
"""
EUROPE = {"FI": "FIN", "LU": "LUX", "PT": "PRT", "IT": "ITA", "AT": "AUT", "DE": "DEU"}


@pytest.fixture(scope="module")
def funded(tmp_path_factory, cache):
    files = {
        "t29.tsv": entitlements(
            **{f"{code}_S13PS": {2021: 300} for code in (*EUROPE, "NO")}, ES_S13PS={2022: 300}, FR_S13PS={2018: 300}
        ),
        "plans.csv": f"{PLANS}\nnational,JPN,2021-12-31,JPY,300e6,4%,50e6\nnational-kor,KOR,2021-12-31,KRW,300e6,4%,0",
        "funds.csv": FUNDS,
        "gdp.csv": gdp(**dict.fromkeys([*EUROPE.values(), "ESP", "FRA"], "EUR"), NOR="NOK", JPN="JPY", KOR="KRW"),
    }
    settings = "".join(f'[country_debt.datasets.{code}]\nsocial_security = "user"\n' for code in ("JPN", "KOR"))
    with warehouse(tmp_path_factory, cache, files, COMPARISON, settings=settings) as lab:
        yield lab


@pytest.mark.parametrize(
    ("country", "fund", "in_the_estimate", "words"),
    [
        ("DEU", 1.1, 300, "1.1% of GDP in 2024, from OECD.*seen at second hand"),
        ("ESP", 0.6, 300, "in 2024"),
        ("FRA", 0, 300, "No reserve fund is known"),
        ("AUT", 0, 300, "No reserve fund is known"),
        ("FIN", 90, 210, "in 2021, from your own file"),
        ("LUX", 25, 300, "in 2023, from your own file"),
        ("JPN", 50, 250, "the assets that you gave"),
        ("KOR", 0, 300, "the assets that you gave"),
        ("NOR", 0.075, 299.925, "In doubt: your reserve fund .* 7.5%"),
        ("PRT", 0, 300, "^Your figure for its reserve fund is out of range"),
        ("ITA", 0, 300, "^Your figure for its reserve fund is out of range"),
    ],
    ids=[
        *("built in", "the later on a tie", "six years off", "unknown", "the user's", "the user's nearest"),
        *("a plan's assets", "a plan with none", "a fraction", "too large", "negative"),
    ],
)
def test_the_fund_is_deducted_once(funded, country, fund, in_the_estimate, words):
    found = row(funded, COMPARISON, country=country, basis="reported")
    assert_figures(found, standing="official", gross_pct_gdp=300, reserve_fund_pct_gdp=fund, net_pct_gdp=300 - fund)
    assert_figures(row(funded, LATEST, country=country, basis="reported"), pension_debt_pct_gdp=in_the_estimate)
    assert re.search(words, found["caveats"]) and not re.search("gross of|net of", found["caveats"])


def test_a_fund_starts_no_scope_of_its_own(funded):
    assert funded.value(f"select count(distinct scope) from {COMPARISON} where country in ('FIN', 'AUT', 'DEU')") == 1


def test_a_fund_out_of_range_is_named_at_its_line(funded):
    warning = funded.warnings()["reserve_funds_are_plausible"]
    assert re.findall(r"funds.csv, line (\d)", warning) == ["5", "6"]


def test_the_united_states_is_official_once_the_oecd_gives_its_social_security_and_assets(lab):
    schemes = [("S13PS", {"LE_F63": 200, "LE_F_NG": 12}), ("S12PBI", {"LE_F63": 55, "LE_F_NG": 35})]
    lab.write("oecd.csv", oecd_account(*(("USA", "USD", scheme, 2021, items) for scheme, items in schemes)))
    lab.write("gdp.csv", gdp(USA="USD")).write(
        "spending.csv", "series_id,country,period,value\npublic_pension_spending_pct_gdp,USA,2019,7.1"
    )
    found = row(lab.make(COMPARISON), COMPARISON, country="USA", basis="reported")
    assert_figures(found, standing="official", gross_pct_gdp=200 + 55 - 35, net_pct_gdp=220 - 13.4)
    assert "only Treasury securities" in found["caveats"] and "second time" not in found["caveats"]
    assert row(lab, COMPARISON, country="USA", basis="fixed_4_5")["rank"] == 1


def test_japan_is_official_with_the_manuals_example(lab):
    manual = (ROOT / "docs" / "methods" / "comparison.md").read_text("utf-8")
    (plans,), (settings,) = (re.findall(rf"```{kind}\n(.*?)```", manual, re.S) for kind in ("csv", "toml"))
    series = "series_id,country,period,value,currency\ngdp,JPN,2024,609e12,JPY\npublic_pension_spending_pct_gdp,JPN,2019,9.4,"
    lab.write("japan.csv", plans).write("series.csv", series).settings(settings).make(COMPARISON)
    found = row(lab, COMPARISON, country="JPN", basis="reported")
    assert_figures(found, standing="official", gross_pct_gdp=100 * 1280 / 609, reserve_fund_pct_gdp=100 * 300 / 609)
    assert found["scope"] == "Social security and government employees" and "own schemes" not in found["caveats"]


def test_the_united_states_with_only_a_sample_of_its_employees_says_so(lab):
    lab.write("oecd.csv", oecd_account(("USA", "USD", "S13PS", 2021, {"LE_F63": 200})))
    lab.write("plans.csv", f"{PLANS},dataset\ntexas,USA,2021-12-31,USD,50e6,7%,30e6,ppd")
    lab.write("gdp.csv", gdp(USA="USD")).settings('[country_debt.datasets.USA]\nemployees = "ppd"')
    found = row(lab.make(COMPARISON), COMPARISON, country="USA", basis="fixed_4_5")
    assert "no federal ones" in found["scope"] and "no federal ones" in found["main_caveats"]


def test_a_users_fund_of_a_distant_year_is_said_not_to_be_used(lab):
    lab.write("t29.tsv", entitlements(FI_S13PS={2021: 300})).write("gdp.csv", gdp(FIN="EUR"))
    lab.write("funds.csv", "series_id,country,period,value\npublic_pension_assets_pct_gdp,FIN,2010,70")
    found = row(lab.make(COMPARISON), COMPARISON, country="FIN", basis="fixed_4_5")
    assert found["reserve_fund_pct_gdp"] == 103.7 and "over five years" in found["caveats"]
