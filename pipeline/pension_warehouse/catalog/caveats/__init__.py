"""Every kind of caveat on a plan, a country or its outlook: its code, its weight and its one wording.

Python says one with `caveat`, and SQL with the macros models.caveat and models.caveat_with, written from here.
"""

from collections.abc import Iterable, Mapping

from pension_warehouse.catalog.caveats import changes, countries, outlooks, plans
from pension_warehouse.catalog.caveats.kind import MAJOR, SLOT, Kind
from pension_warehouse.catalog.glossary import IN_DOUBT

SEPARATOR = " | "
# A doubt can quote other words, so it is looked for first.
KINDS = {
    "in_doubt": Kind(IN_DOUBT + SLOT, weight=10, label="figure in doubt"),
    "minor_doubt": Kind("A minor doubt: {}"),
    **countries.KINDS,
    **plans.KINDS,
    **changes.KINDS,
    **outlooks.KINDS,
}


def caveat(code: str, particulars: object = "") -> str:
    return KINDS[code].wording.replace(SLOT, str(particulars))


def code_of(sentence: str) -> str | None:
    """Before its wording, a sentence may name the part or the plans that it is about."""
    return next((code for code, kind in KINDS.items() if all(words in sentence for words in kind.fixed_words)), None)


def sentences(caveats: str | None) -> list[str]:
    return caveats.split(SEPARATOR) if caveats else []


def sentences_besides(caveats: str | None, said_elsewhere: str | None) -> list[str]:
    """Such as the minor ones, which are those besides `main_caveats`."""
    return [said for said in sentences(caveats) if said not in sentences(said_elsewhere)]


def major_first(said: Iterable[str], shares: Mapping[str, float]) -> dict[str, str | None]:
    """The columns `main_caveats` and `caveats`: the major ones, the largest first, and then the rest as they came.

    Where a caveat's amount is known, `shares` gives it by code, as a share of the figure, in place of its weight.
    """
    weights = {each: shares.get(code, KINDS[code].weight) if (code := code_of(each)) else 0.0 for each in said}
    major = sorted((each for each in weights if weights[each] >= MAJOR), key=lambda each: -weights[each])
    minor = [each for each in weights if each not in major]
    return {"main_caveats": SEPARATOR.join(major) or None, "caveats": SEPARATOR.join(major + minor) or None}
