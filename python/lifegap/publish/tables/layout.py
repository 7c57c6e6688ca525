"""A finished table, as each format's writer takes it."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

SMALL, PROTECTING, UNRELIABLE, HIDDEN, ABSENT = "*", "§", "†", "‡", "–"
PROVISIONAL = "¶"


def provisional(codes: Collection[str]) -> str:
    """The mark for a figure whose note has these codes."""
    return PROVISIONAL * ("provisional" in codes or "pending_causes" in codes)


def number(value: float, digits: int) -> str:
    return f"{round(value, digits) + 0:,.{digits}f}".replace("-", "−")


def span(low: float | None, high: float | None, digits: int) -> str:
    if low is None:
        return ""
    if high is None:
        return f"{number(low, digits)} or more"
    return f"{number(low, digits)}{' to ' if low < 0 else '–'}{number(high, digits)}"


@dataclass(frozen=True)
class Cell:
    value: float | None = None
    digits: int = 0
    lower: float | None = None
    upper: float | None = None
    marks: str = ""
    # What stands in place of a value: the range that hidden counts allow, or a word.
    instead: str = ""
    # Why there is no value.
    absence: str = ""
    # Of the note that the warehouse has on it.
    codes: tuple[str, ...] = ()

    @property
    def is_withheld(self) -> bool:
        return SMALL in self.marks or PROTECTING in self.marks

    @property
    def is_protected(self) -> bool:
        return self.is_withheld or "not_released" in self.codes

    @property
    def has_figure(self) -> bool:
        return self.value is not None or bool(self.instead)

    @property
    def text(self) -> str:
        return (self.instead if self.value is None else number(self.value, self.digits)) + self.marks

    @property
    def interval(self) -> str:
        return span(self.lower, self.upper, self.digits)


@dataclass(frozen=True)
class Column:
    # The level of the table's `columns` that it is under, if any.
    group: str
    heading: str
    has_interval: bool
    # As `show` names it.
    measure: str = ""


@dataclass(frozen=True)
class Row:
    label: str
    # None for a heading over the rows that follow.
    cells: Sequence[Cell] | None
    is_total: bool = False
    indent: int = 0
    # As the warehouse has it.
    level: str = ""


@dataclass(frozen=True)
class Chart:
    png: bytes
    # For those who cannot see it.
    description: str
    # Its caption, unless the picture has its own title.
    title: str = ""
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Table:
    title: str
    stub: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    notes: Sequence[str]
    # As in 95%.
    confidence: str
    # The heading of the pages that it shares with its neighbours, as in a profile. Such tables have no numbers.
    part: str = ""
    # What its intervals are called.
    interval: str = "CI"
    # In a chapter: the heading that it stands under, and a picture of its figures that goes before it.
    topic: str = ""
    chart: Chart | None = None

    def cells(self) -> Iterator[Cell]:
        return (cell for row in self.rows for cell in row.cells or ())

    def text_columns(self) -> list[tuple[str, str, list[str]]]:
        """Each printed column's group, heading and texts. An interval has a column of its own."""
        found = []
        for place, column in enumerate(self.columns):
            cells = [row.cells[place] if row.cells else Cell() for row in self.rows]
            found.append((column.group, column.heading, [cell.text for cell in cells]))
            if column.has_interval:
                found.append((column.group, f"{self.confidence} {self.interval}", [cell.interval for cell in cells]))
        return found


@dataclass(frozen=True)
class Document:
    title: str
    about: Sequence[str]
    warnings: Sequence[str]
    tables: Sequence[Table]
    # A bulletin and a chapter have these: the first two before their tables, and the notes after them.
    key_sentences: Sequence[str] = ()
    chart: Chart | None = None
    notes: Sequence[str] = ()
    # The publisher's own Word file, whose styles and page it takes.
    template: Path | None = None

    @property
    def is_chapter(self) -> bool:
        return bool(self.tables[0].topic)

    @property
    def notes_heading(self) -> str:
        return "Technical notes" if self.is_chapter else "Notes"

    @property
    def has_contents(self) -> bool:
        return (self.is_chapter or len(self.tables) > 3) and not self.tables[0].part

    def caption(self, number: int, after: str = "") -> str:
        table = self.tables[number - 1]
        return f"{table.title}{after}" if table.part else f"Table {number}{after}. {table.title}"

    def starts_part(self, number: int) -> bool:
        return self.tables[number - 1].part != (self.tables[number - 2].part if number > 1 else "")

    def starts_topic(self, number: int) -> bool:
        return self.tables[number - 1].topic != (self.tables[number - 2].topic if number > 1 else "")

    def chart_caption(self, number: int) -> str:
        """That of the chart which goes before this table."""
        charts = [table.chart for table in self.tables[:number] if table.chart]
        return f"Figure {len(charts)}. {charts[-1].title}"

    def contents(self) -> Iterator[tuple[str, str, bool]]:
        """Each entry's anchor, its text, and whether it is a heading."""

        def brief(caption: str) -> str:
            """A chapter's title says the place and the year."""
            pooled = re.search(r", \d{4}–\d{4} combined", caption)
            return caption.partition(": ")[0] + (pooled[0] if pooled else "") if self.is_chapter else caption

        for number, table in enumerate(self.tables, 1):
            if self.starts_topic(number):
                yield f"topic_{number}", table.topic, True
            if table.chart:
                yield f"figure_{number}", brief(self.chart_caption(number)), False
            yield f"table_{number}", brief(self.caption(number)), False
        if self.notes:
            yield "notes", self.notes_heading, True
