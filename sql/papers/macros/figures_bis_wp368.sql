-- Our side of BIS WP 368. The paper uses the UK's life table for 2007–09; any other is a stand-in.
create macro models.figures_bis_wp368() as table
with chosen as (
    select
        table_id,
        table_id = 'soa-gbr' as is_stand_in,
        case
            when is_stand_in then 'On a stand-in, English Life Table No. 16 (2000–02). Load the ONS national life tables for the paper''s own.'
            else 'On the ONS life table for the UK, 2007–09.'
        end as basis_note
    from models.life_tables
    where table_id = 'soa-gbr' or (table_id like 'ons-gbr%' and year = 2008)
    order by is_stand_in, table_id
    limit 1
),

costs as (
    select
        printf('%g %g %g %g', 100 * real_wage_growth, 100 * real_yield, 100 * return_before_retirement, 100 * accrual_rate) as design,
        *
    from marts.service_costs
    semi join chosen using (table_id)
    where assumptions = 'grid'
),

cost_figures as (
    select
        max(service_cost) filter (design = '1 2.5 2.5 1.5' and plain) as lowest,
        max(service_cost) filter (design = '1.5 2 2 1.75' and plain) as highest,
        max(service_cost) filter (design = '1 2 2 1.5' and plain) as central,
        max(service_cost) filter (design = '1 2 2 1.75' and plain) as generous,
        max(service_cost) filter (design = '1 2 3 1.5' and plain) as invested,
        max(service_cost) filter (design = '1 2 3 1.5' and salary_basis = 'final_salary' and mortality = 'improving') as improving,
        max(service_cost) filter (design = '1 2 2 1.5' and salary_basis = 'career_average' and mortality = 'period') as average_1,
        max(service_cost) filter (design = '1.5 2 2 1.75' and salary_basis = 'career_average' and mortality = 'period') as average_1_5
    from (select *, salary_basis = 'final_salary' and mortality = 'period' as plain from costs)
),

on_a_life_table as (
    select
        '2' as paper_table,
        printf('%d years, %g%% yield, %g%% contributions, %g%% excess return', contribution_years, 100 * real_yield, 100 * contribution_rate, 100 * excess_return) as item,
        'income' as measure,
        income_pct_final_salary as computed
    from marts.dc_replacement_rates
    semi join chosen using (table_id)
    union all
    select
        'text',
        unnest(['lowest of the range', 'highest of the range', '1.5% accrual', '1.75% accrual', '3% return before retirement', 'yield down from 2.5% to 2%', 'mortality improving']),
        unnest(['service cost', 'service cost', 'service cost', 'service cost', 'service cost', 'rise in cost', 'rise in cost']),
        100 * unnest([lowest, highest, central, generous, invested, central / lowest - 1, improving / invested - 1])
    from cost_figures
    union all
    select 'text', 'ten years of slower growth', 'shortfall', 100 * shortfall_in_years_of_contributions
    from marts.payg_shortfalls
    semi join chosen using (table_id)
    where (real_wage_growth, accrual_rate, priced_gdp_growth, gdp_growth, years) = (0.01, 0.015, 0.025, 0.02, 10)
)

select paper_table, item, measure, computed, basis_note, is_stand_in from on_a_life_table, chosen
union all
select
    'text', unnest(['1% wage growth', '1.5% wage growth']), 'career average over final salary',
    100 * unnest([average_1 / central, average_1_5 / highest]), null, false
from cost_figures
union all
select 'text', 'dependency ratio half as high again', 'contribution rate', 100 * contribution_rate, null, false
from marts.payg_contribution_rates
where country is null and dependency_increase = 0.5 and base_contribution_rate = 0.2
union all
select 'text', 'ten years of duration, rates up half a point', 'margin call', 100 * max(margin_call_ratio), null, false
from marts.hedge_margin_calls
where duration_added = 10 and rate_rise = 0.005
