-- Our side of OECD WP 8's revalued liabilities. Table 5.1 states Finland net of its assets; its other plans have none.
create macro models.figures_oecd_wp8() as table
select
    unnest(['4.2', '5.1']) as paper_table, plan_id as item, basis as measure,
    unnest([liability, unfunded_liability]) / 1e9 as computed
from marts.plan_revaluations
where models.is_paper(dataset) and valuation_date = date '2008-12-31'
