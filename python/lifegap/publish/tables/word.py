"""A document as a Word file. A table that is too wide for the page turns it, and then goes on in further parts."""

import io
from collections.abc import Iterator, Sequence
from copy import deepcopy
from itertools import groupby
from pathlib import Path
from typing import Any

from docx.enum.text import WD_ALIGN_PARAGRAPH as ALIGN
from docx.shared import Inches, Pt
from docx.text.paragraph import Paragraph

from lifegap.publish.tables.layout import Chart, Document, Table
from lifegap.publish.tables.word_file import WordFile, clean, element

# In inches.
_CHARACTER, _PADDING, _WIDEST_STUB, _NARROWEST_STUB = 0.068, 0.17, 2.3, 1.5
_TALLEST_CHART = 5
# The tables' type in points, and the least share of it that a wide one gets.
_TYPE, _SMALLEST_TYPE = 8.5, 0.8
# A table of so few rows stays on one page.
_SHORT = 26
Printed = tuple[str, str, list[str]]


def write(document: Document, path: Path) -> None:
    file = WordFile(document.title, document.template)
    file.add(document.title, "Title")
    for text in document.warnings:
        file.add(text).runs[0].bold = True
    if document.about:
        file.add(" ".join(document.about))
    if document.is_chapter and document.key_sentences:
        file.add("Key findings", "Heading 1")
    for text in document.key_sentences:
        file.add(text, "List Bullet")
    if document.chart:
        _add_picture(file, document.chart)
    if document.has_contents:
        file.starts_page = bool(document.key_sentences)
        file.add("Contents", "Heading 1")
        for anchor, text, is_heading in document.contents():
            file.add_entry(text, anchor, is_heading)
        file.starts_page = True
    for number in range(1, 1 + len(document.tables)):
        _add_numbered(file, document, number)
    if document.notes:
        file.turn(is_wide=False)
        file.add(document.notes_heading, "Heading 1" if document.is_chapter else "Caption", "notes")
    for note in document.notes:
        file.add(note, "Normal" if document.is_chapter else "Table Entry")
    file.save(path)


def _add_numbered(file: WordFile, document: Document, number: int) -> None:
    """A table, with whatever heading and chart go before it."""
    table = document.tables[number - 1]
    stub, columns = _stub_width(table), table.text_columns()
    least = min(stub, _NARROWEST_STUB)
    needed = least + sum(map(_width, columns))
    file.turn(not (table.part or document.chart or document.is_chapter) and needed > file.upright_width)
    # A chapter keeps its pages upright, and sets a wide table in smaller type.
    scale = max(_SMALLEST_TYPE, min(1, file.width / needed - 0.001)) if document.is_chapter else 1
    if document.starts_part(number):
        file.starts_page = number > 1
        file.add(table.part, "Heading 1")
    if document.starts_topic(number):
        file.add(table.topic, "Heading 1", f"topic_{number}")
    if table.chart:
        file.add(document.chart_caption(number), "Caption", f"figure_{number}")
        _add_picture(file, table.chart)
    for part, chosen in enumerate(_parts(columns, file.width / scale - least)):
        file.add(document.caption(number, " (continued)" if part else ""), "Caption", "" if part else f"table_{number}")
        _add_table(file.docx, table, chosen, stub, file.width / scale, scale)
    _add_notes(file, table.notes)


def _add_notes(file: WordFile, notes: Sequence[str]) -> None:
    for note in notes:
        file.add(note, "Table Note").paragraph_format.keep_with_next = note != notes[-1]


def _add_picture(file: WordFile, chart: Chart) -> None:
    paragraph = file.add("")
    picture = paragraph.add_run().add_picture(io.BytesIO(chart.png), width=Inches(file.width - 0.2))
    if (shrink := Inches(_TALLEST_CHART) / picture.height) < 1:
        picture.width, picture.height = int(picture.width * shrink), int(picture.height * shrink)
    picture._inline.docPr.set("descr", clean(chart.description))
    paragraph.paragraph_format.space_before = Pt(0 if chart.title else 10)
    paragraph.paragraph_format.keep_with_next = bool(chart.notes)
    _add_notes(file, chart.notes)


def _width(column: Printed) -> float:
    """A heading may wrap between its words, and a figure may not."""
    _, heading, texts = column
    return _PADDING + _CHARACTER * max(*map(len, texts), *(1.2 * len(word) for word in heading.split()))


def _stub_width(table: Table) -> float:
    labels = [len(row.label) + 2 * row.indent for row in table.rows if row.cells]
    longest = max([0, *labels, *(1.2 * len(word) for word in table.stub.split())])
    return min(_WIDEST_STUB, _PADDING + _CHARACTER * longest)


def _parts(columns: list[Printed], room: float) -> Iterator[list[Printed]]:
    """A group's columns stay together where they fit, and an interval stays with its figure."""
    blocks: list[list[Printed]] = []
    for _, members in groupby(columns, key=lambda column: column[0]):
        group = list(members)
        if sum(map(_width, group)) <= room:
            blocks.append(group)
            continue
        for column in group:
            blocks[-1].append(column) if column[1].endswith(("% CI", "% interval")) else blocks.append([column])
    part: list[Printed] = []
    for block in blocks:
        if part and sum(map(_width, part + block)) > room:
            yield part
            part = []
        part += block
    yield part


def _add_table(file: Any, table: Table, columns: Sequence[Printed], stub: float, room: float, scale: float) -> None:
    """`stub` and `room` are widths before they are scaled."""
    widths = [_width(column) for column in columns]
    stub = min(stub, room - sum(widths))
    spare = (room - stub - sum(widths)) / (len(widths) + 1)
    grid = file.add_table(0, len(columns) + 1)
    grid.autofit = False
    for column, width in zip(grid.columns, [stub, *widths], strict=True):
        column.width = Inches((width + spare) * scale)
    borders = element("tblBorders")
    for side, size, colour in (("top", "8", "000000"), ("bottom", "8", "000000"), ("insideH", "2", "D0D5DC")):
        borders.append(element(side, val="single", sz=size, color=colour))
    grid._tbl.tblPr.insert_element_before(borders, "w:shd", "w:tblLayout", "w:tblCellMar", "w:tblLook")
    blank = grid.add_row()._tr
    blank.get_or_add_trPr().append(element("cantSplit"))
    grid._tbl.remove(blank)
    styles = [file.styles[name].style_id for name in ("Table Label", "Table Figure")]

    def add(texts: Sequence[tuple[str, int]], is_bold: bool, stays: bool, fill: str = "", indent: int = 0) -> Any:
        """Each text with the number of columns that it spans. python-docx's own cells take time as the rows squared."""
        grid._tbl.append(row := deepcopy(blank))
        cells = iter(row.tc_lst)
        for place, (text, count) in enumerate(texts):
            cell = next(cells)
            for other in [next(cells) for _ in range(count - 1)]:
                cell.width += other.width
                row.remove(other)
            cell.grid_span = count
            cell.tcPr.extend([element("shd", val="clear", fill=fill), element("vAlign", val="bottom")] if fill else [])
            paragraph = Paragraph(cell.p_lst[0], grid)
            cell.p_lst[0].style = styles[place > 0]
            run = paragraph.add_run(clean(text))
            if scale < 1:
                run.font.size = Pt(int(2 * _TYPE * scale) / 2)
            if is_bold:
                run.bold = True
            if stays:
                paragraph.paragraph_format.keep_with_next = True
            if indent and not place:
                paragraph.paragraph_format.left_indent = Inches(0.13 * indent)
            if count > 1 and place:
                paragraph.alignment = ALIGN.CENTER
        return row

    groups = [(name, len(list(each))) for name, each in groupby(column[0] for column in columns) if name]
    for texts in ([[("", 1), *groups]] if groups else []) + [
        [(table.stub, 1), *((column[1], 1) for column in columns)]
    ]:
        add(texts, is_bold=True, stays=True, fill="E8EEF4").trPr.append(element("tblHeader"))
    for place, row in enumerate(table.rows):
        stays = len(table.rows) <= _SHORT or place < 2 or place >= len(table.rows) - 2
        if row.cells is None:
            add([(row.label, len(columns) + 1)], is_bold=True, stays=True, fill="F4F6F9")
        else:
            texts = [(row.label, 1), *((column[2][place], 1) for column in columns)]
            add(texts, row.is_total, stays or row.is_total, indent=row.indent)
