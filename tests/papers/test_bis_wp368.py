"""The costs of a scheme against BIS WP 368."""

from pytest import approx

BIS = "from marts.replication where paper = 'bis_wp368'"


def test_on_the_ons_table_the_paper_s_figures_come_out(lab):
    lab.workspace.seed()
    lab.add("published/ons/nltuk198020213.xlsx").make("marts.replication")
    assert lab.row(
        f"select count(*), max(abs(computed - printed)) <= 0.35 {BIS} and paper_table = '2' and note like '%ONS%2007–09%'"
    ) == (60, True)
    assert lab.rows(f"select item {BIS} and status <> 'match' order by item") == [
        ("1% wage growth",),
        ("mortality improving",),
    ]
    factors = lab.rows(
        "select distinct real_yield, annuity_factor from marts.dc_replacement_rates where table_id = 'ons-gbr@2008'"
    )
    assert dict(factors) == approx({0.02: 17.60, 0.025: 16.71}, abs=0.02)


def test_a_stand_in_table_is_no_match(bundled):
    assert bundled.rows(
        f"select distinct status, note like '%stand-in%' {BIS} and measure in ('income', 'service cost')"
    ) == [("differs", True)]
    assert bundled.value(f"select count(computed) {BIS}") == 72


def test_the_outlook_gives_the_paper_s_way_to_derive_assumptions(bundled):
    derived = bundled.row(
        "select distinct real_wage_growth, return_before_retirement from marts.service_costs where assumptions = 'outlook' and real_yield = 0.02"
    )
    assert derived == approx((0.75 * 0.015, 0.5 * (0.0275 + 0.014) + 0.5 * 0.02 - 0.005))
