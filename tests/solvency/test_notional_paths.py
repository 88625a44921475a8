"""Notional accounts in every year, under two designs that between them take each option both ways."""

from functools import cache as remembered
from random import Random

import pytest

from tests.by_hand import notional
from tests.by_hand.lives import LATER_MEN, LATER_WOMEN, MEN, WOMEN, both_sexes, table_file
from tests.by_hand.notional import ANNUITIES, MOROCCO, PAPERS_DESIGN, RULES
from tests.by_hand.results import assert_has, assert_rows, record, records, toml
from tests.support import Lab

TABLES = {"now": both_sexes(MEN, WOMEN), "later": both_sexes(LATER_MEN, LATER_WOMEN)}
OWN = {
    "base": "21312211",
    "birth_growth": {30: 0.004, 120: -0.003},
    "gdp_growth": {200: 0.021, 60: 0.032},
    "retirement_hazard": {90: 0.06},
    "dropout": {40: 0.05},
    "earnings_rise": {170: 0.015},
    "life_table": {220: "later", 80: "now"},
}
DESIGNS = {
    "plain": {
        "contribution_rate": 0.16, "wage_share": 0.55, "re_entry": 0.14, "entrant_years": 7, "warm_up_years": 24,
        "expectation_years": 60, "bonds": {"spread": 0.004, "premium": 0.0015, "indexation": 0.7},
        "sample_size": 2, "seed": 7, "scenarios": {"mine": OWN | {"reserve_return_share": 0.45, "capital_cost": 1.6}},
    },
    "options": {
        "use_labour_share": True, "inheritance": True, "consistent": True, "implicit": True, "entrant_years": 30,
        "reserves": "bonds", "life_table": "now", "later_life_table": "later",
        "sample_size": 2, "scenarios": {"mine": OWN | {"labour_share": 0.62}},
    },
}  # fmt: skip
BASELINE = "11111111"
BLOCKS = ("births", "gdp_growth", "retirement", "dropout", "mortality", "earnings_profile", "capital", "labour_share")
SINGLE_SHOCKS = {BASELINE[:at] + state + BASELINE[at + 1 :]: block for at, block in enumerate(BLOCKS) for state in "23"}


def built(design, tmp_path_factory, cache):
    lab = Lab(tmp_path_factory.mktemp("notional"), cache).settings(toml("notional", DESIGNS[design]))
    lab.write("now.csv", table_file("now", male=MEN, female=WOMEN))
    return lab.write("later.csv", table_file("later", male=LATER_MEN, female=LATER_WOMEN)).make(
        "marts.ndc_runs", "marts.ndc_paths", "marts.ndc_single_shocks", "marts.ndc_bond_paths"
    )


@pytest.fixture(scope="module")
def plain(tmp_path_factory, cache):
    lab = built("plain", tmp_path_factory, cache)
    yield lab
    lab.close()


@pytest.fixture(scope="module")
def options(tmp_path_factory, cache):
    lab = built("options", tmp_path_factory, cache)
    yield lab
    lab.close()


@remembered
def economy(design_name, scenario, in_bonds):
    design = PAPERS_DESIGN | DESIGNS[design_name] | ({"reserves": "bonds"} if in_bonds else {})
    changes = dict(design["scenarios"].get(scenario, {"base": scenario}))
    changes["life_table"] = {year: TABLES[name] for year, name in changes.get("life_table", {}).items()}
    deaths = list(TABLES.values()) if "life_table" in design else MOROCCO
    return notional.economy(notional.world(deaths=deaths, **changes), design), design


@remembered
def by_hand(design_name, scenario, rule, annuity, in_bonds=False):
    return notional.path(*economy(design_name, scenario, in_bonds), rule, annuity)


def drawn(size, seed):
    """Each block takes state 1 with chance ½, and the others with ¼."""
    chance = Random(seed).random
    return {"".join("1" if (u := chance()) < 0.5 else "2" if u < 0.75 else "3" for _ in BLOCKS) for _ in range(size)}


@pytest.mark.parametrize("annuity", ANNUITIES)
@pytest.mark.parametrize("rule", RULES)
def test_your_own_scenario_follows_the_rule_in_every_year(plain, rule, annuity):
    run = {"scenario": "mine", "rule": rule, "annuity": annuity}
    assert_rows(records(plain, "marts.ndc_paths", "year", **run), by_hand("plain", **run))


@pytest.mark.parametrize("rule", RULES)
def test_inheritance_consistency_the_labour_share_and_the_implicit_index_apply_to_each_rule(options, rule):
    run = {"scenario": "mine", "rule": rule, "annuity": "discounted"}
    assert_rows(records(options, "marts.ndc_paths", "year", **run), by_hand("options", **run))


def test_paths_are_kept_for_the_baseline_the_seeded_sample_and_your_own(plain):
    scenarios = plain.rows("select scenario, count(*) from marts.ndc_paths group by scenario")
    assert dict(scenarios) == dict.fromkeys([BASELINE, "mine", *drawn(2, seed=7)], 6 * 2 * 300)


@pytest.mark.parametrize("scenario", [BASELINE, *sorted(drawn(2, seed=7))])
def test_a_scenario_s_digits_choose_its_states(plain, scenario):
    run = {"scenario": scenario, "rule": "average_wage", "annuity": "undiscounted"}
    assert_rows(records(plain, "marts.ndc_paths", "year", **run), by_hand("plain", **run))


def test_single_shocks_move_each_block_both_ways_under_two_rules(plain):
    assert set(plain.rows("select distinct scenario, block, rule, annuity from marts.ndc_single_shocks")) == {
        (scenario, block, rule, "discounted")
        for scenario, block in (SINGLE_SHOCKS | {BASELINE: None}).items()
        for rule in ("swedish", "equation_3")
    }


@pytest.mark.parametrize("scenario", SINGLE_SHOCKS)
def test_a_single_shock_is_that_of_the_table_of_states(plain, scenario):
    rule = "equation_3" if "2" in scenario else "swedish"
    rows = records(plain, "marts.ndc_single_shocks", "year", scenario=scenario, rule=rule)
    assert_rows(rows, by_hand("plain", scenario, rule, "discounted"))


@pytest.mark.parametrize("scenario", ["11112111", "11111112", "11111113"])
def test_your_later_life_table_and_the_labour_share_drive_their_blocks(options, scenario):
    rows = records(options, "marts.ndc_single_shocks", "year", scenario=scenario, rule="swedish")
    assert_rows(rows, by_hand("options", scenario, "swedish", "discounted"))


@pytest.mark.parametrize("rule", ["gdp", "equation_3"])
@pytest.mark.parametrize("scenario", ["mine", "13111111"])
def test_bonds_pay_the_indexed_coupon_and_the_government_meets_the_cash_deficit(plain, scenario, rule):
    run = {"scenario": scenario, "rule": rule, "annuity": "undiscounted"}
    expected = [
        row | {"government_outlay_to_gdp": -row["balance_to_gdp"]} for row in by_hand("plain", **run, in_bonds=True)
    ]
    assert_rows(records(plain, "marts.ndc_bond_paths", "year", **run), expected)


def test_the_coupon_in_a_slump_passes_on_its_share_of_the_lost_growth(plain):
    row = record(plain, "marts.ndc_bond_paths", scenario="13111111", rule="gdp", annuity="discounted", year=153)
    assert_has(row, {"reserve_return": 0.025 + 0.004 + 0.0015 + 0.7 * (-0.05 - 0.025)})


def test_bond_paths_are_for_the_gdp_rule_and_equation_3(plain):
    assert set(plain.rows("select distinct rule from marts.ndc_bond_paths")) == {("gdp",), ("equation_3",)}


@pytest.mark.parametrize(
    ("scenario_set", "scenario", "rule", "annuity"),
    [
        *(("own", "mine", rule, "discounted") for rule in RULES),
        ("baseline", BASELINE, "average_wage", "undiscounted"),
        ("sample", min(drawn(2, seed=7)), "average_wage", "undiscounted"),
        ("single_shocks", "12111111", "equation_3", "discounted"),
        ("bonds", "13111111", "gdp", "undiscounted"),
    ],
)
def test_a_run_s_statistics_are_those_of_its_path(plain, scenario_set, scenario, rule, annuity):
    run = {"scenario": scenario, "rule": rule, "annuity": annuity}
    expected = notional.statistics(by_hand("plain", **run, in_bonds=scenario_set == "bonds"))
    row = record(plain, "marts.ndc_runs", scenario_set=scenario_set, **run)
    assert_has(row, expected | {"weight": 1, "diverged_in_year": None})
