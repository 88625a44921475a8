"""What is declared of a publisher, once, beside its reader."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from pension_warehouse.sources.cells.dates import Order
from pension_warehouse.sources.files.document import Document
from pension_warehouse.sources.files.records import Reading

GENERAL_ADVICE = "`pensions pull --standard` downloads what the marts use."
GDP_ADVICE = "GDP must be annual, at current prices and in a known currency."


class Reader(NamedTuple):
    """`read` gives nothing for a file that is not its own. The readers try a file in turn, the lowest `turn` first."""

    read: Callable[[Document], Reading]
    turn: int = 500


@dataclass(frozen=True, kw_only=True)
class Service:
    """Where `pensions pull` asks, and how. `name` is what a source in pensions.toml gives as its `service`."""

    name: str
    base_url: str
    path: str
    parameters: Mapping[str, str | int] = field(default_factory=dict)
    default_key: str = ""
    accept: str | None = None
    # The status and the words of an empty result.
    empty: tuple[int, str] | None = None
    # It answers a wrong code, or a year that has not begun, with a header alone.
    header_alone_is_empty: bool = False
    # Where it lists the codes that occur in a dataset. An id such as OECD.ELS.SPD,DSD_PAG@DF_PAG,1.0 has an {agency}
    # and a {flow}.
    codes_path: str | None = None
    # Six is as many as a browser opens to one host.
    requests_at_once: int = 6
    # How many times pull.timeout_seconds it may take to begin an answer.
    timeout_multiple: int = 1
    when_throttled: str = "Try again later."
    # Other publishers whose readers may recognise a reply.
    also_serves: tuple[str, ...] = ()
    may_hold_plans: bool = False
    # Data that end longer ago are stale. Statistics come late: Table 29 every third year, and two years in arrears.
    max_data_age_days: int = 2200


@dataclass(frozen=True, kw_only=True)
class Publisher:
    # As in the column `publisher`, and in the asset sources/NAME.
    name: str
    title: str
    # Whom to name as the source of a figure.
    credit: str
    # Where publishers overlap, the lowest wins. Only the order within each kind of data matters.
    rank: int
    # The raw tables that its files can fill.
    fills: tuple[str, ...]
    readers: tuple[Reader, ...]
    # If its files state their date, which then orders its editions: how it writes a day and a month.
    date_order: Order | None = None
    # What to download, where one of its files feeds no mart.
    advice: str = GENERAL_ADVICE
    # Its archives hold many files besides those that we read, and may gain more.
    bundles_other_files: bool = False
    service: Service | None = None
    # How to cite it, where that is more than `credit`.
    citation: str | None = None
    # Why an archive leaves its files out unless asked, where its terms may not allow passing them on.
    restriction: str | None = None
