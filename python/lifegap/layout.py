"""A declared layout: where a table lies in its file, and what its columns and labels mean. See docs/layouts.md."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from lifegap.errors import LifegapError, choices, counted

# The first row and the last, which is None where the rows run to the end.
Span = tuple[int, int | None]
COUNTING_DAYS = ("1 January", "31 December")


@dataclass(frozen=True)
class Unpivot:
    # Letters, ranges of letters, or headers.
    columns: tuple[str, ...]
    # For each row of headers, what it says of the numbers below it.
    headers: tuple[tuple[str, ...], ...]
    values: str


@dataclass(frozen=True)
class Layout:
    # As lifegap.yml has it.
    given: Mapping[str, Any]
    # None for the first row, and empty where there is no header.
    header: range | None = None
    rows: tuple[Span, ...] = ()
    separator: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    unpivot: Unpivot | None = None
    sections: tuple[str, ...] = ()
    fill_down: bool = False
    meanings: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    counted_on: str | None = None


def _texts(value: object) -> tuple[str, ...]:
    items = value if isinstance(value, list) else [value]
    if not items or not all(isinstance(item, str | int | float) and not isinstance(item, bool) for item in items):
        raise ValueError("it must be a word or a list of words, with quotes round Yes and No.")
    return tuple(map(str, items))


def _spans(value: object) -> tuple[Span, ...]:
    found = []
    for text in (part for each in _texts(value) for part in each.split(",")):
        match = re.fullmatch(r"([1-9]\d*)(?:(-)([1-9]\d*)?)?", text.replace(" ", ""), re.ASCII)
        if not match or int(match[3] or match[1]) < int(match[1]):
            raise ValueError("it must give row numbers, as in 5, 5-20, or 5- for all from the fifth.")
        found.append((int(match[1]), int(match[3]) if match[3] else None if match[2] else int(match[1])))
    return tuple(found)


def _header(value: object) -> range:
    if value == "none":
        return range(0)
    (first, last), *others = _spans(value)
    if others or last is None or last - first >= 10:
        raise ValueError("it must be one row or up to ten together, as in 5 or 5-6, or `none`.")
    return range(first, last + 1)


def _pairs(value: object) -> dict[str, str]:
    if not isinstance(value, Mapping) or any(isinstance(each, list) for each in value.values()):
        raise ValueError("it must be a mapping, as in {A: age, B: deaths}.")
    return {str(name): _texts(each)[0] for name, each in value.items()}


def _meanings(value: object) -> dict[str, dict[str, str]]:
    if not isinstance(value, Mapping) or not all(isinstance(each, Mapping) for each in value.values()):
        raise ValueError("it must have the form {sex: {1: Male, 2: Female}}.")
    return {str(name): _pairs(each) for name, each in value.items()}


def _unpivot(value: object) -> Unpivot:
    if not isinstance(value, Mapping) or set(value) - {"values"} != {"columns", "headers"}:
        raise ValueError("it must have the form {columns: C-H, headers: [sex, period], values: deaths}.")
    listed = value["headers"] if isinstance(value["headers"], list) else [value["headers"]]
    headers = tuple(map(_texts, listed))
    has_measures = any("measure" in each for each in headers)
    if value.get("values") not in ((None,) if has_measures else ("deaths", "population", "rate", "births")):
        raise ValueError("either `values` is deaths, population, rate or births, or one of its `headers` is measure.")
    return Unpivot(_texts(value["columns"]), headers, value.get("values", "value"))


def _one_of(*allowed: object) -> Callable[[object], object]:
    def check(value: object) -> object:
        if value not in allowed:
            raise ValueError(f"it must be {' or '.join(repr(each).lower() for each in allowed)}.")
        return value

    return check


_CHECKS: dict[str, Callable[[Any], Any]] = {
    "header": _header,
    "rows": _spans,
    "separator": _one_of(",", ";", "|", "\t", " ", "  "),
    "columns": _pairs,
    "unpivot": _unpivot,
    "sections": _texts,
    "fill_down": _one_of(True, False),
    "meanings": _meanings,
    "counted_on": _one_of(*COUNTING_DAYS),
}


def parsed(given: object, where: str) -> Layout:
    if not isinstance(given, Mapping):
        raise LifegapError(f"{where}: a layout is a mapping of {', '.join(_CHECKS)}.")
    found = {}
    for name, value in given.items():
        if name not in _CHECKS:
            raise LifegapError(f"{where}: a layout has no key {name}. {choices(str(name), _CHECKS)}")
        try:
            found[name] = _CHECKS[name](value)
        except ValueError as error:
            raise LifegapError(f"{where}: the layout's `{name}` cannot be read: {error}") from None
    layout = Layout(given, **found)
    rows = 1 if layout.header is None else len(layout.header)
    if layout.unpivot and len(layout.unpivot.headers) != rows:
        raise LifegapError(
            f"{where}: the layout has {counted(rows, 'row')} of headers, so `unpivot` needs as many `headers`."
            " Write ignore for a row that says nothing."
        )
    if not rows and not layout.columns:
        raise LifegapError(f"{where}: a layout with no header needs `columns`, as in {{A: age, B: deaths}}.")
    return layout
