-- A figure's caveats in order, as {main_caveats, caveats}: those among `its_majors` (see models.majors), the largest
-- first, and then the rest as they came. Caveats of one code become one sentence, unless their particulars are sentences.
create macro models.weighed_caveats(all_caveats, its_majors) as (
    with coded as (
        select sentence, min(place) as place, models.caveat_code(sentence) as kind
        from (
            select unnest(string_split(all_caveats, ' | ')) as sentence, generate_subscripts(string_split(all_caveats, ' | '), 1) as place
        )
        where sentence <> ''
        group by sentence
    ),

    worded as (
        select *, string_split(case when kind is not null then models.caveat(kind) end, '{}') as fixed_words from coded
    ),

    taken_apart as (
        select
            *,
            strpos(sentence, fixed_words[1]) as words_start,
            nullif(rtrim(left(sentence, words_start - 1), ': '), '') as about,
            substr(sentence, words_start + length(fixed_words[1])) as remainder,
            left(remainder, length(remainder) - length(coalesce(fixed_words[2], ''))) as its_particulars,
            kind is not null and fixed_words[-1] <> '' and ends_with(sentence, fixed_words[-1]) as can_merge
        from worded
    ),

    merged as (
        select
            kind, min(place) as place,
            case
                when count(*) = 1 then min(sentence)
                when count(distinct its_particulars) = 1 then concat(
                    case when count(about) = count(*) then string_agg(about, '; ' order by place) || ': ' end,
                    models.caveat_with(kind, min(its_particulars))
                )
                else models.caveat_with(kind, string_agg(concat(its_particulars, ' (' || about || ')'), ' and ' order by place))
            end as merged_sentence
        from taken_apart
        group by kind, case when not can_merge then sentence end
    ),

    ordered as (
        select *, major_size is not null as is_main, row_number() over (order by major_size desc nulls last, place) as turn
        from (select *, list_max([major.size for major in its_majors if major.code = kind]) as major_size from merged)
    )

    select {
        main_caveats: string_agg(merged_sentence, ' | ' order by turn) filter (is_main),
        caveats: string_agg(merged_sentence, ' | ' order by turn)
    }
    from ordered
)
