"""The standard requests against the services' structures, and what a source says when its reply is not as it must be."""

import gzip
import threading
import time
from dataclasses import replace

import pytest

from pension_warehouse.settings import load_settings
from pension_warehouse.settings.standard_sources import STANDARD_SOURCES
from pension_warehouse.sources.pulling.receipts import receipts_of
from pension_warehouse.sources.pulling.run import pull_sources
from pension_warehouse.sources.pulling.standard import standard_settings
from tests.sources.pulling import sdmx
from tests.sources.pulling.loopback import WEO, serving
from tests.support import sample, zipped

SDMX_SOURCES = [name for name, each in STANDARD_SOURCES.items() if each.service in ("oecd", "eurostat", "imf")]
# Words of the path on which each source's data are asked for.
PATHS = {name: f"/data/{STANDARD_SOURCES[name].id}" for name in SDMX_SOURCES} | {
    "ageing_report": "Ageing_Report",
    "population": "PopulationByAge",
    "life_tables_men": "_Male_",
    "life_tables_women": "_Female_",
    "swap_curves": "/document/download/",
    "treasury_yields": "daily-treasury",
    "exchange_rates": "/EXR/",
    "us_financial_accounts": "z1_csv_files",
    "us_plans": "/api/?",
    "us_state_gdp": "SAGDP.zip",
}


def pull(lab, *names):
    lab.workspace.raw.mkdir(parents=True, exist_ok=True)
    quickly = "[pull]\npause_seconds = 0\nmax_wait_seconds = 1\nretries = 0\n"
    lab.settings(quickly + standard_settings({name: name for name in names}))
    return {each.name: each for each in pull_sources(lab.workspace, load_settings(lab.workspace.settings_file))}


@pytest.mark.parametrize("name", SDMX_SOURCES)
def test_every_key_fits_the_structure_that_the_real_service_gave(name):
    standard = STANDARD_SOURCES[name]
    recorded = sdmx.recorded_structures(sample("services"))[standard.id]
    if standard.key:
        # Eurostat's record has no order, so its files' headers are asked below.
        in_order = sorted if standard.service == "eurostat" else list
        assert in_order(standard.key) == in_order(recorded)
    assert standard.codes_needed
    for dimension, codes in standard.codes_needed.items():
        assert set(codes) <= set(recorded[dimension]), dimension


def test_the_key_for_eurostats_debt_has_the_order_of_the_real_file():
    real = sdmx.structure_of(sample("published/eurostat/estat_gov_10dd_edpt1.tsv").read_bytes())
    assert list(STANDARD_SOURCES["european_debt_and_gdp"].key) == list(real)


def test_the_loopback_server_holds_only_dimensions_and_codes_that_the_real_services_list(made_up):
    recorded = sdmx.recorded_structures(sample("services"))
    datasets = made_up.eurostat | made_up.oecd | {WEO: made_up.imf}
    assert set(datasets) == set(recorded)
    for name, content in datasets.items():
        held, in_order = sdmx.structure_of(content), sorted if name in made_up.eurostat else list
        assert in_order(held) == in_order(recorded[name])
        assert all(set(codes) <= set(recorded[name][dimension]) for dimension, codes in held.items()), name


SETBACKS = {
    "empty": ((200, b""), "the reply is empty"),
    "moved": ((404, b"Not here"), ""),
    "throttled": ((429, b"", {"Retry-After": "0"}), "429"),
    "corrupt": ((200, b"\x1f\x8b\x08 not gzip at all"), "cannot be read"),
    "of another layout": ((200, b"place,when,amount\nFRA,2021,3\n"), "cannot be read"),
}


@pytest.mark.slow
@pytest.mark.parametrize("setback", SETBACKS)
@pytest.mark.parametrize("name", STANDARD_SOURCES)
def test_any_source_may_fail_alone_and_says_what_to_do(lab, mirror, name, setback):
    answer, words = SETBACKS[setback]
    mirror.overrides[PATHS[name]] = lambda: answer
    other = "pension_assets" if name != "pension_assets" else "pension_spending"
    results = pull(lab, name, other)
    assert (results[name].status, results[other].status) == ("failed", "downloaded")
    assert str(results[name]).startswith(f"{name}: failed: ") and words in results[name].detail
    assert "Try " in results[name].detail and "Check the" not in results[name].detail
    assert not receipts_of(lab.workspace, name)


CHANGES = {
    "one of several codes": ("pensions_at_a_glance", b",ELMEA,", b",ELMEA2,", "MEASURE", "ELMEA", "ELMEA2"),
    "the only code": ("pension_spending", b",TP01,", b",TP001,", "PROGRAMME_TYPE", "TP01", "TP001"),
    "a code that the key leaves open": ("oecd_table_29", b",F_NG,", b",F_ALL,", "INSTR_ASSET", "F_NG", "F_ALL"),
    "in a dataset taken whole": ("table_29", b",S13PS,", b",S1314,", "penscheme", "S13PS", "S1314"),
    "which Eurostat refuses": ("european_debt_and_gdp", b",GD,", b",GD_M,", "na_item", "GD", "GD_M"),
    "at the IMF": ("world_debt_and_gdp", b",NGDP,", b",NGDP_XDC,", "INDICATOR", "NGDP", "NGDP_XDC"),
}


@pytest.mark.slow
@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_code_fails_its_source_which_says_what_is_now_listed(lab, mirror, change):
    name, old, new, dimension, gone, successor = CHANGES[change]
    assert pull(lab, name)[name].status == "downloaded"
    before, dataset = receipts_of(lab.workspace, name), STANDARD_SOURCES[name].id
    mirror.datasets[dataset] = mirror.datasets[dataset].replace(old, new)
    result = pull(lab, name)[name]
    what_is_listed = result.detail.partition(f"For {dimension} the service no longer lists {gone}. It now lists ")[2]
    assert (result.status, successor in what_is_listed) == ("failed", True), result.detail
    assert "upgrade pension-warehouse" in result.detail and receipts_of(lab.workspace, name) == before


@pytest.mark.slow
def test_a_new_dimension_is_named(lab, mirror):
    dataset = STANDARD_SOURCES["pension_assets"].id
    mirror.datasets[dataset] = mirror.datasets[dataset].replace(b",TIME_PERIOD", b",SECTOR,TIME_PERIOD")
    mirror.datasets[dataset] = mirror.datasets[dataset].replace(b",2021,", b",S1,2021,")
    assert "VEHICLE_TYPE, SECTOR." in pull(lab, "pension_assets")["pension_assets"].detail


@pytest.mark.slow
def test_codes_that_are_listed_but_give_no_usable_rows_fail_too(lab, mirror):
    dataset = STANDARD_SOURCES["pensions_at_a_glance"].id
    mirror.datasets[dataset] = mirror.datasets[dataset].replace(b"PEP,PT_B1GQ", b"PEP,XDC")
    detail = pull(lab, "pensions_at_a_glance")["pensions_at_a_glance"].detail
    assert "no usable public pension spending" in detail and "still lists every code" in detail


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "body", "words"),
    [
        ("us_plans", b"plan_key,year,aal\n1,2021,5\n", 'It now begins "plan_key,year,aal"'),
        ("population", gzip.compress(b"Place,Year,People\nFRA,2020,5\n"), 'It now begins "Place,Year,People"'),
        (
            "us_financial_accounts",
            zipped(**{"csv/state.csv": "date,FL224190043.Q,FL223073045.Q\n2021:Q4,9,3\n"}),
            "no usable z1 entitlements of federal, and no z1 unfunded of federal. It now holds csv/state.csv",
        ),
    ],
    ids=["columns", "gzipped", "archive"],
)
def test_a_service_without_a_list_of_codes_is_described_by_its_reply(lab, mirror, name, body, words):
    mirror.overrides[PATHS[name]] = lambda: (200, body)
    assert words in pull(lab, name)[name].detail


@pytest.mark.slow
def test_only_what_is_used_is_asked_for_and_a_change_of_request_is_said(lab, mirror):
    name = "pensions_at_a_glance"
    whole = f'[pull.sources.{name}]\nstandard = "{name}"\nkey = "all"'
    lab.workspace.raw.mkdir(parents=True)
    list(pull_sources(lab.workspace, load_settings(lab.settings(whole).workspace.settings_file)))
    (file,) = (lab.workspace.raw / "pulled" / name).glob("*.csv")
    assert ",FR," in file.read_text()
    assert "request has changed since the last copy" in pull(lab, name)[name].detail
    assert ",FR," not in file.read_text() and ",PPEP," in file.read_text()


@pytest.mark.slow
def test_the_imfs_last_actual_year_is_kept_without_its_attributes_on_every_row(lab, made_up, monkeypatch):
    # Canada's outturns end two years before the United States'.
    rows = (row.removesuffix(b"2024") + b"2022" if b",CAN," in row else row for row in made_up.imf.splitlines())
    with serving(replace(made_up, imf=b"\n".join(rows))) as server:
        monkeypatch.setenv("PENSIONS_MIRROR", server.address)
        pull(lab, "world_debt_and_gdp")
    assert ["detail=dataonly" in path for path in server.requests] == [True, False]
    last_outturns = (
        "select country, max(period) from raw.series where concept = 'gdp' and flag is null group by all order by all"
    )
    assert lab.make("raw.series").rows(last_outturns) == [("CAN", "2022"), ("NOR", "2024"), ("USA", "2024")]


@pytest.mark.slow
@pytest.mark.parametrize(("service", "at_once"), [("oecd", 1), ("eurostat", 1), ("un", 3)])
def test_the_oecd_and_eurostat_get_one_request_at_a_time(lab, mirror, service, at_once):
    names = [name for name, each in STANDARD_SOURCES.items() if each.service == service]
    in_progress, counts, all_three = [], [], threading.Event()

    def slowly():
        in_progress.append(time.monotonic())
        counts.append(len(in_progress))
        if len(in_progress) == 3:
            all_three.set()
        all_three.wait(0.3 if at_once == 1 else 30)
        in_progress.pop()
        return 503, b""

    mirror.overrides["/"] = slowly
    pull(lab, *names)
    assert (len(counts), max(counts)) == (len(names), at_once)


@pytest.mark.slow
def test_once_one_source_has_waited_in_vain_for_the_oecd_the_others_ask_only_once(lab, mirror):
    mirror.overrides["/public/rest/"] = lambda: (429, b"", {"Retry-After": "0"})
    names = [name for name, each in STANDARD_SOURCES.items() if each.service == "oecd"]
    lab.settings("[pull]\nmax_wait_seconds = 0.01\n" + standard_settings({name: name for name in names}))
    results = list(pull_sources(lab.workspace, load_settings(lab.workspace.settings_file)))
    assert len(mirror.requests) == 4 + 3 and all("Try again in an hour" in result.detail for result in results)
