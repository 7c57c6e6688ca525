"""Regression on grouped data. The cost depends on the groups and ages, not on how many people they hold."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# A hazard ratio beyond e^20 is a coefficient on its way to infinity.
_RUNAWAY = 20


@dataclass(frozen=True)
class Fit:
    """NaN marks what the data cannot tell."""

    coefficients: Array
    errors: Array
    is_confounded: NDArray[np.bool_]
    converged: bool = True


def _confounded(design: Array) -> NDArray[np.bool_]:
    """The columns that can trade against each other, or against a constant, without changing the fit."""
    centred = design - design.mean(axis=0)
    sizes, directions = np.linalg.eigh(centred.T @ centred)
    found: NDArray[np.bool_] = (np.abs(directions[:, sizes < 1e-9]) > 1e-7).any(axis=1)
    return found


def _finish(coefficients: Array, variances: Array, design: Array) -> Fit:
    confounded = _confounded(design)
    return Fit(
        np.where(confounded, np.nan, coefficients), np.where(confounded, np.nan, np.sqrt(np.abs(variances))), confounded
    )


def fit_cox(design: Array, deaths: Array, population: Array) -> Fit:
    """Maximise Breslow's partial likelihood, with age as the time scale, by Newton's method.

    `design` has a row for each group; `deaths` and `population` have that row and a column for each age.
    """
    deaths = np.where(population > 0, deaths, 0)
    ages = deaths.sum(axis=0) > 0
    deaths, population = deaths[:, ages], population[:, ages]
    by_age, by_group = deaths.sum(axis=0), deaths.sum(axis=1)

    def likelihood(beta: Array) -> float:
        risk = design @ beta
        return float(by_group @ risk - by_age @ np.log(np.exp(risk) @ population))

    beta = np.zeros(design.shape[1])
    for _ in range(100):
        at_risk = population * np.exp(design @ beta)[:, None]
        shares = at_risk / at_risk.sum(axis=0)
        expected, means = shares @ by_age, shares.T @ design
        information = design.T @ (design * expected[:, None]) - means.T @ (means * by_age[:, None])
        covariance = np.linalg.pinv(information, rcond=1e-13, hermitian=True)
        step = covariance @ (design.T @ (by_group - expected))
        if np.abs(step).max(initial=0) < 1e-9:
            return _finish(beta, np.diag(covariance), design)
        step /= max(1, np.abs(step).max() / 3)
        floor = likelihood(beta) - 1e-10 * abs(likelihood(beta))
        while likelihood(beta + step) < floor:
            step /= 2
        beta = beta + step
        if np.abs(beta).max() > _RUNAWAY:
            break
    nothing = np.full(design.shape[1], np.nan)
    return Fit(nothing, nothing, _confounded(design), converged=False)


def fit_linear(design: Array, outcome: Array) -> Fit:
    """Ordinary least squares with an intercept."""
    centred, deviations = design - design.mean(axis=0), outcome - outcome.mean()
    inverse = np.linalg.pinv(centred.T @ centred, rcond=1e-12, hermitian=True)
    beta = inverse @ centred.T @ deviations
    freedom = len(outcome) - 1 - np.linalg.matrix_rank(centred)
    variance = np.sum((deviations - centred @ beta) ** 2) / freedom if freedom > 0 else np.nan
    return _finish(beta, variance * np.diag(inverse), design)


def closest_to_total(deaths: Array, population: Array) -> int:
    """The group whose log rates are nearest the total's, in squared distance. No deaths count as half of one."""
    ages = (deaths.sum(axis=0) > 0) & (population.sum(axis=0) > 0)
    deaths, population = deaths[:, ages], population[:, ages]
    total = np.log(deaths.sum(axis=0) / population.sum(axis=0))
    own = np.log(np.where(deaths > 0, deaths, 0.5) / np.maximum(population, 0.5))
    return int(np.argmin(((own - total) ** 2).sum(axis=1)))
