"""The ranking formula, against a comparison of every pair."""

import duckdb
import numpy as np
import pandas as pd


def test_ranks_are_those_of_comparing_every_pair(examples):
    rng, size = np.random.default_rng(1), 1500
    # Whole numbers, so that there are ties, and distances that equal their margins.
    low = rng.integers(0, 300, size).astype(float)
    high = low + rng.choice([0, 2, np.nan], size, p=[0.985, 0.014, 0.001])
    below, above = rng.integers(0, 40, (2, size)) * rng.choice([1, np.nan], size, p=[0.98, 0.02])
    sibling_set = rng.choice(3, size, p=[0.9, 0.095, 0.005])
    rows = pd.DataFrame({"sibling_set": sibling_set, "value": np.where(low == high, low, np.nan), "value_min": low})
    rows = rows.assign(value_max=high, ci_lower=low - below, ci_upper=high + above, row_key=range(size))
    with duckdb.connect(examples.path, read_only=True) as con:
        con.register("figures", rows)
        found = con.sql("from formula.ranks_of(figures) order by row_key").df()

    siblings = sibling_set[:, None] == sibling_set
    is_under = siblings & (low - high[:, None] > np.sqrt(below**2 + above[:, None] ** 2))
    is_within = siblings & (low != high) & (low <= low[:, None]) & ~(high < low[:, None])
    rank = np.where((low == high) & ~is_within.any(axis=1), 1 + (siblings & (low > low[:, None])).sum(axis=1), np.nan)
    assert found.rank_lower.tolist() == (1 + is_under.sum(axis=1)).tolist()
    assert found.rank_upper.tolist() == (siblings.sum(axis=1) - is_under.sum(axis=0)).tolist()
    np.testing.assert_array_equal(found["rank"].astype(float), rank)
    assert 100 < np.isnan(rank).sum() < size - 100
