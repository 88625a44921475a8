/*
description = "The files found under data/raw."
grain = "file"
never_empty = true

[columns]
source_file = {}
sha256 = {}
size_bytes = {}
format = {}
rows_loaded = {}
rows_rejected = {}
note = { description = "What the reader assumed or passed over, or why the download is stale or cannot be read." }
address = {}
downloaded_at = {}
skipped_because = {}
feeds = {}
mapping = {}
read_as = {}
edition_date = {}
rows_wrong = { type = "integer", description = "Of rows_rejected, those that are wrong." }
holds_only_rates = { type = "boolean", description = "True if its use depends on a basis that follows its rates." }
rows_in_own_tables = { type = "integer", description = "The rows that go into tables of the schema `inputs`." }
advice = { type = "text", description = "What to download instead, should it feed no mart." }
*/
