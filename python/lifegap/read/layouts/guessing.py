"""Guesses a layout from what a table's cells hold. A guess is only ever offered to the user, never used unasked."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import groupby, islice, pairwise
from typing import Any

from lifegap.errors import BadValueError
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.layouts.reshaping import header_label, letters
from lifegap.read.tables import headers
from lifegap.read.values import ages, calendars, dates, labels, numbers, periods, words
from lifegap.read.values.labels import ALL, LEFT_OUT, UNKNOWN

_MOST_ROWS = 3000
_LABELS = ("period", "date", "month", "age", "sex", "area", "state", "cause", "race_ethnicity", "measure")
_MEASURES = ("deaths", "population")


def _is_number(text: str) -> bool:
    return numbers.is_count(text) and bool(re.search(r"\d", text))


def _is_value(text: str) -> bool:
    return numbers.is_count(text) or numbers.is_missing(text)


def _is_period(text: str) -> bool:
    with suppress(BadValueError):
        span = calendars.span_of(periods.period_label(text))
        return bool(span and 1750 <= span.starts_on.year <= 2100) or bool(re.fullmatch(r"\d{4}-?W\d\d", text))
    return False


_TESTS: dict[str, Callable[[str], object]] = {
    "period": _is_period,
    "sex": lambda text: labels.standard_label("sex", text) in ("Female", "Male"),
    "month": lambda text: labels.key(text) in dates.MONTHS,
    "age": ages.is_age,
    "measure": lambda text: headers.role_of(text) in _MEASURES,
    "area": lambda text: words.is_state(text) or words.is_country(text),
}


def role_of_values(texts: Sequence[str]) -> str | None:
    """What most of some labels are, leaving totals aside."""
    named = [text for text in dict.fromkeys(texts) if text and labels.standard_label("sex", text) not in (ALL, UNKNOWN)]
    if named and dates.readings(named):
        return "date"
    return next((role for role, test in _TESTS.items() if 2 * sum(map(bool, map(test, named))) > len(named)), None)


class Guess:
    """`layout` is empty where the sheet has no block of numbers."""

    def __init__(self, sheet: Sheet, values: str) -> None:
        """`values` is what the numbers are taken for, where their headers do not say."""
        given = list(islice(sheet.rows(), _MOST_ROWS))
        self.width = max((len(cells) for _, cells in given), default=0)
        self.rows = [(line, cells + [""] * (self.width - len(cells))) for line, cells in given]
        self.layout: dict[str, Any] = {}
        self.meanings: dict[str, dict[str, str]] = {}
        # The names given to labels that were not understood, and the columns of numbers that were passed over.
        self.further: list[str] = []
        self.unread: list[str] = []
        self.counts = self._columns_of_numbers()
        self.data = self._data()
        if not self.data:
            return
        self.sections = self._sections()
        self.headers = self._headers()
        self._set_numbered_labels_apart()
        percentages = self._percentages()
        self.counts = [index for index in self.counts if index not in percentages] or self.counts
        self.percentages = set(percentages) - set(self.counts)
        if self.counts:
            self._write(values, is_whole=len(given) < _MOST_ROWS)

    def _columns_of_numbers(self) -> list[int]:
        rows = [cells for _, cells in self.rows if any(map(_is_number, cells)) and sum(map(bool, cells)) > 1]
        # Headers may be numbers too.
        columns = zip(*rows[min(3, len(rows) // 2) :], strict=True)
        return [
            index
            for index, texts in enumerate(columns)
            if any(map(_is_number, texts)) and sum(map(_is_value, texts)) >= 0.8 * len(texts)
        ]

    def _is_data(self, cells: list[str]) -> bool:
        filled = [cells[index] for index in self.counts if cells[index]]
        return sum(map(bool, cells)) > 1 and 2 * sum(map(_is_value, filled)) > len(filled)

    def _data(self) -> list[Row]:
        rows = [row for row in self.rows if self._is_data(row[1])]
        for _, cells in rows[:3]:
            found = [cells[index] for index in self.counts if _is_number(cells[index])]
            steps = {float(b) - float(a) for a, b in pairwise(found)} if all(map(str.isdecimal, found)) else set()
            if not ((found and all(map(_is_period, found))) or (len(found) > 3 and steps and steps <= {1, 4, 5})):
                break
            rows = rows[1:]
        return rows

    def _sections(self) -> list[list[Row]]:
        """Each run of headings among the rows, with that above the first."""

        def is_heading(row: Row) -> bool:
            text = "".join(row[1])
            return sum(map(bool, row[1])) == 1 and (_is_period(text) or not _is_number(text))

        runs = [list(run) for is_run, run in groupby(self.rows, is_heading) if is_run]
        if not (inner := [run for run in runs if self.data[0][0] < run[0][0] < self.data[-1][0]]):
            return []
        before = [row for row in self.rows if row[0] < self.data[0][0]][-1:]
        return [run for run in runs if [run[-1]] == before] + inner

    def _headers(self) -> list[Row]:
        first = min(self.data[0][0], self.sections[0][0][0] if self.sections else self.data[0][0])
        found: list[Row] = []
        for row in [row for row in self.rows if row[0] < first][:-6:-1]:
            is_over_counts = any(row[1][index] for index in self.counts if index)
            if found and not (is_over_counts and found[0][0] - row[0] == 1):
                break
            found.insert(0, row)
        return found if any(row[1][index] for row in found for index in self.counts) else []

    def _header(self, index: int) -> str:
        return next((cells[index] for _, cells in reversed(self.headers) if cells[index]), "")

    def _column(self, index: int) -> list[str]:
        return [cells[index] for _, cells in self.data]

    def _set_numbered_labels_apart(self) -> None:
        """Years, ages, codes and the numbers of rows stand before the counts."""
        texts = [i for i in range(self.width) if i not in self.counts and any(len(t) > 2 for t in self._column(i))]
        for index in self.counts[:-1]:
            values, role = self._column(index), headers.role_of(self._header(index))
            is_numbered = all(map(str.isdecimal, values)) and {int(b) - int(a) for a, b in pairwise(values)} == {1}
            is_before = any(other > index for other in texts) and self.counts[-1] > max(texts)
            is_label = role in (*_LABELS, "area_code") or is_numbered or is_before or all(map(_is_period, values))
            if is_label and role not in _MEASURES:
                self.counts.remove(index)

    def _percentages(self) -> list[int]:
        """A heading also covers the blank cells to its right."""
        found = []
        for _, cells in self.headers:
            heading = ""
            for index in self.counts:
                heading = cells[index] or heading
                found += [index] if "%" in heading else []
        return found

    def _write(self, values: str, is_whole: bool) -> None:
        lines = [line for line, _ in self.headers]
        if lines != [0]:
            self.layout["header"] = _span(lines[0], lines[-1]) if lines else "none"
        first = min(self.data[0][0], *(run[0][0] for run in self.sections[:1]), self.data[0][0])
        # Rows that are added later are read too, unless something follows the last.
        has_footer = is_whole and self.rows[-1][0] > self.data[-1][0]
        self.layout["rows"] = _span(first, self.data[-1][0]) if has_footer else f"{first}-"
        self.layout["columns"] = self._label_columns()
        if self.sections:
            depth = max(map(len, self.sections))
            levels = [[run[-n] for run in self.sections if len(run) >= n] for n in range(depth, 0, -1)]
            self.layout["sections"] = [self._named(["".join(cells) for _, cells in level], "") for level in levels]
        self._add_counts(values)
        self.layout |= {"meanings": self.meanings} if self.meanings else {}
        if not self.layout["columns"]:
            del self.layout["columns"]

    def _label_columns(self) -> dict[str, str]:
        """Those that are understood, and of the others as few as tell the rows apart."""
        indices = [
            i for i in range(self.counts[-1]) if i not in {*self.counts, *self.percentages} and any(self._column(i))
        ]
        indices += [i for i in range(self.counts[-1] + 1, self.width) if headers.role_of(self._header(i)) in _LABELS]
        columns = {index: self._column(index) for index in indices}
        if any(texts[0] and "" in texts for index, texts in columns.items() if index < self.counts[0]):
            self.layout["fill_down"] = True
            for texts in columns.values():
                for number in range(1, len(texts)):
                    texts[number] = texts[number] or texts[number - 1]
        roles = {index: self._role(columns[index], self._header(index)) for index in columns}
        roles = {
            i: role if list(roles.values()).index(role) == n else None for n, (i, role) in enumerate(roles.items())
        }

        def cells(chosen: list[int]) -> int:
            return len(set(zip(*(columns[index] for index in chosen), strict=True)))

        # Codes go before names do.
        for index in sorted((i for i in roles if not roles[i]), key=lambda i: len(max(columns[i], key=len))):
            is_row_number = all(map(str.isdecimal, columns[index])) and cells([index]) == len(self.data)
            if (is_row_number and len(roles) > 1) or max(1, cells([i for i in roles if i != index])) == cells(
                list(roles)
            ):
                del roles[index]
        return {letters(i): role or self._further(self._header(i)) for i, role in roles.items()}

    def _role(self, texts: list[str], header: str) -> str | None:
        said = headers.role_of(header)
        shown = role_of_values(texts)
        if shown == "age" and said != "age" and all(text.isdecimal() for text in texts):
            shown = "age" if texts[0] == "0" and 64 < max(map(int, texts)) <= ages.OLDEST else None
        role = said if said in _LABELS else shown
        if role in ("age", None) and (meant := _ages_meant(texts)):
            self.meanings["age"], role = meant, "age"
        return role

    def _named(self, texts: list[str], header: str) -> str:
        return self._role(texts, header) or self._further(header)

    def _further(self, header: str) -> str:
        name = labels.clean(header) if header and not headers.role_of(header) else f"group {len(self.further) + 1}"
        self.further.append(name)
        return name

    def _add_counts(self, values: str) -> None:
        read = {index: headers.read_header(index, self._header(index)) for index in self.counts}
        named = {index: c.role for index, c in read.items() if c.role in _MEASURES and not c.is_wide}
        is_plain = len(self.counts) == 1 or not self.headers or 0 < len(named) == len(set(named.values()))
        roles = [] if is_plain else [self._roles_across(cells) for _, cells in self.headers]
        if not any(roles) and (is_plain or (len(self.headers) == 1 and len(self.counts) < 8)):
            vague = [index for index, column in read.items() if column.role == "value"]
            has_measures = "measure" in self.layout["columns"].values()
            named = named or {(vague or self.counts)[0]: "value" if has_measures else values}
            self.layout["columns"] |= {letters(index): role for index, role in named.items()}
            self.unread = [letters(index) for index in self.counts if index not in named]
            if len(self.counts) == 1 and (only := read[self.counts[0]]).is_wide:
                self.layout["columns"].pop(letters(only.index))
                said = [role for role in ("sex", "age", "period") if getattr(only, role)]
                skipped = [LEFT_OUT] * (len(self.headers) - 1)
                self.layout["unpivot"] = {"columns": letters(only.index), "headers": [*skipped, said], "values": values}
            return
        last = self.headers[-1][1]
        fitting = [i for i in self.counts if all(_gives(role, last[i]) for role in roles[-1] if role != "measure")]
        self.unread = [letters(index) for index in self.counts if index not in fitting]
        listed: list[object] = []
        for own, (_, cells) in zip(roles, self.headers, strict=True):
            texts = [cells[index] for index in fitting if cells[index]]
            listed.append(
                own[0] if len(own) == 1 else own or (self._named(texts, "") if len(set(texts)) > 1 else LEFT_OUT)
            )
        self.layout["unpivot"] = {"columns": _ranges(fitting), "headers": listed}
        if not any("measure" in own for own in roles):
            self.layout["unpivot"]["values"] = values

    def _roles_across(self, cells: list[str]) -> list[str]:
        texts = [cells[index] for index in self.counts if cells[index]]
        found = [
            role for role in ("sex", "age", "period") if 2 * sum(_gives(role, text) for text in texts) > len(texts)
        ]
        found = [role for role in found if any(_TESTS[role](header_label(role, text)) for text in texts)]
        return found + (["measure"] if any(headers.role_of(text) in _MEASURES for text in texts) else [])


def _gives(role: str, text: str) -> bool:
    label = header_label(role, text)
    return not text or bool(_TESTS[role](label)) or labels.standard_label(role, label) in (ALL, UNKNOWN)


def _ages_meant(texts: Sequence[str]) -> dict[str, str]:
    """For ages in words that are not known, what their numbers suggest."""
    found = {
        text: [int(each) for each in re.findall(r"\d+", text)]
        for text in dict.fromkeys(texts)
        if re.search(r"\d", text)
    }
    firsts = [each[0] for each in found.values()]
    are_bands = all(each == sorted(each) and len(each) <= 2 for each in found.values()) and firsts == sorted(firsts)
    if not (are_bands and len(set(firsts)) > 3 and firsts[0] <= 15 and 60 <= firsts[-1] <= ages.OLDEST):
        return {}
    meant = {text: "-".join(map(str, each)) for text, each in found.items()}
    first, second, *_, last = found
    if len(found[first]) == 1 and found[first][0] == found[second][0]:
        meant[first] = f"<{found[first][0]}"
    if len(found[last]) == 1:
        meant[last] = f"{found[last][0]}+"
    # A label with no number is most often the total, and stands first or last.
    others = [text for text in dict.fromkeys(texts) if text and text not in found]
    meant |= dict.fromkeys(others[:1], "All ages") if len(others) == 1 and role_of_values(others) is None else {}
    return {
        text: age
        for text, age in meant.items()
        if not (ages.is_age(text) or labels.standard_label("age", text) == UNKNOWN)
    }


def _span(first: int, last: int) -> int | str:
    return first if first == last else f"{first}-{last}"


def _ranges(indices: list[int]) -> str | list[str]:
    runs = [[index for _, index in run] for _, run in groupby(enumerate(indices), lambda pair: pair[1] - pair[0])]
    found = ["-".join(dict.fromkeys((letters(run[0]), letters(run[-1])))) for run in runs]
    return found[0] if len(found) == 1 else found
