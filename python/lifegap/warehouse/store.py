"""Opens warehouses, and replaces one whole or not at all."""

import os
import re
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from lifegap import faults, sql
from lifegap.errors import LifegapError
from lifegap.warehouse import migrations, tables
from lifegap.warehouse.merge import merge

# The name under which a warehouse is attached. Its file's name could be any schema's.
NAME = "warehouse"
VERSION_QUERY = "select max(format_version) from lifegap_meta.warehouse"


def open_warehouse(path: Path, *, spill: Path | None = None) -> sql.Connection:
    """A connection that can read the warehouse and cannot change it."""
    if not path.exists():
        raise LifegapError(f"There is no warehouse at {path}. Run `lifegap build` first, or name it with --db.")
    refusal = f"{path} is not a lifegap warehouse, and was left as it is. Choose another --db."
    if not path.is_file():
        raise LifegapError(refusal)
    try:
        with path.open("rb") as file:
            is_database = file.read(12)[8:] == b"DUCK"
    except PermissionError:
        # Windows says the same of a file that another program is writing.
        raise LifegapError(
            f"{path} cannot be read: it is open for writing in another program, or permission is denied."
            " Close it there, or open it read-only."
        ) from None
    if not is_database:
        raise LifegapError(refusal)
    con = sql.connect(spill=spill)
    try:
        con.execute(f"attach {sql.literal(path.absolute())} as {NAME} (read_only); use {NAME}")
        version = sql.scalar(con, VERSION_QUERY)
    except duckdb.CatalogException:
        con.close()
        raise LifegapError(refusal) from None
    except duckdb.Error as error:
        con.close()
        if faults.is_damage(error):
            raise LifegapError(faults.damaged(path)) from None
        if re.search(
            r"\block\b|already (open|attached)|being used|conflict|sharing violation", str(error), re.IGNORECASE
        ):
            holder = re.search(r"held in (\S+ \(PID \d+\))", str(error))
            raise LifegapError(
                f"{path} is open for writing in {holder[1] if holder else 'another program'}. Close it there,"
                " or open it read-only."
            ) from None
        raise LifegapError(f"{path} cannot be opened, and was left as it is: {error}") from None
    if version is None or version > tables.FORMAT_VERSION:
        con.close()
        raise LifegapError(
            f"{path} has format version {version}, from a newer lifegap; this one reads up to {tables.FORMAT_VERSION}."
            " Upgrade lifegap. The file was left as it is."
        )
    return con


@contextmanager
def querying(path: Path) -> Iterator[sql.Connection]:
    """A connection for the user's own SQL, whose mistakes keep DuckDB's words."""
    try:
        with faults.explained(path), open_warehouse(path) as con:
            try:
                yield con
            except (duckdb.CatalogException, duckdb.BinderException) as error:
                if migrations.can_be_read(con):
                    raise
                advice = f"{path} is of an older format. `lifegap upgrade` adds the newer tables and columns."
                raise LifegapError(f"{error}\n{advice}") from None
            finally:
                # After a Ctrl-C, closing would wait for the rest of the query.
                con.interrupt()
    except duckdb.Error as error:
        raise LifegapError(str(error)) from None


@contextmanager
def workspace(path: Path, on_wait: Callable[[], None]) -> Iterator[Path]:
    """A scratch folder beside the warehouse, held by one process at a time. A killed one's is cleared by the next."""
    from filelock import FileLock, Timeout

    if not path.parent.is_dir():
        raise LifegapError(f"The folder {path.parent} does not exist. Create it, or choose another --db.")
    if path.is_dir():
        raise LifegapError(f"{path} is a folder, not a lifegap warehouse. Name a file with --db.")
    scratch = path.with_name(f".{path.name}.build")
    lock_file = path.with_name(f".{path.name}.lock")
    lock = FileLock(lock_file)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        on_wait()
        lock.acquire()
    try:
        shutil.rmtree(scratch, ignore_errors=True)
        # Private, since death records pass through it.
        scratch.mkdir(mode=0o700, exist_ok=True)
        if any(scratch.iterdir()):
            raise LifegapError(f"{scratch} is left from an earlier build and cannot be cleared. Delete it.")
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        # Removed while still held: filelock makes a waiter that then locks the old file try again.
        with suppress(OSError):
            lock_file.unlink()
        lock.release()


def check(path: Path) -> None:
    """Fail now, not after the work, if the file could not be replaced."""
    if path.exists():
        open_warehouse(path).close()
        if not os.access(path, os.W_OK):
            raise LifegapError(f"{path} is read-only. Allow writing to it, or choose another --db.")


def _log_of(path: Path) -> Path:
    return path.with_name(f"{path.name}.wal")


def replace(path: Path, scratch: Path, staged: Path | None, removed: Sequence[str] = ()) -> None:
    """Put the staged datasets into the warehouse, and take out `removed`. The work is done on a copy."""
    if staged and not path.exists():
        _log_of(path).unlink(missing_ok=True)
        return _swap(staged, path)
    if _log_of(path).exists():
        # A program ended with changes still in its log. Beside the new file, the log would corrupt it.
        open_warehouse(path).close()
        try:
            sql.connect(path).execute("checkpoint").close()
        except duckdb.Error:
            raise LifegapError(f"{path} has unsaved changes and is open in another program. Close it there.") from None
    copy = scratch / "next.duckdb"
    # On POSIX, closing any handle on a file drops its locks, so the copy's stays open too.
    with open_warehouse(path) as guard, path.open("rb") as old:
        with copy.open("wb") as new:
            shutil.copyfileobj(old, new, 1 << 22)
        merge(copy, staged, removed, scratch)
        shutil.copymode(path, copy)
        # The guard has kept writers out so far. Windows cannot replace a file that is open.
        if os.name == "nt":
            guard.close()
            old.close()
        return _swap(copy, path)


def _swap(new: Path, path: Path) -> None:
    if _log_of(new).exists():
        raise LifegapError(f"{faults.unwritable(path, 'disk full')} It is unchanged.")
    with new.open("rb+") as file:
        os.fsync(file.fileno())
    try:
        new.replace(path)
    except PermissionError:
        raise LifegapError(faults.in_use(path)) from None
