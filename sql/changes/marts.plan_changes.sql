/*
description = "Why each plan's unfunded liability changed from one valuation to the next, step by step."
grain = "plan, basis and pair of consecutive valuations with a liability and known assets"
key = ["plan_id", "basis", "to_date"]
question = "changes"
position = 2
dated_by = "to_date"

[columns]
dataset = { not_null = true }
plan_id = { not_null = true }
plan_name = {}
country = { not_null = true }
basis = { not_null = true }
from_year = { not_null = true, description = "The year of the opening valuation." }
to_year = { type = "integer", not_null = true, description = "The year of the closing valuation." }
from_date = { not_null = true }
to_date = { not_null = true }
from_rate = { type = "rate", description = "The basis's rate at the opening." }
to_rate = { type = "rate", description = "The basis's rate at the closing." }
currency = { description = "The closing currency. Where the opening one differs, only `closing` is given in money." }
opening = { type = "money", description = "The opening liability less assets. With the steps it adds up to the closing one." }
interest = { type = "money", description = "Interest on the opening liability, at the opening rate." }
new_rights = { type = "money", description = "The rights earned, on the basis. For Table 29, its contributions stand in." }
paid = { type = "money", description = "Less the contributions to a funded plan, or the benefits of an unfunded one." }
investment_return = { type = "money", description = "Less the return on the assets, net of costs and refunds." }
reforms = { type = "money", description = "Reported reforms, in the years that report them." }
rate_change = { type = "money", description = "The effect of the change of discount rate on the closing liability." }
other = { type = "money", description = "What is left: experience, assumptions, methods, unreported reforms, and any step that is NULL." }
closing = { type = "money", not_null = true, description = "The closing liability less assets." }
opening_pct_gdp = {}
gdp_growth_pct_gdp = {}
interest_pct_gdp = {}
new_rights_pct_gdp = {}
paid_pct_gdp = {}
investment_return_pct_gdp = {}
reforms_pct_gdp = {}
rate_change_pct_gdp = {}
other_pct_gdp = {}
closing_pct_gdp = {}
flows_are_estimated = { not_null = true }
reform_years = {}
main_caveats = {}
caveats = {}
*/

-- No real account misses its closing figure by more than 2%.
with unbalanced as (
    select plan_id, to_date, from_date, arg_max(discrepancy / opening, abs(discrepancy / opening)) as imbalance
    from (
        select models.table_29_plan_id(country, scheme) as plan_id, year, discrepancy, opening
        from marts.entitlement_flows
        where abs(discrepancy) > 0.03 * opening and opening > 0
    )
    join models.period_flows using (plan_id)
    -- The opening year's flows may fill in later ones.
    where year <= year(to_date) and year >= year(from_date) + (not flows_are_estimated)::int
    group by plan_id, from_date, to_date
),

periods as not materialized (
    select
        flows.*, base_liability, base_rate, duration, decay, later.gdp, earlier.currency as from_currency, later.currency,
        earlier.currency = later.currency as is_one_currency,
        earlier.is_gross <> later.is_gross as fund_comes_or_goes,
        later.financing in ('pay_as_you_go', 'book_reserved') as is_declared_unfunded,
        case when earlier.measure <> later.measure or earlier.has_own_liability <> later.has_own_liability then
            models.caveat_with('measure_changed', coalesce(earlier.measure, 'reported') || ' to ' || coalesce(later.measure, 'reported'))
        end as measure_caveat,
        earlier.method <> later.method as method_has_changed,
        earlier.shares_its_figures <> later.shares_its_figures as has_merged_or_split,
        earlier.rate_is_assumed or later.rate_is_assumed as a_rate_is_assumed,
        imbalance
    from models.period_flows as flows
    left join unbalanced using (plan_id, from_date, to_date)
    join (select * exclude (base_liability, base_rate, duration, decay) rename (valuation_date as from_date) from models.change_terms()) as earlier
        using (plan_id, from_date)
    join (select * rename (valuation_date as to_date) from models.change_terms()) as later using (plan_id, to_date)
),

valuations as not materialized (
    select *, models.minor_caveats(caveats, main_caveats) as minor_caveats from marts.plan_revaluations
),

pairs as materialized (
    select * from models.valuation_pairs()
),

ends as not materialized (
    select
        later.dataset, plan_id, later.plan_name, later.country, basis, from_date, to_date,
        earlier.year as from_year, later.year as to_year,
        earlier.discount_rate as from_rate, later.discount_rate as to_rate,
        earlier.liability as from_liability, later.liability as to_liability,
        earlier.assets as from_assets, later.assets as to_assets,
        earlier.unfunded_pct_gdp as opening_pct_gdp, later.unfunded_pct_gdp as closing_pct_gdp,
        models.caveats_of_both_ends(later.main_caveats, earlier.main_caveats, earlier.year) as main_caveats_of_ends,
        models.caveats_of_both_ends(later.minor_caveats, earlier.minor_caveats, earlier.year) as minor_caveats_of_ends
    from pairs
    join (select * rename (valuation_date as from_date) from valuations) as earlier using (plan_id, basis, from_date)
    join (select * rename (valuation_date as to_date) from valuations) as later using (plan_id, basis, to_date)
),

streams as (
    select
        plan_id, basis, to_date,
        models.ratio(
            models.total(models.discounted(payment, year, from_rate)), models.total(models.discounted(payment, year, to_rate))
        ) as stream_factor
    from (select plan_id, valuation_date as to_date, year, payment from marts.plan_payments)
    join (select plan_id, basis, to_date, from_rate, to_rate from ends) using (plan_id, to_date)
    group by plan_id, basis, to_date
),

-- The closing liability at the opening rate, and the ratio that puts published flows on the basis.
moved as (
    select
        *,
        to_liability * case
            when from_rate = to_rate then 1
            else models.rate_factor(to_rate, from_rate, stream_factor, base_rate, duration, decay)
        end as at_opening_rate,
        models.ratio(coalesce(at_opening_rate, to_liability), base_liability) as to_basis,
        coalesce(is_declared_unfunded, false) or (from_assets = 0 and to_assets = 0) as is_unfunded,
        case when is_unfunded then benefits else contributions end as paid_in
    from ends
    join periods using (plan_id, from_date, to_date)
    left join streams using (plan_id, basis, to_date)
),

steps as (
    select
        * exclude (reforms),
        case when is_one_currency then from_liability - from_assets end as opening,
        case when is_one_currency then from_liability * (pow(1 + from_rate, years) - 1) end as interest,
        case when is_one_currency then to_basis * normal_cost end as new_rights,
        case when is_one_currency then 0 - paid_in end as paid,
        case
            when fund_comes_or_goes or not is_one_currency then null
            when is_unfunded then from_assets - to_assets
            else from_assets - to_assets + contributions - benefits
        end as investment_return,
        case when is_one_currency then to_basis * moved.reforms end as reported_reforms,
        case when is_one_currency then to_liability - at_opening_rate end as rate_change,
        case when not is_unfunded and from_assets > 0 then -investment_return / from_assets end as implied_return,
        to_liability - to_assets as closing,
        closing - opening - coalesce(interest, 0) - coalesce(new_rights, 0) - coalesce(paid, 0) - coalesce(investment_return, 0)
            - coalesce(reported_reforms, 0) - coalesce(rate_change, 0) as other
    from moved
),

remarks as (
    select
        *,
        nullif(concat_ws(
            ' | ',
            case when not is_one_currency then models.caveat_with('currency_changed', from_currency || ' to ' || currency) end,
            measure_caveat,
            case when fund_comes_or_goes then models.caveat('fund_comes_or_goes') end,
            case when has_merged_or_split then models.caveat('merged_or_split') end,
            -- In 2008, few funds lost over 30%.
            case when 1 + implied_return not between pow(0.6, greatest(years, 1)) and pow(1.5, greatest(years, 1)) then
                models.caveat_with('return_implausible', printf('%+.0f%%', 100 * implied_return))
            end,
            case when imbalance is not null then models.caveat_with('flows_do_not_add_up', printf('%+.0f%%', 100 * imbalance)) end,
            models.unexplained_caveat(other, from_liability),
            case when basis = 'reported' and a_rate_is_assumed and rate_change <> 0 then
                models.caveat_with('rate_change_assumed', printf('%.3g%% to %.3g%%', 100 * from_rate, 100 * to_rate))
            end,
            main_caveats_of_ends
        ), '') as main_caveats,
        case when is_one_currency then concat_ws(
            ' | ',
            case when flows_are_estimated then models.caveat('flows_filled_in') end,
            case when new_rights is null then models.caveat('new_rights_unknown') end,
            case when new_rights is not null and models.is_table_29(dataset) then models.caveat('contributions_stand_in') end,
            case when models.is_table_29(dataset) and models.unexplained_caveat(other, from_liability) is not null then
                models.caveat('see_the_account')
            end,
            case when paid is null or benefits is null then models.caveat('cash_flows_unknown') end,
            case when is_unfunded and investment_return <> 0 then models.caveat('fund_change_as_return') end,
            case when reform_years > 0 then models.caveat_with('reforms_reported', printf('%d of %g', reform_years, years)) end,
            case when rate_change is null then models.caveat('rates_unknown') end,
            case when method_has_changed and basis <> 'reported' then models.caveat('method_changed') end
        ) end as minor_caveats
    from steps
)

select
    dataset, plan_id, plan_name, country, basis, from_year, to_year, from_date, to_date, from_rate, to_rate, currency,
    opening, interest, new_rights, paid, investment_return, reported_reforms as reforms, rate_change, other, closing,
    opening_pct_gdp,
    100 * models.ratio(opening, gdp) - opening_pct_gdp as gdp_growth_pct_gdp,
    100 * models.ratio(interest, gdp) as interest_pct_gdp,
    100 * models.ratio(new_rights, gdp) as new_rights_pct_gdp,
    100 * models.ratio(paid, gdp) as paid_pct_gdp,
    100 * models.ratio(investment_return, gdp) as investment_return_pct_gdp,
    100 * models.ratio(reported_reforms, gdp) as reforms_pct_gdp,
    100 * models.ratio(rate_change, gdp) as rate_change_pct_gdp,
    case when is_one_currency then 100 * models.ratio(other, gdp) else closing_pct_gdp - opening_pct_gdp end as other_pct_gdp,
    closing_pct_gdp, flows_are_estimated, reform_years, main_caveats,
    nullif(concat_ws(' | ', main_caveats, nullif(minor_caveats, ''), minor_caveats_of_ends), '') as caveats
from remarks;

-- check plan_changes_join_the_valuations: A plan's change opens and closes on the figures of marts.plan_revaluations.
select printf('%s from %s on basis %s does not.', plan_id, from_date::text, basis) as problem
from marts.plan_changes as changes
left join (select * rename (valuation_date as from_date) from marts.plan_revaluations) as earlier using (plan_id, basis, from_date)
left join (select * rename (valuation_date as to_date) from marts.plan_revaluations) as later using (plan_id, basis, to_date)
where closing is distinct from later.unfunded_liability or opening <> earlier.unfunded_liability;
