"""The tutorial works as written. tests/faults/test_installs.py tries its install step too."""

import re

import pytest

from tests import tutorial
from tests.support import COMMAND

pytestmark = pytest.mark.slow
COMMANDS = [command for step in tutorial.STEPS for command, _ in tutorial.commands(step["session"] or "")]


def test_it_works_in_an_empty_folder(tmp_path):
    tutorial.assert_works(COMMAND, tmp_path)


def test_a_csv_saved_from_the_workbook_is_read_alike(tmp_path):
    def for_csv(text):
        return text.replace("schemes.xlsx", "schemes.csv")

    (table,) = (step["table"] for step in tutorial.STEPS if step["workbook"])
    (settings,) = (step["text"] for step in tutorial.STEPS if step["file"] == "pensions.toml")
    sessions = (for_csv(step["session"]) for step in tutorial.STEPS if "pensions inspect" in (step["session"] or ""))
    (unmapped,), (mapped,) = map(tutorial.commands, sessions)
    (tmp_path / "data" / "raw").mkdir(parents=True)
    tutorial.save_as_csv(tmp_path / "data" / "raw" / "schemes.csv", table)
    assert tutorial.run(COMMAND, *unmapped, tmp_path) == 1
    (tmp_path / "pensions.toml").write_text(for_csv(settings), "utf-8")
    assert tutorial.run(COMMAND, *mapped, tmp_path) == 0


def test_no_block_but_those_of_the_install_goes_untried():
    tried = sum(not step["workbook"] for step in tutorial.STEPS)
    languages = re.findall(r"^```(\w+)", tutorial.TEXT, re.M)
    assert (languages[0], len(languages[1:])) == ("sh", tried)


def test_every_command_means_the_same_in_each_shell():
    """Command Prompt knows no single quotes and expands %. PowerShell and sh expand $ and ` within double quotes."""
    portable = r'pensions( [\w./-]+| "[^"$`%!\\]*")+'
    assert COMMANDS
    assert [command for command in COMMANDS if not re.fullmatch(portable, command)] == []
