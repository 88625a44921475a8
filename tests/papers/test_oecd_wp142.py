"""The seven countries against OECD WP 142."""

import pytest

MART = "marts.national_liabilities"


@pytest.mark.parametrize("revision", ["wpp2012", "wpp2019"])
def test_accrued_rights_on_the_un_s_population_are_close_to_the_paper_s(lab, revision):
    lab.workspace.seed()
    lab.add(*(f"published/{revision}/pop{name}.txt" for name in ("M", "F", "MprojMed", "FprojMed"))).make(
        "marts.replication"
    )
    for measure in ("accrued", "accrued_rate_up_1_5"):
        errors = [
            error
            for (error,) in lab.rows(
                f"select abs(computed / printed - 1) from marts.replication where measure = '{measure}'"
            )
        ]
        assert (sum(error < 0.1 for error in errors), sum(error < 0.05 for error in errors) >= 5) == (7, True)


def test_without_a_population_the_seven_are_stylised_and_match_nothing(bundled):
    assert bundled.rows(f"select population_source, base_year, count(*) from {MART} group by all") == [
        ("stylised", 1990, 14)
    ]
    assert bundled.rows("select distinct status from marts.replication where paper = 'oecd_wp142'") == [("differs",)]
