"""A user's file of projected benefit payments."""

from functools import partial

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.sources.files.records import Reading, Records
from pension_warehouse.sources.own.declared_columns import read_amount
from pension_warehouse.sources.own.layout import Amounts, Layout
from pension_warehouse.sources.own.plans import read_plan_key

_FOR_FUNDING = ("total_payment", "contributions", "expenses", "normal_cost", "payroll")


def _read_other(records: Records, column: str, payment: Floats) -> Floats:
    amounts = read_amount(records, column)
    if column == "total_payment":
        records.fault(amounts < payment * (1 - 1e-6), column, "is less than payment, which it includes")
    return amounts


def _read(records: Records) -> Reading:
    key = read_plan_key(records)
    year = records.whole_numbers("year", 1, 10_000)
    records.fault(year > 200, "year", "is not a year of the projection. Write 1 for the first year after the valuation")
    payment = Amounts(records).read("payment")
    records.require("year", year, "1 for the first year after the valuation, and so on")
    records.require("payment", payment, "the year's benefits, or 0")
    others = {}
    for name in filter(records.header, _FOR_FUNDING):
        others[name], notices = records.leniently(name, partial(_read_other, column=name, payment=payment))
        yield from notices
    yield from records.emit("raw.cash_flows", **key, year=year, payment=payment, **others)


CASH_FLOWS = Layout(
    name="cash flows",
    kind="cash_flows",
    required=("plan_id", "valuation_date", "year", "payment"),
    optional=("unit",),
    numeric=("payment",),
    amounts=("payment", *_FOR_FUNDING),
    lenient=_FOR_FUNDING,
    read=_read,
)
