/*
description = "What a reader could not make out in a file of official projections."
grain = "fault"

[columns]
country = { description = "The country whose path is at fault; NULL for a whole table or file." }
flow = { type = "text", values = ["spending", "contributions"], description = "What the path or table projects; NULL for a whole file." }
cause = { type = "text", description = "What is wrong." }
publisher = {}
source_file = {}
line = {}
edition = {}
*/
