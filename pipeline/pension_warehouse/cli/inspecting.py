"""`pensions inspect`: what a refresh would make of one file. It builds nothing, and changes nothing."""

import re
import textwrap
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from pension_warehouse.cli.terminal import count, show, show_table
from pension_warehouse.errors import PensionsError, locate
from pension_warehouse.settings import load_settings
from pension_warehouse.settings.inputs import Inputs, inputs_for
from pension_warehouse.sources import feeds
from pension_warehouse.sources.credits import USER
from pension_warehouse.sources.files.records import REJECTIONS, Notice, Rows
from pension_warehouse.sources.readers import Piece, Skipped
from pension_warehouse.sources.registry import PUBLISHERS
from pension_warehouse.warehouse.inspection import Inspection, Verdict
from pension_warehouse.workspace import Workspace

_ROWS_SHOWN = 5
_REASONS_SHOWN = 5
_FILES_SHOWN = 5
_LINE_WIDTH = 118
_LATER_CHECKS = (
    "Those of the tables made from these rows: that corrections, curves and life tables fit the plans, that figures "
    "and totals are plausible, that editions agree, and any checks of your own."
)
_BOOKKEEPING = ["part", "pair_key", "states_unit"]
_MEMBERS_CODES = {"status": ["active", "deferred", "retired", "survivor"], "sex": ["male", "female", "unknown"]}


@dataclass
class _Reasons:
    """By reason, less the quoted cell: how many rows were set aside, and the first line with its reason in full."""

    rows: Counter[str] = field(default_factory=Counter)
    first: dict[str, str] = field(default_factory=dict)

    def add(self, frame: pd.DataFrame) -> None:
        kinds = frame["reason"].astype("str").str.replace(r'"[^"]*"', "…", regex=True)
        self.rows.update(kinds.tolist())
        for kind, row in zip(kinds.drop_duplicates(), frame[~kinds.duplicated()].to_dict("records"), strict=True):
            self.first.setdefault(kind, f"line {row['line']}: {row['reason']}")


@dataclass
class _Findings:
    publishers: set[str] = field(default_factory=set)
    rows: Counter[str] = field(default_factory=Counter)
    first_rows: dict[str, list[pd.DataFrame]] = field(default_factory=lambda: defaultdict(list))
    not_needed: _Reasons = field(default_factory=_Reasons)
    wrong: _Reasons = field(default_factory=_Reasons)
    notices: list[Notice] = field(default_factory=list)
    uses: set[str] = field(default_factory=set)
    stated_on: str | None = None

    def observe(self, read: Piece) -> None:
        publisher, piece = read
        self.publishers.add(publisher)
        if isinstance(piece, Notice):
            self.notices.append(piece)
        else:
            self._add(piece)

    def _add(self, rows: Rows) -> None:
        frame = rows.frame
        if rows.table == REJECTIONS:
            self.not_needed.add(frame[~frame["is_wrong"]])
            self.wrong.add(frame[frame["is_wrong"]])
        elif len(frame):
            if self.rows[rows.table] < _ROWS_SHOWN:
                self.first_rows[rows.table].append(frame.head(_ROWS_SHOWN).copy())
            self.rows[rows.table] += len(frame)
            self.uses |= feeds.uses_of(rows)
            self.stated_on = rows.stated_on.isoformat() if rows.stated_on else self.stated_on


def inspect_file(workspace: Workspace, file: Path) -> None:
    path = file if file.exists() else workspace.raw / file
    if not path.is_file():
        raise PensionsError(f"{file} is not a file, here or in data/raw.")
    settings = load_settings(workspace.settings_file)
    inspection, findings = Inspection(workspace, settings, path), _Findings()
    name = inspection.file.name
    shown = locate(name) if inspection.is_input else str(file)

    def as_typed(message: str) -> str:
        return re.sub(rf"{re.escape(locate(name))}(?![\w-]|\.\w)", lambda _: shown, message)

    try:
        verdict = inspection.run(findings.observe)
    except Skipped as skipped:
        show(f"{shown} would be skipped. {as_typed(skipped.fault or skipped.reason)}")
        return
    except PensionsError as refusal:
        raise PensionsError(as_typed(str(refusal))) from None
    findings.notices += [Notice(as_typed(str(outcome.detail))) for outcome in verdict.outcomes if not outcome.passed]
    _print(shown, findings, inputs_for(settings.inputs, name))
    show()
    if inspection.replaces_an_input:
        show(f"It is taken to replace {locate(name)}.")
    _print_checks(verdict)


def _print(shown: str, findings: _Findings, inputs: Inputs) -> None:
    makers = (
        "your own file" if name == USER else f"a file from publisher {name}" for name in sorted(findings.publishers)
    )
    show(f"{shown} is taken for {' and '.join(makers)}.")
    for pattern in inputs:
        show(f'Mapping: [inputs."{pattern}"]')
    if findings.stated_on:
        show(f"Edition of {findings.stated_on}.")
    for notice in dict.fromkeys(findings.notices):
        show(f"{'Warning: ' if notice.warns else ''}{notice.text}")
    for table, rows in findings.rows.items():
        kind = f"{table.removeprefix('raw.').replace('_', ' ')}, in whole units and fractions"
        show(f"\n{count(rows, 'row')} of {kind if table.startswith('raw.') else table}:")
        _print_rows(table, pd.concat(findings.first_rows[table]).head(_ROWS_SHOWN))
    _print_reasons(findings.not_needed, "set aside as not needed")
    _print_reasons(findings.wrong, "rejected as wrong")
    show()
    own_tables = [table for table in findings.rows if not table.startswith("raw.")]
    if own_tables:
        _show_wrapped(f"Your own marts can read it as {', '.join(own_tables)}.")
    if marts := feeds.marts_fed_by(findings.uses):
        proviso = " where a basis follows rates of its kind and term" if findings.uses == {"rates"} else ""
        _show_wrapped(f"It would feed{proviso}: {', '.join(marts)}")
    elif not own_tables:
        show(f"It would feed no mart. {PUBLISHERS[min(findings.publishers)].advice}")


def _print_reasons(reasons: _Reasons, fate: str) -> None:
    if reasons.rows:
        show(f"\n{count(reasons.rows.total(), 'row')} {fate}:")
    for kind, rows in reasons.rows.most_common(_REASONS_SHOWN):
        show(f"  {rows:,} like {reasons.first[kind]}")


def _print_checks(verdict: Verdict) -> None:
    if verdict.outcomes:
        others = f", together with {count(len(verdict.compared_with), 'other file')}" if verdict.compared_with else ""
        show(f"Nothing refuses it in {count(len(verdict.outcomes), 'check')} of its rows{others}.")
    for reason in dict.fromkeys(verdict.not_compared_with.values()):
        names = [locate(name) for name, why in verdict.not_compared_with.items() if why == reason]
        rest = f" and {len(names) - _FILES_SHOWN:,} more" if len(names) > _FILES_SHOWN else ""
        show(f"It was not compared with {', '.join(names[:_FILES_SHOWN])}{rest}, {reason}.")
    show("Only a refresh can make these checks:")
    for description in (*(rule.description for rule in verdict.rules_not_run), _LATER_CHECKS):
        _show_wrapped(f"- {description}")


def _show_wrapped(text: str) -> None:
    show(textwrap.fill(text, _LINE_WIDTH, subsequent_indent="  "))


def _print_rows(table: str, frame: pd.DataFrame) -> None:
    """Turned on its side, as a plan has more columns than a terminal has room for."""
    if table.startswith("raw."):
        frame = frame.drop(columns=_BOOKKEEPING, errors="ignore").dropna(axis=1, how="all")
    if table == "raw.members":
        frame = frame.assign(
            **{name: frame[name].map(dict(enumerate(words))) for name, words in _MEMBERS_CODES.items()}
        )
    lines = [f"line {line}" for line in frame["line"]]
    rows = [[name, *(_cell(str(name), value) for value in frame[name])] for name in frame if name != "line"]
    show_table(["", *lines], rows, right=[False] * (len(lines) + 1))


def _cell(column: str, value: Any) -> object:
    if pd.isna(value):
        return ""
    return int(value) if column == "year" and isinstance(value, float) else value
