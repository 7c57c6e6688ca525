"""Standard output and error, whose faults are kept apart from those of the work."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

from lifegap import faults
from lifegap.errors import LifegapError


class ClosedPipe(BaseException):
    """Nobody is reading any more."""

    def __init__(self, status: int) -> None:
        self.status = status


class _Guarded:
    def __init__(self, stream: TextIO | None, name: str, closed_status: int) -> None:
        self._stream, self._name, self._closed_status = stream or io.StringIO(), name, closed_status
        if isinstance(stream, io.TextIOWrapper):
            # Windows would give a pipe or a file its code page, which lacks most letters.
            is_chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=stream.encoding if is_chosen else "utf-8", errors="backslashreplace")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            return self._stream.write(text)
        except OSError as error:
            raise self._failed(error) from None

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            raise self._failed(error) from None

    def _failed(self, error: OSError) -> BaseException:
        # Python would try what is left in the buffer again as it exits.
        with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), self._stream.fileno())
        if faults.is_closed_pipe(error):
            return ClosedPipe(self._closed_status)
        return LifegapError(faults.unwritable(self._name, error))


@contextmanager
def guarded() -> Iterator[None]:
    # Results come when the work is done. Progress comes before, so there the status is a shell's for a closed pipe.
    output: Any = _Guarded(sys.stdout, "The output", 0)
    errors: Any = _Guarded(sys.stderr, "The progress", 141)
    with redirect_stdout(output), redirect_stderr(errors):
        yield


def complain(message: str) -> None:
    """Say why the command failed, after what it has printed, as far as the streams still work."""
    with suppress(ClosedPipe, LifegapError):
        sys.stdout.flush()
    with suppress(ClosedPipe, LifegapError):
        print(message, file=sys.stderr, flush=True)


def keep_line_ends() -> None:
    """For CSV, where Windows would otherwise change the line ends inside values too."""
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(newline="")
