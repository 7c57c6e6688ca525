"""The column `reliable`, for the figures that are computed in Python."""

import math
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

_Z = NormalDist().inv_cdf(0.975)


def is_reliable(rule: str, deaths: float, relative_width: float = 0) -> bool:
    """`relative_width` is the width of the 95% interval over the estimate."""
    return bool(deaths >= 10 and relative_width <= 1.6) if rule == "nchs2023" else bool(deaths >= 20)


def ratio_width(log_se: float) -> float:
    """The relative width of a ratio, from the standard error of its logarithm."""
    return 2 * math.sinh(min(_Z * log_se, 100))


def is_reliable_sum(rule: str, deaths: NDArray[np.float64], weights: NDArray[np.float64]) -> bool:
    """For a weighted sum of deaths, by Fay and Feuer's interval. Deaths that weigh nothing do not count."""
    total, variance, top = float(weights @ deaths), float(weights**2 @ deaths), float(weights.max())
    if total <= 0:
        return False
    width = _gamma_limit(_Z, total + top, variance + top**2) - _gamma_limit(-_Z, total, variance)
    return is_reliable(rule, deaths[weights > 0].sum(), width / total)


def _gamma_limit(z: float, mean: float, variance: float) -> float:
    """By Wilson and Hilferty's cube root."""
    spread = variance / (9 * mean**2)
    return mean * (1 - spread + z * math.sqrt(spread)) ** 3
