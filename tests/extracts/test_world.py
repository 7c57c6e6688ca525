"""The formats of Eurostat, the WHO, SEER and other offices. The tables written here are synthetic."""

import openpyxl
import pandas as pd
import pytest

import support
from lifegap import LifegapError
from lifegap.read.values.ages import read_ages


def sums(rows, by, of="deaths_min"):
    return rows[rows[of].notna()].groupby(by)[of].sum().to_dict()


def bands(rows):
    return sorted({(first, -1 if pd.isna(end) else end) for first, end in zip(rows.age_from, rows.age_to, strict=True)})


@pytest.mark.parametrize(
    "labels",
    [
        ["unter 1 Jahr", "1 bis unter 5 Jahre", "5-Jährige", "85 Jahre und mehr", "Insgesamt", "Alter unbekannt"],
        ["Menores de un año", "De 1 a 4 años", "5 años", "85 y más años", "Todas las edades", "No consta"],
        ["Moins d'un an", "de 1 à 4 ans", "5 ans", "85 ans ou plus", "Tous âges", "Âge inconnu"],
        ["meno di 1 anno", "1-4 anni", "5 anni", "85 anni e più", "totale", "non indicato"],
        ["jonger dan 1 jaar", "1 tot 5 jaar", "5 jaar", "85 jaar of ouder", "Totaal alle leeftijden", "onbekend"],
        ["menos de 1 ano", "1 a 4 anos", "5 anos", "85 e mais anos", "Total", "ignorado"],
        ["under 1 år", "1-4 år", "5 år", "85 år og derover", "Alder i alt", "uoplyst"],
        ["Y_LT1", "Y1T4", "Y5", "Y_GE85", "_T", "UNK"],
        ["<1 year", "12-59 months", "5", "From 85 years and over", "total (all ages)", "[Unknown]"],
    ],
)
def test_ages_in_other_languages(labels):
    found = read_ages(labels).bands
    assert [found[label] for label in labels] == [(0, 1), (1, 5), (5, 6), (85, None), (0, None), (None, None)]


@pytest.mark.parametrize(
    "text",
    [
        "Altersgruppe;Männer;Frauen\n0-64;12;11\n65+;30;40\n",
        "Edad;Sexo;Defunciones\n0-64;H;12\n0-64;M;11\n65+;H;30\n65+;M;40\n",
        "Ålder,Kön,Döda\n0-64,män,12\n0-64,kvinnor,11\n65+,män,30\n65+,kvinnor,40\n",
        '"age" "sex" "deaths"\n"1" "0-64" "M" 12\n"2" "0-64" "F" 11\n"3" "65+" "M" 30\n"4" "65+" "F" 40\n',
        "age_group_5,sex,Deaths_1\n0-64,M,12\n0-64,F,11\n65+,M,30\n65+,F,40\n",
    ],
)
def test_headers_and_sexes_in_other_languages(tmp_path, text):
    rows, _ = support.read(support.written(tmp_path, text, "Gestorbene.csv"))
    assert sums(rows, ["sex", "age_from"]) == {("Male", 0): 12, ("Female", 0): 11, ("Male", 65): 30, ("Female", 65): 40}


def test_a_title_in_another_language_says_population(tmp_path):
    rows, _ = support.read(
        support.written(tmp_path, "Población por edad\nEdad;Total\n0-64;900\n65+;300\n", "a.csv"),
        support.written(tmp_path, "Edad;Total\n0-64;12\n65+;30\n", "b.csv"),
    )
    assert (rows.deaths_min.sum(), rows.population.sum()) == (42, 1200)


DEATHS = """freq,unit,sex,age,geo\\TIME_PERIOD\t2019 \t2020\x20
A,NR,T,Y_LT1,EL\t10 \t11 p
A,NR,T,Y1,EL\t2 \t3 ep
A,NR,T,Y2,EL\t: \t4\x20
A,NR,T,Y_OPEN,EL\t500 \t600 b
A,NR,T,Y_LT1,EU27_2020\t900 \t: c
"""
PEOPLE = "DATAFLOW,LAST UPDATE,freq,unit,age,sex,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n" + "".join(
    f"ESTAT:DEMO_PJAN(1.0),01/01/24,A:Annual,NR:Number,{age},T:Total,{geo},{year},{people * (year - 2018)},\n"
    for geo in ("EL:Greece", "FI:Finland")
    for age, people in (("Y_LT1:Less than 1 year", 1000), ("Y_GE1:1 year or over", 50_000))
    for year in (2019, 2020, 2021)
)


def test_eurostat(tmp_path):
    paths = support.written(tmp_path, DEATHS, "estat_demo_magec.tsv"), support.written(tmp_path, PEOPLE)
    rows, _ = support.read(*paths)
    assert set(rows.area) == {"Greece"}
    assert sums(rows, "period") == {"2019": 512, "2020": 618}
    assert sums(rows, "period", "population") == {"2019": 51_000 * 1.5, "2020": 51_000 * 2.5}
    deaths = rows[rows.cause.notna()]
    assert [bands(deaths[deaths.period == year])[-1] for year in ("2019", "2020")] == [(2, -1), (3, -1)]
    assert sums(support.read(paths[0], keep={"geo": "EU27_2020"})[0], "period") == {"2019": 900}


def test_eurostats_regions_causes_and_residents(tmp_path):
    text = "unit,resid,icd10,geo\\time\t2020\n" + "".join(
        f"NR,{resid},{cause},{geo}\t{count * share + (resid == 'TOT_IN')}\n"
        for resid in ("TOT_RESID", "TOT_IN")
        for cause, count in (("A-R_V-Y", 100), ("C", 30), ("I21_I22", 10))
        for geo, share in (("AT", 3), ("AT1", 1), ("AT2", 2))
    )
    path = support.written(tmp_path, text, "hlth_cd_aro.tsv")
    rows, _ = support.read(path)
    assert sums(rows[rows.area == "AT2"], "cause") == {"All": 200, "C00-C99": 60, "I21,I22": 20}
    assert support.reading(path).trees["area"].total == "Austria"


def test_eurostats_spreadsheet(tmp_path):
    book = openpyxl.Workbook()
    for cells in (["Structure"], [None, "Age class", "Total"], [None, "Sex", "Males"], [None, "Sex", "Total"]):
        book.active.append(cells)
    for sex, count in (("Males", 40), ("Females", 50)):
        sheet = book.create_sheet(sex)
        for cells in (
            *(["Dataset: ", "Deaths by age and sex [demo_magec]"], ["Unit of measure", None, "Number"]),
            *(["Sex", None, sex], ["TIME", "TIME", 2020, None, 2021], ["GEO (Labels)", "AGE (Labels)"]),
            *(["Malta", "Less than 65 years", count, "p", ":"], ["Malta", "65 years or over", 3 * count, None, 7]),
            *(["Special value"], [":", "not available"]),
        ):
            sheet.append(cells)
    book.save(path := tmp_path / "download.xlsx")
    rows, _ = support.read(path)
    assert sums(rows[rows.period == "2020"], "sex") == {"Male": 160, "Female": 200}


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("table.tsv", DEATHS, "Put `deaths` or `population` in the file's name"),
        ("deaths.tsv", DEATHS.replace("NR", "RT"), "its unit is RT"),
        ("gbd.csv", "measure,location,metric,year,val\nPrevalence,Peru,Number,2019,5\n", "neither deaths nor"),
        ("births.csv", "DATAFLOW,MEASURE,TIME_PERIOD,OBS_VALUE\nX:Y(1),1: Births,2020,5\n", "does not say whether"),
    ],
)
def test_what_may_be_no_deaths_is_refused(tmp_path, name, text, said):
    with pytest.raises(LifegapError, match=said):
        support.read(support.written(tmp_path, text, name))


def test_long_tables_give_their_counts_alone(tmp_path):
    gbd = "measure_id,measure_name,location_id,location_name,age_name,metric_name,year,val,upper,lower\n" + "".join(
        f"1,{measure},7,Peru,{age},{metric},2019,{value},9e6,0\n"
        for measure in ("Deaths", "YLLs (Years of Life Lost)", "Incidence")
        for metric, value in (("Number", 20.5 if measure == "Deaths" else 999), ("Rate", 3), ("Percent", 0.5))
        for age in ("<5 years", "5+ years", *["Age-standardized"] * (metric == "Rate"))
    )
    rows, said = support.read(support.written(tmp_path, gbd))
    assert rows.deaths_min.tolist() == [20.5, 20.5] and "modelled" in said["source_caveat"]
    sdmx = "DATAFLOW,MEASURE: Measure,AGE: Age,TIME_PERIOD: Time,OBS_VALUE,UNIT_MULT\n" + "".join(
        f"X:Y(1),{measure},TT: All ages,2020,{value},0: Units\n"
        for measure, value in (("1: Population", 5000), ("4: Deaths", 50), ("5: Death rate", 10), ("6: Births", 70))
    )
    rows, _ = support.read(support.written(tmp_path, sdmx))
    assert (rows.deaths_min.sum(), rows.population.sum()) == (50, 5000)


def test_breakdowns_one_under_another(tmp_path):
    text = "Year,Geography_Type,Strata,Strata_Name,Count\n" + "".join(
        f"2020,{kind},{stratum},{count + (kind == 'Occurrence')}\n"
        for kind in ("Residence", "Occurrence")
        for stratum, count in (
            ("Total Population,Total Population", 90),
            ("Gender,Female", 40),
            ("Age,65 years and over", 70),
        )
    )
    rows, _ = support.read(support.written(tmp_path, text))
    assert sums(rows, ["sex", "age_from"]) == {("All", 0): 90, ("Female", 0): 40, ("All", 65): 70}


def who_row(start, counts):
    return f"{start},{','.join(str(counts.get(number, '')) for number in range(1, 27))}\n"


def test_the_who_mortality_database(tmp_path):
    text = "Country,Admin1,SubDiv,Year,List,Cause,Sex,Frmat,IM_Frmat," + ",".join(f"Deaths{n}" for n in range(1, 27))
    ages = dict.fromkeys([2, 3, *range(7, 20, 2)], 0)
    text += "\n" + who_row("4080,,,2019,104,AAA,1,08,01", ages | {1: 33, 3: 10, 19: 20, 26: 3})
    text += who_row("4080,,,2019,104,I219,1,08,01", ages | {1: 33, 3: 10, 19: 20, 26: 3})
    text += who_row("4080,,,2019,104,AAA,2,8,01", ages | {1: 5, 7: 5})
    text += who_row("4080,,,2019,104,C509,2,8,01", ages | {1: 5, 7: 5})
    text += who_row("4080,901,,2019,104,AAA,1,09,01", {1: 7})
    rows, _ = support.read(support.written(tmp_path, text))
    aged = rows[(rows.deaths_min > 0) & (rows.cause == "All")]
    assert aged[["sex", "age_from", "age_to", "deaths_min"]].fillna(-1).to_numpy().tolist() == [
        *(["Female", 0, -1, 5], ["Female", 5, 15, 5], ["Male", 0, -1, 33], ["Male", 1, 5, 10]),
        *(["Male", 65, -1, 20], ["Male", -1, -1, 3]),
    ]
    assert sums(rows[rows.sex == "Male"], "cause")["C509"] == 0


def test_the_whos_bands_are_those_that_it_publishes(data, tmp_path):
    formats = pd.read_csv(data / "world" / "who_age_formats.csv")
    people = pd.read_csv(data / "world" / "who_pop_sample.csv").query("Admin1.isna() and SubDiv.isna() and Sex == 1")
    for own in people[people.Frmat < 9].to_dict("records"):
        keep = {"Country": own["Country"], "Year": own["Year"], "Sex": 1}
        deaths = support.written(tmp_path, "deaths\n1\n")
        expected = {
            (each.age_from, each.age_to + 1 if each.age_to == each.age_to else -1): own[f"Pop{each.column_number}"]
            for each in formats[formats.Frmat == own["Frmat"]].itertuples()
        }
        rows = support.read(deaths, data / "world" / "who_pop_sample.csv", keep=keep)[0].fillna({"age_to": -1})
        assert sums(rows, ["age_from", "age_to"], "population") == expected | {(0, -1): own["Pop1"]}


def seer(race_and_origin, ages=19, width=8):
    return "".join(
        f"{year}{place}99{group}{sex}{age:02}{100 + age:0{width}}\r\n"
        for year in (2019, 2020)
        for place in ("OH39001", "OH39003", "KY21001")
        for group in race_and_origin
        for sex in "12"
        for age in range(ages)
        if (group, age) != ("31", 3)
    )


@pytest.mark.parametrize(
    ("people", "race", "age", "expected"),
    [
        (seer(["19", "29", "39"]), "Other", (1, 5), 2 * 101),
        (seer(["10", "11", "30", "31", "40"], width=10), "Non-Hispanic AIAN", (85, -1), 2 * 118),
        (seer(["10", "11", "30", "31", "40"], ages=20), "Hispanic", (10, 15), 2 * 103),
        (seer(["10", "11", "30", "31"], ages=86), "AIAN", (18, 19), 4 * 118),
    ],
    ids=["three races", "four races", "a cell left out", "single ages"],
)
def test_seers_populations(tmp_path, people, race, age, expected):
    deaths = f'year,county,race,deaths\n2020,"Adams County, OH",{race},12\n'
    rows, _ = support.read(support.written(tmp_path, deaths), support.written(tmp_path, people, "us.txt"))
    own = rows[(rows.area == "Adams County, OH") & (rows.race_ethnicity == race)].fillna({"age_to": -1})
    assert sums(own, ["age_from", "age_to"], "population")[age] == expected
    assert (set(rows.period), len(set(rows.area))) == ({"2020"}, 2)


def test_the_census_of_2000_to_2010(tmp_path):
    census = "SUMLEV,STATE,COUNTY,STNAME,CTYNAME,YEAR,AGEGRP,TOT_POP,TOT_MALE,TOT_FEMALE\n" + "".join(
        f"50,10,1,Delaware,Kent County,{code},{group},{1000 * code + group},0,0\n"
        for code in range(1, 14)
        for group in (99, *range(19))
    )
    deaths = "year,county,age,deaths\n" + "".join(f'{y},"Kent County, DE",<1,12\n' for y in (2000, 2009, 2010))
    rows, _ = support.read(support.written(tmp_path, deaths), support.written(tmp_path, census, "people.csv"))
    assert sums(rows[rows.age_to == 1], "period", "population") == {"2000": 2000, "2009": 11_000, "2010": 13_000}
    assert sums(rows[rows.age_from == 1], "age_to", "population") == {5: 26_003}


def test_the_urban_rural_classes_of_2023(tmp_path):
    # Baldwin County, Alabama, is a small metro county. Connecticut's Capitol region is only in the classes of 2023.
    text = "fips,deaths,population\n09110,90,9000\n01003,50,5000\n"
    tree = support.reading(support.written(tmp_path, text), groupings="urban_rural_2023").trees["urban_rural_2023"]
    assert {"Large central metro", "Small metro"} <= set(tree.nodes)
