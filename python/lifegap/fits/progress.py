"""Lets a long analysis say how far it is. `lifegap build` listens; under a bare dbt nothing does."""

from collections.abc import Callable

listener: Callable[[str, int, int], None] | None = None


def report(task: str, done: int, total: int) -> None:
    if listener:
        listener(task, done, total)
