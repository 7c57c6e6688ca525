"""Inequality indices, trends and leading causes, against statsmodels and seeded simulations."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from pytest import approx

import by_hand
from support import AGES, counts

POOL = "measures"
RATES = np.array([600, 30, 15, 70, 130, 200, 400, 900, 1800, 4400, 13500]) / 1e5
RISKS, SHARES = np.array([1, 1.15, 1.45, 1.6, 1.9]), np.array([0.3, 0.25, 0.2, 0.15, 0.1])
TRIALS = 400


def simulated(name, levels, risks, people, seed):
    rows = pd.MultiIndex.from_product([range(TRIALS), levels, AGES], names=["area", name, "age"]).to_frame(index=False)
    population = np.tile(np.repeat(people, 11), TRIALS)
    deaths = np.random.default_rng(seed).poisson(population * np.tile(np.outer(risks, RATES).ravel(), TRIALS))
    return rows.assign(area="A" + rows.area.astype(str), deaths=deaths, population=population)


QUINTILES = simulated("quintile", range(1, 6), RISKS, (SHARES * 40_000).astype(int), 1)
YEARS = simulated("year", range(2010, 2018), 0.98 ** np.arange(8), [5000] * 8, 2)
SEXES = counts(3, year=range(2010, 2018), sex=["Female", "Male"])


def indices(rates):
    mean, rank = SHARES @ rates, np.cumsum(SHARES) - SHARES / 2
    start, slope = sm.WLS(rates, sm.add_constant(rank), weights=SHARES).fit().params
    return {
        "sii": slope,
        "rii": (start + slope) / start,
        "aci": (absolute := SHARES @ ((2 * rank - 1) * rates)),
        "rci": absolute / mean,
        "mld": -SHARES @ np.log(rates / mean),
        "bgv": SHARES @ (rates - mean) ** 2,
        "index_of_disparity": 100 * np.abs(rates - mean).mean() / mean,
        "theil": SHARES @ (rates / mean * np.log(rates / mean)),
        "paf": 1 - rates.min() / mean,
    }


def datasets(folder):
    first = QUINTILES.query("area == 'A0'").drop(columns="area")
    names = dict(zip(range(1, 6), ["Own", "Mortgage", "Rent", "Social", "Hostel"], strict=True))
    causes = pd.DataFrame(
        {
            "cause": ["All", "Heart", "Falls", "Fire"],
            "age": "All ages",
            "deaths": [200, 100, "Suppressed", 5],
            "population": 1e4,
        }
    )
    listed = {
        "quintiles": {"files": QUINTILES, "skip": ["all"]},
        "ordered": {
            "files": first.assign(quintile=first.quintile.map(names)).rename(columns={"quintile": "tenure"}),
            "order": {"tenure": list(names.values())},
        },
        "years": YEARS,
        "sexes": SEXES,
        "span": {
            "files": SEXES.assign(year=SEXES.year.astype(str).replace("2017", "2017 (partial)")),
            "trend_years": "2012-2017",
        },
        "causes": causes,
    }
    return listed


def test_indices_agree_with_statsmodels_and_their_definitions(built):
    rates = built.rows("adjusted_rates", "quintiles", area="A0").query("quintile != 'All'").rate.to_numpy()
    for dataset, where in (("quintiles", {"area": "A0", "dimension": "quintile"}), ("ordered", {})):
        ours = built.rows("inequality_indices", dataset, measure="adjusted_rate", **where).set_index("statistic").value
        assert ours.to_dict() == approx(indices(rates))


@pytest.mark.parametrize("measure", ["adjusted_rate", "ypll_rate", "life_expectancy"])
def test_index_intervals_cover_about_95_percent(built, measure):
    young = by_hand.US2000 / by_hand.US2000[:9].sum()
    true = indices({
        "adjusted_rate": 1e5 * RISKS * (by_hand.US2000 @ RATES),
        "ypll_rate": 1e5 * RISKS * (young * by_hand.YEARS_TO_75 @ RATES),
        "life_expectancy": (lives := np.array([by_hand.life_expectancy(risk * RATES, 1) for risk in RISKS])),
    }[measure])  # fmt: skip
    if measure == "life_expectancy":
        true["paf"] = lives.max() / (SHARES @ lives) - 1
    rows = built.rows("inequality_indices", "quintiles", dimension="quintile", measure=measure).query("area != 'All'")
    value = rows.statistic.map(true)
    coverage = ((rows.ci_lower <= value) & (value <= rows.ci_upper)).groupby(rows.statistic).mean()
    assert coverage.to_dict() == approx(dict.fromkeys(true, 0.95), abs=0.035)


def test_an_unordered_dimension_has_no_slope(built):
    assert set(built.rows("inequality_indices", "sexes").statistic) == {
        "bgv",
        "index_of_disparity",
        "theil",
        "mld",
        "paf",
    }


def test_trends_agree_with_statsmodels(built):
    female, male = (built.rows("adjusted_rates", "sexes", sex=sex) for sex in ("Female", "Male"))
    variances = [(rows.se / rows.rate) ** 2 for rows in (female, male)]
    for measure, values, variance in (
        ("adjusted_rate", female.rate, variances[0]),
        ("adjusted_rate_ratio", female.rate / male.rate, sum(variances)),
    ):
        fit = sm.WLS(np.log(values.to_numpy()), sm.add_constant(np.arange(8)), weights=1 / variance).fit()
        row = built.row("trends", "sexes", sex="Female", measure=measure)
        assert [row.annual_percent_change, row.ci_lower, row.ci_upper] == approx(
            100 * np.expm1([fit.params[1], *fit.conf_int()[1]])
        )


@pytest.mark.parametrize("measure", ["adjusted_rate", "ypll_rate"])
def test_trend_intervals_cover_95_percent_or_more(built, measure):
    rows = built.rows("trends", "years", measure=measure)
    # The scatter is never taken as less than the figures' own errors, which makes the intervals a little wide.
    assert 0.93 <= ((rows.ci_lower <= -2) & (rows.ci_upper >= -2)).mean() < 1


def test_a_trend_keeps_to_its_span_and_leaves_out_a_partial_year(built):
    row = built.row("trends", "span", sex="All", measure="adjusted_rate")
    assert (row.period, row.points) == ("2012-2016", 5)
    assert "partial: 2017" in row.note


def test_hidden_cells_leave_a_rank_in_doubt(built):
    rows = built.rows("leading_causes", "causes", measure="deaths").set_index("cause")
    assert rows.loc["Heart", ["rank", "rank_max", "share"]].tolist() == [1, 1, 50]
    assert rows.loc["Fire", ["rank_min", "rank_max"]].tolist() == [2, 3]
    assert "in doubt" in rows.note["Fire"]
