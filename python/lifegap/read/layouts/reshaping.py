"""Applies a layout: turns a sheet into one with a single header, and a row for each count."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, takewhile

from lifegap.errors import InputError, choices
from lifegap.layout import Layout
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import headers, keeping
from lifegap.read.values import ages, numbers
from lifegap.read.values.labels import ALL, LEFT_OUT, clean, key

# The roles of two columns that hold every breakdown, one under another.
_NAME, _LEVEL = "dimension_name", "dimension_level"
_PARTS_OF_A_YEAR = ("week", "quarter", "half")


def letters(index: int) -> str:
    """As a spreadsheet heads its columns: A, B ... Z, AA."""
    return (letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def header_label(role: str, text: str) -> str:
    """The part of a header that gives this label, as `Deaths 2019, males` gives a period and a sex."""
    column = headers.read_header(0, text)
    parts = {"sex": column.sex, "age": column.age, "period": column.period}
    if role == "sex" and column.age in ("total", "all"):
        return ALL
    if role == "measure" and column.role in ("deaths", "population") and column.is_wide:
        return f"{column.role} in {column.scale:.0f}s" if column.scale else column.role
    return text if role == "age" and ages.is_age(text) else parts.get(role) or text


def applied(sheet: Sheet, layout: Layout) -> Sheet:
    table = _Table(sheet, layout)
    mapping = {name: name if name in headers.ROLES else "dimension" for name in table.named if _needs_mapping(name)}
    mapping |= {header: mapping.pop(name) for name, header in table.kept_headers.items()}
    mapping |= dict.fromkeys(table.only_for_keep, LEFT_OUT)
    file = replace(sheet.source.file, columns={**mapping, **sheet.source.file.columns})
    shaped = sheet.with_rows(table.rows, table.titles())
    return replace(shaped, source=replace(sheet.source, file=file), is_only=True)


def _needs_mapping(name: str) -> bool:
    return name in headers.ROLES or not (headers.role_of(name) or name in _PARTS_OF_A_YEAR)


class _Table:
    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self.sheet, self.layout = sheet, layout
        first = sheet.head[0][0] if sheet.head else 1
        lines = range(first, first + 1) if layout.header is None else layout.header
        self.last_header = lines[-1] if lines else first - 1
        above = dict(takewhile(lambda row: row[0] <= self.last_header, sheet.rows()))
        if lines and not set(lines) & set(above):
            raise InputError(sheet.name, lines[0], "the layout's `header` names this row, and it is empty.")
        self.width = max((len(cells) for _, cells in [*above.items(), *islice(self._data(), 100)]), default=0)
        self.title_rows = [row for row in above.items() if row[0] not in lines]
        self.header_rows = [(line, self._padded(above.get(line, []))) for line in lines]
        self.own_headers = [
            " ".join(dict.fromkeys(cells[index] for _, cells in self.header_rows if cells[index]))
            for index in range(self.width)
        ]
        self.across = self._across()
        given = {index: name for text, name in layout.columns.items() for index in self._find(text)}
        self.columns = {
            index: name
            for index, name in (given or dict(enumerate(self.own_headers))).items()
            if index not in self.across and name not in (LEFT_OUT, "")
        }
        self.stacked = self._take_stacked()
        self.breakdowns = self._breakdowns()
        across = list(next(iter(self.across.values()), {}))
        self.names = [*self.columns.values(), *layout.sections, *dict.fromkeys(self.breakdowns.values()), *across]
        self.names += [layout.unpivot.values] if layout.unpivot else []
        self.named = self.names if given else self.names[len(self.columns) :]
        # Such a header may say whether a date starts its week, or that people are in thousands.
        self.kept_headers = {
            name: self.own_headers[index]
            for index, name in self.columns.items()
            if given
            and name in ("date", "period", *headers.MEASURES)
            and self.own_headers[index] not in ("", *self.names)
        }
        wanted = keeping.columns(sheet, (0, self.own_headers))
        self.only_for_keep = {name: index for name, index in wanted.items() if key(name) not in map(key, self._shown())}
        # A meaning is for one of the sheet's own columns, or else for one of the new ones.
        self.own_meanings = {
            index: each
            for name, each in layout.meanings.items()
            if name not in self.names
            for index in self._find(name)
        }

    def titles(self) -> list[Row]:
        """With the headings over the unpivoted columns, which may give their unit.

        Measures have units of their own. A further dimension's label is of some rows only, so it is no title.
        """
        roles = self.layout.unpivot.headers if self.layout.unpivot else ()
        known = {*headers.ROLES, LEFT_OUT} - {"measure"}
        rows = (row for row, own in zip(self.header_rows, roles, strict=False) if known >= set(own))
        return [*self.title_rows, *((line, [cells[index] for index in self.across]) for line, cells in rows)]

    def _shown(self) -> list[str]:
        return [self.kept_headers.get(name, name) for name in self.names]

    def _padded(self, cells: list[str]) -> list[str]:
        return cells + [""] * (self.width - len(cells))

    def _find(self, text: str) -> list[int]:
        """The columns that a header, a letter or a range of letters names."""
        for names in (self.own_headers, *(cells for _, cells in self.header_rows)):
            if found := [index for index, name in enumerate(names) if clean(name).casefold() == clean(text).casefold()]:
                return found[:1]
        known = list(map(letters, range(self.width)))
        match = re.fullmatch(r"([A-Z]+)(?:(-)([A-Z]*))?", text.replace(" ", ""))
        ends = [match[1], match[3] or (known[-1] if match[2] else match[1])] if match and known else [""]
        if not set(ends) <= set(known) or known.index(ends[0]) > known.index(ends[-1]):
            cause = f"the layout names the column {text}, and the table has only A to {letters(self.width - 1)}."
            if not match:
                cause = (
                    f"the layout names a column that the header lacks. {choices(text, filter(None, self.own_headers))}"
                )
            raise InputError(self.sheet.name, self.last_header or None, cause)
        return list(range(known.index(ends[0]), known.index(ends[1]) + 1))

    def _across(self) -> dict[int, dict[str, str]]:
        """The labels of each column of numbers. A heading also covers the blank cells to its right."""
        if not (unpivot := self.layout.unpivot):
            return {}
        found, latest = {}, [""] * len(self.header_rows)
        for index in sorted({index for text in unpivot.columns for index in self._find(text)}):
            own = [cells[index] for _, cells in self.header_rows]
            if not any(own):
                self._refuse_numbers_in(index)
                continue
            start = next(number for number, text in enumerate(own) if text)
            latest = [*latest[:start], *(text or ALL for text in own[start:])]
            found[index] = {
                role: _meant(self.layout.meanings.get(role, {}), text) or header_label(role, text)
                for roles, text in zip(unpivot.headers, latest, strict=True)
                for role in roles
                if role != LEFT_OUT
            }
        return found

    def _refuse_numbers_in(self, index: int) -> None:
        for line, cells in islice(self._data(), 100):
            if re.search(r"\d", self._padded(cells)[index]):
                cause = f"column {letters(index)} has numbers and no header. Leave it out of the layout's `unpivot`."
                raise InputError(self.sheet.name, line, cause)

    def _take_stacked(self) -> list[int]:
        found = [index for role in (_NAME, _LEVEL) for index, name in self.columns.items() if name == role]
        if found and [self.columns.pop(index) for index in found] != [_NAME, _LEVEL]:
            raise InputError(self.sheet.name, None, f"the layout needs one {_NAME} and one {_LEVEL}.")
        return found

    def _breakdowns(self) -> dict[str, str]:
        """The dimension that each name of a breakdown stands for. A total has none."""
        texts = {self._padded(cells)[self.stacked[0]] for _, cells in self._data()} if self.stacked else set()
        meanings = self.layout.meanings.get(_NAME, {})
        named = {text: _meant(meanings, text) or text for text in sorted(texts)}
        return {
            text: headers.role_of(name) or name
            for text, name in named.items()
            if name and not re.match(r"total|all\b|overall", key(name))
        }

    def _data(self) -> Iterator[Row]:
        spans = self.layout.rows or ((1, None),)
        for line, cells in self.sheet.rows():
            if all(last is not None and line > last for _, last in spans):
                return
            if line > self.last_header and any(first <= line <= (last or line) for first, last in spans):
                yield line, cells

    def rows(self) -> Iterator[Row]:
        yield self.last_header, [*self._shown(), *self.only_for_keep]
        meanings = {at: each for at, name in enumerate(self.names) if (each := self.layout.meanings.get(name))}
        dimensions = list(dict.fromkeys(self.breakdowns.values()))
        for line, cells, sections in self._in_sections():
            labels = [*(cells[index] for index in self.columns), *sections]
            if self.stacked:
                name, level = (cells[index] for index in self.stacked)
                labels += [level if self.breakdowns.get(name) == each else ALL for each in dimensions]
            for at in filter(meanings.__contains__, range(len(labels))):
                labels[at] = _meant(meanings[at], labels[at]) or labels[at]
            rest = [cells[index] for index in self.only_for_keep.values()]
            ends = [[*each.values(), cells[index]] for index, each in self.across.items()] or [[]]
            yield from ((line, [*labels, *end, *rest]) for end in ends if LEFT_OUT not in (*labels, *end))

    def _in_sections(self) -> Iterator[tuple[int, list[str], list[str]]]:
        """Each row of data, with the headings of the sections that it is in."""
        sections, above = [""] * len(self.layout.sections), [""] * self.width
        # Where each section repeats the header, the first one's heading is above that.
        headings = [next(filter(None, cells), "") for _, cells in self.title_rows[-len(sections) :] if sections]
        counts = [*self.across, *(i for i, name in self.columns.items() if name in (*headers.MEASURES, "value"))]
        for line, given in self._data():
            if any(given[self.width :]):
                cause = f"the row has {len(given)} values and the rows before it {self.width}. Check its separators."
                raise InputError(self.sheet.name, line, cause)
            cells = self._padded(given[: self.width])
            if any(cells == own for _, own in self.header_rows):
                continue
            if counts and self._is_heading(cells, counts):
                headings.append(next(filter(None, cells)))
                continue
            if headings and sections:
                # Fewer headings than there are levels replace the innermost.
                sections = [*sections[: max(0, len(sections) - len(headings))], *headings[-len(sections) :]]
            headings.clear()
            for index in (each for each in self.columns if self.layout.fill_down and each not in counts):
                cells[index] = above[index] = cells[index] or above[index]
            meant = {index: _meant(each, cells[index]) for index, each in self.own_meanings.items()}
            if LEFT_OUT not in meant.values():
                yield line, [meant.get(index) or cell for index, cell in enumerate(cells)], sections

    def _is_heading(self, cells: list[str], counts: Sequence[int]) -> bool:
        """Or a footnote. An age with no counts is a row, whose counts are not known."""
        filled = [index for index, cell in enumerate(cells) if cell]
        if len(filled) != 1 or (filled[0] in counts and numbers.is_count(cells[filled[0]])):
            return False
        return not (self.columns.get(filled[0]) == "age" and not self.layout.sections and ages.is_age(cells[filled[0]]))


def _meant(meanings: Mapping[str, str], text: str) -> str | None:
    """A label that is given as it stands comes before one that differs in case or leading zeros."""
    if not meanings or text in meanings:
        return meanings.get(text)
    return next((new for old, new in meanings.items() if keeping.forms(old) & keeping.forms(text)), None)
