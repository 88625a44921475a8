"""A currency sign in a table that fits none of its rows' currencies."""

import re
from collections.abc import Collection, Iterator

from babel.numbers import get_currency_name

from pension_warehouse.catalog.caveats import caveat
from pension_warehouse.sources.files.records import Notice, Records
from pension_warehouse.sources.own.surroundings import Surroundings

# By sign: a word in the English name of each currency that is written with it.
_NAMES = {"$": "dollar|peso|real|córdoba|pataca|escudo|paʻanga|tala", "€": "euro", "£": "pound", "¥": "yen|yuan"}


def foreign_signs(records: Records, around: Surroundings, currencies: Collection[str]) -> Iterator[Notice]:
    """In the amounts' cells, their formats and their headers."""
    amounts = [name for name in records.money if records.header(name) and not records.is_typed(name)]
    labels = " ".join([*records.comments, *(text for name in amounts for text in around.headers.get(name, ()))])
    names = " ".join(get_currency_name(code, locale="en") for code in currencies)
    listed = " or ".join(sorted(currencies))
    for sign, fitting in _NAMES.items() if currencies else ():
        is_shown = sign in labels or any(
            records.strings(name).str.contains(sign, regex=False).any() for name in amounts
        )
        if is_shown and not re.search(fitting, names, re.I):
            yield Notice(
                f"Amounts are shown with {sign}, but were read in the rows' currency, {listed}.",
                caveat=caveat(
                    "in_doubt", f"the file shows amounts with {sign}, which is not the sign of the plan's currency."
                ),
            )
