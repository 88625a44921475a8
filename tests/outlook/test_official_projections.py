"""Which official paths are usable, and what is said of the others."""

import hashlib
import os

import pytest

from pension_warehouse.sources.cells.places import parse_country
from pension_warehouse.sources.pulling.receipts import Receipt
from tests.by_hand.projections import ANNEX_COUNTRIES, ANNEX_NAME, PPEP_YEARS, annex, every_country, ppep, straight
from tests.support import CITY, Lab, sample

TABLES = ("models.official_projections", "models.projection_faults", "meta.sources")
SOUND, FIVE_YEARLY = straight(13, 17), straight(9, 12, PPEP_YEARS)
EUROPE = sorted(map(parse_country, ANNEX_COUNTRIES))
PAGE = "<!DOCTYPE html><html><body>Are you a robot, or not?</body></html>"


def without(path, *years):
    return {year: value for year, value in path.items() if year not in years}


def paths(lab):
    return set(lab.rows("select country, publisher, flow from models.official_projections"))


def faults(lab):
    return lab.rows("select country, publisher, flow, reason from models.projection_faults")


def saved(lab, name, content, day):
    os.utime(lab.write(name, content).workspace.raw / name, (1.7e9 + day * 86_400,) * 2)
    return lab


FAULTY_SPENDING = {
    "FR": ("FRA", without(SOUND, 2040), "has no figure for 2040"),
    "DE": ("DEU", SOUND | {2030: 1.37}, "in 2029 to 1.37% in 2030, which suggests a misplaced decimal point"),
    "IT": ("ITA", SOUND | {2070: 170}, "has 170% of GDP for 2070"),
    "AT": ("AUT", straight(0.13, 0.17), "has 0.13% of GDP for 2022"),
    "PL": ("POL", {2022: 10.2}, "has no figure for 2023"),
    "HU": ("HUN", without(SOUND, 2069, 2070), "has no figure for 2069"),
    "CZ": ("CZE", without(SOUND, 2022), "has no figure for 2022"),
    "PT": ("PRT", SOUND | {2070: "high"}, 'has "high" for 2070'),
    "SE": ("SWE", {}, "has no figures"),
    "FI": ("FIN", SOUND | {2050: 0}, "has no figure for 2050"),
}
FAULTY_PPEP = {
    "USA": (without(FIVE_YEARLY, 2025), "has no figure for 2025"),
    "TUR": (FIVE_YEARLY | {2023: 0, 2025: 0}, "starts only in 2030"),
    "CAN": (FIVE_YEARLY | {2040: 0}, "has no figure for 2040"),
    "NZL": (FIVE_YEARLY | {2023: 0.9}, "misplaced decimal point"),
    "GBR": (FIVE_YEARLY | {2060: "x"}, "has a row that cannot be read"),
    "CHE": ({2023: 7}, "has a figure only for 2023"),
    "MEX": (FIVE_YEARLY | {2060: -3}, "has -3% of GDP"),
    "ISL": (FIVE_YEARLY, "has two different figures for 2060"),
}


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    spending = dict.fromkeys(("ES", "EL", "DK", "BE", "NL"), SOUND)
    spending |= {code: path for code, (_, path, _) in FAULTY_SPENDING.items()}
    contributions = {"ES": straight(12, 14), "DK": straight(0.1, 0), "BE": {}, "FR": SOUND, "NL": without(SOUND, 2023)}
    contributions["IE"] = SOUND
    oecd = dict.fromkeys(("JPN", "ESP", "OECD_REP", "EU27"), FIVE_YEARLY)
    oecd |= {"KOR": without(FIVE_YEARLY, 2060), "AUS": FIVE_YEARLY | {2055: 0, 2060: 0}, "CHL": {2023: 0, 2025: 0}}
    oecd |= {country: path for country, (path, _) in FAULTY_PPEP.items()}
    repeats = ppep({"ISL": {2060: 11}, "JPN": {2060: 12}}).partition("\n")[2]
    lab = Lab(tmp_path_factory.mktemp("projections"))
    lab.write(ANNEX_NAME, annex(spending, contributions)).write("pag.csv", ppep(oecd) + repeats)
    yield lab.make(*TABLES, "models.pension_spending")
    lab.close()


def test_only_whole_paths_are_kept(mixed):
    assert paths(mixed) == {
        *((country, "ageing_report", "spending") for country in ("ESP", "GRC", "DNK", "BEL", "NLD")),
        *((country, "ageing_report", "contributions") for country in ("ESP", "DNK")),
        *((country, "oecd", "spending") for country in ("JPN", "ESP", "KOR", "AUS")),
    }
    path = "select year, pct_gdp from models.official_projections where (country, publisher, flow) = "
    assert dict(mixed.rows(f"{path} ('ESP', 'ageing_report', 'spending')")) == SOUND
    assert dict(mixed.rows(f"{path} ('AUS', 'oecd', 'spending')")) == without(FIVE_YEARLY, 2055, 2060)


def test_each_path_that_is_set_aside_has_one_reason(mixed):
    expected = {(country, "ageing_report", "spending"): words for country, _, words in FAULTY_SPENDING.values()}
    expected |= {(country, "oecd", "spending"): words for country, (_, words) in FAULTY_PPEP.items()}
    expected["IRL", "ageing_report", "contributions"] = "has no usable spending path"
    expected["NLD", "ageing_report", "contributions"] = "has no figure for 2023"
    assert sorted(row[:3] for row in faults(mixed)) == sorted(expected)
    for country, publisher, flow, reason in faults(mixed):
        assert reason.startswith(f"data/raw/{'pag.csv' if publisher == 'oecd' else ANNEX_NAME}, line ")
        assert expected[country, publisher, flow] in reason and "download the file again" in reason
    assert "official_projections_are_usable" in mixed.warnings()


def test_no_projection_is_taken_for_actual_spending(mixed):
    for table in ("core.country_statistics", "models.pension_spending"):
        assert mixed.value(f"select count(*) from {table}") == 0
    assert mixed.value("select count(concept) from core.macro_series") == 0


def test_both_files_feed_the_outlook(mixed):
    rows = mixed.rows("select feeds, unused_because from meta.sources")
    assert [("marts.country_outlook," in feeds, why) for feeds, why in rows] == [(True, None)] * 2


def test_the_latest_edition_is_never_mixed_with_another(lab):
    earlier = dict.fromkeys(("ES", "IT"), straight(12, 10, range(2019, 2071)))
    saved(lab, "2024.xlsx", annex({"ES": SOUND, "IT": without(SOUND, 2030)}), day=1)
    saved(lab, "2021.xlsx", annex(earlier, earlier), day=2)
    saved(lab, "old.csv", ppep(dict.fromkeys(("JPN", "KOR"), straight(8, 9, PPEP_YEARS))), day=1)
    saved(lab, "new.csv", ppep({"JPN": without(FIVE_YEARLY, 2060)}), day=2).make(*TABLES)
    used = "select country, source_file, max(year) from models.official_projections group by all order by all"
    assert lab.rows(used) == [("ESP", "2024.xlsx", 2070), ("JPN", "new.csv", 2055)]
    reasons = {(country, flow): reason for country, _, flow, reason in faults(lab)}
    assert reasons.keys() == {("ITA", "spending"), ("KOR", "spending"), *((each, "contributions") for each in EUROPE)}
    assert reasons["ESP", "contributions"].startswith("data/raw/2024.xlsx: it has no table headed")
    assert "is not in the later edition data/raw/new.csv" in reasons["KOR", "spending"]
    assert "gives way" in lab.value("select unused_because from meta.sources where source_file = '2021.xlsx'")


def test_an_extract_of_the_same_edition_costs_no_country_its_path(lab):
    saved(lab, "all.csv", ppep(dict.fromkeys(("JPN", "KOR"), FIVE_YEARLY)), day=1)
    saved(lab, "japan.csv", ppep({"JPN": without(FIVE_YEARLY, 2023, 2060)}), day=2).make(*TABLES)
    used = "select country, source_file, count(*) from models.official_projections group by all order by all"
    assert (lab.rows(used), faults(lab)) == ([("JPN", "all.csv", 9), ("KOR", "all.csv", 9)], [])


def test_annexes_that_nothing_puts_in_order_raise_a_warning(lab):
    saved(lab, "a.xlsx", annex({"ES": SOUND}, {"ES": SOUND}), day=1)
    saved(lab, "b.xlsx", annex({"ES": straight(13, 16)}, {"ES": SOUND}), day=1).make(*TABLES)
    assert lab.warnings()["tied_editions_agree"].startswith("data/raw/b.xlsx")
    assert lab.rows("select distinct source_file from models.official_projections") == [("b.xlsx",)]


def test_files_that_fail_whole_are_warnings_and_cost_no_path(lab):
    whole = annex(**every_country())
    pulled = f"pulled/ageing_report/{ANNEX_NAME}"
    files = {
        f"page/{ANNEX_NAME}": (PAGE, None, "but is a web page"),
        f"cut/{ANNEX_NAME}": (whole[:2000], None, "cannot be read (this archive is damaged"),
        pulled: (b"", None, "cannot be read (the file is empty)"),
        "half.xlsx": (annex(contributions={"IT": SOUND}), "spending", 'no table headed "Public pensions, gross'),
    }
    for name, (content, _, _) in files.items():
        lab.write(name, content)
    when = "2099-01-01T00:00:00+00:00"
    receipt = Receipt(
        ANNEX_NAME, "a", hashlib.sha256(whole).hexdigest(), when, when, None, None, service="ageing_report"
    )
    receipt.save((lab.workspace.raw / pulled).parent)
    lab.write("saved.xlsx", whole).write("city.csv", CITY).make(*TABLES)
    assert (len(paths(lab)), len(faults(lab))) == (2 * len(EUROPE), len(files))
    found = {reason.partition(": ")[0].removeprefix("data/raw/"): (*row, reason) for *row, reason in faults(lab)}
    assert found.keys() == files.keys()
    for name, (_, flow, words) in files.items():
        assert found[name][:3] == (None, "ageing_report", flow)
        assert words in found[name][3] and "from a browser" in found[name][3]
    assert {name for (name,) in lab.rows("select source_file from meta.sources where feeds is null")} == files.keys()


@pytest.mark.parametrize(
    ("content", "flow", "paths_left"),
    [
        (lambda: PAGE, None, 0),
        (lambda: annex(contributions=every_country()["contributions"]), "spending", 0),
        (lambda: annex(spending=every_country()["spending"]), "contributions", 28),
    ],
    ids=["a web page", "no spending", "no contributions"],
)
def test_a_failed_file_or_table_is_a_fault_of_each_country_and_one_warning(lab, content, flow, paths_left):
    lab.write(ANNEX_NAME, content()).write("pag.csv", ppep({"ESP": FIVE_YEARLY}))
    lab.write("city.csv", CITY).make(*TABLES)
    assert [row[:3] for row in faults(lab)] == [(country, "ageing_report", flow) for country in EUROPE]
    assert len(paths(lab) - {("ESP", "oecd", "spending")}) == paths_left == len(paths(lab)) - 1
    (reason,) = {row[-1] for row in faults(lab)}
    assert lab.warnings() == {"official_projections_are_usable": reason}


def test_real_paths_pass_for_plausible(lab):
    header, *rows = sample("outlook/ar2024_spain_yearly.csv").read_text().splitlines()
    years = [int(year) for year in header.split(",")[3:]]
    spending, contributions = (
        {"ES": dict(zip(years, map(float, row.split(",")[-len(years) :]), strict=True))} for row in rows[:2]
    )
    lab.write(ANNEX_NAME, annex(spending, contributions)).write("city.csv", CITY).make(*TABLES)
    assert (lab.value("select count(*) from models.official_projections"), lab.warnings()) == (98, {})
