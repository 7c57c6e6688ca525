"""Declared layouts, and the refusals that offer one. Every table is synthetic."""

import openpyxl
import pytest
import yaml

import support
from lifegap import LifegapError
from lifegap.cli import main

# Sex, year, first age and deaths, as every table here has them.
TRUTH = [
    (sex, str(year), age, 100 * s + 20 * (year - 2019) + age + 11)
    for s, sex in enumerate(["Female", "Male"])
    for year in (2019, 2020)
    for age in (0, 45, 65)
]
AGES = {0: "0-44", 45: "45-64", 65: "65+"}


def row(sex, age, separator=";"):
    return separator.join(str(count) for s, _, a, count in TRUTH if (s, a) in [(each, age) for each in sex.split()])


def found(rows):
    return sorted(rows[["sex", "period", "age_from", "deaths_min"]].itertuples(index=False, name=None))


TWO_HEADERS = "Office of statistics\n;Female;;Male;\n;2019;2020;2019;2020\n"
TWO_HEADERS += "".join(f"{label};{row('Female Male', age)}\n" for age, label in AGES.items()) + "Printed;1 May;;;\n"
SECTIONS = "Table 4\n;2019;2020\n" + "".join(
    f"{sex};;\n" + "".join(f"{label};{row(sex, age)}\n" for age, label in AGES.items()) for sex in ("Female", "Male")
)
FILLED = ";;2019;2020\n" + "".join(
    f"{sex if age == 0 else ''};{label};{row(sex, age)}\n" for sex in ("Female", "Male") for age, label in AGES.items()
)
MIXED = "Band;" + ";".join(f"{sex} {year}" for sex in ("Kvinnor", "Maschi") for year in (2019, 2020)) + "\n"
MIXED += "".join(f"{label};{row('Female Male', age)}\n" for age, label in AGES.items())
BARE = "".join(f"{'12'[sex == 'Male']};{year};{AGES[age]};{count}\n" for sex, year, age, count in TRUTH)
YEARS = {"columns": "B-", "headers": ["period"], "values": "deaths"}


@pytest.mark.parametrize(
    ("text", "layout"),
    [
        (
            TWO_HEADERS,
            {
                "header": "2-3",
                "rows": "4-6",
                "columns": {"A": "age"},
                "unpivot": YEARS | {"headers": ["sex", "period"]},
            },
        ),
        (SECTIONS, {"header": 2, "columns": {"A": "age"}, "sections": "sex", "unpivot": YEARS}),
        (FILLED, {"columns": {"A": "sex", "B": "age"}, "fill_down": True, "unpivot": YEARS | {"columns": ["C", 2020]}}),
        (MIXED, {"columns": {"Band": "age"}, "unpivot": YEARS | {"headers": [["sex", "period"]]}}),
        (
            BARE + "9;2019;0-44;5\n",
            {
                "header": "none",
                "columns": {"A": "sex", "B": "year", "C": "age", "D": "deaths"},
                "meanings": {"sex": {1: "Female", 2: "Male", 9: "ignore"}},
            },
        ),
    ],
)
def test_a_layout_reads_the_table(tmp_path, text, layout):
    support.written(tmp_path, text)
    assert found(support.read_listed(tmp_path, {"path": "table.csv", "layout": layout})[0]) == TRUTH


def test_measures_across_and_a_population_at_the_turn_of_the_year(tmp_path):
    text = ",Deaths,Population (thousands),Rate\n2019,50,4,1250\n2020,60,6,1000\n2021,70,10,700\n"
    support.written(tmp_path, text)
    layout = {
        "columns": {"A": "year"},
        "unpivot": {"columns": "B-D", "headers": "measure"},
        "counted_on": "31 December",
    }
    rows, said = support.read_listed(tmp_path, {"path": "table.csv", "layout": layout})
    assert rows.groupby("period")[["deaths_min", "population"]].sum().to_numpy().tolist() == [
        [50, 4e3],
        [60, 5e3],
        [70, 8e3],
    ]
    assert "2019 is that of 31 December" in said["population_not_mid_year"]


def test_keep_sees_a_column_that_the_layout_does_not_read(tmp_path):
    support.written(tmp_path, "kind,a,n\nfinal,0-64,12\nfinal,65+,30\ndraft,0-64,11\n")
    entry = {"path": "table.csv", "layout": {"columns": {"a": "age", "n": "deaths"}}}
    assert support.read_listed(tmp_path, entry, keep={"kind": "final"})[0].deaths_min.tolist() == [12, 30]


@pytest.mark.parametrize(
    ("layout", "said"),
    [
        ({"headers": 2}, "no key headers. Did you mean header?"),
        ({"rows": "9-3"}, "`rows` cannot be read"),
        ({"header": "2-3", "unpivot": YEARS}, "2 rows of headers"),
        ({"header": 40}, r"line 40: the layout's `header` names this row"),
        ({"header": 3, "columns": {"Z": "age"}}, "only A to E"),
        ({"header": 3, "columns": {"Agegroup": "age"}}, "a column that the header lacks"),
        ({"header": 3, "columns": {"A": "deaths", "B": "age"}}, r"table\.csv, line \d: in column"),
        ({"header": 3, "rows": "4-6", "columns": {"A": "age"}, "unpivot": YEARS}, "two rows conflict"),
    ],
)
def test_a_faulty_layout_is_refused(tmp_path, layout, said):
    support.written(tmp_path, TWO_HEADERS)
    with pytest.raises(LifegapError, match=said):
        support.read_listed(tmp_path, {"path": "table.csv", "layout": layout})


def refusal(path):
    with pytest.raises(LifegapError) as caught:
        support.read(path)
    return str(caught.value)


def pasted(folder, message):
    return support.read_config(support.written(folder, message[message.index("datasets:") :], "lifegap.yml"))[0]


BLOCKS = "".join(
    f"{sex}\nAge;2019;2020\n" + "".join(f"{label};{row(sex, age)}\n" for age, label in AGES.items()) + "\n"
    for sex in ("Female", "Male")
)


@pytest.mark.parametrize("text", [TWO_HEADERS, SECTIONS, FILLED, MIXED, BLOCKS])
def test_a_refusal_offers_a_layout_that_works(tmp_path, text, monkeypatch):
    monkeypatch.chdir(tmp_path)
    message = refusal(support.written(tmp_path, text))
    assert "Its first rows:" in message and "12 counts of deaths" in message
    assert found(pasted(tmp_path, message)) == TRUTH


def test_ages_in_an_unknown_language_are_offered_their_meanings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "Věk;Zemřelí\nCelkem;10.150\nméně než 1 rok života;20\n"
    text += "1 až 14;30\n15 až 44;100\n45 až 64;1.000\n65 a více;9.000\n"
    rows = pasted(tmp_path, refusal(support.written(tmp_path, text)))
    assert rows[["age_from", "age_to", "deaths_min"]].fillna(999).to_numpy().tolist() == [
        *([0, 1, 20], [0, 999, 10150], [1, 15, 30], [15, 45, 100], [45, 65, 1000], [65, 999, 9000])
    ]


def test_a_workbooks_refusal_lists_its_sheets(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    book = openpyxl.Workbook()
    book.active.append(["Contents"])
    sheet = book.create_sheet("T4")
    for line in FILLED.splitlines():
        sheet.append([int(cell) if cell.isdigit() else cell or None for cell in line.split(";")])
    book.save(path := tmp_path / "book.xlsx")
    message = refusal(path)
    assert "Sheet: no table that lifegap knows" in message and "T4: refused" in message
    assert found(pasted(tmp_path, message)) == TRUTH


@pytest.mark.parametrize(
    "header", ["", "Nom;Né le;Dossier;Ans\n", "Surname;DOB;Number;Years\n", "a;b;c;d\n", "Liste\nx;y;z;w\n"]
)
def test_a_refusal_shows_nothing_of_a_person(tmp_path, header):
    text = header + "".join(f"Quixley{'abcdef'[n]};1{n}/03/1951;7805112{n};7{n}\n" for n in range(6))
    try:
        message = str(support.read(support.written(tmp_path, text)))
    except LifegapError as error:
        message = str(error)
    assert not [word for word in ("Quixley", "/03/1951", "7805112") if word in message], message


def test_a_slip_in_one_value_gets_no_layout(tmp_path):
    message = refusal(support.written(tmp_path, "age,deaths\n0-44,12\n45-64,3O\n65+,50\n"))
    assert "line 3" in message and "\n" not in message


def test_init_writes_every_question(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    support.written(tmp_path, "dob,dod,sex,gender\n01/02/1950,02/01/2021,F,F\n", "list.csv")
    support.written(tmp_path, "year;age;population\n2021;0-64;1.500\n2021;65+;300\n", "people.csv")
    support.written(tmp_path, FILLED, "earlier.csv")
    support.written(tmp_path, "age,deaths\n0-44,many\n", "slip.csv")
    assert main(["init", "list.csv", "slip.csv", "people.csv", "earlier.csv"]) == 0
    text = (tmp_path / "lifegap.yml").read_text()
    words = " ".join(text.replace("#", " ").split())
    for question in ("both hold sex", "--dates dmy", "'many' is not a number", "--decimal point", "needs a layout"):
        assert question in words
    (dataset,) = yaml.safe_load(text)["datasets"]
    assert dataset["files"][-1]["layout"]["fill_down"] and not {"dates", "decimal", "columns"} & set(dataset)


def test_the_manuals_example(tmp_path):
    page = (support.ROOT / "docs" / "layouts.md").read_text("utf-8")
    table, config = (page.partition(f"```{kind}\n")[2].partition("```")[0] for kind in ("csv", "yaml"))
    support.written(tmp_path, table, "table4.csv")
    rows, _ = support.read_config(support.written(tmp_path, config, "lifegap.yml"))
    assert found(rows)[:3] == [("Female", "2019", 0, 31), ("Female", "2019", 45, 140), ("Female", "2019", 65, 980)]
    assert found(rows)[-1] == ("Male", "2020", 65, 1033)


def test_a_layout_is_offered_for_every_sheet_of_its_shape(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    book = openpyxl.Workbook()
    for sex in ("Female", "Male"):
        sheet = book.create_sheet(sex)
        sheet.append([None, "Count", None, "Share in %"])
        sheet.append([None, 2019, 2020, 2019])
        for age, label in AGES.items():
            sheet.append([label, *map(int, row(sex, age).split(";")), 33])
    book.save(path := tmp_path / "book.xlsx")
    assert found(pasted(tmp_path, refusal(path))) == TRUTH


def test_a_column_of_measures_is_known_by_its_labels(tmp_path):
    listed = ["morti;0-64;12", "popolazione media;0-64;9000", "tasso;0-64;1,3", "morti;65+;90", "popolazione;65+;2000"]
    text = "Tipo dato;Età;Value;Sesso\n" + "".join(f"{each};maschi\n" for each in listed)
    rows = support.read(support.written(tmp_path, text))[0]
    assert (rows.deaths_min.sum(), rows.population.sum()) == (102, 11000)
