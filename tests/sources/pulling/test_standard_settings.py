"""The standard sources in pensions.toml: adding them, following the package, and which are essential."""

from pathlib import Path

import pytest

from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import load_settings
from pension_warehouse.settings.operations import Source
from pension_warehouse.settings.standard_sources import STANDARD_SOURCES
from pension_warehouse.sources.pulling.standard import EXAMPLE_SOURCES, add_standard_sources, sources_in

STANDARD = {name: Source(standard=name) for name in STANDARD_SOURCES}
OWN = '# Café\n[pull]\nretries = 1 # mine\n[pull.sources.mine]\nservice = "fred"\nid = "DGS10"\n[refresh]\nkeep_releases = 2'


@pytest.fixture
def file(tmp_path):
    return tmp_path / "pensions.toml"


@pytest.mark.parametrize(
    "content",
    [b"", OWN.encode(), OWN.replace("\n", "\r\n").encode("utf-8-sig"), OWN.encode("utf-16"), b"pull.retries = 1"],
    ids=["empty", "plain", "windows", "utf-16", "dotted"],
)
def test_the_users_text_is_kept_and_a_second_run_changes_nothing(file, content):
    file.write_bytes(content)
    assert add_standard_sources(file) == list(STANDARD)
    once = file.read_bytes()
    assert once.startswith(content) and STANDARD.items() <= load_settings(file).pull.sources.items()
    assert (add_standard_sources(file), file.read_bytes()) == ([], once)


@pytest.mark.parametrize(
    "text", ['[pull]\nsources = { mine = { service = "fred", id = "X" } } # mine\n', "pull = { retries = 1 } # mine\n"]
)
def test_a_table_in_braces_is_extended(file, text):
    file.write_text(text)
    add_standard_sources(file)
    assert STANDARD.items() <= load_settings(file).pull.sources.items() and "# mine" in file.read_text()


def test_the_users_own_sources_are_neither_replaced_nor_doubled(file):
    file.write_text(
        '[pull.sources.plans]\nservice = "ppd"\n[pull.sources.population]\nservice = "world_bank"\nid = "SP.POP.TOTL"\n'
        '[pull.sources.table_29]\nservice = "eurostat"\nid = "nasa_10_pens1"\nkey = "A....FR"\n'
    )
    added = add_standard_sources(file)
    assert "standard_population" in added and not {"us_plans", "table_29", "population"} & set(added)
    assert add_standard_sources(file) == []


def test_the_example_and_the_standard_sources_go_together(file):
    file.write_bytes(EXAMPLE_SOURCES.read_bytes())
    add_standard_sources(file)
    requests = [(source.service, source.id) for source in load_settings(file).pull.sources.values()]
    assert len(requests) == len(set(requests))


def test_faulty_settings_are_left_alone(file):
    file.write_text("[pull")
    with pytest.raises(PensionsError, match="not valid TOML"):
        add_standard_sources(file)
    assert file.read_text() == "[pull"


def test_fred_is_not_among_them():
    assert "fred" not in {source.service for source in STANDARD.values()}


# What release df44333 wrote into pensions.toml.
COPIED = (Path(__file__).parents[2] / "cases" / "copied_standard_sources" / "pensions.toml").read_text()
# The standard sources that came after that release.
ADDED_SINCE = ["ageing_report", "us_state_gdp"]
TABLE_29_KEY = 'key = "A..S14.LE+D62......"'


def sources(file, text):
    file.write_text(text)
    return load_settings(file).pull.sources


def test_unedited_copies_follow_the_package_and_the_file_is_left_alone(file):
    assert sources(file, COPIED) == {name: STANDARD[name] for name in STANDARD if name not in ADDED_SINCE}
    assert add_standard_sources(file) == ADDED_SINCE and file.read_text().startswith(COPIED)


def test_a_copy_that_was_only_switched_off_or_mirrored_or_renamed_by_us_still_follows(file):
    text = COPIED.replace(TABLE_29_KEY, f'{TABLE_29_KEY}\nenabled = false\nbase_url = "http://127.0.0.1:1"')
    source = sources(file, text.replace(".oecd_table_29]", ".standard_oecd_table_29]"))["standard_oecd_table_29"]
    assert (source.key, source.enabled, source.base_url) == ("A..S14.......", False, "http://127.0.0.1:1")


@pytest.mark.parametrize(
    "edit", ['key = "A.USA.S14.LE+D62......"', f'{TABLE_29_KEY}\nparameters = {{ startPeriod = "2015" }}']
)
def test_an_edited_copy_stays_and_is_still_essential(file, edit):
    source = sources(file, COPIED.replace(TABLE_29_KEY, edit))["oecd_table_29"]
    assert f'key = "{source.key}"' in edit and source.follows is None
    assert "oecd_table_29" in sources_in("essential", load_settings(file)) and add_standard_sources(file) == ADDED_SINCE


def test_the_same_request_under_a_name_of_the_users_own_stays(file):
    assert sources(file, COPIED.replace(".pensions_at_a_glance]", ".every_indicator]"))["every_indicator"].key is None
    assert add_standard_sources(file) == ADDED_SINCE


def test_a_key_of_the_users_own_beats_the_standard_one(file):
    source = sources(file, '[pull.sources.glance]\nstandard = "pensions_at_a_glance"\nkey = "all"')["glance"]
    assert (source.id, source.key, source.follows) == ("OECD.ELS.SPD,DSD_PAG@DF_PAG,1.0", "all", None)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('standard = "table29"', "Did you mean table_29"),
        ("standard = true", "--standard --example` lists them"),
        ('standard = "table_29"\nservice = "oecd"', "is of service eurostat"),
    ],
)
def test_a_wrong_standard_source_is_named(file, text, words):
    with pytest.raises(PensionsError, match=f"setting pull.sources.mine: .*{words}"):
        sources(file, f"[pull.sources.mine]\n{text}")


def test_the_essential_sources_and_the_rest_make_the_whole(file):
    file.write_text(OWN)
    left_out = {"european_life_tables", "life_tables_men", "life_tables_women", "treasury_yields", "us_state_gdp"}
    assert set(add_standard_sources(file, "essential")) == set(STANDARD) - left_out
    assert set(add_standard_sources(file, "rest")) == left_out
    settings = load_settings(file)
    assert set(sources_in("essential", settings)) == set(STANDARD) - left_out
    assert set(sources_in("rest", settings)) == left_out | {"mine", "swap_curves"}


def test_the_treasury_is_essential_to_a_basis_that_follows_government_rates(file):
    file.write_text('[bases.government]\nfollows = "government"\n')
    assert "treasury_yields" in add_standard_sources(file, "essential")
