-- Each row of the tables that publishers fill, with a checksum of what it is about and one of all that it says.
create macro models.row_checksums() as table
select source_file, line, hash(plan_id, year) as subject,
    hash(*columns(* exclude (source_file, line, edition))) as content
from raw.plans
union all
select source_file, line, hash(curve_id, observation_date, tenor_years) as subject,
    hash(*columns(* exclude (source_file, line, edition))) as content
from raw.rates
union all
select source_file, line, hash(table_id, sex, year, age) as subject,
    hash(*columns(* exclude (source_file, line, edition))) as content
from raw.mortality
union all
select source_file, line, hash(table_id, sex, year, age, measure) as subject,
    hash(*columns(* exclude (source_file, line, edition))) as content
from raw.death_counts
union all
select source_file, line, hash(series_id, country, period) as subject,
    hash(*columns(* exclude (source_file, line, edition))) as content
from raw.series
union all
select source_file, line, hash(publisher, country, flow, year) as subject,
    hash(*columns(* exclude (source_file, line, edition))) as content
from raw.projections
union all
select source_file, line, hash(concept, country, region, period) as subject,
    hash(*columns(* exclude (source_file, line, edition))) as content
from raw.region_series
union all
select source_file, line, hash(scale_id, sex, year, age) as subject,
    hash(*columns(* exclude (source_file, line, edition))) as content
from raw.improvements
union all
select source_file, line, hash(source, country, sex, year, age_from) as subject,
    hash(*columns(* exclude (source_file, line, edition))) as content
from raw.population
union all
select source_file, line, hash(currency, observation_date) as subject,
    hash(*columns(* exclude (source_file, line, edition))) as content
from raw.exchange_rates
