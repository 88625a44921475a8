-- Whether the liabilities left out of a total exceed both its deficit and a floor, below which they never matter.
create macro models.is_outweighed(deficit, omitted, omission_floor) as omitted > greatest(deficit, omission_floor) + 1e-9
