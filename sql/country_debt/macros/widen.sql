-- One end of a debt's range, moved by a factor. It is the liabilities that move, so the assets are added back first.
create macro models.widen(debt, assets, factor) as (debt + assets) * factor - assets
