"""The pension spending from which a national model can start."""

from dataclasses import dataclass

from pension_warehouse.catalog.caveats import sentences
from pension_warehouse.models.model import Inputs

READS = ("models.pension_spending",)
# A user's figure may be this much later than the last count of the population. Any later one is itself a projection.
MOST_YEARS_PAST_COUNT = 5


@dataclass(frozen=True)
class Spending:
    year: int
    pct_gdp: float
    source_file: str
    is_users: bool = False
    # The highest makes the best base year.
    score: float = 0.0
    caveats: tuple[str, ...] = ()


def load_spending(inputs: Inputs) -> dict[str, list[Spending]]:
    """Each country's years, the best first."""
    rows = inputs.query("select * from models.pension_spending order by country, score desc")
    found: dict[str, list[Spending]] = {}
    for row in rows.fillna({"caveats": ""}).to_dict("records"):
        caveats = tuple(sentences(row["caveats"]))
        figure = Spending(
            row["year"], row["spending_pct_gdp"], row["source_file"], row["is_users"], row["score"], caveats
        )
        found.setdefault(row["country"], []).append(figure)
    return found


def years_in_words(years: list[int]) -> str:
    return f"{min(years)} to {max(years)}" if len(set(years)) > 1 else str(years[0])
