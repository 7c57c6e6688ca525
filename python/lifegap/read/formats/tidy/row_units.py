"""A long table may say in each row whether its value is a count, a rate or a percentage, and of what."""

import re
from dataclasses import replace

from lifegap.errors import InputError, some_of
from lifegap.read.findings import Findings
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import headers
from lifegap.read.tables.headers import Column
from lifegap.read.values import languages, units
from lifegap.read.values.labels import key

_HEADER = r".*\b(measures?|variable|indicator|metric|units?|statistic|uom|value type|data type)\b.*"
_NO_COUNT = r"\b(rates?|per \d+|percent\w*|share|proportion|ratio|ylls?|ylds?|dalys?|ypll|years of|expectancy)\b"


def settle(findings: Findings, sheet: Sheet, columns: list[Column]) -> list[Column]:
    """Counts are read if there are any, and else death rates. The other rows are left out."""
    values = [column for column in columns if column.role in ("value", "deaths")]
    if not values or any(column.role in ("population", "rate") for column in columns):
        return columns
    are_vague = all(column.role == "value" for column in values)
    settled: dict[Column, Column] = {}
    listing = [c for c in columns if re.fullmatch(_HEADER, headers.words(c.header)) and c not in values]
    listing += [c for c in columns if are_vague and c not in listing and _lists_measures(sheet, c)]
    for column in listing:
        query = f"select {column.sql}, min(line) from sheet where {column.sql} != '' group by 1 order by 2"
        if not (lines := dict(findings.con.execute(query).fetchall())):
            continue
        counts = [text for text in lines if not re.search(_NO_COUNT, key(text.replace("%", " percent ")))]
        named = [text for text in counts if are_vague and headers.role_of(text) in ("deaths", "population")]
        rates = [text for text in lines if are_vague and headers.role_of(text) == "rate"]
        if not (kept := named or counts) and len(kept := rates) != 1:
            cause = (
                f"column {column.header!r} says that values are {some_of(map(repr, lines))}, which are not numbers of"
                f" deaths. Choose the rows of one death rate with --keep '{column.header}=VALUE', and map the"
                f" values with --column '{values[0].header}=rate'."
            )
            raise InputError(sheet.name, min(lines.values()), cause)
        if others := [text for text in lines if text not in kept]:
            findings.con.execute(f"delete from sheet where list_contains(?, {column.sql})", [others])
            message = f"{sheet.name}: the rows whose {column.header} is {some_of(map(repr, others))} were left out."
            findings.note("rows_left_out", message, "")
        if not counts:
            per = units.find_per(kept[0])
            settled |= {each: replace(each, role="rate", rate_per=per[0] if per else None) for each in values}
        if named and not any(each.role == "measure" for each in settled.values()):
            settled[column] = replace(column, role="measure")
        elif len(kept) == 1 and not (column.role == "measure" and are_vague and counts and _is_unlike_deaths(kept[0])):
            settled[column] = Column(column.index, column.header, "ignore")
    return [settled.get(column, column) for column in columns]


def _lists_measures(sheet: Sheet, column: Column) -> bool:
    """Whatever its header, a column whose labels are deaths and people, or deaths and rates, is no set of groups."""
    if column.role not in (None, "dimension"):
        return False
    roles = {headers.role_of(cells[column.index]) for _, cells in sheet.head if cells[column.index :]}
    return "deaths" in roles and not roles.isdisjoint({"population", "rate"})


def _is_unlike_deaths(text: str) -> bool:
    """A table whose one measure is Prevalence has no deaths."""
    return not re.search(
        r"death|mortal|\b(numbers?|counts?|totals?|persons|value|n|nr)\b", languages.header_in_english(text)
    )
