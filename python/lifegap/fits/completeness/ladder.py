"""The chain ladder, as an overdispersed Poisson model: a month's level times the share that comes in at each age.

The ages are cut where the latest data finds its months. An earlier extract may have been taken on another day of its
month, or many months before, so a row of the triangle can hold parts of several steps, and the fit is by EM.
"""

from dataclasses import dataclass

import numpy as np

from lifegap.fits.completeness.triangles import MONTHS, Floats, Triangle

# The lags at which the steps end. They are shorter while deaths come in fast, and a month is complete after the last.
_ENDS = np.array([*np.arange(-0.75, 6, 0.25), *range(6, 25)])
# In months: the median delays that are tried for the curve which divides a step.
_DELAYS = 2.0 ** np.arange(1, 7) / 30
_TINY = 1e-12


@dataclass(frozen=True)
class Ladder:
    triangle: Triangle
    deaths: Floats
    phase: float
    delay: float
    # By row and step, the part of the step that the row holds.
    parts: Floats
    # By step. They add up to 1.
    shares: Floats
    # By row, its month's final count.
    levels: Floats

    @property
    def seen(self) -> Floats:
        """By lag, the deaths that were seen to come in after that age."""
        later = self.triangle.start > 0
        return to_come(self.levels[later] @ self.parts[later] * self.shares)

    @property
    def distance(self) -> Floats:
        """By lag, how far its age is from any at which a month was seen before, as a share of that age."""
        ages, seen = np.arange(MONTHS) + self.phase, self.triangle.start[self.triangle.start > 0]
        return np.asarray(np.minimum(np.abs(ages[:, None] - seen).min(axis=1, initial=MONTHS) / ages, 1))


def to_come(shares: Floats) -> Floats:
    """From the shares by step, those that lie after each lag."""
    return np.asarray(shares @ (_ENDS[:, None] > np.arange(MONTHS)))


def _curve(ages: Floats, delay: float) -> Floats:
    """The share of a month's deaths that are known at these ages, if their delays are log-logistic."""
    passed = np.minimum(ages, 1)
    odds = ((ages[:, None] - passed[:, None] * (np.arange(30) + 0.5) / 30) / delay) ** 1.5
    return np.asarray(passed * (odds / (1 + odds)).mean(axis=1))


def _design(triangle: Triangle, phase: float, delay: float) -> tuple[Floats, Floats]:
    """The rows' parts of each step, and the curve's own shares."""
    cuts = _curve(np.array([0, *np.where(_ENDS < 0, (1 + _ENDS) * phase, _ENDS + phase)]), delay)
    start, end = (_curve(ages, delay)[:, None] for ages in (triangle.start, triangle.end))
    parts = np.maximum(np.minimum(end, cuts[1:]) - np.maximum(start, cuts[:-1]), 0) / np.diff(cuts)
    parts[parts < 1e-6] = 0
    # Nothing is expected at ages that no month was followed to.
    is_seen = np.arange(len(_ENDS)) <= np.flatnonzero(parts[triangle.start > 0].any(axis=0)).max()
    return parts, np.diff(cuts) * is_seen


def _levels(triangle: Triangle, deaths: Floats, expected: Floats) -> Floats:
    months = np.eye(MONTHS)[triangle.lag]
    return np.asarray(np.maximum(deaths @ months, 0) / (expected @ months + _TINY))[..., triangle.lag]


def _step(parts: Floats, deaths: Floats, shares: Floats, levels: Floats) -> Floats:
    gained = np.maximum((deaths / (shares @ parts.T + _TINY)) @ parts, 0)
    return np.asarray(shares * gained / (levels @ parts + _TINY))


def _solve(triangle: Triangle, parts: Floats, deaths: Floats, shares: Floats, rounds: int) -> Floats:
    for _ in range(rounds):
        shares = _step(parts, deaths, shares, _levels(triangle, deaths, shares @ parts.T))
        shares /= shares.sum(axis=-1, keepdims=True) + _TINY
    return shares


def fit(triangle: Triangle, deaths: Floats, phase: float) -> Ladder:
    def misfit(delay: float) -> float:
        expected = _curve(triangle.end, delay) - _curve(triangle.start, delay)
        return float(-np.maximum(deaths, 0) @ np.log(expected * _levels(triangle, deaths, expected) + _TINY))

    delay = float(min(_DELAYS, key=misfit))
    parts, shares = _design(triangle, phase, delay)
    shares = _solve(triangle, parts, deaths, shares, 200)
    return Ladder(triangle, deaths, phase, delay, parts, shares, _levels(triangle, deaths, parts @ shares))


def dispersions(ladder: Ladder) -> Floats:
    """By lag, how many times more than a Poisson count the next step varies. A holiday holds up many deaths at once."""
    triangle, expected = ladder.triangle, ladder.levels * (ladder.parts @ ladder.shares)
    is_telling = (triangle.start > 0) & (expected > 1)
    # A month's own count sets its level, which hides a part of each residual.
    free = 1 - expected / (np.bincount(triangle.lag, expected)[triangle.lag] + _TINY)
    squares = ((ladder.deaths - expected) ** 2 / (expected * np.maximum(free, 0.05) + _TINY))[is_telling]
    lags = np.maximum(np.round(triangle.start[is_telling] - ladder.phase), 0).astype(int)
    sums, rows = np.bincount(lags, squares, MONTHS + 1), np.bincount(lags, minlength=MONTHS + 1)
    spare = np.maximum(rows - 1, 0)
    pooled = (sums.sum() + 1) / (spare.sum() + 1)
    return np.asarray(np.maximum((sums + 2 * pooled) / (spare + 2), 1)[:MONTHS])


def resampled(ladder: Ladder, rng: np.random.Generator, draws: int) -> Floats:
    """Shares by draw and step: a parametric bootstrap, with faster and slower curves within the steps."""
    triangle, found = ladder.triangle, []
    lags = np.clip(np.round(triangle.start - ladder.phase), 0, MONTHS - 1).astype(int)
    spread = dispersions(ladder)[lags]
    # Half a death is spread over the rows, so that a step in which none came is not known to be empty.
    shape = (np.maximum(ladder.deaths, 0) + 0.5 / len(lags)) / spread
    lost = np.minimum(ladder.deaths, 0)
    for factor in (0.5, 0.7, 1, 1.4, 2):
        parts, shares = _design(triangle, ladder.phase, ladder.delay * factor)
        shares = _solve(triangle, parts, ladder.deaths, shares, 100) + 1e-6 * shares
        deaths = rng.gamma(shape, spread, (40, len(lags))) + lost
        found.append(_solve(triangle, parts, deaths, np.tile(shares, (40, 1)), 30))
    return np.asarray(rng.choice(np.concatenate(found), draws))


def shares_of_causes(ladder: Ladder, deaths: Floats) -> Floats:
    """By cause and step, the share of all deaths. `deaths` is by row and cause."""
    shares = np.outer(np.maximum(deaths.sum(axis=0), 0) / max(ladder.deaths.sum(), 1), ladder.shares)
    for _ in range(100):
        shares = _step(ladder.parts, deaths.T, shares, ladder.levels)
    return shares
