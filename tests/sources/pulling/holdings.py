"""What the loopback services hold: made-up files in each publisher's layout, or the real samples where there are any."""

import gzip
from dataclasses import dataclass, replace
from datetime import date

import iso3166
from python_calamine import CalamineWorkbook

from tests.by_hand import projections, table_29
from tests.sources import state_files
from tests.support import workbook, zipped

EURO_AREA = ["AT", "BE", "CY", "DE", "EE", "ES", "FI", "FR", "IE", "IT", "LT", "LU", "LV", "MT", "NL", "PT", "SI", "SK"]
EUROPE = dict.fromkeys(EURO_AREA, "EUR") | {"CZ": "CZK", "DK": "DKK", "NO": "NOK", "SE": "SEK"}
COUNTRIES = [iso3166.countries.get(code).alpha3 for code in [*EUROPE, "US", "CA"]]
OECD_MEMBERS = [country for country in COUNTRIES if country not in ("CYP", "MLT")]
# The last is one that no standard source asks for.
# Neither the Ageing Report nor the OECD projects its pensions.
NOT_PROJECTED = "MEX"
WEO_INDICATORS = ("NGDP", "NGDPD", "GGXWDG_NGDP", "PCPIPCH", "LP", "LUR")
YEARS = range(2015, 2025)
UN_COLUMNS = "\ufeffSortOrder,LocID,ISO3_code,Location,Variant,Time,AgeGrp,AgeGrpStart,AgeGrpSpan"
RETIRED_VARIABLE = "ActValDate_GASBAssumptions"


@dataclass(frozen=True)
class Holdings:
    eurostat: dict[str, bytes]
    oecd: dict[str, bytes]
    un: dict[str, bytes]
    eiopa: dict[date, bytes]
    treasury: dict[int, bytes]
    ageing_report: bytes
    imf: bytes
    ecb: bytes
    z1: bytes
    ppd: bytes
    bea: bytes


def lines(header, rows):
    return "\n".join([header, *rows, ""]).encode()


def death_probability(age):
    return round(min(0.0002 + 0.00002 * 1.1**age, 0.6), 6)


def eiopa_zip(month):
    areas = ["EUR", "CZ", "DK", "NO", "SE", "US", "CA"]
    ids = [f"{area}_{month:%d_%m_%Y}_SWP_LLP_20_EXT_40_UFR_3.3" for area in areas]
    sheet = [[None, None, *ids], *([None, term, *[0.02 + term / 10_000] * len(ids)] for term in range(1, 51))]
    return zipped(
        **{
            f"EIOPA_RFR_{month:%Y%m%d}_Term_Structures.xlsx": workbook(RFR_spot_no_VA=sheet),
            f"EIOPA_RFR_{month:%Y%m%d}_PD_Cod.xlsx": workbook(LTAS_Govts=[["spreads"]]),
        }
    )


def _eurostat():
    stocks = {
        f"{code}_{scheme}": {2018: size, 2021: 1.1 * size}
        for code in EUROPE
        for scheme, size in (("S13PS", 200_000), ("S13PBX", 40_000))
    }
    benefits = {f"{name}_D62_P": {year: v / 20 for year, v in by_year.items()} for name, by_year in stocks.items()}
    shifted = {name: {y: (v, 1.2 * v, 0.85 * v) for y, v in by_year.items()} for name, by_year in stocks.items()}
    years = "".join(f"\t{year}" for year in YEARS)
    figures = {"MIO_NAC,S1,B1GQ": 100_000, "PC_GDP,S13,GD": 70, "PC_GDP,S13,B9": -3}
    in_euros = [f"A,MIO_EUR,S1,B1GQ,{code}" + "\t100000" * len(YEARS) for code in EURO_AREA]
    in_national_units = [
        f"A,{key},{code}" + f"\t{value}" * len(YEARS)
        for key, value in figures.items()
        for code in EUROPE
        if code != "NO"
    ]
    ages = {"Y_LT1": death_probability(0), **{f"Y{age}": death_probability(age) for age in range(1, 95)}, "Y_GE95": 1}
    return {
        "nasa_10_pens1": table_29.entitlements(**stocks, **benefits).encode(),
        "nasa_10_pens2": table_29.sensitivities(**shifted).encode(),
        "gov_10dd_edpt1": lines(
            f"freq,unit,sector,na_item,geo\\TIME_PERIOD{years}",
            in_euros + in_national_units,
        ),
        "demo_mlifetable": lines(
            "freq,indic_de,sex,age,geo\\TIME_PERIOD\t2023",
            (f"A,PROBDEATH,{sex},{age},{code}\t{q}" for code in EUROPE for sex in "MF" for age, q in ages.items()),
        ),
    }


def _oecd():
    """Each flow has all its dimensions, and some series that no standard source asks for."""

    def flow(name, dimensions, values, countries=OECD_MEMBERS):
        """`values` gives a row's codes, year, value and attributes, with {} where the country goes."""
        agency, dataflow, version = name.split(",")
        rows = (f"{agency}:{dataflow}({version}),{row.format(country)}" for country in countries for row in values)
        return {name: lines(f"DATAFLOW,{dimensions},TIME_PERIOD,OBS_VALUE,OBS_STATUS,UNIT_MULT,CURRENCY", rows)}

    account = {
        "LE,F63,S13PBX": 400_000,
        "D62,_Z,S13PBX": 20_000,
        "LE,F63,S12PBI": 900_000,
        "LE,F_NG,S12PBI": 800_000,
        "D62,_Z,S13PS": 60_000,
    }
    ages = [f"{measure},Y,{sex},_Z,_Z,2021,65" for measure in ("CRPLF22", "FRPLF22", "ELMEA") for sex in "MF"]
    at_a_glance = [
        *ages,
        "PEP,PT_B1GQ,_Z,_Z,_Z,2021,9.5",
        "OAWAR,PT_POP_Y20T64,_Z,Y_GE65,_Z,2021,33",
        "FR,CH_W,_Z,_Z,_Z,2021,1.5",
    ]
    projected = [
        f"{country},A,PPEP,PT_B1GQ,_Z,_Z,_Z,{year},{value},A,0,_Z"
        for country in [*projections.PPEP_COUNTRIES, "OECD_REP", "EU27"]
        for year, value in projections.straight(9.5, 11, projections.PPEP_YEARS).items()
    ]
    spending = {"C,TP01": 9.5, "_T,TP01": 10, "K,TP01": 0.5, "_T,TP41": 7}
    return (
        flow(
            "OECD.SDD.NAD,DSD_NAPENS@DF_TABLE29,1.0",
            "FREQ,REF_AREA,COUNTERPART_SECTOR,TRANSACTION,INSTR_ASSET,PENSION_FUNDTYPE,UNIT_MEASURE,PRICE_BASE,TRANSFORMATION,TABLE_IDENTIFIER",
            [f"A,{{}},S14,{codes},XDC,V,N,T2900,2021,{value},A,6,CAD" for codes, value in account.items()],
            countries=["CAN"],
        )
        | flow(
            "OECD.ELS.SPD,DSD_SOCX_AGG@DF_SOCX_AGG,1.0",
            "REF_AREA,FREQ,MEASURE,UNIT_MEASURE,EXPEND_SOURCE,SPENDING_TYPE,PROGRAMME_TYPE,PRICE_BASE",
            [f"{{}},A,SOCX,PT_B1GQ,ES10,{codes},_Z,2021,{value},A,0,_Z" for codes, value in spending.items()],
            countries=[*OECD_MEMBERS, NOT_PROJECTED],
        )
        | flow(
            "OECD.ELS.SPD,DSD_PAG@DF_PAG,1.0",
            "REF_AREA,FREQ,MEASURE,UNIT_MEASURE,SEX,AGE,OPTIONALITY",
            [f"{country},A,{row},A,0,_Z" for country in OECD_MEMBERS for row in at_a_glance] + projected,
            countries=[None],
        )
        | flow(
            "OECD.DAF.CM,DSD_FP@DF_PA,1.0",
            "REF_AREA,FREQ,MEASURE,UNIT_MEASURE,PLAN_TYPE,DEFINITION_TYPE,VEHICLE_TYPE",
            [f"{{}},A,1000,PT_B1GQ,_T,_T,{row},A,0,_Z" for row in ("_T,2021,30", "PF,2021,25", "BR,2021,5")],
        )
    )


def _weo(rows):
    """Each row is a country, an indicator, a year, a value in whole units and the last actual year."""
    return lines(
        "DATAFLOW,COUNTRY,INDICATOR,FREQUENCY,TIME_PERIOD,OBS_VALUE,SCALE,LATEST_ACTUAL_ANNUAL_DATA",
        (
            f"IMF.RES:WEO(9.0.0),{country},{indicator},A,{year},{value},0,{last_actual}"
            for country, indicator, year, value, last_actual in rows
        ),
    )


def _weo_of_the_workbook(file):
    header, *rows = CalamineWorkbook.from_path(file).get_sheet_by_index(0).to_python()
    scales = {"Billions": 1e9, "Millions": 1e6}
    series = (dict(zip(header, row, strict=True)) for row in rows)
    return _weo(
        (
            each["ISO"],
            each["WEO Subject Code"],
            int(year),
            value * scales.get(each["Scale"], 1),
            each["Estimates Start After"],
        )
        for each in series
        if each["WEO Subject Code"] in WEO_INDICATORS
        for year, value in each.items()
        if str(year)[:4].isdigit() and isinstance(value, float)
    )


def _un():
    population = (
        f"1,1,{country},{country},Medium,{year},{age},{age},{5 if age < 100 else -1},{size},{size}"
        for country in [*COUNTRIES, NOT_PROJECTED]
        for year in range(1950, 2101)
        for age in range(0, 101, 5)
        for size in [round(300 * (1 - (age / 105) ** 3), 3)]
    )
    files = {"WPP2024_PopulationByAge5GroupSex_Medium": lines(f"{UN_COLUMNS},PopMale,PopFemale", population)}
    for sex in ("Male", "Female"):
        rows = (
            f"1,1,{country},{country},Medium,{year},{age},{age},{1 if age < 100 else -1},{sex},{q},{q if age < 100 else 1}"
            for country in COUNTRIES
            for year in (2015, 2023)
            for age in range(101)
            for q in [death_probability(age)]
        )
        files[f"WPP2024_Life_Table_Complete_Medium_{sex}_1950-2023"] = lines(f"{UN_COLUMNS},Sex,mx,qx", rows)
    return {f"{name}.csv.gz": gzip.compress(content, 1, mtime=0) for name, content in files.items()}


def made_up():
    today = date.today()
    months = [date(2016, 1, 31), date(2018, 12, 31), date(2021, 6, 30), date(2021, 12, 31), date(2023, 1, 31)]
    weo = {
        "USA": (25e12, 25e12, 110, 2.2, 330e6, 4),
        "CAN": (2.5e12, 2e12, 110, 2, 38e6, 6),
        "NOR": (1e11, 1e10, 40, 2, 5e6, 4),
    }
    return Holdings(
        eurostat=_eurostat(),
        oecd=_oecd(),
        un=_un(),
        ageing_report=projections.annex(**projections.every_country()),
        eiopa={month: eiopa_zip(month) for month in [*months, date(2026, 8, 31)]},
        treasury={
            year: lines('Date,"1 Yr","10 Yr","30 Yr"', [f"{min(date(year, 12, 31), today):%m/%d/%Y},3,3.5,4"])
            for year in range(1990, today.year + 1)
        },
        imf=_weo(
            (country, indicator, year, value, 2024)
            for country, figures in weo.items()
            for indicator, value in zip(WEO_INDICATORS, figures, strict=True)
            for year in range(YEARS[0], today.year + 5)
        ),
        ecb=lines("KEY,FREQ,CURRENCY,CURRENCY_DENOM,TIME_PERIOD,OBS_VALUE", [f"k,D,USD,EUR,{today},1.1"]),
        z1=zipped(
            **{
                "csv/S129s1_2_s.csv": "date,FL344190045.Q,FL343073045.Q\n2021:Q3,ND,ND\n2021:Q4,3900000,1500000\n",
                "csv/S129s1_3_s.csv": "date,FL224190043.Q,FL223073045.Q\n2021:Q3,ND,ND\n2021:Q4,9000000,3500000\n",
                "csv/S11_1_b.csv": "date,FL102000005.Q\n2021:Q4,1\n",
            }
        ),
        ppd=lines(
            "ppd_id,PlanName,fy,fye,ActLiabilities_GASB,InvestmentReturnAssumption_GASB,MktAssets_net",
            ["1,Teachers,2021,2021-06-30,50000000,0.07,40000000"],
        ),
        bea=state_files.bea_zip(state_files.state_gdp({"Illinois": 800_000}, range(today.year - 6, today.year))),
    )


def from_samples(folder):
    """The OECD's and the UN's files, the Ageing Report, Eurostat's life tables and most Treasury years stay made up."""

    def read(name):
        return (folder / name).read_bytes()

    months = {date(2015, 12, 31): read("recent/eiopa/December 2015.zip")}
    for path in folder.glob("*/eiopa/EIOPA_RFR_*_Term_Structures.xlsx"):
        months.setdefault(date.fromisoformat(path.name.split("_")[2]), zipped(**{path.name: path.read_bytes()}))
    holdings = made_up()
    return replace(
        holdings,
        eiopa=months,
        eurostat=holdings.eurostat
        | {
            "nasa_10_pens1": read("published/eurostat/estat_nasa_10_pens1.tsv"),
            "nasa_10_pens2": read("recent/eurostat/estat_nasa_10_pens2.tsv"),
            "gov_10dd_edpt1": read("published/eurostat/estat_gov_10dd_edpt1.tsv"),
        },
        treasury=holdings.treasury | {2024: read("published/us_treasury/daily-treasury-rates_2024H1.csv")},
        imf=_weo_of_the_workbook(folder / "countries/WEOApr2025all.xlsx"),
        ecb=read("published/ecb/eurofxref-hist.zip"),
        z1=zipped(
            **{"csv/S129s1_2_s.csv": read("recent/fed/l119b.csv"), "csv/S129s1_3_s.csv": read("recent/fed/l120b.csv")}
        ),
        ppd=read("recent/ppd/ppd-2020-04-08-v2.csv"),
        bea=state_files.bea_zip(read("states/SAGDP1__ALL_AREAS_1997_2023.csv")),
    )
