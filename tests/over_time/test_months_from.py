"""--months-from on synthetic lists of deaths, against counts of the same rows in pandas."""

import docx
import duckdb
import numpy as np
import pandas as pd
import pytest

from audit import counts
from lifegap.errors import LifegapError
from lifegap.warehouse import tables
from lifegap.warehouse.current import open_current
from support import read, reading, run

POOL = "months"
AGES = {"0-24": 0, "25-44": 25, "45-64": 45, "65-74": 65, "75-84": 75, "85+": 85}
PEOPLE = np.array([15_000, 13_000, 12_000, 4_500, 2_500, 900])
RATES = np.array([60, 170, 600, 1800, 4400, 13500]) / 1e5
WHOLE = {"sex": "All", "area": "All", "cause": "All"}


def listed(first="2019-01-01", last="2024-06-12", share=1.0):
    rng, days = np.random.default_rng(5), pd.date_range(first, last)
    size = round(share * 4 * PEOPLE @ RATES * len(days) / 365.25)
    return pd.DataFrame(
        {
            "date of death": rng.choice(days.strftime("%Y-%m-%d"), size),
            "age": rng.choice([10, 30, 50, 70, 80, 90], size, p=PEOPLE * RATES / (PEOPLE @ RATES)),
            "sex": rng.choice(["Female", "Male"], size),
            "county": rng.choice(["East", "West"], size),
            "underlying cause": rng.choice(["I21.9", "C34.9", "X42", "X70"], size, p=[0.6, 0.33, 0.05, 0.02]),
        }
    )


def population(years=range(2019, 2025)):
    return pd.DataFrame(
        (
            (year, sex, county, age, round(people * (1 + (year - 2019) / 50)))
            for year in years
            for sex in ("Female", "Male")
            for county in ("East", "West")
            for age, people in zip(AGES, PEOPLE, strict=True)
        ),
        columns=["year", "sex", "county", "age", "population"],
    )


DEATHS = listed()
DEATHS.loc[DEATHS.index[DEATHS["date of death"].str.startswith("2024-05")][:7], "underlying cause"] = None
DEATHS["year"] = DEATHS["date of death"].str[:4]
DEATHS.loc[DEATHS.index[DEATHS.year == "2023"][:4], "date of death"] = None
DATES = DEATHS["date of death"].fillna("")


def between(first, last):
    return DEATHS[DATES.str[:7].between(first, last)]


def people(year):
    return population([year]).population.sum()


def datasets(folder):
    common = {"files": [DEATHS, population()], "pool": [1, 3], "baseline": "2019-2021", "causes": ["drugs"]}
    common["as_of"] = "2024-06-12"
    by_month = DATES[DATES.str[:4].isin(["2022", "2023"])].str[:7].value_counts()
    table = pd.DataFrame({"month": by_month.index, "deaths": by_month.to_numpy()})
    totals = population([2022, 2023]).groupby("year", as_index=False).population.sum()
    return {
        "years": common,
        "months": common | {"months_from": 2022},
        "table": {"files": [table, totals], "months_from": 2022},
        "overdoses": {
            "files": [listed("2022-01-01", "2023-12-31", 0.2), population([2022, 2023])],
            "months_from": 2022,
        },
    }


def test_which_periods_there_are(built):
    found = built.rows("periods", "months", is_from_months=True).set_index("period")
    assert found.kind.value_counts().to_dict() == {"month": 30, "twelve months": 16, "quarter": 9, "year to date": 3}
    assert list(found.index[found.kind == "year to date"]) == [f"{y}-01 to {y}-05" for y in (2022, 2023, 2024)]
    assert list(found.index[found.is_partial]) == ["2024-06"]
    dates = found[["starts_on", "ends_on"]].astype(str).apply(tuple, axis=1)
    assert dates["2023-03 to 2024-02"] == ("2023-03-01", "2024-02-29")
    assert dates["2023-Q4"] == ("2023-10-01", "2023-12-31")
    assert dates["2024-06"] == ("2024-06-01", "2024-06-12")
    assert built.row("periods", "months", period="2020-2022").kind == "years"


def test_each_has_the_deaths_of_its_dates(built):
    periods = built.rows("periods", "months", is_from_months=True)
    found = built.rows("crude_rates", "months", **WHOLE | {"sex": "Male", "area": "East"}).set_index("period").deaths
    for each in periods.itertuples():
        own = between(f"{each.starts_on:%Y-%m}", f"{each.ends_on:%Y-%m}")
        assert found[each.period] == ((own.sex == "Male") & (own.county == "East")).sum()


def test_deaths_with_no_month_count_in_their_year_alone(built):
    assert built.row("crude_rates", "months", period="2023", **WHOLE).deaths == len(between("2023-01", "2023-12")) + 4
    assert "2023" in built.row("data_issues", "months", code="unknown_month").message


def test_only_the_months_with_pending_causes_have_a_range(built):
    rows = built.rows("crude_rates", "months", **WHOLE | {"cause": "Drug overdose"}).set_index("period")
    width = rows.deaths_max - rows.deaths_min
    assert list(width[["2024-04", "2024-05", "2024-01 to 2024-05", "2024"]]) == [0, 7, 7, 7]


def test_rates_are_per_year_and_the_population_is_people(built):
    march = built.row("crude_rates", "months", period="2023-03", **WHOLE)
    assert march.population == people(2023)
    assert march.rate == pytest.approx(1e5 * len(between("2023-03", "2023-03")) / people(2023) * 365.25 / 31)
    assert "annualised" in march.note_codes
    rolling = built.row("crude_rates", "months", period="2023-04 to 2024-03", **WHOLE)
    assert rolling.population == pytest.approx(0.75 * people(2023) + 0.25 * people(2024))
    assert rolling.rate == pytest.approx(1e5 * len(between("2023-04", "2024-03")) / rolling.population)
    assert np.isnan(built.row("crude_rates", "months", period="2024-06", **WHOLE).rate)


def test_life_expectancy_needs_twelve_months(built):
    rows = built.rows("life_expectancy", "months", sex="All", area="All", age_from=0).set_index("period")
    assert rows.years["2023-04 to 2024-03"] == pytest.approx(rows.years["2023"], abs=1)
    short = rows.loc[["2023-03", "2023-Q1", "2023-01 to 2023-05"]]
    assert short.years.isna().all()
    assert short.note_codes.str.startswith("under_a_year").all()


def test_months_share_the_doubts_of_their_years(built):
    rows = built.rows("life_expectancy", "overdoses", sex="All", area="All", age_from=0).set_index("period")
    assert rows.note_codes["2022-07 to 2023-06"] == rows.note_codes["2023"]
    assert rows.years.isna().all()


@pytest.mark.parametrize("mart", sorted(set(tables.MARTS) - {"datasets", "sources", "data_issues"}))
def test_the_years_are_the_same_with_and_without_months(built, mart):
    added = built.rows("periods", "months", is_from_months=True).period
    without, with_months = (
        built.rows(mart, name).drop(columns=["dataset", "group_key", "part_of"], errors="ignore")
        for name in ("years", "months")
    )
    if "period" in without:
        with_months = with_months[~with_months.period.isin(added)].reset_index(drop=True)
    pd.testing.assert_frame_equal(with_months, without, check_dtype=False)


def test_the_warnings_are_the_same_and_each_death_counts_once(built):
    said = [
        set(built.rows("data_issues", name).query("code != 'ignored_columns'").code) for name in ("years", "months")
    ]
    assert said[1] == said[0] | {"unknown_month"}
    assert built.query("select sum(deaths) as n from bi.deaths where dataset = 'months'").n[0] == len(DEATHS)


def test_questions(built):
    def asked(measure, **more):
        return built.ask(measure, dataset="months", **more)

    assert asked("deaths").value[0] == (DEATHS.year == "2023").sum()
    assert list(asked("deaths", by="period", period="2022,2023").period) == ["2022", "2023"]
    own = between("2023-02", "2023-06")
    assert (
        asked("deaths", period="2023-02..2023-06", cause="I21").value[0] == (own["underlying cause"] == "I21.9").sum()
    )
    assert asked("population", period="2023-02..2023-06").value[0] == pytest.approx(people(2023))
    assert asked("crude_rate", period="2023-02..2023-06").value[0] == pytest.approx(
        1e5 * len(own) / people(2023) * 365.25 / 150
    )
    assert list(asked("deaths", by="period", period="2024-01..2024-03").period) == ["2024-01", "2024-02", "2024-03"]
    assert asked("life_expectancy", period="2022-03..2023-08").value.notna().all()
    with pytest.raises(LifegapError, match="needs twelve months"):
        asked("life_expectancy", period="2023-03..2023-08")


def test_a_table_by_month_gains_its_quarters_and_years(built):
    rows = built.rows("crude_rates", "table").set_index("period")
    assert rows.deaths["2022-Q2"] == len(between("2022-04", "2022-06"))
    assert rows.rate["2022"] == pytest.approx(1e5 * len(between("2022-01", "2022-12")) / people(2022))
    assert rows.population["2022-02"] == people(2022)
    assert built.rows("checks", "table", passed=False).empty
    assert built.query("select sum(deaths) as n from bi.deaths where dataset = 'table'").n[0] == len(
        between("2022-01", "2023-12")
    )


def test_the_release_has_months_and_gives_no_small_count_away(built, tmp_path):
    named = [word for mart in ("crude_rates", "cells") for word in ("--table", mart)]
    done = run("export", tmp_path, "--db", built.path, "--dataset", "months", *named)
    assert done.returncode == 0, done.stderr
    rows = duckdb.read_parquet(str(tmp_path / "crude_rates.parquet")).df().set_index(["period", "area", "sex", "cause"])
    assert rows.deaths["2023-03", "All", "All", "All"] == len(between("2023-03", "2023-03"))
    assert (
        rows.deaths["2024-01 to 2024-05", "East", "All", "All"]
        == (between("2024-01", "2024-05").county == "East").sum()
    )
    assert not rows.deaths_min.between(1, 9).any()
    with open_current(built.path) as con:
        found = counts.audit(con, "months", [tmp_path])
    assert (found.small > 5, found.pinned) == (True, [])


def test_finished_tables_mark_provisional_figures(built, tmp_path):
    (tmp_path / "lifegap.yml").write_text(
        """
        tables:
          - {rows: age, where: {period: 2024-Q1}, show: [deaths, population]}
          - {rows: sex, where: {period: 2023-Q1}, show: [deaths]}
          - {ask: deaths, period: 2024-02}
        """
    )
    done = run("tables", "-o", "t.docx", "--db", built.path, "--dataset", "months", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    file = docx.Document(tmp_path / "t.docx")
    by_age, final, asked = ([[cell.text for cell in row.cells] for row in each.rows] for each in file.tables)
    own = between("2024-01", "2024-03")
    assert by_age[-1] == ["85+", f"{(own.age == 90).sum()}¶", f"{4 * round(900 * 1.1):,}"]
    assert final[1] == ["Total", f"{len(between('2023-01', '2023-03'))}"]
    assert asked[1][1] == f"{len(between('2024-02', '2024-02'))}¶"
    assert sum(each.text.startswith("¶ Provisional") for each in file.paragraphs) == 2


def saved(folder, rows):
    rows.to_csv(folder / "deaths.csv", index=False)
    return folder / "deaths.csv"


def test_a_month_with_no_deaths_has_none(tmp_path):
    rows = listed("2023-01-01", "2023-12-31", 0.02)
    rows = rows[~rows["date of death"].str.startswith("2023-07")]
    found, _ = read(saved(tmp_path, rows), months_from=2023, causes="none")
    expected = {"2023": len(rows), "2023-07": 0, **rows["date of death"].str[:7].value_counts()}
    assert found.groupby("period").deaths_max.sum().to_dict() == expected


def test_months_that_a_large_list_lacks_are_not_zeros(tmp_path):
    rows = listed("2023-01-01", "2023-12-31")
    intake = reading(saved(tmp_path, rows[~rows["date of death"].str.startswith("2023-07")]), months_from=2023).intake
    assert intake.months == {f"2023-{month:02}" for month in range(1, 13)} - {"2023-07"}


@pytest.mark.parametrize(
    ("settings", "partial"),
    [({}, {}), ({"as_of": "2023-05-02"}, {"2023-05": 2}), ({"covers": "2023..2023-05-10"}, {"2023-05": 10})],
)
def test_a_last_month_that_is_cut_short(tmp_path, settings, partial):
    intake = reading(saved(tmp_path, listed("2023-01-01", "2023-04-30")), months_from=2023, **settings).intake
    assert {label: round(years * 365.25) for label, years in intake.partial_periods.items() if "-" in label} == partial


@pytest.mark.parametrize(("as_of", "is_partial"), [("2023-04-30", False), ("2023-09-30", True)])
def test_days_that_await_their_registrations_do_not_cut_a_month(tmp_path, as_of, is_partial):
    intake = reading(saved(tmp_path, listed("2023-01-01", "2023-04-24")), months_from=2023, as_of=as_of).intake
    assert ("2023-04" in intake.partial_periods) == is_partial


@pytest.mark.parametrize(
    ("change", "year"),
    [
        (lambda rows: rows, 2024),
        (lambda rows: rows.assign(year=rows.pop("date of death").str[:4]), 2022),
        (lambda rows: rows.assign(**{"date of death": rows["date of death"].str[:4] + "-07-01"}), 2022),
    ],
)
def test_the_setting_needs_months(tmp_path, change, year):
    with pytest.raises(LifegapError, match=f"--months-from.*no dates or months from {year} on"):
        read(saved(tmp_path, change(listed("2022-01-01", "2023-12-31"))), months_from=year)
