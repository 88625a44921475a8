"""The method of docs/methods/national-schemes.md, one cohort at a time. Money is in per cent of base-year GDP."""

import csv
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from scipy.optimize import brentq

from tests.by_hand.populations import BANDS, stylised_people
from tests.support import ROOT

PAPERS_METHOD = {
    "work_age": 20, "pension_age": 60, "career_years": 40, "earnings_rise": 0.02, "earnings_peak_age": 50,
    "discount_rate": 0.04, "final_discount_rate": 0.03, "discount_falls_after_years": 20,
    "discount_settles_after_years": 60, "horizon_years": 170, "age_rise_starts_after_years": 20,
    "age_rise_phase_in_years": 5, "mixed_age_increase": 5,
}  # fmt: skip


def between(low, value, high):
    return max(low, min(value, high))


class CohortFlows(NamedTuple):
    accrued: float  # pensions for past service
    future: float  # pensions for future service
    earnings: float


class Totals(NamedTuple):
    pensions: float
    contributions: float
    earnings: float


@dataclass(frozen=True)
class Nation:
    """The settings in `method` can be read as attributes. Time t counts years from the base year."""

    method: dict
    population: dict
    spending: float
    contributions: float
    productivity: float
    assets: float = 0
    maturing_growth: float = 0
    maturing_years: float = 0
    eligibility: float = 1
    employment: float = 1
    shift: float = 0
    # A reform
    age_increase: float = 0
    elasticity: float = 1
    indexation: float = 0
    accrual_rate: float | None = None
    contribution_change: float = 0
    pay_as_you_go: bool = False
    phasing: dict = field(default_factory=dict)

    def __getattr__(self, setting):
        return (self.method | self.phasing)[setting]

    @property
    def steps(self):
        return range(0, self.horizon_years + 1, 5)

    def people(self, t):
        return self.population[min(t, max(self.population))]

    def workers(self, t):
        return sum(self.people(t)[band] for band in range(self.work_age, self.pension_age, 5))

    def elderly(self, t):
        return sum(self.people(t)[band] for band in range(self.pension_age, 101, 5))

    def gdp(self, t):
        return (1 + self.productivity) ** t * self.workers(t) / self.workers(0)

    def interest(self, year):
        """The rate from this year to the next."""
        start, end = self.discount_falls_after_years, self.discount_settles_after_years
        fall = (self.discount_rate - self.final_discount_rate) * between(0, (year - start) / (end - start), 1)
        return self.discount_rate - fall + self.shift

    def yearly(self, at_step):
        """Each year's value, on the line between those of every fifth year."""
        values = [at_step(t) for t in self.steps]
        return [now + (later - now) * k / 5 for now, later in pairwise(values) for k in range(5)] + values[-1:]

    def value(self, at_step):
        """The present value of a flow by the trapezoid rule, worked back from the horizon."""
        flow, worth = self.yearly(at_step), 0.0
        for year in reversed(range(self.horizon_years)):
            worth = flow[year] / 2 + (flow[year + 1] / 2 + worth) / (1 + self.interest(year))
        return worth

    def cohort(self, age_now):
        """A five-year cohort's flows in every fifth year of its life."""
        wait = max(self.pension_age - age_now, 0)
        phased_in = between(0, (wait - self.age_rise_starts_after_years) / self.age_rise_phase_in_years, 1)
        retires_at = self.pension_age + self.age_increase * phased_in
        first_pension = self.spending / self.elderly(0)
        for year in range(wait):
            growth = self.maturing_growth if year < self.maturing_years else self.productivity
            first_pension *= 1 + self.elasticity * growth
        counted = min(self.pension_age - self.work_age, self.career_years)
        served = between(0, age_now - self.work_age, counted)
        past = served / self.career_years if wait else 1
        future = (counted - served) * (self.accrual_rate or 1 / self.career_years) if wait else 0
        flows = {}
        for t in self.steps:
            if (band := age_now + t) in BANDS:
                heads, retired = self.people(t)[band], between(0, (band + 5 - retires_at) / 5, 1)
                pension = heads * retired * first_pension * (1 + self.indexation) ** max(t - wait, 0)
                pay = (1 + self.earnings_rise) ** min(band + 2.5, self.earnings_peak_age)
                flows[t] = CohortFlows(
                    pension * past, pension * future, heads * (1 - retired) * pay * (band >= self.work_age)
                )
        return flows

    @cached_property
    def cohorts(self):
        return {age: self.cohort(age) for age in range(100, -self.horizon_years - 1, -5)}

    @cached_property
    def totals(self):
        totals = {}
        for t in self.steps:
            past, future, earnings = map(sum, zip(*(self.cohorts[band - t][t] for band in BANDS), strict=True))
            levied = (self.contributions + self.contribution_change) * self.gdp(t)
            totals[t] = Totals(past + future, past + future if self.pay_as_you_go else levied, earnings)
        return totals

    @property
    def net_liability(self):
        return self.value(lambda t: self.totals[t].pensions - self.totals[t].contributions) - self.assets

    def account(self, *ages_now):
        """The columns of an account, for these cohorts together."""

        def flow(t, part):
            return sum(getattr(self.cohorts[age][t], part) for age in ages_now if t in self.cohorts[age])

        accrued, future = self.value(lambda t: flow(t, "accrued")), self.value(lambda t: flow(t, "future"))
        paid = self.value(lambda t: self.totals[t].contributions * flow(t, "earnings") / self.totals[t].earnings)
        return {
            "accrued_pct_gdp": accrued,
            "future_rights_pct_gdp": future,
            "future_contributions_pct_gdp": paid,
            "account_pct_gdp": accrued + future - paid,
        }

    @property
    def generations(self):
        return {
            "retired": range(self.pension_age, 101, 5),
            "workforce": range(self.work_age, self.pension_age, 5),
            "children": range(0, self.work_age, 5),
            "unborn": range(-self.horizon_years, 0, 5),
        }

    def account_of(self, *generations):
        return self.account(*(age for name in generations for age in self.generations[name]))

    def projection(self):
        pensions, paid = (
            self.yearly(lambda t: self.totals[t].pensions),
            self.yearly(lambda t: self.totals[t].contributions),
        )
        gdp, elderly, workers = self.yearly(self.gdp), self.yearly(self.elderly), self.yearly(self.workers)
        fund, rows = self.assets, []
        for year in range(self.horizon_years + 1):
            if year:
                fund = (fund + (paid[year - 1] - pensions[year - 1]) / 2) * (1 + self.interest(year - 1))
                fund += (paid[year] - pensions[year]) / 2
            per_pensioner = pensions[year] / (elderly[year] * self.eligibility)
            per_worker = 100 * gdp[year] / (workers[year] * self.employment)
            rows.append(
                {
                    "spending_pct_gdp": pensions[year] / gdp[year],
                    "contributions_pct_gdp": paid[year] / gdp[year],
                    "fund_pct_gdp": fund / gdp[year],
                    "dependency_ratio": elderly[year] / workers[year],
                    "eligibility_ratio": self.eligibility,
                    "employment_ratio": self.employment,
                    "transfer_ratio": per_pensioner / per_worker,
                }
            )
        return rows

    def summary(self):
        years = self.projection()
        return {
            "contribution_change_pct_gdp": max(year["contributions_pct_gdp"] for year in years) - self.contributions,
            "earnings_elasticity": self.elasticity,
            "age_increase": self.age_increase,
            "accrued_pct_gdp": self.account_of("retired", "workforce")["accrued_pct_gdp"],
            "net_liability_pct_gdp": self.net_liability,
            "transfer_pct_gdp": -self.account_of("children", "unborn")["account_pct_gdp"],
            "peak_spending_pct_gdp": max(year["spending_pct_gdp"] for year in years),
            "peak_fund_pct_gdp": max(year["fund_pct_gdp"] for year in years),
        }

    def closed_by(self, instrument, low, high):
        root = brentq(lambda value: replace(self, **{instrument: value}).net_liability, low, high, xtol=1e-13)
        return replace(self, **{instrument: root})

    def under(self, scenario):
        """The baseline, or one of the five ways to close its gap."""
        return {
            "baseline": lambda: self,
            "pay_as_you_go": lambda: replace(self, pay_as_you_go=True),
            "funding": lambda: self.closed_by("contribution_change", -30, 30),
            "reduced_uprating": lambda: self.closed_by("elasticity", 0, 2),
            "pension_age": lambda: self.closed_by("age_increase", -10, 30),
            "mixed": lambda: replace(self, age_increase=self.mixed_age_increase).under("funding"),
        }[scenario]()


def papers_series(country):
    """{series: {year: value}} of the bundled inputs of OECD WP 142."""
    series = {}
    with (ROOT / "data" / "raw" / "bundled" / "oecd_wp142" / "series.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if row["country"] == country:
                series.setdefault(row["series_id"], {})[int(row["period"])] = float(row["value"])
    return series


def papers_nation(country, people=None, tables=None):
    """One of the paper's countries in 1990, on a given population or else a stylised one from these life tables."""
    series = papers_series(country)
    growth = {year: rate / 100 for year, rate in series["population_growth_pct"].items()}
    facts = {name: values.get(1990) for name, values in series.items()}
    return Nation(
        PAPERS_METHOD,
        people or stylised_people(*tables, growth),
        spending=facts["public_pension_spending_pct_gdp"],
        contributions=facts["pension_contributions_pct_gdp"],
        assets=facts["public_pension_assets_pct_gdp"],
        productivity=facts["productivity_growth_pct"] / 100,
        maturing_growth=facts.get("first_pension_growth_pct", 0) / 100,
        maturing_years=facts.get("first_pension_growth_until", 1990) - 1990,
        eligibility=facts["eligibility_ratio"],
        employment=facts["employment_ratio"],
    )
