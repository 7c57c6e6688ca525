"""A long table may say in each row whether its value is a count, a rate or a percentage."""

import re
from dataclasses import replace

from lifegap.errors import InputError, some_of
from lifegap.read.findings import Findings
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import headers
from lifegap.read.tables.headers import Column
from lifegap.read.values import units
from lifegap.read.values.labels import key

_HEADER = r".*\b(measures?|variable|indicator|metric|units?|statistic|uom|value type|data type)\b.*"
_NO_COUNT = r"\b(rates?|per \d+|percent\w*|share|proportion|ratio|ylls?|ylds?|dalys?|ypll|years of)\b"


def settle(findings: Findings, sheet: Sheet, header: Row, columns: list[Column]) -> list[Column]:
    """Where every row is of a death rate, the values are rates. Nothing else that is no count is read as one."""
    values = [column for column in columns if column.role in ("value", "deaths")]
    if not values or any(column.role in ("population", "rate") for column in columns):
        return columns
    settled: dict[Column, Column] = {}
    for column in (
        each for each in columns if re.fullmatch(_HEADER, headers.words(each.header)) and each not in values
    ):
        query = f"select {column.sql}, min(line) from sheet where {column.sql} != '' group by 1 order by 2 limit 100"
        lines = dict(findings.con.execute(query).fetchall())
        kinds = {text: _kind(text) for text in lines}
        if set(kinds.values()) == {"rate"} and len(kinds) == 1 and all(each.role == "value" for each in values):
            per = units.find_per(min(kinds))
            settled |= {each: replace(each, role="rate", rate_per=per[0] if per else None) for each in values}
        elif others := [text for text, kind in kinds.items() if kind != "count"]:
            cause = (
                f"column {column.header!r} says that values are {some_of(map(repr, others))}, which are not numbers of"
                f" deaths. Keep only the rows of numbers, or only those of death rates under the header `rate`."
            )
            raise InputError(sheet.name, lines[others[0]], cause)
        if len(kinds) == 1 and (settled or headers.role_of(min(kinds)) not in ("deaths", "population")):
            settled[column] = Column(column.index, column.header, "ignore")
    return [settled.get(column, column) for column in columns]


def _kind(text: str) -> str:
    if not re.search(_NO_COUNT, key(text.replace("%", " percent "))):
        return "count"
    return "rate" if headers.role_of(text) == "rate" else "other"
