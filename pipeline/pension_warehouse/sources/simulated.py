"""The grid that `pensions simulate` leaves in data/raw."""

import numpy as np
import pandas as pd

from pension_warehouse.catalog.sql_files import shipped_table
from pension_warehouse.sources.files.document import Document
from pension_warehouse.sources.files.records import Reading, Rows
from pension_warehouse.sources.files.tables import parquet_header
from pension_warehouse.sources.publisher import Publisher, Reader


def read(document: Document) -> Reading:
    if document.is_parquet and set(parquet_header(document)) == _columns_of_a_run():
        with document.open() as file:
            runs = pd.read_parquet(file)
        yield Rows("raw.grid_runs", runs.assign(line=np.arange(1, len(runs) + 1)))


def _columns_of_a_run() -> set[str]:
    return set(shipped_table("raw.grid_runs").column_names) - {"source_file", "line"}


PUBLISHER = Publisher(
    name="simulation",
    title="The results of `pensions simulate`",
    credit="Pension Warehouse's own simulation",
    rank=200,
    fills=("raw.grid_runs",),
    readers=(Reader(read, turn=50),),
)
