"""The bundled plans against OECD WP 8, and against its stated method worked independently."""

import csv

from pytest import approx

from pension_warehouse.workspace import PACKAGE

WP8 = "from marts.replication where paper = 'oecd_wp8'"


def test_thirty_printed_figures_match_and_twenty_three_are_errata_with_reasons(bundled):
    assert dict(bundled.rows(f"select status, count(*) {WP8} group by status")) == {"match": 30, "erratum": 23}
    assert bundled.value(f"select count(note) {WP8} and status = 'erratum'") == 23


def test_every_figure_follows_the_stated_method(bundled):
    with (PACKAGE / "papers" / "oecd_wp8.csv").open(encoding="utf-8") as file:
        figures = [row for row in csv.DictReader(file) if row["paper_table"] != "7.1"]
    expected = {(row["item"], row["measure"]): float(row["by_stated_method"]) for row in figures}
    computed = bundled.rows(f"select item, measure, computed {WP8}")
    assert {(item, measure): value for item, measure, value in computed} == approx(expected, abs=0.05)


def test_the_printed_4_5_column_is_the_rule_applied_to_assets(bundled):
    cells = bundled.rows("""
        select printed, assets / 1e9 * pow((1 + reported_rate) / 1.045, 15)
        from marts.replication join core.plans on plan_id = item
        where paper = 'oecd_wp8' and paper_table = '4.2' and measure = 'fixed_4_5'
    """)
    assert len(cells) == 12
    assert [ours for _, ours in cells] == approx([printed for printed, _ in cells], rel=0.015)


def test_implicit_debt_at_the_swap_rate(bundled):
    debts = bundled.rows("select country, implicit_debt_pct_gdp from marts.implicit_debt where basis = 'swap'")
    expected = {"FRA": 90.9, "FIN": 77.1, "GBR": 62.3, "DEU": 58.1, "USA": 30.5}
    expected |= {"AUS": 10.6, "SWE": 6.8, "NOR": 4.7, "NLD": 4.5, "CAN": 4.1}
    assert dict(debts) == approx(expected, abs=0.05)


def test_one_small_plan_does_not_pass_for_france(bundled):
    assert bundled.row("""
        select plan_count, plans_missing, coverage < 0.01, implicit_debt_pct_gdp
        from marts.implicit_debt where country = 'FRA' and basis = 'reported'
    """) == (1, 2, True, None)


def test_correlations_with_cds_premia(bundled):
    found = bundled.rows("select measure, correlation from marts.debt_cds_correlations where basis = 'swap'")
    assert dict(found) == approx({"implicit": 0.61, "explicit": 0.76, "total": 0.74}, abs=0.005)


def test_the_swedish_rows_carry_their_caveat(bundled):
    assert bundled.value(
        "select bool_and(note like '%net of indexation%') from marts.plan_revaluations where country = 'SWE'"
    )


def test_other_settings_differ_from_the_paper_and_are_not_called_errata(lab):
    lab.workspace.seed()
    lab.settings("[revaluation]\ndefault_duration = 20").make("marts.replication")
    assert lab.value(f"select status {WP8} and item = 'usa-state-local' and measure = 'fixed_4_5'") == "differs"


def test_the_macro_values_at_any_rate(bundled):
    liability = bundled.value("select liability from marts.revalue_at(0.052) where plan_id = 'usa-state-local'")
    assert liability == approx(2110.8e9 * (1.08 / 1.052) ** 15)
