"""Whether some levels add up to another, and how unlikely that would be by chance. Pure numpy.

Evidence is in bits: a match worth n bits happens by chance about once in 2^n tries.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Flags = NDArray[np.bool_]

# Every subset of this many levels is tried. Among more, see subsets().
EXHAUSTIVE = 26
MOST_FITTED = 400
_MOST_PAIRS = 500_000
_MOST_RETURNED = 3
# A target of smaller figures would match some subset by chance.
_FEWEST_BITS = 14


class Row(NamedTuple):
    """A level's least and most in each cell, NaN where it has none."""

    low: Array
    high: Array


class Fit(NamedTuple):
    # The parts add up to the target in every cell, within rounding and hidden counts.
    matches: bool
    # The target is at least their sum in every cell.
    covers: bool
    is_exact: bool
    ratio: float
    bits: float
    # The part of those that does not rest on sizes alone.
    bits_by_cell: float
    # The cells that are large enough to say something.
    telling_cells: int
    # For coming this close from above, as a total does that also holds deaths of unknown place.
    bits_above: float
    # For gaps as small as rounding leaves, where separate counts would differ as Poisson counts do.
    bits_if_rounded: float


@dataclass
class Figures:
    """Deaths, or people, by level and cell."""

    low: Array
    high: Array
    # What a match of sizes alone is worth where all levels are in proportion, as in a made-up table.
    most_bits_in_proportion: float

    def row(self, levels: Sequence[int], divided_by: int = 1) -> Row:
        """The levels' sum, where all of them have a figure."""
        return Row(self.low[levels].sum(axis=0) / divided_by, self.high[levels].sum(axis=0) / divided_by)

    @cached_property
    def present(self) -> Flags:
        return ~np.isnan(self.low)

    @cached_property
    def _ends_or_zero(self) -> tuple[Array, Array]:
        return np.nan_to_num(self.low), np.nan_to_num(self.high)

    @cached_property
    def middle(self) -> Array:
        return np.nan_to_num((self.low + self.high) / 2)

    @cached_property
    def unit(self) -> float:
        """What the figures seem to be rounded to."""
        exact = self.low[self.low == self.high][:20_000]
        for scale in (1, 10, 100, 1000):
            if np.allclose(exact * scale, whole := np.round(exact * scale), rtol=0, atol=1e-6):
                common = int(np.gcd.reduce(whole.astype(np.int64))) if len(exact) else 1
                return max(step for step in (1, 5, 10, 50, 100, 500, 1000, 10_000) if common % step == 0) / scale
        return 1e-3

    @cached_property
    def sizes(self) -> Array:
        """Each level against the largest, over its own cells. NaN for one with no figures."""
        largest = self.present @ self.middle.max(axis=0, initial=0)
        return np.where(self.present.any(axis=1), self.middle.sum(axis=1) / np.maximum(largest, 1e-9), np.nan)

    @cached_property
    def _residuals(self) -> Array:
        """How far each figure is from where it would be if all levels were in proportion."""
        sizes = np.nan_to_num(self.sizes)
        shape = self.middle.sum(axis=0) / np.maximum(sizes @ self.present, 1e-9)
        return np.where(self.present, self.middle - np.outer(sizes, shape), 0)

    def tolerance(self, parts: int) -> float:
        """Counts that are rounded at random can be out by most of a unit."""
        worst = (parts + 1) * (0.8 if self.unit > 1 else 0.5)
        return self.unit * min(worst, 2 * math.sqrt(parts + 1)) + 1e-9

    def within(self, target: Row, levels: Sequence[int]) -> tuple[Flags, Flags]:
        """Which levels share a cell with the target, and which exceed it in none."""
        low = self.low[levels]
        shared = (self.present[levels] & ~np.isnan(target.low)).any(axis=1)
        return np.asarray(shared), np.asarray(~(low > target.high + self.tolerance(1)).any(axis=1))

    def exceed(self, target: Row, parts: Sequence[int], rounded: int) -> bool:
        """Whether the parts' sum is above the target in some cell, by more than that many figures' rounding."""
        return bool((self._ends_or_zero[0][parts].sum(axis=0) > target.high + self.tolerance(rounded)).any())

    def fit(self, target: Row, parts: Sequence[int]) -> Fit | None:
        """None where the figures say nothing. A part that a cell lacks may be nobody, or may be missing."""
        present = self.present[parts]
        cells = ~np.isnan(target.low) & present.any(axis=0)
        if not cells.any():
            return None
        low, high = (ends[parts].sum(axis=0)[cells] for ends in self._ends_or_zero)
        least, most = target.low[cells], target.high[cells]
        tolerance = self.tolerance(len(parts))
        over, short = low - most, least - high
        is_complete = present[:, cells].all(axis=0)
        is_open = ~is_complete & (short > tolerance)
        covers = bool((over <= tolerance).all())
        if covers and is_open.mean() > 0.5 and not is_complete.any():
            return None
        compared = ~is_open
        gap = np.maximum(0, np.maximum(over, short))[compared]
        ratio = float((least + most)[compared].sum() / max((low + high)[compared].sum(), 1e-9))
        window = (self.unit + 2 * gap.max() + most - least + high - low)[compared]
        # By chance the gap would be about normal, with the parts' own irregularity and as much again for the target's.
        variance = (self._residuals[parts] ** 2).sum(axis=0)[cells][compared] - len(parts) * self.unit**2 / 8
        spread = np.sqrt(2 * math.pi * 2 * np.maximum(0, variance))
        # Figures that repeat from cell to cell are one piece of evidence.
        marks = (np.cos(np.arange(len(parts))) @ self.middle[parts][:, cells] + math.pi * least)[compared]
        spread *= np.bincount(np.unique(marks, return_index=True)[1], minlength=len(marks))
        by_size, bits = self._bits(least[compared], spread, window)
        # A gap that is never below zero has half the room.
        bits_above = sum(self._bits(least[compared], spread, window - gap.max()))
        is_exact = bool(gap.max() < 1e-9 and (high == low).all())
        matches, telling_cells = bool((gap <= tolerance).all()), int((least[compared] >= 20).sum())
        if_rounded = self._bits_if_rounded(least[compared], gap, len(parts))
        return Fit(matches, covers, is_exact, ratio, by_size + bits, bits, telling_cells, bits_above, if_rounded)

    def _bits_if_rounded(self, sizes: Array, gap: Array, parts: int) -> float:
        rounding = (parts + 1) * self.unit**2 / 10
        chance = rounding + 2 * sizes
        by_cell = (np.log(chance / rounding) - gap**2 * (1 / rounding - 1 / chance)) / (2 * math.log(2))
        return float(by_cell.sum() + np.log2(max(1, sizes.sum() / math.sqrt(2 * math.pi * chance.sum()))))

    def _bits(self, sizes: Array, spread: Array, window: Array) -> tuple[float, float]:
        """For coming within the window in each cell: by size alone, and by the ups and downs from cell to cell."""
        by_cell = np.log2(np.maximum(1, spread / window))
        by_size = float(np.log2(np.maximum(1, sizes / window)).max())
        if len(by_cell) > 1 and by_cell.sum() < 1:
            by_size = min(by_size, self.most_bits_in_proportion)
        return by_size, float(by_cell.sum() - by_cell.max())


def _choose_bits(count: int, chosen: int) -> float:
    return math.log2(count * math.comb(count, chosen))


def subsets(figures: Figures, target: Row, levels: list[int]) -> Iterator[tuple[list[int], float]]:
    """Sets of levels that may add up to the target, each with the bits that the search for it spends.

    It tries all of them, each run of neighbours, a fit, and every subset of the EXHAUSTIVE largest.
    """
    yield levels, 0
    cells = ~np.isnan(target.low)
    count = len(levels)
    if count < 2:
        return
    low, high = (np.nan_to_num(ends[levels][:, cells]) for ends in (figures.low, figures.high))
    complete = figures.present[levels][:, cells].all(axis=0)
    # Cells that lack a level are of use only if there are no others.
    used = complete if complete.any() else ~complete
    low, high, least, most = low[:, used], high[:, used], target.low[cells][used], target.high[cells][used]
    tolerance = figures.tolerance(count)
    values, wanted = (low + high) / 2, (least + most) / 2
    # A cell with no hidden count is exact, and outweighs the others.
    noise = np.sqrt(
        ((high - low) ** 2).sum(axis=0) + (most - least) ** 2 + figures.unit**2 * (count if figures.unit > 1 else 1)
    )
    tested = np.argsort(-least)[:12]

    low, high, least, most = low[:, tested], high[:, tested], least[tested], most[tested]

    def likely(chosen: Flags) -> Iterator[list[int]]:
        ever = chosen.any(axis=0)
        weights = chosen[:, ever].astype(float)
        lows, highs = weights @ low[ever], weights @ high[ever]
        fits = np.flatnonzero(
            ((lows <= most + tolerance) & (highs >= least - tolerance)).all(axis=1) & chosen.any(axis=1)
        )
        misses = (np.abs(lows + highs - least - most)[fits] / np.sqrt(1 + most)).sum(axis=1)
        for members in chosen[fits[np.argsort(misses)[:_MOST_RETURNED]]]:
            yield [levels[i] for i in np.flatnonzero(members)]

    by_size = np.argsort(-high.sum(axis=1), kind="stable")
    for order in (np.arange(count), by_size) if count <= MOST_FITTED else ():
        lows, highs = (np.concatenate([[0], ends[order, 0].cumsum()]) for ends in (low, high))
        first, end = np.nonzero(
            (lows - lows[:, None] <= most[0] + tolerance) & (highs - highs[:, None] >= least[0] - tolerance)
        )
        places = np.argsort(order)
        runs = (first[:2000, None] <= places) & (places < end[:2000, None])
        yield from ((found, 2 * math.log2(count)) for found in likely(runs))
    if EXHAUSTIVE < count <= MOST_FITTED and len(least) > 3:
        yield from (
            (found, _choose_bits(count, len(found))) for found in likely(_fitted(values / noise, wanted / noise)[None])
        )
    if np.log2(np.maximum(1, least / figures.unit)).sum() > _FEWEST_BITS:
        largest = by_size[:EXHAUSTIVE]
        within = _meeting(low[largest], high[largest], least - tolerance, most + tolerance)
        chosen = np.zeros((len(within), count), dtype=bool)
        chosen[:, largest] = within
        yield from ((found, _choose_bits(len(largest), len(found))) for found in likely(chosen))


def _fitted(values: Array, target: Array) -> Flags:
    """With enough cells, the only weights from zero to one that fit are ones and zeros."""
    from scipy.optimize import lsq_linear

    # The triangle of a QR decomposition has the same fit, in no more rows than there are levels.
    triangle = np.asarray(np.linalg.qr(np.vstack([values, target]).T, mode="r"))
    return np.asarray(lsq_linear(triangle[:, :-1], triangle[:, -1], (0, 1), method="bvls", max_iter=100).x > 0.5)


@cache
def _every_subset(count: int) -> Array:
    return (np.arange(1 << count)[:, None] >> np.arange(count) & 1).astype(float)


def _meeting(low: Array, high: Array, least: Array, most: Array) -> Flags:
    """The subsets whose sums can lie between `least` and `most` in each cell, by meeting in the middle."""
    half = len(low) // 2
    left, right = _every_subset(half), _every_subset(len(low) - half)
    key = int(np.argmax(least / (most - least + (high - low).sum(axis=0))))
    left_keys, right_keys = left @ low[:half, key], right @ low[half:, key]
    order = np.argsort(right_keys)
    starts = np.searchsorted(right_keys[order], least[key] - (high - low)[:, key].sum() - left_keys, "left")
    counts = np.searchsorted(right_keys[order], most[key] - left_keys, "right") - starts
    counts[counts.cumsum() > _MOST_PAIRS] = 0
    lefts = np.repeat(np.arange(len(left)), counts)
    rights = order[starts[lefts] + np.arange(len(lefts)) - (counts.cumsum() - counts)[lefts]]
    for cell in range(low.shape[1]):
        for ends, limit, sign in ((low, most, 1), (high, least, -1)) if len(lefts) > 100 else ():
            kept = sign * ((left @ ends[:half, cell])[lefts] + (right @ ends[half:, cell])[rights] - limit[cell]) <= 0
            lefts, rights = lefts[kept], rights[kept]
    return np.hstack([left[lefts[:5000]], right[rights[:5000]]]) > 0


def neighbouring_runs(figures: Figures, levels: list[int]) -> Iterator[tuple[int, list[int]]]:
    """Each level whose size is that of a run just before or just after it, as a subtotal's is."""
    sizes = figures.middle[levels].sum(axis=1)
    doubt = np.nan_to_num(figures.high - figures.low)[levels].sum(axis=1)
    slack = figures.tolerance(50) * math.sqrt(figures.low.shape[1])
    running, doubts = (np.concatenate([[0], each.cumsum()]) for each in (sizes, doubt))
    places = np.arange(len(levels))
    for own, wanted in ((places, running[:-1] - sizes), (places + 1, running[1:] + sizes)):
        after = np.clip(np.searchsorted(running, wanted), 1, len(levels))
        other = np.where(wanted - running[after - 1] < running[after] - wanted, after - 1, after)
        near = np.abs(running[other] - wanted) <= slack + np.abs(doubts[other] - doubts[own]) + doubt
        for place in np.flatnonzero(near & (np.abs(other - own) > 1)):
            first, end = sorted((own[place], other[place]))
            yield levels[place], levels[first:end]
