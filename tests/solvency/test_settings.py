"""Every setting of the notional and balancing models changes some figure, or is refused."""

import pytest

from pension_warehouse.models.solvency import balancing
from pension_warehouse.settings import Settings, setting_names
from tests.support import MODELS, PLANS, Lab, changed_by

PLAN = f"{PLANS}\na,USA,2020-12-31,USD,1,7%,1"


def test_a_user_s_scenario_can_restate_one_of_the_paper_s(lab):
    lab.write("plans.csv", PLAN).settings(
        "[notional]\nsample_size = 2\n[notional.scenarios.slump]\ngdp_growth = { 151 = -0.05, 156 = 0.025 }"
    )
    runs = "select * exclude (scenario_set, scenario) from marts.ndc_runs where"
    assert lab.make("marts.ndc_runs").rows(f"{runs} scenario_set = 'own'") == lab.rows(
        f"{runs} (scenario_set, scenario) = ('single_shocks', '13111111')"
    )


OTHER_VALUES = {
    "notional": {
        "contribution_rate": 0.2, "wage_share": 0.6, "use_labour_share": True, "re_entry": 0.2, "inheritance": True, "consistent": True,
        "implicit": True, "entrant_years": 5, "warm_up_years": 30, "expectation_years": 50, "reserves": "bonds", "life_table": "soa-fra",
        "later_life_table": "soa-jpn", "sample_size": 3, "seed": 1, "spread": 0.01, "premium": 0.01, "indexation": 0.5, "base": "21111111",
        **{path: {"200": 0.03} for path in ("birth_growth", "gdp_growth", "retirement_hazard", "dropout", "earnings_rise")},
        "NAME.life_table": {"200": "soa-fra"}, "reserve_return_share": 0.4, "capital_cost": 2, "labour_share": 0.3,
    },
    "steady_state": {"wage_growth": [0.01], "birth_growth": [0], "discount_rates": [0.06], "index": 0.02, "earnings_rise": 0, "retirement_hazard": 0.1},
    "pension_choice": {"rates": [0.02], "years": [30], "risk_aversions": [3]},
    "balancing": {
        "life_table": "soa-fra", "retirement_age": 67, "accrual_rate": 0.01, "wage_growth": 0.01, "inflation": 0.03, "fund_return": 0.05,
        "unemployment": 0.1, "buffer_years": 2, "recovery_years": 5, "years": 110, "average_wage": 1, "entrants": 1, "discount_rate": 0.02,
        "discount_rise_per_year": 0.001, "death_rate_cut": 0.1, "entrant_fall": 0.1, "extra_unemployment": 0.1, "unemployment_years": 2,
        "investment_loss": 0.1, "benefit_improvement": 0.1, "damped": True, "valuation_years": 5, "largest_cut": 0.005, "alpha": 0.5,
        "supplementary_rate": 0.1, "largest_rise": 0.01, "opening_funding_ratio": 0.7, "commitment_years": 10, "bargaining_years": 5,
        "annuitised_share": 0, "industry_unemployment_multiple": 2,
    },
}  # fmt: skip
MODEL_OF = {
    "notional": "marts.ndc_paths",
    "steady_state": "marts.ndc_steady_states",
    "pension_choice": "marts.pension_choices",
    "balancing": "marts.balancing_paths",
}


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("solvency"))
    yield lab.write("plans.csv", PLAN).make("models.life_tables", "core.improvement_scales")
    lab.close()


def with_value(settings, path, value):
    return settings | {path[0]: with_value(settings.get(path[0], {}), path[1:], value) if path[1:] else value}


@pytest.fixture(scope="module")
def each_projection_is_run_once():
    """Most settings change one mechanism or one shock, and leave the other runs as they were."""
    project, done = balancing.project, {}

    def project_once(deaths, mechanism, *arguments):
        key = deaths.tobytes(), type(mechanism), repr(vars(mechanism)), *arguments
        if key not in done:
            done[key] = project(deaths, mechanism, *arguments)
        return done[key]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(balancing, "project", project_once)
        yield


@pytest.mark.usefixtures("each_projection_is_run_once")
@pytest.mark.parametrize("name", [name for name in setting_names() if name.split(".")[0] in OTHER_VALUES])
@pytest.mark.slow
def test_every_setting_changes_some_output(tables, name):
    path = name.replace("NAME", "mine").split(".")
    others = OTHER_VALUES[path[0]]
    before = {
        "notional": {"sample_size": 2, "use_labour_share": path[-1] == "labour_share", "scenarios": {"mine": {}}},
        "balancing": {"years": 100},
    }
    after = with_value(before, path, others.get(".".join(name.split(".")[-2:]), others[path[-1]]))
    assert changed_by(tables, MODELS[MODEL_OF[path[0]]], Settings(**before), Settings(**after))


@pytest.mark.parametrize(
    "settings",
    [
        {"notional": {"scenarios": {"mine": {"labour_share": 0.3}}}},
        {"notional": {"use_labour_share": True, "wage_share": 0.3}},
        {"notional": {"implicit": True, "warm_up_years": 5}},
        {"notional": {"reserves": "bonds", "scenarios": {"mine": {"capital_cost": 2}}}},
        {"balancing": {"canadian": {"largest_cut": 0.03}}},
        {"balancing": {"fund_return": 0.01}},
    ],
)
def test_a_setting_that_could_change_nothing_is_refused(settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        Settings(**settings)
