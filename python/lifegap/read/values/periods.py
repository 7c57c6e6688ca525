"""Periods become 2019, 2015-2019, 2009/10, FY2010, 2020-H1, 2020-Q1, 2020-03, 2020-W09 or dates, if they can."""

import calendar
import re
from collections import Counter
from collections.abc import Collection, Iterable
from datetime import date
from itertools import pairwise

from lifegap.errors import BadValueError
from lifegap.read.values.dates import MONTHS
from lifegap.read.values.labels import ALL, clean, key, standard_label, unmarked

# The parts of a year, with their lengths.
PARTS = {"half": 1 / 2, "quarter": 1 / 4, "month": 1 / 12, "week": 7 / 365.25}
_PART_WORDS = {
    "half": r"h|hy|s|half(?: year)?|semest(?:er|re)|halbjahr",
    "quarter": r"q|qtr|quarter|t|trimestre|quartal|k|kwartaal",
    "week": r"w|wk|week|kw|woche|semaine|semana",
}

YEAR = r"((?:1[5-9]|2[01])\d\d)"
_DATE = re.compile(rf"{YEAR}[-/](\d\d?)[-/](\d\d?)(?:[ t]00:00:00)?|(\d\d?)[/.](\d\d?)[/.]{YEAR}")


def month_number(text: str) -> int | None:
    word = text.lower().strip(" .").removesuffix(".0")
    return int(word) if re.fullmatch(r"0?[1-9]|1[0-2]", word) else MONTHS.get(word)


def part_number(part: str, text: str) -> int | None:
    """Which half, quarter, month or week of its year a label names."""
    word = key(unmarked(text).removesuffix(".0"))
    if part == "month":
        return month_number(word.removeprefix("m") if word[1:].isdigit() else word)
    if part not in PARTS:
        return None
    count = 53 if part == "week" else round(1 / PARTS[part])
    first, last, *more = [MONTHS.get(each) for each in word.split() if each != "to"] + [None, None]
    if first and last and len(more) == 2:
        return last * count // 12 if (last - first + 1) * count == 12 and last * count % 12 == 0 else None
    for number, ordinal in enumerate(("first|i", "second|ii", "third|iii", "fourth|iv"), 1):
        word = re.sub(rf"\b({ordinal})\b", str(number), word)
    name = _PART_WORDS[part]
    match = re.fullmatch(rf"(?:(?:{name}) ?)?(\d\d?)(?:st|nd|rd|th)?(?: ?(?:{name}))?", word, re.ASCII)
    return int(match[1]) if match and 1 <= int(match[1]) <= count else None


def financial_label(first_year: int) -> str:
    return f"{first_year}/{(first_year + 1) % 100:02}"


def financial_prefix(words: str) -> str | None:
    """FY, SFY or FFY, if a header or a title speaks of financial years."""
    match = re.search(r"\b([sf]?fy)\b|\b(state |federal )?(?:fiscal|financial)", words)
    return match and (match[1] or f"{(match[2] or '')[:1]}fy").upper()


def as_financial(label: str, prefix: str) -> str:
    """Where years are known to be financial, 2010 is FY2010, and 2009-2010 is one year."""
    if match := re.fullmatch(rf"{YEAR}-{YEAR}", label):
        return financial_label(int(match[1])) if int(match[2]) == int(match[1]) + 1 else label
    return prefix + label if re.fullmatch(rf"{YEAR}(-[QH]\d)?", label) else label


def _full_year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else int(digits) + (2000 if int(digits) < 50 else 1900)


def _financial(text: str) -> str | None:
    prefix = r"([sf]?fy|(?:state |federal )?(?:fiscal|financial)(?: year)?)"
    year = rf"({YEAR[1:-1]}|\d\d)"
    if match := re.fullmatch(rf"{prefix}[ '-]*{year}(?: ?[-/] ?{year})?|{YEAR} ?([sf]?fy)", text):
        first = _full_year(match[2] or match[4])
        if not match[3]:
            return f"{financial_prefix(match[1] or match[5])}{first}"
        return financial_label(first) if int(match[3]) % 100 == (first + 1) % 100 else None
    if (match := re.fullmatch(rf"{YEAR} ?/ ?{YEAR}", text)) and int(match[2]) > int(match[1]):
        return financial_label(int(match[1])) if int(match[2]) == int(match[1]) + 1 else f"{match[1]}-{match[2]}"
    match = re.fullmatch(rf"{YEAR}/(\d\d) ?(?:-|to) ?{YEAR}/(\d\d)", text)
    if match and match[1] < match[3] and all((int(match[i]) + 1) % 100 == int(match[i + 1]) for i in (1, 3)):
        return f"{match[1]}/{match[2]}-{match[3]}/{match[4]}"
    return None


def _part_of_a_year(text: str) -> str | None:
    """A year with a half, a quarter or a week, in either order."""
    year = rf"(?:[sf]?fy ?)?{YEAR[1:-1]}(?:/\d\d)?|[sf]?fy ?\d\d"
    for pattern in (rf"(?P<year>{year})[-,/_ ]*(?P<part>.+)", rf"(?P<part>.+?)(?:[-,/_ ]*| of )(?P<year>{year})"):
        if (match := re.fullmatch(pattern, text)) and re.search("[a-z]", match["part"]):
            whole = _financial(match["year"]) or match["year"]
            if whole.isdigit() and (month := part_number("month", match["part"])):
                return f"{whole}-{month:02}"
            for part in _PART_WORDS:
                if number := part_number(part, match["part"]):
                    return f"{whole}-W{number:02}" if part == "week" else f"{whole}-{part[0].upper()}{number}"
    return None


def is_partial(label: str) -> bool:
    return bool(re.search(r"partial|\bytd\b|to date|incomplete", label, re.IGNORECASE))


def is_provisional(label: str) -> bool:
    return bool(re.search(r"provisional|preliminary|(?<=\d{4}) ?\(?p\)?$", label, re.IGNORECASE))


def is_part_of_a_year(period: str) -> bool:
    """For labels that the warehouse cannot measure, such as "March" or "Week 12"."""
    return bool(month_number(period) and not period.isdigit()) or bool(
        re.search(
            r"^\d{4}-\d\d-\d\d$|^\d\d?[/.]\d\d?[/.]\d{2,4}$|week|quarter|month|^[qwh]\d\d?\b", period, re.IGNORECASE
        )
    )


def period_label(label: str) -> str:
    text = re.sub(r"[‐-―−]", "-", unmarked(label).lower())
    text = re.sub(r"\((?:provisional|partial|and|final|preliminary|incomplete|ytd| )+\)|[*†]|\bytd$", "", text).strip()
    text = re.sub(r"(?<=\d{4}) ?\(?[pr]\)?$|^(?:cy|year) ?(?=\d{4}$)", "", text)
    if match := re.fullmatch(rf"{YEAR}(?:[.,]0+)?|(\d)[,. ](\d{{3}})", text):
        return match[1] or match[2] + match[3]
    if match := re.fullmatch(rf"{YEAR} ?(?:-|to|_) ?{YEAR}", text):
        if match[2] < match[1]:
            raise BadValueError(label, "ends before it starts.")
        return match[1] if match[1] == match[2] else f"{match[1]}-{match[2]}"
    if match := re.fullmatch(rf"{YEAR}[-/m]?(0[1-9]|1[0-2])|{YEAR}[-/m]([1-9])", text):
        return f"{match[1] or match[3]}-{int(match[2] or match[4]):02}"
    if match := re.fullmatch(rf"{YEAR} ?[-/] ?(\d\d)", text):
        return _short_span(int(match[1]), int(match[2])) or f"{match[1]}/{match[2]}"
    if (match := re.fullmatch(rf"([a-z]+|\d\d?)[-.,/ ]+{YEAR}", text)) and (month := month_number(match[1])):
        return f"{match[2]}-{month:02}"
    if (match := re.fullmatch(r"([a-z]{3})-(\d\d)", text)) and (month := month_number(match[1])):
        return f"{'20' if int(match[2]) < 50 else '19'}{match[2]}-{month:02}"
    if match := re.fullmatch(rf"{YEAR}[- ]?q([1-4])|q([1-4])[- ]{YEAR}", text):
        return f"{match[1] or match[4]}-Q{match[2] or match[3]}"
    if match := re.fullmatch(rf"{YEAR}[- ]?w(\d\d?)", text):
        return f"{match[1]}-W{int(match[2]):02}"
    return _financial(text) or _part_of_a_year(text) or standard_label("period", label)


def _short_span(year: int, end: int) -> str | None:
    """2008-10 as years. One that ends in the next year is a financial year."""
    length = (end - year) % 100
    return financial_label(year) if length == 1 else f"{year}-{year + length}" if 1 < length < 50 else None


def _short_spans(found: dict[str, str], meaning: str | None) -> dict[str, str]:
    """2008-10 is a month among months, and a span among spans. Alone, it is whatever `meaning` says."""
    matches = {label: re.match(rf"{YEAR} ?[-/‐-―−] ?(\d\d)(?![\d/-])", unmarked(label)) for label in found}
    short = {label: (int(m[1]), int(m[2])) for label, m in matches.items() if m and len(found[label]) in (7, 9)}
    pairs = sorted(set(short.values()))
    spans = {label: span for label, pair in short.items() if (span := _short_span(*pair))}
    if not short or len(spans) < len(short):
        return {}
    lengths = {(end - year) % 100 for year, end in pairs}
    is_series = len(lengths) == 1 or all(end == (year - 1) % 100 for (_, end), (year, _) in pairwise(pairs))
    if any(not 1 <= end <= 12 for _, end in pairs):
        return spans
    if meaning == "months":
        return {}
    if (len(pairs) > 1 and is_series) or (lengths == {1} and all("/" in label for label in short)):
        return spans
    if any(label.isdigit() for label in found.values()) and all(str(year) in found.values() for year, _ in pairs):
        # A year beside several of its months is their total. Beside its last year too, it starts a span.
        is_spanned = all(span[-4:] in found.values() for span in spans.values())
        return spans if is_spanned and len({year for year, _ in pairs}) == len(pairs) else {}
    if len({year for year, _ in pairs}) < len(pairs) or len({end for _, end in pairs}) == 1 < len(pairs):
        return {}
    if meaning or max(lengths) > 10:
        return spans if meaning else {}
    label = next(iter(short))
    raise BadValueError(
        label,
        f"could be a month or the years {spans[label]}. Say which: --short-periods months or --short-periods years.",
    )


def numbered_parts(labels: Collection[str], header: str) -> dict[str, str]:
    """2020-05 and 202005 are weeks under a header of weeks, or where a year has more of them than it has months."""
    matches = {label: re.fullmatch(rf"{YEAR}[-/._ ]?(\d\d?)", unmarked(label)) for label in labels}
    pairs = {label: (match[1], int(match[2])) for label, match in matches.items() if match}
    if "quarter" in header and all(1 <= number <= 4 for _, number in pairs.values()):
        return {label: f"{year}-Q{number}" for label, (year, number) in pairs.items()}
    most = max(Counter(year for year, _ in set(pairs.values())).values(), default=0)
    if ("week" in header or most > 20) and all(1 <= number <= 53 for _, number in pairs.values()):
        return {label: f"{year}-W{number:02}" for label, (year, number) in pairs.items()}
    return {}


def read_periods(labels: Iterable[str], meaning: str | None = None) -> dict[str, str]:
    """Read a column's labels. Dates stand for years or months if that is all that differs between them."""
    found = {label: period_label(label) for label in labels}
    named = [label for label, period in found.items() if period != ALL]
    found |= _short_spans(found, meaning)
    matches = [_DATE.fullmatch(clean(label).lower()) for label in named]
    dates = [(int(m[1] or m[6]), int(m[2] or m[4]), int(m[3] or m[5])) for m in matches if m]
    if not dates or len(dates) < len(named):
        return found
    if len({each[1:] for each in dates}) == 1 and (len(dates) > 1 or dates[0][1:] in ((1, 1), (7, 1))):
        return found | {label: str(each[0]) for label, each in zip(named, dates, strict=True)}
    for day, month in ((2, 1), (1, 2)):
        if all(each[day] == 1 and 1 <= each[month] <= 12 for each in dates):
            return found | {label: f"{d[0]}-{d[month]:02}" for label, d in zip(named, dates, strict=True)}
    return found | {label: clean(label).removesuffix(" 00:00:00") for label in named}


def month_end(year: int, month: int) -> date:
    return date(year, month, calendar.monthrange(year, month)[1])


def span_label(start: date, end: date) -> str:
    if start.day == 1 and end == month_end(start.year, start.month):
        return f"{start:%Y-%m}"
    if (start.month, start.day, end.month, end.day) == (1, 1, 12, 31):
        return period_label(f"{start.year}-{end.year}")
    return f"{start} to {end}"


def years_between(start: date, end: date) -> float:
    return ((end - start).days + 1) / 365.25
