"""`lifegap tables`, read back from the files that it writes."""

import re

import docx
import openpyxl
import pytest
import yaml

from lifegap.cli import main
from publish.conftest import FORMULA, MARKUP


@pytest.fixture
def write(own, tmp_path):
    def write(suffix, *tables, flags=(), db=own.path):
        (config := tmp_path / "lifegap.yml").write_text(yaml.safe_dump({"tables": list(tables) or None}))
        path = tmp_path / f"tables.{suffix}"
        return main(["tables", "-o", str(path), "--db", str(db), "--config", str(config), *flags]) or path

    return write


def texts(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


def test_a_workbook_has_the_published_figures_as_numbers(write, own):
    show = ["deaths", "crude_rate", "adjusted_rate", "rank"]
    path = write(
        "xlsx", {"title": "By area", "dataset": "small", "rows": "area", "where": {"sex": "male"}, "show": show}
    )
    rows = {row[0]: row[1:] for row in openpyxl.load_workbook(path)["Table 1"].values}
    title, heading, *labels = rows
    assert title == "Table 1. By area: small, Male (age-adjusted to the 2000 US standard population)"
    assert (heading, labels[:4]) == ("Area", ["Total", "Hamlet", "North", "South"])
    where = {"area": "North", "sex": "Male", "race_ethnicity": "All", "cause": "All"}
    crude, adjusted = (own.row(table, "small", **where) for table in ("crude_rates", "adjusted_rates"))
    assert rows["North"][:4] == (crude.deaths, *(round(crude[name], 1) for name in ("rate", "ci_lower", "ci_upper")))
    assert rows["North"][4] == pytest.approx(adjusted.rate, abs=adjusted.se / 2)
    assert rows["North"][7] == 1
    # Hamlet has under 20 deaths in all, so they are not divided by sex.
    assert rows["Hamlet"][0] == "–"
    assert any("to protect small counts" in label for label in labels)


def test_a_wide_table_is_parted_so_that_no_column_is_cut_off(write):
    show = ["deaths", "crude_rate", "adjusted_rate", "ypll_rate"]
    file = docx.Document(write("docx", {"dataset": "small", "rows": "area", "columns": ["sex", "race"], "show": show}))
    page = file.sections[-1]
    assert len(file.tables) > 1
    assert sum(len(table.columns) - 1 for table in file.tables) == 9 * 7
    for table in file.tables:
        assert sum(column.width for column in table.columns) <= 1.001 * (page.page_width - 2 * page.left_margin)
        assert [bool(row._tr.xpath(".//w:tblHeader")) for row in table.rows[:3]] == [True, True, False]


def test_ages_are_summed_into_bands_that_the_groups_share(write, own):
    file = docx.Document(write("docx", {"dataset": "small", "rows": "age", "columns": "sex", "show": "deaths"}))
    rows = {row[0]: row[1] for row in texts(file.tables[0])[2:]}
    cells = own.rows("cells", "small", area="All", sex="All", race_ethnicity="All", cause="All")
    assert list(rows) == ["All ages", "Under 35", "35–44", "45–54", "55–64", "65–74", "75–84", "85+"]
    assert rows["Under 35"] == f"{cells[cells.age_from < 35].deaths.sum():,.0f}"


def test_withheld_hidden_and_unreliable_have_their_own_marks(write, old):
    page = write("html", db=old.path).read_text("utf-8")
    for mark, words in (("*", "Withheld"), ("†", "Unreliable"), ("‡", "The source hid")):
        assert re.search(rf"<td>[\d.,–]*{re.escape(mark)}</td>", page)
        assert f"{mark} {words}" in page
    assert not re.search(r"None|nan\b", page)


def test_text_stays_text(write):
    table = {"title": FORMULA + MARKUP, "dataset": "labels", "rows": "tenure", "columns": "area", "show": "deaths"}
    assert "<img" not in write("html", table).read_text("utf-8")
    cells = [cell for sheet in openpyxl.load_workbook(write("xlsx", table)) for row in sheet for cell in row]
    assert not any(cell.data_type == "f" for cell in cells)
    assert {FORMULA, MARKUP, "<r>x</r>", "{{ 1 }}"} <= {cell.value for cell in cells}
    assert {FORMULA, MARKUP} <= {row[0] for row in texts(docx.Document(write("docx", table)).tables[0])}


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"rows": "colour"}, "no dimension colour. Choose from: age, area, cause, race_ethnicity, sex"),
        ({"where": {"area": "Nort"}}, "Did you mean North?"),
        ({"where": {"area": ["North", "South"]}}, "they are not summed"),
        ({"show": "infant_rate"}, "has no infant_rate for these groups. Choose from: adjusted_rate"),
        ({"show": "rate"}, "cannot show rate"),
        ({"where": {"standard": "segi"}}, "Choose from: us2000"),
        ({"row": "sex"}, "Did you mean rows?"),
        ({"dataset": None}, "say which `dataset`"),
    ],
)
def test_a_table_that_asks_for_what_is_lacking_is_told_what_there_is(write, capsys, tmp_path, table, words):
    assert write("docx", {"dataset": "small", "rows": "sex", **table}) == 1
    said = capsys.readouterr().err
    assert "lifegap.yml, table 1" in said
    assert words in said
    assert not (tmp_path / "tables.docx").exists()


def test_real_files_have_their_tables(real, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    chosen = [f"--dataset={name}" for name in ("black_white", "causes_2019", "covid", "san_diego")]
    assert main(["tables", "-o", "all.html", "--db", str(real.path), *chosen]) == 0
    page = (tmp_path / "all.html").read_text("utf-8")
    printed = real.row("adjusted_rates", "black_white", period="2020", sex="Male", race_ethnicity="All")
    assert f"<td>{printed.rate:,.1f}</td><td>{printed.ci_lower:,.1f}–{printed.ci_upper:,.1f}</td>" in page
    assert "Counts of 1-9 are withheld" in capsys.readouterr().out
