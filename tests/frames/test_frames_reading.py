"""Which rows of a frame are added up, what is withheld, and what is refused."""

import pandas as pd
import pytest
from made_up_frames import counties, summed

import by_hand
import lifegap
from lifegap import LifegapError, LifegapWarning

ROWS = counties()
WHOLE = by_hand.adjusted_rate(summed(ROWS))


def close(expected):
    """The standard million of by_hand is rounded."""
    return pytest.approx(expected, rel=1e-5)


def rate(rows, **settings):
    return lifegap.adjusted_rate(rows, **settings)["rate"].item()


def test_the_result_keeps_the_frames_names_and_values():
    names = {"county": 'Kreis "{{ 1 }}"', "sex": "Gender", "deaths": "Tote"}
    rows = ROWS.rename(columns=names).replace({"Ash": "O'Ash {% x %}"}).set_index("year")
    found = lifegap.adjusted_rate(rows, by=["year", names["county"], "Gender"], columns={"Tote": "deaths"})
    assert list(found.iloc[1, :3].items()) == [("year", 2019), (names["county"], "O'Ash {% x %}"), ("Gender", "M")]
    own = ROWS.query("county == 'Ash' and sex == 'M'")
    assert list(found.loc[1, ["ci_lower", "ci_upper"]]) == close(by_hand.gamma_limits(own))


@pytest.mark.parametrize(
    "totals",
    [
        summed(ROWS, "year", "county").assign(sex="Both sexes"),
        summed(ROWS, "year", "sex").assign(county="Elm Region"),
        summed(ROWS.assign(age="All ages"), "year", "county", "sex"),
        summed(ROWS[ROWS["age"].isin(["65-74", "75-84", "85+"])].assign(age="65+"), "year", "county", "sex"),
    ],
)
def test_a_total_is_not_added_to_its_parts(totals):
    rows = pd.concat([ROWS, totals])
    assert rate(rows) == close(WHOLE)
    assert lifegap.crude_rate(rows)["deaths"].item() == ROWS["deaths"].sum()


def test_deaths_and_people_may_come_apart_in_their_own_bands():
    people = summed(ROWS.replace({"age": {"<1": "0-4", "1-4": "0-4"}}), "county", "sex").drop(columns="deaths")
    merged = summed(ROWS.replace({"age": {"<1": "0-4", "1-4": "0-4"}}))
    weights = [by_hand.US2000[:2].sum(), *by_hand.US2000[2:]]
    assert rate([ROWS.drop(columns="population"), people]) == close(by_hand.adjusted_rate(merged, weights))


def test_a_population_that_each_level_repeats_counts_once():
    whole = summed(ROWS)
    home = whole.assign(place_of_death="Home", deaths=whole["deaths"] // 3)
    rows = pd.concat([home, whole.assign(place_of_death="Hospital", deaths=whole["deaths"] - home["deaths"])])
    assert rate(rows, deaths_only=["place_of_death"], dimensions=["place_of_death"]) == close(WHOLE)


def test_deaths_of_an_unknown_group_count_in_the_total():
    unknown = pd.DataFrame([{"year": 2019, "county": "Ash", "sex": "Unknown", "age": "85+", "deaths": 40}])
    assert lifegap.crude_rate(pd.concat([ROWS, unknown]))["deaths"].item() == ROWS["deaths"].sum() + 40


def test_years_are_pooled_as_person_years():
    rows = counties(years=[2018, 2019])
    assert rate(rows) == close(by_hand.adjusted_rate(summed(rows)))
    assert pd.isna(rate(rows.query("year == 2019 or county == 'Ash'")))


def test_a_missing_part_leaves_no_sum():
    found = lifegap.adjusted_rate(ROWS.drop(index=3), by="county")
    assert list(found["rate"].isna()) == [True, False]
    assert found["note_codes"][0] == "no_death_count"


def test_a_hidden_count_is_a_range():
    rows = summed(ROWS).astype({"deaths": object})
    ends = [by_hand.adjusted_rate(rows.assign(deaths=rows["deaths"].mask(rows.index == 2, n))) for n in (1, 9)]
    rows.loc[2, "deaths"] = "Suppressed"
    assert list(lifegap.adjusted_rate(rows).loc[0, ["rate_min", "rate_max"]]) == close(ends)


def test_ages_can_be_restricted():
    own = summed(ROWS)[4:6]
    assert rate(ROWS, ages="25-44") == close(
        by_hand.adjusted_rate(own, by_hand.US2000[4:6] / by_hand.US2000[4:6].sum())
    )
    assert lifegap.crude_rate(ROWS, ages="25-44")["deaths"].item() == own["deaths"].sum()


def test_a_doubtful_population_gives_no_rate_until_it_is_settled():
    rows = ROWS.assign(year="2015-2019", deaths=ROWS["deaths"] * 5)
    with pytest.warns(LifegapWarning, match="population-is") as warned:
        assert pd.isna(rate(rows))
    assert warned[0].filename == __file__
    assert rate(rows, population_is="average") == close(WHOLE)


def test_a_population_in_thousands_gives_no_rate():
    with pytest.warns(LifegapWarning, match="thousands"):
        assert pd.isna(rate(ROWS.assign(population=ROWS["population"] // 1000)))


def test_a_partial_year_has_no_rate_and_spoils_a_pool():
    rows = counties(years=[2018, 2019])
    found = lifegap.crude_rate(rows, by="year", covers="2018..2019-06-30")
    assert list(found["rate"].isna()) == [False, True]
    with pytest.raises(LifegapError, match="cannot be pooled"):
        rate(rows, covers="2018..2019-06-30")


CAUSES = pd.concat(
    [ROWS.assign(cause="Cancer", deaths=ROWS["deaths"] // 4), ROWS.assign(cause="Stroke", deaths=ROWS["deaths"] // 9)]
)
RACES = counties(names=("White", "Non-Hispanic White", "Black")).rename(columns={"county": "race"})


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: rate(CAUSES), "several causes"),
        (lambda: rate(RACES), "not known to add up"),
        (lambda: rate(counties(years=["2015-2017", "2016-2018"]), population_is="person-years"), "overlap"),
        (lambda: rate(ROWS, by="conty"), "Did you mean county"),
        (lambda: rate(ROWS, by="age"), "holds the ages"),
        (lambda: rate(ROWS, standard="mars"), "standard"),
        (lambda: rate(ROWS, confidense=0.9), "Did you mean confidence"),
        (lambda: rate(ROWS, official_rates="x.csv"), "needs a warehouse"),
        (lambda: rate(ROWS[:0]), "no rows"),
        (lambda: rate("deaths.csv"), "pandas frame"),
        (lambda: rate(ROWS.assign(deaths=-1)), "-1"),
        (lambda: rate(ROWS.drop(columns="deaths")), "no column holds deaths"),
        (lambda: rate(ROWS.assign(state="Ohio"), by="state"), "name the groups together"),
        (lambda: lifegap.life_table(CAUSES, by="cause"), "all causes"),
        (lambda: lifegap.gap(ROWS, "county", "Asch"), "Did you mean Ash"),
        (lambda: lifegap.decompose(ROWS, "year", 2019), "no other level"),
        (lambda: lifegap.trend(ROWS), "three periods"),
        (lambda: lifegap.risk_scores(ROWS, "year"), "two groups or more"),
        (lambda: lifegap.draw(ROWS), "takes the result"),
    ],
)
def test_what_cannot_be_answered_is_refused_with_its_cause(call, words):
    with pytest.raises(LifegapError, match=words):
        call()


def test_a_call_keeps_nothing_of_the_one_before():
    first = lifegap.adjusted_rate(ROWS)
    for rows, settings in [
        (ROWS.assign(deaths=ROWS["deaths"] + 1), {}),
        (ROWS, {"standard": "who2000"}),
        (ROWS, {"confidence": 0.8}),
        (ROWS, {"open_age": 65}),
    ]:
        assert lifegap.adjusted_rate(rows, **settings)["ci_lower"].item() != first["ci_lower"].item()
        pd.testing.assert_frame_equal(lifegap.adjusted_rate(ROWS), first)
