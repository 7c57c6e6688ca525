import duckdb
import openpyxl
import pandas as pd
import psycopg
import pytest

from lifegap.cli import main
from lifegap.warehouse.tables import MARTS
from publish.conftest import FORMULA
from support import PASSWORD

EXPORTED = [*MARTS, "bi_deaths", "bi_indicators"]


def export(built, *arguments):
    return main(["export", "--db", str(built.path), *map(str, arguments)])


@pytest.mark.parametrize("format", ["parquet", "csv"])
def test_files_hold_the_tables(examples, tmp_path, format):
    assert export(examples, tmp_path / "out", "--format", format, "--no-suppress") == 0
    assert {path.name for path in (tmp_path / "out").iterdir()} == {f"{name}.{format}" for name in EXPORTED}
    written = duckdb.sql(f"select rate from '{tmp_path}/out/adjusted_rates.{format}' order by rate").df()
    pd.testing.assert_frame_equal(written, examples.query("select rate from adjusted_rates order by rate"))


def test_the_rule_applies_unless_told_not_to(own, tmp_path):
    for name, flags in (("safe.csv", []), ("raw.csv", ["--no-suppress"])):
        export(own, tmp_path / name, "--table", "cells", "--dataset", "small", *flags)
    assert not pd.read_csv(tmp_path / "safe.csv").deaths_min.between(1, 9).any()
    assert pd.read_csv(tmp_path / "raw.csv").deaths.between(1, 9).any()


def test_a_duckdb_file_holds_the_release_for_a_dashboard_and_replaces_no_warehouse(own, tmp_path, capsys):
    for name in ("nested", "small"):
        assert export(own, tmp_path / "published.duckdb", "--dataset", name) == 0
        with duckdb.connect(tmp_path / "published.duckdb", read_only=True) as con:
            deaths = con.sql("from bi.deaths").df()
        assert set(deaths.dataset) == {name}
        assert not deaths.deaths.between(1, 9).any()
    assert deaths.is_hidden.any()
    assert export(own, own.path) == 1
    assert "was left as it is" in capsys.readouterr().err


def test_text_is_never_a_formula(own, tmp_path):
    export(own, tmp_path / "out.xlsx", "--dataset", "labels")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert book.sheetnames == ["contents", *EXPORTED, "columns"]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    written, expected = (
        pd.read_excel(tmp_path / "out.xlsx", "crude_rates", engine="openpyxl"),
        own.rows("crude_rates", "labels"),
    )
    assert list(written.tenure) == list(expected.tenure)
    assert list(written.rate) == pytest.approx(list(expected.rate))
    export(own, tmp_path / "out.csv", "--dataset", "labels", "--table", "crude_rates")
    assert f"'{FORMULA}" in set(pd.read_csv(tmp_path / "out.csv").tenure)


def test_postgres_gets_the_tables_and_their_comments(own, server, capsys):
    assert export(own, server, "--schema", "my 100% schema") == 0
    with psycopg.connect(server) as con:
        # As an earlier release exported it.
        con.execute('alter table "my 100% schema".crude_rates drop column note_codes')
        con.execute('create view mine as select * from "my 100% schema".crude_rates')
    assert export(own, server, "--schema", "my 100% schema") == 0
    with psycopg.connect(server) as con:
        rows = con.execute("select tenure, rate from mine where dataset = 'labels'").fetchall()
        comment = con.execute("""select col_description('"my 100% schema".cells'::regclass, 1)""").fetchone()[0]
        smallest = con.execute('select min(deaths) from "my 100% schema".cells where deaths > 0').fetchone()[0]
        least = con.execute('select min(deaths) from "my 100% schema".bi_deaths where deaths > 0').fetchone()[0]
    assert sorted(rows) == sorted(
        own.rows("crude_rates", "labels")[["tenure", "rate"]].itertuples(index=False, name=None)
    )
    assert "name of the dataset" in comment
    assert min(smallest, least) >= 10
    assert PASSWORD not in "".join(capsys.readouterr())


def test_postgres_is_all_or_nothing(examples, server, capsys):
    with psycopg.connect(server) as con:
        con.execute("create schema taken; create table taken.sources as select 1 as mine")
    assert export(examples, server, "--schema", "taken") == 1
    assert "lifegap did not write it" in capsys.readouterr().err
    with psycopg.connect(server) as con:
        assert con.execute("select tablename from pg_tables where schemaname = 'taken'").fetchall() == [("sources",)]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (PASSWORD, "wrong-hunter2"),
        (PASSWORD, "a@hunter2"),
        (PASSWORD, "hunter2%zz"),
        ("postgresql://analyst:", "mysql://analyst:hunter2"),
    ],
)
def test_a_failure_never_prints_the_password(examples, server, capsys, old, new):
    assert export(examples, server.replace(old, new), "--table", "datasets") == 1
    assert "hunter2" not in "".join(capsys.readouterr())
