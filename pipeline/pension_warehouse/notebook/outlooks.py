"""A pension system and its outlook, in a notebook. A display says only what `PensionSystem.evidence` supports."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from pension_warehouse.catalog.caveats import SEPARATOR, sentences
from pension_warehouse.models.outlook import reform_costing
from pension_warehouse.models.outlook.pension_systems import AGEING_ONLY, OFFICIAL, OutlookCase
from pension_warehouse.notebook.display import Displayed, Summary, copy_as, per_cent
from pension_warehouse.schemes.outlook import cohorts
from pension_warehouse.schemes.outlook.cohorts import PUBLISHED_YEARS, OutlookReform, Path, value_in

_AGEING_YEARS = 50
_SAVING_YEARS = (0, 10, 30)  # after a reform starts
_NO_FORECAST = (
    "This is no forecast: no official projection beyond the base year is given. Give official_spending_pct_gdp."
)
_OTHER_UNIT = (
    "Spending and the payroll are above 1, so money is not in fractions of GDP, and cannot be shown as a share of it. "
    "Give per cents as spending_pct_gdp, contributions_pct_gdp and payroll_pct_gdp."
)


class Published(NamedTuple):
    """What the warehouse knows of a system, beyond its figures."""

    case: OutlookCase
    today: reform_costing.Today


class PensionSystem(Displayed, cohorts.PensionSystem):
    """A country's public pensions. Money is a fraction of GDP, and contributions may be given by year.

    It also takes the settings' names, in their units: spending_pct_gdp, contributions_pct_gdp, fund_pct_gdp,
    official_spending_pct_gdp, payroll_pct_gdp, wage_indexation, wage_growth, real_return and inflation.
    """

    # It is no field, so a changed copy, from `dataclasses.replace`, has none of the published system's caveats.
    _published: Published | None = None

    def _summary(self) -> Summary:
        title = f"Pension system{_of_country(self)} in {self.base_year} (evidence: {self.evidence})"
        if not self.is_in_fractions_of_gdp:
            return Summary(title, {}, [_OTHER_UNIT])
        assumed, official = self.assumptions, _official_shares(self)
        contributions = _in_words(_times(100, _contributions(self)), "{:.1f}% of GDP")
        figures = {
            "Spending": _of_gdp(self.spending, 1),
            "Official spending": _in_words(_times(100, official), "{:.1f}% of GDP") if official else "not given",
            "Contributions": contributions + (" (assumed)" if self.contributions_are_assumed else ""),
            "Fund": _of_gdp(self.fund, 1),
            "Pension age": _in_words(self.pension_age, "{:.1f}", "if born in"),
            "Indexation": f"prices, and {per_cent(assumed.wage_indexation, 0)} of real wage growth",
            "Real return": per_cent(assumed.real_return, 2),
            "Real wage growth": per_cent(assumed.wage_growth, 2),
        }
        return Summary(title, figures, _main_caveats(self))


def published_system(case: OutlookCase, today: reform_costing.Today) -> PensionSystem:
    """A system from the marts, which is displayed with its country and its caveats."""
    system = copy_as(PensionSystem, case.system)
    system._published = Published(case, today)
    return system


class Outlook(Displayed, cohorts.Outlook):
    """A system as it stands, or reformed. One that cannot be valued raises ValueError, with the reason."""

    def to_frame(self) -> pd.DataFrame:
        """A row for the base year and each of the next 100, as in marts.country_outlook_paths.

        Its `evidence` says which values may be quoted. A reform that is not costed has no spending or saving.
        """
        system = self.system
        if not system.is_in_fractions_of_gdp:
            raise ValueError(_OTHER_UNIT)
        baseline = self._baseline()
        columns = {
            "base_year": system.base_year,
            "mode": OFFICIAL if system.official_spending else AGEING_ONLY,
            "evidence": system.evidence,
            "year": self.years,
            "spending_pct_gdp": 100 * self.spending / self.gdp,
            "baseline_spending_pct_gdp": 100 * baseline.spending / baseline.gdp,
            "contributions_pct_gdp": 100 * self.contribution_share,
            "saving_pct_gdp": 100 * self.saving(baseline),
            "fund_pct_gdp": 100 * self.fund / self.gdp,
            "pensioner_quotient": self.pensioner_quotient,
            "calibration_factor": self.calibration_factor,
            "on_official_path": self.is_on_official_path & (baseline is self),
            "real_return": self.assumptions.real_return,
            "real_wage_growth": self.assumptions.wage_growth,
            "main_caveats": SEPARATOR.join([*_reform_caveats(self), *_main_caveats(system)]) or None,
        }
        if _why_not_costed(self):
            columns |= dict.fromkeys(("spending_pct_gdp", "saving_pct_gdp", "fund_pct_gdp"), np.nan)
        return pd.DataFrame(columns).head(PUBLISHED_YEARS + 1).copy()

    def _baseline(self) -> "Outlook":
        return self if vars(self.reform) == vars(OutlookReform()) else Outlook(self.system)

    def _summary(self) -> Summary:
        system, baseline = self.system, self._baseline()
        reformed = "" if baseline is self else f", reformed from {self.start_year}"
        title = f"Outlook{_of_country(system)} from {system.base_year}{reformed} (evidence: {system.evidence})"
        if not system.is_in_fractions_of_gdp:
            return Summary(title, {}, [_OTHER_UNIT])
        try:
            figures, notes = _findings(self, baseline)
        except ValueError as reason:
            return Summary(title, {}, [f"It cannot be valued. {reason}"])
        return Summary(title, figures, [*notes, *_main_caveats(system)])


def _findings(outlook: Outlook, baseline: Outlook) -> tuple[dict[str, str], list[str]]:
    system, assumed, is_reformed = outlook.system, outlook.assumptions, outlook is not baseline
    saving = outlook.saving(baseline)  # This raises the reason why a system cannot be valued.
    if system.evidence == "demography":
        return _ageing(outlook), [_NO_FORECAST]
    if reason := _why_not_costed(outlook):
        return {}, [reason]
    figures, notes = _official_path(baseline)
    if system.evidence == "balance":
        figures |= _balance(outlook, baseline)
        notes.append("The gap is the rise in contributions, in every year for ever, that would pay for all pensions.")
    else:
        figures["Cost of the rise" + " before the reform" * is_reformed] = _of_gdp(baseline.cost_of_rise()) + " a year"
        reason = "assumed" if system.contributions_are_assumed else "under half of spending, so taxes pay for pensions"
        notes.append(
            "The cost of the rise would pay, in every year for ever, for all spending above the base year's share of "
            f"GDP. No balance is shown, as contributions are {reason}."
        )
    if is_reformed:
        years = [outlook.start_year + later for later in _SAVING_YEARS]
        figures |= {
            f"Saving in {year}": _of_gdp(saving[year - system.base_year])
            for year in years
            if year <= system.base_year + PUBLISHED_YEARS
        }
        notes += _reform_caveats(outlook)
    rates = f"{100 * assumed.real_return:g}%, and real wage growth {100 * assumed.wage_growth:g}%"
    indexation = f"Before any reform, pensions in payment get {per_cent(assumed.wage_indexation, 0)} of that growth."
    return figures, [*notes, f"The real return is {rates}. {indexation}"]


def _ageing(outlook: Outlook) -> dict[str, str]:
    """No further than the population is given."""
    last = min(_AGEING_YEARS, len(outlook.system.population) - 1)
    return {
        f"Retired per 100 other adults, {outlook.years[t]}": f"{100 * outlook.pensioner_quotient[t]:.1f}"
        for t in (0, last)
    }


def _official_path(baseline: Outlook) -> tuple[dict[str, str], list[str]]:
    system = baseline.system
    official = _official_shares(system)
    last_year = max(official)
    figures = {f"Spending in {system.base_year}": _of_gdp(system.spending, 1)}
    later = _of_gdp(baseline.change_after_official_path(), signed=True)
    notes = [f"The official path ends in {last_year:g}. Later years are modelled, and add {later} a year to the cost."]
    if peak := baseline.official_peak():
        figures["Peak of the official path"] = f"{_of_gdp(peak.share, 1)} in {peak.year}"
    scale = system.spending / float(value_in(official, system.base_year))
    if round(scale, 3) != 1:
        notes.append(f"The official path is multiplied by {scale:.3f}, to start from spending in the base year.")
    return figures, notes


def _balance(outlook: Outlook, baseline: Outlook) -> dict[str, str]:
    system, gap = outlook.system, outlook.gap()
    deficit = system.spending - system.contributions
    counted = ["the fund"] * bool(system.fund) + ["the reform"] * (outlook is not baseline)
    change = f"Change to come, with {' and '.join(counted)}" if counted else "Change to come"
    figures = {
        f"Deficit in {system.base_year}": _of_gdp(deficit, signed=True),
        change: _of_gdp(gap - deficit, signed=True),
        "Gap": _of_gdp(gap, signed=True) + " a year",
    }
    if outlook is not baseline:
        figures["Gap before the reform"] = _of_gdp(baseline.gap(), signed=True) + " a year"
    return figures


def _reform_caveats(outlook: Outlook) -> list[str]:
    if reason := _why_not_costed(outlook):
        return [reason]
    published, baseline = _published(outlook.system), outlook._baseline()
    if outlook is baseline:
        return []
    today = published.today if published else reform_costing.Today()
    is_built_in = bool(published and published.case.has_built_in_indexation)
    notes = list(reform_costing.own_caveats(outlook, baseline, today, is_built_in))
    if outlook.reform.wage_indexation is not None:
        share = per_cent(outlook.assumptions.wage_indexation, 0)
        source = ", as our model-compiled table of rules has it" if is_built_in else ""
        notes.append(f"The saving holds only if today's law gives pensions {share} of real wage growth{source}.")
    return notes


def _published(system: cohorts.PensionSystem) -> Published | None:
    return system._published if isinstance(system, PensionSystem) else None


def _of_country(system: cohorts.PensionSystem) -> str:
    return f" of {published.case.country}" if (published := _published(system)) else ""


def _main_caveats(system: cohorts.PensionSystem) -> list[str]:
    published = _published(system)
    return sentences(published.case.main_caveats) if published else []


def _why_not_costed(outlook: Outlook) -> str | None:
    return reform_costing.why_not_costed(outlook._baseline(), outlook.reform, "Give the system its wage_indexation.")


def _official_shares(system: cohorts.PensionSystem) -> dict[int, float]:
    """As fractions of GDP. A path in any other unit gives only proportions, so it starts from base-year spending."""
    official = dict(system.official_spending or {})
    if max(official.values(), default=0) < 1:
        return official
    scale = system.spending / float(value_in(official, system.base_year))
    return {year: scale * value for year, value in official.items()}


def _contributions(system: cohorts.PensionSystem) -> Path:
    """The level that the outlook uses, by year if there is a path."""
    if not (path := system.contribution_path):
        return system.contributions
    shift = system.contributions - float(value_in(path, system.base_year))
    return {year: share + shift for year, share in path.items()}


def _times(multiple: float, path: Path) -> Path:
    return {year: multiple * value for year, value in path.items()} if isinstance(path, Mapping) else multiple * path


def _in_words(path: Path, form: str, when: str = "in") -> str:
    """One value, or a path's ends."""
    if not isinstance(path, Mapping):
        return form.format(path)
    points = sorted(path.items())
    ends = [f"{form.format(value)} {when} {year:.0f}" for year, value in points[:1] + points[1:][-1:]]
    return (", …, " if len(points) > 2 else ", ").join(ends)


def _of_gdp(share: float, decimals: int = 2, signed: bool = False) -> str:
    return f"{per_cent(share, decimals, signed)} of GDP"
