"""Periods in users' own tables: their labels, their days, their person-time and their trends. All data is synthetic."""

from datetime import date, timedelta

import pandas as pd
import pytest
from pytest import approx

import support
from lifegap.errors import LifegapError
from support import read

POOL = "structure"
BANDS = pd.DataFrame(
    {"age": ["0-14", "15-44", "45-64", "65+"], "deaths": [20, 100, 400, 2000], "population": [5e4, 1e5, 7e4, 4e4]}
)


def table(**columns):
    """The same bands in each period."""
    return pd.DataFrame(columns).merge(BANDS, how="cross")


def read_tables(folder, *frames, **settings):
    for number, frame in enumerate(frames):
        frame.to_csv(folder / f"{number}.csv", index=False)
    return read(*(folder / f"{number}.csv" for number in range(len(frames))), **settings)


def deaths(frame):
    return frame.drop(columns="population")


def people(frame):
    return frame.drop(columns="deaths")


@pytest.mark.parametrize(
    ("columns", "labels"),
    [
        ({"period": ["2008-10", "2009-11", "2010-12"]}, "2008-2010 2009-2011 2010-2012"),
        ({"period": ["2008/10", "2011/13"]}, "2008-2010 2011-2013"),
        ({"period": ["1998–02", "2003–07"]}, "1998-2002 2003-2007"),
        ({"years": ["2001-05"]}, "2001-2005"),
        ({"month": ["2001-05"]}, "2001-05"),
        ({"period": ["2008-10", "2008-11", "2009-01"]}, "2008-10 2008-11 2009-01"),
        ({"period": ["2001-05", "2002-05"]}, "2001-05 2002-05"),
        ({"year from": [2008, 2011], "year to": [2010, 2013]}, "2008-2010 2011-2013"),
        ({"start date": ["01/04/2009", "01/04/2010"], "end date": ["31/03/2010", "31/03/2011"]}, "2009/10 2010/11"),
        ({"year": ["1999-00", "2000-01"]}, "1999/00 2000/01"),
        ({"year": ["2009/2010", "FY 2010-11"]}, "2009/10 2010/11"),
        ({"FY": ["FY10", "FY 2011"]}, "FY2010 FY2011"),
        ({"State fiscal year": [2010, 2011]}, "SFY2010 SFY2011"),
        ({"financial year": ["2009-2010", "2010-2011"]}, "2009/10 2010/11"),
        ({"year ending": ["2010-03-31", "2011-03-31"]}, "2009/10 2010/11"),
        ({"year": [2019, 2019], "quarter": ["Q1", "Q2"]}, "2019-Q1 2019-Q2"),
        ({"year": [2019], "Qtr": [3]}, "2019-Q3"),
        ({"year": [2019, 2019], "period": ["Jan-Mar", "Apr-Jun"]}, "2019-Q1 2019-Q2"),
        ({"Jahr": [2019, 2019], "Halbjahr": [1, 2]}, "2019-H1 2019-H2"),
        ({"period": ["H1 2019", "2019 second half"]}, "2019-H1 2019-H2"),
        ({"quarter": ["1st quarter 2019", "2019 Quarter 2"]}, "2019-Q1 2019-Q2"),
        ({"date": ["2019-01-01", "2019-04-01", "2019-07-01"]}, "2019-Q1 2019-Q2 2019-Q3"),
        ({"date": ["2019-01-31", "2019-02-28"]}, "2019-01 2019-02"),
        ({"date": ["1/1/2019", "1/2/2019", "1/3/2019"]}, "2019-01 2019-02 2019-03"),
        ({"year": [2019, 2019], "month": ["Jan", "2"]}, "2019-01 2019-02"),
        ({"year": [2019, 2019, 2019], "month": [1, 1, 2], "week": [1, 2, 6]}, "2019-W01 2019-W02 2019-W06"),
        ({"year": [2019, 2019], "time": [1, 2], "time_unit": ["weekly"] * 2}, "2019-W01 2019-W02"),
        ({"week": ["2010-05", "2010-25"]}, "2010-W05 2010-W25"),
        ({"epiweek": [202005, 202025]}, "2020-W05 2020-W25"),
        ({"year": [2019], "quarter": ["2019 Q3"]}, "2019-Q3"),
        ({"Week ending": ["1/4/20", "1/11/20"]}, "2020-01-04 2020-01-11"),
        ({"year": [2020, 2020], "date": ["4 Jan 2020", "11 Jan 2020"]}, "2020-01-04 2020-01-11"),
        ({"Έτος": [2018, 2019]}, "2018 2019"),
        ({"Datum": ["01.07.2018", "01.07.2019"]}, "2018 2019"),
        ({"year": ["2018¹", "2019 [p]", "2020p"]}, "2018 2019 2020"),
    ],
    ids=str,
)
def test_labels(tmp_path, columns, labels):
    rows, issues = read_tables(tmp_path, table(**columns))
    assert sorted(set(rows[rows.deaths_min.notna()].period)) == labels.split()
    assert "further_dimension" not in issues


def test_periods_across_the_columns(tmp_path):
    rows, _ = read_tables(tmp_path, pd.DataFrame({"age": ["0-64"], "Deaths 2009/10": [5], "Deaths 2010/11": [7]}))
    assert dict(zip(rows.period, rows.deaths_min, strict=True)) == {"2009/10": 5, "2010/11": 7}


def test_a_month_or_a_span_is_asked_about(tmp_path):
    with pytest.raises(LifegapError, match=r"line 2.*2001-2005.*--short-periods"):
        read_tables(tmp_path, table(period=["2001-05"]))
    assert set(read_tables(tmp_path, table(period=["2001-05"]), short_periods="years")[0].period) == {"2001-2005"}
    assert set(read_tables(tmp_path, table(period=["2001-05"]), short_periods="months")[0].period) == {"2001-05"}


def test_a_second_column_of_years_is_summed_only_on_request(tmp_path):
    frame = table(year=[2019, 2019], vintage=[2020, 2021])
    with pytest.raises(LifegapError, match="--dimension 'vintage'"):
        read_tables(tmp_path, frame)
    assert set(read_tables(tmp_path, frame, dimensions=["vintage"])[0].vintage) == {"2020", "2021"}


def test_quartiles_are_no_quarters(tmp_path):
    rows, _ = read_tables(tmp_path, table(year=[2019] * 4, income=["Q1", "Q2", "Q3", "Q4"]))
    assert (set(rows.period), rows.income.nunique()) == ({"2019"}, 4)


@pytest.mark.parametrize(
    ("header", "settings", "years"),
    [
        ("Average population", {}, 5),
        ("Mid-year population", {}, 5),
        ("Person-years", {}, 1),
        # Five times this population would have fewer deaths in old age than any country.
        ("population", {}, 1),
        ("population", {"population_is": "average"}, 5),
        ("Average population", {"population_is": "person-years"}, 1),
    ],
)
def test_the_population_of_several_years(tmp_path, header, settings, years):
    rows, issues = read_tables(tmp_path, table(period=["2001-2005"]).rename(columns={"population": header}), **settings)
    assert (rows.population.sum(), rows.deaths_min.sum()) == (260_000 * years, 2520)
    assert "person_years_assumed" not in issues


def test_average_deaths_over_an_average_population(tmp_path):
    rows, _ = read_tables(tmp_path, table(period=["2001-2005"]).rename(columns={"deaths": "Average annual deaths"}))
    assert (rows.population.sum(), rows.deaths_min.sum()) == (1_300_000, 12_600)


def test_an_average_population_of_no_period(tmp_path):
    average = people(BANDS).rename(columns={"population": "average population"})
    rows, _ = read_tables(tmp_path, deaths(table(period=["2001-2005"])), average)
    assert rows.query("period == '2001-2005'").population.sum() == 1_300_000


def falling(labels, years, header="period"):
    """Deaths that fall by 2% a year, in periods that follow each other after `years`."""
    frame = table(**{header: labels})
    return frame.assign(deaths=frame.deaths * 0.98 ** (frame.index // 4 * years))


def datasets(folder):
    growing = people(table(year=[2009, 2010])).assign(population=lambda f: f.population * (1 + (f.year == 2010)))
    starts = pd.date_range("2019-01-01", periods=26, freq="MS")
    months = falling(list(starts.strftime("%Y-%m")), 1 / 12)
    months["deaths"] *= starts.days_in_month.repeat(4) / 365.25
    saturdays = [date(2019, 12, 21) + timedelta(weeks=n) for n in range(106)]
    listed = {
        "april": {"files": [deaths(table(year=["2009/10"])), growing], "year_starts": 4},
        "one_year": {"files": [deaths(table(period=["2001-2005"])), people(table(year=[2003, 2008]))]},
        "financial": {"files": falling(["FY2010", "FY2011", "FY2012"], 1), "trend_years": "2009-2012"},
        "rolling": {"files": falling([f"{year}-{year + 2}" for year in range(2001, 2009)], 1)},
        "halves": {"files": falling(["2019 H1", "2019 H2", "2020 H1", "2020 H2", "2021 H1"], 1 / 2), "annualise": True},
        "months": {"files": months},
        "weeks": {
            "files": [deaths(falling(saturdays, 7 / 365.25, "week ending")), people(table(year=[2019, 2020, 2021]))]
        },
        "mmwr": {"files": table(**{"year": [2020], "MMWR week": [1]})},
        "open": {
            "files": pd.DataFrame({"age": ["All ages", "18+", "60+"], "deaths": [90, 88, 75], "pop": [900, 700, 200]})
        },
    }
    skip = {"skip": ["risk_scores", "pairs"]}
    return {name: entry | skip for name, entry in listed.items()}


@pytest.mark.parametrize(
    ("dataset", "period", "first", "last", "population"),
    [
        ("april", "2009/10", "2009-04-01", "2010-03-31", 0.75 * 260_000 + 0.25 * 520_000),
        ("one_year", "2001-2005", "2001-01-01", "2005-12-31", 5 * 260_000),
        ("financial", "FY2010", "2009-07-01", "2010-06-30", 260_000),
        ("halves", "2019-H2", "2019-07-01", "2019-12-31", 260_000),
        ("weeks", "2020-01-04", "2019-12-29", "2020-01-04", 260_000),
        ("mmwr", "2020-W01", "2019-12-29", "2020-01-04", 260_000),
    ],
)
def test_days_and_person_time(built, dataset, period, first, last, population):
    row = built.row("periods", dataset, period=period)
    assert (str(row.starts_on)[:10], str(row.ends_on)[:10], row.is_partial) == (first, last, False)
    assert built.row("crude_rates", dataset, period=period).population == approx(population)


@pytest.mark.parametrize(
    ("dataset", "points", "code"),
    [
        ("financial", 3, None),
        ("rolling", 3, "pooled_windows"),
        ("halves", 5, "seasons"),
        ("months", 26, "seasons"),
        ("weeks", 106, "seasons"),
    ],
)
def test_a_trend_over_any_regular_series(built, dataset, points, code):
    row = built.row("trends", dataset, measure="adjusted_rate")
    assert (row.points, row.annual_percent_change) == (points, approx(-2, abs=1e-4))
    assert row.note_codes == code if code else pd.isna(row.note_codes)


def test_all_ages_beside_open_bands(built):
    assert built.row("crude_rates", "open").rate == approx(10_000)


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d/%m/%Y", "%d-%b-%y"])
def test_dates_across_the_headers(tmp_path, form):
    days = pd.date_range("2019-01-04", periods=6, freq="7D")
    (path := tmp_path / "deaths.csv").write_text(
        f"age,{','.join(days.strftime(form))}\n0-64{',3' * 6}\n65+{',9' * 6}\n"
    )
    assert support.read(path)[0].groupby("period").deaths_min.sum().to_dict() == dict.fromkeys(days.astype(str), 12)


def test_a_title_that_lists_years(tmp_path):
    (path := tmp_path / "a.csv").write_text("Deaths in 2017; 2018 and 2019\nage,deaths,population\n0+,30,1000\n")
    assert "periods_in_title" in support.read(path)[1]
    path.write_text(path.read_text().replace("2017; ", ""))
    rows, said = support.read(path)
    assert (set(rows.period), "person_years_assumed" in said) == ({"2018-2019"}, True)
