"""The marts of national schemes."""

from collections.abc import Iterator
from dataclasses import fields, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Table, check, warning
from pension_warehouse.errors import PensionsError
from pension_warehouse.models.model import Inputs, Rows, model
from pension_warehouse.models.national import country_inputs, table_29
from pension_warehouse.models.national.country_inputs import Case
from pension_warehouse.parameters import Method, Reform
from pension_warehouse.schemes.financing import Option, financing_options
from pension_warehouse.schemes.national import STEP, Accounts, Flows, Scheme
from pension_warehouse.settings.national import ITALY, National, NationalReform

NATIONAL_COVERAGE = Table(
    name="marts.national_coverage",
    description="Which countries with pension spending are valued, and why the others are not.",
    grain="country and base year considered",
    key=("country", "base_year"),
    subject="national",
    question="same_rules",
    position=6,
    dated_by="base_year",
    columns=(
        column("country", not_null=True),
        column("base_year"),
        column("valued", type="boolean", description="True if the national marts hold the country."),
        column(
            "population_is_faulty",
            type="boolean",
            description="True if a population is loaded but has gaps or is too short.",
        ),
        column("spending_source", type="text", description="The file that spending came from."),
        column("gap_reason", description="Why the country is left out of the national marts."),
        column("figures_not_used", type="text", description="Which of the user's figures are not used, and why."),
    ),
    rules=(
        warning(
            "populations_are_whole",
            "No country is left out of the national marts for a fault in its population.",
            """
            select printf('%s in %d is left out of the national marts. %s', country, base_year, gap_reason) as problem
            from marts.national_coverage
            where population_is_faulty
            """,
        ),
    ),
)
NATIONAL_VALUES = Table(
    name="models.national_values",
    description="The assumptions behind each national valuation.",
    grain="country, base year, population and discount path",
    key=("country", "base_year", "population_source", "discount_shift"),
    subject="national",
    columns=(
        column("country", not_null=True),
        column("base_year", not_null=True),
        column("population_source"),
        column("discount_shift"),
        column("is_paper", type="boolean", description="True for the cases of OECD WP 142."),
        column("pension_age", type="integer", description="The stylised scheme's pension age."),
        column("discount_rate", type="fraction", description="The real discount rate at first."),
        column("spending_pct_gdp"),
        column("contributions_pct_gdp"),
        column("assets_pct_gdp", type="pct_gdp", description="The reserve fund assumed."),
        column("productivity_growth"),
        column("horizon_year"),
        column("longer_horizon_net_liability_pct_gdp"),
        column("note"),
        *table_29.COLUMNS,
        column("illustration", not_null=True),
    ),
)
NATIONAL_SCENARIOS = Table(
    name="marts.national_scenarios",
    description="The baseline, each way to close its gap, and each reform.",
    grain="case and scenario",
    key=("country", "base_year", "population_source", "discount_shift", "scenario"),
    subject="national",
    question="same_rules",
    position=2,
    dated_by="base_year",
    columns=(
        column("country", not_null=True),
        column("base_year", not_null=True),
        column("population_source"),
        column("discount_shift"),
        column(
            "scenario",
            not_null=True,
            description="`baseline`; the financing option `pay_as_you_go`, `funding`, `reduced_uprating`, "
            "`pension_age` or `mixed`; or a reform.",
        ),
        column("kind", type="text", values=["baseline", "financing", "reform"], description="The kind of scenario."),
        column(
            "contribution_change_pct_gdp",
            type="pct_gdp",
            description="The change in contributions; for pay-as-you-go, at their peak.",
        ),
        column(
            "earnings_elasticity", type="number", description="The share of earnings growth that first pensions follow."
        ),
        column("age_increase", type="years", description="The rise in the pension age."),
        column("accrued_pct_gdp"),
        column("net_liability_pct_gdp"),
        column("change_from_baseline_pct_gdp", type="pct_gdp", description="The net liability less the baseline's."),
        column(
            "transfer_pct_gdp",
            type="pct_gdp",
            description="What children and the unborn pay beyond their own pensions.",
        ),
        column("peak_spending_pct_gdp", type="pct_gdp", description="The highest year's spending."),
        column("peak_fund_pct_gdp", type="pct_gdp", description="The largest fund, over its year's GDP."),
        column("gap_reason", description="Why no value of the instrument closes the gap."),
        column("illustration", not_null=True),
    ),
    rules=(
        check(
            "solved_options_leave_no_liability",
            "Each financing option leaves no net liability, or says why not. Pay-as-you-go leaves the "
            "existing assets over.",
            """
            select printf('%s, %d, %s.', country, base_year, scenario) as problem
            from marts.national_scenarios
            join models.national_values using (country, base_year, population_source, discount_shift)
            where kind = 'financing' and coalesce(
                abs(net_liability_pct_gdp + (scenario = 'pay_as_you_go')::int * assets_pct_gdp)
                    > 1e-6 + 1e-10 * abs(change_from_baseline_pct_gdp),
                gap_reason is null
            )
            """,
        ),
    ),
)
NATIONAL_PROJECTIONS = Table(
    name="marts.national_projections",
    description="Yearly flows, each as a share of its own year's GDP.",
    grain="case, scenario and year",
    key=("country", "base_year", "population_source", "discount_shift", "scenario", "year"),
    subject="national",
    question="same_rules",
    position=3,
    dated_by="base_year",
    columns=(
        column("country", not_null=True),
        column("base_year", not_null=True),
        column("population_source"),
        column("discount_shift"),
        column(
            "scenario",
            not_null=True,
            description="`baseline`; the financing option `pay_as_you_go`, `funding`, `reduced_uprating`, "
            "`pension_age` or `mixed`; or a reform.",
        ),
        column("year", not_null=True),
        column("spending_pct_gdp", description="Pensions paid in the year."),
        column("contributions_pct_gdp", description="Contributions in the year."),
        column(
            "fund_pct_gdp", type="pct_gdp", description="Assets with interest at the discount rate; negative is debt."
        ),
        column("dependency_ratio", description="People past the base pension age, over those of working age."),
        column(
            "eligibility_ratio",
            type="fraction",
            description="The share of people past the base pension age who have a pension; 1 unless given.",
        ),
        column(
            "employment_ratio",
            type="fraction",
            description="The share of those of working age who work; 1 unless given.",
        ),
        column(
            "transfer_ratio",
            type="fraction",
            description="Spending for each of those eligible, over output per worker.",
        ),
        column("illustration", not_null=True),
    ),
    rules=(
        check(
            "projections_start_from_the_inputs",
            "Each baseline starts from the spending and contributions that were given for its base year.",
            """
            select printf('%s, %d.', country, base_year) as problem
            from marts.national_projections as projected
            join models.national_values as given using (country, base_year, population_source, discount_shift)
            where scenario = 'baseline' and year = base_year
                and abs(projected.spending_pct_gdp - given.spending_pct_gdp)
                    + abs(projected.contributions_pct_gdp - given.contributions_pct_gdp) > 1e-9
            """,
        ),
    ),
)
COHORT_ACCOUNTS = Table(
    name="marts.cohort_accounts",
    description="Generational accounts by five-year birth cohort. The horizon cuts off the pensions of the "
    "last cohorts.",
    grain="case, scenario and cohort",
    key=("country", "base_year", "population_source", "discount_shift", "scenario", "born_from"),
    subject="national",
    question="same_rules",
    position=5,
    dated_by="base_year",
    columns=(
        column("country", not_null=True),
        column("base_year", not_null=True),
        column("population_source"),
        column("discount_shift"),
        column(
            "scenario",
            not_null=True,
            description="`baseline`; the financing option `pay_as_you_go`, `funding`, `reduced_uprating`, "
            "`pension_age` or `mixed`; or a reform.",
        ),
        column("born_from", type="integer", description="The cohort's first year of birth."),
        column("born_to", type="integer", description="The cohort's last year of birth."),
        column("generation"),
        column("accrued_pct_gdp"),
        column("future_rights_pct_gdp"),
        column("future_contributions_pct_gdp"),
        column("account_pct_gdp"),
        column("illustration", not_null=True),
    ),
)


@model(
    NATIONAL_COVERAGE,
    NATIONAL_VALUES,
    NATIONAL_SCENARIOS,
    NATIONAL_PROJECTIONS,
    COHORT_ACCOUNTS,
    reads=country_inputs.READS,
)
def national_schemes(inputs: Inputs, national: National) -> dict[str, pd.DataFrame]:
    cases, coverage = country_inputs.gather_cases(inputs, national)
    for name, reform in national.reforms.items():
        if absent := sorted(set(reform.countries or ()) - {case.country for case in cases}):
            raise PensionsError(
                f"pensions.toml, setting national.reforms.{name}.countries: {absent[0]} is not a country that can be "
                "valued. Load its population and pension spending."
            )
    return {NATIONAL_COVERAGE.name: coverage} | value_cases(cases, national)


def value_cases(cases: list[Case], national: National) -> dict[str, pd.DataFrame]:
    method = Method(**{field.name: getattr(national, field.name) for field in fields(Method)})
    longer = replace(method, horizon_years=method.horizon_years + national.longer_horizon_years)
    values, scenarios, projections, cohorts = Rows(), Rows(), Rows(), Rows()
    illustration = (
        f"An illustration, and no forecast: a stylised scheme with a pension age of {method.pension_age} in every "
        "country. marts.country_outlook follows each country's own."
    )
    for case in cases:
        comparison = table_29.beside_table_29(
            list(case.entitlements), case.base_year, 100 * case.inputs.spending, partial(_accrued_at, case, method)
        )
        for shift in (0.0, *national.discount_shifts):
            scheme = Scheme(case.inputs, method, shift)
            key = {
                "country": case.country,
                "base_year": case.base_year,
                "population_source": case.population_source,
                "discount_shift": shift,
                "illustration": illustration,
            }
            values.add(
                key,
                is_paper=case.is_paper,
                spending_pct_gdp=100 * case.inputs.spending,
                contributions_pct_gdp=100 * case.inputs.contributions,
                assets_pct_gdp=100 * case.inputs.assets,
                productivity_growth=case.inputs.productivity_growth,
                pension_age=method.pension_age,
                discount_rate=method.discount_rate + shift,
                horizon_year=case.base_year + method.horizon_years,
                longer_horizon_net_liability_pct_gdp=100 * Scheme(case.inputs, longer, shift).net_liability(),
                note=case.note,
                **comparison,
            )
            for name, kind, (reform, reason) in _scenarios(case, scheme, national):
                labels = key | {"scenario": name}
                if reform is None:
                    scenarios.add(labels, kind=kind, gap_reason=reason)
                    continue
                accounts, flows = scheme.accounts(reform), scheme.flows(reform)
                scenarios.add(labels, kind=kind, gap_reason=None, **_summary(scheme, reform, accounts, flows))
                projections.add(labels, **_by_year(case, flows))
                cohorts.add(labels, **_by_cohort(case, method, accounts))
    return {
        NATIONAL_VALUES.name: values.frame(),
        NATIONAL_SCENARIOS.name: scenarios.frame(),
        NATIONAL_PROJECTIONS.name: projections.frame(),
        COHORT_ACCOUNTS.name: cohorts.frame(),
    }


def _accrued_at(case: Case, method: Method, real_rate: float) -> float:
    flat = replace(method, discount_rate=real_rate, final_discount_rate=real_rate)
    return 100 * float(Scheme(case.inputs, flat).accounts().accrued.sum())


def _scenarios(case: Case, scheme: Scheme, national: National) -> Iterator[tuple[str, str, Option]]:
    phasing = Reform(
        starts_after_years=national.age_rise_starts_after_years, phase_in_years=national.age_rise_phase_in_years
    )
    yield "baseline", "baseline", Option(Reform())
    for name, option in financing_options(scheme, phasing, national.mixed_age_increase).items():
        yield name, "financing", option
    if case.is_paper and case.country == "ITA":
        yield ITALY, "reform", Option(replace(phasing, age_increase=5))
    for name, chosen in national.reforms.items():
        if chosen.countries is None or case.country in chosen.countries:
            reform = _reform(chosen, phasing, scheme)
            possible = case.inputs.contributions + reform.contribution_change >= 0
            yield name, "reform", Option(reform) if possible else Option(None, "Contributions would be below zero.")


def _reform(chosen: NationalReform, phasing: Reform, scheme: Scheme) -> Reform:
    changes = chosen.model_dump(include={field.name for field in fields(Reform)}, exclude_none=True)
    if chosen.pension_age is not None:
        changes["age_increase"] = chosen.pension_age - scheme.method.pension_age
    if chosen.contributions_pct_gdp is not None:
        changes["contribution_change"] = chosen.contributions_pct_gdp / 100 - scheme.country.contributions
    if chosen.contribution_change_pct_gdp is not None:
        changes["contribution_change"] = chosen.contribution_change_pct_gdp / 100
    return replace(phasing, **changes)


def _summary(scheme: Scheme, reform: Reform, accounts: Accounts, flows: Flows) -> dict[str, float]:
    entrants = accounts.age < scheme.method.work_age
    net = scheme.net_liability(reform)
    return {
        "contribution_change_pct_gdp": 100 * (flows.contributions.max() - scheme.country.contributions),
        "earnings_elasticity": reform.earnings_elasticity,
        "age_increase": reform.age_increase,
        "accrued_pct_gdp": 100 * accounts.accrued.sum(),
        "net_liability_pct_gdp": 100 * net,
        "change_from_baseline_pct_gdp": 100 * (net - scheme.net_liability()),
        "transfer_pct_gdp": 100 * (accounts.contributions - accounts.future_rights)[entrants].sum(),
        "peak_spending_pct_gdp": 100 * flows.spending.max(),
        "peak_fund_pct_gdp": 100 * flows.fund.max(),
    }


def _by_year(case: Case, flows: Flows) -> dict[str, Any]:
    return {
        "year": case.base_year + np.arange(len(flows.spending)),
        "spending_pct_gdp": 100 * flows.spending,
        "contributions_pct_gdp": 100 * flows.contributions,
        "fund_pct_gdp": 100 * flows.fund,
        "dependency_ratio": flows.dependency_ratio,
        "eligibility_ratio": case.eligibility_ratio,
        "employment_ratio": case.employment_ratio,
        "transfer_ratio": flows.relative_pension * case.employment_ratio / case.eligibility_ratio,
    }


def _by_cohort(case: Case, method: Method, accounts: Accounts) -> dict[str, Any]:
    limits = [accounts.age >= method.pension_age, accounts.age >= method.work_age, accounts.age >= 0]
    return {
        "born_from": case.base_year - accounts.age.astype(int) - STEP + 1,
        "born_to": case.base_year - accounts.age.astype(int),
        "generation": np.select(limits, ["retired", "workforce", "children"], "unborn"),
        "accrued_pct_gdp": 100 * accounts.accrued,
        "future_rights_pct_gdp": 100 * accounts.future_rights,
        "future_contributions_pct_gdp": 100 * accounts.contributions,
        "account_pct_gdp": 100 * (accounts.accrued + accounts.future_rights - accounts.contributions),
    }
