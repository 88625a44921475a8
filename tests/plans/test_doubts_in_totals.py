"""What a total, and the summary, say of figures that are in doubt."""

import re

import pytest
from pytest import approx

from tests.core.doubtful_inputs import (
    DEBT,
    RATES,
    book,
    series,
    total,
    with_gdp,
)
from tests.support import PLANS, sample


@pytest.mark.parametrize(("liability", "is_larger"), [(5.5e12, False), (7e12, True)])
def test_a_sample_larger_than_its_whole_casts_doubt_on_both(lab, liability, is_larger):
    lab.write("l120b.csv", sample("recent/fed/l120b.csv").read_bytes())
    lab.write("mine.csv", f"{PLANS},family\na,USA,2016-06-30,USD,{liability},4.5%,3e12,us_state_local").make(DEBT)
    doubted = lab.rows(f"select distinct dataset, year from {DEBT} where caveats like 'In doubt: %' order by all")
    assert doubted == ([("fed_z1", 2016), ("user", 2016)] if is_larger else [])
    assert ("samples_fit_in_their_whole" in lab.warnings()) == is_larger


@pytest.mark.parametrize(
    ("small", "leads", "said"),
    [
        ("300,25%,1", True, "small: In doubt: its discount rate is implausibly high. This concerns 1.0"),
        ("1,25%,1", False, "small: A minor doubt: its discount rate is implausibly high. This concerns under 0.01%"),
        # Its size is the very thing in doubt.
        ("1,7%,3", True, "small: In doubt: it has assets above twice"),
    ],
)
def test_a_doubt_about_a_small_plan_leads_a_total_unless_it_cannot_matter(lab, small, leads, said):
    rows = [f"p{n},USA,2001-12-31,USD,{10_000 + n},7%,500,{f'Remark {n}.' if leads else ''}" for n in range(30)]
    lab.write("gdp.csv", series("gdp", [1e6]))
    lab.write("plans.csv", "\n".join([f"{PLANS},note", *rows, f"small,USA,2001-12-31,USD,{small},"])).make(DEBT)
    caveats = lab.value(f"select caveats from {DEBT} where basis = 'fixed_6'")
    assert (caveats.split(" | ")[0 if leads else -1].startswith(said), "In doubt" in caveats) == (True, leads)


def test_a_plan_that_is_small_only_in_its_doubted_year_is_no_minor_doubt(lab):
    rows = [("big", 2001 + n, 200, 100) for n in range(3)] + [
        ("c", 2001 + n, owed, 0) for n, owed in enumerate([9, 9, 0.1])
    ]
    with_gdp(lab).write("plans.csv", book(*rows)).make(DEBT)
    assert re.match(r"c: In doubt: .* This concerns 4.50% of the liabilities.", total(lab, "caveats", 2003)[0])


@pytest.mark.parametrize(
    ("doubted", "coverage"),
    [
        # Nothing shows its size, so it weighs the average of the others.
        ([("c", 2003, 0, "")], 60 / 90),
        ([("c", 2003, 0, 1, "pay_as_you_go")], 60 / 90),
        # A fund does.
        ([("c", 2003, 0, 1)], 60 / 61),
        # Either scale may be right, so it weighs the larger.
        ([("c", 2001, 0.002, 0), ("c", 2002, 0.002, 0), ("c", 2003, 2, 0)], 60 / 62),
        ([("c", 2001, 2, 0), ("c", 2002, 2, 0), ("c", 2003, 0.1, "")], 60 / 62),
        ([("c", 2000, 0.002, 0), ("c", 2001, 0.002, 0), ("c", 2002, 2, 0)], 60 / 62),
        # The years on both sides show which is.
        ([("c", 2002, 1, 0), ("c", 2003, 1000, 0), ("c", 2004, 2, 0)], 60 / 62),
    ],
)
def test_a_total_says_that_it_leaves_out_a_doubted_plan_and_gives_it_no_size(lab, doubted, coverage):
    lab.settings('[country_debt.datasets.USA]\nemployees = "user"')
    with_gdp(lab).write("plans.csv", book(("a", 2003, 40, 10), ("b", 2003, 20, 15), *doubted))
    lab.make(DEBT, "marts.country_debt", "marts.country_debt_latest")
    found, omitted, debt, caveats = total(
        lab, "coverage, omitted_liability_pct_gdp, implicit_debt_pct_gdp, caveats", 2003
    )
    assert (found, omitted, debt) == (approx(coverage), None, approx(35 / 3) if coverage > 0.9 else None)
    headlines = lab.rows(
        """select caveats from marts.country_debt where year = 2003 and pension_debt_pct_gdp is not null
        union all select caveats from marts.country_debt_at(0.05) where source_year = 2003"""
    )
    for each in [caveats, *(each for (each,) in headlines)]:
        assert each.startswith("c, left out: In doubt: ") and "% of GDP" not in each


def test_a_basis_with_no_figure_gives_its_reason_for_the_year_shown(lab):
    lab.add_case("gdp_thousandfold").write("rates.csv", f"{RATES}\nEUR,2020-12-31,30,-3%,swap").make(
        "marts.country_debt_latest"
    )
    year, reason = lab.row("select source_year, gap_reason from marts.country_debt_latest where basis = 'swap'")
    assert (year, reason.startswith("The total would be")) == (2018, True)


@pytest.mark.slow
def test_the_summary_names_every_line_and_every_files_note(lab):
    rows = [f"p{n},USA,2020-12-31,USD,{1000 + n},{'7%' if n == 100 else '0.07%'},500" for n in range(300)]
    lab.write("plans.csv", "\n".join([PLANS, *rows])).write("gdp.csv", series("gdp", [1e7], 2020))
    for n in range(12):
        lab.write(f"latin{n}.csv", f"{PLANS}\nrégie{n},USA,2020-12-31,USD,{n + 9},7%,5".encode("cp1252"))
    said = lab.run("refresh").stdout
    assert "plans.csv, line 4, column discount_rate" in said and "lines 5–101, 103–301." in said
    assert all(f"Warning: data/raw/latin{n}.csv" in said for n in range(12))
    assert "299 of 312 plans: In doubt" in said and "more in meta.checks" not in said
