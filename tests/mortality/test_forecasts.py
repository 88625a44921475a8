"""Every number of the mortality forecasts, worked out again from made-up rates."""

import math
from datetime import date
from functools import cache

import duckdb
import numpy as np
import pytest
from pytest import approx

from pension_warehouse.actuarial.experience import Experience
from pension_warehouse.actuarial.forecasts import forecast_mortality
from pension_warehouse.actuarial.lee_carter import fit_lee_carter
from pension_warehouse.errors import PensionsError
from pension_warehouse.models.model import Inputs
from pension_warehouse.models.mortality.forecast_rates import READS, experience_of
from pension_warehouse.models.mortality.forecast_scales import forecast_scales
from pension_warehouse.models.mortality.forecasts import mortality_forecasts
from pension_warehouse.report.explain_lives import explain_longer_lives
from pension_warehouse.settings import Settings, load_settings
from tests.by_hand import forecasts as hand
from tests.support import PLANS, Lab

FITS, COHORTS, SCALES = "marts.mortality_forecasts", "marts.cohort_life_expectancies", "marts.forecast_scales"
FITTED = range(1990, 2020)
MEN, WOMEN = hand.made_up_rates(1), hand.made_up_rates(2, fall=0.015)
EXPOSURES = {(age, year): 2e5 * math.exp(-(((age - 50) / 24) ** 2)) for age, year in MEN}
DEATHS = {cell: float(round(MEN[cell] * EXPOSURES[cell])) for cell in MEN}
ONE_EMPTY_CELL = DEATHS | {(60, 2019): 0.0}, EXPOSURES | {(60, 2019): 100.0}
PANDEMIC = {(x, y): m * (1.2 if y > 2019 else 1) for (x, y), m in hand.made_up_rates(3, range(1985, 2022)).items()}
PROJECTED = hand.made_up_rates(4, [2018, 2019, *range(2024, 2065, 5)], range(60, 100))
TABLES = {
    ("mine", "male"): MEN,
    ("mine", "female"): WOMEN,
    ("pandemic", "total"): PANDEMIC,
    ("zero", "male"): MEN,
    ("zero", "female"): WOMEN | {(61, 2003): 0.0},
    ("short", "total"): {(x, y): m for (x, y), m in MEN.items() if y != 2010},
    ("sparse", "total"): {(x, y): m for (x, y), m in MEN.items() if y % 5 == 0},
    ("young", "total"): {(x, y): m for (x, y), m in MEN.items() if x < 80},
    ("to-89", "total"): {(x, y): m for (x, y), m in MEN.items() if x < 90 and y > 1995},
    ("still", "total"): {(x, y): MEN[x, 2019] for x, y in MEN},
    ("rising", "total"): hand.made_up_rates(5, fall=-0.01),
    ("steep", "total"): hand.made_up_rates(6, fall=0.1),
}
HEADER = "table_id,sex,country,year,age,qx\n"
SETTINGS = """
    [life_tables]
    other_years = ["mine@2000"]
    [benefits]
    indexation = 0.0
    survivor_share = 0.0
    [bases.longer]
    rate = 0.045
    mortality_table = "mine"
    improvement_scale = "mine-cairns-blake-dowd"
    [mortality_forecast]
    scales = ["ssa-usa-publisher"]
"""
MEMBERS = {
    "latest": "mine,mine-lee-carter",
    "earlier": "mine@2000,mine-lee-carter",
    "period": "mine,",
    "bare": "short,",
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("forecasts")).settings(SETTINGS)
    lab.write("tables.csv", HEADER + "".join(hand.table_rows(*key, rates) for key, rates in TABLES.items()))
    lab.write("undated.csv", "table_id,sex,age,qx\n" + "".join(f"undated,total,{x},0.1\n" for x in range(60, 111)))
    for place, (deaths, exposures) in {"Italy": (DEATHS, EXPOSURES), "Malta": ONE_EMPTY_CELL}.items():
        lab.write(f"{place}/d.txt", hand.hmd_file(place, "Deaths", deaths))
        lab.write(f"{place}/e.txt", hand.hmd_file(place, "Exposure to risk", exposures))
    lab.write("m.txt", hand.hmd_file("Spain", "Death rates", {c: DEATHS[c] / EXPOSURES[c] for c in DEATHS}))
    lab.write("e.txt", hand.hmd_file("Spain", "Exposure to risk", EXPOSURES))
    lab.write("past.csv", hand.ssa_file("Historical", {c: m for c, m in PROJECTED.items() if c[1] < 2020}))
    lab.write("ahead.csv", hand.ssa_file("Alternative 2", {c: m for c, m in PROJECTED.items() if c[1] > 2020}))
    plans = "".join(f"{name},ITA,2024-12-31,EUR,,4.5%,,{lives}\n" for name, lives in MEMBERS.items())
    lab.write("plans.csv", f"{PLANS},mortality_table,improvement_scale\n{plans}")
    members = "".join(f"{name},2024-12-31,retired,male,65,1,1000\n" for name in MEMBERS)
    lab.write("members.csv", f"plan_id,valuation_date,status,sex,age,number,pension\n{members}")
    yield lab.make(FITS, COHORTS, SCALES, "marts.plan_revaluations", "marts.plan_payments")
    lab.close()


def rows(source, table, **where):
    frame = source[table] if isinstance(source, dict) else source.build.connection.sql(f"from {table}").df()
    for name, value in where.items():
        frame = frame[frame[name] == value]
    return frame


def row(source, table, **where):
    (found,) = rows(source, table, **where).itertuples()
    return found


def run(built, model=mortality_forecasts, **settings):
    return model.run(built.build.connection, Settings(mortality_forecast=settings))


@cache
def future(estimator, sex="male"):
    rates = hand.grid(MEN if sex == "male" else WOMEN, FITTED)
    deaths, exposures = hand.grid(DEATHS, FITTED), hand.grid(EXPOSURES, FITTED)
    observed = (rates if estimator in ("svd", "least_squares") else deaths / exposures)[:, -1]
    match estimator:
        case "least_squares":
            return hand.Future(2019, observed, hand.cbd_least_squares(rates))
        case "binomial":
            return hand.Future(2019, observed, hand.cbd_binomial(deaths, exposures))
        case "svd":
            _, b, k, _ = hand.lee_carter_svd(rates)
        case "poisson":
            _, b, k = hand.lee_carter_poisson(deaths, exposures)
        case "matching_deaths":
            _, b, k = hand.lee_carter_matching(deaths, exposures)
    return hand.Future(2019, observed, k, b)


def assert_values(found, expected, interest=0.045):
    period, cohort = expected.period(found.age, found.year, interest), expected.cohort(found.age, found.year, interest)
    assert (found.period_expectancy, found.period_annuity_due) == approx(period, rel=1e-8)
    assert (found.cohort_expectancy, found.cohort_annuity_due) == approx(cohort, rel=1e-8)
    assert found.discount_rate == interest


@pytest.mark.parametrize(
    ("table_id", "sex", "method", "estimator"),
    [
        ("mine", "male", "lee_carter", "svd"),
        ("mine", "female", "lee_carter", "svd"),
        ("mine", "male", "cairns_blake_dowd", "least_squares"),
        ("hmd-ita-rates", "male", "lee_carter", "poisson"),
        ("hmd-esp-rates", "male", "lee_carter", "poisson"),
        ("hmd-ita-rates", "male", "cairns_blake_dowd", "binomial"),
    ],
)
def test_a_fit_and_its_values_are_as_worked_by_hand(built, table_id, sex, method, estimator):
    key, expected = {"table_id": table_id, "sex": sex, "method": method}, future(estimator, sex)
    fit, cohorts = row(built, FITS, **key), rows(built, COHORTS, **key)
    assert (fit.estimator, fit.first_year, fit.last_year, fit.first_age, fit.last_age) == (
        estimator,
        1990,
        2019,
        60,
        99,
    )
    assert (fit.drift, fit.volatility) == approx((expected.drift[0], expected.volatility[0]), rel=1e-7)
    if method == "cairns_blake_dowd":
        assert (fit.slope_drift, fit.slope_volatility) == approx((expected.drift[1], expected.volatility[1]), rel=1e-6)
    assert set(zip(cohorts.age, cohorts.year, strict=True)) == {
        (x, y) for x in range(60, 71) for y in range(2019, 2050)
    }
    assert {fit.last_observed_year, *cohorts.last_observed_year} == {2019}
    assert cohorts.caveats.isna().all()
    for age, year in (60, 2049), (65, 2025), (70, 2019):
        assert_values(row({COHORTS: cohorts}, COHORTS, age=age, year=year), expected)


def test_the_measures_of_fit_are_as_worked_by_hand(built):
    deaths, exposures = hand.grid(DEATHS, FITTED), hand.grid(EXPOSURES, FITTED)
    a, b, k = hand.lee_carter_poisson(deaths, exposures)
    counted, plain = (row(built, FITS, table_id=t, sex="male", method="lee_carter") for t in ("hmd-ita-rates", "mine"))
    assert counted.deviance == approx(hand.deviance(deaths, exposures * np.exp(a[:, None] + np.outer(b, k))))
    assert plain.variance_explained == approx(hand.lee_carter_svd(hand.grid(MEN, FITTED))[3])
    assert np.isnan([counted.variance_explained, plain.deviance]).all()


@pytest.mark.parametrize(
    ("method", "estimator", "settings"),
    [
        ("lee_carter", "svd", {}),
        ("cairns_blake_dowd", "least_squares", {}),
        ("lee_carter", "svd", {"drift_uncertainty": False, "confidence": 0.8, "discount_rate": 0.02}),
    ],
)
def test_intervals_agree_with_another_simulation(built, method, estimator, settings):
    made = run(built, tables=["mine"], paths=20_000, youngest_age=64, oldest_age=67, years_ahead=6, **settings)
    found = row(made, COHORTS, sex="male", method=method, age=65, year=2025)
    interest, confidence = settings.get("discount_rate", 0.045), settings.get("confidence", 0.95)
    years, annuities = future(estimator).simulated(65, 2025, interest, settings.get("drift_uncertainty", True))
    tails = [(1 - confidence) / 2, (1 + confidence) / 2]
    # A tenth of a standard deviation is three times the sampling error of the two simulations.
    ends = found.cohort_expectancy_low, found.cohort_expectancy_high
    assert ends == approx(np.quantile(years, tails), abs=years.std() / 10)
    ends = found.cohort_annuity_due_low, found.cohort_annuity_due_high
    assert ends == approx(np.quantile(annuities, tails), abs=annuities.std() / 10)
    assert found.confidence == confidence
    assert_values(found, future(estimator), interest)


def test_without_shocks_every_interval_closes_on_its_own_cohort():
    """This pins each path to the right ages and years, which a comparison of percentiles is too coarse to do."""
    start, b, k = hand.grid(MEN, [2019])[:, 0], np.linspace(2, 1, 40) / 60, -0.9 * np.arange(-9, 1)
    forecast = forecast_mortality(fit_lee_carter(Experience(60, 2010, start[:, None] * np.exp(np.outer(b, k)))))
    intervals = forecast.cohort_intervals(range(62, 66), range(2021, 2030), 0.045)
    for age, year in (62, 2029), (63, 2024), (65, 2021):
        for interval, expected in zip(intervals, hand.Future(2019, start, k, b).cohort(age, year), strict=True):
            assert [end[age - 62, year - 2021] for end in interval] == approx([expected] * 2, rel=1e-5)


def test_intervals_depend_on_the_seed_and_not_on_other_tables(built):
    alone, reseeded = (
        row(run(built, tables=["mine"], seed=seed), COHORTS, sex="male", method="lee_carter", age=65, year=2025)
        for seed in (1, 2)
    )
    among_others = row(built, COHORTS, table_id="mine", sex="male", method="lee_carter", age=65, year=2025)
    assert alone.cohort_expectancy_low == among_others.cohort_expectancy_low != reseeded.cohort_expectancy_low


def test_deaths_may_be_matched_or_exposures_ignored(built):
    key = {"sex": "male", "method": "lee_carter"}
    matched = run(built, tables=["hmd-ita-*"], estimator="matching_deaths")
    assert_values(row(matched, COHORTS, age=65, year=2030, **key), future("matching_deaths"))
    assert set(run(built, tables=["hmd-ita-*"], estimator="svd")[FITS].estimator.dropna()) == {"svd", "least_squares"}


def test_a_forecast_may_start_from_fitted_rates_in_an_earlier_year(built):
    made = run(built, tables=["mine"], start_from="fitted", last_year=2010, fitted_years=12)
    a, b, k, _ = hand.lee_carter_svd(hand.grid(MEN, range(1999, 2011)))
    found = row(made, COHORTS, sex="male", method="lee_carter", age=60, year=2049)
    assert_values(found, hand.Future(2010, np.exp(a + b * k[-1]), k, b))
    assert "ignores what was observed up to 2019" in found.caveats and "fitted rates" in found.caveats


def test_younger_ages_improve_as_the_youngest_fitted_does(built):
    made, expected = run(built, tables=["mine"], youngest_age=20), future("svd")
    young = [MEN[57 + j, 2019] * math.exp(expected.b[0] * expected.drift[0] * (6 + j)) for j in range(3)]
    old = [expected.rates(2028 + j)[j] for j in range(60)]
    found = row(made, COHORTS, sex="male", method="lee_carter", age=57, year=2025)
    assert (found.cohort_expectancy, found.cohort_annuity_due) == approx(hand.life(young + old))
    assert made[COHORTS].age.min() == 50


def test_an_age_without_deaths_does_not_become_immortal(built):
    deaths, exposures = (hand.grid(cells, FITTED) for cells in ONE_EMPTY_CELL)
    a, b, k = hand.lee_carter_poisson(deaths, exposures)
    start = np.array([math.exp(a[0] + b[0] * k[-1]), *(deaths / exposures)[1:, -1]])
    found = row(built, COHORTS, table_id="hmd-mlt-rates", sex="male", method="lee_carter", age=60, year=2019)
    assert_values(found, hand.Future(2019, start, k, b))
    assert "no deaths in 2019" in found.caveats


def published_rates(year):
    before = min(2019 + (year - 2019) // 5 * 5, 2059)
    part = min((year - before) / 5, 1)
    return hand.closed(
        np.array([PROJECTED[x, before] ** (1 - part) * PROJECTED[x, before + 5] ** part for x in hand.AGES])
    )


def test_a_publishers_projection_is_interpolated_closed_and_then_held(built):
    fit = row(built, FITS, table_id="ssa-usa", method="publisher")
    assert (fit.first_year, fit.last_year, fit.first_age, fit.last_age) == (2019, 2064, 60, 99)
    for age, year in (60, 2049), (65, 2021), (70, 2019):
        found = row(built, COHORTS, table_id="ssa-usa", age=age, year=year)
        cohort = [published_rates(year + j)[age + j - 60] for j in range(120 - age)]
        assert (found.cohort_expectancy, found.cohort_annuity_due) == approx(hand.life(cohort))
        assert (found.period_expectancy, found.period_annuity_due) == approx(
            hand.life(published_rates(year)[age - 60 :])
        )
        assert np.isnan([found.cohort_expectancy_low, found.cohort_annuity_due_high, found.confidence]).all()
        assert "up to 5 years apart" in found.caveats and "ends in 2064" in found.caveats


@pytest.mark.parametrize(
    ("table_id", "sex", "method", "reason"),
    [
        ("zero", "female", "lee_carter", "age 61 in 2003 is zero"),
        ("zero", "female", "cairns_blake_dowd", "age 61 in 2003 is zero"),
        ("short", "total", "lee_carter", "needs 20 observed years in a row, and the table has 9, ending in 2019"),
        ("sparse", "total", "lee_carter", "one in every 5"),
        ("young", "total", "lee_carter", "stop at 79"),
        ("undated", "total", "lee_carter", "none with a date"),
        ("mine", "male", "publisher", "No projection"),
    ],
)
def test_a_table_without_a_forecast_keeps_a_row_with_the_reason(built, table_id, sex, method, reason):
    key = {"table_id": table_id, "sex": sex, "method": method}
    assert reason in row(built, FITS, **key).gap_reason
    assert rows(built, FITS, **key).scale_id.isna().all() and rows(built, COHORTS, **key).empty


@pytest.mark.parametrize(
    ("table_id", "caveat"),
    [
        ("pandemic", "table of 2021"),
        ("to-89", "The forecast is fitted to only 24 years. | Only ages 60 to 89"),
        ("rising", "rose"),
        ("steep", "is over 8% a year"),
    ],
)
def test_caveats_travel_with_every_number(built, table_id, caveat):
    caveats = rows(built, COHORTS, table_id=table_id).caveats
    assert len(caveats) == 2 * 11 * 31 and all(caveat in text for text in caveats)


def test_rates_that_never_change_give_period_values(built):
    cohorts = rows(built, COHORTS, table_id="still", age=65)
    years, _ = hand.life(hand.closed(hand.grid(MEN, [2019])[:, 0])[5:])
    assert cohorts.filter(like="expectancy").to_numpy() == approx(np.full((62, 4), years), rel=1e-5)


def test_ending_in_the_pandemic_is_warned_of_until_an_earlier_year_is_chosen(built):
    warning = built.warnings()["forecasts_start_outside_the_pandemic"]
    assert "pandemic starts from its table of 2021" in warning and "mine" not in warning
    for last_year, warned in {2020: True, 2019: False}.items():
        assert run(built, tables=["pandemic"], last_year=last_year)[FITS].ends_in_pandemic.any() == warned


def test_a_scale_is_the_fall_in_each_probability_of_dying(built):
    assert set(rows(built, SCALES).scale_id) == {"mine-lee-carter", "mine-cairns-blake-dowd", "ssa-usa-publisher"}
    women, past = future("svd", "female"), hand.grid(WOMEN, [2018, 2019])
    for scale, sex, age, year, before, after in [
        ("mine-lee-carter", "female", 70, 2019, past[10, 0], past[10, 1]),
        ("mine-lee-carter", "female", 70, 2020, past[10, 1], women.rates(2020)[10]),
        ("mine-lee-carter", "female", 110, 2060, women.rates(2059)[50], women.rates(2060)[50]),
        ("ssa-usa-publisher", "male", 80, 2026, published_rates(2025)[20], published_rates(2026)[20]),
        ("ssa-usa-publisher", "male", 80, 2065, 1, 1),
    ]:
        found = row(built, SCALES, scale_id=scale, sex=sex, age=age, year=year)
        assert found.improvement_rate == approx(1 - (1 - math.exp(-after)) / (1 - math.exp(-before)), abs=1e-10)
        assert found.projected == (year > 2019)
    early = (1 - math.exp(-WOMEN[70, 2015])) / (1 - math.exp(-WOMEN[70, 1985]))
    first = row(built, SCALES, scale_id="mine-lee-carter", sex="female", age=70, year=1985)
    assert first.improvement_rate == approx(1 - early ** (1 / 30))


def test_a_scale_leads_a_pandemic_table_onto_a_forecast_that_leaves_the_pandemic_out(built):
    scale = rows(
        run(built, forecast_scales, scales=["pandemic-lee-carter"], last_year=2019), SCALES, table_id="pandemic"
    )
    rates = hand.grid(PANDEMIC, FITTED)
    _, b, k, _ = hand.lee_carter_svd(rates)
    kept = (1 - scale[(scale.age == 70) & scale.year.between(2022, 2030)].improvement_rate).prod()
    expected = hand.Future(2019, rates[:, -1], k, b).rates(2030)[10]
    assert (1 - math.exp(-PANDEMIC[70, 2021])) * kept == approx(1 - math.exp(-expected))


@pytest.mark.parametrize("plan_id", ["latest", "earlier"])
def test_a_plan_that_names_a_forecast_meets_its_cohort_s_rates_from_any_year_of_the_table(built, plan_id):
    payments = dict(built.rows(f"select year, payment from marts.plan_payments where plan_id = '{plan_id}'"))
    alive = np.exp(-np.cumsum([0, *(future("svd").rates(2024 + j)[5 + j] for j in range(30))]))
    assert [payments[year] for year in range(1, 31)] == approx(1000 * (alive[:-1] + alive[1:]) / 2)


def test_a_basis_that_names_a_forecast_restates_a_plan_onto_it(built):
    expected = future("least_squares")
    alive = np.exp(-np.cumsum([0, *(expected.rates(2024 + j)[5 + j] for j in range(55))]))
    worth = sum(1000 * (alive[j] + alive[j + 1]) / 2 / 1.045 ** (j + 0.5) for j in range(55))
    liability = built.value(
        "select liability from marts.plan_revaluations where plan_id = 'period' and basis = 'longer'"
    )
    assert liability == approx(worth, rel=1e-5)
    noted = "select basis from marts.plan_revaluations where plan_id = 'period' and caveats like '%central forecast%'"
    assert built.rows(noted) == [("longer",)]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"scales": ["zero-lee-carter"]}, r'scales: "zero-lee-carter" has no forecast \(female\).*61 in 2003'),
        ({"scales": ["mien-lee-carter"]}, 'no life table "mien" is loaded. Did you mean mine'),
        ({"scales": ["mp-2020"]}, "is no forecast"),
        ({"tables": ["mien"]}, 'tables: "mien" matches no loaded life table. Did you mean mine'),
    ],
)
def test_a_setting_that_names_no_forecast_is_refused(built, settings, message):
    with pytest.raises(PensionsError, match=message):
        run(built, forecast_scales if "scales" in settings else mortality_forecasts, **settings)


def test_a_plan_or_basis_that_names_no_forecast_is_refused_with_the_reason(tmp_path, built):
    lab = Lab(tmp_path, built.cache).settings(
        '[bases.b]\nrate = 0.04\nmortality_table = "soa-usa"\nimprovement_scale = "soa-usa-publisher"'
    )
    lab.write(
        "plans.csv", f"{PLANS},mortality_table,improvement_scale\np,FRA,2020-12-31,EUR,9,3%,,soa-fra,soa-fra-lee-carter"
    )
    message = lab.refuses("models.plan_mortality")
    lab.close()
    assert 'bases.b.improvement_scale: "soa-usa-publisher" has no forecast (female). No projection' in message
    assert 'line 2, column improvement_scale: "soa-fra-lee-carter" has no forecast (female). A fit needs 20' in message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("fitted_years = 2", "mortality_forecast.fitted_years: 2 is not possible"),
        ("min_years = 40", "min_years, 40, is above fitted_years, 30"),
        ("youngest_age = 75", "youngest_age, 75, is above oldest_age, 70"),
        ("first_fitted_age = 80\nlast_fitted_age = 90", "must span 15 ages"),
        ("last_fitted_age = 70", "mortality_forecast.last_fitted_age"),
        ("confidence = 95", "mortality_forecast.confidence"),
        ("discount_rate = 4.5", "Write 4.5% as 0.045"),
        ("paths = 0", "mortality_forecast.paths"),
        ('estimator = "best"', "mortality_forecast.estimator"),
    ],
)
def test_an_impossible_setting_is_refused_by_name(tmp_path, text, message):
    (tmp_path / "pensions.toml").write_text(f"[mortality_forecast]\n{text}")
    with pytest.raises(PensionsError, match=message):
        load_settings(tmp_path / "pensions.toml")


def explained(connection, plan_id):
    return "\n".join(explain_longer_lives(connection, plan_id, date(2024, 12, 31)))


def test_the_explanation_sets_the_plan_s_table_beside_its_cohort(built):
    period = hand.life(hand.closed(hand.grid(MEN, [2000])[:, 0])[5:])
    cohort, text = future("svd").cohort(65, 2024), explained(built.build.connection, "earlier")
    assert f"Period table of 2000: {period[0]:.2f} years, annuity {period[1]:.3f}" in text
    assert f"Lee-Carter, aged 65 in 2024: {cohort[0]:.2f} years (95% interval" in text
    assert f"annuity {cohort[1]:.3f}, {cohort[1] / period[1] - 1:+.1%}" in text
    assert "already allows for longer lives, by the scale mine-lee-carter" in text
    assert "It has no forecast. A fit needs 20" in explained(built.build.connection, "bare")


def test_a_table_s_experience_is_what_is_fitted(built):
    inputs, settings = Inputs(built.build.connection, READS), Settings().mortality_forecast
    assert experience_of(inputs, "mine", "female", settings).death_rates == approx(hand.grid(WOMEN, FITTED))
    for table_id, message in {"short": "cannot be forecast. A fit needs", "mine": "There is no life table"}.items():
        with pytest.raises(PensionsError, match=message):
            experience_of(inputs, table_id, "total", settings)


def test_a_release_without_forecasts_explains_nothing():
    assert explained(duckdb.connect(), "latest") == ""
