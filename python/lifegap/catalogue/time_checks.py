"""Checks of the settings that name years or spans of time."""

import calendar
import re
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

from lifegap.catalogue.setting_checks import words

_FORMS = "it must be years such as 2015-2019, or dates such as 2020-03..2021-06-15."


def _day(text: str, is_end: bool) -> date:
    if not (match := re.fullmatch(r"(\d{4})(?:-(\d\d)(?:-(\d\d))?)?", text.strip(), re.ASCII)):
        raise ValueError(_FORMS)
    try:
        year, month = int(match[1]), int(match[2] or (12 if is_end else 1))
        return date(year, month, int(match[3] or (calendar.monthrange(year, month)[1] if is_end else 1)))
    except ValueError:
        raise ValueError(f"{text} is no date: {_FORMS}") from None


def _span(text: str, can_be_open: bool) -> tuple[date, date]:
    years = re.fullmatch(r"(\d{4}) ?[-–] ?(\d{4})", text)
    first, *rest = years.groups() if years else re.split(r"\.\.| to |\+$", text, maxsplit=1)
    last = (rest[0] or ("9999" if can_be_open else "")) if rest else first
    if (start := _day(first, False)) > (end := _day(last, True)):
        raise ValueError(f"{text} ends before it starts.")
    return start, end


def _stored(start: date, end: date) -> str:
    """As macros/formulas/dates.sql reads it."""
    is_whole = (start.month, start.day, end.month, end.day) == (1, 1, 12, 31)
    return f"{start.year:04}-{end.year:04}" if is_whole else f"{start}..{end}"


def days_of(stored: str) -> tuple[date, date]:
    """The first and last day of a span that a check has passed."""
    return _span(stored, can_be_open=False)


def spans(value: object, folder: Path) -> tuple[str, ...]:
    return tuple(_stored(*each) for each in sorted(_span(word, False) for word in words(value, folder)))


def open_spans(value: object, folder: Path) -> tuple[str, ...]:
    return tuple(_stored(*each) for each in sorted(_span(word, True) for word in words(value, folder)))


def years(value: object, folder: Path) -> tuple[str, ...]:
    found = spans(value, folder)
    if any(".." in each for each in found):
        raise ValueError("it must be whole years, such as 2020 or 2020-2022.")
    return found


def _one_day(value: object, is_end: bool) -> date:
    try:
        return _day(str(value), is_end)
    except ValueError:
        raise ValueError("it must be a date such as 2025-06-17, or a month such as 2025-06.") from None


def first_day_or_none(value: object, folder: Path) -> str:
    return "none" if str(value).lower() == "none" else str(_one_day(value, is_end=False))


def past_day(value: object, folder: Path) -> str:
    """Of a month, its last."""
    if _one_day(value, is_end=False) > datetime.now(UTC).date() + timedelta(days=1):
        raise ValueError("that day is yet to come.")
    return str(_one_day(value, is_end=True))
