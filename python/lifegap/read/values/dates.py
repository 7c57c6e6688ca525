"""Dates as people write them. Whether the day or the month comes first is decided for a whole column."""

import calendar
import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import date, timedelta
from typing import NamedTuple

from lifegap.errors import BadValueError
from lifegap.read.values.labels import unmarked

_NAMES = "january february march april may june july august september october november december"
MONTHS = {name: number for number, full in enumerate(_NAMES.split(), 1) for name in (full, full[:3])}
MONTHS |= {"sept": 9, "mai": 5, "okt": 10, "ene": 1, "abr": 4, "avr": 4}
for _language in (
    "januar februar märz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
):
    MONTHS |= {name: number for number, name in enumerate(_language.split(), 1)}


_NUMERIC = re.compile(r"(\d\d?)[-/. ](\d\d?)[-/. ](\d{4}|\d\d)|(\d\d?)(\d\d)((?:18|19|20|99)\d\d)")
_YEAR_FIRST = re.compile(r"((?:18|19|20|99)\d\d)(?:[-/. ](\d\d?|)(?:[-/. ](\d\d?|))?|(\d\d)(\d\d))?")
_NO_DATE = re.compile(r"[\s./9-]*|[\s./0-]*|n/?a|nat|null|none|unk(nown)?|not (stated|known)|\?+|#+")
# The forms that are surely dates, where no header says so. A bare number may be a code, unless it is as 20190325.
_WHOLE_FORMS = (
    r"\d{4} \d\d? \d\d?",
    r"\d{4}[01]\d[0-3]\d",
    r"\d\d? \d\d? [12]\d{3}",
    r"\d\d? \d\d? \d\d",
    r"\d\d? ?[^\W\d]+ ?[12]\d{3}",
    r"\d\d? [^\W\d]+ \d\d",
    r"[^\W\d]+ \d\d? [12]\d{3}",
)


class Day(NamedTuple):
    """A part that is not known is None. A year under 100 lacks its century."""

    year: int | None
    month: int | None = None
    day: int | None = None


def _checked(year: int, month: int, day: int) -> Day | None:
    """0 and 99 stand for a part that is not known."""
    if year == 9999:
        return Day(None)
    if month in (0, 99):
        return Day(year)
    if month > 12 or (day not in (0, 99) and day > calendar.monthrange(year or 2000, month)[1]):
        return None
    return Day(year, month, None if day in (0, 99) else day)


def _numbers(text: str) -> tuple[int, int, int] | None:
    """Of a date that has its year last, and so leaves the order of the others open."""
    is_year_first = re.fullmatch(r"(18|19|20)\d\d(0\d|1[0-2]|99)\d\d", text)
    if is_year_first or not (match := _NUMERIC.fullmatch(text)):
        return None
    first, second, year = (int(part) for part in match.groups() if part)
    return first, second, year


def order_of(texts: Iterable[str]) -> set[str]:
    """The orders that the dates allow."""
    pairs = {found[:2] for text in texts if (found := _numbers(text.removesuffix(".0"))) and 99 not in found[:2]}
    # A date that fits neither order is a slip, which is reported with its line.
    pairs = {pair for pair in pairs if min(pair) <= 12 and max(pair) <= 31}
    firsts, seconds = {first for first, _ in pairs}, {second for _, second in pairs}
    allowed = {order for order, months in (("mdy", firsts), ("dmy", seconds)) if max(months, default=0) <= 12}
    if len(allowed) == 2 and (len(firsts) == 1) != (len(seconds) == 1) and len(pairs) > 5:
        # Dates that were cut to their month all have one day.
        return {"dmy" if len(firsts) == 1 else "mdy"}
    return allowed if any(first != second for first, second in pairs) else {"mdy"}


def from_serial(number: str) -> date:
    """The day that a spreadsheet stores as this number."""
    return date(1899, 12, 30) + timedelta(int(float(number)))


def read(text: str, order: str, is_birth: bool = False) -> Day:
    word = text.strip().lower().removesuffix(".0")
    found: Day | None = None
    if _NO_DATE.fullmatch(word):
        return Day(None)
    if numbers := _numbers(word):
        first, second, year = numbers
        found = _checked(year, first, second) if order == "mdy" else _checked(year, second, first)
    elif match := _YEAR_FIRST.fullmatch(word):
        found = _checked(int(match[1]), int(match[2] or match[4] or 0), int(match[3] or match[5] or 0))
    elif re.fullmatch(r"\d{1,5}(\.\d+)?" if is_birth else r"[2-5]\d{4}(\.\d+)?", word):
        day = from_serial(word)
        found = Day(day.year, day.month, day.day)
    elif month := next((MONTHS[name] for name in re.findall(r"[^\W\d]+", word) if name in MONTHS), None):
        parts = [int(part) for part in re.findall(r"\d+", word)]
        parts = parts[::-1] if parts and parts[0] > 31 else parts
        found = _checked(parts[-1], month, parts[0] if len(parts) == 2 else 0) if 1 <= len(parts) <= 2 else None
    if found is None or not (found.year is None or found.year < 100 or 1600 <= found.year <= 2200):
        raise BadValueError(text, "is not a date. Write it as in 2019-03-25, or leave it blank.")
    return found


def readings(texts: Collection[str]) -> list[dict[str, date]]:
    """Each way in which all the texts are whole dates of one form. 1/2/2020 alone has two, the month first."""
    plain = {text: " ".join(re.findall(r"[^\W_]+", re.sub(r"[ T]\d\d?:\d\d.*", "", unmarked(text)))) for text in texts}
    if not (plain and any(all(re.fullmatch(form, words) for words in plain.values()) for form in _WHOLE_FORMS)):
        return []
    found = []
    for order in ("mdy", "dmy"):
        with suppress(BadValueError, ValueError):
            if (reading := {text: _whole(words, order) for text, words in plain.items()}) not in found:
                found.append(reading)
    return found


def _whole(words: str, order: str) -> date:
    """Raises ValueError if a part is not known. A year of two digits is from 1969 to 2068, as in POSIX."""
    # Tables go further back than lists of deaths do.
    year_first = re.fullmatch(r"((?:1[5-9]|2[01])\d\d) ?(\d\d?) ?(\d\d?)", words)
    year, month, day = Day(*map(int, year_first.groups())) if year_first else read(words, order)
    if year is not None and year < 100:
        year += 2000 if year < 69 else 1900
    return date(year or 0, month or 0, day or 0)
