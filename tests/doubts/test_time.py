"""Periods with no row, periods of unusual length and running totals. All data is synthetic."""

import warnings

import numpy as np
import pandas as pd
import pytest
from flows import CALENDAR, DAYS, counted, even_tables, mmwr, rare_deaths, wonder

import lifegap
from support import AGES, build_all, counts

SEEDS = (1, 2)
DAILY = int(np.random.default_rng(7).integers(20, 60))
EVEN = even_tables(DAILY)
BASELINE = {"baseline": "2015-2019"}
QUICK = {"skip": ["all"]}
PEOPLE = pd.DataFrame({"year": range(2014, 2022), "population": 2_000_000})


def zero_rows(folder):
    """Each dataset of rare deaths with its rows of 0, and without them in each kind of file."""
    for seed in SEEDS:
        rows = rare_deaths(seed)
        people, deaths = rows.drop(columns="deaths"), rows.drop(columns="population")
        some = deaths[deaths.deaths > 0]
        listed = some.loc[some.index.repeat(some.deaths)].drop(columns="deaths")
        listed.insert(0, "certificate", range(1, len(listed) + 1))
        export = some.assign(code=some.year)[["year", "code", "county", "age", "deaths"]]
        export.columns = ["Year", "Year Code", "Region", "Age Group", "Deaths"]
        years = "Year/Month: " + "; ".join(map(str, range(2010, 2021)))
        settings = {"pool": [1, 3], "baseline": "2010-2016", **QUICK}
        yield f"whole {seed}", {"files": [deaths, people], **settings}
        yield f"table {seed}", {"files": [some, people], "absent_is_zero": True, **settings}
        yield f"list {seed}", {"files": [listed, people], "covers": "2010-2020", "causes": "none", **settings}
        whole_export = deaths.assign(code=deaths.year)[["year", "code", "county", "age", "deaths"]]
        whole_export.columns = export.columns
        path = wonder(folder / f"rare_{seed}.txt", export, "Year; Region; Age Group", [years])
        yield f"export {seed}", {"files": [path, people], "ages": "25+", **settings}
        path = wonder(folder / f"zeros_{seed}.txt", whole_export, "Year; Region; Age Group", [years], shows_zeros=True)
        yield f"whole export {seed}", {"files": [path, people], "ages": "25+", **settings}
        yield (
            f"counts {seed}",
            {"files": some.drop(columns="age").groupby(["year", "county"], as_index=False).sum()}
            | {
                "absent_is_zero": True,
                "pool": [1, 3],
                "baseline": "2010-2016",
                **QUICK,
            },
        )


def even_flows(folder):
    for name, table in EVEN.items():
        yield f"even {name}", {"files": table, **BASELINE, **QUICK}
    for name in ("quarters", "january", "mmwr"):
        yield f"even {name} with people", {"files": [EVEN[name], PEOPLE], **BASELINE, **QUICK}
    days = CALENDAR[CALENDAR <= "2020-06-12"].repeat(2)
    listed = pd.DataFrame({"date of death": days.strftime("%Y-%m-%d"), "month": days.strftime("%Y-%m"), "age": 70})
    yield "even list", {"files": listed, "columns": {"month": "period"}, **BASELINE, **QUICK}
    year, week, saturdays = mmwr(DAYS[:-1])
    labels = [f"{y} Week {w:02} ending {day:%B %d, %Y}" for y, w, day in zip(year, week, saturdays, strict=True)]
    weeks = counted(
        DAYS[:-1], DAILY, **{"MMWR Week": labels, "MMWR Week Code": [text[:4] + "/" + text[10:12] for text in labels]}
    )
    yield "even export", {"files": wonder(folder / "weeks.txt", weeks, "MMWR Week"), **BASELINE, **QUICK}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("time")
    months = EVEN["months"]
    to_date = months.assign(deaths=months.groupby("year").deaths.cumsum())
    yearly = counts(year=[2015, 2016, 2017, 2019, 2020])
    hidden = pd.DataFrame({"Year": [2012, 2013, 2015], "Year Code": [2012, 2013, 2015], "Deaths": [11, 14, 10]})
    plain = counts(year=[2019], people=200_000)
    heart = [2, 0.3, 0.4, 2, 9, 30, 95, 240, 520, 1500, 5900]
    datasets = {
        "running": {"files": months.assign(deaths=months.deaths.cumsum()), "deaths_are": "running-total"},
        "year to date": {"files": to_date, "deaths_are": "running-total"},
        "cut span": {"files": months, **BASELINE, "excess_span": "2020-03-15..2020-12"},
        "long span": {"files": months, **BASELINE, "excess_span": "2020-03..2021-06"},
        "late baseline": {"files": months, "baseline": "2017-2019"},
        "lost month": {"files": months.drop(index=65), **BASELINE},
        "lost year": {"files": yearly, "absent_is_zero": True},
        "covered": {"files": [months[:66], PEOPLE], "covers": "2015..2020-06-12"},
        "hidden years": {
            "files": wonder(
                folder / "hidden.txt", hidden, "Year", ["Year/Month: 2011; 2012; 2013; 2014; 2015"], shows_hidden=False
            )
        },
        "four years": {"files": plain.assign(deaths=plain.deaths * 4)},
        "four years confirmed": {"files": plain.assign(deaths=plain.deaths * 4), "confirm": "high_rates"},
        "four years without ages": {"files": pd.DataFrame({"deaths": [3900], "population": [100_000]})},
        "heart": {"files": plain.assign(deaths=(plain.population * np.array(heart) / 1e5).round())},
        "unaged": {"files": pd.concat([plain, pd.DataFrame({"year": [2019], "age": "Unknown", "deaths": 9000})])},
        "by occurrence": {
            "files": [
                pd.DataFrame({"county of occurrence": ["Ash", "Elm"], "deaths": [900, 100]}),
                pd.DataFrame({"county": ["Ash", "Elm"], "population": [50_000, 50_000]}),
            ],
            "columns": {"county of occurrence": "area"},
        },
    }
    datasets = {name: entry | QUICK for name, entry in datasets.items()}
    with warnings.catch_warnings(record=True, action="always") as raised:
        warehouse = build_all(folder, datasets | dict(zero_rows(folder)) | dict(even_flows(folder)))
    return warehouse, [each.message for each in raised if each.category is lifegap.LifegapWarning]


@pytest.fixture
def warehouse(built):
    return built[0]


def figures(warehouse, table, dataset):
    rows = warehouse.rows(table, dataset)
    return rows.drop(columns=["dataset", "note", "note_codes"]).astype(object).where(rows.notna(), np.nan)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("kind", "whole"), [("table", "whole"), ("list", "whole"), ("export", "whole export")])
def test_leaving_out_the_rows_of_zeros_changes_no_figure(warehouse, kind, whole, seed):
    for table in ("crude_rates", "adjusted_rates", "ypll", "smr", "excess_mortality"):
        expected = figures(warehouse, table, f"{whole} {seed}")
        assert len(expected) > 30
        pd.testing.assert_frame_equal(figures(warehouse, table, f"{kind} {seed}"), expected, rtol=1e-9, obj=table)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_group_with_no_population_has_its_years_of_no_deaths(warehouse, seed):
    deaths = rare_deaths(seed).pivot_table("deaths", "year", "county", "sum")
    for area, yearly in {"Elm": deaths.Elm, "All": deaths.sum(axis=1)}.items():
        found = warehouse.rows("crude_rates", f"counts {seed}", area=area).set_index("period").deaths
        assert list(found[yearly.index.astype(str)]) == list(yearly)
        assert list(found[found.index.str.len() > 4]) == list(yearly.rolling(3).sum().dropna())


@pytest.mark.parametrize(
    "name", [*EVEN, "quarters with people", "january with people", "mmwr with people", "list", "export"]
)
def test_an_even_flow_has_no_excess_however_it_is_cut(warehouse, name):
    rows = warehouse.rows("excess_mortality", f"even {name}").query("span != 'partial' and period.str[:4] != '2014'")
    assert rows.query("span == 'whole'").observed.item() > 300
    assert rows.excess.notna().all()
    assert rows.excess.abs().max() < 1e-4
    assert set(warehouse.issues(f"even {name}")) <= {"weeks_found", "missing_population", "not_person_years"} | {
        *("partial_year", "dates_as_periods", "borrowed_population", "no_codes", "some_ages_only", "ignored_columns"),
        "provisional",
    }


def test_a_list_that_stops_on_the_12th_has_a_month_of_12_days(warehouse):
    for dataset in ("even list", "covered"):
        june = warehouse.row("periods", dataset, period="2020-06")
        assert (june.is_partial, june.years * 365.25) == (True, pytest.approx(12))
    assert np.isnan(warehouse.row("crude_rates", "covered", period="2020-06").rate)
    assert warehouse.row("crude_rates", "covered", period="2020-05").rate == pytest.approx(DAILY * 31 / 20)


def test_a_running_total_gives_each_months_own_deaths(warehouse):
    expected = EVEN["months"].deaths
    assert list(warehouse.rows("crude_rates", "year to date").deaths) == list(expected)
    running = warehouse.rows("crude_rates", "running").deaths
    assert np.isnan(running[0])
    assert list(running[1:]) == list(expected[1:])
    assert warehouse.query("from checks where not passed and dataset in ('running', 'year to date')").empty


@pytest.mark.parametrize(
    ("dataset", "asked"),
    [
        ("cut span", "2020-03-01..2020-12-31"),
        ("long span", "--excess-span 2020-03-01..2020-12-31"),
        ("lost month", "no count for 1 month"),
    ],
)
def test_a_sum_of_other_days_than_those_asked_for_is_null(warehouse, dataset, asked):
    row = warehouse.row("excess_mortality", dataset, span="whole")
    assert row[["excess", "excess_min", "ci_lower", "percent"]].isna().all()
    assert asked in row.note
    assert asked in warehouse.issues(dataset)["no_excess_sum"]


def test_the_baseline_is_not_projected_backwards(warehouse):
    years = warehouse.rows("excess_mortality", "late baseline", span="year").set_index("period")
    assert list(years.index[years.expected.isna()]) == list(years.index[years.excess.isna()]) == ["2015", "2016"]
    assert years.observed["2015"] == 365 * DAILY


def test_a_year_that_is_missing_among_thousands_of_deaths_is_no_zero(warehouse):
    assert np.isnan(warehouse.row("crude_rates", "lost year", period="2018").deaths_min)
    assert set(warehouse.issues("lost year")) == {"periods_without_rows"}
    assert warehouse.row("trends", "lost year", measure="adjusted_rate").annual_percent_change == pytest.approx(
        0, abs=2
    )


def test_the_years_that_wonder_leaves_out_are_hidden(warehouse):
    rows = warehouse.rows("crude_rates", "hidden years")
    assert list(zip(rows.deaths_min, rows.deaths_max, strict=True)) == [(0, 9), (11, 11), (14, 14), (0, 9), (10, 10)]


@pytest.mark.parametrize("dataset", ["four years", "four years without ages", "by occurrence"])
def test_deaths_over_the_wrong_people_have_counts_and_no_rate(warehouse, dataset):
    assert warehouse.rows("crude_rates", dataset).deaths.notna().all()
    for table, figure in {"crude_rates": "rate_min", "age_specific_rates": "rate_min", "cells": "population"}.items():
        assert warehouse.rows(table, dataset)[figure].isna().all()
    (question,) = warehouse.rows("data_issues", dataset, severity="warning").remedy
    assert "--confirm" in question


def test_rates_that_are_confirmed_stand_without_a_warning(warehouse):
    plain = counts(year=[2019], people=200_000)
    rate = warehouse.row("crude_rates", "four years confirmed").rate
    assert rate == pytest.approx(4e5 * plain.deaths.sum() / plain.population.sum())
    assert warehouse.rows("data_issues", "four years confirmed", severity="warning").empty


def test_heart_disease_does_not_pass_for_all_causes(warehouse):
    assert warehouse.rows("life_expectancy", "heart").years_min.isna().all()
    assert len(warehouse.rows("age_specific_rates", "heart").rate.dropna()) == len(AGES)


def test_many_deaths_of_unknown_age_leave_no_adjusted_rate(warehouse):
    assert np.isnan(warehouse.row("adjusted_rates", "unaged").rate_min)
    assert warehouse.row("crude_rates", "unaged").rate > 0
    assert "many_unknown_ages" in warehouse.issues("unaged")


def test_python_raises_each_warning_of_a_build(built):
    warehouse, raised = built
    stored = warehouse.query("select dataset, code from data_issues where severity = 'warning' order by all")
    assert sorted((each.dataset, each.code) for each in raised) == list(stored.itertuples(index=False, name=None))
    assert any("no row for 2018" in str(each) for each in raised)
