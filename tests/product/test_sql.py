"""The stored functions, the documented queries and the Python interface."""

import re

import pandas as pd
import pytest

import lifegap
from support import ROOT

MANUAL = (ROOT / "docs" / "sql.md").read_text(encoding="utf-8")
QUERIES = re.findall(r"```sql\n(.*?)```", MANUAL, re.DOTALL)
LIMITS = ["ci_lower", "ci_upper"]


def test_there_are_ten_queries():
    assert len(QUERIES) == 10


@pytest.mark.parametrize("query", QUERIES, ids=range(1, len(QUERIES) + 1))
def test_a_documented_query_gives_figures(example_views, query):
    assert example_views.query(query).select_dtypes("number").notna().any(axis=None)


@pytest.mark.parametrize(
    ("call", "table", "dataset", "columns"),
    [
        ("adjusted_rate(chosen", "adjusted_rates", "synthetic_censored", ["rate", "rate_min", "rate_max", *LIMITS]),
        ("ypll(chosen", "ypll", "synthetic_censored", ["ypll_min", "ypll_max", "rate", "adjusted_rate", *LIMITS]),
        ("life_expectancy(chosen", "life_expectancy", "synthetic_years", ["years", "se", *LIMITS]),
        ("smr(chosen, everyone", "smr", "connecticut", ["observed", "expected", "smr", *LIMITS]),
    ],
)
def test_a_function_agrees_with_its_table(examples, call, table, dataset, columns):
    group = ["period", "area", "race_ethnicity"]
    own = f"dataset = '{dataset}' and cause in ('All', 'Synthetic epidemic')"
    ours = examples.query(
        f"""
        with chosen as (from cells where {own}), everyone as (from chosen where race_ethnicity = 'All')
        from {call}, group_by := {group}) order by {", ".join(group)}
        """
    )
    expected = examples.query(f"from {table} where {own} order by all").drop_duplicates(group).reset_index()
    if dataset == "synthetic_censored":
        # Its published totals narrow some ranges, and a function sees only the cells.
        assert not (ours.rate_min > expected.rate_min + 1e-9).any()
        assert not (ours.rate_max < expected.rate_max - 1e-9).any()
        is_same = ours.rate_max - ours.rate_min < expected.rate_max - expected.rate_min + 1e-9
        ours, expected = ours[is_same], expected[is_same]
        assert (ours.rate_min < ours.rate_max).any()
    pd.testing.assert_frame_equal(ours[columns], expected[columns], rtol=1e-9)


def test_a_function_pools_areas(examples):
    own = "dataset = 'synthetic_censored' and race_ethnicity = 'Hispanic'"
    pooled = examples.query(
        f"with areas as (from cells where {own} and area != 'All') select rate from adjusted_rate(areas)"
    )
    assert pooled.rate.item() == pytest.approx(
        examples.query(f"select rate from adjusted_rates where {own} and area = 'All'").rate.item()
    )


def test_a_function_takes_the_analysts_own_table(examples):
    mine = "with mine (age_from, age_to, deaths, population) as (values (0, 65, 10, 1e4), (65, null, 100, 1e4))"
    # The 2000 standard has 126,387 in a million aged 65 and over.
    assert examples.query(f"{mine} from adjusted_rate(mine)").rate.item() == pytest.approx(87.3613 + 126.387, rel=1e-5)


@pytest.mark.parametrize(
    ("where", "message"),
    [("cause = 'All'", "mix totals"), ("race_ethnicity = 'All' and cause != 'All'", "several causes")],
)
def test_a_function_refuses_to_count_deaths_twice(examples, where, message):
    with pytest.raises(lifegap.LifegapError, match=message):
        examples.query(
            f"with chosen as (from cells where dataset = 'synthetic_years' and {where}) from adjusted_rate(chosen)"
        )


def test_a_function_names_a_wrong_group_by(examples):
    with pytest.raises(lifegap.LifegapError, match="group_by names a column"):
        examples.query("from life_expectancy(cells, group_by := ['colour'])")


def test_a_function_notes_a_missing_band(examples):
    chosen = "from cells where dataset = 'connecticut' and race_ethnicity = 'Black' and age_from != 45"
    row = examples.query(f"with chosen as ({chosen}) from adjusted_rate(chosen)").iloc[0]
    assert pd.isna(row.rate)
    assert "missing" in row.note


def test_the_python_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1], names := {})
    assert list(names["rates"].standard) == ["esp2013", "us2000"]
    assert names["crude"].rate.item() == pytest.approx(1e5 * 550 / 82000)


@pytest.mark.parametrize(
    ("sets", "words"),
    [
        ("rollup (county), (age_from, age_to)", "county is NULL are the total"),
        ("county, rollup ((age_from, age_to))", "age is all ages are the total"),
    ],
)
def test_a_total_with_no_known_label_is_refused(examples, sets, words):
    rows = pd.DataFrame({"county": [*"AABB"], "age_from": [0, 65] * 2, "age_to": [65, None] * 2})
    rows = rows.assign(deaths=[30, 90, 20, 50], population=[9000, 1500, 7000, 1000])
    query = f"""
        with mine as (select county, age_from, age_to, sum(deaths) as deaths, sum(population) as population
            from given group by {sets})
        from ypll(mine)
    """
    with pytest.raises(lifegap.LifegapError, match=words):
        examples.query(query, given=rows)


def test_a_confidence_level_in_percent_is_refused(examples):
    with pytest.raises(lifegap.LifegapError, match="must be a fraction"):
        examples.query("with c as (from cells where dataset = 'connecticut_ypll') from ypll(c, confidence_level := 95)")
