"""Made-up official projections in their publishers' layouts: the Ageing Report's annex, and the OECD's PPEP."""

from tests.support import workbook

ANNEX_NAME = "2024_Ageing_Report-Statistical_annex_all_horizontal_tables.xlsx"
ANNEX_COUNTRIES = "BE BG CZ DK DE EE IE EL ES FR HR IT CY LV LT LU HU MT NL AT PL PT RO SI SK FI SE NO".split()  # noqa: SIM905
ANNEX_YEARS = range(2022, 2071)
PPEP_COUNTRIES = (  # noqa: SIM905
    "AUS AUT BEL CAN CZE DEU DNK ESP EST FIN FRA GBR GRC HUN IRL ITA JPN KOR LTU LUX LVA NLD NOR NZL POL PRT SVK SVN SWE "
    "USA CHE"
).split()
PPEP_YEARS = (2023, *range(2025, 2061, 5))
SPENDING = "Table II.1.64: Public pensions, gross expenditure as % of GDP"
CONTRIBUTIONS = "Table II.1.73: Public pensions, contributions as % of GDP"


def straight(first, last, years=ANNEX_YEARS):
    """A path by year, in a straight line from its first figure to its last."""
    return {year: round(first + (last - first) * (year - years[0]) / (years[-1] - years[0]), 6) for year in years}


def table(title, paths, years):
    """Its title in column B, its header two rows below, the countries, the two aggregates and a blank row."""

    def row(code, path):
        ends = path.get(years[0]), path.get(years[-1])
        change = ends[1] - ends[0] if all(isinstance(end, int | float) for end in ends) else None
        return [None, code, change, *map(path.get, years)]

    header = [None, None, f"Ch {years[0] % 100}-{years[-1] % 100}", *years]
    aggregates = dict.fromkeys(("EA", "EU"), dict.fromkeys(years, 11.5))
    return [[None, title], [], header, *(row(code, path) for code, path in (paths | aggregates).items()), []]


def annex_rows(spending=None, contributions=None):
    """The two tables among others with near titles. One that is None is left out, and a year left out is blank."""
    given = [year for paths in (spending, contributions) for path in (paths or {}).values() for year in path]
    years = list(range(min(given), max(given) + 1) if given else ANNEX_YEARS)

    def other(title, value):
        return table(title, {code: dict.fromkeys(years, value) for code in spending or contributions or ()}, years)

    return [
        [],
        *other("Table II.1.45: Average labour market exit age (Total)", 64),
        *([] if spending is None else table(SPENDING, spending, years)),
        *other("Table II.1.65: Old-age and early pensions, gross expenditure as % of GDP", 7.7),
        *other("Table II.1.69: Earnings-related public pensions, gross expenditure as % of GDP", 6.6),
        *([] if contributions is None else table(CONTRIBUTIONS, contributions, years)),
        *other("Table II.1.74: Balance of the pension system (contributions - gross expenditure) as % of GDP", -1.1),
    ]


def annex_of(rows):
    return workbook(**{"cross-country_tables": rows})


def annex(spending=None, contributions=None):
    """A workbook, from paths such as {"ES": {2022: 13.1, 2023: 13.6}}."""
    return annex_of(annex_rows(spending, contributions))


def every_country():
    """The arguments of `annex` for all its 28 countries."""
    return {
        "spending": {code: straight(9.5, 10 + at / 10) for at, code in enumerate(ANNEX_COUNTRIES)},
        "contributions": {code: straight(8.5, 9) for code in ANNEX_COUNTRIES},
    }


def ppep(paths):
    """The OECD's reply, from paths such as {"JPN": {2023: 8.9, 2025: 9.0}}."""
    header = (
        "DATAFLOW,REF_AREA,FREQ,MEASURE,UNIT_MEASURE,SEX,AGE,OPTIONALITY,TIME_PERIOD,OBS_VALUE,OBS_STATUS,UNIT_MULT"
    )
    rows = (
        f"OECD.ELS.SPD:DSD_PAG@DF_PAG(1.0),{country},A,PPEP,PT_B1GQ,_Z,_Z,_Z,{year},{'' if value is None else value},A,0"
        for country, path in paths.items()
        for year, value in path.items()
    )
    return "\n".join([header, *rows, ""])
