"""lifegap outside its checkout: installed, as a dbt project, and its file in an older client."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import duckdb
import pandas as pd
import pytest

import lifegap
from lifegap.warehouse.tables import MARTS
from manual import PAGES, commands
from support import DBT, call, counts

OLDEST_CLIENT = "duckdb==1.1.3"
WHERE_IT_IS = "from lifegap import project; print(project.directory())"


def new_venv(folder, monkeypatch):
    """A new virtual environment: the command that installs into it, and its folders of programs and of packages."""
    monkeypatch.delenv("PYTHONPATH", raising=False)
    venv.create(folder)
    programs, packages = (Path(sysconfig.get_path(name, "venv", {"base": folder})) for name in ("scripts", "purelib"))
    return [sys.executable, "-m", "pip", "--python", folder, "install", "--quiet", "--no-compile"], programs, packages


def test_a_wheel_runs_the_tutorial(checkout, tmp_path, monkeypatch):
    install, programs, packages = new_venv(tmp_path / "venv", monkeypatch)
    # The next test checks the declared dependencies. This one borrows ours, to save time.
    call(sys.executable, "-m", "build", "--outdir", tmp_path, checkout)
    call(*install, "--no-deps", *tmp_path.glob("*.whl"))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    (work := tmp_path / "work").mkdir()
    assert str(packages) in call(programs / "python", "-c", WHERE_IT_IS, cwd=work)

    page = PAGES["tutorial"]
    (work / "towns.csv").write_text(page.partition("```csv\n")[2].partition("```")[0])
    said = "".join(call(programs / program, *words, cwd=work) for program, *words in commands("tutorial"))
    for words in ("1,404.0", "771.0", "clearly higher"):
        assert words in page
        assert words in said
    assert "For you to decide" not in said
    assert {"report.html", "chapter.docx"} <= {each.name for each in work.iterdir()}


def test_an_install_from_git_works_from_any_folder(checkout, tmp_path, monkeypatch):
    install, programs, packages = new_venv(tmp_path / "venv", monkeypatch)
    call(*install, f"git+{checkout.as_uri()}")

    def installed():
        return {path for path in (packages / "lifegap").rglob("*") if "__pycache__" not in path.parts}

    before, work = installed(), tmp_path / "work"
    work.mkdir()
    counts().to_csv(work / "town.csv", index=False)
    assert str(packages) in call(programs / "python", "-c", WHERE_IT_IS, cwd=work)
    for arguments, expected in (
        (["check", "town.csv"], "life tables: yes"),
        (["build", "town.csv", "--store", "all"], "Saved in lifegap.duckdb"),
        (["query", "--csv", "select deaths from crude_rates"], str(counts().deaths.sum())),
        (["report"], "Wrote lifegap-report.html"),
        (["export", "town.xlsx"], f"Wrote {len(MARTS) + 2} tables"),
        (["remove", "town"], "Removed town"),
    ):
        assert expected in call(programs / "lifegap", *arguments, cwd=work)
    assert installed() == before


def test_a_bare_dbt_build_fills_every_table_and_the_catalogue(checkout, tmp_path):
    shutil.copytree(checkout, project := tmp_path / "project")
    environment = {name: value for name, value in os.environ.items() if name != "LIFEGAP_DB"}
    assert "ERROR=0 SKIP=0" in call(DBT, "build", cwd=project, env=environment)
    call(DBT, "docs", "generate", "--no-compile", cwd=project, env=environment)
    manifest, catalogue = (
        json.loads((project / "target" / f"{name}.json").read_text())["nodes"] for name in ("manifest", "catalog")
    )
    tested = {node["attached_node"] for node in manifest.values() if node.get("attached_node")}
    assert [
        key
        for key, node in manifest.items()
        if key.startswith("model.") and not (node["description"] and (key in tested or "functions" in node["fqn"]))
    ] == []
    with duckdb.connect(project / "lifegap.duckdb", read_only=True) as con:
        listed = con.sql("select table_name from information_schema.tables where table_schema = 'main'")
        assert {name for (name,) in listed.fetchall()} == set(MARTS)
        for table in MARTS:
            is_filled = con.execute(f"from {table} limit 1").fetchall() != []
            needs_more = (
                "groupings",
                "infant_mortality",
                "maternal_mortality",
                "smoothed_life_expectancy",
                "excess_mortality",
                "predicted_deaths",
            )
            assert is_filled or table in needs_more, table
            assert all(column["comment"] for column in catalogue[f"model.lifegap.{table}"]["columns"].values())
    public = {key: node for key, node in manifest.items() if node.get("access") == "public"}
    assert {node["name"] for node in public.values()} == {*MARTS, "bi_deaths", "bi_indicators", "ask"}
    for key in public.keys() - {"model.lifegap.ask"}:
        declared = {name: column["data_type"] for name, column in public[key]["columns"].items()}
        assert declared == {name: column["type"].lower() for name, column in catalogue[key]["columns"].items()}, key
    with duckdb.connect(project / "lifegap.duckdb") as con:
        con.execute("create table main_intermediate.int_mine as select 1; create or replace table levels as select 2")
    refused = subprocess.run([DBT, "run"], cwd=project, env=environment, capture_output=True, text=True, check=False)
    assert "The table levels is not lifegap's" in refused.stdout
    assert "ERROR=1 " in refused.stdout
    warehouse = lifegap.Warehouse(project / "lifegap.duckdb")
    warehouse.remove("connecticut")
    left = warehouse.query("from duckdb_tables() where schema_name in ('main_staging', 'main_intermediate')")
    assert list(left.table_name) == ["int_mine"]
    assert warehouse.query("from levels").iloc[0, 0] == 2


def test_an_older_client_reads_a_moved_file(examples, example_views, tmp_path):
    call(sys.executable, "-m", "pip", "install", "--quiet", "--target", tmp_path / "old", OLDEST_CLIENT)
    shutil.copy(example_views.path, tmp_path / "renamed copy.db")
    chosen = "with chosen as (from cells where dataset = 'connecticut' and race_ethnicity = 'Black')"
    queries = [f"select count(*) from (select distinct * from {table})" for table in MARTS]
    queries += ["select sum(deaths_max) from bi.deaths", "select sum(adjusted_rate) from bi.indicators"]
    queries += [
        f"{chosen} select ci_upper from {each}"
        for each in ("adjusted_rate(chosen)", "smr(chosen, chosen)", "ypll(chosen)", "life_expectancy(chosen)")
    ]
    queries += ["select gamma_quantile(0.025, 3)", "select t_quantile(0.975, 4)", "select normal_p_value(1)"]
    script = (
        "import duckdb, json, sys; con = duckdb.connect('renamed copy.db', read_only=True);"
        " con.execute('set enable_progress_bar = false');"
        " print(json.dumps([duckdb.__version__,"
        " *(con.execute(query).fetchone()[0] for query in json.load(sys.stdin))]))"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "old")}
    version, *found = json.loads(
        call(sys.executable, "-c", script, cwd=tmp_path, env=environment, input=json.dumps(queries))
    )
    assert OLDEST_CLIENT.endswith(version)
    assert found == pytest.approx([examples.query(query).iloc[0, 0] for query in queries])


def test_plain_dbt_and_the_command_line_share_a_warehouse(checkout, tmp_path):
    shutil.copytree(checkout, project := tmp_path / "project")
    environment = {name: value for name, value in os.environ.items() if name != "LIFEGAP_DB"}
    rows = counts(1, 3000, Year=[2019, 2020], County=["Kent", "Ottawa"], Gender=["F", "M"], Tenure=["Own", "Rent"])
    rows = rows.assign(deaths=rows.deaths.astype(str).mask(rows.deaths.between(1, 9), "Suppressed"))
    # Its name is also a seed's.
    rows.rename(columns={"age": "Age Group"}).to_csv(own := project / "seeds" / "data" / "states.csv", index=False)
    wrong = counts().assign(rate=lambda rows: (2e5 * rows.deaths / rows.population).round(1))
    wrong.to_csv(project / "seeds" / "data" / "wrong.csv", index=False)
    (project / "lifegap.yml").write_text("datasets: {states: {ypll_age: 65}}")
    warehouse = lifegap.build(own, db=project / "lifegap.duckdb", dataset="by_hand", ypll_age=65)
    with duckdb.connect(warehouse.path) as con:
        con.execute("create table mine as select 1 as n; create view my_rates as from adjusted_rates")

    call(DBT, "run", cwd=project, env=environment)
    assert warehouse.datasets() == ["by_hand", "states", "wrong"]
    for table in ("adjusted_rates", "ypll", "area_ranks", "data_issues", "bi.deaths"):
        query = f"select * exclude (dataset) from {table} where dataset = ? order by all"
        pd.testing.assert_frame_equal(*(warehouse.query(query, [name]) for name in ("states", "by_hand")))
    tested = subprocess.run([DBT, "test"], cwd=project, env=environment, capture_output=True, text=True, check=False)
    assert (tested.returncode, "ERROR=1 " in tested.stdout) == (1, True), tested.stdout[-3000:]
    assert warehouse.query("select message from checks where not passed").message[0] in tested.stdout

    warehouse.remove("by_hand")
    (project / "seeds" / "data" / "wrong.csv").unlink()
    call(DBT, "run", "--select", "+adjusted_rates", cwd=project, env=environment)
    assert warehouse.query("select distinct dataset, n from my_rates, mine").to_numpy().tolist() == [["states", 1]]
