-- The totals of the dataset behind each part of each country's debt, with why any is withheld.
create macro models.part_totals() as table
select
    totals.*, part,
    year as part_year,
    models.withheld_because(
        plans_held, coverage, min_coverage, unfunded_pct_gdp, omitted_pct_gdp, plan_gap_reason, gdp_gap_reason
    ) as gap,
    gap is null as is_known
from models.plan_totals as totals
join models.country_parts using (country, dataset)
cross join core.assumptions
