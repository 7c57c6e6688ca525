"""Synthetic deaths over time, written as tables, lists and WONDER exports."""

import numpy as np
import pandas as pd

DAYS = pd.date_range("2014-12-28", "2021-01-03")
CALENDAR = DAYS[(DAYS.year >= 2015) & (DAYS.year <= 2020)]


def wonder(path, rows, group_by, filters=(), shows_zeros=False, shows_hidden=True):
    """An export of these rows, whose last columns are the counts."""
    footer = [
        "---",
        "Dataset: Underlying Cause of Death, 1999-2020",
        "Query Parameters:",
        *filters,
        f"Group By: {group_by}",
        "Show Totals: False",
        f"Show Zero Values: {shows_zeros}",
        f"Show Suppressed: {shows_hidden}",
        "---",
    ]
    table = rows.copy()
    table.insert(0, "Notes", "")
    path.write_text(table.to_csv(sep="\t", index=False) + "".join(f'"{line}"\n' for line in footer))
    return path


def counted(days, daily, **labels):
    """`daily` deaths on each day, summed by some labels of the days."""
    frame = pd.DataFrame({name: list(values) for name, values in labels.items()} | {"deaths": [daily] * len(days)})
    return frame.groupby(list(labels), as_index=False, sort=False).sum()


def mmwr(days):
    """The year, number and last day of each day's week: CDC's week from Sunday is in the year of its Wednesday."""
    saturdays = days + pd.to_timedelta((5 - days.day_of_week) % 7, unit="D")
    wednesdays = saturdays - pd.Timedelta(days=3)
    return wednesdays.year, (wednesdays.day_of_year + 6) // 7, saturdays


def even_tables(daily):
    """The same deaths on every day, in each way of cutting time."""
    days = CALENDAR
    from_january = (days.day_of_year - 1) // 7 + 1
    sundays, mondays = DAYS[:-1], DAYS[1:]
    year, week, _ = mmwr(sundays)
    starts = pd.to_datetime(
        np.maximum(days - pd.to_timedelta(days.day_of_week, unit="D"), days.to_period("Y").start_time)
    )
    return {
        "years": counted(days, daily, year=days.year),
        "halves": counted(days, daily, year=days.year, half=(days.month - 1) // 6 + 1),
        "quarters": counted(days, daily, year=days.year, quarter=days.quarter),
        "months": counted(days, daily, year=days.year, month=days.month),
        "iso": counted(mondays, daily, year=mondays.isocalendar().year, week=mondays.isocalendar().week),
        "mmwr": counted(sundays, daily, year=year, week=week),
        "january": counted(days, daily, year=days.year, week=from_january),
        "january_52": counted(days, daily, year=days.year, week=np.minimum(from_january, 52)),
        "sunday_from_0": counted(days, daily, year=days.year, week=days.strftime("%U").astype(int)),
        "monday_from_0": counted(days, daily, year=days.year, week=days.strftime("%W").astype(int)),
        "week_starts": counted(days, daily, **{"week starting": starts.strftime("%Y-%m-%d")}),
    }


def rare_deaths(seed):
    """Deaths by year, county and age, most of them zero. Two years, a county's year and the youngest ages have none."""
    rng = np.random.default_rng(seed)
    years, ages = range(2010, 2021), {"0-24": 0, "25-44": 0.2, "45-64": 0.5, "65+": 0.9}
    empty = {2010, int(rng.integers(2012, 2016))}
    return pd.DataFrame(
        [
            (year, county, age, 0 if year in empty else rng.poisson(mean) + (age == "65+" and county == "Ash"), 4000)
            for year in years
            for county in ("Ash", "Elm")
            for age, mean in ages.items()
        ],
        columns=["year", "county", "age", "deaths", "population"],
    )
