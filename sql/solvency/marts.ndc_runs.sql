/*
description = "The statistics of each run of the notional-account scheme. The full grid is included once `pensions simulate` has run on the current settings."
grain = "set, scenario, rule and annuity"
key = ["scenario_set", "scenario", "rule", "annuity"]
never_empty = true
question = "notional_accounts"
position = 2

[columns]
scenario_set = {}
scenario = { not_null = true }
rule = {}
annuity = {}
weight = {}
reserves_to_gdp_150 = {}
reserves_to_gdp_300 = {}
balance_to_gdp_150 = {}
balance_to_gdp_300 = {}
mean_index_151_to_300 = {}
lowest_reserves_to_gdp = {}
lowest_balance_to_gdp = {}
lowest_index = {}
diverged_in_year = {}
*/

-- A grid counts only while its settings and code are the current ones.
select * exclude (design_key), 1 as weight from models.ndc_sample
union all by name
select * exclude (design_key, source_file, line), 'grid' as scenario_set
from raw.grid_runs
where design_key in (select design_key from models.ndc_sample)
qualify dense_rank() over (order by source_file) = 1;

-- check a_run_has_statistics_or_diverged: A run has statistics exactly when it did not diverge.
select printf('%s, %s, %s.', scenario, rule, annuity) as problem
from marts.ndc_runs
where (diverged_in_year is null) = (reserves_to_gdp_300 + mean_index_151_to_300 is null);

-- check the_grid_is_whole: A published grid has every scenario under every rule and annuity.
select printf('The grid has %d runs. Run `pensions simulate` again.', count(*)) as problem
from marts.ndc_runs
where scenario_set = 'grid'
having count(*) > 0 and (count(*) <> 6561 * 12 or abs(sum(weight) - 12) > 1e-9);

-- warning no_run_diverges: No run of notional accounts diverges.
select printf('Scenario %s diverges in year %d under %s, %s (%s).', scenario, diverged_in_year, rule, annuity, scenario_set) as problem
from marts.ndc_runs
where diverged_in_year is not null;

-- warning the_grid_is_current: A grid in data/raw was run on the current settings and code.
select distinct source_file, 'this grid is for other settings or code, and is not published. Run `pensions simulate`.' as problem
from raw.grid_runs
where design_key not in (select design_key from models.ndc_sample);
