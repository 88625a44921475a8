/*
description = "The results of `pensions simulate`."
grain = "run"

[columns]
scenario = {}
rule = {}
annuity = {}
reserves_to_gdp_150 = {}
reserves_to_gdp_300 = {}
balance_to_gdp_150 = {}
balance_to_gdp_300 = {}
mean_index_151_to_300 = {}
lowest_reserves_to_gdp = {}
lowest_balance_to_gdp = {}
lowest_index = {}
diverged_in_year = {}
weight = {}
design_key = {}
source_file = {}
line = {}
*/
