-- What all spellings of one region have in common. In the US, `Illinois`, `il` and `US-IL` are all IL.
create macro models.region_key(its_country, spelling) as coalesce(
    (
        select known_code
        from (
            select known_country, known_code, unnest([known_code, 'US-' || known_code, known_name]) as known_spelling
            from models.known_regions()
            union all
            select 'USA', 'DC', 'Washington, D.C.'
        )
        where known_country = its_country and models.plain_region(known_spelling) = models.plain_region(spelling)
    ),
    models.plain_region(spelling)
)
