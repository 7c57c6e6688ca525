"""Synthetic frames for the tests of the frame functions."""

import numpy as np
import pandas as pd

AGES = ["<1", "1-4", "5-14", "15-24", "25-34", "35-44", "45-54", "55-64", "65-74", "75-84", "85+"]
RATES = np.array([560, 25, 15, 80, 140, 220, 430, 900, 1800, 4400, 13500]) / 1e5


def counties(names=("Ash", "Box"), years=(2019,)):
    rng = np.random.default_rng(1)
    rows = [
        (year, name, sex, age, rng.poisson(people * rate), people)
        for year in years
        for name in names
        for sex in "FM"
        for age, rate, people in zip(AGES, RATES, rng.integers(50_000, 90_000, 11), strict=True)
    ]
    return pd.DataFrame(rows, columns=["year", "county", "sex", "age", "deaths", "population"])


def summed(rows, *by):
    return rows.groupby([*by, "age"], sort=False, as_index=False)[["deaths", "population"]].sum()
