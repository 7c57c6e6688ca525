"""From an answer to a release: `--save`, and what `lifegap tables` then prints."""

import re

import openpyxl
import pytest
import yaml

from ask import town
from builds import copy_of
from lifegap.cli import main

POOL = "ask"
DEATHS = town.deaths()
FENTANYL = "Drug overdose with T40.4 and T40.5,T43.6"


def datasets(folder):
    return {"town": town.dataset(causes="drugs")}


@pytest.fixture
def folder(built, tmp_path, monkeypatch):
    copy_of(built, tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def printed(*questions, flags=()):
    """For each question, its table's rows as lists of values."""
    if questions:
        with open("lifegap.yml", "w") as file:  # noqa: PTH123
            yaml.safe_dump({"tables": list(questions)}, file)
    assert main(["tables", "-o", "tables.xlsx", *flags]) == 0
    sheets = openpyxl.load_workbook("tables.xlsx").worksheets[1:]
    return [{row[0]: row[1:] for row in list(sheet.values)[2:] if row[0] and row[1] is not None} for sheet in sheets]


def count(cause="All", years=(2019, 2023), ages=(0, 200), **levels):
    rows = DEATHS[DEATHS.year.between(*years) & DEATHS.age.between(*ages)]
    rows = rows[town.CAUSES[cause](rows) if cause in town.CAUSES else rows.underlying_cause.isin(cause.split(","))]
    for name, own in levels.items():
        rows = rows[rows[name].isin([own] if isinstance(own, str) else own)]
    return len(rows)


def test_a_saved_question_is_printed_rounded_and_the_file_keeps_its_comments(folder, built, capsys):
    (folder / "lifegap.yml").write_bytes(b"# Ours\r\ntables:\r\n  - rows: sex  # first\r\n\r\n# Later\r\npublish: []")
    words = ["ask", "adjusted_rate", "--cause", FENTANYL, "--where", "sex=Male", "--period", "2019-2023"]
    words += [*(f"--where=area={name}" for name in ("Ash", "Box", "Cedar")), "--versus", "rest", "--save"]
    assert [main(words), main(words)] == [0, 0]
    assert "has this question already" in capsys.readouterr().out
    text = (folder / "lifegap.yml").read_bytes().decode()
    assert re.fullmatch(
        r"# Ours\r\ntables:\r\n  - rows: sex  # first\r\n  - ask: [^#]*\r\n\r\n# Later\r\npublish: \[\]", text
    )

    deaths, rate, *_ = printed()[1]["Total"]
    exact = built.ask(
        "adjusted_rate", where={"sex": "Male", "area": ["Ash", "Box", "Cedar"]}, period="2019-2023", cause=FENTANYL
    )
    assert deaths == count(FENTANYL, sex="Male", county=["Ash", "Box", "Cedar"])
    assert rate != pytest.approx(exact.value[0], abs=1e-3)
    assert rate == pytest.approx(exact.value[0], abs=exact.value[0] / deaths**0.5 / 3)


def test_small_counts_of_a_saved_question_are_withheld_with_others(folder):
    (rows,) = printed({"ask": "crude_rate", "by": "county", "cause": "X74", "period": "2019-2023"})
    counts = {name: count("X74", county=name) for name in town.COUNTIES}
    assert [name for name, deaths in counts.items() if deaths < 10] == ["Fir"]
    assert rows["Fir"][:2] == ("*", "*")
    assert all(rows[name][0] in (deaths, "§") for name, deaths in counts.items() if name != "Fir")
    assert printed(flags=["--no-suppress"])[0]["Fir"][0] == counts["Fir"]


ELM = list(town.COUNTIES)[4]
WIDER = {"ask": "deaths", "cause": "X74", "period": "2019-2023"}
# Two questions, and the small count that is their difference.
PAIRS = {
    "areas": (
        WIDER | {"where": {"area": ["Ash", "Box", "Fir"]}},
        WIDER | {"where": {"area": ["Ash", "Box"]}},
        count("X74", county="Fir"),
    ),
    "ages": (WIDER | {"ages": "0-44"}, WIDER | {"ages": "5-44"}, count("X74", ages=(0, 4))),
    "periods": (
        WIDER | {"cause": "X70", "where": {"area": "Dale", "sex": "Female"}},
        WIDER | {"cause": "X70", "where": {"area": "Dale", "sex": "Female"}, "period": "2019-2022"},
        count("X70", (2023, 2023), county="Dale", sex="Female"),
    ),
    "an area and ages": (
        WIDER | {"where": {"area": ["Ash", "Fir"]}},
        WIDER | {"where": {"area": "Ash"}, "ages": "5+"},
        count("X74", county="Fir") + count("X74", ages=(0, 4), county="Ash"),
    ),
    "two areas": (
        WIDER | {"cause": "X64", "period": "2020-2021", "where": {"area": ["Ash", "Box", ELM, "Fir"]}},
        WIDER | {"cause": "X64", "period": "2020-2021", "where": {"area": ["Ash", "Box"]}},
        count("X64", (2020, 2021), county=[ELM, "Fir"]),
    ),
    "causes": (
        WIDER | {"cause": "X42,Y12", "period": 2020},
        WIDER | {"cause": "X42", "period": 2020},
        count("Y12", (2020, 2020)),
    ),
}


@pytest.mark.parametrize("name", PAIRS)
def test_two_answers_cannot_be_subtracted_to_give_a_small_count(folder, name):
    *questions, difference = PAIRS[name]
    assert 0 < difference < 10
    first, second = (table["Total"][0] for table in printed(*questions))
    assert isinstance(first, int)
    assert second in ("§", "–")


def test_two_answers_whose_difference_is_large_are_both_printed(folder):
    wider, narrower = (WIDER | {"where": {"area": areas}} for areas in (["Ash", "Box", "Cedar"], ["Ash", "Box"]))
    expected = [count("X74", county=each["where"]["area"]) for each in (wider, narrower)]
    assert [table["Total"][0] for table in printed(wider, narrower)] == expected


def test_an_answer_that_was_published_still_counts_when_it_is_no_longer_listed(folder):
    wider, narrower, _ = PAIRS["areas"]
    assert printed(wider)[0]["Total"][0] == count("X74", county=["Ash", "Box", "Fir"])
    assert printed(narrower)[0]["Total"][0] in ("§", "–")
    assert printed(wider)[0]["Total"][0] == count("X74", county=["Ash", "Box", "Fir"])


def test_an_answer_is_withheld_where_the_rest_of_its_whole_is_small(folder):
    most = [name for name in town.COUNTIES if name != "Fir"]
    assert 0 < count("Drug overdose", (2021, 2021), county="Fir") < 10
    (rows,) = printed(
        {"ask": "crude_rate", "cause": "Drug overdose", "period": 2021, "where": {"area": most}, "versus": "rest"}
    )
    assert rows["Total"][0] in ("§", "–")


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--period", "2019", "--period", "2021"], "only periods that follow one another"),
        (["--where", "sex=Male", "--where", "race=Black", "--versus", "rest"], "the rest of several dimensions"),
    ],
)
def test_what_cannot_be_protected_is_not_saved(folder, capsys, words, said):
    assert main(["ask", "deaths", *words, "--save"]) == 1
    assert said in capsys.readouterr().err
    assert not (folder / "lifegap.yml").exists()
