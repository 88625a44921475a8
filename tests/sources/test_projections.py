"""Reading the Ageing Report's annex, and the OECD's projections."""

import csv
import io

import pytest

from tests.by_hand.projections import (
    ANNEX_NAME,
    CONTRIBUTIONS,
    SPENDING,
    annex,
    annex_of,
    annex_rows,
    every_country,
    ppep,
    table,
)
from tests.support import Read, refusal, workbook

SPAIN, GREECE = {2022: 13.125, 2023: 13.5, 2024: 14.0}, {2022: 14.5, 2023: 14.25, 2024: 14.0}
PAID_IN = {2022: 12.5, 2023: 12.75, 2024: 13.0}
YEARS = list(SPAIN)
EXPECTED = {("ESP", "spending"): SPAIN, ("GRC", "spending"): GREECE, ("ESP", "contributions"): PAID_IN}


def rows():
    return annex_rows({"ES": SPAIN, "EL": GREECE}, {"ES": PAID_IN})


def title_at(rows):
    return rows.index([None, SPENDING])


def paths(read):
    groups = read["projections"].groupby(["country", "flow"]) if len(read["projections"]) else ()
    return {key: dict(zip(path["year"], path["pct_gdp"], strict=True)) for key, path in groups}


def as_text(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode()


def test_the_two_tables_are_read_without_near_titles_aggregates_or_the_change():
    read = Read(annex_of(rows()), "any name.xlsx")
    assert (read.publisher, paths(read), read.notices) == ("ageing_report", EXPECTED, [])
    assert read["rejections"]["is_wrong"].tolist() == [False] * 4
    assert read.one("projections", country="GRC", year=2022)["line"] == title_at(rows()) + 5


def test_every_country_is_known():
    assert len(paths(Read(annex(**every_country())))) == 2 * 28


def retitled(title):
    return [[None, title] if row == [None, SPENDING] else row for row in rows()]


SAVED_AGAIN = {
    "renumbered": lambda: annex_of(retitled("Table III.2.7 - Public pensions, gross expenditure as % of GDP (1)")),
    "sheet renamed": lambda: workbook(Notes=[["Read me"]], Sheet1=rows()),
    "first column deleted": lambda: annex_of([row[1:] for row in rows()]),
    "no blank rows": lambda: annex_of([row for row in rows() if row]),
    "a blank row after each": lambda: annex_of([each for row in rows() for each in (row, [])]),
    "all as text": lambda: annex_of([[cell and str(cell) for cell in row] for row in rows()]),
    "CSV": lambda: as_text(rows()),
    "decimal commas": lambda: as_text(
        [[str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows()], ";"
    ),
}


@pytest.mark.parametrize("how", SAVED_AGAIN)
def test_a_copy_that_was_saved_again_gives_the_same(how):
    read = Read(SAVED_AGAIN[how]())
    assert (paths(read), len(read["projection_faults"])) == (EXPECTED, 0)


def with_row(offset, cells):
    changed = rows()
    changed[title_at(changed) + offset] = cells
    return changed


MISFITS = {
    "a scenario": (retitled(f"{SPENDING} - higher life expectancy"), "no table headed"),
    "net": (retitled(SPENDING.replace("gross", "net")), "no table headed"),
    "twice": (rows() + table(SPENDING, {"ES": GREECE}, YEARS), "nothing shows which is the baseline"),
    "no header": (with_row(2, []), "no header of years"),
    "a year twice": (with_row(2, [None, None, "Ch 22-24", 2022, 2022, 2024]), "two columns for 2022"),
    "a year short": (with_row(2, [None, None, "Ch 22-24", 2022, 2023]), "no column for 2024"),
}


@pytest.mark.parametrize("misfit", MISFITS)
def test_a_table_that_does_not_fit_is_refused_whole(misfit):
    read = Read(annex_of(MISFITS[misfit][0]))
    fault = read.one("projection_faults")
    assert (fault["country"], fault["flow"], MISFITS[misfit][1] in fault["cause"]) == (None, "spending", True)
    assert paths(read).keys() == {("ESP", "contributions")}


@pytest.mark.parametrize("cells", [[*SPAIN.values()], [0.875, None, *SPAIN.values()], [None, 0.875, *SPAIN.values()]])
def test_a_row_that_has_slipped_sideways_is_refused(cells):
    read = Read(annex_of(with_row(3, [None, "ES", *cells])))
    assert read.one("projection_faults")["country"] == "ESP"
    assert paths(read).keys() == EXPECTED.keys() - {("ESP", "spending")}


def test_a_row_of_no_known_country_raises_a_warning():
    read = Read(annex_of(with_row(3, [None, "QQ", 1, 1, 2, 2])))
    assert "names no country" in read.notices[0] and ("GRC", "spending") in paths(read)


def test_a_users_table_that_is_named_or_titled_after_the_annex_stays_theirs():
    own = f'"{CONTRIBUTIONS}"\nseries_id,country,period,value\npension_contributions_pct_gdp,ESP,2022,12.9\n'
    assert Read(own, "ageing_report_annex.csv").publisher == "user"
    assert "is not a number" in refusal(own.replace("12.9", "lots"), "ageing_report_annex.csv")
    assert "ageing_report.csv" in refusal("what,is\nthis,1\n", "ageing_report.csv")


@pytest.mark.parametrize("content", [b"%PDF-1.7\0\xff", workbook(BE=[["Belgium"], ["Public pensions, gross", 12.7]])])
def test_anything_else_under_its_name_is_a_fault_and_no_refusal(content):
    assert "named like the Ageing Report's annex" in Read(content, ANNEX_NAME).one("projection_faults")["cause"]


def test_the_oecds_projection_has_no_aggregates_or_zeros_and_is_no_indicator():
    read = Read(ppep({"JPN": {2023: 8.9, 2025: 9, 2030: 0, 2035: None}, "OECD_REP": {2023: 8}, "EU27": {2023: 8}}))
    assert paths(read) == {("JPN", "spending"): {2023: 8.9, 2025: 9}}
    assert read["series"]["concept"].isna().all() and not read["rejections"]["is_wrong"].any()


def test_the_oecds_projection_in_another_unit_is_a_fault():
    read = Read(ppep({"JPN": {2023: 8.9, 2025: 9}}).replace("PT_B1GQ", "PT_OTE_S13"))
    assert (paths(read), "per cent of GDP" in read.one("projection_faults")["cause"]) == ({}, True)


def test_a_dependency_ratio_of_the_future_is_no_indicator():
    series = Read(ppep({"JPN": {2022: 55, 2082: 85}}).replace("PPEP,PT_B1GQ", "OAWAR,PT_POP_Y20T64"))["series"]
    assert series.dropna(subset="concept")["period"].tolist() == ["2022"]
