/*
description = "All that is needed to value a plan at any rate."
grain = "plan and valuation date"
key = ["plan_id", "valuation_date"]

[columns]
dataset = { not_null = true }
plan_id = { not_null = true }
plan_name = {}
country = { not_null = true }
valuation_date = { not_null = true }
year = { description = "The year whose totals the row belongs to: the fiscal year, else the valuation date's." }
currency = {}
method = { not_null = true }
base_liability = { type = "money", min = 0, description = "The liability from which a move starts." }
base_rate = { type = "rate", description = "The nominal rate at which the base liability holds." }
has_own_liability = { type = "boolean", description = "True if the base liability is the plan's own, and no multiple of its benefits." }
paper_duration = { type = "years", min = 0, description = "The duration of the fixed-duration rule." }
duration = { description = "The duration at the base rate, for a plan without payments." }
decay = {}
payment_scale = {}
assets = {}
gdp = {}
gdp_source = {}
eur_per_unit = {}
usd_per_unit = {}
counted = {}
note = {}
source_file = {}
range_width = {}
benefit_ratio = { type = "fraction", description = "Benefits over liability, held within the family's range, where that is used." }
sensitivity_year = { type = "integer", description = "The year whose sensitivities give the duration." }
inflation = {}
state = {}
caveats = { description = "What qualifies the plan's figures on every basis." }
is_gross = { type = "boolean", description = "True for social security whose reserve fund is unknown, and so not taken off." }
method_caveat = { type = "text", description = "What qualifies a move to another rate." }
size_doubt = { type = "text", description = "How the liability is out of proportion to GDP or to the assets; NULL if it is not." }
withheld_because = { type = "text", description = "Why the plan's liability or discount rate is withheld." }
likely_liability = { type = "money", min = 0, description = "For a liability in doubt, what the plan weighs in a total that leaves it out; 0 if nothing shows its size." }
assets_withheld_because = { type = "text", description = "Why the plan's assets are withheld." }
jump = { type = "text", description = "How far a liability that is not reported stands from those of other years; NULL if it is near them." }
*/

-- One row per plan and valuation date: the best method that its inputs allow, and that method's terms.
with withheld as (
    select
        plan_id, valuation_date,
        first(caveat order by column_name desc, caveat) filter (is_withheld and column_name <> 'assets') as withheld_because,
        min(caveat) filter (is_withheld and column_name = 'assets') as assets_withheld_because,
        bool_or(true) filter (is_withheld and column_name = 'liability') as lacks_liability,
        max(likely_liability) as likely_liability
    from models.plan_doubts
    group by plan_id, valuation_date
),

rated as not materialized (
    select
        plans.*,
        case
            when own_curve.discount_rate is not null then own_curve.discount_rate
            when indexation is null then reported_rate
            -- A rate net of indexation is a real rate, and every basis is nominal.
            else (1 + reported_rate) * (1 + indexation) - 1
        end as own_rate,
        withheld_because, assets_withheld_because, lacks_liability, likely_liability
    from core.plans as plans
    left join withheld using (plan_id, valuation_date)
    left join (select * from models.curve_rates where basis = 'reported') as own_curve using (plan_id, valuation_date)
),

streams as (
    select
        plan_id, valuation_date, min(method) as stream_method,
        models.total(models.discounted(payment, payments.year, own_rate)) as stream_value
    from marts.plan_payments as payments
    join rated using (plan_id, valuation_date)
    group by plan_id, valuation_date
),

chosen as (
    select
        rated.*, stream_method, stream_value, sensitivity_year, curved,
        shapes.duration as fitted_duration,
        shapes.decay as fitted_decay,
        families.* exclude (family, decay),
        families.decay as family_decay,
        assumptions.*,
        coalesce(reported_liability, stream_value) as own_liability,
        case
            when stream_method is not null then stream_method
            when shapes.duration is not null then 'sensitivity'
            when reported_liability is null then 'benefit_multiple'
            when families.family is null or reported_duration is not null or default_duration_is_set then 'fixed_duration'
            else 'benefit_ratio'
        end as method,
        case when method = 'benefit_ratio' then
            models.benefit_ratio(annual_benefits, reported_liability, lowest_ratio, highest_ratio)
        end as benefit_ratio
    from rated
    cross join core.assumptions as assumptions
    left join streams using (plan_id, valuation_date)
    left join models.sensitivity_shapes() as shapes using (plan_id, valuation_date)
    left join core.families as families on families.family = rated.family and not models.is_paper(dataset)
),

funded as (
    select
        chosen.* replace (coalesce(fund_pct_gdp / 100 * gdp, assets) as assets),
        gdp, gdp_source, gdp_caveat, eur_per_unit, usd_per_unit,
        funds.plan_id is not null and fund_pct_gdp * gdp is null as is_gross,
        case
            when is_gross then models.caveat('gross_of_fund')
            when fund_pct_gdp is not null then models.caveat_with('net_of_fund', printf('%g%%', fund_pct_gdp))
        end as fund_caveat,
        case when method = 'sensitivity' and not curved then
            case when family_decay is null then models.caveat('large_moves_at_fixed_duration') else models.caveat('large_moves_as_similar_plans') end
        end as curvature_note
    from chosen
    join models.conversions using (dataset, country, currency, valuation_date, year)
    left join models.reserve_funds() as funds using (plan_id, valuation_date)
),

terms as (
    select
        dataset, plan_id, plan_name, country, valuation_date, year, currency, method,
        -- Where a liability is withheld, the benefits beside it may be as wrong.
        coalesce(own_liability, case when lacks_liability is null then annual_benefits * benefit_multiple end) as base_liability,
        withheld_because, likely_liability, reported_liability is null as is_computed,
        coalesce(assets_withheld_because, case when assets is null then unused_assets_caveat end) as assets_withheld_because,
        case
            when base_liability > 10 * nullif(gdp, 0) then 'a liability above ten times GDP'
            when assets > 2 * nullif(base_liability, 0) then 'assets above twice its liability'
            when nullif(base_liability, 0) < 1e-8 * gdp and not models.is_example(dataset) then
                'a liability below a hundred-millionth of GDP'
            -- Table 29 gives whole per cents, so a small share says little.
            when published_pct_gdp >= 2 and models.is_tenfold(100 * nullif(base_liability, 0) / nullif(gdp, 0) / published_pct_gdp, 0) then
                'a share of GDP about tenfold or more from the one that Table 29 gives'
            when dataset = 'esa_table_29_social_security' and nullif(base_liability, 0) < 0.008 * gdp and published_pct_gdp is null then
                'a liability that is tiny beside GDP, for social security'
            -- A fund in thousands beside a liability in units. The least funded real plan that we know holds 0.2%.
            when nullif(assets, 0) < 0.0015 * base_liability and coalesce(financing, '') not in ('pay_as_you_go', 'book_reserved') then
                'assets of about a thousandth of its liability, or less'
        end as size_doubt,
        case when own_liability is null then benefit_multiple_rate else own_rate end as base_rate,
        own_liability is not null as has_own_liability,
        coalesce(reported_duration, default_duration) as paper_duration,
        case method
            when 'sensitivity' then fitted_duration
            when 'benefit_ratio' then models.duration_from_benefits(benefit_ratio, duration_scale, duration_slope, duration_without_benefits)
            else paper_duration
        end as duration,
        case
            when method = 'sensitivity' and curved then fitted_decay
            when method in ('sensitivity', 'benefit_ratio') then coalesce(family_decay, 0)
            else 0
        end as decay,
        -- The families' widths are fitted, and the others are judged. A fixed duration has no range.
        case
            when stream_method is not null then 0
            when method = 'sensitivity' and curved and sensitivity_year = year then 0.03
            when method = 'sensitivity' and (curved or family_decay is not null) then 0.06
            when method = 'benefit_ratio' then greatest(
                case when benefit_ratio is null then range_width_without_benefits else range_width end,
                case when publisher = 'user' then 0.2 else 0 end
            )
        end as range_width,
        case when stream_method is not null then coalesce(models.ratio(reported_liability, stream_value), 1) end as payment_scale,
        benefit_ratio,
        case when method = 'sensitivity' then sensitivity_year end as sensitivity_year,
        assets, is_gross, gdp, gdp_source, eur_per_unit, usd_per_unit, counted, inflation, state,
        case
            when method = 'sensitivity' then nullif(
                concat_ws(
                    ' | ',
                    case when sensitivity_year <> year then models.caveat_with('sensitivities_of_another_year', sensitivity_year) end,
                    curvature_note
                ),
                ''
            )
            when method = 'benefit_ratio' and benefit_ratio is null then models.caveat('duration_of_similar_plans')
            when method = 'benefit_ratio' then models.caveat('duration_from_benefits')
            when stream_method is not null then null
            when reported_duration is not null then models.caveat('duration_disclosed')
            when method = 'fixed_duration' and family_decay is not null then
                models.caveat_with('duration_set', printf('%g', default_duration))
            else models.caveat_with('duration_assumed', printf('%g', default_duration))
        end as method_caveat,
        nullif(concat_ws(' ', note, fund_caveat, curvature_note), '') as note,
        nullif(
            concat_ws(
                ' | ', models.in_doubt('it has ' || size_doubt || ', which suggests a slip of unit.'), caveats, fund_caveat, gdp_caveat,
                case when method = 'members' and borrows_insured_lives then models.caveat('insured_lives') end,
                case when method = 'members' then member_caveats end,
                case when method = 'benefit_multiple' and lacks_liability is null then
                    models.caveat_with('liability_from_benefits', printf('%g', benefit_multiple))
                end
            ),
            ''
        ) as caveats,
        source_file
    from funded
    left join (select plan_id, valuation_date, borrows_insured_lives from models.plan_mortality where borrows_insured_lives)
        using (plan_id, valuation_date)
    left join models.member_caveats using (plan_id, valuation_date)
    left join (
        select
            models.table_29_plan_id(country, scheme) as plan_id, year, published_pct_gdp,
            case when assets is null then assets_caveat end as unused_assets_caveat
        from core.entitlements
    ) using (plan_id, year)
),

-- Reported liabilities have met this test already, but only among themselves.
far_ranging as (
    select {series: {plan_id: plan_id, currency: currency}, day: valuation_date, value: base_liability} as point
    from terms
    semi join (
        select plan_id, currency from terms
        where base_liability > 0
        group by all
        having bool_or(is_computed) and models.is_tenfold(max(base_liability) / min(base_liability), 0)
    ) using (plan_id, currency)
    where base_liability > 0
),

jumps as (
    select * from (
        select series.plan_id, day as valuation_date, times, other_day, true as has_jumped
        from models.out_of_scale((select list(point) from far_ranging))
    )
    anti join (select * from models.plan_doubts where kind = 'jump' and column_name <> 'assets') using (plan_id, valuation_date)
)

select
    terms.* exclude (is_computed) replace (
        coalesce(likely_liability, case when has_jumped then greatest(base_liability, base_liability / times) end) as likely_liability,
        nullif(
            concat_ws(
                ' | ',
                case when has_jumped then
                    models.in_doubt('its liability is valued at about tenfold or more from other years'', which suggests a slip of unit.')
                end,
                case when has_odd_payment then
                    models.in_doubt('one of its payments is about tenfold or more from those around it, which suggests a slip or a lump sum.')
                end,
                caveats
            ),
            ''
        ) as caveats
    ),
    printf('%s its liability at %s', models.times_words(times), other_day::text) as jump
from terms
left join jumps using (plan_id, valuation_date)
left join (select distinct plan_id, valuation_date, true as has_odd_payment from models.payment_doubts()) using (plan_id, valuation_date);

-- warning no_jump_in_valued_liabilities: A liability valued from cash flows, members or benefits does not move about tenfold between valuations.
with inputs as (
    select plan_id, valuation_date, method, min({source_file: source_file, line: line}) as first_row
    from (
        select plan_id, valuation_date, 'cash_flows' as method, source_file, line from raw.cash_flows
        union all
        select plan_id, valuation_date, 'members', source_file, line from raw.members
    )
    group by all
)

select
    coalesce(first_row.source_file, plans.source_file) as source_file,
    coalesce(first_row.line, plans.line) as line,
    printf(
        '%s at %s is valued at %s. It is used, with a caveat. Check the unit of its %s.',
        plan_id, valuation_date::text, jump,
        case when reported_liability is not null then 'liability' when method = 'benefit_multiple' then 'benefits' else replace(method, '_', ' ') end
    ) as problem
from models.valuation_terms
join core.plans as plans using (plan_id, valuation_date)
left join inputs using (plan_id, valuation_date, method)
where jump is not null;

-- warning no_jump_between_payments: No payment in a cash flow file is about tenfold from those of the years around it.
select
    source_file, line, 'payment' as column_name,
    printf(
        'the payment of %s in year %d is %s those around it. It is used, with a caveat. Check it, unless it is a lump sum.',
        plan_id, year, models.times_words(times)
    ) as problem
from models.payment_doubts();

-- check payments_can_carry_the_liability: A plan that reports a liability has some payment above zero.
select source_file, printf('%s reports a liability, but its payments are all 0. Check its cash flows or members.', plan_id) as problem
from models.valuation_terms
semi join (select plan_id, valuation_date from marts.plan_payments group by all having max(payment) = 0) as idle
    using (plan_id, valuation_date)
where base_liability > 0 and has_own_liability;

-- warning corrected_durations_are_used: A corrected duration is not overridden by a better method.
select
    fix.source_file, line, column_name,
    printf('%s is valued by the method %s, so this duration changes only liability_fixed_duration.', plan_id, method) as problem
from core.corrections as fix
join models.valuation_terms using (plan_id, valuation_date)
where column_name = 'duration' and method in ('cash_flows', 'members', 'sensitivity');

-- warning payments_agree_with_the_liability: A plan's payments need scaling by no more than a quarter to give its reported liability.
select
    source_file,
    printf('%s: its payments are scaled by %.4g to give its reported liability. Check their unit and the benefit rules.', plan_id, payment_scale) as problem
from models.valuation_terms
where payment_scale not between 0.75 and 1.25;
