"""Any table as rows of text, whether it came as delimited text, a worksheet, Parquet or a statistics program's file."""

import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cache, cached_property
from itertools import dropwhile, islice, takewhile
from pathlib import Path
from typing import Any

import duckdb

from lifegap import limits, sql
from lifegap.errors import InputError, choices
from lifegap.read.io import error_cells, statistical
from lifegap.read.io.delimited import DelimitedText, Row
from lifegap.read.io.files import Source, with_suffix


@dataclass
class Sheet:
    source: Source
    name: str
    # Each row that is not empty, with its line number.
    rows: Callable[[], Iterator[Row]]
    # None where the numbers were stored as numbers.
    delimiter: str | None = None
    text: DelimitedText | None = None
    # SQL that scans the rows, where DuckDB can. The header is then row 0.
    scan: str | None = None
    # False for one of several worksheets.
    is_only: bool = True
    # A worksheet's numbers with a point that were stored as text, where the point may mark thousands.
    typed_numbers: frozenset[str] = frozenset()
    # Where the first row is known to be the header, the rows that stood above it.
    title_rows: Sequence[Row] | None = None
    # By header, the label that a statistics program keeps for the variable.
    descriptions: Mapping[str, str] = field(default_factory=dict)
    # The setting of that name, if it applies to this table.
    keep: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    @cached_property
    def head(self) -> list[Row]:
        return list(islice(self.rows(), 100))

    def above(self, header: Row) -> Sequence[Row]:
        return self.title_rows or [row for row in self.head if row[0] < header[0]]

    def with_rows(self, rows: Callable[[], Iterator[Row]], title_rows: Sequence[Row] = ()) -> "Sheet":
        """The same table in another shape, whose first row is its header."""
        return replace(self, rows=rows, text=None, scan=None, title_rows=title_rows)

    def rewritten(self, rows: list[Row]) -> "Sheet":
        """A sheet of other rows under the same name, whose numbers have a decimal point."""
        return Sheet(self.source, self.name, rows.__iter__, is_only=self.is_only)


def note_cells(cells: list[str]) -> list[str]:
    """A footer's line, which a separator may have split, without what stands in other columns beside it."""
    return list(takewhile(bool, dropwhile(lambda cell: not cell, cells)))


def sheets(source: Source, scratch: Path, encoding: str | None) -> list[Sheet]:
    path = source.plain(scratch)
    head = source.head()
    if not head.strip():
        raise InputError(source.name, None, "the file is empty.")
    if head.startswith(b"PAR1"):
        return [scanned(source, _parquet(path))]
    if kind := statistical.kind_of(head):
        converted, descriptions = statistical.as_parquet(source, kind, scratch, encoding)
        return [replace(scanned(source, _parquet(converted)), descriptions=descriptions)]
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _worksheets(source, path, scratch, is_zip=head.startswith(b"PK"))
    text = DelimitedText(source, encoding)
    return [Sheet(source, source.name, text.rows, text.delimiter, text)]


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


@cache
def _scanner() -> sql.Connection:
    """One database for the heads of all Parquet files, since opening one takes longer than reading a head."""
    con = sql.connect()
    con.execute("set enable_external_file_cache = false")
    return con


def _parquet(path: Path) -> str:
    return f"read_parquet({sql.file_literal(path)}, hive_partitioning = false)"


def scanned(source: Source, scan: str) -> Sheet:
    def rows() -> Iterator[Row]:
        try:
            with sql.cursor(_scanner()) as con:
                result = con.execute(f"select cast(columns(*) as varchar) from {scan}")
                yield 0, [entry[0] for entry in result.description]
                number = 0
                while batch := result.fetchmany(2048):
                    for row in batch:
                        number += 1
                        yield number, [_cell_text(value) for value in row]
        except duckdb.Error as error:
            raise damaged_parquet(source.name, error) from None

    return Sheet(source, source.name, rows, scan=scan, title_rows=())
