"""Laying a what-if's settings over the workspace's own."""

import tomllib
from copy import deepcopy
from pathlib import Path
from typing import Any

from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import OPERATIONAL, GivenSettings, read_settings, validate_settings


def overridden(given: GivenSettings, file: Path | None, assignments: list[str]) -> GivenSettings:
    """The file's settings beat those given, and each KEY=VALUE beats both. Any fault is laid where it comes from."""
    if file:
        if not file.is_file():
            raise PensionsError(f"--settings {file}: there is no such file.")
        given = _merged(given, {name: each for name, each in read_settings(file).items() if name not in OPERATIONAL})
    for assignment in assignments:
        given = _assigned(given, assignment)
    origins = ([file.name] if file else []) + (["--set"] if assignments else [])
    validate_settings(given, " or ".join(origins))
    return given


def _merged(below: dict[str, Any], above: dict[str, Any]) -> dict[str, Any]:
    """Section by section. A path by year is one value, and is replaced whole."""
    merged = dict(below)
    for name, value in above.items():
        is_section = isinstance(value, dict) and not all(map(str.isdecimal, value))
        merged[name] = _merged(below[name], value) if is_section and isinstance(below.get(name), dict) else value
    return merged


def _assigned(given: GivenSettings, assignment: str) -> GivenSettings:
    key, has_value, text = assignment.partition("=")
    *sections, name = parts = _parts_of(key)
    if parts[0] in OPERATIONAL:
        raise PensionsError(f"--set {key}: the settings under [{parts[0]}] change no figure.")
    if not (has_value and text.strip()):
        raise PensionsError(f"--set {key}: give it a value, as in --set outlook.real_return=0.02")
    changed = section = deepcopy(given)
    for each in sections:
        section = section.setdefault(each, {})
        if not isinstance(section, dict):
            raise PensionsError(f"--set {key}: {each} is one value, and has no settings within it. Give it whole.")
    section[name] = _value_of(text)
    return changed


def _parts_of(key: str) -> list[str]:
    """As TOML reads a dotted key, in which a part may be quoted."""
    try:
        table: Any = tomllib.loads(f"{key} = 0")
    except tomllib.TOMLDecodeError:
        raise PensionsError(
            f'--set "{key}": that is no setting\'s name. Write one such as outlook.real_return'
        ) from None
    parts = []
    while isinstance(table, dict):
        part, table = next(iter(table.items()), ("", None))
        parts.append(part)
    return parts


def _value_of(text: str) -> object:
    """As in TOML, but text needs no quotation marks, since the shell would take them off."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        text = text.strip()
        is_list = text.startswith("[") and text.endswith("]")
        return [_value_of(item) for item in text[1:-1].split(",")] if is_list else text
