"""The marts of each country's outlook: its liabilities, its gap, the ways to close it, and reforms."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Table, check
from pension_warehouse.models.model import Inputs, Rows, model
from pension_warehouse.models.national import table_29
from pension_warehouse.models.outlook import pension_systems, reform_costing
from pension_warehouse.models.outlook.given_figures import BASELINE
from pension_warehouse.models.outlook.pension_systems import CASE_COLUMNS, CASE_KEY, OutlookCase, generations
from pension_warehouse.models.outlook.reform_costing import Today
from pension_warehouse.schemes.outlook.closing import Closing, close_gap
from pension_warehouse.schemes.outlook.cohorts import PUBLISHED_YEARS, Outlook, OutlookReform, PensionSystem

_SCENARIO = column(
    "scenario",
    not_null=True,
    description="`baseline`; `raise_contributions`, `cut_all_pensions`, `cut_new_pensions` or `raise_pension_age`, "
    "which each close the gap; or a reform.",
)
_GAP_75_YEARS = column(
    "gap_75_years_pct_gdp", type="pct_gdp", description="The gap over the next 75 years alone, leaving no fund."
)
_PEAK_SPENDING = column("peak_spending_pct_gdp", type="pct_gdp", description="The highest spending within 100 years.")
_PEAK_YEAR = column("peak_year", type="integer", description="The year in which spending is highest.")
OUTLOOK = Table(
    name="marts.country_outlook",
    description="What a country's public pensions owe, and the gap between future pensions and contributions. Quote "
    "a gap only where `evidence` is `balance`. The mode `ageing_only` is no forecast.",
    grain="country, base year and mode",
    key=CASE_KEY,
    subject="outlook",
    question="outlook",
    position=1,
    featured=True,
    dated_by="base_year",
    columns=(
        *CASE_COLUMNS,
        column("accrued_pct_gdp", not_null=True),
        column("open_liability_pct_gdp", not_null=True),
        column("gap_pct_gdp", not_null=True),
        _GAP_75_YEARS,
        column(
            "gap_return_down_pct_gdp",
            type="pct_gdp",
            description="The gap at a return one point lower; NULL if that is not above wage growth.",
        ),
        column("gap_return_up_pct_gdp", type="pct_gdp", description="The gap at a return one point higher."),
        column("spending_pct_gdp"),
        _PEAK_SPENDING,
        _PEAK_YEAR,
        column("contributions_pct_gdp"),
        column(
            "contributions_are_assumed",
            type="boolean",
            description="True if contributions are taken to equal base-year spending. The gap then leaves out "
            "today's deficit, so a negative one is no surplus.",
        ),
        column("fund_pct_gdp", type="pct_gdp", description="The fund at the end of the base year."),
        column("real_return", type="rate", description="The real return, at which everything is discounted."),
        column("real_wage_growth"),
        column("population_source", description="The population used."),
        *table_29.COLUMNS,
        column("caveats", not_null=True),
        column("main_caveats"),
        column("deficit_pct_gdp", type="pct_gdp", description="Spending less contributions in the base year."),
        column("change_to_come_pct_gdp", type="pct_gdp", description="The gap less that deficit."),
        column(
            "cost_of_rise_pct_gdp",
            type="pct_gdp",
            description="The share of GDP, in every year for ever, that would pay for spending's rise above the base "
            "year's share. It needs no contributions, and is not the gap.",
        ),
        column("official_peak_pct_gdp", type="pct_gdp", description="The highest spending on the official path."),
        column("official_peak_year", type="integer", description="The year of that peak."),
        column("official_last_year", type="integer", description="The official path's last year. Later ones are ours."),
        column("official_source", type="text", description="Whose official projection it is."),
    ),
)
SCENARIOS = Table(
    name="marts.country_outlook_scenarios",
    description="A country's baseline, four ways to close its gap, and each reform beside them.",
    grain="country, base year, mode and scenario",
    key=(*CASE_KEY, "scenario"),
    subject="outlook",
    question="outlook",
    position=2,
    featured=True,
    dated_by="base_year",
    columns=(
        *CASE_COLUMNS,
        _SCENARIO,
        column("kind", type="text", values=["baseline", "closing", "reform"], description="The kind of scenario."),
        column(
            "contribution_change_pct_gdp",
            type="pct_gdp",
            description="The change in contributions, once it is in full.",
        ),
        column("pension_cut", type="fraction", description="The cut in every pension; negative is a rise."),
        column("new_pension_cut", type="fraction", description="The cut for those with no pension in the base year."),
        column(
            "pension_age_rise",
            type="years",
            description="The rise in the pension age, beyond the legislated one. The extra work earns no pension, "
            "which flatters the saving. NULL for a reform with ages of its own, which its cohorts show.",
        ),
        column("accrued_pct_gdp"),
        column("open_liability_pct_gdp"),
        column("gap_pct_gdp"),
        _GAP_75_YEARS,
        column("baseline_gap_pct_gdp", type="pct_gdp", description="The gap with no change."),
        column("gap_change_pct_gdp", type="pct_gdp", description="The gap less the baseline's; negative is a saving."),
        _PEAK_SPENDING,
        _PEAK_YEAR,
        column("gap_reason", description="Why the scenario has no figures."),
        column("caveats", not_null=True),
        column("main_caveats"),
        column("start_year", type="integer", description="The first year in which the scenario changes anything."),
    ),
    rules=(
        check(
            "closings_leave_no_gap",
            "Each way to close the gap leaves none, or says why it fails.",
            """
            select printf('%s, %s, %s.', country, mode, scenario) as problem
            from marts.country_outlook_scenarios
            where kind = 'closing' and coalesce(abs(gap_pct_gdp) > 1e-6, gap_reason is null)
            """,
        ),
    ),
)
PATHS = Table(
    name="marts.country_outlook_paths",
    description="A country's pensions, contributions and fund over 100 years, each as a share of its own year's GDP.",
    grain="country, base year, mode, scenario and year",
    key=(*CASE_KEY, "scenario", "year"),
    subject="outlook",
    question="outlook",
    position=3,
    featured=True,
    dated_by="base_year",
    columns=(
        *CASE_COLUMNS,
        _SCENARIO,
        column("year", not_null=True),
        column("spending_pct_gdp", not_null=True, description="Pensions paid in the year."),
        column("baseline_spending_pct_gdp", type="pct_gdp", description="The baseline's pensions in the same year."),
        column("contributions_pct_gdp", description="Contributions in the year."),
        column("fund_pct_gdp", type="pct_gdp", description="The fund with its return; negative is debt."),
        column("pensioner_quotient", type="fraction", min=0, description="Retired people over other adults."),
        column("calibration_factor"),
        column(
            "on_official_path",
            type="boolean",
            description="True where spending is the official projection's, scaled to the base year and interpolated.",
        ),
        column(
            "saving_pct_gdp",
            type="pct_gdp",
            description="The fall in spending against the baseline, plus the rise in contributions.",
        ),
        column(
            "saving_amount",
            type="money",
            description="That share of the latest actual GDP: in today's prices, for an economy of today's size.",
        ),
        column("currency", description="The currency of the saving."),
        column("gdp_year"),
        column(
            "old_age_ratio", type="fraction", min=0, description="People aged 65 or more, over those aged 20 to 64."
        ),
    ),
    rules=(
        check(
            "official_paths_are_matched",
            "In the mode `official`, spending keeps one proportion to the path that was given.",
            """
            select printf('%s.', paths.country) as problem
            from marts.country_outlook_paths as paths
            join marts.country_outlook_inputs as given using (country, scenario, year)
            where mode = 'official' and input = 'official_spending_pct_gdp'
            group by paths.country
            having max(spending_pct_gdp / value) - min(spending_pct_gdp / value) > 1e-9
            """,
        ),
    ),
)
COHORTS = Table(
    name="marts.country_outlook_cohorts",
    description="What each birth cohort has still to receive and pay, over base-year GDP. What it has already paid "
    "is left out, so only the accounts of those not yet at work cover a whole life.",
    grain="country, base year, mode, scenario and year of birth",
    key=(*CASE_KEY, "scenario", "birth_year"),
    subject="outlook",
    question="outlook",
    position=4,
    dated_by="base_year",
    columns=(
        *CASE_COLUMNS,
        _SCENARIO,
        column("birth_year", description="The year of birth; NULL for all born over 100 years after the base year."),
        column("generation"),
        column("pension_age", type="years", description="The age at which the cohort retires."),
        column("accrued_pct_gdp"),
        column("pensions_pct_gdp", type="pct_gdp", min=0, description="All its future pensions, accrued or not."),
        column("future_contributions_pct_gdp"),
        column("account_pct_gdp", not_null=True),
    ),
    rules=(
        check(
            "cohorts_sum_to_the_open_liability",
            "In every scenario the cohorts' accounts, less the fund, sum to the open liability.",
            """
            select printf('%s, %s, %s.', country, mode, scenario) as problem
            from marts.country_outlook_cohorts
            join marts.country_outlook_scenarios as scenarios using (country, base_year, mode, scenario)
            join marts.country_outlook using (country, base_year, mode)
            group by country, mode, scenario, fund_pct_gdp, scenarios.open_liability_pct_gdp
            having abs(sum(account_pct_gdp) - fund_pct_gdp - scenarios.open_liability_pct_gdp)
                > 1e-9 * sum(pensions_pct_gdp) + 1e-6
            """,
        ),
    ),
)
_PUBLISHED = slice(PUBLISHED_YEARS + 1)
_SHORT_HORIZON_YEARS = 75
_ONE_POINT = 0.01
_OF_WORKING_AGE, _OLD = slice(20, 65), slice(65, None)


@model(OUTLOOK, SCENARIOS, PATHS, COHORTS, reads=(*pension_systems.READS, *table_29.READS, *reform_costing.READS))
def country_outlooks(inputs: Inputs) -> dict[str, pd.DataFrame]:
    cases = pension_systems.load_cases(inputs)
    return project_cases(cases, table_29.load_entitlements(inputs), reform_costing.load_today(inputs))


def project_cases(
    cases: list[OutlookCase], published: dict[str, list[table_29.Entitlements]], known_today: dict[str, Today]
) -> dict[str, pd.DataFrame]:
    outlooks, scenarios, paths, cohorts = Rows(), Rows(), Rows(), Rows()
    for case in cases:
        baseline, today = Outlook(case.system), known_today.get(case.country, Today())
        headline = _headline(case, published.get(case.country, []))
        outlooks.add(case.labels, **_liabilities(baseline), **headline, **_to_quote(baseline))
        for name, kind, (reform, failure) in _scenarios(case, baseline):
            labels = case.labels | {"scenario": name}
            summary: dict[str, Any] = {"kind": kind, "baseline_gap_pct_gdp": 100 * baseline.gap()}
            summary |= {"caveats": case.caveats, "main_caveats": case.main_caveats, "start_year": None}
            if reform is None:
                scenarios.add(labels, **summary, gap_reason=failure)
                continue
            outlook = baseline.reformed(reform)
            if name != BASELINE:
                summary |= {
                    "start_year": outlook.first_year_of_change(baseline),
                    **reform_costing.caveats_of(case, outlook, baseline, today),
                }
            scenarios.add(labels, **summary, gap_reason=None, **_changes(outlook, baseline), **_liabilities(outlook))
            by_year = _by_year(outlook, baseline, is_baseline=name == BASELINE)
            in_money = by_year["saving_pct_gdp"] / 100 * today.gdp
            paths.add(labels, **by_year, saving_amount=in_money, currency=today.currency, gdp_year=today.gdp_year)
            cohorts.add(labels, **_by_cohort(outlook))
    tables = {OUTLOOK: outlooks, SCENARIOS: scenarios, PATHS: paths, COHORTS: cohorts}
    return {table.name: rows.frame() for table, rows in tables.items()}


def _scenarios(case: OutlookCase, baseline: Outlook) -> Iterator[tuple[str, str, Closing]]:
    yield BASELINE, "baseline", Closing(OutlookReform())
    for name, closing in close_gap(baseline).items():
        yield name, "closing", closing
    advice = (
        f"Give wage_indexation under [outlook.countries.{case.country}], or the series pension_wage_indexation_share."
    )
    for name, reform in case.reforms.items():
        failure = reform_costing.why_not_costed(baseline, reform, advice)
        yield name, "reform", Closing(None, failure) if failure else Closing(reform)


def _liabilities(outlook: Outlook) -> dict[str, Any]:
    spending = (outlook.spending / outlook.gdp)[_PUBLISHED]
    return {
        "accrued_pct_gdp": 100 * outlook.accrued_liability(),
        "open_liability_pct_gdp": 100 * outlook.open_liability(),
        "gap_pct_gdp": 100 * outlook.gap(),
        "gap_75_years_pct_gdp": 100 * outlook.gap(_SHORT_HORIZON_YEARS),
        "peak_spending_pct_gdp": 100 * spending.max(),
        # Rounded, so that the first year of a plateau is the peak.
        "peak_year": outlook.years[spending.round(12).argmax()],
    }


def _to_quote(baseline: Outlook) -> dict[str, Any]:
    """The gap in two parts, and what an official path shows without contributions."""
    deficit, peak = baseline.system.spending - baseline.system.contributions, baseline.official_peak()
    return {
        "deficit_pct_gdp": 100 * deficit,
        "change_to_come_pct_gdp": 100 * (baseline.gap() - deficit),
        "cost_of_rise_pct_gdp": 100 * baseline.cost_of_rise(),
        "official_peak_pct_gdp": peak and 100 * peak.share,
        "official_peak_year": peak and peak.year,
        "official_last_year": peak and baseline.years[baseline.is_on_official_path].max(),
    }


def _headline(case: OutlookCase, published: list[table_29.Entitlements]) -> dict[str, Any]:
    system, assumed = case.system, case.system.assumptions
    lower, higher = (_at_return(system, assumed.real_return + shift) for shift in (-_ONE_POINT, _ONE_POINT))
    return {
        "gap_return_down_pct_gdp": 100 * lower.gap() if lower else None,
        "gap_return_up_pct_gdp": 100 * higher.gap() if higher else None,
        "spending_pct_gdp": 100 * system.spending,
        "contributions_pct_gdp": 100 * system.contributions,
        "contributions_are_assumed": system.contributions_are_assumed,
        "official_source": case.official_source,
        "fund_pct_gdp": 100 * system.fund,
        "real_return": assumed.real_return,
        "real_wage_growth": assumed.wage_growth,
        "population_source": case.population_source,
        "caveats": case.caveats,
        "main_caveats": case.main_caveats,
        **table_29.beside_table_29(published, system.base_year, 100 * system.spending, partial(_accrued_at, system)),
    }


def _at_return(system: PensionSystem, real_return: float) -> Outlook | None:
    """None if that is not above wage growth."""
    if real_return < system.assumptions.wage_growth + 1e-9:
        return None
    return Outlook(replace(system, assumptions=replace(system.assumptions, real_return=real_return)))


def _accrued_at(system: PensionSystem, real_return: float) -> float | None:
    outlook = _at_return(system, real_return)
    return 100 * outlook.accrued_liability() if outlook else None


def _changes(outlook: Outlook, baseline: Outlook) -> dict[str, float | None]:
    reform = outlook.reform
    return {
        "contribution_change_pct_gdp": 100 * (outlook.contribution_share[-1] - baseline.contribution_share[-1]),
        "pension_cut": reform.pension_cut,
        "new_pension_cut": reform.new_pension_cut,
        "pension_age_rise": reform.age_rise if reform.pension_age is None else None,
        "gap_change_pct_gdp": 100 * (outlook.gap() - baseline.gap()),
    }


def _by_year(outlook: Outlook, baseline: Outlook, is_baseline: bool) -> dict[str, Any]:
    columns = {
        "year": outlook.years,
        "spending_pct_gdp": 100 * outlook.spending / outlook.gdp,
        "baseline_spending_pct_gdp": 100 * baseline.spending / baseline.gdp,
        "contributions_pct_gdp": 100 * outlook.contribution_share,
        "fund_pct_gdp": 100 * outlook.fund / outlook.gdp,
        "pensioner_quotient": outlook.pensioner_quotient,
        "calibration_factor": outlook.calibration_factor,
        "on_official_path": baseline.is_on_official_path & is_baseline,
        "saving_pct_gdp": 100 * outlook.saving(baseline),
        "old_age_ratio": outlook.people[:, _OLD].sum(axis=1) / outlook.people[:, _OF_WORKING_AGE].sum(axis=1),
    }
    return {name: values[_PUBLISHED] for name, values in columns.items()}


def _by_cohort(outlook: Outlook) -> dict[str, Any]:
    """The oldest cohort has no future, and those born after the years published share the last row."""
    accounts = outlook.accounts()
    later = int(np.searchsorted(accounts.birth_year, outlook.years[PUBLISHED_YEARS], side="right"))
    money = {
        "accrued_pct_gdp": accounts.accrued,
        "pensions_pct_gdp": accounts.pensions,
        "future_contributions_pct_gdp": accounts.contributions,
        "account_pct_gdp": accounts.pensions - accounts.contributions,
    }
    return {
        "birth_year": np.append(accounts.birth_year[1:later], np.nan),
        "generation": generations(outlook)[1 : later + 1],
        "pension_age": np.append(outlook.pension_age[1:later], np.nan),
        **{name: 100 * np.append(values[1:later], values[later:].sum()) for name, values in money.items()},
    }
