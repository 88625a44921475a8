"""The distribution of outcomes: over a sample in which some runs diverge, and over a weighted grid."""

from functools import cache as remembered
from itertools import product
from math import prod, sqrt

import pytest

from tests.by_hand import notional
from tests.by_hand.notional import ANNUITIES, PAPERS_DESIGN, RULES
from tests.by_hand.results import assert_has, assert_rows, record, records, toml
from tests.support import CITY, Lab, parquet

DESIGN = {"entrant_years": 25, "sample_size": 4, "seed": 3}
STATISTICS = (
    "reserves_to_gdp_150",
    "reserves_to_gdp_300",
    "balance_to_gdp_150",
    "balance_to_gdp_300",
    "mean_index_151_to_300",
)
LOWEST = ("lowest_reserves_to_gdp", "lowest_balance_to_gdp", "lowest_index")
GRID = ["".join(digits) for digits in product("123", repeat=8)]
UNSTABLE = {"rule": "equation_3", "annuity": "discounted"}


def chance(scenario):
    return prod(0.5 if digit == "1" else 0.25 for digit in scenario)


def made_up_outcome(scenario, statistic):
    """Negative, zero or positive, and None for the scenarios that are to have diverged."""
    return (
        None if scenario.startswith("23") else (int(scenario) % 11 - 4) / (2 + [*STATISTICS, *LOWEST].index(statistic))
    )


def grid_file(design_key, scenarios):
    runs = {name: [made_up_outcome(scenario, name) for scenario in scenarios] for name in (*STATISTICS, *LOWEST)}
    runs |= {"scenario": scenarios, "weight": [chance(scenario) for scenario in scenarios]}
    runs["diverged_in_year"] = [170 if scenario.startswith("23") else None for scenario in scenarios]
    pairs = list(product(RULES, ANNUITIES))
    labels = {
        "rule": [rule for rule, _ in pairs for _ in scenarios],
        "annuity": [name for _, name in pairs for _ in scenarios],
    }
    return parquet({name: values * len(pairs) for name, values in runs.items()} | labels | {"design_key": design_key})


@pytest.fixture(scope="module")
def summarised(tmp_path_factory, cache):
    lab = Lab(tmp_path_factory.mktemp("summary"), cache).write("plans.csv", CITY).settings(toml("notional", DESIGN))
    design_key = lab.make("models.ndc_sample").value("select distinct design_key from models.ndc_sample")
    lab.write("grid.parquet", grid_file(design_key, GRID)).write(
        "an_old_grid.parquet", grid_file("other settings", GRID[:2])
    )
    yield lab.make("marts.ndc_summary", "marts.ndc_paths", "models.figures_wb_wps3966")
    lab.close()


@remembered
def by_hand(scenario, rule, annuity):
    design = PAPERS_DESIGN | DESIGN
    return notional.path(notional.economy(notional.world(scenario), design), design, rule, annuity)


def sampled(lab):
    return [code for (code,) in lab.rows("select distinct scenario from marts.ndc_runs where scenario_set = 'sample'")]


def distribution(runs):
    """The columns of marts.ndc_summary, for (weight, outcome or None)."""
    sound = [(weight, outcome) for weight, outcome in runs if outcome is not None]
    total = sum(weight for weight, _ in sound)
    mean = sum(weight * outcome for weight, outcome in sound) / total
    return {
        "mean": mean,
        "stdev": sqrt(sum(weight * (outcome - mean) ** 2 for weight, outcome in sound) / total),
        "min": min(outcome for _, outcome in sound),
        "max": max(outcome for _, outcome in sound),
        "share_negative": sum(weight for weight, outcome in sound if outcome < 0) / total,
        "scenarios": len(runs),
        "diverged": len(runs) - len(sound),
        "diverged_share": 1 - total / sum(weight for weight, _ in runs),
    }


@pytest.mark.parametrize("statistic", STATISTICS)
def test_the_grid_is_weighted_by_each_scenario_s_chance_without_the_runs_that_diverged(summarised, statistic):
    expected = distribution([(chance(scenario), made_up_outcome(scenario, statistic)) for scenario in GRID])
    row = record(
        summarised, "marts.ndc_summary", scenario_set="grid", rule="gdp", annuity="discounted", statistic=statistic
    )
    assert_has(row, expected | {"scenarios": 3**8, "diverged": 3**6, "diverged_share": 1 / 16})


@pytest.mark.parametrize("statistic", STATISTICS)
@pytest.mark.parametrize(
    "run", [UNSTABLE, {"rule": "wage_bill", "annuity": "undiscounted"}], ids=lambda run: run["rule"]
)
def test_the_sample_s_runs_count_equally(summarised, run, statistic):
    paths = [by_hand(scenario, **run) for scenario in sampled(summarised)]
    expected = distribution([(1, notional.statistics(path)[statistic] if len(path) == 300 else None) for path in paths])
    row = record(summarised, "marts.ndc_summary", scenario_set="sample", statistic=statistic, **run)
    assert_has(row, expected, tolerance=1e-7)


def test_the_baseline_alone_has_no_spread(summarised):
    run = {"rule": "gdp", "annuity": "discounted"}
    row = record(summarised, "marts.ndc_summary", scenario_set="baseline", statistic="reserves_to_gdp_300", **run)
    assert_has(row, distribution([(1, by_hand("11111111", **run)[-1]["reserves_to_gdp"])]))


def test_only_the_baseline_the_sample_and_the_grid_are_summarised(summarised):
    sets = summarised.rows("select scenario_set, count(*) from marts.ndc_summary group by scenario_set")
    assert dict(sets) == dict.fromkeys(["baseline", "sample", "grid"], 6 * 2 * 5)


def test_a_run_diverges_in_the_year_that_its_index_reaches_minus_100_per_cent_and_its_path_stops(summarised):
    diverging = [scenario for scenario in sampled(summarised) if len(by_hand(scenario, **UNSTABLE)) < 300]
    assert 0 < len(diverging) < 4
    for scenario in diverging:
        path = by_hand(scenario, **UNSTABLE)
        row = record(summarised, "marts.ndc_runs", scenario_set="sample", scenario=scenario, **UNSTABLE)
        assert_has(row, {"diverged_in_year": len(path) + 1} | dict.fromkeys([*STATISTICS, *LOWEST]))
        assert_rows(records(summarised, "marts.ndc_paths", "year", scenario=scenario, **UNSTABLE), path, tolerance=1e-6)


def test_the_paper_is_compared_with_the_grid_once_there_is_one(summarised):
    expected = distribution([(chance(scenario), made_up_outcome(scenario, STATISTICS[0])) for scenario in GRID])
    row = record(summarised, "models.figures_wb_wps3966()", item="gdp, discounted", measure=f"{STATISTICS[0]} mean")
    assert_has(
        row, {"computed": expected["mean"], "basis_note": "On the full grid. 729 runs diverged and are left out."}
    )


def test_a_grid_run_on_other_settings_is_left_out(summarised):
    assert summarised.value("select count(*) from marts.ndc_runs where scenario_set = 'grid'") == 3**8 * 12


def test_a_run_that_diverges_raises_a_warning(summarised):
    assert "diverges in year" in summarised.warnings()["no_run_diverges"]
