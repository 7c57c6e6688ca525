"""Bounds on a burden where ages are banded, counts hidden and some races unknown (Xu et al. 2021).

Every measure is a weighted sum of deaths, or the ratio of two. For each extreme, the hidden counts are
filled in the way that is extreme for the expected weights, and the ages within each band are then drawn.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

# A hidden cell with more room than this is drawn afresh for each filling, not death by death.
_MOST_SINGLE_DRAWS = 32


@dataclass(frozen=True)
class Counts:
    """Deaths by race (rows) and age band (columns), and what the total of them all can be."""

    low: Array
    high: Array
    total: tuple[float, float]
    # Otherwise the total may also hold deaths of unknown age, and is only an upper bound.
    total_is_sum: bool = True

    @cached_property
    def room(self) -> Array:
        return self.high - self.low

    @cached_property
    def is_possible(self) -> bool:
        return bool(self.low.sum() <= self.total[1] + 1e-6 and self.high.sum() >= self.total[0] - 1e-6)

    @cached_property
    def _left(self) -> tuple[float, float]:
        """What the total leaves for the hidden cells beyond their minimums."""
        least, most = (end - self.low.sum() for end in self.total)
        return least if self.total_is_sum else 0, most

    @cached_property
    def spare(self) -> tuple[float, float]:
        """The least and the most deaths that the hidden cells hold beyond their minimums.

        A total that leaves them almost no choice would give the hidden counts away. It is loosened
        until each cell could again be anything in its range.
        """
        least, most = self._left
        widest = self.room.max(initial=0)
        return max(0, min(least, self.room.sum() - widest)), min(self.room.sum(), max(most, widest))

    @property
    def is_loosened(self) -> bool:
        least, most = self._left
        return bool(self.spare[0] < least or self.spare[1] > most)

    def fill(self, weights: Array) -> Array:
        """The extra deaths in each hidden cell that make the weighted sum largest: greedy, heaviest first."""
        order = np.argsort(-weights, axis=None, kind="stable")
        room = self.room.ravel()[order]
        placed = min(max(room[weights.ravel()[order] > 0].sum(), self.spare[0]), self.spare[1])
        extra = np.empty_like(room)
        extra[order] = np.clip(placed - (np.cumsum(room) - room), 0, room)
        return extra.reshape(self.low.shape)

    def extreme(self, sign: int, top: Array, bottom: Array | None = None) -> Array:
        """The filling that makes sum(top * deaths) / sum(bottom * deaths) largest (sign 1) or smallest (-1)."""
        extra = self.fill(sign * top)
        if bottom is None or not self.room.any():
            return extra
        if (
            sign > 0
            and (bottom * (self.low + (emptiest := self.fill(-bottom + 1e-12 * top)))).sum()
            <= 0
            < (top * (self.low + emptiest)).sum()
        ):
            return emptiest
        if (bottom * (self.low + extra)).sum() <= 0:
            extra = self.fill(bottom)
        # Dinkelbach's method: the ratio improves at every step, and there are finitely many fillings.
        while (divisor := (bottom * (self.low + extra)).sum()) > 0:
            ratio = (top * (self.low + extra)).sum() / divisor
            gain = sign * (top - ratio * bottom)
            better = self.fill(gain)
            if (gain * (self.low + better)).sum() <= 1e-12 * (top * (self.low + better)).sum() + 1e-300:
                break
            extra = better
        return extra


@dataclass(frozen=True)
class Weight:
    """What a death adds to a sum, by single year of age: `per_age`, times its years lost if `by_years`."""

    per_age: Array
    by_years: bool = False


class Draws:
    """Random ages for one area's deaths. The cost depends on the cells, not on the number of deaths."""

    def __init__(
        self,
        counts: Counts,
        bands: list[tuple[int, int]],
        cuts: list[int],
        limit: int,
        draws: int,
        rng: np.random.Generator,
    ) -> None:
        """`bands` are (first age, end); `cuts` are the ages above the limit at which any weight changes."""
        self.counts, self.limit, self.draws, self.rng = counts, limit, draws, rng
        # Each band in pieces that weigh the same throughout: single years under the limit.
        edges = [sorted({a, b, *range(a, min(b, limit + 1)), *(c for c in cuts if a < c < b)}) for a, b in bands]
        self.starts = [np.array(each[:-1]) for each in edges]
        self.shares = [np.diff(each) / (each[-1] - each[0]) for each in edges]
        self._known: dict[tuple[int, int, float], tuple[Array, Array]] = {}
        self._singles: dict[tuple[int, int], tuple[NDArray[np.intp], Array]] = {}
        self._sums: dict[tuple[int, int], Array] = {}
        self._extras: dict[tuple[int, int, int, float], Array] = {}
        self._weights: dict[int, tuple[Weight, Array]] = {}

    def expected(self, weight: Weight) -> Array:
        """The mean weight of a death in each band."""
        if id(weight) not in self._weights:
            means = [
                shares @ (weight.per_age[starts] * (np.maximum(self.limit - starts - 0.5, 0) if weight.by_years else 1))
                for starts, shares in zip(self.starts, self.shares, strict=True)
            ]
            # The shares add to 1 only within rounding, and a count of deaths must come out whole.
            self._weights[id(weight)] = weight, np.where(np.isclose(means, 1, rtol=1e-14, atol=0), 1, means)
        return self._weights[id(weight)][1]

    def _spread(self, race: int, band: int, count: float) -> tuple[Array, Array]:
        """Deaths, and their years lost, in each piece of a band: one multinomial draw, however many they are."""
        if (race, band, count) not in self._known:
            starts, shares, whole = self.starts[band], self.shares[band], max(1, round(count))
            if len(shares) == 1:
                deaths = np.full((self.draws, 1), float(whole))
            elif whole < len(shares):
                pieces = np.searchsorted(np.cumsum(shares)[:-1], self.rng.random((whole, self.draws)))
                cells = (pieces + np.arange(self.draws) * len(shares)).ravel()
                deaths = np.bincount(cells, minlength=self.draws * len(shares)).reshape(self.draws, -1).astype(float)
            else:
                deaths = self.rng.multinomial(whole, shares, size=self.draws).astype(float)
            # Where in their year the deaths fall: uniform for one death, close to normal for many.
            noise = (
                self.rng.random(self.draws) - 0.5
                if whole == 1
                else self.rng.standard_normal(self.draws) / np.sqrt(12 * whole)
            )
            years = (
                deaths
                * np.maximum(self.limit - starts - 0.5 + np.clip(noise, -0.5, 0.5)[:, None], 0)
                * (starts < self.limit)
            )
            self._known[race, band, count] = deaths * (count / whole), years * (count / whole)
        return self._known[race, band, count]

    def _extra(self, race: int, band: int, count: float, weight: Weight) -> Array:
        """The sum for a hidden cell's extra deaths. All fillings share the ages of its first, second... death."""
        room = self.counts.room[race, band]
        if room > _MOST_SINGLE_DRAWS or count % 1:
            found: Array = (
                self._spread(race + len(self.counts.low), band, count)[weight.by_years]
                @ weight.per_age[self.starts[band]]
            )
            return found
        if (race, band) not in self._singles:
            starts, shares = self.starts[band], self.shares[band]
            width = (starts[1] - starts[0]) / shares[0] if len(starts) > 1 else 1
            ages = starts[0] + self.rng.random((int(room), self.draws)) * round(width)
            self._singles[race, band] = ages.astype(np.intp), np.maximum(self.limit - ages, 0)
        whole, years = (each[: int(count)] for each in self._singles[race, band])
        weights = weight.per_age[whole]
        found = (weights * years if weight.by_years else weights).sum(axis=0)
        return found

    def _is_fixed(self, band: int, weight: Weight) -> bool:
        """Whether every age in the band weighs the same, so that nothing need be drawn."""
        starts = self.starts[band]
        return (
            bool(starts[0] >= self.limit if weight.by_years else np.ptp(weight.per_age[starts]) == 0)
            or not weight.per_age[starts].any()
        )

    def total(self, races: Mask, extra: Array, weight: Weight) -> Array:
        """The weighted sum of the deaths of some races, in each draw."""
        means = self.expected(weight)
        result = np.zeros(self.draws)
        for race in map(int, np.flatnonzero(races)):
            if (race, id(weight)) not in self._sums:
                known = np.zeros(self.draws)
                for band in map(int, np.flatnonzero(self.counts.low[race])):
                    count = float(self.counts.low[race, band])
                    if self._is_fixed(band, weight):
                        known += count * means[band]
                    else:
                        known += self._spread(race, band, count)[weight.by_years] @ weight.per_age[self.starts[band]]
                self._sums[race, id(weight)] = known
            result += self._sums[race, id(weight)]
            for band in map(int, np.flatnonzero(extra[race])):
                key = race, band, id(weight), float(extra[race, band])
                if key not in self._extras:
                    is_fixed = self._is_fixed(band, weight)
                    self._extras[key] = key[3] * means[band] if is_fixed else self._extra(race, band, key[3], weight)
                result += self._extras[key]
        return result

    def bound(
        self, sign: int, tail: float, top: tuple[Mask, Weight], bottom: tuple[Mask, Weight] | None = None
    ) -> float:
        """The upper (sign 1) or lower (-1) bound of a sum or a ratio. NaN if it has none."""
        sides = [top, bottom] if bottom else [top]
        extra = self.counts.extreme(sign, *(np.outer(races, self.expected(weight)) for races, weight in sides))
        values = self.total(top[0], extra, top[1])
        if bottom:
            divisors = self.total(bottom[0], extra, bottom[1])
            if (divisors <= 0).any():
                with np.errstate(divide="ignore", invalid="ignore"):
                    values = np.nan_to_num(values / divisors, nan=np.inf if sign > 0 else 0, posinf=np.inf)
            else:
                values = values / divisors
        # The order statistic that leaves at most `tail` of new draws beyond it, on average.
        rank = max(0, int(tail * (self.draws + 1)) - 1)
        found = sign * -np.partition(-sign * values, rank)[rank]
        return float(found) + 0.0 if np.isfinite(found) else np.nan
