"""Plain dbt's way in: the readers of `lifegap build`, whose rows the model stg_intake returns."""

import json
from collections.abc import Sequence
from typing import Any

from lifegap import paths, sql
from lifegap.dbt_intake import wanted
from lifegap.errors import LifegapError, some_of
from lifegap.read.pipeline import dataset as reader
from lifegap.read.pipeline import raw
from lifegap.warehouse import tables

_INPUTS = [name for name in tables.RAW if name != "recipes"]


def take_in(request: str, session: Any) -> Any:
    """One row for each row of each input, as a struct in the column of that input's name."""
    asked = json.loads(request)
    with paths.temporary_folder() as scratch:
        staged, rows = scratch / "read.duckdb", scratch / "rows.parquet"
        datasets = [] if asked["is_empty"] else wanted.datasets(asked, session, scratch)
        for dataset in datasets:
            reading = reader.read(dataset, scratch)
            with reading.intake.con:
                raw.write(reading, staged)
        with sql.connect(staged) as con:
            con.execute("create schema if not exists lifegap_raw")
            for name in _INPUTS:
                con.execute(f"create table if not exists lifegap_raw.{name} (dataset varchar)")
            if asked["is_empty"]:
                for name in wanted.likely_dimensions(asked, session, scratch):
                    con.execute(f"alter table lifegap_raw.counts add column {sql.identifier(name)} varchar")
            elif asked["is_own_project"]:
                _refuse_to_replace(session, con.execute("from lifegap_raw.sources").fetchall() if datasets else [])
            each = " union all by name ".join(
                f"select given as {name} from lifegap_raw.{name} as given" for name in _INPUTS
            )
            con.execute(f"copy (select row_number() over () as place, * from ({each})) to {sql.literal(rows)}")
        session.execute(f"create or replace temp table intake as from read_parquet({sql.file_literal(rows)})")
    return session.table("intake")


def _refuse_to_replace(session: sql.Connection, sources: Sequence[Sequence[str]]) -> None:
    """A dataset that the command line built from other files stays."""
    if "sources" not in tables.in_schema(session, "lifegap_raw"):
        return
    read = {(dataset, file) for dataset, file, *_ in sources}
    stored = session.execute("select dataset, file from lifegap_raw.sources").fetchall()
    for name in sorted({dataset for dataset, _ in read}):
        if others := [file for dataset, file in stored if dataset == name and (dataset, file) not in read]:
            raise LifegapError(
                f"The warehouse has a dataset {name}, which `lifegap build` made from {some_of(others)}."
                " Rename one, or run `lifegap remove`."
            )
