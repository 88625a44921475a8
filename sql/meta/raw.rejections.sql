/*
description = "Rows that were set aside."
grain = "row set aside"

[columns]
source_file = {}
line = {}
reason = { type = "text", description = "Why the row could not be used." }
*/
