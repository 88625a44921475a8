/*
description = "The spread of a notional-account scheme's outcomes over many scenarios, laid out as Table 2 of Robalino and Bodor (2006)."
grain = "set, rule, annuity and statistic"
key = ["scenario_set", "rule", "annuity", "statistic"]
never_empty = true
question = "notional_accounts"
position = 1

[columns]
scenario_set = {}
rule = {}
annuity = {}
statistic = { type = "text", description = "A column of marts.ndc_runs." }
mean = { type = "number", description = "The statistic's weighted mean over the runs that did not diverge." }
stdev = { type = "number", min = 0, description = "The statistic's weighted standard deviation." }
min = { type = "number", description = "The statistic's lowest value." }
max = { type = "number", description = "The statistic's highest value." }
share_negative = { type = "fraction", min = 0, description = "The weight of the runs in which the statistic is below 0." }
scenarios = { type = "integer", min = 1, description = "Runs made." }
diverged = { type = "integer", min = 0, description = "Runs that diverged, and are left out of the figures." }
diverged_share = { type = "fraction", min = 0, description = "The share of the weight in runs that diverged." }
*/

-- A run that diverged is counted, and enters no average.
with outcomes as (
    select
        scenario_set, rule, annuity, weight, diverged_in_year,
        unnest([
            'reserves_to_gdp_150', 'reserves_to_gdp_300', 'balance_to_gdp_150', 'balance_to_gdp_300', 'mean_index_151_to_300'
        ]) as statistic,
        unnest([
            reserves_to_gdp_150, reserves_to_gdp_300, balance_to_gdp_150, balance_to_gdp_300, mean_index_151_to_300
        ]) as outcome
    from marts.ndc_runs
    where scenario_set in ('baseline', 'sample', 'grid')
),

summary as (
    select
        scenario_set, rule, annuity, statistic,
        -- Weights are powers of a half, so their sums are exact in any order.
        sum(weight) filter (outcome is not null) as sound_weight,
        models.total(weight * outcome) / sound_weight as mean,
        case when mean is not null then
            sqrt(greatest(models.total(weight * outcome * outcome) / sound_weight - mean * mean, 0))
        end as stdev,
        min(outcome) as min,
        max(outcome) as max,
        sum(weight * (outcome < 0)::int) / sound_weight as share_negative,
        count(*) as scenarios,
        count(diverged_in_year) as diverged,
        sum(weight * (diverged_in_year is not null)::int) / sum(weight) as diverged_share
    from outcomes
    group by scenario_set, rule, annuity, statistic
)

select * exclude (sound_weight) from summary;
