"""The views of the shared builds, and as a warehouse changes."""

import shutil

import pytest

from bi.checks import assert_sound, summed
from lifegap import sql
from support import Built, wonder_table


def test_the_real_files(real, data):
    assert_sound(real, without_counts={"published", "multiple_cause_hypertension_2019"})
    rows = wonder_table(data / "wonder" / "pancreas_ten_year_1999_2020.txt")
    rows = rows[rows["Deaths"].astype(str).str.fullmatch(r"[\d.]+")].astype({"Deaths": float})
    assert summed(real, "pancreas", "year") == rows.groupby("Year")["Deaths"].sum().to_dict()


def test_the_examples(examples):
    assert_sound(examples, without_counts={"ohio_by_sex"})


def test_an_upgraded_warehouse_once_it_is_rebuilt(rebuilt):
    assert_sound(rebuilt)


def test_a_dataset_that_was_not_rebuilt_says_so(extended_1):
    for view in ("bi.deaths", "bi.indicators"):
        assert "Build this dataset again" in extended_1.row(view, "months").note
    assert summed(extended_1, "town", "sex, housing") == {("Female", "Flat"): 40, ("Male", "House"): 50}


@pytest.fixture
def copy(example_views, tmp_path):
    return Built(shutil.copy(example_views.path, tmp_path / "another name.duckdb"))


def test_they_outlast_a_new_name_and_a_removal(examples, copy):
    assert summed(copy, "connecticut", "race_ethnicity") == summed(examples, "connecticut", "race_ethnicity")
    copy.remove("connecticut")
    assert_sound(copy, without_counts={"ohio_by_sex"})


@pytest.mark.parametrize("kind", ["table", "view"])
def test_the_users_own_is_kept(copy, kind):
    with sql.connect(copy.path) as con:
        con.execute(f"drop view bi.deaths; create {kind} bi.Deaths as select 7 as mine")
    copy.remove("connecticut")
    assert list(copy.query("from bi.deaths").mine) == [7]
    assert set(copy.query("from bi.indicators").dataset) == set(copy.query("from datasets").dataset)
