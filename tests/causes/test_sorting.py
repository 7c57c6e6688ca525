"""Deaths into causes, from lists and from counts by code, without a build. Every input is synthetic."""

import numpy as np
import pandas as pd
import pytest

import support
from lifegap import LifegapError

EXPORT = """Notes\tCause of death\tCause of death Code\tDeaths\tPopulation\tCrude Rate
{rows}
---
Dataset: Underlying Cause of Death, 1999-2020
Query Parameters:
{filters}Year/Month: 2018
Group By: Cause of death
Show Zero Values: False
Show Suppressed: {shows_hidden}
---
"""


@pytest.fixture
def read(tmp_path):
    """Each cause's least and most deaths, and the messages by code."""

    def read(*tables, cause_file=None, **settings):
        texts = [each if isinstance(each, str) else each.to_csv(index=False) for each in tables]
        paths = [support.written(tmp_path, text, f"{number}.csv") for number, text in enumerate(texts)]
        if cause_file:
            settings["causes"] = str(support.written(tmp_path, cause_file, "own.csv"))
        rows, said = support.read(*paths, **settings)
        sums = rows.groupby("cause")[["deaths_min", "deaths_max"]].agg(lambda column: column.sum(skipna=False))
        return {cause: tuple(ends) for cause, ends in sums.iterrows()}, said

    return read


def listed(deaths, year=2022, age=60, sex="F", header="underlying cause"):
    codes = [code for code, count in deaths.items() for _ in range(count)]
    return pd.DataFrame({"year": year, "age": age, "sex": sex, header: codes})


def counted(deaths, **columns):
    return pd.DataFrame({**columns, "icd10": list(deaths), "deaths": list(deaths.values())})


def export(deaths, filters="", shows_hidden=True, total=None):
    rows = [f"\tName of {code}\t{code}\t{count}\t900000\tUnreliable" for code, count in deaths.items()]
    rows += [f"Total\t\t\t{total}\t900000\tUnreliable"] if total else []
    return EXPORT.format(rows="\n".join(rows), filters=filters, shows_hidden=shows_hidden)


@pytest.mark.parametrize("form", [listed, counted, export])
def test_a_category_counts_where_it_is_whole_and_is_a_range_where_it_is_split(read, form):
    found, said = read(form({"U07": 30, "I25": 14, "I21.4": 12, "V89": 11, "V43.5": 10}), causes="nchs_113")
    assert found["COVID-19"] == found["Pneumoconioses and chemical effects"] == (0, 30)
    assert (found["Diseases of heart"], found["Other forms of chronic ischemic heart disease"]) == ((26, 26), (14, 14))
    assert (found["Motor vehicle accidents"], found["Transport accidents"]) == ((10, 21), (21, 21))
    assert "I25, U07, V89" in said["split_categories"]


def test_a_cause_may_hold_a_category_in_pieces(read):
    found, said = read(listed({"K86": 4, "I10X": 2}), cause_file='cause,codes\nGut,"K86.0,K86.1-K86.9"\nPressure,I10\n')
    assert (found["Gut"], found["Pressure"], "split_categories" in said) == ((4, 4), (2, 2), False)


def test_a_category_of_drugs_may_be_any_of_them(read):
    found, said = read("age,ucod,rac1,rac2\n30,X42,T40,\n41,X44,T401,T509\n52,I219,T40,\n", causes="drugs")
    assert (found["Drug overdose"], found["Heroin"], found["Cocaine"]) == ((2, 2), (1, 2), (0, 1))
    assert "split_categories" in said


def test_a_related_cause_needs_the_contributing_causes(read):
    found, said = read(listed({"E11.9": 3}), cause_file="cause,codes,mention\nDiabetes-related,E10-E14,yes\n")
    assert (found, "cannot be counted" in said["no_mentions"]) == ({"All": (3, 3)}, True)


@pytest.mark.parametrize("form", [listed, counted])
@pytest.mark.parametrize(("code", "question"), [("T50.9", "nature_of_injury"), ("Pending", "no_code")])
def test_deaths_with_no_underlying_cause_may_be_of_any(read, form, code, question):
    found, said = read(form({"C18.9": 25, "X44": 6, code: 9}), causes="gap_five")
    assert (found["Cancers"], found["External causes"], question in said) == ((25, 34), (6, 15), True)


def test_only_the_period_with_pending_deaths_has_ranges(read):
    rows = pd.concat([listed({"C18.9": 25, "X44": 6}, 2021), listed({"C18.9": 20, "": 4}, 2022)])
    found, _ = read(rows, causes="gap_five")
    assert (found["Cancers"], found["External causes"], found["All"]) == ((45, 49), (6, 10), (55, 55))
    assert read(rows, causes="gap_five", causes_final=True)[0]["Cancers"] == (45, 45)


@pytest.mark.parametrize(("last", "most"), [(60, 1660), (5, 1600)])
@pytest.mark.parametrize("is_table", [False, True])
def test_a_heap_under_r99_is_pending(read, is_table, last, most):
    years = {2019: 4, 2020: 3, 2021: 4, 2022: last}
    deaths = {year: {"C18.9": 400, "R99": count} for year, count in years.items()}
    rows = pd.concat(counted(each, year=year) if is_table else listed(each, year) for year, each in deaths.items())
    found, said = read(rows, causes="icd10_chapters")
    symptoms = sum(years.values())
    assert found.pop("Neoplasms") == (1600, most)
    assert found.pop("Symptoms, signs and abnormal findings, not elsewhere classified") == (symptoms, symptoms)
    assert (set(found) - {"All"}, "heaped_under_r99" in said) == (set(), most > 1600)


def test_pending_among_causes_in_words(read):
    found, _ = read("cause,deaths\nStroke,70\nSuicide,20\nPending investigation,8\n", causes_complete=True)
    assert (found["Suicide"], found["All"]) == ((20, 28), (98, 98))


@pytest.mark.parametrize("form", [listed, counted])
def test_unconfirmed_covid_gets_a_note(read, form):
    found, said = read(form({"U07.1": 12, "U07.2": 5}), causes="nchs_113")
    assert (found["COVID-19"], "U07.2" in said["covid_not_confirmed"]) == ((12, 12), True)


@pytest.mark.parametrize(
    "cause_file",
    [
        "cause,codes,ages,sex\nEarly,C50,0-74,F\nRest,other,,\n",
        "cause,codes,age_min,age_max,sex,note\nEarly,C50,,74,Women,OECD\nRest,other,,,,\n",
    ],
)
def test_a_cause_of_some_ages_and_one_sex(read, cause_file):
    people = [(74, "F", 5), (75, "F", 7), (50, "M", 2), (80, "U", 3)]
    rows = pd.concat(listed({"C50.9": count}, age=age, sex=sex) for age, sex, count in people)
    found, said = read(rows, cause_file=cause_file, by=["period"])
    assert (found["Early"], found["Rest"], "cause_limits" in said) == ((5, 5), (12, 12), False)
    found, said = read(pd.concat([rows, listed({"C50.9": 1}, age="")]), cause_file=cause_file)
    assert (found["Early"], found["Rest"], "cause_limits" in said) == ((5, 6), (12, 13), True)


@pytest.mark.parametrize(("ages", "expected"), [("under 75", (30, 30)), ("0-69", (10, 30))])
def test_a_band_that_a_limit_cuts_gives_a_range(read, ages, expected):
    table = "icd10,age,deaths\nI21,0-64,10\nI21,65-74,20\nI21,75+,90\nI21,All ages,120\n"
    assert read(table, cause_file=f"cause,codes,ages\nEarly,I20-I25,{ages}\n")[0]["Early"] == expected


@pytest.mark.parametrize(
    ("cause_file", "message"),
    [
        ("cause,codes,excluding\nSepsis,A40,A40.3\n", "line 1: a cause list has no column 'excluding'"),
        ("cause,codes,ages\nSepsis,A40,75\n", "line 2: '75' is not a range of ages"),
        ("cause,codes,sex\nSepsis,A40,Q\n", "line 2: 'Q' is not Female"),
        ("cause,codes,mention\nSepsis,A40,maybe\n", "line 2: 'maybe' is neither yes nor no"),
        ("cause,codes,ages\nSepsis,A40,0-74\nSepsis,A41,\n", "line 3: the rows of Sepsis differ"),
        ("cause,codes\nHeroin,T40.1\n", "line 2: 'T40.1' has only S and T codes"),
    ],
)
def test_a_cause_file_that_would_be_misread_is_refused(read, cause_file, message):
    with pytest.raises(LifegapError, match=message):
        read(listed({"A40.0": 2}), cause_file=cause_file)


CODES = ["I21.9", "C34.9", "X44", "J44.9"] * 10
SOME = ["", "", "X44", ""] * 10


@pytest.mark.parametrize(
    "columns",
    [
        {"Dx": CODES},
        {"Dx": CODES, "cause": "see notes"},
        {"Manual UC": SOME, "ACME UC": CODES},
        {"Underlying cause": SOME, "Final dx": CODES},
        {"Underlying cause": SOME, "ICD10": CODES},
        {"ACME UC": [code.replace("X44", "") for code in CODES], "Manual UC": SOME},
        {"Immediate dx": "I46.9", "Dx": CODES, "Post code": ["G12", "E14"] * 20},
        {"ICD10": [code.replace("X44", "T50.9") for code in CODES], "Underlying": CODES},
    ],
)
def test_the_column_of_underlying_causes(read, columns):
    found, _ = read(pd.DataFrame({"certificate": range(1, 41), "age": 70, **columns}), causes="drugs")
    assert found == {"All": (40, 40), "Drug overdose": (10, 10)}


@pytest.mark.parametrize("header", ["Contributing cause 1", "Secondary cause", "rac1"])
def test_no_advice_names_a_contributing_cause(read, header):
    rows = pd.DataFrame({"certificate": range(1, 41), "age": 70, header: CODES})
    with pytest.raises(LifegapError, match="which column holds the underlying cause") as error:
        read(rows)
    assert header not in str(error.value)
    assert read(rows, causes="none")[0] == {"All": (40, 40)}


def test_a_tables_column_of_codes_is_known_by_its_values(read):
    found, _ = read(counted({"I21": 30, "I63": 20, "C61": 9}).rename(columns={"icd10": "Dx"}), causes="gap_five")
    assert found == {"Circulatory diseases": (50, 50), "Cancers": (9, 9)}


@pytest.mark.parametrize(
    ("deaths", "expected"),
    [
        ({"I20-I25": 50, "I21": 30, "I25": 20, "I63": 7}, (57, 57)),
        ({"I21": 30, "I21.0": 10, "I21.9": 20}, (30, 30)),
        ({"I21": 3, "I21.0": 10, "I21.9": 20}, (33, 33)),
        ({"I21 Heart attack": 30, "I63: Stroke": "<10"}, (30, 39)),
        ({"I21": 30, "C61": 10, "Total": 40}, (30, 30)),
        ({"I21": 30, "C61": 10, "Pending": 5, "Total": 45}, (30, 35)),
        ({"I21": 30, "C61": 10, "Total": 100}, (30, 90)),
        ({"I21": 30, "C61": 10, "Other": 25}, (30, 55)),
        ({"I00-I99": 30, "C61": 10, "Other": 25, "Total": 100}, (30, 30)),
    ],
)
def test_counts_by_code_count_each_death_once(read, deaths, expected):
    assert read(counted(deaths), causes="gap_five")[0]["Circulatory diseases"] == expected


def test_a_category_above_its_own_codes_is_a_question(read):
    table = counted({"I21": 50, "I21.9": 20})
    with pytest.raises(LifegapError, match=r"does I21 hold the deaths of I21\.9"):
        read(table, causes="gap_five")
    assert read(table, causes="gap_five", flat=["cause"])[0]["Circulatory diseases"] == (70, 70)
    assert read(table, causes="gap_five", overlapping_causes=["I21.9"])[0]["Circulatory diseases"] == (50, 50)


def test_a_code_with_no_row_is_unknown_until_it_is_said_to_be_zero(read):
    table = pd.concat([counted({"I21": 30, "I63": 7}, year=2020), counted({"I21": 20}, year=2021)])
    found, said = read(table, causes="gap_five")
    assert (np.isnan(found["Circulatory diseases"][0]), "codes_lacking" in said) == (True, True)
    assert read(table, causes="gap_five", absent_is_zero=True)[0]["Circulatory diseases"] == (57, 57)


def test_counts_by_icd9_code(read):
    found, _ = read(counted({"410.9": 30, "436": 12, "955.0": 4}), causes="connecticut_icd9")
    assert (found["Cardiovascular disease"], found["Firearm suicide"]) == ((42, 42), (4, 4))


def test_an_export_says_nothing_of_codes_that_it_hides_or_filters_out(read):
    deaths = {"I21.4": 30, "I25.1": 20}
    found, said = read(export(deaths, shows_hidden=False), causes="gap_five")
    assert (np.isnan(found["Circulatory diseases"][1]), "codes_unlisted" in said) == (True, True)
    assert read(export(deaths, shows_hidden=False, total=58), causes="gap_five")[0]["Circulatory diseases"] == (50, 58)
    filtered = export(deaths, "ICD-10 Codes: I20-I25 (Ischaemic heart diseases)\n", total=50)
    found, _ = read(filtered, causes="nchs_113")
    assert (found["Ischemic heart diseases"], "Diseases of heart" in found) == ((50, 50), False)
    ungrouped = filtered.replace("Cause of death", "State").replace("Name of I21.4\tI21.4", "Ohio\t39")
    found, _ = read(ungrouped.replace("Name of I25.1\tI25.1", "Utah\t49"), causes="nchs_113")
    assert ("Ischemic heart diseases" in found, "Diseases of heart" in found) == (True, False)


@pytest.mark.parametrize("seed", range(3))
def test_a_list_and_its_counts_agree_and_short_codes_keep_the_truth_in_range(read, seed):
    rng = np.random.default_rng(seed)
    codes = ["U07.1", "U07.0", "I25.0", "I25.1", "V89.2", "V89.9", "Y87.0", "K86.0", "K86.1", "A04.7", "C50.9", "F03"]
    rows = listed(dict(zip(codes, rng.integers(1, 30, len(codes)), strict=True)))
    lists = ["nchs_113", "alcohol"]
    truth, _ = read(rows, causes=lists)
    short = rows.assign(**{"underlying cause": rows["underlying cause"].str[:3]})
    found, _ = read(short, causes=lists)
    assert [cause for cause, (count, _) in truth.items() if not found[cause][0] <= count <= found[cause][1]] == []
    assert (
        read(counted(short["underlying cause"].value_counts().to_dict()), causes=lists, causes_complete=True)[0]
        == found
    )
