"""The bundled notional accounts against World Bank WPS 3966, and the runs that a refresh makes."""

from pytest import approx


def test_a_refresh_runs_the_baseline_and_a_sample_of_100(bundled):
    assert bundled.row(
        "select count(distinct scenario) between 100 and 101, count(*) / count(distinct scenario) from marts.ndc_paths"
    ) == (True, 3600)
    assert bundled.value(
        "select reserves_to_gdp from marts.ndc_paths where (scenario, rule, annuity, year) = ('11111111', 'gdp', 'discounted', 300)"
    ) == approx(-1.5864, abs=1e-4)
    assert bundled.row(
        "select count(computed), bool_and(note like '%calibration%') from marts.replication where paper = 'wb_wps3966'"
    ) == (240, True)
    assert bundled.row(
        "select count(distinct mechanism), count(distinct discounting) from marts.balancing_fairness"
    ) == (10, 2)
