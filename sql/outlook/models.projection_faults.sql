/*
description = "Official projections that were set aside, and why."
grain = "path, table or file set aside"

[columns]
country = { description = "The country whose path was set aside; NULL where a whole file or table failed." }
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

faults as (
    select
        country, publisher, flow, source_file, line, fault as cause,
        case
            when is_superseded then 'so it is not used, as editions are never mixed; remove whichever file you do not want'
            else 'so it is not used; download the file again'
        end || ', or give the path in a series file of your own' as remedy
    from models.projection_paths()
    -- A table that failed has one row, and not one for each country that an earlier edition has in it.
    where fault is not null and not (is_superseded and (publisher, flow) in (
        select (publisher, flow) from whole_tables semi join models.projection_files() using (source_file) where flow is not null
    ))
    union all
    select
        country, publisher, flow, source_file, line, cause,
        case
            when publisher = 'oecd' then 'so it gives no path; run `pensions pull --essential`, or give the paths in a series file of your own'
            when flow = 'contributions' then 'so it gives no contributions; save the whole annex again from a browser, or give them in a series file of your own'
            else 'so it gives no path; delete it, and save the annex''s workbook of cross-country tables from a browser into data/raw'
        end
    from whole_tables
)

select country, publisher, flow, printf('%s: %s, %s.', models.place(source_file, line), cause, remedy) as reason
from faults
order by all;

-- warning official_projections_are_usable: No official projection of pensions is set aside.
select reason as problem from models.projection_faults;
