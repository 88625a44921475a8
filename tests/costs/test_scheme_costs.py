"""Service costs, defined contributions and pay-as-you-go shortfalls, on made-up tables and away from the defaults."""

from itertools import product
from math import prod

import pytest
from pytest import approx

from tests.by_hand.costs import average_over_final_pay, pot, service_cost
from tests.by_hand.lives import LATER_WOMEN, MEN, WOMEN, couple_annuity, made_up_table, table_file
from tests.by_hand.results import assert_has, assert_rows, record, records, toml
from tests.support import Lab

GROWTH, YIELDS, ACCRUALS = [0.018, 0.007], [0.013, 0.031], [0.0125, 0.02]
SCHEME = {
    "real_wage_growth": GROWTH, "real_yields": YIELDS, "accrual_rates": ACCRUALS, "returns_before_retirement": [0.037],
    "inflation": 0.024, "entry_age": 26, "retirement_age": 63, "mean_age": 47, "age_spread": 8, "accrual_years": 31,
    "survivor_share": 0.6, "wife_younger_by": 3,
    "outlook": {
        "productivity_growth": 0.019, "wage_share_of_productivity": 0.8, "gdp_growth": 0.021, "dividend_yield": 0.033,
        "equity_share": 0.65, "fund_costs": 0.004,
    },
}  # fmt: skip
OTHER_SECTIONS = """
[defined_contribution]
contribution_years = [27, 36]
contribution_rates = [0.11, 0.16]
excess_returns = [-0.004, 0.017]
target_incomes = [0.45, 0.7]
[pay_as_you_go]
priced_gdp_growth = 0.028
gdp_growth = [0.009, 0.034]
years = 7
"""
TABLES = {
    "mine": {"country": "PRT", "year": 2014, "male": MEN, "female": WOMEN},
    "women": {"female": WOMEN},
    "mixed": {"female": WOMEN, "total": LATER_WOMEN},
    "from_63": {"total": made_up_table(0.00004, 1.09, first_age=63)},
    "from_64": {"total": made_up_table(0.00004, 1.09, first_age=64)},
    "to_63": {"total": {62: 0.3, 63: 1}},
}
MARTS = (
    "marts.service_costs",
    "marts.dc_replacement_rates",
    "marts.dc_required_contributions",
    "marts.payg_shortfalls",
)
LABELS = {"country": "PRT", "year": 2014}


def built(scheme, tmp_path_factory, cache):
    lab = Lab(tmp_path_factory.mktemp("costs"), cache).settings(toml("scheme_cost", scheme) + OTHER_SECTIONS)
    for table_id, table in TABLES.items():
        lab.write(f"{table_id}.csv", table_file(table_id, **table))
    return lab.make(*MARTS)


@pytest.fixture(scope="module")
def costed(tmp_path_factory, cache):
    lab = built(SCHEME | {"improvement_rate": 0.012, "improvement_years": 14}, tmp_path_factory, cache)
    yield lab
    lab.close()


@pytest.fixture(scope="module")
def on_a_scale(tmp_path_factory, cache):
    """Paid monthly, improving on a published scale, and with accrual that outlasts a career."""
    changes = {"improvement_scale": "mp-2020", "payment": "monthly", "accrual_years": 45}
    lab = built(SCHEME | changes, tmp_path_factory, cache)
    yield lab
    lab.close()


def annuity(rate, men=MEN, women=WOMEN, **options):
    return couple_annuity(men, women, 63, rate, survivor_share=0.6, wife_younger_by=3, **options)


def costs(lab, table_id="mine", assumptions="grid", salary_basis="final_salary", mortality="period", **where):
    chosen = {"table_id": table_id, "assumptions": assumptions, "salary_basis": salary_basis, "mortality": mortality}
    order = "real_yield, real_wage_growth desc, return_before_retirement, accrual_rate"
    return records(lab, "marts.service_costs", order, **chosen, **where)


def cost_row(real_yield, growth, earned, accrual_rate, factor, scheme=SCHEME, pay=1):
    return {
        "real_yield": real_yield,
        "real_wage_growth": growth,
        "return_before_retirement": earned,
        "accrual_rate": accrual_rate,
        "annuity_factor": factor,
        "service_cost": pay * service_cost(scheme, accrual_rate, factor, growth, earned),
    }


def grid():
    return [(rate, *rest) for rate in YIELDS for rest in product(GROWTH, (rate, 0.037), ACCRUALS)]


def test_the_service_cost_of_every_combination_of_assumptions(costed):
    assert_rows(costs(costed), [cost_row(rate, *rest, annuity(rate)) | LABELS for rate, *rest in grid()])


def test_a_career_average_scales_it_by_average_over_final_pay_in_the_years_of_accrual(costed):
    expected = [
        cost_row(rate, growth, *rest, annuity(rate), pay=average_over_final_pay(31, growth))
        for rate, growth, *rest in grid()
    ]
    assert_rows(costs(costed, salary_basis="career_average"), expected)


def test_improving_mortality_falls_each_year_and_then_holds(costed):
    falling = (lambda age, wait: (1 - 0.012) ** min(wait, 14),) * 2
    expected = [cost_row(rate, *rest, annuity(rate, multiples=falling)) for rate, *rest in grid()]
    assert_rows(costs(costed, mortality="improving"), expected)


def test_the_outlook_derives_wage_growth_and_the_fund_s_return(costed):
    expected = [
        cost_row(rate, 0.8 * 0.019, 0.65 * (0.033 + 0.021) + 0.35 * rate - 0.004, accrual_rate, annuity(rate))
        for rate, accrual_rate in product(YIELDS, ACCRUALS)
    ]
    assert_rows(costs(costed, assumptions="outlook"), expected)


@pytest.mark.parametrize(
    ("table_id", "men", "women"),
    [("women", WOMEN, WOMEN), ("mixed", LATER_WOMEN, WOMEN), ("from_63", *[TABLES["from_63"]["total"]] * 2)],
)
def test_a_missing_sex_takes_the_table_s_total_or_else_the_other_sex(costed, table_id, men, women):
    assert_has(costs(costed, table_id)[0], {"annuity_factor": annuity(0.013, men, women)})


@pytest.mark.parametrize("mart", MARTS)
def test_a_table_that_does_not_cover_retirement_has_no_rows(costed, mart):
    priced = {table_id for (table_id,) in costed.rows(f"select distinct table_id from {mart}")}
    assert TABLES.keys() - priced == {"from_64", "to_63"}


def test_monthly_payment_takes_off_11_24_and_a_career_average_spans_no_more_than_the_career(on_a_scale):
    scheme = SCHEME | {"accrual_years": 45}
    expected = [
        cost_row(rate, growth, *rest, annuity(rate) - 11 / 24, scheme, pay=average_over_final_pay(63 - 26, growth))
        for rate, growth, *rest in grid()
    ]
    assert_rows(costs(on_a_scale, salary_basis="career_average"), expected)


@pytest.mark.parametrize(("table_id", "men", "year"), [("mine", MEN, 2014), ("women", WOMEN, 2020)])
def test_a_scale_improves_each_sex_from_the_table_s_year_or_else_2020(on_a_scale, table_id, men, year):
    def improvement(sex):
        rows = records(on_a_scale, "core.improvement_scales", scale_id="mp-2020", sex=sex)
        rates = {(row["age"], row["year"]): row["improvement_rate"] for row in rows}
        last_year = max(row["year"] for row in rows)
        return lambda age, wait: prod(1 - rates[age, min(year + ahead, last_year)] for ahead in range(1, wait + 1))

    expected = annuity(0.013, men, multiples=(improvement("male"), improvement("female"))) - 11 / 24
    assert_has(costs(on_a_scale, table_id, mortality="improving")[0], {"annuity_factor": expected})


def designs():
    """Each design's labels, and the pension that all of pay would buy: by the paper's form, and by the exact one."""
    for years, excess, rate in product((27, 36), (-0.004, 0.017), YIELDS):
        labels = {
            "contribution_years": years,
            "excess_return": excess,
            "real_yield": rate,
            "annuity_factor": annuity(rate),
        }
        exact_excess = excess / (1 + min(GROWTH) + 0.024)
        yield labels | LABELS, pot(years, excess) / annuity(rate), pot(years, exact_excess) / annuity(rate)


def test_the_pension_that_defined_contributions_buy(costed):
    expected = [
        labels
        | {
            "contribution_rate": paid,
            "income_pct_final_salary": 100 * paid * bought,
            "exact_income_pct_final_salary": 100 * paid * exactly,
        }
        for labels, bought, exactly in designs()
        for paid in (0.11, 0.16)
    ]
    order = "contribution_years, excess_return, real_yield, contribution_rate"
    assert_rows(records(costed, "marts.dc_replacement_rates", order, table_id="mine"), expected)


def test_the_contribution_that_a_target_pension_needs(costed):
    expected = [
        labels
        | {"target_income": target, "contribution_rate": target / bought, "exact_contribution_rate": target / exactly}
        for labels, bought, exactly in designs()
        for target in (0.45, 0.7)
    ]
    order = "contribution_years, excess_return, real_yield, target_income"
    assert_rows(records(costed, "marts.dc_required_contributions", order, table_id="mine"), expected)


@pytest.mark.parametrize(("gdp_growth", "is_short"), [(0.009, True), (0.034, False)])
@pytest.mark.parametrize(("wage_growth", "accrual_rate"), [(0.018, 0.0125), (0.007, 0.02)])
def test_growth_below_that_priced_in_builds_a_shortfall(costed, wage_growth, accrual_rate, gdp_growth, is_short):
    charged, cost = (
        service_cost(SCHEME, accrual_rate, annuity(rate), wage_growth, rate) for rate in (0.028, gdp_growth)
    )
    case = {"real_wage_growth": wage_growth, "accrual_rate": accrual_rate, "gdp_growth": gdp_growth}
    row = record(costed, "marts.payg_shortfalls", table_id="mine", **case)
    assert_has(
        row, LABELS | {"priced_gdp_growth": 0.028, "years": 7, "contribution_rate": charged, "service_cost": cost}
    )
    assert_has(row, {"shortfall_in_years_of_contributions": 7 * (cost - charged) / charged})
    assert (row["shortfall_in_years_of_contributions"] > 0) == is_short


def test_an_annuity_in_arrears_lacks_the_first_payment(lab):
    lab.write("table.csv", "table_id,sex,age,qx\nt,total,65,0.5\nt,total,66,1")
    lab.settings('[scheme_cost]\nreal_yields = [0]\nsurvivor_share = 0\npayment = "arrears"')
    lab.make("marts.dc_replacement_rates")
    assert lab.value("select distinct annuity_factor from marts.dc_replacement_rates where table_id = 't'") == approx(
        0.5
    )
