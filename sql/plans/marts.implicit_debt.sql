/*
description = "One dataset's unfunded pension liabilities beside government debt. marts.country_debt has whole countries."
grain = "dataset, country, year and basis"
key = ["dataset", "country", "year", "basis"]
question = "country_detail"
position = 1
dated_by = "year"

[columns]
dataset = { not_null = true }
country = { not_null = true }
year = { not_null = true }
basis = { not_null = true }
plan_count = { type = "integer", min = 0, not_null = true, description = "Plans in the total: those with a liability and known assets." }
plans_missing = { type = "integer", min = 0, not_null = true, description = "Plans that belong in the total and are not in it." }
coverage = { type = "fraction", min = 0, max = 1, description = "The share of liabilities at 4.5% that the total holds, among the plans that belong in it." }
implicit_debt_pct_gdp = {}
explicit_debt_pct_gdp = {}
total_debt_pct_gdp = {}
currency = { description = "The currency of the sums; NULL if the plans use several." }
covered_liability = { type = "money", min = 0, description = "The liabilities of the plans in the total, whatever the coverage." }
covered_assets = { type = "money", min = 0, description = "The assets of the plans in the total." }
covered_unfunded_liability = { type = "money", description = "Liabilities less assets of the plans in the total, whatever the coverage." }
explicit_debt_year = {}
explicit_debt_source = { type = "text", description = "The file that explicit debt came from." }
gdp_source = {}
gap_reason = { description = "Why implicit debt is NULL." }
implicit_debt_low_pct_gdp = { type = "pct_gdp", description = "Implicit debt with every plan at the low end of its range. It covers one dataset, whereas a country's pension debt (marts.country_debt) adds up employees' schemes and social security." }
implicit_debt_high_pct_gdp = { type = "pct_gdp", description = "Implicit debt at the high end, plus the liabilities left out. It covers one dataset, whereas a country's pension debt (marts.country_debt) adds up employees' schemes and social security." }
omitted_liability_pct_gdp = { type = "pct_gdp", min = 0, description = "The liabilities of the missing plans, before any assets; NULL if the size of one is in doubt." }
explicit_debt_concept = {}
scope = { not_null = true }
caveats = {}
main_caveats = {}

[[expect]]
type = "ExpectColumnPairValuesAToBeGreaterThanB"
name = "range_is_in_order"
description = "A range's high end is no lower than its low end."
column_A = "implicit_debt_high_pct_gdp"
column_B = "implicit_debt_low_pct_gdp"
or_equal = true
ignore_row_if = "either_value_is_missing"

[[expect]]
type = "ExpectColumnDistinctValuesToContainSet"
name = "reported_basis_is_there"
description = "The totals include the plans' own basis, from which the others are made."
column = "basis"
value_set = ["reported"]
*/

-- A total that leaves out too much of its dataset has no headline.
with totals as (
    select
        *,
        plans_omitted + plans_apart as plans_missing,
        omitted_pct_gdp + apart_pct_gdp as missing_pct_gdp,
        models.withheld_because(
            plans_held, coverage_of_all, min_coverage, unfunded_pct_gdp, missing_pct_gdp, plan_gap_reason, gdp_gap_reason
        ) as gap_reason,
        case when gap_reason is null then models.omission_caveat(plans_missing, missing_pct_gdp, omission_is_guessed) end as omission
    from models.plan_totals
    cross join core.assumptions
    where not at_latest_quote
),

debts as (
    select dataset, country, year, value as debt, figure_year, source_file, publisher, doubt
    from core.country_figures
    where concept = 'explicit_debt_pct_gdp'
),

qualified as (
    select
        * exclude (caveats, main_caveats),
        concat_ws(
            ' | ', caveats, doubt, omission, case when publisher = 'oecd' then models.caveat('debt_may_include_pensions') end
        ) as all_caveats,
        list_concat(
            models.majors(concat_ws(' | ', main_caveats, doubt, case when omission_is_guessed then omission end), 1),
            models.major_if_large('plans_left_out', missing_pct_gdp, unfunded_pct_gdp)
        ) as all_majors
    from totals
    left join debts using (dataset, country, year)
)

select
    dataset, country, year, basis,
    plans_held as plan_count,
    plans_missing,
    coverage_of_all as coverage,
    case when gap_reason is null then unfunded_pct_gdp end as implicit_debt_pct_gdp,
    case when gap_reason is null then unfunded_low_pct_gdp end as implicit_debt_low_pct_gdp,
    case when gap_reason is null then unfunded_high_pct_gdp + missing_pct_gdp end as implicit_debt_high_pct_gdp,
    case when not omission_is_guessed then missing_pct_gdp end as omitted_liability_pct_gdp,
    debt as explicit_debt_pct_gdp,
    models.debt_concept(publisher, models.is_paper(dataset)) as explicit_debt_concept,
    case when publisher <> 'oecd' and part is distinct from 'social_security' then implicit_debt_pct_gdp + debt end as total_debt_pct_gdp,
    currency,
    liability as covered_liability,
    assets as covered_assets,
    liability - assets as covered_unfunded_liability,
    figure_year as explicit_debt_year,
    source_file as explicit_debt_source,
    gdp_source, gap_reason,
    case part
        when 'employees' then models.scope_words(covers, null, null)
        when 'social_security' then models.scope_words(null, covers, employees_not_apart)
        else 'The plans of ' || covers
    end as scope,
    weighed.caveats, weighed.main_caveats
from (select *, models.weighed_caveats(all_caveats, all_majors) as weighed from qualified)
left join models.datasets() using (dataset)
left join models.employees_not_apart() using (country, year);

-- check countries_add_up_from_plans: A country's total is the sum of its counted plans.
with from_plans as (
    select dataset, country, year, basis, count(*) as plans, sum(unfunded_pct_gdp) as debt, sum(abs(unfunded_pct_gdp)) as size
    from marts.plan_revaluations
    where counted and unfunded_liability is not null
    group by dataset, country, year, basis
)

select printf('%s, %s, %d, %s does not equal the sum of its plans.', dataset, country, year, basis) as problem
from marts.implicit_debt
full join from_plans using (dataset, country, year, basis)
where plan_count is distinct from coalesce(plans, 0) or abs(implicit_debt_pct_gdp - debt) > 1e-9 * size;

-- check no_partial_total_has_a_headline: A total below the minimum coverage has no headline figure.
select printf('%s, %s, %d, %s has a headline on too few plans.', dataset, country, year, basis) as problem
from marts.implicit_debt, core.assumptions
where coalesce(implicit_debt_pct_gdp, total_debt_pct_gdp) is not null and coalesce(coverage < min_coverage - 1e-9, true);
