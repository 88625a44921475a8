"""The balancing rules of docs/methods/country-outlook.md. The rules' own decisions are those of the stylised scheme."""

from collections import defaultdict
from functools import cache as remembered
from itertools import pairwise
from types import SimpleNamespace

from tests.by_hand.balancing import Run
from tests.by_hand.outlook import OLDEST, SHOWN, root


def survival(people, t):
    """By age, the share who live another year, over the five years from `t` or else the projection's last five."""
    start = min(t, max(people) - 5)
    years = range(start, start + 5)
    return [
        min(1, sum(people[year + 1][age + 1] for year in years) / sum(people[year][age] for year in years))
        for age in range(OLDEST)
    ]


@remembered
def values(country, t):
    """What is to come after year `t`. By cohort, a whole baseline pension: at the return, and as Sweden counts it."""
    survives, discounted, swedish = survival(country.people, t), {}, {}
    for c in country.alive(t):
        discounted[c], swedish[c], heads = country.worth(c.pension, t), 0, c.heads[t]
        for later in range(t + 1, OLDEST - c.age + 1):
            heads *= survives[c.age + later - 1]
            swedish[c] += heads * c.pension[later] / c.heads[later]
    earned = sum(c.service[t] * discounted[c] for c in discounted)
    return SimpleNamespace(
        discounted=discounted,
        swedish=swedish,
        still_to_earn=country.worth(country.spending, t) - earned,
        payroll=country.worth(country.gdp, t) * country.settings["payroll_pct_gdp"] / 100,
    )


@remembered
def sustainable_factor(country):
    """The yearly factor on rights and pensions that leaves no open liability, or None."""

    def cost_over_means(factor):
        paid = defaultdict(float)
        for c in country.cohorts:
            held = c.service[0]
            for t, pension in c.pension.items():
                if t:
                    held = held * factor + c.service[t] - c.service[t - 1]
                    paid[t] += held * pension
        return country.worth(paid) - country.share * country.worth(country.gdp) - country.fund

    return root(cost_over_means, 0.5, 1.2)


class RuleRun(Run):
    """`held` is each cohort's share of its baseline pension, and `borne` its burden at present value."""

    def __init__(self, country, balancing, mechanism):
        self.country, self.mechanism, self.funded = country, mechanism, False
        self.terms = SimpleNamespace(**balancing | {"inflation": country.settings["inflation"]})
        self.payroll, self.fund = country.settings["payroll_pct_gdp"] / 100, country.fund
        self.level, self.pension_value, self.found_short, self.diverged_in = 1, 1, [False], None
        self.held = {c: c.service[0] for c in country.cohorts}
        self.borne = defaultdict(lambda: defaultdict(float))
        self.years = [self.close(0, country.share / self.payroll, 1, 1)]
        for t in range(1, SHOWN + 1):
            rate, rights, pensions = self.decide(t)
            if rate >= 1 or min(rights, pensions) <= 0:
                self.diverged_in = country.base_year + t
                break
            self.live(t, rate, rights, pensions)
            self.years.append(self.close(t, rate, rights, pensions))

    def sustainable(self, t, last):
        factor = sustainable_factor(self.country)
        return last.rate, factor, factor

    def live(self, t, rate, rights, pensions):
        self.fund /= self.country.discount
        if self.mechanism == "german":
            self.pension_value *= rights
        for c in self.country.alive(t):
            self.held[c] *= pensions if c.retired.get(t - 1) else rights
            self.held[c] += (c.service[t] - c.service[t - 1]) * self.pension_value
            wages, paid, today = self.payroll * c.pay[t], self.held[c] * c.pension[t], 100 * self.country.discount**t
            self.fund += rate * wages - paid
            self.borne[c]["pensions_lost_pct_gdp"] += today * (c.pension[t] - paid)
            self.borne[c]["extra_contributions_pct_gdp"] += today * (rate - self.years[0].rate) * wages
            self.borne[c]["income_pct_gdp"] += today * (wages + c.pension[t])

    def close(self, t, rate, rights, pensions):
        country, worth, alive = self.country, values(self.country, t), self.country.alive(t)
        paid, payroll = sum(self.held[c] * c.pension[t] for c in alive), self.payroll * country.gdp[t]
        turnover = (
            sum((c.age + t) * self.held[c] * c.pension[t] for c in alive) / paid
            - sum((c.age + t) * c.pay[t] for c in alive) / country.gdp[t]
        )
        liability = sum(self.held[c] * worth.swedish[c] for c in alive)
        accrued = sum(self.held[c] * worth.discounted[c] for c in alive)
        cost = paid - (self.fund / country.discount - self.fund)
        shortfall = country.fund / country.spending[0] * paid - self.fund
        return SimpleNamespace(
            rate=rate,
            rights=rights,
            pensions=pensions,
            ratio=(self.fund + turnover * rate * payroll) / liability,
            sustaining=(accrued + worth.still_to_earn - self.fund) / worth.payroll,
            accrued_over_pay=accrued / worth.payroll,
            covering_rate=(cost + shortfall / self.terms.recovery_years) / payroll,
            pensioners_per_worker=country.pensioner_quotient(t),
            turnover=turnover,
            money={
                "spending": paid,
                "contributions": rate * payroll,
                "fund": self.fund,
                "contribution_asset": turnover * rate * payroll,
                "liability": liability,
            },
        )

    def path(self):
        """The rows of marts.country_outlook_rule_paths."""
        country, prices, growth = self.country, 1 + self.terms.inflation, self.country.settings["wage_growth"]
        return [
            {
                "year": country.base_year + t,
                "contribution_rate": year.rate,
                "rights_indexation": prices * (1 + growth) * year.rights - 1,
                "pension_indexation": prices * (1 + country.settings["wage_indexation"] * growth) * year.pensions - 1,
                "average_pension_level": year.money["spending"] / country.spending[t],
                "turnover_duration": year.turnover,
                "balance_ratio": year.ratio,
                **{f"{name}_pct_gdp": 100 * amount / country.gdp[t] for name, amount in year.money.items()},
            }
            for t, year in enumerate(self.years)
        ]

    def outcome(self):
        if self.mechanism == "none":
            return None
        if self.diverged_in:
            return "diverged"
        decade = self.path()[-11:]
        if any(abs(b["contribution_rate"] - a["contribution_rate"]) > 0.02 for a, b in pairwise(decade)):
            return "unstable"
        first, last = decade[0]["fund_pct_gdp"], decade[-1]["fund_pct_gdp"]
        return "overwhelmed" if last < 0 and first - last > 10 else "holds"

    def summary(self):
        """The row of marts.country_outlook_rules."""
        path, growth = self.path(), self.country.settings["wage_growth"]
        figures = {
            "final_fund_pct_gdp": path[-1]["fund_pct_gdp"],
            "final_fund_value_pct_gdp": 100 * self.fund * self.country.discount**SHOWN,
            "lowest_fund_pct_gdp": min(row["fund_pct_gdp"] for row in path),
            "highest_contribution_rate": max(year.rate for year in self.years),
            "lowest_average_pension_level": min(row["average_pension_level"] for row in path),
            "largest_pension_cut": max(1 - year.pensions for year in self.years),
            "sustainable_return": None,
        }
        if self.mechanism == "sustainable_return":
            figures["sustainable_return"] = sustainable_factor(self.country) * (1 + growth) - 1
        return {
            "outcome": self.outcome(),
            "diverged_in_year": self.diverged_in,
            "opening_contribution_rate": self.years[0].rate,
            **(dict.fromkeys(figures) if self.diverged_in else figures),
        }

    def burden(self, cohorts, with_share):
        names = ("pensions_lost_pct_gdp", "extra_contributions_pct_gdp", "income_pct_gdp")
        lost, extra, income = (sum(self.borne[c][name] for c in cohorts) for name in names)
        return dict(zip(names, (lost, extra, income), strict=True)) | {
            "burden_pct_gdp": lost + extra,
            "burden_share": (lost + extra) / income if with_share else None,
        }

    def burdens(self):
        """The rows of marts.country_outlook_burdens."""
        worth = self.country.worth
        return [
            {"birth_year": c.born, "generation": c.generation}
            | self.burden([c], with_share=worth(c.pension, until=SHOWN) >= 0.95 * worth(c.pension))
            for c in self.country.cohorts
            if self.borne[c]["income_pct_gdp"] > 0
        ]

    def fairness(self):
        """The rows of marts.country_outlook_fairness."""
        return [
            {"generation": name, "final_fund_pct_gdp": 100 * self.fund / self.country.gdp[SHOWN]}
            | self.burden([c for c in self.country.cohorts if c.generation == name], with_share=name != "unborn")
            for name in ("children", "retired", "unborn", "workforce")
        ]
