"""The IJE mortality record, and whose deaths count. Every record is synthetic."""

import gzip

import pandas as pd
import pytest

import support
from lifegap import LifegapError
from lifegap.read.io import files
from lifegap.read.records.registry import ije_file
from lifegap.settings import File

# From the record's published layout.
COLUMNS = {
    **{"DOD_YR": 1, "DSTATE": 5, "FILENO": 7, "VOID": 13, "LNAME": 78, "ALIAS": 138, "SEX": 189, "SSN": 191},
    **{"AGETYPE": 200, "AGE": 201, "DOB_YR": 205, "DOB_MO": 209, "DOB_DY": 211, "COUNTYC": 222, "STATEC": 225},
    **{"COUNTRYC": 227, "MARITAL": 230, "DPLACE": 232, "COD": 233, "DOD_MO": 237, "DOD_DY": 239, "DEDUC": 245},
    **{f"DETHNIC{n}": 246 + n for n in range(1, 6)},
    **{f"RACE{n}": 270 + n for n in range(1, 16)},
    **{"MANNER": 701, "MAN_UC": 705, "ACME_UC": 710, "RAC": 876, "AUTOP": 976, "ARMEDF": 1081},
}
USUAL = {
    **{"DOD_YR": "2022", "DSTATE": "OH", "VOID": "0", "LNAME": "Quixley", "ALIAS": "0", "SEX": "F", "SSN": "078051120"},
    **{"AGETYPE": "1", "AGE": "070", "DOB_YR": "1952", "DOB_MO": "01", "DOB_DY": "01", "COUNTYC": "001"},
    **{"STATEC": "OH", "COUNTRYC": "US", "MARITAL": "M", "DPLACE": "4", "COD": "049", "DOD_MO": "06", "DOD_DY": "15"},
    **{"DEDUC": "3", "MANNER": "N", "MAN_UC": "", "ACME_UC": "I219", "RAC": "I219", "AUTOP": "N", "ARMEDF": "N"},
    **{f"DETHNIC{n}": "N" for n in range(1, 5)},
    **{f"RACE{n}": "NY"[n == 1] for n in range(1, 16)},
}
PEOPLE = "county,age,population\nAdams,0-64,9000\nAdams,65+,2000\nAllen,0-64,8000\nAllen,65+,1000\n"


def records(*changes):
    return [USUAL | {"FILENO": f"{number:06}"} | each for number, each in enumerate(changes, 1)]


def line(record, length=5000):
    text = [" "] * length
    for name, value in record.items():
        text[COLUMNS[name] - 1 : COLUMNS[name] - 1 + len(value)] = value
    return "".join(text[:length])


@pytest.fixture(params=["fixed", "table", "resaved"])
def saved(request, tmp_path):
    def save(listed, name="deaths"):
        if request.param == "fixed":
            return support.written(tmp_path, "".join(f"{line(each)}\n" for each in listed), f"{name}.txt")
        table = pd.DataFrame(listed)
        if request.param == "resaved":
            # A spreadsheet drops the first zeros, and a database gives its headers in lower case.
            table = table.replace(r"^0+(\d)", r"\1", regex=True).rename(columns=str.lower)
        table.to_csv(path := tmp_path / f"{name}.csv", index=False)
        return path

    return save


def deaths(rows, column, cause="All"):
    return rows[rows.cause == cause].groupby(column, dropna=False).deaths_min.sum().to_dict()


def test_the_boxes_give_race_and_origin(saved):
    black, chinese, filipino, other = ({f"RACE{n}": "Y"} for n in (2, 5, 6, 15))
    alone = {"RACE1": "N"}
    listed = records(
        *({}, other, black, alone | black, alone | chinese | filipino, alone | {"RACE13": "Y"}, alone | other),
        *(black | {"DETHNIC2": "H"}, alone | other | {"DETHNIC4": "H"}, {f"DETHNIC{n}": "U" for n in range(1, 5)}),
    )
    found = deaths(support.read(saved(listed))[0], "race_ethnicity")
    assert {race: count for race, count in found.items() if "origin" not in race} == {
        **{"Non-Hispanic White": 2, "Non-Hispanic Multiracial": 1, "Non-Hispanic Black": 1, "Non-Hispanic Asian": 1},
        **{"Non-Hispanic NHPI": 1, "Hispanic": 2, "Unknown": 2},
    }


def test_the_coded_fields(saved):
    infant = {"AGETYPE": "4", "AGE": "003", "DOB_YR": "9999", "DOB_MO": "99", "DOB_DY": "99", "DEDUC": "9"}
    overdose = {"DEDUC": "5", "MARITAL": "D", "MANNER": "A", "ARMEDF": "Y", "DPLACE": "2", "DOD_MO": "07"}
    overdose |= {"ACME_UC": "", "MAN_UC": "X42", "RAC": "X42  T404 T405"}
    listed = records({"MAN_UC": "I251"}, {"DEDUC": "8", "MARITAL": "A"}, infant | {"MARITAL": "S"}, overdose)
    rows, said = support.read(saved(listed), causes="drugs", dimensions="manner,place_of_death,veteran")
    assert deaths(rows, "age_from") == {0: 1, 70: 3}
    assert deaths(rows, "education") == dict.fromkeys(
        ["High school or less", "Some college", "University degree", "Unknown"], 1
    )
    assert deaths(rows, "marital_status") == {"Married": 2, "Never married": 1, "Previously married": 1}
    assert deaths(rows, "manner") == {"Natural": 3, "Accident": 1}
    assert deaths(rows, "place_of_death") == {"Home": 3, "Emergency room or outpatient": 1}
    assert deaths(rows, "veteran", "Cocaine") == {"Veteran": 1}
    assert deaths(rows, "area") == {"39001": 4}
    assert "in 1 row," in said["causes_differ"]
    assert not [text for text in said.values() if "Quixley" in text or "078051120" in text]


def test_void_alias_and_non_residents_are_left_out(saved, tmp_path):
    abroad = {"STATEC": "ZZ", "COUNTRYC": "MX", "COUNTYC": "999"}
    listed = records(
        *({}, {}, {"COUNTYC": "003"}, {"COUNTYC": "999"}, {"VOID": "1"}, {"ALIAS": "1", "FILENO": "000001"}),
        *({"STATEC": "KY"}, {"STATEC": "KY", "COUNTYC": "999"}, {"STATEC": "ON", "COUNTYC": "000"}, abroad),
    )
    paths = saved(listed), support.written(tmp_path, PEOPLE)
    assert deaths(support.read(*paths)[0], "area") == {"Adams": 2, "Allen": 1, "Unknown": 1}
    intake = support.reading(*paths).intake
    assert intake.deaths_read == 10
    assert intake.deaths_left_out == {
        "void records": 1,
        "alias records": 1,
        "residents of places that the population does not cover": 4,
    }


def test_a_later_extract_voids_a_record_and_moves_another(saved, tmp_path):
    first = records({}, {}, {}, {"STATEC": "KY"})
    later = records({"VOID": "1"}, {"STATEC": "KY"}, {"FILENO": "000009", "DOD_MO": "12"}, {})
    rows, _ = support.read(saved(first, "first"), saved(later, "later"), support.written(tmp_path, PEOPLE))
    assert deaths(rows, "area") == {"Adams": 3}


def test_each_state_and_year_has_its_own_numbers(saved):
    same = {"FILENO": "000001"}
    rows, _ = support.read(saved(records(same, same, same | {"DSTATE": "KY"}, same | {"DOD_YR": "2023"})))
    assert deaths(rows, "period") == {"2022": 2, "2023": 1}


def test_keep_filters_on_any_field(saved):
    path = saved(records({}, {"AUTOP": "Y"}, {"AUTOP": "Y", "COUNTYC": "003"}, {"COUNTYC": "003"}))
    keep = {"AUTOP": ["y"], "COUNTYC": [1]}
    assert deaths(support.read(path, keep=keep)[0], "area") == {"39001": 1}
    assert support.reading(path, keep=keep).intake.deaths_left_out == {"rows that --keep leaves out": 3}
    with pytest.raises(LifegapError, match="no row has 'U' as its AUTOP"):
        support.read(path, keep={"AUTOP": ["Y", "U"]})
    with pytest.raises(LifegapError, match="no file has the column 'AUTOPSY'"):
        support.read(path, keep={"AUTOPSY": "Y"})


@pytest.mark.parametrize(
    "encode",
    [
        lambda lines: "\r\n".join(lines).encode("utf-8-sig"),
        lambda lines: "\n".join(lines).encode("cp1252"),
        lambda lines: "\n".join(each.rstrip() for each in lines).encode() + b"\n\n",
        lambda lines: gzip.compress("\r".join(each[:1100] for each in lines).encode()),
    ],
)
def test_accents_and_line_ends_move_no_field(tmp_path, encode):
    listed = records({}, {"LNAME": "Núñez", "SEX": "M"}, {"DETHNIC4": "H", "DETHNIC5": "Español"}, *[{}] * 400)
    (path := tmp_path / "deaths.ije").write_bytes(encode([line(each) for each in listed]))
    rows, _ = support.read(path)
    assert deaths(rows, "sex", "Diseases of the circulatory system") == {"Female": 402, "Male": 1}
    assert deaths(rows, "race_ethnicity") == {"Hispanic": 1, "Non-Hispanic White": 402}


@pytest.mark.parametrize("damage", [lambda text: text[:200], lambda text: text[:100] + " " + text[100:]])
def test_a_damaged_record_is_named_by_its_line_alone(tmp_path, damage):
    lines = [line(each) for each in records({}, {}, {})]
    with pytest.raises(LifegapError, match=r"deaths\.ije, line 3: this is no whole IJE record") as caught:
        support.read(support.written(tmp_path, "\n".join([*lines[:2], damage(lines[2])]), "deaths.ije"))
    assert "Quixley" not in str(caught.value)


def test_the_published_records_give_their_values(data, tmp_path):
    source = next(files.sources(File(data / "ije" / "records.ije")))
    (_, header), *rows = ije_file.as_sheet(source, tmp_path, ["COD"]).rows()
    expected = pd.read_csv(data / "ije" / "records_expected.csv", dtype=str)
    # Free text about a person is never read.
    expected = expected[expected.field != "DETHNIC5"]
    found = [dict(rows)[int(each.line)][header.index(each.field)] for each in expected.itertuples()]
    assert found == list(expected.expected)


WORDS = (
    "Cert No,Age Type,Age,Age Years,Date of Death,Residence County,Residence State,Race White,Race Black,Hispanic No"
)


def test_the_fields_spelled_out(tmp_path):
    text = f"""{WORDS},Education,Underlying COD Code,Record Axis Code 1,Record Axis Code 2
        1,1,40,40,01/13/2022,ADAMS,OHIO,Y,N,Y,6,X42,X42,T401
        2,2,5,0,02/13/2022,ALLEN,OHIO,Y,Y,Y,1,R95,R95,
        3,1,80,80,03/13/2022,,OHIO,N,Y,N,4,I219,I219,T401
        4,1,80,80,03/13/2022,ADAMS,INDIANA,Y,N,Y,4,I219,I219,
    """
    rows, _ = support.read(
        support.written(tmp_path, text, "list.csv"), support.written(tmp_path, PEOPLE), causes="drugs"
    )
    assert deaths(rows, "area") == {"Adams": 1, "Allen": 1, "Unknown": 1}
    assert set(deaths(rows, "race_ethnicity")) == {"Non-Hispanic White", "Non-Hispanic Multiracial", "Hispanic"}
    assert deaths(rows, "education", "Heroin") == {"University degree": 1}
    assert deaths(rows, "age_from") == {0: 1, 40: 1, 80: 1}


def listed_in(counties, header="county"):
    return f"certificate,age,{header}\n" + "".join(f"{n},70,{county}\n" for n, county in enumerate(counties, 1))


@pytest.mark.parametrize(
    ("header", "counties", "people", "expected"),
    [
        ("res_cnty,res_state", ["1,39", "3,39", "1,21"], PEOPLE, {"Adams": 1, "Allen": 1}),
        ("county fips", ["39001", "39003", "21001"], PEOPLE, {"Adams": 1, "Allen": 1}),
        ("county", ["001", "003"], "fips,population\n39001,900\n39003,800\n", {"39001": 1, "39003": 1}),
        ("county", ["Adams", "Allen", "Out of state"], PEOPLE, {"Adams": 1, "Allen": 1}),
        # One county's population, beside its state's list.
        ("county fips", ["39001", "39003", "39005", "39005", "39999"], "fips,population\n39001,900\n", {"39001": 1}),
        # A name that is no county's may be a slip, and stays.
        ("county,state", ["Adams,OH", "Allen,OH", "Alen,OH"], PEOPLE, {"Adams": 1, "Allen": 1, "Alen, OH": 1}),
    ],
)
def test_counties_join_the_population(tmp_path, header, counties, people, expected):
    paths = support.written(tmp_path, listed_in(counties, header), "list.csv"), support.written(tmp_path, people)
    rows, _ = support.read(*paths)
    found = deaths(rows, "area")
    assert {
        area.zfill(5).replace("00001", "39001").replace("00003", "39003") if area.isdigit() else area: n
        for area, n in found.items()
    } == expected
    assert set(found) - {"Alen, OH"} <= set(rows[rows.population.notna()].area)


def test_a_national_census_file_does_not_make_visitors_residents(tmp_path):
    census = "SUMLEV,STATE,COUNTY,STNAME,CTYNAME,YEAR,AGEGRP,TOT_POP,TOT_MALE,TOT_FEMALE\n"
    census += "50,39,1,Ohio,Adams County,2022,0,900,400,500\n50,21,1,Kentucky,Adair County,2022,0,700,300,400\n"
    text = "".join(f"{line(each)}\n" for each in records(*[{}] * 30, {"STATEC": "KY"}))
    paths = support.written(tmp_path, text, "deaths.ije"), support.written(tmp_path, census, "cc-est2023-alldata.csv")
    assert deaths(support.read(*paths)[0], "area") == {"39001": 30}
    assert deaths(support.read(*paths, confirm="residents")[0], "area") == {"39001": 30, "21001": 1}


@pytest.mark.parametrize(
    ("change", "keep"),
    [({"AUTOP": "Y"}, {"AUTOP": "N"}), ({"VOID": "1", "AUTOP": "Y"}, {"AUTOP": "N"}), ({"VOID": "1"}, {})],
)
def test_a_later_row_that_does_not_count_withdraws_its_certificate(saved, change, keep):
    first, later = saved(records({}, {}, {})), saved(records(change), "later")
    assert deaths(support.read(first, later, keep=keep)[0], "period") == {"2022": 2}


def test_flags_and_boxes_may_be_spelled_out(tmp_path):
    table = pd.DataFrame(records({}, {"DETHNIC1": "H"}, {"VOID": "1"}, {"ALIAS": "1"}))
    words = {"VOID": {"0": "Valid", "1": "Void"}, "ALIAS": {"0": "Original record", "1": "Alias record"}}
    words |= {f"DETHNIC{n}": {"N": "No, not Hispanic", "H": "Yes, Mexican"} for n in range(1, 5)}
    words |= {f"RACE{n}": {"N": "Not checked", "Y": "Checked"} for n in range(1, 16)}
    table.replace(words).to_csv(path := tmp_path / "deaths.csv", index=False)
    assert deaths(support.read(path)[0], "race_ethnicity") == {"Hispanic": 1, "Non-Hispanic White": 1}
    table.replace({"VOID": {"1": "Cancelled"}}).to_csv(path, index=False)
    with pytest.raises(LifegapError, match="line 4: 'VOID' is neither yes nor no"):
        support.read(path)
