"""--official-rates. The life tables written here are synthetic."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from lifegap import config, config_entry
from lifegap.errors import LifegapError
from lifegap.read.pipeline import dataset as reader
from lifegap.settings import File, Settings
from support import AGES, BLACK, WHITE, counts, read

POOL = "pages"
# Ages 0, 1 and 2+, with lx, dx, Lx and Tx.
LIFE = [
    ["0–1", 100000, 1000, 99100, 7100000],
    ["1–2", 99000, 100, 98950, 7000900],
    ["2 and over", 98900, 98900, 6901950, 6901950],
]
RATES = [1e5 * 1000 / 99100, 1e5 * 100 / 98950, 1e5 * 98900 / 6901950]
LABELS = ["period", "area", "sex", "race_ethnicity"]


def workbook(path, people="Black, non-Hispanic males", place="United States, 2021", symbols=("lx", "dx", "Lx", "Tx")):
    head = [
        [f"Table 1. Life table for {people}: {place}"],
        ["Age (years)", "Number surviving to age x"],
        ["", *symbols],
    ]
    rows = [*head, *LIFE, ["SOURCE: Synthetic."]]
    pd.DataFrame(map(pd.Series, rows)).to_excel(path, header=False, index=False)
    return path


def saved(frame, path, **options):
    frame.to_csv(path, index=False, **options)
    return path


def rates(header="rate", per=1e5, **labels):
    return pd.DataFrame({**labels, "age": ["0", "1", "2+"], header: np.array(RATES) * per / 1e5})


@pytest.fixture
def deaths(tmp_path):
    return saved(counts(year=[2020, 2021], sex=["Female", "Male"], race=[BLACK, WHITE]), tmp_path / "deaths.csv")


def reading(*paths, **settings):
    """The rows for the table `schedules`, and the intake."""
    (dataset,) = config.datasets([File(path) for path in paths], None, settings, None)
    with tempfile.TemporaryDirectory() as scratch:
        found = reader.read(dataset, Path(scratch))
        found.intake.con.close()
    return pd.DataFrame(found.schedules), found.intake


def groups(rows):
    return {tuple(None if pd.isna(label) else label for label in row) for row in rows[LABELS].values}


@pytest.mark.parametrize(
    ("people", "place", "expected"),
    [
        ("the total population", "Ohio, 2020", ("2020", "Ohio", "All", "All")),
        ("Hispanic females", "United States, 2019", ("2019", "United States", "Female", "Hispanic")),
        ("the non-Hispanic white population", "United States, 2012", ("2012", "United States", "All", WHITE)),
        (
            "American Indian and Alaska Native, non-Hispanic males",
            "United States, 2021",
            ("2021", "United States", "Male", "Non-Hispanic AIAN"),
        ),
        ("black males", "United States, 1999–2001", ("1999-2001", "United States", "Male", "Black")),
    ],
)
def test_the_title_names_the_group(tmp_path, people, place, expected):
    path = workbook(tmp_path / "a.xlsx", people, place, ("l(x)", "d(x)", "L(x)", "T(x)"))
    rows, _ = read(official_rates=[path])
    assert groups(rows) == {expected}
    assert list(rows.rate) == pytest.approx(RATES)


def test_a_workbook_becomes_its_groups_schedule(tmp_path, deaths):
    rows, intake = reading(deaths, official_rates=[workbook(tmp_path / "a.xlsx")], rate_per=1000)
    assert groups(rows) == {("2021", None, "Male", BLACK)}
    assert list(rows.value) == pytest.approx(RATES)
    assert list(rows.age_to.fillna(-1)) == [1, 2, -1]
    assert [origin.format for origin in intake.origins] == ["table", "official rates"]


@pytest.mark.parametrize(
    ("table", "settings"),
    [
        (rates(), {}),
        (rates("mx", 1), {}),
        (rates("rate per 1,000", 1000), {}),
        (rates("rate", 1000), {"rate_per": 1000}),
        (pd.DataFrame(LIFE, columns=["age", "lx", "dx", "Lx", "Tx"]).assign(age=[0, 1, 2]), {}),
    ],
)
def test_tidy_tables_agree(tmp_path, deaths, table, settings):
    path = saved(table.assign(sex="F", race="NH White"), tmp_path / "a.csv", sep=";", decimal=",")
    rows, _ = reading(deaths, official_rates=[path], **settings)
    assert groups(rows) == {(None, None, "Female", WHITE)}
    assert list(rows.value) == pytest.approx(RATES)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (rates("rate", 1000), "line 4.*What are the rates per"),
        (rates().assign(age=["0", "2-4", "5+"]), "leave a gap"),
        (rates().assign(age=["0", "1", "2-4"]), "End with an open one"),
        (rates().assign(age=["1", "2", "3+"]), "start at 1, and the data's at 0"),
        (pd.concat([rates(), rates()]), "the age 0 comes twice"),
        (rates(cause="Cancer"), "for all causes"),
        (rates(year=2019), "2019 match no group of the data, which has period 2020.*2021"),
        (rates(state="Ohio"), "Ohio match no group.*no area"),
        (rates(race="Black"), "Black match no group.*Non-Hispanic Black"),
    ],
)
def test_bad_tables_are_refused(tmp_path, deaths, table, message):
    with pytest.raises(LifegapError, match=f"a.csv.*{message}"):
        reading(deaths, official_rates=[saved(table, tmp_path / "a.csv")])


def test_two_tables_for_one_group_are_refused(tmp_path, deaths):
    every_year = saved(rates(sex="Male", race=BLACK), tmp_path / "b.csv")
    with pytest.raises(LifegapError, match=r"b\.csv.*has a table in .*a\.xlsx"):
        reading(deaths, official_rates=[workbook(tmp_path / "a.xlsx"), every_year])


def test_both_sexes_are_not_given_to_women_alone(tmp_path):
    women = saved(counts(sex=["Female"]), tmp_path / "women.csv")
    with pytest.raises(LifegapError, match="match no group"):
        reading(women, official_rates=[saved(rates(), tmp_path / "a.csv")])


def test_recode_joins_labels_but_gives_no_part_to_a_whole(tmp_path, deaths):
    plain = saved(rates(race="Black"), tmp_path / "a.csv")
    rows, intake = reading(deaths, official_rates=[plain], recode={"race": {"Black": BLACK}})
    assert groups(rows) == {(None, None, "All", BLACK)}
    assert "recode_unused" not in {issue.code for issue in intake.issues}
    part = workbook(tmp_path / "a.xlsx")
    for merged in ({BLACK: "Either", WHITE: "Either"}, {BLACK: WHITE}, {WHITE: BLACK}):
        with pytest.raises(LifegapError, match="merge"):
            reading(deaths, official_rates=[part], recode={"race": merged})


def test_patterns_work_whoever_expands_them(tmp_path, deaths):
    first, *rest = (
        workbook(tmp_path / f"Table{number}.xlsx", people)
        for number, people in enumerate(["non-Hispanic black males", "non-Hispanic white males", "Hispanic males"])
    )
    rows, intake = reading(deaths, official_rates=[tmp_path / "Table*.xlsx"])
    assert set(rows.race_ethnicity) == {BLACK, WHITE}
    (unused,) = (issue.message for issue in intake.issues if issue.code == "official_rates_unused")
    assert "Table2.xlsx" in unused
    pd.testing.assert_frame_equal(reading(deaths, *rest, official_rates=[first])[0], rows)
    with pytest.raises(LifegapError, match="Give it with --official-rates"):
        reading(deaths, first)


def test_race_ratios_are_refused(deaths):
    with pytest.raises(LifegapError, match="already corrected"):
        reading(deaths, official_rates=[deaths], race_ratios=deaths)


def test_data_of_one_cause_gains_all_causes(tmp_path):
    cancer = saved(counts(year=[2020, 2021], cause=["Cancer"]), tmp_path / "cancer.csv")
    path = saved(rates().assign(population=5), tmp_path / "a.csv")
    rows, _ = read(cancer, official_rates=[path])
    added = rows[rows.cause == "All"]
    assert list(added.rate) == pytest.approx(RATES * 2)
    assert added.population.isna().all()
    assert len(rows) == 2 * len(AGES) + 6
    assert len(reading(cancer, official_rates=[path])[0]) == 3


def test_the_stored_recipe_keeps_them(tmp_path):
    path = workbook(tmp_path / "a.xlsx")
    (dataset,) = config.datasets([], None, {"official_rates": [path]}, None)
    assert config.dataset_of(config_entry.of(dataset, tmp_path), Settings(), "", tmp_path) == dataset
    assert reading(official_rates=[path])[0].empty


def test_the_papers_rates_match_wonders_groups(data):
    path = data / "keys" / "nchs_2019_black_white_rates.csv"
    rows, _ = reading(data / "wonder" / "black_white_ten_year_1999_2020.txt", official_rates=[path])
    assert groups(rows) == {("2019", None, sex, race) for sex in ("Female", "Male") for race in (BLACK, WHITE)}
    assert rows.value.sum() == pytest.approx(pd.read_csv(path).rate.sum())


def datasets(folder, data):
    return {"nchs": {"official_rates": data / "life_tables" / "nchs_2021_Table*.xlsx"}}


def test_nchs_workbooks_give_back_their_life_expectancy(built, data):
    for number, race, sex in ((14, BLACK, "Male"), (15, BLACK, "Female"), (17, WHITE, "Male"), (18, WHITE, "Female")):
        own = pd.read_excel(data / "life_tables" / f"nchs_2021_Table{number}.xlsx", header=2, engine="calamine").ex
        for age in (0, 65):
            found = built.row("life_expectancy", "nchs", race_ethnicity=race, sex=sex, age_from=age)
            assert found.years == pytest.approx(own[age], abs=0.01)
