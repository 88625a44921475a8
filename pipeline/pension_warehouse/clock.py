"""Today's date, wherever it can change a result. A refresh reads it once, and puts it in its fingerprints.

Readers and our SQL may depend on the year alone, or there would be a new release every day. SQL reads it as
`getvariable('this_year')`.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

# In the environment, so that the processes that read files see it too.
_PRETENDED_DAY = "_PENSIONS_PRETENDED_DAY"


def today() -> date:
    return date.fromisoformat(os.environ[_PRETENDED_DAY]) if _PRETENDED_DAY in os.environ else date.today()


@contextmanager
def as_if_on(day: date) -> Iterator[None]:
    """For building an earlier release again."""
    os.environ[_PRETENDED_DAY] = day.isoformat()
    try:
        yield
    finally:
        del os.environ[_PRETENDED_DAY]
