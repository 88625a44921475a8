"""The mart of each country's implicit debt turned into GDP-indexed bonds."""

import numpy as np
import pandas as pd

from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Table
from pension_warehouse.models.model import Inputs, Rows, model
from pension_warehouse.models.outlook import pension_systems
from pension_warehouse.models.outlook.pension_systems import CASE_COLUMNS, CASE_KEY, OutlookCase
from pension_warehouse.schemes.outlook.bonds import convert_to_bonds
from pension_warehouse.schemes.outlook.cohorts import PUBLISHED_YEARS, Outlook

BONDS = Table(
    name="marts.country_outlook_bonds",
    description="If the scheme closed in the base year, and contributions then bought bonds that yield GDP growth. "
    "Money is a share of its own year's GDP, and flows start the year after.",
    grain="country, base year, mode and year",
    key=(*CASE_KEY, "year"),
    subject="outlook",
    question="outlook",
    position=5,
    dated_by="base_year",
    columns=(
        *CASE_COLUMNS,
        column("year", not_null=True),
        column(
            "implicit_debt_pct_gdp",
            min=0,
            description="The old scheme's pensions still to be paid. They are valued at GDP growth and not at the "
            "real return, so this differs from `accrued_pct_gdp`. It is modelled from spending and before any fund, "
            "whereas a country's pension debt restates the liabilities reported for employees and social security.",
        ),
        column("bonds_pct_gdp", type="pct_gdp", description="The bonds that the new accounts hold."),
        column(
            "old_pensions_pct_gdp", type="pct_gdp", description="Pensions accrued in the old scheme, paid in the year."
        ),
        column("new_pensions_pct_gdp", type="pct_gdp", description="Pensions that the new accounts pay."),
        column("contributions_pct_gdp", description="Contributions in the year."),
        column("cash_need_pct_gdp", type="pct_gdp", description="Old and new pensions, less contributions."),
        column(
            "recognition_pct_gdp",
            type="pct_gdp",
            description="In the base year: the bonds that would recognise the whole debt at once, less the fund.",
        ),
    ),
)


@model(BONDS, reads=pension_systems.READS)
def country_bonds(inputs: Inputs) -> pd.DataFrame:
    return convert_cases(pension_systems.load_cases(inputs))


def convert_cases(cases: list[OutlookCase]) -> pd.DataFrame:
    rows, published = Rows(), slice(PUBLISHED_YEARS + 1)
    for case in cases:
        outlook = Outlook(case.system)
        conversion, years = convert_to_bonds(outlook), outlook.years[published]
        recognition = conversion.implicit_debt[0] - case.system.fund
        rows.add(
            case.labels,
            year=years,
            **{f"{name}_pct_gdp": 100 * shares[published] for name, shares in conversion._asdict().items()},
            recognition_pct_gdp=np.where(years == case.system.base_year, 100 * recognition, np.nan),
        )
    return rows.frame()
