"""How each service is asked, and what becomes of a reply that is not what was hoped for."""

import gzip
import hashlib
import json
import time
import tomllib
from dataclasses import replace

import dagster as dg
import pytest

from pension_warehouse.assets.automation import build_definitions
from pension_warehouse.settings import Settings
from pension_warehouse.sources.pulling.fetching import Fetcher
from pension_warehouse.sources.pulling.receipts import load_receipt
from pension_warehouse.sources.pulling.services import address_of
from tests.sources.pulling.loopback import fault, queue_status, queued
from tests.sources.pulling.scripted import FRED, reply
from tests.support import CITY

pytestmark = pytest.mark.slow
OECD = b"DATAFLOW,REF_AREA,MEASURE,UNIT_MEASURE,TIME_PERIOD,OBS_VALUE\nOECD:PAG(1.0),FRA,PEP,PT_B1GQ,2099,13.9\n"
ECB = b"KEY,FREQ,CURRENCY,CURRENCY_DENOM,TIME_PERIOD,OBS_VALUE\nk,D,USD,EUR,2099-12-31,1.2\n"
EUROSTAT = gzip.compress(b"unit,sector,na_item,geo\\time\t2099\nPC_GDP,S13,GD,EL\t206.3\n")
PPD = b"ppd_id,fy,fye,ActLiabilities_GASB,InvestmentReturnAssumption_GASB\n1,2099,2099-06-30,5,0.07\n"


def page(number, pages, year, total=None):
    row = {"indicator": {"id": "X", "value": "X"}, "countryiso3code": "FRA", "date": str(year), "value": 1}
    return json.dumps([{"page": number, "pages": pages, "per_page": "1", "total": total or pages}, [row]]).encode()


@pytest.mark.parametrize(
    ("name", "body", "path"),
    [
        ("oecd", OECD, "/public/rest/data/ID/all?format=csvfile"),
        ("eurostat", EUROSTAT, "/eurostat/api/dissemination/sdmx/2.1/data/ID?format=TSV&compressed=true"),
        ("world_bank", page(1, 1, 2099), "/v2/country/all/indicator/ID?format=json&per_page="),
        ("fred", FRED, "/graph/fredgraph.csv?id=ID"),
        ("ecb", ECB, "/service/data/ID?format=csvdata"),
        ("ppd", PPD, "/api/?q=QVariables&variables=ppd_id,"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isidentifier() else "",
)
def test_each_service_is_asked_in_its_own_way(service, name, body, path):
    result = service.pull(name, reply(body))
    ((asked, headers),) = service.server.requests
    assert (result.status, result.stale, asked[: len(path)]) == ("downloaded", None, path)
    assert headers["User-Agent"].startswith("pension-warehouse/")
    assert service.pull(name, reply(body)).status == "unchanged"


def test_the_address_time_and_checksum_reach_the_warehouse(service):
    service.pull("fred", reply(FRED))
    address, when, checksum = service.lab.make("meta.sources").row(
        "select address, downloaded_at, sha256 from meta.sources"
    )
    assert (address.endswith("?id=ID"), when[:2], checksum) == (True, "20", hashlib.sha256(FRED).hexdigest())


def test_pages_are_joined(service):
    assert "3 rows" in service.pull("world_bank", *(reply(page(n, 3, 2090 + n)) for n in (1, 2, 3))).detail
    assert [path[-6:] for path, _ in service.server.requests] == ["page=1", "page=2", "page=3"]


@pytest.mark.parametrize("wait", ["2", "2.000"])
def test_retry_after_is_honoured(service, wait):
    start = time.monotonic()
    busy = reply(status=429, Retry_After=wait)
    assert service.pull("oecd", busy, reply(OECD), max_wait_seconds=5).status == "downloaded"
    assert time.monotonic() - start >= 2


@pytest.mark.parametrize(
    "setback",
    [reply(status=503), reply(b"ASYNCHRONOUS_RESPONSE", 413), reply(EUROSTAT[:20], Content_Length=99)],
    ids=["busy", "not ready", "cut off"],
)
def test_a_passing_failure_is_retried(service, setback):
    assert service.pull("eurostat", setback, setback, reply(EUROSTAT)).status == "downloaded"


GOOD = {"oecd": OECD, "eurostat": EUROSTAT, "world_bank": page(1, 1, 2099), "fred": FRED, "ecb": ECB}
SETBACKS = {
    "always busy": ("oecd", reply(status=503), "failed", "tried 3 times"),
    "a long wait": ("oecd", reply(status=429, Retry_After=3600), "failed", "a wait of 3,600 seconds"),
    "wrong flow": ("oecd", reply(b"Could not find Dataflow", 404), "failed", "Check the id"),
    "short key": ("oecd", reply(status=422), "failed", "too few parts"),
    "no records": ("oecd", reply(b"NoRecordsFound", 404), "empty", "nothing matches"),
    "empty body": ("oecd", reply(), "empty", "nothing matches"),
    "header alone": ("oecd", reply(OECD.splitlines()[0]), "empty", "nothing matches"),
    "login page": ("oecd", reply(b"<!DOCTYPE html><html><form>Sign in</form>"), "failed", "web page"),
    "forbidden": ("fred", reply(b"<html>Blocked</html>", 403), "failed", "answers 403. The service, or your office"),
    "a fault": ("eurostat", reply(fault(140, "INVALID_QUERY")), "failed", '"INVALID_QUERY". Check the id'),
    "a fault for no data": ("eurostat", reply(fault(100, "NO_RESULTS")), "empty", "nothing matches"),
    "stuck in the queue": ("eurostat", reply(queued("t")), "failed", "still in Eurostat's queue"),
    "another format": ("oecd", reply(FRED), "failed", "not in this service's format"),
    "too large": ("eurostat", reply(status=413), "failed", "fewer countries"),
    "cut-off gzip": ("eurostat", reply(EUROSTAT[:-9]), "failed", "cut off"),
    "cut off with no length": ("fred", reply(FRED[:-3], Content_Length=None), "failed", "cut off"),
    "no rates": ("ecb", reply(status=404), "empty", "nothing matches"),
    "error as 200": ("world_bank", reply(b'[{"message":[{"key":"Invalid value"}]}]'), "failed", "Invalid value"),
    "no match": ("world_bank", reply(b'[{"page":0,"pages":0,"total":0},null]'), "empty", "nothing matches"),
    "the same page again": ("world_bank", reply(page(1, 2, 2090)), "failed", "page 2 is not"),
    "rows missing": ("world_bank", reply(page(1, 1, 2090, total=5)), "failed", "there are 5"),
}


@pytest.mark.parametrize("setback", SETBACKS)
def test_the_last_good_copy_survives(service, setback):
    name, bad, status, words = SETBACKS[setback]
    service.pull(name, reply(GOOD[name]))
    before = service.files()
    result = service.pull(name, bad)
    assert (result.status, service.files()) == (status, before)
    assert words in result.detail


def test_a_silent_server_times_out(service):
    assert "no answer within" in service.pull("fred", reply(FRED, delay=1), timeout_seconds=0.05, retries=0).detail


def test_an_unchanged_dataset_is_not_sent_again(service):
    stamp = "Fri, 01 Jan 2021 00:00:00 GMT"
    service.pull("ecb", reply(ECB, Last_Modified=stamp))
    assert service.pull("ecb", reply(status=304)).status == "unchanged"
    assert service.server.requests[0][1]["If-Modified-Since"] == stamp


def test_a_series_that_has_ended_is_stale(service):
    assert "its data end on 2016-10-28" in service.pull("fred", reply(b"DATE,DSWP30\n2016-10-28,2.1\n")).stale


def test_a_source_not_reached_for_weeks_warns_at_the_next_refresh(service):
    service.pull("fred", reply(FRED))
    replace(load_receipt(service.folder), checked_at="2020-01-01T00:00:00+00:00").save(service.folder)
    assert (
        "last downloaded on 2020-01-01"
        in service.lab.make("meta.sources").warnings()["files_are_read_without_assumptions"]
    )


def test_the_command_fails_clearly_without_the_service(service):
    service.configure("fred", reply(FRED))
    service.server.shutdown()
    service.server.server_close()
    done = service.lab.run("pull")
    assert (done.returncode, "cannot be reached" in done.stderr, "Traceback" in done.stderr) == (1, True, False)


@pytest.mark.parametrize(("answer", "quotes"), [(reply(FRED), 1), (reply(status=503), 0)], ids=["up", "down"])
def test_the_scheduled_job_pulls_and_refreshes_whether_or_not_the_service_is_up(service, released, answer, quotes):
    service.lab = released
    service.configure("fred", answer)
    definitions = build_definitions(released.workspace)
    (request,) = (
        definitions.resolve_schedule_def("daily_refresh").evaluate_tick(dg.build_schedule_context()).run_requests
    )
    assert definitions.resolve_job_def("refresh").execute_in_process(request.run_config).success
    assert released.value("select count(*) from core.yield_curves where publisher = 'fred'") == quotes


def test_the_example_names_six_services(lab, monkeypatch):
    monkeypatch.delenv("PENSIONS_MIRROR")
    pull = Settings.model_validate(tomllib.loads(lab.run("pull", "--example").stdout)).pull
    sources = pull.sources
    assert len({source.service for source in sources.values()}) == 6
    assert (
        address_of(sources["exchange_rates"], pull)
        == "https://data-api.ecb.europa.eu/service/data/EXR/D..EUR.SP00.A?format=csvdata&detail=dataonly"
    )


def test_eurostats_queue_is_followed_and_joined_again_after_expiry(service):
    statuses = [reply(queue_status(status)) for status in ("EXPIRED", "PROCESSING", "AVAILABLE")]
    replies = [reply(queued("one")), statuses[0], reply(queued("two")), *statuses[1:], reply(EUROSTAT)]
    assert service.pull("eurostat", *replies, max_wait_seconds=60).status == "downloaded"
    asked = [path.partition("/async/")[2] for path, _ in service.server.requests]
    assert asked == ["", "status/one", "", "status/two", "status/two", "data/two"]


@pytest.mark.parametrize("lost_at", ["status", "data"])
def test_a_request_that_eurostats_queue_has_lost_is_made_again(service, lost_at):
    lost, ready = reply(fault(100, "UNKNOWN_REQUEST: no such key"), 400), reply(queue_status("AVAILABLE"))
    first_try = [reply(queued("one")), *([ready] if lost_at == "data" else []), lost]
    replies = [*first_try, reply(queued("two")), ready, reply(EUROSTAT)]
    assert service.pull("eurostat", *replies, max_wait_seconds=60).status == "downloaded"


@pytest.fixture
def waits(monkeypatch):
    """The waits between tries, which are noted and not taken."""
    noted = []
    monkeypatch.setattr(Fetcher, "wait", lambda _, seconds: noted.append(seconds) if seconds > 0 else None)
    return noted


@pytest.mark.parametrize(
    ("setback", "expected"),
    [
        (reply(status=429, Retry_After=0), [5, 10]),
        (reply(status=429, Retry_After="Fri, 01 Jan 2021 00:00:00 GMT"), [5, 10]),
        (reply(status=429), [5, 10]),
        (reply(status=503, Retry_After=0), [1, 2]),
        (reply(status=429, Retry_After=7), [7, 7]),
    ],
)
def test_tries_are_spaced_out_even_if_the_service_asks_for_no_wait(service, waits, setback, expected):
    assert service.pull("oecd", setback, setback, reply(OECD), max_wait_seconds=300).status == "downloaded"
    assert waits == expected


def test_the_imf_has_longer_than_others_for_its_first_byte(service):
    weo = b"DATAFLOW,COUNTRY,INDICATOR,FREQUENCY,TIME_PERIOD,OBS_VALUE\nIMF.RES:WEO(9.0.0),USA,NGDP,A,2020,2e13\n"
    assert service.pull("imf", reply(weo, delay=1.5), timeout_seconds=1, retries=0).status == "downloaded"
    assert "within 0.25 seconds" in service.pull("imf", reply(weo, delay=1), timeout_seconds=0.05, retries=0).detail


def test_the_imf_answers_a_wrong_code_with_a_header_alone(service):
    header = b"DATAFLOW,COUNTRY,INDICATOR,FREQUENCY,TIME_PERIOD,OBS_VALUE\n"
    assert service.pull("imf", reply(header)).status == "empty"


@pytest.mark.parametrize(
    ("page", "release"),
    [
        (
            reply(
                b'<a href="20250612/z1_csv_files.zip"></a><a href="https://www.federalreserve.gov/releases/z1/20260911/z1_csv_files.zip"></a>'
            ),
            "20260911",
        ),
        (reply(b'<a href="http://127.0.0.1:1/releases/z1/20260911/z1_csv_files.zip"></a>'), "current"),
        (reply(status=404), "current"),
    ],
    ids=["newest link", "link to another site", "no page"],
)
def test_the_latest_z1_is_found(service, page, release):
    assert service.pull("fed", page, reply(b"date,FL224190043.Q\n2099:Q4,1\n")).status == "downloaded"
    assert service.server.requests[-1][0] == f"/releases/z1/{release}/z1_csv_files.zip"


@pytest.mark.parametrize(
    ("path", "headers", "setting", "name"),
    [
        ("/files/city%20plans.csv", {}, "", "city plans.csv"),
        ("/get?id=1", {"Content_Disposition": 'attachment; filename="../../city.csv"'}, "", "city.csv"),
        ("/notes.txt", {}, "", "download.csv"),
        ("/get", {}, 'file_name = "mine.csv"', "mine.csv"),
    ],
)
def test_a_plain_address_gives_any_file_that_can_be_read(service, path, headers, setting, name):
    source = f'address = "{service.address}{path}"\n{setting}'
    assert service.pull("url", reply(CITY.encode(), **headers), source=source).status == "downloaded"
    assert (set(service.files()), service.server.requests[0][0]) == ({name, ".receipt.json"}, path)


def test_the_same_file_sent_in_spite_of_the_condition_is_not_taken(service):
    service.pull("fred", reply(FRED, ETag='"1"'))
    assert service.pull("fred", reply(b"cut", ETag='"1"', Content_Length=99)).status == "unchanged"
    assert service.pull("fred", reply(FRED + b"2099-01-03,4\n", ETag='"2"')).status == "downloaded"


def test_a_un_file_of_the_same_size_is_not_fetched_again_even_without_a_validator(service, made_up):
    content = made_up.un["WPP2024_Life_Table_Complete_Medium_Male_1950-2023.csv.gz"]
    assert service.pull("un", reply(content)).detail.endswith("/WPP2024_ID.csv.gz")
    assert service.pull("un", reply(b"never read", Content_Length=len(content))).status == "unchanged"


def test_a_large_file_shows_its_progress(service):
    service.pull("fred", reply(b"x" * 100_000, Content_Length=30_000_000), retries=0)
    assert service.said[-1].startswith("source: downloading, 0.") and service.said[-1].endswith("of 30.0 MB")


def test_a_receipt_of_the_first_format_is_still_honoured(service):
    stamp, when = "Fri, 01 Jan 2021 00:00:00 GMT", "2021-01-02T00:00:00+00:00"
    receipt = {
        "file_name": "ID.csv",
        "address": f"{service.address}/service/data/ID?format=csvdata",
        "sha256": hashlib.sha256(ECB).hexdigest(),
        "downloaded_at": when,
        "checked_at": when,
        "latest_observation": "2099-12-31",
        "last_modified": stamp,
    }
    service.lab.write("pulled/source/ID.csv", ECB).write("pulled/source/.receipt.json", json.dumps(receipt))
    assert service.pull("ecb", reply(status=304)).status == "unchanged"
    assert service.server.requests[0][1]["If-Modified-Since"] == stamp
    assert service.lab.make("meta.sources").value("select downloaded_at from meta.sources") == when
    service.pull("eurostat", reply(EUROSTAT))
    assert set(service.files()) == {"ID.tsv.gz", ".receipt.json"}


def test_a_source_removed_from_the_settings_is_reported(service, released):
    service.lab = released
    service.pull("fred", reply(FRED))
    released.settings("")
    for command in ("pull", "refresh"):
        done = released.run(command)
        assert (done.returncode, "source source is no longer in pensions.toml" in done.stderr) == (0, True)


def test_a_fragment_does_not_replace_a_whole_copy(service):
    service.pull("fred", reply(FRED + b"2099-01-05,4.6\n2099-01-06,4.7\n"))
    before = service.files()
    result = service.pull("fred", reply(FRED))
    assert (result.status, "only 1 of the last copy's 3" in result.detail, service.files()) == ("failed", True, before)


def test_a_file_of_another_period_is_not_kept(service):
    result = service.pull(
        "us_treasury", reply(b"Date,1 Mo,30 Yr\n12/31/2015,0.1,3\n"), source=f'base_url = "{service.address}"'
    )
    assert (result.status, "end on 2015-12-31" in result.detail) == ("failed", True)
    assert not list(service.folder.rglob("*.csv"))
