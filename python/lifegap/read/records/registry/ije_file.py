"""IJE mortality records of fixed width. The coded fields are copied out as the file streams by; names never are."""

import re
from collections.abc import Collection, Iterator
from itertools import chain
from pathlib import Path
from uuid import uuid4

import numpy as np
from numpy.typing import NDArray

from lifegap import limits, project, sql
from lifegap.errors import InputError
from lifegap.read.io.files import Source
from lifegap.read.io.sheets import Sheet, scanned
from lifegap.read.values.labels import key

FORMAT = "IJE mortality records"
# The year and the state of death, the certificate's number and the flag for a void record. The sex is in column 189.
_START = re.compile(rb"(19|20)\d\d[A-Z]{2}[\d ]{6}[01 ]")
_SEX = 188
# A record that ends before the day of death was cut off.
_SHORTEST = 240
_SEPARATOR = 0x1F
Bytes = NDArray[np.uint8]


def recognise(source: Source) -> bool:
    line = source.head()[:6000].removeprefix(b"\xef\xbb\xbf").splitlines()[:1]
    return bool(
        line and len(line[0]) >= _SHORTEST and _START.match(line[0]) and not re.search(rb"[\t|;,]", line[0][:26])
    )


def as_sheet(source: Source, scratch: Path, wanted: Collection[str]) -> Sheet:
    """`wanted` names further fields."""
    fields = {
        row["field"]: range(int(row["first_column"]) - 1, int(row["first_column"]) - 1 + int(row["width"]))
        for row in project.seed("ije_fields")
        if row["is_always_read"] == "true" or key(row["field"]) in map(key, wanted)
    }
    # Each field is followed by a place for the separator, and the last by one for the line's end.
    places = np.array([place for span in fields.values() for place in (*span, 0)])
    ends = np.cumsum([len(span) + 1 for span in fields.values()]) - 1
    with (path := scratch / f"{uuid4().hex}.txt").open("wb") as target:
        for records in _records(source, int(places.max()) + 1):
            copied = records.take(places, axis=1)
            copied[(copied < 0x20) | (copied > 0x7E)] = ord(" ")
            copied[:, ends] = _SEPARATOR
            copied[:, -1] = ord("\n")
            target.write(copied.tobytes())
    names = dict.fromkeys(fields, "varchar")
    trimmed = ", ".join(
        f"rtrim({name}) as {name}" if len(span) == 1 else f"trim({name}) as {name}" for name, span in fields.items()
    )
    return scanned(
        source,
        f"(select {trimmed} from read_csv({sql.file_literal(path)}, columns = {names}, delim = chr({_SEPARATOR}),"
        " header = false, quote = '', auto_detect = false, compression = 'none', hive_partitioning = false))",
    )


def _records(source: Source, width: int) -> Iterator[Bytes]:
    """Batches of records, as rows of at least `width` characters."""
    newline = b"\n" if b"\n" in source.head() or b"\r" not in source.head() else b"\r"
    rest, first = b"", 1
    # The length of a record that has only ASCII.
    usual = 0
    for chunk in chain(source.chunks(), [newline]):
        text = rest + chunk if rest or first > 1 else chunk.removeprefix(b"\xef\xbb\xbf")
        end, size = text.rfind(newline) + 1, text.find(newline) + 1
        rest = text[end:]
        limits.check(f"{source.name}, line {first}", "characters", len(rest), limits.LINE_CHARACTERS, "")
        content = np.frombuffer(text, np.uint8, end)
        if (
            size > width
            and end % size == 0
            and (content[size - 1 :: size] == newline[0]).all()
            and (size == usual or text.isascii())
        ):
            records, usual = content.reshape(-1, size), size
            numbers = first + np.arange(len(records))
            first += len(records)
        else:
            lines = text[:end].split(newline)[:-1]
            usual = next((len(line) + 1 for line in lines if line.isascii() and line.strip()), usual)
            filled = {number: line for number, line in enumerate(lines, first) if line.strip(b" \r\x1a")}
            joined = b"".join(_by_character(line, usual)[:width].ljust(width) for line in filled.values())
            records, numbers = np.frombuffer(joined, np.uint8).reshape(-1, width), np.array(list(filled))
            first += len(lines)
        _check(source, records, numbers)
        yield records


def _by_character(line: bytes, usual: int) -> bytes:
    """In UTF-8 a letter with an accent takes two bytes, and moves the later fields unless its own was cut to fit."""
    if line.isascii() or len(line) + 1 == usual:
        return line
    try:
        return line.decode().encode("ascii", "replace")
    except UnicodeError:
        return line


def _check(source: Source, records: Bytes, numbers: NDArray[np.int_]) -> None:
    def is_among(first: int, last: int, allowed: bytes) -> NDArray[np.bool_]:
        table = np.zeros(256, bool)
        table[list(allowed)] = True
        return np.asarray(table[records[:, first:last]].all(axis=1))

    digits = b"0123456789"
    # A void record may be blank but for its number.
    is_whole = is_among(_SEX, _SEX + 1, b"MFU") & is_among(236, _SHORTEST, digits + b" ") & is_among(236, 238, digits)
    is_sound = is_among(0, 4, digits) & (is_whole | is_among(12, 13, b"1"))
    if not is_sound.all():
        cause = (
            "this is no whole IJE record: it needs the year in columns 1-4, M, F or U in 189, and the month of death"
            " in 237-238. Check that its fields have not moved, and that the file was not cut off."
        )
        raise InputError(source.name, int(numbers[np.argmin(is_sound)]), cause)
