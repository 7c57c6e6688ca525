"""A dataset's snapshots as a reporting triangle: how many deaths of each month came in between two ages of the data.

A month's age runs from its first day, in months. Its lag is the number of months from it to that of the latest data.
"""

import calendar
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
# A snapshot has so many months of deaths.
MONTHS = 36
EXTRACT, REGISTRATION = "extract", "registration"
# Stands for the deaths that have no cause yet.
WAITING = ""


class Count(NamedTuple):
    """A row of a snapshot.

    One of an extract has the deaths that were known on `as_of`, and the checksum of the latest file with that month.
    One of registrations has those that came in the month up to the data's own day in the month of `as_of`.
    """

    kind: str
    as_of: date
    month: date
    sha256: str | None
    cause: str
    deaths: float


@dataclass(frozen=True)
class Triangle:
    """Each row is a month between two ages. `deaths` has a column for each cause."""

    lag: NDArray[np.int64]
    start: Floats
    end: Floats
    deaths: Floats

    def where(self, is_kept: NDArray[np.bool_]) -> "Triangle":
        return replace(self, **{name: value[is_kept] for name, value in vars(self).items()})


@dataclass(frozen=True)
class History:
    # The first two are All and WAITING.
    causes: list[str]
    # The share of its month that had passed on the day of the latest data.
    phase: float
    # By lag and cause.
    reported: Floats
    of_extracts: Triangle | None
    of_registrations: Triangle | None


def lag_of(month: date, as_of: date) -> int:
    return 12 * (as_of.year - month.year) + as_of.month - month.month


def _phase(day: date) -> float:
    return day.day / calendar.monthrange(day.year, day.month)[1]


def history_of(counts: Sequence[Count], as_of: date) -> History | None:
    """None if there is no snapshot of that day."""
    counts = [row for row in counts if row.as_of <= as_of and 0 <= lag_of(row.month, as_of) < MONTHS]
    if not (named := {row.cause for row in counts if row.kind == EXTRACT and row.as_of == as_of}):
        return None
    causes = ["All", WAITING, *sorted(named - {"All", WAITING})]
    place = {cause: number for number, cause in enumerate(causes)}
    tables: dict[tuple[str, date], Floats] = defaultdict(lambda: np.zeros((MONTHS, len(causes))))
    files: dict[date, dict[int, str | None]] = defaultdict(dict)
    listed: dict[date, set[str]] = defaultdict(set)
    for row in counts:
        if row.cause in place:
            tables[row.kind, row.as_of][lag_of(row.month, as_of), place[row.cause]] = row.deaths
        if row.kind == EXTRACT:
            files[row.as_of][lag_of(row.month, as_of)] = row.sha256
            listed[row.as_of].add(row.cause)
    reported, phase = tables[EXTRACT, as_of], _phase(as_of)

    rows: list[tuple[int, float, float, Floats]] = []
    last: dict[int, tuple[float, Floats, str | None]] = {}
    for day in sorted(files):
        table, shared = tables[EXTRACT, day].copy(), [lag for lag in files[day] if lag in files[as_of]]
        if not _are_the_same_deaths(table[shared, 0], reported[shared, 0], np.array(shared) - lag_of(day, as_of)):
            continue
        table[:, [place[cause] for cause in named - listed[day]]] = np.nan
        for lag in shared:
            age, known, file = last.get(lag, (0.0, np.zeros(len(causes)), None))
            # A month that no newer file has was not looked at again.
            if file != files[day][lag]:
                last[lag] = lag - lag_of(day, as_of) + _phase(day), table[lag], files[day][lag]
                rows.append((lag, age, last[lag][0], table[lag] - known))

    steps = {lag_of(day, as_of): table for (kind, day), table in tables.items() if kind == REGISTRATION}
    nothing = np.zeros_like(reported)
    registered = [
        (lag, max(0.0, age - 1 + phase), age + phase, steps.get(lag - age, nothing)[lag])
        for lag in range(MONTHS if steps else 0)
        for age in range(lag + 1)
    ]
    youngest = min(files[as_of]) + phase
    return History(causes, phase, reported, _triangle(rows, youngest), _triangle(registered, youngest))


def _are_the_same_deaths(then: Floats, now: Floats, ages: NDArray[np.int64]) -> bool:
    """A dataset's name may once have been that of another place, or of a part of this one."""
    is_old = ages >= min(6, ages.max(initial=0))
    return bool(then.sum() <= 1.02 * now.sum() + 3 and then[is_old].sum() >= 0.85 * now[is_old].sum() - 3)


def _triangle(rows: Iterable[tuple[int, float, float, Floats]], youngest: float) -> Triangle | None:
    """None unless it follows months with deaths from about the age of the youngest, for three months more."""
    if not (columns := [np.array(column) for column in zip(*rows, strict=True)]):
        return None
    triangle = Triangle(*columns)
    triangle = triangle.where(np.bincount(triangle.lag, triangle.deaths[:, 0])[triangle.lag] > 0)
    later = triangle.where(triangle.start > 0)
    return (
        triangle
        if later.start.min(initial=np.inf) <= youngest + 1 and later.end.max(initial=0) >= youngest + 3
        else None
    )
