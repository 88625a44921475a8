/*
description = "Why each country's pension debt changed between the years of marts.country_debt, in points of GDP."
grain = "country, basis and pair of consecutive years with a figure"
key = ["country", "basis", "to_year"]
question = "changes"
position = 1
dated_by = "to_year"

[columns]
country = { not_null = true }
basis = { not_null = true }
from_year = { not_null = true, description = "The opening year." }
to_year = { type = "integer", not_null = true, description = "The closing year." }
opening_pct_gdp = { not_null = true }
gdp_growth_pct_gdp = {}
interest_pct_gdp = {}
new_rights_pct_gdp = {}
paid_pct_gdp = {}
investment_return_pct_gdp = {}
reforms_pct_gdp = {}
rate_change_pct_gdp = {}
other_pct_gdp = {}
coverage_change_pct_gdp = { type = "pct_gdp", not_null = true, description = "The closing figures of the plans or parts that join, less the opening ones of those that leave." }
closing_pct_gdp = { not_null = true }
flows_are_estimated = { not_null = true }
summary = { type = "text", not_null = true, description = "The change and its two largest movers, in a sentence." }
main_caveats = {}
caveats = {}
*/

with periods as (
    select
        country, basis, lag(year) over history as from_year, year as to_year,
        models.caveats_of_both_ends(main_caveats, lag(main_caveats) over history, from_year) as main_caveats_of_ends,
        models.caveats_of_both_ends(caveats, lag(caveats) over history, from_year) as caveats_of_ends
    from (select * from marts.country_debt where pension_debt_pct_gdp is not null)
    window history as (partition by country, basis order by year)
    qualify from_year is not null
),

held as (
    select country, basis, year, plan_id, valuation_date, currency, unfunded_pct_gdp, liability, liability_pct_gdp
    from marts.plan_revaluations
    join models.country_parts using (country, dataset)
    join (select country, basis, year, employees_pct_gdp, social_security_pct_gdp from marts.country_debt) using (country, basis, year)
    where counted and unfunded_pct_gdp is not null
        and case part when 'employees' then employees_pct_gdp else social_security_pct_gdp end is not null
),

-- A plan that is held at one end alone has joined or left.
plans as (
    select
        country, basis, to_year, plan_id, earlier.valuation_date as first_date, later.valuation_date as last_date,
        earlier.unfunded_pct_gdp as opening_share, later.unfunded_pct_gdp as closing_share, earlier.liability_pct_gdp as opening_liability,
        earlier.liability as opening_amount, opening_share + closing_share is not null as stays,
        earlier.currency = later.currency as is_one_currency, later.currency
    from (select held.* exclude (year), to_year from held join periods using (country, basis) where year = from_year) as earlier
    full join (select * rename (year as to_year) from held semi join periods on (periods.country, periods.basis, to_year) = (held.country, held.basis, year)) as later
        using (country, basis, to_year, plan_id)
),

-- A plan may have valuations in between, in years for which the country has no figure.
links as (
    select
        plans.*, changes.* exclude (country, basis, to_year, plan_id, currency),
        case when is_one_currency and changes.currency = plans.currency then 100 / gdp end as to_points
    from plans
    join marts.plan_changes as changes
        on (changes.plan_id, changes.basis) = (plans.plan_id, plans.basis) and from_date >= first_date and to_date <= last_date
    join models.valuation_terms as terms on (terms.plan_id, terms.valuation_date) = (plans.plan_id, last_date)
),

known_steps as (
    select
        country, basis, to_year,
        models.total(case when from_date = first_date then opening * to_points - opening_share end) as gdp_growth_pct_gdp,
        models.total(case when from_date = first_date then opening_amount * to_points end) as liabilities_staying,
        models.total(interest * to_points) as interest_pct_gdp,
        models.total(new_rights * to_points) as new_rights_pct_gdp,
        models.total(paid * to_points) as paid_pct_gdp,
        models.total(investment_return * to_points) as investment_return_pct_gdp,
        models.total(reforms * to_points) as reforms_pct_gdp,
        models.total(rate_change * to_points) as rate_change_pct_gdp,
        bool_or(flows_are_estimated) as flows_are_estimated
    from links
    group by country, basis, to_year
),

sums as (
    select
        country, basis, to_year,
        models.total(opening_share) as opening_pct_gdp,
        models.total(closing_share) as closing_pct_gdp,
        models.total(case when stays then 0 else coalesce(closing_share, -opening_share) end) as coverage_change_pct_gdp,
        models.total(opening_liability) as opening_liabilities,
        count(*) filter (stays) as plans_staying,
        count(*) filter (opening_share is null) as plans_joining,
        count(*) filter (closing_share is null) as plans_leaving
    from plans
    group by country, basis, to_year
),

-- What the plans say of their steps, weighed by the share of the opening liabilities that it concerns.
sentences as (
    select country, basis, to_year, sentence, count(*) as plans_concerned, models.total(opening_liability) as liabilities_concerned
    from (
        select distinct country, basis, to_year, plan_id, opening_liability, unnest(string_split(caveats, ' | ')) as sentence from links
    )
    group by country, basis, to_year, sentence
),

of_the_plans as (
    select
        country, basis, to_year,
        string_agg(concat(case when plans_concerned < plans_staying then printf('%d of %d plans: ', plans_concerned, plans_staying) end, sentence), ' | ' order by sentence)
            as plan_caveats,
        bool_or(models.caveat_code(sentence) = 'rate_change_assumed') as rate_change_is_assumed,
        flatten(list(models.majors(sentence, models.ratio(liabilities_concerned, opening_liabilities)) order by sentence)) as plan_majors
    from sentences
    join sums using (country, basis, to_year)
    where models.caveat_code(sentence) in (
        'currency_changed', 'measure_changed', 'fund_comes_or_goes', 'flows_filled_in', 'new_rights_unknown', 'contributions_stand_in',
        'cash_flows_unknown', 'fund_change_as_return', 'reforms_reported', 'rates_unknown', 'method_changed', 'merged_or_split',
        'return_implausible', 'flows_do_not_add_up', 'rate_change_assumed', 'see_the_account'
    )
    group by country, basis, to_year
),

bridges as (
    select
        *,
        closing_pct_gdp - opening_pct_gdp as change,
        list_sum([0, gdp_growth_pct_gdp, interest_pct_gdp, new_rights_pct_gdp, paid_pct_gdp, investment_return_pct_gdp]) as routine,
        change - routine - list_sum([reforms_pct_gdp, rate_change_pct_gdp, coverage_change_pct_gdp]) as other_pct_gdp,
        models.unexplained_caveat(other_pct_gdp, liabilities_staying) as unexplained,
        concat_ws(
            ' | ',
            unexplained,
            case when plans_joining + plans_leaving > 0 then
                models.caveat_with('coverage_changed', printf('%d joined and %d left', plans_joining, plans_leaving))
            end,
            plan_caveats
        ) as every_caveat,
        list_concat(models.majors(unexplained, null), plan_majors)
            || models.major_if_large('coverage_changed', coverage_change_pct_gdp, opening_pct_gdp) as every_major
    from periods
    join sums using (country, basis, to_year)
    left join known_steps using (country, basis, to_year)
    left join of_the_plans using (country, basis, to_year)
),

movers as (
    select country, basis, to_year, array_to_string(list(printf('%s (%+.1f)', name, points) order by abs(points) desc, name)[:2], ' and ') as largest
    from (
        select country, basis, to_year, unnest(
            [
                {name: 'routine flows' || if(investment_return_pct_gdp <> 0, ' and investment returns', '') || ' net of GDP''s growth', points: routine},
                {name: 'reported reforms', points: reforms_pct_gdp},
                {name: if(rate_change_is_assumed, 'the change in the discount rate that we assume', 'the change of discount rate'), points: rate_change_pct_gdp},
                {name: 'plans joining or leaving the figure', points: coverage_change_pct_gdp},
                {name: 'unexplained changes', points: other_pct_gdp}
            ],
            recursive := true
        )
        from bridges
    )
    where abs(points) >= 0.05
    group by country, basis, to_year
)

select
    country, basis, from_year, to_year, opening_pct_gdp, gdp_growth_pct_gdp, interest_pct_gdp, new_rights_pct_gdp, paid_pct_gdp,
    investment_return_pct_gdp, reforms_pct_gdp, rate_change_pct_gdp, other_pct_gdp, coverage_change_pct_gdp, closing_pct_gdp,
    coalesce(flows_are_estimated, false) as flows_are_estimated,
    concat(
        case when are_measured_unlike then 'The two figures are not measured alike, so do not quote their difference as a change in the debt. ' end,
        printf('From %d to %d the figure ', from_year, to_year),
        case
            when abs(change) < 0.05 then 'barely changed'
            else printf('%s by %.1f points of GDP', case when change > 0 then 'rose' else 'fell' end, abs(change))
        end,
        ', moved most by ' || largest,
        '.'
    ) as summary,
    nullif(concat_ws(' | ', weighed.main_caveats, main_caveats_of_ends), '') as main_caveats,
    models.main_first(concat_ws(' | ', weighed.caveats, caveats_of_ends), main_caveats) as caveats
from (
    select
        *, models.weighed_caveats(every_caveat, every_major) as weighed,
        list_has_any([major.code for major in every_major], ['fund_comes_or_goes', 'measure_changed']) as are_measured_unlike
    from bridges
)
left join movers using (country, basis, to_year);

-- check country_changes_join_the_figures: A country's changes open and close on each pair of its figures in marts.country_debt.
with figures as (
    select
        country, basis, year as to_year, pension_debt_pct_gdp as closing,
        lag(pension_debt_pct_gdp) over (partition by country, basis order by year) as opening
    from marts.country_debt
    where pension_debt_pct_gdp is not null
    qualify opening is not null
)

select printf('%s, to %d, on basis %s does not.', country, to_year, basis) as problem
from figures
full join marts.country_debt_changes using (country, basis, to_year)
where coalesce(abs(opening_pct_gdp - opening) + abs(closing_pct_gdp - closing) > 1e-6 + 1e-9 * (abs(opening) + abs(closing)), true);
