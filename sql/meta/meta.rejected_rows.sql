/*
description = "Rows set aside: those that are wrong, and those that are sound but not needed."
grain = "row set aside"

[columns]
source_file = { not_null = true }
line = {}
reason = { type = "text", not_null = true, description = "Why the row was not used." }
is_wrong = { type = "boolean", not_null = true, description = "True if the row could not be read or believed. False if it is sound but not needed, as a region's total, a missing figure or a footnote is." }
*/

-- One row per row that was set aside.
select * from raw.rejections order by source_file, line, reason;
