/*
description = "The parts of each country's pension debt, added up."
grain = "country, year, basis and choice of quote"
key = ["country", "year", "basis", "at_latest_quote"]

[columns]
country = { not_null = true }
year = { not_null = true }
basis = { not_null = true }
at_latest_quote = { not_null = true }
employees_pct_gdp = {}
social_security_pct_gdp = {}
pension_debt_pct_gdp = {}
pension_debt_low_pct_gdp = {}
pension_debt_high_pct_gdp = {}
assets_pct_gdp = { type = "pct_gdp", min = 0, description = "The assets that have been taken off, where the total has a range to widen." }
funded_employees_gross_pct_gdp = {}
last_valuation_date = {}
employees_dataset = {}
social_security_dataset = {}
scope = {}
caveats = {}
gap_reason = { description = "Why the pension debt is NULL." }
is_not_apart = { type = "boolean", description = "True where Table 29 reports no scheme for employees apart from social security." }
*/

-- One row per country, year, basis and choice of quote: the sum of the parts that are known, and what to say of it.
with parts as (
    select
        totals.*, part,
        case part when 'employees' then 'Employees' else 'Social security' end as label,
        models.withheld_because(
            plans_held, coverage, min_coverage, unfunded_pct_gdp, omitted_pct_gdp, plan_gap_reason, gdp_gap_reason
        ) as gap,
        gap is null as is_known
    from models.plan_totals as totals
    join models.country_parts using (country, dataset)
    cross join core.assumptions
),

sums as (
    select
        country, year, basis, at_latest_quote,
        max(unfunded_pct_gdp) filter (is_known and part = 'employees') as employees_pct_gdp,
        max(unfunded_pct_gdp) filter (is_known and part = 'social_security') as social_security_pct_gdp,
        sum(unfunded_pct_gdp) filter (is_known) as pension_debt_pct_gdp,
        bool_and(unfunded_low_pct_gdp is not null) filter (is_known) as has_range,
        sum(unfunded_low_pct_gdp) filter (is_known) as low,
        sum(unfunded_high_pct_gdp + omitted_pct_gdp) filter (is_known) as high,
        sum(assets_pct_gdp) filter (is_known) as assets_pct_gdp,
        max(funded_employees_gross_pct_gdp) as funded_employees_gross_pct_gdp,
        max(last_valuation_date) filter (is_known) as last_valuation_date,
        max(covers) filter (is_known and part = 'employees') as employees_cover,
        max(covers) filter (is_known and part = 'social_security') as social_security_covers,
        first(gap order by part desc) as first_gap
    from parts
    group by country, year, basis, at_latest_quote
),

remarks as (
    select
        country, year, basis, at_latest_quote, label,
        case
            when is_known then concat_ws(' | ', caveats, models.omission_caveat(plans_omitted, omitted_pct_gdp, omission_is_guessed))
            -- A part with nothing but schemes apart has nothing to withhold.
            when plans_held + plans_omitted = 0 then caveats
            else 'This part is withheld. ' || gap
        end as caveats,
        count(*) filter (plans_held + plans_omitted > 0 or caveats is not null)
            over (partition by country, year, basis, at_latest_quote) as part_count
    from parts
),

-- A caveat that holds for every part is said once, without a label.
sentences as (
    select
        country, year, basis, at_latest_quote,
        case when count(distinct label) >= max(part_count) or starts_with(sentence, min(label)) then '' else min(label) || ': ' end as prefix,
        sentence,
        min(position) as position
    from (
        select *, unnest(string_split(caveats, ' | ')) as sentence, generate_subscripts(string_split(caveats, ' | '), 1) as position
        from remarks
    )
    where sentence <> ''
    group by country, year, basis, at_latest_quote, sentence
),

caveats as (
    select
        country, year, basis, at_latest_quote,
        string_agg(prefix || sentence, ' | ' order by prefix, position, sentence) as part_caveats
    from sentences
    group by country, year, basis, at_latest_quote
),

datasets as (
    select
        country,
        max(dataset) filter (part = 'employees') as employees_dataset,
        max(dataset) filter (part = 'social_security') as social_security_dataset
    from models.country_parts
    group by country
)

select
    sums.* exclude (has_range, low, high, employees_cover, social_security_covers, first_gap),
    employees_dataset, social_security_dataset,
    case when has_range then low end as pension_debt_low_pct_gdp,
    case when has_range then high end as pension_debt_high_pct_gdp,
    coalesce(employees_not_apart and models.is_table_29(social_security_dataset), false) as is_not_apart,
    models.scope_words(employees_cover, social_security_covers, is_not_apart) as scope,
    case when pension_debt_pct_gdp is not null then nullif(
        concat_ws(
            ' | ',
            case
                when social_security_dataset is not null and social_security_pct_gdp is null then
                    'Social security, usually by far the larger part, has no figure for this year.'
                when is_not_apart and employees_pct_gdp is not null and not models.is_table_29(employees_dataset) then
                    'Table 29 does not report employees apart, so social security may count them a second time.'
                when employees_pct_gdp is null then
                    'Employees have no figure for this year, though they have one for ' || max(year) filter (
                        employees_pct_gdp is not null
                    ) over (partition by country, basis, at_latest_quote order by year) || '.'
            end,
            part_caveats,
            case when funded_employees_gross_pct_gdp > 0 then
                case when starts_with(employees_cover, 'funded') then 'Some of employees''' else 'Employees''' end
                || ' funded schemes are not counted, as their assets are unknown. Their gross liabilities stand apart, '
                || 'moved from Table 29''s assumed rate, though many such schemes use a market rate.'
            end
        ),
        ''
    ) end as caveats,
    case when pension_debt_pct_gdp is null then first_gap end as gap_reason
from sums
join datasets using (country)
left join caveats using (country, year, basis, at_latest_quote)
left join models.employees_not_apart() using (country, year);
