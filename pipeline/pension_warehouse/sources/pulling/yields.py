"""Whether a standard source gave what it must and, if not, what its service offers now."""

import gzip
import re
import zipfile
import zlib
from contextlib import suppress
from difflib import SequenceMatcher
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from pension_warehouse.errors import PensionsError
from pension_warehouse.settings.operations import Source
from pension_warehouse.settings.standard_sources import StandardSource
from pension_warehouse.sources.pulling.contents import Contents
from pension_warehouse.sources.pulling.fetching import Fetcher
from pension_warehouse.sources.pulling.progress import LARGE_FILE_BYTES
from pension_warehouse.sources.pulling.services import WrongRequest, base_of
from pension_warehouse.sources.registry import SERVICES

_MOST_NAMES_SHOWN = 15
_MOST_CHARACTERS_SHOWN = 200


def check_yield(standard: StandardSource, contents: Contents) -> None:
    """A reply can be well formed, and lack the very rows for which it was asked."""
    for dimension, codes in standard.codes_needed.items():
        # Had a key's only code for a dimension gone, the reply would be empty.
        could_be_missed = len(codes) > 1 or dimension in standard.relies_on
        if could_be_missed and contents.codes and (missing := [code for code in codes if code not in contents.codes]):
            raise WrongRequest(f"the reply has no rows with {dimension} {' or '.join(missing)}.")
    if lacking := [kind for kind in standard.yields if kind not in contents.kinds]:
        words = (kind.removeprefix("raw.").replace(" ", " of ").replace("_", " ") for kind in lacking)
        raise WrongRequest(f"the reply has no usable {', and no '.join(words)}.")


def explain_failure(name: str, source: Source, standard: StandardSource, fetcher: Fetcher, cause: str) -> str:
    """The cause, then what the service offers now, then the remedy."""
    # Before the next request replaces the reply.
    reply_in_words = _describe_reply(fetcher.body_file)
    listed = _listed_codes(source, fetcher)
    own_request = f"give [pull.sources.{name}] an id{' or key' if standard.key else ''} of your own, or "
    remedy = (
        "upgrade pension-warehouse, as a later release may have mended this source. Meanwhile, "
        f"{own_request if standard.id else ''}download the file in a browser and put it in data/raw."
    )
    if changes := _changes(standard, listed):
        return f"{cause} {' '.join(changes)} So {remedy}"
    if listed:
        offered = " The service still lists every code that is needed."
    elif SERVICES[source.service].codes_path:
        offered = f" The service gives no list of the codes of {source.id}."
    else:
        offered = reply_in_words
    return f"{cause}{offered} Try `pensions pull {name}` later. If it fails again, {remedy}"


def _listed_codes(source: Source, fetcher: Fetcher) -> dict[str, list[str]]:
    """The codes that occur in each dimension, by the service's own list. Empty if that cannot be had."""
    path = SERVICES[source.service].codes_path
    if path is None:
        return {}
    agency, _, flow_and_version = str(source.id).partition(",")
    address = base_of(source, fetcher.pull) + path.format(
        id=source.id, agency=agency, flow=flow_and_version.partition(",")[0]
    )
    try:
        reply = fetcher.fetch(address, accept="application/vnd.sdmx.structure+xml;version=2.1, application/xml")
        if reply.status != 200 or reply.body_file.stat().st_size > LARGE_FILE_BYTES:
            return {}
        root: Element = ElementTree.fromstring(reply.body_file.read_bytes().strip())
    except (PensionsError, ParseError, DefusedXmlException):
        return {}
    return {
        dimension.get("id", ""): [code.text.strip() for code in dimension.iterfind("{*}Value") if code.text]
        for dimension in root.iterfind(".//{*}KeyValue")
        if dimension.get("id") != "TIME_PERIOD"
    }


def _changes(standard: StandardSource, listed: dict[str, list[str]]) -> list[str]:
    if not listed:
        return []
    by_name = {dimension.casefold(): codes for dimension, codes in listed.items()}
    expected = {dimension.casefold() for dimension in (*standard.key, *standard.relies_on)}
    changes = []
    if expected - set(by_name) or (standard.key and set(by_name) - expected):
        changes.append(f"Its dimensions have changed, and are now {_some(list(listed))}.")
    for dimension, codes in standard.codes_needed.items():
        offered = by_name.get(dimension.casefold())
        if offered is not None and (gone := [code for code in codes if code not in offered]):
            # A code's successor is likely to resemble it, and must not be among those left unsaid.
            offered = sorted(offered, key=lambda code: -max(SequenceMatcher(None, code, old).ratio() for old in gone))
            changes.append(
                f"For {dimension} the service no longer lists {' or '.join(gone)}. It now lists {_some(offered)}."
            )
    return changes


def _describe_reply(body_file: Path) -> str:
    """For a service with no list of codes, the reply's own first line or files show what has changed."""
    with suppress(OSError, EOFError, zlib.error, zipfile.BadZipFile):
        with body_file.open("rb") as file:
            start = file.read(_MOST_CHARACTERS_SHOWN)
        if start.startswith(b"PK"):
            with zipfile.ZipFile(body_file) as archive:
                return f" It now holds {_some(archive.namelist()) or 'no file'}."
        if start.startswith(b"\x1f\x8b"):
            with gzip.open(body_file) as unpacked:
                start = unpacked.read(_MOST_CHARACTERS_SHOWN)
        first_line = re.split(r"[\r\n]", start.decode("utf-8-sig", errors="replace"))[0]
        if first_line and first_line.isprintable() and "\ufffd" not in first_line and not first_line.startswith("<"):
            return f' It now begins "{first_line}".'
    return ""


def _some(names: list[str]) -> str:
    unshown = len(names) - _MOST_NAMES_SHOWN
    return ", ".join(names[:_MOST_NAMES_SHOWN]) + (f" and {unshown:,} more" if unshown > 0 else "")
