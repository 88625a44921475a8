"""Windows's consoles, pipes and code pages."""

import errno
import io
import os
import re
import sys
from types import SimpleNamespace

from pension_warehouse import operating_system
from pension_warehouse.cli import refreshing


def code_page_pipe():
    return io.TextIOWrapper(io.BytesIO(), encoding="cp1252", newline="\r\n", write_through=True)


def test_redirected_output_is_utf_8_with_its_line_ends_untouched(archive, pensions, monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setattr(sys, "stdout", code_page_pipe())
    query = "select 'Łódź × −1' as name, 'a\r\nb' as note"
    assert pensions("--home", archive.workspace.home, "query", "--format", "csv", query) == 0
    assert sys.stdout.buffer.getvalue() == 'name,note\nŁódź × −1,"a\r\nb"\n'.encode()


def test_an_encoding_that_the_user_chose_is_kept(archive, pensions, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    monkeypatch.setattr(sys, "stdout", code_page_pipe())
    assert pensions("--home", archive.workspace.home, "query", "--format", "csv", "select 'é−' as name") == 0
    assert sys.stdout.buffer.getvalue() == b"name\n\xe9\\u2212\n"


def test_a_pipe_that_its_reader_has_closed_is_no_failure(archive, pensions, monkeypatch, tmp_path):
    class ClosedPipe(io.FileIO):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    with ClosedPipe(tmp_path / "pipe", "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        assert pensions("--home", archive.workspace.home, "query", "select 1") == 0
    assert not operating_system.is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "what?.csv"))


def test_a_query_reaches_duckdb_as_it_was_typed(archive, pensions, monkeypatch, capsys):
    monkeypatch.setattr("typer.core.os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    assert pensions("--home", archive.workspace.home, "query", "--format", "csv", "select $$ $PATH $$ as text") == 0
    assert capsys.readouterr().out == "text\n $PATH \n"


def test_the_counter_of_tables_needs_no_escape_code(windows, monkeypatch):
    console = io.StringIO()
    console.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", console)
    refreshing._rewrite_line("1/2")
    assert re.fullmatch(r"\r +\r1/2", console.getvalue())
