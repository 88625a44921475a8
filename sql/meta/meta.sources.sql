/*
description = "Every file in data/raw, read or skipped."
grain = "file"
key = ["source_file"]
never_empty = true

[columns]
source_file = { not_null = true }
sha256 = {}
size_bytes = {}
format = {}
rows_loaded = {}
rows_rejected = {}
note = { description = "What the reader assumed or passed over, or why the download is stale or cannot be read." }
address = {}
downloaded_at = {}
rows_superseded = { type = "integer", min = 0, description = "Rows loaded that give way to another file's." }
skipped_because = {}
feeds = {}
mapping = {}
read_as = {}
edition_date = {}
unused_because = { type = "text", description = "Why a file that was read feeds no mart, and what to do about it." }
rows_not_needed = { type = "integer", min = 0, description = "Of rows_rejected, those that are sound but not needed." }
rows_wrong = { type = "integer", min = 0, description = "Of rows_rejected, those that could not be read or believed." }
*/

-- One row per file in data/raw.
with used as (
    select source_file, count(*) as rows_used
    from (
        -- Plans and yields that come from series are counted there, and so are death rates that come from counts.
        select source_file from core.plans where publisher in ('user', 'ppd')
        union all select source_file from core.yield_curves
            where publisher = 'user' or not starts_with(curve_id, publisher || '-government-')
        union all select source_file from core.mortality_rates where line is not null
        union all select deaths_source from core.death_counts
        union all select exposure_source from core.death_counts
        union all select source_file from raw.cash_flows
        union all select source_file from raw.members
        union all select source_file from raw.decrements
        union all select source_file from raw.corrections
        union all select source_file from raw.grid_runs
        union all select source_file from core.improvement_scales where line is not null
        union all select source_file from core.macro_series
        -- A faulty path gives way to no other, so it counts here.
        union all select source_file from raw.projections
            semi join (select * from models.projection_paths() where not is_superseded) using (source_file, country, flow)
        union all select source_file from core.region_series
        union all select source_file from core.population
        union all select source_file from core.exchange_rates
        union all select source_file from raw.files, range(rows_in_own_tables) where rows_in_own_tables > 0
    )
    group by source_file
),

-- A few short rates are no curve for a pension plan, and no basis has their term.
usable_rates as (
    select source_file from models.market_quotes()
    union
    select source_file from core.yield_curves where curve_id in (select curve_id from core.plans)
    union
    select quote_source from models.plan_curves()
),

unused_files as (
    select source_file from raw.files anti join used using (source_file) where rows_loaded > 0 and feeds is not null
),

unused_rows as (
    select * from models.row_checksums() semi join unused_files using (source_file)
),

-- For each of those rows, the files in use that have a row for the same thing, and whether one has the very same.
rivals as (
    select
        unused_rows.source_file, unused_rows.line,
        min(others.source_file) as rival,
        coalesce(bool_or(others.content = unused_rows.content), false) as is_copy
    from unused_rows
    left join (
        select * from models.row_checksums()
        semi join unused_rows using (subject)
        semi join used using (source_file)
    ) as others using (subject)
    group by unused_rows.source_file, unused_rows.line, unused_rows.content
),

-- A file can go only if nothing goes with it.
superseded as (
    select
        source_file,
        case
            when bool_and(is_copy) then printf(
                'Every row is also in another file, such as data/raw/%s, so it can be removed.', min(rival)
            )
            else printf(
                'Every row gives way to another file''s%s, but %d of them %s not the same there, the first at line %d. '
                || 'If this file''s figures are the right ones, see "Where files overlap" in docs/reference/publishers.md.',
                coalesce(', such as data/raw/' || min(rival) filter (not is_copy), ''),
                count(*) filter (not is_copy),
                case when count(*) filter (not is_copy) = 1 then 'is' else 'are' end,
                min(line) filter (not is_copy)
            )
        end as explanation
    from rivals
    group by source_file
),

accounts as (
    select
        files.*,
        rows_rejected - rows_wrong as rows_not_needed,
        rows_loaded - coalesce(rows_used, 0) as rows_superseded,
        case
            when skipped_because is not null then null
            when format = 'ageing_report' and source_file not in (select source_file from models.official_projections)
                and exists (select 1 from models.projection_faults where starts_with(reason, 'data/raw/' || files.source_file))
                and source_file not in (select source_file from models.projection_files() where not is_latest_edition)
                then 'None of its paths can be used; models.projection_faults says why. ' || advice
            when rows_loaded = 0 then 'No row of it could be used; meta.rejected_rows says why. ' || advice
            when feeds is null then 'None of its series is one that the marts use. ' || advice
            when rows_used is null then coalesce(explanation, 'Every row gives way to another file''s.')
            when holds_only_rates and usable_rates.source_file is null then
                'No basis follows rates of its kind and term, or another file''s take their place. '
                || 'Add a basis that does, or download EIOPA''s curves for the swap basis.'
        end as unused_because
    from raw.files as files
    left join used using (source_file)
    left join usable_rates using (source_file)
    left join superseded using (source_file)
)

select * exclude (holds_only_rates, rows_in_own_tables, advice) replace (case when unused_because is null then feeds end as feeds) from accounts;

-- check rejections_are_all_listed: Each file's counts of rows set aside, and of the wrong ones, equal its rows in meta.rejected_rows.
select source_file, 'its rejected rows are not all listed.' as problem
from meta.sources
left join (
    select source_file, count(*) as listed, count(*) filter (is_wrong) as listed_as_wrong
    from meta.rejected_rows
    group by source_file
) using (source_file)
where rows_rejected <> coalesce(listed, 0) or rows_wrong <> coalesce(listed_as_wrong, 0);

-- warning every_file_feeds_a_mart: Every file that gives rows feeds a mart.
select source_file, 'it feeds no mart. ' || unused_because as problem
from meta.sources
where rows_loaded > 0 and feeds is null
    -- The standard sources hold the Treasury's yields ready for a basis that the user may add.
    and not (format = 'us_treasury' and address is not null)
    -- Here and in the next warning, official_projections_are_usable has already given the cause.
    and not contains(coalesce(unused_because, ''), 'models.projection_faults');

-- warning every_file_gives_rows: Every file that is read gives at least one usable row.
select source_file, unused_because as problem
from meta.sources
where rows_loaded = 0 and skipped_because is null and not contains(coalesce(unused_because, ''), 'models.projection_faults');

-- warning every_mapping_has_a_file: Every pattern under `inputs` in pensions.toml applies to a file.
select printf('pensions.toml, setting inputs."%s": it applies to no file. Write a path below data/raw.', setting[8:]) as problem
from meta.settings
where starts_with(setting, 'inputs.')
    and not exists (select 1 from meta.sources where contains('; ' || mapping || '; ', '; ' || setting[8:] || '; '));

-- warning files_are_read_without_assumptions: No reader had to assume or pass over anything, and no download is stale or unreadable.
select source_file, note as problem from meta.sources where note is not null;

-- warning tied_editions_agree: Two editions that nothing puts in order give the same values.
-- The largest tables are first narrowed to the years that two files share, as comparing all their rows takes seconds.
with tied as (
    select publisher, edition, source_file, concat_ws(', ', series_id, country, period) as subject, value as value
    from raw.series
    where edition in (select edition from raw.series where edition > 0 group by edition having min(source_file) <> max(source_file))
    union all
    -- Annexes that start in different years are in order. The OECD's projections are compared among its series.
    select
        publisher, edition, source_file,
        printf('%s, %s, %d (projected from %d)', flow, country, year, min(year) over (partition by source_file)) as subject, pct_gdp as value
    from raw.projections
    where publisher = 'ageing_report'
    union all
    select publisher, edition, source_file, concat_ws(', ', concept, region, period) as subject, value as value
    from raw.region_series
    where edition > 0
    union all
    select publisher, edition, source_file, concat_ws(', ', curve_id, observation_date, tenor_years) as subject, rate as value
    from raw.rates
    where edition in (select edition from raw.rates where edition > 0 group by edition having min(source_file) <> max(source_file))
    union all
    select publisher, edition, source_file, concat_ws(', ', currency, observation_date) as subject, per_eur as value
    from raw.exchange_rates
    where edition in (select edition from raw.exchange_rates where edition > 0 group by edition having min(source_file) <> max(source_file))
    union all
    select publisher, edition, source_file, concat_ws(', ', table_id, sex, year, age) as subject, qx as value
    from raw.mortality
    where hash(edition, table_id, sex, year) in (
        select hash(edition, table_id, sex, year) from raw.mortality where edition > 0 group by all having min(source_file) <> max(source_file)
    )
    union all
    select publisher, edition, source_file, concat_ws(', ', table_id, sex, year, age, measure) as subject, value as value
    from raw.death_counts
    where edition in (select edition from raw.death_counts where edition > 0 group by edition having min(source_file) <> max(source_file))
    union all
    select publisher, edition, source_file, concat_ws(', ', scale_id, sex, year, age) as subject, improvement_rate as value
    from raw.improvements
    where edition in (select edition from raw.improvements where edition > 0 group by edition having min(source_file) <> max(source_file))
    union all
    select publisher, edition, source_file, concat_ws(', ', source, country, sex, year, age_from, age_to, counted_on) as subject, persons as value
    from raw.population
    where hash(edition, source, country, sex, year) in (
        select hash(edition, source, country, sex, year) from raw.population where edition > 0 group by all having min(source_file) <> max(source_file)
    )
    union all
    select publisher, edition, source_file, concat_ws(', ', plan_id, year) as subject, reported_liability as value
    from raw.plans
    where edition in (select edition from raw.plans where edition > 0 group by edition having min(source_file) <> max(source_file))
),

disputes as (
    select subject, max(source_file) as kept, min(source_file) as other
    from tied
    group by publisher, edition, subject
    having kept <> other and max(value) - min(value) > 1e-6 * max(abs(value))
)

select
    kept as source_file,
    printf(
        'it differs from data/raw/%s in %d values, such as %s, and neither is known to be the later edition. '
        || 'This one''s are used. Keep both, and download or save the later edition again, so that it is the newer file.',
        other, count(*), min(subject)
    ) as problem
from disputes
group by kept, other;
