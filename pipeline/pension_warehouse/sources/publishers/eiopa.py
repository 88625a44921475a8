"""EIOPA's risk-free term structures: a column of zero rates for each country, headed by the curve's id."""

import re
from contextlib import suppress
from datetime import date
from typing import Any

from pension_warehouse.catalog.caveats import caveat
from pension_warehouse.sources.cells.dates import parse_date
from pension_warehouse.sources.cells.numbers import Unreadable
from pension_warehouse.sources.cells.places import national_currency, parse_country
from pension_warehouse.sources.files.document import Document, Sheet
from pension_warehouse.sources.files.records import Reading, rejected
from pension_warehouse.sources.files.tables import sheet_records
from pension_warehouse.sources.publisher import Publisher, Reader, Service

_SHEET = "rfr_spot_no_va"
# The other workbooks in the monthly zip, by their names or by a sheet of each.
_OTHER_WORKBOOKS = re.compile(r"EIOPA_RFR_\d+_(?!Term)\w+\.xls\w$", re.I)
_OTHER_SHEETS = {"ltas_govts", "sw_qb_no_va", "va_currency_weights"}
# Until late 2015 an area with a currency of its own went by that currency. One month's ids have no date.
_CURVE = re.compile(
    r"(?P<area>[A-Z]{2,3})_(?:(?P<day>\d{1,2}_\d{1,2}_\d{4})_)?(?P<instrument>[A-Z]{3})_LLP_(?P<liquid>\d{1,3})(_.*)?"
)
# PEE is a currency pegged to the euro or the franc, whose curve comes from that currency's swaps.
_KINDS = {"SWP": "swap", "OIS": "swap", "PEE": "swap", "GOV": "government", "GVT": "government"}
_FACTS = ("curve_id", "kind", "currency", "country", "observation_date", "last_liquid")


def read(document: Document) -> Reading:
    sheets = {(sheet.name or "").casefold(): sheet for sheet in document.sheets if document.is_workbook}
    if _SHEET not in sheets:
        if sheets.keys() & _OTHER_SHEETS or (sheets and _OTHER_WORKBOOKS.search(document.name)):
            raise document.not_needed("of EIOPA's workbooks only Term_Structures is read. Load that, or the whole zip.")
        return
    sheet = sheets[_SHEET]
    at = next((at for at, row in enumerate(sheet.head) if any(map(_CURVE.fullmatch, row))), None)
    if at is None:
        raise document.refusal(f"sheet {sheet.name} has no row of curve ids, such as EUR_31_12_2021_SWP_LLP_20.")
    names = list(sheet.head[at])
    term_column = _term_column(sheet, at)
    names[term_column] = "term"
    curves, reasons = {}, []
    for name in filter(None, names[term_column + 1 :]):
        try:
            curves[name] = _describe(name, document, sheets.get("main_menu"))
        except Unreadable as cause:
            reasons.append(f'sheet {sheet.name}: the curve "{name}" {cause}')
    if reasons:
        yield rejected(at + 1, reasons, is_wrong=True)
    yield from _rates(document, sheet, at, names, {name: curve for name, curve in curves.items() if curve})


def _term_column(sheet: Sheet, at: int) -> int:
    """The first column with anything in it below the ids."""
    filled = [column for row in sheet.head[at + 1 :] for column, cell in enumerate(row) if cell]
    return min(filled, default=0)


def _rates(document: Document, sheet: Sheet, at: int, names: list[str], curves: dict[str, dict[str, Any]]) -> Reading:
    wide = sheet_records(document, sheet, at, names=names)
    # The rows above the first term hold the curves' parameters.
    wide = wide.from_row(int(wide.text("term").str.fullmatch(r"\d+").to_numpy(dtype=bool).argmax()) if len(wide) else 0)
    term = wide.numbers("term", 1, 200)
    wide.require("term", term, "the years")
    if empty := [name for name in curves if wide.text(name).isna().all()]:
        reasons = [f'sheet {sheet.name}: the curve "{name}" has no rates' for name in empty]
        yield rejected(at + 1, reasons, is_wrong=False)
    records = wide.melt(list(curves), {"term": term})
    facts = {
        fact: records.cells["heading"].map({name: curve[fact] for name, curve in curves.items()}) for fact in _FACTS
    }
    liquid = facts.pop("last_liquid")
    beyond = (", and extrapolated beyond " + liquid.astype("str") + " years").where(records.cells["term"] > liquid, "")
    yield from records.emit(
        "raw.rates",
        **facts,
        tenor_years=records.cells["term"],
        rate=records.rates("value", per_cent=False),
        quote="zero",
        note=beyond.map({words: caveat("eiopa_rate", f"credit-adjusted{words}") for words in beyond.unique()}),
    )


def _describe(curve_id: str, document: Document, menu: Sheet | None) -> dict[str, Any]:
    """Nothing for a country that uses another's currency: its column repeats that currency's curve."""
    curve = _CURVE.fullmatch(curve_id)
    if curve is None or curve["instrument"] not in _KINDS:
        raise Unreadable("has an id or an instrument of an unknown kind")
    try:
        day = parse_date(curve["day"].replace("_", "."), "day_first") if curve["day"] else _date_of(document, menu)
        # A currency's code begins with its country's.
        area = curve["area"][:2].replace("UK", "GB")
        country = None if area == "EU" else parse_country(area)
    except Unreadable:
        raise Unreadable("has no date that can be read, or is of an unknown country") from None
    currency, kind = national_currency(country, day) if country else "EUR", _KINDS[curve["instrument"]]
    if currency is None:
        raise Unreadable("is of a country whose currency is unknown")
    if not currency.startswith(area):
        return {}
    return {
        "curve_id": f"eiopa-{currency.lower()}",
        "kind": kind,
        "currency": currency,
        "country": country if kind == "government" else None,
        "observation_date": day,
        "last_liquid": int(curve["liquid"]),
    }


def _date_of(document: Document, menu: Sheet | None) -> date:
    """The date on the workbook's first sheet, or failing that in its name."""
    for cell in (cell for row in (menu.head if menu else ()) for cell in row):
        if found := re.search(r"\d{4}-\d\d-\d\d|\d\d[-/.]\d\d[-/.]\d{4}", cell):
            with suppress(Unreadable):
                return parse_date(found[0], "day_first")
    return parse_date("".join(re.findall(r"RFR_(\d{8})", document.name, re.I)[-1:]))


PUBLISHER = Publisher(
    name="eiopa",
    title="The European Insurance and Occupational Pensions Authority",
    credit="EIOPA, risk-free interest rate term structures",
    rank=130,
    fills=("raw.rates",),
    # Early, because its archives are large and it knows a file without loading all of it.
    readers=(Reader(read, turn=10),),
    bundles_other_files=True,
    # The address is that of a page, which links to the files.
    service=Service(
        name="eiopa",
        base_url="https://www.eiopa.europa.eu",
        path="/tools-and-data/risk-free-interest-rate-term-structures_en",
        max_data_age_days=75,
    ),
)
