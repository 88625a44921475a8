"""Market rates, GDP and other statistics that cannot be right."""

import pytest
from pytest import approx

from tests.core.doubtful_inputs import DEBT, RATES, REVALUED, TABLE_29, lines_named, series
from tests.support import PLANS


def test_bare_rates_that_may_be_per_cent_are_each_named_and_follow_the_plan(lab):
    lab.add_case("low_bare_rates").write("plan.csv", f"{PLANS}\na,JPN,2020-12-31,JPY,100,2%,50").make(REVALUED)
    assert lines_named(lab, "market_rates_are_plausible") == [2, 3, 4]
    assert lab.value(f"select caveats from {REVALUED} where basis = 'swap'").startswith("In doubt: a swap rate")


def test_real_market_rates_raise_no_warning(lab):
    rows = ["USD,2024-12-31,30,0.035,swap", "USD,2020-12-31,1,0.001,swap", "CHF,2020-12-31,30,-0.003,swap"]
    rows += ["JPY,2019-12-31,30,0.004,swap", "TRY,2021-12-31,10,0.19,government", "EUR,2012-12-31,10,0.12,government"]
    assert lab.write("rates.csv", "\n".join([RATES, *rows])).make("core.yield_curves").warnings() == {}


def test_a_market_rate_a_tenth_of_its_neighbours_is_named(lab):
    rows = [f"USD,2024-0{month}-01,30,{rate}%,swap" for month, rate in enumerate([4.1, 0.42, 4.3], start=1)]
    lab.write("rates.csv", "\n".join([RATES, *rows])).make("core.yield_curves")
    assert lines_named(lab, "market_rates_are_plausible") == [3]


def test_a_thousandfold_gdp_gives_no_share_and_suggests_no_reform(lab):
    lab.add_case("gdp_thousandfold").make(
        "marts.country_debt_latest", "marts.country_debt", "marts.pension_entitlements"
    )
    assert lab.warnings()["no_jump_in_gdp"].startswith("data/raw/estat_nama_10_gdp.tsv, line 2: GDP of PRT in 2021")
    debts = "select pension_debt_pct_gdp, gap_reason from marts.country_debt where basis = 'reported' order by year"
    sound, (debt, reason) = lab.rows(debts)
    assert (sound, debt, "GDP for 2021" in reason) == ((approx(100 * 700 / 205), None), None, True)
    assert lab.value("select source_year from marts.country_debt_latest where basis = 'reported'") == 2018
    assert lab.value("select entitlements_pct_gdp from marts.pension_entitlements where year = 2021") is None
    assert lab.value("select count(*) from models.plan_totals where caveats like '%reform%'") == 0


def test_of_two_gdps_both_are_in_doubt_and_that_leads_every_headline(lab):
    lab.write("estat_nasa_10_pens1.tsv", f"{TABLE_29}\t2020 \t2021 \nA,MIO_EUR,S13PS,F63_LE,PT\t700000 \t760000 ")
    lab.write("gdp.csv", series("gdp", [200e9, 2160e9], 2020, "PRT", "EUR"))
    lab.make("marts.country_debt_latest", "marts.country_debt", DEBT)
    for table in (REVALUED, DEBT, "marts.country_debt", "marts.country_debt_latest", "marts.country_debt_at(0.05)"):
        for (caveats,) in lab.rows(f"select caveats from {table} where gap_reason is null"):
            assert caveats.startswith("In doubt: GDP for 202") and "reform" not in caveats


@pytest.mark.parametrize(("gdp", "published"), [(216e12, ""), (2160e9, "\nA,PC_GDP,S13PS,F63_LE,PT\t352 ")])
def test_a_lone_gdp_is_judged_by_table_29(lab, gdp, published):
    lab.write("estat_nasa_10_pens1.tsv", f"{TABLE_29}\t2021 \nA,MIO_EUR,S13PS,F63_LE,PT\t760000 {published}")
    lab.write("gdp.csv", series("gdp", [gdp], 2021, "PRT", "EUR")).make(DEBT)
    assert lines_named(lab, "sizes_are_plausible") == [2]
    assert lab.value(f"select caveats from {DEBT} where basis = 'reported'").startswith("In doubt: ")


@pytest.mark.parametrize(
    ("name", "values", "kept", "lines"),
    [
        ("explicit_debt_pct_gdp", [60, 0.62, 64], [60, 64], [3]),
        ("explicit_debt_pct_gdp", [60, 0, 64], [60, 64], [3]),
        ("explicit_debt_pct_gdp", [0.6], [0.6], [2]),
        ("public_pension_spending_pct_gdp", [9, 0.9, 9.2], [9, 9.2], [3]),
    ],
)
def test_debt_and_spending_are_judged_too(lab, name, values, kept, lines):
    lab.write("series.csv", series(name, values, currency="")).make("core.country_figures")
    assert lab.value("select list(value order by year) from core.country_statistics") == kept
    assert lines_named(lab, "no_jump_in_debt_or_spending") == lines


def test_an_exchange_rate_out_of_scale_is_not_used(lab):
    lab.write("eurofxref-hist.csv", "Date,USD,JPY,\n2020-12-31,1.22,126,\n2020-12-30,1228,126,\n2020-12-29,1.23,127,\n")
    lab.make("core.exchange_rates")
    assert lab.value("select list(per_eur order by per_eur) from core.exchange_rates where currency = 'USD'") == [
        1.22,
        1.23,
    ]
    assert lines_named(lab, "no_jump_in_exchange_rates") == [3]


def test_a_population_out_of_scale_gives_no_result(lab):
    header = "country\tcountry_code\tage\t2005\t2010\t2015"
    bands = [*(f"{age}-{age + 4}" for age in range(0, 100, 5)), "100+"]
    for name in ("popM.txt", "popF.txt"):
        lab.write(f"wpp2019/{name}", "\n".join([header, *(f"Italy\t380\t{band}\t100\t100000\t100" for band in bands)]))
    lab.make("models.population_years")
    found = lab.rows("select is_out_of_scale, dependency_ratio from models.population_years order by year")
    assert found == [(False, approx(8 / 9)), (True, None), (False, approx(8 / 9))]
    assert lines_named(lab, "no_jump_in_population") == [2, 2]
