"""What users build on may grow, but never shrink or change its type."""

import dataclasses
import inspect
import json
import re
from enum import Enum

import dagster as dg
import duckdb
import pytest
import typer

from pension_warehouse import api
from pension_warehouse.assets.automation import build_definitions
from pension_warehouse.assets.server import LOCATION
from pension_warehouse.assets.stages import GRAPH
from pension_warehouse.cli import app
from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import Settings
from pension_warehouse.sources.own import LAYOUTS
from pension_warehouse.warehouse.query.reading import describe_tables, open_published
from tests.support import CITY, ROOT

PINNED = ROOT / "tests" / "public_surface.txt"


def columns(lab):
    with open_published(lab.workspace) as connection:
        for table in describe_tables(connection).values():
            yield from (f"column {table.name}.{column.name} {column.type}" for column in table.columns)
        macros = "from duckdb_functions() where database_name = 'warehouse' and schema_name = 'marts'"
        for name, parameters in connection.execute(f"select function_name, parameters {macros}").fetchall():
            yield f"macro marts.{name}({', '.join(parameters)})"


def kinds(annotation):
    if isinstance(annotation, type) and issubclass(annotation, Enum):
        return [choice.value for choice in annotation]
    return [getattr(annotation, "__name__", annotation)]


def with_narrower_kinds(names):
    """An argument that takes any text still takes the numbers that it took."""
    return names | {re.sub(r"^(command .*) str\b", r"\1 int", name) for name in names}


def commands():
    group = typer.main.get_command(app)
    for name, command in {"": group, **group.commands}.items():
        for position, parameter in enumerate(command.params):
            for flag in parameter.opts:
                place = flag if flag.startswith("-") else f"argument {position}"
                for kind in kinds(parameter.type_descriptor.annotation):
                    yield f"command pensions {name} {place} {kind}{' required' * parameter.required}"


def settings(schema, path, definitions):
    if "$ref" in schema:
        yield from settings(definitions[schema["$ref"].rpartition("/")[2]], path, definitions)
    for option in schema.get("anyOf", []):
        yield from settings(option, path, definitions)
    members = [schema.get("additionalProperties"), schema.get("items"), *schema.get("patternProperties", {}).values()]
    for name, part in [*schema.get("properties", {}).items(), *(("*", m) for m in members if isinstance(m, dict))]:
        yield from settings(part, [*path, name], definitions)
    if schema.get("type") not in (None, "object", "null"):
        yield from (f"setting {'.'.join(path)} {kind}" for kind in schema.get("enum", [schema["type"]]))


def python_names():
    for name in api.__all__:
        thing = getattr(api, name)
        yield f"python {name}"
        if inspect.isfunction(thing) or dataclasses.is_dataclass(thing) or hasattr(thing, "_fields"):
            for position, parameter in enumerate(inspect.signature(thing).parameters.values()):
                yield f"python {name} {position} {parameter.name}{' required' * (parameter.default is parameter.empty)}"


def dagster_names(lab):
    definitions = build_definitions(lab.workspace)
    for assets in definitions.assets:
        yield from (f"dagster asset {spec.key.to_user_string()}" for spec in assets.specs)
        yield from (f"dagster group {spec.group_name}" for spec in assets.specs)
        yield from (f"dagster check {spec.asset_key.to_user_string()} {spec.name}" for spec in assets.check_specs)
    for kind in ("job", "schedule", "sensor"):
        yield from (f"dagster {kind} {each.name}" for each in getattr(definitions, f"{kind}s"))
    for option in ("force", "pull"):
        dg.validate_run_config(definitions.resolve_job_def("refresh"), {"ops": {GRAPH: {"config": {option: True}}}})
        yield f"dagster config ops.{GRAPH}.config.{option}"
    yield f"dagster location {LOCATION}"


def test_the_public_surface_is_pinned(bundled, tmp_path):
    schema = Settings.model_json_schema()
    inputs = [f"input {layout.name}: {', '.join(layout.required)}" for layout in LAYOUTS]
    now = {*columns(bundled), *commands(), *settings(schema, [], schema["$defs"]), *python_names(), *inputs}
    now |= set(dagster_names(bundled))
    pinned = set(PINNED.read_text().splitlines())
    assert not pinned - with_narrower_kinds(now), "These were released, and must keep working."
    (tmp_path / PINNED.name).write_text("".join(f"{line}\n" for line in sorted(now | pinned)))
    assert not now - pinned, f"These are new. To promise them, copy {tmp_path / PINNED.name} to {PINNED}."


def test_an_argument_may_widen_from_numbers_to_text_but_not_back():
    as_text, as_number = "command pensions diff argument 0 str", "command pensions diff argument 0 int"
    assert as_number in with_narrower_kinds({as_text})
    assert as_text not in with_narrower_kinds({as_number})
    assert with_narrower_kinds({"setting refresh.schedule str"}) == {"setting refresh.schedule str"}


def everything_in(lab):
    return {path: path.read_bytes() for path in lab.home.rglob("*") if path.is_file()}


@pytest.mark.parametrize("force", [False, True])
@pytest.mark.parametrize(
    "name", [".pensions/state.json", ".pensions/releases/1/release.json", "data/marts/warehouse.duckdb"]
)
def test_a_newer_format_is_refused_and_left_alone(released, name, force):
    path = released.write("city.csv", CITY).home / name
    if path.suffix == ".json":
        path.write_text(json.dumps({"format_version": 2}))
    else:
        with duckdb.connect(path) as connection:
            connection.execute("update meta.release set format_version = 2")
        with pytest.raises(PensionsError, match="Upgrade Pension Warehouse"):
            open_published(released.workspace)
    before = everything_in(released)
    with pytest.raises(PensionsError, match=f"{name} has format version 2, and this Pension Warehouse reads up to 1"):
        released.refresh(force=force)
    assert everything_in(released) == before
