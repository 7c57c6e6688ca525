"""Counts that a table's headers would hide or mix up: infants by days of age, odd ages, and two rows of headers."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from lifegap.errors import InputError, UnreadTableError, some_of
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import headers, published
from lifegap.read.tables.headers import MEASURES, Column
from lifegap.read.values import numbers

_YEAR = 365
_DAYS = {"hour": 1 / 24, "day": 1, "week": 7, "month": _YEAR / 12, "year": _YEAR}
_UNIT = rf"({'|'.join(_DAYS)})s?"
_UNDER = r"(<=?|under|less than)"
_INFANTS = re.compile(
    rf"(?:aged? )?(?:(?:>=?|over)? ?(\d+) ?(?:{_UNIT})? ?(?:-|to|and|&) ?)?{_UNDER}? ?(\d+) ?{_UNIT}(?: old)?"
    r"|(post[- ]?)?neonatal"
)
_OF_AGE = re.compile(r"\d|\b(aged?s?|infants?|child(ren)?|bab(y|ies)|neonat\w*|over|under|older|unknown|other)\b")


def _days(match: re.Match[str]) -> tuple[int, int]:
    first, first_unit, under, last, unit, post = match.groups()
    if not last:
        return (28, _YEAR) if post else (0, 28)
    start = int(first) * _DAYS[first_unit or unit] if first else 0 if under else int(last) * _DAYS[unit]
    return round(start), round((int(last) + (under in (None, "<="))) * _DAYS[unit])


def with_infants(sheet: Sheet, header: Row, columns: list[Column]) -> list[Column]:
    """Columns for parts of the first year add up to age 0, unless the table has a column for all of it."""
    if not any(column.age for column in columns):
        return columns
    parts: dict[tuple[str | None, ...], list[Column]] = defaultdict(list)
    for column in (each for each in columns if each.role is None):
        text = column.header.lower().replace("≥", ">=").replace("≤", "<=").replace("–", "-").replace("_", " ")
        if (match := _INFANTS.search(text)) and (days := _days(match))[1] <= _YEAR + 1:
            read = headers.read_header(column.index, text.replace(match[0], " <1 "))
            if read.role in ("deaths", "value") and read.age:
                sex = read.sex or ("All" if any(each.sex for each in columns) else None)
                parts[read.role, sex, read.period].append(replace(read, header=column.header, sex=sex, days=days))
    found: dict[int, Column] = {}
    for (role, sex, period), own in parts.items():
        whole = (
            c.age for c in columns if c.age and c.age != "total" and (c.role, c.sex, c.period) == (role, sex, period)
        )
        if any(re.match(r"\D*0(?!\d)|\D*(<|under|less than)|infant", age) for age in whole):
            found |= {column.index: Column(column.index, column.header, "ignore") for column in own}
            continue
        spans = [(0, 0), *sorted(column.days for column in own if column.days), (_YEAR, _YEAR)]
        # Four weeks pass for a month.
        if any(abs(end - start) > 3 * (end > 20) for (_, end), (start, _) in pairwise(spans)):
            cause = (
                f"the columns {some_of(repr(column.header) for column in own)} do not hold each infant once."
                " Give all deaths under one year in a column headed <1."
            )
            raise InputError(sheet.name, header[0], cause)
        found |= {column.index: column for column in own}
    return [found.get(column.index, column) for column in columns]


def refuse_unread_ages(sheet: Sheet, header: Row, columns: list[Column]) -> None:
    """Among the columns of ages, one of counts whose header is not understood would lose its deaths."""
    aged = [column.index for column in columns if column.age and column.role in (*MEASURES, "value")]
    for column in columns[max(0, aged[0] - 1) : aged[-1] + 2] if len(aged) > 1 else []:
        words = headers.words(column.header)
        if column.role or published.kind_of(column.header) or re.search(r"\b(rates?|mean|median|code|id)\b|^$", words):
            continue
        is_between = aged[0] < column.index < aged[-1]
        cells = [row[column.index] for line, row in sheet.head if line > header[0] and any(row[column.index :][:1])]
        are_counts = cells and all(numbers.is_count(cell) and not re.search(r"[.,]\d\d?$", cell) for cell in cells)
        if are_counts and "%" not in column.header and (is_between or _OF_AGE.search(words)):
            cause = (
                f"the column {column.header!r} stands among the ages, and is not understood. If it holds another age,"
                f" head it as in 1-4, 85+ or Unknown. If its counts are in the other columns too, use"
                f" --column '{column.header}=ignore'."
            )
            raise InputError(sheet.name, header[0], cause)


def refuse_unread_headings(sheet: Sheet, header: Row, columns: list[Column]) -> None:
    """A count whose heading in the row above says something that is not understood may be of other people."""
    own = dict(enumerate(header[1]))
    unread = [c for c in columns if c.role is None and headers.role_of(own[c.index]) in ("deaths", "population")]
    if unread := [column for column in unread if column.header != own[column.index]]:
        cause = (
            f"there are two rows of headers, which together read {some_of(repr(c.header) for c in unread)}. Those may"
            " not be all the deaths, or their population. Keep one row of headers, and only the columns to be read."
        )
        raise UnreadTableError(sheet.name, header[0], cause)
