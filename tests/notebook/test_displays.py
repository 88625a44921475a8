"""Data frames and displays, on examples small enough to work by hand."""

import pickle
from dataclasses import replace
from math import exp

import numpy as np
import pytest
from pytest import approx

from pension_warehouse import api
from pension_warehouse.notebook.display import Summary

# The population never changes, so GDP keeps pace with wages. Spending is 12% of it from 2025, and contributions 8%.
SYSTEM = api.PensionSystem(2024, np.ones((60, 85)), 0.10, 0.08, 65, official_spending={2024: 0.10, 2025: 0.12})
RISE = api.OutlookReform(contribution_change=0.01, start_year=2030)


def lines(result):
    return [" ".join(line.split()) for line in repr(result).splitlines()]


def test_an_outlook_with_a_balance_shows_its_gap_in_two_parts():
    shown = lines(api.Outlook(SYSTEM))
    assert shown[:6] == [
        "Outlook from 2024 (evidence: balance)",
        "Spending in 2024 10.0% of GDP",
        "Peak of the official path 12.0% of GDP in 2025",
        "Deficit in 2024 +2.00% of GDP",
        "Change to come +2.00% of GDP",
        "Gap +4.00% of GDP a year",
    ]
    assert shown[-1].startswith("The real return is 3%, and real wage growth 1.5%. Before any reform, pensions in")


@pytest.mark.parametrize(
    ("change", "reason"), [({"contributions_are_assumed": True}, "assumed"), ({"contributions": 0.04}, "under half")]
)
def test_an_outlook_with_spending_alone_shows_no_gap(change, reason):
    outlook = api.Outlook(replace(SYSTEM, **change))
    assert "Cost of the rise 2.00% of GDP a year" in lines(outlook)
    assert f"contributions are {reason}" in repr(outlook)
    assert "Saving in 2030 1.00% of GDP" in lines(outlook.reformed(RISE))
    for each in (outlook, outlook.reformed(RISE)):
        assert "gap" not in (repr(each) + each._repr_html_()).lower()


def test_an_outlook_with_no_official_path_shows_only_ageing():
    """20 ages are retired, and 45 other adult ages are not."""
    outlook = api.Outlook(replace(SYSTEM, official_spending=None))
    for each in (outlook, outlook.reformed(RISE)):
        assert "Retired per 100 other adults, 2074 44.4" in lines(each)
        assert "no forecast" in repr(each)
        assert "GDP" not in repr(each) + each._repr_html_()


def test_a_reform_shows_its_gap_beside_the_baseline_s():
    """The rise misses the five years before 2030."""
    gap = 4 - (1.015 / 1.03) ** 5
    shown = lines(api.Outlook(SYSTEM).reformed(RISE))
    assert {f"Gap {gap:+.2f}% of GDP a year", "Gap before the reform +4.00% of GDP a year"} <= set(shown)


@pytest.mark.parametrize("rise", [2, -2])
def test_only_a_higher_pension_age_carries_its_caveat(rise):
    outlook = api.Outlook(SYSTEM).reformed(api.OutlookReform(age_rise=rise))
    assert ("extra years of work earn no pension" in repr(outlook)) == (rise > 0)
    assert outlook.to_frame()["main_caveats"].notna().all() == (rise > 0)


def test_a_change_of_indexation_is_costed_only_against_a_rule_that_is_given():
    to_prices, given = api.OutlookReform(wage_indexation=0), api.OutlookAssumptions(wage_indexation=0.5)
    assert "Saving in" in repr(api.Outlook(replace(SYSTEM, assumptions=given)).reformed(to_prices))
    guessed = api.Outlook(replace(SYSTEM, fund=0.01)).reformed(to_prices)
    assert "not costed" in repr(guessed) and guessed.to_frame()["spending_pct_gdp"].isna().all()


def test_contributions_below_zero_are_not_costed():
    assert "below zero" in repr(api.Outlook(SYSTEM).reformed(api.OutlookReform(contribution_change=-0.09)))


def test_an_outlook_s_frame_is_in_per_cent_of_each_year_s_gdp():
    frame = api.Outlook(SYSTEM).reformed(RISE).to_frame().set_index("year")
    assert (frame.index[0], frame.index[-1], set(frame["evidence"])) == (2024, 2124, {"balance"})
    names = ["spending_pct_gdp", "contributions_pct_gdp", "saving_pct_gdp"]
    assert frame.loc[[2024, 2029, 2030], names].to_numpy() == approx(np.array([[10, 8, 0], [12, 8, 0], [12, 9, 1]]))
    assert frame.loc[2026, "fund_pct_gdp"] == approx(-4 * 1.03 / 1.015 - 4)


def test_money_in_another_unit_is_never_labelled_a_share_of_gdp():
    outlook = api.Outlook(replace(SYSTEM, spending=10, contributions=8, assumptions=api.OutlookAssumptions(payroll=40)))
    assert outlook.open_liability() > 0
    assert "% of GDP" not in repr(outlook) + repr(outlook.system)
    with pytest.raises(ValueError, match="spending_pct_gdp"):
        outlook.to_frame()


def test_a_system_shows_its_inputs_without_its_population():
    shown = lines(replace(SYSTEM, contributions_are_assumed=True))
    assert {
        "Contributions 8.0% of GDP (assumed)",
        "Official spending 10.0% of GDP in 2024, 12.0% of GDP in 2025",
    } <= set(shown)


def test_an_outlook_that_cannot_be_valued_shows_why():
    assert "nobody has reached the pension age" in repr(api.Outlook(replace(SYSTEM, pension_age=90)))


def test_text_is_escaped_in_html():
    html = Summary("<title>", {"<label>": "<figure>"}, ["R&D <note>"]).html()
    assert all(f"&lt;{word}&gt;" in html for word in ("title", "label", "figure", "note"))
    assert "R&amp;D" in html


def projected(returns):
    """With no interest, the liability of 100 falls by 10 a year. Flows of 4 in and 10 out fall at the year's start."""
    plan = api.FundedPlan(100, 50, 0, [0, 0], [10, 10], payroll=40, payroll_growth=0, timing="start_of_year")
    return api.project_funding(plan, api.FundingPolicy("fixed", fixed_contributions=4), returns)


def test_a_projection_s_frame_has_a_row_for_each_path_and_year():
    paths = projected([[0.5, 0], [0, -0.5]])
    frame = paths.to_frame()
    assert frame[["path", "years_ahead"]].to_numpy().tolist() == [[0, 0], [0, 1], [0, 2], [1, 0], [1, 1], [1, 2]]
    assert list(frame["assets"]) == approx([50, 66, 60, 50, 44, 19])
    assert list(frame["funding_ratio"][:3]) == approx([0.5, 66 / 90, 60 / 80])
    assert list(frame["investment_return"]) == approx([np.nan, 0.5, 0, np.nan, 0, -0.5], nan_ok=True)
    assert list(paths.percentiles()["funding_ratio_p50"]) == approx([0.5, 55 / 90, 39.5 / 80])
    assert list(paths.select(slice(1, 2)).to_frame()["investment_return"][1:]) == [0, -0.5]


def test_a_projection_shows_its_end_and_its_assumptions():
    shown = lines(projected([0.5, 0]))
    assert shown[1:5] == [
        "Funding ratio today 50.0%",
        "Funding ratio in year 2 75.0%",
        "Employer's share of payroll in year 2 10.0%",
        "Assets run out not by then",
    ]
    assert shown[-1] == "Liabilities are discounted at 0.00%. The returns' arithmetic mean is 25.00%."
    assert "Paths on which assets run out 50.0%" in lines(projected([[0, -1], [0, 0]]))


def test_a_projection_is_still_a_tuple_that_can_be_saved():
    paths = projected([0.5, 0])
    _, assets, *_ = paths
    assert (len(paths), assets[-1, 0]) == (6, approx(60))
    assert repr(pickle.loads(pickle.dumps(paths))) == repr(paths)


@pytest.fixture(scope="module")
def forecast():
    """The death rate at 65 is 1% in 2020. It rises by a tenth in logs with each age, and falls by 0.02 each year."""
    ages, years = np.arange(60, 100)[:, None], np.arange(1991, 2021)
    rates = 0.01 * np.exp(0.1 * (ages - 65) - 0.02 * (years - 2020))
    return api.forecast_mortality(api.fit_lee_carter(api.Experience(60, 1991, rates)), drift_uncertainty=False)


def test_a_forecast_s_frame_has_a_row_for_each_age_and_year(forecast):
    frame = forecast.to_frame(until=2030).set_index(["age", "year"])
    assert len(frame) == 40 * 11
    assert list(frame.loc[(70, 2030), ["death_rate", "death_rate_low", "death_rate_high"]]) == approx(
        [0.01 * exp(0.3)] * 3
    )


def test_a_forecast_s_cohorts_agree_with_their_life_tables(forecast):
    frame = forecast.cohort_frame(range(65, 67), range(2025, 2028), 0.04, paths=10).set_index(["age", "year"])
    table = forecast.projected_table().cohort_table(age=66, year=2025)
    assert frame.loc[(66, 2025), "cohort_annuity_due"] == approx(api.annuities_due(table, 0.04)[0])
    assert frame.loc[(66, 2025), "cohort_expectancy_low"] == approx(api.life_expectancies(table)[0], abs=0.01)
    with pytest.raises(ValueError, match=r"For 4%, write 0\.04"):
        forecast.cohort_frame(range(65, 66), range(2025, 2026), 4)


def test_a_forecast_shows_a_rate_with_its_interval_and_its_limits(forecast):
    later = f"{10 * exp(-0.6):.2f}"
    assert f"Death rate at 65 in 2050 {later} per 1,000 (95% interval {later} to {later})" in lines(forecast)
    assert "does not allow for error in that trend" in forecast._repr_html_()
