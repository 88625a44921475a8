-- A region's spelling, less its case, accents, spaces and punctuation; NULL if nothing is left.
create macro models.plain_region(spelling) as nullif(regexp_replace(lower(strip_accents(spelling)), '[^\pL\pN]', '', 'g'), '')
