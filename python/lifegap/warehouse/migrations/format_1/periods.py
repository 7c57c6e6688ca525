"""The table `periods`, from format 1's labels."""

import calendar
import re
from datetime import date

from lifegap import sql

DESCRIPTION = "Each dataset's periods. One row for each `dataset` and `period`."
COLUMNS = {
    "period": ("varchar", "When the deaths happened: 2019, 2015-2019, 2020-03, or a span of dates."),
    "starts_on": ("date", "The period's first day, if it is known."),
    "ends_on": ("date", "Its last day."),
    "years": ("double", "The time that its deaths cover, in years, if it is known."),
    "is_partial": ("boolean", "Whether the deaths cover only a part of it."),
}
_YEAR = 365.25


def rows(con: sql.Connection, dataset: str, was_read: bool) -> list[tuple[object, ...]]:
    partial: dict[str, float | None] = {}
    if was_read and sql.scalar(con, "select pool = 1 from datasets where dataset = ?", [dataset]):
        query = "select period, years from lifegap_raw.periods where dataset = ?"
        partial = dict(con.execute(query, [dataset]).fetchall())
    found: list[tuple[object, ...]] = []
    for period in sql.column(con, "select distinct period from crude_rates where dataset = ? order by 1", [dataset]):
        start, end, years = span(period)
        found.append((period, start, end, partial.get(period, years), period in partial))
    return found


def span(label: str) -> tuple[date | None, date | None, float | None]:
    """The first day, the last day and the years that a label stands for."""
    years = None
    try:
        if match := re.fullmatch(r"(\d{4})(?:-(\d{4}))?", label, re.ASCII):
            first, last = int(match[1]), int(match[2] or match[1])
            years = float(last - first + 1)
            return date(first, 1, 1), date(last, 12, 31), years
        if match := re.fullmatch(r"(\d{4})-Q(\d)", label, re.ASCII):
            year, month, years = int(match[1]), 3 * int(match[2]), 0.25
            return date(year, month - 2, 1), _month_end(year, month), years
        if match := re.fullmatch(r"(\d{4})-W(\d\d)", label, re.ASCII):
            year, week, years = int(match[1]), int(match[2]), 7 / _YEAR
            return date.fromisocalendar(year, week, 1), date.fromisocalendar(year, week, 7), years
        if match := re.fullmatch(r"(\d{4})-(\d\d)", label, re.ASCII):
            end = _month_end(int(match[1]), int(match[2]))
            return end.replace(day=1), end, end.day / _YEAR
        if match := re.fullmatch(r"([\d-]{10}) to ([\d-]{10})", label, re.ASCII):
            start, end = map(date.fromisoformat, match.groups())
            return start, end, ((end - start).days + 1) / _YEAR
    except ValueError:
        # No such day, as in week 53 of most years.
        pass
    return None, None, years


def _month_end(year: int, month: int) -> date:
    return date(year, month, calendar.monthrange(year, month)[1])
