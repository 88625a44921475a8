"""Whatever the bytes, a reader gives rows or a refusal that names the file, within a cap on time and memory."""

import gzip
import random
import re
import resource
import signal
import sys
import traceback
from contextlib import contextmanager

import psutil
import pytest
import tomlkit

from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import Settings, load_settings
from pension_warehouse.sources.files.records import Rows
from pension_warehouse.sources.readers import read_file
from pension_warehouse.warehouse.ingest.frames import to_arrow
from pension_warehouse.workspace import BUNDLED
from tests.sources import test_demography, test_files_as_saved, test_statistics, test_world_bank
from tests.sources.pulling import test_services
from tests.support import ROOT, TABLES, content_of, sample, some

SECONDS, BYTES = 30, 2 * 10**9
MADE_UP = {
    **{path.relative_to(BUNDLED).as_posix(): path.read_bytes()[:3000] for path in sorted(BUNDLED.rglob("*.csv"))},
    **{f"saved/{name}": content for name, content in test_files_as_saved.SAVED.items()},
    **{f"debt/{name}": content for name, content in test_statistics.DEBT.items()},
    **{f"spending/{name}": content for name, content in test_statistics.SPENDING.items()},
    **{f"pulled/{name}": content for name, content in test_services.GOOD.items()},
    "ppd.csv": test_services.PPD,
    "wide.csv": test_world_bank.WIDE,
    "wpp2019/popM.txt": test_demography.POPULATION,
    "life.csv": "table_id,sex,age,qx,country,year\nt,male,0,0.01,FRA,2000\nt,male,1,0.02,FRA,2000",
}
SURPRISES = [
    *b'" , ; \t \r \n \0 % - . : < > { } [ ] \xff \xc3 \xef\xbb\xbf 0 -1 1e999 1e-999 nan inf null true 0000 9999'.split(
        b" "
    ),
    *[b"", b" ", b"9" * 25, b"9" * 5000, b"2020-02-30", b"0001-01-01", b"9999-12-31", b"2020Q5", b"1.5", b"[]", b"{}"],
    "٣²½".encode(),
]


def mutate(content, chance):
    for _ in range(chance.choice([1, 1, 2, 5])):
        words = list(re.finditer(rb'"[^"\n]{0,40}"|[\w.-]+', content[: chance.choice([300, 2000, 10**5])]))
        start, end = chance.choice(words).span() if words else (0, 0)
        lines = content.split(b"\n")
        line = chance.randrange(min(len(lines), chance.choice([8, 10**6])))
        content = chance.choice(
            [
                *[content[:start] + chance.choice(SURPRISES) + content[end:]] * 3,
                content[:end] + chance.choice(SURPRISES) + content[end:],
                content[:start] + (chance.choice(words)[0] if words else b"") + content[end:],
                content.replace(content[start:end], chance.choice(SURPRISES[:-12])) if end - start > 2 else content,
                content[: chance.randint(0, len(content))],
                b"\n".join(lines[: line + 1]),
                b"\n".join(lines[:line] + lines[line + 1 :]),
                b"\n".join(lines[: line + 1] + lines[line:]),
            ]
        )
    return content


@contextmanager
def capped():
    """Processor time, so that a busy machine cannot fail the test."""
    limits = resource.getrlimit(resource.RLIMIT_DATA)
    handler = signal.signal(signal.SIGVTALRM, lambda *_: pytest.fail("A reader ran out of time."))
    signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS)
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_DATA, (psutil.Process().memory_info().data + BYTES, limits[1]))
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, handler)
        resource.setrlimit(resource.RLIMIT_DATA, limits)


def read(name, content):
    for _, piece in read_file(name, content):
        if isinstance(piece, Rows):
            to_arrow(TABLES[piece.table], piece.frame)


def crashes(seeds, rounds, reader=read):
    found, accepted = {}, 0
    for name, seed in seeds.items():
        for number in range(rounds):
            content = mutate(content_of(seed), random.Random(f"{name} {number}"))
            try:
                with capped():
                    reader(name, content)
                accepted += 1
            except PensionsError as refusal:
                assert name in str(refusal)
            except Exception as error:
                frames = [f for f in traceback.extract_tb(error.__traceback__) if "pension_w" in f.filename]
                found.setdefault(
                    f"{frames[-1].filename.rpartition('/')[2]}:{frames[-1].lineno} {error!r:.100}", (name, number)
                )
    # If nearly all were refused, the damage would not be reaching the readers.
    assert accepted > len(seeds) * rounds / 20
    return found


@pytest.mark.parametrize("rounds", some([15, 150], [15]))
def test_made_up_files(rounds):
    assert not crashes(MADE_UP, rounds)


@pytest.mark.parametrize("rounds", some([3, 40], [3]))
def test_the_start_of_every_publisher_s_file(rounds):
    seeds = {}
    for path in sorted(sample("published").glob("*/*")):
        content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        if len(content) < 60_000 or b"\0" not in content[:100]:
            seeds[f"{path.parent.name}/{path.name}"] = content[:60_000]
    assert not crashes(seeds, rounds)


def test_settings(tmp_path):
    def load(name, content):
        (tmp_path / name).write_bytes(content)
        load_settings(tmp_path / name)

    examples = re.findall(r"```toml\n(.*?)```", (ROOT / "docs" / "reference" / "settings.md").read_text(), re.DOTALL)
    assert examples
    defaults = Settings().model_dump(exclude_none=True, exclude={"revaluation": {"default_duration_is_set"}})
    examples += [tomlkit.dumps({name: section}) for name, section in defaults.items() if section]
    for example in examples:
        assert not crashes({"pensions.toml": example}, 300, load)
