"""Published totals, survey populations, corrected deaths and official rates, against numpy, SciPy and statsmodels."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats
from statsmodels.stats.multitest import multipletests

import by_hand
from support import AGES, BLACK, STARTS, WHITE, counts

POOL = "measures"
PAIR = counts(3, race=[BLACK, WHITE], risk=lambda race: 1.4 if race == BLACK else 1)
BLACKS, WHITES = (PAIR[PAIR.race == race] for race in (BLACK, WHITE))
WEIGHTS = 1e5 * by_hand.US2000 / BLACKS.population.to_numpy()
SMALL = pd.DataFrame(
    {
        "age": AGES,
        "deaths": [4, 2, 7, 3, 8, 12, 20, 45, 80, 120, 150],
        "population": [900, 3000, 9000, 5000, 7000, 8000, 6000, 5500, 4500, 2600, 1100],
    }
)
IS_HIDDEN = SMALL.deaths.to_numpy() < 10
OLD_HIDDEN = [4, 2, 7, 3, 8, 12, 20, 45, 6, 120, 150]
OFFICIAL = pd.DataFrame({"age": range(101), "rate": 40 + 4 * np.exp(0.092 * np.arange(101))}).astype({"age": str})
OFFICIAL.loc[100, "age"] = "100+"
HEART = BLACKS.assign(cause="Heart", deaths=(BLACKS.deaths * np.linspace(0.05, 0.4, 11)).round())


def hidden(rows, total):
    shown = rows.assign(deaths=rows.deaths.astype(str).where(rows.deaths >= 10, "Suppressed"))
    others = {"age": ["Not stated", "All ages"], "deaths": [0, total], "population": [None, rows.population.sum()]}
    return pd.concat([shown, pd.DataFrame(others)])


def oldest(**last):
    rows = pd.DataFrame({"age": [*AGES[:-1], "85-94", "95+"], "deaths": [*BLACKS.deaths, 0]})
    rows["population"] = [*BLACKS.population, 0]
    rows.loc[11, list(last)] = list(last.values())
    return rows


def datasets(folder):
    years = counts(5, year=[2017, 2018, 2019])
    wide = years.replace({"age": {"<1": "0-4", "1-4": "0-4"}}).groupby(["year", "age"], as_index=False).sum()
    few = SMALL.assign(deaths=[0, 0, 0, 0, 0, 0, 1, 1, 2, 3, 5])
    uneven = few.assign(population=[900, 3000, 9000, 5000, 7000, 8000, 20, 5500, 4500, 2600, 1100])
    by_kind = pd.concat([few.assign(area="Even"), uneven.assign(area="Uneven")])
    listed = {
        "total": hidden(SMALL, SMALL.deaths.sum()),
        "young": {"files": hidden(SMALL, SMALL.deaths.sum()), "age_groups": "0-14"},
        "old_hidden": hidden(SMALL.assign(deaths=OLD_HIDDEN), sum(OLD_HIDDEN)),
        "telling_total": hidden(SMALL, SMALL.deaths[~IS_HIDDEN].sum() + 5),
        "survey": PAIR.assign(population_se=PAIR.population * 0.08),
        "ratios": {"files": PAIR, "race_ratios": pd.DataFrame({"race": [BLACK], "ratio": 1.3})},
        "no_deaths": pd.concat([SMALL.assign(race=WHITE), SMALL.assign(race=BLACK, deaths=0, population=100)]),
        "noise": pd.DataFrame(
            {
                "race": [BLACK, BLACK, WHITE, WHITE],
                "age": ["0-64", "65+"] * 2,
                "deaths": [21, 41, 10, 200],
                "population": [10000, 1000, 5000, 5000],
            }
        ),
        "nchs": {"files": by_kind, "reliability": "nchs2023", "cause": "Falls"},
        "pairs": counts(6, 5000, sex=["Female", "Male"], tenure=["Owner", "Renter", "Lodger"]),
        "nobody_at_95": oldest(deaths=2),
        "too_long": {"files": SMALL.assign(deaths=[*SMALL.deaths[:-1], 25]), "cause": "All"},
        "too_wide": {"files": SMALL.assign(deaths=[*SMALL.deaths[:-1], 2], population=[*SMALL.population[:-1], 60])},
        "bands": pd.concat([years[years.year < 2019], wide[wide.year == 2019]]),
        "official": {
            "files": pd.concat([PAIR.assign(cause="All"), HEART]),
            "official_rates": OFFICIAL.assign(race=BLACK),
        },
    }
    return listed


def extremes(weights, total):
    bounds = [(1, 9) if is_hidden else (d, d) for d, is_hidden in zip(SMALL.deaths, IS_HIDDEN, strict=True)]
    return [
        side * optimize.linprog(side * weights, A_eq=[[1] * 11], b_eq=[total], bounds=bounds).fun for side in (1, -1)
    ]


def test_a_total_narrows_each_weighted_sum_to_what_a_linear_program_allows(built):
    total, weights = SMALL.deaths.sum(), 1e5 * by_hand.US2000 / SMALL.population.to_numpy()
    rate, ypll = built.row("adjusted_rates", "total"), built.row("ypll", "total")
    assert [rate.rate_min, rate.rate_max] == approx(extremes(weights, total), rel=1e-5)
    assert rate.rate_min < rate.rate < rate.rate_max and "fit the published total" in rate.note
    assert [ypll.ypll_min, ypll.ypll_max] == approx(extremes(by_hand.YEARS_TO_75, total))
    young = built.row("ypll", "young", age_group="0-14")
    assert [young.ypll_min, young.ypll_max] == approx(extremes(by_hand.YEARS_TO_75 * (np.array(STARTS) < 15), total))


def test_a_total_narrows_life_expectancy_to_the_tables_that_fit_it(built):
    fitting = [each for each in product(range(1, 10), repeat=5) if sum(each) == SMALL.deaths[IS_HIDDEN].sum()]
    years = [by_hand.life_expectancy([*each, *SMALL.deaths[5:]], SMALL.population) for each in fitting]
    row = built.row("life_expectancy", "total", age_from=0)
    assert [row.years_min, row.years_max] == approx([min(years), max(years)], abs=1e-3)


def test_the_years_from_65_have_extremes_of_their_own(built):
    row = built.row("life_expectancy", "old_hidden", age_from=65)
    ends = [by_hand.life_expectancy([deaths, 120, 150], SMALL.population[8:], STARTS[8:]) for deaths in (9, 1)]
    assert [row.years_min, row.years_max] == approx(ends)


def test_a_total_that_would_give_the_counts_away_is_loosened(built):
    row, least = built.row("ypll", "telling_total"), by_hand.YEARS_TO_75 @ np.where(IS_HIDDEN, 1, SMALL.deaths)
    assert [row.ypll_min, row.ypll_max] == approx([least, least + 8 * 74.5])


def test_a_surveys_error_is_in_every_rate(built):
    deaths, people = by_hand.arrays(BLACKS)
    adjusted = built.row("adjusted_rates", "survey", race_ethnicity=BLACK)
    assert adjusted.se**2 == approx(WEIGHTS**2 @ deaths + ((WEIGHTS * deaths * 0.08) ** 2).sum(), rel=1e-4)
    crude = built.row("crude_rates", "survey", race_ethnicity=BLACK)
    shape = 1 / (1 / deaths.sum() + ((0.08 * people) ** 2).sum() / people.sum() ** 2)
    assert crude.ci_lower == approx(stats.gamma.ppf(0.025, shape, scale=crude.rate / shape))
    band = built.row("age_specific_rates", "survey", race_ethnicity=BLACK, age_from=85)
    shape = 1 / (1 / deaths[-1] + 0.08**2)
    assert band.ci_lower == approx(stats.gamma.ppf(0.025, shape, scale=band.rate / shape))
    ypll = built.row("ypll", "survey", race_ethnicity=BLACK)
    assert ypll.ci_upper / ypll.rate > 1.02 * ypll.ypll_ci_upper / ypll.ypll


def test_corrected_deaths_are_weights(built):
    deaths, people = by_hand.arrays(BLACKS)
    assert built.row("adjusted_rates", "ratios", race_ethnicity=BLACK).se == approx(1.3 * np.sqrt(WEIGHTS**2 @ deaths))
    crude = built.row("crude_rates", "ratios", race_ethnicity=BLACK)
    assert crude.ci_upper == approx(1.3e5 * stats.gamma.ppf(0.975, deaths.sum() + 1) / people.sum())


def test_no_deaths_is_no_sure_advantage(built):
    gap = built.row("gaps", "no_deaths", race_ethnicity=BLACK)
    expected = 100 * SMALL.deaths / SMALL.population
    assert gap.excess_deaths == approx(-expected.sum()) and gap.ci_upper > 0
    variance = (expected**2 / SMALL.deaths).sum()
    margin = expected.sum() - stats.gamma.ppf(0.025, expected.sum() ** 2 / variance, scale=variance / expected.sum())
    assert gap.excess_deaths_ci_upper == approx(-expected.sum() + np.hypot(-np.log(0.025), margin))


def test_noise_is_no_reversal(built):
    ratios = built.rows("disparities", "noise", race_ethnicity=BLACK).set_index("measure")
    assert ratios.ratio["crude_rate"] < 1 < ratios.ratio["adjusted_rate"] and not ratios.reversed.any()


def test_nchs_2023_needs_ten_deaths_and_a_narrow_interval(built):
    rows = built.rows("adjusted_rates", "nchs").set_index("area")
    assert rows.reliable["Even"] and not rows.reliable["Uneven"]
    assert built.row("crude_rates", "nchs", area="Uneven").reliable
    assert not built.row("ypll", "nchs", area="Even").reliable


def test_q_values_count_each_pair_once(built):
    rows = built.rows("life_expectancy_pairs", "pairs")
    once = rows[(rows.sex + rows.tenure < rows.other_sex + rows.other_tenure) | (rows.other_group == "All")]
    assert len(once) == 15 + 6
    assert once.q_value.to_numpy() == approx(multipletests(once.p_value, method="fdr_bh")[1])


def test_deaths_where_nobody_is_counted_are_pooled_downward(built):
    row = built.row("life_expectancy", "nobody_at_95", age_from=0)
    assert row.years == approx(by_hand.life_expectancy(BLACKS.deaths + 2 * (BLACKS.age == "85+"), BLACKS.population))
    assert "oldest_pooled" in row.note_codes


@pytest.mark.parametrize(("dataset", "code"), [("too_long", "implausible"), ("too_wide", "too_uncertain")])
def test_a_life_expectancy_that_says_nothing_is_null(built, dataset, code):
    rows = built.rows("life_expectancy", dataset)
    assert rows.years.isna().all() and rows.note_codes.str.contains(code).all() and not rows.reliable.any()


def test_bands_that_change_are_noted_on_the_rows_and_the_trend(built):
    assert built.rows("adjusted_rates", "bands").note_codes.str.contains("bands_differ").all()
    assert built.rows("trends", "bands").note_codes.str.contains("shared_bands").all()


def test_official_rates_keep_their_own_life_expectancy_in_wider_bands(built):
    row = built.row("life_expectancy", "official", race_ethnicity=BLACK, age_from=0)
    assert row.years == approx(by_hand.life_expectancy(OFFICIAL.rate, 1e5, range(101)))
    assert "official_rates" in row.note_codes
    white = built.row("adjusted_rates", "official", race_ethnicity=WHITE, cause="All")
    assert white.rate == approx(by_hand.adjusted_rate(WHITES), rel=1e-5) and "raw_rates" in white.note_codes
    assert "mixed_rates" in built.row("gaps", "official", race_ethnicity=BLACK, cause="All").note_codes
    heart = built.row("adjusted_rates", "official", race_ethnicity=BLACK, cause="Heart")
    assert heart.rate == approx(by_hand.adjusted_rate(HEART), rel=1e-5)
