/*
description = "The plans of each sample of US state and local plans that is larger than the Federal Reserve's total of them all, and that total."
grain = "plan and valuation date"
key = ["plan_id", "valuation_date"]

[columns]
plan_id = { not_null = true }
valuation_date = { not_null = true }
dataset = { not_null = true }
year = { not_null = true }
times_whole = { type = "number", min = 1, description = "The sample's liabilities over the whole's, at 4.5%; NULL for the whole itself." }
caveat = {}
*/

-- Both are taken at one rate, since plans discount at far more than the Federal Reserve does. A tenth allows for that
-- move, and for fiscal years that end before December.
with valued as (
    select plan_id, valuation_date, dataset, year, liability
    from (select plan_id, valuation_date from core.plans where family = 'us_state_local' and country = 'USA' and currency = 'USD')
    join marts.plan_revaluations using (plan_id, valuation_date)
    where basis = 'fixed_4_5' and counted and year in (select year from core.plans where plan_id = 'z1-state-local')
),

oversized as (
    select sample.dataset, year, models.total(sample.liability) / whole.liability as times_whole
    from valued as sample
    join (select * from valued where plan_id = 'z1-state-local') as whole using (year)
    where sample.dataset <> whole.dataset
    group by sample.dataset, year, whole.liability
    having times_whole > 1.1
)

select
    plan_id, valuation_date, dataset, year, times_whole,
    models.oversized_caveat('these plans', times_whole) as caveat
from valued
join oversized using (dataset, year)
union all
select
    plan_id, valuation_date, dataset, year, null,
    models.in_doubt('at 4.5% a sample of state and local plans owes more than this total of them all, so the total may be too low.')
from valued
semi join oversized using (year)
where plan_id = 'z1-state-local';

-- warning samples_fit_in_their_whole: No dataset of US state and local plans owes a tenth more, at 4.5%, than the Federal Reserve's total of them all.
with samples as (
    select dataset, count(distinct year) as years, min(year) as first_year, max(year) as year, arg_max(times_whole, year) as times_whole
    from models.oversized_samples
    where times_whole is not null
    group by dataset
)

select
    source_file, line,
    printf(
        'at 4.5%% dataset %s owes %.2f times this total of all state and local plans in %d%s. Both carry a caveat. '
        || 'Check the dataset''s units, and load the Federal Reserve''s latest edition: those before September 2018 are far lower.',
        samples.dataset, times_whole, year,
        case when years > 1 then printf(', and exceeds it in %d years from %d', years, first_year) else '' end
    ) as problem
from samples
join core.plans using (year)
where plan_id = 'z1-state-local';
