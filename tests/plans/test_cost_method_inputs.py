"""The Texas teachers through the marts, and the tables and settings that are refused."""

import tomllib

import pytest
from pytest import approx

from benchmarks import cost_method_accuracy as texas
from pension_warehouse.errors import PensionsError
from pension_warehouse.models.valuation.cost_methods import cost_method_valuations
from pension_warehouse.settings import Settings, load_settings
from tests.by_hand.plan_inputs import warehouse
from tests.support import Lab, Read, refusal, sample

MART = "marts.cost_methods"
HEADER, KEY = "plan_id,valuation_date,assumption,age,service,rate", "a,2020-12-31"
MEMBERS = "plan_id,valuation_date,status,age,service,salary,tier"
PLAN = "[cost_methods.plans.a]"
EARLY = f"{PLAN}\nearly = [{{ age = 60 }}]"


@pytest.fixture
def lab(tmp_path, cache):
    lab = Lab(tmp_path, cache)
    yield lab
    lab.close()


def test_the_texas_teachers_are_within_two_per_cent_of_their_actuary_s_figure(lab):
    files = texas.input_files(sample(texas.FOLDER))
    for name, text in files.items():
        lab.write(name, text)
    # The same teachers a second time, all in the later tier.
    one_tier = texas.input_files(sample(texas.FOLDER), earlier_tier_service=99)
    for name in ("plans.csv", "members.csv", "decrements.csv"):
        lab.write(f"one_tier/{name}", one_tier[name].replace("texas-trs", "one-tier"))
    lab.settings(texas.SETTINGS + texas.SETTINGS.replace("texas-trs", "one-tier")).make(MART)
    ours = texas.our_figures(lab.build.connection)
    assert ours["Actives' entry-age liability"] == approx(128.36, rel=0.02)
    # What a separate program made of the same grids and tables.
    separately = {
        "Actives' future benefits": 187.69,
        "Actives' future pay": 535.23,
        "Actives' entry-age liability": 127.09,
        "Entry-age normal cost, % of pay": 11.90,
        "Actives' projected-unit liability": 109.04,
        "Pensions in payment": 123.38,
        "Total entry-age liability": 250.47,
    }
    assert {name: ours[name] for name in separately} == approx(separately, abs=0.006)
    where = "(plan_id, basis, cost_method) = ('one-tier', 'reported', 'entry_age')"
    assert lab.value(f"select active_liability / 1e9 from {MART} where {where}") == approx(112.27, abs=0.006)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("leaving,40,,0.1", 'column assumption: "leaving" is not allowed here. Write pay_rise, withdrawal'),
        ("withdrawal,40,,14", 'column rate: "14" is not a rate'),
        ("withdrawal,40,,-1%", "is not between 0% and 100%, as withdrawal must be"),
        ("pay_rise,40,,0.5", "as pay_rise must be. Write 3% or 0.03"),
        ("early_reduction,55,,0", "the share of the pension that is paid"),
        ("retirement,,30,0.2", "cannot be looked up by what this row fills"),
        ("withdrawal,40.5,,0.1", 'column age: "40.5" has a fraction'),
        ("withdrawal,40,,", "column rate: the cell gives no value"),
    ],
)
def test_an_impossible_row_is_refused_at_its_line(cells, message):
    said = refusal(f"{HEADER}\n{KEY},withdrawal,39,,0.1\n{KEY},{cells}")
    assert said.startswith("data/raw/input.csv, line 3, ") and message in said


def test_a_table_under_other_names_is_read_through_a_mapping():
    mapping = 'columns = { service = "yos", rate = "Leaving (%)" }\nvalues = { plan_id = "a", valuation_date = 2020-12-31, assumption = "termination" }'
    found = Read("yos,Leaving (%)\n0,14.3\n1,0.6", mapping=mapping)["decrements"]
    assert found[["assumption", "service", "rate"]].to_numpy().tolist() == [
        ["withdrawal", 0, 0.143],
        ["withdrawal", 1, 0.006],
    ]


def test_a_members_file_with_words_under_indexation_is_still_read_with_a_warning():
    found = Read(f"plan_id,valuation_date,status,age,pension,indexation,survivor_share\n{KEY},widow,70,5,CPI,50%")
    member = found.one("members")
    assert (member.status, member.survivor_share, member.isna().indexation) == (3, 0.5, True)
    assert "column indexation" in found.notices[0]


@pytest.fixture(scope="module")
def two_tiers(tmp_path_factory, cache):
    files = {
        "plans.csv": "plan_id,country,valuation_date,currency\na,USA,2020-12-31,USD",
        "members.csv": f"{MEMBERS}\n{KEY},active,50,20,100,old\n{KEY},active,30,2,100,new",
        "decrements.csv": f"{HEADER}\n{KEY},early_reduction,60,,0.7",
    }
    with warehouse(tmp_path_factory, cache, files, MART, settings=EARLY) as lab:
        yield lab


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("[cost_methods.plans.b]", 'cost_methods.plans."b": no members file has this plan'),
        ("[cost_methods.plans.a.tiers.nwe]", 'tiers."nwe": no member of the plan is in this tier'),
        ("[cost_methods.plans.a.tiers.new]", 'members.csv, line 2, column tier: "old" has no rules or tables'),
        (f'{EARLY}\nservice_table = "pubg2010"', 'service_table: "pubg2010" is not a loaded life table'),
        (f"{PLAN}\nlast_retirement_age = 60", "last_retirement_age, 60, is before retirement_age, 65"),
        (f"{PLAN}\nearly = [{{ age = 55 }}]", "nothing says how a pension is reduced at 55"),
        ("", "decrements.csv, line 2, column assumption: there is a table of early_reduction"),
    ],
)
def test_rules_that_do_not_fit_the_files_are_refused_by_name(two_tiers, settings, message):
    with pytest.raises(PensionsError) as caught:
        cost_method_valuations.run(two_tiers.build.connection, Settings(**tomllib.loads(settings)))
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("vesting_years = -1", "vesting_years: -1 is not possible"),
        ("refund_rate = 8.25", "refund_rate: 8.25 is not possible"),
        ("unreduced = [{}]", "give an age, a service or an age_plus_service"),
        ("early = [{ service = 30 }]", "give a reduction_per_year"),
        ("early = [{ age = 55, before_age = 62 }]", "before_age applies only"),
        ('timing = "monthly"', "timing: 'monthly' is not possible"),
        ("accrual_rate = 0.02", "accrual_rate: there is no such setting"),
    ],
)
def test_an_impossible_setting_is_refused_by_name(tmp_path, text, message):
    (tmp_path / "pensions.toml").write_text(f"{PLAN}\n{text}")
    with pytest.raises(PensionsError, match=r"setting cost_methods\.plans\.a\.") as caught:
        load_settings(tmp_path / "pensions.toml")
    assert message in str(caught.value)


@pytest.mark.parametrize("given", [{"benefits": {"indexation": 0.02}}, {"cost_methods": {"vesting_years": 0}}])
def test_writing_a_default_down_counts_as_a_change_since_its_caveat_goes(given):
    assert Settings(**given).affecting_results() != Settings().affecting_results()


@pytest.mark.parametrize("cells", [("1", "0"), ("1.02", "1.35"), ("25", "")], ids=["flags", "factors", "amounts"])
def test_a_column_of_indexation_that_holds_no_rates_is_ignored_whole(cells):
    rows = "".join(f"\n{KEY},retired,70,1000,{cell}" for cell in cells)
    read = Read(f"plan_id,valuation_date,status,age,pension,indexation{rows}")
    assert "indexation" not in read["members"]
    assert read.notices == ["The column indexation has numbers of 1 or more, and was ignored. Write 2% or 0.02."]


def with_members(lab, members):
    lab.write("plans.csv", f"plan_id,valuation_date,country,currency,discount_rate\n{KEY},USA,USD,7%")
    return lab.write("members.csv", f"{MEMBERS}\n{members}")


def test_a_copy_of_a_members_file_with_tiers_added_is_refused(lab):
    with_members(lab, f"{KEY},active,45,15,50000,new").write("old.csv", f"{MEMBERS}\n{KEY},active,45,15,50000,")
    assert "would count twice" in lab.refuses("raw.members")


def test_a_tier_s_table_of_early_retirement_needs_that_tier_s_rule(lab):
    with_members(lab, f"{KEY},active,45,15,50000,old\n{KEY},active,40,5,40000,new")
    lab.write("tables.csv", f"{HEADER},tier\n{KEY},early_retirement,60,,0.3,new")
    lab.settings("[cost_methods.plans.a.tiers.old]\nearly = [{ age = 60, reduction_per_year = 0.05 }]")
    assert (
        'nobody may retire early. Write early = [{ age = 55 }], or the like, under [cost_methods.plans."a".tiers."new"]'
        in lab.refuses(MART)
    )


def test_retirement_rates_that_apply_to_nobody_are_named(lab):
    with_members(lab, f"{KEY},active,45,15,50000,").write(
        "tables.csv", f"{HEADER}\n{KEY},retirement,64,,0.3\n{KEY},retirement,65,,1"
    )
    assert "retirement rates below 65 apply to nobody" in lab.make(MART).value(f"select min(caveats) from {MART}")
