"""Each printed figure stands beside the right figure of ours."""

from dataclasses import replace
from statistics import fmean, pstdev

import pytest
from pytest import approx

from tests.by_hand import notional
from tests.by_hand.costs import PAPERS_SCHEME, average_over_final_pay, pot, service_cost
from tests.by_hand.lives import MEN, WOMEN, couple_annuity, loaded_tables, table_file
from tests.by_hand.national import papers_nation
from tests.by_hand.populations import made_up_people, population_file
from tests.by_hand.results import assert_has, record, records
from tests.support import ROOT, Lab

BUNDLED = ROOT / "data" / "raw" / "bundled"


@pytest.fixture(scope="module")
def papers(tmp_path_factory, cache):
    """The papers' inputs, with a made-up population for the UK and a made-up table under the name of the ONS's."""
    lab = Lab(tmp_path_factory.mktemp("papers"), cache).settings("[notional]\nsample_size = 3")
    for path in BUNDLED.glob("oecd_*/*.csv"):
        lab.write(path.relative_to(BUNDLED), path.read_bytes())
    people = population_file((826, range(1990, 2101, 5)))
    lab.write("wpp2019/popM.txt", people).write("wpp2019/popF.txt", people)
    lab.write("later_year.csv", "series_id,country,period,value\npublic_pension_spending_pct_gdp,GBR,2015,7.7")
    yield lab.write("uk.csv", table_file("ons-gbr", year=2008, male=MEN, female=WOMEN)).make("marts.replication")
    lab.close()


def computed(lab, by, **where):
    return {row[by]: row["computed"] for row in records(lab, "marts.replication", **where)}


def national_figures(nation):
    """Our figure for each measure that OECD WP 142 prints for every country."""
    dearer, everyone = replace(nation, shift=0.015), nation.account_of(*nation.generations)
    uprated = nation.under("reduced_uprating")
    figures = {
        "accrued": everyone["accrued_pct_gdp"],
        "accrued_retired": nation.account_of("retired")["accrued_pct_gdp"],
        "accrued_workforce": nation.account_of("workforce")["accrued_pct_gdp"],
        "future_rights": everyone["future_rights_pct_gdp"],
        "future_contributions": everyone["future_contributions_pct_gdp"],
        "net_liability": nation.net_liability,
        "accrued_rate_up_1_5": dearer.summary()["accrued_pct_gdp"],
        "net_liability_rate_up_1_5": dearer.net_liability,
        "steady_state_transfer_ratio": nation.projection()[-1]["transfer_ratio"],
        "accrued_workforce_with_reduced_uprating": uprated.account_of("workforce")["accrued_pct_gdp"],
        **{f"account_{name}": nation.account_of(name)["account_pct_gdp"] for name in nation.generations},
    }
    for scenario, instrument, measure, transfer in (
        ("pay_as_you_go", "contribution_change_pct_gdp", "payg_peak_increase_pct_gdp", "transfer_payg"),
        ("funding", "contribution_change_pct_gdp", "funding_increase_pct_gdp", "transfer_funding"),
        (
            "mixed",
            "contribution_change_pct_gdp",
            "funding_increase_with_age_65_pct_gdp",
            "transfer_funding_with_age_65",
        ),
        ("reduced_uprating", "earnings_elasticity", "earnings_elasticity", "transfer_reduced_uprating"),
        ("pension_age", "age_increase", "pension_age_increase_years", "transfer_pension_age"),
    ):
        summary = nation.under(scenario).summary()
        figures |= {measure: summary[instrument], transfer: summary["transfer_pct_gdp"]}
    return figures


def test_the_uk_s_figures_are_those_of_1990_on_the_population_loaded(papers):
    expected = national_figures(papers_nation("GBR", people=made_up_people(826, 1990, 2100)))
    assert computed(papers, "measure", paper="oecd_wp142", item="GBR") == approx(expected, rel=1e-8)


def test_italy_s_figures_are_on_a_stylised_population_and_include_its_announced_five_years(papers):
    italy = papers_nation("ITA", tables=loaded_tables(papers, "soa-ita"))
    announced = replace(italy, age_increase=5).summary()
    expected = national_figures(italy) | {
        "accrued_with_announced_age": announced["accrued_pct_gdp"],
        "net_liability_with_announced_age": announced["net_liability_pct_gdp"],
    }
    assert computed(papers, "measure", paper="oecd_wp142", item="ITA") == approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    ("country", "words"), [("GBR", "On the population of wpp2019."), ("ITA", "On a stylised population.")]
)
def test_a_national_figure_names_its_population(papers, country, words):
    assert record(papers, "marts.replication", item=country, measure="accrued")["note"].startswith(words)


def annuity(rate, **options):
    return couple_annuity(MEN, WOMEN, 65, rate, survivor_share=0.5, wife_younger_by=4, **options)


def test_each_cell_of_the_table_of_defined_contributions(papers):
    expected = {
        f"{years} years, {real_yield}% yield, {paid}% contributions, {excess}% excess return": (
            paid * pot(years, excess / 100) / annuity(real_yield / 100)
        )
        for years in (30, 40)
        for real_yield in (2, 2.5)
        for paid in (9, 12, 15, 18, 21)
        for excess in (1, 1.5, 2)
    }
    assert computed(papers, "item", paper="bis_wp368", paper_table="2") == approx(expected, rel=1e-9)


def test_each_figure_in_the_text_on_the_cost_of_a_scheme(papers):
    def cost(wage_growth=0.01, real_yield=0.02, accrual_rate=0.015, earned=None):
        return 100 * service_cost(PAPERS_SCHEME, accrual_rate, annuity(real_yield), wage_growth, earned or real_yield)

    falling = (lambda age, wait: 0.985 ** min(wait, 20),) * 2
    expected = {
        "lowest of the range": cost(real_yield=0.025),
        "highest of the range": cost(wage_growth=0.015, accrual_rate=0.0175),
        "1.5% accrual": cost(),
        "1.75% accrual": cost(accrual_rate=0.0175),
        "3% return before retirement": cost(earned=0.03),
        "yield down from 2.5% to 2%": 100 * (cost() / cost(real_yield=0.025) - 1),
        "mortality improving": 100 * (annuity(0.02, multiples=falling) / annuity(0.02) - 1),
        "ten years of slower growth": 10 * 100 * (cost() / cost(real_yield=0.025) - 1),
        "1% wage growth": 100 * average_over_final_pay(40, 0.01),
        "1.5% wage growth": 100 * average_over_final_pay(40, 0.015),
        "dependency ratio half as high again": 20 * 1.5,
        "ten years of duration, rates up half a point": 10 * 0.5,
    }
    assert computed(papers, "item", paper="bis_wp368", paper_table="text") == approx(expected, rel=1e-9)


def test_the_notional_figures_are_the_distribution_over_our_sample(papers):
    scenarios = papers.rows("select distinct scenario from marts.ndc_runs where scenario_set = 'sample'")
    economies = [notional.economy(notional.world(code), notional.PAPERS_DESIGN) for (code,) in scenarios]
    runs = [
        notional.statistics(notional.path(years, notional.PAPERS_DESIGN, "gdp", "discounted")) for years in economies
    ]
    expected = {
        f"{statistic} {name}": function([run[statistic] for run in runs])
        for statistic in runs[0]
        if not statistic.startswith("lowest")
        for name, function in {"mean": fmean, "stdev": pstdev, "min": min, "max": max}.items()
    }
    assert computed(papers, "measure", paper="wb_wps3966", item="gdp, discounted") == approx(expected, abs=1e-7)
    note = record(papers, "marts.replication", item="gdp, discounted", measure="reserves_to_gdp_300 mean")["note"]
    assert note.startswith("On our sample of scenarios. A calibration")


@pytest.mark.parametrize(
    ("plan_id", "basis", "printed", "ours", "status"),
    [
        ("usa-state-local", "swap", 4444.3, 2110.8 * (1.08 / 1.0277) ** 15, "match"),
        ("usa-state-local", "fixed_4_5", 2252.7, 2110.8 * (1.08 / 1.045) ** 15, "erratum"),
        ("fin-public", "fixed_4_5", 79, 32 * 6.2 * (1.0357 / 1.045) ** 15 - 50.4, "erratum"),
    ],
)
def test_a_revalued_liability_is_in_billions_and_may_be_2_per_cent_off(papers, plan_id, basis, printed, ours, status):
    row = record(papers, "marts.replication", paper="oecd_wp8", item=plan_id, measure=basis)
    assert_has(row, {"printed": printed, "computed": ours, "status": status})
    assert row["tolerance"] == approx(0.02 * printed, abs=0.001)


@pytest.mark.parametrize(
    ("country", "measure", "printed", "tolerance"),
    [
        ("ITA", "accrued", 259, 0.05 * 259),
        ("ITA", "account_children", -11, 0.05 * 11),
        ("GBR", "account_children", 1, 0.25),
    ],
)
def test_a_national_figure_s_tolerance_is_never_more_than_a_quarter_of_it(papers, country, measure, printed, tolerance):
    row = record(papers, "marts.replication", paper="oecd_wp142", item=country, measure=measure)
    assert_has(row, {"printed": printed, "tolerance": tolerance})
