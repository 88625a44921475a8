"""A workspace to experiment in, and the publishers' sample files where they are at hand."""

import io
import os
import socket
import subprocess
import sys
import time
import tomllib
import zipfile
from pathlib import Path
from textwrap import dedent

import openpyxl
import pandas as pd
import pytest

from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import Settings
from pension_warehouse.sources.files.records import Notice
from pension_warehouse.sources.own.any_table import TablePart
from pension_warehouse.sources.readers import read_file
from pension_warehouse.sources.registry import PUBLISHERS
from pension_warehouse.warehouse.checks.results import TableResult
from pension_warehouse.warehouse.graph.lineage import Lineage
from pension_warehouse.warehouse.graph.loader import load_catalog, package_catalog
from pension_warehouse.warehouse.ingest.loading import ingest
from pension_warehouse.warehouse.ingest.snapshot import Snapshot
from pension_warehouse.warehouse.query.reading import open_published
from pension_warehouse.warehouse.refresh import Refresh
from pension_warehouse.workspace import Workspace
from tests.forking import run_python
from tests.table_cache import CachingBuild

ROOT = Path(__file__).parents[1]
SAMPLES = Path(os.environ.get("PENSIONS_SAMPLES", ROOT.parent / "shared" / "data"))
CASES = ROOT / "tests" / "cases"
COMMAND = [sys.executable, "-m", "pension_warehouse"]
PLANS = "plan_id,country,valuation_date,currency,liability,discount_rate,assets"
CITY = f"{PLANS}\ncity,USA,2020-12-31,USD,1000,7%,800"
ENDLESS = "select count(*) as n from range(10_000_000_000_000) as numbers(i) where hash(i) % 7 = 1"
TABLES, MARTS, MODELS = package_catalog().tables, package_catalog().marts, package_catalog().models


def some(cases, in_ci):
    """Cases for a test, of which CI runs a few and `make faults` all."""
    return [pytest.param(case, marks=[] if case in in_ci else pytest.mark.exhaustive) for case in cases]


def sample(name):
    """A real download. These may not be redistributed, so a test that needs one is skipped without it."""
    if not (SAMPLES / name).exists():
        pytest.skip("publishers' sample files are not here; set PENSIONS_SAMPLES to their folder")
    return SAMPLES / name


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, seconds=300, pause=0.2):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(pause)


def content_of(text):
    return text if isinstance(text, bytes) else dedent(text).lstrip("\n").encode()


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def parquet(frame):
    return pd.DataFrame(frame).to_parquet()


class Read:
    """What the readers make of one file."""

    def __init__(self, source, name="input.csv", mapping=None):
        name, source = (
            (f"{source.parent.name}/{source.name}", source) if isinstance(source, Path) else (name, content_of(source))
        )
        inputs = Settings(
            **tomllib.loads(f'[inputs."*"]\n{mapping}' if mapping and "[inputs" not in mapping else mapping or "")
        ).inputs
        pieces = list(read_file(name, source, inputs))
        self.publisher = pieces[0][0]
        self.notices = [piece.text for _, piece in pieces if isinstance(piece, Notice) and piece.warns]
        self.remarks = [piece.text for _, piece in pieces if isinstance(piece, Notice) and not piece.warns]
        self._rows = [piece for _, piece in pieces if not isinstance(piece, Notice)]
        for publisher, piece in pieces:
            edges = (*PUBLISHERS[publisher].fills, "raw.rejections")
            assert isinstance(piece, Notice | TablePart) or piece.table in edges, (
                "the lineage graph would lack this edge"
            )

    def __getitem__(self, table):
        frames = [rows.frame for rows in self._rows if rows.table in (table, f"raw.{table}")]
        return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()

    def one(self, table, **where):
        frame = self[table]
        for column, value in where.items():
            frame = frame[frame[column] == value]
        assert len(frame) == 1, frame
        return frame.iloc[0]


def refusal(source, name="input.csv", mapping=None):
    with pytest.raises(PensionsError) as caught:
        Read(source, name, mapping)
    return str(caught.value)


def changed_by(lab, model, before, after):
    """Whether a model gives other rows under the second settings than under the first."""
    key = (model.function, before.model_dump_json())
    if key not in lab.results:
        lab.results[key] = model.run(lab.build.connection, before)
    return any(not lab.results[key][name].equals(rows) for name, rows in model.run(lab.build.connection, after).items())


class Lab:
    def __init__(self, home, cache=None, previous=None):
        self.home = home
        self.workspace = Workspace(home)
        self.cache = cache or home / "cache"
        self.previous = previous
        self.build = None
        self.results = {}
        # Of a published file that will not change, since opening it takes longer than most queries.
        self.kept_open = None

    def write(self, name, text):
        path = self.workspace.raw / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content_of(text))
        return self

    def sql(self, name, text):
        path = self.workspace.sql / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content_of(text))
        return self

    def add(self, *samples):
        for name in samples:
            self.write(name.removeprefix("published/"), sample(name).read_bytes())
        return self

    def add_case(self, name):
        """The small made-up inputs in tests/cases/NAME."""
        for path in (CASES / name).iterdir():
            self.write(path.name, path.read_bytes())
        return self

    def settings(self, text):
        self.workspace.settings_file.write_bytes(content_of(text))
        return self

    def make(self, *tables):
        """Build and check just these tables, and keep them open for `rows`. Quicker than a refresh."""
        self.close()
        snapshot, path = Snapshot.take(self.workspace), self.home / "warehouse.duckdb"
        for leftover in (path, path.with_suffix(".duckdb.wal")):
            leftover.unlink(missing_ok=True)
        lineage = Lineage(load_catalog(snapshot.user_sql, snapshot.settings.inputs, snapshot.checksums))
        ingested = ingest(snapshot, self.cache, force=False, announce=lambda _: None)
        self.build = CachingBuild(path, snapshot, lineage, ingested, 1, self.previous)
        # On so few rows a second thread only spins, and takes the core from the other worker's tests.
        self.build.connection.execute("set threads = 1")
        self.build.make_only(tables)
        return self

    def refuses(self, *tables):
        with pytest.raises(PensionsError) as caught:
            self.make(*tables)
        return str(caught.value)

    def refresh(self, **options):
        """Refresh and publish without Dagster. Returns the tables by name; `said` holds the announcements."""
        self.close()
        self.said = []
        with Refresh(self.workspace, self.said.append, **options) as refresh:
            return {name: TableResult.from_dict(record) for name, record in refresh.publish().tables.items()}

    def close(self):
        if self.build:
            self.build.close()
        self.build = None

    def rows(self, sql):
        if self.build:
            return self.build.connection.execute(sql).fetchall()
        if self.kept_open:
            return self.kept_open.execute(sql).fetchall()
        with open_published(self.workspace) as connection:
            return connection.execute(sql).fetchall()

    def row(self, sql):
        (row,) = self.rows(sql)
        return row

    def value(self, sql):
        (value,) = self.row(sql)
        return value

    def warnings(self):
        return {o.check_name: o.detail for built in self.build.tables.values() for o in built.outcomes if not o.passed}

    def run(self, *arguments, **options):
        """Run a command in a process of its own. With any of `subprocess.run`'s options, Python starts afresh."""
        if options:
            return self.run_afresh(*arguments, **options)
        return run_python("import pension_warehouse.__main__", *arguments, cwd=self.home)

    def run_afresh(self, *arguments, **options):
        return subprocess.run(
            [*COMMAND, *arguments], cwd=self.home, capture_output=True, text=True, timeout=600, **options
        )

    def start(self, *arguments, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen([*COMMAND, *arguments], cwd=self.home, **pipes, **options)

    def output(self, *arguments):
        """What a command that must succeed prints."""
        done = self.run(*arguments)
        assert done.returncode == 0, done.stderr + done.stdout
        return done.stdout

    def refusal(self, *arguments):
        """The message of a command that must fail."""
        done = self.run(*arguments)
        assert done.returncode and "Traceback" not in done.stderr, done.stderr + done.stdout
        return done.stderr
