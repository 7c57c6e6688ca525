"""Finished tables give nothing away that an export does not, if each of their counts is one of the export's.

A chapter's sentences and pictures then give nothing away, if each of their figures is one of its tables'.
"""

import re
from collections.abc import Iterator
from pathlib import Path

import docx
import openpyxl

from audit.truth import SMALL
from lifegap import sql

_COUNTS = ("Deaths", "Infant deaths")
_NUMBER = re.compile(r"\d[\d,]*(?<!,)(?:\.\d+)?")
_NOT_A_FIGURE = re.compile(r"Table \d+|[\d.]+%|per [\d,]+|under 75|\b(?:19|20)\d\d\b|ages \S+|COVID-19")


def unsupported(chapter: Path) -> Iterator[str]:
    """The numbers of the key findings, and of the pictures' descriptions, that no table has."""
    file = docx.Document(str(chapter))
    printed = set(_NUMBER.findall(" ".join(file.element.xpath("//w:tbl//w:t/text()"))))
    findings = [each.text for each in file.paragraphs if each.style and each.style.name == "List Bullet"]
    for text in [*findings, *file.element.xpath("//wp:docPr/@descr")]:
        for number in set(_NUMBER.findall(_NOT_A_FIGURE.sub("", text))) - printed:
            yield f"{number} is in no table: {text}"


def _youngest_together(con: sql.Connection, cells: Path) -> set[float]:
    """A table joins the youngest bands where some group needs it, also for a group whose own are all exported."""
    rows = f"read_parquet({sql.file_literal(cells)})"
    labels = [name for name, kind in sql.column_types(con, rows).items() if kind == "VARCHAR" and "note" not in name]
    query = f"""
        select round(sum(deaths) over so_far) from {rows} where age_from is not null
        window so_far as (partition by {sql.identifiers(labels)} order by age_from)
        qualify count(deaths) over so_far = count(*) over so_far
    """
    return set(sql.column(con, query))


def faults(workbook: Path, export: Path) -> Iterator[str]:
    files = [export / f"{name}.parquet" for name in ("crude_rates", "cells", "infant_mortality")]
    query = " union ".join(
        f"select round(deaths) from read_parquet({sql.file_literal(f)})" for f in files if f.exists()
    )
    with sql.connect() as con:
        exported = set(sql.column(con, query)) | _youngest_together(con, export / "cells.parquet")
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
