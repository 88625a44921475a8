/*
description = "Official projections that were set aside, and why."
grain = "fault, and country that it leaves without a path"

[columns]
country = { description = "The country whose path was set aside. NULL for a whole file of the OECD's, or for an annex or table that another copy makes up for." }
publisher = { not_null = true, values = ["ageing_report", "oecd"], description = "Whose projection it is." }
flow = { type = "text", values = ["spending", "contributions"], description = "What the path or table projects; NULL for both." }
reason = { type = "text", not_null = true, description = "The file and line, what is wrong there, and what to do about it." }
*/

with whole_tables as (
    select * from raw.projection_faults
    -- What an earlier edition lacks no longer matters.
    anti join (select source_file from models.projection_files() where not is_latest_edition) using (source_file)
    where country is null
),

-- The EU's 27 members and Norway. A file that cannot be read does not say whom it would have covered.
annex_countries as (
    select 'ageing_report' as publisher, unnest([
        'AUT', 'BEL', 'BGR', 'CYP', 'CZE', 'DEU', 'DNK', 'ESP', 'EST', 'FIN', 'FRA', 'GRC', 'HRV', 'HUN',
        'IRL', 'ITA', 'LTU', 'LUX', 'LVA', 'MLT', 'NLD', 'NOR', 'POL', 'PRT', 'ROU', 'SVK', 'SVN', 'SWE'
    ]) as country
),

left_without as (
    select whole_tables.source_file, whole_tables.flow, annex_countries.country
    from whole_tables
    join annex_countries using (publisher)
    anti join models.official_projections as usable
        on usable.publisher = whole_tables.publisher and usable.country = annex_countries.country
        and usable.flow = coalesce(whole_tables.flow, 'spending')
),

faults as (
    select
        country, publisher, flow, source_file, line, fault as cause,
        case
            when is_superseded then 'so it is not used, as editions are never mixed; remove whichever file you do not want'
            else 'so it is not used; download the file again'
        end || ', or give the path in a series file of your own' as remedy
    from models.projection_paths()
    -- Where the latest edition's table failed, that is the cause, and not that an earlier edition is superseded.
    where fault is not null and not falls_with_spending and not (is_superseded and (publisher, flow) in (
        select (publisher, flow) from whole_tables semi join models.projection_files() using (source_file) where flow is not null
    ))
    union all
    select
        left_without.country, publisher, whole_tables.flow, whole_tables.source_file, line, cause,
        case
            when publisher = 'oecd' then 'so it gives no path; run `pensions pull --essential`, or give the paths in a series file of your own'
            when whole_tables.flow = 'contributions' then 'so it gives no contributions; save the whole annex again from a browser, or give them in a series file of your own'
            else 'so it gives no path; delete it, and save the annex''s workbook of cross-country tables from a browser into data/raw'
        end
    from whole_tables
    left join left_without
        on left_without.source_file = whole_tables.source_file and left_without.flow is not distinct from whole_tables.flow
)

select distinct country, publisher, flow, printf('%s: %s, %s.', models.place(source_file, line), cause, remedy) as reason
from faults
order by all;

-- warning official_projections_are_usable: No official projection of pensions is set aside.
select distinct reason as problem from models.projection_faults order by all;
