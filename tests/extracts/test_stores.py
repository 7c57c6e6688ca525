"""Lists that are kept in SAS, Stata, SPSS or a database."""

import sqlite3
from contextlib import closing

import pandas as pd
import pyreadstat
import pytest

import lifegap
import support
from lifegap import LifegapError
from scripts import make_synthetic_state
from support import PASSWORD

STATE = {"deaths": 1500, "counties": 5}
LISTS = ("synthetic_deaths_2015_2023", "synthetic_deaths_2023_2025")
SETTINGS = {"causes": ["nchs_113", "drugs"]}


def figures(folder, lists, **settings):
    rows, _ = support.read_listed(folder, *lists, "synthetic_population.csv", **SETTINGS, **settings)
    keys = ["period", "area", "sex", "race_ethnicity", "cause", "age_from"]
    return rows.groupby(keys, dropna=False)[["deaths_min", "deaths_max", "neonatal_deaths", "population"]].sum()


@pytest.fixture(scope="module")
def state(tmp_path_factory):
    make_synthetic_state.write(folder := tmp_path_factory.mktemp("state"), **STATE)
    return folder


@pytest.mark.parametrize("format", ["ije", "xpt", "dta"])
def test_the_state_gives_the_same_counts_in_each_format(state, format):
    make_synthetic_state.write(state, **STATE, format=format)
    # The box for another race is no group of any population, so the IJE record has those deaths as Unknown.
    recode = {"recode": {"race": {"Other race": "Unknown"}}} if format == "ije" else {}
    expected = figures(state, [f"{name}.csv" for name in LISTS], **recode)
    pd.testing.assert_frame_equal(figures(state, [f"{name}.{format}" for name in LISTS]), expected)


def test_the_state_gives_the_same_counts_from_postgresql(state, server, monkeypatch):
    make_synthetic_state.write(state, **STATE, database=server)
    monkeypatch.setenv("LIFEGAP_DATABASE_PASSWORD", PASSWORD)
    url = server.replace(f":{PASSWORD}", "")
    queries = [{"database": url, "query": f"select * from {name} where name like 'SYN%'"} for name in LISTS]
    pd.testing.assert_frame_equal(figures(state, queries), figures(state, [f"{name}.csv" for name in LISTS]))


def test_no_password_or_query_reaches_a_message_or_the_warehouse(server, tmp_path, monkeypatch):
    url = server.replace(f":{PASSWORD}", "")

    def refusal(**entry):
        with pytest.raises(LifegapError) as caught:
            support.read_listed(tmp_path, {"database": url, "query": "select 1", **entry})
        assert PASSWORD not in str(caught.value) and "Quixley" not in str(caught.value)
        return str(caught.value)

    assert "LIFEGAP_DATABASE_PASSWORD" in refusal(database=server)
    assert "LIFEGAP_DATABASE_PASSWORD" in refusal(database=f"{url}?password={PASSWORD}")
    assert "is not set" in refusal(password_variable=PASSWORD)
    monkeypatch.setenv("OURS", f"{PASSWORD}x")
    assert "password authentication failed" in refusal(password_variable="OURS")
    monkeypatch.setenv("LIFEGAP_DATABASE_PASSWORD", PASSWORD)
    assert "cannot convert" in refusal(query="select 'Quixley'::integer")
    assert "does not exist" in refusal(query="select * from nowhere")
    assert "the query failed" in refusal(query="create table made as select 1")

    query = "select 2020 as year, 12 as deaths, 1000.0 as population where 'Quixley' != ''"
    support.read_listed(tmp_path, {"database": url, "query": query})
    built = lifegap.build(db=tmp_path / "lifegap.duckdb", config=tmp_path / "lifegap.yml")
    assert built.query("select rate from crude_rates").rate.tolist() == [1200]
    stored = (
        built.query("from lifegap_raw.recipes, sources, data_issues").to_csv() + built.query("from sources").to_csv()
    )
    assert not [
        word for word in (PASSWORD, "Quixley", "analyst") if word in stored or word.encode() in built.path.read_bytes()
    ]


def test_a_sqlite_file_beside_the_config(tmp_path):
    with closing(sqlite3.connect(tmp_path / "registry.db")) as con:
        support.counts(sex=["Female"]).to_sql("counts", con, index=False)
    rows, _ = support.read_listed(tmp_path, {"database": "sqlite:///registry.db", "query": "select * from counts"})
    assert rows.deaths_min.sum() == support.counts(sex=["Female"]).deaths.sum()
    with pytest.raises(LifegapError, match="no rows"):
        support.read_listed(tmp_path, {"database": "sqlite:///registry.db", "query": "select * from counts limit 0"})


@pytest.mark.parametrize("writer", [pyreadstat.write_sav, pyreadstat.write_dta])
def test_value_labels_stand_for_their_codes(tmp_path, writer, monkeypatch):
    monkeypatch.setattr("lifegap.read.io.batches.BATCH_CELLS", 12)
    table = pd.DataFrame({"v1": [1, 1, 2, 2], "agegrp": [1, 2, 1, 2], "deaths": [-1, 30, 12, 40], "pop": 900.5})
    value_labels = {"v1": {1: "Men", 2: "Women"}, "agegrp": {1: "0-64", 2: "65+"}, "deaths": {-1: "Suppressed"}}
    writer(table, path := tmp_path / "table", column_labels={"v1": "Sex"}, variable_value_labels=value_labels)
    rows, _ = support.read(path)
    assert rows[["sex", "age_from", "deaths_min", "deaths_max", "population"]].to_numpy().tolist() == [
        ["Female", 0, 12, 12, 900.5],
        ["Female", 65, 40, 40, 900.5],
        ["Male", 0, 1, 9, 900.5],
        ["Male", 65, 30, 30, 900.5],
    ]
    path.write_bytes(path.read_bytes()[:200])
    with pytest.raises(LifegapError, match="file cannot be read"):
        support.read(path)
