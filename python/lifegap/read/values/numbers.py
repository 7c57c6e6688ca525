"""Counts and rates: separators, hidden counts and the many ways of writing "missing"."""

import math
import re
from collections.abc import Iterable

from lifegap.errors import BadValueError
from lifegap.read.values.labels import clean, unmarked

Range = tuple[float, float]

_MISSING = {
    "",
    ".",
    "..",
    "...",
    "…",
    "-",
    "--",
    "–",
    "—",
    ":",
    "?",
    "na",
    "n/a",
    "#n/a",
    "n.a.",
    "nan",
    "null",
    "none",
}
_MISSING |= {"missing", "unknown", "not applicable", "not available", "unreliable", "\\n", "<na>"}
_HIDDEN = re.compile(
    r"[(\[<{*]*(?:(?:(?:data|value|count|cell) )?(?:suppressed|redacted|hidden|withheld|censored|masked|confidential"
    r"|restricted|protected|not (?:shown|disclosed|published|releasable|reportable))(?: (?:data|value|count|cell))?"
    r"|suppr?\.?|sup|conf\.?|undisclosed|(?:low|small) (?:count|number|cell)s?|too (?:few|small)|dsu|n\.?p\.?"
    r"|\*+|\^|[†‡§]|█+|x+|[scd])[)\]>}*]*"
)
_GROUPED = r"[1-9]\d{0,2}(?:\%s\d{3})+"
_LARGEST = 1e13


def _digits(text: str) -> str:
    """Without footnote marks, a spreadsheet's text marker, or spaces and apostrophes between thousands."""
    text = unmarked(text).lower().replace("−", "-")
    text = text.removeprefix("'").removeprefix('="').removesuffix('"').removeprefix("+")
    return re.sub(r"(?<=\d)[ '’_](?=\d{3}(?!\d))", "", text)


def decimal_mark(values: Iterable[str], has_long_integers: bool, delimiter: str | None) -> str:
    """Decide between 1,234.5 and 1.234,5 from a file's numbers. 1.234 alone could be either."""
    evidence: dict[str, str] = {}
    unsure: dict[str, str] = {}
    for value in values:
        text = _digits(value).removeprefix("-")
        marks = re.findall("[.,]", text)
        if not marks or not re.fullmatch(r"[\d.,]*\d(?:e[-+]?\d+)?", text):
            continue
        last, other = marks[-1], "," if marks[-1] == "." else "."
        if re.fullmatch(_GROUPED % last, text) and len(marks) == 1:
            unsure.setdefault(last, value)
        else:
            evidence.setdefault(other if marks.count(last) > 1 else last, value)
    if len(evidence) == 2:
        raise BadValueError(evidence[","], f"and {evidence['.']!r} use different decimal marks. Use one throughout.")
    if evidence or not unsure:
        return next(iter(evidence), ".")
    # Where commas or tabs part the columns, 1,234 is a thousand and more. Beside a plain 1234, 1.234 is not.
    if (set(unsure) == {","} and delimiter != ";") or (set(unsure) == {"."} and has_long_integers and delimiter != ";"):
        return "."
    raise BadValueError(
        next(iter(unsure.values())),
        "could have a decimal mark or a thousands separator. Say which mark is the decimal one: --decimal point or"
        " --decimal comma.",
    )


def read_number(text: str, decimal: str = ".") -> float | None:
    """None where the value is missing."""
    digits = _digits(text)
    if digits in _MISSING:
        return None
    thousands = "," if decimal == "." else "."
    whole = rf"{_GROUPED % thousands}|[1-9]\d?(?:\{thousands}\d\d)+\{thousands}\d{{3}}|\d*"
    if not re.fullmatch(rf"-?(?=\D?\d)(?:{whole})(?:\{decimal}\d*)?(?:e[-+]?\d{{1,3}})?", digits, re.ASCII):
        raise BadValueError(
            text, "is not a number. Leave unknown values blank, and mark hidden ones Suppressed or <10."
        )
    try:
        number = float(digits.replace(thousands, "").replace(decimal, "."))
    except ValueError:
        raise BadValueError(text, "is not a number.") from None
    if number < 0:
        raise BadValueError(text, "is negative. If it is a code for a hidden count, write Suppressed.")
    if not math.isfinite(number) or number > _LARGEST:
        raise BadValueError(text, "is too large to be a count.")
    return abs(number)


def is_missing(text: str) -> bool:
    return _digits(text) in _MISSING


def is_count(text: str) -> bool:
    """Whether it looks like a number, or a hidden one."""
    return bool(re.fullmatch(r"[<≤]? ?\d[\d.,]*", _digits(text)) or _HIDDEN.fullmatch(clean(text).lower()))


def read_count(text: str, decimal: str, hidden: Range, shows_zeros: bool) -> Range | None:
    """A count as the least and the most that it can be."""
    word = re.sub(r"[‐-―−]", "-", clean(text).lower()).replace("≤", "<=")
    if _HIDDEN.fullmatch(word) or _HIDDEN.fullmatch(word := unmarked(word)):
        return hidden
    word = re.sub(r"^[(\[](<.*)[)\]]$", r"\1", word)
    if match := re.fullmatch(r"(<=|<|less than|fewer than|under) ?([1-9]\d{0,3})", word, re.ASCII):
        # Where a file shows its zeros, a hidden count is not one.
        most = int(match[2]) - (match[1] != "<=")
        return min(int(shows_zeros), most), most
    if (match := re.fullmatch(r"(\d{1,4}) ?(?:-|to) ?(\d{1,9})", word, re.ASCII)) and int(match[1]) < int(match[2]):
        return int(match[1]), int(match[2])
    if word in ("9-jan", "09-jan", "jan-09", "01-sep", "1-sep"):  # 1-9, after Excel
        return 1, 9
    number = read_number(text, decimal)
    return None if number is None else (number, number)
