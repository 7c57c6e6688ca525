"""Small helpers for talking to DuckDB. Users' text enters SQL only through these, or as a parameter."""

import glob
import os
import weakref
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import duckdb

Connection = duckdb.DuckDBPyConnection
_CONNECTIONS: weakref.WeakSet[Connection] = weakref.WeakSet()
# DuckDB 1.x clients, and so most BI drivers, refuse the newer storage format. The dbt profiles ask for the same.
OPTIONS: Mapping[str, Any] = {"storage_compatibility_version": "v1.0.0", "autoinstall_known_extensions": False}

# In the order that the tables show them. macros/groups/dimensions.sql names them for the models.
DIMENSIONS = ("period", "area", "sex", "race_ethnicity", "education", "marital_status", "cause")


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def identifiers(names: Iterable[str]) -> str:
    return ", ".join(map(identifier, names))


def literal(text: str | Path) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def file_literal(path: Path) -> str:
    """A path for DuckDB's file readers, which would take * ? [ as a pattern."""
    return literal(glob.escape(str(path.absolute())))


def connect(path: Path | None = None, *, read_only: bool = False, spill: Path | None = None) -> Connection:
    config = dict(OPTIONS)
    if spill:
        config |= {"temp_directory": str(spill), "memory_limit": os.environ.get("LIFEGAP_MEMORY", "3000MB")}
    return _ready(duckdb.connect(str(path.absolute()) if path else ":memory:", read_only=read_only, config=config))


def cursor(con: Connection) -> Connection:
    """Another connection to the same databases, for another thread."""
    return _ready(con.cursor())


def _ready(con: Connection) -> Connection:
    con.execute("set enable_progress_bar = false")
    _CONNECTIONS.add(con)
    return con


def interrupt_all() -> None:
    """After a Ctrl-C, DuckDB's other threads go on with the query, and closing its connection would wait for them."""
    for con in list(_CONNECTIONS):
        with suppress(duckdb.ConnectionException):
            con.interrupt()


def scalar(con: Connection, query: str, parameters: Sequence[object] = ()) -> Any:
    rows = con.execute(query, parameters).fetchall()
    return rows[0][0] if rows else None


def column(con: Connection, query: str, parameters: Sequence[object] = ()) -> list[Any]:
    return [row[0] for row in con.execute(query, parameters).fetchall()]


def records(con: Connection, query: str, parameters: Sequence[object] = ()) -> list[dict[str, Any]]:
    result = con.execute(query, parameters)
    names = [entry[0] for entry in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def column_types(con: Connection, relation: str) -> dict[str, str]:
    return {row[0]: row[1] for row in con.execute(f"describe select * from {relation}").fetchall()}


def create_table(
    con: Connection, name: str, types: Mapping[str, str], rows: Sequence[Sequence[object]], temporary: bool = False
) -> None:
    """Make a table from Python rows, far faster than by inserts."""
    import numpy as np

    con.execute(
        f"create or replace {'temp ' if temporary else ''}table {name}"
        f" ({', '.join(f'{identifier(c)} {t}' for c, t in types.items())})"
    )
    if not rows:
        return
    # As text, so that None stays NULL and no type is guessed.
    arrays = {
        f"c{i}": np.array([None if value is None else str(value) for value in values], dtype=object)
        for i, values in enumerate(zip(*rows, strict=True))
    }
    con.register("python_rows", arrays)
    con.execute(f"insert into {name} select {', '.join(f'cast({c} as varchar)' for c in arrays)} from python_rows")
    con.unregister("python_rows")


def append(con: Connection, source: str, target: str, further: set[str] | None = None) -> None:
    """Insert by column name. Where one side lacks a further dimension, its rows get 'All'."""
    con.execute(f"create table if not exists {target} as select * from {source} limit 0")
    new, old = column_types(con, source), column_types(con, target)

    def filler(name: str, kind: str) -> str:
        is_dimension = further is None or name in further or name.removeprefix("other_") in further
        return "'All'" if is_dimension and kind == "VARCHAR" else "null"

    for name, kind in new.items():
        if name not in old:
            con.execute(f"alter table {target} add column {identifier(name)} {kind} default {filler(name, kind)}")
    lacking = "".join(f", {filler(name, kind)} as {identifier(name)}" for name, kind in old.items() if name not in new)
    con.execute(f"insert into {target} by name select * {lacking} from {source}")
