"""A made-up Table 29, in Eurostat's layout and the OECD's."""

YEARS = (2015, 2016, 2018, 2021, 2022)


def _table(key, rows):
    lines = [f"{key},geo\\TIME_PERIOD\t" + "\t".join(map(str, YEARS))]
    lines += [f"{name}\t" + "\t".join(str(values.get(year, ":")) for year in YEARS) for name, values in rows.items()]
    return "\n".join(lines) + "\n"


def entitlements(**rows):
    """Each argument is named COUNTRY_SCHEME or COUNTRY_SCHEME_ITEM, and gives millions by year."""
    named = {}
    for name, values in rows.items():
        country, scheme, item = [*name.split("_", 2), "F63_LE"][:3]
        named[f"A,MIO_NAC,{scheme},{item},{country}"] = values
    return _table("freq,unit,penscheme,na_item", named)


def sensitivities(unit="MIO_NAC", **rows):
    """Each argument is named COUNTRY_SCHEME, and gives (base, one point lower, one point higher) by year."""
    named = {}
    for name, values in rows.items():
        country, scheme = name.split("_")
        for at, sector in enumerate(("S13_BC", "S13_SC1", "S13_SC2")):
            named[f"A,{unit},{scheme},{sector},F63_LE,{country}"] = {year: three[at] for year, three in values.items()}
    return _table("freq,unit,penscheme,sector,na_item", named)


def oecd_account(*schemes):
    """Each scheme is (country, currency, code, year, millions by item). An item is written D62, or LE_F63."""
    lines = [
        "DATAFLOW,FREQ,REF_AREA,COUNTERPART_SECTOR,TRANSACTION,INSTR_ASSET,PENSION_FUNDTYPE,UNIT_MEASURE,PRICE_BASE,"
        "TRANSFORMATION,TABLE_IDENTIFIER,TIME_PERIOD,OBS_VALUE,UNIT_MULT,CURRENCY"
    ]
    for country, currency, scheme, year, items in schemes:
        for item, millions in items.items():
            codes = item.replace("_F", ",F", 1) if "_F" in item else f"{item},_Z"
            key = f"A,{country},S14,{codes},{scheme},XDC,V,N,T2900"
            lines.append(f"OECD.SDD.NAD:DSD_NAPENS@DF_TABLE29(1.0),{key},{year},{millions},6,{currency}")
    return "\n".join(lines)


def gdp(last_year=2022, **currencies):
    """A GDP of 100 million in every year, so that millions are per cents."""
    rows = (
        f"gdp,{code},{year},1e8,{currency}"
        for code, currency in currencies.items()
        for year in range(2015, last_year + 1)
    )
    return "\n".join(["series_id,country,period,value,currency", *rows])
