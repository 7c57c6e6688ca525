"""Turns a sheet's columns of years, parts of years and dates into periods."""

import re
from collections.abc import Collection, Sequence
from datetime import date, timedelta

from lifegap.errors import BadValueError
from lifegap.read.tables.headers import Column
from lifegap.read.tables.lookups import Key, Lookups
from lifegap.read.values import calendars, dates, periods
from lifegap.read.values.calendars import Span
from lifegap.read.values.labels import ALL, key

_STARTS = re.compile(r"start|begin|commenc|\bfrom\b|\bw ?c\b|week of")
_ENDS = re.compile(r"\bend|ending|\bw ?e\b")
_UNITS = {"week": "week", "month": "month", "quarter": "quarter", "half": "half", "semi": "half"}


def add_periods(lookups: Lookups, columns: list[Column]) -> None:
    findings, keys = lookups.findings, lookups.distinct(columns)
    parts = [column.part or column.role for column in columns]
    header = " ".join(column.header for column in columns)
    if "from" in parts:
        found = lookups.read(columns, lambda: _between(lookups, keys, parts.index("from"), header))
    elif len(columns) > 1:
        found = lookups.read(columns, lambda: _within_years(lookups, keys, columns))
    else:
        read = lookups.read(columns, lambda: read_column(lookups, [text for (text,) in keys], header))
        found = {each: read.get(each[0], "") for each in keys}
    _date_periods(lookups, set(found.values()), header)
    is_short = len(columns) > 1 or parts[0] in ("month", "date", *periods.PARTS)
    for each, label in found.items():
        is_measurable = label in (ALL, "", *findings.dated_periods) or bool(calendars.span_of(label))
        is_measurable |= bool(re.fullmatch(r"\d{4}-W\d\d|[\d-]{10} to [\d-]{10}", label))
        if any(map(periods.is_provisional, each)):
            findings.provisional_periods.add(label)
        if periods.is_partial(" ".join(each)) or (not is_measurable and (is_short or periods.is_part_of_a_year(label))):
            is_known = len(columns) == 1 and periods.part_number(str(parts[0]), label)
            findings.partial_periods[label] = periods.PARTS[str(parts[0])] if is_known else None
    lookups.add_labels("period", columns, dict(found))
    if set(found.values()) - {ALL, ""}:
        lookups.selected["has_periods"] = "true"


def read_headers(lookups: Lookups, texts: Collection[str]) -> dict[str, str]:
    """The periods that run across a wide table."""
    found = lookups.read([], lambda: read_column(lookups, texts, ""))
    _date_periods(lookups, set(found.values()), "")
    lookups.findings.provisional_periods |= {label for text, label in found.items() if periods.is_provisional(text)}
    return found


def read_column(lookups: Lookups, texts: Collection[str], header: str) -> dict[str, str]:
    words = key(header)
    said = "months" if "month" in words else "years" if re.search(r"year|\byr|span", words) else None
    named = [text for text in texts if text.strip()]
    found = periods.numbered_parts(named, words)
    found |= periods.read_periods([t for t in named if t not in found], lookups.findings.settings.short_periods or said)
    if prefix := periods.financial_prefix(words):
        found = {text: periods.as_financial(label, prefix) for text, label in found.items()}
    dated = [text for text, label in found.items() if label != ALL]
    return found | _regular_dates(lookups, {text: found[text] for text in dated}, header)


def _regular_dates(lookups: Lookups, labels: dict[str, str], header: str) -> dict[str, str]:
    """Dates stand for the days, weeks, months, quarters, halves or years between them."""
    findings, words = lookups.findings, key(header)
    are_ends = not _STARTS.search(words)
    readings = []
    for days in dates.readings(labels):
        spans = calendars.regular_spans(set(days.values()), are_ends=are_ends, are_weeks="week" in words)
        if spans:
            readings.append({text: (day, spans[day]) for text, day in days.items()})
    if not readings:
        return {}
    # 1/1/2020, 1/2/2020 and so on are months sooner than days.
    reading = max(readings, key=lambda each: next(iter(each.values()))[1].years)
    day, span = next(iter(reading.values()))
    if span.months == 12 and not (_ENDS.search(words) or _STARTS.search(words) or periods.financial_prefix(words)):
        # A population is dated by the day on which it was counted.
        return {text: str(day.year) for text, (day, _) in reading.items()}
    found = {text: calendars.label_of(span) if span.months else str(day) for text, (day, span) in reading.items()}
    findings.dated_periods |= {
        found[text]: span for text, (_, span) in reading.items() if span.months != 1 and not found[text].isdigit()
    }
    if span.months != 1 and span.starts_on != span.ends_on:
        message = f"{lookups.sheet.name}: the date {day} was read as {span.starts_on} to {span.ends_on}, and so on."
        findings.note("dates_as_periods", message, "If that is wrong, give columns named start date and end date.")
    return found


def _within_years(lookups: Lookups, keys: list[Key], columns: Sequence[Column]) -> dict[Key, str]:
    """A year, the number or name of a part of it, and perhaps a column that says which kind of part."""
    parts = [column.part or column.role for column in columns]
    main = parts.index("period")
    inner = next(i for i, part in enumerate(parts) if part not in ("period", "unit"))
    years = read_column(lookups, {each[main] for each in keys}, columns[main].header)
    found = {}
    for each in keys:
        year, text, part = years.get(each[main], ""), each[inner], str(parts[inner])
        if "unit" in parts:
            unit = each[parts.index("unit")].lower()
            part = next((kind for word, kind in _UNITS.items() if word in unit), "year")
        number, own = periods.part_number(part, text), periods.period_label(text)
        if year in (ALL, "") or not text.strip() or own == ALL or part == "year":
            found[each] = year
        elif part == "week" and text.strip() in ("0", "00", "54"):
            # Only weeks that are cut at New Year have these numbers.
            found[each] = f"{year}-W{int(text):02}"
        elif not number:
            found[each] = own if re.match(r"\d{4}-", own) else f"{each[main]} {part} {text}"
        elif part != "month":
            found[each] = f"{year}-W{number:02}" if part == "week" else f"{year}-{part[0].upper()}{number}"
        elif calendars.is_financial(year) and not text.strip().isdigit():
            start = _financial_span(lookups, year).starts_on
            found[each] = f"{start.year + (number < start.month)}-{number:02}"
        else:
            found[each] = f"{year}-{number:02}"
    return found


def _between(lookups: Lookups, keys: list[Key], first: int, header: str) -> dict[Key, str]:
    """A first and a last year, month or day."""
    texts = {text for each in keys for text in each if text.strip() and periods.period_label(text) != ALL}
    pairs = {each: (each[first], each[1 - first]) for each in keys if set(each) <= texts}
    readings = [{text: Span(day, day) for text, day in days.items()} for days in dates.readings(texts)]
    if not readings:
        labels = {text: periods.period_label(text) for text in texts}
        spans = {text: calendars.span_of(label, _first_month(lookups)) for text, label in labels.items()}
        for text in sorted(text for text, span in spans.items() if not span):
            raise BadValueError(text, "is not a year, a month or a date.")
        readings = [{text: span for text, span in spans.items() if span}]
    options = [{each: _joined(read[start], read[end]) for each, (start, end) in pairs.items()} for read in readings]
    # Of day-first and month-first, the one whose periods run forwards and are whole months or weeks.
    chosen = max(options, key=lambda option: sum(map(_tidiness, option.values())))
    found = {each: ALL if any(text.strip() for text in each) else "" for each in keys}
    for each, span in chosen.items():
        if span.ends_on < span.starts_on:
            raise BadValueError(pairs[each][1], f"ends the period before its start, {pairs[each][0]!r}.")
        found[each] = calendars.label_of(span)
        if prefix := periods.financial_prefix(key(header)):
            found[each] = periods.as_financial(found[each], prefix)
        if calendars.is_financial(calendars.label_of(span)):
            lookups.findings.dated_periods[found[each]] = span
    return found


def _joined(first: Span, last: Span) -> Span:
    """From 1 January to 1 January does not include that second day."""
    start, end = first.starts_on, last.ends_on
    return Span(start, end - timedelta(days=start.day == end.day == 1 and start < end))


def _tidiness(span: Span) -> int:
    return -2 if span.days < 1 else 2 if span.months else int(span.days == 7)


def _first_month(lookups: Lookups) -> int | None:
    return lookups.findings.settings.year_starts or lookups.first_month


def _financial_span(lookups: Lookups, label: str) -> Span:
    month = _first_month(lookups)
    span = calendars.span_of(label, month)
    assert span
    if not month:
        start = date(2000, calendars.usual_start(label), 1)
        message = f"Financial years were taken to start in {start:%B}"
        message += ", and to be named for the year in which they end." if "FY" in label else "."
        lookups.findings.note("financial_years", message, "If they start in another month, set --year-starts.")
    return span


def _date_periods(lookups: Lookups, labels: set[str], header: str) -> None:
    """Give their days to financial years, halves, and the weeks whose header says how they are counted."""
    dated = lookups.findings.dated_periods
    if not lookups.findings.settings.weeks and (named := re.search(r"mmwr|epi|cdc|\biso", header, re.IGNORECASE)):
        years = {int(label[:4]) for label in labels if re.fullmatch(r"\d{4}-W\d\d", label)}
        scheme = "iso" if named[0].lower() == "iso" else "mmwr"
        weeks = {label: span for year in years for label, span in calendars.weeks_of(year, scheme).items()}
        dated |= {label: weeks[label] for label in labels if label in weeks}
    for label in sorted(labels - set(dated)):
        if calendars.is_financial(label):
            dated[label] = _financial_span(lookups, label)
        elif "-H" in label and (half := calendars.span_of(label)):
            dated[label] = half
