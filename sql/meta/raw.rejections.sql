/*
description = "Rows that were set aside."
grain = "row set aside"

[columns]
source_file = {}
line = {}
reason = { type = "text", description = "Why the row could not be used." }
is_wrong = { type = "boolean", description = "False if the row is sound but not needed." }
*/
