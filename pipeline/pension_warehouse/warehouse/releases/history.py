"""Comparing releases, and going back to an earlier one."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import duckdb

from pension_warehouse.catalog.schema import INPUTS
from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import flatten
from pension_warehouse.warehouse.database import literal, named_rows, open_read_only
from pension_warehouse.warehouse.ingest.snapshot import Snapshot
from pension_warehouse.warehouse.releases.archive import Archive, Release
from pension_warehouse.warehouse.releases.names import kept_release
from pension_warehouse.warehouse.releases.publish import drop_unpublished, install

# What else a release's fingerprint holds, besides the inputs, the settings, the analyst's SQL and the code.
OTHER_CAUSES = "the skipped files, a source's freshness, the order in which downloads were saved, or the date"
# Each plan's move is shown on the basis where its liability, or failing that its assets, moved most.
_PLANS = """
    with compared as (
        select
            plan_id, valuation_date, basis, coalesce(new.plan_name, old.plan_name) as plan_name,
                coalesce(new.currency, old.currency) as currency,
            case when old.dataset is null then 'came' when new.dataset is null then 'went' else 'moved' end as change,
            old.liability as was, new.liability as is_now, old.assets as assets_were, new.assets as assets_now,
            coalesce(abs(is_now - was) / nullif(was, 0), (is_now is distinct from was)::int) as move,
            coalesce(abs(assets_now - assets_were) / nullif(assets_were, 0),
                (assets_now is distinct from assets_were)::int) as asset_move
        from earlier.marts.plan_revaluations as old
        full join warehouse.marts.plan_revaluations as new using (plan_id, valuation_date, basis)
        where basis in (select basis from earlier.core.bases intersect select basis from warehouse.core.bases)
    )
    select change, plan_id, plan_name, valuation_date, basis, currency, was, is_now, assets_were, assets_now
    from compared
    where change <> 'moved' or greatest(move, asset_move) > 1e-9
    qualify row_number() over (
        partition by plan_id, valuation_date order by round(move, 9) desc, basis <> 'reported',
            basis <> 'fixed_4_5', basis
    ) = 1
    order by change, greatest(move, asset_move) desc, plan_id, valuation_date
"""
_TOTALS = """
    select dataset, country, year, basis, old.implicit_debt_pct_gdp as was, new.implicit_debt_pct_gdp as is_now
    from earlier.marts.implicit_debt as old
    full join warehouse.marts.implicit_debt as new using (dataset, country, year, basis)
    where coalesce(abs(is_now - was) > 1e-9, is_now is distinct from was)
    order by abs(is_now - was) desc nulls last, dataset, country, year desc, basis
"""


class Change(NamedTuple):
    """None stands for absence."""

    name: str
    before: str | None
    after: str | None


@dataclass(frozen=True)
class Difference:
    inputs: list[Change]
    settings: list[Change]
    own_sql: list[Change]
    code_changed: bool
    # The user's own tables.
    tables: list[Change]
    marts: list[str]
    plans: list[dict[str, Any]]
    totals: list[dict[str, Any]]


def changes(before: dict[str, str], after: dict[str, str]) -> list[Change]:
    return [
        Change(name, before.get(name), after.get(name))
        for name in sorted(before | after)
        if before.get(name) != after.get(name)
    ]


def compare(old: Release, new: Release) -> Difference:
    with open_read_only(new.warehouse) as connection:
        connection.execute(f"attach {literal(old.warehouse)} as earlier (read_only)")
        plans, totals = (named_rows(connection, sql) for sql in (_PLANS, _TOTALS))
        before, after = _input_tables(connection, old, "earlier"), _input_tables(connection, new, "warehouse")
    files = [change.name for change in changes(old.files, new.files)]
    return Difference(
        inputs=changes(old.inputs, new.inputs),
        settings=changes(dict(flatten(old.settings)), dict(flatten(new.settings))),
        own_sql=changes(old.own_sql, new.own_sql),
        code_changed=old.code_sha256 != new.code_sha256,
        tables=changes(before, after),
        marts=[name.removesuffix(".parquet") for name in files if name.endswith(".parquet")],
        plans=plans,
        totals=totals,
    )


def _input_tables(connection: duckdb.DuckDBPyConnection, release: Release, database: str) -> dict[str, str]:
    """A checksum of the columns and rows of each, since they have no Parquet file to compare."""
    checksum = 'select first(typeof("the row")), sum(hash("the row"::text)) from {} as "the row"'
    return {
        name: str(connection.execute(checksum.format(f"{database}.{name}")).fetchall())
        for name in release.tables
        if name.startswith(f"{INPUTS}.")
    }


def release_before(archive: Archive, release: Release) -> Release:
    """For a what-if, the release that it varies."""
    if release.what_if:
        return kept_release(archive, release.number)
    earlier = [number for number in archive.numbers() if number < release.number]
    if not earlier:
        raise PensionsError(f"No release before {release.number} is kept.")
    return kept_release(archive, earlier[-1])


def roll_back(archive: Archive, wanted: int | str | None) -> Release:
    """Publish an earlier release again, and hold it against the refreshes that would undo that."""
    drop_unpublished(archive)
    published = archive.published()
    release = release_before(archive, published) if wanted is None and published else kept_release(archive, wanted)
    if release.folder.parent == archive.what_if_folder:
        raise PensionsError(f"A what-if is never published. To adopt {wanted}, make its changes and refresh.")
    rejected = None
    with suppress(PensionsError):
        rejected = Snapshot.take(archive.workspace).contents
    # The hold comes first, and binds only once its release is the published one, so a crash between them is harmless.
    holds = {
        key: value for key, value in archive.state().get("holds", {}).items() if key == str(archive.published_number())
    }
    archive.remember(holds=holds | ({str(release.number): rejected} if release.number != archive.numbers()[-1] else {}))
    install(release, archive)
    return release
