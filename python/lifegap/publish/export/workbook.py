"""A workbook: a sheet of contents, a sheet for each table, and one that describes the columns."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import xlsxwriter

from lifegap import faults, paths, sql
from lifegap.errors import LifegapError
from lifegap.publish.export.table import Table
from lifegap.publish.output import replacing
from lifegap.publish.release import Release
from lifegap.publish.spreadsheet import close, write_value

MOST_ROWS = 1_048_575
_COUNTS = ("deaths", "population", "observed")
_SMALL = ("mx", "qx", "p_value", "coefficient", "actual_share", "standard_share", "life_table_share")


def write(release: Release, tables: Sequence[Table], target: Path, too_long: Sequence[Table] = ()) -> int:
    """Returns the number of rows written."""
    for table in tables:
        if table.rows > MOST_ROWS:
            raise LifegapError(
                f"{table.name} has {table.rows:,} rows, and a sheet holds {MOST_ROWS:,}."
                " Choose fewer with --table and --dataset, or export Parquet."
            )
    synthetic = sql.column(release.con, "select dataset from datasets where synthetic order by 1")
    contents: list[Sequence[object]] = [(table.name, table.rows, table.description) for table in tables]
    contents += [(table.name, table.rows, "Left out: too long for a sheet.") for table in too_long]
    contents += [(), ("Publishing rule", None, str(release.policy))]
    contents += [("Synthetic datasets", None, ", ".join(synthetic))] if synthetic else []
    with replacing([target]) as (draft,), paths.temporary_folder() as folder:
        # Each row goes to a temporary file as it is written.
        book = xlsxwriter.Workbook(str(draft), {"constant_memory": True, "tmpdir": str(folder), "use_zip64": True})
        with faults.explained():
            _fill(_sheet(book, "contents", {"table": 32, "rows": 10, "description": 140}, len(contents)), contents)
            for table in tables:
                _fill(_sheet(book, table.name, _widths(release, table), table.rows, table.types), _rows(table))
            described = [(table.name, *column) for table in tables for column in table.descriptions.items()]
            _fill(_sheet(book, "columns", {"table": 32, "column": 32, "description": 140}, len(described)), described)
        close(book)
    return sum(table.rows for table in tables)


def _widths(release: Release, table: Table) -> dict[str, int]:
    longest = {
        name: max(len(level) for axes in release.datasets.values() for level in axes[name].levels)
        for name in next(iter(release.datasets.values()))
    }
    longest |= {"dataset": max(map(len, release.datasets)), "note": 58, "message": 58, "remedy": 58, "description": 58}
    return {
        name: min(60, max(len(name) + 2, longest.get(name, 20 if kind == "VARCHAR" else 9)) + 2)
        for name, kind in table.types.items()
    }


def _sheet(book: Any, name: str, widths: dict[str, int], rows: int, types: dict[str, str] | None = None) -> Any:
    sheet = book.add_worksheet(name)
    heading = book.add_format({"bold": True, "bg_color": "#E8EEF4", "bottom": 1})
    for column, (title, width) in enumerate(widths.items()):
        shape = "#,##0" if title.startswith(_COUNTS) else "0.00000" if title in _SMALL else "#,##0.00"
        is_float = (types or {}).get(title) == "DOUBLE"
        sheet.set_column(column, column, width, book.add_format({"num_format": shape}) if is_float else None)
        sheet.write_string(0, column, title, heading)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, rows, len(widths) - 1)
    return sheet


def _rows(table: Table) -> Iterator[Sequence[object]]:
    result = table.con.execute(table.query)
    while rows := result.fetchmany(10_000):
        yield from rows


def _fill(sheet: Any, rows: Iterable[Sequence[object]]) -> None:
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row):
            write_value(sheet, number, column, value)
