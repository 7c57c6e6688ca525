"""The NCHS provisional COVID-19 files by state, age, and race or sex."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from lifegap.errors import BadValueError, InputError
from lifegap.read.findings import Contents, Context, Fact, Findings
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import headers, loading
from lifegap.read.values import dates, numbers, periods
from lifegap.read.values.ages import ALL_AGES, bands_from, read_ages
from lifegap.read.values.causes import Cause
from lifegap.read.values.labels import ALL, key

CAUSES = {
    "covid 19 deaths": "COVID-19",
    "total deaths": ALL,
    "pneumonia deaths": "Pneumonia",
    "pneumonia and covid 19 deaths": "Pneumonia and COVID-19",
    "influenza deaths": "Influenza",
    "pneumonia influenza or covid 19 deaths": "Pneumonia, influenza or COVID-19",
}
_HIDDEN = (1, 9)
# The bands that tile the ages. Releases from September 2020 add others that overlap them.
_BANDS = set(bands_from([0, 1, *range(5, 86, 10)]))
_CITY, _STATE = "New York City", "New York"


def find_header(sheet: Sheet) -> Row | None:
    return next((row for row in sheet.head[:20] if {"data as of", "covid 19 deaths"} <= set(map(key, row[1]))), None)


def _date(text: str) -> date:
    """The month comes first, unless the date was saved again with points, as in 17.02.2021."""
    if not (found := dates.readings([text])):
        raise BadValueError(text, "is not a date.")
    return found[-1 if re.match(r"\d\d?\.", text) else 0][text]


def period_of(findings: Findings, start: date, end: date, grouping: str) -> str:
    label = periods.span_label(start, end)
    if grouping in ("by year", "by month") and " to " in label:
        label = f"{start:%Y}" if grouping == "by year" else f"{start:%Y-%m}"
        findings.partial_periods[label] = periods.years_between(start, end)
    return label


def new_york_parts(findings: Findings, sheet: Sheet, areas: Collection[str]) -> dict[str, str]:
    """The two areas that add up to the state, where the file has both."""
    if _CITY in areas and _STATE in areas:
        findings.note("new_york_joined", "New York City was added to New York, which the files give without it.", "")
        return dict.fromkeys((_CITY, _STATE), _STATE)
    if _STATE in areas:
        message = f"{sheet.name}: its New York excludes New York City, whose rows are not in the file."
        findings.warn("new_york_city_missing", message, "The state has no count without both. Keep both.")
        return {_STATE: _STATE}
    return {}


@dataclass(kw_only=True)
class Release(Contents):
    """With what is needed to check it against the other files of its release."""

    as_of: date
    areas: set[str]
    # By period, area and cause: the published total with its place, and the least and most of the cells' sum.
    totals: dict[tuple[str, str, str], tuple[numbers.Range, str]]
    sums: dict[tuple[str, str, str], numbers.Range]


def read(context: Context, sheet: Sheet, header: Row) -> Release:
    findings = Findings(context)
    origin = findings.begin(sheet.source, sheet.name, "NCHS provisional COVID-19")
    origin.citation = "National Center for Health Statistics. Provisional COVID-19 deaths, data.cdc.gov."
    names = [key(cell) for cell in header[1]]

    def find(pattern: str, needed: str | None = None) -> int | None:
        index = next((i for i, name in enumerate(names) if re.fullmatch(pattern, name)), None)
        if index is None and needed:
            raise headers.missing_columns(sheet, header, needed)
        return index

    at = {
        "as_of": find("data as of"),
        "start": find("start (date|week)", "the start date"),
        "end": find("end (date|week)", "the end date"),
        "area": find("state|jurisdiction.*", "the state"),
        "age": find("age( group)?", "age"),
        "sex": find("sex"),
        "race": find("race.*"),
        "group": find("group"),
    }
    rows = [
        (line, {n: "" if i is None else cells[i] for n, i in at.items()}, cells)
        for line, cells in loading.data_rows(findings, sheet, header)
    ]
    origin.rows = len(rows)
    if not rows:
        raise InputError(sheet.name, header[0], "there are no rows under this header.")
    try:
        return _read_rows(findings, sheet, rows, {i: CAUSES[name] for i, name in enumerate(names) if name in CAUSES})
    except BadValueError as error:
        line = next((line for line, _, cells in rows if any(error.value in cell for cell in cells)), None)
        raise InputError(sheet.name, line, str(error)) from None


def _read_rows(
    findings: Findings, sheet: Sheet, rows: list[tuple[int, dict[str, str], list[str]]], columns: dict[int, str]
) -> Release:
    days = {text: _date(text) for text in {row[name] for _, row, _ in rows for name in ("as_of", "start", "end")}}
    areas = {
        text: findings.label("area", re.sub(r"(?i) total$", "", text)) for text in {row["area"] for _, row, _ in rows}
    }
    as_of = days[rows[0][1]["as_of"]]
    findings.origin.filters = f"Data as of {as_of}"
    findings.extracted_on = as_of
    ages = {row["age"]: re.sub(r"(?i)^(fe)?male, ", "", row["age"]) for _, row, _ in rows}
    bands = read_ages(ages.values()).bands
    values = {cells[i] for _, _, cells in rows for i in columns}
    decimal = "," if any(re.search(r"\.\d{3}$", value) for value in values) else "."
    counts = {text: numbers.read_count(text, decimal, _HIDDEN, True) if text else _HIDDEN for text in values}
    findings.causes |= {name: Cause(name, is_mention=name != "COVID-19") for name in columns.values() if name != ALL}
    sexes = {
        t: findings.label("sex", re.sub(r"(?i)(?<=\w) total$", "", t) or ALL)
        for t in {row["sex"] for _, row, _ in rows}
    }
    races = {t: findings.label("race_ethnicity", t or ALL) for t in {row["race"] for _, row, _ in rows}}
    parts = new_york_parts(findings, sheet, areas.values())
    facts: list[Fact] = []
    release = Release(findings, facts, as_of=as_of, areas=set(areas.values()), totals={}, sums={})
    for line, row, cells in rows:
        area, band = areas[row["area"]], bands[ages[row["age"]]]
        if days[row["as_of"]] != as_of:
            raise InputError(
                sheet.name,
                line,
                f"{area} has data as of {days[row['as_of']]}, and the first row as of {as_of}. Use one release.",
            )
        period = period_of(findings, days[row["start"]], days[row["end"]], key(row["group"]))
        findings.provisional_periods.add(period)
        part = area if area in parts else None
        group = {
            "period": period,
            "area": _STATE if part else area,
            "sex": sexes[row["sex"]],
            "race_ethnicity": races[row["race"]],
        }
        is_everyone = group["sex"] == group["race_ethnicity"] == ALL
        for index, cause in columns.items():
            count = counts[cells[index]]
            facts.append(Fact(line, {**group, "cause": cause}, band, count, None, part, 2))
            if count and is_everyone and band == ALL_AGES:
                release.totals[period, area, cause] = count, f"{sheet.name}, line {line}"
            elif count and row["race"] and not is_everyone and band in _BANDS:
                low, high = release.sums.get((period, area, cause), (0, 0))
                release.sums[period, area, cause] = low + count[0], high + count[1]
    findings.race_schemes.setdefault("single", sheet.name)
    return release
