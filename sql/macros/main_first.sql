-- The same caveats, led by those that models.main_caveats found among them. NULL if there is none at all.
create macro models.main_first(all_caveats, main_ones) as case
    when main_ones is null or all_caveats = main_ones then nullif(all_caveats, '')
    else array_to_string(
        list_concat(
            [main_ones],
            [said for said in string_split(all_caveats, ' | ') if not list_contains(string_split(main_ones, ' | '), said)]
        ),
        ' | '
    )
end
