"""Every command in the README and the manual is run, on synthetic files that have the names that its page gives."""

import contextlib
import os
import re
import shutil
import sys
import zipfile
from itertools import product

import pandas as pd
import pytest
import yaml

import lifegap
from builds import copy_of, cut_to
from lifegap import cli
from lifegap.catalogue.settings import SETTINGS
from manual import PAGES, commands
from nchs_files import record
from scripts import make_synthetic_state
from support import ROOT, Built, call, counts

pytestmark = pytest.mark.xdist_group("manual")

# These tests also compare what the commands give with figures from elsewhere.
TESTED_IN = {
    "tutorial": "product/test_installed.py",
    "dbt": "product/test_package.py",
    "counties": "readers/test_counties_how_to.py",
    "registry": "registry/test_how_to.py",
    "requests": "registry/test_how_to.py",
    "monthly": "registry/test_monthly_bulletin.py",
    "places": "places/test_places.py",
    "trends": "over_time/test_over_time.py",
    "excess": "over_time/test_over_time.py",
    "papers": "measures/test_papers_page.py",
}
# They install programs or take minutes. test_installed.py installs lifegap and runs plain dbt in the same way.
NOT_RUN = re.compile(r"python3 -m venv|\.venv/|scripts/test|dbt |python -m benchmarks|python scripts/check_superset")
# A page with no build of its own works on the warehouse of another.
BUILT_BY = {
    "ask": "causes",
    "lifespans": "causes",
    **dict.fromkeys(["annual", "report", "privacy", "tables"], "README"),
}
RUN_HERE = [
    page
    for page in PAGES
    if page not in TESTED_IN and any(not NOT_RUN.match(" ".join(words)) for words in commands(page))
]


def write_files(folder, data):
    """A folder for each page."""

    def path(name):
        (folder / name).parent.mkdir(exist_ok=True, parents=True)
        return folder / name

    places = counts(1, 20_000, year=[2022], county=["Kent County, DE", "Sussex County, DE"], sex=["F", "M"])
    places.to_csv(path("README/deaths.csv"), index=False)
    shutil.copy(data / "keys" / "three_countries_2020.csv", path("changes/countries.csv"))
    for name, source in (("race", "race_age_state"), ("sex", "sex_age_state")):
        shutil.copy(data / "nchs_covid" / f"{source}_2021-02-17.csv", path(f"covid/{name}.csv"))
    shutil.copy(data / "population" / "states_2020.csv", path("covid/population.csv"))

    make_synthetic_state.write(state := folder / "causes", 20_000, counties=2)
    for name, source in (("deaths", "deaths_2015_2023"), ("population", "population"), ("births", "births")):
        rows = pd.read_csv(state / f"synthetic_{source}.csv", dtype=str, keep_default_na=False)
        rows.replace("Other race", "Unknown").to_csv(state / f"{name}.csv", index=False)

    groups = list(product(range(30, 90, 10), (0, 1), (0, 1), (0, 1), (0, 1)))
    path("risk_scores/deaths/2019.dat").write_text(
        "".join(
            record(
                age=f"1{age:03}",
                sex="MF"[sex],
                marital="MS"[single],
                race=f"0{1 + race}",
                school=f"  {4 + 2 * degree}1",
            )
            for age, sex, single, race, degree in groups * 3
        )
    )
    people = [
        (age + year, 1 + a, 1 + 4 * b, 1 + c, 19 + 2 * d, 1, 100) for age, a, b, c, d in groups for year in range(10)
    ]
    survey = pd.DataFrame(people, columns=["AGEP", "SEX", "MAR", "RAC1P", "SCHL", "HISP", "PWGTP"])
    survey.assign(SERIALNO="2019HU0000001").to_csv(path("risk_scores/acs/people.csv"), index=False)

    for table, first, rest in (("magec", 200, 80_000), ("pjan", 80_000, 8_000_000)):
        rows = [f"A,NR,T,{age},AT\t{count}\t{count}\n" for age, count in (("Y_LT1", first), ("Y_OPEN", rest))]
        path(f"world/estat_demo_{table}.tsv").write_text(
            "freq,unit,sex,age,geo\\TIME_PERIOD\t2019\t2020\n" + "".join(rows)
        )
    for name, labels, row, value, each in (
        ("Morticd10_part5", "List,Cause,Sex,Frmat,IM_Frmat", "104,I219,1,00,01", "Deaths", 50),
        ("pop", "Sex,Frmat", "1,00", "Pop", 9000),
    ):
        header = f"Country,Admin1,SubDiv,Year,{labels}," + ",".join(f"{value}{n}" for n in range(1, 27))
        with zipfile.ZipFile(path(f"world/{name}.zip"), "w") as archive:
            archive.writestr(name, f"{header}\n4080,,,2019,{row},{24 * each}{f',{each}' * 24},0\n")


def builds_of(page):
    return [words[1:] for words in commands(page) if words[:2] == ["lifegap", "build"]]


@pytest.fixture(scope="module")
def folder(tmp_path_factory, data):
    """The pages' builds are read from their commands and made as one, since each has a fixed cost."""
    write_files(folder := tmp_path_factory.mktemp("manual"), data)
    datasets = {}
    for page in RUN_HERE:
        for number, words in enumerate(builds_of(page)):
            given = vars(cli._parser().parse_args(words))
            settings = {key: value for key, value in given.items() if key in SETTINGS and value is not None}
            datasets[f"{page} {number}"] = {"files": [f"{page}/{file}" for file in given["files"]], **settings}
    (folder / "all.yml").write_text(yaml.safe_dump({"datasets": datasets}))
    lifegap.build(db=folder / "all.duckdb", config=folder / "all.yml")
    return folder


@pytest.mark.parametrize("page", RUN_HERE)
def test_a_pages_commands_succeed(folder, page, capsys):
    (own := folder / page).mkdir(exist_ok=True)
    if builds_of(source := BUILT_BY.get(page, page)):
        cut_to(copy_of(Built(folder / "all.duckdb"), own), {f"{source} 0": "covid" if page == "covid" else "state"})
    for program, *words in (each for each in commands(page) if not NOT_RUN.match(" ".join(each))):
        if program == "python":
            call(sys.executable, *(ROOT / w if w.endswith(".py") else w for w in words), cwd=own, env=with_checkout())
        elif words[0] != "build":
            with contextlib.chdir(own):
                status, said = cli.main(words), capsys.readouterr()
            assert status == 0, (words, said.err)
            assert said.out.strip() and "(0 rows)" not in said.out, words


def with_checkout():
    return os.environ | {"PYTHONPATH": os.pathsep.join([str(ROOT), os.environ.get("PYTHONPATH", "")])}


@pytest.mark.parametrize(("page", "module"), TESTED_IN.items())
def test_the_other_pages_are_read_by_their_tests(page, module):
    assert re.search(rf'"{page}(\.md)?"', (ROOT / "tests" / module).read_text("utf-8"))


def test_the_manual_lists_every_command(capsys):
    cli.main([])
    names = re.findall(r"^    (\w+) ", capsys.readouterr().out, re.MULTILINE)
    assert {"build", "map"} < set(names)
    assert [each for each in names if f"`lifegap {each}" not in PAGES["settings"]] == []
