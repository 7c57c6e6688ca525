"""A build: read the files, run dbt on them in a scratch folder, and swap the result in."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from lifegap import sql
from lifegap.errors import some_of
from lifegap.settings import Dataset
from lifegap.warehouse import dbt_process, store, tables
from lifegap.warehouse.changes import Progress, changing


@dataclass
class Built:
    datasets: list[str]
    # How long each dbt node took, for profiling.
    seconds: dict[str, float] = field(default_factory=dict)
    # What became of what the warehouse held before.
    remarks: list[str] = field(default_factory=list)
    # The dataset, the code and the words of each.
    warnings: list[tuple[str, str, str]] = field(default_factory=list)


def build(datasets: Sequence[Dataset], path: Path, progress: Progress | None = None) -> Built:
    """Add the datasets to the warehouse, each in place of any of its name. With none, add the examples."""
    progress = progress or Progress()
    with changing(path, progress) as (real, scratch):
        staged = scratch / "staged.duckdb"
        with dbt_process.started(scratch) as worker:
            # Imported while dbt starts up.
            from lifegap import recipes
            from lifegap.read.pipeline import dataset as reader
            from lifegap.read.pipeline import raw
            from lifegap.warehouse import snapshots

            for dataset in datasets:
                earlier = snapshots.stored(path, dataset.name)
                reading = reader.read(dataset, scratch, lambda name: progress.stage(f"Reading {name}"), None, earlier)
                with reading.intake.con:
                    raw.write(reading, staged)
                recipes.store(dataset, staged, path)
            progress.stage("Building the tables" if datasets else "Building the examples")
            seconds = dbt_process.run(worker, not datasets, scratch, path, progress)
        progress.stage(f"Saving {path}")
        with sql.connect(staged) as con:
            names = sql.column(con, "select dataset from datasets order by dataset")
            periods = dict(con.execute("select dataset, list(period) from periods group by dataset").fetchall())
            warnings = con.execute(
                "select dataset, code, concat_ws(' ', message, remedy) from data_issues where severity = 'warning'"
                " order by all"
            ).fetchall()
        remarks = list(_changes(path, periods)) if path.exists() else []
        store.replace(real, scratch, staged)
    return Built(names, seconds, remarks, warnings)


def _changes(path: Path, periods: Mapping[str, list[str]]) -> Iterator[str]:
    with store.open_warehouse(path) as con:
        if (version := sql.scalar(con, store.VERSION_QUERY)) < tables.FORMAT_VERSION:
            yield f"{path} went from format {version} to {tables.FORMAT_VERSION}, which an older lifegap cannot open."
        # Format 1 has no table of periods.
        table = tables.locate(con).get("periods", "crude_rates")
        query = f"select distinct period from {table} where dataset = ? order by 1"
        for name, kept in periods.items():
            if lost := [period for period in sql.column(con, query, [name]) if period not in kept]:
                yield (
                    f"This build replaced the dataset {name}, which had {some_of(lost)}."
                    " To keep those periods, build it from their files too. `--add` adds files to a dataset."
                )
