"""What was saved or written with the release still works. Expected values are the release's own: see format_1/."""

import io
import re
import subprocess
import sys
import tarfile

import pandas as pd
import pytest

from lifegap.cli import main
from lifegap.terminal import summary
from support import FORMAT_1, corrected, unpack_format_1

RECORDED = FORMAT_1 / "recorded"


def recorded(name):
    return (RECORDED / name).read_text("utf-8")


def sql_program(warehouse):
    queries = (FORMAT_1 / "program.sql").read_text("utf-8").split(";")
    return "".join(warehouse.query(query).to_csv(index=False, lineterminator="\n") + "\n" for query in queries)


@pytest.fixture(params=["old", "rebuilt"])
def either(request, old, rebuilt):
    return {"old": old, "rebuilt": rebuilt}[request.param]


def test_a_sql_program_gives_what_it_gave(either):
    assert sql_program(either) == recorded("program.sql.txt")


def test_a_python_program_removes_and_adds_a_dataset(old):
    command = [sys.executable, "-X", "utf8", FORMAT_1 / "program.py", old.path]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert done.stdout == recorded("program.py.txt"), done.stderr
    assert old.query("from every_rate where dataset = 'months'").empty
    assert old.query("select per_thousand(target) as rate from targets").rate.item() == 7


def test_the_summary_leads_with_the_same_figures(either, capsys):
    def kept(text):
        """Less the line of checks, the reversals, the warnings and notes, and the datasets that were wrong."""
        wrong = r"Checked: .*|reversed|Reversed: .*|-{3,}|(?s:\nmonths .*?(?=\npooled ))|(?s:causes\b.*?(?=\ncounties))"
        wrong += r"|(Levels:|Divided by) .*|YPLL rate|Adj. YPLL|Some counts are hidden or .*"
        wrong += r"|(Warning|Note): .*|For you to decide:(\n  [- ] .*)+|\d+ notes? (is|are) in the table .*"
        return re.sub(wrong, "", text.partition("Saved in")[0]).split()

    summary.show(either.path, either.datasets())
    assert kept(capsys.readouterr().out) == kept(recorded("summary.txt"))


def test_an_export_has_the_figures_that_it_had(either, tmp_path):
    """Which counts are released and withheld is no part of the promise."""
    assert main(["export", "--db", str(either.path), str(tmp_path / "out"), "--format", "csv", "--no-suppress"]) == 0
    with tarfile.open(RECORDED / "export.tar.xz") as archive:
        files = {member.name: archive.extractfile(member).read() for member in archive if member.isfile()}
    assert len(files) == 25
    for name, text in files.items():
        expected = pd.read_csv(io.BytesIO(text))
        written = pd.read_csv(tmp_path / "out" / name)[expected.columns]
        written, expected = corrected(written), corrected(expected)
        assert len(written) == len(expected), name
        if "row_count" in written:
            written["row_count"] = written.row_count.where(expected.row_count.notna())
        if "note" in written:
            key = list(written.columns[: written.columns.get_loc("cause") + 1])
            withheld = pd.MultiIndex.from_frame(expected.loc[expected.note == "Withheld to protect small counts.", key])
            written, expected = (
                rows[~pd.MultiIndex.from_frame(rows[key]).isin(withheld)] for rows in (written, expected)
            )
        pd.testing.assert_frame_equal(written, expected, rtol=1e-9, obj=name, check_dtype=False)


def test_reading_and_publishing_leave_the_file_as_it_was(old, tmp_path, capsys):
    before, names = old.path.read_bytes(), set(tmp_path.iterdir())
    report, book = tmp_path / "report.html", tmp_path / "tables.xlsx"
    for arguments in (["query", "from ohio"], ["report", "-o", str(report)], ["export", str(book)]):
        assert main([*arguments, "--db", str(old.path)]) == 0
    assert "408" in capsys.readouterr().out
    assert "Ash County, OH" in report.read_text("utf-8")
    assert old.path.read_bytes() == before
    assert set(tmp_path.iterdir()) == names | {report, book, old.path.with_suffix(".releases")}


def test_a_rebuild_from_the_config_keeps_every_setting(rebuilt, tmp_path):
    expected = unpack_format_1(tmp_path).query("from datasets order by dataset")
    found = rebuilt.query("from datasets order by dataset")[expected.columns]
    pd.testing.assert_frame_equal(*(each.drop(columns="analyses") for each in (found, expected)))
    assert corrected(found).analyses.equals(corrected(expected).analyses)


def test_a_query_of_a_newer_table_names_the_upgrade(old, capsys):
    assert main(["query", "from periods", "--db", str(old.path)]) == 1
    assert "`lifegap upgrade` adds" in capsys.readouterr().err
