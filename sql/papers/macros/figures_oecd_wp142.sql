-- Our side of OECD WP 142. On a stylised population no figure counts as a match.
create macro models.figures_oecd_wp142() as table
with liabilities as (
    select * from marts.national_liabilities
    semi join (select * from models.national_values where is_paper) as papers using (country, base_year)
),

main_path as (
    select * from liabilities where discount_shift = 0
),

scenarios as (
    select * from marts.national_scenarios semi join main_path using (country, base_year, discount_shift)
),

accounts as (
    select * from marts.generational_accounts semi join main_path using (country, base_year, discount_shift)
),

figures (country, measure, computed) as (
    select
        country,
        unnest(['accrued', 'accrued_retired', 'accrued_workforce', 'future_rights', 'future_contributions', 'net_liability']),
        unnest([accrued_pct_gdp, accrued_retired_pct_gdp, accrued_workforce_pct_gdp, future_rights_pct_gdp, future_contributions_pct_gdp, net_liability_pct_gdp])
    from main_path
    union all
    select country, unnest(['accrued_rate_up_1_5', 'net_liability_rate_up_1_5']), unnest([accrued_pct_gdp, net_liability_pct_gdp])
    from liabilities
    where discount_shift = 0.015
    union all
    select
        country,
        case scenario
            when 'pay_as_you_go' then ['payg_peak_increase_pct_gdp', 'transfer_payg']
            when 'funding' then ['funding_increase_pct_gdp', 'transfer_funding']
            when 'mixed' then ['funding_increase_with_age_65_pct_gdp', 'transfer_funding_with_age_65']
            when 'reduced_uprating' then ['earnings_elasticity', 'transfer_reduced_uprating']
            when 'pension_age' then ['pension_age_increase_years', 'transfer_pension_age']
            when 'italy_announced' then ['accrued_with_announced_age', 'net_liability_with_announced_age']
        end[position],
        case scenario
            when 'reduced_uprating' then [earnings_elasticity, transfer_pct_gdp]
            when 'pension_age' then [age_increase, transfer_pct_gdp]
            when 'italy_announced' then [accrued_pct_gdp, net_liability_pct_gdp]
            else [contribution_change_pct_gdp, transfer_pct_gdp]
        end[position]
    from scenarios, (values (1), (2)) as positions (position)
    union all
    select country, 'account_' || generation, account_pct_gdp from accounts where scenario = 'baseline'
    union all
    select country, 'accrued_workforce_with_reduced_uprating', accrued_pct_gdp
    from accounts
    where scenario = 'reduced_uprating' and generation = 'workforce'
    union all
    select country, 'steady_state_transfer_ratio', transfer_ratio
    from marts.national_projections
    join main_path using (country, base_year, discount_shift)
    where scenario = 'baseline' and year = horizon_year
)

select
    paper_table, country as item, figures.measure, computed,
    population_source = 'stylised' as is_stand_in,
    case
        when is_stand_in then 'On a stylised population. Load the UN''s World Population Prospects for a real one.'
        else 'On the population of ' || population_source || '.'
    end as basis_note
from figures
join main_path using (country)
join core.printed_figures as printed on paper = 'oecd_wp142' and item = country and printed.measure = figures.measure
