"""An area's deaths are Poisson(ratio * expected), and the ratios are gamma, with a shape and a mean that are fitted."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from lifegap.fits.smoothing import ranges
from lifegap.fits.smoothing.ranges import GRID, RATIOS, WIDTHS, Floats, Ranges

LEAST_AREAS = 5
# Of the shape. The ratios' relative spread is one over its root.
_BOUNDS = (math.log(0.2), math.log(1e4))


@dataclass(frozen=True)
class Smoothed:
    outcome: str
    # Each has a value for each area.
    smr: Floats
    smr_lower: Floats
    smr_upper: Floats
    prior_weight: Floats


class _Moment(NamedTuple):
    """The mean of a function of the ratio."""

    # Under a gamma distribution, from its shape and its rate.
    of_gamma: Callable[[Floats, Floats], Floats]
    on_grid: Floats


_MEAN = _Moment(lambda a, b: a / b, RATIOS)
_MEAN_SQUARE = _Moment(lambda a, b: a * (a + 1) / b**2, RATIOS**2)
_MEAN_LOGARITHM = _Moment(lambda a, b: special.digamma(a) - np.log(b), GRID)


class _Areas:
    """Those with nothing hidden have closed forms. The others are integrated over the grid."""

    def __init__(self, known: Floats, expected: Floats, hidden: Ranges) -> None:
        count = len(known)
        low, high, size = (np.bincount(hidden.place, each, count) for each in hidden[1:])
        # A range that is nothing beside the count's own error would be too narrow for the grid to see.
        self._is_hidden = high - low > 0.1 * np.sqrt(known)
        self.deaths = np.where(self._is_hidden, known + low, known + (low + high) / 2)
        self._is_known = ~self._is_hidden
        self._deaths, self._expected = self.deaths[self._is_known, None], expected[self._is_known, None]
        # Small areas' counts repeat, so each count's gamma function is computed once.
        counts, self._count_of = np.unique(self._deaths[:, 0], return_inverse=True)
        self._counts = counts[:, None]
        logs = (
            ranges.log_likelihoods(hidden, count)[self._is_hidden]
            if self._is_hidden.any()
            else np.empty((0, len(GRID)))
        )
        logs += known[self._is_hidden, None] * GRID - (expected - size)[self._is_hidden, None] * RATIOS
        self._likelihoods = np.exp(logs - logs.max(axis=1, keepdims=True))

    def posterior(self, shapes: Floats, means: Floats, *wanted: _Moment) -> tuple[Floats, Floats]:
        """For each prior: the log-likelihood, and each area's wanted moments."""
        scales = shapes / means
        constant = shapes * np.log(scales) - special.gammaln(shapes)
        a, b = shapes + self._deaths, scales + self._expected
        total = (constant + special.gammaln(shapes + self._counts)[self._count_of] - a * np.log(b)).sum(axis=0)
        moments = np.empty((len(wanted), len(self._is_hidden), len(shapes)))
        for values, moment in zip(moments, wanted, strict=True):
            values[self._is_known] = moment.of_gamma(a, b)
        if len(self._likelihoods):
            priors = WIDTHS[:, None] * np.exp(
                np.maximum(constant + shapes * GRID[:, None] - scales * RATIOS[:, None], -600)
            )
            marginal = self._likelihoods @ priors
            total += np.log(marginal).sum(axis=0)
            for values, moment in zip(moments, wanted, strict=True):
                values[self._is_hidden] = self._likelihoods @ (priors * moment.on_grid[:, None]) / marginal
        return total, moments


def smooth(known: Floats, expected: Floats, hidden: Ranges, confidence: float) -> Smoothed:
    """`known` is each area's deaths outside its hidden counts, and `expected` includes theirs."""
    areas = _Areas(known, expected, hidden)
    if len(known) < LEAST_AREAS or not (areas.deaths.any() and expected.any()):
        return Smoothed("too_few_areas", *np.full((4, len(known)), np.nan))
    shape, mean = _likeliest(areas, areas.deaths.sum() / expected.sum())
    has_spread = np.log(shape) < _BOUNDS[1] - 1e-3
    smr = areas.posterior(np.array([shape]), np.array([mean]), _MEAN)[1][0, :, 0]
    lower, upper = _limits(areas, expected, mean, confidence)
    weight = shape / (shape + mean * expected)
    if not has_spread:
        smr, weight = np.full(len(known), mean), np.ones(len(known))
    return Smoothed(
        "fitted" if has_spread else "no_spread", smr, np.minimum(lower, smr), np.maximum(upper, smr), weight
    )


def _likeliest(areas: _Areas, mean: float) -> tuple[float, float]:
    count = len(areas.deaths)

    def cost(logs: Floats) -> tuple[float, Floats]:
        shape, mean = np.exp(logs)
        total, (ratios, log_ratios) = areas.posterior(np.array([shape]), np.array([mean]), _MEAN, _MEAN_LOGARITHM)
        surplus = ratios.mean() / mean - 1
        slope = np.log(shape / mean) - special.digamma(shape) + log_ratios.mean() - surplus
        return (best - total[0]) / count, -shape * np.array([slope, surplus])

    shapes = np.linspace(*_BOUNDS, 12)
    totals = areas.posterior(np.exp(shapes), np.full(len(shapes), mean))[0]
    best, start = totals.max(), [shapes[totals.argmax()], np.log(mean)]
    options = {"ftol": 1e-13, "gtol": 1e-8}
    found = optimize.minimize(cost, start, jac=True, bounds=[_BOUNDS, (-7, 4)], method="L-BFGS-B", options=options)
    return float(np.exp(found.x[0])), float(np.exp(found.x[1]))


def _limits(areas: _Areas, expected: Floats, mean: float, confidence: float) -> tuple[Floats, Floats]:
    """Of a gamma with the moments of every plausible prior's posterior, so that they carry the fit's own error."""
    shapes = np.linspace(*_BOUNDS, 25)
    totals = areas.posterior(np.exp(shapes), np.full(len(shapes), mean))[0]
    near = np.flatnonzero(totals > totals.max() - 8)
    shapes = np.exp(np.linspace(shapes[max(near[0] - 1, 0)], shapes[min(near[-1] + 1, len(shapes) - 1)], 15))[:, None]
    errors = (shapes * mean * expected / (shapes + mean * expected)).sum(axis=1, keepdims=True) ** -0.5
    means = mean * np.exp(np.minimum(errors, 1) * np.arange(-3, 4))
    shapes, errors = (np.broadcast_to(each, means.shape).ravel() for each in (shapes, errors))
    totals, moments = areas.posterior(shapes, means.ravel(), _MEAN, _MEAN_SQUARE)
    # Flat in the spread, and in the logarithm of the mean.
    weights = np.exp(totals - totals.max()) * errors / np.sqrt(shapes)
    first, second = moments @ (weights / weights.sum())
    scale = np.maximum(second / first - first, 1e-12)
    lower, upper = (scale * special.gammaincinv(first / scale, (1 + side * confidence) / 2) for side in (-1, 1))
    return lower, upper


def smooth_totals(low: Floats, high: Floats, expected: Floats, confidence: float) -> Smoothed:
    """Each area has one count, or one range."""
    at = np.flatnonzero(low < high)
    return smooth(np.where(low < high, 0, low), expected, Ranges(at, low[at], high[at], expected[at]), confidence)
