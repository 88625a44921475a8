"""A mistyped code would drop its caveat in silence, and a code used twice would replace one."""

import re

from pension_warehouse.catalog.caveats import KINDS, changes, countries, outlooks, plans
from tests.support import ROOT


def test_every_code_in_the_sql_is_declared_and_every_one_declared_is_used():
    sql = "\n".join(path.read_text("utf-8") for path in (ROOT / "sql").rglob("*.sql"))
    assert set(re.findall(r"models\.(?:caveat|caveat_with|major_if_large)\(\s*'(\w+)'", sql)) <= set(KINDS)
    sources = (path for path in (ROOT / "pipeline").rglob("*.py") if path.parent.name != "caveats")
    code = sql + "\n".join(path.read_text("utf-8") for path in sources)
    unnamed = [name for name in KINDS if not re.search(f"""['"]{name}['"]""", code)]
    # One kind is the wording of a note in the bundled data.
    assert unnamed == ["real_rate_as_nominal"]
    bundled = "".join(path.read_text("utf-8") for path in (ROOT / "data").rglob("plans.csv"))
    assert KINDS["real_rate_as_nominal"].fixed_words[0] in bundled


def test_no_code_is_declared_twice():
    codes = [*countries.KINDS, *plans.KINDS, *changes.KINDS, *outlooks.KINDS]
    assert len(codes) == len(set(codes))
