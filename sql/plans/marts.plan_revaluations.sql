/*
description = "Each plan's liability and funding at its own discount rate, the swap rate, 4.5%, 6% and any basis of your own."
grain = "plan, valuation date and basis"
key = ["plan_id", "valuation_date", "basis"]
question = "start_here"
position = 4
dated_by = "valuation_date"

[columns]
dataset = { not_null = true }
plan_id = { not_null = true }
plan_name = {}
country = { not_null = true }
valuation_date = { not_null = true }
year = { description = "The year whose totals the row belongs to: the fiscal year, else the valuation date's." }
basis = { not_null = true }
method = {}
currency = {}
discount_rate = { description = "The nominal rate; for a whole curve, the flat rate that gives the same value." }
liability = {}
liability_fixed_duration = { type = "money", min = 0, description = "The liability by the fixed-duration rule of OECD WP 8." }
assets = {}
funding_ratio = { type = "fraction", min = 0, description = "Assets over liability." }
unfunded_liability = { type = "money", description = "Liability less assets; a surplus is negative." }
liability_pct_gdp = { type = "pct_gdp", min = 0, description = "The liability, as a share of the year's GDP." }
unfunded_pct_gdp = { type = "pct_gdp", description = "Liability less assets, as a share of the year's GDP." }
liability_eur = { type = "number", unit = "euros", min = 0, description = "The liability in euros, at the valuation date's exchange rate." }
liability_usd = { type = "number", unit = "US dollars", min = 0, description = "The liability in US dollars, at the valuation date's exchange rate." }
duration = {}
convexity = { type = "number", min = 0, description = "The second derivative of the liability in the rate, over the liability." }
payment_scale = {}
mortality_factor = { type = "number", min = 0, description = "The factor by which the liability changed when it was restated onto the basis's life table." }
reported_liability = {}
reported_rate = {}
rate_is_assumed = {}
curve_id = {}
quote_date = {}
quote_source = {}
counted = {}
not_counted_because = {}
gap_reason = { description = "Why the liability is NULL." }
note = {}
source_file = {}
liability_low = {}
liability_high = {}
inflation = {}
state = {}
caveats = {}
main_caveats = {}

[[expect]]
type = "ExpectColumnPairValuesAToBeGreaterThanB"
name = "range_is_in_order"
description = "A range's high end is no lower than its low end."
column_A = "liability_high"
column_B = "liability_low"
or_equal = true
ignore_row_if = "either_value_is_missing"

[[expect]]
type = "ExpectColumnMedianToBeBetween"
name = "typical_duration_is_plausible"
description = "The median duration is at most 50 years."
severity = "warning"
column = "duration"
min_value = 0
max_value = 50
*/

-- A row that cannot be valued stays, with its reason.
with rated as not materialized (
    select * from models.plan_rates()
),

streams as (
    select
        plan_id, valuation_date, basis,
        models.total(worth) as stream_value,
        models.ratio(models.total(worth * time), stream_value) as mean_time,
        models.ratio(models.total(worth * time * time), stream_value) as mean_square_time
    from (
        select *, models.discounted(payment, payments.year, discount_rate) as worth, payments.year - 0.5 as time
        from marts.plan_payments as payments
        join (select plan_id, valuation_date, basis, discount_rate from rated where payment_scale is not null)
            using (plan_id, valuation_date)
    )
    group by plan_id, valuation_date, basis
),

valued as (
    select
        *,
        case when is_restated then restatement end as mortality_factor,
        case
            when follows = 'reported' and discount_rate is null then reported_liability
            else models.move_liability(base_liability, base_rate, discount_rate, paper_duration, 0)
        end as liability_fixed_duration,
        case
            when follows = 'reported' and discount_rate is null then reported_liability
            when payment_scale is not null then payment_scale * stream_value
            else models.move_liability(base_liability, base_rate, discount_rate, duration, decay)
        end as moved_liability,
        coalesce(mortality_factor, 1) * moved_liability as liability,
        models.range_factor(moved_liability, base_liability, range_width) as range_factor,
        case when wants_restating and not is_restated then
            models.caveat('mortality_not_restated')
        end as mortality_note,
        case
            when payment_scale is not null then mean_time
            else duration * pow((1 + base_rate) / (1 + discount_rate), decay)
        end as current_duration
    from rated
    left join streams using (plan_id, valuation_date, basis)
    left join models.forecast_caveats() as forecasts on forecasts.scale_id = used_scale
    left join models.mortality_factors
        using (membership, own_table, own_scale, used_table, used_scale, mortality_year, discount_rate)
),

qualified as (
    select
        *,
        concat_ws(
            ' | ',
            caveats,
            case
                when follows = 'reported' or liability is null then null
                when follows = 'real' then method_caveat
                else models.move_caveats(method_caveat, inflation, discount_rate)
            end,
            quote_note,
            mortality_note,
            case when is_restated or method = 'members' then forecast_caveats end
        ) as all_caveats
    from valued
)

select
    dataset, plan_id, plan_name, country, valuation_date, year, basis, method, currency, discount_rate, liability,
    liability_fixed_duration,
    assets,
    models.ratio(assets, liability) as funding_ratio,
    liability - assets as unfunded_liability,
    100 * models.ratio(liability, gdp) as liability_pct_gdp,
    100 * models.ratio(liability - assets, gdp) as unfunded_pct_gdp,
    liability * eur_per_unit as liability_eur,
    liability * usd_per_unit as liability_usd,
    current_duration as duration,
    (coalesce(mean_square_time, current_duration * (current_duration + decay)) + current_duration)
        / pow(1 + discount_rate, 2) as convexity,
    payment_scale, mortality_factor,
    reported_liability, reported_rate, rate_is_assumed, curve_id, quote_date, quote_source, counted, not_counted_because,
    case
        when liability is not null then null
        when withheld_because is not null then withheld_because
        when follows = 'reported' then 'The plan reports no liability.'
        when base_rate is null then 'The plan states no discount rate for its liability.'
        when follows = 'real' then 'The plan states no inflation, which a real basis needs.'
        else printf(
            'No %g-year %s %s rate is usable for the %d days up to the valuation date.',
            tenor_years, discount_currency, follows, max_quote_age_days
        )
    end as gap_reason,
    nullif(concat_ws(' ', note, replace(quote_note, ' | ', ' '), mortality_note), '') as note,
    source_file,
    liability / range_factor as liability_low,
    liability * range_factor as liability_high,
    inflation, state,
    models.main_first(all_caveats, main_caveats) as caveats,
    main_caveats
from (select *, models.main_caveats(all_caveats) as main_caveats from qualified)
cross join core.assumptions;

-- check every_gap_has_a_reason: A row has either a liability or a reason why not.
select printf('%s at %s on basis %s has both or neither.', plan_id, valuation_date::text, basis) as problem
from marts.plan_revaluations
where (liability is null) = (gap_reason is null);

-- check every_plan_has_every_basis: Every plan has a row on every basis.
select printf('%s at %s lacks a basis.', plan_id, valuation_date::text) as problem
from core.plans
left join (
    select plan_id, valuation_date, count(*) as bases from marts.plan_revaluations group by plan_id, valuation_date
) using (plan_id, valuation_date)
where bases is distinct from (select count(*) from core.bases);

-- check liabilities_fall_as_rates_rise: A plan's liability is lower at a higher rate.
select printf('%s at %s is no lower on basis %s than at a lower rate.', plan_id, valuation_date::text, basis) as problem
from marts.plan_revaluations
where liability > 0 and discount_rate is not null and mortality_factor is null
window by_rate as (partition by plan_id, valuation_date order by discount_rate)
qualify discount_rate > lag(discount_rate) over by_rate + 1e-9 and liability >= lag(liability) over by_rate;

-- check macro_agrees_with_the_mart: marts.revalue_at(0.06) gives the liabilities and ranges of basis fixed_6.
select printf('%s at %s differs.', plan_id, valuation_date::text) as problem
from marts.plan_revaluations as mart
join marts.revalue_at(0.06) as anew using (plan_id, valuation_date)
where basis = 'fixed_6'
    and (
        coalesce(abs(mart.liability - anew.liability) > 1e-9 * anew.liability, mart.liability is distinct from anew.liability)
        or coalesce(
            abs(mart.liability_high - anew.liability_high) > 1e-9 * anew.liability,
            mart.liability_high is distinct from anew.liability_high
        )
    );

-- check reported_basis_gives_back_the_liability: The reported basis gives back the reported liability.
select printf(
    '%s at %s reports %g and is valued at %s.',
    plan_id, valuation_date::text, plans.reported_liability, coalesce(liability::text, 'NULL')
) as problem
from marts.plan_revaluations
join core.plans as plans using (plan_id, valuation_date)
where basis = 'reported'
    and plans.reported_liability is not null
    and coalesce(abs(liability - plans.reported_liability) > 1e-9 * plans.reported_liability, true);

-- warning inflation_fits_the_basis: No plan assumes inflation more than two points above the rate of a nominal basis.
select
    min(source_file) as source_file,
    printf(
        '%s assumes inflation of up to %g%%, far above the rate of basis %s. Compare it on a basis with a real_rate.',
        plan_id, 100 * max(inflation), string_agg(distinct basis, ', ' order by basis)
    ) as problem
from marts.plan_revaluations
join core.bases using (basis)
where follows not in ('reported', 'real') and liability is not null and models.inflation_is_high(inflation, discount_rate)
group by plan_id;

-- warning sizes_are_plausible: A plan's liability is in proportion to GDP and to its assets.
select
    terms.source_file, line,
    printf('%s at %s has %s. Check the figures and their units.', plan_id, valuation_date::text, size_doubt) as problem
from models.valuation_terms as terms
join core.plans using (plan_id, valuation_date)
where size_doubt is not null;
