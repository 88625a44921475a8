/*
description = "Rows set aside: a publisher's unusable ones, totals, and those that a mapping leaves out."
grain = "row set aside"

[columns]
source_file = { not_null = true }
line = {}
reason = { type = "text", not_null = true, description = "Why the row could not be used." }
*/

-- One row per row of a publisher's file that was set aside.
select * from raw.rejections order by source_file, line, reason;
