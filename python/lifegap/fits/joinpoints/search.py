"""The exact search: the least sum of squares of every placement of joinpoints.

With the fitted value at a joinpoint given, the two sides of it are independent, and each side's least sum is a
quadratic in that value. So each side's placements are solved once, and a whole placement costs a few operations.
"""

from collections.abc import Iterator
from functools import cache
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Places = NDArray[np.intp]

# Observations strictly before the first joinpoint, after the last, and between any two.
APART = 2


def placements(observations: int, joinpoints: int) -> int:
    return comb(max(0, observations - APART * (joinpoints + 1)), joinpoints)


class _Side(NamedTuple):
    """Placements (P by joinpoints) of one side, and for each series and each the quadratic a v² - 2 b v + c."""

    places: Places
    a: Floats
    b: Floats
    c: Floats


class _Sides:
    """The sides that start at the first observation."""

    def __init__(self, x: Floats, y: Floats, w: Floats) -> None:
        self._x, self._w, self._wy = x, w, w * y
        self._start = _Side(np.empty((1, 0), np.intp), w[:, :1], self._wy[:, :1], np.zeros((len(y), 1)))
        self.ending_at = cache(self._ending_at)

    def _ending_at(self, end: int, joinpoints: int) -> _Side:
        """With so many joinpoints before the one at `end`."""
        if not joinpoints:
            return self._extended(self._start, 0, end)
        parts = []
        for last in range(_first(joinpoints - 1), end - APART):
            side = self._extended(self.ending_at(last, joinpoints - 1), last, end)
            parts.append(side._replace(places=np.column_stack([side.places, np.full(len(side.places), last)])))
        places, a, b, c = zip(*parts, strict=True)
        return _Side(np.vstack(places), np.hstack(a), np.hstack(b), np.hstack(c))

    def _extended(self, side: _Side, start: int, end: int) -> _Side:
        """Add a segment, and choose the best value at its start."""
        span = slice(start + 1, end + 1)
        far = (self._x[span] - self._x[start]) / (self._x[end] - self._x[start])
        near = 1 - far
        near_near, near_far, far_far = (np.stack([near * near, near * far, far * far]) @ self._w[:, span].T)[..., None]
        near_y, far_y = (np.stack([near, far]) @ self._wy[:, span].T)[..., None]
        a, b = side.a + near_near, side.b + near_y
        return _Side(side.places, far_far - near_far**2 / a, far_y - near_far * b / a, side.c - b * b / a)


def _first(earlier: int) -> int:
    """The first place of a joinpoint that has so many before it."""
    return APART + (APART + 1) * earlier


class Search:
    """Series that share their x. Each row of y and w is one series."""

    def __init__(self, x: Floats, y: Floats, w: Floats) -> None:
        self._y, self._w, self._total = y, w, (w * y * y).sum(axis=1)
        self._before, self._after = _Sides(x, y, w), _Sides(x[::-1], y[:, ::-1], w[:, ::-1])

    def _by_middle(self, joinpoints: int) -> Iterator[tuple[Places, Places, Floats]]:
        """For each place of the middle joinpoint: the placements up to it, those after it, and each pair's sum."""
        last, earlier = self._y.shape[1] - 1, (joinpoints - 1) // 2
        later = joinpoints - 1 - earlier
        for middle in range(_first(earlier), last - _first(later) + 1):
            left, right = self._before.ending_at(middle, earlier), self._after.ending_at(last - middle, later)
            # Both sides hold the middle observation.
            w, y = self._w[:, middle, None], self._y[:, middle, None]
            sums = (left.b - w * y)[:, :, None] + right.b[:, None, :]
            sums *= sums
            sums /= (w - left.a)[:, :, None] - right.a[:, None, :]
            sums += (left.c + self._total[:, None])[:, :, None]
            sums += right.c[:, None, :]
            yield np.column_stack([left.places, np.full(len(left.places), middle)]), last - right.places[:, ::-1], sums

    def best(self, joinpoints: int) -> tuple[Places, Floats]:
        """Each series' best placement, and its sum of squares."""
        series = np.arange(len(self._y))
        places, least = np.zeros((len(series), joinpoints), np.intp), np.full(len(series), np.inf)
        for left, right, sums in self._by_middle(joinpoints):
            i, j = np.divmod(sums.reshape(len(series), -1).argmin(axis=1), len(right))
            better = sums[series, i, j] < least
            places[better], least[better] = np.hstack([left[i], right[j]])[better], sums[series, i, j][better]
        return places, least

    def within(self, joinpoints: int, most: Floats) -> tuple[Places, Places]:
        """Each joinpoint's first and last place, among the placements whose sum is at most this."""
        count = self._y.shape[1]
        first, last = np.full((len(most), joinpoints), count), np.zeros((len(most), joinpoints), np.intp)
        for left, right, sums in self._by_middle(joinpoints):
            is_near = sums <= most[:, None, None]
            sides = [(np.any(is_near, axis=2)[..., None], left), (np.any(is_near, axis=1)[..., None], right)]
            first = np.minimum(first, np.hstack([np.where(near, at, count).min(axis=1) for near, at in sides]))
            last = np.maximum(last, np.hstack([np.where(near, at, 0).max(axis=1) for near, at in sides]))
        return first, last
