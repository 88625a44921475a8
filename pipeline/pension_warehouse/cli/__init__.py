"""The `pensions` command. Each command imports what it needs when it runs, so that --help and query start fast."""

import gc
import os
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from pension_warehouse import __version__, operating_system
from pension_warehouse.cli.terminal import say
from pension_warehouse.errors import PensionsError, is_interruption
from pension_warehouse.workspace import Workspace, named_folder

# The exit code that shells and Typer give.
_STOPPED_BY_CTRL_C = 130

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

Home = Annotated[
    Path | None,
    typer.Option("--home", metavar="DIR", help="The workspace. Default: PENSIONS_HOME, else the current folder."),
]


Kept = Annotated[
    str | None,
    typer.Option("--release", metavar="N|NAME", help="A kept release or a what-if. Default: the published release."),
]
# For a command whose options may each be followed by several values, as a shell's * gives them.
_SEVERAL_VALUES = {"allow_extra_args": True}


class CitationFormat(StrEnum):
    text = "text"
    bibtex = "bibtex"


class QueryFormat(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


class ExportFormat(StrEnum):
    csv = "csv"
    parquet = "parquet"
    xlsx = "xlsx"


def _workspace(context: typer.Context, home: Path | None) -> Workspace:
    workspace = Workspace.find(home or context.obj)
    if workspace.home != named_folder(home or context.obj):
        say(f"Using the workspace around this folder, {workspace.home}")
    return workspace


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"pensions {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    home: Home = None,
    version: Annotated[bool, typer.Option("--version", help="Show the version.", callback=_show_version)] = False,
) -> None:
    """Public pension liabilities on one discount basis. Start with `pensions refresh`."""
    context.obj = home


@app.command()
def refresh(
    context: typer.Context,
    force: Annotated[bool, typer.Option("--force", help="Read and build everything again, changed or not.")] = False,
    pull: Annotated[bool, typer.Option("--pull", help="First download the sources in pensions.toml.")] = False,
    home: Home = None,
    scheduled: Annotated[
        bool, typer.Option("--scheduled", help="For cron: never replace a release that was rolled back to.")
    ] = False,
) -> None:
    """Build, check and publish the warehouse from the files in data/raw, and your own in sql."""
    from pension_warehouse.cli.refreshing import refresh_workspace

    if force and scheduled:
        raise typer.BadParameter(
            "--force would lift a rollback's hold, which --scheduled never does. Give one of them."
        )
    refresh_workspace(_workspace(context, home), force=force, pull=pull, by_hand=not scheduled)


@app.command()
def status(context: typer.Context, home: Home = None) -> None:
    """Show the release and its age, the last failure, stale sources and gaps. Exits 1 if the last refresh failed."""
    from pension_warehouse.cli.status import print_status

    if not print_status(_workspace(context, home)):
        raise typer.Exit(1)


@app.command()
def checks(
    context: typer.Context,
    html: Annotated[bool, typer.Option("--html", help="Also write Great Expectations' Data Docs.")] = False,
    everything: Annotated[bool, typer.Option("--all", help="List the column checks that passed too.")] = False,
    home: Home = None,
    release: Kept = None,
) -> None:
    """List the checks of the last build, failures first. Exits 1 if one of them stopped it."""
    from pension_warehouse.cli.checks import print_checks

    if not print_checks(_workspace(context, home), html, everything, release):
        raise typer.Exit(1)


@app.command()
def dictionary(context: typer.Context, home: Home = None, release: Kept = None) -> None:
    """Print the data dictionary as Markdown, with your own marts and checks."""
    from pension_warehouse.cli.exporting import print_dictionary

    print_dictionary(_workspace(context, home), release)


@app.command()
def pull(
    context: typer.Context,
    names: Annotated[list[str] | None, typer.Argument(help="Sources in pensions.toml. Default: all.")] = None,
    example: Annotated[bool, typer.Option("--example", help="Print sources for the OECD countries.")] = False,
    home: Home = None,
    standard: Annotated[
        bool, typer.Option("--standard", help="First add the standard sources. With --example, only print them.")
    ] = False,
    essential: Annotated[
        bool, typer.Option("--essential", help="Add and download only the standard sources that today's figures need.")
    ] = False,
    rest: Annotated[
        bool, typer.Option("--rest", help="Add and download all that --essential leaves out, such as life tables.")
    ] = False,
) -> None:
    """Download the sources listed in pensions.toml into data/raw."""
    from pension_warehouse.cli.pulling import chosen_part, print_example, pull_workspace

    part = chosen_part(names or [], essential, rest)
    if example:
        print_example(standard, part)
    else:
        pull_workspace(_workspace(context, home), names or [], standard, part)


@app.command()
def inspect(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help="Any file, in data/raw or not.")],
    home: Home = None,
) -> None:
    """Show what a file is taken for, its first rows as read, and whether a refresh would take it."""
    from pension_warehouse.cli.inspecting import inspect_file

    inspect_file(_workspace(context, home), file)


@app.command()
def simulate(
    context: typer.Context,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    paths: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also write every yearly path here, as Parquet.")
    ] = None,
    home: Home = None,
) -> None:
    """Run all 6,561 notional-account scenarios and publish their summaries. An interrupted run resumes."""
    from pension_warehouse.cli.simulating import simulate_grid

    simulate_grid(_workspace(context, home), scheduler, paths)


@app.command()
def query(
    context: typer.Context,
    sql: Annotated[str | None, typer.Argument(help="A SELECT statement, in quotation marks.")] = None,
    output: Annotated[QueryFormat, typer.Option("--format", help="How to print the rows.")] = QueryFormat.table,
    everything: Annotated[bool, typer.Option("--all", help="With no SQL, list every mart.")] = False,
    home: Home = None,
    release: Kept = None,
) -> None:
    """Run read-only SQL on the published release. With no SQL, list the marts to start from."""
    from pension_warehouse.cli.querying import print_query

    print_query(_workspace(context, home), sql, output.value, everything, release)


@app.command()
def report(
    context: typer.Context,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Default: report.html in the workspace.")
    ] = None,
    country: Annotated[list[str] | None, typer.Option(help="Only this country. May be repeated.")] = None,
    plan: Annotated[list[str] | None, typer.Option(help="Only this plan, by id or name. May be repeated.")] = None,
    home: Home = None,
    release: Kept = None,
    brief: Annotated[
        str | None, typer.Option(metavar="COUNTRY", help="Instead, two pages on one country, as brief-CODE.html.")
    ] = None,
) -> None:
    """Write the league table, each country and each plan as one HTML file."""
    from pension_warehouse.cli.exporting import write_brief, write_report

    if brief is None:
        write_report(_workspace(context, home), output, country or [], plan or [], release)
    elif country or plan:
        raise typer.BadParameter("--brief names its one country, so leave out --country and --plan.")
    else:
        write_brief(_workspace(context, home), output, brief, release)


@app.command()
def explain(
    context: typer.Context,
    plan: Annotated[
        str, typer.Argument(metavar="COUNTRY_OR_PLAN", help="A country's code or name, or a plan's id or name.")
    ],
    date: Annotated[
        str | None, typer.Option(help="For a plan: a year or a valuation date. Default: the latest.")
    ] = None,
    basis: Annotated[
        str | None, typer.Option(help="Only this basis. Default: fixed_4_5 for a country, all for a plan.")
    ] = None,
    home: Home = None,
    release: Kept = None,
) -> None:
    """Show the working for a country or a plan, from its lines of input to the result."""
    from pension_warehouse.cli.exporting import print_explanation

    print_explanation(_workspace(context, home), plan, date, basis, release)


@app.command()
def export(
    context: typer.Context,
    marts: Annotated[list[str] | None, typer.Argument(help="Marts or other tables. Default: every mart.")] = None,
    kind: Annotated[
        ExportFormat | None, typer.Option("--format", help="Default: the output's ending, else csv.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="PATH", help="A file or folder. Default: exports in the workspace."),
    ] = None,
    home: Home = None,
    sql: Annotated[
        str | None, typer.Option("--sql", metavar="SQL", help="A query whose rows to write instead.")
    ] = None,
    release: Kept = None,
) -> None:
    """Write marts, or a query's rows, as CSV, Parquet, or an Excel workbook with a sheet of definitions."""
    from pension_warehouse.cli.exporting import export_marts

    export_marts(_workspace(context, home), marts or [], kind and kind.value, output, sql, release)


@app.command()
def releases(context: typer.Context, home: Home = None) -> None:
    """List the releases that are kept, and the what-ifs."""
    from pension_warehouse.cli.releasing import list_releases

    list_releases(_workspace(context, home))


@app.command()
def diff(
    context: typer.Context,
    old: Annotated[str | None, typer.Argument(help="A number or name. Default: the release before NEW.")] = None,
    new: Annotated[str | None, typer.Argument(help="A number or name. Default: the published release.")] = None,
    everything: Annotated[bool, typer.Option("--all", help="Show every change, not just the largest.")] = False,
    home: Home = None,
) -> None:
    """Say which figures differ between two releases or what-ifs, and why."""
    from pension_warehouse.cli.releasing import show_difference

    show_difference(_workspace(context, home), old, new, everything)


@app.command()
def rollback(
    context: typer.Context,
    release: Annotated[
        str | None, typer.Argument(help="A number or a pin. Default: the one before the published release.")
    ] = None,
    home: Home = None,
) -> None:
    """Publish an earlier release again, and hold it against scheduled refreshes."""
    from pension_warehouse.cli.releasing import restore_release

    restore_release(_workspace(context, home), release)


@app.command()
def pin(
    context: typer.Context,
    name: Annotated[str, typer.Argument(help="Such as budget-2027.")],
    release: Kept = None,
    home: Home = None,
) -> None:
    """Keep a release for good under a name, with its inputs, settings and SQL."""
    from pension_warehouse.cli.releasing import pin_release

    pin_release(_workspace(context, home), name, release)


@app.command()
def unpin(
    context: typer.Context, name: Annotated[str, typer.Argument(help="A pin or a what-if.")], home: Home = None
) -> None:
    """Let a pinned release be pruned again, or delete a what-if."""
    from pension_warehouse.cli.releasing import unpin_release

    unpin_release(_workspace(context, home), name)


@app.command(context_settings=_SEVERAL_VALUES)
def what_if(
    context: typer.Context,
    name: Annotated[str, typer.Argument(help="Such as low-return. It replaces any what-if of that name.")],
    assignments: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE…", help="Such as outlook.real_return=0.02.")
    ] = None,
    settings: Annotated[Path | None, typer.Option(metavar="FILE", help="Settings to lay over pensions.toml.")] = None,
    files: Annotated[
        list[Path] | None, typer.Option("--add", metavar="FILE…", help="Inputs, in place of any of the same name.")
    ] = None,
    home: Home = None,
) -> None:
    """Build and check a release with other settings or inputs, publish nothing, and show what differs."""
    from pension_warehouse.cli.releasing import try_what_if

    if not (assignments or settings or files):
        raise typer.BadParameter("say what to change, with --set, --settings or --add.")
    more_files = [
        each for each in context.args if files and (not assignments or Path(each).exists() or "=" not in each)
    ]
    assignments = [*(assignments or []), *(each for each in context.args if each not in more_files)]
    try_what_if(_workspace(context, home), name, assignments, settings, [*(files or []), *map(Path, more_files)])


@app.command()
def cite(
    context: typer.Context,
    form: Annotated[CitationFormat | None, typer.Option("--format", help="Default: both.")] = None,
    release: Kept = None,
    home: Home = None,
) -> None:
    """Print a citation for a release, with the credit for each publisher whose data it holds."""
    from pension_warehouse.cli.citing import print_citation

    print_citation(_workspace(context, home), release, form and form.value)


@app.command()
def archive(
    context: typer.Context,
    name: Annotated[str | None, typer.Argument(help="A name or number. Default: the published release.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Default: exports/NAME.zip in the workspace.")
    ] = None,
    with_members: Annotated[bool, typer.Option("--with-members", help="Include members' own rows.")] = False,
    with_restricted: Annotated[
        bool, typer.Option("--with-restricted", help="Include inputs whose terms may forbid passing them on.")
    ] = False,
    home: Home = None,
) -> None:
    """Write a release as a data package: its marts, definitions, credits, checksums, settings and inputs."""
    from pension_warehouse.cli.citing import write_archive

    write_archive(_workspace(context, home), name, output, with_members, with_restricted)


@app.command(context_settings=_SEVERAL_VALUES)
def reproduce(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help="A zip file that `pensions archive` wrote.")],
    files: Annotated[
        list[Path] | None, typer.Option("--add", metavar="FILE…", help="Inputs that it leaves out, or their folder.")
    ] = None,
    home: Home = None,
) -> None:
    """Build an archived release again in an empty folder, and compare every mart. Exits 1 if any differs."""
    from pension_warehouse.cli.citing import reproduce_archive

    if context.args and not files:
        raise typer.BadParameter(f"give one archive. For an input such as {context.args[0]}, write --add first.")
    if not reproduce_archive(_workspace(context, home), file, [*(files or []), *map(Path, context.args)]):
        raise typer.Exit(1)


@app.command()
def share(context: typer.Context, home: Home = None) -> None:
    """Copy the published marts to PostgreSQL, whose address is in PENSIONS_POSTGRES."""
    from pension_warehouse.cli.sharing import share_release

    share_release(_workspace(context, home))


@app.command()
def ui(
    context: typer.Context,
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port on 127.0.0.1.")] = 3000,
    home: Home = None,
) -> None:
    """Start the Dagster UI with its scheduler: a daily refresh, and one whenever a file changes."""
    from pension_warehouse.assets.server import serve
    from pension_warehouse.settings import load_settings

    workspace = _workspace(context, home)
    load_settings(workspace.settings_file)
    say("Starting Dagster")
    serve(workspace, port, lambda message: print(message, flush=True))


def main() -> None:
    # The libraries make a million lasting objects, which the collector would otherwise search again and again.
    gc.set_threshold(100_000, 20, 100)
    # Our matrices are small, so BLAS's threads would only spin, and take the cores that DuckDB needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    operating_system.prepare_output()
    try:
        # On Windows, Typer would take the %path% of a query's `like` for a variable, and fill it in.
        app(prog_name="pensions", windows_expand_args=False)
    except (PensionsError, OSError) as error:
        if not operating_system.is_closed_pipe(error):
            say(str(operating_system.as_file_in_use(error) or error))
            sys.exit(1)
        # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except RuntimeError as error:
        if not is_interruption(error):
            raise
        sys.exit(_STOPPED_BY_CTRL_C)
    finally:
        gc.freeze()
