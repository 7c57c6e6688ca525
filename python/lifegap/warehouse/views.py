"""Keeps the user's views working as the marts gain columns."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import duckdb

from lifegap import sql
from lifegap.warehouse import tables


@contextmanager
def kept(con: sql.Connection) -> Iterator[None]:
    """A view stores its columns, and DuckDB 1.x clients refuse one whose `select *` now gives more."""
    before = _columns(con)
    yield
    if _columns(con) == before:
        return
    ours = {name.partition('".')[2] for name in tables.locate(con).values()}
    # A view of a remote file must not open a connection.
    con.execute("set autoload_known_extensions = false")
    for view in sql.records(con, "from duckdb_views() where database_name = current_database() and not internal"):
        name = f"{sql.identifier(view['schema_name'])}.{sql.identifier(view['view_name'])}"
        if name.replace('"', "") in ours or tables.MARK in (view["comment"] or ""):
            continue
        query = "select column_name, comment from duckdb_columns() where table_oid = ? and comment is not null"
        comments = {
            f"column {name}.{sql.identifier(column)}": text
            for column, text in con.execute(query, [view["view_oid"]]).fetchall()
        }
        if view["comment"]:
            comments[f"view {name}"] = view["comment"]
        # One that cannot be bound here, as of a file that is elsewhere, stays as it is.
        with suppress(duckdb.Error):
            con.execute(view["sql"].replace("CREATE VIEW", "CREATE OR REPLACE VIEW", 1))
            for what, text in comments.items():
                con.execute(f"comment on {what} is {sql.literal(text)}")


def _columns(con: sql.Connection) -> list[str]:
    query = """
        select table_name || '.' || column_name from duckdb_columns()
        where database_name = current_database() and list_contains(?, table_name) order by table_name, column_index
    """
    return sql.column(con, query, [list(tables.MARTS)])
