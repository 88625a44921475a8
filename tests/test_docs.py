"""The manual's examples run, and say what the product does."""

import re
import shlex
import tomllib

import pytest

from pension_warehouse.report.dictionary import data_dictionary
from pension_warehouse.report.settings_reference import settings_reference
from pension_warehouse.settings import Settings, flatten, setting_names
from pension_warehouse.warehouse.graph.loader import package_catalog
from tests.by_hand.populations import population_file
from tests.support import ROOT, Read

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")), ROOT / "benchmarks" / "README.md"]
OUTLOOK = ROOT / "docs" / "methods" / "country-outlook.md"
OWN_MARTS = ROOT / "docs" / "how-to" / "own-marts.md"
SETTINGS = ROOT / "docs" / "reference" / "settings.md"
# These two pages' examples need files of their own, and test_tutorial.py and test_extending.py run them.
REFERENCE = [page for page in PAGES if page.name not in ("tutorial.md", "extending.md")]


def blocks(language, pages=REFERENCE):
    return [
        block
        for page in pages
        for block in re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)
    ]


def test_the_dictionary_is_current():
    assert (ROOT / "docs" / "reference" / "dictionary.md").read_text("utf-8") == data_dictionary(
        package_catalog()
    ) + "\n", "run `make docs`"


@pytest.mark.parametrize(
    "sql",
    blocks("sql", [page for page in REFERENCE if page != OWN_MARTS]),
    ids=lambda sql: sql[7:40],
)
def test_every_query_gives_rows(bundled, sql):
    assert bundled.rows(sql)


@pytest.mark.parametrize(
    "example", blocks("console", [page for page in REFERENCE if page != OWN_MARTS]), ids=lambda example: example[2:20]
)
def test_every_command_prints_what_is_shown(bundled, example):
    assert_prints(bundled, example)


def assert_prints(lab, example):
    command, _, shown = example.partition("\n")
    printed = lab.run(*shlex.split(command)[2:]).stdout
    assert re.fullmatch(".*".join(map(re.escape, shown.split("…\n"))), printed, re.S), printed


@pytest.mark.slow
def test_the_walk_through_of_a_mart_of_ones_own_works(released):
    """Each file is shown after a line that ends with its name."""
    files = re.findall(r"`sql/(\S+)`:\n\n```\w+\n(.*?)^```", OWN_MARTS.read_text("utf-8"), re.S | re.M)
    assert len(files) == 5
    released.write("regions.csv", *blocks("text", [OWN_MARTS])).settings(blocks("toml", [OWN_MARTS])[0])
    for name, text in files:
        released.sql(name, text)
    released.refresh()
    for example in blocks("console", [OWN_MARTS]):
        assert_prints(released, example)


def test_the_outlook_s_examples_work_on_a_made_up_population(lab):
    people = population_file((724, range(2020, 2101, 5)), (504, range(2020, 2101, 5)))
    (series,), (settings,) = blocks("text", [OUTLOOK]), blocks("toml", [ROOT / "docs" / "how-to" / "cost-a-reform.md"])
    lab.write("wpp2019/popM.txt", people).write("wpp2019/popF.txt", people).settings(settings)
    lab.write("series.csv", f"{series}public_pension_spending_pct_gdp,ESP,2022,13").make(
        "marts.country_outlook_scenarios"
    )
    assert ("work_longer",) in lab.rows("select scenario from marts.country_outlook_scenarios where country = 'ESP'")
    assert lab.rows(
        "select mode from marts.country_outlook_coverage where country = 'MAR' and valued order by mode"
    ) == [
        ("ageing_only",),
        ("official",),
    ]


def test_the_python_examples_run(bundled, monkeypatch, capsys):
    monkeypatch.chdir(bundled.home)
    code = "\n".join(blocks("python"))
    exec(code, {})
    assert len(capsys.readouterr().out.splitlines()) == code.count("print(")


def test_the_example_files_are_read():
    pages = [page for page in REFERENCE if page.name != "comparison.md"]
    plans, corrections = (Read(block) for block in blocks("csv", pages))
    assert (plans.one("plans").reported_rate, len(corrections["corrections"])) == (0.07, 3)


def test_the_settings_page_is_current():
    assert SETTINGS.read_text("utf-8") == settings_reference() + "\n", "run `make docs`"


def test_every_setting_has_a_description():
    for model in Settings.model_json_schema()["$defs"].values():
        for name, field in model["properties"].items():
            assert field.get("description") or "$ref" in str(field), f"{model['title']}.{name}"


def test_every_setting_is_documented_with_its_default():
    names, shown = set(), []
    for heading, text in re.findall(r"^### (.*?)\n(.*?)(?=^#|\Z)", SETTINGS.read_text("utf-8"), re.S | re.M):
        inherited = re.findall(r"`(\w+)`", text.partition("as above:")[2])
        for column, section in enumerate(re.findall(r"[\w.]+", heading)):
            for name, cells in re.findall(r"^\| `(\w+)` \|(.*)", text, re.M):
                names.add(f"{section}.{name}")
                if "NAME" not in section and (default := cells.split("|")[column].strip(" `")):
                    shown.append(f"{section}.{name} = {default}")
            names.update(f"{section}.{name}" for name in inherited)
    assert [name for name in setting_names() if not {name, name.rpartition(".")[0]} & names] == []
    computed = {"revaluation": {"default_duration_is_set"}, "outlook": {"wage_indexation_is_set"}}
    defaults = Settings().model_dump(mode="json", exclude=computed)
    assert dict(flatten(tomllib.loads("\n".join(shown)))) == dict(flatten(defaults))


def test_the_examples_of_settings_load():
    assert Settings(**tomllib.loads("\n".join(blocks("toml", [SETTINGS])))).bases["fixed_3"].rate == 0.03


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def query_on(page):
    return blocks("sql", [ROOT / "docs" / "methods" / page])[0]


def assert_states(page, *phrases):
    text = " ".join((ROOT / "docs" / "methods" / page).read_text("utf-8").split())
    assert phrases
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_the_example_of_a_revaluation_states_what_its_query_gives(bundled):
    rows = bundled.rows(query_on("revaluation.md"))
    lines = [
        f"| `{basis}` | {100 * rate:g}% | {owed / 1e9:,.1f} | {ratio:.0%} |" for basis, rate, owed, ratio, *_ in rows
    ]
    assert_states("revaluation.md", *lines)


def test_the_example_of_funding_states_what_its_query_gives(bundled):
    rows = [row for row in bundled.rows(query_on("funding.md")) if row[1] in ("current", "closed")]
    assert_states("funding.md", *(f"(`{policy}`) | {low:.0%} | {out:.0%} |" for _, policy, low, out, *_ in rows))


def test_the_example_of_balancing_states_what_its_query_gives(bundled):
    shares = {(rule, group): abs(share) for rule, group, share in bundled.rows(query_on("balancing.md"))}
    groups = ("pensioners", "contributors", "future_entrants")
    lines = [f"| `{rule}` | " + " | ".join(f"{shares[rule, group]:.1%}" for group in groups) for rule, _ in shares]
    assert_states("balancing.md", *lines)


def test_the_example_of_a_schemes_cost_states_what_its_query_gives(bundled):
    costs = {tuple(design): f"{100 * cost:.1f}" for *design, cost in bundled.rows(query_on("scheme-cost.md"))}
    assert_states(
        "scheme-cost.md",
        f"Final salary | {costs['final_salary', 'period', 0.02]}",
        f"go on falling | {costs['final_salary', 'improving', 0.02]}",
        f"career-average pay | {costs['career_average', 'period', 0.02]}",
        f"until retirement | {costs['final_salary', 'period', 0.03]}",
    )


def test_the_example_of_notional_accounts_states_what_its_query_gives(bundled):
    reserves = {(rule, annuity): ratio for rule, annuity, ratio in bundled.rows(query_on("notional-accounts.md"))}
    assert_states(
        "notional-accounts.md",
        f"a debt of {-reserves['average_wage', 'discounted']:.2f} times GDP",
        f"reserves of {reserves['swedish', 'discounted']:.2f} times GDP",
    )


def test_the_example_of_a_plans_file_is_read():
    (example,) = blocks("text", [ROOT / "docs" / "reference" / "inputs.md"])
    assert Read(example).one("plans").reported_liability == 1.2e9
