"""Columns of a plans file that are read leniently, since other files use the same names."""

import pytest

from tests.support import PLANS, Read


@pytest.mark.parametrize(("column", "cell"), [("family", "teachers"), ("final", "audited"), ("inflation", "CPI")])
def test_an_unusable_cell_in_a_lenient_column_warns_and_is_ignored(column, cell):
    read = Read(f"{PLANS},{column}\na,USA,2020-12-31,USD,1000,7%,0,{cell}")
    assert read["plans"][column].isna().all()
    assert [f'Line 2, column {column}: "{cell}"' in notice and "ignored" in notice for notice in read.notices] == [True]


@pytest.mark.parametrize("columns", ["inflation_rate,other", "families,finals", "state,State"])
def test_a_column_like_a_lenient_one_is_no_reason_to_refuse_a_file(columns):
    read = Read(f"{PLANS},{columns}\na,USA,2020-12-31,USD,1000,7%,0,1,2")
    assert (len(read["plans"]), len(read.notices)) == (1, 1)
