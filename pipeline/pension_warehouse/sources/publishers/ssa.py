"""The US Social Security Administration's period life tables, historical or projected."""

import re

from pension_warehouse.sources.files.document import Document
from pension_warehouse.sources.files.records import Reading
from pension_warehouse.sources.files.tables import sheet_records
from pension_warehouse.sources.publisher import Publisher, Reader
from pension_warehouse.sources.publishers.life_table_rows import emit_mortality, sex_named_in


def read(document: Document) -> Reading:
    found = document.find("Year", "x", "q(x)")
    if found is None:
        return
    title = " ".join(cell for row in found[0].head[: found[1]] for cell in row)
    sex = sex_named_in(title)
    if re.search("cohort|CohLife", f"{title} {document.name}", re.I):
        raise document.refusal("this is a cohort life table, whose years are years of birth. Use the period table.")
    if sex is None:
        raise document.refusal("the title above the header, which names the sex, is missing. Download it again.")
    alternative = re.search(r"Alternative (\d|I+)", title)
    # The intermediate projection continues the historical table.
    variant = f"-alt{alternative[1].lower()}" if alternative and alternative[1] not in ("2", "II") else ""
    records = sheet_records(document, *found, only=("Year", "x", "q(x)"))
    year = records.whole_numbers("Year", 1700, 2300)
    records.require("Year", year, "a year")
    yield from emit_mortality(
        records,
        "x",
        records.numbers("q(x)", 0, 1),
        "q(x)",
        table_id=f"ssa-usa{variant}",
        table_name="US Social Security period life tables",
        country="USA",
        sex=sex,
        year=year,
        projected=bool(alternative),
    )


PUBLISHER = Publisher(
    name="ssa",
    title="The US Social Security Administration",
    credit="US Social Security Administration, period life tables",
    rank=40,
    fills=("raw.mortality",),
    readers=(Reader(read, turn=210),),
)
