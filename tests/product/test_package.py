"""lifegap as a package in another dbt project: the example project, with the package from a git URL."""

import json
import re
import shutil
from itertools import pairwise

import duckdb
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import by_hand
from lifegap import LifegapError
from lifegap.catalogue.marts import MARTS
from lifegap.dbt_intake import wanted
from manual import commands
from support import DBT, ROOT, STARTS, call

pytestmark = pytest.mark.xdist_group("package")

COUNTS = pd.read_csv(ROOT / "examples" / "dbt_project" / "seeds" / "synthetic_counts.csv")
# The target `prod` has twice the deaths, in bands with their total, and the variables that name a single dataset.
DOUBLED = """
    select year, county, sex, tenure, age_from, age_to, 2 * sum(deaths) as deaths_min, 2 * sum(deaths) as deaths_max,
        sum(residents) as population
    from {{ ref('synthetic_counts') }} group by year, county, sex, tenure, rollup ((age_from, age_to))
"""
ONE_DATASET = {
    "lifegap_datasets": {},
    "lifegap_deaths": "doubled",
    "lifegap_reference": {"tenure": "Renter"},
    "lifegap_settings": {"standard": ["us2000", "esp2013"]},
}
BY_BARE_NAME = """
    with people as (select county, age_from, age_to, deaths, residents as population from {{ ref('synthetic_counts') }})
    select * from adjusted_rate(people, group_by := ['county'])
"""
BY_MACRO = "select * from {{{{ lifegap.{}(ref('synthetic_counts'), {}columns={{'population': 'residents'}}) }}}}"
THROUGH_A_MACRO = """
    {% macro through_mine() %}
        {{ lifegap.ypll(ref('synthetic_counts'), 'tenure', {'population': 'residents'}) }}
    {% endmacro %}
"""
UNIT_TEST = """
unit_tests:
  - name: one_band
    model: crude_rate
    given: [{input: ref('synthetic_counts'), rows: [{tenure: Owner, age_from: 0, deaths: 5, residents: 1000}]}]
    expect: {rows: [{rate: 500}]}
"""
MEASURES = ("crude_rate", "adjusted_rate", "smr", "ypll", "yll", "life_expectancy")


def pooled(times=1, **labels):
    rows = COUNTS.loc[(COUNTS[list(labels)] == pd.Series(labels)).all(axis=1)]
    summed = rows.groupby("age_from")[["deaths", "residents"]].sum()
    return pd.DataFrame({"deaths": times * summed.deaths, "population": summed.residents})


class Project:
    def __init__(self, checkout, folder):
        (_, _, example, name), *_ = commands("dbt")
        self.folder = shutil.copytree(checkout.parent / example, folder / name)
        self.write("packages.yml", f"packages: [{{git: '{checkout.as_uri()}', warn-unpinned: false}}]")
        self.dbt("deps")

    def write(self, name, text):
        (self.folder / name).write_text(text)

    def dbt(self, *arguments):
        said = call(DBT, "--no-use-colors", *arguments, cwd=self.folder)
        assert not re.search(r"WARN(?!=0)|\b[Ww]arning\b|[Dd]eprecat", said), said
        return said

    def query(self, query, read_only=True):
        with duckdb.connect(self.folder / "health.duckdb", read_only=read_only) as con:
            return con.execute(query).fetchall()

    def names_in(self, schema):
        """Its tables, views, functions and types."""
        kinds = " union all ".join(
            f"select schema_name, {kind}_name as name from duckdb_{kind}s() where not internal"
            for kind in ("table", "view", "function", "type")
        )
        return {name for (name,) in self.query(f"select name from ({kinds}) where schema_name = '{schema}'")}


@pytest.fixture(scope="module")
def project(checkout, tmp_path_factory):
    project = Project(checkout, tmp_path_factory.mktemp("project"))
    # Names that a mart, a step, a seed, a macro and a description of lifegap's have.
    for name in ("levels", "int_groups", "states"):
        project.write(f"models/{name}.sql", "select 'mine' as level")
    (project.folder / "macros").mkdir()
    project.write("macros/mine.sql", "{% macro literal(text) %}mine{% endmacro %}")
    project.write("models/mine.md", "{% docs area %}Mine.{% enddocs %}")
    project.write("models/doubled.sql", DOUBLED)
    project.write("models/by_bare_name.sql", BY_BARE_NAME)
    project.dbt("build", "--empty")
    project.emptied = project.query("select count(*) from dev.tenure_gaps")
    project.dbt(*commands("dbt")[3][1:])
    project.dbt("build", "--target", "prod", "--vars", json.dumps(ONE_DATASET), "--select", "+package:lifegap")
    return project


def test_the_example_builds_empty_and_then_whole(project):
    assert project.emptied == [(0,)]
    assert project.query("select period, adjusted_rate from dev.trends order by 1") == [
        (str(year), pytest.approx(by_hand.adjusted_rate(pooled(year=year)), rel=1e-4)) for year in (2022, 2023)
    ]
    owners, renters = (
        by_hand.life_expectancy(*by_hand.arrays(pooled(year=2023, tenure=t))) for t in ("Owner", "Renter")
    )
    assert project.query("select tenure, life_expectancy_gap from dev.tenure_gaps where period = '2023'") == [
        ("Renter", pytest.approx(owners - renters))
    ]
    for model in ("county_rates", "by_bare_name"):
        assert project.query(f"select rate from dev.{model} where county = 'Box'") == [
            (pytest.approx(by_hand.adjusted_rate(pooled(county="Box")), rel=1e-4),)
        ]


def test_each_dataset_has_its_own_settings(project):
    assert project.query("select dataset, standards, synthetic from dev_lifegap.datasets order by 1") == [
        ("counties", "us2000, esp2013", True),
        ("housing", "us2000", True),
    ]


def test_it_keeps_to_its_own_schemas(project):
    own = {path.stem for folder in ("models", "seeds") for path in (project.folder / folder).rglob("*.[sc][qs][lv]")}
    assert project.names_in("dev") == own
    assert project.names_in("main") == {"adjusted_rate"}
    assert project.names_in("dev_lifegap") > set(MARTS)
    schemas = {name for (name,) in project.query("select schema_name from duckdb_schemas() where not internal")}
    assert {name for name in schemas if not name.startswith(("dev_lifegap", "prod_lifegap"))} - {"main"} == {
        "dev",
        "prod",
    }
    assert project.query("from dev.levels") == [("mine",)]


def test_two_targets_share_a_file(project):
    for schema, dataset, times, reference in (("dev", "housing", 1, "Owner"), ("prod", "doubled", 2, "Renter")):
        own = f"{schema}_lifegap"
        asked = project.query(f"select value from {own}.ask('deaths', period := '2022-2023', dataset := '{dataset}')")
        assert asked == [(times * COUNTS.deaths.sum(),)]
        assert project.query(f"select sum(deaths) from {own}_bi.deaths where dataset = '{dataset}'") == asked
        assert project.query(f"select distinct reference from {own}.gaps where dimension = 'tenure'") == [(reference,)]
    [(rate,)] = project.query(
        "select rate from prod_lifegap.adjusted_rates"
        " where (period, area, sex, tenure, standard) = ('2023', 'Box', 'Male', 'All', 'us2000')"
    )
    assert rate == pytest.approx(by_hand.adjusted_rate(pooled(2, year=2023, county="Box", sex="Male")), rel=1e-4)
    assert project.query("select count(reliable) from prod_lifegap.risk_score_points where model = 'cox'") != [(0,)]


def test_the_catalogue_describes_what_is_public(project):
    project.dbt("docs", "generate", "--no-compile")
    manifest = json.loads((project.folder / "target" / "manifest.json").read_text())
    macros = [each for each in manifest["macros"].values() if each["original_file_path"].startswith("macros")]
    ours = [each for each in macros if each["package_name"] == "lifegap" and "materialization" not in each["name"]]
    assert all(each["description"] for each in ours)
    assert {each["name"] for each in ours if each["config"]["docs"]["show"]} == {*MEASURES, "ask"}
    assert manifest["nodes"]["model.lifegap.cells"]["columns"]["area"]["description"] == "The area, or All."
    comments = dict(
        project.query(
            "select table_name, table_comment from information_schema.tables where table_schema = 'dev_lifegap'"
        )
    )
    for mart in MARTS.values():
        grain = comments[mart.name].partition("One row for each")[2]
        assert all(f"`{column}`" in grain for column in mart.key)
        assert ("filter on all" in grain) == mart.of_group


def test_a_private_model_cannot_be_used(project):
    project.write("models/prying.sql", "select * from {{ ref('lifegap', 'fact_groups') }}")
    with pytest.raises(AssertionError, match="referenced node is protected"):
        project.dbt("parse")
    (project.folder / "models" / "prying.sql").unlink()


def test_the_macros_need_no_dataset_and_other_runs_get_nothing(checkout, tmp_path):
    project = Project(checkout, tmp_path)
    shutil.rmtree(project.folder / "models")
    (project.folder / "models").mkdir()
    project.write("dbt_project.yml", (project.folder / "dbt_project.yml").read_text().partition("vars:")[0])
    for name in MEASURES:
        reference = "ref('synthetic_counts'), " if name == "smr" else ""
        project.write(f"models/{name}.sql", BY_MACRO.format(name, f"{reference}group_by='tenure', "))
    project.write(
        "models/smr.sql",
        "with everyone as (select * exclude (tenure) from {{ ref('synthetic_counts') }}) "
        + BY_MACRO.format("smr", "'everyone', 'tenure', "),
    )
    project.write("models/ypll.sql", "select * from {{ ref('passing') }}")
    project.write("models/passing.sql", "{{ config(materialized='ephemeral') }} select * from {{ through_mine() }}")
    (project.folder / "macros").mkdir()
    project.write("macros/mine.sql", THROUGH_A_MACRO)
    project.write("models/_tests.yml", UNIT_TEST)
    project.write("models/own_function.sql", "select gamma_quantile(1) as one, normal_quantile(0.975) as z")

    assert "Found 8 models" in project.dbt("seed", "--select", "synthetic_counts")
    assert project.query("select schema_name from duckdb_schemas() where schema_name like '%lifegap%'") == []
    assert project.names_in("main") == set()

    project.query("create macro gamma_quantile(x) as x", read_only=False)
    project.dbt("run", "--select", "ypll")
    assert "PASS one_band" in project.dbt("build").replace("crude_rate::", "")
    assert project.query("from dev.own_function") == [(1, pytest.approx(stats.norm.ppf(0.975)))]
    rows = pooled(tenure="Renter")
    deaths, people = by_hand.arrays(rows)
    who = pd.read_csv(ROOT / "seeds" / "reference" / "who_life_table.csv").life_expectancy
    # A band loses the mean of its ages' years, and the open band those of age 90.
    lost = np.array([*(who[start:end].mean() for start, end in pairwise(STARTS)), who[90]])
    everyone = pooled(year=2022) + pooled(year=2023)
    expected = {
        "rate from dev.crude_rate": 1e5 * deaths.sum() / people.sum(),
        "ci_upper from dev.crude_rate": 1e5 * stats.gamma.ppf(0.975, deaths.sum() + 1) / people.sum(),
        "ci_upper from dev.adjusted_rate": by_hand.gamma_limits(rows)[1],
        "smr from dev.smr": deaths.sum() / (people * everyone.deaths / everyone.population).sum(),
        "ypll from dev.ypll": deaths @ by_hand.YEARS_TO_75,
        "yll from dev.yll": deaths @ lost,
        "adjusted_rate from dev.yll": by_hand.adjusted_rate(rows, by_hand.US2000 * lost),
        "years from dev.life_expectancy": by_hand.life_expectancy(deaths, people),
    }
    found = {query: project.query(f"select {query} where tenure = 'Renter'")[0][0] for query in expected}
    assert found == pytest.approx(expected, rel=1e-4)


def test_a_model_whose_age_to_is_inclusive_is_refused(tmp_path):
    asked = {"folder": tmp_path, "is_own_project": False, "settings": {}, "reference": {}, "dimensions": []}
    asked |= {"datasets": {"town": {"models": ["mine"]}}, "relations": {"mine": "mine"}}
    con = duckdb.connect().execute(
        "create table mine as from values (0, 14, 1), (15, null, 9) t(age_from, age_to, deaths)"
    )
    with pytest.raises(LifegapError, match="age_from 0 and age_to 14"):
        wanted.datasets(asked, con, tmp_path)
