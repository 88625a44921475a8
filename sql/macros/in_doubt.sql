-- A caveat that says a figure may be wrong, where others say what was assumed.
create macro models.in_doubt(reason) as models.caveat_with('in_doubt', reason)
