"""Telling an address of the user's choice that a refresh has failed."""

import os
import re
from contextlib import suppress
from urllib.parse import urlsplit

from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import load_settings
from pension_warehouse.settings.operations import Pull
from pension_warehouse.warehouse.releases.last_refresh import RefreshAttempt
from pension_warehouse.workspace import Workspace

_SECONDS_TO_WAIT = 10
_LONGEST_MESSAGE = 2000
_WEBHOOK_LINE = re.compile(r"""^\s*(?:refresh\.)?webhook\s*=\s*["'](https?://[^"'\s]+)["']""", re.MULTILINE)


def report_failure(workspace: Workspace, attempt: RefreshAttempt, release: int | None) -> str | None:
    """Post the failure if there is a webhook. Returns a warning if that fails too, without the address's secret."""
    address, pull = _webhook(workspace)
    if not address:
        return None
    import httpx

    from pension_warehouse.sources.pulling.proxy_and_tls import open_client

    message = str(attempt.failure)[:_LONGEST_MESSAGE]
    report = {
        # Chat services show `text`, and take angle brackets in it for links and mentions.
        "text": f"The refresh of {workspace.home} failed. {message}".replace("<", "‹").replace(">", "›"),
        "workspace": str(workspace.home),
        "failed_at": attempt.ended_at,
        "message": message,
        "table": attempt.table,
        "release": release,
    }
    try:
        with open_client(pull, workspace.home) as client:
            reply = client.post(address, json=report, timeout=_SECONDS_TO_WAIT, follow_redirects=False)
        if reply.is_success:
            return None
        cause = f"{urlsplit(address).hostname} answered {reply.status_code}"
    except PensionsError as error:
        cause = str(error).rstrip(".")
    except (httpx.HTTPError, httpx.InvalidURL, ValueError) as error:
        cause = f"it cannot be reached ({type(error).__name__})"
    return f"The webhook was not told of the failure: {cause}."


def _webhook(workspace: Workspace) -> tuple[str | None, Pull]:
    """Faulty settings are a failure to report, so the address is then taken from its own line."""
    from_environment = os.environ.get("PENSIONS_WEBHOOK")
    with suppress(PensionsError, OSError):
        settings = load_settings(workspace.settings_file)
        return from_environment or settings.refresh.webhook, settings.pull
    line = None
    with suppress(OSError):
        line = _WEBHOOK_LINE.search(workspace.settings_file.read_text(encoding="utf-8", errors="replace"))
    return from_environment or (line[1] if line else None), Pull()
