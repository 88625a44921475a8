"""Today's date, wherever it can change a result. A refresh reads it once, and puts it in its fingerprints.

Readers and our SQL may depend on the year alone, or there would be a new release every day. SQL reads it as
`getvariable('this_year')`.
"""

import re
from datetime import date

_TEXT_OR_COMMENT = re.compile(r"'[^']*'|--[^\n]*|/\*.*?\*/", re.DOTALL)
_READS_THE_DAY = re.compile(
    r"\b(current_(date|time|timestamp|localtime|localtimestamp)|localtime|localtimestamp)\b"
    r'|\b(today|now|age|ago|get_current_time|get_current_timestamp|transaction_timestamp)"?\s*\(',
    re.IGNORECASE,
)


def today() -> date:
    return date.today()


def as_seen_by(sql: str, day: date) -> date | int | None:
    """As much of the date as this SQL can see: the day, only the year, or nothing."""
    if _READS_THE_DAY.search(_TEXT_OR_COMMENT.sub(" ", sql)):
        return day
    return day.year if "this_year" in sql.lower() else None
