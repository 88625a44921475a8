"""Plans that disclose their liability at one point above and below their rate."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.by_hand.plan_inputs import present_value, warehouse
from tests.support import PLANS, refusal, sample

MART = "marts.plan_revaluations"
SENSITIVE = f"{PLANS},liability_rate_down,liability_rate_up"
YEARS = np.arange(1, 101)
MADE_UP_STREAMS = {
    "pensioners": np.exp(-((YEARS / 18) ** 2)),
    "mature": np.exp(-(((YEARS - 15) / 25) ** 2)),
    "young": YEARS**3 * np.exp(-((YEARS / 30) ** 2)),
}


def real_streams():
    uss = pd.read_csv(sample("plan_detail/uss/2017_valuation_CASHFLOWS_nominal_GBP.csv"))
    texas = pd.read_csv(sample("plan_detail/texas_trs/texas_trs_2024_projected_benefits.csv"))
    return {"universities": uss.iloc[:, 1], "new accrual": uss.iloc[:, 2], "teachers": texas.iloc[:, 1]}


@pytest.mark.parametrize("streams", [lambda: MADE_UP_STREAMS, real_streams], ids=["made up", "real"])
def test_sensitivity_is_close_to_exact_discounting(lab, streams):
    rates, payments = (0.05, 0.07), streams()
    rows = [
        f"{name} {r},USA,2020-12-31,USD,{present_value(p, r)},{r},,{present_value(p, r - 0.01)},{present_value(p, r + 0.01)}"
        for name, p in payments.items()
        for r in rates
    ]
    lab.write("plans.csv", "\n".join([SENSITIVE, *rows])).make(MART)
    for rate in rates:
        for move, error in ((0, 1e-12), (0.01, 1e-9), (0.025, 0.005), (0.04, 0.01)):
            for moved in {rate - move, rate + move}:
                found = dict(lab.rows(f"select plan_id, liability from marts.revalue_at({moved})"))
                for name, stream in payments.items():
                    assert found[f"{name} {rate}"] == approx(present_value(stream, moved), rel=error)


UNTRUSTED = {"concave": "110,89", "one side": "112,", "too curved": "140,99"}


@pytest.fixture(scope="module")
def disclosed(tmp_path_factory, cache):
    texas = "trs,USA,2024-08-31,USD,271627434294,7%,210543258495,97566906778,30855639673"
    files = {
        "texas.csv": f"{PLANS},net_liability_rate_down,net_liability_rate_up\n{texas}",
        "plans.csv": SENSITIVE
        + "".join(f"\n{name},USA,2020-12-31,USD,100,7%,,{figures}" for name, figures in UNTRUSTED.items()),
    }
    with warehouse(tmp_path_factory, cache, files, MART) as lab:
        yield lab


def test_texas_teachers_net_figures_get_their_assets_added_back(disclosed):
    assert disclosed.row(
        f"select method, unfunded_liability, liability_fixed_duration from {MART} where (plan_id, basis) = ('trs', 'fixed_6')"
    ) == ("sensitivity", approx(97_566_906_778), approx(271_627_434_294 * (1.07 / 1.06) ** 15))


def test_a_fit_that_cannot_be_trusted_falls_back_and_says_so(disclosed):
    by_rate = [
        dict(disclosed.rows(f"select plan_id, liability from marts.revalue_at({rate / 100})")) for rate in range(13)
    ]
    for name in UNTRUSTED:
        values = [liabilities[name] for liabilities in by_rate]
        assert (np.diff(values) < 0).all() and (np.diff(values, 2) > 0).all(), name
        assert "only the effect of a small change" in disclosed.value(
            f"select note from {MART} where (plan_id, basis) = ('{name}', 'fixed_6')"
        )


@pytest.mark.parametrize(
    ("figures", "column"),
    [("90,110", "liability_rate_down"), ("110,100", "liability_rate_up"), ("110,20", "liability_rate_up")],
)
def test_sensitivities_that_rise_with_the_rate_or_are_absurd_are_refused(figures, column):
    assert f"line 2, column {column}" in refusal(f"{SENSITIVE}\na,USA,2020-12-31,USD,100,7%,,{figures}")
