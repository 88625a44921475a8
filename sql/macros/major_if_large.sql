-- As models.majors, for a caveat whose amount is known: it is major if that is a tenth of the figure.
create macro models.major_if_large(its_code, amount, figure) as
    [
        {code: its_code, size: least(share, 0.99)}
        for share in [(abs(amount) / greatest(abs(figure), 1e-9))::double]
        if models.is_major(share) and figure is not null
    ]
