"""The errors and warnings that users see: a message, and no traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class LifegapError(Exception):
    """Something the user can put right."""


class LifegapWarning(UserWarning):
    """One of a build's warnings, with its `dataset` and `code` as the table data_issues has them."""

    def __init__(self, text: str, dataset: str = "", code: str = "") -> None:
        super().__init__(text)
        self.dataset, self.code = dataset, code


class WarnedError(LifegapError):
    """The work was done, and gave warnings that the user asked to fail on."""


class InputError(LifegapError):
    """A fault in a file, with its place."""

    def __init__(self, file: str, line: int | None, cause: str) -> None:
        super().__init__(f"{file}{f', line {line}' if line else ''}: {cause}")
        self.file = file


class UnreadTableError(InputError):
    """A table that a declared layout might read. Unless `is_of_shape`, the fault may as well be in one value."""

    def __init__(self, file: str, line: int | None, cause: str, *, is_of_shape: bool = True) -> None:
        super().__init__(file, line, cause)
        self.is_of_shape = is_of_shape


class BadValueError(LifegapError):
    """A value that cannot be read. The reader that knows its place turns it into an InputError."""

    def __init__(self, value: str, cause: str) -> None:
        super().__init__(f"{value[:80]!r} {cause}")
        self.value, self.cause = value, cause


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def some_of(names: Iterable[str], most: int = 6) -> str:
    listed = list(names)
    return ", ".join(listed[:most]) + (f" and {len(listed) - most} more" if len(listed) > most else "")


def choices(given: str, known: Iterable[str]) -> str:
    """Suggest the nearest known name, and list them."""
    names = sorted(known)
    near = get_close_matches(given, names, n=1)
    return (f"Did you mean {near[0]}? " if near else "") + f"Choose from: {some_of(names, 40)}."
