"""A DuckDB file of the released tables, under the names that they have in a warehouse, for a dashboard to read."""

from collections.abc import Sequence
from pathlib import Path

import duckdb

from lifegap import sql
from lifegap.errors import LifegapError
from lifegap.publish.export.table import Table
from lifegap.publish.output import replacing
from lifegap.publish.release import Release

# It says which policy was applied, and tells an export from a warehouse.
_POLICY = "release_policy"


def write(release: Release, tables: Sequence[Table], target: Path) -> int:
    """Returns the number of rows written."""
    if target.is_file() and not _is_export(target):
        raise LifegapError(f"{target} is not an earlier export, and was left as it is. Name another file.")
    con, rows = release.con, 0
    with replacing([target], may_be_database=True) as (draft,):
        con.execute(f"attach {sql.literal(draft.absolute())} as exported (read_write); create schema exported.bi")
        try:
            con.execute(f"create table exported.{_POLICY} as select ? as policy", [str(release.policy)])
            for table in tables:
                name = f"exported.{table.name.replace('bi_', 'bi.', 1) if table.name.startswith('bi_') else table.name}"
                rows += sql.scalar(con, f"create table {name} as {table.query}")
                comments = {f"column {name}.{sql.identifier(each)}": text for each, text in table.descriptions.items()}
                for what, text in ({f"table {name}": table.description} | comments).items():
                    con.execute(f"comment on {what} is {sql.literal(text)}")
        finally:
            con.execute("detach exported")
    return rows


def _is_export(path: Path) -> bool:
    try:
        with sql.connect(path, read_only=True) as con:
            names = sql.column(con, "select table_name from duckdb_tables()")
            return _POLICY in names and not sql.scalar(con, "from duckdb_schemas() where schema_name = 'lifegap_raw'")
    except duckdb.Error:
        return False
