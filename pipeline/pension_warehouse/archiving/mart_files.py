"""What is worked out from a mart's Parquet file, in the same way when an archive is written and when it is checked."""

import glob
from pathlib import Path

import duckdb

from pension_warehouse.report.export import export_csv
from pension_warehouse.warehouse.database import OFFLINE, literal
from pension_warehouse.warehouse.query.reading import Described, DescribedColumn


def as_view(connection: duckdb.DuckDBPyConnection, name: str, parquet: Path) -> dict[str, str]:
    """Returns its columns' types."""
    connection.execute(f"create view {name} as from read_parquet({literal(glob.escape(str(parquet)))})")
    return dict(connection.execute(f"select column_name, column_type from (describe {name})").fetchall())


def write_as_csv(parquet: Path, csv: Path) -> None:
    with duckdb.connect(config={**OFFLINE}) as connection:
        columns = [DescribedColumn(name, kind, "", "") for name, kind in as_view(connection, "mart", parquet).items()]
        export_csv(connection, Described("mart", "", columns), csv)


def checksum_of_rows(parquet: Path) -> str:
    """The same whatever their order."""
    with duckdb.connect(config={**OFFLINE}) as connection:
        as_view(connection, "mart", parquet)
        in_order = """string_agg("the row"::text, chr(10) order by "the row"::text)"""
        return str(
            connection.execute(f"""select sha256(coalesce({in_order}, '')) from mart as "the row" """).fetchall()[0][0]
        )
