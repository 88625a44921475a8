"""Which standard sources are essential, and adding them to pensions.toml without disturbing what the user wrote."""

import codecs
import tomllib
from pathlib import Path
from typing import Any, Literal

import tomlkit

from pension_warehouse.settings import Settings, load_settings
from pension_warehouse.settings.operations import Source
from pension_warehouse.settings.standard_sources import NAME_PREFIX, STANDARD_SOURCES, standard_name_of
from pension_warehouse.workspace import write_atomically

# What today's figures need, what that leaves out, or both.
Part = Literal["essential", "rest", "all"]
EXAMPLE_SOURCES = Path(__file__).with_name("oecd_countries.toml")
# These have a file for each month or year. The latest is essential, and the past ones are among the rest.
SERVICES_BY_PERIOD = ("eiopa", "us_treasury")
_INTRODUCTION = (
    "# Standard sources. Their requests come with the package, and are kept up to date with it.\n"
    "# To leave one out, add enabled = false. To ask for something else, add a key or an id of your own."
)
_ENCODINGS = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


def standard_names(settings: Settings, part: Part) -> list[str]:
    return [
        name
        for name, standard in STANDARD_SOURCES.items()
        if _is_in(part, _is_essential(name, settings), standard.service)
    ]


def sources_in(part: Part, settings: Settings) -> dict[str, Source]:
    """The user's own sources are among the rest."""
    return {
        name: source
        for name, source in settings.pull.enabled_sources.items()
        if _is_in(part, _is_essential(_stands_for(name, source), settings), source.service)
    }


def follows_government_rates(settings: Settings) -> bool:
    return any(basis.follows == "government" for basis in settings.bases.values())


def _is_in(part: Part, is_essential: bool, service: str) -> bool:
    return {"all": True, "essential": is_essential, "rest": not is_essential or service in SERVICES_BY_PERIOD}[part]


def _is_essential(standard_name: str | None, settings: Settings) -> bool:
    if standard_name is None:
        return False
    standard = STANDARD_SOURCES[standard_name]
    return standard.is_essential or (standard.service == "us_treasury" and follows_government_rates(settings))


def _stands_for(name: str, source: Source) -> str | None:
    """The standard source that this is: by its own word, by its request, or by its name with the user's changes."""
    if source.standard:
        return source.standard
    for standard_name, standard in STANDARD_SOURCES.items():
        requests = [(request["id"], request["key"]) for request in standard.requests_ever_made]
        # An id of the Federal Reserve's only picks a release.
        asks_the_same = (None if source.service == "fed" else source.id, source.key) in requests
        if source.service == standard.service and asks_the_same:
            return standard_name
    namesake = STANDARD_SOURCES.get(standard_name_of(name))
    return standard_name_of(name) if namesake and namesake.service == source.service else None


def standard_settings(standard_by_name: dict[str, str]) -> str:
    """The text that lists these standard sources in pensions.toml."""
    blocks = (
        f'# {STANDARD_SOURCES[standard].about}.\n[pull.sources.{name}]\nstandard = "{standard}"'
        for name, standard in standard_by_name.items()
    )
    return "\n\n".join([_INTRODUCTION, *blocks]) + "\n"


def add_standard_sources(settings_file: Path, part: Part = "all") -> list[str]:
    """Append those that are missing, and return their names."""
    settings = load_settings(settings_file)
    present = {_stands_for(name, source) for name, source in settings.pull.sources.items()}
    missing = {}
    for standard_name in standard_names(settings, part):
        free_name = standard_name
        while free_name in settings.pull.sources:
            free_name = NAME_PREFIX + free_name
        if standard_name not in present:
            missing[free_name] = standard_name
    if missing:
        _append(settings_file.resolve(), standard_settings(missing))
    return list(missing)


def _append(settings_file: Path, addition: str) -> None:
    """Keep the file's encoding, byte-order mark, line ends and permissions."""
    content = settings_file.read_bytes() if settings_file.exists() else b""
    encoding = _ENCODINGS.get(content[:2], "utf-8")
    text = content.decode(encoding)
    mark, text = ("\ufeff", text[1:]) if text.startswith("\ufeff") else ("", text)
    line_end = "\r\n" if "\r\n" in text else "\n"
    gap = "" if not text else "\n" if text.endswith("\n") else "\n\n"
    joined = text + (gap + addition).replace("\n", line_end)
    try:
        tomllib.loads(joined)
    except tomllib.TOMLDecodeError:
        joined = _insert_inline(text, addition)
    settings_file.parent.mkdir(parents=True, exist_ok=True)
    permissions = settings_file.stat().st_mode if settings_file.exists() else None
    write_atomically(settings_file, (mark + joined).encode(encoding))
    if permissions is not None:
        settings_file.chmod(permissions)


def _insert_inline(text: str, addition: str) -> str:
    """A table that was written in braces cannot be continued further down, so the sources go inside the braces."""
    document: Any = tomlkit.parse(text)
    if "sources" not in document["pull"]:
        document["pull"]["sources"] = tomlkit.inline_table()
    for name, fields in tomllib.loads(addition)["pull"]["sources"].items():
        source = tomlkit.inline_table()
        source.update(fields)
        document["pull"]["sources"][name] = source
    return tomlkit.dumps(document)
