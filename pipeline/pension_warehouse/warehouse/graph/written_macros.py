"""The macros that are written from declarations in Python: those of the publishers, and of the kinds of caveat."""

import re

from pension_warehouse.catalog.caveats import KINDS
from pension_warehouse.catalog.caveats.kind import MAJOR, OF_UNKNOWN_SIZE
from pension_warehouse.sources.registry import PUBLISHERS
from pension_warehouse.warehouse.database import literal


def written_macros() -> dict[str, str]:
    """Each macro's body, by its name and parameters."""
    publishers = ", ".join(map(literal, PUBLISHERS))
    credits = {name: literal(publisher.credit) for name, publisher in PUBLISHERS.items()}
    wordings = {code: literal(kind.wording) for code, kind in KINDS.items()}
    weights = {code: str(kind.weight) for code, kind in KINDS.items() if kind.weight}
    has_wording = {
        code: " and ".join(f"contains(sentence, {literal(words)})" for words in kind.fixed_words)
        for code, kind in KINDS.items()
    }
    codes = " ".join(f"when {test} then {literal(code)}" for code, test in has_wording.items())
    major_words = "|".join(re.escape(kind.fixed_words[0]) for kind in KINDS.values() if kind.is_major)
    return {
        # Whose figure wins where publishers overlap; 1 is first.
        "publisher_rank(publisher)": f"list_position([{publishers}], publisher)",
        "publisher_credit(publisher)": f"case publisher {_branches(credits)} end",
        "caveat(code)": f"case code {_branches(wordings)} end",
        "caveat_code(sentence)": f"case {codes} end",
        "caveat_weight(code)": f"(case code {_branches(weights)} else 0 end)::double",
        "is_major(weight)": f"weight >= {MAJOR}",
        "is_of_unknown_size(weight)": f"weight >= {OF_UNKNOWN_SIZE}",
        # One quick look, which spares most rows the search for each sentence's code.
        "may_have_major_caveat(caveats)": f"regexp_matches(caveats, {literal(major_words)})",
    }


def _branches(values: dict[str, str]) -> str:
    return " ".join(f"when {literal(name)} then {value}" for name, value in values.items())
