"""TOPALS (de Beer 2012; Schmertmann and Gonzaga 2018): log death rates as a standard schedule plus a broken line.

Each array has a row for each area, and all areas are fitted at once.
"""

from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.stats import qmc

from lifegap.ages import OPEN_AGE
from lifegap.fits.smoothing.ranges import Floats, probability

AGES = np.arange(111)
KNOTS = (0, 1, 10, 20, 40, 70, 99)
# A power of two, as Sobol's points need.
_DRAWS = 512
_STEPS, _AREAS_AT_ONCE = 50, 256


class Counts(NamedTuple):
    """Each has a column for each age band. The deaths lie between `low` and `high`."""

    low: Floats
    high: Floats
    people: Floats


class Fit(NamedTuple):
    # At the knots.
    offsets: Floats
    covariance: Floats
    # By year of age.
    log_rates: Floats
    # By band: its rate, and the derivatives of that rate's logarithm in the offsets.
    rates: Floats
    slopes: Floats
    # By band, the deaths that the fit expects, given their range.
    deaths: Floats
    has_converged: Floats


def _given_ranges(counts: Counts, means: Floats) -> tuple[Floats, Floats]:
    """The mean and the variance of Poisson counts that are known to lie in their ranges."""
    deaths, variance, is_hidden = counts.low.copy(), np.zeros_like(means), counts.low < counts.high
    low, high, mean = counts.low[is_hidden], counts.high[is_hidden], np.maximum(means[is_hidden], 1e-9)
    # With the chances of the count just under the range and of its last one, as shares of the range's own.
    within = np.log(probability(low, high, mean))
    under, last = (
        np.exp(np.minimum(special.xlogy(n, mean) - mean - special.gammaln(n + 1) - within, 50)) * (n >= 0)
        for n in (np.maximum(low - 1, -0.5), high)
    )
    deaths[is_hidden] = expected = np.clip(mean * (1 + under - last), low, high)
    variance[is_hidden] = np.clip(mean * (expected + 1 + low * under - (high + 1) * last) - expected**2, 0, mean)
    return deaths, variance


def fit(counts: Counts, starts: Floats, ends: Floats, standard: Floats, knots: tuple[int, ...] = KNOTS) -> Fit:
    """Maximises the Poisson likelihood less the squared steps between the offsets, by Fisher scoring.

    `standard` has log death rates by year of age from 0. A hidden count enters by the probability of its range.
    """
    ages = AGES[: standard.shape[1]]
    basis = np.column_stack([np.interp(ages, knots, unit) for unit in np.eye(len(knots))])
    steps = np.diff(np.eye(len(knots)), axis=0)
    # The small ridge keeps an area with hardly a death from running away.
    penalty = 2 * steps.T @ steps + 1e-12 * np.eye(len(knots))
    is_within = (ages >= starts[:, None]) & (ages < ends[:, None])
    shares = np.exp(standard) * _years_weights(starts, ends, standard)
    by_band_and_knot = (is_within.T[:, :, None] * basis[:, None, :]).reshape(len(ages), -1)
    offsets, step = np.zeros((2, len(standard), len(knots)))
    for _ in range(_STEPS):
        offsets = offsets + step / np.maximum(1, np.abs(step).max(axis=1, keepdims=True))
        parts = shares * np.exp(offsets @ basis.T)
        rates = parts @ is_within.T
        slopes = (parts @ by_band_and_knot).reshape(*rates.shape, -1) / rates[..., None]
        deaths, variance = _given_ranges(counts, means := counts.people * rates)
        information = slopes.transpose(0, 2, 1) @ (slopes * (means - variance)[..., None]) + penalty
        score = np.einsum("abk,ab->ak", slopes, deaths - means) - offsets @ penalty
        step = np.linalg.solve(information, score[..., None])[..., 0]
        if (moved := np.abs(step).max(axis=1)).max() < 1e-7:
            break
    log_rates = standard + offsets @ basis.T
    return Fit(offsets, np.linalg.inv(information), log_rates, rates, slopes, deaths, moved < 1e-3)


def _years_weights(starts: Floats, ends: Floats, standard: Floats) -> Floats:
    """Each year's weight in its band's rate. That is the mean in a closed band, and by survivors in an open one."""
    ages, hazard = AGES[: standard.shape[1]], np.exp(standard)
    band = np.searchsorted(starts, ages, side="right") - 1
    is_open = (band >= 0) & (ends[band] == OPEN_AGE)
    weights = np.where(is_open, np.exp(hazard / 2 - np.cumsum(hazard * is_open, axis=1)), 1)
    widths = (np.minimum(ends, len(ages)) - starts)[band]
    return np.asarray(weights / np.where(is_open, (weights * is_open).sum(axis=1, keepdims=True), widths))


def expectancies(rates: Floats, starts: Floats, ends: Floats) -> Floats:
    """The years left at the start of each band, by Chiang's table. The bands are the first axis."""
    left, later = np.empty_like(rates), np.zeros_like(rates[0])
    for band in reversed(range(len(starts))):
        width, rate = float(ends[band] - starts[band]), rates[band]
        unlived = width * (0.9 if starts[band] == 0 and width in (1, 5) else 0.5)
        dying = np.minimum(1, width * rate / (1 + unlived * rate))
        left[band] = later = 1 / rate if ends[band] == OPEN_AGE else width - unlived * dying + (1 - dying) * later
    return left


def limits(fitted: Fit, starts: Floats, ends: Floats, bands: list[int], confidence: float) -> Floats:
    """The limits of the years left at some bands, from draws of the offsets: by limit, band and area.

    Every area gets the same quasi-random draws, so its limits depend on no other's.
    """
    normal = special.ndtri(qmc.Sobol(fitted.offsets.shape[1], seed=1).random(_DRAWS))
    moves = (fitted.slopes @ np.linalg.cholesky(fitted.covariance)).transpose(1, 0, 2).astype(np.float32)
    found = []
    for first in range(0, len(fitted.rates), _AREAS_AT_ONCE):
        some = slice(first, first + _AREAS_AT_ONCE)
        drawn = np.exp(np.minimum(moves[:, some] @ normal.T.astype(np.float32), 20))
        years = expectancies(drawn * fitted.rates[some].T[..., None].astype(np.float32), starts, ends)[bands]
        found.append(np.quantile(np.sort(years), [(1 - confidence) / 2, (1 + confidence) / 2], axis=-1, method="hazen"))
    return np.concatenate(found, axis=-1)
