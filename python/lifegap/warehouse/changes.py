"""Changes to a warehouse, one at a time: the frame of a build, a removal and an upgrade."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from lifegap import faults, sql
from lifegap.errors import LifegapError, choices
from lifegap.warehouse import store


class Progress:
    """Hears how a build is going. This one says nothing."""

    def stage(self, text: str) -> None: ...

    def step(self, task: str, name: str, done: int, total: int) -> None: ...


@contextmanager
def changing(path: Path, progress: Progress) -> Iterator[tuple[Path, Path]]:
    """Yields the warehouse's real path and a scratch folder, and words failures of the disk."""
    if str(path).startswith(":memory:"):
        raise LifegapError(
            "A warehouse is a file, and cannot be :memory:. Name a file, or for a frame with no warehouse use a"
            " function such as lifegap.adjusted_rate()."
        )
    with faults.explained(path, writing=path, outcome="The warehouse is unchanged."):
        real = path.resolve()
        with store.workspace(real, lambda: progress.stage(f"Waiting for another build of {path}")) as scratch:
            store.check(path)
            yield real, scratch


def remove(names: Sequence[str], path: Path, progress: Progress | None = None) -> None:
    with changing(path, progress or Progress()) as (real, scratch):
        with store.open_warehouse(path) as con:
            known = sql.column(con, "select dataset from datasets")
        for name in names:
            if name not in known:
                raise LifegapError(f"{path} has no dataset {name}. {choices(name, known)}")
        store.replace(real, scratch, None, names)


def upgrade(path: Path, progress: Progress | None = None) -> tuple[int, int]:
    """Rewrite the warehouse in the current format. Returns its format's version before and after."""

    def version() -> int:
        with store.open_warehouse(path) as con:
            return int(sql.scalar(con, store.VERSION_QUERY))

    with changing(path, progress or Progress()) as (real, scratch):
        before = version()
        store.replace(real, scratch, None)
        return before, version()
