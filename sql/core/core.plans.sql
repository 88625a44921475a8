/*
description = "What each plan disclosed, with any corrections. Where editions of a database overlap, the latest wins."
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
twin_of = { after = "line" }
counted = { after = "twin_of" }
not_counted_because = { after = "counted" }
excluded = { after = "final", type = "boolean", description = "True where a correction leaves the plan out of totals." }
caveats = { after = "excluded" }

[[expect]]
type = "ExpectColumnValuesToMatchRegex"
name = "country_is_a_code"
description = "Each country is a code of three capitals."
column = "country"
regex = "^[A-Z]{3}$"

[[expect]]
type = "ExpectColumnValuesToMatchRegex"
name = "currency_is_a_code"
description = "Each currency is a code of three capitals."
column = "currency"
regex = "^[A-Z]{3}$"

[[expect]]
type = "ExpectColumnPairValuesAToBeGreaterThanB"
name = "sensitivities_are_in_order"
description = "A plan's liability at the lower rate is no less than at the higher."
severity = "warning"
column_A = "liability_rate_down"
column_B = "liability_rate_up"
or_equal = true
ignore_row_if = "either_value_is_missing"

[[expect]]
type = "ExpectColumnMedianToBeBetween"
name = "typical_rate_is_plausible"
description = "The median discount rate is between -2% and 50%."
severity = "warning"
column = "reported_rate"
min_value = -0.02
max_value = 0.5
*/

-- One row per plan and valuation date, as corrected, and marked with whether it enters its country's total.
with recursive doubted as (
    select
        plan_id, valuation_date,
        list(column_name) filter (is_withheld) as withheld,
        string_agg(distinct caveat, ' | ' order by caveat) as doubts
    from models.plan_doubts
    group by plan_id, valuation_date
),

corrected as (
    select
        * exclude (withheld) replace (
            case when list_contains(withheld, 'liability') then null else reported_liability end as reported_liability,
            case when list_contains(withheld, 'liability') then null else liability_rate_down end as liability_rate_down,
            case when list_contains(withheld, 'liability') then null else liability_rate_up end as liability_rate_up,
            case when list_contains(withheld, 'discount_rate') then null else reported_rate end as reported_rate,
            case when list_contains(withheld, 'assets') then null else assets end as assets
        )
    from models.corrected_plans()
    left join doubted using (plan_id, valuation_date)
),

-- A US plan with no rate takes its last stated one, up to three years old. A rate stated for the same measure of the
-- liability comes first, since a plan's accounting and funding rates can be points apart.
carried_rates as (
    select unrated.plan_id, unrated.valuation_date, earlier.reported_rate as carried_rate
    from (select * from corrected where publisher = 'ppd' and reported_rate is null) as unrated
    join (select * from corrected where publisher = 'ppd' and reported_rate is not null and not excluded) as earlier
        on earlier.plan_id = unrated.plan_id and unrated.year - earlier.year between 1 and 3
    qualify row_number() over (
        partition by unrated.plan_id, unrated.valuation_date
        order by earlier.liability_measure <> unrated.liability_measure, earlier.year desc
    ) = 1
),

links as (
    select distinct dataset, plan_id, part_of from corrected where part_of is not null
),

wholes (dataset, plan_id, valuation_date, year, whole) as (
    select dataset, plan_id, valuation_date, year, part_of from corrected where part_of is not null
    union
    select wholes.dataset, wholes.plan_id, wholes.valuation_date, wholes.year, links.part_of
    from wholes
    join links on links.dataset = wholes.dataset and links.plan_id = wholes.whole
),

-- In a year for which its whole has no figures a part is counted, and the whole is missing from the total.
contained as (
    select wholes.plan_id, wholes.valuation_date, min(wholes.whole) as whole
    from wholes
    join corrected on corrected.dataset = wholes.dataset and corrected.plan_id = wholes.whole and corrected.year = wholes.year
    where not excluded
    group by wholes.plan_id, wholes.valuation_date
),

last_valuations as (
    select dataset, plan_id, year, max(valuation_date) as last_date
    from corrected
    group by dataset, plan_id, year
    having count(*) > 1
),

-- The plan database fills a year that has no new valuation with the last one.
repeats as (
    select plan_id, valuation_date, models.caveat('liability_repeated') as repeat
    from corrected
    where publisher = 'ppd' and twin_of is null
    qualify reported_liability = lag(reported_liability) over (partition by plan_id order by valuation_date)
),

qualified as (
    select
        corrected.* replace (
            coalesce(reported_rate, carried_rate) as reported_rate,
            rate_is_assumed or carried_rate is not null as rate_is_assumed
        ),
        concat_ws(
            ' | ',
            doubts,
            rate_caveats,
            case when carried_rate is not null then models.caveat('rate_of_earlier_year') end,
            asset_caveats,
            case when asset_share is not null then models.caveat('assets_split') end,
            case when models.inflation_is_high(indexation, inflation) then
                models.caveat('indexation_above_inflation')
            end,
            repeats.repeat,
            correction_caveats
        ) as assumptions,
        case when excluded then models.caveat_with('excluded', rtrim(excluded_because, '.') || '.') end as exclusion,
        case when publisher = 'user' then note else replace(note, ' | ', ' ') end as plain_note
    from corrected
    left join repeats using (plan_id, valuation_date)
    left join carried_rates using (plan_id, valuation_date)
)

select
    qualified.*
        exclude (date_is_assumed, edition, asset_share, benefit_share, rate_caveats, asset_caveats, excluded_because, correction_caveats, doubts, assumptions, exclusion, plain_note)
        replace (nullif(concat_ws(' ', nullif(replace(assumptions, ' | ', ' '), ''), plain_note), '') as note),
    nullif(concat_ws(' | ', nullif(assumptions, ''), models.note_as_caveat('plan_note', qualified.note, publisher)), '') as caveats,
    case
        when excluded then exclusion
        when models.is_example(dataset) then 'It is a fictional example.'
        when twin_of is not null then 'It repeats the figures of ' || twin_of || '.'
        when contained.whole is not null then 'It is part of ' || contained.whole || '.'
        when valuation_date < last_date then 'The plan has a later valuation in the same year.'
    end as not_counted_because,
    not_counted_because is null as counted
from qualified
left join contained using (plan_id, valuation_date)
left join last_valuations using (dataset, plan_id, year);

-- check corrected_amounts_make_sense: A corrected amount is in the plan's currency, states its unit if it is a hundredfold off, and is not absurd.
with amounts as (
    select
        fix.source_file, fix.line, column_name, plan_id, corrected, reported_liability, states_unit,
        typed.currency as typed_currency,
        plans.currency,
        case
            when published > 0 then corrected / published not between 0.01 and 100
            else models.ratio(corrected, reported_liability) < 0.0015
        end as is_far_off
    from core.corrections as fix
    join raw.corrections as typed using (source_file, line, plan_id, year)
    join models.corrected_plans() as plans using (plan_id, valuation_date)
    where column_name not in ('discount_rate', 'indexation', 'inflation', 'duration', 'exclude', 'final')
),

faults as (
    select
        source_file, line, column_name,
        case
            when typed_currency <> currency then
                printf('the row is in %s, and %s is in %s. Write the amount in %s.', typed_currency, plan_id, currency, currency)
            when column_name like '%liability_rate%' then null
            when corrected > 0 and is_far_off and not states_unit then printf(
                '%.0f is out of all proportion to the figures of %s. Write its unit in a column unit: units, thousands, millions or billions.',
                corrected, plan_id
            )
            when column_name <> 'liability' and corrected > 5 * reported_liability then printf(
                '%.0f is more than five times the liability of %s, %.0f. Check the amount and its unit.',
                corrected, plan_id, reported_liability
            )
        end as problem
    from amounts
)

select * from faults where problem is not null;

-- check corrected_sensitivities_make_sense: A corrected liability at ∓1 point lies on the right side of the plan's liability, and within a factor of two.
with moves as (
    select
        fix.source_file, fix.line, column_name, plan_id, reported_liability, reported_rate, assets,
        column_name like '%down' as is_down,
        case when is_down then liability_rate_down else liability_rate_up end as moved
    from core.corrections as fix
    join core.plans using (plan_id, valuation_date)
    anti join (select * from models.plan_doubts where is_withheld) as withheld using (plan_id, valuation_date)
    where column_name like '%liability_rate_%'
),

faults as (
    select
        source_file, line, column_name,
        case
            when column_name like 'net%' and assets is null then
                printf('%s has no assets to add to a net liability. Write them under assets.', plan_id)
            when reported_liability + reported_rate is null then
                printf('%s has no liability and rate to move from. Write them under liability and discount_rate.', plan_id)
            when moved not between reported_liability / 2 and reported_liability * 2 then printf(
                '%.0f would double or halve the liability of %s, %.0f, in one point. Check the unit, and write a net figure under net_.',
                moved, plan_id, reported_liability
            )
            when moved = reported_liability or (moved > reported_liability) <> is_down then printf(
                '%.0f is not %s the liability of %s, %.0f. Write the figure for the lower rate under _down, and for the higher under _up.',
                moved, case when is_down then 'above' else 'below' end, plan_id, reported_liability
            )
        end as problem
    from moves
)

select * from faults where problem is not null;

-- check corrections_can_be_applied: A correction names one valuation, and comes with a rate where it needs one.
select distinct
    fix.source_file, fix.line, 'year' as column_name,
    printf('%s has more than one valuation in %d. Correct the figure in its plans file instead.', plan_id, year) as problem
from core.corrections as fix
join core.plans as plans using (plan_id, year)
where plans.valuation_date <> fix.valuation_date
union all
select
    fix.source_file, fix.line, 'discount_rate',
    printf('%s states no rate for a liability. Write the rate behind the corrected one.', plan_id)
from core.corrections as fix
join core.plans as plans using (plan_id, valuation_date)
where column_name = 'liability' and published is null and reported_rate is null and curve_id is null
union all
select
    fix.source_file, fix.line, column_name,
    printf(
        'indexation makes the rate of %s a real one, and the published rate is nominal. Write the real discount_rate too, or use the column inflation.',
        plan_id
    )
from core.corrections as fix
join core.plans as plans using (plan_id, valuation_date)
anti join (select * from core.corrections where column_name = 'discount_rate') as rates using (plan_id, valuation_date)
where column_name = 'indexation' and publisher <> 'user';

-- check named_curves_are_loaded: A plan's curve_id names a curve dated within a year of its valuation.
select
    source_file, line, 'curve_id' as column_name,
    printf('no rates file has a curve "%s" dated within a year of %s. Add it, with kind plan.', curve_id, valuation_date::text) as problem
from core.plans as plans
where curve_id is not null and not exists (
    select 1 from core.yield_curves as curves
    where curves.curve_id = plans.curve_id
        and coalesce(curves.dataset = plans.dataset, true)
        and abs(valuation_date - observation_date) <= 366
);

-- warning corrections_keep_their_scale: A corrected amount is within a factor of ten of the published one, or else no tiny share of the liability.
select
    fix.source_file, fix.line, column_name,
    printf(
        '%.0f is far from the %s of %s, %.0f. Amounts are in whole units unless a column unit says otherwise.',
        corrected, case when published > 0 then 'published figure' else 'liability' end, plan_id,
        case when published > 0 then published else reported_liability end
    ) as problem
from core.corrections as fix
join core.plans using (plan_id, valuation_date)
where column_name in ('liability', 'assets', 'annual_benefits', 'normal_cost', 'contributions') and corrected > 0
    and case
        when published > 0 then corrected / published not between 0.1 and 10
        else models.ratio(corrected, reported_liability) not between 0.002 and 10
    end;

-- warning corrections_match_a_plan: Every correction names a plan and a year that are loaded.
with years as (
    select plan_id, min(year) as first_year, max(year) as last_year
    from core.plans
    semi join core.corrections using (plan_id)
    group by plan_id
)

select distinct
    source_file, line,
    case
        when first_year is null then printf('no plan has the id "%s", so nothing was corrected. core.plans lists the ids.', plan_id)
        else printf('%s has no figures for %d, so nothing was corrected. Its years run from %d to %d.', plan_id, year, first_year, last_year)
    end as problem
from core.corrections
left join years using (plan_id)
where valuation_date is null;

-- warning indexation_is_near_inflation: No plan's indexation is more than two points above its inflation.
select
    source_file, line, 'inflation' as column_name,
    printf(
        '%s has indexation of %g%% and inflation of %g%%, which swells it on every other basis. Check both.',
        plan_id, 100 * indexation, 100 * inflation
    ) as problem
from core.plans
where models.inflation_is_high(indexation, inflation);

-- warning no_jump_between_years: A plan's liability and assets, and any benefits that value it, neither vanish nor move about tenfold between valuations.
select source_file, line, column_name, problem from models.plan_doubts where kind = 'jump' and problem is not null;

-- warning no_liability_is_zero: No liability is 0, or a tenth of its assets, where the plan seems to owe something.
select source_file, line, column_name, problem from models.plan_doubts where kind = 'no_liability';

-- warning discount_rates_are_plausible: A plan's discount rate is usual for its currency and year, and near its rates of other years.
select source_file, line, column_name, problem from models.plan_doubts where kind = 'rate' and problem is not null;

-- warning parts_fit_in_their_whole: The plans that are part of another are together no larger than it.
select source_file, line, column_name, problem from models.plan_doubts where kind = 'part';

-- warning plan_ids_are_distinct: No two plans in a total have ids that differ only in case, spacing, punctuation, leading zeros or a footnote mark.
select source_file, line, column_name, problem from models.plan_doubts where kind = 'id';

-- warning no_plan_drops_out: A user's plan has figures for the latest year of its dataset and country, or its last row is final.
with last_rows as (
    select
        dataset, country, plan_id, max(year) as year,
        arg_max(source_file, valuation_date) as source_file,
        arg_max(final, valuation_date) as has_closed
    from core.plans
    where publisher = 'user' and part_of is null
    group by dataset, country, plan_id
)

select
    source_file,
    printf(
        '%s has no figures after %d, so it is missing from later totals for %s. If it has closed, write true in a column final.',
        plan_id, year, country
    ) as problem
from last_rows
qualify year < max(year) over (partition by dataset, country) and not has_closed;

-- warning no_plan_is_a_total: None of a user's plans is the sum of the others in its dataset, country and date.
with largest as (
    select
        arg_max(source_file, reported_liability) as source_file, arg_max(line, reported_liability) as line,
        arg_max(plan_id, reported_liability) as plan_id, valuation_date
    from core.plans
    where publisher = 'user' and counted and reported_liability > 0
    group by dataset, country, currency, valuation_date
    having count(*) > 2 and abs(2 * max(reported_liability) / sum(reported_liability) - 1) < 0.0005
)

select
    source_file, line,
    printf(
        '"%s" at %s is the sum of the other plans, so it may be their total. If so, leave it out with `except` in a mapping.',
        plan_id, valuation_date::text
    ) as problem
from largest;

-- warning no_twins: No two plans of a dataset report the very same figures on the same date.
with lookalikes as (
    select dataset, country, valuation_date, reported_liability, assets, min(plan_id) as first_plan
    from core.plans
    where counted and reported_liability > 0 and assets > 0
    group by dataset, country, valuation_date, reported_liability, assets
    having count(*) > 1
)

-- A publisher's twins are counted once and need no mending, so one line tells of them all.
select
    latest.source_file, latest.line,
    printf('%s repeats %s in %d and is counted once.', latest.plan_id, latest.twin_of, latest.year)
        || case when twins > 1 then printf(' It is one of %d such rows, which twin_of marks in core.plans.', twins) else '' end
        as problem
from (
    select count(*) as twins, max({year: year, plan_id: plan_id, twin_of: twin_of, source_file: source_file, line: line}) as latest
    from core.plans
    where twin_of is not null
    group by dataset
)
union all
select
    source_file, line,
    printf('%s has the same figures as %s, and both are counted. If they are one plan, fill in part_of.', plan_id, first_plan)
from core.plans
join lookalikes using (dataset, country, valuation_date, reported_liability, assets)
where counted and plan_id <> first_plan;

-- warning some_plan_is_loaded: At least one plan is loaded.
select 'data/raw holds no plan, so the marts of plans are empty.' as problem
where not exists (select 1 from core.plans);
