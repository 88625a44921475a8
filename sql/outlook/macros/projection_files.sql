-- Each file that projects spending, in order of preference, and whether it is of its publisher's latest edition.
create macro models.projection_files() as table
with files as (
    select
        publisher, source_file,
        row_number() over newest_first as preference,
        first_value(source_file) over newest_first as latest_file
    from (
        select publisher, source_file, edition, min(year) as first_year
        from raw.projections
        where flow = 'spending'
        group by all
    )
    -- Each Ageing Report starts from a later year than the one before, whenever it was saved. A download from the OECD
    -- starts wherever it was asked to.
    window newest_first as (
        partition by publisher
        order by case when publisher = 'ageing_report' then first_year end desc, edition desc, source_file desc
    )
),

-- Another file is of the same edition if it shares figures with the latest, and all of them are the same.
copies as (
    select files.source_file
    from files
    join raw.projections as own on own.source_file = files.source_file
    join raw.projections as latest
        on latest.source_file = files.latest_file
        and latest.country = own.country and latest.flow = own.flow and latest.year = own.year
    group by files.source_file
    having bool_and(own.pct_gdp = latest.pct_gdp)
)

select *, preference = 1 or source_file in (select source_file from copies) as is_latest_edition from files
