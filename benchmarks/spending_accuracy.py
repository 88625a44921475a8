"""The estimate from spending, refitted with each country left out: `python -m benchmarks.spending_accuracy`."""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from benchmarks.measure import ALL_SAMPLES, SAMPLES, refresh, workspace
from pension_warehouse import api
from pension_warehouse.catalog.caveats import caveat
from pension_warehouse.settings import Settings

_IMF = "countries/WEOApr2025all.xlsx"
_OECD_SPENDING = SAMPLES / "countries/oecd_spending_table_8_3.xlsx"
_MANUAL = Path(__file__).parents[1] / "docs/how-to/load-a-table.md"
# Table 29 is due for every third year. Some countries report others too, and so weigh more in a fit to every year.
_COMMON_YEARS = (2015, 2018, 2021)
_FIRST_SPENDING_YEAR = 2010
_DEFAULTS = Settings().comparison
_LOW, _HIGH = _DEFAULTS.spending_low_factor, _DEFAULTS.spending_high_factor


@dataclass(frozen=True)
class PowerLaw:
    """Debt = scale × spending ^ exponent, both in per cent of GDP."""

    scale: float
    exponent: float

    @classmethod
    def fitted_to(cls, figures: pd.DataFrame) -> "PowerLaw":
        """By least squares in logs."""
        exponent, log_scale = np.polyfit(np.log(figures["spending"]), np.log(figures["debt"]), 1)
        return cls(float(np.exp(log_scale)), float(exponent))

    def estimate(self, spending: pd.Series) -> pd.Series:
        return self.scale * spending**self.exponent

    def __str__(self) -> str:
        return f"{self.scale:.2f} × S^{self.exponent:.3f}"


def debts_and_spending(warehouse: DuckDBPyConnection) -> pd.DataFrame:
    """Table 29's debts at 4.5%, each with the nearest year's spending, in cash if the country has any.

    Denmark is left out, as Table 29 lacks its state pension.
    """
    return warehouse.execute(
        """
        select country, debts.year, pension_debt_pct_gdp as debt, spending_pct_gdp as spending,
            spent.year as spending_year
        from marts.country_debt as debts join models.pension_spending as spent using (country)
        where basis = 'fixed_4_5' and social_security_dataset = 'esa_table_29_social_security' and country <> 'DNK'
            and social_security_pct_gdp is not null and debt is not null and spent.year >= $first_year
        qualify row_number() over (
            partition by country, debts.year
            order by coalesce(contains(spent.caveats, $with_care), false), abs(spent.year - debts.year), score desc
        ) = 1
        order by all
        """,
        {"first_year": _FIRST_SPENDING_YEAR, "with_care": caveat("spending_with_care")},
    ).df()


def estimates_left_out(figures: pd.DataFrame) -> pd.Series:
    """Each figure's estimate, from a fit to the other countries alone."""
    return pd.concat(
        PowerLaw.fitted_to(figures.drop(own.index)).estimate(own["spending"]) for _, own in figures.groupby("country")
    ).loc[figures.index]


def errors_in_words(figures: pd.DataFrame, estimates: pd.Series) -> str:
    """An error is a share of the official figure. The range is around the estimate."""
    errors = estimates / figures["debt"] - 1
    inside = figures["debt"].between(_LOW * estimates, _HIGH * estimates)
    lowest, highest = (figures.loc[at] for at in (errors.idxmin(), errors.idxmax()))
    return (
        f"median {errors.abs().median():.1%}, 90th percentile {errors.abs().quantile(0.9):.1%}, "
        f"from {errors.min():+.0%} ({lowest['country']} {lowest['year']}) "
        f"to {errors.max():+.0%} ({highest['country']} {highest['year']}); "
        f"{inside.sum()} ({inside.mean():.0%}) inside {_LOW} to {_HIGH} of the estimate, "
        f"and outside: {', '.join(sorted(set(figures['country'][~inside]))) or 'none'}"
    )


def report(title: str, warehouse: DuckDBPyConnection, in_use: PowerLaw) -> None:
    every_year = debts_and_spending(warehouse)
    best_spending = warehouse.sql(f"""
        select country, arg_max(spending_pct_gdp, score) as spending from models.pension_spending
        where year >= {_FIRST_SPENDING_YEAR} group by country
    """).df()
    best_spending = best_spending.set_index("country")["spending"]
    common_years = every_year[every_year["year"].isin(_COMMON_YEARS)]
    samples = {", ".join(map(str, _COMMON_YEARS)): common_years, "every year": every_year}
    for years, figures in samples.items():
        refit = PowerLaw.fitted_to(figures)
        apart = refit.estimate(best_spending) / in_use.estimate(best_spending) - 1
        years_apart = (figures["year"] - figures["spending_year"]).abs()
        print(
            f"{title}, {years}: {refit}, from {len(figures)} figures of {figures['country'].nunique()} countries\n"
            f"  Spending runs from {figures['spending'].min():.1f}% to {figures['spending'].max():.1f}% of GDP. It is "
            f"the same year's for {(years_apart == 0).sum()}, and at most {years_apart.max()} years away\n"
            f"  Error with each country left out: {errors_in_words(figures, estimates_left_out(figures))}\n"
            f"  Error of {in_use}, none left out: {errors_in_words(figures, in_use.estimate(figures['spending']))}\n"
            f"  The refit's estimates against those, in {len(apart)} countries: median {apart.abs().median():.1%} "
            f"apart, from {apart.min():+.1%} ({apart.idxmin()}) to {apart.max():+.1%} ({apart.idxmax()})"
        )


def _mapping_in_the_manual(file_name: str) -> str:
    blocks = re.findall(r"```toml\n(.*?)```", _MANUAL.read_text(encoding="utf-8"), re.DOTALL)
    (mapping,) = (block for block in blocks if file_name in block)
    return str(mapping)


def main() -> None:
    in_use = PowerLaw(_DEFAULTS.spending_scale, _DEFAULTS.spending_exponent)
    with workspace(*ALL_SAMPLES, _IMF) as place:
        refresh(place)
        with api.open_warehouse(place.home) as warehouse:
            report("All samples", warehouse, in_use)
        shutil.copyfile(_OECD_SPENDING, place.raw / _OECD_SPENDING.name)
        place.settings_file.write_text(_mapping_in_the_manual(_OECD_SPENDING.name), encoding="utf-8")
        refresh(place)
        with api.open_warehouse(place.home) as warehouse:
            report("With the OECD's table 8.3", warehouse, in_use)


if __name__ == "__main__":
    main()
