"""The declared release, on synthetic lists of deaths and on small tables whose answers can be worked out by hand."""

import shutil
from itertools import product

import numpy as np
import openpyxl
import pandas as pd
import pytest
import yaml

from audit import counts
from builds import copy_of, cut_to, with_marts_as_views
from lifegap.catalogue.marts import MARTS
from lifegap.cli import main
from lifegap.disclosure import suppression
from lifegap.disclosure.computed import Computed
from lifegap.warehouse import axes
from lifegap.warehouse.current import open_current
from support import ROOT

POOL = "releases"
COUNTIES = {"Ash": 0.5, "Box": 0.3, "Cedar": 0.12, "Dogwood": 0.06, "Elm": 0.02}
CODES = {"I219": 0.4, "C349": 0.3, "J449": 0.15, "X700": 0.08, "E119": 0.05, "A419": 0.015, "O721": 0.005}
BANDS = ["0-4", *(f"{age}-{age + 4}" for age in range(5, 85, 5)), "85+"]
MOVES = range(3)
OWN_LIST = pd.DataFrame(
    {"cause": ["Lung infections", "Lung infections of other kinds", "Flu"], "codes": ["J09-J18", "J12-J18", "J09-J11"]}
)
THREE_YEARS = (2020, 2021, 2022)


def listed(deaths=900, years=(2021, 2022)):
    rng = np.random.default_rng(7)
    return pd.DataFrame(
        {
            "Date of death": [
                f"{rng.choice(years)}-{rng.integers(1, 13):02}-{rng.integers(1, 29):02}" for _ in range(deaths)
            ],
            "Age": (100 - rng.gamma(2.5, 11, deaths)).clip(1).astype(int),
            "Sex": rng.choice(["F", "M"], deaths),
            "County of residence": rng.choice(list(COUNTIES), deaths, p=list(COUNTIES.values())),
            "Underlying cause": rng.choice(list(CODES), deaths, p=list(CODES.values())),
        }
    )


def people(years=(2021, 2022)):
    rows = product(years, COUNTIES, ["Female", "Male"], BANDS)
    rows = [(*row, round((2000 + 40 * len(row[2]) + 9 * len(row[3])) * COUNTIES[row[1]])) for row in rows]
    return pd.DataFrame(rows, columns=["year", "county", "sex", "age", "population"])


def moved(seed):
    """One death in the smallest county, where every cause and age is withheld, has another age or cause."""
    rng, rows = np.random.default_rng(seed), listed()
    place = rng.choice(np.flatnonzero(rows["County of residence"] == "Elm"))
    if seed % 2:
        rows.loc[place, "Underlying cause"] = rng.choice(["A419", "O721", "G309"])
    else:
        rows.loc[place, "Age"] = rng.choice([3, 11, 17])
    return rows


def by_code():
    counts = {
        2021: {"J101": 14, "J189": 25, "I219": 71, "C349": 52},
        2022: {"J101": 4, "J189": 30, "I219": 83, "C349": 47},
    }
    rows = [(year, 80, code) for year, own in counts.items() for code, deaths in own.items() for _ in range(deaths)]
    return pd.DataFrame(rows, columns=["Year of death", "Age", "Underlying cause"])


def table(deaths, *columns):
    return pd.DataFrame([(*key, n, 9000) for key, n in deaths.items()], columns=[*columns, "deaths", "population"])


def by_county(periods, **series):
    return {(*period, county): n for county, own in series.items() for period, n in zip(periods, own, strict=True)}


YEARS = [(year,) for year in range(2011, 2015)]
POOLED = table(by_county(YEARS, Oak=[17, 12, 4, 19], Fir=[66, 71, 58, 80], Yew=[41, 52, 47, 44]), "year", "county")
SINCE_JANUARY = [("2022-01-01", end) for end in ("2022-06-30", "2022-07-31", "2022-08-31")]
SPANS = [("2011-2013",), ("2011-2012",), ("2011",), ("2012",)]


def in_turn():
    """Datasets that a warehouse holds one after another, under one name."""
    deaths = listed(1500, (2020, 2021, 2022, 2023))
    settings = {"pool": [1, 2], "skip": ["bounds", "pairs", "joinpoints", "risk_scores"]}
    for name, last in (("first", "2022-12-31"), ("second", "2024")):
        yield name, {"files": [deaths[deaths["Date of death"] <= last], people(range(2020, 2024))], **settings}
    for oak in (10, 9):
        yield f"revised_{oak}", table({("Oak",): oak, ("Fir",): 150, ("Yew",): 130}, "county")
    for end, oak in (("2022-06-30", 31), ("2022-08-31", 34)):
        deaths = by_county([("2022-01-01", end)], Oak=[oak], Fir=[2 * oak + 20 * (oak > 31)], Yew=[5 * oak])
        yield f"grown_{oak}", table(deaths, "start date", "end date", "county")


def datasets(folder):
    quick = {"skip": ["bounds", "pairs", "joinpoints"], "causes_final": True}
    lone = pd.DataFrame([["2023-02-11", 33, "F", "Elm", "W740"]], columns=listed().columns)
    entries = {
        "state": {"files": [listed(), people()], **quick},
        "list": {"files": listed(), **quick},
        "lone": {"files": [pd.concat([listed(), lone]), people()], **quick},
        **{f"state_{seed}": {"files": [moved(seed), people()], **quick} for seed in MOVES},
        **{f"list_{seed}": {"files": moved(seed), **quick} for seed in MOVES},
        "rolling_ages": {
            "files": [listed(1200, THREE_YEARS), people(THREE_YEARS)],
            "pool": [1, 3],
            "age_groups": ["0-74", "25-44"],
            **quick,
        },
        "nchs": {"files": by_code(), "causes": "nchs_113", **quick},
        "own_list": {"files": by_code(), "causes": OWN_LIST, **quick},
        "pooled": {"files": POOLED, "pool": [2, 3]},
        "rolling": {"files": POOLED, "pool": [1, 2]},
        "running": table(
            by_county(SINCE_JANUARY, Oak=[31, 33, 38], Fir=[70, 85, 99], Yew=[45, 57, 70]),
            "start date",
            "end date",
            "county",
        ),
        "spans": table(
            by_county(SPANS, Oak=[28, 26, 14, 12], Fir=[130, 88, 40, 48], Yew=[90, 55, 25, 30]), "period", "county"
        ),
        "ones": table({(f"Town {n:02}",): int(n < 25) for n in range(30)}, "county"),
        "nines": table({("Oak",): 9, ("Fir",): 9, ("Yew",): 9, ("Elm",): 0}, "county"),
        "plain": table({("Oak",): 4, ("Fir",): 15, ("Yew",): 300, ("Elm",): 280, ("Box",): 0}, "county"),
        "large": table({("Oak",): 40, ("Fir",): 150, ("Yew",): 130}, "county"),
    }
    return entries | dict(in_turn())


@pytest.fixture
def run(built, tmp_path):
    def run(dataset, *arguments, db=built.path, **config):
        (path := tmp_path / "lifegap.yml").write_text(yaml.safe_dump(config))
        return main([*map(str, arguments), "--db", str(db), "--dataset", dataset, "--config", str(path)])

    return run


@pytest.fixture
def export(built, run, tmp_path):
    def export(dataset, *flags, folder=None, **config):
        folder = tmp_path / (folder or dataset)
        chosen = (f"--table={name}" for name in ("cells", "crude_rates"))
        assert run(dataset, "export", folder, *chosen, *flags, **config) == 0
        return {file.stem: built.query("from read_parquet(?)", [str(file)]) for file in folder.iterdir()}

    return export


@pytest.fixture(scope="module")
def everything(built, tmp_path_factory):
    """The folder of one export of every dataset, with no settings."""
    folder = tmp_path_factory.mktemp("everything")
    chosen = [f"--dataset={name}" for name in sorted(set(built.datasets()) - dict(in_turn()).keys())]
    assert main(["export", str(folder), "--db", str(built.path), *chosen]) == 0
    built.path.with_suffix(".releases").unlink()
    return folder


@pytest.fixture(scope="module")
def written(built, everything):
    """Gives one dataset's tables from that export."""
    tables = {file.stem: built.query("from read_parquet(?)", [str(file)]) for file in everything.iterdir()}
    return lambda dataset: {name: rows[rows.dataset == dataset] for name, rows in tables.items()}


def audited(db, dataset, *folders):
    with open_current(db) as con:
        return counts.audit(con, dataset, folders)


@pytest.mark.parametrize("dataset", ["state", "list", "pooled", "rolling", "running", "spans", "ones", "nines"])
def test_no_small_count_is_shown_or_pinned(built, everything, written, dataset):
    tables = written(dataset)
    assert not pd.concat([tables["crude_rates"], tables["cells"]]).deaths_min.between(1, 9).any()
    assert tables["crude_rates"].deaths.isna().any()
    result = audited(built.path, dataset, everything)
    assert (result.small > 0, result.pinned) == (True, [])


def test_a_release_that_is_loaded_in_part_withholds_no_less(built, written, run, tmp_path, monkeypatch):
    """It has the same rows, and each figure is either that of the release loaded whole, or withheld."""
    monkeypatch.setattr(axes, "_MANY_GROUPS", 0)
    with open_current(built.path) as con:
        assert not Computed(con, {"state": axes.axes_of(con, "state")}).is_whole("state")
    # Only the rows of views are chosen.
    db = with_marts_as_views(copy_of(built, tmp_path)).path
    assert run("state", "export", tmp_path / "state", db=db) == 0
    for name, whole in written("state").items():
        if name in MARTS and MARTS[name].of_group and name != "group_index":
            part = built.query("from read_parquet(?)", [str(tmp_path / "state" / f"{name}.parquet")])
            key = [each for each in ("period", "area", "sex", "cause", *MARTS[name].key) if each in whole]
            key += [each for each in whole if each.startswith("other_")]
            part, whole = (
                rows.set_index(
                    pd.Index([str(row) for row in rows[key].astype("string").itertuples(index=False)], dtype=object)
                )
                for rows in (part, whole)
            )
            if name == "gap_benchmarks":
                # These are computed only for the groups whose causes are released.
                whole = whole[whole.index.isin(part.index)]
            assert sorted(part.index) == sorted(whole.index), name
            figures = part.select_dtypes(float).sort_index()
            expected = whole[figures.columns].sort_index().astype(float).where(figures.notna())
            pd.testing.assert_frame_equal(figures, expected, obj=name)
    result = audited(built.path, "state", tmp_path / "state")
    assert (result.small > 0, result.pinned) == (True, [])


def test_marts_that_are_computed_in_batches_have_every_row(built, tmp_path, monkeypatch):
    monkeypatch.setattr("lifegap.disclosure.computed._MANY_GROUPS", 1)
    marts = ["cells", "adjusted_rates", "trends", "changes"]
    with open_current(with_marts_as_views(copy_of(built, tmp_path)).path) as con:
        computed = Computed(con, {"state": axes.axes_of(con, "state")})
        assert len(computed._batches("changes")) > 1
        for mart, name in computed.released(marts, protected=[]).items():
            found, expected = (
                con.sql(f"from {each} where dataset = 'state' order by all").df() for each in (name, mart)
            )
            pd.testing.assert_frame_equal(found, expected, obj=mart)


def test_the_audit_fails_an_export_of_release_0_2(built):
    """It was made from the same table, at commit 8ecd448."""
    pinned = audited(built.path, "pooled", ROOT / "tests" / "release" / "format_2" / "pooled_export").pinned
    assert [each.rpartition(", ")[2] for each in pinned] == ["Oak: 4"]


def test_each_absence_has_its_reason_and_the_cheapest_count_protects(written):
    rows = written("plain")["crude_rates"].set_index("area")
    assert rows.deaths.dropna().to_dict() == {"All": 599, "Box": 0, "Elm": 280, "Yew": 300}
    assert rows.note_codes[["Oak", "Fir"]].tolist() == ["withheld small_count", "withheld protects_another"]


@pytest.mark.parametrize(
    ("dataset", "names"),
    [("nchs", ["Influenza and pneumonia", "Pneumonia", "Influenza"]), ("own_list", list(OWN_LIST.cause))],
)
def test_a_cause_does_not_follow_from_its_whole_and_the_other_part(written, dataset, names):
    """Influenza and pneumonia has 34 deaths in 2022, of which pneumonia has 30."""
    deaths = written(dataset)["crude_rates"].query("period == '2022'").set_index("cause").deaths
    assert deaths[names].isna().tolist() == [False, True, True]


def test_a_dataset_with_no_small_count_is_released_whole(built, written):
    rows = written("large")["crude_rates"].sort_values("area", ignore_index=True)
    pd.testing.assert_frame_equal(
        *(each.dropna(axis=1, how="all") for each in (rows, built.rows("crude_rates", "large"))), check_dtype=False
    )


@pytest.mark.parametrize("seed", MOVES)
@pytest.mark.parametrize("dataset", ["state", "list"])
def test_no_row_or_label_depends_on_a_withheld_death(written, dataset, seed):
    one, other = written(dataset), written(f"{dataset}_{seed}")
    for name in one.keys() - {"datasets", "sources", "data_issues", "checks"}:
        key = {"period", "area", "sex", "cause", "age_from", "age_to", "age_label", "group_key"}
        key |= set(MARTS[name].key if name in MARTS else ()) - {"dataset"}
        rows = [
            set(each[name].filter(sorted(key)).astype(str).fillna("").itertuples(index=False)) for each in (one, other)
        ]
        assert rows[0] == rows[1], name


def test_a_list_with_no_population_has_the_standard_ages(written):
    cells = written("list")["cells"].query("area == 'All' and sex == 'All' and cause == 'All'")
    assert sorted(set(cells.age_from)) == [0, 1, *range(5, 86, 10)]


def test_a_period_or_a_cause_of_one_death_is_named_nowhere(written):
    for name, rows in written("lone").items():
        text = rows.select_dtypes(exclude="number").drop(columns="sha256", errors="ignore").to_csv(index=False)
        assert "2023" not in text, name
        assert "Pregnancy" not in text, name


def test_only_what_is_declared_is_released(written, export, run, tmp_path, capsys):
    crossed = "area != 'All' and sex != 'All' and cause != 'All'"
    assert written("state")["crude_rates"].query(crossed).empty
    where = ["--kind", "ranks", "--where", "sex=Male", "--where", "cause=Neoplasms", "-o", tmp_path / "ranks.png"]
    assert run("state", "map", *where) == 1
    assert "publish: [[area, sex, cause]]" in capsys.readouterr().err
    assert run("state", "map", *where, publish=[["county", "sex", "cause"]]) == 0
    own = {"rows": "area", "where": {"sex": "Male", "cause": "Neoplasms", "period": 2021}}
    rows = export("state", tables=[own])["crude_rates"].query(crossed)
    assert set(rows[["period", "sex", "cause"]].itertuples(index=False, name=None)) == {("2021", "Male", "Neoplasms")}


@pytest.mark.parametrize(
    ("publish", "words"), [(["area"], "a list of lists"), ([["area", "colour"]], "has no dimension colour")]
)
def test_a_wrong_declaration_says_where_it_is(run, tmp_path, capsys, publish, words):
    assert run("state", "export", tmp_path / "out", publish=publish) == 1
    said = capsys.readouterr().err
    assert "lifegap.yml" in said
    assert words in said


def test_a_lower_priority_takes_nothing_from_a_higher(written, export):
    def shown(written):
        return written["crude_rates"].dropna(subset="deaths")[["period", "area", "sex", "cause", "deaths"]]

    first = shown(written("state"))
    more = shown(export("state", publish=[["area", "sex", "cause"]]))
    assert len(first.merge(more)) == len(first) < len(more)


def test_the_whole_area_can_be_exempt_and_the_files_say_so(built, export, run, tmp_path):
    rows = export("state", exempt_whole_area=True)["crude_rates"]
    assert rows.deaths[rows.area == "All"].notna().all()
    assert set(rows.area[rows.deaths.between(1, 9)]) == {"All"}
    metadata = built.query(
        "select decode(value) as v from parquet_kv_metadata(?)", [str(tmp_path / "state/cells.parquet")]
    )
    assert metadata.v.str.contains("whole area are exempt").any()
    assert run("state", "tables", "-o", tmp_path / "t.html", "--exempt-whole-area") == 0
    assert "whole area are exempt" in (tmp_path / "t.html").read_text("utf-8")


def test_later_releases_are_safe_with_earlier_ones(built, export, tmp_path):
    """The first is of an unfinished year. The second has the rest of it, a further year and a further table."""
    written = []
    for name, config in (("first", {}), ("second", {"tables": [{"rows": "area", "columns": ["sex", "cause"]}]})):
        db = cut_to(copy_of(built, tmp_path), {name: "state"}).path
        rows = export("state", folder=name, db=db, **config)["crude_rates"]
        written.append(rows.set_index(["period", "area", "sex", "cause"]).deaths)
    first, second = written[0].align(written[1], join="inner")
    pd.testing.assert_series_equal(first, second)
    assert len(written[1]) > len(first) > 100
    assert audited(db, "state", tmp_path / "first", tmp_path / "second").pinned == []


def test_the_annual_tables_are_safe_with_a_later_export(built, run, export, tmp_path, capsys):
    """The tables decide only their own periods, and the export the rest."""
    assert run("rolling_ages", "tables", "-o", tmp_path / "annual.html") == 0
    export("rolling_ages")
    assert capsys.readouterr().out.count("No small count follows") == 2
    assert audited(built.path, "rolling_ages", tmp_path / "rolling_ages").pinned == []


def test_a_revised_count_is_decided_again_and_the_others_stand(built, export, tmp_path):
    """Oak falls below ten. The other counties are published as they are, so only the total can protect it."""
    for oak in (10, 9):
        db = cut_to(copy_of(built, tmp_path), {f"revised_{oak}": "towns"}).path
        rows = export("towns", db=db)["crude_rates"].set_index("area").deaths
    assert rows.dropna().to_dict() == {"Fir": 150, "Yew": 130}


def test_a_period_that_has_grown_gives_no_small_count_by_its_growth(built, export, tmp_path):
    for oak in (31, 34):
        db = cut_to(copy_of(built, tmp_path), {f"grown_{oak}": "year"}).path
        rows = export("year", db=db)["crude_rates"].set_index("area")
        assert rows.deaths.isna()["Oak"] == (oak == 34)
    assert rows.deaths.isna().sum() == 2


def test_nothing_is_written_unless_it_is_verified(built, run, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(suppression.Program, "best", lambda self, gain, cost, reach: np.ones(len(gain)))
    assert run("plain", "export", tmp_path / "out") == 1
    assert "so nothing was written" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
    assert not built.path.with_suffix(".releases").exists()


def test_a_damaged_record_of_releases_stops_publication(built, run, tmp_path, capsys):
    shutil.copy(ROOT / "README.md", built.path.with_suffix(".releases"))
    assert run("plain", "export", tmp_path / "out") == 1
    assert "the record of earlier releases, cannot be read" in capsys.readouterr().err


def test_the_review_has_each_withheld_count_with_its_range(built, run, tmp_path):
    """Oak and Fir have 19 deaths together. One has 1-9 and the other at least 10."""
    assert run("plain", "review", "-o", tmp_path / "review.xlsx") == 0
    policy, withheld = (
        [list(row) for row in sheet.values] for sheet in openpyxl.load_workbook(tmp_path / "review.xlsx")
    )
    assert policy[0][0].startswith("PRIVATE")
    assert withheld[0][0].startswith("PRIVATE")
    assert ["Whole area exempt", "No"] in policy
    assert withheld[1:] == [
        ["dataset", "area", "ages", "deaths", "suppression", "least", "most"],
        ["plain", "Fir", "All", 15, "secondary", 10, 18],
        ["plain", "Oak", "All", 4, "primary", 1, 9],
    ]
    assert not built.path.with_suffix(".releases").exists()
