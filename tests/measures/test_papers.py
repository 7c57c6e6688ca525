"""Kitagawa's split, Xu's verdicts, the paper's 54 groups and deaths of unstated origin, on synthetic data."""

import math
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from lifegap.fits.bounds_table import is_reliable, verdict
from lifegap.fits.risk_tables import sd_threshold
from lifegap.publish.releasing import Request, released
from support import BLACK, WHITE, counts, read

POOL = "measures"
SOCIAL = {
    "sex": ["Female", "Male"],
    "education": ["High school or less", "Some college", "University degree"],
    "marital_status": ["Married", "Previously married", "Never married"],
}


def two_ages(young=(20, 8000), old=(100, 2000)):
    """Black rates are twice the White at each age, and the crude rate is lower: 1,200 against 2,025."""
    rows = [
        ("Black", "0-64", *young),
        ("Black", "65+", *old),
        ("White", "0-64", 50, 40000),
        ("White", "65+", 4000, 160000),
    ]
    return pd.DataFrame(rows, columns=["race", "age", "deaths", "population"])


def origins(*more):
    rows = [
        ("White", "Not Hispanic", 1000, 90000),
        ("White", "Hispanic", 100, 20000),
        ("White", "Not Stated", 50, None),
        ("Black", "Not Hispanic", 200, 15000),
        ("Black", "Hispanic", 10, 2000),
        ("Black", "Not Stated", 7, None),
        *more,
    ]
    table = pd.DataFrame(rows, columns=["race", "hispanic origin", "deaths", "population"])
    return table.merge(pd.DataFrame({"age": ["0-74", "75+"]}), how="cross")


def datasets(folder):
    races = [BLACK, WHITE, "Hispanic", "Non-Hispanic Asian"]
    listed = {
        "two_ages": two_ages(),
        "hidden": two_ages(young=("Suppressed", 8000), old=(3, 2000)),
        "small": two_ages(young=(4, 8000)),
        "few": two_ages(young=(4, 8000), old=(9, 2000)),
        "nobody": two_ages(young=(0, 0)),
        "origins": origins(),
        "paper": {"files": counts(race=races, **SOCIAL), "risk_groups": "paper", "skip": "pairs,decomposition"},
        "not_paper": {"files": counts(race=races), "risk_groups": "paper"},
    }
    return listed


def test_a_reversal_is_split_and_explained(built):
    row = built.row("rate_decomposition", "two_ages")
    # Mean shares are 0.5 and 0.5; rates 250 and 5,000 against 125 and 2,500; the shares differ by 0.6.
    assert (row.difference, row.from_rates, row.from_ages) == pytest.approx((-825, 1312.5, 0.6 * (187.5 - 3750)))
    assert "reversed_by_ages" in row.note_codes
    assert "crude rate is lower" in row.note
    assert row.reliable


def test_the_parts_intervals_are_as_wide_as_simulation_finds(built):
    row = built.row("rate_decomposition", "two_ages")
    rates = np.random.default_rng(1).poisson([20, 100, 50, 4000], (100_000, 4)) * 1e5 / [8000, 2000, 40000, 160000]
    for name, weights in {"from_rates": [0.5, 0.5, -0.5, -0.5], "from_ages": [0.3, -0.3, 0.3, -0.3]}.items():
        width = np.ptp(np.quantile(rates @ weights, [0.025, 0.975]))
        assert width <= row[f"{name}_ci_upper"] - row[f"{name}_ci_lower"] <= 1.1 * width


def test_hidden_counts_leave_the_parts_a_range(built):
    row = built.row("rate_decomposition", "hidden")
    ends = [0.5 * (deaths / 0.08 - 125) + 0.5 * (150 - 2500) for deaths in (1, 9)]
    assert [row.from_rates_min, row.from_rates_max] == pytest.approx(ends)
    assert row[["difference", "from_rates", "from_ages"]].isna().all()
    assert "hidden_range" in row.note_codes
    assert not row.reliable


def test_a_band_with_nobody_takes_the_other_sides_rate(built):
    row = built.row("rate_decomposition", "nobody")
    assert (row.difference, row.from_rates) == pytest.approx((5000 - 2025, 0.9 * 2500))
    assert row.from_rates + row.from_ages == pytest.approx(row.difference)


def test_a_small_count_withholds_the_split_and_the_spread(built):
    with released(Request(built.path)) as release:
        splits = release.con.sql("from rate_decomposition").df().set_index("dataset")
        spreads = release.con.sql("from risk_score_spread").df().set_index("dataset")
    assert splits.loc["two_ages"].from_rates == pytest.approx(1312.5)
    assert splits.loc["small", "difference":"reliable"].isna().all()
    assert spreads.loc["two_ages"].rate_spread.notna().all()
    assert spreads.loc["small"].rate_spread.isna().all()


def test_the_spread_of_rates(built):
    # At each age one rate is twice the other: a deviation of 1/√2 over a mean of 1.5. The hazard ratio is 2.
    row = built.row("risk_score_spread", "two_ages", model="cox")
    assert (row.rate_spread, row.score_range) == pytest.approx((math.sqrt(0.5) / 1.5, 7))


def test_the_papers_points_give_its_threshold():
    scores = [sum(each) for each in product((0, 4), (0, -3, -5), (-5, 0, 2), (0, 1, 2))]
    assert sd_threshold([math.exp(-score / 10) for score in scores]) == -5


def test_keeping_to_the_papers_groups(built):
    scores = built.rows("risk_scores", "paper", model="cox")
    assert len(scores) == scores.score.count() == 54
    assert set(scores.race_ethnicity) == {BLACK, WHITE, "Hispanic"}
    assert scores.reliable.all()
    others = built.rows("risk_scores", "not_paper", model="cox")
    assert len(others) == 4
    assert others.score.isna().all()
    assert others.note_codes.str.contains("not_the_papers_groups").all()


def test_few_deaths_make_points_unreliable(built):
    assert not built.row("risk_score_points", "few", model="cox", level="Black").reliable
    assert built.row("risk_score_points", "two_ages", model="cox", level="Black").reliable


@pytest.mark.parametrize(("heavy", "expected"), [(1, True), (2, True), (6, False)])
def test_nchs2023_looks_at_the_interval(built, heavy, expected):
    deaths, weights = np.array([11.0, 1.0]), np.array([1.0, heavy])
    y, v = weights @ deaths, weights**2 @ deaths
    upper = stats.gamma.ppf(0.975, (y + heavy) ** 2 / (v + heavy**2), scale=(v + heavy**2) / (y + heavy))
    assert (upper - stats.gamma.ppf(0.025, y**2 / v, scale=v / y) <= 1.6 * y) == expected
    columns = "reliability, own_deaths, own_total, own_variance, own_top_weight"
    query = f"select {is_reliable('own')} from (values (?, 12, ?, ?, ?)) as sums ({columns})"
    assert built.query(query, ["nchs2023", y, v, heavy]).iloc[0, 0] == expected
    assert not built.query(query, ["deaths20", y, v, heavy]).iloc[0, 0]


@pytest.mark.parametrize(
    ("years", "deaths", "share", "expected"),
    [
        # From Xu et al.: Black in Michigan, White in Louisiana and Massachusetts, Black in D.C., Asian in the nation.
        ((42.4, 47.4), (27.7, 29.0), 14.6, ("above", "exceeds")),
        ((29.7, 34.7), (52.6, 53.4), 59.1, ("below", "exceeds")),
        ((54.0, 62.7), (80.1, 81.3), 72.1, ("below", "reverses")),
        ((52.3, 68.9), (69.6, 71.4), 45, ("below", "falls short")),
        ((3.8, 4.4), (3.6, 4.0), 6.3, ("overlaps", "equals")),
        ((3, math.nan), (1.5, 2), 1, ("above", "exceeds")),
        ((3, 4), (1, 2), math.nan, (None, None)),
    ],
)
def test_verdicts(years, deaths, share, expected):
    assert verdict(years, deaths, share) == expected


def test_an_unstated_origin_keeps_its_race(built):
    rows = built.rows("burden_bounds", "origins", measure="deaths").set_index("race_ethnicity")
    found = {race: (row.ci_lower, row.ci_upper) for race, row in rows.iterrows()}
    assert found == {WHITE: (2000, 2100), BLACK: (400, 414), "Hispanic": (220, 334)}
    assert built.row("crude_rates", "origins", race_ethnicity="All").deaths == 2734
    deaths = built.rows("crude_rates", "origins").set_index("race_ethnicity").deaths
    assert set(deaths.index) == {"All", WHITE, BLACK, "Hispanic", "Unknown"} and deaths["Unknown"] == 114
    assert built.query("from checks where dataset = 'origins' and starts_with(\"check\", 'deaths')").passed.all()
    ratio = built.row("burden_bounds", "origins", measure="death_rate_ratio", race_ethnicity=BLACK)
    assert ratio.ci_lower == pytest.approx((200 / 15000) / (1050 / 90000))
    assert "unknown_to_reference" in ratio.note_codes


def test_a_subtotal_of_unstated_origins_is_not_counted_again(tmp_path):
    origins(("All races", "Not Stated", 57, None)).to_csv(tmp_path / "a.csv", index=False)
    assert read(tmp_path / "a.csv")[0].query("not race_ethnicity.str.endswith('stated')").deaths_min.sum() == 2734


def test_a_recode_of_unknown_moves_the_unstated_origins(tmp_path):
    origins().to_csv(tmp_path / "a.csv", index=False)
    rows, _ = read(tmp_path / "a.csv", recode={"race_ethnicity": {"Unknown": "Other"}})
    assert rows[rows.race_ethnicity == "Other"].deaths_min.sum() == 114
