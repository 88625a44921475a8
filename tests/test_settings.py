import pytest

from pension_warehouse.errors import PensionsError
from pension_warehouse.models.solvency.notional_design import design_of
from pension_warehouse.schemes.notional.kernel import Design
from pension_warehouse.settings import Settings, load_settings


def load(tmp_path, text, encoding="utf-8"):
    (tmp_path / "pensions.toml").write_text(text, encoding=encoding)
    return load_settings(tmp_path / "pensions.toml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[revaluation]\ndefault_durration = 12", "revaluation.default_durration: there is no such setting. Did you"),
        ("default_duration = 12", "Did you mean revaluation.default_duration"),
        ("[revaluation]\ndefault_duration = -1", "revaluation.default_duration: -1 is not possible"),
        ("[revaluation]\ndefault_duration = nan", "revaluation.default_duration"),
        ("[revaluation]\nbenefit_multiple = true", "revaluation.benefit_multiple: True is not possible"),
        ("[revaluation]\nmin_coverage = 90", "revaluation.min_coverage"),
        ("[bases.low]\nrate = 3", "bases.low.rate: 3 is not a rate between -0.1 and 0.5. Write 4.5% as 0.045"),
        ("[bases.low]", "bases.low: give either a rate"),
        ("[bases.low]\nrate = 0.03\ntenor_years = 10", "tenor_years applies only"),
        ('[bases."O\'Brien"]\nrate = 0.03', "write a name in lower-case letters"),
        ("[bases.low]\nrate = 0.03\nreal_rate = 0.01", "bases.low: give either a rate"),
        ("[families.teachers]\ndecay = 1", "families.teachers: there is no such setting"),
        ("[families.social_security]\nlowest_ratio = 0.5", "lowest_ratio is above highest_ratio"),
        ("[entitlements.country_rates]\nPL = { 2018 = 0.04 }", "three capital letters"),
        ('[country_debt.datasets.USA]\nemployees = "a"\nsocial_security = "a"', "count twice"),
        ("[bases.fixed_6]\nrate = 0.07", "fixed_6 is built in"),
        ("[outlook.countries.Italy]\nfund_pct_gdp = 1", "outlook.countries.Italy: write a country's three-letter code"),
        ("[outlook.countries.ITA]\nspending_pct_gdp = 15", "give the base_year"),
        ("[outlook.countries.ITA]\npension_age = { born = 65 }", "name a year"),
        ("[outlook.reforms.later]\nphase_in_years = 5", "applies only to a pension_age_rise"),
        ("[outlook.reforms.raise_pension_age]\npension_age_rise = 5", "raise_pension_age is built in"),
        ("[funding.stresses.fall]\nreturns = [-20]", "funding.stresses.fall.returns.0: -20 is not possible"),
        ("[funding.stresses.none]", "the stress changes nothing"),
        ("[funding.stresses.crash]\nreturns = [-0.3]", "crash is built in"),
        ('[refresh]\nschedule = "daily"', "refresh.schedule"),
        ('[refresh]\ntimezone = "Paris"', "refresh.timezone"),
        ("[revaluation\n", "is not valid TOML"),
        pytest.param("a = " + "9" * 5000, "is not valid TOML", id="endless number"),
        pytest.param("a = " + "[" * 5000, "is not valid TOML", id="endless nesting"),
    ],
)
def test_an_unknown_or_impossible_setting_is_refused_by_name(tmp_path, text, message):
    with pytest.raises(PensionsError, match=r"pensions\.toml") as caught:
        load(tmp_path, text)
    assert message in str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_settings_are_read_as_editors_save_them(tmp_path, encoding):
    assert load(tmp_path, "[revaluation]\r\ndefault_duration = 12", encoding).revaluation.default_duration == 12


def test_the_notional_settings_have_the_defaults_of_the_python_interface():
    """These two are written apart, because a change to the kernel's source outdates every stored grid."""
    assert design_of(Settings().notional) == Design()
