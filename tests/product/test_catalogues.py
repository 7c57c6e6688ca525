"""Settings and readers are each declared once, and the layers stay apart."""

import ast
import re
import subprocess
import sys

import duckdb
import pytest

from lifegap import config
from lifegap.catalogue.settings import COLUMNS, SETTINGS, Settings
from lifegap.cli import main
from lifegap.errors import LifegapError
from lifegap.read.pipeline import dataset as reader
from lifegap.read.pipeline import raw
from lifegap.read.pipeline.known_formats import FORMATS
from lifegap.settings import File
from scripts import sync_catalogues
from support import ROOT, counts

PACKAGE = ROOT / "python" / "lifegap"


def test_the_generated_files_are_in_step():
    assert list(sync_catalogues.stale()) == [], "Run scripts/sync_catalogues.py"


def test_an_edit_of_a_generated_part_is_noticed(tmp_path):
    for name in sync_catalogues.PARTS:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        edited = (ROOT / name).read_text("utf-8").replace("ypll_age", "ypll_limit").replace("`se`", "`error`")
        edited = edited.replace("name: literal", "name: text")
        (tmp_path / name).write_text(edited, "utf-8")
    assert sync_catalogues.stale(tmp_path) == {name: (ROOT / name).read_text("utf-8") for name in sync_catalogues.PARTS}


def test_the_help_has_every_flag_with_its_default(capsys):
    with pytest.raises(SystemExit):
        main(["build", "--help"])
    said = " ".join(capsys.readouterr().out.split())
    assert [entry.key for entry in SETTINGS.values() if entry.usage and entry.usage not in said] == []
    assert "--ypll-age AGE the age limit of YPLL (default: 75)" in said
    assert "--standard NAME|FILE the standard population; repeatable (default: us2000)" in said


def test_the_help_loads_no_large_library():
    script = "import sys, lifegap.cli; lifegap.cli.main([]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()[-1].split()
    assert {"duckdb", "numpy", "pandas", "dbt", "yaml", "rich"} & set(loaded) == set()


@pytest.mark.parametrize(
    ("given", "meant"),
    [("standards", "standard"), ("references", "reference"), ("annualize", "annualise"), ("ypll-age", "ypll_age")],
)
def test_another_spelling_of_a_setting_is_answered_with_its_name(given, meant):
    with pytest.raises(LifegapError, match=f"there is no setting {given}. Did you mean {meant}\\?"):
        Settings().updated({given: 1}, "test")


def test_settings_are_stored_as_the_models_read_them():
    given = {"standard": ["esp2013", "segi"], "ages": "30-89", "trend_years": "2001+", "skip": "pairs,bounds"}
    stored = Settings().updated(given, "test").stored()
    assert list(stored) == list(COLUMNS)
    expected = {"standards": "esp2013|segi", "age_from": 30, "age_to": 90, "trend_from": 2001, "trend_to": None}
    assert stored.items() >= (expected | {"skip": "pairs|bounds", "run": "", "ypll_age": 75}).items()


def test_a_dataset_that_stores_no_value_gets_the_default(examples):
    row = examples.row("datasets", "connecticut")
    assert (row.ypll_age, row.confidence, row.intervals, row.draws) == (75, 0.95, "fay-feuer", 1000)


@pytest.mark.parametrize(("settings", "decided_by"), [({}, "numbers"), ({"totals": "area=Kent"}, "setting")])
def test_levels_and_periods_say_how_they_are_known(tmp_path, settings, decided_by):
    rows = counts(period=["2020 (partial)"], area=["A", "B", "C"])
    whole = rows.groupby(["period", "age"], as_index=False)[["deaths", "population"]].sum().assign(area="Kent")
    (tmp_path / "a.csv").write_text(rows.to_csv(index=False) + whole[rows.columns].to_csv(index=False, header=False))
    (dataset,) = config.datasets([File(tmp_path / "a.csv")], "a", settings, None)
    reading = reader.read(dataset, tmp_path)
    with reading.intake.con:
        raw.write(reading, tmp_path / "raw.duckdb")
    with duckdb.connect(tmp_path / "raw.duckdb") as con:
        levels = con.sql(
            "select level, role, decided_by, parent from lifegap_raw.levels where role = 'total'"
        ).fetchall()
        periods = con.sql("select period, is_partial, starts_on from lifegap_raw.periods").fetchall()
    assert levels == [("Kent", "total", decided_by, None)]
    assert periods == [("2020", True, None)]


def test_the_manual_lists_every_format():
    section = (ROOT / "docs" / "inputs.md").read_text("utf-8").partition("## Formats")[2].partition("\n## ")[0]
    names = " ".join(re.findall(r"^\| (`.+?) \|", section, re.MULTILINE))
    assert set(re.findall("`(.+?)`", names)) == {format.name for format in FORMATS}


@pytest.mark.parametrize(
    ("layer", "others"), [("read", {"warehouse", "publish", "building"}), ("warehouse", {"read", "building"})]
)
def test_a_layer_imports_nothing_from_those_beside_or_above_it(layer, others):
    imported = set()
    for path in (PACKAGE / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0), f"{path} has a relative import"
                module = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                imported |= {module + alias.name for alias in node.names}
    assert {name.split(".")[1] for name in imported if name.startswith("lifegap.")} & {"errors", *others} == {"errors"}
