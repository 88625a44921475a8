"""Each country's headline at any rate. GDP is 100 million throughout, so a million is one per cent."""

from math import exp, sqrt

import duckdb
import pytest
from pytest import approx

from tests.by_hand.plan_inputs import warehouse
from tests.by_hand.table_29 import gdp
from tests.country_debt.spain import AT_3_PER_CENT, HIGH, LOW, spain
from tests.support import PLANS

MACRO = "marts.country_debt_at"
FIGURES = "employees_pct_gdp, social_security_pct_gdp, pension_debt_pct_gdp, pension_debt_low_pct_gdp, pension_debt_high_pct_gdp"
OWN = f"""
    {PLANS},annual_benefits,family,inflation
    big,CHL,2020-12-31,CLP,100e6,7%,90e6,5e6,us_state_local,6%
    big,CHL,2021-12-31,CLP,100e6,7%,90e6,5e6,us_state_local,6%
    small,CHL,2021-12-31,CLP,4e6,7%,,,,
"""


@pytest.fixture(scope="module")
def chile(tmp_path_factory, cache):
    """A funded plan with a range, and a small one that is left out, as its assets are unknown."""
    files, settings = (
        {"plans.csv": OWN, "gdp.csv": gdp(2024, CHL="CLP")},
        '[country_debt.datasets.CHL]\nemployees = "user"',
    )
    with warehouse(tmp_path_factory, cache, files, MACRO, settings=settings) as lab:
        yield lab


def test_at_three_per_cent_spain_owes_what_its_sensitivities_say_widened_by_the_estimate_s_age(lab):
    spain(lab, last_gdp=2024).make(MACRO)
    widening = exp(0.15 * sqrt(3))
    assert lab.row(f"select {FIGURES} from {MACRO}(0.03)") == approx((*AT_3_PER_CENT, LOW / widening, HIGH * widening))
    assert lab.row(f"select source_year, year(as_of), discount_rate from {MACRO}(0.03)") == (2021, 2024, 0.03)


def test_at_the_rate_of_a_basis_it_is_the_estimate_on_that_basis(chile):
    for basis, rate in {"fixed_4_5": 0.045, "fixed_6": 0.06}.items():
        *figures, scope, caveats = chile.row(f"select {FIGURES}, scope, caveats from {MACRO}({rate})")
        estimate = f"from marts.country_debt_latest where basis = '{basis}'"
        assert (None in figures[2:], tuple(figures)) == (False, approx(chile.row(f"select {FIGURES} {estimate}")))
        assert (scope, caveats) == chile.row(f"select scope, caveats {estimate}")


def test_its_caveats_and_its_withholding_follow_the_rate(chile):
    caveats = chile.value(f"select caveats from {MACRO}(0.02)")
    assert f"liabilities of {4 * (1.07 / 1.02) ** 15:.2f}% of GDP" in caveats
    assert (caveats.count("leaves out"), caveats.count("assumes inflation")) == (1, 1)
    debt, reason = chile.row(f"select pension_debt_pct_gdp, gap_reason from {MACRO}(0.08)")
    assert (debt, "would outweigh the total" in reason) == (None, True)


def test_with_no_estimate_for_today_it_moves_the_last_year(bundled):
    last_year = f"select country, year, {FIGURES} from marts.country_debt where basis = 'fixed_6' order by country"
    moved = bundled.rows(
        f"select country, source_year, {FIGURES} from {MACRO}(0.06) where as_of is null order by country"
    )
    assert (len(moved), moved) == (10, [approx(row) for row in bundled.rows(last_year)])
    with pytest.raises(duckdb.Error, match=r"Write 5\.2% as 0\.052"):
        bundled.rows(f"from {MACRO}(5.2)")
