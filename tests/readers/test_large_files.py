"""A line is read the same way wherever it stands, although most of a large file is never split in Python."""

import pytest

from lifegap import LifegapError
from support import read, written

HEADER = "certificate,date of death,age,county"
COUNT = 6000


def deaths(folder, *lines, newline="\n"):
    """A list with these lines in its middle, from line 3002."""
    rows = [f'C{number},2019-{number % 12 + 1:02}-15,{number % 90},"Ash, OH"' for number in range(COUNT)]
    path = written(folder, "")
    path.write_bytes(newline.join([HEADER, *rows[:3000], *lines, *rows[3000:]]).encode())
    rows, issues = read(path)
    return rows.groupby("area").deaths_min.sum().to_dict(), issues


@pytest.mark.parametrize(
    "line", ["", ",,,", HEADER, "Source: a registry,2020,,", "-,-,-,-", ' C1 ,2019-02-15,1,"Ash, OH"']
)
def test_a_line_that_is_no_further_death_is_not_counted(tmp_path, line):
    assert deaths(tmp_path, line)[0] == {"Ash, OH": COUNT}


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_line_numbers_allow_for_blank_lines_and_cells_of_two_lines(tmp_path, newline):
    before = ["", 'D0,2019-03-01,5,"Ash,', 'OH"', *(f'D{number},2019-03-01,5,"Ash, OH"' for number in range(1, 3000))]
    with pytest.raises(LifegapError, match="line 6004: in column 'age'"):
        deaths(tmp_path, *before, 'E1,2019-03-01,old,"Ash, OH"', newline=newline)


def test_a_heading_among_the_rows_is_refused(tmp_path):
    with pytest.raises(LifegapError, match="line 3002: a value stands alone"):
        deaths(tmp_path, '"Deaths of people who lived abroad, 2019",,,')
