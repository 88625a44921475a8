"""`pensions cite`, `archive` and `reproduce`."""

from pathlib import Path

from pension_warehouse.cli.exporting import writing
from pension_warehouse.cli.terminal import count, say, show, show_wrapped
from pension_warehouse.errors import PensionsError
from pension_warehouse.report.citation import Citation
from pension_warehouse.sources.credits import USER
from pension_warehouse.warehouse.releases.archive import Archive, release_title
from pension_warehouse.warehouse.releases.names import kept_release
from pension_warehouse.warehouse.releases.recipe import RAW
from pension_warehouse.workspace import Workspace


def print_citation(workspace: Workspace, wanted: str | None, form: str | None) -> None:
    release = kept_release(Archive(workspace), wanted)
    citation = Citation.of(release)
    forms = {"text": citation.as_text(), "bibtex": citation.as_bibtex()}
    show(forms[form] if form else "\n\n".join(forms.values()))
    if not release.pins:
        command = f"pensions pin NAME --release {release.what_if or release.number}"
        say(f"\nThis release is not pinned, so it may not be kept. Before you cite it, run `{command}`.")


def write_archive(
    workspace: Workspace, wanted: str | None, output: Path | None, with_members: bool, with_restricted: bool
) -> None:
    from pension_warehouse.archiving.writing import write_package

    release = kept_release(Archive(workspace), wanted)
    name = next(iter(release.pins), release.what_if or f"release-{release.number}")
    say(f"Archiving {release.title}")
    with writing(workspace, output or workspace.home / "exports" / f"{name}.zip") as path:
        left_out = write_package(release, workspace, path, with_members=with_members, with_restricted=with_restricted)
    own = [name for name, read_as in release.publishers.items() if USER in read_as and not name.startswith("bundled/")]
    if included := [f"{RAW}{name}" for name in own if f"{RAW}{name}" not in left_out]:
        show("These files of yours are in it whole, with any sheets and columns that are not read:")
        for name in included:
            show(f"    {name}")
    if left_out:
        show("These are left out, and listed in it with their checksums:")
    for reason in dict.fromkeys(left_out.values()):
        show(f"  {reason}")
        for each in (each for each in left_out if left_out[each] == reason):
            show(f"    {each}")


def reproduce_archive(workspace: Workspace, file: Path, added: list[Path]) -> bool:
    """Returns whether every table is equal."""
    from pension_warehouse.archiving.opening import open_package
    from pension_warehouse.archiving.reproducing import missing_files, reproduce, require_empty, supplied_files
    from pension_warehouse.cli.refreshing import announce

    require_empty(workspace)
    with open_package(file, workspace.home) as package:
        release, supplied = package.release, supplied_files(package.release, added)
        say(f"Building {release_title(release.number, release.what_if, [])} again, as on {release.recipe.today}")
        missing = missing_files(package, supplied)
        for name in missing:
            say(f"Missing: {name}, sha256 {release.recipe.files[name]}")
        advice = "Supply the missing files with --add, in a new folder." if missing else ""
        try:
            found = reproduce(package, supplied, workspace, announce)
        except PensionsError as error:
            raise PensionsError(f"{error}\nThe release could not be built again. {advice}".rstrip()) from None
    for cause, marts in found.differing.items():
        show_wrapped(f"{count(len(marts), 'table')} came out otherwise: {cause}.")
        for mart, how in marts.items():
            show(f"  {mart} {how}")
    if found.not_compared:
        show_wrapped(f"Not compared, as the archive knows nothing of them: {', '.join(found.not_compared)}.")
    if found.differing:
        show(f"Equal: {len(found.equal):,} of {count(len(release.marts), 'table')}. {advice}".rstrip())
    else:
        show(f"Every table in the archive is equal: {count(len(found.equal), 'mart')}.")
    show(f"The rebuilt release is published in {workspace.home}.")
    return not found.differing
