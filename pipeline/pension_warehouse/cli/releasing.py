"""`pensions releases`, `diff`, `rollback`, `pin`, `unpin` and `what-if`."""

from collections import Counter
from pathlib import Path
from typing import Any

from pension_warehouse.cli.sharing import share_restored_release
from pension_warehouse.cli.summary import print_new_warnings
from pension_warehouse.cli.terminal import count, say, show, show_table
from pension_warehouse.errors import PensionsError
from pension_warehouse.warehouse.releases.archive import Archive, Release, pins_in
from pension_warehouse.warehouse.releases.headline_figures import as_printed, figures_that_differ, uncosted_reforms
from pension_warehouse.warehouse.releases.history import (
    OTHER_CAUSES,
    Change,
    Difference,
    changes,
    compare,
    release_before,
    roll_back,
)
from pension_warehouse.warehouse.releases.lock import sole_writer
from pension_warehouse.warehouse.releases.names import kept_release
from pension_warehouse.warehouse.releases.pins import pin, unpin
from pension_warehouse.workspace import Workspace

_MOST_ROWS = 15
_MOST_HEADLINE_ROWS, _MOST_OTHER_WHAT_IFS = 10, 4


def list_releases(workspace: Workspace) -> None:
    archive = Archive(workspace)
    releases = archive.releases()
    if not releases:
        show("There are no releases yet. Run `pensions refresh`.")
        return
    published, rows = archive.published_number(), []
    for before, release in zip([None, *releases], releases, strict=False):
        differs = {} if before is None else {
            "inputs": changes(before.inputs, release.inputs),
            "settings": before.settings != release.settings,
            "sql": before.own_sql != release.own_sql,
            "code": before.code_sha256 != release.code_sha256,
        }  # fmt: skip
        status = ("published, held" if archive.is_held() else "published") if release.number == published else ""
        is_repeat = before is None or before.fingerprint == release.fingerprint
        cause = ", ".join(name for name, changed in differs.items() if changed) or ("-" if is_repeat else "other")
        rows.append(
            [
                release.number,
                _built(release),
                len(release.inputs),
                release.tables["core.plans"]["rows"],
                cause,
                ", ".join(filter(None, [status, _pinned_as(release)])),
            ]
        )
    show_table(["release", "built (UTC)", "files", "valuations", "changed", ""], rows)
    if what_ifs := archive.what_ifs():
        show()
        rows = [[each.what_if, _built(each), each.number, _pinned_as(each)] for each in what_ifs]
        show_table(["what-if", "built (UTC)", "on release", ""], rows)


def _built(release: Release) -> str:
    return release.built_at[:19].replace("T", " ")


def _pinned_as(release: Release) -> str:
    return f"pinned as {' and '.join(release.pins)}" if release.pins else ""


def show_difference(workspace: Workspace, first: str | None, second: str | None, everything: bool) -> None:
    archive = Archive(workspace)
    new = kept_release(archive, second)
    old = release_before(archive, new) if first is None else kept_release(archive, first)
    found, limit = compare(old, new), None if everything else _MOST_ROWS
    show(f"From {old.title} to {new.title}\n")
    _show_causes(old, new, found, limit)
    _show_plans(found, limit)
    _show_side_by_side([old, new], limit)


def _show_causes(old: Release, new: Release, found: Difference, limit: int | None) -> None:
    if old.fingerprint != new.fingerprint and not (
        found.inputs or found.settings or found.own_sql or found.code_changed
    ):
        show(f"No input, setting or code differs. The cause is one of these: {OTHER_CAUSES}.\n")
    _show_list("Inputs", [f"{_verb(change)} data/raw/{change.name}" for change in found.inputs], limit)
    _show_list(
        "Settings",
        [f"{each.name}: {each.before or 'not set'} -> {each.after or 'not set'}" for each in found.settings],
        limit,
    )
    if old.own_sql or new.own_sql:
        _show_list("Your SQL", [f"{_verb(change)} {change.name}" for change in found.own_sql], limit)
    if found.tables:
        _show_list("Your tables", [f"{_verb(change)} {change.name}" for change in found.tables], limit)
    versions = f"changed, from {old.code_version} ({old.code_sha256[:8]}) to {new.code_version} ({new.code_sha256[:8]})"
    show(f"Code: {versions if found.code_changed else 'unchanged'}")
    show(f"Marts changed: {', '.join(found.marts) or 'none'}")


def _show_plans(found: Difference, limit: int | None) -> None:
    tally = Counter(plan["change"] for plan in found.plans)
    show(f"\nPlans' valuations: {tally['came']:,} came, {tally['went']:,} went, {tally['moved']:,} moved")
    for change in tally:
        _show_rows([_plan_cells(plan) for plan in found.plans if plan["change"] == change], limit)
    if found.totals:
        show(f"\nImplicit debt, % of GDP: {count(len(found.totals), 'total')} changed")
        _show_rows([_total_cells(total) for total in found.totals], limit)


def _show_side_by_side(releases: list[Release], limit: int | None) -> None:
    found = figures_that_differ(releases)
    if not found:
        show("\nNo headline figure differs: of the comparison, the plans' totals, the outlook or funding.")
    names = [release.what_if or f"release {release.number}" for release in releases]
    for headline, rows in found.items():
        show()
        cells = [[row.label, *(as_printed(value, headline) for value in row.values)] for row in rows[:limit]]
        show_table([headline.title, *names], cells, right=[False, *[True] * len(names)])
        if limit and len(rows) > limit:
            show(f"… and {len(rows) - limit:,} more; `pensions diff --all` shows them.")
    if found:
        show("\nA dash is no figure. Before you quote one, read its caveats: `pensions explain` takes --release.")


def _verb(change: Change) -> str:
    return "added" if change.before is None else "removed" if change.after is None else "changed"


def _plan_cells(plan: dict[str, Any]) -> dict[str, object]:
    """By heading. That of the plan's id says whether it came, went or moved."""
    cells = {
        plan["change"]: plan["plan_id"],
        "name": plan["plan_name"],
        "date": plan["valuation_date"],
        "basis": plan["basis"],
        "currency": plan["currency"],
    }
    if plan["change"] == "came":
        return cells | {"liability": plan["is_now"]}
    if plan["change"] == "went":
        return cells | {"liability was": plan["was"]}
    return cells | {
        "liability was": plan["was"],
        "is now": plan["is_now"],
        "liability": _relative(plan["was"], plan["is_now"]),
        "assets": _relative(plan["assets_were"], plan["assets_now"]),
    }


def _total_cells(total: dict[str, Any]) -> dict[str, object]:
    figures = {"was": total["was"], "is now": total["is_now"]}
    labels = {name: total[name] for name in ("dataset", "country", "year", "basis")}
    return labels | {name: None if value is None else round(value, 3) for name, value in figures.items()}


def _relative(before: float | None, after: float | None) -> str:
    if before == after:
        return "same"
    return "now unknown" if after is None else f"{after / before - 1:+.2%}" if before else "new"


def _show_list(title: str, lines: list[str], limit: int | None) -> None:
    show(f"{title}: {count(len(lines), 'change') if lines else 'unchanged'}")
    for line in lines[:limit]:
        show(f"  {line}")
    _show_rest(len(lines), limit)


def _show_rows(rows: list[dict[str, object]], limit: int | None) -> None:
    show()
    show_table(list(rows[0]), [list(row.values()) for row in rows[:limit]])
    _show_rest(len(rows), limit)


def _show_rest(total: int, limit: int | None) -> None:
    if limit and total > limit:
        show(f"… and {total - limit:,} more; --all shows them.")


def restore_release(workspace: Workspace, wanted: str | None) -> None:
    archive = Archive(workspace)
    with sole_writer(workspace, say):
        show(f"Release {roll_back(archive, wanted).number} is published again. Your inputs and settings are unchanged.")
        if archive.is_held():
            show("The scheduler will not replace it. Mend the inputs and run `pensions refresh`, or add --force.")
        from pension_warehouse.assets.instance import record_published_release

        record_published_release(workspace, say)
        share_restored_release(workspace)


def pin_release(workspace: Workspace, name: str, wanted: str | None) -> None:
    archive = Archive(workspace)
    # Before the lock, which would begin a workspace in any folder.
    kept_release(archive, wanted)
    with sole_writer(workspace, say):
        release = kept_release(archive, wanted)
        kept, lost = pin(archive, name, release)
    show(f"Pinned {release.title}, with its settings and {count(len(kept), 'file')} of inputs and SQL.")
    if lost:
        show("These have changed or gone since it was built, and are not kept. Its figures are, but cannot be rebuilt:")
        for file in lost:
            show(f"  {file}")
        show("If you have them as they were, put them back and pin it again.")


def unpin_release(workspace: Workspace, name: str) -> None:
    archive = Archive(workspace)
    with sole_writer(workspace, say):
        folder = unpin(archive, name)
    if not folder.exists():
        show(f"Deleted what-if {name}.")
    elif folder.parent == archive.folder and not pins_in(folder):
        show(f"Release {folder.name} is no longer pinned. It keeps no inputs, and is pruned like any other.")
    else:
        show(f"Took away the pin {name}. Its release is still kept under another name.")


def try_what_if(
    workspace: Workspace, name: str, assignments: list[str], settings_file: Path | None, files: list[Path]
) -> None:
    from pension_warehouse.cli.refreshing import announce
    from pension_warehouse.warehouse.what_if import build_what_if

    try:
        what_if = build_what_if(workspace, name, assignments, settings_file, files, announce)
    except PensionsError as error:
        raise PensionsError(f"{error}\nThe what-if was not built, and nothing has changed.") from None
    archive = Archive(workspace)
    published = kept_release(archive, what_if.number)
    show(f"Built {what_if.title}. Nothing was published. Read it with --release {name}.\n")
    _show_causes(published, what_if, compare(published, what_if), _MOST_ROWS)
    print_new_warnings(published, what_if)
    siblings = [each for each in archive.what_ifs() if each.number == published.number and each.what_if != name]
    whole = [each for each in siblings[-_MOST_OTHER_WHAT_IFS:] if each.is_intact()]
    _show_side_by_side([published, *whole, what_if], _MOST_HEADLINE_ROWS)
    if uncosted := sorted(uncosted_reforms(what_if) - uncosted_reforms(published)):
        more = f", and {len(uncosted) - _MOST_ROWS} more" if len(uncosted) > _MOST_ROWS else ""
        show(f"Not costed: {', '.join(uncosted[:_MOST_ROWS])}{more}.")
        show(f"`pensions explain COUNTRY --release {name}` says why.")
