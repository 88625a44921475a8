"""`make today` in an empty workspace, against replies of the real sizes that are served on loopback."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import PENSIONS, Cost, Figure, run, typical
from benchmarks.replies import holdings
from pension_warehouse.sources.pulling.services import MIRROR_VARIABLE
from pension_warehouse.warehouse.database import count_rows, open_read_only
from pension_warehouse.workspace import Workspace
from tests.sources.pulling.loopback import serving

_HEADLINE_COUNTRIES = "select distinct country from marts.country_debt_latest where pension_debt_pct_gdp is not null"
_LIFE_TABLES = "select distinct table_id, sex from core.mortality_rates where publisher = '{}'"


def today() -> Iterator[Figure]:
    """The server runs in this process, whose memory is not counted. Its pauses after a 429 are cut short."""
    with serving(holdings.of_real_size(), retry_after="0.100") as server, tempfile.TemporaryDirectory() as folder:

        def pensions(home: Path, *arguments: str) -> Cost:
            return run(PENSIONS, "--home", home, *arguments, environment={MIRROR_VARIABLE: server.address})

        def pull_and_refresh(home: Path, sources: str) -> Cost:
            pull, refresh = pensions(home, "pull", sources), pensions(home, "refresh")
            return Cost(pull.seconds + refresh.seconds, max(pull.gigabytes, refresh.gigabytes))

        # The server selects each reply's rows when it is first asked, which must not count as our time.
        pensions(Path(folder, "rehearsal"), "pull", "--essential")
        home, start = Path(folder, "workspace"), server.bytes_sent
        essential = typical(lambda: pull_and_refresh(home, "--essential"), repeats=1)
        _require(home, _HEADLINE_COUNTRIES, at_least=25)
        yield Figure("`make today`: the essential download", (server.bytes_sent - start) / 1e6, " MB", 150)
        yield Figure("The same: pulled and published", essential.times, "×", 20)

        rest = pull_and_refresh(home, "--rest")
        _require(home, _LIFE_TABLES.format("wpp"), at_least=2 * 230)
        _require(home, _LIFE_TABLES.format("eurostat"), at_least=2 * 31)
        # A floor, which shows that the memory was measured on files of the real size.
        yield Figure("The whole of `make today`: download", (server.bytes_sent - start) / 1e6, " MB", at_least=600)
        yield Figure("The same: memory", max(essential.gigabytes, rest.gigabytes), " GB", 2)


def _require(home: Path, query: str, at_least: int) -> None:
    with open_read_only(Workspace(home).warehouse) as connection:
        if (rows := count_rows(connection, f"({query})")) < at_least:
            raise RuntimeError(f"The published warehouse gives {rows} rows, not {at_least} or more, for: {query}")


BENCHMARKS = [today]
