"""What the readers ask, and what each answer that they suggest then gives. All data is synthetic."""

import re
import shlex

import numpy as np
import openpyxl
import pandas as pd
import pytest
import yaml
from flows import even_tables, wonder

from lifegap import LifegapError, cli, config
from lifegap.read.pipeline import dataset as reader
from support import read, reading, written

ANSWER = re.compile(r"--(?:confirm|deaths-are|population-is|weeks|covers) [\w.-]*\w|--column '[^']+'|recode: \{.*?\}\}")


def asked(paths, **settings):
    """The refusal, or the warnings."""
    try:
        issues = reading(*paths, **settings).intake.issues
    except LifegapError as error:
        return str(error)
    return " ".join(f"{each.message} {each.remedy}" for each in issues if each.severity == "warning")


def as_settings(answer):
    if answer.startswith("recode"):
        return yaml.safe_load(answer)
    return cli._flags(cli._parser().parse_args(["check", *shlex.split(answer)]))


def doubtful_files(folder, seed):
    """Files that raise a question, each with the deaths and the people that every possible answer stands for."""
    rng = np.random.default_rng(seed)
    a, b, c = map(int, rng.integers(30, 90, 3))
    monthly = rng.poisson(40, 24)
    months = pd.DataFrame({"year": np.repeat([2018, 2019], 12), "month": [*range(1, 13)] * 2})
    to_date = months.assign(deaths=monthly.reshape(2, 12).cumsum(axis=1).ravel())
    people = "year,county,population\n2019,Ash,5000\n2019,Birchwood,6000\n"
    listed = "certificate,year,age,county\n" + "".join(
        f"{number},2019,70,{county}\n"
        for number, county in enumerate(["Ash"] * a + ["Birchwood"] * b + ["Essex"] * c, 1)
    )
    export = pd.DataFrame(
        {"Occurrence Region": ["Ash", "Birchwood"], "Occurrence Region Code": [1, 2], "Deaths": [a, b]}
    )
    cases = {
        "running": (
            [to_date.to_csv(index=False)],
            {
                "--deaths-are running-total": (monthly.sum(), 0),
                "--deaths-are per-period": (to_date.deaths.sum(), 0),
            },
        ),
        "span": (
            [f"years,deaths,population\n2015-2019,{a},7000\n"],
            {"--population-is average": (a, 35000), "--population-is person-years": (a, 7000)},
        ),
        "own rates": (
            [f"year,deaths,population,rate\n2019,{3 * a},10000,{10 * a}.0\n"],
            {"--confirm high_rates": (3 * a, 10000)},
        ),
        "code": (
            [f"county,deaths\nAsh,{a}\nBirchwood,9999\nElm,{b}\n"],
            {"--confirm large_counts": (a + b + 9999, 0)},
        ),
        "repeats": (["county,deaths\nAsh,2\nAsh,2\nElm,5\n"], {"--confirm repeated_rows": (7, 0)}),
        "two columns": (
            [f"county,deaths,number of deaths\nAsh,{a},{b}\n"],
            {"--column 'number of deaths=ignore'": (a, 0), "--column 'deaths=ignore'": (b, 0)},
        ),
        "misspelt": (
            [f"year,county,deaths\n2019,Ash,{a}\n2019,Birchwod,{b}\n", people],
            {'recode: {area: {"Birchwod": "Birchwood"}}': (a + b, 11000)},
        ),
        "visitors": ([listed, people], {'recode: {area: {"Essex": "ignore"}}': (a + b, 11000)}),
        "occurrence": (
            [wonder(folder / "export.txt", export, "Occurrence Region", ["Year/Month: 2019"]).read_text(), people],
            {"--confirm place_of_occurrence": (a + b, 11000)},
        ),
    }
    for name, (texts, answers) in cases.items():
        yield name, [written(folder, text, f"{name}_{number}.csv") for number, text in enumerate(texts)], answers


@pytest.mark.parametrize("seed", [1, 2])
def test_every_suggested_setting_gives_the_figures_that_it_stands_for(tmp_path, seed):
    for name, paths, answers in doubtful_files(tmp_path, seed):
        assert set(ANSWER.findall(asked(paths))) == set(answers), name
        for answer, truth in answers.items():
            rows, _ = read(*paths, **as_settings(answer))
            deaths = rows[rows.cause == "All"].drop_duplicates().deaths_min.sum()
            assert (deaths, rows.population.sum()) == truth, (name, answer)
            assert not ANSWER.findall(asked(paths, **as_settings(answer))), (name, answer)


@pytest.mark.parametrize(
    ("dying", "living"),
    [
        ("county\nClark", "county\nClarke"),
        ("race\nAsian", "race\nAIAN"),
        ("county\nDistrict 11", "county\nDistrict 12"),
    ],
)
def test_one_real_name_is_never_offered_for_another(tmp_path, dying, living):
    shared = "\nWhite" if dying.startswith("race") else "\nAsh"
    deaths = written(tmp_path, (dying + shared).replace("\n", ",deaths\n", 1).replace(shared, ",40" + shared) + ",90")
    text = (living + shared).replace("\n", ",population\n", 1).replace(shared, ",4000" + shared) + ",9500"
    intake = reading(deaths, written(tmp_path, text, "people.csv")).intake
    (issue,) = [each for each in intake.issues if each.code == "labels_unmatched"]
    assert living.partition("\n")[2] not in issue.remedy
    assert ("Unknown" in issue.remedy) == dying.startswith("race")


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("years,deaths,population,rate\n2015-2019,500,10000,1000.0\n", 50000),
        ("years,deaths,population,rate\n2015-2019,500,50000,1000.0\n", 50000),
        ("years,deaths,population\n2015-2019,500,10000\n2017,100,10100\n", 50000),
        ("years,age,deaths,population\n2015-2019,0-64,800,400000\n2015-2019,65+,2100,50000\n", 50000),
    ],
)
def test_the_numbers_may_show_what_the_population_of_a_span_is(tmp_path, text, kind):
    rows, issues = read(written(tmp_path, text))
    assert kind in set(rows[rows.period == "2015-2019"].population)
    assert "person_years_assumed" not in issues


@pytest.mark.parametrize(
    "deaths",
    [
        [2, 5, 9, 30, 85, 160, 210, 150, 70, 20, 6, 1],
        [100] * 12,
        [int(each) for each in np.random.default_rng(3).poisson(np.linspace(100, 130, 12))],
    ],
)
def test_a_wave_or_a_slow_rise_is_no_running_total(tmp_path, deaths):
    text = "month,deaths\n" + "".join(f"2019-{month:02},{count}\n" for month, count in enumerate(deaths, 1))
    assert read(written(tmp_path, text))[0].deaths_min.sum() == sum(deaths)


def test_weeks_that_could_be_cut_in_several_ways_are_asked_about(tmp_path):
    table = even_tables(1)["january"].query("year == 2017").assign(deaths=1)
    table.loc[table.week == 20, "deaths"] = 2
    (path := tmp_path / "weeks.csv").write_text(table.to_csv(index=False))
    assert "--weeks january" in asked([path])
    span = reading(path, weeks="january").intake.dated_periods["2017-W53"]
    assert (str(span.starts_on), span.days) == ("2017-12-31", 1)


def test_a_short_list_asks_about_the_years_beyond_it(tmp_path):
    deaths = written(tmp_path, "certificate,year,age\n1,2016,40\n2,2016,50\n3,2018,60\n4,2019,70\n")
    people = written(
        tmp_path, "year,population\n" + "".join(f"{year},900\n" for year in range(2015, 2020)), "people.csv"
    )
    assert "--covers 2015-01-01..2019-12-31" in asked([deaths, people])
    rows, _ = read(deaths, people, covers="2015-01..2019-12")
    assert dict(rows[rows.cause == "All"].groupby("period").deaths_min.sum()) == {
        **{"2015": 0, "2016": 2, "2017": 0, "2018": 1, "2019": 1}
    }


@pytest.mark.parametrize(
    ("labels", "added"),
    [
        (["FY2016", "FY2017", "FY2019"], ["FY2018"]),
        (["2015/16", "2017/18", "2018/19"], ["2016/17"]),
        (["2019-Q3", "2020-Q2", "2020-Q3"], ["2019-Q4", "2020-Q1"]),
        (["2020-W51", "2020-W52", "2021-W02"], ["2020-W53", "2021-W01"]),
        (["2020-01-04", "2020-01-11", "2020-01-25"], ["2020-01-18"]),
        (["2000", "2010", "2020"], []),
    ],
)
def test_a_period_with_no_row_is_labelled_as_its_neighbours_are(tmp_path, labels, added):
    path = written(tmp_path, "period,deaths\n" + "".join(f"{a},{n}\n" for a, n in zip(labels, (3, 1, 2), strict=True)))
    rows, _ = read(path, absent_is_zero=True)
    assert list(rows[rows.deaths_max == 0].period) == added
    rows, _ = read(path)
    assert list(rows[rows.deaths_max.isna()].period) == added


@pytest.mark.parametrize(
    "infants",
    [
        "Under 28 days,28-364 days",
        "Deaths 0-6 days,Deaths 7 days to under 1 year",
        "Neonatal,Postneonatal",
        "<1 month,1-11 months",
    ],
)
def test_columns_of_infants_add_up_to_age_0(tmp_path, infants):
    rest = "Deaths 1-64,Deaths 65+" if "Deaths" in infants else "1-64,65+"
    rows, _ = read(written(tmp_path, f"year,{infants},{rest}\n2019,31,<5,400,900\n", "deaths.csv"))
    assert rows[rows.age_to == 1][["deaths_min", "deaths_max"]].to_numpy().tolist() == [[31, 35]]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("year,Under 28 days,1-64,65+\n2019,31,400,900\n", "line 1: the columns 'Under 28 days' do not hold each"),
        ("year,0-64,65-84,85 a více\n2019,31,400,900\n", "line 1: the column '85 a více' stands among the ages"),
        (",Suicide,,Uninsured,\ncounty,deaths,rank,population,rank 2\nAsh,9,1,700,2\n", "two rows of headers"),
        ("county,unit,value\nAsh,Share,90\nAsh,Ratio,900\n", "line 2: column 'unit' says that values are 'Share'"),
        ("county,metric,value\nAsh,Percent,9\nElm,Percent,7\n", "line 2: column 'metric' says"),
        ("county,deaths\nAsh,90\n#N/A,7\n", "line 3: in column 'county', #N/A is a spreadsheet's error"),
        ("dob,dod\n03/25/21,04/26/23\n03/25/50,04/26/23\n", "a child cannot be told from someone over 100"),
    ],
)
def test_nothing_is_dropped_or_mixed_in_silence(tmp_path, text, said):
    assert said in asked([written(tmp_path, text, "deaths.csv")])


def test_two_rows_of_headers_that_are_understood_are_read_together(tmp_path):
    rows, _ = read(written(tmp_path, ",Mortality,,Residents\ncounty,deaths,rank,population\nAsh,9,1,700\n"))
    assert rows[["deaths_min", "population"]].to_numpy().tolist() == [[9, 700]]


def test_values_that_every_row_calls_a_rate_are_rates(tmp_path):
    rows, _ = read(written(tmp_path, "measure,metric,age,val\nDeaths,Rate,0-64,210.5\nDeaths,Rate,65+,4100\n"))
    assert list(rows.rate) == [210.5, 4100]
    assert rows.deaths_min.isna().all()


@pytest.mark.parametrize(("cell", "column"), [("A3", "county"), ("B3", "deaths")])
def test_an_error_in_a_workbook_is_no_blank(tmp_path, cell, column):
    book = openpyxl.Workbook()
    for row in (["county", "deaths", "check"], ["Ash", 40, "#DIV/0!"], ["Elm", 50, 1]):
        book.active.append(row)
    book.save(path := tmp_path / "deaths.xlsx")
    assert read(path)[0].deaths_min.sum() == 90
    book.active[cell] = "#REF!"
    book.save(path)
    assert re.search(f"line 3: in column '{column}', '?#REF!", asked([path]))


def test_rows_after_an_exports_footer_are_refused(tmp_path):
    path = wonder(tmp_path / "export.txt", pd.DataFrame({"Year": [2018], "Year Code": [2018], "Deaths": [500]}), "Year")
    path.write_text(path.read_text() + "\t2019\t2019\t520\n")
    assert "line 11: this row of data comes after the footer" in asked([path])


def test_blank_columns_and_codes_of_places_divide_nothing(tmp_path):
    rows, _ = read(written(tmp_path, "country,code,sex,deaths\nChile,CHL,,40\nPeru,PER,,70\n"))
    assert (set(rows.cause), set(rows.sex)) == ({"All"}, {"All"})


def test_a_blank_age_that_holds_the_sum_is_the_total(tmp_path):
    rows, _ = read(written(tmp_path, "age,deaths\n0-64,30\n65+,80\n,110\n"))
    assert rows[rows.deaths_min == 110].age_from.item() == 0


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"columns": {"Deths": "deaths"}}, "no file has the column 'Deths'. Did you mean deaths?"),
        ({"dimensions": "tenure"}, "no file has the column 'tenure'"),
        ({"recode": {"area": {"Oak": "Ash"}}}, "recode names Oak"),
        ({"cause": "Suicide"}, "every file names its own causes"),
        ({"excess_span": "2020"}, "there is no --baseline"),
        ({"year_starts": 4}, "no period is a financial year"),
        ({"dates": "dmy"}, "no file is a list of deaths"),
        ({"trend_leave_out": "2030"}, "the data does not reach 2030"),
        ({"annualise": True}, "there is no population"),
    ],
)
def test_a_setting_with_no_effect_is_an_error_unless_datasets_share_it(tmp_path, settings, reason):
    path = written(tmp_path, "year,county,cause,deaths\n2018,Ash,Falls,40\n2019,Ash,Falls,30\n")
    assert reason in asked([path], **settings)
    listed = {"datasets": {"one": str(path), "other": str(path)}, **settings}
    dataset, _ = config.datasets([], None, {}, written(tmp_path, yaml.safe_dump(listed), "lifegap.yml"))
    with reader.read(dataset, tmp_path).intake.con as con:
        assert con.sql("select sum(deaths_min) from counts").fetchall() == [(70,)]


def test_months_are_not_checked_against_their_own_years(tmp_path):
    text = "year,month,deaths\n2019,1,40\n2019,2,30\n2019,Total,70\nTotal,Total,70\n"
    assert "check_failed" not in read(written(tmp_path, text))[1]
    assert "check_failed" in read(written(tmp_path, text.replace("Total,Total,70", "Total,Total,140")))[1]


def test_a_percentage_that_was_padded_with_a_zero_keeps_its_rounding(tmp_path):
    rows, _ = read(written(tmp_path, "county,deaths,percent\nAsh,1,33.30\nElm,2,66.70\n"))
    assert list(rows.published_percent_max) == pytest.approx([33.35, 66.75])


def test_deaths_whose_cause_wonder_does_not_yet_show_may_be_of_any(tmp_path):
    causes = ["Suicide", "Homicide"] * 2 + ["Data not shown due to 6 month lag to account for delays"]
    years = [2019, 2019, 2020, 2020, 2020]
    export = pd.DataFrame({"Year": years, "Year Code": years, "Injury Intent": causes, "Deaths": [90, 40, 50, 20, 60]})
    rows, _ = read(wonder(tmp_path / "export.txt", export, "Year; Injury Intent", ["Year/Month: 2019; 2020"]))
    assert rows[rows.cause == "Suicide"][["deaths_min", "deaths_max"]].to_numpy().tolist() == [[90, 90], [50, 110]]


def test_a_last_count_with_no_label_is_no_footnote(tmp_path):
    rows, _ = read(written(tmp_path, "county,deaths\nAsh,400\nElm,900\n,240\n"))
    assert dict(zip(rows.area, rows.deaths_min, strict=True)) == {"Ash": 400, "Elm": 900, "Unknown": 240}


def test_a_population_that_names_no_place_is_not_lent_to_visitors(tmp_path):
    people = written(tmp_path, "year,population\n2019,9000\n", "people.csv")
    deaths = written(tmp_path, "year,county,deaths\n2019,Ash,90\n2019,Out of state,30\n2019,Elm,40\n")
    assert reading(deaths, people).intake.doubtful_periods == {"2019"}
    assert not reading(deaths, people, recode={"area": {"Out of state": "ignore"}}).intake.doubtful_periods
    listed = written(
        tmp_path, "certificate,year,age,Resident\n1,2019,70,Yes\n2,2019,80,Yes\n3,2019,60,No\n", "list.csv"
    )
    assert "--keep 'Resident=VALUE'" in asked([listed, people])
    rows, issues = read(listed, people, keep="Resident=Yes")
    assert (rows.deaths_min.sum(), "residents" in issues) == (2, False)
    rows, issues = read(listed, people, dimensions="Resident", only="Resident=Yes")
    assert (rows.deaths_min.sum(), "residents" in issues) == (2, False)
