"""What several of this folder's tests need."""

import re

import duckdb

from pension_warehouse.cli.exporting import writing
from pension_warehouse.warehouse.releases.archive import FORMAT_VERSION, Release
from pension_warehouse.workspace import WAREHOUSE_FILE, Workspace, checksum

RELEASE = "select release from meta.release"


def small_release(archive, number, **marts):
    folder = archive.folder / str(number)
    folder.mkdir(parents=True)
    with duckdb.connect(folder / WAREHOUSE_FILE) as connection:
        connection.execute(f"""
            create schema meta;
            create table meta.release as select {number} as release, 1 as format_version, 'today' as built_at
        """)
    for name, content in marts.items():
        (folder / f"{name}.parquet").write_text(content, encoding="utf-8")
    files = {path.name: checksum(path) for path in folder.iterdir()}
    Release(folder, FORMAT_VERSION, number, "2026-01-01T00:00:00+00:00", "", "", "", {}, {}, {}, files).write_manifest()


def holds_exactly(archive, number):
    release, marts = archive.get(number), archive.workspace.marts
    return {path.name: checksum(path) for path in marts.iterdir()} == release.files


def names_file_and_remedy(message, name):
    return re.search(rf"{re.escape(name)} is open in another program.*Close it there and try again", message)


def export(home, path, content=b"new"):
    with writing(Workspace(home), path) as partial:
        partial.write_bytes(content)
