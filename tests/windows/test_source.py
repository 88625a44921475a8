"""Only one module of the source may use what Windows lacks."""

import ast
import shutil
import subprocess

import pytest

from pension_warehouse.workspace import PACKAGE, checksum
from tests.support import ROOT

MODULES = {"ctypes", "fcntl", "grp", "msvcrt", "pty", "pwd", "resource", "select", "signal", "termios", "winreg"}  # fmt: skip
PORTABLE_IN_OS = {"O_WRONLY", "PathLike", "_exit", "devnull", "dup", "dup2", "environ", "fdopen", "fsencode", "getpid", "open", "utime"}  # fmt: skip
ATTRIBUTES = {"IS_WINDOWS", "as_uri", "hardlink_to", "send_signal", "symlink_to"}
KEYWORDS = {"creationflags", "pass_fds", "preexec_fn", "process_group", "start_new_session"}


def faults_in(source):
    """Calls that Windows lacks, or answers in its own way."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Import(names) if MODULES & {alias.name.partition(".")[0] for alias in names}:
                yield node
            case ast.ImportFrom(module) if module in {*MODULES, "os"}:
                yield node
            case ast.Attribute(ast.Name("os"), name) if name not in PORTABLE_IN_OS:
                yield node
            case ast.Attribute(ast.Name("sys"), "platform") | ast.Attribute(ast.Name("shutil"), "move"):
                yield node
            case ast.Call(ast.Attribute(_, "get_context"), [ast.Constant("fork" | "forkserver")]):
                yield node
            case ast.Attribute(_, name) if name in ATTRIBUTES:
                yield node
            case ast.keyword(name) if name in KEYWORDS:
                yield node
            # Of the methods with these names, only a path's take one argument that is not a literal.
            case ast.Call(ast.Attribute(_, "replace" | "rename"), [ast.Name() | ast.Attribute() | ast.BinOp()], []):
                yield node
            case ast.Call(ast.Attribute(_, "strftime"), [form]) | ast.FormattedValue(format_spec=ast.JoinedStr() as form) if "%-" in ast.unparse(form):  # fmt: skip
                yield node
            case ast.Call() if uses_default_encoding(node):
                yield node


def uses_default_encoding(call):
    keywords = {keyword.arg for keyword in call.keywords}
    match call:
        case ast.Call(ast.Attribute(_, "read_text"), []) | ast.Call(ast.Attribute(_, "write_text"), [_]):
            is_text = True
        case ast.Call(ast.Attribute(_, "open"), [ast.Constant(str(mode))]):
            is_text = "b" not in mode
        case ast.Call(ast.Attribute(ast.Name("subprocess"))):
            is_text = "text" in keywords
        case _:
            is_text = False
    return is_text and "encoding" not in keywords


def test_only_one_module_makes_calls_that_differ_between_systems():
    assert [
        f"{path.relative_to(PACKAGE)}, line {node.lineno}: {ast.unparse(node)}"
        for path in PACKAGE.rglob("*.py")
        if path.name != "operating_system.py"
        for node in faults_in(path.read_text(encoding="utf-8"))
    ] == []


@pytest.mark.parametrize(
    "source",
    [
        "import signal",
        "os.fsync(descriptor)",
        "multiprocessing.get_context('fork')",
        "sys.platform == 'win32'",
        "subprocess.Popen(command, process_group=0)",
        "subprocess.run(command, text=True)",
        "partial.replace(path)",
        "path.read_text()",
        "path.open('w')",
        "f'{day:%-d %B}'",
        "day.strftime('%-d')",
    ],
)
def test_such_a_call_would_be_found(source):
    assert len(list(faults_in(source))) == 1


@pytest.mark.skipif(not (shutil.which("git") and (ROOT / ".git").exists()), reason="this is not a git checkout")
def test_a_checkout_on_windows_has_the_same_bytes(tmp_path):
    def check_out(autocrlf):
        folder = tmp_path / autocrlf
        command = [
            "git",
            "-c",
            f"core.autocrlf={autocrlf}",
            "checkout-index",
            "--all",
            f"--prefix={folder.as_posix()}/",
        ]
        subprocess.run(command, cwd=ROOT, check=True)
        return {path.relative_to(folder): checksum(path) for path in folder.rglob("*") if path.is_file()}

    assert check_out("true") == check_out("false") != {}
