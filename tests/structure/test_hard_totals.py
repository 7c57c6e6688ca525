"""Totals that no label gives away, and tables that only seem to have one. Every table is synthetic."""

import shlex

import made_up
import numpy as np
import pandas as pd
import pytest

import support
from lifegap import LifegapError
from lifegap.cli import main

TOWNS = made_up.leaves(np.random.default_rng(11), ["Ash", "Birch", "Cedar", "Elm", "Fir", "Oak"])
EVERYONE = sum(TOWNS.values())


@pytest.fixture
def saved(tmp_path):
    return lambda rows: support.written(tmp_path, rows if isinstance(rows, str) else rows.to_csv(index=False))


def by_year(deaths, column="county"):
    rows = [(name, 2011 + year, count) for name, counts in deaths.items() for year, count in enumerate(counts)]
    return pd.DataFrame(rows, columns=[column, "year", "deaths"])


def warnings(found):
    return [issue for issue in found.intake.issues if issue.severity == "warning"]


def summed(tree):
    """The levels whose deaths are everyone's."""
    return [tree.total] if tree.total != "All" else [lv for lv in tree.roots() if tree.nodes[lv].adds is not False]


@pytest.mark.parametrize(
    "text",
    [
        "county,deaths\nAsh,31\nElm,52\nOak,17\n,100\n",
        "county,deaths\n,100\nAsh,41\nElm,52\nOak,<10\n",
        "county,deaths,population\nAsh,31,4100\nElm,52,6300\nOak,15,900\n,100,11300\n",
        "county,sex,deaths\nAsh,F,21\nAsh,M,30\nElm,F,14\nElm,M,35\n,,100\n",
        "county,sex,deaths\nAsh,F,21\nAsh,M,30\nAsh,,51\nElm,F,14\nElm,M,35\nElm,,49\n,,100\n",
        "age,deaths\n0-44,9\n45-64,21\n65+,70\n,100\n",
        "cause,deaths\nCancer,41\nStroke,22\nOther,37\n,100\n",
    ],
)
def test_a_blank_row_that_is_the_sum_is_the_total(saved, text):
    rows, said = support.read(saved(text))
    whole = rows.query("area == 'All' and sex == 'All' and cause == 'All' and age_from == 0 and age_to.isna()")
    assert whole.deaths_min.tolist() == [100]
    assert "Unknown" not in {*rows.area, *rows.sex, *rows.cause}
    assert not {"blank_labels", "blank_ages"} & set(said)


def test_a_blank_total_above_subtotals(saved):
    rows = made_up.table(TOWNS | {"Hills": TOWNS["Ash"] + TOWNS["Oak"], "": EVERYONE})
    found, _ = support.read(saved(rows))
    assert found[found.area == "All"].deaths_min.sum() == EVERYONE[1].sum()


def test_a_blank_row_that_may_be_either_is_a_question(saved):
    assert not support.reading(saved("county,deaths\nAsh,31\nElm,52\n,6\n")).trees["area"].is_undecided
    path = saved("year,county,deaths\n2020,Ash,31\n2020,Elm,52\n2020,,240\n")
    assert support.reading(path).trees["area"].is_undecided
    assert support.read(path, totals={"area": "Unknown"})[0].query("area == 'All'").deaths_min.tolist() == [240]
    assert support.reading(path, flat=["area"]).trees["area"].nodes["Unknown"].adds
    with pytest.raises(LifegapError, match="line 4: is the row with a blank area and sex a total"):
        support.read(saved("county,sex,deaths\nAsh,F,31\nElm,M,52\n,,110\n"))


@pytest.mark.parametrize(
    ("column", "names"),
    [("reporting unit", ["Texas", "Ohio", "Utah", "USA"]), ("county", ["Ash", "Elm", "Oak", "Wold"])],
)
def test_a_total_above_parts_with_blanks(saved, column, names):
    deaths = np.random.default_rng(1).integers(300, 900, (3, 8))
    rows = by_year(dict(zip(names, [*deaths, deaths.sum(axis=0)], strict=True)), column).astype({"deaths": "Int64"})
    rows.loc[:4, "deaths"] = None
    (tree,) = support.reading(saved(rows)).trees.values()
    assert tree.total == names[-1]


@pytest.mark.parametrize("seed", range(12))
def test_a_total_that_also_holds_deaths_of_no_county_is_never_added(saved, seed):
    rng = np.random.default_rng(seed)
    deaths = rng.poisson(rng.uniform(60, 600, (rng.integers(3, 12), 1)) * np.ones(rng.integers(3, 8)))
    total = deaths.sum(axis=0) + rng.poisson(deaths.sum(axis=0) * rng.uniform(0.001, 0.04))
    found = support.reading(saved(by_year(dict(zip("ABCDEFGHIJKL", deaths, strict=False)) | {"Wold": total})))
    assert summed(found.trees["area"]) in (["Wold"], [])


def test_a_total_a_few_deaths_above_its_parts_is_found(saved):
    deaths = np.random.default_rng(3).poisson(250, (7, 5))
    rows = by_year(
        dict(zip("ABCDEFG", deaths, strict=True)) | {"Wold": deaths.sum(axis=0) + np.array([9, 4, 12, 7, 8])}
    )
    found = support.reading(saved(rows))
    assert (found.trees["area"].total, warnings(found)) == ("Wold", [])


@pytest.mark.parametrize(
    ("column", "others"),
    [
        ("area", ["JP", "IT", "SE", "NO", "PT"]),
        ("location", ["JPN", "ITA", "SWE"]),
        ("country", ["CA", "DE", "IN"]),
        ("country", ["Korea Rep", "Slovak Rep"]),
    ],
)
def test_the_united_states_holds_no_other_country(saved, column, others):
    found = support.reading(
        saved(made_up.table({"US": EVERYONE * 3} | dict(zip(others, TOWNS.values(), strict=False)), column))
    )
    assert (summed(found.trees["area"]), warnings(found)) == (["United States", *others], [])


def test_codes_of_states_and_of_countries_alike(saved):
    def tree(*others):
        levels = {"US": EVERYONE * 3} | dict(zip(others, TOWNS.values(), strict=False))
        return support.reading(saved(made_up.table(levels, "area"))).trees["area"]

    assert tree("CA", "DE", "IN").is_undecided
    assert tree("CA", "DE", "TX").total == "United States"


@pytest.mark.parametrize("seed", range(10))
def test_small_counts_that_are_equal_or_rounded_make_no_tree(saved, seed):
    rng = np.random.default_rng(seed)
    rounded = 5 * np.round(rng.poisson(rng.uniform(2, 45, (9, 1)), (9, 6)) / 5).astype(int)
    small = rng.integers(0, 4, 20)
    equal = [rng.poisson(300, 20), rng.poisson(280, 20), small, small, [3] * 20, [3] * 20, [6] * 20]
    for deaths in (rounded, equal):
        found = support.reading(saved(by_year(dict(zip("ABCDEFGHI", deaths, strict=False)))))
        assert (len(summed(found.trees["area"])), warnings(found)) == (len(deaths), [])


@pytest.mark.parametrize("seed", range(4))
def test_rounded_subtotals_are_not_added_to_their_parts(saved, seed):
    north, south = np.random.default_rng(seed).poisson(30, (2, 4, 5))
    deaths = 5 * np.round(np.vstack([north, north.sum(axis=0), south, south.sum(axis=0)]) / 5).astype(int)
    found = support.reading(saved(by_year(dict(zip("ABCDEFGHIJ", deaths, strict=True)))))
    assert summed(found.trees["area"]) in (["E", "J"], [])


def test_either_answer_to_a_question_keeps_the_subtotals_that_were_found(saved, capsys):
    path = saved(
        made_up.table(TOWNS | {"Hills": TOWNS["Ash"] + TOWNS["Oak"], "Coast subtotal": EVERYONE - TOWNS["Elm"] // 2})
    )
    (question,) = warnings(support.reading(path))
    flags = shlex.split(question.remedy.rpartition("use ")[2].partition(", and")[0])
    assert main(["check", str(path), *flags]) == 0
    assert "      + Ash, Oak" in capsys.readouterr().out
    path = saved(made_up.table(TOWNS | {"Hills": TOWNS["Ash"] + TOWNS["Oak"], "Coast": TOWNS["Elm"] + TOWNS["Fir"]}))
    tree = support.reading(path, hierarchy={"county": {"Coast": ["Elm", "Fir"]}}).trees["area"]
    assert summed(tree) == ["Birch", "Cedar", "Hills", "Coast"]


def test_a_large_other_with_no_people_is_no_leftover(saved):
    path = saved("tenure,deaths,population\nOwner,410,50000\nRenter,370,39000\nOther,240,\n")
    assert not support.reading(path).trees["tenure"].nodes["Other"].is_leftover
    assert support.reading(path, flat=["tenure"]).trees["tenure"].nodes["Other"].is_leftover


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"flat": ["sex"]}, "flat has no effect"),
        ({"flat": ["cause"]}, "flat has no effect"),
        ({"hierarchy": {"sex": {"All": ["Female"]}}}, "hierarchy has no effect"),
        ({"totals": {"sex": "Both"}}, "totals has no effect"),
        ({"totals": {"county": "Total"}}, "totals has no effect"),
        ({"only": {"sex": "All"}}, "only has no effect"),
        ({"deaths_only": ["site"]}, "deaths_only names the dimension site"),
        ({"deaths_only": ["county"]}, "their populations differ"),
        ({"order": {"county": ["Ash", "Yew"]}}, "names Yew"),
        ({"overlapping_causes": ["Flu"]}, "names Flu"),
        ({"causes_complete": True}, "causes_complete has no effect"),
    ],
)
def test_a_setting_that_would_do_nothing_is_refused(saved, setting, message):
    with pytest.raises(LifegapError, match=message):
        support.reading(saved(made_up.table(TOWNS)), **setting)
