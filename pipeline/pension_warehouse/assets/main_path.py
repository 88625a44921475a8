"""The main job, from the publishers to the headline marts: the assets that the link of `pensions ui` selects."""

from urllib.parse import quote

from pension_warehouse.catalog.sql_files import shipped_table

MAIN_PATH_TAG = "main_path"
# Each line is a column of the graph, after one for the publishers that have an edge to these tables. The UI fits the
# graph to the screen's width, so more columns make the names smaller. It puts groups that share a column one above
# the other, which takes the graph off the screen.
MAIN_PATH = (
    *("raw.plans", "raw.series", "raw.rates"),
    "core.macro_series",
    *("core.plans", "core.yield_curves"),
    *("models.valuation_terms", "models.market_rates"),
    "marts.plan_revaluations",
    "models.plan_totals",
    "models.country_totals",
    *("marts.country_debt", "marts.country_debt_latest"),
)


def main_path_link(address: str) -> str:
    """The lineage page with those assets selected, and their groups open. An open `raw` would share a column."""
    selection = quote(f'tag:"{MAIN_PATH_TAG}"')
    groups = dict.fromkeys(
        ["sources", *(shipped_table(name).subject for name in MAIN_PATH if not name.startswith("raw."))]
    )
    return f"{address}/asset-groups~{selection}?expanded={','.join(f'global@global:{name}' for name in groups)}"
