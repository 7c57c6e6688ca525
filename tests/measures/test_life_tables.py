"""Life tables and gaps: their properties on seeded random groups, and small populations."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import by_hand
from support import AGES, BLACK, STARTS, WHITE, counts

POOL = "measures"
AREAS = [f"Area {number:02}" for number in range(40)]
RISKS = dict(zip(AREAS, np.random.default_rng(0).uniform(0.5, 3, 40), strict=True))
RANDOM = counts(1, area=AREAS, race=[BLACK, WHITE], risk=lambda area, race: RISKS[area] if race == BLACK else 1)
WHITES = RANDOM[RANDOM.race == WHITE]
ONE = counts(2)
FRACTIONAL = ONE.assign(deaths=ONE.deaths / 7, population=ONE.population // 7)
PAIR = counts(3, race=[BLACK, WHITE], risk=lambda race: 1.4 if race == BLACK else 1)
SHARES = np.random.default_rng(4).uniform(0.1, 0.4, len(PAIR))


def with_band(age, **values):
    rows = ONE.astype({"deaths": float})
    rows.loc[rows.age == age, list(values)] = list(values.values())
    return rows


def datasets(folder):
    higher = WHITES.assign(
        race=BLACK, deaths=WHITES.deaths + np.random.default_rng(5).integers(0, 2, len(WHITES)) * WHITES.deaths // 3
    )
    shaped = PAIR.assign(population=[*ONE.population, *PAIR.population[11:]])
    heart = PAIR.assign(cause="Heart", deaths=(PAIR.deaths * SHARES).round())
    equal = pd.concat([ONE.assign(race=BLACK), ONE.assign(race=WHITE)], ignore_index=True)
    listed = {
        "random": RANDOM,
        "twins": pd.concat([WHITES, WHITES.assign(race=BLACK)]),
        "higher": pd.concat([WHITES, higher]),
        "shaped": {"files": shaped, "standard": ONE[["age", "population"]]},
        "causes": pd.concat([PAIR.assign(cause="All"), heart]),
        "partial": {"files": pd.concat([PAIR.assign(cause="All"), heart]), "ages": "25-84"},
        "equal_rates": pd.concat(
            [equal.assign(cause="All"), equal.assign(cause="Heart", deaths=(equal.deaths * SHARES).round())]
        ),
        "own_table": {"files": ONE, "life_table": pd.DataFrame({"age": range(101), "life_expectancy": 10})},
        "zero_band": with_band("5-14", deaths=0),
        "empty_end": with_band("85+", deaths=0),
        "fractional": FRACTIONAL,
        "extinct": {"files": with_band("75-84", deaths=ONE.population[9] * 0.9), "confirm": "high_rates"},
        "tiny": counts(people=300),
        "surveyed": ONE.assign(population_se=ONE.population * 0.05),
        "one": ONE,
    }
    return listed


def gaps(built, dataset):
    return built.rows("gaps", dataset, dimension="race_ethnicity")


def years(built, dataset):
    return built.row("life_expectancy", dataset, age_from=0)


def test_life_expectancy_follows_chiang(built):
    expected = [by_hand.life_expectancy(*by_hand.arrays(rows)) for _, rows in RANDOM.groupby(["area", "race"])]
    ours = built.rows("life_expectancy", "random", age_from=0).query("area != 'All' and race_ethnicity != 'All'")
    assert_allclose(ours.years, expected)
    assert built.row("life_expectancy", "one", age_from=65).years == approx(
        by_hand.life_expectancy(*by_hand.arrays(ONE[8:]), STARTS[8:])
    )


def test_a_gap_to_an_identical_group_is_zero(built):
    assert_allclose(
        gaps(built, "twins")[["life_expectancy_gap", "syll_gap", "gap", "excess_deaths"]], np.zeros((41, 4)), atol=1e-8
    )


def test_higher_rates_never_raise_life_expectancy(built):
    assert (gaps(built, "higher").life_expectancy_gap > 0).all()


def test_gap_is_the_standardised_gap_at_the_standards_ages(built):
    row = gaps(built, "shaped").iloc[0]
    assert row.gap == approx(row.syll_gap, rel=1e-12)
    assert row.gap > 0


@pytest.mark.parametrize("dataset", ["random", "causes", "partial"])
def test_the_decomposition_sums_to_the_gap(built, dataset):
    parts = built.rows("life_expectancy_decomposition", dataset, reference=WHITE, cause="All")
    assert_allclose(
        -parts.groupby("area").years.sum(), gaps(built, dataset).query("cause == 'All'").life_expectancy_gap, atol=1e-9
    )


def test_causes_share_a_band_by_their_part_of_the_rate_difference(built):
    parts = built.rows("life_expectancy_decomposition", "causes", reference=WHITE).pivot(
        index="age_from", columns="cause", values="years"
    )
    everything, heart = (
        np.diff((deaths / PAIR.population).to_numpy().reshape(2, -1), axis=0)[0]
        for deaths in (PAIR.deaths, (PAIR.deaths * SHARES).round())
    )
    assert_allclose(parts["Heart"], parts["All"] * heart / everything)
    assert_allclose(parts["Heart"] + parts["Remainder"], parts["All"], atol=1e-12)


def test_causes_cancel_where_the_all_cause_rates_are_equal(built):
    parts = built.rows("life_expectancy_decomposition", "equal_rates", reference=WHITE).pivot(
        index="age_from", columns="cause", values="years"
    )
    assert parts["Heart"].abs().sum() > 0.01
    assert_allclose(parts["Heart"] + parts["Remainder"], 0, atol=1e-9)


def test_the_benchmark_deletes_a_cause(built):
    deaths, people = by_hand.arrays(PAIR[:11])
    gain = by_hand.life_expectancy(deaths - (deaths * SHARES[:11]).round(), people) - by_hand.life_expectancy(
        deaths, people
    )
    row = built.row("gap_benchmarks", "causes", metric="life_expectancy_gap")
    assert (row.loss, row.ratio) == approx((gain, row.value / gain))


def test_excess_deaths_and_age_structures(built):
    (deaths, people), (their_deaths, their_people) = by_hand.arrays(PAIR[:11]), by_hand.arrays(PAIR[11:])
    assert gaps(built, "causes").iloc[0].excess_deaths == approx((deaths - their_deaths / their_people * people).sum())
    shares = built.rows("age_structures", "causes", race_ethnicity=BLACK)
    assert_allclose(shares.actual_share, people / people.sum())
    assert_allclose(shares.standard_share, by_hand.US2000, atol=2e-6)
    assert shares.life_table_share.sum() == approx(1)


def test_yll_on_the_users_own_table(built):
    assert built.row("yll", "own_table").yll == approx(10 * ONE.deaths.sum())


def test_small_counts_give_the_right_value(built):
    for dataset, rows in (
        ("zero_band", with_band("5-14", deaths=0)),
        ("fractional", FRACTIONAL),
    ):
        assert years(built, dataset).years == approx(by_hand.life_expectancy(*by_hand.arrays(rows)))
    extinct = built.rows("life_tables", "extinct")
    assert (extinct.qx.iloc[9], extinct.survivors.iloc[10]) == (1, 0)
    assert "so high" in years(built, "extinct").note
    assert len(extinct) == len(AGES)


@pytest.mark.parametrize(
    ("dataset", "why"), [("empty_end", "No deaths in the open last band"), ("tiny", "under 5,000")]
)
def test_too_little_gives_null_and_a_note(built, dataset, why):
    assert pd.isna(years(built, dataset).years)
    assert why in years(built, dataset).note


def test_a_surveys_error_widens_the_interval_as_a_simulation_does(built):
    deaths, people = by_hand.arrays(ONE)
    rng = np.random.default_rng(6)
    spread = np.std([by_hand.life_expectancy(deaths, rng.normal(people, 0.05 * people)) for _ in range(3000)])
    assert years(built, "surveyed").se == approx(np.hypot(spread, years(built, "one").se), rel=0.05)


def test_pairs_agree_with_simulated_lives(built):
    rng, lives = np.random.default_rng(7), []
    for rows in (PAIR[:11], PAIR[11:]):
        rates, widths = (rows.deaths / rows.population).to_numpy()[:-1], np.diff(STARTS)
        dying = widths * rates / (1 + widths * rates * np.r_[0.9, [0.5] * 9])
        lives.append(np.c_[rng.random((200_000, 10)) < dying, np.ones(200_000)].argmax(axis=1))
    row = built.row("life_expectancy_pairs", "causes", race_ethnicity=BLACK, other_race_ethnicity=WHITE)
    assert row.outsurvival == approx(np.mean(lives[0] > lives[1]) + np.mean(lives[0] == lives[1]) / 2, abs=0.004)
    assert row.p_value < 1e-9
    assert built.row(
        "life_expectancy_pairs", "twins", area="All", race_ethnicity=BLACK, other_race_ethnicity=WHITE
    ).p_value == approx(1)
