"""A citation, an archive that holds what it should and no more, and building it again."""

import hashlib
import json
import re
import shutil
import zipfile
from datetime import date

import duckdb
import pytest

from pension_warehouse import clock
from pension_warehouse.archiving.comparing import how_it_differs
from pension_warehouse.archiving.opening import open_package
from pension_warehouse.archiving.writing import write_package
from pension_warehouse.errors import PensionsError
from pension_warehouse.warehouse.releases.archive import Archive
from tests.support import CITY, Lab, workbook

SECRET = "http://127.0.0.1:9/secret-token"
YIELDS = "observation_date,DGS30\n2020-12-31,1.65\n"
MEMBERS = "plan_id,valuation_date,status,sex,age,pension\ncity,2020-12-31,retired,female,70,54\n"
OWN_SQL = {
    "marts/dated.sql": "select current_date as day, today() as same_day, release, built_at from meta.release",
    "marts/yields.sql": "select count(*) as quotes from core.yield_curves",
    "marts/pensions.sql": "select max(pension) as largest from raw.members where plan_id = 'city'",
    "marts/files.sql": "select source_file, rows_loaded from meta.sources",
    "marts/as_a_table.sql": "from inputs.staff",
    "marts/copied.sql": "from marts.pensions",
    "checks/yields/unfit_for_strangers.toml": 'type = "ExpectColumnValuesToNotBeNull"\ncolumn = "quotes"',
}
MAPPINGS = """
[inputs]
"town.xlsx" = { sheet = "Plans" }
"members.csv" = [{ kind = "members" }, { kind = "table", name = "staff" }]
"""
BUILT_ON = date(2025, 3, 1)


def contents(path):
    with zipfile.ZipFile(path) as file:
        return {name: file.read(name) for name in file.namelist()}


def zipped_again(folder, files, descriptor, mends_checksums=True):
    for resource in descriptor["resources"]:
        if mends_checksums and resource["path"] in files:
            resource["hash"] = f"sha256:{hashlib.sha256(files[resource['path']]).hexdigest()}"
    with zipfile.ZipFile(folder / "bad.zip", "w") as file:
        for name, content in (files | {"datapackage.json": json.dumps(descriptor)}).items():
            file.writestr(name, content)
    return folder / "bad.zip"


@pytest.fixture(scope="module")
def archived(bundled, tmp_path_factory):
    """A pinned release of another year, whose inputs are then deleted, with its archives open.zip and whole.zip."""
    lab = Lab(shutil.copytree(bundled.home, tmp_path_factory.mktemp("archives") / "copy"))
    lab.settings(f'[refresh]\nwebhook = "{SECRET}"\n[revaluation]\ndefault_duration = 12\n{MAPPINGS}')
    town = [line.split(",") for line in CITY.replace("city", "town").splitlines()]
    lab.write("town.xlsx", workbook(Plans=town, Staff=[["name"], ["Ann"]]))
    for name, text in OWN_SQL.items():
        lab.sql(name, text)
    with clock.as_if_on(BUILT_ON):
        lab.write("city é.csv", CITY).write("DGS30.csv", YIELDS).write("members.csv", MEMBERS).refresh()
    lab.output("pin", "budget_27")
    shutil.rmtree(lab.workspace.raw)
    shutil.rmtree(lab.workspace.sql)
    lab.left_out = lab.output("archive", "budget_27", "-o", "open.zip")
    assert "left out" not in lab.output(
        "archive", "budget_27", "-o", "whole.zip", "--with-members", "--with-restricted"
    )
    return lab


@pytest.mark.slow
class TestAnArchive:
    def test_the_citation_names_the_release_and_credits_only_those_loaded(self, archived):
        text, bibtex = (archived.output("cite", "--format", form) for form in ("text", "bibtex"))
        assert "release 2 (budget_27), built on" in text and r"release 2 (budget\_27)" in bibtex
        for said in (text, bibtex):
            assert all(
                name in said
                for name in ("retrieved from FRED", "Ponds, E.", "Society of Actuaries", "own calculations")
            )
            assert "Eurostat" not in said
        assert bibtex.startswith("@misc{pension-warehouse-budget_27,\n") and bibtex.count("{") == bibtex.count("}")

    def test_it_lists_every_file_with_its_checksum_and_each_mart_with_its_columns(self, archived):
        files = contents(archived.home / "whole.zip")
        resources = {each["path"]: each for each in json.loads(files.pop("datapackage.json"))["resources"]}
        assert {path: (each["bytes"], each["hash"]) for path, each in resources.items()} == {
            path: (len(content), f"sha256:{hashlib.sha256(content).hexdigest()}") for path, content in files.items()
        }
        fields = {each["name"]: each for each in resources["marts/plan_revaluations.csv"]["schema"]["fields"]}
        assert [fields[name]["type"] for name in ("plan_id", "valuation_date", "liability")] == [
            "string",
            "date",
            "number",
        ]
        assert fields["liability"]["description"].encode()[:20] in files["definitions.csv"]
        assert files["pensions.toml"].split()[:4] == [b"[revaluation]", b"default_duration", b"=", b"12"]

    def test_members_and_restricted_inputs_are_left_out_and_listed_and_no_secret_is_ever_in(self, archived):
        files, whole = contents(archived.home / "open.zip"), contents(archived.home / "whole.zip")
        absent = {"data/raw/members.csv", "data/raw/town.xlsx", "data/raw/DGS30.csv"}
        marts = {f"marts/{name}.{kind}" for name in ("pensions", "copied", "as_a_table") for kind in ("csv", "parquet")}
        assert whole.keys() - files.keys() == absent | marts
        assert all(hashlib.sha256(whole[path]).hexdigest().encode() in files["README.txt"] for path in absent)
        assert "are not read:\n    data/raw/city é.csv\nThese are left out" in archived.left_out
        assert "data/raw/members.csv" in archived.left_out
        assert b'"largest"' not in files["datapackage.json"]
        kept = [path.read_bytes() for path in archived.workspace.state.glob("releases/2/*")]
        assert not any(b"secret-token" in content for content in (*whole.values(), *kept))

    def test_with_the_files_supplied_under_any_name_every_table_is_equal(self, archived, tmp_path):
        whole, folder = contents(archived.home / "whole.zip"), Lab(tmp_path)
        for name, path in {"a": "data/raw/members.csv", "b": "data/raw/DGS30.csv", "c": "data/raw/town.xlsx"}.items():
            (tmp_path / name).write_bytes(whole[path])
        said = folder.output("reproduce", archived.home / "open.zip", "--add", "a", "b", "c")
        assert "Every table in the archive is equal" in said
        assert folder.rows("select day, same_day, release from marts.dated") == [(BUILT_ON, BUILT_ON, 2)]
        assert folder.value("select built_at from meta.release") > folder.value("select built_at from marts.dated")
        assert folder.value("select count(*) from meta.checks where check_name = 'unfit_for_strangers'") == 0
        assert "reproduction of release 2" in folder.output("explain", "city")
        assert "reproduction of release 2" in folder.output("cite")
        assert "exists already" in folder.refusal("reproduce", archived.home / "open.zip")

    def test_without_them_it_says_which_tables_differ_and_why(self, archived, tmp_path):
        with zipfile.ZipFile(archived.home / "whole.zip") as whole:
            whole.extract("data/raw/members.csv", tmp_path / "supplied")
        files = contents(archived.home / "open.zip")
        descriptor = json.loads(files["datapackage.json"])
        files["marts/country_debt.csv"] += b"doctored"
        descriptor["pensionWarehouse"]["marts"]["marts.copied"] = "0" * 64
        done = Lab(tmp_path).run("reproduce", zipped_again(tmp_path, files, descriptor), "--add", "supplied")
        said = " ".join(done.stdout.split())
        assert done.returncode == 1, done.stderr
        assert re.search(r"data/raw/DGS30.csv[^:]* missing. [^:]*marts.yields differs in quotes", said)
        assert "marts.copied has other rows" in said and "marts.pensions" not in said
        assert "marts.country_debt has a CSV file in the archive that is not the same" in said

    def test_a_supplied_file_that_matches_nothing_is_refused(self, archived, tmp_path):
        (tmp_path / "DGS30.csv").write_text(YIELDS.replace("1.65", "1.66"))
        said = Lab(tmp_path).refusal("reproduce", archived.home / "open.zip", "--add", "DGS30.csv")
        assert "--add DGS30.csv: no input of the release has its checksum" in said
        assert [path.name for path in tmp_path.iterdir()] == ["DGS30.csv"]


@pytest.fixture(scope="module")
def sound(bundled, tmp_path_factory):
    path = tmp_path_factory.mktemp("sound") / "sound.zip"
    release = Archive(bundled.workspace).published()
    assert write_package(release, bundled.workspace, path, with_members=False, with_restricted=False) == {}
    return contents(path)


def with_file(section, name, path):
    def change(files, ours):
        sha256 = hashlib.sha256(b"x").hexdigest()
        ours["recipe"][section][name] = {"sha256": sha256, "saved_at": 0} if section == "inputs" else sha256
        files[path] = b"x"

    return change


def with_settings(text):
    return lambda files, ours: ours["recipe"].update(settings=text)


PLANS = "data/raw/bundled/oecd_wp8/plans.csv"
FAULTS = {
    "an edited input": (lambda files, ours: files.update({PLANS: b"x"}), "plans.csv does not have the checksum"),
    "an edited readme": (lambda files, ours: files.update({"README.txt": b"x"}), "README.txt does not have the checksum"),
    "a missing mart": (lambda files, ours: files.pop("marts/country_debt.parquet"), "it lacks marts/country_debt.parquet"),
    "other settings on show": (lambda files, ours: files.update({"pensions.toml": b"#"}), "gives pensions.toml two checksums"),
    "a mart that is there but left out": (lambda files, ours: ours["left_out"].update({"marts.country_debt": ""}), "country_debt.csv is no part"),
    "a mart that is not to be compared": (lambda files, ours: ours["marts"].pop("marts.country_debt"), "country_debt.csv is no part"),
    "a path upwards": (with_file("inputs", "../../../x", "data/raw/../../../x"), "no plain path"),
    "an absolute path": (with_file("sql", "/x", "/x"), "no plain path"),
    "backslashes": (with_file("inputs", "..\\x", "data/raw/..\\x"), "no plain path"),
    "a file of the workspace's own": (with_file("sql", ".pensions/state.json", ".pensions/state.json"), "not in the folder sql"),
    "a file within a file": (with_file("inputs", "bundled/oecd_wp8/plans.csv/x", f"{PLANS}/x"), "lies within a file"),
    "a mart named as a path": (lambda files, ours: ours["marts"].update({"marts.../x": "0" * 64}), "faulty at pensionWarehouse.marts"),
    "a webhook": (with_settings(f'[refresh]\nwebhook = "{SECRET}"'), r"a section \[refresh\]"),
    "a source to pull": (with_settings('[pull.sources.a]\nstandard = "table_29"'), r"a section \[pull\]"),
    "an unknown setting": (with_settings("colour = 1"), "pensions.toml, setting colour"),
    "no recipe": (lambda files, ours: ours.pop("recipe"), "faulty at pensionWarehouse.recipe"),
    "a later format": (lambda files, ours: ours.update(format_version=2), "Upgrade Pension Warehouse"),
}  # fmt: skip


@pytest.mark.parametrize("fault", FAULTS)
def test_a_damaged_or_hostile_archive_is_refused_before_anything_is_written(sound, tmp_path, fault):
    (change, said), files = FAULTS[fault], dict(sound)
    descriptor = json.loads(files["datapackage.json"])
    change(files, descriptor["pensionWarehouse"])
    zipped_again(tmp_path, files, descriptor, mends_checksums=not fault.startswith("an edited"))
    with pytest.raises(PensionsError, match=f"bad.zip.*{said}"), open_package(tmp_path / "bad.zip", tmp_path / "new"):
        pass
    assert [path.name for path in tmp_path.iterdir()] == ["bad.zip"]


@pytest.mark.parametrize("descriptor", [None, "{", "[]", '{"resources": []}'])
def test_a_file_that_is_no_archive_of_ours_is_refused(tmp_path, descriptor):
    (tmp_path / "bad.zip").write_text("PK")
    if descriptor:
        with zipfile.ZipFile(tmp_path / "bad.zip", "w") as file:
            file.writestr("datapackage.json", descriptor)
    assert "bad.zip is refused" in Lab(tmp_path).refusal("reproduce", "bad.zip")
    assert [path.name for path in tmp_path.iterdir()] == ["bad.zip"]


@pytest.mark.parametrize(
    ("rebuilt", "how"),
    [
        ("select id, x * (1 + 1e-12) as x, 1 as later from rows order by id desc", None),
        ("select id, x * (1 + 1e-7) as x from rows", "differs in x"),
        ("select id, coalesce(x, 0) as x from rows", "differs in x"),
        ("select id, if(id = 'a', 0.5, if(id = 'b', 3e12, x)) as x from rows", "differs in x"),
        ("select upper(id) as id, x from rows", "differs in id"),
        ("from rows limit 2", "has 2 rows, and the archive's 3"),
        ("select id from rows", "lacks x"),
    ],
)
def test_tables_are_equal_but_for_order_rounding_and_later_columns(tmp_path, rebuilt, how):
    with duckdb.connect() as connection:
        connection.execute("create table rows as from values ('a', 3e12), ('b', 0.5), ('c', null) as given(id, x)")
        connection.table("rows").write_parquet(str(tmp_path / "old.parquet"))
        connection.sql(rebuilt).write_parquet(str(tmp_path / "new.parquet"))
    assert how_it_differs(tmp_path / "old.parquet", tmp_path / "new.parquet") == how


@pytest.mark.parametrize("odd", ["nan", "inf"])
def test_no_number_equals_one_that_is_not_finite(tmp_path, odd):
    for name, value in {"old": odd, "new": 5}.items():
        duckdb.sql(f"select '{value}'::double as x").write_parquet(str(tmp_path / f"{name}.parquet"))
    assert how_it_differs(tmp_path / "old.parquet", tmp_path / "new.parquet") == "differs in x"
