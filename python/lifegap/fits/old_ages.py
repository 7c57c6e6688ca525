"""Kannisto's curve for the oldest ages, as in the Human Mortality Database's Methods Protocol, version 6."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lifegap.fits.relations import Table

Array = NDArray[np.float64]

FIRST_AGE, OPEN_AGE = 80, 110
_STEPS = 100


def _design(ages: Array) -> Array:
    return np.column_stack([np.ones_like(ages), ages + 0.5 - FIRST_AGE])


def _curve(ages: Array, coefficients: Array) -> Array:
    return np.asarray(0.5 + np.tanh(_design(ages) @ coefficients / 2) / 2)


def fit(ages: Array, deaths: Array, exposure: Array) -> Array | None:
    """The logit's intercept and slope, by Poisson likelihood. None where no rising curve fits."""
    design, coefficients = _design(ages), np.array([-3.0, 0.1])
    for _ in range(_STEPS):
        rates = _curve(ages, coefficients)
        score = design.T @ ((deaths - exposure * rates) * (1 - rates))
        information = design.T * (exposure * rates * (1 - rates) ** 2) @ design
        if np.linalg.cond(information) > 1e12:
            return None
        step = np.linalg.solve(information, score)
        coefficients = coefficients + step / max(1, np.abs(design @ step).max())
        if np.abs(step).max() < 1e-9:
            return coefficients if coefficients[1] > 0 else None
    return None


def open_rate(age: float, coefficients: Array) -> float:
    """One over the years still to be lived, with the curve carried on to the protocol's open age."""
    rates = _curve(np.arange(age, max(age, OPEN_AGE) + 1), coefficients)
    survivors = np.cumprod(np.r_[1, (2 - rates[:-1]) / (2 + rates[:-1])])
    return float(1 / np.sum(-np.diff(survivors, append=0) / rates))


def smoothed(cells: pd.DataFrame) -> Table:
    """A row for each age of each group that could be fitted. Its rate is NULL at the ages that keep their own."""
    table = Table({"group_id": "bigint", "age_from": "integer", "rate": "double"})
    for group_id, rows in cells.groupby("group_id"):
        used = rows[(rows.population > 0) & (~rows.is_open | (rows.age_from >= OPEN_AGE))]
        coefficients = fit(*(used[name].to_numpy(float) for name in ("age_from", "deaths", "population")))
        if coefficients is None:
            continue
        ages = rows.age_from.to_numpy(float)
        rates = np.where(rows.is_open, open_rate(ages.max(), coefficients), _curve(ages, coefficients))
        rates[ages < rows.smoothed_from] = np.nan
        table.rows += [
            {"group_id": group_id, "age_from": int(age), "rate": rate} for age, rate in zip(ages, rates, strict=True)
        ]
    return table
