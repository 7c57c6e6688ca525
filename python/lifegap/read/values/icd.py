"""ICD codes and ranges of them, such as I00-I09,I11 or 162.2-.9.

A code stands for all of its subdivisions, so I25 is the range from I2500 to I2599.
"""

import re
from functools import lru_cache

from lifegap.errors import BadValueError

# Each range is its first and last code, with five characters and no dot.
Ranges = tuple[tuple[str, str], ...]

_CODE = r"[A-Z]\d\d\d?(?:\.\d{1,2})?|\d{1,3}(?:\.\d{1,2})?"
_ICD_10 = r"\*?[A-Z]\d\d(?:\.?\d{1,2})?"
EVERY_CODE: Ranges = (("00000", "Z9999"),)
# The nature of an injury, which ICD-10 never takes as an underlying cause.
NATURE_OF_INJURY: Ranges = (("S0000", "T9999"),)


def _plain(code: str) -> str:
    stem, _, decimals = code.partition(".")
    return ((stem.zfill(3) if stem.isdigit() else stem) + decimals)[:5]


def read_code(text: str) -> str | None:
    """The code without its dot, and without an X that fills a place. None if it is blank."""
    code = text.strip().upper().strip("*†+").removesuffix("-").removesuffix(".").replace(",", ".")
    if code in ("", "NA", "N/A", "UNKNOWN", "PENDING", "NULL"):
        return None
    if not re.fullmatch(r"(?:[A-Z]\d\d\d?|\d{1,3})\.?[\dX]{0,3}", code, re.ASCII):
        raise BadValueError(text, "is not an ICD-9 or ICD-10 code.")
    return _plain(code[0] + code[1:].partition("X")[0])


def span(code: str) -> Ranges:
    return ((code.ljust(5, "0"), code.ljust(5, "9")),)


def read_ranges(text: str) -> Ranges:
    ranges = []
    for item in re.split("[,;]", re.sub(r"[\s*]", "", text.upper()).replace("–", "-").rstrip(",;")):
        match = re.fullmatch(rf"({_CODE})(?:-({_CODE}|\.\d))?", item, re.ASCII)
        if not match:
            raise BadValueError(text, "is not a list of ICD codes and ranges, such as I00-I09,I11,I20.0.")
        last = match[2] or match[1]
        last = match[1].partition(".")[0] + last if last.startswith(".") else last
        first, last = _plain(match[1]).ljust(5, "0"), _plain(last).ljust(5, "9")
        if last < first:
            raise BadValueError(text, f"has a range that ends before it starts: {item}.")
        ranges.append((first, last))
    return tuple(ranges)


def as_text(ranges: Ranges) -> str:
    return ",".join(f"{first[:3]}.{first[3:]}-{last[:3]}.{last[3:]}" for first, last in ranges)


def ranges_or_none(text: str) -> Ranges:
    """No ranges, where the text is not a list of them."""
    try:
        return read_ranges(text)
    except BadValueError:
        return ()


def split_label(label: str) -> tuple[str, Ranges]:
    """A label's name and the ICD-10 codes in its last brackets, if it has any."""
    match = re.fullmatch(r"(.+?)\s*\((\*?[A-Z]\d\d[^()]*)\)", label)
    codes = ranges_or_none(match[2]) if match else ()
    return (match[1], codes) if match and codes else (label, ())


def leading_codes(label: str) -> Ranges:
    """The ICD-10 codes that a label is, or starts with: `I219`, `I20-I25 Ischaemic heart diseases`."""
    listed = rf"{_ICD_10}(?:\s*[-–,;]\s*{_ICD_10})*"
    match = re.match(rf"({listed})(?:\.?[-X]|[†*])?(?:$|[\s:])", label, re.ASCII | re.IGNORECASE)
    return ranges_or_none(match[1]) if match else ()


def _number(code: str) -> int:
    return int(code[0], 36) * 10_000 + int(code[1:])


@lru_cache(maxsize=1 << 15)
def _joined(ranges: Ranges) -> tuple[tuple[int, int], ...]:
    """As numbers, with neighbouring ranges made one."""
    found: list[tuple[int, int]] = []
    for first, last in sorted((_number(first), _number(last)) for first, last in ranges):
        if found and first <= found[-1][1] + 1:
            found[-1] = found[-1][0], max(last, found[-1][1])
        else:
            found.append((first, last))
    return tuple(found)


def _code(number: int) -> str:
    return "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"[number // 10_000] + f"{number % 10_000:04}"


def joined(ranges: Ranges) -> Ranges:
    return tuple((_code(first), _code(last)) for first, last in _joined(ranges))


def common(one: Ranges, other: Ranges) -> Ranges:
    return tuple((max(a, c), min(b, d)) for a, b in one for c, d in other if a <= d and c <= b)


def without(ranges: Ranges, others: Ranges) -> Ranges:
    left = []
    for first, last in _joined(ranges):
        for low, high in _joined(others):
            if first < low <= last:
                left.append((first, low - 1))
            if low <= last:
                first = max(first, high + 1)
        if first <= last:
            left.append((first, last))
    return tuple((_code(first), _code(last)) for first, last in left)


def overlap(one: Ranges, other: Ranges) -> bool:
    return any(a <= d and c <= b for a, b in one for c, d in other)


def breadth(ranges: Ranges) -> int:
    """The number of codes covered, so a cause is broader than any that it contains."""
    return sum(last - first + 1 for first, last in _joined(ranges))


def lies_within(inner: Ranges, outer: Ranges) -> bool:
    wide = _joined(outer)
    return bool(inner) and all(any(a <= low and high <= b for a, b in wide) for low, high in _joined(inner))


def is_icd9(ranges: Ranges) -> bool | None:
    """None where all the codes start with E or V, which both revisions have."""
    starts = {first[0] for first, last in ranges if (first, last) not in EVERY_CODE} - set("EV")
    return any(start.isdigit() for start in starts) if starts else None
