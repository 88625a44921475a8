"""Life tables and improvement scales, looked up by id."""

from functools import cached_property

import numpy as np

from pension_warehouse.actuarial.life_tables import LifeTable
from pension_warehouse.actuarial.mortality import Improvement, Mortality
from pension_warehouse.errors import PensionsError, suggest
from pension_warehouse.models.model import Inputs

READS = ("models.life_tables",)
READS_WITH_SCALES = (*READS, "core.improvement_scales")
PLAN_READS = ("models.plan_life_tables", "core.improvement_scales", "marts.forecast_scales")
_SEXES = (("male", "total", "female"), ("female", "total", "male"))


class Lives:
    """A table that lacks one sex serves with its total, else with the other sex."""

    def __init__(self, inputs: Inputs, for_plans: bool = False) -> None:
        self._inputs, self._for_plans = inputs, for_plans
        source = "models.plan_life_tables()" if for_plans else "models.life_tables"
        rows = inputs.query(f"""
            select table_id, sex, year, country, min(age) as first_age, list(qx order by age) as qx
            from {source} group by table_id, sex, year, country order by table_id, sex
        """)
        self._tables = {
            (row["table_id"], row["sex"]): LifeTable(row["first_age"], row["qx"]) for row in rows.to_dict("records")
        }
        self.described = rows.groupby("table_id", as_index=False).agg(
            year=("year", "max"), country=("country", "first")
        )
        self._years = self.described.dropna(subset="year").set_index("table_id")["year"].to_dict()

    def tables(self, table_id: str) -> tuple[LifeTable, LifeTable]:
        male, female = (
            next(self._tables[table_id, s] for s in order if (table_id, s) in self._tables) for order in _SEXES
        )
        return male, female

    def require(self, table_id: str, setting: str) -> None:
        if table_id not in (known := set(self.described["table_id"])):
            raise PensionsError(
                f'pensions.toml, setting {setting}: "{table_id}" is not a loaded life table.{suggest(table_id, known)}'
            )

    def year_of(self, table_id: str, otherwise: int) -> int:
        return int(self._years.get(table_id, otherwise))

    def mortality(self, table_id: str, scale_id: str | None = None, year: int = 0, multiple: float = 1.0) -> Mortality:
        """The table as it stands or, with a scale, improved from its own year to `year` and beyond."""
        improvement = None
        if scale_id:
            male, female = (
                next(self.scales[scale_id][s] for s in order if s in self.scales[scale_id]) for order in _SEXES
            )
            improvement = (male, female)
        return Mortality(self.tables(table_id), improvement, self.year_of(table_id, year), year, multiple)

    @cached_property
    def scales(self) -> dict[str, dict[str, Improvement]]:
        # Which forecasts are written out depends on the plans, so other models would be rebuilt with every plan.
        sources = ["core.improvement_scales", *(["marts.forecast_scales"] if self._for_plans else [])]
        columns = "scale_id, sex, age, coalesce(year, 0) as column_year, improvement_rate"
        rates = self._inputs.query(" union all ".join(f"select {columns} from {source}" for source in sources))
        scales: dict[str, dict[str, Improvement]] = {}
        for (scale_id, sex), rows in rates.groupby(["scale_id", "sex"]):
            ages, years = (np.arange(rows[name].min(), rows[name].max() + 1) for name in ("age", "column_year"))
            grid = rows.pivot(index="age", columns="column_year", values="improvement_rate").reindex(
                index=ages, columns=years
            )
            filled = grid.ffill().ffill(axis=1).fillna(0).to_numpy()
            scales.setdefault(str(scale_id), {})[str(sex)] = Improvement(filled, int(ages[0]), int(years[0]))
        return scales
