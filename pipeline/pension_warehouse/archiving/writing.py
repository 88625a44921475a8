"""Writing a release as a data package in one zip file."""

import hashlib
import io
import json
import re
import tempfile
from datetime import datetime
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from pension_warehouse.archiving.descriptor import (
    DESCRIPTOR_FILE,
    OUR_KEY,
    PackagedRelease,
    RecordedTable,
    path_of_mart,
)
from pension_warehouse.archiving.mart_files import checksum_of_rows, write_as_csv
from pension_warehouse.report.citation import Citation
from pension_warehouse.report.csv_text import write_csv
from pension_warehouse.settings import parse_settings, validate_settings
from pension_warehouse.sources.registry import PUBLISHERS
from pension_warehouse.warehouse.database import open_read_only
from pension_warehouse.warehouse.query.reading import Described, describe_tables
from pension_warehouse.warehouse.releases.archive import FORMAT_VERSION, Release
from pension_warehouse.warehouse.releases.kept_files import find_files, recipe_of
from pension_warehouse.warehouse.releases.members import (
    inputs_read_in_part,
    inputs_with_members,
    marts_that_read_members,
)
from pension_warehouse.warehouse.releases.recipe import RAW
from pension_warehouse.workspace import Workspace, checksum

_HOLDS_MEMBERS = "It may hold members' own rows. --with-members includes it."
_READ_IN_PART = "A mapping passes over a part of it, which may hold members' own rows. --with-members includes it."
_LOST = "It had changed or gone before the release was pinned or archived."
_COMPRESSED_ALREADY = (".parquet", ".zip", ".gz", ".xlsx")
_FIELD_TYPES = {
    "VARCHAR": "string",
    "BOOLEAN": "boolean",
    "DATE": "date",
    **dict.fromkeys(("DOUBLE", "FLOAT"), "number"),
    **dict.fromkeys(("BIGINT", "INTEGER", "SMALLINT", "TINYINT"), "integer"),
}
_README = """\
{citation}

This is a Frictionless data package, which datapackage.json describes with a checksum for each file.

  marts/           the results, as CSV and Parquet. An empty value is unknown, not 0. Quote the caveats too
  definitions.csv  what each mart and column means
  pensions.toml    the settings that were given
  data/raw/, sql/  the inputs, and the analyst's own SQL

To build it again and compare, install Pension Warehouse {version} and run this in an empty folder:

  pensions reproduce THIS_FILE.zip

Each publisher's terms apply to its data.
"""


def write_package(
    release: Release, workspace: Workspace, path: Path, *, with_members: bool, with_restricted: bool
) -> dict[str, str]:
    """Returns why each file or mart is left out."""
    recipe, citation = recipe_of(release, workspace), Citation.of(release)
    found = find_files(recipe, workspace)
    left_out = {name: _LOST for name in recipe.files if name not in found}
    left_out |= {} if with_restricted else _restricted_inputs(release)
    if not with_members:
        settings = validate_settings(parse_settings(recipe.settings, "pensions.toml"), "The release's settings")
        left_out |= {f"{RAW}{name}": _READ_IN_PART for name in inputs_read_in_part(release, settings)}
        private = [*(f"{RAW}{name}" for name in inputs_with_members(release)), *marts_that_read_members(release)]
        left_out |= dict.fromkeys(private, _HOLDS_MEMBERS)
    left_out = dict(sorted(left_out.items()))
    with open_read_only(release.warehouse) as connection:
        marts = [table for name, table in describe_tables(connection).items() if name.startswith("marts.")]
    packaged = PackagedRelease(
        format_version=FORMAT_VERSION,
        number=release.number,
        what_if=release.what_if,
        built_at=datetime.fromisoformat(release.built_at),
        code_version=release.code_version,
        code_sha256=release.code_sha256,
        recipe=recipe,
        marts={
            mart.name: (checksum_of_rows if mart.name in left_out else checksum)(_file_of(mart, release))
            for mart in marts
        },
        tables={name: _recorded(table) for name, table in release.tables.items()},
        left_out=left_out,
    )
    marts = [mart for mart in marts if mart.name not in left_out]
    with ZipFile(path, "w", ZIP_DEFLATED, strict_timestamps=False) as file:
        package = _Package(file)
        _add_marts(package, marts, release)
        package.add_text("definitions.csv", _definitions(marts))
        package.add_text("README.txt", _readme(citation, packaged))
        package.add_text("pensions.toml", recipe.settings)
        for name in sorted(found.keys() - left_out.keys()):
            package.add(name, found[name], recipe.files[name])
        descriptor = _descriptor(citation, package.resources) | {OUR_KEY: packaged.model_dump(mode="json")}
        file.writestr(DESCRIPTOR_FILE, json.dumps(descriptor, indent=1, ensure_ascii=False))
    return left_out


class _Package:
    """Each file that is added is listed as a resource."""

    def __init__(self, file: ZipFile) -> None:
        self._file = file
        self.resources: list[dict[str, Any]] = []

    def add(self, path: str, source: Path, sha256: str, **described: object) -> None:
        self._file.write(source, path, ZIP_STORED if path.lower().endswith(_COMPRESSED_ALREADY) else ZIP_DEFLATED)
        self._list(path, sha256, described)

    def add_text(self, path: str, text: str) -> None:
        self._file.writestr(path, text)
        self._list(path, hashlib.sha256(text.encode()).hexdigest(), {})

    def _list(self, path: str, sha256: str, described: dict[str, object]) -> None:
        name = re.sub(r"[^a-z0-9._-]+", "-", path.lower())
        if any(name == resource["name"] for resource in self.resources):
            name += f"-{len(self.resources)}"
        size = self._file.getinfo(path).file_size
        listed = {"name": name, "type": "file", "path": path, "bytes": size, "hash": f"sha256:{sha256}"}
        self.resources.append(listed | described)


def _add_marts(package: _Package, marts: list[Described], release: Release) -> None:
    """The standard's tools read CSV. Parquet keeps every type and every character, and is what is compared."""
    with tempfile.TemporaryDirectory() as folder:
        for mart in marts:
            parquet, csv = _file_of(mart, release), Path(folder, "mart.csv")
            write_as_csv(parquet, csv)
            package.add(path_of_mart(mart.name, "csv"), csv, checksum(csv), **_as_table(mart))
            package.add(path_of_mart(mart.name), parquet, release.files[parquet.name])


def _restricted_inputs(release: Release) -> dict[str, str]:
    with open_read_only(release.warehouse) as connection:
        formats = connection.execute("select source_file, format from meta.sources where format is not null").fetchall()
    return {
        f"{RAW}{name}": f"{publisher.restriction} --with-restricted includes it."
        for name, read_as in formats
        for publisher in PUBLISHERS.values()
        if publisher.restriction and publisher.name in read_as.split(", ")
    }


def _file_of(mart: Described, release: Release) -> Path:
    return release.folder / f"{mart.name.removeprefix('marts.')}.parquet"


def _recorded(table: dict[str, Any]) -> RecordedTable:
    """Not its preview or its checks, which hold rows."""
    return RecordedTable(
        version=table.get("version"), made_from=table.get("made_from", []), files=list(table.get("files", ()))
    )


def _as_table(mart: Described) -> dict[str, Any]:
    fields = [
        {"name": column.name, "type": _FIELD_TYPES.get(column.type, "any"), "description": column.comment}
        for column in mart.columns
    ]
    return {
        "name": mart.name,
        "type": "table",
        "description": mart.comment,
        "format": "csv",
        "mediatype": "text/csv",
        "encoding": "utf-8",
        "dialect": {"delimiter": ",", "lineTerminator": "\n"},
        "schema": {"fields": fields},
    }


def _definitions(marts: list[Described]) -> str:
    text = io.StringIO()
    write_csv(text, [("table", "column", "type", "meaning")])
    for mart in marts:
        write_csv(text, [(mart.name, "", "", mart.comment)])
        write_csv(text, ((mart.name, column.name, column.type, column.comment) for column in mart.columns))
    return text.getvalue()


def _readme(citation: Citation, packaged: PackagedRelease) -> str:
    checksums = packaged.recipe.files | packaged.marts
    left_out = [f"{name}\n  sha256 {checksums[name]}\n  {reason}\n" for name, reason in packaged.left_out.items()]
    heading = ["These are left out. `pensions reproduce --add FILE` knows an input by its checksum.\n"]
    opening = _README.format(citation=citation.as_text(), version=packaged.code_version)
    return "\n".join([opening, *(heading if left_out else []), *left_out])


def _descriptor(citation: Citation, resources: list[dict[str, Any]]) -> dict[str, Any]:
    release = citation.release
    return {
        "name": re.sub(r"[^a-z0-9._]+", "-", f"pension-warehouse-{release.title}".lower()).strip("-"),
        "title": f"Pension Warehouse, {release.title}",
        "description": citation.reference,
        "created": release.built_at,
        "sources": [{"title": credit} for credit in citation.credits],
        "resources": resources,
    }
