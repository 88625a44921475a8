-- The caveats of a change's closing figure, and then those that only its opening figure has; NULL if there is none.
create macro models.caveats_of_both_ends(at_closing, at_opening, opening_year) as case
    when at_opening is null or at_opening = at_closing then at_closing
    else nullif(array_to_string(
        list_concat(
            string_split(at_closing, ' | '),
            [
                'In ' || opening_year || ': ' || earlier
                for earlier in string_split(at_opening, ' | ')
                if not contains(coalesce(at_closing, ''), earlier)
                    -- A jump up to the opening figure belongs to the change before.
                    and not contains(earlier, split_part(models.caveat('unexplained_jump'), '{}', 1))
            ]
        ),
        ' | '
    ), '')
end
