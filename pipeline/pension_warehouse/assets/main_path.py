"""The main job, from the publishers to the headline marts: the assets that the link of `pensions ui` selects."""

from urllib.parse import urlencode

MAIN_PATH_TAG = "main_path"
# Each publisher with an edge to one of these is tagged too.
MAIN_PATH = (
    *("raw.plans", "raw.series", "raw.rates"),
    *("core.macro_series", "core.entitlements", "core.plans", "core.yield_curves", "core.country_figures"),
    *("models.market_rates", "models.valuation_terms", "models.conversions"),
    *("marts.plan_revaluations", "models.plan_totals", "marts.implicit_debt"),
    *("models.country_totals", "marts.country_debt", "marts.country_debt_latest"),
)


def main_path_link(address: str) -> str:
    return f"{address}/asset-groups?{urlencode({'query': f'tag:{chr(34)}{MAIN_PATH_TAG}{chr(34)}'})}"
