"""The marts of the balancing rules at work on each country, and of who bears them."""

from typing import Any

import numpy as np
import pandas as pd

from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Table, check, warning
from pension_warehouse.models.model import Inputs, Rows, model
from pension_warehouse.models.outlook import pension_systems
from pension_warehouse.models.outlook.pension_systems import CASE_COLUMNS, CASE_KEY, OFFICIAL, OutlookCase, generations
from pension_warehouse.models.solvency.mechanisms import national_mechanisms
from pension_warehouse.schemes.balancing.mechanisms import (
    Adjustment,
    ConstantFactor,
    Mechanism,
    as_arrays,
    nominal_indexation,
)
from pension_warehouse.schemes.outlook.balancing import (
    HIGHEST_FACTOR,
    LOWEST_FACTOR,
    BalanceSheets,
    Burdens,
    RuleRun,
)
from pension_warehouse.schemes.outlook.cohorts import PUBLISHED_YEARS, Outlook
from pension_warehouse.settings.solvency import Balancing

_MECHANISM = column(
    "mechanism",
    values=["none", "swedish", "canadian", "german", "dutch", "sustainable_return"],
    not_null=True,
    description="The balancing rule.",
)
RULES = Table(
    name="marts.country_outlook_rules",
    description="What each balancing rule would do to a country over 100 years, from its opening balance sheet.",
    grain="country, base year, mode and rule",
    key=(*CASE_KEY, "mechanism"),
    subject="outlook",
    question="outlook_burdens",
    position=3,
    dated_by="base_year",
    columns=(
        *CASE_COLUMNS,
        _MECHANISM,
        column("outcome"),
        column(
            "diverged_in_year",
            description="The calendar year in which the rule would wipe out pensions or take all pay.",
        ),
        column("final_fund_pct_gdp", type="pct_gdp", description="The fund after 100 years; negative is debt."),
        column(
            "final_fund_value_pct_gdp",
            type="pct_gdp",
            description="The fund after 100 years, at present value over base-year GDP.",
        ),
        column("lowest_fund_pct_gdp", type="pct_gdp", description="The lowest fund in any year."),
        column(
            "opening_contribution_rate", type="fraction", description="Contributions over payroll in the base year."
        ),
        column("highest_contribution_rate", type="fraction", description="The highest contribution rate in any year."),
        column(
            "lowest_average_pension_level",
            type="fraction",
            description="The lowest that all pensions paid come to, over the baseline's.",
        ),
        column(
            "largest_pension_cut", type="fraction", description="The largest cut in pensions in payment in one year."
        ),
        column(
            "sustainable_return",
            type="fraction",
            description="For that rule: the real return on rights and pensions that leaves no open liability.",
        ),
        column("gap_reason", description="Why the rule has no figures."),
        column("caveats", not_null=True),
        column("main_caveats"),
    ),
    rules=(
        warning(
            "every_rule_copes",
            "Where the evidence is `balance`, no rule diverges, is overwhelmed or unstable, or has no solution.",
            """
            select printf(
                'Rule %s: %s in %s.', mechanism, replace(outcome, '_', ' '), string_agg(country, ', ' order by country)
            ) as problem
            from marts.country_outlook_rules
            where outcome <> 'holds' and evidence = 'balance'
            group by mechanism, outcome
            order by problem
            """,
        ),
    ),
)
RULE_PATHS = Table(
    name="marts.country_outlook_rule_paths",
    description="A country's balance sheet under each rule. Money is a share of its own year's GDP.",
    grain="country, base year, mode, rule and year",
    key=(*CASE_KEY, "mechanism", "year"),
    subject="outlook",
    question="outlook_burdens",
    position=4,
    dated_by="base_year",
    columns=(
        *CASE_COLUMNS,
        _MECHANISM,
        column("outcome"),
        column("year", not_null=True),
        column("contribution_rate", type="fraction", description="Contributions over payroll."),
        column("rights_indexation", type="fraction", description="The nominal rise in contributors' accrued rights."),
        column(
            "pension_indexation",
            type="fraction",
            description="The nominal rise in pensions in payment, before any change in the calibration factor.",
        ),
        column("average_pension_level"),
        column("spending_pct_gdp", description="Pensions paid in the year."),
        column("contributions_pct_gdp", description="Contributions in the year."),
        column("fund_pct_gdp", type="pct_gdp", description="The fund with its return; negative is debt."),
        column("turnover_duration", type="years", description="The mean age of pensions, less that of pay."),
        column("contribution_asset_pct_gdp", type="pct_gdp", description="Contributions times the turnover duration."),
        column(
            "liability_pct_gdp",
            type="pct_gdp",
            description="The rights held as Sweden counts them: at wage growth, on the year's survival.",
        ),
        column("balance_ratio", description="The fund plus the contribution asset, over the liability."),
    ),
)
BURDENS = Table(
    name="marts.country_outlook_burdens",
    description="What each birth cohort bears of a rule's adjustments over 100 years, at present value over "
    "base-year GDP. Debt that a rule leaves unpaid is nobody's burden here, so read `outcome` too.",
    grain="country, base year, mode, rule and year of birth",
    key=(*CASE_KEY, "mechanism", "birth_year"),
    subject="outlook",
    question="outlook_burdens",
    position=2,
    dated_by="base_year",
    columns=(
        *CASE_COLUMNS,
        _MECHANISM,
        column("outcome"),
        column("birth_year", not_null=True),
        column("generation"),
        column("pensions_lost_pct_gdp"),
        column("extra_contributions_pct_gdp"),
        column("burden_pct_gdp", not_null=True),
        column("income_pct_gdp"),
        column(
            "burden_share",
            description="The burden over income. NULL where the 100 years hold under 95% of the cohort's pensions.",
        ),
    ),
    rules=(
        check(
            "burdens_pay_for_the_fund",
            "The burdens add up to the present value of what the rule adds to the last year's fund.",
            """
            with burdens as (
                select country, mode, mechanism, sum(burden_pct_gdp) as burden, sum(income_pct_gdp) as income
                from marts.country_outlook_burdens
                group by all
            ),
            funds as (
                select country, mode, mechanism, final_fund_value_pct_gdp as fund from marts.country_outlook_rules
            )
            select printf('%s, %s, %s.', country, mode, burdens.mechanism) as problem
            from burdens
            join funds using (country, mode, mechanism)
            join (select * from funds where mechanism = 'none') as without_rule using (country, mode)
            where abs(burden - (funds.fund - without_rule.fund)) > 1e-9 * (income + abs(funds.fund))
            """,
        ),
    ),
)
_STATISTICS = (
    *("diverged_in_year", "final_fund_pct_gdp", "final_fund_value_pct_gdp", "lowest_fund_pct_gdp"),
    *("opening_contribution_rate", "highest_contribution_rate", "lowest_average_pension_level"),
    *("largest_pension_cut", "sustainable_return"),
)
_LAST_YEARS = 10
# In those years a rule is overwhelmed if its debt still grows by this share of GDP a year, and unstable if its
# contribution rate still moves by more than this in a year.
_OVERWHELMING_GROWTH, _UNSTABLE_STEP = 0.01, 0.02 + 1e-9
_LARGE_FUND_PCT_GDP = 100
_LEAST_PENSIONS_COVERED = 0.95
_NO_SOLUTION = f"No yearly factor from {LOWEST_FACTOR:g} to {HIGHEST_FACTOR:g} leaves the open liability at zero."


@model(RULES, RULE_PATHS, BURDENS, reads=pension_systems.READS)
def country_rules(inputs: Inputs, balancing: Balancing) -> dict[str, pd.DataFrame]:
    return balance_cases(pension_systems.load_cases(inputs), balancing)


def balance_cases(cases: list[OutlookCase], balancing: Balancing) -> dict[str, pd.DataFrame]:
    rules, paths, burdens = Rows(), Rows(), Rows()
    for case in cases:
        outlook = Outlook(case.system)
        sheets = BalanceSheets(outlook, balancing.recovery_years)
        mechanisms = national_mechanisms(balancing, outlook.assumptions.inflation)
        if (factor := sheets.sustainable_factor()) is None:
            labels = case.labels | {"mechanism": "sustainable_return", "outcome": "no_solution"}
            rules.add(labels, **dict.fromkeys(_STATISTICS), gap_reason=_NO_SOLUTION, **_caveats(case, None, None))
        else:
            mechanisms["sustainable_return"] = ConstantFactor(factor)
        for name, mechanism in mechanisms.items():
            run = sheets.run(mechanism)
            by_year = _by_year(outlook, run)
            outcome = None if name == "none" else _outcome(run, by_year)
            labels = case.labels | {"mechanism": name, "outcome": outcome}
            summary = _summary(outlook, mechanism, run, by_year)
            rules.add(labels, **summary, **_caveats(case, outcome, summary["final_fund_pct_gdp"]))
            paths.add(labels, **by_year)
            if run.burdens and name != "none":
                burdens.add(labels, **_by_cohort(outlook, run.burdens))
    return {RULES.name: rules.frame(), RULE_PATHS.name: paths.frame(), BURDENS.name: burdens.frame()}


def _outcome(run: RuleRun, by_year: dict[str, Any]) -> str:
    if run.diverged_in:
        return "diverged"
    if np.abs(np.diff(by_year["contribution_rate"]))[-_LAST_YEARS:].max() > _UNSTABLE_STEP:
        return "unstable"
    debt = -by_year["fund_pct_gdp"] / 100
    is_overwhelmed = debt[-1] > 0 and (debt[-1] - debt[-1 - _LAST_YEARS]) / _LAST_YEARS > _OVERWHELMING_GROWTH
    return "overwhelmed" if is_overwhelmed else "holds"


def _summary(outlook: Outlook, mechanism: Mechanism, run: RuleRun, by_year: dict[str, Any]) -> dict[str, Any]:
    summary: dict[str, Any] = dict.fromkeys(_STATISTICS) | {"opening_contribution_rate": run.years[0].contribution_rate}
    if run.diverged_in:
        year = outlook.system.base_year + run.diverged_in
        return summary | {
            "diverged_in_year": year,
            "gap_reason": f"In {year} it would wipe out pensions or take all pay.",
        }
    if isinstance(mechanism, ConstantFactor):
        summary["sustainable_return"] = mechanism.factor * (1 + outlook.assumptions.wage_growth) - 1
    return summary | {
        "final_fund_pct_gdp": by_year["fund_pct_gdp"][-1],
        "final_fund_value_pct_gdp": 100 * run.years[-1].fund * outlook.weights[PUBLISHED_YEARS],
        "lowest_fund_pct_gdp": by_year["fund_pct_gdp"].min(),
        "highest_contribution_rate": by_year["contribution_rate"].max(),
        "lowest_average_pension_level": by_year["average_pension_level"].min(),
        "largest_pension_cut": max(0.0, 1 - min(adjustment.pensions for adjustment in run.adjustments)),
        "gap_reason": None,
    }


def _caveats(case: OutlookCase, outcome: str | None, final_fund_pct_gdp: float | None) -> dict[str, str | None]:
    """What a rule leaves undone is major."""
    caveats, fund = [], final_fund_pct_gdp if outcome and final_fund_pct_gdp else 0
    if outcome == "unstable":
        caveats.append("The rule is unstable: after 90 years its contribution rate still swings by over two points.")
    if outcome == "overwhelmed" or fund < -_LARGE_FUND_PCT_GDP:
        opening = "The rule is overwhelmed" if outcome == "overwhelmed" else "The rule borrows"
        caveats.append(f"{opening}: it leaves a debt of {-fund:,.0f}% of GDP, which is in no burden.")
    elif fund > _LARGE_FUND_PCT_GDP + 100 * max(case.system.fund, 0):
        caveats.append(f"The rule builds a fund of {fund:,.0f}% of GDP, which the burdens pay for.")
    main_caveats = " | ".join([*caveats, *filter(None, [case.main_caveats])]) or None
    caveats.append(case.caveats)
    if case.mode == OFFICIAL and outcome:
        caveats.append(
            "The official path already includes any mechanism of the country's own, and the rule acts on top."
        )
    return {"main_caveats": main_caveats, "caveats": " | ".join(caveats)}


def _by_year(outlook: Outlook, run: RuleRun) -> dict[str, Any]:
    assumed, run_years = outlook.assumptions, slice(len(run.years))
    years = as_arrays(run.years)
    factors = dict(zip(Adjustment._fields, np.array([Adjustment(0), *run.adjustments]).T, strict=True))
    per_gdp, contributions = 100 / outlook.gdp[run_years], years["contribution_rate"] * years["payroll"]
    pension_growth = assumed.wage_indexation * assumed.wage_growth
    return {
        "year": outlook.years[run_years],
        "contribution_rate": years["contribution_rate"],
        "rights_indexation": nominal_indexation(factors["rights"], assumed.wage_growth, assumed.inflation),
        "pension_indexation": nominal_indexation(factors["pensions"], pension_growth, assumed.inflation),
        "average_pension_level": years["pensions"] / outlook.spending[run_years],
        "spending_pct_gdp": years["pensions"] * per_gdp,
        "contributions_pct_gdp": contributions * per_gdp,
        "fund_pct_gdp": years["fund"] * per_gdp,
        "turnover_duration": years["turnover_duration"],
        "contribution_asset_pct_gdp": years["contribution_asset"] * per_gdp,
        "liability_pct_gdp": years["liability"] * per_gdp,
        "balance_ratio": np.array([Mechanism().ratio(year) for year in run.years]),
    }


def _by_cohort(outlook: Outlook, burdens: Burdens) -> dict[str, Any]:
    burden, has_income = burdens.pensions_lost + burdens.extra_contributions, burdens.income > 0
    covered = outlook.present_values(outlook.pensions[: PUBLISHED_YEARS + 1])
    is_whole = has_income & (covered >= _LEAST_PENSIONS_COVERED * outlook.present_values(outlook.pensions))
    columns = {
        "birth_year": outlook.birth_years,
        "generation": generations(outlook),
        "pensions_lost_pct_gdp": 100 * burdens.pensions_lost,
        "extra_contributions_pct_gdp": 100 * burdens.extra_contributions,
        "burden_pct_gdp": 100 * burden,
        "income_pct_gdp": 100 * burdens.income,
        "burden_share": np.divide(burden, burdens.income, out=np.full_like(burden, np.nan), where=is_whole),
    }
    return {name: values[has_income] for name, values in columns.items()}
