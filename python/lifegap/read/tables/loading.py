"""Moves a sheet's rows into DuckDB, without its titles, footnotes and repeated headers."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import cast
from uuid import uuid4

import duckdb

from lifegap import faults, limits, sql
from lifegap.errors import InputError, UnreadTableError, some_of
from lifegap.read.findings import Findings
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet, damaged_parquet
from lifegap.read.tables import keeping
from lifegap.read.tables.headers import Column
from lifegap.read.values.ages import is_age
from lifegap.read.values.labels import unmarked
from lifegap.read.values.numbers import is_count

_PROVISIONAL = re.compile(r"\b(provisional|preliminary)\b", re.IGNORECASE)
_NOTE = re.compile(
    r"(sources?|notes?|footnotes?|data source|citation|abbreviations?)\b\s*[\d:.]|(generated|exported|printed"
    r"|downloaded)\b"
    r"|[*†‡§¶]+\s*=?\s*[^\W\d]|(#|//|--) |\(\d+ rows?|\[\w\] |©",
    re.IGNORECASE,
)
_LABELS = ("area", "state", "area_code", "sex", "race_ethnicity", "origin", "education", "marital_status")


def load(
    findings: Findings, sheet: Sheet, header: Row, query: str = "select * from rows", *, is_private: bool = False
) -> None:
    """Create the table `sheet` from a query on `rows`, whose columns are line, n (1) and the text of c0, c1..."""
    width = len(header[1])
    limits.check(sheet.name, "columns", width, limits.COLUMNS, "")
    names = [f"c{i}" for i in range(width)]
    text = ", ".join(f"coalesce(cast({name} as varchar), '') as {name}" for name in names)

    def create(line: str, scan: str) -> None:
        rows = f"select {line} as line, 1 as n, {text} from {scan}"
        findings.con.execute(f"create or replace table sheet as with rows as ({rows}) {query}")

    if sheet.scan and len(sheet.head) < 2:
        raise InputError(sheet.name, None, "it has no rows.")

    is_filtered = bool(keeping.columns(sheet, header))
    if sheet.scan and not is_filtered:
        try:
            return create("row_number() over ()", f"{sheet.scan} as t({', '.join(names)})")
        except duckdb.Error as error:
            if isinstance(error, duckdb.OutOfMemoryException) or faults.is_full(str(error)):
                raise
            raise damaged_parquet(sheet.name, error) from None

    path = findings.scratch / f"{uuid4().hex}.csv"
    delimiter = sheet.delimiter if sheet.delimiter in ("\t", ";", "|") else ","
    is_ordinary = _test_of_blocks(header[1], delimiter) if delimiter == sheet.delimiter and not is_filtered else None
    every = sheet.text.rows_or_blocks(is_ordinary) if sheet.text else sheet.rows()
    if not _write(path, delimiter, _under_header(findings, sheet, header, every, is_private)):
        raise UnreadTableError(sheet.name, header[0], "there are no rows under this header.", is_of_shape=False)
    types = {"skipped": "bigint"} | dict.fromkeys(names, "varchar")
    create(
        "row_number() over () + skipped",
        f"read_csv({sql.file_literal(path)}, columns = {types}, delim = '{delimiter}', header = false,"
        " auto_detect = false, quote = '\"', escape = '\"', compression = 'none', hive_partitioning = false)",
    )
    return path.unlink()


def _write(path: Path, delimiter: str, rows: Iterable[tuple[int, list[str] | str]]) -> int:
    """One line for each row, which starts with the number of lines left out before it. Returns the number of rows."""
    count = 0
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
        for line, cells in rows:
            skipped = line - 1 - count
            if isinstance(cells, str):
                file.write(f"{skipped}{delimiter}" + cells[:-1].replace("\n", f"\n{skipped}{delimiter}") + "\n")
                count += cells.count("\n")
            else:
                writer.writerow([skipped, *(" ".join(c.split()) if "\n" in c or "\r" in c else c for c in cells)])
                count += 1
    return count


def _test_of_blocks(header: list[str], delimiter: str) -> Callable[[str], bool]:
    """Whether data_rows() would pass each of some lines as it is, so that they need not be split in Python."""
    mark = re.escape(delimiter)
    cell = rf'(?:(?:"[^"\n]*+")++|[^{mark}"\n]*+){mark}'
    first_header = re.escape(next(filter(None, header)).lower().partition('"')[0])
    is_label = rf'(?=[{mark}"]*+(?!{_NOTE.pattern}|{first_header}[{mark}"\n])[<>≤≥]?[^\W_])'
    # A number follows the first cell, or that cell is one word and does not stand alone.
    has_more = rf'{mark}*+(?!"")(?:(?:{cell})+?"?\d|(?:"[^"\s]++"|[^{mark}"\s]++){mark}[{mark}"]*+.)'
    # It is given lower case, which is searched much faster than either case.
    odd_line = re.compile(rf"\n(?!{is_label}{has_more}|\Z)")
    quoted = re.compile(rf'"(?<![^{mark}\n]")(?!\s)(?:[^"\n\0\x1a]++|"")*+(?<!\s)"(?=[{mark}\n])')
    padding = re.compile(rf" (?:[{mark}\n]|(?<=[{mark}\n] ))")
    plain_bytes = bytes(set(range(32, 256)) - set(f'"{delimiter}'.encode()))
    separators = f"{delimiter * (len(header) - 1)}\n".encode()

    def is_ordinary(block: str) -> bool:
        unquoted = quoted.sub("", block) if '"' in block else block
        is_rectangle = unquoted.encode().translate(None, plain_bytes) == separators * block.count("\n")
        is_bare = "\xa0" not in block and not padding.search(unquoted)
        return is_rectangle and is_bare and block.endswith("\n") and not odd_line.search(f"\n{block.lower()}")

    return is_ordinary


def without_empty(findings: Findings, columns: list[Column]) -> list[Column]:
    """A column of labels that is blank throughout divides nothing, so its rows are everyone's."""
    is_filled = "select 1 from sheet where trim({}) != '' limit 1"
    empty = [c for c in columns if c.role in _LABELS and not sql.scalar(findings.con, is_filled.format(c.sql))]
    return [Column(c.index, c.header) if c in empty else c for c in columns]


def _is_note(filled: list[str], columns: int) -> bool:
    """A footnote starts with its mark, but so may a label. Only a label has a row of counts after it."""
    if not _NOTE.match(filled[0]):
        return False
    counts = [cell for cell in filled[1:] if is_count(cell)]
    is_prose = any(cell.count(" ") > 1 for cell in filled)
    ends_in_a_date = is_prose and counts == filled[-1:] and re.fullmatch(r"(19|20)\d\d\.?", filled[-1])
    is_row = counts and not ends_in_a_date and columns / 2 <= len(filled) <= columns
    return not (is_row and unmarked(filled[0]) != filled[0])


def _stands_alone(cells: list[str], filled: list[str], columns: int) -> bool:
    """Whether it is a heading or a sentence. An age with no count is a row, and so is a count with no label."""
    if len(filled) < columns - 1 and filled[0].count(" ") >= 5 and not any(cell[0].isdigit() for cell in filled[1:]):
        return True
    is_count_alone = columns == 2 and not cells[0] and is_count(filled[0])
    return len(filled) == 1 and columns > 1 and not (is_age(filled[0]) or is_count_alone)


def data_rows(findings: Findings, sheet: Sheet, header: Row) -> Iterator[Row]:
    """The rows under the header, each as wide as it."""
    return cast(Iterator[Row], _under_header(findings, sheet, header, sheet.rows(), is_private=False))


def _under_header(
    findings: Findings, sheet: Sheet, header: Row, rows: Iterable[tuple[int, list[str] | str]], is_private: bool
) -> Iterator[tuple[int, list[str] | str]]:
    width = len(header[1])
    columns = sum(map(bool, header[1]))
    notes: list[int] = []
    short: list[int] = []
    lone: Row | None = None
    is_kept, before, count = keeping.test(findings, sheet, header), findings.rows_not_kept, 0
    for line, cells in rows:
        if line <= header[0] or cells == header[1]:
            continue
        filled = [] if isinstance(cells, str) else [cell for cell in cells if cell]
        if len(filled) == 1 < columns and _PROVISIONAL.search(filled[0]) and not findings.settings.provisional_from:
            message = f"{sheet.name}: line {line} says that some figures are provisional."
            findings.note("provisional_footnote", message, "If they are, give their first day with --provisional-from.")
        if filled and (_is_note(filled, columns) or not any(map(str.isalnum, "".join(filled)))):
            notes.append(line)
        elif filled and _stands_alone(list(cells), filled, columns):
            lone = lone or (line, filled)
            notes.append(line)
        elif lone:
            value = "a value" if is_private else repr(lone[1][0][:60])
            cause = f"{value} stands alone among the rows. If it heads a section, make it a column."
            raise UnreadTableError(sheet.name, lone[0], cause)
        elif isinstance(cells, str):
            yield line, cells
        elif any(cells[width:]):
            cause = f"the row has {len(cells)} values and the header {width}. Put quotes round values like 1,234."
            raise UnreadTableError(sheet.name, line, cause, is_of_shape=False)
        else:
            if len(cells) < len(header[1]) and any(header[1][len(cells) :]):
                short.append(line)
            if is_kept(cells := (cells + [""] * width)[:width]):
                count += 1
                yield line, cells
    if condition := keeping.in_words(sheet, header):
        if not count:
            raise InputError(sheet.name, None, f"`keep` leaves no rows: in none {condition}.")
        dropped = findings.rows_not_kept - before
        findings.note("rows_left_out", f"{sheet.name}: kept the rows whose {condition}, and left out {dropped:,}.", "")
    if notes:
        findings.note("notes_skipped", f"{sheet.name}: line {some_of(map(str, notes))} read as notes, not data.", "")
    if short:
        message = f"{sheet.name}: line {some_of(map(str, short))} ends early; the rest was read as blank."
        findings.warn("short_rows", message, "Check that the file is complete.")
