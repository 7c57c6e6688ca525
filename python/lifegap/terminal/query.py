"""`lifegap query`."""

import csv
import sys
from decimal import Decimal
from pathlib import Path

from lifegap.errors import LifegapError, counted
from lifegap.terminal import streams, text
from lifegap.warehouse.store import querying

_ROWS_SHOWN = 1000


def _cell(value: object) -> str:
    if not isinstance(value, float):
        return "NULL" if value is None else str(value)
    return f"{value:.0f}" if value.is_integer() or abs(value) >= 1e5 else f"{value:.6g}"


def show(path: Path, statement: str, as_csv: bool) -> None:
    with querying(path) as con:
        result = con.execute(statement)
        if result is None or not result.description:
            raise LifegapError("There is no query to run.")
        header = [entry[0] for entry in result.description]
        if as_csv:
            streams.keep_line_ends()
            writer = csv.writer(sys.stdout, lineterminator="\n")
            writer.writerow(header)
            while batch := result.fetchmany(10_000):
                writer.writerows([str(v).lower() if isinstance(v, bool) else v for v in row] for row in batch)
            return
        rows = result.fetchmany(_ROWS_SHOWN + 1)
    right = [any(isinstance(row[i], int | float | Decimal) for row in rows) for i in range(len(header))]
    text.table(header, ([_cell(value) for value in row] for row in rows[:_ROWS_SHOWN]), right)
    print(
        f"(the first {_ROWS_SHOWN:,} rows; --csv prints all)"
        if len(rows) > _ROWS_SHOWN
        else f"({counted(len(rows), 'row')})"
    )
