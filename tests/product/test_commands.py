import csv
import shlex

import pytest

from lifegap.cli import main
from lifegap.terminal import summary
from support import counts


def test_check_says_what_can_be_computed_without_building(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    counts(sex=["F", "M"]).drop(columns="population").to_csv("deaths.csv", index=False)
    assert main(["check", "deaths.csv"]) == 0
    said = capsys.readouterr().out
    assert "sex (2): Female, Male" in said
    assert "crude rates: no, there is no population" in said
    assert [path.name for path in tmp_path.iterdir()] == ["deaths.csv"]


def test_query_prints_csv(examples, capsys):
    assert (
        main(["query", "--db", str(examples.path), "--csv", "select 'a,b' as label, null as nothing, 1 / 3 as third"])
        == 0
    )
    assert list(csv.reader(capsys.readouterr().out.splitlines())) == [
        ["label", "nothing", "third"],
        ["a,b", "", repr(1 / 3)],
    ]


def test_mistakes_get_a_message(examples, capsys, tmp_path):
    for arguments, message in (
        (["query", "from nowhere", "--db", str(examples.path)], "nowhere"),
        (["query", "from cells", "--db", str(tmp_path / "none.duckdb")], "Run `lifegap build` first"),
        (["report", "--db", str(examples.path), "--area", "Ohoi"], "Did you mean Ohio"),
        (["export", str(tmp_path / "all.csv"), "--db", str(examples.path)], "can hold one table"),
    ):
        assert main(arguments) == 1
        assert message in capsys.readouterr().err


def test_the_summary_gives_the_headline_figures(real, capsys):
    summary.show(real.path, real.datasets())
    said = capsys.readouterr().out
    row = real.row(
        "disparities", "black_white", period="2020", sex="All", dimension="race_ethnicity", measure="adjusted_rate"
    )
    assert f"{row.ratio:.2f} ({row.ci_lower:.2f}-{row.ci_upper:.2f}) reversed" in said
    assert "Read black_white_ten_year_1999_2020.txt: CDC WONDER, 1,056 rows" in said
    assert "- US death certificates miss" in said
    assert "They are carried as ranges" not in said


def test_the_notes_are_printed_on_request(example_views, capsys):
    summary.show(example_views.path, ["synthetic_censored"], verbose=True)
    assert "Notes:\n  - Some counts are hidden in 20 groups" in capsys.readouterr().out


def test_the_first_build_shows_one_example_and_names_the_others(example_views, capsys):
    summary.show(example_views.path, names := example_views.datasets(), are_examples=True)
    said = capsys.readouterr().out
    assert said.count("Rates per 100,000") == 1
    assert "1,026.7" in said
    assert [name for name in names if name not in said] == []


@pytest.mark.parametrize("dataset", ["black_white", "pancreas", "covid", "drowning", "statcan_cancer", "france"])
def test_the_question_that_the_summary_suggests_is_answered(real, capsys, dataset):
    summary.show(real.path, [dataset])
    suggested = capsys.readouterr().out.partition("Next:\n")[2].splitlines()[0]
    assert suggested.startswith("  lifegap ask ")
    assert main(shlex.split(suggested)[1:]) == 0, capsys.readouterr().err


def test_a_county_that_has_only_a_code_is_named(real, capsys):
    summary.show(real.path, ["coded_counties"])
    assert "  Kent County, DE (10001) " in capsys.readouterr().out
    question = ["ask", "deaths", "--db", str(real.path), "--dataset", "coded_counties", "--where", "area=Sussex"]
    assert main(question) == 0
    assert "For Sussex County, DE (10005), the number of deaths was 30 " in capsys.readouterr().out
    assert main([*question, "--by", "area", "--csv"]) == 0
    assert capsys.readouterr().out.splitlines()[1].startswith("10005,")
