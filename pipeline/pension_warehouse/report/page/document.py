"""The report: one HTML file that holds its figures, its scripts and its charting library, and fetches nothing."""

import base64
import hashlib
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import altair
import vl_convert
from jinja2 import Environment

from pension_warehouse.errors import PensionsError
from pension_warehouse.report.page.blocks import OPENING_RATE, RATES, Block, Choice, percent
from pension_warehouse.report.page.charts import charts
from pension_warehouse.report.page.countries import Countries
from pension_warehouse.report.page.credits import Credits
from pension_warehouse.report.page.encoding import Encoder
from pension_warehouse.report.page.league import league
from pension_warehouse.report.page.papers import papers
from pension_warehouse.report.page.plans import plans
from pension_warehouse.report.page.quality import quality
from pension_warehouse.report.page.regions import regions
from pension_warehouse.report.page.scope import Scope
from pension_warehouse.report.page.standings import Standing, in_words, standings
from pension_warehouse.report.page.wording import TERMS
from pension_warehouse.warehouse.query.reading import provenance_of

_STATIC = Path(__file__).parent / "static"
# Each may use those before it.
_SCRIPTS = ("values.js", "tables.js", "charts.js", "blocks.js", "search.js", "page.js")


class _View(NamedTuple):
    """`label` stands for it among the links at the top."""

    label: str
    title: str
    blocks: list[Block]


def render_report(scope: Scope) -> str:
    every, credits = standings(scope), Credits(scope)
    countries, held = Countries(scope, every, is_brief=False).choices(), plans(scope, credits)
    regions_title, of_regions = regions(scope, credits)
    views = {
        "league": _View("League table", "Who owes the most", league(scope, every)),
        **({"countries": _View("Countries", "Countries", [])} if countries else {}),
        "plans": _View("Plans", "Plans", held.overview),
        **({"states": _View(regions_title, regions_title, of_regions)} if of_regions else {}),
        "models": _View("Models", "The papers' models", papers(scope)),
        "quality": _View("Data quality", "Data quality", quality(scope, held.origins)),
    }
    shown = [each for each in every if each.row["country"] in {choice.key for choice in countries}]
    known = {each.row["standing"] for each in shown} - {"none"}
    leads_with_league = "official" in known or (known and not held.has_the_author_s)
    opening = {"plan": scope.plans[0]} if scope.plans else {"league" if leads_with_league else "plans": ""}
    return _page(scope, views, {"country": countries, "plan": held.choices}, opening, shown, is_brief=False)


def render_brief(scope: Scope) -> str:
    """Of the scope's one country."""
    every, (code,) = standings(scope), scope.countries
    countries = Countries(scope, every, is_brief=True).choices()
    if not countries:
        raise PensionsError(
            f"This release has no pension debt or outlook for {code}. `pensions status` says what to load."
        )
    shown = [each for each in every if each.row["country"] == code]
    return _page(scope, {}, {"country": countries, "plan": []}, {"country": code}, shown, is_brief=True)


def _page(
    scope: Scope,
    views: dict[str, _View],
    choices: dict[str, list[Choice]],
    opening: dict[str, str],
    shown: list[Standing],
    is_brief: bool,
) -> str:
    """`opening` is the address of the view to open on."""
    encoder, release = Encoder(), provenance_of(scope.connection)
    content: dict[str, Any] = {
        "views": {name: {"title": view.title, "blocks": encoder.encode(view.blocks)} for name, view in views.items()},
        "choices": {kind: encoder.encode(each) for kind, each in choices.items()},
        "opening": opening,
        "rates": [percent(rate) for rate in RATES],
        "opening_position": RATES.index(OPENING_RATE),
        "charts": charts(),
        "terms": list(TERMS.items()),
        "release": release,
    }
    content |= {"by_rate": encoder.by_rate, "sentences": encoder.sentences}
    scripts = [_charting_library(), "\n".join(_static(name) for name in _SCRIPTS)]
    environment = Environment(autoescape=True, trim_blocks=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    rows = [each.at(OPENING_RATE) for each in shown if each.row["standing"] != "none"]
    return environment.from_string(_static("page.html")).render(
        release=release,
        subject="" if is_brief else _subject(scope),
        is_brief=is_brief,
        views=views,
        content=content,
        without_scripts=[(row["country_name"], in_words(row, OPENING_RATE), row["major_caveats"]) for row in rows],
        style=_static("page.css"),
        paper_style=_static("paper.css"),
        scripts=scripts,
        script_hashes=" ".join(map(_hash_source, scripts)),
    )


def _static(name: str) -> str:
    return (_STATIC / name).read_text(encoding="utf-8")


@cache
def _charting_library() -> str:
    """Vega and Vega-Lite, in the version for which Altair writes."""
    major, minor, _ = altair.SCHEMA_VERSION.removeprefix("v").split(".")
    return vl_convert.javascript_bundle(None, vl_version=f"{major}.{minor}")  # type: ignore[arg-type]


def _hash_source(script: str) -> str:
    """The page's security policy lets only these very scripts run."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


def _subject(scope: Scope) -> str:
    places = scope.rows("select country_name from core.countries where {country} order by country_name")
    named = scope.rows("select distinct plan_name from core.plans where {plan} order by all") if scope.plans else []
    names = [*(row["country_name"] for row in places), *(row["plan_name"] for row in named)]
    return ": " + ", ".join(names) if scope.countries else ""
