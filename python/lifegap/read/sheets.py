"""Any table as rows of text, whether it came as delimited text, a worksheet or Parquet."""

import csv
import math
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import dropwhile, islice, takewhile
from pathlib import Path
from typing import Any

import duckdb
from charset_normalizer import from_bytes

from lifegap import limits, sql
from lifegap.errors import InputError, choices
from lifegap.read import error_cells
from lifegap.read.files import CHUNK, Source, with_suffix

Row = tuple[int, list[str]]

_PARQUET_OPTIONS = "hive_partitioning = false"


@dataclass
class Sheet:
    source: Source
    name: str
    # Each row that is not empty, with its line number.
    rows: Callable[[], Iterator[Row]]
    # None where the numbers were stored as numbers.
    delimiter: str | None = None
    encoding: str | None = None
    # Set where DuckDB can read the file itself.
    line_count: int | None = None
    parquet: str | None = None
    # False for one of several worksheets.
    is_only: bool = True
    # A worksheet's numbers with a point that were stored as text, where the point may mark thousands.
    typed_numbers: frozenset[str] = frozenset()

    @cached_property
    def head(self) -> list[Row]:
        return list(islice(self.rows(), 100))

    def rewritten(self, rows: list[Row]) -> "Sheet":
        """A sheet of other rows under the same name, whose numbers have a decimal point."""
        return replace(
            self, rows=rows.__iter__, delimiter=None, line_count=None, parquet=None, typed_numbers=frozenset()
        )


def note_cells(cells: list[str]) -> list[str]:
    """A footer's line, which a separator may have split, without what stands in other columns beside it."""
    return list(takewhile(bool, dropwhile(lambda cell: not cell, cells)))


def sheets(source: Source, scratch: Path, encoding: str | None) -> list[Sheet]:
    path = source.plain(scratch)
    head = source.head()
    if not head.strip():
        raise InputError(source.name, None, "the file is empty.")
    if head.startswith(b"PAR1"):
        return [_parquet(source, path)]
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _worksheets(source, path, scratch, is_zip=head.startswith(b"PK"))
    return [_text(source, path, head, encoding)]


def _text(source: Source, path: Path, head: bytes, chosen: str | None) -> Sheet:
    lines, telling = (None, b"") if chosen else _survey(path)
    encoding = chosen or _encoding(telling)
    sample = head[:200_000].decode(encoding, "replace").removeprefix("\ufeff")
    if len(re.findall("[\x00-\x08\x0e-\x19]", sample)) > len(sample) / 50 or sample.startswith("%PDF"):
        raise InputError(source.name, None, "this is not a table. lifegap reads text, Excel and Parquet files.")
    if re.match(r"\s*<(!doctype|html|\?xml|table)", sample, re.IGNORECASE):
        raise InputError(source.name, None, "this is a web page, not a table. Export or save it as CSV.")
    delimiter = _delimiter(sample)

    def text_lines() -> Iterator[str]:
        # Five bytes have no letter in Windows-1252. They are kept, not refused.
        with path.open(
            encoding=encoding, errors="backslashreplace" if encoding == "cp1252" else "strict", newline=""
        ) as file:
            for number, line in enumerate(iter(lambda: file.readline(limits.LINE_CHARACTERS + 1), ""), 1):
                limits.check(f"{source.name}, line {number}", "characters", len(line), limits.LINE_CHARACTERS, "")
                line = line.replace("\x00", "").replace("\x1a", "").removeprefix("\ufeff")
                yield (
                    re.sub(r" {2,}" if delimiter == "  " else " +", "\t", line.strip())
                    if delimiter.isspace() and delimiter != "\t"
                    else line
                )

    def rows() -> Iterator[Row]:
        reader = csv.reader(text_lines(), delimiter="\t" if delimiter.isspace() else delimiter, skipinitialspace=True)
        line = 0
        try:
            for cells in reader:
                first, line = line + 1, reader.line_num
                if line - first > 20 or (line > first and any(_has_swallowed_rows(cell, delimiter) for cell in cells)):
                    raise InputError(source.name, first, "a quotation mark opens here and is not closed.")
                if any(cell.strip() for cell in cells):
                    yield first, [cell.strip() for cell in cells]
        except csv.Error as error:
            raise InputError(
                source.name, line + 1, f"this is not valid CSV, perhaps for an unclosed quote: {error}."
            ) from None
        except UnicodeError:
            raise InputError(
                source.name, line + 1, f"the text from about here is not {encoding.replace('_', '-')}. Set --encoding."
            ) from None

    is_plain = encoding == "utf_8" and delimiter in "\t,;|"
    return Sheet(source, source.name, rows, delimiter, encoding, lines if is_plain else None)


def _has_swallowed_rows(cell: str, delimiter: str) -> bool:
    return any(re.search(rf"{re.escape(delimiter)}\d+\s*$", line) for line in cell.splitlines()[1:])


def _survey(path: Path) -> tuple[int, bytes]:
    """The number of lines, and a sample that shows the encoding: the first chunk that is not ASCII, however late."""
    lines, last, sample = 0, b"\n", b""
    with path.open("rb") as file:
        while chunk := file.read(CHUNK):
            # A chunk ends after a whole character.
            while chunk[-1] > 127 and len(chunk) < CHUNK + 1000 and (more := file.read(4)):
                chunk += more
            if not sample or (sample.isascii() and not chunk.isascii()):
                sample = chunk
            lines, last = lines + chunk.count(b"\n"), chunk[-1:]
    return lines + (last != b"\n"), sample


def _encoding(sample: bytes) -> str:
    """Text that is not Unicode is taken as Windows-1252. A table has too few words to tell code pages apart."""
    # Any even number of bytes could be UTF-16 without its mark, but a table in it has zero bytes.
    candidates = ["utf_8", "utf_16", "utf_32", *["utf_16_le", "utf_16_be"] * (0 in sample[:100])]
    # A table is not prose, so no candidate is refused for looking like noise.
    found = from_bytes(sample, cp_isolation=candidates, threshold=math.inf, preemptive_behaviour=False).best()
    return found.encoding if found else "cp1252"


def _delimiter(sample: str) -> str:
    """The separator that gives the most rows the same number of cells."""
    if declared := re.match(r'"?sep=(.)', sample):
        return declared[1]
    lines = [line[:100_000] for line in sample.splitlines()[:300] if line.strip()]
    scores = {}
    for delimiter in "\t;|,":
        try:
            widths = [len(row) for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True)]
        except csv.Error:
            continue
        counts = Counter(width for width in widths if width > 1)
        if counts:
            width, rows = counts.most_common(1)[0]
            # A header and its first row agree. Commas in a footer's prose seldom do.
            scores[delimiter] = (rows * (width - 1) if rows > 1 else 0) * (1 if delimiter == "," else 4)
    if scores and max(scores.values()) > 0:
        return max(scores, key=lambda each: scores[each])
    if scores:
        return next(iter(scores))
    return "  " if sum("  " in line.strip() for line in lines) > len(lines) / 2 else " "


def _cell_text(value: Any) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(value)
    if isinstance(value, datetime):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else str(value).strip()


def _worksheets(source: Source, path: Path, scratch: Path, is_zip: bool) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        suffix = _check_workbook(source, path) if is_zip else ".xls"
        book = CalamineWorkbook.from_path(path := with_suffix(path, suffix, scratch))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        if wanted := source.file.sheet:
            if wanted not in book.sheet_names:
                raise InputError(source.name, None, f"it has no sheet {wanted}. {choices(wanted, book.sheet_names)}")
            names = [wanted]
        errors = error_cells.of_workbook(path) if suffix == ".xlsx" else {}
        found = []
        for name in names:
            worksheet = book.get_sheet_by_name(name)
            stored = worksheet.to_python(skip_empty_area=False)
            grid = [[_cell_text(cell) for cell in row] for row in stored]
            error_cells.write_into(grid, errors.get(name, {}))
            typed = frozenset(cell.strip() for row in stored for cell in row if isinstance(cell, str) and "." in cell)
            # A label merged down a column belongs to each of its rows.
            for (top, left), (bottom, right) in worksheet.merged_cell_ranges or []:
                for row in grid[top + 1 : bottom + 1] if left == right and top < len(grid) else []:
                    if left < len(row) and any(row):
                        row[left] = grid[top][left]
            rows = [(number, row) for number, row in enumerate(grid, 1) if any(row)]
            found.append(
                Sheet(
                    source, f"{source.name}, sheet {name}", rows.__iter__, is_only=len(names) == 1, typed_numbers=typed
                )
            )
        book.close()
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError) as error:
        raise InputError(source.name, None, f"the workbook is damaged or has a password: {error}.") from None
    return found


def _check_workbook(source: Source, path: Path) -> str:
    """Refuse a workbook that would not fit in memory, and return the suffix of its format."""
    with zipfile.ZipFile(path) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.check(source.name, "unpacked bytes", size, limits.WORKBOOK_BYTES, "Save the sheet as CSV.")
        names = archive.namelist()
        for name in names:
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                with archive.open(name) as member:
                    corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', member.read(4096))
                if corner:
                    width = sum(26**power * (letter - 64) for power, letter in enumerate(corner[1][::-1]))
                    advice = "Delete the empty rows and columns, or save the sheet as CSV."
                    limits.check(source.name, "cells", width * int(corner[2]), limits.WORKBOOK_CELLS, advice)
    return ".ods" if "content.xml" in names else ".xlsb" if "xl/workbook.bin" in names else ".xlsx"


def damaged_parquet(name: str, error: duckdb.Error) -> InputError:
    cause = str(error).splitlines()[0].rstrip(". ")
    return InputError(name, None, f"the Parquet file is damaged: {cause}. Download or save it again.")


def _parquet(source: Source, path: Path) -> Sheet:
    scan = f"read_parquet({sql.file_literal(path)}, {_PARQUET_OPTIONS})"

    def rows() -> Iterator[Row]:
        try:
            with sql.connect() as con:
                result = con.execute(f"select cast(columns(*) as varchar) from {scan}")
                yield 0, [entry[0] for entry in result.description]
                number = 0
                while batch := result.fetchmany(2048):
                    for row in batch:
                        number += 1
                        yield number, [_cell_text(value) for value in row]
        except duckdb.Error as error:
            raise damaged_parquet(source.name, error) from None

    return Sheet(source, source.name, rows, parquet=scan)
