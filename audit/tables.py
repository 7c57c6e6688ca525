"""Finished tables give nothing away that an export does not, if each of their counts is one of the export's."""

from collections.abc import Iterator
from pathlib import Path

import openpyxl

from audit.truth import SMALL
from lifegap import sql

_COUNTS = ("Deaths", "Infant deaths")


def faults(workbook: Path, export: Path) -> Iterator[str]:
    files = [export / f"{name}.parquet" for name in ("crude_rates", "cells", "infant_mortality")]
    query = " union ".join(
        f"select round(deaths) from read_parquet({sql.file_literal(f)})" for f in files if f.exists()
    )
    with sql.connect() as con:
        exported = set(sql.column(con, query))
    for sheet in openpyxl.load_workbook(workbook).worksheets[1:]:
        rows = list(sheet.values)
        for column in zip(*rows, strict=True):
            is_count, above = any(heading in _COUNTS for heading in column[:3]), 0.0
            for row, value in zip(rows, column, strict=True):
                if (is_count or row[0] in _COUNTS) and isinstance(value, int | float):
                    # A table by year ends with their sum.
                    if 0 < value < SMALL or (value not in exported and value != above):
                        yield f"{sheet.title}, {row[0]}: {value:g} is small, or is no count of the export."
                    above += value
