"""Life tables from the Human Mortality Database's files, and which of them values a plan."""

from math import exp

from pytest import approx

from tests.support import PLANS


def hmd(place, kind, values):
    rows = [f"{year} {age} {value} {value} {value}" for year, value in values.items() for age in range(101)]
    return "\n".join([f"{place}, {kind} (period 1x1)", "", "Year Age Female Male Total", *rows])


def test_deaths_over_exposures_give_a_life_table_where_no_rates_are_loaded(lab):
    lab.write("d.txt", hmd("Spain", "Deaths", {2019: 10, 2020: 20.5, 2021: 1})).write(
        "m.txt", hmd("Spain", "Death rates", {2019: 0.03})
    )
    lab.write("e.txt", hmd("Spain", "Exposure to risk", {2019: 1000, 2020: 1000, 2021: 0})).make("meta.sources")
    assert lab.rows(
        "select year, qx from core.mortality_rates where country = 'ESP' and sex = 'male' and age = 65"
    ) == [
        (2019, approx(1 - exp(-0.03))),
        (2020, approx(1 - exp(-0.0205))),
    ]
    assert lab.value("select sum(rows_superseded) from meta.sources") == 0


def test_a_plan_takes_the_table_nearest_its_valuation_year(lab):
    lab.write("m.txt", hmd("France", "Death rates", {2010: 2.0, 2020: 1.0}))
    lab.write("plans.csv", PLANS + "".join(f"\np,FRA,{year}-12-31,EUR,,0%," for year in (2003, 2012, 2030)))
    lab.write(
        "members.csv",
        "plan_id,valuation_date,status,age,pension"
        + "".join(f"\np,{year}-12-31,retired,99,1" for year in (2003, 2012, 2030)),
    )
    lab.settings("[benefits]\nindexation = 0\nsurvivor_share = 0").make("marts.longevity_stress")
    first, *others = lab.rows(
        "select table_id, table_year, liability from marts.longevity_stress where basis = 'reported'"
    )
    assert (first[:2], others) == (
        ("soa-fra", 2001),
        [
            ("hmd-fra-rates@2010", 2010, approx(0.5 + exp(-2) + exp(-4))),
            ("hmd-fra-rates", 2020, approx(0.5 + exp(-1) + exp(-2))),
        ],
    )


def test_finland_s_insured_lives_never_stand_for_its_population(lab):
    lab.write("plans.csv", f"{PLANS}\na,FIN,2012-12-31,EUR,1,4%,0\nb,FIN,2012-12-31,EUR,,4%,0")
    lab.write("members.csv", "plan_id,valuation_date,status,age,pension\nb,2012-12-31,retired,70,1")
    tables = "select table_id from marts.longevity_stress where basis = 'reported'"
    assert lab.make("marts.longevity_stress", "marts.annuity_factors").rows(tables) == [(None,), ("soa-fin",)]
    assert "insured lives" in lab.warnings()["members_have_a_population_table"]
    assert lab.value("select count(*) from marts.annuity_factors where country = 'FIN'") == 0
    assert (
        lab.write("m.txt", hmd("Finland", "Death rates", {1990: 0.1})).make("marts.longevity_stress").rows(tables)
        == [("hmd-fin-rates",)] * 2
    )
