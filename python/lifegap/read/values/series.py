"""Regular series of periods: the years, halves, quarters, months, weeks or days that follow one another."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, timedelta

from lifegap.catalogue.time_checks import days_of
from lifegap.read.values import calendars, periods
from lifegap.read.values.calendars import Span

_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Series:
    # year, half, quarter, month, week or day.
    unit: str
    # The periods that have rows, in order.
    spans: dict[str, Span]
    # Every week there is, where weeks are numbered and may be cut at New Year.
    weeks: dict[str, Span]

    @property
    def whole(self) -> Span:
        listed = list(self.spans.values())
        return Span(listed[0].starts_on, listed[-1].ends_on)

    def within(self, limits: Span) -> dict[str, Span]:
        """Every period that starts or ends within the limits, with or without a row, in order."""
        found = dict(self.spans) | {label: span for label, span in self.weeks.items() if span.overlap(limits)}
        listed = sorted(found.items(), key=lambda item: item[1])
        stops = [span.starts_on for _, span in listed[1:]] + [limits.ends_on + _DAY]
        for (label, span), stop in zip(listed, stops, strict=True):
            steps = 1
            while (moved := self._moved(label, span, steps))[1].starts_on < stop and (
                moved[1].ends_on < stop or stop > limits.ends_on
            ):
                found[moved[0]], steps = moved[1], steps + 1
        steps = -1
        while (moved := self._moved(*listed[0], steps))[1].ends_on >= limits.starts_on:
            found[moved[0]], steps = moved[1], steps - 1
        return dict(sorted(found.items(), key=lambda item: item[1]))

    def _moved(self, label: str, span: Span, steps: int) -> tuple[str, Span]:
        """The period that many after another, labelled in the same way."""
        if span.months:
            start = span.starts_on
            moved = calendars.months_from(start.year, start.month + steps * span.months, span.months)
            return _financial_label(label, 12 // span.months, steps) or calendars.label_of(moved), moved
        days = 1 if self.unit == "day" else 7
        start = span.ends_on + _DAY * (1 + days * (steps - 1)) if steps > 0 else span.starts_on + _DAY * days * steps
        moved = Span(start, start + _DAY * (days - 1))
        if "-W" in label:
            middle = start + 3 * _DAY
            return f"{middle.year}-W{(middle.timetuple().tm_yday + 6) // 7:02}", moved
        if " to " in label:
            return calendars.label_of(moved), moved
        return str(moved.starts_on if label == str(span.starts_on) else moved.ends_on), moved


def _financial_label(label: str, per_year: int, steps: int) -> str | None:
    match = re.fullmatch(r"([SF]?FY)?(\d{4})(?:/\d\d)?(?:(-[QH])(\d))?", label)
    if not (match and calendars.is_financial(label)):
        return None
    year, part = divmod(int(match[2]) * per_year + int(match[4] or 1) - 1 + steps, per_year)
    whole = f"{match[1]}{year}" if match[1] else periods.financial_label(year)
    return f"{whole}{match[3]}{part + 1}" if match[3] else whole


def find(labels: Iterable[str], span_of: Callable[[str], Span | None], weeks: dict[str, Span]) -> list[Series]:
    """The series that some periods form. Spans of several years, and periods with no dates, are in none."""
    spans = {label: span for label in labels if (span := span_of(label))}
    has_weeks = sum(span.days == 7 for span in spans.values()) > sum(span.days == 1 for span in spans.values())
    kinds: dict[tuple[str, int], dict[str, Span]] = defaultdict(dict)
    for label, span in sorted(spans.items(), key=lambda item: item[1]):
        if unit := {12: "year", 6: "half", 3: "quarter", 1: "month"}.get(span.months or 0):
            # Calendar years and financial years are two series.
            kinds[unit, span.starts_on.month % (span.months or 1)][label] = span
        elif span.days <= (9 if has_weeks else 1):
            kinds["week" if has_weeks else "day", 0][label] = span
    return [Series(unit, own, weeks if unit == "week" else {}) for (unit, _), own in kinds.items()]


def stated(spans: Iterable[str]) -> list[Span]:
    """The days of a setting such as `covers`. Nobody has died tomorrow."""
    return [Span(first, min(last, date.today())) for first, last in map(days_of, spans)]
