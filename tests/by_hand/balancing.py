"""The scheme and mechanisms of docs/methods/balancing.md, one cohort at a time. Money is in each year's average wages."""

from collections import defaultdict
from dataclasses import dataclass
from types import SimpleNamespace

MECHANISMS = (
    *("none", "swedish", "swedish_commitment", "canadian", "canadian_deferred", "canadian_capped", "german", "dutch"),
    *("multi_employer_fixed", "multi_employer_negotiated"),
)
SHOCKS = {
    "none": [],
    "longer_lives": ["death_rate_cut"],
    "fewer_contributors": ["entrant_fall"],
    "unemployment": ["extra_unemployment"],
    "investment_loss": ["investment_loss"],
    "benefit_improvement": ["benefit_improvement"],
    "combined": ["death_rate_cut", "entrant_fall", "extra_unemployment", "investment_loss"],
}
AGES = range(20, 111)
DEFAULTS = {
    "retirement_age": 65, "accrual_rate": 0.012, "wage_growth": 0.015, "inflation": 0.02, "fund_return": 0.04,
    "unemployment": 0.05, "buffer_years": 4, "recovery_years": 15, "years": 150, "average_wage": 40_000,
    "entrants": 100_000, "discount_rate": 0.03, "discount_rise_per_year": 0.0005,
    "shocks": {"death_rate_cut": 0.2, "unemployment_years": 5},
    "swedish": {"damped": False},
    "canadian": {"valuation_years": 3, "largest_cut": 0.01},
    "german": {"alpha": 0.25, "supplementary_rate": 0.04},
    "dutch": {"largest_rise": 0.02, "largest_cut": 0.02},
    "multi_employer": {
        "opening_funding_ratio": 0.85, "commitment_years": 15, "bargaining_years": 3, "annuitised_share": 0.3,
        "industry_unemployment_multiple": 1,
    },
}  # fmt: skip


@dataclass
class Cohort:
    """The amounts are one member's yearly pension."""

    age: int
    heads: float
    promised: float = 0  # with no adjustment
    from_scheme: float = 0
    from_insurer: float = 0


def values(deaths, retirement_age, discount):
    """By age, what is still to come after this year: a pension of 1, pay of 1, and accrual of 1 a year."""
    pension, pay, accrual = {}, {}, {}
    for age in reversed(AGES):
        worth, pension[age], pay[age], accrual[age] = 1.0, 0.0, 0.0, 0.0
        for later in range(age + 1, 111):
            worth *= discount * (1 - deaths[later - 1])
            if later >= retirement_age:
                pension[age] += worth
            else:
                pay[age] += worth
                accrual[age] += worth * pension[later]
    return SimpleNamespace(pension=pension, pay=pay, accrual=accrual)


class Run:
    """`years` holds each year's closing figures, and `borne` what each cohort loses, pays and earns in each year."""

    def __init__(self, deaths, settings, mechanism, shock):
        self.mechanism = mechanism
        self.terms = terms = SimpleNamespace(**settings, **settings["multi_employer"])
        self.shock = defaultdict(float, {name: settings["shocks"][name] for name in SHOCKS[shock]})
        self.funded = mechanism.startswith("multi_employer")
        self.commits = mechanism in ("swedish_commitment", "multi_employer_fixed")
        self.discount = (1 + terms.wage_growth) / (1 + terms.fund_return)
        self.level, self.found_short, self.borne, self.diverged_in = 1, [False], defaultdict(list), None
        self.open(deaths)
        self.years = [self.close(None, 1, 1)]
        self.price([q if q == 1 else min(q * (1 - self.shock["death_rate_cut"]), 1) for q in deaths])
        self.improve(self.shock["benefit_improvement"])
        for year in range(1, settings["years"] + 1):
            rate, rights, pensions = self.decide(year)
            if rate >= 1 or min(rights, pensions) <= 0:
                self.diverged_in = year
                break
            self.live(year, rate, rights, pensions)
            self.years.append(self.close(rate, rights, pensions))

    def price(self, deaths):
        self.deaths, self.at_return = deaths, values(deaths, self.terms.retirement_age, self.discount)
        self.for_liability = self.at_return if self.funded else values(deaths, self.terms.retirement_age, 1)

    def open(self, deaths):
        terms, heads, self.cohorts = self.terms, 1.0, []
        self.price(deaths)
        self.employed = 1 - terms.unemployment
        for age in AGES:
            earned = terms.accrual_rate * self.employed * (min(age + 1, terms.retirement_age) - 20)
            insured = earned * terms.annuitised_share * (self.funded and age >= terms.retirement_age)
            self.cohorts.append(Cohort(age, heads, earned, earned - insured, insured))
            heads *= 1 - deaths[age]
        if self.funded:
            self.fund = self.liability() * (terms.opening_funding_ratio if self.commits else 1)
        else:
            self.fund = terms.buffer_years * sum(c.heads * c.from_scheme for c in self.retired())
        self.booked = self.liability() - self.fund
        self.commitment = self.booked

    def working(self):
        return self.cohorts[: self.terms.retirement_age - 20]

    def retired(self):
        return self.cohorts[self.terms.retirement_age - 20 :]

    def liability(self):
        return sum(c.heads * c.from_scheme * self.for_liability.pension[c.age] for c in self.cohorts)

    def improve(self, rise):
        self.booked += rise * self.liability() * self.commits
        for c in self.cohorts:
            c.promised += rise * c.from_scheme
            c.from_scheme *= 1 + rise

    def instalments_worth(self, count):
        return sum(self.discount**wait for wait in range(1, count + 1))

    def live(self, year, rate, rights, pensions):
        terms, shock = self.terms, self.shock
        for c in self.cohorts:
            c.heads, c.age = c.heads * (1 - self.deaths[c.age]), c.age + 1
        self.cohorts = [Cohort(20, 1 - shock["entrant_fall"]), *self.cohorts[:-1]]
        extra = shock["extra_unemployment"] * (terms.industry_unemployment_multiple if self.funded else 1)
        self.employed = 1 - terms.unemployment - (extra if year <= terms.shocks["unemployment_years"] else 0)
        self.fund *= (1 - shock["investment_loss"] * (year == 1)) / self.discount
        for c in self.working():
            pay = c.heads * self.employed
            c.promised += terms.accrual_rate * self.employed
            c.from_scheme = c.from_scheme * rights + terms.accrual_rate * self.employed
            self.fund += rate * pay
            self.borne[c.age - year + 1].append((year, 0, (rate - self.years[0].rate) * pay, pay))
        for c in self.retired():
            c.from_scheme *= pensions
            if self.funded and c.age == terms.retirement_age:
                c.from_insurer = terms.annuitised_share * c.from_scheme
                c.from_scheme -= c.from_insurer
                self.fund -= c.heads * c.from_insurer * (1 + self.at_return.pension[c.age])
            self.fund -= c.heads * c.from_scheme
            lost = c.heads * (c.promised - c.from_scheme - c.from_insurer)
            self.borne[c.age - year + 1].append((year, lost, 0, c.heads * c.promised))
        self.commitment = self.booked
        if self.funded:
            instalment = self.booked / self.instalments_worth(terms.commitment_years)
            self.fund += instalment * (year <= terms.commitment_years)
            self.commitment = instalment * self.instalments_worth(terms.commitment_years - year)

    def close(self, rate, rights, pensions):
        terms, worth, working, retired = self.terms, self.at_return, self.working(), self.retired()
        workers, paid = sum(c.heads for c in working), sum(c.heads * c.from_scheme for c in retired)
        payroll, liability = workers * self.employed, self.liability()
        assets = self.fund + (self.commitment if self.funded else 0)
        # For ever: today's number of entrants every year, and normal unemployment.
        entrants, employed = working[0].heads / (1 / self.discount - 1), 1 - terms.unemployment
        pay = employed * (sum(c.heads * worth.pay[c.age] for c in working) + entrants * (1 + worth.pay[20]))
        to_accrue = sum(c.heads * worth.accrual[c.age] for c in working) + entrants * (
            worth.pension[20] + worth.accrual[20]
        )
        accrued = sum(c.heads * c.from_scheme * worth.pension[c.age] for c in self.cohorts)
        sustaining = (accrued + employed * terms.accrual_rate * to_accrue - assets) / pay
        rate = sustaining if rate is None else rate
        if self.funded:
            cost = terms.accrual_rate * self.employed * sum(c.heads * worth.pension[c.age] for c in working)
        else:
            cost = paid - (self.fund / self.discount - self.fund)
        shortfall = (liability if self.funded else terms.buffer_years * paid) - assets
        turnover = (
            sum(c.age * c.heads * c.from_scheme for c in retired) / paid
            - sum(c.age * c.heads for c in working) / workers
        )
        contribution_asset = turnover * rate * payroll
        return SimpleNamespace(
            rate=rate,
            rights=rights,
            pensions=pensions,
            ratio=(self.fund + (self.commitment if self.commits or self.funded else contribution_asset)) / liability,
            sustaining=sustaining,
            accrued_over_pay=accrued / pay,
            covering_rate=(cost + shortfall / terms.recovery_years) / payroll,
            pensioners_per_worker=sum(c.heads for c in retired) / workers,
            payroll=payroll,
            average_pension=sum(c.heads * (c.from_scheme + c.from_insurer) for c in retired)
            / sum(c.heads * c.promised for c in retired),
            money={
                "pensions": paid,
                "fund": self.fund,
                "liability": liability,
                "contribution_asset": contribution_asset,
                "commitment_asset": self.commitment,
            },
        )

    def decide(self, year):
        """The year's contribution rate, and the factors on rights and on pensions beyond normal indexation."""
        if self.mechanism == "none":
            return self.years[-1].rate, 1, 1
        rule = {"multi_employer_fixed": "swedish", "multi_employer_negotiated": "german"}.get(self.mechanism)
        return getattr(self, rule or self.mechanism.partition("_")[0])(year, self.years[-1])

    def swedish(self, year, last):
        ratio = (2 + last.ratio) / 3 if self.terms.swedish["damped"] else last.ratio
        factor = min(ratio, 1 / self.level)
        self.level *= factor
        return last.rate, factor, factor

    def canadian(self, year, last):
        rule, inflation, rate = self.terms.canadian, self.terms.inflation, last.rate
        if year in range(1, year + 1, rule["valuation_years"]):
            self.found_short.append(last.sustaining > rate + 1e-9)
            rate = (rate + last.sustaining) / 2 if self.found_short[-1] else rate
        suspended = self.found_short[-2 if self.mechanism == "canadian_deferred" else -1]
        withheld = suspended * (rule["largest_cut"] if self.mechanism == "canadian_capped" else inflation)
        return rate, 1, (1 + inflation - withheld) / (1 + inflation)

    def german(self, year, last):
        rule, later, earlier = self.terms.german, self.years[max(year - 2, 0)], self.years[max(year - 3, 0)]
        net_pay = (1 - rule["supplementary_rate"] - later.rate) / (1 - rule["supplementary_rate"] - earlier.rate)
        factor = net_pay * (1 - rule["alpha"] * (later.pensioners_per_worker / earlier.pensioners_per_worker - 1))
        is_reset = not self.funded or year in range(1, year + 1, self.terms.bargaining_years)
        return max(last.covering_rate, 0) if is_reset else last.rate, factor, factor

    def dutch(self, year, last):
        rule, needed = self.terms.dutch, max(last.sustaining - self.years[0].rate, 0)
        rise = min(needed, rule["largest_rise"])
        cut = min((needed - rise) / last.accrued_over_pay, rule["largest_cut"])
        return self.years[0].rate + rise, 1 - cut, 1 - cut

    def path(self):
        """The rows of marts.balancing_paths."""
        normal, level, rows = (1 + self.terms.wage_growth) * (1 + self.terms.inflation), 1, []
        for number, year in enumerate(self.years):
            level *= year.pensions
            rows.append(
                {
                    "year": number,
                    "contribution_rate": year.rate,
                    "rights_indexation": normal * year.rights - 1,
                    "pension_indexation": normal * year.pensions - 1,
                    "pension_level": level,
                    "average_pension_level": year.average_pension,
                    "balance_ratio": year.ratio,
                    **{f"{name}_to_payroll": amount / year.payroll for name, amount in year.money.items()},
                }
            )
        return rows

    def groups(self):
        """The ages at the shock of each group, without the cohorts that could outlive the projection."""
        return {
            "future_entrants": range(111 - self.terms.years, 20),
            "contributors": range(20, self.terms.retirement_age),
            "pensioners": [age for age in range(self.terms.retirement_age, 111) if self.borne[age][0][-1] > 0],
        }

    def burden(self, ages, discounting):
        """What the cohorts of these ages at the shock bear together, in the money of year 1."""
        terms, lost, extra, income = self.terms, 0, 0, 0
        for age in ages:
            for year, pension_cut, paid_more, earned in self.borne[age]:
                wait = year - 1
                rate = terms.discount_rate + wait * terms.discount_rise_per_year * (discounting == "rising")
                money = terms.entrants * terms.average_wage * (1 + terms.wage_growth) ** wait / (1 + rate) ** wait
                lost, extra, income = lost + money * pension_cut, extra + money * paid_more, income + money * earned
        return {
            "pensions_lost": lost,
            "extra_contributions": extra,
            "burden": lost + extra,
            "lifetime_income": income,
            "burden_share": (lost + extra) / income,
        }
