"""The rows of the tables in which a build describes itself."""

from collections.abc import Iterable
from datetime import datetime

import pandas as pd

from pension_warehouse import __version__
from pension_warehouse.catalog.schema import Table
from pension_warehouse.settings import Settings, flatten
from pension_warehouse.warehouse.checks.results import TableResult
from pension_warehouse.warehouse.graph.meta_tables import CHECKS
from pension_warehouse.warehouse.graph.versions import code_checksum
from pension_warehouse.warehouse.releases.archive import FORMAT_VERSION


def of_settings(settings: Settings) -> pd.DataFrame:
    return pd.DataFrame(flatten(settings.affecting_results()), columns=["setting", "value"])


def of_release(number: int, built_at: datetime, what_if: str | None) -> pd.DataFrame:
    release = {
        "release": number,
        "built_at": built_at.replace(tzinfo=None),
        "what_if": what_if,
        "is_reproduction": False,
    }
    code = {"format_version": FORMAT_VERSION, "code_version": __version__, "code_sha256": code_checksum()}
    return pd.DataFrame([release | code])


def of_columns(tables: Iterable[Table]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "table_name": table.name,
            "column_name": each.name,
            "position": position,
            "type": each.type,
            "description": each.description or None,
            "unit": each.unit or None,
            "defined_in": table.file,
        }
        for table in tables
        if table.schema != "raw"
        for position, each in enumerate(table.columns, start=1)
    )


def of_checks(tables: Iterable[TableResult]) -> pd.DataFrame:
    rows = [{"table_name": table.name, **vars(outcome)} for table in tables for outcome in table.outcomes]
    return pd.DataFrame(rows, columns=CHECKS.column_names)
