"""The settings' reference as Markdown, from the JSON schema of their models. `make docs` runs this module."""

import json
from collections.abc import Iterator
from typing import Any

from pension_warehouse.settings import Settings
from pension_warehouse.settings.section import HIGHEST_RATE, LOWEST_RATE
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
_USUAL_LIST_LENGTH = 50
_INTRODUCTION = f"""# Settings

<!-- Written from the models in pipeline/pension_warehouse/settings, by `make docs`. Do not edit. -->

To change an assumption, write it in the workspace's optional `pensions.toml`, and run `pensions refresh`. These two
lines value every plan and country at 3% as well:

```toml
[bases.fixed_3]
rate = 0.03
```

- Rates are fractions: write 4.5% as `0.045`. Under Allowed, "rate" means {LOWEST_RATE} to {HIGHEST_RATE}.
- A range with no decimal points, such as 1 to 60, allows only whole numbers. One that starts with > excludes its start.
- A list holds each value once, and a list of numbers holds up to {_USUAL_LIST_LENGTH} unless another limit is shown.
- You choose each `NAME`: a plan's or tier's id, a country's three-letter code, a file's path, or else a name in
  lower-case letters, digits and underscores. The examples show which.
- An unknown or impossible setting stops the refresh. `meta.settings` records those behind each release."""
_KINDS = {"number": "number", "integer": "whole number", "string": "text", "boolean": "`true`, `false`"}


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
    rows = [["Setting", *titles, "Allowed", "Meaning"]]
    for name, field in settings.items():
        values = [each.get(name, field.get("default")) for each in defaults.values()]
        cells = [
            f"`{_toml(value)}`" if value is not None else "required" if name in required else "" for value in values
        ]
        rows.append([f"`{name}`", *cells, _allowed(field), field["description"].removesuffix(".")])
    if all(path.endswith(".NAME") for path in defaults) and not any(row[1] for row in rows[1:]):
        # A section that the user names may have no defaults at all, and then needs no column for them.
        rows = [[name, *rest] for name, _, *rest in rows]
    header, *lines = (f"| {' | '.join(row)} |" for row in rows)
    return "\n".join([header, "|---" * len(rows[0]) + "|", *lines])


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
        return f"list{_length(field)}: {_allowed(field['items'])}"
    if field["type"] == "object":
        return f"table: {_allowed(field['additionalProperties'])}"
    return _range(field) or _KINDS[field["type"]]


def _length(field: Schema) -> str:
    """A list's limit, where it is not the one that the introduction gives."""
    most = field.get("maxItems")
    usual = _USUAL_LIST_LENGTH if field["items"].get("type") in ("number", "integer") else None
    if most == usual:
        return ""
    return f" of up to {most}" if most else " of any length"


def _range(field: Schema) -> str:
    """Such as `1 to 60` for whole numbers, and `>0.0 to 0.5` for any. Empty if there are no limits."""
    if (field.get("minimum"), field.get("maximum")) == (LOWEST_RATE, HIGHEST_RATE):
        return "rate"
    low, high = (
        "".join(sign + _bound(field[key], field["type"]) for key, sign in keys.items() if key in field)
        for keys in ({"minimum": "", "exclusiveMinimum": ">"}, {"maximum": "", "exclusiveMaximum": "<"})
    )
    steps = f", in steps of {field['multipleOf']}" if "multipleOf" in field else ""
    if low and high:
        return f"{low} to {high}{steps}"
    return f"{low} or more{steps}" if low else f"up to {high}{steps}" if high else ""


def _bound(value: float, kind: str) -> str:
    """A year has no comma, so only longer numbers get them."""
    number = int(value) if kind == "integer" else float(value)
    return f"{number:,}" if number >= 10_000 else str(number)


if __name__ == "__main__":
    print(settings_reference())
