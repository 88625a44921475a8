"""A made-up Spain in which everyone lives to 80, so that its liabilities can be worked out on paper."""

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
