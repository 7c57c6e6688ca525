"""The days that a period covers, where its label alone does not tell the warehouse."""

import math
import re
from collections.abc import Collection
from contextlib import suppress
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from lifegap.read.values import periods

_DAY = timedelta(days=1)
_FINANCIAL = re.compile(r"(?:([SF]?FY)(\d{4})|(\d{4})/\d\d(?:-(\d{4})/\d\d)?)(?:-([QH])(\d))?")


class Span(NamedTuple):
    starts_on: date
    ends_on: date

    @property
    def months(self) -> int | None:
        """None unless it is of whole months."""
        start, after = self.starts_on, self.ends_on + _DAY
        return 12 * (after.year - start.year) + after.month - start.month if start.day == after.day == 1 else None

    @property
    def years(self) -> float:
        """As the warehouse measures them: quarters are equal, and months are not."""
        return self.months / 12 if self.months and self.months % 3 == 0 else periods.years_between(*self)

    @property
    def days(self) -> int:
        return (self.ends_on - self.starts_on).days + 1

    def holds(self, other: "Span") -> bool:
        return self.starts_on <= other.starts_on and other.ends_on <= self.ends_on

    def overlap(self, other: "Span") -> float:
        start, end = max(self.starts_on, other.starts_on), min(self.ends_on, other.ends_on)
        return Span(start, end).years if start <= end else 0


def months_from(year: int, month: int, count: int) -> Span:
    """The month may lie outside 1-12, and then counts into other years."""
    start, after = (divmod(12 * year + month - 1 + step, 12) for step in (0, count))
    return Span(date(start[0], start[1] + 1, 1), date(after[0], after[1] + 1, 1) - _DAY)


def is_financial(label: str) -> bool:
    match = _FINANCIAL.fullmatch(label)
    return bool(match and (match[1] or label.startswith(periods.financial_label(int(match[3])))))


def usual_start(label: str) -> int:
    """The US federal year starts in October. July is the states' usual month, and the middle guess elsewhere."""
    return 10 if label.startswith("FFY") else 7


def span_of(label: str, first_month: int | None = None) -> Span | None:
    """Of a standard label. `first_month` starts a financial year, and FY2010 is the one that ends in 2010."""
    if is_financial(label) and (match := _FINANCIAL.fullmatch(label)):
        month = first_month or usual_start(label)
        year = int(match[2]) - (month > 1) if match[1] else int(match[3])
        if match[5]:
            length = 3 if match[5] == "Q" else 6
            return months_from(year, month + length * (int(match[6]) - 1), length)
        return months_from(year, month, 12 * (int(match[4] or year) - year + 1))
    if match := re.fullmatch(rf"{periods.YEAR}(?:-{periods.YEAR})?", label):
        return Span(date(int(match[1]), 1, 1), date(int(match[2] or match[1]), 12, 31))
    if match := re.fullmatch(rf"{periods.YEAR}-(?:(Q)([1-4])|(H)([12])|(0[1-9]|1[0-2]))", label):
        length = 3 if match[2] else 6 if match[4] else 1
        return months_from(int(match[1]), length * (int(match[3] or match[5] or match[6]) - 1) + 1, length)
    if match := re.fullmatch(rf"{periods.YEAR}-W(\d\d)", label):
        return week(int(match[1]), int(match[2]), from_sunday=False)
    if re.fullmatch(r"\d{4}-\d\d-\d\d to \d{4}-\d\d-\d\d", label):
        with suppress(ValueError):
            return Span(*map(date.fromisoformat, label.split(" to ")))
    return None


def week(year: int, number: int, *, from_sunday: bool) -> Span | None:
    """Week 1 holds 4 January, in ISO's weeks from Monday and in CDC's from Sunday. None if there is no such week."""
    fourth = date(year, 1, 4)
    start = fourth - _DAY * ((fourth.weekday() + from_sunday) % 7) + timedelta(weeks=number - 1)
    return Span(start, start + 6 * _DAY) if (start + 3 * _DAY).year == year else None


def weeks_of(year: int, scheme: str, first: int = 1, last: int = 54) -> dict[str, Span]:
    """A year's weeks by their labels, under one of the values of the setting `weeks`.

    All but ISO's and CDC's stay within the calendar year. `first` numbers the days before the first Sunday or Monday,
    and the week `last` takes all the days that remain.
    """
    if scheme in ("iso", "mmwr"):
        spans = {number: week(year, number, from_sunday=scheme == "mmwr") for number in range(1, 54)}
        return {f"{year}-W{number:02}": span for number, span in spans.items() if span}
    new_year, next_year = date(year, 1, 1), date(year + 1, 1, 1)
    wait = {"january": 0, "monday": -new_year.weekday() % 7, "sunday": (6 - new_year.weekday()) % 7}[scheme]
    starts = [new_year + _DAY * day for day in sorted({0, *range(wait, (next_year - new_year).days, 7)})]
    first = first if wait else 1
    return {
        f"{year}-W{number:02}": Span(start, after - _DAY)
        for number, (start, after) in enumerate(pairwise([*starts[: last - first + 1], next_year]), first)
    }


def label_of(span: Span) -> str:
    start, months = span.starts_on, span.months
    if months in (3, 6) and (start.month - 1) % months == 0:
        return f"{start.year}-{'Q' if months == 3 else 'H'}{(start.month - 1) // months + 1}"
    if months and months % 12 == 0 and start.month > 1:
        return "-".join(dict.fromkeys(map(periods.financial_label, (start.year, span.ends_on.year - 1))))
    return periods.span_label(*span)


def regular_spans(days: Collection[date], *, are_ends: bool, are_weeks: bool) -> dict[date, Span] | None:
    """What each date stands for, where they are evenly spaced. `are_ends` matters where the dates do not show it."""
    ordered = sorted(days)
    step = math.gcd(*((after - before).days for before, after in pairwise(ordered)))
    if step % 7 and (cut := _cut_weeks(ordered)):
        return cut
    if are_weeks or step == 7:
        offset = 6 * _DAY * are_ends
        return None if step % 7 else {day: Span(day - offset, day - offset + 6 * _DAY) for day in days}
    gaps = [12 * (after.year - before.year) + after.month - before.month for before, after in pairwise(ordered)]
    months = math.gcd(*gaps)
    is_usual = gaps.count(months) > max(1, len(gaps) / 2)
    length = 12 if months and months % 12 == 0 else months if months in (3, 6) and is_usual else 1
    if months and all((day + _DAY).day == 1 for day in days):
        return {day: months_from(day.year, day.month - length + 1, length) for day in days}
    if months and all(day.day == 1 for day in days):
        return {day: months_from(day.year, day.month, length) for day in days}
    if any(after - before == _DAY for before, after in pairwise(ordered)):
        return {day: Span(day, day) for day in days}
    return None


def _cut_weeks(days: list[date]) -> dict[date, Span] | None:
    """Weekly dates that start again at New Year. Each 1 January starts a week, or each 31 December ends one."""
    odd = [(before, after) for before, after in pairwise(days) if (after - before).days % 7]
    if not odd or sum((after - before).days == 7 for before, after in pairwise(days)) < 2 * len(odd):
        return None
    if all((1, 1) in ((day.month, day.day) for day in pair) for pair in odd):
        ends = {day: after - _DAY for day, after in pairwise(days) if (after - day).days <= 9}
        return {day: Span(day, ends.get(day, min(day + 6 * _DAY, date(day.year, 12, 31)))) for day in days}
    if all((12, 31) in ((day.month, day.day) for day in pair) for pair in odd):
        starts = {day: before + _DAY for before, day in pairwise(days) if (day - before).days <= 9}
        return {day: Span(starts.get(day, max(day - 6 * _DAY, date(day.year, 1, 1))), day) for day in days}
    return None
