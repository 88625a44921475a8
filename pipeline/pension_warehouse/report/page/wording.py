"""Words for the report's reader, who may never see the warehouse. Advice to its operator belongs with data quality."""

import re

from pension_warehouse.catalog.caveats import code_of

# Each is explained under the first part of a view that uses it. The key is a pattern, in either case.
TERMS = {
    "pension debt": "Pension debt is what the pensions earned so far are worth today, less the funds set aside.",
    "discount rate": "The discount rate turns future pensions into today's money. A lower one makes the debt larger.",
    r"\(range ": "The range allows for the move to this rate and the figures' age, and not for errors in them.",
    "swap rate": "The swap rate is the market's 30-year interest rate for a currency, with next to no risk of default.",
    r"\bbas[ie]s\b": "A basis is a choice of discount rate: the one reported, 4.5%, 6% or the swap rate.",
    "Table 29": "Table 29 is where the national accounts report the pensions earned so far.",
    "real (rate|return)": "A real rate or return is what is left after inflation.",
    "funding ratio": "The funding ratio is a plan's assets over its liability.",
    r"\bduration\b": "Duration is the average wait for the pensions. The longer it is, the more a rate matters.",
}
# The reader loads nothing, owns no figure and knows no column's name. Minus signs are as in the charts.
_REWORDINGS = {
    r"\b(is|are|plans|those) loaded\b": r"\1 in this report",
    r"\byour own (files?|figures)\b|the assets that you gave for social security": "the author's own figures",
    r"\byour\b": "the author's",
    r"\bYour\b": "The author's",
    r"\bthe built-in\b": "our",
    r"\(wpp(\d{4})\)": r"(UN, \1)",
    "the step `other`": "what is unexplained",
    "policy `current`": "current policy",
    r"(?<=[ (])-(?=\d)": "−",
}
_ONLY_FOR_OPERATORS = ("see_the_account", "more_caveats")
_PLACE = re.compile(r"(data/raw/|pensions\.toml)[^:]*: ")
_ADVICE = re.compile(
    r"^(Give|Load|Write|Run|Set|Check|Remove|Fill|Add|Raise|To [^,]*, (give|set|load))\b"
    r"|\b(marts|models|core|meta)\.[a-z]|data/raw/|pensions\.toml|`pensions "
)


def for_readers(said: str) -> str | None:
    """A caveat or a reason, without its file's path or its closing advice. None if it is nothing but advice."""
    if code_of(said) in _ONLY_FOR_OPERATORS:
        return None
    finding, *rest = re.split(r"(?<=\.) (?=[A-Z`])", _PLACE.sub("", said))
    return reworded(" ".join([finding, *(each for each in rest if not _ADVICE.search(each))]))


def reworded(said: str) -> str:
    for pattern, words in _REWORDINGS.items():
        said = re.sub(pattern, words, said)
    return said
