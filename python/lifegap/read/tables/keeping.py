"""The setting `keep`: only the rows that have one of some values in a column."""

import re
from collections.abc import Callable
from functools import lru_cache

from lifegap.read.findings import Findings
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.values.labels import clean, key


@lru_cache(maxsize=1 << 16)
def forms(text: str) -> frozenset[str]:
    """Case, leading zeros and a spreadsheet's .0 make no difference. `F: Female` is both F and Female."""
    parts = (text, *re.split(": ?", text, maxsplit=1))
    return frozenset(re.sub(r"^0*(\d+)(\.0+)?$", r"\1", clean(part).casefold()) for part in parts)


def columns(sheet: Sheet, header: Row) -> dict[str, int]:
    """The position of each column that the setting names and the sheet has."""
    found = ((name, index) for index, cell in enumerate(header[1]) for name in sheet.keep if is_named(cell, name))
    return dict(reversed(list(found)))


def is_named(header: str, name: str) -> bool:
    return key(name) in map(key, (header, *header.split(":", 1)))


def test(findings: Findings, sheet: Sheet, header: Row) -> Callable[[list[str]], bool]:
    """Whether a row is kept. It records the values that it meets, and counts the rows that it turns away."""
    wanted = [
        (index, findings.values_kept.setdefault(name, set()), sheet.keep[name])
        for name, index in columns(sheet, header).items()
    ]

    def is_kept(cells: list[str]) -> bool:
        has_all = True
        for index, met, values in wanted:
            found = [value for value in values if forms(value) & forms(cells[index])]
            met.update(found)
            has_all &= bool(found)
        findings.rows_not_kept += not has_all
        return has_all

    return is_kept


def in_words(sheet: Sheet, header: Row) -> str:
    return " and ".join(f"{name} is {' or '.join(sheet.keep[name]) or 'blank'}" for name in columns(sheet, header))
