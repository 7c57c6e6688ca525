"""The annual chapter and the profiles, with a publisher's own words and template. The data is synthetic."""

import docx
import pandas as pd
import pytest
import yaml
from docx.shared import Inches, Pt

from audit.tables import unsupported
from lifegap.cli import main
from lifegap.publish import naming
from lifegap.publish.releasing import Request, released
from publish.conftest import FORMULA, MARKUP, squares
from support import BLACK, WHITE, build_all, counts


@pytest.fixture
def write(own, tmp_path):
    def write(publication, *flags, db=own.path, suffix="docx"):
        (config := tmp_path / "lifegap.yml").write_text(yaml.safe_dump({"publication": publication}))
        path = tmp_path / f"chapter.{suffix}"
        flags = flags or ("--dataset", "small")
        return main(["tables", "-o", str(path), "--db", str(db), "--config", str(config), *map(str, flags)]) or path

    return write


def test_the_publishers_words_and_template_are_used(write, own, tmp_path):
    template = docx.Document()
    template.add_paragraph("Our cover")
    template.styles["Caption"].font.size, template.sections[0].left_margin = Pt(13), Inches(1.1)
    template.styles["List Bullet"].delete()
    template.save(tmp_path / "ours.docx")
    words = {"place": MARKUP, "title": FORMULA, "source": "Office of Records", "footnotes": ["Residents only."]}
    flags = ("--dataset", "small", "--geojson", squares(tmp_path, ["North", "South", "Hamlet"]))
    path = write(words | {"short_names": {"Heart": "{{ Hearts }}"}, "template": "ours.docx"}, *flags)
    file = docx.Document(path)
    texts = [each.text for each in file.paragraphs]
    assert texts[:2] == ["Our cover", FORMULA]
    assert (file.styles["Caption"].font.size, file.sections[-1].left_margin) == (Pt(13), Inches(1.1))
    total = own.row("crude_rates", "small", area="All", sex="All", race_ethnicity="All", cause="All").deaths
    assert any(
        text.startswith(f"• There were {total:,.0f} deaths of {BLACK} and {WHITE} people in {MARKUP}") for text in texts
    )
    assert texts.count("Residents only.") == len(file.tables)
    assert texts[texts.index("Residents only.") + 1] == "Source: Office of Records. Computed with lifegap."
    assert "{{ Hearts }}" in {row.cells[0].text for table in file.tables for row in table.rows}
    assert list(unsupported(path)) == []
    page = write(words, *flags, suffix="html").read_text("utf-8")
    assert "<img src=x" not in page
    assert 'alt="A map.' in page


def test_the_audit_finds_a_figure_that_no_table_has(write):
    file = docx.Document(path := write(None))
    file.add_paragraph("There were 7,654,321 deaths.", "List Bullet")
    file.save(path)
    assert [fault[:9] for fault in unsupported(path)] == ["7,654,321"]


@pytest.mark.parametrize(
    ("publication", "words"),
    [
        ({"plaec": "Ohio"}, "Did you mean place?"),
        ({"source": {"Office": "records"}}, "`source` must be text"),
        ({"template": "lifegap.yml"}, "lifegap.yml: the template must be a Word file"),
        ({"template": "lost.docx"}, "lost.docx: the template cannot be read"),
    ],
)
def test_a_wrong_setting_is_named(write, capsys, tmp_path, publication, words):
    assert write(publication) == 1
    assert words in capsys.readouterr().err
    assert not (tmp_path / "chapter.docx").exists()


def test_a_whole_is_named_only_where_the_data_makes_it_up():
    delaware = dict.fromkeys(["Kent County, DE", "New Castle County, DE", "Sussex County, DE"])
    assert naming.whole_of(delaware, []) == "Delaware"
    assert naming.whole_of(dict.fromkeys([*delaware][:2]), []) is None
    assert naming.whole_of(delaware | {"Kent County, MI": None}, []) is None
    wonder = {"format": "CDC WONDER", "citation": None}
    assert naming.whole_of({}, [wonder | {"filters": "Race: White"}]) == "United States"
    assert naming.whole_of({}, [wonder | {"filters": "Race: White; States: Ohio (39), Utah (49)"}]) is None


def test_a_profile_has_overdoses_suicide_and_the_nation(write, tmp_path):
    def by_cause(rows):
        shares = {"All": 1, "Drug overdose": 5, "Suicide": 9}
        return pd.concat(rows.assign(cause=name, deaths=rows.deaths // share) for name, share in shares.items())

    state = by_cause(counts(1, 4_000_000, period=["2022"], area=["Ash County", "Elm County"]))
    nation = by_cause(counts(2, 90_000_000, period=["2022", "2023"], area=["United States"]))
    built = build_all(
        tmp_path, {name: {"files": rows, "skip": "all"} for name, rows in (("state", state), ("nation", nation))}
    )
    file = docx.Document(write({"place": "Ours"}, "--dataset", "state", "--profile", "Ash", db=built.path))
    rows = {row.cells[0].text: [cell.text for cell in row.cells[1:]] for row in file.tables[0].rows}
    assert rows["Measure"] == ["Ash County", "95% CI", "Ours", "United States"]
    for label, cause in (("Deaths", "All"), ("Drug overdose: deaths", "Drug overdose"), ("Suicide: deaths", "Suicide")):
        own, theirs = (each[(each.cause == cause) & (each.period == "2022")] for each in (state, nation))
        sums = (own[own.area == "Ash County"], own, theirs)
        assert rows[label][:1] + rows[label][2:] == [f"{each.deaths.sum():,}" for each in sums]


def test_a_list_with_ages_in_whole_years_publishes_its_infants_and_no_ranges_that_end_in_small_counts(tmp_path):
    infants = {"Female": 4, "Male": 16}
    ages = [(sex, age) for sex in infants for age in [0] * infants[sex] + [40, 70, 90] * 30]
    listed = pd.DataFrame(ages, columns=["sex", "age"]).assign(year=2022).rename_axis("certificate").reset_index()
    people = pd.DataFrame({"age": ["0", "1-64", "65+"], "population": [1000, 20_000, 2000]})
    files = [listed, pd.concat(people.assign(sex=sex, year=2022) for sex in infants)]
    files.append(pd.DataFrame({"year": 2022, "sex": list(infants), "births": 1000}))
    built = build_all(tmp_path, {"town": {"files": files, "skip": "all"}})
    with released(Request(built.path, marts=["infant_mortality"])) as release:
        rows = release.con.execute("from infant_mortality").df()
    assert set(rows.measure) == {"infant"}
    assert rows.dropna(subset="deaths_max")[["sex", "deaths"]].to_numpy().tolist() == [["All", 20]]
