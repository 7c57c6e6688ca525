"""Moves a build's datasets into a copy of the warehouse."""

from collections.abc import Sequence
from pathlib import Path

from lifegap import sql
from lifegap.catalogue import marts
from lifegap.warehouse import bi, migrations, tables, views

# The comment on each table that a bare `dbt build` leaves in the file on its way to the marts.
STEP_COMMENT = "A step of lifegap, dropped by the next lifegap build."


def merge(copy: Path, staged: Path | None, removed: Sequence[str], scratch: Path) -> None:
    with sql.connect(copy, spill=scratch / "spill") as con:
        with views.kept(con):
            migrations.migrate(con)
            _drop_steps(con)
            _replace_datasets(con, staged, removed)
            bi.store(con)
        if staged and (scratch / "functions.sql").exists():
            _store_functions(con, (scratch / "functions.sql").read_text(encoding="utf-8"))
        elif removed:
            _forget_structure(con, removed)
        con.execute("checkpoint next")


def _store_functions(con: sql.Connection, statements: str) -> None:
    """The statements read `levels` and `periods` by those names, which tables of the user's may have."""
    for name in tables.displaced(con):
        con.execute(f"create temp view {name} as from {tables.find(con, name)}")
    con.execute(statements)


def _forget_structure(con: sql.Connection, datasets: Sequence[str]) -> None:
    """Take these datasets out of what the SQL functions know. See macros/functions/known_structure.sql."""
    stored = "from duckdb_types() where database_name = current_database() and type_name = 'known_structure'"
    if sql.scalar(con, f"select count(*) {stored}"):
        names = ", ".join(map(sql.literal, datasets))
        con.execute(
            f"""
            create or replace type formula.known_structure as enum (
                select fact from (select unnest(labels) as fact {stored})
                where split_part(fact, chr(31), 1) not in ({names})
            )
            """
        )


def _replace_datasets(con: sql.Connection, staged: Path | None, removed: Sequence[str]) -> None:
    names = list(removed)
    if staged:
        con.execute(f"attach {sql.literal(staged)} as staged (read_only)")
        names += sql.column(con, "select dataset from staged.main.datasets")
    for table in tables.locate(con).values():
        con.execute(f"delete from {table} where list_contains(?, dataset)", [names])
    if staged:
        _add_staged(con)
    replace_raw(con, "staged", names)


def replace_raw(con: sql.Connection, source: str, names: Sequence[str]) -> None:
    """Take out what the readers wrote of these datasets, and add all that the attached database `source` has."""
    for name in _raw(con, sql.scalar(con, "select current_database()")):
        con.execute(f"delete from lifegap_raw.{name} where list_contains(?, dataset)", [list(names)])
    for name in _raw(con, source):
        con.execute("create schema if not exists lifegap_raw")
        sql.append(con, f"{source}.lifegap_raw.{name}", f"lifegap_raw.{name}", None if name == "counts" else set())


def _tables(con: sql.Connection, database: str, schema: str) -> list[str]:
    query = "select table_name from duckdb_tables() where database_name = ? and schema_name = ?"
    return sql.column(con, query, [database, schema])


def _raw(con: sql.Connection, database: str) -> list[str]:
    return [name for name in _tables(con, database, "lifegap_raw") if name in tables.RAW]


def _drop_steps(con: sql.Connection) -> None:
    """They would now be out of date."""
    query = """
        select schema_name, table_name from duckdb_tables()
        where schema_name in ('main_staging', 'main_intermediate', 'main_seeds') and comment = ?
    """
    for schema, table in con.execute(query, [STEP_COMMENT]).fetchall():
        con.execute(f"drop table {schema}.{sql.identifier(table)}")


def _add_staged(con: sql.Connection) -> None:
    """Only a group's columns are filled with 'All': elsewhere, a column may just share a dimension's name."""
    present = tables.locate(con)
    further = set(tables.dimensions(con, "staged.main.cells"))
    if "cells" in present:
        further |= set(tables.dimensions(con, present["cells"]))
    for name in _tables(con, "staged", "main"):
        if mart := marts.MARTS.get(name):
            source, target = f"staged.main.{name}", present.get(name) or tables.make_room(con, name)
            sql.append(con, source, target, further if mart.of_group else set())
            # A mart that is new to the warehouse lacks its other datasets' dimensions.
            for dimension in sorted(further - set(sql.column_types(con, target))) if mart.of_group else ():
                con.execute(f"alter table {target} add column {sql.identifier(dimension)} varchar default 'All'")
            tables.describe(con, target, *tables.comments(con, source))
    if index := tables.locate(con).get("group_index"):
        # A dataset is at the total of a dimension that it lacks.
        for flag in (sql.identifier(f"is_total_{dimension}") for dimension in sorted(further)):
            con.execute(f"alter table {index} add column if not exists {flag} boolean")
            con.execute(f"update {index} set {flag} = true where {flag} is null")
