-- One row for each publisher, country and flow: the one file that its path comes from, and any fault that bars it.
create macro models.projection_paths() as table
with files as (
    select * from models.projection_files()
),

paths as (
    select *, printf('the %s path of %s', flow, country) as path_name
    from (
        select publisher, source_file, country, flow, min(line) as line, count(distinct year) as years
        from (from raw.projections union all by name from raw.projection_faults)
        where country is not null
        group by all
    )
    left join files using (publisher, source_file)
    -- Of a file with no spending at all, only what its reader found wrong is worth saying.
    where preference is not null
        or (source_file, country, flow) in (select (source_file, country, flow) from raw.projection_faults)
    qualify row_number() over (
        partition by publisher, country, flow
        -- Of one edition's files, some may be extracts.
        order by is_latest_edition desc nulls last, years desc, preference, source_file
    ) = 1
),

figures as (
    select
        *,
        lag(year) over by_year as earlier_year,
        lag(pct_gdp) over by_year as earlier_pct_gdp,
        -- The OECD gives its base year, and then every fifth year.
        case when publisher = 'oecd' then earlier_year // 5 * 5 + 5 else earlier_year + 1 end as year_due,
        min(year) over whole_path = max(year) over whole_path as is_only_year,
        -- A path may lack the file's base year, but not the next step too.
        earlier_year is null and year > min(year) over (partition by source_file, flow) + 5 as starts_late,
        -- Where pensions are paid from taxes, contributions are next to nothing.
        case when flow = 'spending' then 0.25 else 0 end as lowest,
        50 as highest
    from raw.projections
    window
        whole_path as (partition by source_file, country, flow),
        by_year as (partition by source_file, country, flow order by year, line)
),

faults_of_figures as (
    select
        source_file, country, flow, line, year,
        pct_gdp not between lowest and highest as is_out_of_range,
        case
            when is_out_of_range
                then printf('has %g%% of GDP for %d, which is not between %g and %d', pct_gdp, year, lowest::double, highest)
            when year = earlier_year and pct_gdp <> earlier_pct_gdp then printf('has two different figures for %d', year)
            when is_only_year then printf('has a figure only for %d', year)
            when starts_late then printf('starts only in %d', year)
            when year > year_due then printf('has no figure for %d', year_due)
            -- No real path trebles in one step, unless it is next to nothing.
            when earlier_pct_gdp is not null and greatest(pct_gdp, earlier_pct_gdp) > greatest(3 * least(pct_gdp, earlier_pct_gdp), 1)
                then printf(
                    'goes from %g%% of GDP in %d to %g%% in %d, which suggests a misplaced decimal point',
                    earlier_pct_gdp, earlier_year, pct_gdp, year
                )
        end as fault
    from figures
),

first_faults as (
    select source_file, country, flow, line as faulty_line, cause
    from (
        select source_file, country, flow, line, cause, 0 as turn, null as year from raw.projection_faults
        union all
        select
            source_file, country, flow, line, printf('the %s path of %s %s', flow, country, fault),
            case when is_out_of_range then 1 else 2 end, year
        from faults_of_figures
        where fault is not null
    )
    qualify row_number() over (partition by source_file, country, flow order by turn, year, line, cause) = 1
),

judged as (
    select
        publisher, country, flow, source_file, path_name,
        is_latest_edition is false as is_superseded,
        coalesce(faulty_line, line) as line,
        case
            when is_superseded then printf('%s is not in the later edition data/raw/%s', path_name, latest_file)
            else cause
        end as own_fault
    from paths
    left join first_faults using (source_file, country, flow)
)

select
    publisher, country, flow, source_file, line, is_superseded,
    -- Contributions fall with a faulty spending path, which is then the one cause.
    own_fault is null and bool_or(flow = 'spending' and own_fault is not null) over (partition by publisher, country) as falls_with_spending,
    case
        when own_fault is not null then own_fault
        when not bool_or(flow = 'spending' and own_fault is null) over (partition by publisher, country)
            then path_name || ' has no usable spending path beside it'
    end as fault
from judged
