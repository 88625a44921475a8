"""From an empty folder to today's figures, and what a slow or absent service may cost."""

import shutil
import subprocess
import time
from datetime import date

import pytest

from pension_warehouse.sources.cells.places import parse_country
from pension_warehouse.warehouse.releases.lock import sole_writer
from tests.by_hand.projections import ANNEX_COUNTRIES, PPEP_COUNTRIES
from tests.sources.pulling import holdings, sdmx
from tests.sources.pulling.loopback import serving
from tests.support import ROOT, Lab, sample

pytestmark = pytest.mark.slow
STOPPED = 130
SOURCES = '[pull.sources.plans]\nservice = "ppd"\n[pull.sources.accounts]\nservice = "fed"\n'


def succeeds(lab, *arguments):
    done = lab.run(*arguments)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


@pytest.mark.parametrize("files", ["made up", "samples"])
def test_the_standard_sources_give_todays_figures(files, made_up, tmp_path, monkeypatch):
    held = made_up if files == "made up" else holdings.from_samples(sample("recent").parent)
    recorded = None if files == "made up" else sdmx.recorded_structures(sample("services"))
    lab = Lab(tmp_path).settings("[pull]\npause_seconds = 0\n")
    headline = "select country, basis, round(pension_debt_pct_gdp, 6), as_of from marts.country_debt_latest where gap_reason is null order by all"
    outlook = "select count(*) from marts.country_outlook"
    with serving(held, retry_after="0.200", recorded=recorded) as server:
        monkeypatch.setenv("PENSIONS_MIRROR", server.address)
        assert succeeds(lab, "pull", "--essential").stdout.count(": downloaded: ") == 14
        assert (server.months_sent, len(server.files_sent)) == ([max(held.eiopa)], 1)
        asked = len(server.requests)
        assert "never been downloaded" not in succeeds(lab, "refresh").stderr
        assert len(server.requests) == asked
        from_the_essential = lab.rows(headline), lab.value(outlook)
        assert succeeds(lab, "pull", "--rest").stdout.count(": downloaded: ") == 6
        assert not [path for path in server.requests[asked:] if "/public/rest/" in path]
        succeeds(lab, "refresh")
        assert (lab.rows(headline), lab.value(outlook)) == from_the_essential
        assert succeeds(lab, "pull", "--standard").stdout.count(": unchanged: ") == 19
        assert "Nothing has changed" in succeeds(lab, "refresh", "--pull").stdout
    for sent in (server.months_sent, server.files_sent):
        assert len(sent) == len(set(sent))
    figures = "select count(*) from marts.country_debt_latest where pension_debt_pct_gdp is not null"
    assert lab.value(f"{figures} and basis = 'swap' and as_of = '{max(held.eiopa)}'") >= 20
    for basis in ("reported", "fixed_4_5", "fixed_6"):
        assert lab.value(f"{figures} and basis = '{basis}'") >= 20
    valued = lab.value("select count(distinct country) from marts.national_coverage where valued and base_year > 2015")
    assert valued >= 20
    projected = (
        "select publisher, flow, count(distinct country) from models.official_projections group by all order by all"
    )
    assert [countries for _, _, countries in lab.rows(projected)] == [28, 28, 31]
    evidence = dict(
        lab.rows("select country, arg_max(evidence, mode = 'official') from marts.country_outlook group by all")
    )
    in_annex, in_ppep = set(map(parse_country, ANNEX_COUNTRIES)), set(PPEP_COUNTRIES)
    assert evidence == {
        country: "balance" if country in in_annex else "spending" if country in in_ppep else "demography"
        for country in {*evidence, *holdings.COUNTRIES, holdings.NOT_PROJECTED}
    }
    assert date(2021, 12, 31) in server.months_sent


def test_a_refresh_with_pull_goes_on_without_a_silent_source(released, mirror):
    mirror.overrides["/releases/z1/"] = mirror.silence
    released.settings(f"[pull]\ntimeout_seconds = 3600\nmax_refresh_delay_seconds = 5\n{SOURCES}")
    assert "accounts: failed: it had not finished" in succeeds(released, "refresh", "--pull").stderr
    assert released.value("select count(*) from core.plans where publisher = 'ppd'") == 1


def test_a_pull_that_waits_does_not_hold_the_writers_lock(lab, mirror):
    mirror.overrides["/releases/z1/"] = mirror.silence
    with lab.settings(f"[pull]\ntimeout_seconds = 3600\n{SOURCES}").start("pull") as pulling:
        try:
            while not (lab.workspace.raw / "pulled" / "plans" / ".receipt.json").exists():
                assert pulling.poll() is None
                time.sleep(0.05)
            with sole_writer(lab.workspace, lambda _: None):
                assert pulling.poll() is None
        finally:
            pulling.kill()


def test_a_source_that_is_not_enabled_is_not_contacted(lab, mirror):
    succeeds(lab.settings(f"{SOURCES}enabled = false"), "pull")
    assert [path[:5] for path in mirror.requests] == ["/api/"]


def test_nothing_is_contacted_without_sources_or_for_the_example(released, mirror):
    assert "pull --standard" in succeeds(released, "refresh", "--pull").stderr
    assert "swap_curves" in succeeds(released, "pull", "--standard", "--example").stdout
    assert (mirror.requests, released.workspace.settings_file.exists()) == ([], False)


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
@pytest.mark.parametrize(
    ("essential", "rest", "steps"), [(0, 0, 4), (1, 0, 4), (0, 1, 4), (STOPPED, 0, 1), (0, STOPPED, 3)]
)
def test_make_today_goes_on_after_a_failed_download_and_not_after_ctrl_c(tmp_path, essential, rest, steps):
    command = tmp_path / "pensions"
    command.write_text(
        f'#!/bin/sh\necho "$@"\ncase "$2" in --essential) exit {essential};; --rest) exit {rest};; esac\n'
    )
    command.chmod(0o755)
    done = subprocess.run(
        ["make", "-s", "today", f"BIN={tmp_path}", "READY=Makefile", "-o", "Makefile"],
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert done.stdout.splitlines() == ["pull --essential", "refresh", "pull --rest", "refresh"][:steps]
    assert bool(done.returncode) == bool(essential or rest)


def test_a_source_that_fails_is_named_and_the_others_are_published(lab, mirror):
    mirror.overrides["nasa_10_pens2"] = lambda: (200, b"")
    pulled = lab.run("pull", "--essential")
    assert (pulled.returncode, "1 source failed: table_29_sensitivities." in pulled.stderr) == (1, True)
    assert "pensions pull table_29_sensitivities" in succeeds(lab, "refresh").stderr
    assert (
        lab.value("select count(distinct country) from marts.country_debt_latest where pension_debt_pct_gdp > 0") > 20
    )


@pytest.mark.parametrize("arguments", [("--essential", "--rest"), ("--essential", "table_29")])
def test_two_ways_to_choose_sources_are_refused(lab, mirror, arguments):
    assert "only one of" in lab.run("pull", *arguments).stderr
    assert (mirror.requests, lab.workspace.settings_file.exists()) == ([], False)
