-- The major ones among a single plan's caveats, the weightiest first; NULL if there is none. Unlike models.weighed_caveats
-- it merges nothing and needs no subquery, so it suits millions of rows.
create macro models.main_caveats(all_caveats) as case when models.may_have_major_caveat(all_caveats) then nullif(
    array_to_string(
        [
            ranked.words
            for ranked in list_sort([
                {lightness: -models.caveat_weight(coded.kind), place: strpos(all_caveats, coded.words), words: coded.words}
                for coded in [
                    {kind: models.caveat_code(said), words: said}
                    for said in string_split(all_caveats, ' | ')
                    if models.may_have_major_caveat(said)
                ]
            ])
            if models.is_major(-ranked.lightness)
        ],
        ' | '
    ),
    ''
) end
