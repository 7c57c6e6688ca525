"""A build's progress on standard error: bars on a terminal, a line for each stage elsewhere."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress as bars
from rich.console import Console

from lifegap.terminal.text import printable
from lifegap.warehouse.changes import Progress

# A build that is quick says only its stages.
_SECONDS_BETWEEN_LINES = 30


class _Lines(Progress):
    def __init__(self) -> None:
        self._last = time.monotonic()

    def stage(self, text: str) -> None:
        self._say(f"{printable(text)} ...")

    def step(self, task: str, name: str, done: int, total: int) -> None:
        if time.monotonic() - self._last >= _SECONDS_BETWEEN_LINES:
            self._say(f"  {task}: {done} of {total}")

    def _say(self, line: str) -> None:
        print(line, file=sys.stderr, flush=True)
        self._last = time.monotonic()


class _Bars(Progress):
    def __init__(self, display: bars.Progress) -> None:
        self._display = display
        self._main = display.add_task("Starting", total=None)
        self._inner = display.add_task("", visible=False)

    def stage(self, text: str) -> None:
        self._display.update(self._main, description=printable(text))

    def step(self, task: str, name: str, done: int, total: int) -> None:
        self._display.update(self._inner, visible=not name)
        self._display.update(
            self._main if name else self._inner, description=f"{task} {name}", completed=done, total=total
        )


@contextmanager
def shown() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield _Lines()
        return
    columns = (
        bars.SpinnerColumn(),
        bars.BarColumn(),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.description}", markup=False),
    )
    with bars.Progress(*columns, console=Console(stderr=True), transient=True) as display:
        yield _Bars(display)
