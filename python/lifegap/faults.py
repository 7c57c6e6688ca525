"""Plain words for faults of the machine: disks, folders, memory, open files and damaged warehouses."""

import errno
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lifegap.errors import LifegapError

# DuckDB passes the system's errors on as text.
_FULL = "No space left|quota exceeded|File too large|not enough space|disk (is )?full"
_FORBIDDEN = "Permission denied|not permitted|Read-only file system|Access (is )?denied|write.protected"
_DAMAGED = (
    "Corrupt database|Could not read (enough|all) bytes|not a valid DuckDB database|Serialization Error|deserialize"
    "|replaying WAL"
)

MEMORY = "lifegap ran out of memory, or of disk to spill to. Set LIFEGAP_MEMORY=8GB, or split the dataset."


def damaged(warehouse: Path) -> str:
    return (
        f"{warehouse} is damaged or cut short, and was left as it is. Restore it from a copy,"
        " or move it aside and build it again."
    )


def in_use(path: Path) -> str:
    return (
        f"{path} is open in another program, and this system cannot replace an open file."
        " Close it there (a BI tool, a SQL client or a notebook), then try again. It is unchanged."
    )


def unwritable(place: object, cause: BaseException | str) -> str:
    """Why `place` could not be written, and what to do."""
    text = (cause.strerror if isinstance(cause, OSError) else None) or str(cause)
    if is_full(text):
        why = "the disk is full, or a limit on its use was reached. Free some space, then try again."
    elif isinstance(cause, PermissionError) or re.search(_FORBIDDEN, text, re.IGNORECASE):
        why = "permission is denied. Choose a folder that you may write to, and close any program that has it open."
    elif isinstance(cause, NotADirectoryError | FileExistsError):
        why = "a file is in the place of one of its folders."
    elif isinstance(cause, FileNotFoundError):
        why = "its folder does not exist."
    else:
        why = f"{text.partition(chr(10))[0].rstrip('.')}."
    return f"{place} cannot be written: {why}"


def is_full(text: str) -> bool:
    return bool(re.search(_FULL, text, re.IGNORECASE))


def is_closed_pipe(error: OSError) -> bool:
    return isinstance(error, ConnectionError) or (os.name == "nt" and error.errno == errno.EINVAL)


def _kind(error: BaseException) -> str:
    """The name of a DuckDB error, found without the time that its import takes."""
    return type(error).__name__ if "duckdb" in type(error).__module__ else ""


def refusal(error: BaseException) -> LifegapError:
    """The message that our SQL gave to error(), without DuckDB's heading and its quote of the query."""
    return LifegapError(str(error).removeprefix("Invalid Input Error: ").partition("\n\nLINE ")[0])


def is_damage(error: BaseException) -> bool:
    """Whether DuckDB failed on the bytes of a database, and not of a Parquet file that a query names."""
    is_reading = _kind(error) in ("IOException", "FatalException", "SerializationException", "Error")
    return is_reading and bool(re.search(_DAMAGED, str(error), re.IGNORECASE)) and '.parquet"' not in str(error)


def _is_of_storage(error: BaseException) -> bool:
    """Whether the system, or DuckDB on its behalf, failed on a file."""
    if _kind(error) in ("IOException", "FatalException", "TransactionException"):
        return True
    return isinstance(error, OSError) or bool(_kind(error) and is_full(str(error)))


@contextmanager
def explained(warehouse: Path | None = None, writing: object = None, outcome: str = "") -> Iterator[None]:
    """Turn these faults into a LifegapError. `writing` is what the work inside writes, if not temporary files."""
    try:
        yield
    except Exception as error:
        if isinstance(error, RuntimeError) and str(error) == "Query interrupted":
            # DuckDB's way with a Ctrl-C.
            raise KeyboardInterrupt from None
        if isinstance(error, MemoryError) or _kind(error) == "OutOfMemoryException":
            message = MEMORY
        elif warehouse and is_damage(error):
            raise LifegapError(damaged(warehouse)) from None
        elif is_damage(error) or not _is_of_storage(error):
            raise
        elif writing:
            message = unwritable(writing, error)
        elif isinstance(error, OSError) and "No usable temporary directory" in str(error):
            message = "There is no temporary folder with room to write. Free some space, or name a folder in TMPDIR."
        elif is_full(str(error)):
            message = unwritable(f"A temporary file in {tempfile.tempdir or 'the temporary folder'}", error)
        elif isinstance(error, OSError) and error.filename:
            message = f"{error.filename} cannot be used: {error.strerror}."
        else:
            message = str(error)
        raise LifegapError(f"{message} {outcome}".strip()) from None
