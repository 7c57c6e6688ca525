"""Knows a column of underlying causes by its values, where its header does not say."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from lifegap.read.findings import Findings
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import headers
from lifegap.read.tables.headers import Column
from lifegap.read.values.labels import key

_ICD_10 = re.compile(r"\*?[A-Z]\d\d(\.?\d{1,2}|X)?")
_NOT_UNDERLYING = re.compile(
    r"\b(contrib\w*|second\w*|other|multi\w*|mcod|mcd|mention\w*|record|rac|entity|eac|axis|immediate|direct"
    r"|antecedent|intermediate|associated|related|comorbid\w*|line|part|nature|injury|external|drug|substance)\d*\b"
    r"|cause [a-d]$"
)
_NO_CAUSE = re.compile(r"\b(post ?code|postal|zip|area|district|ward|room|unit|grid|site|id|facility|occupation)\b")


def is_uncoded(text: str) -> bool:
    word = key(text)
    return word in ("", "na", "n a", "null", "nan", "none", "unk", "uncoded", "not coded", "tbd") or word[:4] == "pend"


def may_be_underlying(column: Column) -> bool:
    """Whether its header leaves that open. Numbered columns hold the other causes."""
    words = headers.words(column.header)
    is_numbered = re.search(r"\d$", re.sub(r"icd ?(9|10)", "", words).strip())
    return not (is_numbered or _NOT_UNDERLYING.search(words) or _NO_CAUSE.search(words))


def are_causes_of_death(texts: Iterable[str]) -> bool:
    """ICD-10 codes, mostly of the chapters that people die of, and not a series such as C01, C02, C03."""
    given = [text.strip() for text in texts if not is_uncoded(text) and key(text) not in ("all", "total", "unknown")]
    codes = [text.lstrip("*") for text in given if _ICD_10.fullmatch(text)]
    is_varied = len({code[0] for code in codes}) > 1 or any("." in code for code in codes)
    common = sum(code[0] in "CEFGIJKRUVWXY" for code in codes)
    return is_varied and len(codes) >= 0.9 * len(given) and common > len(codes) / 2


def say_found(findings: Findings, sheet: Sheet, column: Column) -> None:
    message = f"{sheet.name}: {column.header!r} holds ICD-10 codes, and was read as the underlying cause."
    findings.note("cause_column_found", message, f"If it is not, use --column '{column.header}=ignore'.")


def with_cause(findings: Findings, sheet: Sheet, header: Row, columns: Sequence[Column]) -> list[Column]:
    """For a table with no column of causes, and one unknown column of codes."""
    settings = findings.settings
    asked = (*settings.dimensions, *settings.order, *settings.deaths_only, *settings.only)
    rows = [cells for line, cells in sheet.head if line > header[0]]
    found = [
        column
        for column in headers.with_dimensions(list(columns), asked)
        if column.role is None
        and may_be_underlying(column)
        and are_causes_of_death(cells[column.index] for cells in rows if len(cells) > column.index)
    ]
    if len(found) != 1 or any(column.role in ("cause", "code") for column in columns):
        return list(columns)
    say_found(findings, sheet, found[0])
    return [replace(column, role="cause") if column == found[0] else column for column in columns]
