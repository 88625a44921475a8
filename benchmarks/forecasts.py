"""Poisson Lee-Carter fits against pystmomo, on the deaths of men in England and Wales.

pystmomo is under the GPL and is no dependency of ours. To compare, install it apart and put it on PYTHONPATH.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.measure import SAMPLES, Figure, Skipped, time_ratio
from pension_warehouse.actuarial.experience import Experience
from pension_warehouse.actuarial.lee_carter import LeeCarter, fit_lee_carter

_REFITS = 100


def lee_carter_fits() -> Iterator[Figure]:
    try:
        import pystmomo
    except ImportError:
        raise Skipped("install pystmomo 0.1.1, which is under the GPL and so no dependency") from None
    path = SAMPLES / "peers" / "ew_male_1961_2011.csv"
    if not path.exists():
        raise Skipped("set PENSIONS_SAMPLES to the folder of publishers' sample files")
    cells = pd.read_csv(path).pivot(index="age", columns="year")
    deaths, exposures = (cells[name].to_numpy(float) for name in ("deaths", "exposure"))
    ages, years = cells.index.to_numpy(), cells["deaths"].columns.to_numpy()

    def ours() -> LeeCarter:
        return fit_lee_carter(Experience.from_counts(ages[0], years[0], deaths, exposures))

    def theirs() -> "pystmomo.FitStMoMo":
        # Unless given weights, it leaves out the cohorts at the corners.
        return pystmomo.lc().fit(deaths, exposures, ages=ages, years=years, wxt=np.ones_like(deaths))

    our_fit, their_fit = ours(), theirs()
    yield Figure(
        f"Lee-Carter on {deaths.size:,} cells: difference from pystmomo's deviance of {their_fit.deviance:,.2f}",
        abs(our_fit.deviance - their_fit.deviance),
        "",
        at_most=0.01,
    )
    yield Figure("One Poisson fit: speed over pystmomo's", time_ratio(theirs, ours, 25), "×", at_least=15)
    their_refits = partial(pystmomo.semiparametric_bootstrap, their_fit, nboot=_REFITS, seed=0)
    speed = time_ratio(their_refits, partial(our_fit.refits, _REFITS))
    yield Figure(f"{_REFITS} refits: speed over pystmomo's", speed, "×", at_least=15)


BENCHMARKS = [lee_carter_fits]
