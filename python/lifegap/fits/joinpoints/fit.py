"""How many joinpoints a series has, and the slopes of its segments with their limits, after NCI's Joinpoint."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from lifegap.fits.joinpoints import search
from lifegap.fits.joinpoints.search import APART, Floats, Places, placements

MOST_JOINPOINTS = 5
# A series whose placements all fit alike takes a second or two for so many.
MOST_PLACEMENTS = 60_000_000
# A sum of squares under this share of the straight line's, or of the weights, is rounding error.
_NOISE, _NO_ERROR = 1e-11, 1e-22
_OBSERVATIONS_AT_ONCE = 100_000


@dataclass(frozen=True)
class Fit:
    """The series that have one number of joinpoints. Each array has a row for each of them."""

    series: Places
    # Where the segments start and end: the first observation, the joinpoints and the last.
    ends: Places
    # The fitted logarithm there.
    values: Floats
    # These two have an estimate, a lower and an upper limit on their last axis.
    slopes: Floats
    average: Floats
    # The first and the last place of each joinpoint's interval.
    earliest: Places
    latest: Places


def most_joinpoints(observations: int, fixed: int | None) -> int:
    """NCI's advice, or else as many of those asked for as leave a degree of freedom."""
    most = min(MOST_JOINPOINTS, (observations - 2) // 5) if fixed is None else min(fixed, (observations - 3) // 3)
    return max(k for k in range(most + 1) if placements(observations, k) <= MOST_PLACEMENTS)


def fit(
    x: Floats, y: Floats, w: Floats, fixed: int | None = None, confidence: float = 0.95, least_scatter: float = 0
) -> Iterator[Fit]:
    """Series of three observations or more at the same x. Each row of y is one's logarithms, and of w its weights.

    The scatter is the weighted variance about the fit. Where the weights are inverse variances it should be 1, and a
    `least_scatter` of 1 keeps a fit from being surer than its figures. With 0, the arithmetic is NCI's.
    """
    most = most_joinpoints(len(x), fixed)
    tried = range(most + 1) if fixed is None else [most]
    for series in np.array_split(np.arange(len(y)), y.size // _OBSERVATIONS_AT_ONCE + 1):
        scores, chosen = np.full(len(series), np.inf), np.zeros(len(series), np.intp)
        places, sums = np.zeros((len(series), most), np.intp), np.zeros(len(series))
        for k in tried:
            # Only the series that a perfect fit with so many joinpoints would improve.
            rows = np.flatnonzero(
                scores > _weighted_bic(len(x), k, _NO_ERROR * w[series].sum(axis=1), 0, least_scatter)
            )
            if not len(rows):
                break
            at, squares, score = candidate(x, y[series[rows]], w[series[rows]], k, least_scatter)
            is_better = score < scores[rows]
            rows = rows[is_better]
            chosen[rows], places[rows, :k], sums[rows], scores[rows] = (
                k,
                at[is_better],
                squares[is_better],
                score[is_better],
            )
        for k in np.unique(chosen):
            own, best = series[chosen == k], (places[chosen == k, :k], sums[chosen == k])
            yield _described(own, x, y[own], w[own], *best, confidence, least_scatter)


def candidate(x: Floats, y: Floats, w: Floats, k: int, least_scatter: float = 0) -> tuple[Places, Floats, Floats]:
    """With k joinpoints: each series' best placement, its sum of squares and its weighted BIC."""
    rest = _residuals(x, y, w)
    line = (w * rest**2).sum(axis=1)
    places, sums = search.best(x, rest, w, k) if k else (np.empty((len(y), 0), np.intp), line)
    sums = np.maximum(sums, _NOISE * line + _NO_ERROR * w.sum(axis=1))
    return places, sums, _weighted_bic(len(x), k, sums, _partial_r_squared(x, y, w, places), least_scatter)


def _weighted_bic(n: int, k: int, sums: Floats, r_squared: Floats | float, least_scatter: float) -> Floats:
    return np.asarray(np.log(np.maximum(sums / n, least_scatter)) + ((2 + r_squared) * k + 2) * np.log(n) / n)


def _centred(values: Floats, w: Floats) -> Floats:
    return np.asarray(values - (w * values).sum(axis=1, keepdims=True) / w.sum(axis=1, keepdims=True))


def _residuals(x: Floats, y: Floats, w: Floats) -> Floats:
    x, y = _centred(x, w), _centred(y, w)
    return np.asarray(y - x * (w * x * y).sum(axis=1, keepdims=True) / (w * x * x).sum(axis=1, keepdims=True))


def _partial_r_squared(x: Floats, y: Floats, w: Floats, places: Places) -> Floats:
    """The most that one joinpoint explains of the two segments beside it (Kim et al., 2023)."""
    at, most = np.arange(len(x)), np.zeros(len(y))
    ends = np.pad(places, ((0, 0), (1, 1)), constant_values=(-1, len(x)))
    for j in range(places.shape[1]):
        near = w * ((at > ends[:, j, None]) & (at <= ends[:, j + 2, None]))
        bend, rest = _residuals(x, np.maximum(x - x[places[:, j], None], 0), near), _residuals(x, y, near)
        spread = (near * bend**2).sum(axis=1) * np.maximum((near * rest**2).sum(axis=1), _NO_ERROR)
        most = np.maximum(most, (near * bend * rest).sum(axis=1) ** 2 / spread)
    return most


def _described(
    series: Places,
    x: Floats,
    y: Floats,
    w: Floats,
    places: Places,
    sums: Floats,
    confidence: float,
    least_scatter: float,
) -> Fit:
    n, k = len(x), places.shape[1]
    ends = np.pad(places, ((0, 0), (1, 1)), constant_values=(0, n - 1))
    design = np.concatenate([np.ones((len(y), n, 1)), np.maximum(x[:, None] - x[ends[:, None, :-1]], 0)], axis=2)
    weighted = (design * w[:, :, None]).transpose(0, 2, 1)
    coefficients = np.linalg.solve(weighted @ design, weighted @ y[:, :, None])
    slopes = coefficients[:, 1:, 0].cumsum(axis=1)
    errors, freedom = _slope_errors(x, y, w, places, least_scatter)
    t = special.stdtrit(freedom, (1 + confidence) / 2)
    shares = np.diff(x[ends], axis=1) / (x[-1] - x[0])
    margin = (special.ndtri((1 + confidence) / 2) if k else t) * np.sqrt(((shares * errors) ** 2).sum(axis=1))
    earliest, latest = _intervals(x, y, w, places, sums, confidence, least_scatter) if k else (places, places)
    return Fit(
        series,
        ends,
        np.take_along_axis((design @ coefficients)[:, :, 0], ends, axis=1),
        _with_limits(slopes, t * errors),
        _with_limits((shares * slopes).sum(axis=1), margin),
        earliest,
        latest,
    )


def _with_limits(estimates: Floats, margins: Floats) -> Floats:
    return np.stack([estimates, estimates - margins, estimates + margins], axis=-1)


def _slope_errors(x: Floats, y: Floats, w: Floats, places: Places, least_scatter: float) -> tuple[Floats, int]:
    """From a separate line for each segment, without the observations at the joinpoints."""
    at, k = np.arange(len(x)), places.shape[1]
    ends = np.pad(places, ((0, 0), (1, 1)), constant_values=(-1, len(x)))
    segments = [w * ((at > ends[:, j, None]) & (at < ends[:, j + 1, None])) for j in range(k + 1)]
    freedom = len(x) - k - 2 * (k + 1)
    variance = np.sum([(own * _residuals(x, y, own) ** 2).sum(axis=1) for own in segments], axis=0) / freedom
    spreads = np.column_stack([(own * _centred(x, own) ** 2).sum(axis=1) for own in segments])
    return np.sqrt(np.maximum(variance, least_scatter)[:, None] / spreads), freedom


def _intervals(
    x: Floats, y: Floats, w: Floats, places: Places, sums: Floats, confidence: float, least_scatter: float
) -> tuple[Places, Places]:
    """The places that an F test cannot tell from the best (Lerman, 1980), and one more each way."""
    n, k = len(x), places.shape[1]
    freedom = n - 2 * k - 2
    most = sums + np.maximum(sums / freedom, least_scatter) * k * special.fdtri(k, freedom, confidence)
    first, last = search.within(x, _residuals(x, y, w), w, k, most)
    allowed = APART + (APART + 1) * np.arange(k)
    return (
        np.maximum(np.minimum(first, places) - 1, allowed),
        np.minimum(np.maximum(last, places) + 1, n - 1 - allowed[::-1]),
    )
