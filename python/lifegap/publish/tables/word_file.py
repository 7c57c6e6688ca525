"""An empty Word file, from the publisher's template or with plain styles, and what any document does with one."""

import io
import re
import zipfile
from pathlib import Path
from typing import Any

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor

from lifegap.errors import InputError

# In inches. The page is US Letter, and what is on it fits A4.
_PAGE, _MARGIN = (8.5, 11), 0.85
# In points: the type, and the space before and after.
_STYLES: dict[str, tuple[float, float, float]] = {
    "Normal": (10, 0, 6),
    "Title": (20, 0, 10),
    "Heading 1": (14, 16, 4),
    "List Bullet": (10, 0, 6),
    "Caption": (10, 18, 5),
    "Table Entry": (9, 0, 3),
    "Table Label": (8.5, 1.5, 1.5),
    "Table Figure": (8.5, 1.5, 1.5),
    "Table Note": (8, 2, 0),
}


def clean(text: str) -> str:
    """XML cannot hold control characters."""
    return re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", text)


def element(tag: str, /, **attributes: str) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{key}"): value for key, value in attributes.items()})


def _opened(template: Path) -> Any:
    """A .dotx file is a .docx file under another content type."""
    try:
        with zipfile.ZipFile(template) as given, zipfile.ZipFile(copy := io.BytesIO(), "w") as own:
            for name in given.namelist():
                held = given.read(name)
                own.writestr(name, held.replace(b"template.main", b"document.main") if name.startswith("[") else held)
        return docx.Document(copy)
    except OSError as error:
        raise InputError(str(template), None, f"the template cannot be read: {error.strerror}.") from None
    except (zipfile.BadZipFile, KeyError, ValueError, SyntaxError):
        raise InputError(str(template), None, "the template must be a Word file, saved as .docx or .dotx.") from None


class WordFile:
    def __init__(self, title: str, template: Path | None) -> None:
        self.docx: Any = _opened(template) if template else docx.Document()
        # Whether the next paragraph goes on a new page.
        self.starts_page = any(each.text for each in self.docx.paragraphs) or bool(self.docx.tables)
        self._bookmarks, self._needs_bullets = 1000, "List Bullet" not in self.docx.styles
        about, section = self.docx.core_properties, self.docx.sections[-1]
        about.title = title[:250]
        for name in (each for each in _STYLES if not template or each not in self.docx.styles):
            self._define(name, is_plain=not template)
        if not template:
            about.author = about.comments = ""
        if not template or not section.page_width:
            section.page_width, section.page_height = map(Inches, _PAGE)
        if not template or section.left_margin is None:
            section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Inches(_MARGIN)
        if not re.search(r"\bPAGE\b", section.footer._element.xml + (section.header._element.xml if template else "")):
            footer = (
                section.footer.add_paragraph() if section.footer.paragraphs[0].text else section.footer.paragraphs[0]
            )
            footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
            _add_field(footer, "PAGE", "1")

    def _define(self, name: str, is_plain: bool) -> None:
        styles, (size, before, after) = self.docx.styles, _STYLES[name]
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        for inherited in style.element.xpath(".//w:rFonts | .//w:contextualSpacing"):
            inherited.getparent().remove(inherited)
        if is_plain:
            style.font.name, style.font.color.rgb = "Arial", RGBColor(0, 0, 0)
        elif name != "Normal":
            style.base_style = styles["Normal"]
        style.font.size, style.font.bold = Pt(size), name in ("Heading 1", "Caption")
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
        if name == "Table Figure":
            spacing.alignment = WD_ALIGN_PARAGRAPH.RIGHT

    @property
    def width(self) -> float:
        """Between the margins, in inches."""
        section = self.docx.sections[-1]
        return float((section.page_width - section.left_margin - section.right_margin) / Inches(1))

    @property
    def upright_width(self) -> float:
        section = self.docx.sections[-1]
        return float(self.width - max(0, section.page_width - section.page_height) / Inches(1))

    def turn(self, is_wide: bool) -> None:
        section = self.docx.sections[-1]
        if is_wide == (section.page_width > section.page_height):
            return
        if self.docx.tables or self.starts_page:
            section, self.starts_page = self.docx.add_section(), False
        section.orientation = WD_ORIENT.LANDSCAPE if is_wide else WD_ORIENT.PORTRAIT
        section.page_width, section.page_height = section.page_height, section.page_width

    def add(self, text: str, style: str = "Normal", anchor: str = "") -> Any:
        paragraph = self.docx.add_paragraph(
            ("• " if style == "List Bullet" and self._needs_bullets else "") + clean(text), style
        )
        if self.starts_page:
            paragraph.paragraph_format.page_break_before, self.starts_page = True, False
        if style in ("Heading 1", "Caption"):
            paragraph.paragraph_format.keep_with_next = True
        if style == "Caption" and not self.docx.styles[style].paragraph_format.space_before:
            paragraph.paragraph_format.space_before = Pt(_STYLES[style][1])
        if anchor:
            self._bookmarks += 1
            paragraph._p.append(element("bookmarkStart", id=str(self._bookmarks), name=anchor))
            paragraph._p.append(element("bookmarkEnd", id=str(self._bookmarks)))
        return paragraph

    def add_entry(self, text: str, anchor: str, is_heading: bool) -> None:
        """A line of the contents. Its page number is filled in by the program that opens the file."""
        paragraph = self.add(text, "Table Entry")
        layout = paragraph.paragraph_format
        layout.tab_stops.add_tab_stop(Inches(self.width), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
        layout.right_indent, layout.left_indent = Inches(0.4), Inches(0 if is_heading else 0.15)
        if is_heading:
            paragraph.runs[0].bold, layout.keep_with_next, layout.space_before = True, anchor != "notes", Pt(6)
        paragraph.add_run().add_tab()
        _add_field(paragraph, f"PAGEREF {anchor} \\h", "", dirty="true")

    def save(self, path: Path) -> None:
        self.docx.save(str(path))


def _add_field(paragraph: Any, instruction: str, shown: str, **more: str) -> None:
    paragraph._p.append(field := element("fldSimple", instr=instruction, **more))
    field.append(paragraph.add_run(shown)._r)
