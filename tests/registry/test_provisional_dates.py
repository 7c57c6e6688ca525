"""Which periods are provisional, as the readers decide it. All deaths here are synthetic."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from lifegap.catalogue.time_checks import past_day
from lifegap.errors import LifegapError
from support import reading, written


def deaths(last="2023-12-31", count=3000, seed=1):
    rng, days = np.random.default_rng(seed), pd.date_range("2021-01-01", last)
    died = np.sort(rng.choice(days, count))
    return pd.DataFrame({"certificate": range(1, count + 1), "date_of_death": died, "age": 70, "icd10": "I21.9"})


def decided(folder, table, **settings):
    path = written(folder, table if isinstance(table, str) else table.to_csv(index=False))
    return days_of(path, **settings)


def days_of(path, **settings):
    intake = reading(path, **settings).intake
    found = tuple(day and str(day) for day in (intake.as_of, intake.provisional_from, intake.pending_from))
    assert sum(issue.code == "provisional" for issue in intake.issues) == any(found[1:])
    return found


def test_a_closed_list_is_final_though_a_steady_few_have_no_cause(tmp_path):
    listed = deaths()
    listed.loc[::100, "icd10"] = ""
    assert decided(tmp_path, listed) == ("2023-12-31", None, None)
    assert decided(tmp_path, deaths("2023-12-05", count=60))[1:] == (None, None)


def test_a_running_extract_is_provisional_and_its_day_is_no_persons(tmp_path):
    listed = deaths("2023-08-10")
    assert decided(tmp_path, listed) == ("2023-08-14", "2023-02-01", None)
    assert decided(tmp_path, listed, provisional_from="none") == ("2023-08-14", None, None)
    assert decided(tmp_path, listed, provisional_from="2023-06") == ("2023-08-14", "2023-06-01", None)
    listed.loc[0, "date_of_death"] = pd.Timestamp("2032-03-03")
    assert decided(tmp_path, listed) == ("2023-08-14", "2023-02-01", None)


def test_a_list_that_ends_with_its_year_may_show_that_it_is_unfinished(tmp_path):
    pending = deaths()
    pending.loc[[5, *pending.index[pending.date_of_death >= "2023-10-01"][::10]], "icd10"] = ""
    assert decided(tmp_path, pending) == ("2023-12-31", "2023-06-01", "2023-10-01")
    assert decided(tmp_path, pending, causes_final=True) == ("2023-12-31", None, None)
    short = deaths(count=9000)
    short = short[(short.date_of_death < "2023-12-15") | (short.index % 3 == 2)]
    assert decided(tmp_path, short) == ("2023-12-31", "2023-06-01", None)
    filed = deaths().assign(**{"Date filed": lambda rows: rows.date_of_death + pd.to_timedelta(rows.index % 5, "D")})
    filed.loc[::10, "Date filed"] += pd.Timedelta(days=120)
    assert decided(tmp_path, filed[filed["Date filed"] <= "2023-12-31"]) == ("2023-12-31", "2023-06-01", None)
    assert decided(tmp_path, filed)[1:] == (None, None)


def test_a_given_day_makes_the_months_before_it_provisional(tmp_path):
    assert decided(tmp_path, deaths(), as_of="2024-02-15") == ("2024-02-15", "2023-08-01", None)
    assert decided(tmp_path, deaths(), as_of="2025-02-15") == ("2025-02-15", None, None)
    with pytest.raises(LifegapError, match=r"line \d+: this death is after as_of"):
        decided(tmp_path, deaths(), as_of="2023-11-30")


def test_a_table_is_final_unless_it_says_otherwise(tmp_path):
    table = "year,age,deaths,population\n2022,All ages,500,50000\n{},All ages,480,50000\n"
    assert decided(tmp_path, table.format("2023")) == ("2023-12-31", None, None)
    assert decided(tmp_path, table.format("2023 (provisional)")) == ("2023-12-31", "2023-01-01", None)
    with pytest.raises(LifegapError, match="there are deaths in 2023"):
        decided(tmp_path, table.format("2023"), as_of="2022-12-31")


@pytest.mark.parametrize(("earlier", "expected"), [(0, "2023-01-01"), (28, None)])
def test_a_tables_causes_are_pending_where_they_heap_in_its_last_year(tmp_path, earlier, expected):
    rows = [(2022, "Cancer", 400), (2022, "Pending", earlier), (2023, "Cancer", 380), (2023, "Pending", 30)]
    table = pd.DataFrame(rows, columns=["year", "cause", "deaths"]).assign(age="All ages")
    assert decided(tmp_path, table) == ("2023-12-31", None, expected)


def test_cdcs_files_give_their_own_day(data):
    assert days_of(data / "wonder" / "hispanic_monthly_2018_2022.txt")[:2] == ("2022-07-06", "2022-01-01")
    as_of, first, _ = days_of(data / "nchs_covid" / "race_age_state_2021-02-17.csv")
    assert as_of == "2021-02-17"
    assert date.fromisoformat(first).year == 2020


def test_a_day_long_after_the_list_stops_short_or_in_the_future_is_refused(tmp_path):
    """Taken at its word, it would make months that are short of deaths final."""
    filed = deaths().assign(**{"Date filed": lambda rows: rows.date_of_death + pd.to_timedelta(rows.index % 40, "D")})
    extract = filed[filed["Date filed"] <= "2023-06-30"]
    assert decided(tmp_path, extract, as_of="2023-07-03")[1] == "2023-01-01"
    with pytest.raises(LifegapError, match="looks as if it was extracted by 2023-06-30"):
        decided(tmp_path, extract, as_of="2024-06-30")
    with pytest.raises(ValueError, match="yet to come"):
        past_day("2999-01-01", tmp_path)


def test_a_list_that_lacks_only_new_years_eve_is_final(tmp_path):
    assert decided(tmp_path, deaths("2023-12-30", count=20_000))[1:] == (None, None)
