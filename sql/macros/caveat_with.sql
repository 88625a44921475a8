-- A caveat with its particulars, such as a rate or a year; NULL if they are. catalog/caveats lists the codes.
create macro models.caveat_with(code, particulars) as replace(models.caveat(code), '{}', particulars::text)
