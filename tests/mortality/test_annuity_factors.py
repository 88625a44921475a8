"""Life expectancy and annuities: on which table, at which rate, and how a short table is completed."""

from datetime import date
from math import exp, log
from statistics import linear_regression

import pandas as pd
import pytest
from pytest import approx

from tests.by_hand.lives import (
    LATER_MEN,
    MEN,
    WOMEN,
    made_up_table,
    present_value,
    survival,
    table_file,
)
from tests.by_hand.results import assert_has, assert_rows, record, records
from tests.support import Lab, sample

SETTINGS = """
    [life_tables]
    other_years = ["mine@2009"]
    [bases.low]
    rate = 0.017
    [bases.government]
    follows = "government"
    tenor_years = 10
    [bases.real]
    real_rate = 0.02
    [bases.common]
    rate = 0.03
    mortality_table = "mine"
"""
RATES = """
    dataset,kind,currency,country,date,tenor_years,rate,compounding
    ,swap,EUR,,2021-06-30,30,1.4%,annual
    ,swap,EUR,,2022-06-30,30,2.6%,semi_annual
    ,swap,EUR,,2022-06-30,10,2.1%,semi_annual
    ,swap,GBP,,2023-06-30,30,3.9%,annual
    private,swap,EUR,,2023-06-30,30,5.5%,annual
    ,government,EUR,PRT,2022-03-31,10,3.3%,annual
    ,government,EUR,DEU,2022-09-30,10,1.2%,annual
"""
STEEP = made_up_table(0.00006, 1.09, first_age=60, last_age=120)
SHORT_TABLES = {
    "stops_at_88": {age: STEEP[age] for age in range(60, 89)},
    "cut_off_at_104": {age: STEEP[age] for age in range(60, 104)} | {104: 1},
    "ends_at_105": {age: STEEP[age] for age in range(60, 105)} | {105: 1},
    "ten_ages": {age: STEEP[age] for age in range(60, 70)},
    "nine_ages": {age: STEEP[age] for age in range(60, 69)},
    "falling": {age: STEEP[140 - age] for age in range(60, 80)},
}


@pytest.fixture(scope="module")
def priced(tmp_path_factory, cache):
    lab = Lab(tmp_path_factory.mktemp("annuities"), cache).settings(SETTINGS).write("rates.csv", RATES)
    lab.write("2016.csv", table_file("mine", "PRT", 2016, male=LATER_MEN, female=WOMEN))
    lab.write("2009.csv", table_file("mine", "PRT", 2009, male=MEN, female=WOMEN))
    for table_id, table in SHORT_TABLES.items():
        lab.write(f"{table_id}.csv", table_file(table_id, total=table))
    yield lab.make("marts.annuity_factors")
    lab.close()


def factors(table, age, rate):
    alive = survival(table, age)
    return {
        "age": age,
        "discount_rate": rate,
        "life_expectancy": 0.5 + sum(alive[1:]),
        "annuity_due": present_value(alive, rate),
        "annuity_immediate": present_value([0, *alive[1:]], rate),
    }


@pytest.mark.parametrize(
    ("table_id", "sex", "year", "table"),
    [("mine", "male", 2016, LATER_MEN), ("mine", "female", 2016, WOMEN), ("mine@2009", "male", 2009, MEN)],
)
def test_the_factors_at_every_age_of_the_latest_table_and_of_a_year_asked_for(priced, table_id, sex, year, table):
    rows = records(priced, "marts.annuity_factors", "age", table_id=table_id, sex=sex, basis="low")
    assert_rows(rows, [factors(table, age, 0.017) | {"year": year, "extended": False} for age in table])


@pytest.mark.parametrize(
    ("basis", "rate", "quote_date"),
    [
        ("fixed_4_5", 0.045, None),
        ("fixed_6", 0.06, None),
        ("swap", 1.013**2 - 1, date(2022, 6, 30)),
        ("government", 0.033, date(2022, 3, 31)),
    ],
)
def test_a_basis_gives_its_fixed_rate_or_the_country_s_latest_general_quote(priced, basis, rate, quote_date):
    row = record(priced, "marts.annuity_factors", table_id="mine", sex="female", age=67, basis=basis)
    assert_has(row, factors(WOMEN, 67, rate) | {"quote_date": quote_date})


def test_a_basis_with_no_rate_for_the_table_or_with_a_table_of_its_own_has_no_rows(priced):
    bases = priced.rows("select distinct basis from marts.annuity_factors where table_id = 'ten_ages' order by basis")
    assert bases == [("fixed_4_5",), ("fixed_6",), ("low",)]


@pytest.mark.parametrize(
    ("table_id", "fitted", "first_added"),
    [("stops_at_88", range(74, 89), 89), ("cut_off_at_104", range(86, 101), 104), ("ten_ages", range(60, 70), 70)],
)
def test_a_short_table_goes_on_to_120_on_a_logistic_curve_through_its_last_ages(priced, table_id, fitted, first_added):
    death_rates = [-log(1 - STEEP[age]) for age in fitted]
    slope, level = linear_regression(fitted, [log(rate / (1 - rate)) for rate in death_rates])
    table = {age: STEEP[age] for age in range(60, first_added)} | {120: 1}
    for age in range(first_added, 120):
        odds = exp(level + slope * age)
        table[age] = max(1 - exp(-odds / (1 + odds)), STEEP[first_added - 1])
    rows = records(priced, "marts.annuity_factors", "age", table_id=table_id, basis="low")
    assert_rows(rows, [factors(table, age, 0.017) | {"extended": age >= first_added} for age in range(60, 121)])


@pytest.mark.parametrize(("table_id", "last_age"), [("ends_at_105", 105), ("nine_ages", 69), ("falling", 80)])
def test_a_table_that_has_run_its_course_or_cannot_be_fitted_is_closed_where_it_stops(priced, table_id, last_age):
    given = SHORT_TABLES[table_id]
    table = given | {last_age: 1}
    rows = records(priced, "marts.annuity_factors", "age", table_id=table_id, basis="low")
    assert_rows(rows, [factors(table, age, 0.017) | {"extended": age not in given} for age in table])


def test_annuity_factors_equal_those_that_ssa_prints(lab):
    name = "published/ssa/PerLifeTables_M_Hist_TR2020.csv"
    printed = pd.read_csv(sample(name), skiprows=4).query("Year == 2017 and x <= 100")["a(x)"]
    lab.add(name).settings("[bases.ssa]\nrate = 0.023").make("marts.annuity_factors")
    ours = lab.rows(
        "select annuity_due from marts.annuity_factors where (table_id, basis) = ('ssa-usa', 'ssa') and age <= 100 order by age"
    )
    assert [value for (value,) in ours] == approx(printed.tolist(), abs=0.00015)


@pytest.mark.parametrize("sex", ["male", "female"])
def test_built_in_life_tables_are_of_the_right_sex_and_plausible(bundled, sex):
    at_65 = "select table_id, life_expectancy from marts.annuity_factors where age = 65 and basis = 'fixed_6' and sex ="
    years, men = dict(bundled.rows(f"{at_65} '{sex}' and country <> 'FIN'")), dict(bundled.rows(f"{at_65} 'male'"))
    assert all(14 < value < 24 for value in years.values())
    assert sex == "male" or all(2 < value - men[table] < 5.5 for table, value in years.items())


def test_ages_added_to_a_life_table_are_marked(bundled):
    first_added = "select min(age) from marts.annuity_factors where extended and table_id ="
    assert (bundled.value(f"{first_added} 'soa-nor'"), bundled.value(f"{first_added} 'soa-deu'")) == (90, 90)
