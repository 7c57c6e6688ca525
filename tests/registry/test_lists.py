"""Lists of deaths as registries keep them, read without a build. Every row is synthetic."""

import numpy as np
import pandas as pd
import pytest

import support
from lifegap import LifegapError


@pytest.fixture
def read(tmp_path):
    def read(*files, **settings):
        paths = [tmp_path / f"file{number}.csv" for number in range(len(files))]
        for path, content in zip(paths, files, strict=True):
            path.write_text(content if isinstance(content, str) else content.to_csv(index=False))
        rows, said = support.read(*paths, **settings)
        return rows[rows.cause.notna()], said

    return read


def by(rows, column, cause="All"):
    return rows[rows.cause == cause].groupby(column, dropna=False).deaths_min.sum().to_dict()


def listed(count=120, year=2020, seed=0):
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "Certificate No": range(1, count + 1),
            "DOB": pd.Timestamp("1940-01-01") + pd.to_timedelta(rng.integers(0, 20_000, count), "D"),
            "DOD": pd.Timestamp(year, 1, 1) + pd.to_timedelta(np.arange(count) * 365 // count, "D"),
            "Sex": rng.choice(["F", "M"], count),
            "ACME_UC": rng.choice(["I219", "C349", "J449"], count),
        }
    )


@pytest.mark.parametrize(
    "form",
    ["%Y-%m-%d", "%m/%d/%Y", "%d.%m.%Y", "%Y%m%d", "%m%d%Y", "%d%b%Y", "%B %d, %Y", "%Y-%m-%d 00:00:00", "excel"],
)
def test_age_turns_on_the_birthday(read, form):
    dates = pd.to_datetime(pd.Series(["1950-03-25", "2020-03-24", "2020-03-25", "2020-02-26", "2020-02-27"]))
    born, eve, birthday, day_28, day_27 = (
        (dates - pd.Timestamp("1899-12-30")).dt.days if form == "excel" else dates.dt.strftime(form)
    )
    rows, _ = read(
        pd.DataFrame({"Date of birth": [born, born, day_28, day_27], "Date of death": [eve, *[birthday] * 3]})
    )
    assert by(rows, "age_from") == {0: 2, 69: 1, 70: 1}
    assert (rows.neonatal_deaths.sum(), rows.postneonatal_deaths.sum()) == (1, 1)


def test_dates_in_parts_and_ages_with_units(read):
    parts = "dob_yr,dob_mo,dob_dy,dod_yr,dod_mo,dod_dy,age,agetype\n1950,6,2,2020,6,1,69,1\n9999,99,99,2020,7,1,3,4\n"
    rows, _ = read(parts)
    assert (by(rows, "age_from"), rows.neonatal_deaths.sum()) == ({0: 1, 69: 1}, 1)


def test_an_order_of_dates_in_doubt_is_a_question(read):
    text = "dob,dod\n01/02/1950,02/01/2020\n"
    with pytest.raises(LifegapError, match="--dates dmy"):
        read(text)
    assert [by(read(text, dates=order)[0], "age_from") for order in ("dmy", "mdy")] == [{69: 1}, {70: 1}]


@pytest.mark.parametrize(
    ("headers", "code"),
    [
        ("County of death,County of residence", "place_of_residence"),
        ("county,res_county", "place_of_residence"),
        ("note,DeathCounty", "counted_by_occurrence"),
    ],
)
def test_residence_is_preferred(read, headers, code):
    rows, said = read(f"age,icd10,{headers}\n70,I219,Elm,Oak\n")
    assert (by(rows, "area"), code in said) == ({"Oak": 1}, True)


@pytest.mark.parametrize("order", [1, -1])
def test_the_later_extract_wins(read, order):
    later = listed()
    earlier = later[:80].assign(ACME_UC=["I219"] * 70 + ["Pending"] * 10)
    rows, said = read(*[earlier, later][::order], causes="gap_five")
    assert by(rows, "period") == {"2020": 120}
    assert "Pending" not in set(rows.cause)
    assert "80 rows repeat" in said["certificates_repeated"]
    assert "gives 10 their first code" in said["certificates_repeated"]


def test_a_file_of_corrections_wins(read):
    rows, _ = read(listed(), listed()[:60:10].assign(ACME_UC="X42"), causes="drugs")
    assert by(rows, "period", "Drug overdose") == {"2020": 6}


def test_numbers_that_start_again_each_year(read):
    rows, _ = read(listed(), pd.concat([listed(), listed(year=2021, seed=1)]))
    assert by(rows, "period") == {"2020": 120, "2021": 120}


def test_row_numbers_are_not_taken_for_certificates(read):
    with pytest.raises(LifegapError, match="another person"):
        read(listed(), listed(90, seed=1))


def test_rows_without_a_number_are_separate_deaths(read):
    extracts = listed().assign(**{"Certificate No": ""}), listed()[:50].drop(columns="Certificate No")
    with pytest.raises(LifegapError, match="look alike"):
        read(*extracts)
    assert by(read(*extracts, confirm="separate_extracts")[0], "period") == {"2020": 170}


def test_causes_in_words_but_not_free_text(read):
    rows = listed().drop(columns="ACME_UC")
    worded, _ = read(rows.assign(cause=["Overdose", "overdose", "Fall", ""] * 30))
    assert worded.groupby("cause").deaths_min.sum().to_dict() == {"All": 120, "Overdose": 60, "Fall": 30, "Pending": 30}
    free, said = read(rows.assign(cause=[f"Found at number {n}" for n in range(120)]))
    assert (set(free.cause), "causes_in_free_text" in said) == ({"All"}, True)


def test_a_drug_counts_only_in_an_overdose(read):
    text = "age,ucod,axis_1,axis_2\n30,X42,T401,T404\n30,I219,T401,\n30,X44,T509,\n"
    rows, _ = read(text, causes="drugs")
    assert rows.groupby("cause").deaths_min.sum().to_dict() == {
        **{"All": 3, "Drug overdose": 2, "Any opioid": 1, "Heroin": 1, "Other synthetic opioids": 1}
    }
    assert "cannot be counted" in read("age,ucod\n30,X42\n", causes="drugs")[1]["no_mentions"]


@pytest.mark.parametrize(
    ("months", "is_partial"), [(range(1, 13), False), (range(1, 10), True), ([1, 2, 3, 10, 11, 12], True)]
)
def test_a_partial_year(read, months, is_partial):
    rows = listed()
    assert ("partial_year" in read(rows[rows.DOD.dt.month.isin(months)])[1]) == is_partial


def test_a_few_deaths_are_no_partial_year(read):
    assert "partial_year" not in read(listed()[:60:10])[1]


@pytest.mark.parametrize("column", ["DOB", "DOD", "ACME_UC"])
def test_an_error_gives_the_place_and_not_the_value(read, column):
    rows = listed().astype(str)
    rows.loc[7, column] = "Private 31/31/1999"
    with pytest.raises(LifegapError, match=f"line 9: in column '{column}'") as error:
        read(rows)
    assert "1999" not in str(error.value)


def test_a_table_with_an_unknown_header_is_no_list(read):
    with pytest.raises(LifegapError, match="no column holds deaths"):
        read("id,year,age,Zemřelí\n1,2020,0-64,30\n2,2020,65+,200\n")


def with_people(rows, **more):
    people = support.counts(county=["Ash County", "Elm County"]).drop(columns="deaths").assign(year=2020)
    return rows.assign(County=np.resize(["Ash", "Elm"], len(rows))).assign(**more), people


def test_a_stray_county_is_no_total(read):
    rows, people = with_people(listed())
    rows.loc[5, "County"] = "Elsewhere Town"
    assert "structure_undecided" not in read(rows, people)[1]


@pytest.mark.parametrize("spelling", ["{}", "{} County"])
def test_recode_takes_either_spelling_of_a_matched_area(tmp_path, spelling):
    births = pd.DataFrame({"Birth Year": 2020, "County": ["Ash", "Ash", "Elm", "Elm"], "Infant Sex": [*"FMFM"]})
    frames = [*with_people(listed()), births.assign(births=50)]
    for number, frame in enumerate(frames):
        frame.to_csv(tmp_path / f"{number}.csv", index=False)
    rows, _ = support.read(
        *sorted(tmp_path.iterdir()), recode={"area": {spelling.format("Ash"): spelling.format("Elm")}}
    )
    assert set(rows.area) == {"Elm County"}
    assert rows.population.sum() == frames[1].population.sum()
    assert rows.groupby("sex").births.sum().drop("All").to_dict() == {"Female": 100, "Male": 100}


def test_a_slip_in_one_cell_is_placed_and_not_quoted(read):
    rows = listed().astype(str)
    assert "line 7" in read(rows.assign(DOB=rows.DOB.mask(rows.index == 5, "1947-02-30")))[1]["impossible_dates"]
    for column, slip in (("DOD", "13/45/2020"), ("Sex", "03/25/1950")):
        with pytest.raises(LifegapError, match="line 7") as error:
            read(rows.assign(**{column: rows[column].mask(rows.index == 5, slip)}))
        assert slip not in str(error.value)


def test_numbers_may_start_at_zero(read):
    rows = listed().assign(**{"Certificate No": range(120)})
    assert by(read(rows[:80], rows)[0], "period") == {"2020": 120}
