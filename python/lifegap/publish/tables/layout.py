"""A finished table, as each format's writer takes it."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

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


@dataclass(frozen=True)
class Row:
    label: str
    # None for a heading over the rows that follow.
    cells: Sequence[Cell] | None
    is_total: bool = False
    indent: int = 0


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
class Chart:
    png: bytes
    # For those who cannot see it.
    description: str


@dataclass(frozen=True)
class Document:
    title: str
    about: Sequence[str]
    warnings: Sequence[str]
    tables: Sequence[Table]
    # A bulletin has these: the first two before its tables, and the notes after them.
    key_sentences: Sequence[str] = ()
    chart: Chart | None = None
    notes: Sequence[str] = ()

    @property
    def has_contents(self) -> bool:
        return len(self.tables) > 3 and not self.tables[0].part

    def caption(self, number: int, after: str = "") -> str:
        table = self.tables[number - 1]
        return f"{table.title}{after}" if table.part else f"Table {number}{after}. {table.title}"

    def starts_part(self, number: int) -> bool:
        return self.tables[number - 1].part != (self.tables[number - 2].part if number > 1 else "")
