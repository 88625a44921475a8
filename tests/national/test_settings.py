import pytest
from pytest import approx

from pension_warehouse.settings import Settings, setting_names
from tests.support import MODELS, Lab, changed_by

MART = "marts.national_liabilities"
SPENDING = "LOCATION,INDICATOR,SUBJECT,MEASURE,TIME,Value\n" + "".join(
    f"ESP,PENSIONEXP,PUB,PC_GDP,{year},{value}\n" for year, value in {2010: 9, 2015: 10, 2017: 11}.items()
)
BANDS = [f"{age}-{age + 4}" for age in range(0, 100, 5)] + ["100+"]


def population(code=724, years=range(2010, 2101, 5), bands=BANDS):
    """Everyone lives to 80."""
    rows = [[code, band, *[int(BANDS.index(band) < 16)] * len(years)] for band in bands]
    return "\n".join("\t".join(map(str, row)) for row in [["country_code", "age", *years], *rows])


def spain(lab, women=None):
    return (
        lab.write("wpp2019/popM.txt", population())
        .write("wpp2019/popF.txt", women or population())
        .write("oecd.csv", SPENDING)
    )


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


def test_any_country_is_valued_at_its_latest_year_with_both_inputs_beside_table_29(lab):
    spain(lab).write("t29.tsv", "unit,penscheme,na_item,geo\\time\t2015\t2018\nPC_GDP,S13PU,F63_LE,ES\t250\t300\n")
    lab.settings("[national]\ndiscount_rate = 0\nfinal_discount_rate = 0\nproductivity_growth = 0").make(MART)
    row = lab.row(f"""
        select base_year, accrued_retired_pct_gdp, accrued_pct_gdp, closed_group_gross_pct_gdp,
            closed_group_net_pct_gdp + new_entrant_net_pct_gdp, table_29_pct_gdp
        from {MART} where discount_shift = 0
    """)
    assert row == approx((2015, 100, 275, 500, 0, 250), abs=1e-9)
    assert "assumed 5% nominal" in lab.value(f"select min(table_29_note) from {MART}")


@pytest.mark.parametrize(
    ("women", "reason"),
    [
        (population(bands=BANDS[:9] + BANDS[10:]), "lacks some ages or one sex in 2015"),
        (population(bands=BANDS[:-1]), "lacks some ages or one sex in 2015"),
        (population(years=range(2010, 2021, 5)), "lacks some ages or one sex in 2025"),
    ],
    ids=["a band", "the oldest", "one sex's projection"],
)
def test_a_population_with_holes_leaves_its_country_out_with_a_reason(lab, women, reason):
    spain(lab, women).make(MART, "marts.national_coverage")
    assert lab.rows(f"from {MART}") == []
    assert reason in lab.value("select gap_reason from marts.national_coverage")
    assert reason in lab.warnings()["populations_are_whole"]


@pytest.mark.parametrize(
    ("years", "reason"),
    [(range(1990, 2051, 5), "ends in 2050"), ([1990, *range(2000, 2101, 5)], "lacks the year 1995")],
)
def test_a_short_or_broken_projection_leaves_the_stylised_result_and_says_why(lab, years, reason):
    lab.workspace.seed()
    lab.write("wpp2019/popM.txt", population(250, years)).write("wpp2019/popF.txt", population(250, years)).make(
        MART, "marts.national_coverage"
    )
    source, note = lab.row(f"select distinct population_source, note from {MART} where country = 'FRA'")
    assert (source, reason in note) == ("stylised", True)


def test_a_reform_stands_beside_the_baseline(lab):
    settings = "[national]\ndiscount_rate = 0\nfinal_discount_rate = 0\nproductivity_growth = 0\n[national.reforms.more]\ncontributions_pct_gdp = 11"
    spain(lab).settings(settings).make("marts.national_scenarios")
    change = lab.value(
        "select change_from_baseline_pct_gdp from marts.national_scenarios where (scenario, discount_shift) = ('more', 0)"
    )
    assert change == approx(-170)


OTHER_VALUES = {
    "work_age": 25, "pension_age": 65, "career_years": 45, "earnings_rise": 0.01, "earnings_peak_age": 55, "productivity_growth": 0.01,
    "discount_rate": 0.05, "final_discount_rate": 0.04, "discount_falls_after_years": 10, "discount_settles_after_years": 70,
    "discount_shifts": [0.01], "horizon_years": 150, "longer_horizon_years": 50, "min_projection_years": 100,
    "age_rise_starts_after_years": 10, "age_rise_phase_in_years": 20, "mixed_age_increase": 2, "other_base_years": [2010],
}  # fmt: skip
OTHER_REFORMS = {
    "countries": ["ESP"], "pension_age": 67, "starts_after_years": 5, "phase_in_years": 20, "accrual_rate": 0.02,
    "earnings_elasticity": 0.5, "indexation": 0.01, "contributions_pct_gdp": 12, "contribution_change_pct_gdp": 1,
}  # fmt: skip


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("national"))
    lab.workspace.seed()
    yield spain(lab).make("marts.national_coverage")
    lab.close()


@pytest.mark.parametrize("name", [name for name in setting_names() if name.startswith("national.")])
def test_every_setting_changes_some_output(valued, name):
    before, leaf = {"reforms": {"r": {"pension_age": 62}}}, name.rpartition(".")[2]
    after = (
        {"reforms": {"r": {"pension_age": 62, leaf: OTHER_REFORMS[leaf]}}}
        if "reforms" in name
        else before | {leaf: OTHER_VALUES[leaf]}
    )
    assert changed_by(valued, MODELS["marts.national_coverage"], Settings(national=before), Settings(national=after))


@pytest.mark.parametrize(
    "national",
    [
        {"reforms": {"r": {}}},
        {"reforms": {"r": {"phase_in_years": 5}}},
        {"reforms": {"funding": {"indexation": 0}}},
        {"discount_shifts": [0]},
        {"pension_age": 62},
    ],
)
def test_a_setting_that_could_change_nothing_is_refused(national):
    with pytest.raises(ValueError, match="national"):
        Settings(national=national)
