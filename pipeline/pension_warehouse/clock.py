"""Today's date, wherever it can change a result. A refresh reads it once, and puts it in its fingerprints.

Readers and our SQL may depend on the year alone, or there would be a new release every day. SQL reads it as
`getvariable('this_year')`.
"""

import re
from datetime import date

_READS_THE_DAY = re.compile(
    r"\b(current_(date|time|localtime)\w*|localtime\w*|get_current_\w+|transaction_timestamp|(today|now|age)\s*\()",
    re.IGNORECASE,
)


def today() -> date:
    return date.today()


def as_seen_by(sql: str, day: date) -> date | int | None:
    """As much of the date as this SQL can see: the day, only the year, or nothing."""
    if _READS_THE_DAY.search(sql):
        return day
    return day.year if "this_year" in sql else None
