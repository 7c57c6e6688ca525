"""The search and the choice of joinpoints, without dbt."""

from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest

from lifegap.fits.joinpoints import search
from lifegap.fits.joinpoints.fit import candidate, fit
from support import ROOT


def plain_search(x, y, w, k):
    """The sum of squares of every placement, least first."""

    def squares(at):
        design = np.column_stack([np.ones(len(x)), x, *(np.maximum(x - x[each], 0) for each in at)])
        return np.linalg.lstsq(design * np.sqrt(w)[:, None], y * np.sqrt(w))[1].item()

    allowed = (at for at in combinations(range(2, len(x) - 2), k) if all(b - a > 2 for a, b in pairwise(at)))
    return sorted((squares(at), at) for at in allowed)


@pytest.mark.parametrize("k", range(1, 6))
def test_the_search_is_exact_with_uneven_years_and_weights(k):
    rng = np.random.default_rng(k)
    x = np.sort(rng.choice(30, 21, replace=False)).astype(float)
    y, w = rng.normal(size=(6, 21)).cumsum(axis=1), rng.lognormal(0, 1.5, (6, 21))
    places, sums, _ = candidate(x, y, w, k)
    squares, at = zip(*(plain_search(x, *each, k)[0] for each in zip(y, w, strict=True)), strict=True)
    assert list(map(tuple, places)) == list(at)
    assert sums == pytest.approx(squares)


@pytest.mark.parametrize("k", range(1, 6))
@pytest.mark.parametrize("at_once", [1, 10**6])
def test_the_bounds_rule_out_no_placement_near_the_best(k, at_once, monkeypatch):
    monkeypatch.setattr(search, "_SIDES_AT_ONCE", at_once)
    monkeypatch.setattr(search, "_PAIRS_AT_ONCE", at_once)
    rng, x = np.random.default_rng(k), np.arange(23.0)
    w = rng.lognormal(0, 1, (4, 23))
    y = rng.normal(0, w**-0.5) + np.array([[0], [0.3], [1], [10]]) * np.abs(x - 9)
    plain = [plain_search(x, *each, k) for each in zip(y, w, strict=True)]
    most = np.array([every[0][0] * more for every, more in zip(plain, (100, 1.1, 1.5, 2), strict=True)])
    near = [[at for squares, at in every if squares <= limit] for every, limit in zip(plain, most, strict=True)]
    first, last = search.within(x, y, w, k, most)
    assert first.tolist() == [np.min(each, axis=0).tolist() for each in near]
    assert last.tolist() == [np.max(each, axis=0).tolist() for each in near]
    assert list(map(tuple, search.best(x, y, w, k)[0])) == [each[0] for each in near]


def test_five_plain_turns_in_a_century_are_found():
    x, turns = np.arange(100.0), [12, 30, 47, 70, 88]
    y = sum(0.05 * (-1) ** n * np.maximum(x - at, 0) for n, at in enumerate(turns))
    (found,) = fit(x, y + np.random.default_rng(1).normal(0, 1e-3, (6, 100)), np.full((6, 100), 1e6))
    assert found.ends.tolist() == [[0, *turns, 99]] * 6


def test_weighted_bic_chooses_as_joinpoint_does(data):
    key = pd.read_csv(data / "time" / "weighted_bic_expected.csv").query("selected").set_index("series")
    assert len(key) == 8
    for name, rows in pd.read_csv(data / "time" / "weighted_bic.csv").groupby("series"):
        (found,) = fit(rows.year.to_numpy(float), np.log(rows.rate.to_numpy())[None], np.ones((1, len(rows))))
        assert found.slopes.shape[1] - 1 == key.k[name]
        # The rates are given to two decimals, and the key was made before that rounding.
        expected = key.loc[name, ["aapc", "aapc_lower", "aapc_upper"]].to_numpy(float)
        assert 100 * np.expm1(found.average[0]) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("slopes", [[0.0] * 19, [0.03] * 19, [0.03] * 9 + [-0.02] * 10])
def test_a_line_without_noise_gets_no_turn_from_rounding(slopes):
    (found,) = fit(np.arange(20.0), np.cumsum([5, *slopes])[None], np.full((1, 20), 400.0))
    assert found.slopes[0, :, 0] == pytest.approx(list(dict.fromkeys(slopes)), abs=1e-9)


def share_with_a_turn(years, least_scatter, turn=0.0):
    """Of 2,000 series whose errors are known, and differ from year to year."""
    rng, x = np.random.default_rng(years), np.arange(float(years))
    errors = rng.uniform(0.02, 0.04, (2000, years))
    y = rng.normal(0, errors) - 0.02 * x + turn * np.maximum(x - years // 2, 0)
    fits = fit(x, y, errors**-2, least_scatter=least_scatter)
    return sum(len(each.series) for each in fits if each.slopes.shape[1] > 1) / len(y)


def test_a_straight_line_with_known_errors_seldom_turns_as_the_manual_says():
    ours, ncis = ([share_with_a_turn(years, least) for years in (8, 15, 22)] for least in (1, 0))
    assert max(ours) <= 0.05
    for shares in (ours, ncis):
        row = " | ".join(f"{share:.1%}" for share in shares)
        assert f" | {row} |" in (ROOT / "docs" / "validation.md").read_text("utf-8")


@pytest.mark.parametrize("years", [8, 15, 22])
def test_a_plain_turn_is_still_found(years):
    assert share_with_a_turn(years, 1, turn=0.15) > 0.95
