/*
description = "How countries rank: pension debt at the same real rate and net of reserve funds, for every OECD member."
grain = "country and basis"
key = ["country", "basis"]
question = "start_here"
position = 1
dated_by = "source_year"

[columns]
country = { not_null = true }
country_name = { type = "text", not_null = true, description = "The country's English name." }
is_oecd = { not_null = true }
basis = { not_null = true }
discount_rate = { description = "The rate of a fixed or market basis, before any adjustment for inflation." }
source_year = {}
as_of = {}
standing = { type = "text", values = ["official", "partial", "estimated", "none"], not_null = true, description = "`official`: restated from official figures that include social security, and ranked. `partial`: a figure that misses much, and is not ranked. `estimated`: only the estimate from spending. `none`: neither." }
gross_pct_gdp = { type = "pct_gdp", description = "The estimate of pension debt for today, before any reserve fund of social security." }
inflation_adjustment_pct_gdp = { type = "pct_gdp", description = "What is added when each plan is valued at the same real rate." }
reserve_fund_pct_gdp = { type = "pct_gdp", min = 0, description = "The reserve fund of social security that is deducted; 0 if none is known, as a caveat then says." }
net_pct_gdp = { type = "pct_gdp", description = "Gross, plus the adjustment, less the fund. This is what is ranked." }
net_low_pct_gdp = { type = "pct_gdp", description = "The low end of the range, which covers the move to another rate and the figures' age." }
net_high_pct_gdp = { type = "pct_gdp", description = "The high end of the range, with any plans left out." }
rank = { type = "integer", min = 1, description = "The place among official figures, the highest first. Quote it as rank of ranked_count. NULL on `reported`, where rates differ." }
ranked_count = { type = "integer", min = 1, description = "How many countries are ranked on the basis, in the OECD or not." }
median_pct_gdp = { type = "pct_gdp", description = "The median net figure of those ranked." }
from_spending_pct_gdp = {}
from_spending_low_pct_gdp = {}
from_spending_high_pct_gdp = {}
spending_year = {}
currency = { description = "The currency of net_amount and net_per_head." }
net_amount = { type = "money", description = "net_pct_gdp times the latest actual GDP." }
net_eur = { type = "number", unit = "euros", description = "The same in euros, at the average exchange rate of gdp_year." }
net_per_head = { type = "money", description = "net_amount over the whole population in gdp_year." }
gdp_year = {}
explicit_debt_pct_gdp = { description = "Gross government debt. Pension debt stands beside it, and is not to be added to it." }
explicit_debt_year = {}
explicit_debt_concept = {}
scope = { description = "What the figure covers, in words." }
sources = { type = "text", description = "The publishers to credit with the row." }
main_caveats = {}
caveats = {}
gap_reason = { description = "Why the net figure is NULL." }

[[expect]]
type = "ExpectColumnPairValuesAToBeGreaterThanB"
name = "range_is_in_order"
description = "A range's high end is no lower than its low end."
column_A = "net_high_pct_gdp"
column_B = "net_low_pct_gdp"
or_equal = true
ignore_row_if = "either_value_is_missing"

[[expect]]
type = "ExpectColumnUniqueValueCountToBeBetween"
name = "every_member_is_there"
description = "There are at least as many countries as the OECD has members."
column = "country"
min_value = 38
*/

-- Standing is decided once for each country, at 4.5%.
with standings as (
    select
        countries.country, country_name, is_oecd,
        coalesce(pension_debt_pct_gdp + already_deducted_pct_gdp < from_spending_pct_gdp / 2, false) as is_far_below_spending,
        -- Denmark's state pension is known to be missing, whether or not its spending is loaded to show that.
        coalesce(countries.country = 'DNK' and contains(headlines.caveats, models.caveat('state_pension_left_out')), false)
            or is_far_below_spending as misses_much,
        case
            when already_deducted_pct_gdp is not null and not misses_much then 'official'
            when pension_debt_pct_gdp is not null then 'partial'
            when from_spending_pct_gdp is not null then 'estimated'
            else 'none'
        end as standing,
        coalesce(headlines.gap_reason, 'No official figure of its pension entitlements is loaded.') as why_no_figure
    from models.compared_countries() as countries
    cross join (select 'fixed_4_5' as basis)
    left join models.country_headlines as headlines using (country, basis)
    left join models.country_funds using (country, basis)
    left join models.spending_estimates using (country, basis)
),

adjustments as (
    select
        country, basis,
        sum(adjustment) as adjustment,
        case when count(aged_low) = count(*) then sum(aged_low) end as low,
        case when count(aged_low) = count(*) then sum(aged_high) end as high,
        bool_or(is_adjusted) as is_adjusted,
        sum(without_inflation) as without_inflation,
        max(rate_problem) as rate_problem,
        max(covers) filter (part = 'employees' and contains(covers, ', and no ')) as only_some_employees
    from models.compared_parts()
    group by country, basis
),

figures as (
    select
        standings.*, basis, follows, fixed_rate, position,
        headlines.* exclude (country, basis, gap_reason), is_adjusted, without_inflation, only_some_employees,
        funds.caveats as fund_caveats,
        case
            when standing in ('estimated', 'none') then why_no_figure
            when pension_debt_pct_gdp is null then coalesce(headlines.gap_reason, why_no_figure)
            when standing = 'official' and social_security_year is null then 'Social security has no figure on this basis.'
            else rate_problem
        end as no_figure_because,
        no_figure_because is null as has_figure,
        case when has_figure then pension_debt_pct_gdp + coalesce(already_deducted_pct_gdp, 0) end as gross,
        case when has_figure then adjustment end as inflation_adjustment,
        case when has_figure then coalesce(fund_pct_gdp, 0) end as fund,
        gross + inflation_adjustment - fund as net,
        low + coalesce(already_deducted_pct_gdp, 0) - fund as net_low,
        high + coalesce(already_deducted_pct_gdp, 0) - fund as net_high,
        has_figure and standing = 'official' and follows <> 'reported' as is_ranked,
        quantile_disc(as_of, 0.5) filter (is_ranked) over (partition by basis) as usual_date
    from standings
    cross join core.bases
    left join models.country_headlines as headlines using (country, basis)
    left join adjustments using (country, basis)
    left join models.country_funds as funds using (country, basis)
),

remarks as (
    select
        figures.*,
        estimates.* exclude (country, basis, discount_rate, caveats, gap_reason),
        estimates.discount_rate as estimates_rate,
        standing = 'estimated' and from_spending_pct_gdp is not null as is_estimated,
        follows in ('swap', 'government') and (has_figure or is_estimated) as is_at_market,
        concat_ws(
            ' | ',
            case when is_estimated then concat_ws(' | ', models.caveat('from_spending_only'), estimates.caveats) end,
            -- Where the state pension is known to be missing, that says it better.
            case when has_figure and is_far_below_spending and not contains(figures.caveats, models.caveat('state_pension_left_out')) then
                models.caveat('far_below_spending')
            end,
            case when has_figure then concat_ws(' | ', fund_caveats, case when net is not null then sizes.doubt end) end,
            case when is_at_market and (is_adjusted or is_estimated) then reference.caveats end,
            case when is_at_market and abs(date_diff('day', coalesce(as_of, quote_date), usual_date)) > 92 then
                models.caveat_with('old_quote', coalesce(as_of, quote_date))
            end,
            case when has_figure and social_security_year is not null then models.caveat_with('some_employees', only_some_employees) end,
            case when is_at_market then models.caveat('real_rates_differ') end
        ) as own_caveats,
        concat_ws(
            ' | ',
            -- What is said there of the fund is outdated by the step here.
            case when has_figure then array_to_string(
                [
                    sentence for sentence in string_split(figures.caveats, ' | ')
                    if coalesce(models.caveat_code(sentence), '') not in ('gross_of_fund', 'net_of_fund')
                ],
                ' | '
            ) end,
            case when abs(inflation_adjustment) >= 0.05 then models.caveat_with('inflation_adjusted', printf('%+.1f', inflation_adjustment)) end,
            case when has_figure and without_inflation is not null then models.caveat('inflation_unknown') end,
            own_caveats
        ) as every_caveat,
        models.majors(concat_ws(' | ', main_caveats, own_caveats), null)
            || models.major_if_large('inflation_adjusted', inflation_adjustment, gross)
            || models.major_if_large('inflation_unknown', case when is_ranked then without_inflation else 0 end, gross)
            || models.major_if_large('funded_schemes_left_out', funded_employees_gross_pct_gdp, gross) as every_major,
        case when standing = 'estimated' then estimates.gap_reason end as no_estimate_because
    from figures
    left join models.spending_estimates as estimates using (country, basis)
    left join models.reference_inflation as reference using (country, basis)
    left join models.country_sizes as sizes using (country)
)

select
    country, country_name, is_oecd, basis,
    case when has_figure then discount_rate when is_estimated then estimates_rate else fixed_rate end as discount_rate,
    case when standing in ('official', 'partial') then source_year end as source_year,
    case when has_figure then as_of when is_estimated then quote_date end as as_of,
    standing,
    gross as gross_pct_gdp,
    inflation_adjustment as inflation_adjustment_pct_gdp,
    fund as reserve_fund_pct_gdp,
    net as net_pct_gdp, net_low as net_low_pct_gdp, net_high as net_high_pct_gdp,
    case when is_ranked then rank() over (partition by basis, is_ranked order by net desc) end as rank,
    case when is_ranked then count(*) over (partition by basis, is_ranked) end as ranked_count,
    case when is_ranked then median(net) over (partition by basis, is_ranked) end as median_pct_gdp,
    from_spending_pct_gdp, from_spending_low_pct_gdp, from_spending_high_pct_gdp, spending_year,
    case when net is not null then sizes.currency end as currency,
    net / 100 * gdp as net_amount,
    net / 100 * gdp_eur as net_eur,
    models.ratio(net / 100 * gdp, population) as net_per_head,
    case when net is not null then gdp_year end as gdp_year,
    coalesce(sizes.explicit_debt_pct_gdp, remarks.explicit_debt_pct_gdp) as explicit_debt_pct_gdp,
    coalesce(sizes.explicit_debt_year, remarks.explicit_debt_year) as explicit_debt_year,
    coalesce(sizes.explicit_debt_concept, remarks.explicit_debt_concept) as explicit_debt_concept,
    case
        when standing = 'estimated' then 'No figure. The estimate from spending is of all public pensions'
        when not has_figure then null
        when social_security_year is null then scope
        when misses_much then 'Only part of social security, and government employees'
        when ends_with(scope, 'government employees are left out') then 'Social security; government employees are left out'
        when only_some_employees is not null then 'Social security and some government employees: ' || only_some_employees
        else 'Social security and government employees'
    end as scope,
    sources, said.main_caveats, said.caveats,
    nullif(
        concat_ws(
            ' ', no_figure_because, no_estimate_because,
            case when standing = 'none' then 'No pension spending from 2010 or later is loaded, from which to estimate it.' end
        ),
        ''
    ) as gap_reason
from (select *, models.weighed_caveats(every_caveat, every_major) as said from remarks) as remarks
left join models.country_sizes as sizes using (country)
left join models.comparison_credits() using (country, basis);

-- check only_official_figures_are_ranked: An estimate from spending is never a figure, and only an official figure has a rank.
select printf('%s on basis %s is %s, yet has a rank or a figure.', country, basis, standing) as problem
from marts.country_comparison
where (rank is not null and standing <> 'official')
    or (standing in ('estimated', 'none') and coalesce(gross_pct_gdp, net_pct_gdp, net_amount, net_eur, net_per_head) is not null);

-- check comparison_adds_up_from_plans: A net figure is its plans' adjusted liabilities, less employees' assets and the fund once.
select printf('%s on basis %s does not equal the sum of its plans.', country, basis) as problem
from marts.country_comparison
left join (
    select country, basis, sum(adjusted_liability_pct_gdp - case when part = 'employees' then assets_pct_gdp else 0 end) as debt
    from models.compared_plans
    group by country, basis
) using (country, basis)
where net_pct_gdp is not null and coalesce(abs(net_pct_gdp + reserve_fund_pct_gdp - debt) > 1e-6 + 1e-9 * abs(debt), true);

-- check comparison_is_fit_to_quote: A net figure has its scope and sources, and lies within its range. A row with none has a reason.
select printf('%s on basis %s lacks one of these.', country, basis) as problem
from marts.country_comparison
where case
    when net_pct_gdp is null then gap_reason is null
    else scope is null or sources is null or net_pct_gdp not between net_low_pct_gdp - 1e-6 and net_high_pct_gdp + 1e-6
end;
