"""Expected deaths, without dbt."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from lifegap.fits.excess.baselines import least_squares, quasi_poisson
from lifegap.fits.excess.calendar import Calendar
from support import ROOT

UNITS = {"week": 52, "month": 12, "year": 1}


def six_years(unit):
    """Five of baseline and one after, and each period's true mean."""
    year, season = np.divmod(np.arange(6.0 * UNITS[unit]), UNITS[unit])
    share = (season + 0.5) / UNITS[unit]
    calendar = Calendar(
        unit, "linear", year, year + share, 365 * share, season, np.ones(len(year)), year < 5, year == 5
    )
    return calendar, 6000 / UNITS[unit] * np.exp(0.1 * np.cos(2 * np.pi * share) - 0.01 * (year + share))


def coverage(unit, dispersion, has_population):
    (calendar, mean), rng, covered = six_years(unit), np.random.default_rng(1), 0
    for _ in range(1000):
        means = rng.gamma(mean / (dispersion - 1), dispersion - 1) if dispersion > 1 else mean
        deaths, none = rng.poisson(means).astype(float), np.zeros(len(mean))
        if has_population:
            found = quasi_poisson(calendar, deaths[None], none[None], 1 + none[None])
        else:
            found = least_squares(calendar, deaths, none)
        margin = stats.t.ppf(0.975, found.freedom[-1]) * np.sqrt(found.variance[-1])
        covered += abs(deaths[calendar.in_span].sum() - found.expected[-1]) <= margin
    return covered / 1000


@pytest.mark.parametrize(
    ("row", "dispersion", "has_population"),
    [("With a population", 1, True), ("three times the mean", 3, True), ("With no population", 1, False)],
)
def test_with_no_excess_a_years_interval_covers_zero(row, dispersion, has_population):
    shares = [coverage(unit, dispersion, has_population) for unit in UNITS]
    assert f"{row} | {' | '.join(f'{each:.1%}' for each in shares)} |" in (ROOT / "docs" / "validation.md").read_text(
        "utf-8"
    )
    assert all(0.93 <= each <= 0.975 for each in shares), shares


def test_a_sum_over_ages_has_each_bands_error_from_statsmodels():
    (calendar, mean), rng = six_years("month"), np.random.default_rng(2)
    people = rng.uniform(0.9, 1.1, (2, len(mean)))
    deaths = rng.poisson(rng.gamma(mean * people * [[1], [4]], 2)).astype(float)
    angles = 2 * np.pi * calendar.day[:, None] / 365 * [1, 2]
    x, base = sm.add_constant(np.column_stack([calendar.time, np.sin(angles), np.cos(angles)])), calendar.is_baseline
    expected = variance = 0
    for y, exposure in zip(deaths, people, strict=True):
        fitted = sm.GLM(y[base], x[base], sm.families.Poisson(), exposure=exposure[base]).fit(scale="X2")
        mu = fitted.predict(x[~base], exposure=exposure[~base])
        expected += mu.sum()
        variance += fitted.scale * mu.sum() + mu @ x[~base] @ fitted.cov_params() @ x[~base].T @ mu
    found = quasi_poisson(calendar, deaths, 0 * deaths, people)
    assert (found.expected[-1], found.variance[-1]) == pytest.approx((expected, variance))


def test_the_published_excess_differs_from_ours_only_by_week_53_and_leap_days(data):
    """Our least squares, given the paper's calendar."""
    key = pd.read_csv(data / "time" / "three_countries_expected.csv").set_index("country")
    for name, all_rows in pd.read_csv(data / "time" / "three_countries.csv").groupby("country_name"):
        rows = all_rows[(all_rows.time < 53) | (all_rows.year > 2019)]
        year, season, unit = rows.year.to_numpy(float), rows.time.to_numpy(float), rows.time_unit.iloc[0][:-2]
        in_span = (year > 2020) | ((year == 2020) & (season >= (10 if unit == "week" else 3)))
        ones, deaths = np.ones(len(rows)), rows.deaths.to_numpy(float)
        calendar = Calendar(unit, "held", year, year, ones, season.clip(max=52), ones, year < 2020, in_span)
        found = least_squares(calendar, deaths, 0 * ones)
        ours = (deaths[in_span].sum() - found.expected[-1], np.sqrt(found.variance[-1]))
        assert ours == pytest.approx(tuple(key.loc[name]), abs=1)
