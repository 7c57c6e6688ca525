"""Bounds under censoring, against enumeration, a plain simulation and known truths."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from lifegap.fits.bounds import Counts
from support import BLACK, WHITE

POOL = "measures"
STARTS = np.array([0, 25, 45, 65, 85])
AGES = ["0-24", "25-44", "45-64", "65-84", "85+"]
STANDARD = np.array([35, 30, 20, 13, 2]) / 100
PEOPLE = np.array([[9e3, 8e3, 6e3, 2e3, 3e2], [2e4, 2e4, 2e4, 1e4, 2e3]])
RACES = [BLACK, WHITE, "Unknown"]
TRIALS = 120


def measures(deaths, years):
    """The eight measures of the first race, from deaths and years lost by race and band. Other axes come first."""
    rates = [(each[..., :2, :] * 1e5 * STANDARD / PEOPLE).sum(axis=-1) for each in (deaths, years)]
    found = {}
    for (count, name), values, rate in zip(
        (("deaths", "death"), ("ypll", "ypll")), (deaths, years), rates, strict=True
    ):
        found[count] = values[..., 0, :].sum(axis=-1)
        found[f"{name}_share"] = 100 * found[count] / values.sum(axis=(-1, -2))
        found[f"adjusted_{name}_rate"], found[f"{name}_rate_ratio"] = rate[..., 0], rate[..., 0] / rate[..., 1]
    return found


def table(area, deaths, hide=True):
    rows = pd.MultiIndex.from_product([RACES, AGES], names=["race", "age"]).to_frame(index=False)
    shown = ["Suppressed" if hide and 0 < count < 10 else count for count in deaths.ravel()]
    total = pd.DataFrame({"race": ["All"], "age": "All ages", "deaths": deaths.sum()})
    return pd.concat([rows.assign(deaths=shown, population=[*PEOPLE.ravel(), *[None] * 5]), total]).assign(area=area)


def trial(seed):
    """Records with exact ages: the table that would be published of them, and their true measures."""
    rng = np.random.default_rng(seed)
    expected = np.array([[3, 8, 40, 70, 25], [2, 9, 60, 250, 200]])
    race, band = np.divmod(np.repeat(np.arange(10), rng.poisson(expected).ravel()), 5)
    age = rng.uniform(STARTS[band], np.r_[STARTS[1:], 100][band])
    deaths, years, published = np.zeros((2, 5)), np.zeros((2, 5)), np.zeros((3, 5), dtype=int)
    np.add.at(deaths, (race, band), 1)
    np.add.at(years, (race, band), np.maximum(75 - age, 0))
    np.add.at(published, (np.where(rng.random(len(race)) < 0.01, 2, race), band), 1)
    return table(f"Trial {seed}", published), measures(deaths, years)


SMALL = np.array([[3, 6, 40, 70, 25], [0, 5, 60, 250, 200], [0, 0, 4, 12, 0]])


def fillings(low, high, total):
    cells = np.array(list(product(*map(range, low.ravel(), high.ravel() + 1)))).reshape(-1, *low.shape)
    return cells[cells.sum(axis=(1, 2)) == total] if total else cells


def datasets(folder):
    settings = {
        "standard": pd.DataFrame({"age": AGES, "population": STANDARD * 100}),
        "min_deaths": 100,
        "skip": ["risk_scores", "pairs"],
    }
    small = table("Small", SMALL)
    listed = {
        "small": {"files": small, "draws": 20_000, **settings},
        "again": {"files": pd.concat([table("Another", SMALL), small]), "draws": 20_000, **settings},
        "reseeded": {"files": small, "draws": 20_000, "seed": 2, **settings},
        "no_total": {"files": small[:-1], **settings},
        "too_few": {"files": small, **settings, "min_deaths": 1000},
        "trials": {"files": pd.concat(trial(seed)[0] for seed in range(TRIALS)), **settings},
    }
    return listed


def bounds(built, dataset, area="Small"):
    return built.rows("burden_bounds", dataset, area=area, race_ethnicity=BLACK).set_index("measure")


@pytest.mark.parametrize("seed", range(25))
def test_extremes_equal_those_of_every_filling(seed):
    rng = np.random.default_rng(seed)
    low = rng.integers(10, 30, (2, 3))
    hidden = np.isin(np.arange(6), rng.choice(6, 4, replace=False)).reshape(2, 3)
    low, high = np.where(hidden, 1, low), np.where(hidden, 9, low)
    total = low.sum() + rng.integers(8, 25) if seed % 5 else None
    counts = Counts(low.astype(float), high.astype(float), (total or low.sum(), total or high.sum()))
    every = fillings(low, high, total)
    own, weights = np.array([[1], [0]]), rng.uniform(0, 5, (2, 3))
    for top, bottom in (
        (own * weights, None),
        (own * weights[0], weights[0] + 0 * own),
        (own * weights, (1 - own) * weights),
    ):

        def value(deaths, top=top, bottom=bottom):
            return (top * deaths).sum(axis=(-1, -2)) / (1 if bottom is None else (bottom * deaths).sum(axis=(-1, -2)))

        ours = [value(low + counts.extreme(sign, top, bottom)) for sign in (-1, 1)]
        assert_allclose(ours, [value(every).min(), value(every).max()])


def test_intervals_agree_with_enumeration_and_one_age_a_death(built):
    hidden = (SMALL > 0) & (SMALL < 10)
    every = fillings(np.where(hidden, 1, SMALL), np.where(hidden, 9, SMALL), SMALL.sum())
    mean_years, rng, ours = np.array([62.5, 40, 20, 2.5, 0]), np.random.default_rng(0), bounds(built, "small")
    for column, receiver, pick, quantile in (("ci_lower", 1, np.argmin, 0.025), ("ci_upper", 0, np.argmax, 0.975)):
        given = every[:, :2].copy()
        given[:, receiver] += every[:, 2]
        for measure, values in measures(given, given * mean_years).items():
            deaths = given[pick(values)]
            years = np.zeros((4000, 2, 5))
            for (race, band), count in np.ndenumerate(deaths[:, :4]):
                years[:, race, band] = np.maximum(
                    75 - rng.uniform(STARTS[band], STARTS[band + 1], (4000, count)), 0
                ).sum(axis=1)
            expected = np.quantile(measures(np.broadcast_to(deaths, years.shape), years)[measure], quantile)
            assert_allclose(ours[column][measure], expected, rtol=0.005 if "ypll" in measure else 1e-9, err_msg=measure)


def test_the_bounds_hold_the_truth(built):
    true = (
        pd.DataFrame({f"Trial {seed}": trial(seed)[1] for seed in range(TRIALS)}).astype(float).unstack().rename("true")
    )
    rows = built.rows("burden_bounds", "trials", race_ethnicity=BLACK).join(true, on=["area", "measure"], how="inner")
    held = (
        ((rows.ci_lower - 1e-9 <= rows.true) & (rows.true <= rows.ci_upper + 1e-9))
        .groupby(rows.measure)
        .agg(["mean", "size"])
    )
    assert list(held["size"]) == [TRIALS] * 8
    assert (held["mean"] >= 0.95).all(), held


def test_a_seed_gives_the_same_result_whatever_else_is_built(built):
    limits = ["ci_lower", "ci_upper"]
    assert bounds(built, "small")[limits].equals(bounds(built, "again")[limits])
    assert not bounds(built, "small")[limits].equals(bounds(built, "reseeded")[limits])


def test_without_a_total_each_hidden_cell_ranges_alone(built):
    assert bounds(built, "no_total").loc["deaths", ["ci_lower", "ci_upper"]].tolist() == [135 + 2, 135 + 18 + 12 + 9]


def test_each_row_has_a_verdict_and_says_what_it_means(built):
    rows = bounds(built, "small")
    assert rows.representation["ypll_share"] == "over-represented"
    assert rows.population_share["deaths"] == pytest.approx(100 * PEOPLE[0].sum() / PEOPLE.sum())
    assert rows.note.str.contains("not on sampling error").all()
    assert built.rows("burden_bounds", "too_few").empty
