"""A bar for each source that is being pulled, on a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskID, TextColumn, TimeElapsedColumn
from rich.table import Column

from pension_warehouse.cli.terminal import harmless, say
from pension_warehouse.sources.pulling.progress import ProgressLines, Transfer


class ProgressBars(ProgressLines):
    """A bar pulses until its reply's size is known, and gives way to its source's result."""

    def __init__(self, bars: Progress) -> None:
        self._bars = bars
        self._tasks: dict[str, TaskID] = {}

    def start(self, name: str) -> None:
        self._tasks[name] = self._bars.add_task(name, total=None, news="waiting for an answer")

    def update(self, name: str, news: str | Transfer) -> None:
        self._bars.update(self._tasks[name], news=harmless(str(news)))
        if isinstance(news, Transfer) and news.total_bytes:
            # A task that reaches its total stops its clock, and the source still has its file to check.
            self._bars.update(self._tasks[name], completed=news.received_bytes, total=news.total_bytes + 1)

    def finish(self, name: str) -> None:
        self._bars.remove_task(self._tasks.pop(name))


@contextmanager
def shown_progress() -> Iterator[ProgressLines]:
    """Bars where standard error is a terminal that can redraw them, and plain lines elsewhere."""
    console = Console(stderr=True)
    if not (sys.stderr.isatty() and console.is_interactive):
        yield ProgressLines(say)
        return
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(bar_width=16),
        TimeElapsedColumn(),
        TextColumn("{task.fields[news]}", markup=False, table_column=Column(ratio=1, no_wrap=True)),
    )
    # Results are printed above the bars, unless they go to a file.
    with Progress(*columns, console=console, transient=True, expand=True, redirect_stdout=sys.stdout.isatty()) as bars:
        yield ProgressBars(bars)
