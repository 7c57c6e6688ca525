"""How long a function takes on a small frame, once it has been called."""

import statistics
import time

import numpy as np
import pandas as pd

import lifegap
from benchmarks.measure import ratio

_AGES = ("0-4", "5-14", "15-24", "25-34", "35-44", "45-54", "55-64", "65-74", "75-84", "85+")
_RATES = (140, 15, 80, 140, 220, 430, 900, 1800, 4400, 13500)


def counties(seed: int) -> pd.DataFrame:
    """200 synthetic rows. Each seed gives other names and counts."""
    rng = np.random.default_rng(seed)
    rows = [
        (f"County {seed}{letter}", sex, age, rng.poisson(people * rate / 1e5), people)
        for letter in "ABCDEFGHIJ"
        for sex in ("Female", "Male")
        for age, rate, people in zip(_AGES, _RATES, rng.integers(15_000, 25_000, len(_AGES)), strict=True)
    ]
    return pd.DataFrame(rows, columns=["county", "sex", "age", "deaths", "population"])


def frames(version: float) -> None:
    """`version` is the seconds that `dbt --version` takes."""
    lifegap.adjusted_rate(counties(0), by="county")
    seconds = []
    for frame in map(counties, range(1, 10)):
        start = time.perf_counter()
        lifegap.adjusted_rate(frame, by="county")
        seconds.append(time.perf_counter() - start)
    ratio("`adjusted_rate()` of a 200-row frame, to `dbt --version`", statistics.median(seconds), version, 0.1)
