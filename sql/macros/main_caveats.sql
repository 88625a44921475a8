-- The major ones among a single plan's caveats, the weightiest first; NULL if there is none. Unlike models.weighed_caveats
-- it merges nothing and needs no subquery, so it suits millions of rows. Sorting is slow, so a lone caveat is spared it.
create macro models.main_caveats(all_caveats) as case
    when not models.may_have_major_caveat(all_caveats) then null
    when not contains(all_caveats, ' | ') then case when models.is_major(models.sentence_weight(all_caveats)) then all_caveats end
    else [
        case
            when len(candidates) = 1 then case when models.is_major(models.sentence_weight(candidates[1])) then candidates[1] end
            else nullif(
                array_to_string(
                    [
                        ranked.words
                        for ranked in list_sort([
                            {lightness: -models.sentence_weight(said), place: list_position(candidates, said), words: said}
                            for said in candidates
                        ])
                        if models.is_major(-ranked.lightness)
                    ],
                    ' | '
                ),
                ''
            )
        end
        for candidates in [[candidate for candidate in string_split(all_caveats, ' | ') if models.may_have_major_caveat(candidate)]]
    ][1]
end
