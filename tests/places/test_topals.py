"""TOPALS against Schmertmann's TOPALS_fit, against SciPy where counts are hidden, and in a simulation."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats

import by_hand
from benchmarks import small_areas
from lifegap.ages import OPEN_AGE
from lifegap.fits.smoothing import topals
from support import STARTS


def para(data, kind):
    folder = data / "keys/topals"
    given, *keys = (
        pd.read_csv(folder / f"para_{kind}_{name}.csv")
        for name in ("input", "expected_alpha", "expected_rates", "expected_e0")
    )
    bands = given.age_from.to_numpy(float), given.age_to_exclusive.to_numpy(float)
    return given.deaths.to_numpy(float)[None], given.exposure.to_numpy()[None], bands, *keys


@pytest.mark.parametrize("kind", ["grouped", "single"])
def test_the_fit_is_schmertmanns(data, kind):
    deaths, people, bands, alpha, rates, life = para(data, kind)
    fitted = topals.fit(topals.Counts(deaths, deaths, people), *bands, rates.standard_log_rate.to_numpy()[None])
    # Both stop once a step is small, so they agree to about that step.
    assert fitted.offsets[0] == approx(alpha.alpha, abs=1e-6)
    assert fitted.covariance[0] == approx(alpha.filter(like="cov").to_numpy(), abs=1e-6)
    assert fitted.log_rates[0] == approx(rates.log_rate, abs=1e-6)
    if kind == "single":
        # The key's table has constant rates within each year, and its limits are from random draws.
        assert topals.expectancies(fitted.rates.T, *bands)[0] == approx(life.e0_trapezoid, abs=0.02)
        limits = topals.limits(fitted, *bands, [0], 0.95).ravel()
        assert limits == approx(life.loc[0, ["sim_q025", "sim_q975"]].tolist(), abs=0.05)


def test_a_hidden_count_enters_by_the_probability_of_its_range(data):
    deaths, people, (starts, ends), _, rates, _ = para(data, "grouped")
    is_hidden, standard = (deaths > 0) & (deaths < 15), rates.standard_log_rate.to_numpy()
    low, high = np.where(is_hidden, 1, deaths), np.where(is_hidden, 14, deaths)

    def loss(offsets):
        mu = np.exp(standard + np.interp(range(100), topals.KNOTS, offsets))
        means = people * [mu[int(a) : int(b)].mean() for a, b in zip(starts, ends, strict=True)]
        chances = np.where(is_hidden, stats.poisson.cdf(high, means) - stats.poisson.cdf(0, means), 1)
        return (
            np.diff(offsets) @ np.diff(offsets)
            - np.log(chances).sum()
            - stats.poisson.logpmf(deaths, means)[~is_hidden].sum()
        )

    fitted = topals.fit(topals.Counts(low, high, people), starts, ends, standard[None])
    assert fitted.offsets[0] == approx(optimize.minimize(loss, np.zeros(7)).x, abs=1e-4)


def test_its_life_table_is_chiangs():
    rates = np.array([600, 30, 15, 70, 130, 200, 400, 900, 1800, 4400, 13500]) / 1e5
    found = topals.expectancies(rates[:, None], np.array(STARTS, float), np.array([*STARTS[1:], OPEN_AGE], float))
    assert found[0, 0] == approx(by_hand.life_expectancy(rates, np.ones(11)))


@pytest.mark.parametrize("is_hidden", [False, True])
def test_it_is_nearer_to_the_truth_than_the_raw_figure_and_its_interval_holds(is_hidden):
    found = small_areas.trial(300, is_hidden)
    assert found["smoothed error"] < found["raw error"] and found["coverage"] >= 0.9 and found["given"] > 0.95
