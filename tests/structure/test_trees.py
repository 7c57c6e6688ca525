"""What the readers decide about each kind of table, without a build. Every table is synthetic."""

import made_up
import numpy as np
import pandas as pd
import pytest

from lifegap import LifegapError, config
from lifegap.cli import main
from lifegap.read.pipeline import dataset
from lifegap.settings import File

SIX = made_up.leaves(np.random.default_rng(5), ["Ash", "Birch", "Cedar", "Elm", "Fir", "Oak"])
EVERYONE = sum(SIX.values())


def some(*names):
    return {name: SIX[name] for name in names}


def summed(*names):
    return sum(some(*names).values())


@pytest.fixture
def read(tmp_path):
    def read(*frames, **settings):
        files = [File(tmp_path / f"{number}.csv") for number in range(len(frames))]
        for frame, file in zip(frames, files, strict=True):
            frame.to_csv(file.path, index=False)
        reading = dataset.read(config.datasets(files, "test", settings, None)[0], tmp_path)
        reading.intake.con.close()
        reading.warnings = " ".join(f"{i.message} {i.remedy}" for i in reading.intake.issues if i.severity == "warning")
        return reading

    return read


def parents(tree):
    return {level: node.parent for level, node in tree.nodes.items()}


@pytest.mark.parametrize("name", ["Insgesamt", "Statewide", "Total, all counties", "Whole state", "Yhteensä"])
def test_a_word_for_everyone_is_the_total_of_some_parts(read, name):
    reading = read(made_up.table(some("Ash", "Elm") | {name: EVERYONE}))
    tree = reading.trees["area"]
    assert (tree.total, [node.adds for node in tree.nodes.values()], reading.warnings) == (name, [False, False], "")


@pytest.mark.parametrize("name", ["Vermont", "Scotland", "Deutschland", "All Kent districts"])
def test_a_wider_name_among_some_parts_is_a_question(read, name):
    rows = made_up.table(some("Ash", "Elm", "Oak") | {name: EVERYONE})
    reading = read(rows)
    assert reading.trees["area"].is_undecided
    assert f"--total 'area={name}'" in reading.warnings
    assert read(rows, totals={"county": name}).trees["area"].total == name
    assert not read(rows, flat=["county"]).warnings


def test_a_level_larger_than_many_others_together_is_a_question(read):
    city = made_up.leaves(np.random.default_rng(1), ["Metropolis"], 20_000_000)
    reading = read(made_up.table(SIX | city))
    assert (reading.trees["area"].is_undecided, "--flat area" in reading.warnings) == (True, True)
    counties = {f"{name} County": figures for name, figures in (SIX | city).items()}
    assert not read(made_up.table(counties)).warnings


def test_round_sizes_that_add_up_by_design_are_no_subtotal(read):
    rng = np.random.default_rng(2)
    people = {name: size * 1000 * np.arange(6, 0, -1) for size, name in enumerate(SIX, 1)}
    reading = read(made_up.table({name: np.array([n, rng.poisson(n * made_up.RATES)]) for name, n in people.items()}))
    assert (set(parents(reading.trees["area"]).values()), reading.warnings) == ({"All"}, "")


def test_people_that_add_up_beside_deaths_that_do_not_are_a_question(read):
    reading = read(made_up.table(SIX | {"Wold": EVERYONE * [[1], [0.7]]}))
    assert "its people equal their sum, and its deaths do not" in reading.warnings


def test_unions_that_overlap_are_counted_once(read):
    unions = {"Hills": summed("Ash", "Birch"), "Woods": summed("Birch", "Cedar", "Elm", "Oak")}
    tree = read(made_up.table(SIX | unions)).trees["area"]
    assert sum((SIX | unions)[level][1].sum() for level in tree.roots()) == EVERYONE[1].sum()


def test_a_zone_of_one_county_is_not_added_to_it(read):
    zones = {"North": summed("Ash", "Birch", "Cedar", "Elm", "Fir"), "Island": SIX["Oak"]}
    tree = read(made_up.table(SIX | zones)).trees["area"]
    assert sum((SIX | zones)[level][1].sum() for level in tree.roots()) == EVERYONE[1].sum()


@pytest.mark.parametrize("total", [{}, {"Total": EVERYONE}, {"Wold": EVERYONE}])
def test_two_margins_in_one_column(read, total):
    margins = {"Eigen": summed("Ash", "Birch"), "Miete": summed("Cedar", "Elm", "Fir", "Oak")}
    margins |= {"Stadt": summed("Ash", "Cedar"), "Rand": summed("Birch", "Elm"), "Dorf": summed("Fir", "Oak")}
    tree = read(made_up.table(margins | total, "gruppe")).trees["gruppe"]
    ways = {frozenset(lv for lv, node in tree.nodes.items() if node.breakdown == number) for number in (1, 2)}
    assert ways == {frozenset(["Eigen", "Miete"]), frozenset(["Stadt", "Rand", "Dorf"])}


def test_subtotals_after_their_parts_are_found_among_many_levels(read):
    counties = made_up.leaves(np.random.default_rng(3), [f"C{number:03}" for number in range(450)])
    levels = {}
    for zone in range(30):
        members = dict(list(counties.items())[15 * zone : 15 * zone + 15])
        levels |= members | {f"Z{zone}": sum(members.values())}
    assert read(made_up.table(levels)).trees["area"].roots() == [f"Z{zone}" for zone in range(30)]


def test_a_bounded_search_says_where_it_stopped(read):
    counties = made_up.leaves(np.random.default_rng(3), [f"C{number}" for number in range(40)])
    (issue,) = (each for each in read(made_up.table(counties)).intake.issues if each.code == "search_bounded")
    assert "Among the 40 levels of area" in issue.message


def test_a_sample_of_a_large_table_is_checked_on_all_of_it(read, monkeypatch):
    monkeypatch.setattr("lifegap.read.hierarchy.evidence._MOST_FIGURES", 100)
    levels = made_up.leaves(np.random.default_rng(4), list(SIX), years=40)
    levels["Wold"] = sum(levels.values())
    assert read(made_up.table(levels)).trees["area"].total == "Wold"
    levels["Wold"][:, 7] /= 2
    assert read(made_up.table(levels)).trees["area"].total == "All"


@pytest.mark.parametrize(
    ("hierarchy", "message"),
    [
        ({"county": {"North": ["Ash", "Elmm"]}}, "names Elmm, which is not a level of area. Did you mean Elm"),
        ({"county": {"North": ["Ash"], "South": ["Ash"]}}, "puts Ash under both North and South"),
        ({"county": {"Ash": ["Elm"], "Elm": ["Ash"]}}, "inside itself"),
        ({"colour": {"Ash": ["Elm"]}}, "names the dimension colour"),
        (["county=Ash"], "DIMENSION=PARENT:A\\+B"),
    ],
)
def test_a_wrong_hierarchy_is_refused(read, hierarchy, message):
    with pytest.raises(LifegapError, match=message):
        read(made_up.table(SIX), hierarchy=hierarchy)


def test_an_estimate_and_its_bounds(read):
    def rows(*names):
        scaled = {name: EVERYONE * [[1], [scale]] for name, scale in zip(names, (1, 0.9, 1.1), strict=True)}
        return made_up.table(scaled, "statistik").drop(columns="population")

    with pytest.raises(LifegapError, match="--only 'statistik=Estimate'"):
        read(rows("Estimate", "Lower 95%", "Upper 95%"))
    assert "--only 'statistik=keski'" in read(rows("keski", "ala", "ylä")).warnings
    assert read(rows("keski", "ala", "ylä"), only={"statistik": "keski"}).trees == {}


def test_a_population_that_every_sex_repeats_is_a_question(read):
    halves = {sex: EVERYONE * [[1], [0.2]] for sex in ("Female", "Male")}
    assert "--deaths-only sex" in read(made_up.table(halves, "sex")).warnings


def test_fips_codes_are_one_key_across_files(read):
    deaths = made_up.table({"1001.0": SIX["Ash"], "1003": SIX["Elm"], "39001": SIX["Oak"]}, "fips")
    people = made_up.table(some("Ash", "Elm", "Oak"))
    people["state_fips"] = np.repeat(["01", "1", "39"], 6)
    people["county_fips"] = np.repeat(["001", "3", "1"], 6)
    reading = read(deaths.drop(columns="population"), people.drop(columns="deaths"))
    assert reading.outline.deaths["area"] == reading.outline.population["area"] == ["Ash", "Elm", "Oak"]
    assert reading.trees["area"].codes == {"Ash": "01001", "Elm": "01003", "Oak": "39001"}


def test_a_states_code_contains_its_counties_only(read):
    codes = {"39000": summed("Ash", "Elm", "Fir"), "39001": SIX["Ash"], "18000": summed("Oak", "Cedar")}
    tree = read(made_up.table(codes | {"18001": SIX["Oak"], "18003": SIX["Cedar"]}, "fips")).trees["area"]
    assert parents(tree) == {"39000": "All", "39001": "39000", "18000": "All", "18001": "18000", "18003": "18000"}
    assert (tree.nodes["39001"].adds, tree.nodes["18001"].adds) == (False, True)


def test_a_tier_of_one_place_holds_some_of_the_tier_below(read):
    rows = made_up.table(some("Ash", "Elm") | {"Wold": EVERYONE}, "area")
    assert read(rows.assign(level=np.repeat(["County", "County", "Region"], 6))).trees["area"].total == "Wold"


@pytest.mark.parametrize(
    "levels",
    [
        ["Low", "Middle", "High"],
        ["Under $25,000", "$25,000 to $49,999", "$100k or more"],
        ["Least deprived", "2", "3", "Most deprived"],
        ["Class I", "Class II", "Class IV"],
        ["No schooling", "Primary", "Secondary", "Tertiary"],
    ],
)
def test_an_order_that_the_labels_show(read, levels):
    tree = read(made_up.table(dict(zip(levels, SIX.values(), strict=False)), "income")).trees["income"]
    assert sorted(tree.positions, key=tree.positions.get) == levels


def test_an_order_that_they_do_not_is_asked_for(read):
    assert "--order 'income=Ash,Birch,Cedar'" in read(made_up.table(some("Ash", "Birch", "Cedar"), "income")).warnings


def test_a_sum_of_causes_is_not_ranked_with_its_parts(read):
    causes = {"Lunge": SIX["Ash"], "Darm": SIX["Elm"], "Krebs": summed("Ash", "Elm"), "Herz": SIX["Oak"]}
    rows = made_up.table(causes, "cause").drop(columns="population")
    assert read(rows).intake.nested_causes == {"Lunge", "Darm"}
    assert "--total 'cause=Krebs'" in read(rows[rows.cause != "Herz"]).warnings


def test_check_prints_the_tree_with_its_reasons(tmp_path, capsys):
    levels = SIX | {"Hills": summed("Ash", "Birch"), "Wold": EVERYONE}
    pd.DataFrame(made_up.table(levels)).to_csv(path := tmp_path / "rows.csv", index=False)
    assert main(["check", str(path)]) == 0
    said = capsys.readouterr().out
    assert "area: Wold [numbers: it equals their sum in every cell]" in said
    assert "      + Ash, Birch [numbers: Hills equals their sum in every cell]" in said


@pytest.mark.parametrize("name", ["North region subtotal", "State of Ohio", "Gesamtes Bundesgebiet"])
def test_a_label_that_says_it_holds_others_is_a_question(read, name):
    assert read(made_up.table(some("Ash", "Elm", "Oak") | {name: EVERYONE})).trees["area"].is_undecided


def test_of_which_lies_in_the_row_before_it(read):
    levels = {"Ash": SIX["Ash"], "Elm": summed("Elm", "Fir"), "of which: Elm city": SIX["Fir"], "Oak": SIX["Oak"]}
    node = read(made_up.table(levels)).trees["area"].nodes["of which: Elm city"]
    assert (node.parent, node.adds) == ("Elm", False)


def test_each_zone_has_a_row_named_total(read):
    zones = {"North": ["Ash", "Birch", "Cedar"], "South": ["Elm", "Fir", "Oak"]}
    rows = pd.concat(made_up.table(some(*each) | {"Total": summed(*each)}, health_zone=z) for z, each in zones.items())
    assert read(rows).trees["area"].roots() == list(zones)


def test_the_census_bureaus_state_and_county_numbers_are_a_code(read):
    people = made_up.table({1: SIX["Ash"], 3: SIX["Elm"]}, "COUNTY", STATE=39).drop(columns="deaths")
    deaths = made_up.table({39001: SIX["Ash"], 39003: SIX["Elm"]}, "FIPS").drop(columns="population")
    assert list(read(deaths, people).trees["area"].nodes) == ["39001", "39003"]
