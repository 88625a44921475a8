/*
description = "Official projections of public pensions as read. They are kept apart from the series of what has happened."
grain = "file, country, flow and year"

[columns]
country = {}
flow = { type = "text", values = ["spending", "contributions"], description = "What is projected." }
year = {}
pct_gdp = { type = "pct_gdp", description = "The projected figure." }
publisher = {}
source_file = {}
line = {}
edition = {}
*/
