-- What qualifies a move to a nominal rate.
create macro models.move_caveats(method_caveat, inflation, rate) as nullif(
    concat_ws(
        ' | ',
        method_caveat,
        case when models.inflation_is_high(inflation, rate) then models.inflation_caveat() end
    ),
    ''
)
