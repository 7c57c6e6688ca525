"""Generated NCHS, ACS and departmental records, with planted effects."""

import gzip
import zipfile
from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from census_files import counties
from lifegap import LifegapError
from nchs_files import record
from support import BLACK, WHITE, build_all, read

EFFECTS = {"Female": -0.4, BLACK: 0.2, "University degree": -0.5, "Never married": 0.3}
REFERENCE = {"sex": "Male", "race": WHITE, "education": "High school or less", "marital_status": "Married"}


def deaths(folder, *records, **settings):
    (folder / "records.dat").write_text("".join(records))
    return read(folder / "records.dat", **settings)[0]


def by(rows, column, cause="All"):
    return rows[rows.cause == cause].fillna(-1).groupby(column).deaths_min.sum().to_dict()


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("records"), np.random.default_rng(1)
    lines, people = {2018: [], 2019: []}, []
    for *flags, age in product(*[(0, 1)] * 4, range(30, 90)):
        female, black, degree, single = flags
        rate = 0.002 * np.exp(0.06 * (age - 30) + np.dot(flags, list(EFFECTS.values())))
        for year, schools in ((2018, ("12 0", "16 0")), (2019, ("  31", "  61"))):
            fields = {"school": schools[degree], "sex": "MF"[female], "marital": "MS"[single], "race": f"0{1 + black}"}
            lines[year] += [record(year, age=f"1{age:03}", **fields)] * rng.poisson(2000 * rate)
            person = {
                "AGEP": age,
                "SEX": 1 + female,
                "MAR": (1, 5)[single],
                "SCHL": (16, 21)[degree],
                "HISP": 1,
                "RAC1P": 1 + black,
            }
            replicates = {f"PWGTP{n}": 1000 + 10 * (-1) ** n for n in range(1, 81)}
            people.append({"SERIALNO": f"{year}HU{len(people):07}", **person, "PWGTP": 1000, **replicates})
    (folder / "2018.dat").write_text("".join([*lines[2018], *[record(2018, residence=4)] * 5000]))
    with zipfile.ZipFile(folder / "2019.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("VS19MORT.DUSMCPUB", "".join(lines[2019]).replace("\n", "\r\n"))
    survey, files = pd.DataFrame(people), [folder / "2018.dat", folder / "2019.zip"]
    settings = {"ages": "30-89", "reference": REFERENCE, "causes": "bergeron_boucher"}
    plain = survey.drop(columns=list(replicates))
    datasets = {"planted": {"files": [*files, survey], **settings}, "no_errors": {"files": [*files, plain], **settings}}
    return build_all(folder, datasets), sum(map(len, lines.values()))


def test_planted_effects_are_recovered(planted):
    points = (
        planted[0].rows("risk_score_points", "planted", model="cox", cause="All").set_index("level").loc[list(EFFECTS)]
    )
    assert list(points.coefficient) == approx(list(EFFECTS.values()), abs=3 * points.se.max())
    assert points.se.max() < 0.01


def test_only_counts_of_residents_enter_the_warehouse(planted):
    built, residents = planted
    everyone = dict.fromkeys(["cause", "sex", "race_ethnicity", "education", "marital_status"], "All")
    row = built.row("crude_rates", "planted", **everyone)
    assert (row.period, row.deaths, row.population) == ("2018-2019", residents, 16 * 60 * 2000 * 2)
    assert len(built.query("from lifegap_raw.counts where dataset = 'planted' and cause = 'All'")) <= 16 * 60


def test_replicate_errors_reach_life_expectancy(planted):
    group = {
        "sex": "Male",
        "race_ethnicity": WHITE,
        "education": "University degree",
        "marital_status": "Married",
        "age_from": 30,
    }
    # Each replicate is 20 off, so one year's error is sqrt(4 / 80 * 80 * 20^2).
    assert planted[0].row("cells", "planted", cause="All", **group).population_se == approx(2 * 40)
    assert (
        planted[0].row("life_expectancy", "planted", **group).se
        > planted[0].row("life_expectancy", "no_errors", **group).se
    )


def test_months_beside_the_year(tmp_path):
    lines = [record(age=f"10{age}") for age in (50, 60, 70)]
    dated = [line[:64] + month + line[66:] for line, month in zip(lines, ("01", "03", "03"), strict=True)]
    rows = deaths(tmp_path, *dated, months_from=2019).query("cause == 'All'")
    assert rows.groupby("period").deaths_min.sum().to_dict() == {"2019": 3, "2019-01": 1, "2019-02": 0, "2019-03": 2}


def test_ages_in_every_unit(tmp_path):
    ages = ["2011", "4027", "5003", "6030", "1001", "1104", "1999", "9999"]
    assert by(deaths(tmp_path, *(record(age=age) for age in ages)), "age_from") == {0: 4, 1: 1, 100: 1, -1: 2}


def test_both_education_scales(tmp_path):
    rows = deaths(
        tmp_path,
        *(record(school=code) for code in ("12 0", "14 0", "17 0", "99 0", "  31", "  51", "  81", "  91", "   2")),
    )
    assert by(rows, "education") == {"High school or less": 2, "Some college": 2, "University degree": 2, "Unknown": 3}


def test_race_and_origin(tmp_path):
    rows = deaths(
        tmp_path,
        record(race="02"),
        record(race="02", origin=210),
        record(origin=998),
        record(race="12"),
        record(race="21"),
    )
    assert by(rows, "race_ethnicity") == dict.fromkeys(
        [BLACK, "Hispanic", "Unknown", "White with origin not stated", "Non-Hispanic NHPI", "Non-Hispanic Multiracial"],
        1,
    )


def test_a_cause_mentioned_twice_counts_once(tmp_path):
    (tmp_path / "list.csv").write_text("cause,codes,mention\nDiabetes,E10-E14,no\nDiabetes-related,E10-E14,yes\n")
    rows = deaths(
        tmp_path, record(mentions=["I219", "E109", "E149"]), record(code="E119"), record(), causes=tmp_path / "list.csv"
    )
    assert rows.groupby("cause").deaths_min.sum().to_dict() == {"All": 3, "Diabetes": 1, "Diabetes-related": 2}


@pytest.mark.parametrize(
    ("name", "code", "word"),
    [
        ("icd10_chapters", "C349", "Neoplasms"),
        ("gap_five", "I64 ", "irculatory"),
        ("nchs_113", "G309", "Alzheimer"),
        ("bergeron_boucher", "C509", "reast"),
    ],
)
def test_the_cause_lists(tmp_path, name, code, word):
    (cause,) = set(deaths(tmp_path, record(code=code), causes=name).cause) - {"All"}
    assert word in cause


def test_mixed_line_ends_and_blank_lines(tmp_path):
    assert by(deaths(tmp_path, record(), record().replace("\n", "\r\n"), record(), "   \n"), "sex") == {"Male": 3}


def test_survey_weights_with_thousands_marked(tmp_path):
    (tmp_path / "acs.csv").write_text("AGEP;PWGTP\n40;1.234\n41;1 234\n42;12.0\n")
    (tmp_path / "deaths.csv").write_text("age,deaths\n40-42,5\n")
    assert list(read(tmp_path / "acs.csv", tmp_path / "deaths.csv")[0].population.dropna()) == [1234, 1234, 12]


def test_a_bad_record_is_named_by_its_line(tmp_path):
    with pytest.raises(LifegapError, match="line 3: the record is shorter"):
        deaths(tmp_path, record(), record(), record()[:200])


def test_a_departments_own_list(tmp_path):
    text = (
        "id,name,date of death,age,sex,icd\n1,x,2019-03-01,71,F,250.0\n2,y,2019-05-09,3"
        " months,M,E812\n3,z,43676,,F,410\n4,w,2019-07-30,71,F,250.1\n"
    )
    (tmp_path / "deaths.csv.gz").write_bytes(gzip.compress(text.encode()))
    rows = read(tmp_path / "deaths.csv.gz")[0]
    assert by(rows, "age_from") == {-1: 1, 0: 1, 71: 2}
    assert set(rows.period) == {"2019"}
    assert set(rows[rows.cause.str.contains("Diabetes")].deaths_min) == {2}
    assert not {"id", "name"} & set(rows.columns)


def test_an_infant_of_unstated_months_or_days(tmp_path):
    assert by(deaths(tmp_path, *(record(age=age) for age in ("2999", "4999", "5999", "6999"))), "age_from") == {0: 4}


def survey(ages=range(100), **columns):
    return pd.DataFrame({"PWGTP": 10, "AGEP": ages, **columns})


def surveyed(folder, files, died="age,deaths\n0-64,5\n65+,9\n"):
    for name, content in {"deaths.csv": died, **files}.items():
        text = content if isinstance(content, str) else content.to_csv(index=False)
        (folder / name).write_bytes(text.encode())
    rows, said = read(*(folder / name for name in ["deaths.csv", *files]))
    return rows[rows.population.notna()], said


def test_one_year_files_are_not_added(tmp_path):
    rows, _ = surveyed(tmp_path, {"ss15poh.csv": survey(ST=39), "ss16poh.csv": survey(ST=39, PWGTP=20)})
    assert rows.groupby("period").population.sum().to_dict() == {"2015": 1000, "2016": 2000}


@pytest.mark.parametrize("state", [{"ST": 39}, {"STATE": 39}, {}])
def test_two_files_with_no_year_are_not_added(tmp_path, state):
    with pytest.raises(LifegapError, match="neither says its year"):
        surveyed(tmp_path, {"a.csv": survey(**state), "b.csv": survey(**state, PWGTP=20)})


def test_a_top_code_under_90(tmp_path):
    utah = survey([*range(88), 92, 92, 92], ST=49, SCHL=[16] * 89 + [19, 21])
    rows, said = surveyed(tmp_path, {"a.csv": pd.concat([utah, survey(ST=56, SCHL=16)])})
    oldest = rows[rows.age_to.isna() & (rows.education == "All")]
    assert (oldest.age_from.item(), oldest.population.item()) == (88, 10 * (3 + 12))
    assert "from 88" in said["acs_top_code"]
    assert "Utah, Wyoming" in said["acs_states"]


def test_one_files_top_code_in_several_groups(tmp_path):
    rows, _ = surveyed(tmp_path, {"a.csv": survey([*range(88), 92, 92], SEX=[1] * 89 + [2])})
    assert set(rows[rows.age_to.isna()].age_from) == {88}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("ss07poh.csv", {"High school or less": 10, "Some college": 20, "University degree": 20}),
        ("ss08poh.csv", {"High school or less": 50}),
    ],
)
def test_both_scales_of_schooling(tmp_path, name, expected):
    rows, _ = surveyed(tmp_path, {name: survey([40] * 5, SCHL=[9, 10, 12, 13, 16])})
    assert rows.set_index("education").population.to_dict() == {"All": 50, **expected}


def test_states_of_the_survey_meet_those_of_the_deaths(tmp_path):
    people = pd.concat([survey(STATE=49), survey(STATE=56, PWGTP=3)])
    rows, _ = surveyed(tmp_path, {"a.csv": people}, "state,age,deaths\nWyoming,0-64,5\nWyoming,65+,9\n")
    assert rows.groupby("area").population.sum().to_dict() == {"Wyoming": 300, "All": 300}


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace(",", ";"),
        lambda text: text.replace(",", "\t").lower(),
        lambda text: text.replace("\n", "\r\n\r\n,,\r\n"),
        lambda text: "Synthetic\n" + "person records,,\n" * 6 + text,
    ],
)
def test_a_survey_saved_again(tmp_path, save):
    rows, _ = surveyed(tmp_path, {"a.csv": save(survey(SEX=[1, 2, 2, 2] * 25).to_csv(index=False))})
    assert rows.groupby("sex").population.sum().to_dict() == {"All": 1000, "Female": 750, "Male": 250}


def test_a_survey_through_excel(tmp_path):
    survey(SERIALNO=2017000000001).to_excel(tmp_path / "a.xlsx", index=False)
    (tmp_path / "deaths.csv").write_text("year,age,deaths\n2017,0-64,5\n2017,65+,9\n")
    rows, _ = read(tmp_path / "deaths.csv", tmp_path / "a.xlsx")
    assert rows.groupby("period").population.sum().to_dict() == {"2017": 1000}


def test_records_meet_the_census_estimates(tmp_path):
    (tmp_path / "records.dat").write_text(record(2022) + record(2022, sex="F", origin=998))
    national = counties().query("COUNTY == '001' and YEAR == 4").iloc[:, 6:].assign(YEAR=2022, NAME="United States")
    national.to_csv(tmp_path / "people.csv", index=False)
    rows, _ = read(tmp_path / "records.dat", tmp_path / "people.csv")
    assert rows.query("age_from == 50").population.sum() == national.query("AGEGRP == 11").TOT_POP.item()


def test_codes_that_leave_a_cause_in_doubt(tmp_path):
    codes = ["I219"] * 5 + ["U07", "U07", "T401", ""]
    rows = deaths(tmp_path, *(record(code=code) for code in codes), causes="nchs_113").set_index("cause")
    found = rows.loc[["All", "Diseases of heart", "COVID-19"], ["deaths_min", "deaths_max"]]
    assert found.to_numpy().tolist() == [[9, 9], [5, 7], [0, 4]]


def test_a_part_of_a_file_is_not_added_to_the_whole(tmp_path):
    records = [record(age=f"1{age:03}") for age in range(1, 100)]
    for name, part in (("whole", records), ("part", records[:60]), ("rest", records[60:])):
        (tmp_path / f"{name}.dat").write_text("".join(part))
    assert by(read(tmp_path / "part.dat", tmp_path / "rest.dat")[0], "period") == {"2019": 99}
    with pytest.raises(LifegapError, match="the same deaths"):
        read(tmp_path / "whole.dat", tmp_path / "part.dat")
