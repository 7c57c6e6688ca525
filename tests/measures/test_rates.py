"""Rates and their settings, and the mistakes that have reached published figures elsewhere."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy import stats

import by_hand
from support import AGES, BLACK, WHITE, counts

POOL = "measures"
ONE = counts(people=5000)
SEXES = counts(2, sex=["Female", "Male"])
AREAS = counts(3, year=[2018, 2019], area=["North", "South"])
RACES = counts(4, race=[BLACK, WHITE, "Non-Hispanic AIAN"])
SMALL = counts(5, people=4000, area=[f"Area {n}" for n in range(30)], sex=["Female", "Male"])
PAIRS = counts(
    6,
    people=300,
    risk=lambda race, **_: 1.5 if race == BLACK else 1,
    area=[f"A{n}" for n in range(600)],
    race=[BLACK, WHITE],
)
YEARS = counts(
    7,
    year=range(2015, 2020),
    sex=["Female", "Male"],
    cause=["All", "Injury"],
    risk=lambda cause, **_: 1 if cause == "All" else 0.1,
)
YEARS["population"] = YEARS.groupby(["year", "sex", "age"]).population.transform("first")
OWN_STANDARD = pd.DataFrame({"age": ["0-44", "45-64", "65+"], "population": [5, 3, 2]})
REFERENCE = pd.DataFrame({"age": AGES, "rate": np.linspace(100, 5000, 11)})


def summed(rows, *by):
    return rows.groupby([*by, "age"], sort=False)[["deaths", "population"]].sum().reset_index()


def changed(rows, where, **values):
    rows = rows.astype(object)
    rows.loc[rows.eval(where), list(values)] = list(values.values())
    return rows


def datasets(folder):
    windows = [
        summed(YEARS.query(f"{y} <= year <= {y + 2}"), "sex", "cause").assign(year=f"{y}-{y + 2}")
        for y in (2015, 2016, 2017)
    ]
    total_row = pd.DataFrame({"age": ["Total"], "deaths": [ONE.deaths.sum()], "population": [ONE.population.sum()]})
    unknown_age = pd.DataFrame({"age": ["Unknown"], "deaths": [50]})
    finer = pd.concat(
        [ONE.iloc[:2], ONE.iloc[2:3].assign(age="5-9", population=100), ONE.iloc[2:3].assign(age="10-14"), ONE.iloc[3:]]
    )
    months = pd.concat([ONE.assign(period=f"2020-{month:02}") for month in (1, 2)]).drop(columns="population")
    yearly = ONE.assign(period=2020).drop(columns="deaths")
    listed = {
        "one": {"files": ONE, "standard": ["us2000", "internal", OWN_STANDARD], "reference_rates": REFERENCE},
        "tiwari": {"files": ONE, "intervals": "tiwari", "confidence": 0.9, "ypll_age": 70},
        "restricted": {"files": ONE, "ages": "25-64"},
        "sexes": SEXES,
        "true": SMALL,
        "hidden": changed(SMALL, "0 < deaths < 10", deaths="Suppressed"),
        "pairs": {"files": PAIRS, "skip": "all"},
        "two_files": [ONE.drop(columns="population"), finer.drop(columns="deaths")],
        "unknown_age": pd.concat([ONE, unknown_age]),
        "rates": ONE.assign(rate=1e5 * ONE.deaths / ONE.population).drop(columns="deaths"),
        "rates_alone": ONE.assign(rate=1e5 * ONE.deaths / ONE.population)[["age", "rate"]],
        "months": [months, yearly],
        "annualised": {"files": [months, yearly], "annualise": True, "confirm": "high_rates"},
        "corrected": {"files": RACES, "race_ratios": pd.DataFrame({"race": ["Non-Hispanic AIAN"], "ratio": [1.34]})},
        "races": RACES,
        "pooled": {"files": YEARS, "pool": 3},
        "summed": pd.concat(windows),
        "missing_band": AREAS.query("not (year == 2019 and area == 'South' and age == '85+')"),
        "overlap": ONE.replace({"<1": "0-1"}),
        "total_rows": pd.concat(
            [
                SEXES,
                summed(SEXES).assign(sex="Total"),
                total_row.assign(sex="Male", **SEXES.query("sex == 'Male'")[["deaths", "population"]].sum()),
            ]
        ),
        "one_sex": SEXES.assign(cause="Prostate cancer", deaths=SEXES.deaths * (SEXES.sex == "Male")),
        "bare_ages": ONE.assign(age=[0, 1, *range(5, 86, 10)]),
        "misspelt": [
            changed(AREAS, "area == 'South'", area="Suoth").drop(columns="population"),
            AREAS.drop(columns="deaths"),
        ],
        "no_population": ONE.drop(columns="population"),
        "overrun": {"files": changed(ONE, "age == '65-74'", population=3), "confirm": "high_rates"},
    }
    return listed


def rate(built, dataset, **group):
    return built.row("adjusted_rates", dataset, standard="us2000", **group)


def test_interval_methods(built):
    for dataset, limits in (("one", by_hand.gamma_limits(ONE)), ("tiwari", by_hand.gamma_limits(ONE, np.mean, 0.9))):
        row = rate(built, dataset)
        assert (row.rate, row.ci_lower, row.ci_upper) == approx((by_hand.adjusted_rate(ONE), *limits), rel=1e-4)


def test_age_specific_rates_have_exact_limits(built):
    rows = built.rows("age_specific_rates", "one")
    assert_allclose(rows.ci_upper, 1e5 * stats.gamma.ppf(0.975, ONE.deaths + 1) / ONE.population, rtol=1e-6)
    assert list(rows.reliable) == list(ONE.deaths >= 20)


def test_own_and_internal_standards(built):
    rates = built.rows("adjusted_rates", "one").set_index("standard").rate
    merged = ONE.groupby(np.repeat([0, 1, 2], [6, 2, 3]))[["deaths", "population"]].sum()
    assert rates["internal"] == approx(1e5 * ONE.deaths.sum() / ONE.population.sum())
    assert rates.filter(like="standard_").item() == approx(by_hand.adjusted_rate(merged, np.array([0.5, 0.3, 0.2])))


def test_smr_against_given_rates(built):
    assert built.row("smr", "one").smr == approx(ONE.deaths.sum() / (ONE.population @ REFERENCE.rate / 1e5))


def test_ypll(built):
    row = built.row("ypll", "one", standard="us2000")
    years, young = by_hand.YEARS_TO_75, by_hand.YEARS_TO_75 > 0
    assert (row.ypll, row.rate) == approx((ONE.deaths @ years, 1e5 * ONE.deaths @ years / ONE.population[young].sum()))
    assert row.adjusted_rate_all_ages == approx(by_hand.adjusted_rate(ONE, by_hand.US2000 * years), rel=1e-4)
    assert row.adjusted_rate == approx(row.adjusted_rate_all_ages / by_hand.US2000[young].sum(), rel=1e-4)
    assert built.row("ypll", "tiwari").ypll == approx(ONE.deaths @ [69.5, 67, 60, 50, 40, 30, 20, 10, 1.25, 0, 0])


def test_ages_restrict_every_measure(built):
    rows, weights = ONE.iloc[4:8], by_hand.US2000[4:8]
    assert rate(built, "restricted").rate == approx(by_hand.adjusted_rate(rows, weights / weights.sum()), rel=1e-4)
    assert built.row("crude_rates", "restricted").deaths == rows.deaths.sum()
    assert built.row("life_expectancy", "restricted").years == approx(
        by_hand.life_expectancy(*by_hand.arrays(rows), [25, 35, 45, 55], 65)
    )


@pytest.mark.parametrize(
    ("table", "name"),
    [("crude_rates", "rate"), ("adjusted_rates", "rate"), ("smr", "smr"), ("ypll", "adjusted_rate"), ("yll", "rate"),
     ("life_expectancy", "years"), ("disparities", "ratio"), ("gaps", "gap"), ("gaps", "life_expectancy_gap")],
)  # fmt: skip
def test_the_true_figure_lies_in_the_range_over_hidden_counts(built, table, name):
    true, hidden = built.rows(table, "true")[name], built.rows(table, "hidden")
    low, high = hidden[f"{name}_min"], hidden[f"{name}_max"]
    assert (low < high).mean() > 0.45
    assert ((low - 1e-9 <= true) & (true <= high + 1e-9) | true.isna()).all()


def test_a_hidden_count_does_not_become_zero_in_a_sum(built):
    rows = SMALL.query("age == '1-4'").deaths
    small = rows.between(1, 9)
    total = built.row("cells", "hidden", area="All", sex="All", age_from=1)
    assert pd.isna(total.deaths)
    assert (total.deaths_min, total.deaths_max) == (
        rows[~small].sum() + small.sum(),
        rows[~small].sum() + 9 * small.sum(),
    )


def test_ratio_intervals_cover_at_small_counts(built):
    rows = built.rows("disparities", "pairs", dimension="race_ethnicity", measure="adjusted_rate").query(
        "area != 'All'"
    )
    assert 0.94 <= ((rows.ci_lower <= 1.5) & (rows.ci_upper >= 1.5)).mean() <= 0.99


def test_a_group_inside_its_reference_has_a_narrower_interval(built):
    """With two areas, North over All is a function of North over South, whose variance is known."""
    row = built.row("disparities", "missing_band", period="2018", area="North", measure="crude_rate")
    north, south = (AREAS.query(f"year == 2018 and area == '{name}'").deaths.sum() for name in ("North", "South"))
    assert (row.ci_upper - row.ci_lower) / 2 / row.ratio == approx(
        1.96 * np.sqrt(1 / north - 1 / (north + south)), rel=0.03
    )


def test_files_with_different_bands_are_merged(built):
    cells = built.rows("cells", "two_files")
    assert list(cells.population - ONE.population) == [0, 0, 100, *[0] * 8]


def test_unknown_ages_count_in_the_crude_rate_only(built):
    assert built.row("crude_rates", "unknown_age").deaths == ONE.deaths.sum() + 50
    assert rate(built, "unknown_age").rate == approx(rate(built, "one").rate)


def test_rates_as_input(built):
    assert rate(built, "rates").ci_upper == approx(rate(built, "one").ci_upper)
    assert rate(built, "rates_alone").rate == approx(rate(built, "one").rate)
    assert pd.isna(rate(built, "rates_alone").ci_upper)
    assert built.row("life_expectancy", "rates_alone", age_from=0).years == approx(
        by_hand.life_expectancy(*by_hand.arrays(ONE))
    )


def test_a_month_is_not_a_year(built):
    assert rate(built, "months", period="2020-01").rate == approx(rate(built, "one").rate)
    assert "not per year" in rate(built, "months", period="2020-01").note
    assert built.rows("life_expectancy", "months").years.isna().all()
    assert rate(built, "annualised", period="2020-01").rate == approx(rate(built, "one").rate * 365.25 / 31)


def test_race_ratios_correct_one_race_and_not_the_total(built):
    raw, corrected = (
        built.rows("adjusted_rates", name).set_index("race_ethnicity").rate for name in ("races", "corrected")
    )
    assert (corrected / raw).to_dict() == approx({"All": 1, BLACK: 1, WHITE: 1, "Non-Hispanic AIAN": 1.34})
    assert "aian_undercount" in built.issues("races")
    assert "aian_undercount" not in built.issues("corrected")


@pytest.mark.parametrize(
    "table",
    ["cells", "crude_rates", "adjusted_rates", "smr", "ypll", "yll", "disparities", "life_expectancy", "gaps",
     "gap_benchmarks", "life_expectancy_decomposition", "risk_score_points", "leading_causes", "inequality_indices"],
)  # fmt: skip
def test_pooling_equals_building_from_summed_input(built, table):
    pooled, expected = (built.rows(table, name).drop(columns="dataset") for name in ("pooled", "summed"))
    assert len(pooled) > 0
    pd.testing.assert_frame_equal(pooled, expected, rtol=1e-9)


def test_a_missing_band_does_not_shift_the_weights(built):
    for area in ("South", "All"):
        row = rate(built, "missing_band", period="2019", area=area)
        assert pd.isna(row.rate)
        assert "from age 85" in row.note
    assert rate(built, "missing_band", period="2019", area="North").rate > 0
    assert "2019, South" in built.issues("missing_band")["missing_band"]


def test_bands_that_overlap_by_a_year(built):
    assert rate(built, "overlap").rate == approx(rate(built, "one").rate)
    assert "0-1" in built.issues("overlap")["overlapping_bands"]


def test_total_rows_are_not_counted_twice(built):
    assert list(built.rows("crude_rates", "total_rows").rate) == approx(list(built.rows("crude_rates", "sexes").rate))


def test_a_cause_of_one_sex_over_both(built):
    assert "one sex (Male)" in rate(built, "one_sex", sex="All").note
    assert "one_sex_cause" in built.issues("one_sex")


def test_a_bare_last_age_is_open(built):
    assert built.row("life_expectancy", "bare_ages", age_from=0).years == approx(
        by_hand.life_expectancy(*by_hand.arrays(ONE))
    )
    assert "85+" in built.issues("bare_ages")["last_age"]


def test_an_area_that_the_population_lacks(built):
    assert "Suoth" in built.issues("misspelt")["no_population"]
    rows = built.rows("crude_rates", "misspelt", period="2019").set_index("area")
    assert rows.deaths["All"] == AREAS.query("year == 2019").deaths.sum()
    assert rows.rate.isna().to_dict() == {"All": True, "North": False, "Suoth": True}


def test_deaths_without_a_population_show_as_a_count(built):
    row = built.row("crude_rates", "no_population")
    assert (row.deaths, pd.isna(row.rate)) == (ONE.deaths.sum(), True)
    assert "No population" in row.note


def test_more_deaths_than_people(built):
    assert "from age 65" in built.issues("overrun")["more_deaths_than_people"]
    assert "More deaths than people" in rate(built, "overrun").note
