-- Those caveats that are major for a figure, as a list of {code, size}. `share` is the size of the part that they are
-- about, over the figure's; NULL if that is unknown.
create macro models.majors(some_caveats, share) as coalesce(
    [
        {code: kind.code, size: kind.weight * case when models.is_of_unknown_size(kind.weight) then 1 else least(share, 1) end}
        for kind in [
            {code: found, weight: models.caveat_weight(found)}
            for found in [models.caveat_code(sentence) for sentence in string_split(some_caveats, ' | ')]
        ]
        if models.is_of_unknown_size(kind.weight) or (models.is_major(kind.weight) and coalesce(models.is_major(share), true))
    ],
    []
)
