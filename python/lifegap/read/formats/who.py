"""The raw files of the WHO Mortality Database: deaths by cause, and populations."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import islice, pairwise
from typing import NamedTuple

from lifegap import limits
from lifegap.errors import InputError, some_of
from lifegap.read.findings import Contents, Context, Findings
from lifegap.read.formats import tidy
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import keeping, loading
from lifegap.read.values.ages import bands_from
from lifegap.read.values.labels import ALL, UNKNOWN

FORMAT = "WHO Mortality Database"
# The first age of the columns 2 to 25. A wider band stands in the column of its first age.
_STARTS = [0, 1, 2, 3, 4, *range(5, 100, 5)]
# For each code of Frmat: whether ages 1 to 4 are apart, the width of the later bands, and the open age.
_AGE_FORMATS = {
    0: (True, 5, 95),
    1: (True, 5, 85),
    2: (False, 5, 85),
    3: (True, 5, 75),
    4: (False, 5, 75),
    5: (False, 5, 70),
    6: (False, 5, 65),
    7: (False, 10, 75),
    8: (False, 10, 65),
}
_NO_AGES = 9
_SEXES = {"1": "Male", "2": "Female", "9": UNKNOWN}
_LISTS_OF_ICD_10_CODES = ("103", "104", "10M")
_ALL_CAUSES = {"07A": "A000", "07B": "B000", "08A": "A000", "08B": "B000", "09A": "B00", "09B": "B00", "09N": "B00"}
_ALL_CAUSES |= {"09C": "C001", "101": "1000", "UE1": "CH00", **dict.fromkeys(_LISTS_OF_ICD_10_CODES, "AAA")}


class _Group(NamedTuple):
    area: str
    period: str
    sex: str
    cause_list: str


class _Row(NamedTuple):
    line: int
    cause: str
    # By age, with the total first.
    counts: dict[str, str]


def find_header(sheet: Sheet) -> Row | None:
    names = {cell.lower() for cell in sheet.head[0][1]} if sheet.head else set()
    is_known = {"country", "year", "sex", "frmat"} <= names and (
        {"deaths1", "list", "cause"} <= names or "pop1" in names
    )
    return sheet.head[0] if is_known else None


def read(context: Context, sheet: Sheet, header: Row) -> Contents:
    findings, names = Findings(context), [cell.lower() for cell in header[1]]
    stem = "deaths" if "deaths1" in names else "pop"
    listed = list(islice(loading.data_rows(findings, sheet, header), limits.WHO_ROWS + 1))
    advice = "Choose countries or years with --keep, as in --keep Country=4080."
    limits.check(sheet.name, "rows or more", len(listed), limits.WHO_ROWS, advice)
    rows = [(line, defaultdict(str, zip(names, cells, strict=True))) for line, cells in listed]
    if (national := [row for row in rows if not (row[1]["admin1"] or row[1]["subdiv"])]) and len(national) < len(rows):
        message = f"{sheet.name}: rows for a part of a country, which have an Admin1 or a SubDiv, were left out."
        findings.note("rows_left_out", message, "To read one such part, choose it with --keep.")
    groups: dict[_Group, list[_Row]] = defaultdict(list)
    for line, cells in national or rows:
        if cells["sex"] not in _SEXES or not (cells["frmat"].isdecimal() and int(cells["frmat"]) <= _NO_AGES):
            raise InputError(sheet.name, line, "its Sex is not 1, 2 or 9, or its Frmat is not from 00 to 09.")
        ages = {
            ALL: range(1, 2),
            **_columns(int(cells["frmat"])),
            **({UNKNOWN: range(26, 27)} if stem == "deaths" else {}),
        }
        counts = {age: _sum([cells[f"{stem}{number}"] for number in own]) for age, own in ages.items()}
        area = " ".join(filter(None, (cells["country"], cells["admin1"], cells["subdiv"])))
        groups[_Group(area, cells["year"], _SEXES[cells["sex"]], cells["list"])].append(
            _Row(line, cells["cause"], counts)
        )
    if stem == "deaths":
        _settle_causes(findings, sheet, header, groups)
    long = [
        (row.line, [*group[:3], *([row.cause] if stem == "deaths" else []), age, count])
        for group, own in groups.items()
        for row in own
        for age, count in row.counts.items()
        if count or age != UNKNOWN
    ]
    last = ["cause", "age", "deaths"] if stem == "deaths" else ["age", "population"]
    table = tidy.read_rewritten(context, sheet, [(header[0], ["country", "period", "sex", *last]), *long], FORMAT)
    findings.update(table.findings)
    origin = findings.origin
    origin.rows, origin.citation, origin.has_all_places = len(rows), f"{FORMAT}.", stem == "pop"
    return Contents(findings, table.rows)


@cache
def _columns(code: int) -> dict[str, range]:
    """The numbers of each band's columns."""
    if code == _NO_AGES:
        return {}
    has_single_years, width, open_age = _AGE_FORMATS[code]
    starts = [*(range(5) if has_single_years else (0, 1)), *range(5, open_age + 1, width)]
    firsts = [_STARTS.index(start) + 2 for start in starts]
    return {str(band): range(*ends) for band, ends in zip(bands_from(starts), pairwise([*firsts, 26]), strict=True)}


def _sum(texts: list[str]) -> str:
    """A band's later columns should be blank. Where they are not, their counts are its too."""
    filled = list(filter(None, texts))
    return str(sum(map(int, filled))) if len(filled) > 1 and all(map(str.isdecimal, filled)) else texts[0]


def _settle_causes(findings: Findings, sheet: Sheet, header: Row, groups: dict[_Group, list[_Row]]) -> None:
    """The short lists number their causes in their own ways, and hold totals beside their parts."""
    is_chosen = any(keeping.is_named("Cause", name) for name in keeping.columns(sheet, header))
    codes: dict[str, set[str]] = defaultdict(set)
    for group, rows in groups.items():
        codes[group.cause_list].update(row.cause for row in rows)
    for group, rows in groups.items():
        if (total := _ALL_CAUSES.get(group.cause_list)) is None:
            cause = f"{group.cause_list!r} is not one of the lists of causes: {some_of(_ALL_CAUSES, 20)}."
            raise InputError(sheet.name, rows[0].line, cause)
        if group.cause_list in _LISTS_OF_ICD_10_CODES:
            rows += list(_zeros(rows, total, codes[group.cause_list]))
        elif is_chosen:
            rows[:] = [r._replace(cause=f"List {group.cause_list}: {r.cause}") if r.cause != total else r for r in rows]
        else:
            rows[:] = [row for row in rows if row.cause == total]
            message = f"{sheet.name}: only all causes were read of list {group.cause_list}, whose causes overlap."
            findings.note("rows_left_out", message, f"Name others with --keep 'Cause={total},CODE'.")
        rows[:] = [row._replace(cause=ALL) if row.cause == total else row for row in rows]


def _zeros(rows: list[_Row], total: str, codes: set[str]) -> Iterator[_Row]:
    """A code with no row had no deaths, if the others add up to all causes."""
    deaths = {row.cause: int(match[0]) if (match := re.match(r"\d+", row.counts[ALL])) else 0 for row in rows}
    if total in deaths and 2 * deaths[total] == sum(deaths.values()):
        whole = next(row for row in rows if row.cause == total)
        zeros = {age: "0" for age in whole.counts if age != UNKNOWN}
        yield from (_Row(whole.line, code, zeros) for code in sorted(codes - set(deaths)))
