"""Downloading one source: its one file, or the months or years that the loaded valuations need."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from pathlib import PurePosixPath
from urllib.parse import unquote, urlsplit

from pension_warehouse import operating_system
from pension_warehouse.errors import PensionsError
from pension_warehouse.settings.operations import Source
from pension_warehouse.sources.files.skipping import is_named_like_notes, reason_to_skip
from pension_warehouse.sources.publishers import ageing_report
from pension_warehouse.sources.pulling import z1_release
from pension_warehouse.sources.pulling.coordination import Coordinator
from pension_warehouse.sources.pulling.eiopa_months import Listing, month_end
from pension_warehouse.sources.pulling.eurostat_queue import fetch_through_queue
from pension_warehouse.sources.pulling.fetching import AskedToWait, Edition, Fetcher, Reply, Unavailable
from pension_warehouse.sources.pulling.imf_attributes import fetch_with_attributes
from pension_warehouse.sources.pulling.receipts import Receipt
from pension_warehouse.sources.pulling.services import (
    NoData,
    WebPage,
    WrongRequest,
    address_of,
    base_of,
    check_data,
    un_file_name,
)
from pension_warehouse.sources.pulling.standard import follows_government_rates
from pension_warehouse.sources.pulling.store import Store, Stored
from pension_warehouse.sources.pulling.valuations import Valuation
from pension_warehouse.sources.pulling.world_bank_pages import fetch_all_pages
from pension_warehouse.sources.pulling.yields import explain_failure
from pension_warehouse.sources.registry import SERVICES

# After so many months or years in a row with no answer, it is the service that is down.
_MOST_UNANSWERED_IN_A_ROW = 3
_FIRST_TREASURY_YEAR = 1990
# A year's file is complete once it has been fetched this long after the year's end.
_TREASURY_SETTLES_AFTER = timedelta(days=7)
_SUFFIXES = {b"\x1f\x8b": ".tsv.gz", b"PK": ".zip", b"[": ".json", b"{": ".json", b"": ".csv"}


@dataclass
class Tally:
    """What a source has come to so far. One period's failure leaves the others in place."""

    stored: list[Stored] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # It has fetched all that the valuations so far need, and waits for other sources to bring more.
    is_idle: bool = False


@dataclass
class Download:
    name: str
    source: Source
    coordinator: Coordinator
    fetcher: Fetcher
    store: Store
    tally: Tally
    _unanswered_in_a_row: int = 0

    def run(self) -> None:
        try:
            self._download()
        except (NoData, WrongRequest) as error:
            if self.source.follows is None:
                raise
            raise PensionsError(self._explained(error)) from None

    def _explained(self, error: NoData | PensionsError) -> str:
        """The user did not write a standard source's request, so is not told to check it."""
        standard = self.source.follows
        if isinstance(error, NoData):
            error = WrongRequest("the reply is empty.", "Try again later.")
        if standard and isinstance(error, WrongRequest):
            return explain_failure(self.name, self.source, standard, self.fetcher, error.cause)
        return str(error)

    def _download(self) -> None:
        if self.source.service == "eiopa":
            self._eiopa_months()
        elif self.source.service == "ageing_report":
            self._ageing_report()
        elif self.source.service == "us_treasury":
            self._treasury_years()
        elif self.source.service == "fed":
            self._file(z1_release.release_address(self.fetcher, self.source), z1_release.FILE_NAME)
        elif self.source.service == "un":
            self._file(address_of(self.source, self.fetcher.pull), un_file_name(self.source))
        else:
            self._file(address_of(self.source, self.fetcher.pull), self.source.file_name)

    def _ageing_report(self) -> None:
        """Its site has several ways to turn a program away, and lets a browser in."""
        address = address_of(self.source, self.fetcher.pull)
        try:
            self._file(address, ageing_report.FILE_NAME)
        except (Unavailable, WebPage) as error:
            is_page = isinstance(error, WebPage)
            cause = "the reply is a web page, perhaps one that keeps robots out. Try again later." if is_page else error
            raise PensionsError(
                f"{cause} Or open {address} in a browser, save the workbook in data/raw, and add enabled = false "
                f"under [pull.sources.{self.name}] in pensions.toml."
            ) from None

    def _eiopa_months(self) -> None:
        listing = Listing(self.fetcher, self.source)
        max_age_days = self.coordinator.settings.revaluation.max_quote_age_days
        if latest := self.store.held(f"{listing.latest:%Y-%m}"):
            self.tally.stored.append(self.store.confirm(latest, f"{listing.latest:%Y-%m}"))
        else:
            self._eiopa_month(listing, listing.latest)
        settled = {listing.latest, *(month for month in self._months_stored() if self.store.held(f"{month:%Y-%m}"))}
        for valuations in self._valuations():
            needed = listing.months_for({valuation.day for valuation in valuations}, max_age_days, settled)
            for month in sorted(needed - settled, reverse=True):
                self._eiopa_month(listing, month)
            settled |= needed
        if listing.earlier_page_failure:
            self.tally.failures.append(f"the page of earlier months: {listing.earlier_page_failure}")

    def _months_stored(self) -> list[date]:
        """The last day of each month that has a folder."""
        names = (folder.name for folder in self.store.folder().glob("*/"))
        months = (re.fullmatch(r"(20\d\d)-(0[1-9]|1[0-2])", name) for name in names)
        return [month_end(int(month[1]), int(month[2])) for month in months if month]

    def _eiopa_month(self, listing: Listing, month: date) -> None:
        with self._one_period(f"{month:%Y-%m}") as period:
            self._file(listing.addresses[month], f"EIOPA_RFR_{month:%Y%m%d}.zip", period)

    def _treasury_years(self) -> None:
        this_year = datetime.now(UTC).year
        # Last year too, because on 1 January this year has no quote yet.
        settled = {this_year, this_year - 1}
        for year in sorted(settled, reverse=True):
            self._treasury_year(year)
        has_government_basis = follows_government_rates(self.coordinator.settings)
        for valuations in self._valuations():
            days = {
                valuation.day
                for valuation in valuations
                if valuation.day.year >= _FIRST_TREASURY_YEAR
                and (valuation.is_on_treasury_curve or (valuation.in_us_dollars and has_government_basis))
            }
            # A valuation in the first days of January may take December's last quote.
            needed = {day.year for day in days} | {(day - timedelta(days=7)).year for day in days}
            for year in sorted(needed - settled, reverse=True):
                if _FIRST_TREASURY_YEAR <= year < this_year:
                    self._treasury_year(year)
            settled |= needed

    def _treasury_year(self, year: int) -> None:
        with self._one_period(str(year)) as period:
            held = self.store.held(period)
            if held and date.fromisoformat(held.checked_at[:10]) > date(year, 12, 31) + _TREASURY_SETTLES_AFTER:
                self.tally.stored.append(self.store.confirm(held, period))
                return
            try:
                self._file(address_of(self.source, self.fetcher.pull, year), f"daily-treasury-rates_{year}.csv", period)
            except NoData:
                has_just_begun = datetime.now(UTC).date() < date(year, 1, 1) + _TREASURY_SETTLES_AFTER
                if not has_just_begun:
                    raise

    def _valuations(self) -> Iterator[set[Valuation]]:
        if not self.coordinator.wants_past_periods:
            return
        for valuations in self.coordinator.valuations_as_they_arrive():
            self.tally.is_idle = False
            yield valuations
            self.tally.is_idle = True

    @contextmanager
    def _one_period(self, period: str) -> Iterator[str]:
        """Go on to the next period after a failure, unless the whole service is out of reach."""
        unanswered_before, self._unanswered_in_a_row = self._unanswered_in_a_row, 0
        try:
            yield period
        except Unavailable as error:
            self._unanswered_in_a_row = unanswered_before + 1
            if isinstance(error, AskedToWait) or self._unanswered_in_a_row == _MOST_UNANSWERED_IN_A_ROW:
                raise Unavailable(f"{period}, after which no more were asked for: {error}") from None
            self.tally.failures.append(f"{period}: {error}")
        except (NoData, PensionsError) as error:
            self.tally.failures.append(f"{period}: {self._explained(error)}")

    def _file(self, address: str, file_name: str | None, period: str = "") -> None:
        file_name = file_name and operating_system.allowed_name(file_name)
        held = self.store.held(period)
        if held and self.source.follows and self.source.key and not held.address.endswith(self._path_of(address)):
            self.tally.notes.append(f"Its request has changed since the last copy, which was from {held.address}.")
        if held and (held.address != address or file_name not in (None, held.file_name)):
            held = None
        reply = self._fetch(address, self._edition(held) if held else None)
        file_name = file_name or operating_system.allowed_name(self._name_for(reply, address))
        stored = self.store.keep(reply, address, file_name, held, period)
        self.tally.stored.append(stored)
        if period and stored.rows:
            self.fetcher.announce(f"downloaded {period}")

    def _path_of(self, address: str) -> str:
        return address.removeprefix(base_of(self.source, self.fetcher.pull))

    def _edition(self, held: Receipt) -> Edition:
        # The addresses of the UN's revisions and of the Z.1's releases each stand for one file, for good.
        is_never_revised = self.source.service == "un" or z1_release.is_dated(held.address)
        file = self.store.folder() / held.file_name
        return Edition(held.etag, held.last_modified, file.stat().st_size if is_never_revised else None)

    def _fetch(self, address: str, held: Edition | None) -> Reply:
        if self.source.service == "world_bank":
            return fetch_all_pages(self.fetcher, self.source, address)
        if self.source.service == "eurostat":
            return fetch_through_queue(self.fetcher, self.source, address, held)
        if self.source.service == "imf" and self.source.standard and self.source.parameters == {"detail": "dataonly"}:
            return fetch_with_attributes(self.fetcher, self.source, address, held)
        return check_data(self.source, self.fetcher.fetch(address, held, SERVICES[self.source.service].accept))

    def _name_for(self, reply: Reply, address: str) -> str:
        """Some readers need the name: Eurostat's TSV, for one, does not say which dataset it is."""
        suffix = next(suffix for start, suffix in _SUFFIXES.items() if reply.head.startswith(start))
        if self.source.service != "url":
            return re.sub(r"\W+", "_", self.source.id or self.source.service)[:80] + suffix
        offered = PurePosixPath(reply.offered_name or unquote(urlsplit(address).path)).name
        name = re.sub(r"[^\w .-]+", "_", offered, flags=re.ASCII)[-120:].strip()
        return name if name and not (reason_to_skip(name) or is_named_like_notes(name)) else f"download{suffix}"
