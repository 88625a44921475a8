/*
description = "Population as read."
grain = "file, source, country, sex, year and age band"

[columns]
source = {}
country = {}
sex = {}
year = {}
age_from = {}
age_to = {}
persons = {}
projected = { description = "True where the number is a projection." }
publisher = {}
source_file = {}
line = {}
counted_on = {}
edition = {}
*/
