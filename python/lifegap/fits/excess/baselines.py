"""The two regressions: quasi-Poisson with a population, and least squares without (Karlinsky and Kobak, 2021)."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from lifegap.fits.excess.calendar import Calendar, Floats

# A band with fewer deaths in the baseline has no trend or seasons to speak of.
LEAST_DEATHS = 30
_STEPS = 30


@dataclass(frozen=True)
class Forecast:
    """Each array has a value for each period, and then for each of the calendar's sums."""

    expected: Floats
    # The baseline's own error, and that of observed less expected deaths.
    expected_variance: Floats
    variance: Floats
    freedom: Floats
    # How far the baseline's hidden counts can move the expected deaths.
    slack: Floats
    dispersion: float
    # Standardised, for the baseline's periods.
    residuals: Floats
    is_flat: bool = False
    ages_move_together: bool = False


def quasi_poisson(calendar: Calendar, deaths: Floats, slack: Floats, person_time: Floats) -> Forecast:
    """A regression for each row, an age band. `slack` is half the range of each count."""
    base = calendar.is_baseline
    x, y = calendar.terms(is_smooth=True), deaths[:, base]
    fitted = _poisson(x, y, person_time, calendar) if y.sum() >= LEAST_DEATHS else None
    if is_flat := fitted is None:
        x = np.ones((len(base), 1))
    if fitted is None:
        fitted = person_time * (y.sum(axis=1) / person_time[:, base].sum(axis=1))[:, None]
    # A cause with no deaths in the baseline expects none.
    mu, freedom = np.maximum(fitted[:, base], 1e-12), base.sum() - x.shape[1]
    pearson = ((y - mu) ** 2 / mu).sum(axis=1)
    phi = np.maximum(1, pearson / max(freedom, 1))
    gradients = calendar.summed(x.T * fitted[:, None, :]).transpose(0, 2, 1)
    leverage = gradients @ np.linalg.inv((x[base].T * mu[:, None, :]) @ x[base])
    expected = calendar.summed(fitted)
    own = phi[:, None] * (leverage * gradients).sum(axis=2)
    variances = phi[:, None] * expected + own

    # A dispersion over 1 was estimated, which t allows for.
    estimated = variances * ((phi > 1) & (freedom > 0))[:, None]
    freedoms = variances.sum(axis=0) ** 2 / np.maximum((estimated**2).sum(axis=0), 1e-30) * freedom
    # A bad winter strikes every age at once, which separate fits do not see.
    residuals = (y - mu).sum(axis=0) / np.sqrt(phi @ mu)
    together = len(y) > 1 and freedom > 0 and special.chdtrc(freedom, residuals @ residuals) < 0.01
    scale = residuals @ residuals / freedom if together else 1
    return Forecast(
        expected.sum(axis=0),
        scale * own.sum(axis=0),
        scale * variances.sum(axis=0),
        np.full_like(freedoms, freedom) if together else np.where(estimated.any(axis=0), freedoms, np.inf),
        _moved(leverage, x[base], slack[:, base]),
        float(scale * (phi @ mu).sum() / mu.sum()),
        residuals,
        is_flat,
        bool(together),
    )


def _poisson(x: Floats, y: Floats, person_time: Floats, calendar: Calendar) -> Floats | None:
    """Every period's expected deaths, by Newton's method. None if the likelihood has no maximum."""
    known, time = x[calendar.is_baseline], person_time[:, calendar.is_baseline]
    if np.linalg.matrix_rank(known) < x.shape[1]:
        return None
    log_rate = np.log((y + y.mean(axis=1, keepdims=True)) / 2 / time)
    for _ in range(_STEPS):
        mu = time * np.exp(log_rate)
        weighted = known.T * mu[:, None, :]
        beta = (np.linalg.pinv(weighted @ known) @ weighted @ (log_rate + y / mu - 1)[:, :, None])[:, :, 0]
        before, log_rate = log_rate, beta @ known.T
        if np.ptp(log_rate, axis=1).max() > 20:
            return None
        if np.abs(log_rate - before).max() < 1e-9:
            return np.asarray(person_time * np.exp(beta @ x.T))
    return None


def least_squares(calendar: Calendar, deaths: Floats, slack: Floats) -> Forecast:
    base = calendar.is_baseline
    is_flat = deaths[base].sum() < LEAST_DEATHS
    x = (np.ones((len(base), 1)) if is_flat else calendar.terms(is_smooth=False)) * calendar.length[:, None]
    inverse, rows = np.linalg.pinv(x[base].T @ x[base]), calendar.summed(x.T).T
    fitted = x @ (inverse @ x[base].T @ deaths[base])
    residuals, freedom = (deaths - fitted)[base], base.sum() - np.linalg.matrix_rank(x[base])
    mean = max(deaths[base].mean(), 1e-12)
    variance = residuals @ residuals / freedom if freedom else np.nan
    # Few counts can lie on a line by chance.
    if is_flat or variance < 1e-9 * mean:
        variance, freedom = np.fmax(variance, mean), np.inf
    own = variance * (rows @ inverse * rows).sum(axis=1)
    return Forecast(
        calendar.summed(fitted),
        own,
        variance * calendar.summed(np.ones(len(base))) + own,
        np.full(len(rows), float(freedom)),
        _moved((rows @ inverse)[None], x[base], slack[None, base]),
        float(variance / mean),
        residuals,
        bool(is_flat),
    )


def _moved(leverage: Floats, x: Floats, slack: Floats) -> Floats:
    """Each hidden count at the end of its range that moves the sum most. For quasi-Poisson, to first order."""
    if not slack.any():
        return np.zeros(leverage.shape[1])
    return np.asarray((np.abs(leverage @ x.T) @ slack[:, :, None]).sum(axis=0)[:, 0])


def streaks(residuals: Floats) -> float:
    """About how many times too narrow a long sum's interval is, if each residual follows the last. Else NaN."""
    spread = residuals @ residuals
    following = residuals[1:] @ residuals[:-1] / spread if spread > 1e-9 else 0
    return float(np.sqrt((1 + following) / (1 - following))) if following > 3 / np.sqrt(len(residuals)) else np.nan
