"""Reads a warehouse of any format as one of the current format, without changing the file."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from lifegap import paths, sql
from lifegap.errors import LifegapError
from lifegap.warehouse import migrations
from lifegap.warehouse.store import open_warehouse


@contextmanager
def open_current(path: Path, *, spill: Path | None = None) -> Iterator[sql.Connection]:
    """As open_warehouse, but a file of format 1 is read through a migrated temporary copy."""
    with open_warehouse(path, spill=spill) as con:
        if migrations.can_be_read(con):
            yield con
            return
        with paths.temporary_folder() as folder:
            copy = Path(folder, "current.duckdb")
            try:
                _copy(path, copy)
                con.close()
                with sql.connect(copy, spill=Path(folder, "spill")) as writer:
                    migrations.migrate(writer)
                    writer.execute("checkpoint")
            except (OSError, duckdb.IOException, duckdb.TransactionException, duckdb.FatalException) as error:
                raise LifegapError(
                    f"{path} is of an older format, and a copy of it could not be written in {copy.parent.parent}:"
                    f" {error}. Free some space there, or run `lifegap upgrade`."
                ) from None
            with open_warehouse(copy, spill=spill) as migrated:
                yield migrated


def _copy(path: Path, copy: Path) -> None:
    """With any changes still in its log. That goes first: on POSIX, closing the file drops the lock on writers."""
    real = path.resolve()
    if (log := real.with_name(f"{real.name}.wal")).exists():
        shutil.copyfile(log, copy.with_name(f"{copy.name}.wal"))
    shutil.copyfile(real, copy)
