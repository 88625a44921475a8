/*
description = "Each plan's life table: its own, else its country's."
grain = "plan and valuation date"
key = ["plan_id", "valuation_date"]

[columns]
plan_id = { not_null = true }
valuation_date = { not_null = true }
year = { description = "The year whose totals the row belongs to: the fiscal year, else the valuation date's." }
membership = {}
table_id = { description = "The life table; empty if there is none." }
scale_id = { description = "The improvement scale; empty if there is none." }
is_stated = { type = "boolean", description = "True if the plan names the table." }
borrows_insured_lives = { type = "boolean", description = "True where, for want of any other, its members take a table of insured lives." }
*/

-- One row per plan and valuation date: its own life table or else its country's, and whose members stand for it.
with with_members as (
    select distinct plan_id, valuation_date, plan_id || ' at ' || valuation_date as own_members from raw.members
)

select
    plan_id, valuation_date, plans.year,
    coalesce(own_members, 'standard') as membership,
    -- A table of insured lives is no country's. It is only a last resort for a plan's own members, with a warning.
    coalesce(mortality_table, case when not insured_lives or own_members is not null then tables.table_id end, '') as table_id,
    coalesce(improvement_scale, '') as scale_id,
    mortality_table is not null as is_stated,
    coalesce(mortality_table is null and insured_lives and own_members is not null, false) as borrows_insured_lives
from core.plans as plans
left join with_members using (plan_id, valuation_date)
left join models.country_life_tables as tables
    on tables.country = plans.country and tables.year = plans.year and sealed = models.is_paper(dataset);

-- check bases_name_loaded_tables: Every life table and improvement scale that a basis names is loaded.
select printf('pensions.toml, setting bases.%s.mortality_table: "%s" is not a loaded life table.', basis, mortality_table) as problem
from core.bases
where mortality_table not in (select table_id from models.life_tables)
union all
select
    printf(
        'pensions.toml, setting bases.%s.improvement_scale: "%s" %s',
        basis, improvement_scale, coalesce(refusal, 'is not a loaded scale.')
    )
from core.bases
left join models.refused_scales on scale_id = improvement_scale
where refusal is not null
    or improvement_scale not in (select scale_id from core.improvement_scales union select scale_id from marts.forecast_scales);

-- check members_fit_their_table: A plan with members has a life table that covers each member's sex and age.
with ranges as (
    select table_id, sex as table_sex, min(age) as first_age, max(age) as last_age
    from models.plan_life_tables()
    group by table_id, sex
),

cells as (
    select plan_id, valuation_date, sex, floor(age) as low, ceil(age) as high, source_file, min(line) as line
    from raw.members
    group by all
),

-- Sexes are coded 0, 1 and 2 for male, female and unknown. Someone of unknown sex must fit every table.
matched as (
    select
        source_file, line, table_id, low, high,
        max(first_age) as first_age, min(last_age) as last_age
    from cells
    join models.plan_mortality using (plan_id, valuation_date)
    left join (select * rename (table_id as range_id) from ranges) on range_id = table_id
        and (sex = 2 or table_sex in ('total', ['male', 'female'][sex + 1]))
    group by source_file, line, table_id, low, high
)

select
    source_file, line,
    case when table_id = '' then 'plan_id' when first_age is null then 'sex' else 'age' end as column_name,
    case column_name
        when 'plan_id' then 'there is no life table of both sexes for the plan''s country. Write a mortality_table in its plans file.'
        when 'sex' then printf('life table "%s" has no rates for this sex. Add them, or name another table.', table_id)
        else printf('age %g is outside life table "%s", which runs from %d to %d. Check the age.', low, table_id, first_age, last_age)
    end as problem
from matched
where (table_id = '' or table_id in (select table_id from ranges)) and coalesce(low < first_age or high > last_age, true);

-- check named_tables_are_loaded: Every life table and improvement scale that a plan names is loaded.
select
    source_file, line, 'mortality_table' as column_name,
    printf(
        '"%s" is not a loaded life table. Write an id from marts.annuity_factors, such as %s, or add the table.',
        mortality_table,
        (select arg_max(table_id, jaro_winkler_similarity(table_id, lower(mortality_table))) from models.life_tables)
    ) as problem
from core.plans
where mortality_table not in (select table_id from models.life_tables)
union all
select
    source_file, line, 'improvement_scale',
    printf('"%s" ', improvement_scale) || coalesce(
        refusal,
        'is not a loaded scale. Write an id from core.improvement_scales, such as mp-2020, or a scale_id from marts.mortality_forecasts.'
    )
from core.plans
left join models.refused_scales on scale_id = improvement_scale
where refusal is not null
    or improvement_scale not in (select scale_id from core.improvement_scales union select scale_id from marts.forecast_scales);

-- warning members_have_a_population_table: No plan's members are valued on a table of insured lives that the plan does not name.
select
    printf(
        '%s is valued on %s, a table of insured lives, since there is no usable one of its country''s population. Load Eurostat''s or the UN''s, or name a mortality_table.',
        plan_id, min(table_id)
    ) as problem
from models.plan_mortality
where borrows_insured_lives
group by plan_id;

-- warning named_tables_have_both_sexes: A life table that a plan names has rates for men and for women, or for both together.
with one_sex as (
    select table_id, min(sex) as sex from models.life_tables group by table_id having max(sex) = min(sex) and min(sex) <> 'total'
)

select
    printf(
        'Life table %s has only %s rates, and they serve for both sexes in %s. Load the other sex''s table beside it.',
        table_id, sex, min(plan_id)
    ) as problem
from models.plan_mortality
join one_sex using (table_id)
group by table_id, sex;
