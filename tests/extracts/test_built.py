"""Extracts and other offices' files, through a whole build."""

from pytest import approx

from extracts.test_ije import PEOPLE, line, records
from support import reading, written

POOL = "pages"
BY_TURNS = [{"SEX": "F", "COUNTYC": "001"}, {"SEX": "M", "COUNTYC": "003"}]


def datasets(folder, data):
    world = data / "world"
    listed = records(
        *({"DOD_MO": f"{month:02}", "MANNER": "NA"[month > 9]} | BY_TURNS[month % 2] for month in range(1, 13)),
        {"VOID": "1"},
        {"STATEC": "KY"},
    )
    ije = written(folder, "".join(f"{line(each)}\n" for each in listed), "deaths.ije")
    return {
        "austria": [world / "eurostat_magec_summed_AT_2016.csv", world / "eurostat_pjangroup_AT.csv"],
        "ije": {
            "files": [ije, written(folder, PEOPLE)],
            "dimensions": "manner",
            "by": "area,sex,manner",
            "confirm": "low_rates",
        },
    }


def test_austria_has_eurostats_life_expectancy(built):
    rows = built.rows("life_expectancy", "austria", period="2016")
    assert rows[rows.age_from == 0].years.tolist() == approx([81.8] * sum(rows.age_from == 0), abs=0.1)
    assert built.rows("life_tables", "austria", age_from=65).ex.iloc[0] == approx(20.2, abs=0.1)


def test_the_levels_of_a_list_of_deaths_are_never_taken_for_sums(tmp_path):
    """Here each year's accidents happen to equal its suicides and homicides together."""
    manners = ["Natural"] * 9 + ["Accident"] * 5 + ["Suicide"] * 3 + ["Homicide"] * 2
    rows = [(year, age, manner) for year in range(2015, 2023) for age in (30, 70) for manner in manners * (year - 2010)]
    listed = "".join(f"{n},{year}-06-15,{age},{manner}\n" for n, (year, age, manner) in enumerate(rows))
    found = reading(written(tmp_path, f"certificate,date of death,age,manner\n{listed}"), dimensions="manner")
    assert not found.trees["manner"].is_undecided
    assert all(node.parent in (None, "All") for node in found.trees["manner"].nodes.values())


def test_ije_records_reconcile_and_each_manner_has_everyones_population(built):
    row = built.row("crude_rates", "ije", manner="Accident", area="All", sex="All", cause="All")
    assert (row.deaths, row.population) == (3, 20_000)
    checks = built.rows("checks", "ije")
    assert set(checks.passed[checks.check.str.startswith("deaths")]) == {True}
    assert b"Quixley" not in built.path.read_bytes()
