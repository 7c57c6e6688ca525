"""From format 1 to the current one. The expected structure is read off the inputs in format_1/."""

import shutil
import subprocess
import sys
from datetime import date

import duckdb
import pandas as pd
import pytest

import lifegap
from builds import copy_of, cut_to
from lifegap import project, sql
from lifegap.cli import main
from lifegap.terminal import summary
from lifegap.warehouse import merge, migrations, tables
from lifegap.warehouse.current import open_current
from lifegap.warehouse.migrations.format_1 import notes, periods
from support import BLACK, FORMAT_1, USERS_NAMES, WHITE, Built, corrected, merge_into, unpack_format_1

VERSION = "select format_version from lifegap_meta.warehouse"


def change(warehouse, statements):
    duckdb.connect(warehouse.path).execute(statements).close()


def migrate(warehouse):
    with sql.connect(warehouse.path) as con:
        migrations.migrate(con)
    return warehouse


@pytest.fixture(scope="module")
def migrated(tmp_path_factory):
    return migrate(unpack_format_1(tmp_path_factory.mktemp("migrated")))


def levels(warehouse, dataset, dimension, columns):
    with sql.connect(warehouse.path, read_only=True) as con:
        query = f"select level, {columns} from levels where dataset = ? and dimension = ?"
        return {level: tuple(rest) for level, *rest in con.execute(query, [dataset, dimension]).fetchall()}


def test_counties_are_under_their_states(migrated):
    assert levels(migrated, "counties", "area", "parent, adds_to_parent, code") == {
        "All": (None, False, None),
        "Ohio": ("All", True, "39"),
        "Indiana": ("All", True, "18"),
        **dict.fromkeys(["Ash County, OH", "Elm County, OH"], ("Ohio", False, None)),
        **dict.fromkeys(["Fir County, IN", "Oak County, IN"], ("Indiana", False, None)),
    }


def test_levels_have_their_roles(migrated):
    assert levels(migrated, "hidden", "race_ethnicity", "is_total, is_reference, is_leftover, adds_to_parent") == {
        "All": (True, False, False, False),
        BLACK: (False, False, False, True),
        WHITE: (False, True, False, True),
        "Unknown": (False, False, True, True),
    }
    assert levels(migrated, "districts", "area", "parent, is_reference, decided_by") == {
        "Stadt": (None, True, "setting"),
        **dict.fromkeys(["Nord", "Süd"], ("Stadt", False, "setting")),
    }
    assert levels(migrated, "causes", "cause", "parent") == {
        **dict.fromkeys(["All", "Lung cancer"], (None,)),
        **dict.fromkeys(["Cancer", "Heart"], ("All",)),
    }
    order = levels(migrated, "hidden", "tenure", "position")
    assert order["Renter"] < order["Owner"]
    assert levels(migrated, "years", "area", "parent") == {}


def test_periods_have_their_dates(migrated):
    with sql.connect(migrated.path, read_only=True) as con:
        found = {row[:2]: row[2:] for row in con.execute("from periods").fetchall()}
    assert found["years", "2019"] == (date(2019, 1, 1), date(2019, 12, 31), 1, False)
    assert found["years", "2020"] == (date(2020, 1, 1), date(2020, 12, 31), None, True)
    assert found["pooled", "2017-2018"] == (date(2017, 1, 1), date(2018, 12, 31), 2, False)
    assert found["months", "2021-02"] == (date(2021, 2, 1), date(2021, 2, 28), 28 / 365.25, False)
    assert found["counties", "All"] == (None, None, None, False)


@pytest.mark.parametrize(
    ("label", "start", "end"),
    [
        ("2020-Q1", date(2020, 1, 1), date(2020, 3, 31)),
        ("2020-W01", date(2019, 12, 30), date(2020, 1, 5)),
        ("2020-02-01 to 2020-05-02", date(2020, 2, 1), date(2020, 5, 2)),
        *((label, None, None) for label in ("2021-W53", "2020-13", "2020-Q5", "2019/20", "Spring")),
    ],
)
def test_a_labels_span(label, start, end):
    assert periods.span(label)[:2] == (start, end)


@pytest.mark.parametrize(
    ("note", "codes"),
    [
        ("Reference group: The population is zero. Ages 25-74 only.", "of_reference zero_population some_ages"),
        ("2018: no deaths. Pool years. Left out as partial: 2020, 2021.", "no_deaths partial_left_out"),
        ("2016-2017: Reference group: The population is zero.", "of_reference zero_population"),
        ("An index needs every level. A level is missing.", "level_missing"),
        ("An index needs every level. Annualised. A: Annualised.: no population.", "level_missing no_population"),
        ("An index needs every level. Reference group: The population is zero.", "level_missing zero_population"),
        (
            "The total for Annualised. cannot be reached by its cells: some deaths are in no cell, or in two.",
            "unmatched_total",
        ),
        ("Checked by Ann.", ""),
    ],
)
def test_labels_in_a_note_do_not_change_its_codes(note, codes):
    assert " ".join(notes.codes(note)) == codes


def test_every_note_has_known_codes(migrated):
    found = set()
    for table in migrated.query("select table_name from duckdb_columns() where column_name = 'note'").table_name:
        rows = migrated.query(f"select distinct note, note_codes from {table}")
        assert rows.note.isna().equals(rows.note_codes.isna()), table
        found.update(*rows.note_codes.dropna().str.split())
    assert {"hidden_range", "partial_period", "of_reference"} <= found
    assert found <= {row["code"] for row in project.seed("note_codes")}


OF_TIME = [
    *("months_from", "as_of", "provisional_from", "pending_from", "reference_period"),
    *("kind", "is_from_months", "years_per_person"),
    *("annual_change", "annual_change_ci_lower", "annual_change_ci_upper"),
]


@pytest.fixture(scope="module")
def fresh(builds):
    config = FORMAT_1 / "lifegap.yml"
    return builds.once("fresh", lambda folder: lifegap.build(db=folder / "fresh.duckdb", config=config, store="all"))


def test_stored_marts_have_the_rows_and_descriptions_of_the_views(fresh, rebuilt):
    views = "select view_name from duckdb_views() where schema_name = 'main' and not internal"
    assert fresh.query(views).empty
    names = sorted(set(rebuilt.query(views).view_name) & set(tables.MARTS))
    assert {"cells", "adjusted_rates", "gaps"} < set(names)
    for name in names:
        stored = fresh.query(f"from {name} order by all")
        pd.testing.assert_frame_equal(stored, rebuilt.query(f"from {name} order by all"), rtol=1e-9, obj=name)
    described = """
        select table_name, column_name, data_type, comment from duckdb_columns()
        where schema_name = 'main' and list_contains(?, table_name) order by table_name, column_index
    """
    pd.testing.assert_frame_equal(fresh.query(described, [names]), rebuilt.query(described, [names]))


def test_a_migrated_file_equals_a_fresh_build(migrated, fresh):
    assert fresh.query(VERSION).format_version.item() == tables.FORMAT_VERSION
    for table in [*sorted(tables.FIRST_MARTS), "levels", "periods"]:
        query = f"from {table} order by all"
        # Format 1 did not name a cause list, summed fewer levels on other evidence, and fitted trends one way.
        apart = ["cause_list", "adds_to_parent", "decided_by", "match_joinpoint", *OF_TIME]
        if table == "life_expectancy_decomposition":
            apart += ["ci_lower", "ci_upper", "cause_years", "cause_years_ci_lower", "cause_years_ci_upper"]
        ours, theirs = (corrected(w.query(query)).drop(columns=apart, errors="ignore") for w in (migrated, fresh))
        pd.testing.assert_frame_equal(ours, theirs, rtol=1e-9, obj=table)
    described = """
        select table_name, null as column_name, comment from duckdb_tables()
        where schema_name = 'main' and table_name in ('levels', 'periods')
        union all
        select table_name, column_name, comment from duckdb_columns()
        where schema_name = 'main' and (table_name in ('levels', 'periods') or column_name = 'note_codes')
            and table_name != 'every_rate'
        order by all
    """
    ours, theirs = migrated.query(described), fresh.query(described)
    # The newer marts and columns come with the next build.
    theirs = theirs[~theirs.column_name.isin(OF_TIME)]
    theirs = theirs[theirs.table_name.isin([*tables.FIRST_MARTS, "levels", "periods"])].reset_index(drop=True)
    pd.testing.assert_frame_equal(ours, theirs)


@pytest.mark.parametrize(
    "undone",
    ["", "drop table periods; alter table smr drop column note_codes", "delete from levels where dataset > 'h'"],
)
def test_it_adds_only_what_the_file_lacks(migrated, old, undone):
    shutil.copy(migrated.path, old.path)
    change(old, f"update lifegap_meta.warehouse set format_version = 1; {undone}")
    migrate(old)
    for table in ("levels", "periods", "smr", "trends"):
        pd.testing.assert_frame_equal(
            old.query(f"from {table} order by all"), migrated.query(f"from {table} order by all")
        )


def test_a_write_needs_no_inputs_and_keeps_what_is_the_users(old, tmp_path):
    shutil.rmtree(tmp_path / "inputs")
    change(
        old,
        f"create table main_staging.stg_new (n integer);"
        f" comment on table main_staging.stg_new is '{merge.STEP_COMMENT}'",
    )
    steps = "select table_name from duckdb_tables() where regexp_matches(table_name, '^(stg|int|example|synthetic)_')"
    assert {"stg_datasets", "int_levels", "synthetic_years"} < set(old.query(steps).table_name)
    old.remove("months")
    assert old.query(VERSION).format_version.item() == 3
    assert set(old.query(steps).table_name) == {"stg_mine", "stg_counts", "int_mine", "int_cells", "example_mine"}
    assert old.query("from every_rate order by all").equals(old.query("from crude_rates order by all"))
    assert old.query("select comment from duckdb_views() where view_name = 'every_rate'").comment.item() == "Mine."
    assert set(old.query("from periods").dataset) == set(old.datasets())


def test_views_are_stored_with_the_new_columns_for_older_clients(old):
    change(
        old,
        "create schema mine; create view mine.named (a, b) as from smr; comment on column mine.named.a is 'First.';"
        " create table gone (n integer); create view periods as from gone; drop table gone",
    )
    old.remove("months")
    stored = old.query("select table_name, column_name, comment from duckdb_columns()").set_index("table_name")
    assert [list(stored.column_name[view])[-1] for view in ("every_rate", "named")] == ["note_codes"] * 2
    assert list(stored.loc["named"].iloc[0]) == ["a", "First."]
    assert len(old.query("from duckdb_views() where view_name = 'periods'")) == 1


def test_a_kill_while_migrating_leaves_the_old_file(old):
    before = old.path.read_bytes()
    script = (
        "import os, sys, lifegap; from lifegap.warehouse.migrations.format_1 import notes;"
        " notes.codes = lambda note: os._exit(9); lifegap.Warehouse(sys.argv[1]).remove('months')"
    )
    assert subprocess.run([sys.executable, "-c", script, old.path], check=False).returncode == 9
    assert old.path.read_bytes() == before
    old.remove("months")
    assert old.query(VERSION).format_version.item() == 3


def test_changes_still_in_the_log_are_published(old):
    script = (
        "import duckdb, os, sys; con = duckdb.connect(sys.argv[1]);"
        " con.execute(\"update datasets set description = 'Logged.'\"); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", script, old.path], check=True)
    with open_current(old.path) as con:
        assert sql.column(con, "select distinct description from datasets") == ["Logged."]


def test_the_users_own_levels_and_periods_keep_their_names(old, extended_1, tmp_path, capsys):
    change(old, USERS_NAMES)
    old.remove("months")
    for written in (old, extended_1):
        assert written.query("from levels").to_dict("records") == [{"dataset": "months", "n": 1}]
        assert written.query("from periods order by all").equals(written.query("from ohio order by all"))
    assert extended_1.query("from duckdb_columns() where table_name = 'Levels' and comment is not null").empty
    assert set(extended_1.rows("lifegap_marts.levels", "town").level) == {"All", "Female", "Male", "Flat", "House"}
    summary.show(extended_1.path, ["town"])
    assert "lifegap's table is lifegap_marts.periods" in capsys.readouterr().out
    assert main(["export", "--db", str(extended_1.path), str(tmp_path / "levels.csv"), "--table", "levels"]) == 0
    assert set(pd.read_csv(tmp_path / "levels.csv").dataset) == set(extended_1.datasets())


def test_a_program_that_replaces_levels_with_its_own_still_works(migrated, old):
    shutil.copy(migrated.path, old.path)
    change(old, "create or replace table levels as select 1 as n")
    old.remove("months")
    assert old.query("from levels").n.item() == 1
    assert old.rows("lifegap_marts.levels", "counties").equals(migrated.rows("levels", "counties"))


def test_a_new_column_named_like_a_dimension_is_null_for_old_rows(fresh, tmp_path):
    staged = cut_to(Built(shutil.copy(fresh.path, tmp_path / "staged.duckdb")), {"counties": "new"})
    change(staged, "alter table lifegap_raw.levels add column tenure varchar")
    merge_into(copy := copy_of(fresh, tmp_path), staged)
    assert copy.query("select distinct tenure from lifegap_raw.levels").tenure.isna().all()
