"""Synthetic files that tempt a sum to count a death twice, or not at all, against their own sums in pandas."""

import numpy as np
import pandas as pd
import pytest

from bi.checks import assert_sound, summed
from builds import with_views_stored
from support import AGES, counts

POOL = "releases"
OTHER = "Other or not listed"
SEXES = ["Female", "Male"]


def total(rows, **labels):
    keys = [name for name in rows if name not in ("deaths", "population", *labels)]
    return rows.groupby(keys, as_index=False)[["deaths", "population"]].sum().assign(**labels)


def share(rows, part, **labels):
    return rows.assign(deaths=np.random.default_rng(1).binomial(rows.deaths, part), **labels)


PLAIN = counts(1, year=[2019, 2020, 2021], sex=SEXES)
TOWNS = counts(2, area=["Ash", "Elm", "Oak"], year=[2019, 2020, 2021, 2022], sex=SEXES)
COUNTIES = counts(3, area=["Adams County, OH", "Brown County, OH", "Clark County, IN", "Allen County, IN"], sex=SEXES)
STATES = total(COUNTIES.assign(area=COUNTIES.area.str[-2:].map({"OH": "Ohio", "IN": "Indiana"})))
SOME = counts(4, area=["Ohio", "Texas", "Puerto Rico"], sex=SEXES)
NATION = counts(5, 5e6, area=["United States"], sex=SEXES)
CANCER = share(PLAIN, 0.7)
MONTHS = counts(6, 5e4, area=["Elm"], period=[f"2020-{month:02}" for month in range(1, 13)]).drop(columns="population")
YEAR = counts(7, 6e5, area=["Ash"], period=["2020"]).drop(columns="population")
WEEKS = pd.DataFrame({"period": [f"2020-W{week:02}" for week in range(1, 54)], "deaths": range(100, 153)})
UNAGED = pd.DataFrame({"year": 2019, "sex": SEXES, "age": "Unknown", "deaths": [3, 40]})
OLD = pd.DataFrame({"age": ["0-9", "10-19", "20-99", "100+"], "deaths": [10, 20, 900, 30]})
HIDDEN = counts(8, 3000, sex=SEXES)
BY_CODE = pd.DataFrame({"icd10": ["U07", "I21", "I50", "C61"], "deaths": [90, 35, 15, 20], "population": 80_000})
GAP = PLAIN.drop(index=3)


def datasets(folder):
    def without_people(*frames):
        return pd.concat(frames).drop(columns="population")

    above = total(PLAIN, age="All ages")
    year = total(pd.concat([MONTHS, YEAR]).assign(population=0), area="Total", period="2020")
    listed = {
        "tiers": pd.concat([COUNTIES, STATES]),
        "some_counties": pd.concat([COUNTIES[COUNTIES.area != "Adams County, OH"], STATES]),
        "some_states": pd.concat([SOME, NATION]),
        "territory": pd.concat([SOME[SOME.area == "Puerto Rico"], NATION]),
        "cuts": {
            "files": TOWNS,
            "pool": [1, 3],
            "age_groups": ["0-74", "65+"],
            "groupings": [pd.DataFrame({"area": ["Ash", "Elm", "Oak"], "zone": ["North", "North", "South"]})],
        },
        "windows": {"files": TOWNS, "pool": 2},
        "weeks": pd.concat([WEEKS, pd.DataFrame({"period": ["2019", "2020"], "deaths": [5000, 6600]})]),
        "kinds": without_people(MONTHS, YEAR, year),
        "causes": pd.concat(
            [
                PLAIN.assign(cause="All causes"),
                CANCER.assign(cause="Cancer (C00-C97)"),
                share(CANCER, 0.3, cause="Lung cancer (C33-C34)"),
            ]
        ),
        "one_cause": pd.concat(
            [PLAIN.assign(cause="All causes"), CANCER[:11].assign(cause="Cancer"), PLAIN[11:].assign(cause="Cancer")]
        ),
        "overlap": pd.concat(
            [PLAIN.assign(cause="All causes"), CANCER.assign(cause="Cancer"), share(CANCER, 0.8, cause="Smoking")]
        ),
        "uneven_causes": pd.concat([CANCER.assign(cause="Cancer"), total(share(PLAIN, 0.1), sex="All", cause="Falls")]),
        "drugs": pd.concat([PLAIN.assign(cause="Overdoses"), CANCER.assign(cause="Fentanyl")]),
        "unsure_causes": pd.concat([PLAIN.assign(cause="Suicide"), CANCER.assign(cause="Firearm")]),
        "codes": {"files": BY_CODE, "causes": "nchs_113", "causes_complete": True},
        "uneven_areas": pd.concat([TOWNS[TOWNS.area != "Oak"], total(TOWNS[TOWNS.area == "Oak"], sex="All")]),
        "unknown_ages": pd.concat([PLAIN, UNAGED]),
        "above_its_ages": pd.concat([PLAIN, above.assign(deaths=above.deaths + 25)]),
        "no_ages": pd.concat([PLAIN[PLAIN.sex == "Male"], above[above.sex == "Female"]]),
        "gap": GAP,
        "old": OLD,
        "hidden": HIDDEN.assign(deaths=HIDDEN.deaths.astype(object).mask(HIDDEN.deaths.between(1, 9), "Suppressed")),
        "rates": PLAIN.assign(rate=PLAIN.deaths / PLAIN.population * 1e5).drop(columns=["deaths", "population"]),
    }
    quick = {"skip": ["risk_scores", "bounds", "pairs", "decomposition", "joinpoints", "ranks", "smoothing"]}
    listed = {name: quick | (each if isinstance(each, dict) else {"files": each}) for name, each in listed.items()}
    return listed


@pytest.fixture(scope="module")
def built(built):
    return with_views_stored(built, "bi.deaths", "bi.indicators")


def by(rows, *columns):
    return rows.groupby(list(columns) if columns[1:] else columns[0]).deaths.sum().to_dict()


@pytest.mark.parametrize(
    ("dataset", "columns", "expected"),
    [
        ("tiers", "area, sex", by(COUNTIES, "area", "sex")),
        ("tiers", "state_code", {"US-IN": by(STATES, "area")["Indiana"], "US-OH": by(STATES, "area")["Ohio"]}),
        ("some_counties", "state_code, sex", by(STATES.replace({"Ohio": "US-OH", "Indiana": "US-IN"}), "area", "sex")),
        ("some_states", "area", by(SOME, "area") | {OTHER: NATION.deaths.sum() - SOME.deaths[:44].sum()}),
        ("territory", "area", {"Puerto Rico": by(SOME, "area")["Puerto Rico"], "United States": NATION.deaths.sum()}),
        ("cuts", "area, year, sex", by(TOWNS, "area", "year", "sex")),
        ("windows", "area, sex", by(TOWNS, "area", "sex")),
        ("weeks", "year", {2019: 5000, 2020: 6600}),
        ("kinds", "year", {2020: MONTHS.deaths.sum() + YEAR.deaths.sum()}),
        ("causes", "year, sex", by(PLAIN, "year", "sex")),
        (
            "causes",
            "cause = 'Other or not listed'",
            {False: CANCER.deaths.sum(), True: (PLAIN.deaths - CANCER.deaths).sum()},
        ),
        ("overlap", "year, sex", by(PLAIN, "year", "sex")),
        ("uneven_causes", "cause", {"Cancer": CANCER.deaths.sum(), "Falls": share(PLAIN, 0.1).deaths.sum()}),
        ("codes", "cause", {"All": 160}),
        ("drugs", "cause", {"Overdoses": PLAIN.deaths.sum()}),
        ("uneven_areas", "area, year", by(TOWNS, "area", "year")),
        ("unknown_ages", "age_label = 'Unknown'", {False: PLAIN.deaths.sum(), True: 43}),
        ("above_its_ages", "age_label = 'Unknown'", {False: PLAIN.deaths.sum(), True: 6 * 25}),
        ("no_ages", "year, sex", by(PLAIN, "year", "sex")),
        ("gap", "year, sex", by(GAP, "year", "sex")),
    ],
)
def test_a_sum_is_the_files_own(built, dataset, columns, expected):
    assert summed(built, dataset, columns) == expected


def test_the_views_agree_with_the_marts(built):
    assert_sound(built, without_counts={"rates", "unsure_causes"})


def test_the_rest_of_the_causes_has_its_ages(built):
    assert list(summed(built, "causes", "age_label").values()) == [by(PLAIN, "age")[age] for age in AGES]


def test_the_published_index_does_not_tell_where_a_cause_has_every_death(built):
    assert len(built.rows("group_index", "one_cause", cause=OTHER)) == 6
    assert set(built.rows("bi.deaths", "one_cause", cause=OTHER).sex) == {"Female"}


def test_a_split_category_gives_no_cause_a_count_or_a_rank(built):
    rows = built.rows("leading_causes", "codes", measure="deaths").set_index("cause")
    assert rows["rank"].isna().all()
    assert rows.loc["COVID-19", ["value_min", "value_max", "rank_min"]].tolist() == [0, 90, 1]
    assert rows.value.dropna().to_dict() == {"Diseases of heart": 50, "Malignant neoplasms": 20}
    assert built.rows("checks", "codes", passed=False).empty


def test_ages_sort_as_text(built):
    assert list(summed(built, "old", "age_label").values()) == list(OLD.deaths)


def test_counties_have_their_fips_codes(built):
    codes = built.rows("bi.deaths", "tiers").groupby("area").area_code.max()
    assert list(codes[["Adams County, OH", "Allen County, IN"]]) == ["39001", "18003"]


def test_a_hidden_or_missing_count_shows(built):
    rows, is_small = built.rows("bi.deaths", "hidden"), HIDDEN.deaths.between(1, 9)
    hidden = rows[rows.is_hidden]
    assert len(hidden) == is_small.sum() > 0
    assert hidden.deaths.isna().all()
    assert (set(hidden.deaths_min), set(hidden.deaths_max)) == ({1}, {9})
    assert rows.deaths.sum() == HIDDEN.deaths[~is_small].sum()
    assert built.row("bi.deaths", "gap", is_hidden=True).age_label == "15-24"
    assert not built.rows("bi.deaths", "no_ages").is_hidden.any()
