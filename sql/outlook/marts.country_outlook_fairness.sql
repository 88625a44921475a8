/*
description = "What a country's retired, workforce and children bear under each balancing rule. A rule with no result has one row, with no figures."
grain = "country, base year, mode, rule and generation"
key = ["country", "base_year", "mode", "mechanism", "generation"]
question = "outlook_burdens"
position = 1
dated_by = "base_year"

[columns]
country = { not_null = true }
base_year = { not_null = true }
mode = { not_null = true }
mode_note = { not_null = true }
mechanism = { not_null = true, description = "The balancing rule." }
outcome = { not_null = true }
generation = {}
pensions_lost_pct_gdp = {}
extra_contributions_pct_gdp = {}
burden_pct_gdp = {}
income_pct_gdp = {}
burden_share = { description = "The burden over income. NULL for the unborn, most of whose pensions come after the 100 years." }
final_fund_pct_gdp = { type = "pct_gdp", description = "The fund after 100 years. A negative fund is debt left unpaid, which is counted in no generation's burden." }
gap_reason = { description = "Why the rule has no figures." }
caveats = { not_null = true }
main_caveats = {}
evidence = { values = ["balance", "spending", "demography"], description = "What the row rests on. Quote a burden only where it is `balance`." }
*/

with generations as (
    select
        country, base_year, mode, mechanism, generation,
        models.total(pensions_lost_pct_gdp) as pensions_lost_pct_gdp,
        models.total(extra_contributions_pct_gdp) as extra_contributions_pct_gdp,
        models.total(burden_pct_gdp) as burden_pct_gdp,
        models.total(income_pct_gdp) as income_pct_gdp
    from marts.country_outlook_burdens
    group by country, base_year, mode, mechanism, generation
)

select
    country, base_year, mode, mode_note, mechanism, outcome, generation,
    pensions_lost_pct_gdp, extra_contributions_pct_gdp, burden_pct_gdp, income_pct_gdp,
    case when generation <> 'unborn' then models.ratio(burden_pct_gdp, income_pct_gdp) end as burden_share,
    final_fund_pct_gdp, gap_reason, caveats, main_caveats, evidence
from marts.country_outlook_rules
left join generations using (country, base_year, mode, mechanism)
where mechanism <> 'none';
