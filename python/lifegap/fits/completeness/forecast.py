"""Draws of the deaths that each recent month has still to gain, in all and by cause."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from lifegap.fits.completeness import ladder
from lifegap.fits.completeness.triangles import MONTHS, Floats, History, Triangle

Draws = NDArray[np.int64]
DRAWS = 2000
# A month counts as filling until it is expected to have this share of its deaths.
_COMPLETE = 0.98
# The months before tell a month's level as well as this many deaths would.
_PRIOR_DEATHS = 4
# On the log scale, how far delays and the causes of late deaths may have moved from those of the past.
_DRIFT = 0.15
# So many deaths must have been seen to get their cause, for the past to tell how others will.
_FEWEST_RESOLVED = 5


def _ladder_of_all(history: History) -> ladder.Ladder | None:
    triangle = history.of_registrations or history.of_extracts
    return ladder.fit(triangle, triangle.deaths[:, 0], history.phase) if triangle else None


def last_filling_lag(history: History) -> int:
    """Or 0 where the history does not tell."""
    if not (fitted := _ladder_of_all(history)):
        return 0
    is_filling = (ladder.to_come(fitted.shares) > 1 - _COMPLETE) & (fitted.seen >= 10)
    return int(np.flatnonzero(is_filling).max(initial=0))


def gains(history: History, seed: int) -> Iterator[tuple[str, Draws, bool]]:
    """Each cause that can be predicted, its gains by draw and lag, and whether they rest on the usual mix of causes.

    Only deaths up to the data's day count.
    """
    if not (fitted := _ladder_of_all(history)):
        return
    late = _unregistered(history, fitted, np.random.default_rng(seed))
    yield "All", late, False
    if len(history.causes) == 2:
        return
    waiting, extracts = _waiting(history), history.of_extracts
    resolved = -np.minimum(extracts.deaths[extracts.start > 0, 1], 0).sum() if extracts else 0
    as_before = _AsBefore(history, extracts) if extracts and resolved >= _FEWEST_RESOLVED else None
    usual = _UsualMix(history, fitted, waiting)
    for place, cause in enumerate(history.causes[2:], 2):
        # Each has its own stream, so that a cause's figures do not depend on which others there are.
        rng = np.random.default_rng([seed, *cause.encode()])
        known = as_before.chances(place, rng) if as_before else None
        if chances := known or usual.chances(place, rng):
            drawn = rng.binomial(waiting, chances[0]) + rng.binomial(late, chances[1])
            yield cause, drawn, bool(waiting.any()) and not known


def _unregistered(history: History, fitted: ladder.Ladder, rng: np.random.Generator) -> Draws:
    reported, spread = history.reported[:, 0], ladder.dispersions(fitted)
    known = 1 - ladder.to_come(ladder.resampled(fitted, rng, DRAWS))
    year = np.flatnonzero(reported).min(initial=0) + np.arange(13)
    year = year[year <= np.flatnonzero(reported).max(initial=0)]
    level = max(float(reported[year].sum()), 1) / known.mean(axis=0)[year].sum()
    levels = rng.gamma(reported / spread + _PRIOR_DEATHS, 1 / (known / spread + _PRIOR_DEATHS / level))
    passed = np.array([history.phase, *[1] * (MONTHS - 1)])
    # A history of few months cannot show how much they differ.
    months = int(np.count_nonzero((fitted.triangle.start > 0) & (fitted.triangle.start <= 1.5)))
    error = np.hypot(_DRIFT * np.sqrt(1 + 3 / max(months, 1)), fitted.distance / 2)
    drift = np.exp(rng.normal(size=(DRAWS, 1)) * error)
    expected = levels * np.maximum(passed - known, 0) * drift
    extra = np.maximum(spread - 1, 1e-6)
    return rng.poisson(rng.gamma(expected / extra, extra))


def _waiting(history: History) -> Draws:
    """By lag, the deaths with no cause, less the share that the oldest months still have, which will never get one."""
    deaths, waiting = history.reported[:, :2].T
    never = waiting[15:].sum() / max(deaths[15:].sum(), 1)
    return np.asarray(np.maximum(np.round(waiting - never * deaths), 0) * (np.arange(MONTHS) < 15), dtype=np.int64)


def _logit(share: Floats) -> Floats:
    share = np.clip(share, 1e-9, 1 - 1e-9)
    return np.asarray(np.log(share / (1 - share)))


def _expit(odds: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp(-odds)))


class _LateShares:
    """Each cause's share of the deaths that came in, or got their cause, after each age."""

    def __init__(self, fitted: ladder.Ladder) -> None:
        deaths = fitted.triangle.deaths
        self.is_known = ~np.isnan(deaths.sum(axis=0))
        shares = ladder.shares_of_causes(fitted, np.nan_to_num(deaths))
        self.overall, self.to_come = np.minimum(shares.sum(axis=1), 1), ladder.to_come(shares)
        self.of_all, self._seen, self._distance = ladder.to_come(fitted.shares), fitted.seen, fitted.distance

    def draws(self, place: int, rng: np.random.Generator) -> Floats:
        own = self._seen * np.minimum(self.to_come[place] / (self.of_all + 1e-9), 1)
        usual = self.overall[place]
        shares = rng.beta(own + usual + 0.2, self._seen - own + 1 - usual + 0.2, (DRAWS, MONTHS))
        # Beyond the ages at which any came, the share is as it was last seen.
        last = np.flatnonzero(self._seen >= 3).max(initial=0)
        # The same deaths tell the share of each lag, so their errors go together.
        shares = rng.permutation(np.sort(shares, axis=0))[:, np.minimum(np.arange(MONTHS), last)]
        return _expit(_logit(shares) + rng.normal(size=(DRAWS, 1)) * np.hypot(_DRIFT, self._distance))


class _AsBefore:
    """Deaths get their causes as they did between earlier extracts, at the same age of the data."""

    def __init__(self, history: History, extracts: Triangle) -> None:
        deaths, waiting = extracts.deaths[:, :2].T
        self._shares = _LateShares(ladder.fit(extracts, deaths - waiting, history.phase))
        unregistered = ladder.to_come(ladder.fit(extracts, deaths, history.phase).shares)
        # Of the deaths that had no cause at each age, the share that had been registered.
        self._pending = np.clip(1 - unregistered / (self._shares.of_all + 1e-9), 0.02, 0.98)

    def chances(self, place: int, rng: np.random.Generator) -> tuple[Floats, Floats] | None:
        """By draw and lag, that a pending death is of this cause, and that an unregistered one is."""
        if not self._shares.is_known[place]:
            return None
        share, pending = self._shares.draws(place, rng), self._pending
        # Counts do not tell the two apart. What is beyond the cause's usual share is put down to the pending.
        of_pending = np.clip((share - self._shares.overall[place] * (1 - pending)) / pending, 0, 1)
        return of_pending, np.clip((share - of_pending * pending) / (1 - pending), 0, 1)


class _UsualMix:
    """With no past to go by, pending deaths are of the causes that recent months lack, beside the months before."""

    # The log odds of a cause among pending deaths, less those among the others, and their prior.
    _TILTS = np.linspace(-8, 8, 321)
    _PRIOR = -0.5 * (_TILTS / 2.5) ** 2

    def __init__(self, history: History, fitted: ladder.Ladder, waiting: Draws) -> None:
        self._reported, self._waiting = history.reported, waiting
        # The months from this lag on have hardly any pending deaths.
        self._settled = int(np.searchsorted(waiting.cumsum(), 0.95 * waiting.sum())) + 1 if waiting.any() else 0
        old = fitted.triangle.lag >= self._settled
        rows = {name: getattr(fitted, name)[old] for name in ("deaths", "parts", "levels")}
        is_of_registrations = fitted.triangle is history.of_registrations
        self._shares = _LateShares(
            replace(fitted, triangle=fitted.triangle.where(old), **rows) if is_of_registrations else fitted
        )

    def chances(self, place: int, rng: np.random.Generator) -> tuple[Floats, Floats] | None:
        shares, recent, waiting = self._shares, slice(self._settled), self._waiting
        if not shares.is_known[place]:
            return None
        if not waiting.any():
            return np.zeros((DRAWS, 1)), shares.draws(place, rng)
        deaths, own = self._reported[self._settled :, [0, place]].T
        if np.count_nonzero(deaths) < 6:
            return None
        usual = (own[:12].sum() + 0.5) / (deaths[:12].sum() + 1)
        # A cause that is registered late is scarcer among the deaths that are known.
        scarcity = (1 - shares.to_come[place] / (shares.overall[place] + 1e-9)) / (1 - shares.of_all + 1e-9)
        known, coded = self._reported[recent, 0], self._reported[recent, place].sum()
        expected, pending = usual * known @ scarcity[recent], waiting[recent].sum()
        chance = _expit(_logit(np.array((coded + 0.5) / (known.sum() - pending + 1))) + self._TILTS)
        moved = (expected * (1 - usual)) ** 2 * (self._drift(deaths, own) + 1 / (own[:12].sum() + 0.5))
        variance = expected * (1 - usual) + moved + 1
        # The misfit has the heavy tails of Student's t, since a cause can surge or fall.
        weights = np.exp(self._PRIOR) * (1 + (coded + chance * pending - expected) ** 2 / variance / 4) ** -2.5
        return rng.choice(chance, (DRAWS, 1), p=weights / weights.sum()), shares.draws(place, rng)

    @staticmethod
    def _drift(deaths: Floats, own: Floats) -> float:
        """The relative variance of a cause's share between half years, beyond chance, and at least that of a tenth."""
        halves = [np.add.reduceat(each, np.arange(0, len(each), 6)) for each in (deaths, own)]
        expected, found = (each[halves[0] > 0] for each in (halves[0] * own.sum() / deaths.sum(), halves[1]))
        return max(0.01, float(((found - expected) ** 2 - expected).sum() / ((expected**2).sum() + 1)))
