"""Made-up mortality, and its forecasts worked out plainly, with none of the package's code."""

import math
import statistics

import numpy as np
from scipy.optimize import brentq, root

AGES = range(60, 100)


def made_up_rates(seed, years=range(1985, 2020), ages=range(50, 100), fall=0.025):
    """m by (age, year): falling fastest for the young, with shocks to the level and the slope, and noise."""
    random, level, tilt, rates = np.random.default_rng(seed), 0.0, 0.0, {}
    for year in years:
        level, tilt = level - fall + random.normal(0, 0.02), tilt + random.normal(0, 0.0004)
        for age in ages:
            trend = level * (110 - age) / 50 + tilt * (age - 80)
            rates[age, year] = 0.012 * math.exp(0.092 * (age - 60) + trend + random.normal(0, 0.01))
    return rates


def table_rows(table_id, sex, rates, country=""):
    return "".join(f"{table_id},{sex},{country},{y},{x},{1 - math.exp(-m)!r}\n" for (x, y), m in rates.items())


def hmd_file(place, kind, cells):
    rows = "".join(f"{year} {age} {value!r} {value!r} .\n" for (age, year), value in cells.items())
    return f"{place}, {kind} (period 1x1)\n\nYear Age Female Male Total\n{rows}"


def ssa_file(title, rates):
    rows = "".join(f"{year},{age},{1 - math.exp(-m)!r}\n" for (age, year), m in rates.items())
    return f"{title}\nMales\nYear,x,q(x)\n{rows}"


def grid(cells, years):
    return np.array([[cells[age, year] for year in years] for age in AGES])


def lee_carter_svd(rates):
    a = np.log(rates).mean(axis=1)
    u, s, v = np.linalg.svd(np.log(rates) - a[:, None])
    return a, u[:, 0] / u[:, 0].sum(), s[0] * v[0] * u[:, 0].sum(), s[0] ** 2 / (s**2).sum()


def lee_carter_matching(deaths, exposures):
    a, b, _, _ = lee_carter_svd(deaths / exposures)
    totals = zip(deaths.T, exposures.T, strict=True)
    return a, b, np.array([brentq(lambda k, d=d, e=e: e @ np.exp(a + b * k) - d.sum(), -99, 99) for d, e in totals])


def lee_carter_poisson(deaths, exposures):
    """A general solver finds where the likelihood is flat. Two of its equations give way to the constraints."""
    size = len(deaths)

    def scores(guess):
        a, b, k = np.split(guess, [size, 2 * size])
        excess = (deaths - exposures * np.exp(a[:, None] + np.outer(b, k))) / deaths.mean()
        return [*excess.sum(axis=1), *(excess @ k)[1:], b.sum() - 1, *(b @ excess)[1:], k.sum()]

    start = lee_carter_svd((deaths + 0.5) / (exposures + 1))[:3]
    solution = root(scores, np.concatenate(start), tol=1e-12).x
    assert np.abs(scores(solution)).max() < 1e-8
    return np.split(solution, [size, 2 * size])


def deviance(deaths, expected):
    pairs = zip(deaths.flat, expected.flat, strict=True)
    return 2 * sum((died * math.log(died / mean) if died else 0) - died + mean for died, mean in pairs)


def logit(p):
    return np.log(p / (1 - p))


def cbd_least_squares(rates):
    return np.polyfit(np.array(AGES) - 79.5, logit(1 - np.exp(-rates)), 1)[::-1]


def cbd_binomial(deaths, exposures):
    centred = np.array(AGES) - 79.5

    def scores(k, died, lives):
        excess = died - lives / (1 + np.exp(-k[0] - k[1] * centred))
        return [excess.sum(), excess @ centred]

    years = zip(deaths.T, exposures.T, strict=True)
    return np.array([root(scores, [-3, 0.1], (d, e + d / 2), tol=1e-12).x for d, e in years]).T


def closed(rates):
    """m at ages 60 to 99 down the rows, carried on to 119."""
    slope, level = np.polyfit(range(85, 100), logit(rates[25:]), 1)
    return np.array([*rates, *(1 / (1 + np.exp(-level - slope * age)) for age in range(100, 120))])


def life(rates, interest=0.045):
    """Life expectancy and the annuity-due of someone who meets these death rates in turn."""
    alive, years, annuity = 1.0, 0.5, 1.0
    for lived, rate in enumerate(rates, start=1):
        alive = alive * np.exp(-rate)
        years, annuity = years + alive, annuity + alive / (1 + interest) ** lived
    return years, annuity


class Future:
    """From one year's rates. Given `b` it is Lee-Carter's, and otherwise Cairns-Blake-Dowd's."""

    def __init__(self, year, rates, indices, b=None):
        self.year, self.start, self.b = year, rates, b
        self.steps = np.diff(np.atleast_2d(indices))
        self.drift = np.array([statistics.mean(steps) for steps in self.steps])
        self.volatility = [statistics.stdev(steps) for steps in self.steps]

    def moved(self, change):
        """Ages 60 to 119 down the rows, and a column for each column of changes."""
        if self.b is not None:
            return closed(self.start[:, None] * np.exp(np.outer(self.b, change[0])))
        logits = logit(1 - np.exp(-self.start))[:, None] + change[0] + np.outer(np.array(AGES) - 79.5, change[1])
        return closed(-np.log(1 - 1 / (1 + np.exp(-logits))))

    def rates(self, year):
        return self.moved(self.drift[:, None] * (year - self.year))[:, 0]

    def period(self, age, year, interest=0.045):
        return life(self.rates(year)[age - 60 :], interest)

    def cohort(self, age, year, interest=0.045):
        return life([self.rates(year + j)[age + j - 60] for j in range(120 - age)], interest)

    def simulated(self, age, year, interest=0.045, drift_is_uncertain=True, paths=8000):
        random, covariance = np.random.default_rng(99), np.atleast_2d(np.cov(self.steps))
        drifts = random.multivariate_normal(self.drift, covariance * drift_is_uncertain / self.steps.shape[1], paths)
        change, met = np.zeros_like(drifts), []
        for now in range(self.year, year + 120 - age):
            if now >= year:
                met.append(self.moved(change.T)[age + now - year - 60])
            change = change + drifts + random.multivariate_normal(0 * self.drift, covariance, paths)
        return life(met, interest)
