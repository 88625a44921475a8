"""The arithmetic of the benchmark that refits the estimate from spending."""

import pandas as pd
from pytest import approx

from benchmarks.spending_accuracy import PowerLaw, errors_in_words, estimates_left_out

# Three countries lie on 50 × √S, and both of the fourth's figures are twice that.
FIGURES = pd.DataFrame(
    [("DDD", 2015, 4, 200), ("AAA", 2015, 1, 50), ("BBB", 2015, 9, 150), ("DDD", 2018, 9, 300), ("CCC", 2015, 16, 200)],
    columns=["country", "year", "spending", "debt"],
)


def test_the_fit_finds_an_exact_law():
    law = PowerLaw.fitted_to(FIGURES[FIGURES["country"] != "DDD"])
    assert (law.scale, law.exponent) == approx((50, 0.5))


def test_none_of_a_country_s_years_is_in_its_own_fit():
    assert list(estimates_left_out(FIGURES)[FIGURES["country"] == "DDD"]) == approx([100, 150])


def test_the_error_is_over_the_official_figure_and_the_range_is_around_the_estimate():
    said = errors_in_words(FIGURES, FIGURES["debt"] * [1, 1.1, 1.5, 0.7, 0.8])
    assert said.startswith("median 20.0%, 90th percentile 42.0%, from -30% (DDD 2018) to +50% (BBB 2015); 4 (80%)")
    assert said.endswith("outside: DDD")
