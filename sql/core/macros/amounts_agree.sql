-- Whether two amounts in Table 29 are the same but for rounding or a slight revision: within 1%.
create macro models.amounts_agree(amount, other) as abs(amount - other) <= 0.01 * other
