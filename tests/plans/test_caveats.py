"""The kinds of caveat, and how they are weighed in a plan's row and in a total."""

import pytest

from pension_warehouse.catalog.caveats import KINDS, caveat, code_of, sentences
from pension_warehouse.catalog.caveats.kind import SLOT
from pension_warehouse.warehouse.database import literal
from tests.by_hand.plan_inputs import csv, plan, quote, row, series, warehouse

PLANS, TOTALS, DEBT = "marts.plan_revaluations", "models.plan_totals", "marts.implicit_debt"
ASSUMED = "A duration of 15 is assumed, which gives no range."
DISCLOSED = "The disclosed duration is held fixed, which gives no range."
SWOLLEN = caveat("inflation_above_rate")


def member(dataset, name, liability, **columns):
    """At 4.5%, with no assets and with no major caveat, unless the columns say otherwise."""
    figures = {"liability": liability, "discount_rate": 0.045, "assets": 0, "duration": 12, "plan_name": name}
    return plan(f"{dataset}-{name}", dataset=dataset, **figures | columns)


@pytest.fixture(scope="module")
def made(tmp_path_factory, cache):
    plans = [
        member("row", "A", 100, duration=None, inflation=0.09, note="Closed | to new members."),
        *(member("tenth", "A", 900), member("tenth", "B", 100, duration=None)),
        *(member("less", "A", 901), member("less", "B", 99, duration=None)),
        *(member("no_gdp", "A", 901, country="JPN"), member("no_gdp", "B", 99, duration=None, country="JPN")),
        *(member("order", "A", 800, duration=None), member("order", "B", 200, inflation=0.09)),
        *(member("unknown", "A", 990), member("unknown", "B", 10, assets=30)),
        *(member("big_gap", "A", 950, assets=500), member("big_gap", "B", 46, assets=None)),
        *(member("small_gap", "A", 950, assets=500), member("small_gap", "B", 44, assets=None)),
        *(member("big_cut", "A", 890), member("big_cut", "B", 110)),
        *(member("small_cut", "A", 910), member("small_cut", "B", 90)),
    ]
    cuts = [{"plan_id": f"{size}_cut-B", "year": 2021, "reason": "Sold", "exclude": True} for size in ("big", "small")]
    files = {
        "plans.csv": csv(plans),
        "corrections.csv": csv(cuts),
        "gdp.csv": csv(series("gdp", "USA", {2021: 10_000}, currency="USD")),
        "rates.csv": csv([quote("USD", "2021-12-31", 0.03, note="Mid price.")]),
    }
    with warehouse(tmp_path_factory, cache, files, DEBT) as lab:
        yield lab


@pytest.mark.parametrize("code", KINDS)
def test_a_kind_has_words_of_its_own_and_a_label_if_it_is_major(code):
    kind, sentence = KINDS[code], "Police: " + caveat(code, "7")
    assert kind.wording.count(SLOT) <= 1 and not kind.wording.startswith(SLOT)
    assert [other for other in KINDS if all(words in sentence for words in KINDS[other].fixed_words)] == [code]
    assert code_of(sentence) == code
    assert 0 < len(kind.label) <= 20 if kind.is_major else not kind.label


def test_sql_words_and_weighs_every_kind_as_python_does(made):
    found = made.rows(f"""
        select code, said, models.caveat_code('Police: ' || said), models.main_caveats(said)
        from (select code, models.caveat_with(code, 7) as said from unnest([{", ".join(map(literal, KINDS))}]) as t (code))
    """)
    assert found == [
        (code, caveat(code, 7), code, caveat(code, 7) if kind.is_major else None) for code, kind in KINDS.items()
    ]


def test_a_plan_s_major_caveats_lead_with_the_weightiest_first(made):
    found = row(made, PLANS, plan_id="row-A", basis="swap")
    notes = ["A note on the plan: Closed; to new members.", "A note on the rate: Mid price."]
    assert sentences(found["main_caveats"]) == [SWOLLEN, ASSUMED]
    assert sentences(found["caveats"]) == [SWOLLEN, ASSUMED, *notes]
    assert row(made, PLANS, plan_id="row-A", basis="reported")["main_caveats"] is None
    anew = row(made, "marts.revalue_at(0.03)", plan_id="row-A")
    assert (anew["main_caveats"], sentences(anew["caveats"])) == (found["main_caveats"], [SWOLLEN, ASSUMED, notes[0]])


@pytest.mark.parametrize("table", [TOTALS, DEBT])
@pytest.mark.parametrize(
    ("dataset", "main", "minor"),
    [
        ("tenth", [f"B: {ASSUMED}"], [f"A: {DISCLOSED}"]),
        ("less", [], [f"A: {DISCLOSED}", f"B: {ASSUMED}"]),
        ("no_gdp", [], [f"A: {DISCLOSED}", f"B: {ASSUMED}"]),
        ("big_cut", ["B: A correction excludes it: Sold."], [DISCLOSED]),
        ("small_cut", [], [DISCLOSED, "B: A correction excludes it: Sold."]),
    ],
)
def test_a_caveat_is_major_in_a_total_if_its_plans_are_a_tenth_of_it(made, table, dataset, main, minor):
    found = row(made, table, dataset=dataset, basis="fixed_6")
    assert (sentences(found["main_caveats"]), sentences(found["caveats"])) == (main, main + minor)


def test_a_light_caveat_on_most_of_a_total_leads_a_heavy_one_on_little(made):
    # 0.15 × 80% against 0.4 × 20%.
    found = row(made, TOTALS, dataset="order", basis="fixed_6")
    assert sentences(found["main_caveats"]) == [f"A: {ASSUMED}", f"B: {SWOLLEN}"]


def test_a_doubt_of_unknown_size_is_major_however_small_its_plan(made):
    (main,) = sentences(row(made, DEBT, dataset="unknown", basis="fixed_6")["main_caveats"])
    assert main.startswith("B: In doubt: it has assets above twice its liability")


@pytest.mark.parametrize(("dataset", "is_major"), [("big_gap", True), ("small_gap", False)])
def test_plans_left_out_are_major_if_they_are_a_tenth_of_the_deficit(made, dataset, is_major):
    found = row(made, DEBT, dataset=dataset, basis="fixed_4_5")
    assert "plans_left_out" in map(code_of, sentences(found["caveats"]))
    assert [code_of(each) for each in sentences(found["main_caveats"])] == ["plans_left_out"] * is_major
    assert row(made, TOTALS, dataset=dataset, basis="fixed_4_5")["caveats"] == DISCLOSED
