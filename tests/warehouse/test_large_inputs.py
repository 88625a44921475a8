"""What a refresh does otherwise for much data, tried on a little."""

import psutil
import pytest

from pension_warehouse.errors import PassingFailure, PensionsError
from pension_warehouse.warehouse import filling, parsing
from pension_warehouse.warehouse.parsed_files import store_built_in
from pension_warehouse.warehouse.refresh import Refresh
from pension_warehouse.warehouse.snapshot import Snapshot
from tests.support import CITY, PLANS


@pytest.fixture
def in_processes(monkeypatch):
    monkeypatch.setattr(parsing, "_BYTES_WORTH_PROCESSES", 0)
    monkeypatch.setattr(parsing, "_BYTES_FOR_EACH_PROCESS", 1)


def readers():
    commands = {child: child.as_dict(["cmdline"], ad_value=[])["cmdline"] for child in psutil.Process().children()}
    return [child for child, command in commands.items() if parsing._READER_MODULE in command]


def test_files_read_by_other_processes_give_the_same_rows_and_refusals(lab, in_processes):
    for number in range(3):
        lab.write(f"{number}.csv", CITY.replace("city", f"process{number}"))
    assert lab.make("core.plans").rows("select plan_id, source_file from core.plans") == [
        (f"process{n}", f"{n}.csv") for n in range(3)
    ]
    with pytest.raises(PensionsError, match=r"3\.csv, line 2(.|\n)*4\.csv, line 2"):
        lab.write("3.csv", CITY.replace("7%", "high")).write("4.csv", CITY.replace("USD", "gold")).make("core.plans")
    assert readers() == []


@pytest.mark.parametrize("worker_is_first", [False, True])
def test_the_built_in_tables_are_the_same_whichever_process_reads_them(lab, tmp_path, in_processes, worker_is_first):
    snapshot = Snapshot.take(lab.write("city.csv", CITY).workspace)
    reading = parsing.Parsing(snapshot, tmp_path / "new cache", force=False)
    if worker_is_first:
        assert reading._built_in_begun.result().rows
    assert reading.outcomes(print)["city.csv"].rows == {"raw.plans": 1}
    assert reading.built_in().checksums == store_built_in(tmp_path / "here").checksums
    assert readers() == []


def test_a_refresh_that_fails_before_it_asks_for_the_files_ends_their_readers(lab, in_processes):
    with Refresh(lab.write("city.csv", CITY).sql("marts/mine.sql", "selct 1").workspace, print) as refresh:
        refresh.start_processes()
        assert len(readers()) == 1
        with pytest.raises(PensionsError, match=r"mine\.sql, line 1"):
            refresh.read()
    assert readers() == []


def test_a_reader_that_dies_is_reported_with_its_file(lab, in_processes):
    with Refresh(lab.write("city.csv", CITY).workspace, print) as refresh:
        refresh.start_processes()
        (reader,) = readers()
        reader.kill()
        with pytest.raises(PassingFailure, match=r"city\.csv: the process that was reading it stopped"):
            refresh.read()


@pytest.mark.parametrize("plan_years_at_a_time", [2, 4, 6])
def test_revaluations_made_in_parts_are_those_made_whole(lab, monkeypatch, plan_years_at_a_time):
    """Parts end within a plan's years or with them. With parts of two, one ends with the very last plan."""
    rows = [
        f"{plan},USA,{year}-12-31,USD,{year},7%,800"
        for plan in ("o'brien", "Zulu", "école")
        for year in (2018, 2019, 2020)
    ]
    lab.write("plans.csv", "\n".join([PLANS, *rows]))
    whole = lab.make("marts.plan_revaluations").rows("from marts.plan_revaluations")
    monkeypatch.setattr(filling, "_PLAN_YEARS_AT_A_TIME", plan_years_at_a_time)
    assert lab.make("marts.plan_revaluations").rows("from marts.plan_revaluations") == whole
    assert len(whole) == 9 * 4
    assert len(filling._parts(lab.build.connection, lab.build.declared["marts.plan_revaluations"])) > 1
