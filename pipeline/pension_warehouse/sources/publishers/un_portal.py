"""Population by age and sex from the UN's data portal. A reply does not say which revision it is."""

import pandas as pd

from pension_warehouse.sources.files.document import Document
from pension_warehouse.sources.files.records import Reading
from pension_warehouse.sources.files.tables import find_records
from pension_warehouse.sources.publishers import statistics
from pension_warehouse.sources.publishers.headcounts import emit_headcounts
from pension_warehouse.sources.publishers.life_table_rows import slug

_COLUMNS = ("Iso3", "Indicator", "Variant", "TimeLabel", "Sex", "AgeLabel", "Value")
_POPULATION = r"Population by [15]-year age groups and sex"
_CENTRAL_VARIANTS = ("Median", "Medium", "Estimates")


def read(document: Document) -> Reading:
    records = find_records(document, *_COLUMNS, only=(*_COLUMNS, "EstimateMethod"))
    if records is None:
        return
    is_population = records.text("Indicator").fillna("").str.fullmatch(_POPULATION)
    if len(records) and not is_population.any():
        raise document.refusal("of the UN portal's indicators, only population by age and sex (46 and 47) is read.")
    records.require("Indicator", records.text("Indicator"), "an indicator")
    records.pass_over(~is_population, "Indicator", "is not population by age and sex")
    country, period = statistics.countries(records, "Iso3"), statistics.periods(records, "TimeLabel")
    persons = records.numbers("Value", 0, 1e11)
    records.pass_over_missing("Value", persons)
    variant = records.text("Variant").fillna("Median")
    suffixes = {text: "" if text in _CENTRAL_VARIANTS else f"-{slug(text)}" for text in variant.unique()}
    yield from emit_headcounts(
        records,
        sex=records.text("Sex").fillna(""),
        age=records.text("AgeLabel").fillna(""),
        country=country,
        period=period,
        persons=persons,
        source="un-portal" + pd.Series(variant.map(suffixes), dtype="str"),
        projected=records.text("EstimateMethod").fillna("").str.contains("Projection", case=False),
        counted_on="1 July",
    )
