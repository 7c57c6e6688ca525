"""The tree that the readers decide is the one that is summed, compared and protected. Every table is synthetic."""

import made_up
import numpy as np
import pandas as pd
import pytest

from lifegap.disclosure.policy import Policy
from lifegap.publish.releasing import Request, released

POOL = "structure"
SIX = made_up.leaves(np.random.default_rng(5), ["Ash", "Birch", "Cedar", "Elm", "Fir", "Oak"])
PEOPLE, DEATHS = sum(SIX.values()).sum(axis=1)
NORTH = ["Ash", "Birch", "Cedar"]
RANDOM = range(200, 210)


def total(names, kind=1):
    return sum(SIX[name][kind].sum() for name in names)


def datasets(folder):
    rows = made_up.table(SIX)
    zoned = rows.assign(health_zone=np.where(rows.county.isin(NORTH), "North", "South"))
    deaths, people = rows.drop(columns="population"), rows.drop(columns="deaths")
    everyone = sum(SIX.values())
    sites = {name: np.array([everyone[0], SIX[name][1]]) for name in NORTH}
    fifths = [("Main", 1), ("Main", 2), ("Main", 3), ("Main", 4), ("Isle", 2), ("Isle", 4)]
    island = pd.concat(
        made_up.table({area: figures}, quintile=fifth)
        for (area, fifth), figures in zip(fifths, SIX.values(), strict=True)
    )
    small = np.array([SIX["Ash"][0] // 9, [20, 20, 20, 20, 20, 3]])
    margins = {"Eigen": SIX["Elm"], "Miete": SIX["Oak"] + small, "Stadt": SIX["Elm"] + SIX["Oak"], "Dorf": small}
    sexes = pd.concat([rows.assign(sex="Female"), rows.assign(sex="Male"), deaths[:1].assign(sex="Unknown", deaths=40)])
    listed = {
        "one_unknown": {"files": sexes, "flat": ["county"]},
        "stated": {
            "files": rows,
            "hierarchy": ["county=Hills:Ash+Birch", "county=North:Hills+Cedar"],
            "flat": ["county"],
        },
        "zones": zoned,
        "crossed": {"files": zoned, "dimensions": ["health_zone"], "flat": ["county"]},
        "question": {
            "files": made_up.table({n: SIX[n] for n in NORTH} | {"Vermont": everyone}),
            "absent_is_zero": True,
        },
        "some_people": {
            "files": [
                deaths[deaths.county.isin(NORTH)],
                pd.concat([people, made_up.table({"Statewide": everyone})])[people.columns],
            ],
            "absent_is_zero": True,
        },
        "leftover": {
            "files": [deaths.replace({"Oak": "Not assigned"}), people[people.county != "Oak"]],
            "flat": ["county"],
        },
        "misspelt": {"files": [deaths.replace({"Oak": "Oke"}), people], "flat": ["county"]},
        "sites": made_up.table(sites, "lokalisation").query("not (lokalisation == 'Ash' and age == '0-14')"),
        "island": {"files": island, "absent_is_zero": True},
        "countries": made_up.table(dict(zip(["United States", "Mexico", "Georgia"], SIX.values(), strict=False))),
        "margins": made_up.table(margins, "gruppe"),
    }
    listed["sites"] = {"files": listed["sites"], "absent_is_zero": True}
    listed |= {f"random_{seed}": made_up.hierarchy(seed).rows for seed in RANDOM}
    quick = {"skip": ["risk_scores", "bounds", "pairs", "decomposition"]}
    listed = {name: quick | (each if isinstance(each, dict) else {"files": each}) for name, each in listed.items()}
    return listed


def by_area(built, dataset, **equal):
    return built.rows("crude_rates", dataset, **equal).set_index("area")


def test_a_stated_tree_is_summed_tier_by_tier(built):
    rows = by_area(built, "stated")
    assert rows.deaths[["Hills", "North", "All"]].tolist() == [total(NORTH[:2]), total(NORTH), DEATHS]
    assert rows.population["North"] == total(NORTH, 0)
    assert built.row("levels", "stated", level="Hills")[["parent", "decided_by"]].tolist() == ["North", "setting"]


def test_an_index_runs_over_the_finest_tier(built):
    indices = [built.rows("inequality_indices", name, dimension="area").value for name in ("stated", "zones")]
    pd.testing.assert_series_equal(*indices)
    rates = built.rows("adjusted_rates", "zones").set_index("area").rate[list(SIX)]
    shares = np.array([total([name], 0) for name in SIX]) / PEOPLE
    found = built.row("inequality_indices", "zones", measure="adjusted_rate", statistic="bgv")
    assert found.value == pytest.approx(shares @ (rates - shares @ rates) ** 2)


def test_counties_nest_in_zones(built):
    assert by_area(built, "zones").deaths[["North", "All"]].tolist() == [total(NORTH), DEATHS]
    crossed = built.rows("crude_rates", "crossed").set_index(["area", "health_zone"]).deaths
    assert crossed.notna().all()
    assert [crossed["All", "North"], crossed["Ash", "All"], crossed["All", "All"]] == [
        total(NORTH),
        total(["Ash"]),
        DEATHS,
    ]


def test_what_is_not_summed_has_no_figure(built):
    assert "All" not in by_area(built, "question").index
    assert built.rows("inequality_indices", "question").empty
    assert "Does Vermont contain" in built.issues("question")["total_suspected"]
    assert set(by_area(built, "some_people").query("rate >= 0").index) == set(NORTH)


def test_a_leftover_adds_deaths_and_no_people(built):
    assert by_area(built, "leftover").rate["All"] == pytest.approx(1e5 * DEATHS / (PEOPLE - total(["Oak"], 0)))
    assert pd.isna(by_area(built, "misspelt").rate["All"])


def test_a_repeated_population_counts_once(built):
    rows = built.rows("crude_rates", "sites").set_index("lokalisation")
    assert set(rows.population) == {PEOPLE}
    assert rows.deaths["All"] == total(NORTH) - SIX["Ash"][1, 0]


def test_an_area_is_whole_with_the_levels_that_it_has(built):
    assert by_area(built, "island", quintile="All").population[["Isle", "All"]].tolist() == [
        total(["Fir", "Oak"], 0),
        PEOPLE,
    ]
    assert by_area(built, "island", quintile="1").deaths["All"] == total(["Ash"])
    slope = built.row("inequality_indices", "island", area="Isle", measure="adjusted_rate", statistic="sii")
    assert pd.notna(slope.value)


def test_a_country_among_countries_contains_nothing(built):
    assert by_area(built, "countries").deaths["All"] == total(NORTH)


def test_each_margin_is_protected_on_its_own(built):
    with released(Request(built.path, Policy(exact=True), datasets=["margins"])) as release:
        withheld = release.con.execute("select gruppe from cells where age_from = 85 and deaths is null").fetchall()
    assert ("Dorf",) in withheld
    assert {("Stadt",), ("All",)} & set(withheld)


@pytest.mark.parametrize("seed", RANDOM)
def test_a_random_hierarchy_has_the_right_total_or_none(built, seed):
    case, name = made_up.hierarchy(seed), f"random_{seed}"
    top = built.row("levels", name, is_total=True)
    rows = built.rows("crude_rates", name, **{top.dimension: top.level})
    if rows.empty:
        assert "are not summed" in " ".join(built.issues(name).values())
    else:
        assert rows.deaths_min.sum() - case.slack <= case.deaths <= rows.deaths_max.sum() + case.slack


def test_a_total_has_the_deaths_of_an_unknown_level_that_only_one_area_lists(built):
    assert built.row("crude_rates", "one_unknown", area="All", sex="All").deaths == 2 * DEATHS + 40
