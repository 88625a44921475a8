"""Which of EIOPA's monthly files are wanted, and where its pages say that they are."""

import calendar
import re
from collections.abc import Collection, Iterable
from datetime import date, timedelta
from pathlib import PurePosixPath
from urllib.parse import parse_qs, unquote, urlsplit

from pension_warehouse.errors import PensionsError
from pension_warehouse.settings.operations import Source
from pension_warehouse.sources.pulling.fetching import AskedToWait, Fetcher
from pension_warehouse.sources.pulling.services import address_of
from pension_warehouse.sources.pulling.web_pages import Link, fetch_links, visible

FIRST_MONTH = date(2014, 12, 31)
# Other sections hold files of the same names: trial runs, and curves for other purposes.
_MONTHLY_SECTION = "monthly technical information"
_EARLIER_PAGE = "previous-releases"
_MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_NAMED_BY_DATE = re.compile(r"eiopa_rfr_(?P<year>20\d\d)(?P<month>0[1-9]|1[0-2])(28|29|30|31)(?!\d)")
_NAMED_IN_WORDS = re.compile(rf"(?P<month>{'|'.join(_MONTH_NAMES)})[ _-]*(?P<year>20\d\d)(?!\d)")


class Listing:
    """The months on EIOPA's pages, by their last day. The page of earlier months is read only if it is needed."""

    def __init__(self, fetcher: Fetcher, source: Source) -> None:
        self._fetcher, self._source = fetcher, source
        page = address_of(source, fetcher.pull)
        links = fetch_links(fetcher, source, page)
        self.addresses = monthly_files(links)
        if not self.addresses:
            raise PensionsError(_no_files_on(page))
        self.latest = max(self.addresses)
        self.earlier_page_failure: PensionsError | None = None
        self._earlier_page = next((link.address for link in links if _EARLIER_PAGE in link.address), None)

    def months_for(self, valuation_dates: Iterable[date], max_age_days: int, held: Collection[date]) -> set[date]:
        """For each date, the last month published on or before it, if that is recent enough to be used."""
        months = set()
        for day in valuation_dates:
            if day < FIRST_MONTH:
                continue
            nearest = min(_last_month_end(day), self.latest)
            if (day - nearest).days > max_age_days or nearest in held:
                continue
            if nearest not in self.addresses:
                self._read_earlier_page()
            usable = [month for month in self.addresses if 0 <= (day - month).days <= max_age_days]
            if usable:
                months.add(max(usable))
        return months

    def _read_earlier_page(self) -> None:
        page, self._earlier_page = self._earlier_page, None
        if page is None:
            return
        try:
            earlier = monthly_files(fetch_links(self._fetcher, self._source, page))
            if not earlier:
                raise PensionsError(_no_files_on(page))
            self.addresses = earlier | self.addresses
        except AskedToWait:
            raise
        except PensionsError as error:
            # The months on the first page can still be had.
            self.earlier_page_failure = error


def _no_files_on(page: str) -> str:
    return (
        f'{page} lists no file under "Monthly technical information". A proxy may be in the way, or the page '
        "has changed: download the months in a browser, and put them in data/raw."
    )


def monthly_files(links: Iterable[Link]) -> dict[date, str]:
    """The address of each month's zip. Where a month is listed twice the first, which is the newer, is taken."""
    addresses: dict[date, str] = {}
    for link in links:
        target = urlsplit(link.address)
        offered_names = parse_qs(target.query).get("filename", [PurePosixPath(unquote(target.path)).name])
        file_name = visible(offered_names[0]).casefold()
        if not link.heading.casefold().startswith(_MONTHLY_SECTION) or not file_name.endswith(".zip"):
            continue
        if month := _month_named(file_name) or _month_named(link.label.casefold()):
            addresses.setdefault(month, link.address)
    return addresses


def _month_named(name: str) -> date | None:
    if found := _NAMED_BY_DATE.match(name):
        return month_end(int(found["year"]), int(found["month"]))
    if found := _NAMED_IN_WORDS.match(name):
        return month_end(int(found["year"]), _MONTH_NAMES.index(found["month"]) + 1)
    return None


def month_end(year: int, month: int) -> date:
    return date(year, month, calendar.monthrange(year, month)[1])


def _last_month_end(day: date) -> date:
    return day if day == month_end(day.year, day.month) else day.replace(day=1) - timedelta(days=1)
