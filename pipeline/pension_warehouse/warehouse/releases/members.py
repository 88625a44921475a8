"""What in a release may hold members' own rows, and so leaves the workspace only if it is asked for."""

from pension_warehouse.catalog.schema import INPUTS
from pension_warehouse.settings import Settings
from pension_warehouse.settings.inputs import inputs_for
from pension_warehouse.sources.credits import USER
from pension_warehouse.warehouse.checks.results import TableResult
from pension_warehouse.warehouse.database import open_read_only
from pension_warehouse.warehouse.releases.archive import Release
from pension_warehouse.workspace import BUNDLED, checksum

_MEMBERS = "raw.members"
# An earlier version did not record which files gave members. These gave members, or else rates of death.
_MAY_HAVE_MEMBERS = """
    select source_file from meta.sources
    where format = 'user' and contains(feeds, 'member_valuations') and contains(feeds, 'plan_payments')
"""


def marts_that_read_members(release: Release) -> set[str]:
    """The user's marts that read them, directly or through another table. Our own hold only totals."""
    own_marts = {f"marts.{name.lower().removeprefix('sql/marts/').removesuffix('.sql')}" for name in release.own_sql}
    # An earlier version did not record what a mart reads, so any of its marts may.
    made_from = {name: set(release.tables[name].get("made_from", [_MEMBERS])) for name in own_marts & {*release.tables}}
    # A file of members may be a table of the user's too, and its rejected rows are quoted.
    files = inputs_with_members(release)
    copies = {
        name
        for name, table in release.tables.items()
        if name.startswith(f"{INPUTS}.") and files & {*table.get("files", files)}
    }
    found = {_MEMBERS, *copies, *(["meta.rejected_rows"] if files else [])}
    while more := {name for name, parents in made_from.items() if parents & found} - found:
        found |= more
    return found & own_marts


def inputs_with_members(release: Release) -> set[str]:
    """By path below data/raw. The made-up members that come with the package do not count."""
    if _MEMBERS not in release.tables:
        return set()
    members = TableResult.from_dict(release.tables[_MEMBERS])
    names = set(members.files)
    if members.rows and not names:
        with open_read_only(release.warehouse) as connection:
            names = {name for (name,) in connection.execute(_MAY_HAVE_MEMBERS).fetchall()}
    made_up = {checksum(path) for path in BUNDLED.rglob("*.csv")}
    return {name for name in names if release.inputs[name] not in made_up}


def inputs_read_in_part(release: Release, settings: Settings) -> set[str]:
    """The user's files of which a mapping passes over a sheet, or a file within a zip. That could hold anything."""
    return {
        name
        for name in release.inputs
        if USER in release.publishers.get(name, [USER])
        and any(each.sheet or each.skip for mappings in inputs_for(settings.inputs, name).values() for each in mappings)
    }
