"""The settings' reference as Markdown, from the JSON schema of their models. `make docs` runs this module."""

import json
from collections.abc import Iterator
from typing import Any

from pension_warehouse.settings import Settings
from pension_warehouse.sources.registry import SERVICES

Schema = dict[str, Any]

_SECTIONS_BY_HEADING = {
    "Revaluation": ["revaluation"],
    "Families": ["families"],
    "Country debt": ["country_debt"],
    "The comparison of countries": ["comparison"],
    "Bases": ["bases"],
    "Life tables": ["life_tables"],
    "Mortality forecasts": ["mortality_forecast"],
    "Benefits": ["benefits"],
    "Cost methods": ["cost_methods"],
    "The cost of a scheme": ["scheme_cost", "defined_contribution", "pay_as_you_go", "hedge"],
    "National schemes": ["national"],
    "Notional accounts": ["notional", "steady_state", "pension_choice"],
    "Balancing mechanisms": ["balancing"],
    "ESA Table 29": ["entitlements"],
    "The Federal Reserve": ["federal_reserve"],
    "Funding": ["funding"],
    "A country's outlook": ["outlook"],
    "Pulling": ["pull"],
    "Refreshing": ["refresh"],
    "Sharing": ["share"],
    "Reading particular files": ["inputs"],
}
_INTRODUCTION = """# Settings

<!-- Written from the models in pipeline/pension_warehouse/settings, by `make docs`. Do not edit. -->

How do I change an assumption? Write it in a file called `pensions.toml` in the workspace, and run `pensions refresh`.
The file is optional, and needs only the settings that you change. For example, these two lines value every plan and
country at 3% as well:

```toml
[bases.fixed_3]
rate = 0.03
```

- Rates are fractions: write 4.5% as `0.045`. A list holds each value once.
- You choose each `NAME`: a plan's or tier's id, a country's three-letter code, a file's path, or else a name in
  lower-case letters, digits and underscores. The examples show which.
- An unknown or impossible setting stops the refresh, and the message names it.
- `meta.settings` records the settings behind each release."""
_KINDS = {"number": "number", "integer": "whole number", "string": "text", "boolean": "`true`, `false`"}
_LIMITS = {
    "minimum": "≥",
    "exclusiveMinimum": ">",
    "maximum": "≤",
    "exclusiveMaximum": "<",
    "multipleOf": "in steps of",
}


def settings_reference() -> str:
    schema, defaults = Settings.model_json_schema(), Settings().model_dump(mode="json")
    paragraphs = [_INTRODUCTION]
    shown: list[Schema] = []
    for heading, names in _SECTIONS_BY_HEADING.items():
        paragraphs.append(f"## {heading}")
        for name in names:
            paragraphs += _section(schema["properties"][name], {name: defaults[name]}, schema["$defs"], shown)
        if "pull" in names:
            ages = ", ".join(f"`{name}` {service.max_data_age_days}" for name, service in sorted(SERVICES.items()))
            paragraphs.append(f"Each service's `max_data_age_days`: {ages}.")
    return "\n\n".join(paragraphs)


def _section(field: Schema, defaults: dict[str, Any], models: Schema, shown: list[Schema]) -> Iterator[str]:
    """A section and those within it. `defaults` is by dotted name, as the families share a model and a table."""
    model = models[_model_in(field)]
    if "additionalProperties" in field:
        defaults = {f"{path}.NAME": {} for path in defaults}
    brackets = "`[[{}]]`" if "items" in field else "`[{}]`"
    yield "### " + ", ".join(map(brackets.format, defaults))
    if "description" in model:
        yield model["description"]

    # A plan or a tier inherits its fields, which are then named and not described again.
    repeated = [name for name, each in model["properties"].items() if each in shown]
    fields = {name: each for name, each in model["properties"].items() if name not in repeated}
    settings = {name: each for name, each in fields.items() if "description" in each}
    if settings:
        yield _table(settings, defaults, model.get("required", []))
    if repeated:
        yield f"It {'also ' if settings else ''}takes these, as above: {', '.join(f'`{name}`' for name in repeated)}."
    shown += settings.values()

    for inner in dict.fromkeys(filter(None, map(_model_in, fields.values()))):
        names = [name for name, each in fields.items() if _model_in(each) == inner]
        inner_defaults = {
            f"{path}.{name}": values.get(name) or {} for path, values in defaults.items() for name in names
        }
        yield from _section(fields[names[0]], inner_defaults, models, shown)


def _model_in(field: Schema) -> str:
    """The name of the model that a field holds, alone or in a list or table. Empty for a plain setting."""
    inner = field.get("items") or field.get("additionalProperties")
    return _model_in(inner) if inner else field.get("$ref", "").removeprefix("#/$defs/")


def _table(settings: dict[str, Schema], defaults: dict[str, Any], required: list[str]) -> str:
    titles = [f"`{path.rpartition('.')[2]}`" for path in defaults] if len(defaults) > 1 else ["Default"]
    rows = [["Setting", *titles, "Allowed", "Meaning"], ["---"] * (len(titles) + 3)]
    for name, field in settings.items():
        values = [each.get(name, field.get("default")) for each in defaults.values()]
        cells = [
            f"`{_toml(value)}`" if value is not None else "required" if name in required else "" for value in values
        ]
        rows.append([f"`{name}`", *cells, _allowed(field), field["description"].removesuffix(".")])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(inner)}" for key, inner in value.items()) + " }"
    return json.dumps(value)


def _allowed(field: Schema) -> str:
    if "anyOf" in field:
        return " or ".join(_allowed(option) for option in field["anyOf"] if option["type"] != "null")
    if "$ref" in field:
        return "table, as below"
    if "enum" in field:
        return ", ".join(f"`{_toml(choice)}`" for choice in field["enum"])
    if field["type"] == "array":
        most = f" of up to {field['maxItems']}" if "maxItems" in field else ""
        return f"list{most}: {_allowed(field['items'])}"
    if field["type"] == "object":
        return f"table: {_allowed(field['additionalProperties'])}"
    limits = ", ".join(f"{sign} {field[key]:g}" for key, sign in _LIMITS.items() if key in field)
    return f"{_KINDS[field['type']]} {limits}".strip()


if __name__ == "__main__":
    print(settings_reference())
