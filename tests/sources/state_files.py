"""Made-up figures in the layouts of BEA's GDP by state and the Census Bureau's population by state."""

from tests.support import zipped

_LINES = (
    (1, "Real GDP (millions of chained 2017 dollars) 1/", "Millions of chained 2017 dollars", 0.9),
    (3, "Current-dollar GDP (millions of current dollars) ", "Millions of current dollars", 1),
    (4, "Compensation (millions of dollars) ", "Millions of current dollars", 0.5),
)


def state_gdp(millions, years, updated="March 4, 2021"):
    """`millions` gives each state's GDP in the first year. It grows by 1,000 a year."""
    states = [(f"{number:02}000", name, gdp) for number, (name, gdp) in enumerate(millions.items(), start=1)]
    areas = [("00000", "United States *", 9e6), *states, ("93000", "Great Lakes", 3e6)]
    header = "GeoFIPS,GeoName,Region,TableName,LineCode,IndustryClassification,Description,Unit,"
    rows = [
        f' "{code}","{name}",3,SAGDP1,{line},"...","{description}","{unit}",'
        + ",".join(f"{share * (gdp + 1000 * step):.1f}" for step in range(len(years)))
        for code, name, gdp in areas
        for line, description, unit, share in _LINES
    ]
    footer = ['"Note: these figures are made up."', f'"Last updated: {updated}-- new statistics."']
    return "\n".join([header + ",".join(map(str, years)), *rows, *footer, ""])


def bea_zip(all_areas, **others):
    members = {
        "SAGDP1__ALL_AREAS_1997_2020.csv": all_areas,
        "SAGDP1__definition.xml": "<DEFINITIONS/>",
        "SAGDP1__Footnotes.html": "<html><body>Footnotes</body></html>",
        "SAGDP2N__ALL_AREAS_1997_2020.csv": "GeoFIPS,GeoName\n",
    }
    return zipped(**members, **others)


STATE_POPULATION = """\
SUMLEV,REGION,DIVISION,STATE,NAME,ESTIMATESBASE2020,POPESTIMATE2020,POPESTIMATE2021,NPOPCHG_2021
010,0,0,00,United States,299000000,300000000,301000000,1000000
020,2,0,00,Midwest Region,59000000,60000000,61000000,1000000
040,2,3,17,Illinois,9900000,10000000,10100000,100000
040,3,5,13,Georgia,7900000,8000000,8200000,200000
040,X,X,72,Puerto Rico,2900000,3000000,2950000,-50000
"""
