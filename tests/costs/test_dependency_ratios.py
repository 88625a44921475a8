"""Which of a country's populations gives its dependency ratio. Each is made up with a ratio of its own."""

import pytest
from pytest import approx

from tests.by_hand.populations import BANDS
from tests.by_hand.results import assert_has, assert_rows, records
from tests.support import Lab, zipped

# The people in each band from 65, against 100 in each younger one. Counts end in 2020 for wpp2019, and 2015 for wpp2017.
OLD = {"wpp2019": 19, "wpp2017": 17, "high": 31, "counts": 41, "bsl": 43, "lmrt": 47, "total": 53}
UN_CODES = {"AUT": 40, "BEL": 56, "DNK": 208, "ESP": 724, "FIN": 246, "FRA": 250, "GRC": 300, "HUN": 348, "IRL": 372}
UN_CODES |= {"ITA": 380, "NLD": 528, "NOR": 578, "POL": 616, "PRT": 620, "SWE": 752}


def until(last, first=2010, without=()):
    return [year for year in range(first, last + 1, 5) if year not in without]


REVISION_2019 = {
    "AUT": until(2095), "BEL": until(2090), "DNK": until(2100, without=[2060]), "ESP": until(2065), "FIN": until(2045),
    "FRA": until(2030), "GRC": until(2030), "IRL": until(2100), "NLD": until(2100),
    "POL": until(2070), "PRT": until(2050), "SWE": until(2030),
}  # fmt: skip
REVISION_2017 = {
    "AUT": until(2100), "BEL": until(2090), "DNK": until(2100), "ESP": until(2065), "FIN": until(2045),
    "FRA": until(2035), "POL": until(2085), "PRT": until(2060),
}  # fmt: skip
HIGH_VARIANT = {"GRC": until(2100, first=2025), "HUN": until(2100, first=2025)}


def un_file(source, countries, lacking=None):
    years = until(2100)
    rows = [["country_code", "age", *years]]
    for country, own in countries.items():
        for band in (band for band in BANDS if (country, band) != lacking):
            counts = [(OLD[source] if band >= 65 else 100) if year in own else "NA" for year in years]
            rows.append([UN_CODES[country], f"{band}-{band + 4}" if band < 100 else "100+", *counts])
    return "\n".join("\t".join(map(str, row)) for row in rows)


def eurostat_rows(label, source, years, countries, sexes="MF"):
    """In single years of age, with the same ratio as in bands."""
    ages = {"Y_LT1": 100, **{f"Y{age}": 100 if age < 65 else OLD[source] for age in range(1, 100)}}
    return [
        "\t".join([f"A,{label},{age},{sex},{country}", *[str(people)] * len(years)])
        for country in countries
        for sex in sexes
        for age, people in (ages | {"Y_GE100": 5 * OLD[source]}).items()
    ]


def eurostat_file(dimension, years, rows):
    return "\n".join(["\t".join([f"freq,{dimension},age,sex,geo\\TIME_PERIOD", *map(str, years)]), *rows])


@pytest.fixture(scope="module")
def populations(tmp_path_factory, cache):
    lab = Lab(tmp_path_factory.mktemp("populations"), cache)
    men_only = {"NOR": until(2100)}
    lab.write("wpp2019/popM.txt", un_file("wpp2019", REVISION_2019 | men_only))
    lab.write("wpp2019/popF.txt", un_file("wpp2019", REVISION_2019, lacking=("IRL", 40)))
    for sex in "MF":
        lab.write(f"wpp2017/pop{sex}.txt", un_file("wpp2017", REVISION_2017))
        lab.write(f"wpp2019/pop{sex}projHigh.txt", un_file("high", HIGH_VARIANT))
    italy = un_file("wpp2019", {"ITA": until(2030)})
    lab.write("copies.zip", zipped(**{f"{copy}/wpp2019/pop{sex}.txt": italy for copy in "abc" for sex in "MF"}))
    lab.write("years_later/wpp2019/popM.txt", un_file("high", {"AUT": until(2095)}, lacking=("AUT", 70)))
    counted, projected = (2022, 2023), (2023, *range(2024, 2100, 5))
    counts = eurostat_rows("NR", "counts", counted, ["SE", "NL"])
    counts += eurostat_rows("NR", "total", counted, ["LU"], "MT")
    variants = [row for name in ("bsl", "lmrt") for row in eurostat_rows(name.upper(), name, projected, ["SE", "NL"])]
    lab.write("estat_demo_pjan.tsv", eurostat_file("unit", counted, counts))
    totals = eurostat_rows("NR", "total", counted, ["SE"], "T")
    lab.write("totals/estat_demo_pjan.tsv", eurostat_file("unit", counted, totals))
    lab.write("estat_proj_23np.tsv", eurostat_file("projection", projected, variants))
    yield lab.make("marts.payg_contribution_rates")
    lab.close()


def ratio(source):
    return 8 * OLD[source] / (9 * 100)


def rates(lab, country):
    return records(lab, "marts.payg_contribution_rates", "year", country=country)


@pytest.mark.parametrize(
    ("country", "source", "base_year"),
    [
        pytest.param("AUT", "wpp2019", 2020, id="the later revision, if both reach 75 years past their counts"),
        pytest.param("BEL", "wpp2017", 2015, id="the one that reaches 75 years"),
        pytest.param("DNK", "wpp2017", 2015, id="the one with no gap"),
        pytest.param("POL", "wpp2019", 2020, id="the later, if both reach 50 years"),
        pytest.param("ESP", "wpp2017", 2015, id="the one that reaches 50 years"),
        pytest.param("PRT", "wpp2019", 2020, id="the later, if both project for 25 years"),
        pytest.param("FIN", "wpp2017", 2015, id="the one that projects for 25 years"),
        pytest.param("FRA", "wpp2019", 2020, id="the later, if both are short"),
        pytest.param("GRC", "wpp2019", 2020, id="a short main projection before a variant"),
        pytest.param("HUN", "high", 2025, id="a projection alone, from its first year"),
        pytest.param("NLD", "wpp2019", 2020, id="the UN before Eurostat"),
    ],
)
def test_one_population_serves_every_year(populations, country, source, base_year):
    years = {"wpp2019": REVISION_2019, "wpp2017": REVISION_2017, "high": HIGH_VARIANT}[source][country]
    expected = {"base_year": base_year, "dependency_ratio": ratio(source), "dependency_increase": 0}
    assert_rows(rates(populations, country), [expected | {"year": year} for year in years if year >= base_year])


def test_eurostat_s_counts_go_on_with_its_baseline_projection(populations):
    counted = {"year": 2023, "dependency_ratio": ratio("counts"), "dependency_increase": 0}
    projected = {"base_year": 2023, "dependency_ratio": ratio("bsl"), "dependency_increase": 43 / 41 - 1}
    assert_rows(rates(populations, "SWE"), [counted, *(projected | {"year": year} for year in range(2024, 2100, 5))])


def test_a_partial_download_displaces_no_whole_one(populations):
    assert_has(rates(populations, "AUT")[0], {"dependency_ratio": ratio("wpp2019")})


def test_a_file_that_an_archive_holds_several_times_counts_once(populations):
    assert_rows(
        rates(populations, "ITA"), [{"year": year, "dependency_ratio": ratio("wpp2019")} for year in (2020, 2025, 2030)]
    )


def test_the_total_serves_where_a_sex_is_missing(populations):
    (row,) = rates(populations, "LUX")
    assert_has(row, {"year": 2023, "dependency_ratio": ratio("total")})


@pytest.mark.parametrize("country", ["NOR", "IRL"], ids=["one sex", "an age band"])
def test_a_population_with_something_missing_gives_no_ratio(populations, country):
    assert rates(populations, country) == []


def test_the_contribution_rate_follows_a_country_s_dependency_ratio(lab):
    people = "country_code\tage\t2020\t2050\t2055\n250\t0-19\t9\t9\t9\n250\t20-64\t10\t10\t10\n250\t65+\t2\t3\tNA\n"
    lab.write(
        "own.csv",
        "series_id,country,period,value\npublic_pension_spending_pct_gdp,FRA,2019,9\npayroll_pct_gdp,FRA,2019,45",
    )
    lab.write("wpp2019/popM.txt", people).write("wpp2019/popF.txt", people).make("marts.payg_contribution_rates")
    assert dict(
        lab.rows("select year, contribution_rate from marts.payg_contribution_rates where country = 'FRA'")
    ) == approx({2020: 0.2, 2050: 0.3})
