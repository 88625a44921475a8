-- One row per country, year, basis and choice of quote: the sum of the parts that are known, and what to say of it.
-- With `across_years` it gives instead the sum of each part's latest figure, where two publishers' years differ. Its
-- `year` is then the older.
create macro models.added_parts(across_years) as table
with latest_parts as (
    select * from models.part_totals()
    where is_known and across_years
    qualify row_number() over (partition by country, basis, at_latest_quote, part order by year desc) = 1
),

parts as (
    select * from models.part_totals() where not across_years
    union all
    select latest_parts.* replace (min(part_year) over total as year)
    from latest_parts
    cross join core.assumptions
    window total as (partition by country, basis, at_latest_quote)
    -- A scheme that vanishes from Table 29 may have moved into social security, so its parts come from one year.
    qualify max(part_year) over total - min(part_year) over total between 1 and max_age_years
        and not bool_and(models.is_table_29(dataset)) over total
),

sums as (
    select
        country, year, basis, at_latest_quote,
        max(unfunded_pct_gdp) filter (is_known and part = 'employees') as employees_pct_gdp,
        max(unfunded_pct_gdp) filter (is_known and part = 'social_security') as social_security_pct_gdp,
        max(part_year) filter (is_known and part = 'employees') as employees_year,
        max(part_year) filter (is_known and part = 'social_security') as social_security_year,
        sum(unfunded_pct_gdp) filter (is_known) as pension_debt_pct_gdp,
        bool_and(unfunded_low_pct_gdp is not null) filter (is_known) as has_range,
        sum(unfunded_low_pct_gdp) filter (is_known) as low,
        sum(unfunded_high_pct_gdp + omitted_pct_gdp) filter (is_known) as high,
        sum(assets_pct_gdp) filter (is_known) as assets_pct_gdp,
        sum(omitted_pct_gdp) filter (is_known) as omitted_pct_gdp,
        bool_or(omission_is_guessed) filter (is_known) as omission_is_guessed,
        max(funded_employees_gross_pct_gdp) as funded_employees_gross_pct_gdp,
        max(last_valuation_date) filter (is_known) as last_valuation_date,
        max(covers) filter (is_known and part = 'employees') as employees_cover,
        max(covers) filter (is_known and part = 'social_security') as social_security_covers,
        bool_or(part = 'employees' and plans_held + plans_omitted + plans_apart > 0) as has_employees_schemes,
        first(gap order by part desc) as first_gap
    from parts
    group by country, year, basis, at_latest_quote
),

remarks as (
    select
        country, year, basis, at_latest_quote,
        case part when 'employees' then 'Employees' else 'Social security' end as label,
        case
            when is_known then concat_ws(' | ', caveats, models.omission_caveat(plans_omitted, parts.omitted_pct_gdp, parts.omission_is_guessed))
            -- A part with nothing but schemes apart has nothing to withhold.
            when plans_held + plans_omitted = 0 then caveats
            else models.caveat_with('part_withheld', gap)
        end as part_caveats,
        -- A part weighs its liabilities, as a doubt about them can outweigh a small deficit.
        case
            when is_known then models.majors(
                main_caveats, models.ratio(unfunded_pct_gdp + coalesce(parts.assets_pct_gdp, 0), abs(pension_debt_pct_gdp))
            )
            when plans_held + plans_omitted > 0 then models.majors(part_caveats, null)
            else models.majors(main_caveats, null)
        end as part_majors,
        count(*) filter (plans_held + plans_omitted > 0 or caveats is not null)
            over (partition by country, year, basis, at_latest_quote) as part_count
    from parts
    join sums using (country, year, basis, at_latest_quote)
),

-- A caveat that holds for every part is said once, without a label.
sentences as (
    select
        country, year, basis, at_latest_quote,
        case when count(distinct label) >= max(part_count) or starts_with(sentence, min(label)) then '' else min(label) || ': ' end as prefix,
        sentence,
        min(position) as position
    from (
        select *, unnest(string_split(part_caveats, ' | ')) as sentence, generate_subscripts(string_split(part_caveats, ' | '), 1) as position
        from remarks
    )
    where sentence <> ''
    group by country, year, basis, at_latest_quote, sentence
),

of_the_parts as (
    select
        country, year, basis, at_latest_quote,
        string_agg(prefix || sentence, ' | ' order by prefix, position, sentence) as part_caveats
    from sentences
    group by country, year, basis, at_latest_quote
),

majors_of_the_parts as (
    select country, year, basis, at_latest_quote, flatten(list(part_majors order by label)) as part_majors
    from remarks
    group by country, year, basis, at_latest_quote
),

datasets as (
    select
        country,
        max(dataset) filter (part = 'employees') as employees_dataset,
        max(dataset) filter (part = 'social_security') as social_security_dataset,
        bool_or(includes_employees is true) as includes_employees
    from models.country_parts
    left join models.named_datasets using (country, part, dataset)
    group by country
),

described as (
    select
        sums.*, employees_dataset, social_security_dataset, part_caveats, part_majors,
        coalesce(employees_not_apart and models.is_table_29(social_security_dataset), false) or includes_employees as is_not_apart,
        max(sums.year) filter (employees_pct_gdp is not null)
            over (partition by sums.country, basis, at_latest_quote order by sums.year) as last_year_of_employees,
        case
            when social_security_pct_gdp is null then models.caveat('social_security_left_out')
            when employees_pct_gdp is not null then
                case when is_not_apart and not models.is_table_29(employees_dataset) then models.caveat('employees_counted_twice') end
            when last_year_of_employees is not null and is_not_apart then models.caveat_with('employees_moved', last_year_of_employees)
            when last_year_of_employees is not null then models.caveat_with('employees_gone', last_year_of_employees)
            when not is_not_apart and not has_employees_schemes then models.caveat('employees_left_out')
        end as scope_caveat
    from sums
    join datasets using (country)
    left join of_the_parts using (country, year, basis, at_latest_quote)
    left join majors_of_the_parts using (country, year, basis, at_latest_quote)
    left join models.employees_not_apart() as years
        on years.country = sums.country and years.year = coalesce(social_security_year, sums.year)
),

weighed as (
    select *, models.weighed_caveats(every_caveat, every_major) as said
    from (
        select
            *,
            case when pension_debt_pct_gdp is not null then concat_ws(
                ' | ', scope_caveat, part_caveats,
                case when funded_employees_gross_pct_gdp > 0 then models.caveat('funded_schemes_left_out') end
            ) end as every_caveat,
            part_majors
                || models.majors(scope_caveat, null)
                || models.major_if_large('funded_schemes_left_out', funded_employees_gross_pct_gdp, pension_debt_pct_gdp)
                || models.major_if_large('plans_left_out', case when omission_is_guessed then pension_debt_pct_gdp else omitted_pct_gdp end, pension_debt_pct_gdp)
                as every_major
        from described
    )
)

select
    country, year, basis, at_latest_quote, employees_pct_gdp, social_security_pct_gdp, pension_debt_pct_gdp,
    case when has_range then low end as pension_debt_low_pct_gdp,
    case when has_range then high end as pension_debt_high_pct_gdp,
    assets_pct_gdp, funded_employees_gross_pct_gdp, last_valuation_date, employees_dataset, social_security_dataset,
    models.scope_words(employees_cover, social_security_covers, is_not_apart) as scope,
    said.caveats, said.main_caveats,
    case when pension_debt_pct_gdp is null then first_gap end as gap_reason,
    is_not_apart, employees_year, social_security_year
from weighed
