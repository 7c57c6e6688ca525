"""Builds that tests share, and small synthetic inputs."""

import lzma
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from contextlib import contextmanager
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

import lifegap
from lifegap import config, sql
from lifegap.read.pipeline import dataset as reader
from lifegap.settings import File
from lifegap.warehouse import merge, migrations
from lifegap.warehouse.compiled import Compiled

ROOT = Path(__file__).resolve().parents[1]
DBT = Path(sysconfig.get_path("scripts")) / "dbt"
FORMAT_1 = ROOT / "tests" / "release" / "format_1"
FORMAT_2 = FORMAT_1.with_name("format_2")
STARTS = [0, 1, *range(5, 86, 10)]
AGES = ["<1", "1-4", *(f"{age}-{age + 9}" for age in STARTS[2:-1]), "85+"]
PASSWORD = "s3cret-word"
BLACK, WHITE = "Non-Hispanic Black", "Non-Hispanic White"
USERS_NAMES = """create table "Levels" as select 'months' as dataset, 1 as n; create view periods as from ohio"""
ADDED_COLUMNS = """
    reversed q_value race_ratio percent_over_life_expectancy sd_threshold high_risk_by_sd against_deaths verdict
    unknown_ages
""".split()  # noqa: SIM905
NEW_ANALYSES = r"(joinpoints|ranks|smoothing)(, )?"
NEW_NOTES = {
    "note": (
        r"(Reference group: )?The interval[^.]* cannot be trusted[^.]*\. ?|The reference's rates are of both[^.]*\. ?"
        r"|The lower bound gives the reference.*? leave them out\. ?"
    ),
    "note_codes": r"(of_reference )?doubtful_interval ?|sexes_pooled ?|unknown_to_reference ?",
}


class Built(lifegap.Warehouse):
    def rows(self, table, dataset, **equal):
        tests = "".join(
            f" and {sql.identifier(name)} {'is not distinct from' if value is None else '='} ?"
            for name, value in equal.items()
        )
        return self.query(f"from {table} where dataset = ? {tests} order by all", [dataset, *equal.values()])

    def row(self, table, dataset, **equal):
        rows = self.rows(table, dataset, **equal)
        assert len(rows) == 1, rows
        return rows.iloc[0]

    def issues(self, dataset):
        found = self.rows("data_issues", dataset)
        return found.groupby("code")["message"].agg(" ".join).to_dict()


def build_all(folder, datasets):
    """One build of many datasets. Each is its input, or a dict of `files` and settings. Frames become CSV files.

    The views are stored, since each query of a view takes up to seconds to plan.
    """

    def saved(value, name):
        if isinstance(value, list):
            return [saved(each, f"{name}_{number}") for number, each in enumerate(value)]
        if isinstance(value, pd.DataFrame):
            value.to_csv(path := folder / f"{name}.csv", index=False)
            return str(path)
        return str(value) if isinstance(value, Path) else value

    listed = {}
    for number, (name, entry) in enumerate(datasets.items()):
        settings = entry if isinstance(entry, dict) else {"files": entry}
        listed[name] = {key: saved(value, f"{key}_{number}") for key, value in settings.items()}
    (folder / "lifegap.yml").write_text(yaml.safe_dump({"store": "all", "datasets": listed}))
    return Built(lifegap.build(db=folder / "test.duckdb", config=folder / "lifegap.yml").path)


def unpack_format_1(folder):
    """The warehouse that the release made, with its lifegap.yml and inputs."""
    shutil.copytree(FORMAT_1 / "inputs", folder / "inputs")
    shutil.copy(FORMAT_1 / "lifegap.yml", folder)
    (folder / "lifegap.duckdb").write_bytes(lzma.decompress((FORMAT_1 / "lifegap.duckdb.xz").read_bytes()))
    return Built(folder / "lifegap.duckdb")


def unpack_format_2(folder):
    """The warehouse alone, with none of its source files."""
    (path := folder / "lifegap.duckdb").write_bytes(lzma.decompress((FORMAT_2 / "lifegap.duckdb.xz").read_bytes()))
    return Built(path)


def merge_into(warehouse, staged):
    """As a build ends. `staged` stands for what dbt made, and has its views stored."""
    Compiled("select 1", {}).save(folder := staged.path.parent)
    merge.merge(copy := warehouse.path.rename(folder / "next.duckdb"), staged.path, [], folder)
    copy.rename(warehouse.path)


@contextmanager
def restructured(warehouse):
    """A connection for editing a warehouse's structure, once it is of the current format."""
    with sql.connect(warehouse.path) as con:
        migrations.migrate(con)
        yield con


def counts(seed=1, people=50_000, risk=lambda **group: 1.0, **dimensions):
    """Synthetic deaths and populations in CDC's eleven bands, for every combination of the dimensions."""
    rng = np.random.default_rng(seed)
    rates = np.array([600, 30, 15, 70, 130, 200, 400, 900, 1800, 4400, 13500]) / 1e5
    frames = []
    for levels in product(*dimensions.values()):
        group = dict(zip(dimensions, levels, strict=True))
        population = (people * rng.uniform(0.5, 1.5, len(AGES))).round().astype(int)
        deaths = rng.poisson(population * rates * risk(**group))
        frames.append(pd.DataFrame({**group, "age": AGES, "deaths": deaths, "population": population}))
    return pd.concat(frames, ignore_index=True)


def read(*paths, **settings):
    """What the readers make of some files, without dbt: their rows, and their warnings by code."""
    return _rows_and_warnings(*config.datasets([File(path) for path in paths], "test", settings, None))


def read_listed(folder, *files, **settings):
    """As read(), for files as lifegap.yml lists them."""
    (path := folder / "lifegap.yml").write_text(yaml.safe_dump({"datasets": [{"files": list(files), **settings}]}))
    return read_config(path)


def read_config(path):
    return _rows_and_warnings(*config.datasets([], None, {}, path))


def _rows_and_warnings(dataset):
    with tempfile.TemporaryDirectory() as scratch:
        intake = reader.read(dataset, Path(scratch)).intake
        with intake.con:
            kept = "columns(lambda c: c not in ('source', 'line', 'part', 'parts', 'death codes', 'death ages'))"
            rows = intake.con.sql(f"select {kept} from counts order by all").df()
    return rows, {issue.code: issue.message for issue in intake.issues}


def written(folder, text, name="table.csv"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def reading(*paths, **settings):
    """What the readers decided beside the rows: the intake's periods and causes, and the schedules."""
    (dataset,) = config.datasets([File(path) for path in paths], "test", settings, None)
    with tempfile.TemporaryDirectory() as scratch:
        found = reader.read(dataset, Path(scratch))
        found.intake.con.close()
    return found


def command(*arguments):
    return [sys.executable, "-m", "lifegap", *map(str, arguments)]


def run(*arguments, **options):
    return subprocess.run(command(*arguments), capture_output=True, text=True, check=False, **options)


def call(*command, **options):
    """The output of a program that must succeed."""
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False, **options)
    assert result.returncode == 0, result.stdout[-3000:] + result.stderr[-3000:]
    return result.stdout


def wonder_table(path):
    """An export's rows, read with pandas alone."""
    rows = pd.read_csv(path, sep="\t", dtype={"Notes": str})
    return rows[rows["Deaths"].notna() & rows["Notes"].isna()]


def corrected(table):
    """A table less what format 1 had wrong.

    That is a note that hidden counts enter an exact life expectancy; the dataset `months`, whose total was 0; the
    intervals of the GAP, of corrected deaths and of indices over hidden counts; reversals by noise; the rates
    of a partial year; and the notes, warnings and trends of life expectancy that it lacked.
    """
    is_wrong = table.dataset == "months"
    if "period" in table:
        is_wrong |= (table.dataset == "years") & (table.period.astype(str) == "2020")
    if "severity" in table:
        is_wrong |= table.code.isin(["not_person_years", "partial_period", "setting_unused"])
    if "annual_percent_change" in table:
        is_wrong |= table.measure == "life_expectancy"
    if "statistic" in table:
        is_wrong |= table.statistic.isin(["aci", "rci", "mld"])
    table = table[~is_wrong].reset_index(drop=True)
    added = [name for name in table if name in ADDED_COLUMNS or (name == "reliable" and "rate_min" not in table)]
    wrong = table.filter(regex="^(gap_years_|excess_deaths_)?ci_").columns if "gap" in table else []
    table = table.drop(columns=[*added, *wrong, *["reliable"] * bool({"ypll", "yll"} & set(table))], errors="ignore")
    table.loc[table.dataset == "causes", table.filter(regex="ci_(lower|upper)$|^se$|^p_value$").columns] = np.nan
    if "statistic" in table:
        table = table.drop(columns=["value_min", "value_max"], errors="ignore")
        table.loc[table.dataset == "hidden", ["ci_lower", "ci_upper"]] = np.nan
    if "analyses" in table:
        table["analyses"] = table.analyses.astype("string").str.replace(NEW_ANALYSES, "", regex=True).str.strip(", ")
        table["analyses"] = table.analyses.where(table.analyses != "")
    unsaid = {
        "note": "|Hidden counts enter at mid-range, and widen the interval\\. ?",
        "note_codes": "|hidden_mid_range ?",
    }
    for name, pattern in NEW_NOTES.items():
        if name in table:
            pattern += unsaid[name] * ("statistic" in table)
            text = table[name].astype("string").str.replace(pattern, "", regex=True).str.strip()
            table[name] = text.where(text != "")
    if {"years_min", "se"} <= set(table):
        is_exact = np.isclose(table.years_min, table.years_max, rtol=1e-12)
        is_wrong = is_exact & table.note.astype("string").str.startswith("Hidden counts").fillna(False)
        table.loc[is_wrong, table.columns.intersection(["note", "note_codes"])] = None
    return table
