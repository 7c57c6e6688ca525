"""WONDER, NCHS COVID-19 and Census files. The small ones here are synthetic."""

import csv
import io

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from lifegap import LifegapError
from support import read

EXPORT = """\
"Notes"	"Sex"	"Sex Code"	"Ten-Year Age Groups"	"Ten-Year Age Groups Code"	Deaths	Population	Crude Rate
	"Female"	"F"	"< 1 year"	"1"	Suppressed	1200	Suppressed
	"Female"	"F"	"1-4 years"	"1-4"	0	5000	Unreliable
	"Female"	"F"	"5-14 years"	"5-14"	12	14000	Unreliable
	"Male"	"M"	"< 1 year"	"1"	11	1300	Unreliable
	"Male"	"M"	"1-4 years"	"1-4"	10	5100	Unreliable
	"Male"	"M"	"5-14 years"	"5-14"	25	14500	172.4
"Total"	"Male"	"M"			46	20900	220.1
"---"
"Dataset: Synthetic deaths, 2018-2021"
"Query Parameters:"
"Hispanic Origin: Not Hispanic or Latino"
"Single Race 6: Black or African"
"American"
"States: Ohio (39)"
"Ten-Year Age Groups: < 1 year; 1-4 years; 5-14 years"
"Year/Month: 2018; 2019"
"Group By: Sex; Ten-Year Age Groups"
"Show Totals: True"
"Show Zero Values: True"
"Show Suppressed: True"
"---"
"""
LINES = EXPORT.splitlines()
RACE_FILE = """\
Data as of,Start Date,End Date,State,Age group,Race and Hispanic Origin Group,COVID-19 Deaths,Total Deaths
03/01/2021,01/01/2020,02/27/2021,Ohio,75-84 years,Hispanic,,"1,200"
03/01/2021,01/01/2020,02/27/2021,Ohio,85 years and over,Hispanic,40,900
"""
SEX_FILE = """\
Data as of,Start Date,End Date,State,Sex,Age group,COVID-19 Deaths,Total Deaths
03/01/2021,01/01/2020,02/27/2021,Ohio,All Sexes,All Ages,45,2100
"""


def read_texts(folder, *texts):
    for number, text in enumerate(texts):
        (folder / f"{number}.txt").write_text(text, encoding="utf-8", errors="replace")
    return read(*(folder / f"{number}.txt" for number in range(len(texts))))[0]


def test_the_footer_says_whom_the_rows_are_about(tmp_path):
    rows = read_texts(tmp_path, EXPORT)
    assert set(zip(rows.period, rows.area, rows.race_ethnicity, strict=True)) == {
        ("2018-2019", "Ohio", "Non-Hispanic Black")
    }
    assert rows.iloc[0][["age_from", "age_to", "deaths_min", "deaths_max", "population"]].tolist() == [0, 1, 1, 9, 1200]


@pytest.mark.parametrize(
    ("zeros", "hidden", "expected"), [("False", "True", [0, 0]), ("True", "False", [1, 9]), ("False", "False", [0, 9])]
)
def test_what_an_absent_row_means(tmp_path, zeros, hidden, expected):
    text = (
        "\n".join(LINES[:2] + LINES[3:])
        .replace("Values: True", f"Values: {zeros}")
        .replace("Suppressed: True", f"Suppressed: {hidden}")
    )
    assert (
        read_texts(tmp_path, text)
        .query("sex == 'Female' and age_from == 1")
        .iloc[0][["deaths_min", "deaths_max"]]
        .tolist()
        == expected
    )


@pytest.mark.parametrize("separator", [",", ";"])
def test_an_export_saved_again_by_excel(tmp_path, separator):
    rows = [[*row, *[""] * (8 - len(row))] for row in csv.reader(LINES, delimiter="\t")]
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(
        [[cell if cell != "1-4" else "4-Jan" for cell in row] for row in rows]
    )
    pd.testing.assert_frame_equal(read_texts(tmp_path, text.getvalue()), read_texts(tmp_path, EXPORT))


def test_an_export_that_is_cut_short(tmp_path):
    with pytest.raises(LifegapError, match=r"line 4: .*cut short"):
        read_texts(tmp_path, EXPORT[: EXPORT.index('"5-14"')])


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(
        st.tuples(st.integers(0, len(EXPORT)), st.integers(0, 40), st.text('"\t\n;:-0189()<#TF é', max_size=4)),
        min_size=1,
        max_size=3,
    )
)
def test_any_damage_gives_a_result_or_our_own_error(tmp_path, edits):
    text = EXPORT
    for start, length, new in edits:
        text = text[:start] + new + text[start + length :]
    try:
        rows = read_texts(tmp_path, text)
    except LifegapError as error:
        assert "0.txt" in str(error)
    else:
        assert not (rows.deaths_min > rows.deaths_max).any()


def test_a_blank_covid_count_is_hidden(tmp_path):
    rows = read_texts(tmp_path, RACE_FILE, SEX_FILE).query("age_from == 75").set_index("cause")
    assert rows[["deaths_min", "deaths_max"]].T.to_dict("list") == {"COVID-19": [1, 9], "All": [1200, 1200]}


@pytest.mark.parametrize(
    ("sex_file", "message"),
    [
        (SEX_FILE.replace("03/01", "03/08"), r"as of 2021-03-01, and .* as of 2021-03-08.*Ohio.*COVID-19"),
        (SEX_FILE.replace(",45,", ",60,"), r"Ohio has a total of 60 deaths from COVID-19.*between 41 and 49"),
    ],
)
def test_covid_files_that_do_not_match(tmp_path, sex_file, message):
    with pytest.raises(LifegapError, match=message):
        read_texts(tmp_path, RACE_FILE, sex_file)


def test_the_census_file_gives_julys_population_once(tmp_path, data):
    path = data / "population" / "nc-est2019-alldata-r-file22.csv"
    (tmp_path / "deaths.csv").write_text("age,deaths\n0-64,100\n65+,400\n")
    published = pd.read_csv(path).query("MONTH == 7 and AGE == 999").TOT_POP.item()
    rows = read(tmp_path / "deaths.csv", path)[0]
    assert rows.query("age_from > 0 or age_to == 1").population.sum() == published
