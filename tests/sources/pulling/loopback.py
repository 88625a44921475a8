"""Every standard source's service on one loopback port, behaving as the publishers' guides say.

python -m tests.sources.pulling.loopback --port 8765 [--samples FOLDER]
PENSIONS_MIRROR=http://127.0.0.1:8765 make today
"""

import argparse
import gzip
import hashlib
import re
import threading
import time
import uuid
from contextlib import contextmanager, suppress
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, quote, unquote, urlsplit

from tests.sources.pulling import holdings, sdmx

EIOPA_PAGE = "/tools-and-data/risk-free-interest-rate-term-structures_en"
EIOPA_EARLIER_PAGE = (
    "/tools-and-data/risk-free-interest-rate-term-structures/risk-free-rate-previous-releases-and-preparatory-phase_en"
)
FIRST_MONTH_ON_MAIN_PAGE = date(2022, 12, 31)
QUEUE = "/eurostat/api/dissemination/1.0/async"
QUEUED_DATASET = "demo_mlifetable"
DOWNLOADS_BEFORE_429 = 3
ANNEX = "/document/download/403cc04f-9487-406b-a48a-22538e0d461c_en"
WEO = "IMF.RES,WEO"


def soap(content):
    return (
        '<?xml version="1.0"?><env:Envelope xmlns:env="http://schemas.xmlsoap.org/soap/envelope/"><env:Body>'
        f"{content}</env:Body></env:Envelope>"
    ).encode()


def queued(ticket):
    return soap(
        f'<ns0:syncResponse xmlns:ns0="urn:sync"><queued><id>{ticket}</id><status>SUBMITTED</status></queued></ns0:syncResponse>'
    )


def queue_status(status):
    return soap(
        f'<ns0:asyncResponse xmlns:ns0="urn:async"><ns0:status><ns0:key>k</ns0:key><ns0:status>{status}</ns0:status></ns0:status></ns0:asyncResponse>'
    )


def fault(code, words):
    return soap(f"<env:Fault><faultcode>{code}</faultcode><faultstring>{words}</faultstring></env:Fault>")


def section(heading, files):
    """A folding section of EIOPA's page. `files` gives each file's name by its id."""
    links = "".join(
        f'<div class="ecl-file"><a href="/document/download/{file_id}_en?filename={quote(name)}" '
        f'data-untranslated-label="{name.removesuffix(".zip")}"><span>Download</span></a></div>'
        for file_id, name in files.items()
    )
    return f"<details><summary>{heading} <span></span></summary><div>{links}</div></details>"


def web_page(content):
    return f"<!DOCTYPE html><html><body>{content}</body></html>".encode()


class Services(ThreadingHTTPServer):
    """`requests` lists the paths asked for. A path that holds a key of `overrides` is answered by its function.

    The SDMX services judge a key by `recorded`, the real services' structures, or else by the codes that are held.
    """

    request_queue_size = 64

    def __init__(self, held, port=0, retry_after="10.000", recorded=None):
        super().__init__(("127.0.0.1", port), Handler)
        self.held, self.retry_after, self.recorded = held, retry_after, recorded or {}
        self.address = f"http://127.0.0.1:{self.server_port}"
        self.requests, self.overrides, self.closing = [], {}, threading.Event()
        self.months_sent, self.files_sent = [], []
        self.bytes_sent, self.counting = 0, threading.Lock()
        self.datasets = held.eurostat | held.oecd | {WEO: held.imf}
        self.z1_release = "20260911"
        self._file_ids, self._polls, self._in_a_row, self._busy_until = {}, 0, 0, 0.0
        self._queued_reply = b""

    def silence(self):
        """An override that never answers."""
        self.closing.wait()
        return 503, b""

    def answer(self, target, headers):
        """The status, the body and any headers."""
        path, query = unquote(urlsplit(target).path), parse_qs(urlsplit(target).query)
        for words, override in self.overrides.items():
            if words in target:
                return override()
        routes = {
            r"/public/rest/data/([^/]+)/(.+)": lambda flow, key: self._oecd(flow, key, query),
            r"/public/rest/contentconstraint/(.+)/CR_A_(.+)/": lambda agency, flow: self._codes(f"{agency},{flow},1.0"),
            r"/eurostat/api/dissemination/sdmx/2\.1/data/(\w+)/?(.*)": lambda name, key: self._eurostat(
                name, key, query
            ),
            r"/eurostat/api/dissemination/sdmx/2\.1/contentconstraint/ESTAT/(\w+)": self._codes,
            rf"{QUEUE}/status/\w+": self._queue_status,
            rf"{QUEUE}/data/\w+": lambda: (200, self._queued_reply),
            rf"/external/sdmx/2\.1/data/{WEO}/(.+)": lambda key: self._imf(key, query, headers),
            r"/external/sdmx/2\.1/availableconstraint/(.+)/all/all/all": self._codes,
            r"/wpp/assets/Excel Files/1_Indicator \(Standard\)/CSV_FILES/(.+)": lambda name: self._un(name, headers),
            r"/resource-center/.+/daily-treasury-rates\.csv/(\d{4})/all": self._treasury,
            r"/service/data/EXR/.+": lambda: (200, self.held.ecb),
            r"/api/": lambda: (
                (400, b"") if holdings.RETIRED_VARIABLE in query["variables"][0] else (200, self.held.ppd)
            ),
            r"/releases/z1/": self._z1_page,
            rf"/releases/z1/{self.z1_release}/z1_csv_files\.zip": lambda: (200, self.held.z1),
            ANNEX: lambda: (200, self.held.ageing_report),
            r"/regional/zip/SAGDP\.zip": lambda: (200, self.held.bea),
            EIOPA_PAGE: self._eiopa_page,
            EIOPA_EARLIER_PAGE: self._eiopa_earlier_page,
            r"/document/download/(.+)_en": self._eiopa_file,
        }
        for pattern, respond in routes.items():
            if found := re.fullmatch(pattern, path):
                return respond(*found.groups())
        return 404, web_page("Not found")

    def _structure(self, dataset):
        held = sdmx.structure_of(self.datasets[dataset])
        return {name: self.recorded[dataset][name] for name in held} if dataset in self.recorded else held

    def _codes(self, dataset):
        return (
            (200, sdmx.constraint(self._structure(dataset))) if dataset in self.datasets else (404, b"NoResultsFound")
        )

    def _fits(self, dataset, key):
        return len(sdmx.codes_asked(key)) in (0, len(self._structure(dataset)))

    def _selected(self, dataset, key, query):
        first, last = query.get("startPeriod", ["0"])[0], query.get("endPeriod", ["9999"])[0]
        return sdmx.selected(self.datasets[dataset], key, first, last, query.get("detail") == ["dataonly"])

    def _oecd(self, flow, key, query):
        if flow not in self.datasets:
            return 404, b"Could not find Dataflow and/or DSD related with this data request"
        if not self._fits(flow, key):
            return 422, b"Not enough key values in query"
        rows = self._selected(flow, key, query)
        return (200, rows) if rows else (404, b"NoResultsFound")

    def _eurostat(self, dataset, key, query):
        if dataset not in self.datasets:
            return 404, fault(100, f"ERR_NOT_FOUND_4: {dataset} is not available for dissemination")
        if not self._fits(dataset, key):
            return 400, fault(140, "INVALID_QUERY_NB_FILTERS")
        listed = self._structure(dataset).values()
        if any(asked - set(codes) for asked, codes in zip(sdmx.codes_asked(key), listed, strict=False)):
            return 400, fault(150, "INVALID_QUERY_DIMENSION_VALUE: Query is invalid as per its structure's definition")
        if not (rows := self._selected(dataset, key, query)):
            return 400, fault(100, "NO_RESULTS")
        if dataset == QUEUED_DATASET:
            self._polls, self._queued_reply = 0, gzip.compress(rows, 1, mtime=0)
            return 200, queued(dataset)
        return 200, gzip.compress(rows, 1, mtime=0)

    def _queue_status(self):
        self._polls += 1
        return 200, queue_status("AVAILABLE" if self._polls > 1 else "PROCESSING")

    def _imf(self, key, query, headers):
        if "application/vnd.sdmx.data+csv" not in headers.get("Accept", ""):
            return 200, b"<?xml version='1.0'?><StructureSpecificData/>"
        if not self._fits(WEO, key):
            return 400, b"Too many key values"
        return 200, self._selected(WEO, key, query) or self.datasets[WEO].partition(b"\n")[0] + b"\n"

    def _un(self, name, headers):
        if name not in self.held.un:
            return 404, b""
        etag = f'"{hashlib.sha256(self.held.un[name]).hexdigest()[:16]}"'
        if headers.get("If-None-Match") == etag:
            return 304, b""
        self.files_sent.append(name)
        return 200, self.held.un[name], {"ETag": etag}

    def _treasury(self, year):
        return 200, self.held.treasury.get(int(year), b"")

    def _z1_page(self):
        releases = ("20200312", self.z1_release)
        return 200, web_page("".join(f'<a href="/releases/z1/{day}/z1_csv_files.zip">CSV</a>' for day in releases))

    def _monthly_sections(self, months, heading, name_of):
        years = sorted({month.year for month in months}, reverse=True)
        ids = {month: self._file_ids.setdefault(month, str(uuid.uuid4())) for month in months}
        return "".join(
            section(f"{heading} {year}", {ids[month]: name_of(month) for month in months if month.year == year})
            for year in years
        )

    def _eiopa_page(self):
        months = [month for month in self.held.eiopa if month >= FIRST_MONTH_ON_MAIN_PAGE]
        look_alikes = {"trial": "December 2021.zip", "later": "EIOPA_RFR_20991231.zip"}
        return 200, web_page(
            f'<h2>Previous releases</h2><a href="{EIOPA_EARLIER_PAGE}">Go to the previous RFR releases</a>'
            + self._monthly_sections(months, "Monthly Technical information", "EIOPA_RFR_{:%Y%m%d}.zip".format)
            + section("New market data provider: Parallel calculations", look_alikes)
        )

    def _eiopa_earlier_page(self):
        months = [month for month in self.held.eiopa if month < FIRST_MONTH_ON_MAIN_PAGE]
        return 200, web_page(
            self._monthly_sections(months, "Monthly technical information -", "{:%B %Y}\u200b.zip".format)
        )

    def _eiopa_file(self, file_id):
        month = next((month for month, known in self._file_ids.items() if known == file_id), None)
        if month is None:
            return 404, web_page("Not found")
        if self._in_a_row == DOWNLOADS_BEFORE_429:
            self._in_a_row, self._busy_until = 0, time.monotonic() + float(self.retry_after)
        if time.monotonic() < self._busy_until:
            return 429, b"", {"Retry-After": self.retry_after}
        self._in_a_row += 1
        self.months_sent.append(month)
        return 200, self.held.eiopa[month]


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        status, body, *headers = self.server.answer(self.path, self.headers)
        with self.server.counting:
            self.server.bytes_sent += len(body)
        # A client that has given up is no fault of the server's.
        with suppress(ConnectionError):
            self.send_response(status)
            for name, value in {"Content-Length": len(body), **(headers[0] if headers else {})}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@contextmanager
def serving(held, **options):
    with Services(held, **options) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--port", type=int, default=0, help="Default: any free port.")
    parser.add_argument("--samples", type=Path, help="The publishers' sample files. Default: made-up files.")
    parser.add_argument("--retry-after", default="10.000", help="The wait that EIOPA's 429 asks for.")
    options = parser.parse_args()
    held = holdings.from_samples(options.samples) if options.samples else holdings.made_up()
    recorded = sdmx.recorded_structures(options.samples / "services") if options.samples else None
    with Services(held, options.port, options.retry_after, recorded) as server, suppress(KeyboardInterrupt):
        print(server.address, flush=True)
        server.serve_forever()


if __name__ == "__main__":
    main()
