"""The frame functions against answers from elsewhere."""

import numpy as np
import pandas as pd
import pytest
from made_up_frames import AGES, counties
from scipy import stats

import by_hand
import lifegap


@pytest.fixture
def keys(data):
    return lambda name: pd.read_csv(data / "keys" / f"{name}.csv")


def test_small_areas_match_their_key(keys):
    rows, expected = keys("small_areas"), keys("small_areas_expected")
    for function, settings, columns in [
        (lifegap.crude_rate, {}, {"rate": "crude_rate", "ci_lower": "crude_lower", "ci_upper": "crude_upper"}),
        (lifegap.adjusted_rate, {}, {"rate": "adjusted_rate", "ci_upper": "fay_feuer_upper"}),
        (lifegap.adjusted_rate, {"intervals": "dobson"}, {"ci_lower": "dobson_lower"}),
        (lifegap.smr, {}, {"smr": "smr", "ci_lower": "smr_lower", "ci_upper": "smr_upper"}),
        (lifegap.life_expectancy, {}, {"years": "life_expectancy", "ci_lower": "life_expectancy_lower"}),
    ]:
        found = function(rows, by="area", **settings)
        assert list(found["area"]) == list(expected["area"])
        np.testing.assert_allclose(found[list(columns)], expected[list(columns.values())], rtol=2e-4)


def test_a_crude_rate_has_exact_limits_at_any_confidence():
    rows = counties()
    found, (deaths, people) = lifegap.crude_rate(rows, confidence=0.9).iloc[0], rows[["deaths", "population"]].sum()
    limits = stats.chi2.ppf([0.05, 0.95], [2 * deaths, 2 * deaths + 2]) / 2
    assert list(found[["rate", "ci_lower", "ci_upper"]]) == pytest.approx(1e5 * np.array([deaths, *limits]) / people)


def test_years_lost_are_weighted_deaths():
    rows = counties().query("county == 'Ash' and sex == 'F'")
    assert lifegap.ypll(rows)["ypll"][0] == pytest.approx(by_hand.YEARS_TO_75 @ rows["deaths"])
    assert lifegap.ypll(rows, ypll_age=25)["ypll"][0] == pytest.approx(rows["deaths"][:4] @ [24.5, 22, 15, 5])


def test_an_smr_is_matched_with_its_reference():
    rows = counties()
    rates = pd.DataFrame({"sex": ["Male"] * 11 + ["Female"] * 11, "age": AGES * 2, "rate": np.arange(22) * 50.0 + 40})
    people = rows.replace({"sex": {"M": "Male", "F": "Female"}}).merge(rates)
    expected = (people["population"] * people["rate"] / 1e5).groupby([people["county"], people["sex"]]).sum()
    assert list(lifegap.smr(rows, by=["county", "sex"], reference=rates)["expected"]) == pytest.approx(list(expected))


def test_a_life_table_adds_up_and_has_an_interval_at_every_age():
    rows = counties().query("county == 'Ash' and sex == 'F'")
    table = lifegap.life_table(rows)
    deaths, people = by_hand.arrays(rows)
    starts = list(table["age_from"])
    expected = [by_hand.life_expectancy(deaths[i:], people[i:], starts[i:]) for i in range(11)]
    assert list(table["ex"]) == pytest.approx(expected)
    assert table["dx"].sum() == pytest.approx(1e5)
    assert list(table["Tx"]) == pytest.approx(list(table["Lx"][::-1].cumsum()[::-1]))
    lived = (table["lx"] - table["dx"]) * np.diff([*starts, 0]) + table["ax"] * table["dx"]
    assert list(table["Lx"]) == pytest.approx(list(lived))
    # Chiang's variance, with Silcocks's for the open band.
    q, lx, ex = table["qx"], table["lx"], table["ex"]
    terms = (lx * (np.diff([*starts, 0]) - table["ax"] + ex.shift(-1)) * q) ** 2 * (1 - q) / deaths
    terms[10] = (lx[10] * ex[10]) ** 2 / deaths[10]
    margins = stats.norm.ppf(0.975) * np.sqrt(terms[::-1].cumsum()[::-1]) / lx
    assert list(table["ci_upper"] - ex) == pytest.approx(list(margins))


@pytest.mark.parametrize("column", ["mx", "qx"])
def test_a_life_table_from_rates_or_probabilities_alone(keys, column):
    published = keys("hmd_france_expected").query("Year == 1950 and sex == 'Female'")
    closing = {"open_ex": published["ex"].iloc[-1]} if column == "qx" else {}
    table = lifegap.life_table(published[["Age", column]], last_age="open", **closing)
    assert list(table["ex"][:100]) == pytest.approx(list(published["ex"][:100]), abs=0.05)
    assert table["ci_lower"].isna().all()


def test_probabilities_cannot_close_an_open_band():
    rows = pd.DataFrame({"age": ["60-69", "70-79", "80+"], "qx": [0.2, 0.5, 1]})
    with pytest.warns(lifegap.LifegapWarning, match="open_ex"):
        table = lifegap.life_table(rows)
    assert list(table["ex"]) == pytest.approx([9 + 6, 7.5])
    assert list(lifegap.life_table(rows, open_ex=8)["ex"]) == pytest.approx([9 + 6 + 0.4 * 8, 11.5, 8])


def test_the_parts_add_up_to_the_change_in_life_expectancy():
    rows = counties(years=[2019, 2020])
    sums = (
        rows.groupby(["sex", "year", "age"], sort=False)[["deaths", "population"]]
        .sum()
        .sort_index(level=[0, 1], sort_remaining=False)
    )
    lives = {key: by_hand.life_expectancy(*by_hand.arrays(part)) for key, part in sums.groupby(level=[0, 1])}
    parts = lifegap.decompose(rows, between="year", reference=2019, by=["sex"])
    changes = {(sex, 2020): lives[sex, 2020] - lives[sex, 2019] for sex in "FM"}
    assert parts.groupby(["sex", "year"])["years"].sum().to_dict() == pytest.approx(changes)


def test_excess_deaths_are_those_beyond_the_references_rates():
    rows = counties().query("county == 'Ash'")
    (men, their_people), (women, people) = (by_hand.arrays(rows[rows["sex"] == sex]) for sex in "MF")
    found = lifegap.gap(rows, "sex", "F").iloc[0]
    assert found["excess_deaths"] == pytest.approx((men - their_people * women / people).sum())
    lives = by_hand.life_expectancy(women, people) - by_hand.life_expectancy(men, their_people)
    assert found["life_expectancy_gap"] == pytest.approx(lives)


def test_a_trend_is_a_weighted_line():
    deaths, years = np.array([900, 880, 910, 850, 820]), np.arange(2015, 2020)
    found = lifegap.trend(pd.DataFrame({"year": years, "deaths": deaths, "population": 100_000})).iloc[0]
    slope = np.polyfit(years, np.log(deaths), 1, w=np.sqrt(deaths))[0]
    assert (found["measure"], found["annual_percent_change"]) == ("crude_rate", pytest.approx(100 * np.expm1(slope)))


def test_risk_points_match_their_key(keys):
    reference = {"sex": "Male", "marital_status": "Married", "education": "Some college"}
    reference |= {"race_ethnicity": "Non-Hispanic Black"}
    found = lifegap.risk_scores(keys("social_groups"), list(reference), of="levels", reference=reference)
    both = keys("social_groups_expected").merge(found, on="level", validate="1:1")
    assert len(both) == 7
    assert list(both["coefficient_y"]) == pytest.approx(list(both["coefficient_x"]), abs=1e-5)
    assert list(both["points_y"]) == list(both["points_x"])


def test_a_standard_and_a_life_table_of_ones_own(tmp_path):
    rows, weights, years = counties().query("county == 'Ash' and sex == 'F'"), np.arange(1, 12), np.full(11, 7)
    pd.DataFrame({"age": AGES, "population": weights}).to_csv(standard := tmp_path / "mine.csv", index=False)
    pd.DataFrame({"age": AGES, "ex": years}).to_csv(table := tmp_path / "table.csv", index=False)
    found = lifegap.adjusted_rate(rows, standard=standard)["rate"][0]
    assert found == pytest.approx(by_hand.adjusted_rate(rows, weights / weights.sum()))
    assert lifegap.yll(rows, life_table=table)["yll"][0] == pytest.approx(7 * rows["deaths"].sum())
