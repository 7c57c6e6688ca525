"""Output files appear whole or not at all."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from lifegap import faults
from lifegap.errors import LifegapError


@contextmanager
def replacing(paths: Sequence[Path], *, may_be_database: bool = False) -> Iterator[list[Path]]:
    """Yields a draft for each path, and moves them all into place if nothing fails."""
    for path in paths:
        if os.path.isdir(path):  # noqa: PTH112 (Path's raises where a folder may not be entered)
            raise LifegapError(f"{path} is a folder. Name a file.")
    drafts = [path.with_name(f".{path.name}.{os.getpid()}.part") for path in paths]
    try:
        for path in paths:
            with faults.explained(writing=path):
                _check(path, may_be_database)
                path.parent.mkdir(parents=True, exist_ok=True)
        with faults.explained(writing=paths[0] if len(paths) == 1 else paths[0].parent):
            yield drafts
            for draft, path in zip(drafts, paths, strict=True):
                draft.replace(path)
    finally:
        for draft in drafts:
            with suppress(OSError):
                draft.unlink()


def _check(path: Path, may_be_database: bool) -> None:
    if path.is_file():
        # Windows cannot replace a file that Excel has open. That must show before the first of several is moved.
        with path.open("rb+" if os.name == "nt" else "rb") as file:
            if file.read(12)[8:] == b"DUCK" and not may_be_database:
                raise LifegapError(f"{path} is a database, and was left as it is. Name another file.")
