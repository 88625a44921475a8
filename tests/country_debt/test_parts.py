"""The two parts of a country's debt in a year. GDP is 100 million throughout, so a million is one per cent."""

import pytest
from pytest import approx

from tests.by_hand.plan_inputs import warehouse
from tests.by_hand.table_29 import entitlements, gdp
from tests.country_debt.spain import AT_3_PER_CENT, HIGH, LOW, like_spain, spain
from tests.support import PLANS

DEBT, LATEST = "marts.country_debt", "marts.country_debt_latest"
FIGURES = "employees_pct_gdp, social_security_pct_gdp, pension_debt_pct_gdp, pension_debt_low_pct_gdp, pension_debt_high_pct_gdp"


@pytest.fixture(scope="module")
def countries(tmp_path_factory, cache):
    files = like_spain("ES") | {
        "t29.tsv": entitlements(
            IT_S13PS={2021: "429 d"}, IT_S13PBX={2021: "0 d"}, IT_S12PBI={2021: 1},
            PT_S13PS={2021: "429 d"}, PT_S13PBX={2018: 30}, PT_S12PBI={2021: 1},
            BE_S13PS={2021: 400}, BE_S13PBX={2021: 40}, BE_S12PBI={2021: 90},
        ),
        "fix.csv": "plan_id,year,reason,assets,unit\nesa29-bel-s12pbi,2021,Annual report,70,millions",
        "debt.tsv": "unit,sector,na_item,geo\\time\t2021\nPC_GDP,S13,GD,ES\t115\n",
        "gdp.csv": gdp(ESP="EUR", ITA="EUR", PRT="EUR", BEL="EUR"),
    }  # fmt: skip
    settings = "[bases.fixed_3]\nrate = 0.03"
    with warehouse(tmp_path_factory, cache, files, DEBT, "marts.implicit_debt", settings=settings) as lab:
        yield lab


def of_2021(lab, columns, country, basis="reported"):
    return lab.row(f"select {columns} from {DEBT} where (country, year, basis) = ('{country}', 2021, '{basis}')")


def test_the_parts_and_their_ranges_add_up_beside_government_debt(countries):
    columns = f"{FIGURES}, explicit_debt_pct_gdp, explicit_debt_concept, scope, gap_reason"
    assert of_2021(countries, columns, "ESP", "fixed_3") == (
        *map(approx, (*AT_3_PER_CENT, LOW, HIGH)),
        115,
        "Maastricht debt",
        "Social security (gross of reserve funds) and government employees (unfunded schemes)",
        None,
    )


def test_social_security_is_never_added_to_government_debt(countries):
    assert countries.rows(
        "select dataset, total_debt_pct_gdp from marts.implicit_debt where (country, year, basis) = ('ESP', 2021, 'reported')"
    ) == [("esa_table_29", approx(40 + 115)), ("esa_table_29_social_security", None)]


@pytest.mark.parametrize("country", ["ITA", "PRT"], ids=["zero", "blank"])
def test_employees_who_are_not_reported_apart_are_neither_owed_nothing_nor_omitted(countries, country):
    *figures, scope, caveats = of_2021(countries, f"{FIGURES}, scope, caveats", country)
    assert figures == [None, approx(429), approx(429), approx(429), approx(429)]
    assert scope == "Social security (gross of reserve funds); employees' unfunded schemes are not reported apart"
    assert "differing in definition (d)" in caveats and "left out" not in caveats
    assert countries.rows(
        f"select distinct dataset from marts.implicit_debt where (country, year) = ('{country}', 2021) and implicit_debt_pct_gdp is not null"
    ) == [("esa_table_29_social_security",)]


def test_funded_schemes_are_counted_once_a_correction_gives_their_assets(countries):
    *figures, apart, scope = of_2021(countries, f"{FIGURES}, funded_employees_gross_pct_gdp, scope", "BEL")
    assert figures == approx([60, 400, 460, 460, 460])
    assert (apart, "(funded and unfunded schemes)" in scope) == (None, True)


def test_the_bundled_data_give_no_estimate_and_say_that_social_security_is_left_out(bundled):
    assert bundled.value(f"select count(*) from {LATEST}") == 0
    debt, scope, caveats = bundled.row(
        f"select pension_debt_pct_gdp, scope, caveats from {DEBT} where country = 'SWE' and basis = 'swap'"
    )
    assert (debt, scope.endswith("social security is left out"), "understates" in caveats) == (
        approx(6.8, abs=0.05),
        True,
        True,
    )


@pytest.mark.slow
def test_a_refresh_leads_with_each_country_s_rank_and_range(lab):
    spain(lab, last_gdp=2024).write("plans.csv", f"{PLANS}\ncity,ESP,2021-12-31,EUR,7e6,4%,0")
    said = " ".join(lab.run("refresh").stdout.split())
    assert (
        said.index("Our estimates for 2024") < said.index("1 of 1 Spain 2021 405 312 to 527") < said.index("user, ESP")
    )
