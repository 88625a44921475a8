"""A dataset's totals, what they leave out, and how they compare with CDS premia."""

from statistics import correlation

import pytest

from tests.by_hand.plan_inputs import assert_figures, bounds, csv, moved, plan, quote, row, rows, series, warehouse

DEBT, CDS, CORRELATIONS = "marts.implicit_debt", "marts.debt_and_cds", "marts.debt_cds_correlations"
GDP = {2017: 8200, 2018: 8600, 2019: 9000, 2020: 9500, 2021: 10_400}
DOLLARS_PER_EURO = 1.13
# Plans with no benefits take the usual duration, decay and width of their family.
FAMILY, DURATION, DECAY, WIDTH = "social_security", 19.7, 9.5, 0.23
# By country: a liability at 4.5%, its assets, government debt and the CDS premium. Each GDP is 5,000.
STUDY = {
    "FRA": (4300, 150, 78, 31),
    "DEU": (2900, 90, 73, 26),
    "NOR": (700, 420, 44, 17),
    "GBR": (3600, 530, 68, 82),
    "ITA": (1900, 60, 116, None),
    "AUT": (2200, 310, None, 85),
}
# By dataset: a deficit, and the liabilities left out beside it. One per cent of GDP is 104.
OMISSIONS = {"as large": (260, 260), "larger": (260, 261), "one per cent": (52, 104), "over one per cent": (52, 105)}
OMISSIONS |= {"no deficit": (0, 94)}


def member(dataset, name, year, liability, assets, rate=0.07, **columns):
    figures = {"liability": liability, "discount_rate": rate, "assets": assets, "family": FAMILY}
    return plan(f"{dataset} {name}", f"{year}-12-31", dataset=dataset, **figures | columns)


def at(rate, liability, own_rate=0.07):
    return moved(liability, own_rate, rate, DURATION, DECAY)


def plans():
    yield member("main", "deficit", 2020, 3000, 1700)
    yield member("main", "surplus", 2020, 1200, 1500, 0.05)
    yield member("main", "unknown assets", 2020, 110, None)
    yield member("main", "late", 2019, 80, 30)
    yield member("main", "excluded", 2020, 5000, 100, currency="EUR")
    yield member("main", "closed", 2019, 900, 200, final="true")
    yield member("main", "empty", 2019, 0, 0)
    yield member("currencies", "dollars", 2021, 3000, 1700)
    yield member("currencies", "euros", 2021, 1200, 400, currency="EUR")
    yield member("currencies", "unknown assets", 2021, 110, None, currency="EUR")
    yield member("unweighable", "dollars", 2021, 3000, 1700)
    yield member("unweighable", "yen", 2021, 1200, None, currency="JPY")
    yield member("benefits", "reported", 2021, 3000, 1700)
    yield member("benefits", "unreported", 2021, None, 0, None, annual_benefits=4)
    yield from (member("gaps", "steady", year, 3000, 1700, 0.045) for year in GDP)
    yield from (member("gaps", "skipping", year, size, 10, 0.045) for year, size in {2017: 70, 2021: 190}.items())
    yield member("thin", "held", 2021, 3000, 1700, 0.045)
    yield member("thin", "small", 2021, 300, None, 0.045)
    yield member("thin", "large", 2021, 700, None, 0.045)
    yield member("before GDP", "late", 2016, 70, 10, 0.045)
    yield member("before GDP", "steady", 2017, 3000, 1700)
    yield member("none", "unknown assets", 2021, 700, None)
    yield member("chain", "city", 2019, 300, 100, 0.045, part_of="chain county")
    yield member("chain", "county", 2020, 900, 200, 0.045, part_of="chain state")
    yield member("chain", "state", 2021, 2700, 500, 0.045)
    for dataset, multiple_of_gdp in {"huge": 19.99, "absurd": 20.01, "absurd surplus": -20.01}.items():
        yield member(dataset, "plan", 2021, 300_000, round(300_000 - multiple_of_gdp * GDP[2021]), 0.045)
    for dataset, (deficit, omitted) in OMISSIONS.items():
        yield member(dataset, "held", 2021, 9000, 9000 - deficit, 0.045)
        yield member(dataset, "omitted", 2021, omitted, None, 0.045)
    for name, size, note in [("a", 100, "Shared."), ("b", 200, "Shared."), ("c", 900, "Alone.")]:
        yield member("notes", name, 2021, size, 50, note=note)
    for country, (liability, assets, _, _) in STUDY.items():
        figures = {"liability": liability, "assets": assets, "rate": 0.045, "country": country, "currency": "EUR"}
        yield member("study", country, 2008, **figures)
        if country in ("FRA", "DEU", "NOR"):
            yield member("oecd_wp8", country, 2008, **figures)
        if country in ("FRA", "DEU"):
            yield member("pair", country, 2008, **figures)


def statistics():
    yield from series("gdp", "USA", GDP, currency="USD")
    yield from series("explicit_debt_pct_gdp", "USA", {2020: 128, 2022: 121})
    yield from series("explicit_debt_pct_gdp", "USA", {2022: 99}, dataset="currencies")
    for country, (_, _, debt, premium) in STUDY.items():
        yield from series("gdp", country, {2008: 5000}, currency="EUR")
        yield from series("gdp", country, {2009 if country == "NOR" else 2008: 4000}, currency="EUR", dataset="pair")
        yield from series("gdp", country, {2008: 4000, 2009: 7000}, currency="EUR", dataset="oecd_wp8")
        for series_id, value in {"explicit_debt_pct_gdp": debt, "cds_bp": premium}.items():
            if value:
                yield from series(series_id, country, {2008: value})
                yield from series(series_id, country, {2009: value + 7, 2010: 300}, dataset="oecd_wp8")


@pytest.fixture(scope="module")
def totals(tmp_path_factory, cache):
    files = {
        "plans.csv": csv(plans()),
        "statistics.csv": csv(statistics()),
        "corrections.csv": "plan_id,year,reason,exclude\nmain excluded,2020,Sold,true\n",
        "exchange.csv": f"Date,USD,SEK,\n2021-12-31,{DOLLARS_PER_EURO},10.4,\n",
        "rates.csv": csv([quote("EUR", "2008-12-31", 0.036)]),
    }
    with warehouse(tmp_path_factory, cache, files, CORRELATIONS) as lab:
        yield lab


def total(totals, dataset, year=2021, basis="fixed_6"):
    return row(totals, DEBT, dataset=dataset, year=year, basis=basis)


def test_a_total_is_the_liabilities_less_the_assets_of_the_plans_that_it_holds(totals):
    liability, assets = at(0.06, 3000) + at(0.06, 1200, 0.05), 1700 + 1500
    debt = 100 * (liability - assets) / GDP[2020]
    assert_figures(
        total(totals, "main", 2020),
        plan_count=2,
        currency="USD",
        covered_liability=liability,
        covered_assets=assets,
        covered_unfunded_liability=liability - assets,
        implicit_debt_pct_gdp=debt,
        explicit_debt_pct_gdp=128,
        explicit_debt_year=2020,
        total_debt_pct_gdp=debt + 128,
    )


def test_plans_with_unknown_assets_or_no_figures_are_missing_but_closed_empty_and_excluded_ones_are_not(totals):
    held = at(0.045, 3000) + at(0.045, 1200, 0.05)
    assert_figures(
        total(totals, "main", 2020),
        plans_missing=2,
        coverage=held / (held + at(0.045, 110) + at(0.045, 80)),
        omitted_liability_pct_gdp=100 * (at(0.06, 110) / GDP[2020] + at(0.06, 80) / GDP[2019]),
    )


def test_the_range_sums_the_plans_ranges_and_its_top_takes_in_what_is_missing(totals):
    lows, highs = zip(bounds(3000, at(0.06, 3000), WIDTH), bounds(1200, at(0.06, 1200, 0.05), WIDTH), strict=True)
    missing = 100 * (at(0.06, 110) / GDP[2020] + at(0.06, 80) / GDP[2019])
    found = total(totals, "main", 2020)
    assert_figures(
        found,
        implicit_debt_low_pct_gdp=100 * (sum(lows) - 3200) / GDP[2020],
        implicit_debt_high_pct_gdp=100 * (sum(highs) - 3200) / GDP[2020] + missing,
    )
    assert f"The total leaves out 2 plans, with liabilities of {missing:.2f}% of GDP" in found["caveats"]
    assert "main excluded: A correction excludes it: Sold." in found["caveats"]


def test_plans_in_two_currencies_add_up_through_gdp_and_have_no_sum_in_money(totals):
    unfunded = at(0.06, 3000) - 1700 + (at(0.06, 1200) - 400) * DOLLARS_PER_EURO
    assert_figures(
        total(totals, "currencies"),
        implicit_debt_pct_gdp=100 * unfunded / GDP[2021],
        coverage=(3000 + 1200 * DOLLARS_PER_EURO) / (3000 + (1200 + 110) * DOLLARS_PER_EURO),
        omitted_liability_pct_gdp=100 * at(0.06, 110) * DOLLARS_PER_EURO / GDP[2021],
        **dict.fromkeys(["currency", "covered_liability", "covered_assets", "covered_unfunded_liability"]),
    )


def test_government_debt_is_never_taken_from_another_year(totals):
    assert_figures(
        total(totals, "currencies"), explicit_debt_pct_gdp=None, explicit_debt_year=None, total_debt_pct_gdp=None
    )


def test_a_missing_plan_that_cannot_be_weighed_withholds_the_headline(totals):
    found = total(totals, "unweighable")
    assert_figures(found, coverage=None, omitted_liability_pct_gdp=None, implicit_debt_pct_gdp=None)
    assert found["gap_reason"].startswith("No GDP is usable")


def test_a_plan_with_no_value_on_a_basis_is_missing_at_its_size_at_four_and_a_half_per_cent(totals):
    size = moved(32 * 4, 0.0357, 0.045)
    assert_figures(
        total(totals, "benefits", basis="reported"),
        plans_missing=1,
        coverage=at(0.045, 3000) / (at(0.045, 3000) + size),
        omitted_liability_pct_gdp=100 * size / GDP[2021],
    )
    assert_figures(
        total(totals, "benefits"),
        plans_missing=0,
        coverage=1,
        omitted_liability_pct_gdp=0,
        implicit_debt_high_pct_gdp=None,
    )


@pytest.mark.parametrize(("year", "size"), [(2018, 70), (2019, 190), (2020, 190)], ids=["earlier", "a tie", "later"])
def test_a_plan_that_skips_a_year_weighs_what_it_did_in_its_nearest(totals, year, size):
    assert_figures(total(totals, "gaps", year), plan_count=1, plans_missing=1, coverage=3000 / (3000 + size))


def test_a_missing_plan_whose_own_year_has_no_gdp_is_measured_against_the_total_s(totals):
    assert_figures(total(totals, "before GDP", 2017, "fixed_4_5"), omitted_liability_pct_gdp=100 * 70 / GDP[2017])


def test_a_withheld_total_keeps_its_sums_in_money_and_names_the_largest_plan_left_out(totals):
    assert_figures(
        total(totals, "thin", basis="fixed_4_5"),
        coverage=0.75,
        covered_unfunded_liability=1300,
        gap_reason="The total holds 75.0% of the liabilities, and 90% is needed. The largest plan left out is thin large: Its assets are unknown.",
        **dict.fromkeys(["implicit_debt_pct_gdp", "implicit_debt_low_pct_gdp", "implicit_debt_high_pct_gdp"]),
    )


def test_a_total_that_holds_no_plan_covers_nothing(totals):
    found = total(totals, "none")
    assert_figures(found, plan_count=0, plans_missing=1, coverage=0, covered_liability=None)
    assert found["gap_reason"].startswith("No plan has both")


@pytest.mark.parametrize(("year", "size"), [(2019, 300), (2020, 900)])
def test_only_the_outermost_whole_is_missed_from_its_first_part_s_first_year(totals, year, size):
    assert_figures(total(totals, "chain", year), plan_count=1, plans_missing=1, coverage=size / (size + 2700))


@pytest.mark.parametrize(("dataset", "debt"), [("huge", 1999), ("absurd", None), ("absurd surplus", None)])
def test_a_total_beyond_twenty_times_gdp_is_withheld(totals, dataset, debt):
    assert_figures(total(totals, dataset, basis="fixed_4_5"), implicit_debt_pct_gdp=debt)


def test_a_headline_is_withheld_once_what_is_left_out_exceeds_both_it_and_one_per_cent_of_gdp(totals):
    headlines = {name: total(totals, name, basis="fixed_4_5")["implicit_debt_pct_gdp"] for name in OMISSIONS}
    assert_figures(
        headlines, **{"as large": 2.5, "larger": None, "one per cent": 0.5, "over one per cent": None, "no deficit": 0}
    )


def test_a_total_says_each_caveat_once_with_the_plans_that_it_concerns(totals):
    assert total(totals, "notes")["caveats"].split(" | ") == [
        "No usable benefits are given, so the duration is that of similar plans.",
        "2 of 3 plans: A note on the plan: Shared.",
        "notes c: A note on the plan: Alone.",
    ]


def implicit_debt(country, rate, gdp=5000):
    liability, assets, _, _ = STUDY[country]
    return 100 * (at(rate, liability, 0.045) - assets) / gdp


@pytest.mark.parametrize("country", STUDY)
def test_debts_stand_beside_the_premium_wherever_the_dataset_has_any(totals, country):
    _, _, debt, premium = STUDY[country]
    assert_figures(
        row(totals, CDS, dataset="study", country=country, basis="swap"),
        year=2008,
        cds_bp=premium,
        implicit_debt_pct_gdp=implicit_debt(country, 0.036),
        explicit_debt_pct_gdp=debt,
        total_debt_pct_gdp=debt and debt + implicit_debt(country, 0.036),
        printed_implicit_debt_pct_gdp=None,
    )


def test_a_dataset_with_no_premium_is_not_compared(totals):
    assert {each["dataset"] for each in rows(totals, CDS)} == {"study", "pair", "oecd_wp8"}


@pytest.mark.parametrize("measure", ["implicit", "explicit", "total"])
def test_correlations_are_pearson_s_over_the_countries_with_both_debts_and_a_premium(totals, measure):
    debts, premia = [], []
    for country in ("FRA", "DEU", "NOR", "GBR"):
        _, _, explicit, premium = STUDY[country]
        implicit = implicit_debt(country, 0.06)
        debts.append({"implicit": implicit, "explicit": explicit, "total": implicit + explicit}[measure])
        premia.append(premium)
    found = row(totals, CORRELATIONS, dataset="study", basis="fixed_6", measure=measure)
    assert_figures(found, year=2008, country_count=4, correlation=correlation(debts, premia), printed_correlation=None)


def test_a_correlation_needs_three_countries(totals):
    pair, three = (
        row(totals, CORRELATIONS, dataset=name, basis="swap", measure="explicit") for name in ("pair", "oecd_wp8")
    )
    assert_figures(pair, country_count=2, correlation=None)
    assert_figures(three, country_count=3, correlation=correlation([78, 73, 44], [31, 26, 17]))


def test_the_paper_s_dataset_pairs_its_own_gdp_with_the_next_year_s_debt_and_premium(totals):
    assert_figures(
        row(totals, CDS, dataset="oecd_wp8", country="FRA", basis="swap"),
        implicit_debt_pct_gdp=100 * (moved(4300, 0.045, 0.036) - 150) / 4000,
        explicit_debt_pct_gdp=78 + 7,
        cds_bp=31 + 7,
    )
    assert row(totals, DEBT, dataset="oecd_wp8", country="FRA", basis="swap")["explicit_debt_year"] == 2009


def test_the_paper_s_table_7_1_stands_beside_the_swap_basis_alone(totals):
    def printed(table, key, column):
        return {(each["basis"], each[key]): each[column] for each in rows(totals, table) if each[column] is not None}

    debts = printed(CDS, "country", "printed_implicit_debt_pct_gdp")
    assert debts == {("swap", "FRA"): 91, ("swap", "DEU"): 58, ("swap", "NOR"): 19}
    coefficients = printed(CORRELATIONS, "measure", "printed_correlation")
    assert coefficients == {("swap", "implicit"): 0.58, ("swap", "explicit"): 0.76, ("swap", "total"): 0.69}
