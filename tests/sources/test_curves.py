"""EIOPA's, the Bank of England's and the ECB's curves, and FRED's swap rates."""

from datetime import date

import pytest
from pytest import approx

from tests.support import Read, refusal, workbook, zipped


def eiopa(*ids, menu="Risk-free curves"):
    rows = [
        [],
        [None, "Main menu"],
        [None, None, *ids],
        [None, "LLP", *[20] * len(ids)],
        [None, 30, *[0.02] * len(ids)],
    ]
    return workbook(Main_Menu=[[menu]], RFR_spot_no_VA=rows)


def curves(read):
    return read["rates"][["currency", "kind", "observation_date"]].values.tolist()


def test_early_ids_name_a_currency_and_some_of_those_are_the_euro_s_again():
    ids = [
        f"{area}_30_6_2015_{kind}_LLP_20_EXT_40"
        for area, kind in [("EUR", "SWP"), ("USD", "SWP"), ("PLN", "GVT"), ("LVL", "SWP"), ("LIC", "SWP")]
    ]
    read = Read(eiopa(*ids))
    day = date(2015, 6, 30)
    assert (curves(read), len(read["rejections"])) == (
        [["EUR", "swap", day], ["USD", "swap", day], ["PLN", "government", day]],
        0,
    )


@pytest.mark.parametrize(
    ("menu", "name"), [("Risk-free curves as of 2023-05-31", "x.xlsx"), ("", "EIOPA_RFR_20230531_Term_Structures.xlsx")]
)
def test_ids_without_a_date_take_the_workbook_s(menu, name):
    assert curves(Read(eiopa("EU_SWP_LLP_20_EXT_40", "UK_OIS_LLP_50_EXT_40", menu=menu), name)) == [
        [currency, "swap", date(2023, 5, 31)] for currency in ("EUR", "GBP")
    ]


def test_a_curve_that_cannot_be_read_is_a_rejected_row():
    bad = ["US_31_12_2021_XYZ_LLP_20", "QQ_31_12_2021_SWP_LLP_20", "JP_SWP_LLP_20", "something new"]
    read = Read(eiopa("EUR_31_12_2021_SWP_LLP_20", *bad))
    assert len(read["rates"]) == 1
    rejected = zip(read["rejections"].values, bad, strict=True)
    assert [(line, name in reason, is_wrong) for (line, reason, is_wrong), name in rejected] == [(3, True, True)] * 4


def test_of_the_monthly_zip_only_the_term_structures_are_read():
    others = {"EIOPA_RFR_20211231_PD_CoD.xlsx": workbook(Main=[["x"]]), "Qb.xlsx": workbook(SW_Qb_no_VA=[["x"]])}
    read = Read(zipped(**others, **{"Term_Structures.xlsx": eiopa("EUR_31_12_2021_SWP_LLP_20")}), "December 2021.zip")
    assert (len(read["rates"]), read.notices) == (1, [])
    assert "only Term_Structures" in refusal(zipped(**others), "December 2021.zip")


def test_an_unknown_file_in_a_publisher_s_archive_is_named_and_in_any_other_refused():
    odd = {"new.csv": "a,b\n1,2"}
    assert "new.csv" in Read(zipped(**odd, **{"t.xlsx": eiopa("EUR_31_12_2021_SWP_LLP_20")}), "a.zip").notices[0]
    assert "a.zip/new.csv" in refusal(zipped(**odd, **{"t.csv": "DATE,DGS30\n2020-01-02,2"}), "a.zip")


def bank_of_england(title, sheet="4. spot curve "):
    rows = [[None, title], [], ["Maturity"], ["years:", 0.5, 25], [], [date(2024, 12, 31), None, 4.25]]
    return workbook(info=[["Bank of England"]], **{"2. fwd curve": rows, sheet: rows})


@pytest.mark.parametrize("sheet", ["4. spot curve ", "2. spot curve"])
def test_the_bank_of_england_s_spot_curves_are_continuous_and_its_real_ones_are_passed_over(sheet):
    titles = [
        "UK OIS spot curve",
        "UK nominal spot curve",
        "UK implied real spot curve",
        "UK implied inflation spot curve",
    ]
    read = Read(zipped(**{f"{n}.xlsx": bank_of_england(title, sheet) for n, title in enumerate(titles)}), "curves.zip")
    assert read["rates"][["kind", "tenor_years", "rate", "compounding"]].values.tolist() == [
        [kind, 25, 0.0425, "continuous"] for kind in ("swap", "government")
    ]
    assert "only OIS and nominal gilts" in refusal(bank_of_england(titles[2]))


SERVICE = "KEY,FREQ,REF_AREA,TIME_PERIOD,OBS_VALUE\n"
CURVE = "YC.B.U2.EUR.4F.G_N_A.SV_C_YM"


def test_the_ecb_s_key_gives_the_curve_and_its_term():
    rows = "".join(f"{CURVE}.{kind},B,U2,2024-12-30,2.5\n" for kind in ("SR_30Y", "PY_1Y6M", "SR_3M", "IF_10Y"))
    read = Read(SERVICE + rows)
    assert read["rates"][["curve_id", "quote", "tenor_years", "rate"]].values.tolist() == [
        ["ecb-aaa", "zero", 30, 0.025],
        ["ecb-aaa-par", "par", 1.5, 0.025],
        ["ecb-aaa", "zero", 0.25, 0.025],
    ]
    assert (read.publisher, read["series"].concept.isna().tolist()) == ("ecb", [True])


def test_the_ecb_s_portal_has_a_column_for_each_series():
    debt = "GFS.A.N.AT.W0.S13.S1.C.L.LE.GD.T._Z.XDC_R_B1GQ._T.F.V.N._T"
    keys = ["EXR.D.DKK.EUR.SP00.A", f"{CURVE}.SR_30Y", "IRS.M.FR.L.L40.CI.0000.EUR.N.Z", debt]
    read = Read(
        '"DATE","TIME PERIOD",'
        + ",".join(f'"A title (in full) ({key})"' for key in keys)
        + "\n2024-12-31,x,7.5,2.5,3,80\n"
    )
    assert (read.one("exchange_rates").per_eur, read.one("rates").rate) == (7.5, 0.025)
    assert read["series"][["concept", "country", "period", "value"]].values.tolist() == [
        ["government_yield_10y_pct", "FRA", "2024-12", 3],
        ["explicit_debt_pct_gdp", "AUT", "2024", 80],
    ]


def test_ice_swap_rates_compound_as_their_currency_s_swaps_do():
    rates = Read("DATE,ICERATES1100USD30Y,ICERATES1200EUR30Y\n2021-06-30,1.75,0.47")["rates"]
    assert rates[["currency", "kind", "tenor_years", "rate", "compounding"]].values.tolist() == [
        ["USD", "swap", 30, approx(0.0175), "semi_annual"],
        ["EUR", "swap", 30, approx(0.0047), "annual"],
    ]
