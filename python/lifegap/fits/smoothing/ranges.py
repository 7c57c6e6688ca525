"""Poisson counts that are known only to lie in a range."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, special

Floats = NDArray[np.float64]

# The values of ln(ratio) that are integrated over, closest where a large area's likelihood is narrow.
GRID = 0.25 * np.sinh(np.linspace(-4.2, 3.6, 600))
RATIOS, WIDTHS = np.exp(GRID), np.gradient(GRID)
_TINY = 1e-300
_STEPS = 25


class Ranges(NamedTuple):
    """Each array has a value for each hidden count."""

    # The area that it is in, or its age band.
    place: NDArray[np.intp]
    low: Floats
    high: Floats
    # Its expected deaths, or its people.
    size: Floats


def probability(low: Floats, high: Floats, mean: Floats) -> Floats:
    """Each tail is taken from the side that keeps its digits."""
    start, end, mean = np.broadcast_arrays(np.maximum(low, _TINY), np.minimum(high, 1e12) + 1, mean)
    found, below = np.empty(mean.shape), mean < start
    found[below] = special.gammainc(start[below], mean[below]) - special.gammainc(end[below], mean[below])
    found[~below] = special.gammaincc(end[~below], mean[~below]) - special.gammaincc(start[~below], mean[~below])
    return np.maximum(found, _TINY)


@lru_cache(maxsize=8192)
def _on_grid(low: float, high: float, log_expected: float) -> Floats:
    return np.log(probability(np.array(low), np.array(high), np.exp(log_expected) * RATIOS))


def log_likelihoods(hidden: Ranges, areas: int) -> Floats:
    """A row for each area, over GRID. Small counts whose expected deaths are within 1% share their terms."""
    log_size = np.log(np.maximum(hidden.size, 1e-9))
    log_size = np.where(hidden.high <= 20, log_size.round(2), log_size.round(4))
    kinds, kind = np.unique(np.column_stack([hidden.low, hidden.high, log_size]), axis=0, return_inverse=True)
    counts = sparse.csr_array((np.ones(len(kind)), (hidden.place, kind.ravel())), shape=(areas, len(kinds)))
    return np.asarray(counts @ np.array([_on_grid(*each) for each in kinds.tolist()]).reshape(-1, len(GRID)))


def likeliest_rates(hidden: Ranges, people: Floats, lows: Floats, highs: Floats) -> Floats:
    """A whole's rates by age, between those that its hidden parts allow. Mid-range is too high where most are 1."""
    rates = lows
    parts, repeats = np.unique(np.column_stack(hidden), axis=0, return_counts=True)
    band, low, high, size = parts[:, 0].astype(np.intp), *parts[:, 1:].T
    for _ in range(_STEPS):
        mean = np.maximum(size * rates[band], 1e-3)
        count = np.clip(mean * probability(low - 1, high - 1, mean) / probability(low, high, mean), low, high)
        added = np.bincount(band, repeats * (count - low), len(rates)) / np.maximum(people, 1e-9)
        before, rates = rates, np.minimum(lows + added, highs)
        if np.allclose(rates, before, rtol=1e-3, atol=0):
            break
    return rates
