"""The catalogue of marts against the models, the manual and the publishing rule."""

import re
import shutil

import duckdb
import pandas as pd
import pytest
import yaml

from builds import copy_of, cut_to
from lifegap import sql
from lifegap.catalogue.figures import Rule
from lifegap.catalogue.marts import MARTS, Mart
from lifegap.errors import LifegapError
from lifegap.publish.export import export
from lifegap.publish.export.table import describe
from lifegap.publish.releasing import Request, released
from lifegap.publish.report import carried
from lifegap.warehouse import tables
from lifegap.warehouse.current import open_current
from support import ROOT, Built, merge_into

MODELS = ROOT / "models" / "marts"


def test_each_mart_is_a_model_with_that_grain():
    assert {path.stem for path in MODELS.rglob("*") if path.suffix in (".sql", ".py")} == set(MARTS)
    described = [
        model for path in MODELS.rglob("*.yml") for model in yaml.safe_load(path.read_bytes()).get("models", [])
    ]
    assert {model["name"] for model in described} == set(MARTS)
    for model in described:
        mart = MARTS[model["name"]]
        (grain,) = (test["grain"]["arguments"] for test in model["data_tests"] if "grain" in test)
        found = tuple(grain.get("key", ())), grain.get("of_group", False), grain.get("of_other_group", False)
        assert found == (mart.key, mart.of_group, mart.of_other_group), mart.name


def test_the_columns_that_it_names_exist(examples):
    with open_current(examples.path) as con:
        for name, table in tables.locate(con).items():
            mart = MARTS[name]
            assert {*mart.key, *mart.main_columns, *mart.telling, *(each.name for each in mart.figures)} <= set(
                sql.column_types(con, table)
            ), name


def test_the_manual_lists_each_mart():
    section = (ROOT / "docs" / "tables.md").read_text("utf-8").partition("## The tables")[2].partition("\n## ")[0]
    rows = [line.split("|")[1:4] for line in section.splitlines() if line.startswith("| `")]
    listed = [[tuple(re.findall(r"`(\w+)`", cell)) for cell in row] for row in rows]
    assert listed == [[(mart.name,), mart.key, mart.main_columns] for mart in MARTS.values()]


def test_the_models_mark_their_tables_as_the_merge_expects():
    assert f"{{% docs dataset %}}\n{tables.DATASET_COMMENT}\n" in (MODELS / "_columns.md").read_text("utf-8")


def test_the_report_reads_published_tables_only():
    assert all(MARTS[name].rule for name in carried.TABLES)


def staged_with_a_trial(own, folder):
    """A build of the dataset `small` that has one more mart."""
    staged = cut_to(Built(shutil.copy(own.path, folder / "staged.duckdb")), {"small": "small"})
    with sql.connect(staged.path) as con:
        con.execute("create table trial as select *, 7 as segment from crude_rates")
        con.execute(f"comment on column trial.dataset is {sql.literal(tables.DATASET_COMMENT)}")
    return staged


@pytest.mark.parametrize("rule", [Rule("count"), None])
def test_one_entry_merges_and_publishes_a_new_mart(own, tmp_path, monkeypatch, rule):
    monkeypatch.setitem(MARTS, "trial", Mart("trial", ("segment",), ("rate",), rule))
    with released(Request(own.path, datasets=["labels"])) as release:
        assert "trial" not in release.tables
    merge_into(copy := copy_of(own, tmp_path), staged_with_a_trial(own, tmp_path))
    assert len(copy.rows("trial", "small")) == len(own.rows("crude_rates", "small"))
    with released(Request(copy.path, datasets=["small"])) as release:
        assert ("trial" in release.tables) == bool(rule)
        if rule:
            shown = release.con.execute(describe(release.con, "trial").query).df()
            assert set(shown.segment) == {7}
            assert shown.rate.isna().any()
            assert shown.rate.isna().equals(shown.note_codes.str.contains("withheld|not_released", na=False))
        else:
            with pytest.raises(LifegapError, match="no publishing rule"):
                describe(release.con, "trial")


def test_the_export_passes_over_a_mart_that_the_warehouse_lacks(old, tmp_path):
    duckdb.connect(old.path).execute("drop table trends").close()
    export(Request(old.path), str(tmp_path / "out"), "csv")
    assert {path.stem for path in (tmp_path / "out").iterdir()} == {*tables.FIRST_MARTS, "levels", "periods"} - {
        "trends"
    }
    assert pd.read_csv(tmp_path / "out" / "periods.csv").is_partial.sum() == 1
