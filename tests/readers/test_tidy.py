"""A tidy table, saved in the ways that people save it, reads as the clean one does. Bad ones are refused clearly."""

import gzip
import io
import zipfile

import duckdb
import pandas as pd
import pytest

from lifegap import LifegapError
from support import counts, read

CLEAN = counts(area=["Côte", "Ridge"], sex=["Female", "Male"])
TEXT = CLEAN.to_csv(index=False)


def grouped(mark):
    return CLEAN.assign(population=CLEAN.population.map(lambda people: f"{people:,}".replace(",", mark)))


def workbook(**sheets):
    with pd.ExcelWriter(content := io.BytesIO(), engine="openpyxl") as book:
        for name, frame in sheets.items():
            frame.to_excel(book, sheet_name=name, index=False, startrow=2)
    return content.getvalue()


def zipped(**members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(f"{name}.csv", text)
    return content.getvalue()


def wide(across, value):
    others = [name for name in ("area", "sex", "age") if name != across]
    return CLEAN.pivot(index=others, columns=across, values=value).reset_index().to_csv(index=False)


def saved(folder, content, name="table.csv"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def facts(rows):
    return (
        rows.groupby(["area", "sex", "age_from"])[["age_to", "deaths_min", "deaths_max", "population"]]
        .max()
        .astype(float)
    )


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return facts(read(saved(tmp_path_factory.mktemp("clean"), TEXT))[0])


VARIANTS = {
    "semicolons and points": grouped(".").assign(deaths=CLEAN.deaths * 1.0).to_csv(index=False, sep=";", decimal=","),
    "tabs and spaces": grouped("\u00a0").to_csv(index=False, sep="\t"),
    "pipes": CLEAN.to_csv(index=False, sep="|"),
    "quoted thousands": grouped(",").to_csv(index=False),
    "byte order mark and CRLF": "\ufeff" + TEXT.replace("\n", "\r\n"),
    "old Mac lines": TEXT.replace("\n", "\r"),
    "UTF-16": CLEAN.to_csv(index=False, sep="\t").encode("utf-16"),
    "Windows-1252": TEXT.encode("cp1252"),
    "titles and footnotes": f"Deaths by age, 2019\n\n{TEXT}\n,,,,\nSource: the registry\n* provisional\n",
    "empty rows": TEXT.replace("\n", "\n\n,,,,\n", 5),
    "other headers": TEXT.replace("area,sex,age,deaths,population", "County, Gender, Age Group, COUNT, Pop"),
    "letter case": TEXT.replace("Female", "FEMALE").replace("Male", "m"),
    "full-width letters": TEXT.replace("Male", "Ｍａｌｅ").replace("85+", "８５+"),
    "ages in words": TEXT.replace("<1", "Under 1 year").replace(",1-4", ",1 to 4 years").replace("85+", "85 and over"),
    "ages that Excel made dates": TEXT.replace(",1-4", ",4-Jan").replace(",5-14", ",May-14"),
    "columns to ignore": CLEAN.assign(percent=CLEAN.deaths / 7, comment="checked").to_csv(),
    "a repeated row": TEXT + TEXT.splitlines()[1],
    "gzip": gzip.compress(TEXT.encode()),
    "zip": zipped(
        deaths=CLEAN.drop(columns="population").to_csv(index=False),
        people=CLEAN.drop(columns="deaths").to_csv(index=False),
    ),
    "workbook": workbook(About=pd.DataFrame({"Read me": ["Deaths were counted."]}), Data=CLEAN),
    "two sheets": workbook(Deaths=CLEAN.drop(columns="population"), People=CLEAN.drop(columns="deaths")),
    "ages across": zipped(deaths=wide("age", "deaths"), population=wide("age", "population")),
    "sexes across": zipped(deaths=wide("sex", "deaths"), population=wide("sex", "population")),
}


def test_the_clean_file(clean):
    assert list(clean.deaths_min) == list(CLEAN.deaths)
    assert list(clean.age_to[:11].fillna(0)) == [1, 5, 15, 25, 35, 45, 55, 65, 75, 85, 0]


@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_reads_as_the_clean_file(tmp_path, clean, name):
    pd.testing.assert_frame_equal(facts(read(saved(tmp_path, VARIANTS[name]))[0]), clean)


def test_parquet_in_a_folder(tmp_path, clean):
    for area, rows in CLEAN.groupby("area"):
        duckdb.from_df(rows).write_parquet(str(tmp_path / f"{area}.parquet"))
    saved(tmp_path, "Not data.", "README.md")
    pd.testing.assert_frame_equal(facts(read(tmp_path)[0]), clean)


def test_the_user_maps_other_headers(tmp_path, clean):
    path = saved(tmp_path, TEXT.replace("age,deaths", "Alter,Todesfälle"))
    pd.testing.assert_frame_equal(facts(read(path, columns={"Alter": "age", "Todesfälle": "deaths"})[0]), clean)


def test_hidden_and_blank_counts(tmp_path):
    text = "age,deaths,population\n0-9,Suppressed,5\n10-19,<5,5\n20-29,*,5\n30-39,0,5\n40-49,2.5,5\n50+,,5\n"
    rows = read(saved(tmp_path, text))[0].fillna(-1)
    assert rows[["deaths_min", "deaths_max"]].to_numpy().tolist() == [
        [1, 9],
        [1, 4],
        [1, 9],
        [0, 0],
        [2.5, 2.5],
        [-1, -1],
    ]


def test_an_unknown_column_that_tells_rows_apart_is_a_dimension(tmp_path):
    rows, issues = read(saved(tmp_path, counts(Tenure=["Own", "Rent"]).assign(batch="B7").to_csv(index=False)))
    assert set(rows.tenure) == {"Own", "Rent"}
    assert "batch" in issues["ignored_columns"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("age,population\n0-4,10\n5+,20\n", r"table\.csv: no column holds deaths"),
        ("age,deaths,population\n0-4,1,10\n5+,-3,20\n", r"table\.csv, line 3: in column 'deaths', '-3' is negative"),
        (
            "age,deaths,population\n0-4,1,10\n0-4,2,10\n",
            r"conflict on the deaths of age 0-4: .*line 2 has 1, and .*line 3 has 2",
        ),
        ("age,deaths,population\n0-4,one,10\n", r"line 2: .*'one' is not a number"),
        ("age,deaths,population\n0-4,1,10\nteens,1,10\n", r"line 3: .*'teens' is not an age"),
        ("age;deaths;population\n0-4;1;1.234\n5+;1;2.345\n", "decimal mark or a thousands separator"),
        ("age,deaths,population\n0-4,1,1,234\n", "line 2: the row has 4 values"),
        ('age,deaths,population\n"0-4,1,10\n5-9,1,10\n10+,1,10\n', "line 2: a quotation mark"),
        ("", "the file is empty"),
        ("age,deaths,population\n", "no rows under this header"),
        ("<!doctype html><p>Session expired", "a web page"),
        (gzip.compress(TEXT.encode())[:200], "damaged"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "bytes",
)
def test_bad_input_names_the_place_and_the_cause(tmp_path, content, message):
    with pytest.raises(LifegapError, match=message):
        read(saved(tmp_path, content))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"standard": "us200"}, "not a known standard or a file. Did you mean us2000"),
        ({"ages": "30-89"}, "cut at age 30"),
        ({"reference": "sex=Mail"}, "Did you mean Male"),
        ({"pool": 3}, "needs 3 whole years"),
        ({"confidense": 0.9}, "Did you mean confidence"),
    ],
)
def test_bad_settings(tmp_path, settings, message):
    with pytest.raises(LifegapError, match=message):
        read(saved(tmp_path, TEXT), **settings)


@pytest.mark.parametrize("slip", ["Hamliton", "Hamilton County"])
def test_a_label_that_is_mistyped_in_one_row_is_asked_about(tmp_path, slip):
    rows = counts(county=["Franklin", "Hamilton", "Lucas"])
    rows.loc[15, "county"] = slip
    rows.to_csv(path := tmp_path / "table.csv", index=False)
    with pytest.raises(LifegapError, match=f"--recode 'area={slip}:Hamilton'"):
        read(path)
    assert set(read(path, recode=f"area={slip}:Hamilton")[0].area) == {"Franklin", "Hamilton", "Lucas"}
    assert slip in set(read(path, flat="area")[0].area)


def test_a_small_place_with_a_similar_name_is_no_slip(tmp_path):
    rows = counts(county=["Franklin", "Clark", "Clarke"]).drop(index=[11, 12, *range(22, 31)])
    rows.to_csv(path := tmp_path / "table.csv", index=False)
    assert set(read(path)[0].area) == {"Franklin", "Clark", "Clarke"}


def test_a_footnote_that_calls_the_data_provisional_is_pointed_out(tmp_path):
    text = counts(year=[2021, 2022]).to_csv(index=False) + "Note: 2022 is provisional.\n"
    (path := tmp_path / "table.csv").write_text(text)
    assert "line 24" in read(path)[1]["provisional_footnote"]
