"""What publishers and the built-in tables give for a country's outlook. The user's own figures beat these."""

from dataclasses import dataclass, field

from pension_warehouse.catalog.caveats import caveat
from pension_warehouse.models.model import Inputs
from pension_warehouse.models.outlook.given_figures import CONTRIBUTIONS, OFFICIAL_PATH, Given

READS = (
    *("models.official_projections", "models.projection_faults", "models.publisher_credit"),
    *("core.indexation", "core.reserve_funds"),
)
BUILT_IN_INDEXATION = "core.indexation"
_INPUT_OF_FLOW = {"spending": OFFICIAL_PATH, "contributions": CONTRIBUTIONS}
# The Ageing Report comes before the OECD.
_PATHS = """
    select
        country, publisher, flow, models.publisher_credit(publisher) as credit, min(source_file) as source_file,
        list(year order by year) as years, list(pct_gdp order by year) as shares
    from models.official_projections
    group by country, publisher, flow
    order by country, publisher <> 'ageing_report'
"""


@dataclass
class Published:
    """One country's."""

    # One for each publisher, the best first: its spending, and any contributions of the same scope.
    projections: list[dict[str, Given]] = field(default_factory=list)
    # Why a publisher's path is missing.
    faults: list[str] = field(default_factory=list)
    pension_age: Given | None = None
    wage_indexation: Given | None = None
    # The built-in reserve fund by year, in % of GDP. Its scope may not be the projection's, so it only makes a caveat.
    funds: dict[int, float] = field(default_factory=dict)


def official_projections(inputs: Inputs) -> dict[str, list[dict[str, Given]]]:
    by_publisher: dict[str, dict[str, dict[str, Given]]] = {}
    for row in inputs.query(_PATHS).to_dict("records"):
        by_year: dict[float, float] = dict(zip(map(int, row["years"]), map(float, row["shares"]), strict=True))
        projection = by_publisher.setdefault(row["country"], {}).setdefault(row["publisher"], {})
        origin = f"data/raw/{row['source_file']}"
        projection[_INPUT_OF_FLOW[row["flow"]]] = Given(by_year, origin, publisher=row["credit"])
    return {country: list(projections.values()) for country, projections in by_publisher.items()}


def projection_faults(inputs: Inputs) -> dict[str, list[str]]:
    faults = inputs.query("select distinct country, reason from models.projection_faults order by all")
    return {str(country): list(rows["reason"]) for country, rows in faults.groupby("country")}


def built_in_indexation(inputs: Inputs) -> dict[str, Given]:
    rules = inputs.query("select * from core.indexation where wage_share is not null").to_dict("records")
    return {
        rule["country"]: Given(
            rule["wage_share"],
            BUILT_IN_INDEXATION,
            (caveat("wage_indexation_built_in", f"{rule['wage_share']:.0%} of real wage growth ({rule['rule']})"),),
        )
        for rule in rules
    }


def built_in_funds(inputs: Inputs) -> dict[str, dict[int, float]]:
    funds: dict[str, dict[int, float]] = {}
    for country, year, fund_pct_gdp in inputs.rows("select country, year, fund_pct_gdp from core.reserve_funds"):
        funds.setdefault(country, {})[year] = fund_pct_gdp
    return funds
