"""The tables as a Word file. One that is too wide for the page turns it, and then goes on in further parts."""

import io
import re
from collections.abc import Iterator, Sequence
from copy import deepcopy
from itertools import groupby
from pathlib import Path
from typing import Any

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH as ALIGN
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor
from docx.text.paragraph import Paragraph

from lifegap.publish.tables.layout import Document, Table

# In inches. The page is US Letter, and what is on it fits A4.
_PAGE, _MARGIN = (8.5, 11), 0.85
_CHARACTER, _PADDING, _WIDEST_STUB = 0.068, 0.17, 2.3
# A table of so few rows stays on one page.
_SHORT = 26
Printed = tuple[str, str, list[str]]


def write(document: Document, path: Path) -> None:
    file: Any = docx.Document()
    file.core_properties.title, file.core_properties.author, file.core_properties.comments = (
        document.title[:250],
        "",
        "",
    )
    _define_styles(file)
    _turn(file.sections[0], is_wide=False)
    footer = file.sections[0].footer.paragraphs[0]
    footer.alignment = ALIGN.CENTER
    footer._p.append(_element("fldSimple", instr="PAGE"))
    footer._p[-1].append(footer.add_run("1")._r)
    file.add_paragraph(_clean(document.title), "Title")
    for text in document.warnings:
        file.add_paragraph().add_run(_clean(text)).bold = True
    file.add_paragraph(_clean(" ".join(document.about)))
    for text in document.key_sentences:
        file.add_paragraph(_clean(text), "List Bullet")
    if chart := document.chart:
        picture = file.add_picture(io.BytesIO(chart.png), width=Inches(_PAGE[0] - 2 * _MARGIN - 0.2))
        file.paragraphs[-1].paragraph_format.space_before = Pt(10)
        picture._inline.docPr.set("descr", _clean(chart.description))
    has_contents = document.has_contents
    for number in range(1, 1 + has_contents * len(document.tables)):
        file.add_paragraph(_clean(document.caption(number)), "Table Entry")
    for number, table in enumerate(document.tables, 1):
        stub, columns = _stub_width(table), table.text_columns()
        is_wide = not (table.part or chart) and min(stub, 1.5) + sum(map(_width, columns)) > _PAGE[0] - 2 * _MARGIN
        if is_turned := is_wide != (file.sections[-1].orientation == WD_ORIENT.LANDSCAPE):
            _turn(file.add_section() if number > 1 or has_contents else file.sections[0], is_wide)
        if document.starts_part(number):
            file.add_paragraph(_clean(table.part), "Heading 1").paragraph_format.page_break_before = number > 1
        room = _PAGE[is_wide] - 2 * _MARGIN
        for part, chosen in enumerate(_parts(columns, room - min(stub, 1.5))):
            caption = file.add_paragraph(_clean(document.caption(number, " (continued)" * bool(part))), "Caption")
            caption.paragraph_format.page_break_before = has_contents and number == 1 and not part and not is_turned
            _add_table(file, table, chosen, stub, room)
        for note in table.notes:
            file.add_paragraph(_clean(note), "Table Note").paragraph_format.keep_with_next = note != table.notes[-1]
    if document.notes:
        file.add_paragraph("Notes", "Caption")
    for note in document.notes:
        file.add_paragraph(_clean(note), "Table Entry")
    file.save(str(path))


def _clean(text: str) -> str:
    """XML cannot hold control characters."""
    return re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", text)


def _element(name: str, **attributes: str) -> Any:
    return OxmlElement(f"w:{name}", {qn(f"w:{key}"): value for key, value in attributes.items()})


def _define_styles(file: Any) -> None:
    # In points: the type, and the space before and after.
    sizes: dict[str, tuple[float, float, float]] = {
        "Normal": (10, 0, 6),
        "Title": (20, 0, 10),
        "Heading 1": (14, 0, 0),
        "Caption": (10, 18, 5),
        "Table Entry": (9, 0, 3),
    }
    sizes |= {"Table Label": (8.5, 1.5, 1.5), "Table Figure": (8.5, 1.5, 1.5), "Table Note": (8, 2, 0)}
    for name, (size, before, after) in sizes.items():
        style = file.styles[name] if name in file.styles else file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        for theme_fonts in style.element.xpath(".//w:rFonts"):
            theme_fonts.getparent().remove(theme_fonts)
        style.font.name, style.font.size, style.font.color.rgb = "Arial", Pt(size), RGBColor(0, 0, 0)
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
    file.styles["Caption"].paragraph_format.keep_with_next = True
    file.styles["Table Figure"].paragraph_format.alignment = ALIGN.RIGHT


def _turn(section: Any, is_wide: bool) -> None:
    section.orientation = WD_ORIENT.LANDSCAPE if is_wide else WD_ORIENT.PORTRAIT
    section.page_width, section.page_height = Inches(_PAGE[is_wide]), Inches(_PAGE[not is_wide])
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Inches(_MARGIN)


def _width(column: Printed) -> float:
    """A heading may wrap between its words, and a figure may not."""
    _, heading, texts = column
    return _PADDING + _CHARACTER * max(*map(len, texts), *(1.08 * len(word) for word in heading.split()))


def _stub_width(table: Table) -> float:
    longest = max(
        len(table.stub.partition(" ")[0]), *(len(row.label) + 2 * row.indent for row in table.rows if row.cells)
    )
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


def _add_table(file: Any, table: Table, columns: Sequence[Printed], stub: float, room: float) -> None:
    widths = [_width(column) for column in columns]
    stub = min(stub, room - sum(widths))
    spare = (room - stub - sum(widths)) / (len(widths) + 1)
    grid = file.add_table(0, len(columns) + 1)
    grid.autofit = False
    for column, width in zip(grid.columns, [stub, *widths], strict=True):
        column.width = Inches(width + spare)
    borders = _element("tblBorders")
    for side, size, colour in (("top", "8", "000000"), ("bottom", "8", "000000"), ("insideH", "2", "D0D5DC")):
        borders.append(_element(side, val="single", sz=size, color=colour))
    grid._tbl.tblPr.insert_element_before(borders, "w:shd", "w:tblLayout", "w:tblCellMar", "w:tblLook")
    blank = grid.add_row()._tr
    blank.get_or_add_trPr().append(_element("cantSplit"))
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
            cell.tcPr.extend(
                [_element("shd", val="clear", fill=fill), _element("vAlign", val="bottom")] if fill else []
            )
            paragraph = Paragraph(cell.p_lst[0], grid)
            cell.p_lst[0].style = styles[place > 0]
            run = paragraph.add_run(_clean(text))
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
    for texts in [[("", 1), *groups]] * bool(groups) + [[(table.stub, 1), *((column[1], 1) for column in columns)]]:
        add(texts, is_bold=True, stays=True, fill="E8EEF4").trPr.append(_element("tblHeader"))
    for place, row in enumerate(table.rows):
        stays = len(table.rows) <= _SHORT or place < 2 or place >= len(table.rows) - 2
        if row.cells is None:
            add([(row.label, len(columns) + 1)], is_bold=True, stays=True, fill="F4F6F9")
        else:
            texts = [(row.label, 1), *((column[2][place], 1) for column in columns)]
            add(texts, row.is_total, stays or row.is_total, indent=row.indent)
