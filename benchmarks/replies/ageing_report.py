"""The Ageing Report's annex: the two tables that are read, and enough others on their sheet to make 12 MB."""

from benchmarks.replies import world
from tests.by_hand import projections

_OTHER_TABLES = 600


def annex() -> bytes:
    rows, years = projections.annex_rows(**projections.every_country()), list(projections.ANNEX_YEARS)
    for number in range(1, _OTHER_TABLES + 1):
        random = world.random_for("annex", number)
        paths = {
            code: dict(zip(years, random.uniform(0, 100, len(years)).tolist(), strict=True))
            for code in projections.ANNEX_COUNTRIES
        }
        rows += projections.table(f"Table II.2.{number}: Another indicator", paths, years)
    return bytes(projections.annex_of(rows))
