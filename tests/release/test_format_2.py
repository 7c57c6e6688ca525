"""What was saved or written with release 0.2 still works. Expected values are that release's own: see format_2/."""

import lzma
import shutil
import subprocess
import sys

import duckdb
import numpy as np
import pandas as pd
import pytest

import lifegap
from lifegap.cli import main
from support import FORMAT_2, counts, unpack_format_2

pytestmark = pytest.mark.xdist_group("format_2")

STATES = ["saved", "upgraded", "extended"]
# Percentages that the release takes from differences of large sums. They move by up to 4e-7 with the order of the rows.
NOISY = {"trends.annual_percent_change", "trends.ci_lower", "trends.ci_upper"}
# The gamma quantile changes its method at a shape of 7, so the last digit of such a shape moves a limit by 1e-7.
AT_THE_SEAM = {"smr.ci_lower", "smr.rate_ci_lower", "disparities.ci_lower", "disparities.difference_ci_lower"}
# A likelihood is flat at its top, so the order of the areas moves the fitted spread by 1e-8.
AT_A_MAXIMUM = {f"smoothed_rates.{name}" for name in ("rate", "ci_lower", "ci_upper", "prior_weight", "smr")}


def text(name):
    return (FORMAT_2 / name).read_text("utf-8")


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    """The rows of each mart and each view for BI tools, as DuckDB alone reads them from the release's file."""
    with duckdb.connect(unpack_format_2(tmp_path_factory.mktemp("released")).path, read_only=True) as con:
        marts = con.sql("select table_name from duckdb_tables() where schema_name = 'main' and table_name != 'targets'")
        names = [*marts.df().table_name, "bi.deaths", "bi.indicators"]
        return {name: con.sql(f"from {name}").df() for name in names}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    return unpack_format_2(tmp_path_factory.mktemp("saved"))


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    warehouse = unpack_format_2(tmp_path_factory.mktemp("upgraded"))
    assert main(["upgrade", "--db", str(warehouse.path)]) == 0
    return warehouse


@pytest.fixture(scope="module")
def python_program(tmp_path_factory):
    warehouse = unpack_format_2(tmp_path_factory.mktemp("extended"))
    command = [sys.executable, "-X", "utf8", FORMAT_2 / "program.py", warehouse.path]
    return warehouse, subprocess.run(command, capture_output=True, encoding="utf-8", check=False)


@pytest.fixture(scope="module")
def extended(python_program):
    """With the dataset `town`, which the Python program builds into it."""
    warehouse, done = python_program
    assert done.returncode == 0, done.stderr
    return warehouse


@pytest.fixture(scope="module")
def widened(tmp_path_factory):
    """With a dataset `town` that has a dimension which the others lack."""
    warehouse = unpack_format_2(tmp_path_factory.mktemp("widened"))
    lifegap.build(counts(housing=["Flat", "House"]), db=warehouse.path, dataset="town", dimensions="housing")
    return warehouse


@pytest.fixture(scope="module")
def built_again(tmp_path_factory):
    """Each dataset of the config is built again. docs/upgrading.md gives match_joinpoint for the trends of 0.2."""
    warehouse = unpack_format_2(folder := tmp_path_factory.mktemp("built_again"))
    shutil.copytree(FORMAT_2 / "inputs", folder / "inputs")
    return lifegap.build(db=warehouse.path, config=shutil.copy(FORMAT_2 / "lifegap.yml", folder), match_joinpoint=True)


def assert_has_rows(found, expected, name, noisier=()):
    """Each expected row is there once, with the same labels, whole numbers and notes, and figures within 1e-9."""
    figures = list(expected.select_dtypes("float"))
    exact = [column for column in expected if column not in figures]
    found, expected = (
        rows[expected.columns].astype(dict.fromkeys(exact, "string")).set_index(exact) for rows in (found, expected)
    )
    assert found.index.is_unique and expected.index.is_unique, name
    assert list(expected.index[~expected.index.isin(found.index)][:3]) == [], name
    for column, values in found.loc[expected.index].items():
        label = f"{name}.{column}"
        margin, share = 1e-5 if label in NOISY else 1e-12, 2e-7 if label in noisier else 1e-9
        np.testing.assert_allclose(values.to_numpy(float), expected[column], rtol=share, atol=margin, err_msg=label)


def test_the_release_filled_every_table(released):
    assert len(released) == 40
    assert [name for name, rows in released.items() if rows.empty] == []


@pytest.mark.parametrize("state", STATES)
def test_every_table_has_the_rows_that_it_had(released, state, request):
    warehouse = request.getfixturevalue(state)
    for name, expected in released.items():
        ways = [warehouse.query(f"from {name}")]
        if not name.startswith("bi."):
            ways.append(warehouse.table(name))
        for found in ways:
            assert_has_rows(found, expected, name)
            assert (found.dataset != "town").sum() == len(expected), name


def test_older_datasets_are_at_the_total_of_a_new_dimension(released, widened):
    for name, expected in released.items():
        found = widened.query(f"from {name} where dataset != 'town'")
        assert_has_rows(found, expected, name)
        assert len(found) == len(expected), name
        if "sex" in found:
            labels = [found[column] for column in found if column in ("housing", "other_housing")]
            assert set(pd.concat(labels)[pd.concat([found.sex.notna()] * len(labels))]) == {"All"}, name
        if "is_total_sex" in found:
            assert found.is_total_housing[found.sex.notna()].all(), name
    assert list(widened.rows("crude_rates", "town").housing) == ["All", "Flat", "House"]


def test_reading_leaves_the_file_as_it_was(saved):
    assert len(saved.table("adjusted_rates", "counties")) == 21
    assert saved.path.read_bytes() == lzma.decompress((FORMAT_2 / "lifegap.duckdb.xz").read_bytes())


@pytest.mark.parametrize("state", [*STATES, "built_again"])
def test_what_is_the_users_is_kept(state, request):
    warehouse = request.getfixturevalue(state)
    assert warehouse.query("select *, per_thousand(target) from targets").to_numpy().tolist() == [
        ["registry", "North", 900, 9]
    ]
    assert (
        warehouse.query("select comment from duckdb_views() where view_name = 'regional_rates'").comment[0] == "Mine."
    )
    assert set(warehouse.query("from regional_rates").region) == {"North", "South"}
    assert set(warehouse.query("from mine.turns where dataset = 'years'").year_from) == {2014}


@pytest.mark.parametrize("state", [*STATES, "built_again"])
def test_a_sql_program_gives_what_it_gave(state, request):
    results = map(request.getfixturevalue(state).query, text("program.sql").split(";"))
    printed = "".join(rows.to_csv(index=False, lineterminator="\n") + "\n" for rows in results)
    assert printed == text("recorded/program.sql.txt")


def test_a_python_program_gives_what_it_gave(python_program):
    _, done = python_program
    assert done.stdout == text("recorded/program.py.txt"), done.stderr


def uncorrected(name, rows):
    """A table less what docs/corrections.md lists as corrected since 0.2, and less the list of analyses that ran."""
    if name == "excess_mortality":
        return rows[(rows.dataset != "years") | (rows.period >= "2015")]
    if name == "inequality_indices":
        is_now_doubtful = rows.statistic.isin(["bgv", "index_of_disparity", "theil", "paf"]) | (
            rows.dataset == "counties"
        )
        return rows.assign(note=rows.note.mask(is_now_doubtful), note_codes=rows.note_codes.mask(is_now_doubtful))
    if name == "trend_segments":
        rows = rows.assign(note=rows.note.str.replace(r"joinpoint(s|\(s\))?\.", "joinpoints.", regex=True))
    # The registry's causes are now also divided by sex.
    if name == "gaps":
        is_crossed = (rows.dataset == "registry") & (rows.cause != "All")
        for column, added in (("note", " The reference's rates are of both sexes.*"), ("note_codes", " sexes_pooled")):
            rows = rows.assign(
                **{column: rows[column].mask(is_crossed, rows[column].str.replace(added, "", regex=True))}
            )
    if name == "group_index":
        rows = rows[(rows.dataset != "registry") | (rows.cause != "Other or not listed")]
        places = rows[["is_finest", "group_key", "part_of"]].astype("string")
        return rows.assign(**places.mask(rows.dataset == "registry"))
    if name == "bi.deaths":
        own, counts = rows[rows.dataset == "registry"], ["deaths", "deaths_min", "deaths_max"]
        sums = own.groupby(["dataset", "period", "area", "cause", "age_label"], as_index=False)[counts].sum()
        return pd.concat(
            [rows.drop(own.index).astype({"age_from": "string", "age_to": "string", "year": "string"}), sums]
        )
    return rows.drop(columns="analyses") if name == "datasets" else rows


def test_the_config_builds_the_figures_that_it_built(released, built_again):
    """Rows may be added, and the build's messages may change."""
    for name in sorted(released.keys() - {"data_issues"}):
        found, expected = (uncorrected(name, rows) for rows in (built_again.query(f"from {name}"), released[name]))
        assert_has_rows(found, expected, name, AT_THE_SEAM | AT_A_MAXIMUM)
