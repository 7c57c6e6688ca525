"""The tables as a workbook: a sheet of contents, and a sheet for each. A mark on a number is part of its format."""

import math
import textwrap
from dataclasses import replace
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

import xlsxwriter

from lifegap.publish.spreadsheet import close, write_text
from lifegap.publish.tables.layout import Cell, Document, Table

_HEADING = {"bold": True, "bg_color": "#E8EEF4", "text_wrap": True, "valign": "bottom"}
_NARROWEST = 70


def write(document: Document, path: Path) -> None:
    book = xlsxwriter.Workbook(str(path), {"in_memory": True})
    book.set_properties({"title": document.title})
    style = cache(lambda **options: book.add_format({"valign": "top"} | options))
    contents = book.add_worksheet("Contents")
    contents.set_column(0, 0, 10)
    contents.set_column(1, 1, 110)
    lead: list[tuple[str, dict[str, object]]] = [
        (document.title, {"bold": True}),
        *((text, {"bold": True, "font_color": "#B3261E"}) for text in document.warnings),
    ]
    about = [*document.about, *document.notes[-1:]]
    for row, (text, options) in enumerate([*lead, (" ".join(about), {})]):
        _paragraph(contents, row, text, 1, 120, style(text_wrap=True, **options))
    for number, table in enumerate(document.tables, 1):
        row = len(lead) + 1 + number
        contents.write_url(
            row, 0, f"internal:'Table {number}'!A1", style(font_color="#1F4E79", underline=1), f"Table {number}"
        )
        titled = replace(table, title=f"{table.part}. {table.title}") if table.part else table
        write_text(contents, row, 1, titled.title, style(text_wrap=True))
        _sheet(book.add_worksheet(f"Table {number}"), titled, number, style)
    contents.set_landscape()
    contents.fit_to_pages(1, 0)
    close(book)


def _across(sheet: Any, row: int, first: int, last: int, text: str, format: Any) -> None:
    if last > first:
        sheet.merge_range(row, first, row, last, "", format)
    write_text(sheet, row, first, text, format)


def _paragraph(sheet: Any, row: int, text: str, last: int, width: float, format: Any) -> None:
    """A merged cell does not grow with its text."""
    _across(sheet, row, 0, last, text, format)
    sheet.set_row(row, 15 * math.ceil(1.08 * len(text) / width) + 1)


def _sheet(sheet: Any, table: Table, number: int, style: Any) -> None:
    limits = [f"Lower {table.confidence} limit", f"Upper {table.confidence} limit"]
    headings = [(each.group, name) for each in table.columns for name in [each.heading, *limits * each.has_interval]]
    size = max(13, *(len(cell.text) + 3 for cell in table.cells()))
    stub = max(min(48, 3 + max(len(row.label) for row in table.rows)), 14, _NARROWEST - size * len(headings))
    last, width = len(headings), stub + size * len(headings)
    sheet.set_column(0, 0, stub)
    sheet.set_column(1, last, size)
    _paragraph(sheet, 0, f"Table {number}. {table.title}", last, width * 0.95, style(bold=True, text_wrap=True))
    top, column = 1 + bool(headings[0][0]), 1
    for group, members in groupby(name for name, _ in headings if name):
        count = len(list(members))
        _across(sheet, 1, column, column + count - 1, group, style(**_HEADING, align="center", bottom=1, left=1))
        sheet.write_blank(1, 0, None, style(**_HEADING))
        column += count
    sheet.set_row(top, 15 * max(len(textwrap.wrap(heading, size - 1)) for _, heading in headings) + 2)
    write_text(sheet, top, 0, table.stub, style(**_HEADING, bottom=1))
    for column, (_, heading) in enumerate(headings, 1):
        write_text(sheet, top, column, heading, style(**_HEADING, bottom=1, align="right"))
    for place, row in enumerate(table.rows, top + 1):
        look = {"bold": row.is_total or row.cells is None, "bottom": int(place == top + len(table.rows))}
        if row.cells is None:
            _across(sheet, place, 0, last, row.label, style(**look, bg_color="#F4F6F9"))
            continue
        write_text(sheet, place, 0, row.label, style(**look, indent=row.indent, text_wrap=True))
        sheet.set_row(place, 15 * max(1, len(textwrap.wrap(row.label, stub - 2))))
        cells = []
        for cell, each in zip(row.cells, table.columns, strict=True):
            cells += [
                cell,
                *([Cell(cell.lower, cell.digits), Cell(cell.upper, cell.digits)] if each.has_interval else []),
            ]
        for column, cell in enumerate(cells, 1):
            if cell.value is None:
                sheet.write(place, column, cell.text or None, style(**look, align="right"))
            else:
                shape = (
                    "#,##0"
                    + (f".{'0' * cell.digits}" if cell.digits else "")
                    + (f'"{cell.marks}"' if cell.marks else "")
                )
                sheet.write_number(place, column, round(cell.value, cell.digits), style(**look, num_format=shape))
    for place, note in enumerate(table.notes, top + len(table.rows) + 1):
        _paragraph(sheet, place, note, last, width * 1.15, style(font_size=9, text_wrap=True))
    sheet.freeze_panes(top + 1, 1)
    sheet.repeat_rows(0, top)
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 0)
    if width > 110:
        sheet.set_landscape()
