"""The limits and the reliability of deaths that publishing sums over ages, as the models give them for one band."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import gammaincinv

Array = NDArray[np.float64]

RELIABLE_DEATHS = {"deaths20": 20, "nchs2023": 10}


def limits(
    fewest: ArrayLike, most: ArrayLike, confidence: ArrayLike, weight: ArrayLike, cv: ArrayLike
) -> tuple[Array, Array]:
    """Gamma limits. A recorded death counts for `weight`, and the population has the relative error `cv`."""
    low, high, level, each, error = (np.asarray(value, float) for value in (fewest, most, confidence, weight, cv))
    dispersion, tail = each + (low + high) / 2 * error**2, (1 - level) / 2
    lower = np.where(low > 0, dispersion * gammaincinv(np.maximum(low, 1e-9) / dispersion, tail), 0)
    scale = (high * dispersion + each**2) / (high + each)
    return lower, scale * gammaincinv((high + each) / scale, 1 - tail)
