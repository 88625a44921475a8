/*
description = "An estimate of each country's pension debt today: its latest figures, held at their share of GDP."
grain = "country and basis"
key = ["country", "basis"]
question = "start_here"
position = 2
dated_by = "source_year"

[columns]
country = { not_null = true }
year = { description = "The year of `as_of`." }
basis = { not_null = true }
employees_pct_gdp = {}
social_security_pct_gdp = {}
pension_debt_pct_gdp = {}
pension_debt_low_pct_gdp = {}
pension_debt_high_pct_gdp = {}
explicit_debt_pct_gdp = { description = "Gross government debt. Pension debt stands beside it, and is not to be added to it." }
explicit_debt_concept = {}
scope = {}
caveats = {}
gap_reason = { description = "Why the pension debt is NULL." }
funded_employees_gross_pct_gdp = {}
explicit_debt_year = {}
employees_dataset = {}
social_security_dataset = {}
source_year = {}
as_of = {}
discount_rate = { description = "The rate of a fixed or market basis." }
main_caveats = {}
employees_year = {}
social_security_year = {}

[[expect]]
type = "ExpectColumnPairValuesAToBeGreaterThanB"
name = "range_is_in_order"
description = "A range's high end is no lower than its low end."
column_A = "pension_debt_high_pct_gdp"
column_B = "pension_debt_low_pct_gdp"
or_equal = true
ignore_row_if = "either_value_is_missing"

[[expect]]
type = "ExpectColumnValuesToMatchRegex"
name = "country_is_a_code"
description = "Each country is a code of three capitals."
column = "country"
regex = "^[A-Z]{3}$"
*/

-- One row per country and basis: its latest figures, held at their share of GDP up to a later date.
with countries as (
    select country, currency, bool_and(models.is_paper(dataset)) as has_only_the_paper, max(gdp_year) as gdp_year
    from models.country_parts
    join core.countries using (country)
    left join (select country, max(year) as gdp_year from models.outturns() where concept = 'gdp' group by country) using (country)
    group by country, currency
),

bases as (
    select *, follows in ('swap', 'government') as is_market from core.bases
),

totals as (
    select
        totals.*, greatest(year, employees_year, social_security_year) as newest_year,
        -- Two publishers' parts need not share a year, so one that is too old for today need not cost the other.
        not models.is_table_29(employees_dataset) or not models.is_table_29(social_security_dataset) as has_other_publisher,
        has_other_publisher and employees_dataset is not null and social_security_dataset is not null
            and coalesce(year(quote_date), gdp_year) - year > max_age_years as is_too_old
    from (select * from models.country_totals union all by name select * from models.added_parts(true)) as totals
    semi join bases on bases.basis = totals.basis and at_latest_quote = is_market
    join countries using (country)
    left join models.latest_quotes using (country, basis)
    cross join core.assumptions
),

-- A year that still awaits a part gives way to a recent one that has it. Social security, the larger, comes first.
ranked as (
    select
        totals.*,
        row_number() over (
            partition by country, basis
            order by
                pension_debt_pct_gdp is null,
                is_too_old is true,
                social_security_pct_gdp is null or last_year - year > max_age_years,
                (employees_pct_gdp is null and not is_not_apart) or last_year - year > max_age_years,
                year desc, newest_year desc
        ) as rank
    from (select *, max(year) filter (pension_debt_pct_gdp is not null) over (partition by country, basis) as last_year from totals) as totals
    cross join core.assumptions
),

-- A basis with no figure in any year gives its reason for the year that the other bases show.
figures as (
    select * exclude (rank, shown_year) rename (year as source_year, gap_reason as source_gap, scope as source_scope, caveats as source_caveats, main_caveats as source_main_caveats)
    from (select *, max(year) filter (rank = 1 and last_year is not null) over (partition by country) as shown_year from ranked)
    qualify row_number() over (partition by country, basis order by (last_year is null and year = shown_year) is not true, rank) = 1
),

government_curves as (
    select distinct currency, true as has_government_curve
    from core.yield_curves
    where kind = 'government' and dataset is null and currency <> 'EUR'
),

dated as (
    select
        countries.country, bases.basis, figures.* exclude (country, basis),
        coalesce(fixed_rate, quotes.discount_rate) as discount_rate,
        case
            when is_market then quote_date
            when not has_only_the_paper or gdp_year is not null then make_date(greatest(gdp_year, newest_year)::int, 12, 31)
        end as as_of,
        year(as_of) - source_year as age,
        is_market,
        case
            when is_market and quote_date is null then
                printf('No %g-year %s %s rate is usable.', tenor_years, coalesce(currency, 'local'), follows)
                || case when follows = 'swap' and has_government_curve then
                    ' Government yields are loaded, and a basis that follows them would give a figure.' else ''
                end
            when source_gap is not null then source_gap
            when as_of is null then 'No GDP is usable to date an estimate: it must be an annual outturn at current prices.'
            when is_market and as_of < last_valuation_date then printf(
                'The latest %s %s rate, of %s, is older than the figures, of %s.',
                currency, follows, as_of::text, last_valuation_date::text
            )
            when age > max_age_years then printf(
                'The latest figures, of %d, are more than %d years old.', source_year, max_age_years
            )
        end as gap_reason
    from countries
    cross join bases
    cross join core.assumptions
    left join figures on figures.country = countries.country and figures.basis = bases.basis
    left join models.latest_quotes as quotes on quotes.country = countries.country and quotes.basis = bases.basis
    left join government_curves using (currency)
    -- The paper's countries appear only once there is some later date to estimate for.
    qualify not has_only_the_paper or count(as_of) over (partition by countries.country) > 0
),

-- Each part's range widens with its own age.
parts as (
    select
        country, basis,
        case when count(unfunded_low_pct_gdp) = count(*) then
            sum(models.widen(unfunded_low_pct_gdp, totals.assets_pct_gdp, 1 / models.drift(year(as_of) - part_year)))
        end as low,
        case when count(unfunded_low_pct_gdp) = count(*) then
            sum(models.widen(unfunded_high_pct_gdp + omitted_pct_gdp, totals.assets_pct_gdp, models.drift(year(as_of) - part_year)))
        end as high,
        sum(unfunded_pct_gdp + coalesce(totals.assets_pct_gdp, 0)) filter (year(as_of) - part_year > 5) as old_liabilities
    from dated
    join models.part_totals() as totals using (country, basis, at_latest_quote)
    where gap_reason is null and part_year = case part when 'employees' then employees_year else social_security_year end
    group by country, basis
),

debts as (
    select country, year as explicit_debt_year, value as explicit_debt_pct_gdp, publisher, doubt
    from models.outturns()
    where concept = 'explicit_debt_pct_gdp'
),

described as (
    select
        dated.*, low, high, explicit_debt_year, explicit_debt_pct_gdp, publisher,
        case when old_liabilities is not null then models.caveat_with('old_figures', age) end as old_figures,
        concat_ws(
            ' | ',
            case when gap_reason is null then concat_ws(
                ' | ',
                models.caveat_with(
                    'held_at_share_of_gdp',
                    case
                        when employees_year <> social_security_year then
                            printf('%d for social security and %d for employees', social_security_year, employees_year)
                        else source_year::text
                    end
                ),
                old_figures,
                case when age = 0 and not is_market then models.caveat('no_later_gdp') end,
                source_caveats
            ) end,
            doubt
        ) as every_caveat,
        models.majors(concat_ws(' | ', source_main_caveats, doubt), null)
            || models.majors(old_figures, models.ratio(old_liabilities, abs(pension_debt_pct_gdp)))
            || models.major_if_large('funded_schemes_left_out', funded_employees_gross_pct_gdp, pension_debt_pct_gdp) as every_major
    from dated
    left join parts using (country, basis)
    left join debts on debts.country = dated.country and explicit_debt_year <= coalesce(year(as_of), 9999)
    qualify row_number() over (partition by dated.country, basis order by explicit_debt_year desc) = 1
)

select
    country, basis, source_year, as_of, discount_rate, gap_reason, employees_dataset, social_security_dataset,
    year(as_of) as year,
    case when gap_reason is null then employees_pct_gdp end as employees_pct_gdp,
    case when gap_reason is null then social_security_pct_gdp end as social_security_pct_gdp,
    case when gap_reason is null then employees_year end as employees_year,
    case when gap_reason is null then social_security_year end as social_security_year,
    case when gap_reason is null then pension_debt_pct_gdp end as pension_debt_pct_gdp,
    case when gap_reason is null then funded_employees_gross_pct_gdp end as funded_employees_gross_pct_gdp,
    low as pension_debt_low_pct_gdp,
    high as pension_debt_high_pct_gdp,
    explicit_debt_pct_gdp, explicit_debt_year,
    models.debt_concept(publisher, false) as explicit_debt_concept,
    case when gap_reason is null then source_scope end as scope,
    said.caveats, said.main_caveats
from (select *, models.weighed_caveats(every_caveat, every_major) as said from described);

-- check estimates_are_fit_to_quote: An estimate has its scope, date and caveats, and lies within its range. A row with none has a reason.
select printf('%s on basis %s lacks one of these.', country, basis) as problem
from marts.country_debt_latest
where case
    when pension_debt_pct_gdp is null then gap_reason is null
    else scope is null or as_of is null or caveats is null or year < source_year
        or pension_debt_pct_gdp not between pension_debt_low_pct_gdp - 1e-6 and pension_debt_high_pct_gdp + 1e-6
end;
