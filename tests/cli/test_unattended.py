"""`pensions status`, and the webhook."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from pension_warehouse.errors import PensionsError
from pension_warehouse.report import gaps
from pension_warehouse.warehouse.releases.last_refresh import record_start
from pension_warehouse.warehouse.releases.lock import sole_writer
from tests.support import CITY, Lab, free_port

pytestmark = pytest.mark.slow
BAD = CITY.replace("7%", "seven")


def test_status_follows_a_failure_and_the_recovery(released):
    done = released.run("status")
    assert done.returncode == 0
    assert done.stdout.startswith("Release 1 is published. It was built ")
    assert "Nothing has changed." in done.stdout

    with pytest.raises(PensionsError):
        released.write("city.csv", BAD).refresh()
    done = released.run("status")
    assert done.returncode == 1
    assert "The last refresh FAILED 0 minutes ago" in done.stdout
    assert "data/raw/city.csv, line 2, column discount_rate" in done.stdout
    assert "Changed: data/raw/city.csv." in done.stdout

    released.write("city.csv", CITY).refresh()
    done = released.run("status")
    assert (done.returncode, "The last failure was" in done.stdout) == (0, True)
    assert "no market rate: swap in USD (2020).\n    Load EIOPA's curves" in done.stdout
    assert "no share of GDP in USA.\n    Load GDP" in done.stdout


def test_a_killed_refresh_counts_as_failed_and_a_running_one_does_not(released):
    with sole_writer(released.workspace, print):
        record_start(released.workspace)
        done = released.run("status")
        assert (done.returncode, "A refresh is running." in done.stdout) == (0, True)
    done = released.run("status")
    assert (done.returncode, "It was killed" in done.stdout) == (1, True)


def test_status_names_sources_that_are_stale_or_missing(released):
    receipt = dict.fromkeys(["file_name", "address", "sha256"], "x") | {
        "latest_observation": None,
        "last_modified": None,
    }
    receipt |= dict.fromkeys(["downloaded_at", "checked_at"], "2020-01-31T00:00:00+00:00")
    released.write("pulled/old/.receipt.json", json.dumps(receipt))
    released.settings('[pull.sources.old]\nservice = "ppd"\n[pull.sources.new]\nservice = "eiopa"')
    printed = released.run("status").stdout
    assert "Source old is stale: it was last downloaded on 2020-01-31." in printed
    assert "Source new has never been downloaded" in printed


def test_status_in_an_empty_folder_creates_nothing(tmp_path):
    done = Lab(tmp_path).run("status")
    assert (done.returncode, done.stdout.startswith("Nothing is published"), list(tmp_path.iterdir())) == (0, True, [])


@pytest.mark.parametrize("search", gaps._SEARCHES, ids=lambda search: search.missing[:40])
def test_every_search_for_a_gap_fits_todays_tables(bundled, search):
    """One that did not would be passed over in silence, as it is on an earlier version's release."""
    assert all(isinstance(name, str) for (name,) in bundled.rows(search.sql))


class Listener(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.reports.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(200)
        self.end_headers()

    def log_message(self, *arguments):
        pass


@pytest.fixture
def hook():
    with HTTPServer(("127.0.0.1", 0), Listener) as server:
        server.reports, server.setting = [], f'[refresh]\nwebhook = "http://127.0.0.1:{server.server_port}/secret"\n'
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def test_the_webhook_hears_of_each_failure_once_and_of_no_success(released, hook):
    assert released.settings(hook.setting).run("refresh").returncode == 0
    assert hook.reports == []
    assert released.sql("marts/mine.sql", "select <!channel>").run("refresh").returncode == 1
    (report,) = hook.reports
    assert (report["release"], report["workspace"]) == (1, str(released.home))
    assert report["message"].startswith("sql/marts/mine.sql, line 1")
    assert "<" not in report["text"]


def test_the_webhook_hears_of_faulty_settings_too(released, hook):
    assert released.settings(f"{hook.setting}keep_releases = = 3").run("refresh", "--pull").returncode == 1
    assert [report["message"][:31] for report in hook.reports] == ["pensions.toml is not valid TOML"]


def test_a_webhook_that_is_down_only_warns_and_its_address_stays_secret(released):
    released.settings(f'[refresh]\nwebhook = "http://127.0.0.1:{free_port()}/secret"').write("city.csv", BAD)
    with pytest.raises(PensionsError, match="column discount_rate"):
        released.refresh()
    assert released.said[-1] == "Warning: The webhook was not told of the failure: it cannot be reached (ConnectError)."
