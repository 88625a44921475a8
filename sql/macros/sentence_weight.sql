-- The weight of one caveat. The list makes DuckDB look for its code once, and not again for each weight.
create macro models.sentence_weight(said_once) as [models.caveat_weight(its_kind) for its_kind in [models.caveat_code(said_once)]][1]
