"""The model of docs/methods/country-outlook.md, one birth cohort and one year at a time. Base-year GDP is 1.

A country and a reform are dictionaries with the names of the settings. `t` counts years from the base year.
"""

from collections import defaultdict
from functools import cached_property
from itertools import pairwise

from tests.by_hand.populations import headcount

OLDEST, LAST, SHOWN = 104, 250, 100


def clip(share):
    return min(max(share, 0), 1)


def on_path(path, year):
    """The value on the line that joins a path's years, or at its nearer end."""
    points = sorted((int(known), value) for known, value in path.items())
    for (start, first), (end, second) in pairwise(points):
        if start <= year <= end:
            return first + (second - first) * (year - start) / (end - start)
    return points[0][1] if year <= points[0][0] else points[-1][1]


def root(function, low, high):
    """Where a function is zero, by chords. None if it has one sign at both ends."""
    at_low, at_high = function(low), function(high)
    if at_low * at_high > 0:
        return None
    while abs(at_high) > 1e-13 and abs(high - low) > 1e-14:
        guess = high - at_high * (high - low) / (at_high - at_low)
        at_guess = function(guess)
        low, at_low = (high, at_high) if at_guess * at_high < 0 else (low, at_low / 2)
        high, at_high = guess, at_guess
    return high


def people_by_age(code, base_year, last_year):
    """{t: people by age} to the end of the made-up projection, following each cohort between its counts."""

    def counted(year, age):
        return headcount(year, age - age % 5, code) / 5 if age <= OLDEST else 0

    def people(year, age):
        past = year % 5
        before, after = counted(year - past, age - past), counted(year - past + 5, age - past + 5)
        return after if age < past else before + (after - before) * past / 5

    return {
        year - base_year: [people(year, age) for age in range(OLDEST + 1)] for year in range(base_year, last_year + 1)
    }


class Cohort:
    """Each dictionary is by `t`, for the years in which the cohort is alive. Pay and pensions are not yet scaled."""

    def __init__(self, born, people, country, reform):
        self.born, self.age = born, country["base_year"] - born
        self.pension_age = on_path(country["pension_age"], born)
        self.has_pension = self.age + 1 > self.pension_age
        first_pension = on_path(country["first_pension"], born + self.pension_age)
        kept, start = 1 - reform.get("pension_cut", 0), reform.get("start_year", country["base_year"] + 1)
        if start - born <= self.pension_age:
            path, eve = reform.get("first_pension", country["first_pension"]), start - 1
            change_since_the_eve = on_path(path, born + self.pension_age) / on_path(path, eve)
            first_pension = on_path(country["first_pension"], eve) * change_since_the_eve
            kept *= 1 - reform.get("new_pension_cut", 0)
            self.reform_pension_age(reform, age_at_start=start - born)
        growth = country["wage_growth"]
        old_drift = (1 + country["wage_indexation"] * growth) / (1 + growth)
        new_drift = (1 + (country | reform)["wage_indexation"] * growth) / (1 + growth)
        self.heads, self.retired, self.pay, self.pension, earned, career = {}, {}, {}, {}, {}, 0
        for age in range(OLDEST + 1):
            t, retired = age - self.age, clip(age + 1 - self.pension_age)
            pay = (1 - retired) * 1.02 ** (min(age, 50) - 20) if age >= 20 else 0
            career = earned[t] = career + pay
            if 0 <= t <= LAST:
                drawn_before = max(min(age, start - 1 - born) - self.pension_age, 0)
                drawn_later = max(age - self.pension_age, 0) - drawn_before
                pension = first_pension * old_drift**drawn_before * new_drift**drawn_later
                pension *= kept if born + age >= start else 1
                heads = self.heads[t] = people[min(t, len(people) - 1)][age]
                self.retired[t], self.pay[t], self.pension[t] = heads * retired, heads * pay, heads * retired * pension
        self.service = defaultdict(float, {t: so_far / career for t, so_far in earned.items()})

    def reform_pension_age(self, reform, age_at_start):
        age = on_path(reform["pension_age"], self.born) if "pension_age" in reform else self.pension_age
        phased = clip((age - age_at_start) / reform.get("phase_in_years", 10))
        # Nobody can retire in a year that is over when the reform starts.
        self.pension_age = max(age + phased * reform.get("pension_age_rise", 0), age_at_start)

    @property
    def generation(self):
        if self.has_pension:
            return "retired"
        return "workforce" if self.age >= 20 else "children" if self.age >= 0 else "unborn"


class Country:
    """A reform keeps the level of pensions and the calibration of its `baseline`."""

    def __init__(self, people, settings, mode, reform=None, baseline=None):
        self.people, self.settings, self.mode, self.reform = people, settings, mode, reform or {}
        self.base_year, self.baseline = settings["base_year"], baseline or self
        self.discount = (1 + settings["wage_growth"]) / (1 + settings["real_return"])
        self.fund, self.share = settings["fund_pct_gdp"] / 100, self.share_in(1)
        births = range(self.base_year - OLDEST, self.base_year + LAST + 1)
        self.cohorts = [Cohort(born, people, settings, self.reform) for born in births]
        self.scale_pay_and_pensions()
        self.gdp, self.spending = self.total("pay"), self.total("pension")

    def share_in(self, t):
        """Contributions as a share of GDP. `share` is the same for a country in which they are constant."""
        year, level = self.base_year + t, self.settings["contributions_pct_gdp"]
        level = on_path(level, year) if isinstance(level, dict) else level
        if year < self.reform.get("start_year", self.base_year + 1):
            return level / 100
        return (
            self.reform.get("contributions_pct_gdp", level) + self.reform.get("contribution_change_pct_gdp", 0)
        ) / 100

    def contributions_on(self, pay):
        return {t: self.share_in(t) * amount for t, amount in pay.items()}

    def scale_pay_and_pensions(self):
        pay, pensions = self.total("pay"), self.total("pension")
        if self.baseline is self:
            self.level = self.settings["spending_pct_gdp"] / 100 / pensions[0]
            self.calibration = self.calibrate({t: self.level * pensions[t] * pay[0] / pay[t] for t in pay})
        for c in self.cohorts:
            for t in c.heads:
                c.pay[t] /= pay[0]
                c.pension[t] *= self.baseline.level * self.baseline.calibration[t]

    def calibrate(self, uncalibrated_share):
        factors = [1.0]
        for t in range(1, LAST + 1):
            path = self.settings["official_spending_pct_gdp"] if self.mode == "official" else {}
            if path and self.base_year + t <= max(map(int, path)):
                change = on_path(path, self.base_year + t) / on_path(path, self.base_year)
                factors.append(self.settings["spending_pct_gdp"] / 100 * change / uncalibrated_share[t])
            else:
                factors.append(factors[-1])
        return factors

    def total(self, name):
        totals = defaultdict(float)
        for c in self.cohorts:
            for t, amount in getattr(c, name).items():
                totals[t] += amount
        return totals

    def alive(self, t):
        return self.cohorts[t : t + OLDEST + 1]

    def reformed(self, **reform):
        return Country(self.people, self.settings, self.mode, reform, self)

    def at_return(self, shift):
        return Country(self.people, self.settings | {"real_return": self.settings["real_return"] + shift}, self.mode)

    def worth(self, flows, now=0, until=LAST):
        """The present value of {t: amount} after `now`. The model's last year repeats for ever."""
        return sum(
            amount * self.discount ** (t - now) / (1 - self.discount if t == LAST else 1)
            for t, amount in flows.items()
            if now < t <= until
        )

    def open_liability(self, until=LAST):
        contributions = self.contributions_on(self.gdp)
        return self.worth(self.spending, until=until) - self.worth(contributions, until=until) - self.fund

    def gap(self, until=LAST):
        return self.open_liability(until) / self.worth(self.gdp, until=until)

    def accrued(self, cohorts):
        return sum(c.service[0] * self.worth(c.pension) for c in cohorts)

    def pensioner_quotient(self, t):
        retired = sum(c.retired[t] for c in self.alive(t))
        return retired / (sum(c.heads[t] for c in self.alive(t) if c.age + t >= 20) - retired)

    @cached_property
    def closings(self):
        """The reform that each way of closing the gap comes to, even where it is impossible."""
        new_pensions = sum(self.worth(c.pension) for c in self.cohorts if not c.has_pension)
        return {
            "raise_contributions": {"contribution_change_pct_gdp": 100 * self.gap()},
            "cut_all_pensions": {"pension_cut": self.open_liability() / self.worth(self.spending)},
            "cut_new_pensions": {"new_pension_cut": self.open_liability() / new_pensions},
            "raise_pension_age": {
                "pension_age_rise": root(lambda by: self.reformed(pension_age_rise=by).gap(), -5, 15)
            },
        }

    def liabilities(self):
        """The columns that marts.country_outlook shares with its scenarios."""
        shares = [self.spending[t] / self.gdp[t] for t in range(SHOWN + 1)]
        return {
            "accrued_pct_gdp": 100 * self.accrued(self.cohorts),
            "open_liability_pct_gdp": 100 * self.open_liability(),
            "gap_pct_gdp": 100 * self.gap(),
            "gap_75_years_pct_gdp": 100 * self.gap(75),
            "peak_spending_pct_gdp": 100 * max(shares),
            "peak_year": self.base_year + next(t for t, share in enumerate(shares) if share > max(shares) - 1e-12),
        }

    def path(self):
        """The rows of marts.country_outlook_paths."""
        fund, rows = self.fund, []
        for t in range(SHOWN + 1):
            if t:
                fund = fund / self.discount + self.share_in(t) * self.gdp[t] - self.spending[t]
            rows.append(
                {
                    "year": self.base_year + t,
                    "spending_pct_gdp": 100 * self.spending[t] / self.gdp[t],
                    "baseline_spending_pct_gdp": 100 * self.baseline.spending[t] / self.baseline.gdp[t],
                    "contributions_pct_gdp": 100 * self.share_in(t),
                    "fund_pct_gdp": 100 * fund / self.gdp[t],
                    "pensioner_quotient": self.pensioner_quotient(t),
                    "calibration_factor": self.baseline.calibration[t],
                }
            )
        return rows

    def account(self, cohorts):
        pensions = sum(self.worth(c.pension) for c in cohorts)
        contributions = sum(self.worth(self.contributions_on(c.pay)) for c in cohorts)
        return {
            "accrued_pct_gdp": 100 * self.accrued(cohorts),
            "pensions_pct_gdp": 100 * pensions,
            "future_contributions_pct_gdp": 100 * contributions,
            "account_pct_gdp": 100 * (pensions - contributions),
        }

    def accounts(self):
        """The rows of marts.country_outlook_cohorts."""
        rows = [
            {"birth_year": c.born, "generation": c.generation, "pension_age": c.pension_age} | self.account([c])
            for c in self.cohorts
            if -SHOWN <= c.age < OLDEST
        ]
        born_later = self.account([c for c in self.cohorts if c.age < -SHOWN])
        return [*rows, {"birth_year": None, "generation": "unborn", "pension_age": None} | born_later]

    def bonds(self):
        """The rows of marts.country_outlook_bonds."""
        old, new = defaultdict(float), defaultdict(float)
        for c in self.cohorts:
            years = [t for t in c.heads if t > 0]
            paid_in = sum(self.share_in(t) * c.pay[t] / self.gdp[t] for t in years)
            years_retired = sum(c.retired[t] for t in years)
            for t in years:
                old[t] += c.service[0] * c.pension[t] / self.gdp[t]
                new[t] += paid_in * c.retired[t] / years_retired if c.retired[t] else 0
        bonds, rows = 0, []
        for t in range(SHOWN + 1):
            contributions, debt = (
                self.share_in(t) if t else 0,
                sum(amount for later, amount in old.items() if later > t),
            )
            bonds += contributions - new[t]
            shares = {
                "implicit_debt": debt,
                "bonds": bonds,
                "old_pensions": old[t],
                "new_pensions": new[t],
                "contributions": contributions,
                "cash_need": old[t] + new[t] - contributions,
            }
            rows.append(
                {"year": self.base_year + t, "recognition_pct_gdp": None if t else 100 * (debt - self.fund)}
                | {f"{name}_pct_gdp": 100 * share for name, share in shares.items()}
            )
        return rows
