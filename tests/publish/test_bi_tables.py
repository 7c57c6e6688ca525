"""The exported bi_deaths and bi_indicators hold nothing that the other exported tables withhold."""

import pandas as pd
import pytest

from bi.checks import assert_sound
from lifegap.cli import main

KEY = ["area", "sex", "race_ethnicity", "cause"]
TABLES = ["bi_deaths", "bi_indicators", "cells", "crude_rates", "adjusted_rates", "ypll", "life_expectancy"]


def exported(own, folder, format, *flags):
    target = folder / ("out.xlsx" if format == "xlsx" else "out")
    chosen = [f"--table={name}" for name in TABLES]
    assert (
        main(["export", str(target), f"--db={own.path}", "--dataset=small", f"--format={format}", *chosen, *flags]) == 0
    )
    if format == "xlsx":
        return pd.read_excel(target, TABLES, engine="openpyxl")
    if format == "csv":
        return {name: pd.read_csv(target / f"{name}.csv") for name in TABLES}
    return {name: own.query("from read_parquet(?)", [str(target / f"{name}.parquet")]) for name in TABLES}


def same(one, other):
    assert one.fillna(-1).to_dict() == pytest.approx(other.fillna(-1).to_dict())


@pytest.mark.parametrize(
    ("format", "flags"),
    [("parquet", []), ("csv", ["--exact"]), ("xlsx", ["--strict"])],
    ids=["plain", "exact", "strict"],
)
def test_they_follow_the_rule(own, tmp_path, format, flags):
    found = exported(own, tmp_path, format, *flags)
    deaths, cells = found["bi_deaths"], found["cells"]
    assert not deaths[["deaths", "deaths_min", "deaths_max"]].stack().between(1, 9).any()
    assert deaths.is_hidden.any()
    assert list(deaths.is_hidden) == list(deaths.deaths.isna())
    bands = [*KEY, "age_from"]
    by_area = cells[(cells.area != "All") & (cells[KEY[1:]] == "All").all(axis=1)]
    same(*(rows.set_index(bands).deaths.dropna() for rows in (deaths.dropna(subset="age_from"), by_area)))

    figures = found["bi_indicators"].set_index(KEY)
    found["life_expectancy"] = found["life_expectancy"].query("age_from == 0")
    for column, table, name in [
        ("deaths", "crude_rates", "deaths"),
        ("crude_rate_ci_upper", "crude_rates", "ci_upper"),
        ("adjusted_rate", "adjusted_rates", "rate"),
        ("ypll", "ypll", "ypll"),
        ("life_expectancy", "life_expectancy", "years"),
    ]:
        assert figures[column].isna().any()
        same(figures[column], found[table].set_index(KEY)[name].reindex(figures.index))


def test_the_views_agree_with_the_marts(own):
    assert_sound(own)


def test_without_the_rule_they_are_the_views(own, tmp_path, capsys):
    found = exported(own, tmp_path, "parquet", "--no-suppress")
    assert f"{sum(map(len, found.values())):,} rows" in capsys.readouterr().out
    for name, key in (("deaths", [*KEY, "age_label"]), ("indicators", KEY)):
        same(*(rows.set_index(key).deaths for rows in (found[f"bi_{name}"], own.rows(f"bi.{name}", "small"))))
