/*
description = "Deaths and exposures as read."
grain = "file, table, sex, year and age"

[columns]
table_id = {}
table_name = {}
country = {}
sex = {}
year = {}
age = {}
measure = { type = "text", values = ["deaths", "exposure"], description = "What is counted." }
value = { type = "number", description = "Deaths, or years lived." }
publisher = {}
source_file = {}
line = {}
edition = {}
*/
