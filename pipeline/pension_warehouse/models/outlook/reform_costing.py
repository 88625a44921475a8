"""Whether a reform can be costed in a country, and what to say beside its saving."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pension_warehouse.arguments.units import Assumed
from pension_warehouse.catalog.caveats import SEPARATOR, caveat
from pension_warehouse.models.model import Inputs
from pension_warehouse.models.outlook.pension_systems import OutlookCase
from pension_warehouse.schemes.outlook.cohorts import Outlook, OutlookReform

READS = ("models.latest_gdp", "core.indexation")
_NOTHING = 1e-12
_INDEXATION_UNKNOWN = "How the country raises pensions today is unknown, so a change to it is not costed."


class Today(NamedTuple):
    """What is known of a country beyond its outlook's inputs."""

    gdp_year: int | None = None
    gdp: float = np.nan
    currency: str | None = None
    indexation_is_approximate: bool = False


def load_today(inputs: Inputs) -> dict[str, Today]:
    sql = """
        select country, gdp_year, coalesce(gdp, 'nan'::double), currency, is_approximate is true
        from models.latest_gdp full join core.indexation using (country)
    """
    return {country: Today(*known) for country, *known in inputs.rows(sql)}


def why_not_costed(baseline: Outlook, reform: OutlookReform, how_to_give_indexation: str) -> str | None:
    if reform.wage_indexation is not None and isinstance(baseline.assumptions.wage_indexation, Assumed):
        return f"{_INDEXATION_UNKNOWN} {how_to_give_indexation}"
    try:
        lowest = baseline.reformed(reform).contribution_share.min()
    except ValueError as error:
        return str(error)
    return "Contributions would be below zero." if lowest < -_NOTHING else None


def caveats_of(case: OutlookCase, outlook: Outlook, baseline: Outlook, today: Today) -> dict[str, str | None]:
    """The reform's own, which are all major, and then the country's."""
    own = list(own_caveats(outlook, baseline, today, case.has_built_in_indexation))
    return {
        "main_caveats": SEPARATOR.join([*own, *filter(None, [case.main_caveats])]) or None,
        "caveats": SEPARATOR.join([*own, case.caveats]),
    }


def own_caveats(outlook: Outlook, baseline: Outlook, today: Today, has_built_in_indexation: bool) -> Iterator[str]:
    if today.gdp_year and (start := outlook.first_year_of_change(baseline)) < today.gdp_year:
        yield caveat("reform_starts_in_the_past", start)
    if outlook.reform.wage_indexation is not None and has_built_in_indexation and today.indexation_is_approximate:
        yield caveat("indexation_is_approximate")
    if (outlook.pension_age > baseline.pension_age + _NOTHING).any():
        yield caveat("extra_work_earns_nothing")
