"""recode, groupings, age groups, births and --add, on small synthetic tables."""

import numpy as np
import pandas as pd
import pytest
import yaml

import by_hand
from audit.counts import audit
from lifegap import LifegapError, config, config_entry
from lifegap.cli import main
from lifegap.settings import File, Settings
from lifegap.warehouse.current import open_current
from scripts import make_synthetic_state
from support import STARTS, Built, counts, read

POOL = "releases"
FOUR = ["Ash", "Elm", "Fir", "Oak"]
ROWS = counts(year=[2019, 2020, 2021], county=FOUR, sex=["Female", "Male"])
REGIONS = pd.DataFrame({"County": FOUR, "Region": ["North", "North", "South", "South"]})
RACES = counts(race=["Asian", "NHPI", "White"])
# Franklin is a large central metro, Adams and Monroe are noncore, and Benton in Indiana is a small metro.
US = counts(fips=[39049, 39001, 39111, 18007])
SMALL = counts(people=2000, year=[2019, 2020, 2021], county=FOUR)


def write_state(folder):
    """Returns the names of two extracts and of their population."""
    make_synthetic_state.write(folder, deaths=3000, counties=5)
    early, late, people = (f"synthetic_{name}.csv" for name in ("deaths_2015_2023", "deaths_2023_2025", "population"))
    pd.read_csv(folder / people).groupby(["year", "sex", "age"]).population.sum().to_csv(folder / people)
    return early, late, people


def datasets(folder):
    births = ROWS[ROWS.age == "<1"][["year", "county", "sex"]].merge(
        pd.DataFrame({"Mother's age": ["15-29", "30-49"]}), "cross"
    )
    hidden = ROWS.astype({"deaths": object})
    hidden.loc[0, "deaths"] = "Suppressed"
    listed = {
        "grouped": {
            "files": [ROWS, births.assign(births=20_000)],
            "groupings": REGIONS,
            "age_groups": ["25-44", "65+"],
            "reference": "region=South",
        },
        "restricted": {"files": ROWS, "ages": "25-44"},
        "open": {"files": ROWS, "open_age": 75},
        "hidden": {"files": hidden.drop(index=1), "groupings": REGIONS},
        "us": {"files": US, "groupings": ["state", "census_region", "urban_rural"]},
        "merged": {"files": RACES, "recode": {"race": {"Asian": "API", "NHPI": "API"}}},
        "merged_short": {"files": RACES.drop(index=0), "recode": {"race": {"NHPI": "Asian"}}},
        "left_out": {"files": ROWS, "recode": "county=Oak:ignore"},
        "small": {
            "files": [SMALL, births.drop(columns="sex").drop_duplicates().assign(births=900)],
            "groupings": REGIONS,
            "age_groups": ["0-74"],
            "pool": [1, 3],
        },
    }
    early, late, people = (folder / name for name in write_state(folder))
    whole = {"files": [late, people, early], "ypll_age": 65, "skip": "all", "by": "sex", "causes": "drugs"}
    return {name: each | {"skip": "risk_scores"} for name, each in listed.items()} | {"state": whole}


def test_an_area_keeps_one_row_and_a_region_is_their_sum(built):
    rows = built.rows("crude_rates", "grouped", period="2019", sex="All", age_group="All")
    year = ROWS[ROWS.year == 2019].groupby("county").deaths.sum()
    assert rows.set_index(["area", "region"]).deaths.to_dict() == {
        **{(county, "All"): deaths for county, deaths in year.items()},
        **{("All", "All"): year.sum(), ("All", "North"): year[:2].sum(), ("All", "South"): year[2:].sum()},
    }
    assert set(built.rows("gaps", "grouped", dimension="region").reference) == {"South"}
    assert built.rows("inequality_indices", "grouped", dimension="region", measure="adjusted_rate").value.notna().all()


def test_a_region_is_complete_or_null(built):
    cells = built.rows("cells", "hidden", period="2019", sex="Female", region="North")
    assert (cells.deaths_max[0] - cells.deaths_min[0], np.isnan(cells.deaths_min[1])) == (8, True)


def test_built_in_groupings(built):
    members = built.rows("groupings", "us").groupby(["dimension", "level"]).area.agg(sorted).to_dict()
    assert members == {
        ("census_region", "Midwest"): ["18007", "39001", "39049", "39111"],
        ("state", "Indiana"): ["18007"],
        ("state", "Ohio"): ["39001", "39049", "39111"],
        ("urban_rural", "Large central metro"): ["39049"],
        ("urban_rural", "Small metro"): ["18007"],
        ("urban_rural", "Noncore"): ["39001", "39111"],
    }
    assert "Ohio 3 of 88" in built.issues("us")["group_in_part"]
    assert built.row(
        "inequality_indices", "us", dimension="urban_rural", measure="adjusted_rate", statistic="sii"
    ).value


@pytest.mark.parametrize(
    ("table", "column"),
    [
        ("adjusted_rates", "ci_upper"),
        ("ypll", "adjusted_rate"),
        ("smr", "smr"),
        ("life_expectancy", "years"),
        ("trends", "ci_lower"),
    ],
)
def test_an_age_group_is_the_dataset_at_those_ages(built, table, column):
    alone = built.rows(table, "restricted", sex="Male")
    assert list(built.rows(table, "grouped", sex="Male", age_group="25-44", region="All")[column]) == pytest.approx(
        list(alone[column]), nan_ok=True
    )
    assert alone[column].notna().any()


def test_the_oldest_ages_are_pooled(built):
    deaths, people = by_hand.arrays(ROWS[:11])
    pooled = [[*each[:-2], sum(each[-2:])] for each in (deaths, people)]
    found = built.row("life_expectancy", "open", period="2019", area="Ash", sex="Female", age_from=0)
    assert found.years == pytest.approx(by_hand.life_expectancy(*pooled, STARTS[:-1]))


def test_births_are_summed_over_what_the_deaths_lack(built):
    rows = built.rows("infant_mortality", "grouped", period="2020", region="North", sex="All").set_index("measure")
    deaths = ROWS.query("year == 2020 and age == '<1' and county in ('Ash', 'Elm')").deaths.sum()
    assert rows.rate["infant"] == pytest.approx(1000 * deaths / 160_000)
    assert (np.isnan(rows.rate["neonatal"]), rows.note_codes["neonatal"]) == (True, "no_days")


def test_recode_merges_and_leaves_out(built):
    merged, expected = built.row("crude_rates", "merged", race_ethnicity="API"), RACES[:22]
    assert (merged.deaths, merged.population) == (expected.deaths.sum(), expected.population.sum())
    assert np.isnan(built.row("crude_rates", "merged_short", race_ethnicity="Asian").deaths)
    assert (
        built.row("checks", "left_out", subject="rows that recode leaves out").compared
        == ROWS[ROWS.county == "Oak"].deaths.sum()
    )
    assert built.query("from checks where \"check\" = 'deaths_read' and not passed").empty


def test_no_sum_gives_a_withheld_count_back(built, tmp_path):
    assert main(["export", str(tmp_path), "--db", str(built.path), "--dataset", "small", "--exact"]) == 0
    for name in ("cells", "crude_rates", "infant_mortality"):
        deaths = built.query("select deaths from read_parquet(?)", [str(tmp_path / f"{name}.parquet")]).deaths
        assert not deaths.between(1, 9).any()
    with open_current(built.path) as con:
        result = audit(con, "small", [tmp_path])
    assert (result.small > 0, result.pinned) == (True, [])


def test_unmatched_labels_come_with_a_line_that_mends_them(tmp_path):
    RACES.drop(columns="population").replace({"White": "Whtie"}).to_csv(deaths := tmp_path / "d.csv", index=False)
    RACES.drop(columns="deaths").to_csv(people := tmp_path / "p.csv", index=False)
    assert "Only the deaths have Whtie. Only the population has White" in read(deaths, people)[1]["labels_unmatched"]
    target = tmp_path / "lifegap.yml"
    assert main(["init", str(deaths), str(people), "--config", str(target)]) == 0
    uncommented = target.read_text().replace("# recode", "recode").replace("#   ", "  ")
    recode = yaml.safe_load(uncommented)["datasets"][0]["recode"]
    assert "labels_unmatched" not in read(deaths, people, recode=recode)[1]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"groupings": REGIONS[:3]}, "Oak is in no level of region"),
        ({"groupings": pd.concat([REGIONS, REGIONS[:1].assign(Region="South")])}, "line 6: Ash is in two levels"),
        ({"groupings": "urban_rural"}, "no area is in a level"),
        ({"age_groups": "0-69"}, "age group 0-69 needs the deaths cut at age 70"),
        ({"open_age": 90}, "--open-age needs"),
        ({"age_groups": "0-74", "open_age": 65}, "cuts the band 65"),
        ({"recode": {"colour": {"a": "b"}}}, "recode names the dimension colour"),
    ],
)
def test_a_wrong_setting_is_named(tmp_path, settings, words):
    ROWS.to_csv(tmp_path / "rows.csv", index=False)
    if isinstance(settings.get("groupings"), pd.DataFrame):
        settings["groupings"].to_csv(path := tmp_path / "regions.csv", index=False)
        settings = {"groupings": path}
    with pytest.raises(LifegapError, match=words):
        read(tmp_path / "rows.csv", **settings)


def test_a_stored_recipe_gives_the_settings_back(tmp_path):
    (tmp_path / "own.csv").touch()
    given = {
        **{
            "ages": "25+",
            "hidden": "0-4",
            "pool": [1, 3],
            "age_groups": ["25-44", "65+"],
            "causes": ["drugs", str(tmp_path / "own.csv")],
        },
        **{
            "recode": {"area": {"01": "No"}},
            "hierarchy": {"area": {"N": ["A", "B"]}},
            "order": {"q": ["1", "2"]},
            "confidence": 0.9,
        },
    }
    (dataset,) = config.datasets([File(tmp_path / "own.csv", "Sheet", {"n": "deaths"})], "a", given, None)
    entry = yaml.safe_load(yaml.safe_dump(config_entry.of(dataset, tmp_path)))
    assert config.dataset_of(entry, Settings(), "test", tmp_path) == dataset


def test_adding_equals_building_from_all_the_files(built, tmp_path, monkeypatch, capsys):
    early, late, people = write_state(first := tmp_path / "first")
    settings = ["--ypll-age", "65", "--skip", "all", "--by", "sex", "--causes", "drugs", "--dataset", "state"]
    monkeypatch.chdir(first)
    assert main(["build", early, people, *settings]) == 0
    monkeypatch.chdir(tmp_path)
    monkeypatch.chdir(first.rename(tmp_path / "moved"))
    assert main(["build", "--add", late]) == 0
    added = Built("lifegap.duckdb")
    for table in ("cells", "ypll", "leading_causes", "periods", "datasets"):
        rows = added.rows(table, "state")
        pd.testing.assert_frame_equal(rows, built.rows(table, "state")[rows.columns])
    assert len(added.rows("periods", "state")) == 11
    (tmp_path / "moved" / early).unlink()
    assert main(["build", "--add", late]) == 1
    assert f"{early}, which is gone" in capsys.readouterr().err
