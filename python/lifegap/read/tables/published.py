"""A table's own rates and percentages, each as the range that rounds to it.

The models compare them with ours. An adjusted rate, with its error and limits, also stands in where we can make none.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from lifegap import sql
from lifegap.catalogue.settings import standard_name
from lifegap.read.findings import Findings
from lifegap.read.tables import headers
from lifegap.read.tables.headers import Column
from lifegap.read.values import units
from lifegap.read.values.labels import ALL, key

_ADJUSTED = r"age ?(adjusted|standardi[sz]ed)"
_KINDS = {
    "adjusted_rate": (
        rf"(non standard )?({_ADJUSTED}|adjusted|adj)( death| mortality)? rates?( per .*)?|aamr|aadr|asmr|asdr"
    ),
    "percent": r"(percent(age)?|pct)( of)?( total| all)?( deaths)?",
}
_ERRORS = {
    "se": r"\b(standard error|std ?err(or)?|se)\b",
    "ci_lower": r"\b(lower|low|lcl|lci|ll)\b",
    "ci_upper": r"\b(upper|high|ucl|uci|ul)\b",
}
_FILLER = r"\b(95|percent|confidence|conf|ci|cl|intervals?|limits?|bounds?|for|of|the|death|mortality|rates?)\b"
_NUMBER = r"^\s*([0-9][0-9.,]*)\s*(%|\*+|\(unreliable\))?\s*$"


def _words(header: str) -> str:
    return headers.words(header.replace("%", " percent "))


def kinds_of(names: Sequence[str]) -> list[str | None]:
    """An error or a limit is the adjusted rate's if it says so, or if that is the last rate before it."""
    kinds = [kind_of(name) for name in names]
    last = "adjusted_rate" if "rate" not in kinds else None
    for index, name in enumerate(map(_words, names)):
        last = kinds[index] if kinds[index] in ("rate", "adjusted_rate") else last
        for error, pattern in _ERRORS.items() if "adjusted_rate" in kinds and not kinds[index] else ():
            rest, found = re.subn(pattern, "", name)
            rest = " ".join(re.sub(_FILLER, "", rest).split())
            if found and (kind_of(f"{rest} rate") if rest else last) == "adjusted_rate":
                kinds[index] = error
    return kinds


def decimals(texts: Iterable[str]) -> int:
    """How many places a column was rounded to. A spreadsheet may have padded each with zeros: 12.3 as 12.30."""
    return max((len(match[1].rstrip("0")) for text in texts if (match := re.search(r"[.,](\d+)", text))), default=0)


def of_row(
    kinds: Sequence[str | None], cells: Sequence[str], places: Mapping[str, int], scale: float
) -> tuple[float | None, ...]:
    """A value for each of PUBLISHED. `places` has the decimals of each kind."""
    found: list[float | None] = []
    for kind in ("rate", "adjusted_rate", "percent", *_ERRORS):
        ends = rounded_from(cells[kinds.index(kind)], places[kind]) if kind in kinds else None
        values = [end * (1 if kind == "percent" else scale) for end in ends] if ends else None
        found += [sum(values) / 2 if values else None] if kind in _ERRORS else values or [None, None]
    return tuple(found)


def is_only_measure(columns: list[Column], title: list[str]) -> bool:
    """Whether a table has adjusted rates and no deaths. Its title may say that of a bare Rate, where it has no ages."""
    roles = {column.role for column in columns}
    if roles & {"deaths", "value"}:
        return False
    if any(column.role is None and kind_of(column.header) == "adjusted_rate" for column in columns):
        return True
    has_ages = bool(roles & {"age", "age_from"}) or any(column.age for column in columns)
    return not has_ages and any(column.role == "rate" and _is_adjusted(column, title) for column in columns)


def _is_adjusted(column: Column, title: list[str]) -> bool:
    return any(re.search(_ADJUSTED, key(line)) for line in title) and not re.search(
        "crude|specific", column.header.lower()
    )


def kind_of(header: str) -> str | None:
    words = _words(header)
    kind = next((kind for kind, pattern in _KINDS.items() if re.fullmatch(pattern, words)), None)
    return kind or ("rate" if headers.role_of(header) == "rate" else None)


def rounded_from(text: str, places: int) -> tuple[float, float] | None:
    """For a source that does not mark thousands."""
    if not (match := re.fullmatch(r"\s*(\d+(?:[.,](\d+))?)\s*(?:%|\(Unreliable\))?\s*", text, re.IGNORECASE)):
        return None
    half = 0.5 * 10 ** -min(places, len(match[2] or ""))
    number = float(match[1].replace(",", "."))
    return number - half, number + half


def find(findings: Findings, columns: list[Column], title: list[str]) -> list[Column]:
    """Give the role `published` to such columns beside counts of deaths. `part` is then their kind."""
    if not any(column.role == "deaths" for column in columns):
        return columns
    names = [column.header if column.role is None else "" for column in columns]
    for index, column in enumerate(columns):
        if kind_of(names[index]) == "rate" and _is_adjusted(column, title):
            names[index] = "adjusted rate"
    found = []
    for column, kind in zip(columns, kinds_of(names), strict=True):
        if kind:
            per = units.find_per(column.header)
            read = headers.read_header(column.index, column.header)
            column = replace(read, role="published", part=kind, rate_per=read.rate_per or (per[0] if per else None))
        found.append(column)
    is_unstated = any(c.role == "published" and c.part == "rate" and not c.rate_per for c in found)
    findings.origin.lacks_rate_unit = is_unstated and not findings.settings.rate_per
    if adjusted := next((column for column in found if column.part == "adjusted_rate"), None):
        findings.origin.standard = standard_name(findings.settings.standard[0])
        found = [
            replace(c, rate_per=adjusted.rate_per) if c.role == "published" and c.part in _ERRORS else c for c in found
        ]
    return found


def expressions(findings: Findings, columns: list[Column], deaths: Column) -> dict[str, str]:
    """SQL for the figures that belong to one column of deaths."""

    def cell(column: Column) -> list[str | None]:
        return [
            None if part in (ALL, "total", "all", "tot") else part for part in (column.sex, column.age, column.period)
        ]

    found: dict[str, str] = {}
    for column in (each for each in columns if each.role == "published" and cell(each) == cell(deaths)):
        text = f"regexp_extract(lower(sheet.{column.sql}), '{_NUMBER}', 1)"
        query = f"select bool_or(regexp_matches({text}, ',([0-9]{{1,2}}|[0-9]{{4,}})$|^0,')) from sheet"
        has_commas = findings.settings.decimal == "comma" or sql.scalar(findings.con, query)
        text = f"replace(replace({text}, '.', ''), ',', '.')" if has_commas else f"replace({text}, ',', '')"
        per = None if column.part == "percent" else findings.settings.rate_per or column.rate_per
        fraction = f"split_part({text}, '.', 2)"
        places = sql.scalar(findings.con, f"select max(length(rtrim({fraction}, '0'))) from sheet")
        half = f"0.5 * pow(10, -least({places or 0}, length({fraction})))"
        for end, sign in {"": 0}.items() if column.part in _ERRORS else {"_min": -1, "_max": 1}.items():
            value = f"(try_cast({text} as double) + {sign} * {half}) * {1e5 / (per or 1e5)!r}"
            found.setdefault(f"published_{column.part}{end}", value)
    return found
