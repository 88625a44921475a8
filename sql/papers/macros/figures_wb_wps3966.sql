-- Our side of WPS3966's Table 2: the full grid once it has been run, and until then our sample.
create macro models.figures_wb_wps3966() as table
select
    '2' as paper_table,
    rule || ', ' || annuity as item,
    statistic || unnest([' mean', ' stdev', ' min', ' max']) as measure,
    unnest([mean, stdev, min, max]) as computed,
    case scenario_set when 'grid' then 'On the full grid.' else 'On our sample of scenarios.' end
        || case when diverged > 0 then printf(' %d runs diverged and are left out.', diverged) else '' end as basis_note
from marts.ndc_summary
where scenario_set = (select min(scenario_set) from marts.ndc_summary where scenario_set in ('grid', 'sample'))
