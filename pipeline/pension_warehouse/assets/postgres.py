"""The asset that shares each published release. It exists only while pensions.toml has `[share]`."""

from collections.abc import Callable
from typing import Any

import dagster as dg

from pension_warehouse.assets.specs import PUBLISHED
from pension_warehouse.errors import PensionsError
from pension_warehouse.sharing.last_share import ShareAttempt, is_due, last_share
from pension_warehouse.sharing.share import share
from pension_warehouse.workspace import Workspace

SHARED = dg.AssetKey(["published", "postgres"])
SHARING_STEP = SHARED.to_python_identifier()


def shared_asset(workspace: Workspace, announce: Callable[[str], None] | None) -> dg.AssetsDefinition:
    @dg.asset(
        key=SHARED,
        deps=[PUBLISHED],
        description="The published marts in PostgreSQL, copied unless they are there already. If this fails, the "
        "release stands, and the next refresh tries again.",
        group_name="published",
        kinds={"postgres"},
    )
    def shared(context: dg.AssetExecutionContext) -> dg.MaterializeResult[None]:
        if not is_due(workspace):
            return dg.MaterializeResult(metadata=_metadata(last_share(workspace)) | {"unchanged": True})
        try:
            attempt = share(workspace, announce or context.log.info)
        except PensionsError as error:
            raise dg.Failure(f"The release stands, but was not shared. {error}", allow_retries=False) from None
        for warning in attempt.warnings:
            context.log.warning(warning)
        return dg.MaterializeResult(metadata=_metadata(attempt) | {"unchanged": False})

    return shared


def share_held_release(context: dg.OpExecutionContext, workspace: Workspace) -> None:
    """A rollback's hold stops a run before it reaches the asset, while readers may still have the bad release."""
    if is_due(workspace):
        try:
            metadata = _metadata(share(workspace, context.log.info)) | {"unchanged": False}
        except PensionsError as error:
            context.log.warning(f"The held release was not shared. {error}")
        else:
            context.instance.report_runless_asset_event(dg.AssetMaterialization(SHARED, metadata=metadata))


def _metadata(attempt: ShareAttempt | None) -> dict[str, Any]:
    if attempt is None or attempt.failure:
        return {}
    withheld = {"withheld": ", ".join(attempt.withheld)} if attempt.withheld else {}
    return {"release": attempt.release, "schema": attempt.schema, "marts": attempt.marts} | withheld
