"""The funding of the real US plans."""

import pytest
from pytest import approx

pytestmark = pytest.mark.slow


def test_at_least_140_us_plans_have_projections_and_risks_and_the_rest_a_reason(lab):
    lab.add("published/ppd/2018-01-03_PPD_PlanLevel.xlsx").make("marts.funding_risks")
    whole = "select plan_id from marts.funding_risks group by plan_id having count(chance_sharp_rise) = 5"
    assert (
        lab.value(f"select count(distinct plan_id) from marts.funding_projections semi join ({whole}) using (plan_id)")
        >= 140
    )
    assert lab.row("""
        select count(distinct plan_id), count(*) filter (chance_of_depletion is null and gap_reason is null)
        from marts.funding_risks where dataset = 'ppd'
    """) == (170, 0)
    # The Texas teachers' valuation of 2016 was at 8%.
    assert lab.value("select discount_rate from marts.funding_plans where plan_name = 'Texas Teachers'") == approx(0.08)


def test_a_slip_of_unit_in_the_database_does_not_empty_the_largest_fund(lab):
    """The edition of 2020 gives California PERF a normal cost of 22 times its liability."""
    lab.add("recent/ppd/ppd-2020-04-08-v2.csv").make("marts.funding_risks")
    current = "from marts.funding_risks where plan_name = 'California PERF' and policy = 'current'"
    assert lab.row(f"select depletion_year, chance_of_depletion < 0.2 {current}") == (None, True)
