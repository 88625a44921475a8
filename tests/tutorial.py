"""Follow docs/start/tutorial.md as a reader would: save each file that it shows, and run each command."""

import csv
import os
import re
import shlex
import subprocess

import xlsxwriter

from tests.support import ROOT

PAGE = ROOT / "docs" / "start" / "tutorial.md"
TEXT = PAGE.read_text("utf-8")
# A file is shown after a line that ends with its name: a workbook as a table, and any other in a fenced block.
STEPS = list(
    re.finditer(
        r"`(?P<workbook>\S+\.xlsx)`:\n\n(?P<table>(?:\|[^\n]*\n)+)"
        r"|`(?P<file>\S+)`:\n\n```\w+\n(?P<text>.*?)^```"
        r"|^```console\n(?P<session>.*?)^```",
        TEXT,
        re.S | re.M,
    )
)


def cells(table):
    header, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in table.splitlines())
    return [header, *rows]


def save_workbook(path, table):
    """As a spreadsheet stores what is typed: 3.5% is the number 0.035, in a cell formatted as per cent."""
    with xlsxwriter.Workbook(path, {"strings_to_numbers": True}) as workbook:
        sheet, per_cent = workbook.add_worksheet(), workbook.add_format({"num_format": "0.0%"})
        for row, values in enumerate(cells(table)):
            for column, value in enumerate(values):
                if value.endswith("%"):
                    sheet.write(row, column, float(value[:-1]) / 100, per_cent)
                else:
                    sheet.write(row, column, value)


def save_as_csv(path, table):
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(cells(table))


def commands(session):
    """Each command of a console block, with the output shown after it."""
    return re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", session, re.M)


def run(program, command, shown, folder, environment=None):
    """Run one command with `program` for `pensions`, compare what a terminal would show, and give the exit code."""
    done = subprocess.run(
        [*program, *shlex.split(command)[1:]],
        cwd=folder,
        env=(environment or os.environ) | {"PYTHONUNBUFFERED": "1", "PYTHONIOENCODING": "utf-8"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=900,
    )
    expected = "(?:.*\n)*?".join(map(re.escape, shown.split("…\n")))
    assert re.fullmatch(expected, done.stdout), f"$ {command}\n{done.stdout}\nThe page shows:\n{shown}"
    return done.returncode


def follow(program, folder, environment=None):
    """Everything after the install. Gives the commands that failed."""
    failed = []
    for step in STEPS:
        if step["workbook"]:
            save_workbook(folder / step["workbook"], step["table"])
        elif step["file"]:
            path = folder / step["file"]
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(step["text"], "utf-8")
        else:
            for command, shown in commands(step["session"]):
                if run(program, command, shown, folder, environment):
                    failed.append(command)
    return failed


def assert_works(program, folder, environment=None):
    # The page says that the workbook is refused once, before it has a mapping.
    assert follow(program, folder, environment) == ["pensions inspect data/raw/schemes.xlsx"]
    assert "known part of its pension debt is 16.6% of GDP" in (folder / "brief-IRL.html").read_text("utf-8")
