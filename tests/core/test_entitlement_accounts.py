"""Table 29's account, from opening to closing entitlements, by either publisher."""

import pytest
from pytest import approx

from pension_warehouse.sources.feeds import marts_fed_by, uses_of
from pension_warehouse.sources.files.records import Rows
from tests.by_hand.plan_inputs import assert_figures, row
from tests.by_hand.table_29 import entitlements, oecd_account
from tests.support import Read

ACCOUNTS = "core.entitlement_accounts"
# Each column, with Eurostat's code, the OECD's, and millions.
ACCOUNT = {
    "opening": ("F63_LS", "LS_F63", 500),
    "net_contributions": ("D61_P", "D61", 14),
    "employer_contributions": ("D6111", "D6111", 20),
    "imputed_contributions": ("D6121", "D6121", -8),
    "household_contributions": ("D6131", "D6131", 10),
    "interest": ("D6141", "D6141", -7),
    "service_charges": ("D61SC_P", "D61SC_P", 1),
    "other_actuarial": ("D619", "D619", -2),
    "benefits": ("D62_P", "D62", 25),
    "net_accrual": ("D8", "D8", -13),
    "transfers": ("D81", "D81", -3),
    "reforms": ("D82", "D82", -4),
    "revaluations": ("K7", "K7", -5),
    "other_volume": ("K5", "K5", -6),
    "closing": ("F63_LE", "LE_F63", 469),
}


def test_both_publishers_give_the_same_columns_with_negative_flows_kept(lab):
    lab.write("a.tsv", entitlements(**{f"ES_S1P_{code}": {2021: value} for code, _, value in ACCOUNT.values()}))
    lab.write("b.csv", oecd_account(("JPN", "JPY", "_T", 2021, {code: value for _, code, value in ACCOUNT.values()})))
    expected = {name: value * 1e6 for name, (*_, value) in ACCOUNT.items()}
    lab.make(ACCOUNTS)
    assert_figures(row(lab, ACCOUNTS, country="ESP", scheme="S1P"), currency="EUR", publisher="eurostat", **expected)
    assert_figures(row(lab, ACCOUNTS, country="JPN", scheme="S1P"), currency="JPY", publisher="oecd", **expected)


def test_an_account_is_one_publisher_s_and_closes_at_the_entitlements_used(lab):
    closing = {f"{code}_S13PS": {2021: 400} for code in ("ES", "FR", "IT")}
    lab.write("a.tsv", entitlements(**closing, ES_S13PS_D82={2021: 1}))
    flows = {"D82": 2, "K7": 3, "D61SC_P": -4}
    account = oecd_account(
        ("ESP", "EUR", "S13PS", 2021, {"LE_F63": 400, **flows}),
        ("FRA", "EUR", "S13PS", 2021, {"LE_F63": 400, **flows}),
        ("ITA", "EUR", "S13PS", 2021, {"LE_F63": 300, **flows}),
        ("USA", "USD", "S13PS", 2021, {"LE_F_NG": 9, **flows}),
    )
    columns = "country, publisher, closing, reforms, revaluations, service_charges, published_assets"
    assert lab.write("b.csv", account).make(ACCOUNTS).rows(f"select {columns} from {ACCOUNTS} order by country") == [
        ("ESP", "eurostat", 400e6, 1e6, None, None, None),
        ("FRA", "oecd", 400e6, 2e6, 3e6, 4e6, None),
        ("ITA", "eurostat", 400e6, None, None, None, None),
        ("USA", "oecd", None, 2e6, 3e6, 4e6, 9e6),
    ]


@pytest.mark.parametrize(
    ("items", "table"),
    [
        ({"LE_F_NG": -1, "LE_F63": -1, "D62": -1}, "T2900"),
        ({"K7_F_NG": 1, "LS_F_NG": 1}, "T2900"),
        ({"LE_F63": 1}, "T2901"),
    ],
    ids=["negative stocks and benefits", "changes in assets", "not the base case"],
)
def test_a_row_that_is_no_part_of_the_account_is_taken_for_nothing(items, table):
    series = Read(oecd_account(("USA", "USD", "S12PBI", 2021, items)).replace("T2900", table))["series"]
    assert series["concept"].isna().tolist() == [True] * len(items)


@pytest.mark.parametrize("benefits", [-25, 25])
def test_benefits_with_a_minus_sign_are_not_dropped_unseen(benefits):
    eurostat = entitlements(ES_S13PS={2021: 469}, ES_S13PS_D62_P={2021: benefits}, ES_S13PS_D82={2021: -4})
    oecd = oecd_account(("ESP", "EUR", "S13PS", 2021, {"LE_F63": 469, "D62": benefits, "D82": -4}))
    for read in (Read(eurostat, "a.tsv"), Read(oecd)):
        said = "not used: 1 in this file, such as the pension benefits of ESP in 2021."
        assert any(said in notice for notice in read.notices) == (benefits < 0)


def test_the_oecd_s_resident_and_non_resident_households_take_eurostat_s_codes():
    read = Read(oecd_account(*(("NLD", "EUR", code, 2021, {"LE_F63": 1}) for code in ("S14W2", "S14NRW2", "S14W0"))))
    assert read["series"]["scheme"].tolist() == ["S14R", "S14NR", "S14W0"]


@pytest.mark.parametrize(("item", "feeds"), [("D82", False), ("D62", True), ("LE_F_NG", True)])
def test_only_what_a_valuation_takes_is_said_to_feed_a_mart(item, feeds):
    series = Read(oecd_account(("USA", "USD", "S12PBI", 2021, {item: 1})))["series"]
    assert bool(marts_fed_by(uses_of(Rows("raw.series", series)))) == feeds


def test_eurostat_s_real_accounts_add_up(lab):
    lab.add("published/eurostat/estat_nasa_10_pens1.tsv").make(ACCOUNTS)
    added = [name for name in ACCOUNT if name not in ("net_contributions", "net_accrual", "closing")]
    signs = {"service_charges": "-", "benefits": "-"}
    total = " ".join(f"{signs.get(name, '+')} coalesce({name}, 0)" for name in added)
    accounts, share = lab.row(
        f"select count(*), avg((abs({total} - closing) < 0.001 * closing)::int) from {ACCOUNTS} where opening * closing > 0"
    )
    assert (accounts > 800, share) == (True, approx(1, abs=0.03))
