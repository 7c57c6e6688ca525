"""Age labels. One label can be ambiguous (is 5-10 five years or six?), so a column is read as a whole."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from lifegap.ages import OPEN_AGE
from lifegap.errors import BadValueError
from lifegap.read.values import languages
from lifegap.read.values.dates import MONTHS, from_serial
from lifegap.read.values.labels import unmarked

OLDEST = 130


class Band(NamedTuple):
    """Ages from `start` up to, not including, `end`. An open band has no end; unknown ages have neither."""

    start: int | None
    end: int | None

    def __str__(self) -> str:
        if self.start is None:
            return "unknown"
        if self.end is None:
            return f"{self.start}+" if self.start else "all ages"
        return f"{self.start}-{self.end - 1}" if self.end > self.start + 1 else str(self.start)

    def overlaps(self, other: "Band") -> bool:
        return (self.start or 0) < (other.end or OPEN_AGE) and (other.start or 0) < (self.end or OPEN_AGE)

    def holds(self, other: "Band") -> bool:
        return (self.start or 0) <= (other.start or 0) and (other.end or OPEN_AGE) <= (self.end or OPEN_AGE)


def bands_from(starts: Iterable[int]) -> list[Band]:
    """The bands that start at these ages. The last is open."""
    return [Band(start, end) for start, end in pairwise([*sorted(starts), None])]


ALL_AGES = Band(0, None)
UNKNOWN = Band(None, None)


@dataclass
class AgeColumn:
    bands: dict[str, Band] = field(default_factory=dict)
    # (code, message, remedy) for each guess that was made.
    remarks: list[tuple[str, str, str]] = field(default_factory=list)


class _Label(NamedTuple):
    form: str  # exact, range (the end may be inclusive), bare (one number) or over (the start may be)
    start: int | None
    end: int | None = None


_TOTAL = re.compile(r"((grand |sub ?)?totals?|all|overall|tot|any)( \(?(all )?ages?( groups?)?( combined)?\)?)?|_t")
_UNKNOWN = re.compile(
    r"(age )?(unknown|unk|not (stated|known|specified|reported)|ns|missing|unspecified|n/?a|\?)( age)?|"
)
_FILLER = re.compile(
    r"\b(?:aged?s?|from|of|years?|yrs?|y/?o|old)\b|(?<=\d)(?:years?|yrs?|y)\b|^age(?=\d)|^y ?(?=\d|lt|le|ge|gt)"
)
_DATED_BANDS = {(1, 4), (5, 9), (10, 14), (5, 14), (1, 5), (5, 10), (10, 15), (10, 19), (1, 14), (1, 9), (5, 17)}
_N = r"(\d{1,3})(?:[.,]0+)?"


def _from_date(text: str) -> _Label | None:
    """Excel turns 1-4 into 4 January or 1 April, and 10-14 into 14 October or October 2014."""
    if re.fullmatch(r"[3-5]\d{4}(\.0)?", text):
        text = from_serial(text).isoformat()
    named = re.fullmatch(r"(\d\d?)[-. /]+([a-z]{3})\.?(?:[-. /]\d{2,4})?|([a-z]{3})[-. /]+(?:20)?(\d\d?)", text)
    iso = re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)(?:[ t]00:00:00)?", text)
    local = re.fullmatch(r"(\d\d?)[/.](\d\d?)[/.](\d{4}|\d\d)", text)
    if named and (month := MONTHS.get(named[2] or named[3])):
        low, high = sorted((int(named[1] or named[4]), month))
        return _Label("range", low, high) if low < high else None
    if iso or local:
        year, first, second = map(int, iso.groups() if iso else local.group(3, 1, 2))  # type: ignore[union-attr]
        low, high = sorted((first, second))
        for pair in ([(high, year % 100)] if low == 1 and high >= 5 else []) + [(low, high)]:
            if pair in _DATED_BANDS:
                return _Label("range", *pair)
    return None


def _parse(label: str) -> _Label:
    text = re.sub(r"[‐-―−]", "-", unmarked(label).lower()).replace("≥", ">=").replace("≤", "<=")
    text = text.strip("'*†‡ ").removeprefix('="').removesuffix('"') if label.isprintable() else text
    text = re.sub(r"^\[([^,]*)\]$", r"\1", text)
    if found := _in_english(label, text) or _in_english(label, languages.age_in_english(text)):
        return found
    raise BadValueError(label, "is not an age. Write ages like 0, 1-4, 85+, All ages or Unknown.")


def _in_english(label: str, text: str) -> _Label | None:
    if not text.isascii():
        return None
    if _TOTAL.fullmatch(text):
        return _Label("exact", 0, None)
    if _UNKNOWN.fullmatch(text):
        return _Label("exact", None, None)
    if dated := _from_date(text):
        return dated
    if match := re.fullmatch(r"(\d\d?) ?(?:-|to) ?(\d\d) months?", text):
        start, end = int(match[1]) / 12, (int(match[2]) + 1) / 12
        if start.is_integer() and end.is_integer():
            return _Label("exact", int(start), int(end))
    if re.search(r"day|week|month|neonat", text):
        raise BadValueError(label, "is an age under a year. Add the infants' rows together as one band, <1.")
    text = " ".join(_FILLER.sub(" ", text.replace("_", " ")).split())
    if text in ("infant", "infants", "under one", "less than one"):
        return _Label("exact", 0, 1)
    if match := re.fullmatch(rf"(<=|<|under|less than|below|younger than|lt|le) ?{_N}", text):
        return _Label("exact", 0, int(match[2]) + (match[1] in ("<=", "le")))
    if match := re.fullmatch(rf"{_N} (?:and|or|&) (?:under|less|younger|below)", text):
        return _Label("exact", 0, int(match[1]) + 1)
    older = r"\+|plus|p|-|(?:and|or|&) ?(?:over|older|above|up|more|\+)|over|- ?(?:inf|\+)"
    if match := re.fullmatch(rf"{_N} ?(?:{older})|(?:>=|ge) ?{_N}|\[{_N}, ?inf[)\]]", text):
        return _Label("exact", int(match[1] or match[2] or match[3]), None)
    if match := re.fullmatch(rf"(?:>|gt|over|above|older than) ?{_N}", text):
        return _Label("over", int(match[1]))
    if match := re.fullmatch(r"\[(\d{1,3}), ?(\d{1,3})([)\]])", text):
        return _Label("exact", int(match[1]), int(match[2]) + (match[3] == "]"))
    if match := re.fullmatch(rf"{_N} ?(?:-|to) ?(?:<|under) ?{_N}", text):
        return _Label("exact", int(match[1]), int(match[2]))
    if match := re.fullmatch(rf"{_N} ?(?:--?|to?|through| ) ?{_N}", text):
        return _Label("range", int(match[1]), int(match[2]))
    if match := re.fullmatch(_N, text):
        return _Label("bare", int(match[1]))
    return None


def _checked(label: str) -> _Label:
    parsed = _parse(label)
    if parsed.start is not None and parsed.start > OLDEST:
        raise BadValueError(label, f"is over {OLDEST} years. If it is a code, write All ages or Unknown instead.")
    if parsed.start is not None and parsed.end is not None:
        if parsed.end < parsed.start + (parsed.form == "exact"):
            raise BadValueError(label, "ends before it starts.")
        if parsed.end >= OLDEST - 10 and parsed.end - parsed.start > 5:
            return _Label("exact", parsed.start, None)  # 85-120 and 85-999 stand for 85+
        if parsed.end > OLDEST:
            return _Label("exact", parsed.start, None)
    return parsed


def is_age(label: str) -> bool:
    try:
        return _checked(label).start is not None
    except BadValueError:
        return False


def read_ages(labels: Iterable[str], last_age: str | None = None) -> AgeColumn:
    """Read a column's labels. `last_age` says whether a last age that is a bare number is open or closed."""
    parsed = {label: _checked(label) for label in labels}
    known = [each for each in set(parsed.values()) if each.start is not None and each != ("exact", 0, None)]
    column = AgeColumn()
    ends = _range_ends(known, column) | _bare_ends(known, last_age, column)
    closed_ends = {end for end in [*ends.values(), *(each.end for each in known if each.form == "exact")] if end}
    for label, each in parsed.items():
        if each.form == "over" and each.start is not None:
            # "Over 85" is 85+ after 80-84, and 86+ after 81-85.
            column.bands[label] = Band(min(OLDEST, each.start + (each.start not in closed_ends)), None)
        else:
            column.bands[label] = Band(each.start, ends.get(each, each.end))
    return column


def _range_ends(known: list[_Label], column: AgeColumn) -> dict[_Label, int | None]:
    ranges = [(each, each.start or 0, each.end or 0) for each in known if each.form == "range"]
    starts = {each.start for each in known}
    touching = sorted((start, end) for _, start, end in ranges if start < end and end in starts)
    abutting = [end for _, _, end in ranges if end + 1 in starts]
    if len(touching) > len(abutting):
        return {each: end if start < end else end + 1 for each, start, end in ranges}
    ends: dict[_Label, int | None] = {each: end + 1 for each, _, end in ranges}
    for start, end in touching:
        if end + 1 in starts:
            continue
        if (start, end) == (0, 1):
            ends[_Label("range", 0, 1)] = 1
            said = "The band 0-1 overlaps the next by a year, and was read as under 1."
        else:
            said = f"The band {start}-{end} overlaps the next by a year, so measures by age are NULL."
        column.remarks.append(("overlapping_bands", said, "Write bands so that each age is in only one."))
    return ends


def _bare_ends(known: list[_Label], last_age: str | None, column: AgeColumn) -> dict[_Label, int | None]:
    bare = sorted(each.start or 0 for each in known if each.form == "bare")
    if not bare:
        return {}
    starts = sorted({each.start or 0 for each in known})
    gaps = [after - before for before, after in pairwise(starts)]
    has_ranges = any(each.form == "range" or (each.start and each.end) for each in known)
    # 0, 1, 5, 10 are lower bounds. 0, 1, 2, 7, 8 are single years with gaps.
    are_bounds = not has_ranges and gaps.count(1) <= 1 < len(gaps) + (gaps != [1]) and len(starts) > 1
    ends = dict(pairwise(starts)) if are_bounds else {}
    found: dict[_Label, int | None] = {_Label("bare", age): ends.get(age, age + 1) for age in bare}
    widths = [after - before for before, after in pairwise(starts) if before >= 5]
    if are_bounds and len(set(widths)) == 2 and len(widths) > 4 and widths.count(max(widths)) == 1:
        odd = next(age for age in starts if age >= 5 and ends.get(age) == age + max(widths))
        column.remarks.append(
            (
                "uneven_bands",
                f"The ages are lower bounds, so {odd} was read as {Band(odd, ends[odd])}, wider than the rest.",
                "If a band is missing there, add it or write the ages as ranges.",
            )
        )
    last = bare[-1]
    if last == starts[-1]:
        is_wide = bool(gaps) and gaps[-1] > 1 and (are_bounds or has_ranges)
        looks_open = is_wide or last >= 99 or (last >= 65 and last % 5 == 0)
        is_open = last_age == "open" if last_age else looks_open
        end = None if is_open else last + (gaps[-1] if is_wide else 1)
        found[_Label("bare", last)] = end if end is None or end <= OLDEST + 1 else None
        if not last_age:
            column.remarks.append(
                (
                    "last_age",
                    f"The last age, {last}, was read as "
                    + (f"open: {last}+." if is_open else "that one year, not as open."),
                    f"If that is wrong, use --last-age {'closed' if is_open else 'open'}.",
                )
            )
    return found
