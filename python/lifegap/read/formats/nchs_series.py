"""NCHS's weekly and monthly counts from data.cdc.gov and FluView, which have a column for each cause."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta

from lifegap.errors import BadValueError, InputError, some_of
from lifegap.read.findings import Contents, Context, Fact, Findings
from lifegap.read.formats import nchs_covid
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import headers, loading
from lifegap.read.values import calendars, dates, icd, labels, numbers, periods
from lifegap.read.values.ages import read_ages
from lifegap.read.values.causes import Cause
from lifegap.read.values.labels import ALL, key

FORMAT = "NCHS weekly or monthly counts"
_SIGNS = r"data as of|analysis ?date|jurisdiction of occurrence|suppress|percent of deaths due to pneumonia.*"
_FIELDS = {
    "as_of": r"data as of|analysis ?date",
    "start": r"start date",
    "end": r"end date",
    "saturday": r"week ending date|end week",
    "year": r"(mmwr |date of death )?year",
    "month": r"(date of death )?month",
    "week": r"(mmwr )?week",
    "group": r"group",
    "area": r"jurisdiction.*|state",
    "age": r"age( ?group)?",
    "sex": r"sex",
    "race_ethnicity": r"race.*",
    "cause": r"cause subgroup|outcome",
    "type": r"type",
}
_ALL_CAUSES = r"all ?causes?|(all|total) deaths|number of deaths|observed number"
_NO_CAUSE = r"flag.*|footnotes?|notes?|percent.*|suppress"
_HIDDEN = (1, 9)
_SETTLED = timedelta(weeks=8)


@dataclass(frozen=True)
class Layout:
    header: Row
    fields: dict[str, int]
    causes: dict[int, Cause]


def recognise(sheet: Sheet) -> Layout | None:
    for line, cells in sheet.head[:20]:
        names = [key(cell) for cell in cells]
        if not any(re.fullmatch(_SIGNS, name) for name in names) or "start week" in names:
            continue
        matches = [(field, i) for field, p in _FIELDS.items() for i, name in enumerate(names) if re.fullmatch(p, name)]
        fields = dict(reversed(matches))
        is_monthly = {"year", "month"} <= set(fields) and any(re.fullmatch("all ?cause", name) for name in names)
        is_weekly = "saturday" in fields or {"year", "week"} <= set(fields)
        causes = _causes(cells, set(fields.values()))
        # A table with a population is somebody's own.
        if (is_weekly or is_monthly) and causes and "population" not in map(headers.role_of, cells):
            return Layout((line, cells), fields, causes)
    return None


def _causes(cells: list[str], used: set[int]) -> dict[int, Cause]:
    """In the files of select causes, every column after All Cause is one."""
    found, is_listing = {}, False
    for index, cell in enumerate(map(labels.clean, cells)):
        name = key(cell)
        if index in used or not name or re.fullmatch(_NO_CAUSE, name):
            continue
        if re.fullmatch(_ALL_CAUSES, name):
            found[index], is_listing = Cause(ALL), name.startswith("all") and "cause" in name
        elif known := nchs_covid.CAUSES.get(name.removesuffix(" pic")):
            found[index] = Cause(known, is_mention=known != "COVID-19")
        elif is_listing:
            found[index] = _listed_cause(cell)
    return found


def _listed_cause(header: str) -> Cause:
    words = key(header)
    if words.startswith("covid"):
        is_mention = "multiple" in words
        return Cause("COVID-19" + (" (any mention)" if is_mention else ""), icd.read_ranges("U07.1"), is_mention)
    # These share deaths with other columns, and so are neither added nor ranked.
    is_shared = bool(re.match("natural ?cause|motor vehicle|drug overdose", words))
    return Cause(header, icd.split_label(header)[1], is_shared)


def read(context: Context, sheet: Sheet, layout: Layout) -> Contents:
    findings = Findings(context)
    origin = findings.begin(sheet.source, sheet.name, FORMAT)
    origin.citation = "National Center for Health Statistics. Counts of deaths by week or month."
    origin.is_by_occurrence = any("occurrence" in key(cell) for cell in layout.header[1])
    rows = list(loading.data_rows(findings, sheet, layout.header))
    origin.rows = len(rows)
    if not rows:
        raise InputError(sheet.name, layout.header[0], "there are no rows under this header.")
    try:
        facts = _facts(findings, sheet, layout, rows)
    except BadValueError as error:
        line = next((line for line, cells in rows if error.value in cells), None)
        raise InputError(sheet.name, line, str(error)) from None
    used = {*layout.fields.values(), *layout.causes}
    if ignored := [c for i, c in enumerate(layout.header[1]) if i not in used and not re.fullmatch("flag.*|", key(c))]:
        findings.note("ignored_columns", f"{sheet.name}: ignored the column {some_of(map(repr, ignored))}.", "")
    return Contents(findings, facts)


def _facts(findings: Findings, sheet: Sheet, layout: Layout, rows: list[Row]) -> list[Fact]:
    named = [{field: cells[i] for field, i in layout.fields.items()} for _, cells in rows]

    def texts(field: str) -> set[str]:
        return {row.get(field, "") for row in named}

    values = {cells[i] for _, cells in rows for i in layout.causes}
    decimal = "," if any(re.search(r"\.\d{3}$", value) for value in values) else "."
    counts = {text: numbers.read_count(text, decimal, _HIDDEN, True) for text in values}
    bands = read_ages(text or "All ages" for text in texts("age")).bands
    spelled = {
        field: {text: findings.label(field, text or ALL) for text in texts(field)}
        for field in ("area", "sex", "race_ethnicity", "cause")
    }
    parts = nchs_covid.new_york_parts(findings, sheet, spelled["area"].values())
    calendar = _Calendar(findings, texts("saturday"), texts("start") | texts("end"))
    notes = [i for i, cell in enumerate(layout.header[1]) if re.fullmatch(r"flag.*|footnotes?|suppress", key(cell))]
    # FluView leaves a cause blank before it was counted. Elsewhere a blank is hidden, unless a note says otherwise.
    hides = "area" in layout.fields and bool(notes or "as_of" in layout.fields)
    has_both = "unweighted" in map(key, texts("type"))
    facts, predicted = [], 0.0
    for (line, cells), row in zip(rows, named, strict=True):
        if has_both and key(row["type"]) != "unweighted":
            predicted += sum((counts[cells[i]] or (0, 0))[0] for i in layout.causes)
            continue
        group = {field: spelled[field][row.get(field, "")] for field in spelled} | {"period": calendar.period(row)}
        part = group["area"] if group["area"] in parts else None
        group["area"] = parts.get(group["area"], group["area"])
        said = " ".join(cells[i] for i in notes).lower()
        is_hidden = hides and (not notes or "suppress" in said) and not re.search("lag|not shown|incomplete|%", said)
        for index, cause in layout.causes.items():
            count = counts[cells[index]] or (_HIDDEN if is_hidden and not cells[index] else None)
            own = group if cause.name == ALL else group | {"cause": cause.name}
            facts.append(Fact(line, own, bands[row.get("age") or "All ages"], count, None, part, 2))
    findings.causes |= {cause.name: cause for cause in layout.causes.values() if cause.name != ALL}
    if predicted:
        findings.pass_over("predicted counts beside the reported ones", predicted)
        findings.note("predicted_left_out", f"{sheet.name}: the unweighted counts were read, not the predicted.", "")
    elif any("predicted" in key(text) for text in texts("type")):
        message = f"{sheet.name}: the counts are predicted, to allow for deaths that were not yet reported."
        findings.warn("predicted_counts", message, "For the reported counts, keep the rows whose Type is Unweighted.")
    calendar.mark_recent(sheet, {fact.group["period"] for fact in facts}, texts("as_of") - {""})
    return facts


class _Calendar:
    """A row's period. Weeks are CDC's, from Sunday to Saturday."""

    def __init__(self, findings: Findings, saturdays: set[str], bounds: set[str]) -> None:
        self._findings, saturdays = findings, saturdays - {""}
        readings = [each for each in dates.readings(saturdays) if {d.weekday() for d in each.values()} == {5}]
        if saturdays and not readings:
            wrong = (t for t in sorted(saturdays) if all(r[t].weekday() != 5 for r in dates.readings([t])))
            raise BadValueError(next(wrong, min(saturdays)), "is not a Saturday, on which CDC's weeks end.")
        self._saturdays = readings[0] if readings else {}
        self._days = next(iter(dates.readings(bounds - {""})), {})

    def period(self, row: dict[str, str]) -> str:
        grouping, year = key(row.get("group", "")), periods.period_label(row.get("year", ""))
        if grouping in ("", "by week") and (text := row.get("saturday")):
            wednesday = self._saturdays[text] - timedelta(days=3)
            return self._week(wednesday.year, (wednesday.timetuple().tm_yday + 6) // 7, text)
        if grouping in ("", "by week") and (text := row.get("week")):
            return self._week(int(year) if year.isdigit() else 0, periods.part_number("week", text), text)
        if row.get("start") in self._days and row.get("end") in self._days:
            start, end = self._days[row["start"]], self._days[row["end"]]
            return nchs_covid.period_of(self._findings, start, end, grouping or "by month")
        if not year.isdigit() or not (month := periods.month_number(row.get("month", ""))):
            raise BadValueError(row.get("month") or row.get("year", ""), "does not give the row a week or a month.")
        return f"{year}-{month:02}"

    def _week(self, year: int, number: int | None, text: str) -> str:
        if not (span := calendars.week(year, number, from_sunday=True) if year and number else None):
            raise BadValueError(text, "is not one of CDC's weeks in the row's year.")
        self._findings.dated_periods[label := f"{year}-W{number:02}"] = span
        return label

    def mark_recent(self, sheet: Sheet, found: set[str], as_of: Collection[str]) -> None:
        day: date | None = next((max(each.values()) for each in dates.readings(as_of)), None)
        if day:
            self._findings.extracted_on = day
            self._findings.provisional_periods |= found
        spans = {label: span for label in found if (span := self._findings.span(label)) and span.days <= 31}
        if recent := sorted(label for label, span in spans.items() if day and day - span.ends_on < _SETTLED):
            self._findings.partial_periods |= dict.fromkeys(recent)
            message = f"{sheet.name}: deaths of {some_of(recent)} were still being reported on {day}."
            remedy = "They are marked partial, and have no rates, trend or excess deaths. Add a later download."
            self._findings.warn("provisional_periods", message, remedy)
