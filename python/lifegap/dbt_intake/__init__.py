"""Plain dbt's way in: the readers of `lifegap build`, writing into the database that dbt has open."""

import json
from pathlib import Path
from typing import Any

from lifegap import paths, recipes, sql
from lifegap.dbt_intake import wanted
from lifegap.errors import LifegapError, some_of
from lifegap.read.pipeline import dataset as reader
from lifegap.read.pipeline import raw
from lifegap.warehouse import merge

_OURS = "select dataset from lifegap_raw.recipes where is_of_dbt"


def take_in(request: str, session: Any) -> Any:
    """Returns one row, which says whether any dataset came this way."""
    asked = json.loads(request)
    # dbt's own connection is inside a transaction, which could not detach a file.
    with paths.temporary_folder() as scratch, session.cursor() as con:
        datasets, staged = wanted.datasets(asked, con, scratch), scratch / "staged.duckdb"
        for dataset in datasets:
            reading = reader.read(dataset, scratch)
            with reading.intake.con:
                raw.write(reading, staged)
            recipes.store(dataset, staged, Path(asked["warehouse"]))
        con.execute(f"attach {sql.literal(staged)} as lifegap_read")
        try:
            _replace(con, [dataset.name for dataset in datasets])
        finally:
            con.execute("detach lifegap_read")
    return session.sql(f"select {bool(datasets)} as has_datasets")


def _replace(con: sql.Connection, names: list[str]) -> None:
    """A dataset whose file has left the folder goes. One that the command line built from other files stays."""
    query = """
        select column_name from duckdb_columns()
        where database_name = current_database() and schema_name = 'lifegap_raw'
            and table_name in ('recipes', 'sources')
    """
    columns = sql.column(con, query)
    ours = sql.column(con, _OURS) if "is_of_dbt" in columns else []
    if names:
        con.execute("alter table lifegap_read.lifegap_raw.recipes add column is_of_dbt boolean default true")
    if names and columns:
        query = """
            select dataset, file from lifegap_raw.sources where list_contains(?, dataset)
            except select dataset, file from lifegap_read.lifegap_raw.sources order by all
        """
        if others := con.execute(query, [sorted(set(names) - set(ours))]).fetchall():
            name = others[0][0]
            raise LifegapError(
                f"The warehouse has a dataset {name}, which `lifegap build` made from"
                f" {some_of(file for each, file in others if each == name)}. Rename one, or run `lifegap remove`."
            )
    con.begin()
    try:
        merge.replace_raw(con, "lifegap_read", [*names, *ours])
    except Exception:
        con.rollback()
        raise
    con.commit()
