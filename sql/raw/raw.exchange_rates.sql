/*
description = "Exchange rates as read."
grain = "file, currency and date"

[columns]
currency = {}
observation_date = {}
per_eur = {}
publisher = {}
source_file = {}
line = {}
edition = {}
*/
