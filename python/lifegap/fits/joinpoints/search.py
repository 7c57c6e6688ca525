"""The exact search for the placement of joinpoints with the least sum of squares, by branch and bound.

With the fitted value at the middle joinpoint given, the two sides of it are independent, and each side's least sum is a
quadratic in that value. So each side's placements are solved once, by dynamic programming, and a pair of them costs a
few operations. No pair fits better than its two sides do when they need not meet, which rules out nearly all pairs.

The series share their x. Each row of y and w is one series.
"""

from collections.abc import Iterator
from itertools import product
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Places = NDArray[np.intp]
Flags = NDArray[np.bool_]

# Observations strictly before the first joinpoint, after the last, and between any two.
APART = 2
# How many sides, and how many pairs of them, are held at once.
_SIDES_AT_ONCE, _PAIRS_AT_ONCE = 1_000_000, 100_000
# Bounds are loosened by this share of a series' total sum of squares, so that rounding rules out no placement.
_MARGIN = 1e-8


def placements(observations: int, joinpoints: int) -> int:
    return comb(max(0, observations - APART * (joinpoints + 1)), joinpoints)


class _Sides(NamedTuple):
    """Placements on one side of a joinpoint, and for each series and placement the sum of squares a v² - 2 b v + c.

    v is the fitted value at the joinpoint. The sum leaves out Σwy², which is the same for every placement.
    """

    places: Places
    a: Floats
    b: Floats
    c: Floats

    def least(self) -> Floats:
        return self.c - self.b * self.b / self.a

    def with_observation(self, y: Floats, w: Floats) -> "_Sides":
        return _Sides(self.places, self.a + w[:, None], self.b + (w * y)[:, None], self.c)


def _first(earlier: int) -> int:
    """The first place of a joinpoint that has so many before it."""
    return APART + (APART + 1) * earlier


def _sides(x: Floats, y: Floats, w: Floats, joinpoints: int, ends: range) -> Iterator[_Sides]:
    """For each of `ends`, the observations before it under every placement of so many joinpoints.

    The last of a placement's places is the end itself.
    """
    if joinpoints:
        starts = range(_first(joinpoints - 1), ends[-1] - APART)
        parts = list(_sides(x, y, w, joinpoints - 1, starts))
    else:
        starts, parts = range(1), [_Sides(np.empty((1, 0), np.intp), *np.zeros((3, len(y), 1)))]
    counts = np.array([len(part.places) for part in parts])
    parts = [part.with_observation(y[:, at], w[:, at]) for at, part in zip(starts, parts, strict=True)]
    places, *terms = zip(*parts, strict=True)
    earlier, wy = _Sides(np.vstack(places), *map(np.hstack, terms)), w * y
    for end in ends:
        # Add a segment from each start that is far enough back, and choose the best value at that start.
        start = np.arange(starts[0], min(starts[-1] + 1, end - APART) if joinpoints else 1)
        far = np.maximum(x[:end, None] - x[start], 0) / (x[end] - x[start])
        near = (1 - far) * (np.arange(end)[:, None] > start)
        moments = [w[:, :end] @ each for each in (near * near, near * far, far * far)]
        moments += [wy[:, :end] @ each for each in (near, far)]
        near_near, near_far, far_far, near_y, far_y = (each.repeat(counts[: len(start)], axis=1) for each in moments)
        count = near_y.shape[1]
        a, b = earlier.a[:, :count] + near_near, earlier.b[:, :count] + near_y
        share = near_far / a
        yield _Sides(
            np.column_stack([earlier.places[:count], np.full(count, end)]),
            far_far - near_far * share,
            far_y - b * share,
            earlier.c[:, :count] - b * b / a,
        )


class _Pairs(NamedTuple):
    """A row for each of some left sides, in order of series, and a column for each right side that it is tried with."""

    series: Places
    left: Places
    rights: Places
    sums: Floats


class _Middle:
    """One place of the middle joinpoint, with the placements up to it and those after it."""

    def __init__(self, left: _Sides, right: _Sides) -> None:
        self.left, self.right = left, right
        self._left_least, self._right_least = left.least(), right.least()

    def likeliest_pairs(self) -> Iterator[_Pairs]:
        """The best left side with every right one."""
        is_best = np.arange(len(self.left.places)) == self._left_least.argmin(axis=1, keepdims=True)
        return self._pairs(is_best, np.ones(self._right_least.shape, bool))

    def pairs_up_to(self, most: Floats) -> Iterator[_Pairs]:
        """Every pair whose sum is at most this, among others."""
        left, right = self._left_least, self._right_least
        return self._pairs(left <= (most - right.min(axis=1))[:, None], right <= (most - left.min(axis=1))[:, None])

    def _pairs(self, lefts: Flags, rights: Flags) -> Iterator[_Pairs]:
        every_series, every_left = np.nonzero(lefts)
        if not len(every_series) or not (width := rights.sum(axis=1).max()):
            return
        # A series with fewer right sides than another is filled up with some that were not chosen.
        chosen = np.argsort(~rights, axis=1, kind="stable")[:, :width]
        a, b, c = (np.take_along_axis(each, chosen, axis=1) for each in self.right[1:])
        for rows in _slices(len(every_series), _PAIRS_AT_ONCE // width):
            series, left = every_series[rows], every_left[rows]
            sums = (b[series] + self.left.b[series, left, None]) ** 2
            sums /= a[series] + self.left.a[series, left, None]
            yield _Pairs(series, left, chosen[series], c[series] + self.left.c[series, left, None] - sums)


def _slices(count: int, size: int) -> list[slice]:
    return [slice(start, start + max(size, 1)) for start in range(0, count, max(size, 1))]


def _batches(x: Floats, y: Floats, w: Floats, joinpoints: int) -> Iterator[tuple[Places, list[_Middle]]]:
    """Some of the series at a time, with each place of their middle joinpoint."""
    last, earlier = len(x) - 1, (joinpoints - 1) // 2
    later = joinpoints - 1 - earlier
    middles, from_end = (range(_first(i), last - _first(j) + 1) for i, j in ((earlier, later), (later, earlier)))
    sides = sum(comb(len(middles) + each, each + 1) for each in (earlier, later))
    for rows in _slices(len(y), _SIDES_AT_ONCE // sides):
        lefts = _sides(x, y[rows], w[rows], earlier, middles)
        rights = list(_sides(-x[::-1], y[rows, ::-1], w[rows, ::-1], later, from_end))[::-1]
        yield (
            np.arange(len(y))[rows],
            [
                _Middle(
                    left.with_observation(y[rows, at], w[rows, at]),
                    right._replace(places=last - right.places[:, :-1][:, ::-1]),
                )
                for at, left, right in zip(middles, lefts, rights, strict=True)
            ],
        )


def best(x: Floats, y: Floats, w: Floats, joinpoints: int) -> tuple[Places, Floats]:
    """Each series' best placement, and its sum of squares."""
    total = (w * y * y).sum(axis=1)
    places, least = np.zeros((len(y), joinpoints), np.intp), np.full(len(y), np.inf)
    for batch, middles in _batches(x, y, w, joinpoints):
        # A first pass over few pairs finds a good placement, and the second all that could beat it.
        for is_first_pass, middle in product((True, False), middles):
            most = least[batch] + _MARGIN * total[batch]
            for series, left, rights, sums in middle.likeliest_pairs() if is_first_pass else middle.pairs_up_to(most):
                columns, lowest = sums.argmin(axis=1), sums.min(axis=1)
                rows = np.lexsort((lowest, series))[_starts(series)]
                rows = rows[lowest[rows] < least[batch[series[rows]]]]
                better, right = batch[series[rows]], rights[rows, columns[rows]]
                places[better] = np.hstack([middle.left.places[left[rows]], middle.right.places[right]])
                least[better] = lowest[rows]
    return places, least + total


def within(x: Floats, y: Floats, w: Floats, joinpoints: int, most: Floats) -> tuple[Places, Places]:
    """Each joinpoint's first and last place, among the placements whose sum of squares is at most this."""
    total, on_left = (w * y * y).sum(axis=1), (joinpoints + 1) // 2
    most, each = most - total, np.arange(joinpoints)
    is_possible = np.zeros((len(y), joinpoints, len(x)), bool)
    for batch, middles in _batches(x, y, w, joinpoints):
        for middle in middles:
            for series, left, rights, sums in middle.pairs_up_to((most + _MARGIN * total)[batch]):
                is_near, starts = sums <= most[batch[series], None], _starts(series)
                rows = is_near.any(axis=1)
                is_possible[batch[series[rows], None], each[:on_left], middle.left.places[left[rows]]] = True
                found, columns = np.nonzero(np.logical_or.reduceat(is_near, starts))
                right = rights[starts[found], columns]
                is_possible[batch[series[starts[found]], None], each[on_left:], middle.right.places[right]] = True
    at = np.arange(len(x))
    return np.where(is_possible, at, len(x)).min(axis=2), np.where(is_possible, at, 0).max(axis=2)


def _starts(series: Places) -> Places:
    """Where each series' rows start."""
    return np.flatnonzero(np.diff(series, prepend=-1))
