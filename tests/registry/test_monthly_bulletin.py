"""docs/monthly.md, run as it is written but on five counties, against a count of the same files in pandas."""

import re
import shlex
import subprocess
import sys

import docx
import pandas as pd
import pytest

from support import ROOT, command, run

BLOCKS = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs" / "monthly.md").read_text("utf-8"), re.DOTALL)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("monthly")
    for language, text in BLOCKS:
        if language == "yaml":
            (folder / "lifegap.yml").write_text(text)
        for program, *words in map(shlex.split, text.splitlines() if language == "sh" else []):
            if program == "cd":
                folder /= words[0]
                continue
            script = [sys.executable, ROOT / words[0], *words[1:], "--counties", "5"]
            line = command(*words, *["--skip", "all"] * (words[0] == "build")) if program == "lifegap" else script
            done = subprocess.run(line, cwd=folder, capture_output=True, text=True, check=False)
            assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture(scope="module")
def deaths(folder):
    rows = pd.concat(pd.read_csv(path) for path in sorted(folder.glob("synthetic_deaths_*.csv")))
    rows = rows.drop_duplicates("certificate_number", keep="last")
    return rows.assign(month=pd.to_datetime(rows.date_of_death, format="mixed").dt.strftime("%Y-%m"))


def printed(folder, number):
    return [[cell.text for cell in row.cells] for row in docx.Document(folder / "bulletin.docx").tables[number].rows]


def figure(text):
    return int(re.sub(r"\D", "", text))


def test_the_last_six_months(folder, deaths):
    expected = deaths.month.value_counts().sort_index()[-6:]
    heading, *rows = printed(folder, 0)
    assert [row[:2] for row in rows] == [[f"{pd.Timestamp(month):%B %Y}", f"{n}¶"] for month, n in expected.items()]
    assert "modelled" in heading[3]
    assert figure(rows[-1][3]) > figure(rows[-1][1])
    assert figure(rows[-1][2]) == pytest.approx(100 * figure(rows[-1][1]) / figure(rows[-1][3]), abs=1)


def test_the_year_to_date_is_set_against_the_same_months(folder, deaths):
    _, section, whole, overdoses, *_ = printed(folder, 1)
    assert section[0] == "Year to date: January to April 2025"
    is_overdose = deaths.underlying_cause.str.match("X4[0-4]|X6[0-4]|X85|Y1[0-4]", na=False)
    for row, own in ((whole, deaths), (overdoses, deaths[is_overdose])):
        before, now = (own.month.between(f"{year}-01", f"{year}-04").sum() for year in (2024, 2025))
        assert row[1:3] == [f"{before:,}", f"{now:,}¶"]


def test_it_has_its_date_and_chart_and_claims_no_fall(folder):
    file = docx.Document(folder / "bulletin.docx")
    assert [each.text for each in file.paragraphs[:2]] == [
        "Monthly mortality bulletin: state",
        "Data as of 30 April 2025. The data is synthetic.",
    ]
    assert len(file.inline_shapes) == 1
    # Reported deaths are well below those of the year before.
    findings = [row[-1] for row in printed(folder, 1) if row[0] == "All causes"]
    assert findings == ["Too early to say"] * 2
    assert not any("fell" in each.text for each in file.paragraphs if each.style.name == "List Bullet")


def test_a_workbook_is_refused(folder):
    assert "must end in .docx or .html" in run("bulletin", "-o", "bulletin.xlsx", cwd=folder).stderr
