/*
description = "The Public Plans Database's latest figures, with twins marked and shared assets split."
grain = "plan and valuation date"
key = ["plan_id", "valuation_date"]
inherits = "raw.plans"
without = ["date_is_assumed", "edition"]

[columns]
dataset = { not_null = true }
plan_id = { not_null = true }
country = { not_null = true }
valuation_date = { not_null = true }
currency = { not_null = true }
source_file = { not_null = true }
twin_of = { after = "final" }
asset_share = { after = "twin_of", type = "fraction", description = "The plan's share of assets that it reports with others; NULL if it has its own." }
benefit_share = { after = "asset_share", type = "fraction", description = "The plan's share of benefits that it reports with others." }

[[expect]]
type = "ExpectColumnValuesToNotBeNull"
name = "most_have_a_liability"
description = "At least half of the Public Plans Database's rows have a liability."
severity = "warning"
column = "reported_liability"
mostly = 0.5
*/

-- One row per plan and valuation date of a publisher's database, from the latest edition that has that year.
with editions as (
    select source_file, max(year) as last_year, count(*) as size
    from raw.plans
    where publisher <> 'user'
    group by source_file
),

-- Where the database gives only a fiscal year, the plan's other years show when it ends.
year_ends as (
    select plan_id, arg_max(valuation_date, year) as known_date, max(year) as known_year
    from raw.plans
    where publisher = 'ppd' and not date_is_assumed
    group by plan_id
),

-- The database's last year is the only date that it states.
latest_edition as (
    select
        plans.* replace (
            case
                when date_is_assumed and known_date is not null then (known_date + to_years((year - known_year)::int))::date
                else valuation_date
            end as valuation_date
        )
    from raw.plans as plans
    join editions using (source_file)
    left join year_ends using (plan_id)
    qualify row_number() over (
        partition by plan_id, year order by last_year desc, edition desc, size desc, source_file desc, line
    ) = 1
),

dated as (
    select *, abs(ln(reported_liability / lag(reported_liability) over (partition by plan_id order by year))) as jump
    from (select * from latest_edition qualify row_number() over (partition by plan_id, valuation_date order by year) = 1)
),

-- Not every edition gives the state.
states as (
    select plan_id, arg_max(state, year) as known_state from raw.plans where publisher = 'ppd' group by plan_id
),

plans as (
    select
        dated.* replace (coalesce(state, known_state) as state),
        max(jump) over (partition by plan_id order by year) as movement
    from dated
    left join states using (plan_id)
),

-- After a merger the Public Plans Database repeats the survivor's figures under the plan that it absorbed. A later
-- edition may revise the survivor's liability alone, so every edition is searched for the repeat.
liabilities as (
    select distinct plan_id, valuation_date, reported_liability from raw.plans where publisher = 'ppd'
),

-- The survivor is the one whose liability has jumped least so far.
twins as (
    select plan_id, valuation_date, min(survivor) as twin_of
    from (
        select plan_id, valuation_date, first_value(plan_id) over same_figures as survivor
        from (select plan_id, valuation_date, assets, movement from plans)
        join liabilities using (plan_id, valuation_date)
        window same_figures as (
            partition by valuation_date, reported_liability, round(assets, -6) order by movement, plan_id
        )
    )
    where survivor <> plan_id
    group by plan_id, valuation_date
),

-- Other plans of one state with the very same assets each show those of their whole system, and often its benefits too.
shares as (
    select
        plan_id, valuation_date,
        reported_liability / sum(reported_liability) over same_assets as asset_share,
        case when count(*) over same_benefits = count(*) over same_assets then asset_share end as benefit_share
    from plans
    anti join twins using (plan_id, valuation_date)
    where publisher = 'ppd' and assets > 0
    window
        same_assets as (partition by state, valuation_date, assets),
        same_benefits as (partition by state, valuation_date, assets, annual_benefits)
    qualify count(*) over same_assets > 1
)

select plans.* exclude (date_is_assumed, edition, jump, movement), twin_of, asset_share, benefit_share
from plans
left join twins using (plan_id, valuation_date)
left join shares using (plan_id, valuation_date);
