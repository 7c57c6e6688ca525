"""Moves a sheet's rows into DuckDB, without its titles, footnotes and repeated headers."""

import csv
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

import duckdb

from lifegap import faults, limits, sql
from lifegap.errors import InputError, some_of
from lifegap.read.headers import Column
from lifegap.read.intake import Intake
from lifegap.read.sheets import Row, Sheet, damaged_parquet
from lifegap.read.values.ages import is_age
from lifegap.read.values.labels import unmarked
from lifegap.read.values.numbers import is_count

_NOTE = re.compile(
    r"(sources?|notes?|footnotes?|data source|citation|abbreviations?)\b\s*[\d:.]|(generated|exported|printed"
    r"|downloaded)\b"
    r"|[*†‡§¶]+\s*=?\s*[^\W\d]|(#|//|--) |\(\d+ rows?|\[\w\] |©",
    re.IGNORECASE,
)
_DIRECT_BYTES = 1_000_000
_LABELS = ("area", "state", "area_code", "sex", "race_ethnicity", "origin", "education", "marital_status")


def load(
    intake: Intake, sheet: Sheet, header: Row, query: str = "select * from rows", *, is_private: bool = False
) -> None:
    """Create the table `sheet` from a query on `rows`, whose columns are line, n (1) and the text of c0, c1..."""
    width = len(header[1])
    limits.check(sheet.name, "columns", width, limits.COLUMNS, "")
    names = [f"c{i}" for i in range(width)]

    def create(scan: str) -> None:
        intake.con.execute(f"create or replace table sheet as with rows as ({scan}) {query}")

    def direct(scan: str) -> str:
        text = ", ".join(f"coalesce(cast({name} as varchar), '') as {name}" for name in names)
        return f"select row_number() over () + {header[0]} as line, 1 as n, {text} from {scan} as t({', '.join(names)})"

    if sheet.parquet:
        try:
            return create(direct(sheet.parquet))
        except duckdb.Error as error:
            if isinstance(error, duckdb.OutOfMemoryException) or faults.is_full(str(error)):
                raise
            raise damaged_parquet(sheet.name, error) from None
    if _is_plain(sheet, header):
        try:
            create(direct(_read_csv(sheet.source.path, names, sheet.delimiter or ",", header[0])))
            # With one row a line, nothing was skipped and the line numbers are right.
            if sql.scalar(intake.con, "select sum(n) from sheet") == (sheet.line_count or 0) - header[0]:
                return None
        except duckdb.InvalidInputException:
            pass
    with tempfile.NamedTemporaryFile("w", dir=intake.scratch, encoding="utf-8", newline="", delete=False) as file:
        csv.writer(file, lineterminator="\n").writerows(
            [line, *(" ".join(cell.split()) if "\n" in cell or "\r" in cell else cell for cell in cells)]
            for line, cells in data_rows(intake, sheet, header, is_private=is_private)
        )
    if not Path(file.name).stat().st_size:
        raise InputError(sheet.name, header[0], "there are no rows under this header.")
    text = ", ".join(f"coalesce({name}, '') as {name}" for name in names)
    create(
        f"select cast(line as bigint) as line, 1 as n, {text}"
        f" from {_read_csv(Path(file.name), ['line', *names], ',', 0)}"
    )
    Path(file.name).unlink()
    return None


def without_empty(intake: Intake, columns: list[Column]) -> list[Column]:
    """A column of labels that is blank throughout divides nothing, so its rows are everyone's."""
    labelled = [c for c in columns if c.role in _LABELS]
    tests = ", ".join(f"bool_and(trim({column.sql}) = '')" for column in labelled)
    are_empty = intake.con.execute(f"select {tests} from sheet").fetchall()[0] if labelled else ()
    empty = [column for column, is_empty in zip(labelled, are_empty, strict=True) if is_empty]
    return [Column(c.index, c.header) if c in empty else c for c in columns]


def _read_csv(path: Path, names: list[str], delimiter: str, skip: int) -> str:
    columns = ", ".join(f"'{name}': 'varchar'" for name in names)
    return (
        f"read_csv({sql.file_literal(path)}, columns = {{{columns}}}, delim = {sql.literal(delimiter)}, skip = {skip},"
        " header = false, auto_detect = false, quote = '\"', escape = '\"', compression = 'none',"
        " hive_partitioning = false)"
    )


def _is_plain(sheet: Sheet, header: Row) -> bool:
    """Whether the file is large and has no footer, so that it is worth letting DuckDB try it whole."""
    size = sheet.source.path.stat().st_size
    if sheet.line_count is None or size < _DIRECT_BYTES:
        return False
    with sheet.source.path.open("rb") as file:
        file.seek(size - 100_000)
        tail = file.read().decode(errors="replace").splitlines()[1:]
    rows = list(csv.reader(tail[-30:], delimiter=sheet.delimiter or ","))
    return all(len(row) == len(header[1]) and sum(map(bool, row)) > 1 and not _NOTE.match(row[0]) for row in rows)


def _is_note(filled: list[str], columns: int) -> bool:
    """A footnote starts with its mark, but so may a label. Only a label has a row of counts after it."""
    if not _NOTE.match(filled[0]):
        return False
    counts = [cell for cell in filled[1:] if is_count(cell)]
    is_prose = any(cell.count(" ") > 1 for cell in filled)
    ends_in_a_date = is_prose and counts == filled[-1:] and re.fullmatch(r"(19|20)\d\d\.?", filled[-1])
    is_row = counts and not ends_in_a_date and columns / 2 <= len(filled) <= columns
    return not (is_row and unmarked(filled[0]) != filled[0])


def _is_half_a_row(cells: list[str], columns: int) -> bool:
    """An age with no count, or in a table of two columns, a count with no label."""
    text = "".join(cells)
    return is_age(text) or (columns == 2 and not cells[0] and is_count(text))


def data_rows(intake: Intake, sheet: Sheet, header: Row, *, is_private: bool = False) -> Iterator[Row]:
    """The rows under the header, each as wide as it."""
    width = len(header[1])
    columns = sum(map(bool, header[1]))
    notes: list[int] = []
    short: list[int] = []
    lone: Row | None = None
    for line, cells in sheet.rows():
        if line <= header[0] or cells == header[1]:
            continue
        filled = [cell for cell in cells if cell]
        is_prose = (
            len(filled) < columns - 1 and filled[0].count(" ") >= 5 and not any(c[0].isdigit() for c in filled[1:])
        )
        if _is_note(filled, columns) or not any(character.isalnum() for cell in filled for character in cell):
            notes.append(line)
        elif is_prose or (len(filled) == 1 and columns > 1 and not _is_half_a_row(cells, columns)):
            lone = lone or (line, filled)
            notes.append(line)
        elif lone:
            value = "a value" if is_private else repr(lone[1][0][:60])
            cause = f"{value} stands alone among the rows. If it heads a section, make it a column."
            raise InputError(sheet.name, lone[0], cause)
        elif any(cells[width:]):
            cause = f"the row has {len(cells)} values and the header {width}. Put quotes round values like 1,234."
            raise InputError(sheet.name, line, cause)
        else:
            if len(cells) < len(header[1]) and any(header[1][len(cells) :]):
                short.append(line)
            yield line, (cells + [""] * width)[:width]
    if notes:
        intake.note("notes_skipped", f"{sheet.name}: line {some_of(map(str, notes))} read as notes, not data.", "")
    if short:
        message = f"{sheet.name}: line {some_of(map(str, short))} ends early; the rest was read as blank."
        intake.warn("short_rows", message, "Check that the file is complete.")
