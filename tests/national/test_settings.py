"""Every setting of the national model changes some figure, or is refused."""

import pytest

from pension_warehouse.settings import Settings, setting_names
from tests.national.stationary import spain
from tests.support import MODELS, Lab, changed_by

OTHER_VALUES = {
    "work_age": 25, "pension_age": 65, "career_years": 45, "earnings_rise": 0.01, "earnings_peak_age": 55, "productivity_growth": 0.01,
    "discount_rate": 0.05, "final_discount_rate": 0.04, "discount_falls_after_years": 10, "discount_settles_after_years": 70,
    "discount_shifts": [0.01], "horizon_years": 150, "longer_horizon_years": 50, "min_projection_years": 100,
    "age_rise_starts_after_years": 10, "age_rise_phase_in_years": 20, "mixed_age_increase": 2, "other_base_years": [2010],
}  # fmt: skip
OTHER_REFORMS = {
    "countries": ["ESP"], "pension_age": 67, "starts_after_years": 5, "phase_in_years": 20, "accrual_rate": 0.02,
    "earnings_elasticity": 0.5, "indexation": 0.01, "contributions_pct_gdp": 12, "contribution_change_pct_gdp": 1,
}  # fmt: skip


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("national"))
    lab.workspace.seed()
    yield spain(lab).make("marts.national_coverage")
    lab.close()


@pytest.mark.parametrize("name", [name for name in setting_names() if name.startswith("national.")])
@pytest.mark.slow
def test_every_setting_changes_some_output(valued, name):
    before, leaf = {"reforms": {"r": {"pension_age": 62}}}, name.rpartition(".")[2]
    after = (
        {"reforms": {"r": {"pension_age": 62, leaf: OTHER_REFORMS[leaf]}}}
        if "reforms" in name
        else before | {leaf: OTHER_VALUES[leaf]}
    )
    assert changed_by(valued, MODELS["marts.national_coverage"], Settings(national=before), Settings(national=after))


@pytest.mark.parametrize(
    "national",
    [
        {"reforms": {"r": {}}},
        {"reforms": {"r": {"phase_in_years": 5}}},
        {"reforms": {"funding": {"indexation": 0}}},
        {"discount_shifts": [0]},
        {"pension_age": 62},
    ],
)
def test_a_setting_that_could_change_nothing_is_refused(national):
    with pytest.raises(ValueError, match="national"):
        Settings(national=national)
