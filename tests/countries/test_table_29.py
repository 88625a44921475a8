"""ESA Table 29: its entitlements, the sensitivities that move them, and the doubts that they raise."""

from math import exp, sqrt

import pytest

from tests.by_hand.plan_inputs import assert_figures, bounds, csv, moved, plan, row, rows, series, warehouse
from tests.by_hand.table_29 import entitlements, sensitivities

ENTITLEMENTS, REVALUED = "marts.pension_entitlements", "marts.plan_revaluations"
TOTALS = ("marts.implicit_debt", "marts.country_debt")
# Amounts are millions, and every country that has a GDP has this one.
GDP = 250
THREE_YEARS_DRIFT = exp(0.15 * sqrt(3))
# Social security's share of GDP at 4.5%, in 2018 and 2021, and whether the change is to be doubted.
LEAPS = {
    ("AT", "AUT"): (200, 200 * THREE_YEARS_DRIFT + 1, True),
    ("BE", "BEL"): (200, 200 * THREE_YEARS_DRIFT - 1, False),
    ("CY", "CYP"): (200 * THREE_YEARS_DRIFT + 1, 200, True),
    ("EE", "EST"): (19.9, 30.1, True),
    ("LV", "LVA"): (20.1, 29.9, False),
}


def three_points(rate, duration, decay):
    return (1000, *(round(moved(1000, rate, rate + shift, duration, decay), 10) for shift in (-0.01, 0.01)))


def in_unit(unit, **schemes):
    return entitlements(**schemes).replace("MIO_NAC", unit).split("\n", 1)[1]


def leaping_schemes():
    to_4_5 = moved(1, 0.04, 0.045, 19.7, 9.5)
    return {
        f"{code}_S13PS": {2018: round(before / 100 * GDP / to_4_5, 6), 2021: round(after / 100 * GDP / to_4_5, 6)}
        for (code, _), (before, after, _) in LEAPS.items()
    }


@pytest.fixture(scope="module")
def loaded(tmp_path_factory, cache):
    table = entitlements(
        SE_S1P={2021: 990},
        SE_S13PS={2015: 640, 2018: 700, 2021: 810},
        SE_S13PBX={2021: 60},
        SE_S13PBX_D62_P={2021: 2.4},
        PL_S13PS={2021: 560},
        ES_S13PS={2015: 800, 2016: 820, 2018: 850, 2021: 900, 2022: 940},
        FR_S13PS={2016: 600, 2018: 620, 2021: 640, 2022: 660},
        FR_S13PBX={2018: 90, 2021: 95, 2022: 99},
        FR_S12PBI={2016: 7},
        IT_S13PS={2015: 0, 2018: 900, 2021: 0},
        IT_S13PBX={2015: 0, 2018: 0},
        NL_S13PS={2016: 1000, 2018: 1000, 2021: 1000, 2022: 1000},
        NL_S13PS_F63_LS={2016: 800, 2018: 800, 2021: 800, 2022: 800},
        NL_S13PS_D6141={2016: 800 * 0.0514, 2018: 800 * 0.0416, 2021: 800 * 0.0186, 2022: 800 * 0.0184},
        **leaping_schemes(),
    )
    table += in_unit("MIO_EUR", SE_S13PS={2021: 79}, CZ_S13PS={2021: 31})
    table += in_unit("PC_GDP", SE_S13PS={2015: 271, 2021: 319}, CZ_S13PS={2021: 288})
    gdp = [
        *series("gdp", "SWE", {2018: "220e6", 2021: f"{GDP}e6"}, currency="SEK"),
        *series("gdp", "CZE", {2021: f"{GDP}e6"}, currency="CZK"),
        *(
            each
            for _, country in LEAPS
            for each in series("gdp", country, dict.fromkeys((2018, 2021), f"{GDP}e6"), currency="EUR")
        ),
    ]
    files = {
        "table_29.tsv": table,
        "sensitivities.tsv": sensitivities(
            ES_S13PS={2015: three_points(0.05, 21, 8), 2021: three_points(0.04, 18, 7)},
            FR_S13PS={2016: (100, 200, 50), 2018: (100, 201, 60), 2021: (100, 150, 49), 2022: (100, 100, 85)},
            FR_S13PBX={2018: (100, 120, 100), 2021: (100, 120, 85)},
        ),
        "corrections.csv": "plan_id,year,reason,duration\nesa29-fra-s13pbx,2022,Annual report,14\n",
        "plans.csv": csv(
            [
                plan(
                    "own",
                    "2018-12-31",
                    dataset="esa_table_29",
                    liability=1100,
                    discount_rate=0.04,
                    liability_rate_down=1300,
                ),
                plan("own", "2021-12-31", dataset="esa_table_29", liability=1200, discount_rate=0.04),
            ]
        ),
        "gdp.csv": csv(gdp),
    }
    with warehouse(tmp_path_factory, cache, files, ENTITLEMENTS, *TOTALS) as lab:
        yield lab


def test_entitlements_are_over_the_gdp_loaded_with_eurostat_s_own_figures_beside_them(loaded):
    assert_figures(
        row(loaded, ENTITLEMENTS, country="SWE", scheme="S13PS", year=2021),
        currency="SEK",
        entitlements=810e6,
        entitlements_eur=79e6,
        entitlements_pct_gdp=100 * 810 / GDP,
        published_pct_gdp=319,
        assumed_discount_rate=0.04,
    )


def test_eurostat_s_ratio_serves_where_no_gdp_of_that_year_and_currency_is_loaded(loaded):
    assert_figures(row(loaded, ENTITLEMENTS, country="SWE", year=2015), entitlements_pct_gdp=271)
    assert_figures(
        row(loaded, ENTITLEMENTS, country="CZE"), currency="EUR", entitlements=31e6, entitlements_pct_gdp=288
    )


@pytest.mark.parametrize(
    ("country", "scheme", "year", "rate"),
    [
        ("SWE", "S13PS", 2015, 0.04),
        ("SWE", "S13PBX", 2021, 0.04),
        ("POL", "S13PS", 2021, 0.045),
        ("SWE", "S1P", 2021, None),
    ],
)
def test_a_rate_is_assumed_for_the_government_s_schemes_alone(loaded, country, scheme, year, rate):
    assert row(loaded, ENTITLEMENTS, country=country, scheme=scheme, year=year)["assumed_discount_rate"] == rate


def test_figures_given_only_in_euros_are_discounted_at_the_country_s_own_rates(loaded):
    assert_figures(row(loaded, "core.plans", country="CZE"), currency="EUR", discount_currency="CZK")


def test_a_scheme_s_benefits_give_its_duration(loaded):
    liability = moved(60e6, 0.04, 0.06, 29.8 * exp(-15.1 * 2.4 / 60), 8.9)
    assert_figures(row(loaded, REVALUED, plan_id="esa29-swe-s13pbx", basis="fixed_6"), liability=liability, assets=0)


@pytest.mark.parametrize(
    ("year", "millions", "rate", "duration", "decay", "width"),
    [
        pytest.param(2015, 800, 0.05, 21, 8, 0.03, id="its own"),
        pytest.param(2016, 820, 0.04, 21, 8, 0.06, id="the nearer, earlier round"),
        pytest.param(2018, 850, 0.04, 18, 7, 0.06, id="on a tie the later"),
        pytest.param(2022, 940, 0.04, 18, 7, 0.06, id="the last round"),
    ],
)
def test_a_year_is_moved_by_its_own_sensitivities_or_those_of_the_nearest_round(
    loaded, year, millions, rate, duration, decay, width
):
    liability = moved(millions * 1e6, rate, 0.06, duration, decay)
    low, high = bounds(millions * 1e6, liability, width)
    found = row(loaded, REVALUED, plan_id="esa29-esp-s13ps", year=year, basis="fixed_6")
    assert_figures(found, liability=liability, liability_low=low, liability_high=high)
    assert ("stand in" in found["caveats"]) == (width == 0.06)


def test_sensitivities_are_not_borrowed_over_a_given_duration_nor_for_a_user_s_plan(loaded):
    corrected = row(loaded, REVALUED, plan_id="esa29-fra-s13pbx", year=2022, basis="fixed_6")
    assert_figures(corrected, liability=moved(99e6, 0.04, 0.06, 14))
    assert_figures(row(loaded, REVALUED, plan_id="own", year=2021, basis="fixed_6"), liability=moved(1200, 0.04, 0.06))


def test_sensitivities_must_fall_as_the_rate_rises_and_at_most_double_or_halve(loaded):
    used = {
        (each["scheme"], each["year"])
        for each in rows(loaded, "core.entitlements", country="FRA")
        if each["rate_up_ratio"]
    }
    assert used == {("S13PS", 2016), ("S13PBX", 2021)}


def test_a_zero_makes_no_plan_beside_social_security_and_is_withheld_after_real_figures(loaded):
    plans = {(each["plan_id"], each["year"]): each for each in rows(loaded, "core.plans", country="ITA")}
    assert plans.pop(("esa29-ita-s13ps", 2021))["reported_liability"] is None
    assert plans.keys() == {("esa29-ita-s13ps", 2015), ("esa29-ita-s13pbx", 2015), ("esa29-ita-s13ps", 2018)}


def test_interest_is_doubted_when_over_fifteen_hundredths_of_a_point_from_the_nominal_and_real_rates(loaded):
    doubted = {each["year"]: "may be wrong" in each["caveats"] for each in rows(loaded, "core.plans", country="NLD")}
    assert doubted == {2016: False, 2018: True, 2021: False, 2022: True}


def test_a_funded_scheme_is_missed_in_the_years_that_it_skips_and_an_unfunded_one_is_not(loaded):
    totals = {
        each["year"]: each
        for each in rows(loaded, "marts.implicit_debt", dataset="esa_table_29", country="FRA", basis="fixed_6")
    }
    assert_figures(totals[2018], plan_count=1, plans_missing=1)
    assert_figures(totals[2016], plan_count=0, plans_missing=1)


@pytest.mark.parametrize(("year", "words"), [(2018, "are not reported apart"), (2021, "employees are left out")])
def test_social_security_s_scope_says_whether_employees_are_reported_apart(loaded, year, words):
    where = {"dataset": "esa_table_29_social_security", "country": "SWE", "year": year, "basis": "reported"}
    assert row(loaded, "marts.implicit_debt", **where)["scope"].endswith(words)


def caveats(loaded, mart, country, year):
    return row(loaded, mart, country=country, year=year, basis="reported")["caveats"]


@pytest.mark.parametrize("mart", TOTALS)
def test_a_leap_is_doubted_when_over_ten_points_and_over_an_estimate_s_range(loaded, mart):
    words = "suggests a reform, or another method or rate"
    doubted = {country: words in caveats(loaded, mart, country, 2021) for _, country in LEAPS}
    assert doubted == {country: expected for (_, country), (_, _, expected) in LEAPS.items()}
    assert not any(words in caveats(loaded, mart, country, 2018) for _, country in LEAPS)
    assert "from 20% of GDP in 2018 to 30% in 2021" in caveats(loaded, mart, "EST", 2021)


@pytest.mark.parametrize("mart", TOTALS)
def test_social_security_under_a_fifth_of_gdp_is_very_small(loaded, mart):
    assert "state pension is probably not included" in caveats(loaded, mart, "EST", 2018)
    assert "state pension is probably not included" not in caveats(loaded, mart, "LVA", 2018)
