/*
description = "The unfunded pension liabilities of each state or other region, beside its own GDP and population."
grain = "dataset, country, region, year and basis"
key = ["dataset", "country", "region", "year", "basis"]
question = "country_detail"
position = 4
dated_by = "year"

[columns]
dataset = { not_null = true }
country = { not_null = true }
region = { not_null = true }
region_name = { type = "text", not_null = true, description = "A US state's name, or any other region as its plans spell it." }
year = { not_null = true }
basis = { not_null = true }
unfunded_pct_gdp = { type = "pct_gdp", description = "Liabilities less assets, as a share of the region's own GDP; NULL if the total is withheld or that GDP is unknown." }
unfunded_per_head = { type = "money", description = "Liabilities less assets for each resident; NULL if the total is withheld or no population is within three years." }
currency = { description = "The currency of the sums; NULL if the plans use several." }
liability = { description = "The liabilities of the plans in the total; NULL if it is withheld." }
assets = { description = "The assets of the plans in the total; NULL if it is withheld." }
unfunded_liability = { type = "money", description = "Liabilities less assets; NULL if the total is withheld. A surplus is negative." }
unfunded_low = { type = "money", description = "The unfunded liability with every plan at the low end of its range." }
unfunded_high = { type = "money", description = "The unfunded liability with every plan at the high end of its range, plus the liabilities left out." }
unfunded_low_pct_gdp = { type = "pct_gdp", description = "The low end of the range, as a share of the region's GDP." }
unfunded_high_pct_gdp = { type = "pct_gdp", description = "The high end of the range, as a share of the region's GDP." }
plan_count = { type = "integer", min = 0, not_null = true, description = "Plans in the total: those with a liability and known assets." }
plans_missing = { type = "integer", min = 0, not_null = true, description = "Plans that belong in the total and are not in it." }
coverage = { type = "fraction", min = 0, max = 1, description = "The share of liabilities at 4.5% that the total holds, among the plans that belong in it." }
gap_reason = { description = "Why the total is withheld." }
gdp = { description = "The region's GDP for the year, at current prices." }
gdp_source = {}
population = { type = "number", min = 0, description = "The region's population in population_year." }
population_year = { type = "integer", description = "The nearest year that has a population, within three; the earlier of two as near." }
population_source = { type = "text", description = "The file that the population came from." }
scope = { not_null = true }
caveats = {}
main_caveats = {}

[[expect]]
type = "ExpectColumnPairValuesAToBeGreaterThanB"
name = "range_is_in_order"
description = "A range's high end is no lower than its low end."
column_A = "unfunded_high"
column_B = "unfunded_low"
or_equal = true
ignore_row_if = "either_value_is_missing"
*/

-- One row per dataset, country, region, year and basis. Plans are added up, and found missing, as for a country.
with sums as (
    select
        dataset, country, region, year, basis, currency, liability, assets, liability_low, liability_high,
        liability - assets as deficit,
        plans_held, plans_omitted + plans_apart as plans_missing, coverage_of_all as coverage, missing_liability,
        omission_is_guessed, plan_gap_reason, covers, caveats, main_caveats
    from models.added_plans('region')
),

gdps as (
    select
        dataset, country, region, year, currency, doubt as gdp_doubt,
        case when not is_withheld then value end as gdp,
        case when not is_withheld then source_file end as gdp_source
    from models.region_figures
    where concept = 'gdp'
),

populations as (
    select
        dataset, country, region, year + distance as year,
        value as population, year as population_year, source_file as population_source, doubt as population_doubt
    from models.region_figures, range(-3, 4) as distances (distance)
    where concept = 'population' and not is_withheld
    qualify row_number() over (partition by dataset, country, region, population_year + distance order by abs(distance), population_year) = 1
),

plans_in_no_region as (
    select dataset, country, year, count(*) as plans_unplaced
    from core.plans
    anti join models.plan_regions using (plan_id, valuation_date)
    where counted and dataset in (select dataset from models.plan_regions)
    group by dataset, country, year
),

-- A part is counted inside its whole, which may be in another region or in none.
parts_counted_elsewhere as (
    select part.dataset, part.country, places.region, part.year, string_agg(distinct part.plan_id, ', ' order by part.plan_id) as parts_elsewhere
    from core.plans as part
    join models.plan_regions as places using (plan_id, valuation_date)
    join core.plans as whole on whole.dataset = part.dataset and whole.plan_id = part.part_of and whole.year = part.year
    left join models.plan_regions as whole_places
        on whole_places.plan_id = whole.plan_id and whole_places.valuation_date = whole.valuation_date
    where not part.counted and not part.excluded and whole_places.region is distinct from places.region
    group by all
),

-- A region that is spelt in two ways would otherwise lose a plan unseen.
moves as (
    select dataset, country, either_region as region, year(valuation_date) as year, string_agg(plan_id, ', ' order by plan_id) as plans_moved
    from (select *, unnest([earlier_region, region]) as either_region from models.plan_regions where earlier_region <> region)
    group by all
),

-- A wrong figure for one large plan moves a region's total far more than a country's, and would be read as a trend.
jumps as (
    select
        places.dataset, places.country, region, year, basis, changes.currency,
        models.total(other) as unexplained, string_agg(changes.plan_name, ', ' order by abs(other) desc, plan_id) as plans_that_jumped
    from (select * rename (to_date as valuation_date) from marts.plan_changes) as changes
    join models.plan_regions as places using (plan_id, valuation_date)
    join core.plans using (plan_id, valuation_date)
    where counted and list_contains([models.caveat_code(said) for said in string_split(changes.main_caveats, ' | ')], 'change_unexplained')
    group by all
),

-- Without the region's GDP there is no floor of 1%: any missing liabilities above the deficit withhold the total.
judged as (
    select
        *,
        100 * missing_liability / gdp as missing_pct_gdp,
        case
            when gdp is not null then
                models.withheld_because(plans_held, coverage, min_coverage, 100 * deficit / gdp, missing_pct_gdp, plan_gap_reason, null)
            else coalesce(
                models.too_few_plans(plans_held, coverage, min_coverage, plan_gap_reason),
                case
                    when currency is null then 'The plans are in several currencies, and are not added up.'
                    when models.is_outweighed(deficit, missing_liability, 0) is not false then
                        'The plans left out could outweigh the total. The largest is ' || plan_gap_reason
                end
            )
        end as gap_reason,
        case
            when gap_reason is not null then null
            when gdp is not null then models.omission_words(plans_missing, omission_is_guessed, models.per_cent_words(missing_pct_gdp) || ' of the region''s GDP')
            else models.omission_words(plans_missing, omission_is_guessed, format('{} {:,.0f}', currency, missing_liability))
        end as omission
    from sums
    left join gdps using (dataset, country, region, year, currency)
    left join populations using (dataset, country, region, year)
    left join plans_in_no_region using (dataset, country, year)
    left join parts_counted_elsewhere using (dataset, country, region, year)
    left join moves using (dataset, country, region, year)
    left join jumps using (dataset, country, region, year, basis, currency)
    cross join core.assumptions
),

qualified as (
    select
        * exclude (caveats, main_caveats),
        concat_ws(
            ' | ', models.in_doubt(gdp_doubt), models.in_doubt(population_doubt),
            models.caveat_with('parts_counted_elsewhere', parts_elsewhere), models.caveat_with('region_changed', plans_moved)
        ) as about_region,
        concat_ws(
            ' | ', caveats, about_region, omission,
            case when gap_reason is null and unexplained is not null then
                models.caveat_with('plans_jumped', format('{} by {} {:,.0f} in {}', if(unexplained > 0, 'up', 'down'), currency, abs(unexplained), plans_that_jumped))
            end,
            models.caveat_with('plans_in_no_region', plans_unplaced),
            case when gap_reason is null and gdp is null then models.caveat_with('region_gdp_unknown', currency) end,
            case when gap_reason is null and population_year <> year then models.caveat_with('population_of_other_year', population_year) end
        ) as all_caveats,
        list_concat(
            models.majors(concat_ws(' | ', main_caveats, about_region, case when omission_is_guessed then omission end), 1),
            models.major_if_large('plans_left_out', missing_liability, deficit),
            models.major_if_large('plans_jumped', unexplained, deficit)
        ) as all_majors
    from judged
)

select
    dataset, country, region, coalesce(known_name, region) as region_name, year, basis, currency,
    case when gap_reason is null then liability end as liability,
    case when gap_reason is null then assets end as assets,
    case when gap_reason is null then deficit end as unfunded_liability,
    case when gap_reason is null then liability_low - assets end as unfunded_low,
    case when gap_reason is null then liability_high - assets + missing_liability end as unfunded_high,
    100 * unfunded_liability / gdp as unfunded_pct_gdp,
    100 * unfunded_low / gdp as unfunded_low_pct_gdp,
    100 * unfunded_high / gdp as unfunded_high_pct_gdp,
    unfunded_liability / population as unfunded_per_head,
    plans_held as plan_count, plans_missing, coverage, gap_reason,
    gdp, gdp_source, population, population_year, population_source,
    'Plans in ' || region_name || ', from ' || covers as scope,
    weighed.caveats, weighed.main_caveats
from (select *, models.weighed_caveats(all_caveats, all_majors) as weighed from qualified)
left join models.known_regions() on known_country = country and known_code = region;

-- check regions_add_up_from_plans: A region's total is the sum of its counted plans.
with from_plans as (
    select
        places.dataset, places.country, region, year, basis,
        count(*) as plans, sum(unfunded_liability) as debt, sum(abs(unfunded_liability)) as size
    from marts.plan_revaluations
    join models.plan_regions as places using (plan_id, valuation_date)
    where counted and unfunded_liability is not null
    group by all
)

select printf('%s, %s, %d, %s does not equal the sum of its plans.', dataset, region, year, basis) as problem
from marts.region_debt
full join from_plans using (dataset, country, region, year, basis)
where plan_count is distinct from coalesce(plans, 0) or abs(unfunded_liability - debt) > 1e-9 * greatest(size, liability);

-- check regions_are_whole_or_withheld: A region has either a total on enough of its plans, or a reason why it has none.
select printf('%s, %s, %d, %s has a total on too few plans, or neither a total nor a reason.', dataset, region, year, basis) as problem
from marts.region_debt, core.assumptions
where (unfunded_liability is null) = (gap_reason is null) or (unfunded_liability is not null and coverage < min_coverage - 1e-9);
