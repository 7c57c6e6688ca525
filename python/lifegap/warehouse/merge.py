"""Moves a build's datasets into a copy of the warehouse."""

from collections.abc import Sequence
from pathlib import Path

from lifegap import sql
from lifegap.catalogue import marts
from lifegap.warehouse import computed, migrations, tables, views
from lifegap.warehouse.compiled import Compiled

# The comment on each table that a bare `dbt build` leaves in the file on its way to the marts.
STEP_COMMENT = "A step of lifegap, dropped by the next lifegap build."


def merge(copy: Path, staged: Path | None, removed: Sequence[str], scratch: Path) -> None:
    with sql.connect(copy, spill=scratch / "spill") as con:
        with views.kept(con):
            migrations.migrate(con)
            _drop_steps(con)
            names = list(removed)
            if staged:
                con.execute(f"attach {sql.literal(staged)} as staged (read_only)")
                names += sql.column(con, "select dataset from staged.main.datasets")
            _remove(con, names)
            if staged:
                _add_staged(con, Compiled.load(scratch))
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


def _remove(con: sql.Connection, datasets: Sequence[str]) -> None:
    stored = [name for name in tables.locate(con).values() if tables.kind_of(con, name) == "table"]
    stored += [f"lifegap_raw.{name}" for name in tables.in_schema(con, "lifegap_raw") if name in tables.RAW]
    stored += [
        f"{schema}.{name}" for schema in (tables.FACTS, tables.EARLIER) for name in tables.in_schema(con, schema)
    ]
    for table in stored:
        con.execute(f"delete from {table} where list_contains(?, dataset)", [list(datasets)])


def _drop_steps(con: sql.Connection) -> None:
    """They would now be out of date."""
    query = """
        select schema_name, table_name from duckdb_tables()
        where schema_name in ('main_staging', 'main_intermediate', 'main_seeds') and comment = ?
    """
    for schema, table in con.execute(query, [STEP_COMMENT]).fetchall():
        con.execute(f"drop table {schema}.{sql.identifier(table)}")


def _add_staged(con: sql.Connection, compiled: Compiled) -> None:
    """Only a group's columns are filled with 'All': elsewhere, a column may just share a dimension's name."""
    present, further = tables.locate(con), set(tables.dimensions(con, "staged.main.cells"))
    earlier = computed.set_earlier_figures_aside(con, compiled, further)
    for schema, with_labels in (("lifegap_raw", "counts"), (tables.FACTS, "fact_strata")):
        for name in tables.in_schema(con, schema, "staged"):
            con.execute(f"create schema if not exists {schema}")
            sql.append(con, f"staged.{schema}.{name}", f"{schema}.{name}", None if name == with_labels else set())
    for name, mart in marts.MARTS.items():
        if name not in compiled.views:
            source, target = f"staged.main.{name}", present.get(name) or tables.make_room(con, name)
            sql.append(con, source, target, further if mart.of_group else set())
            tables.describe(con, target, *tables.comments(con, source))
    _store_functions(con, compiled.functions)
    computed.store(con, compiled, earlier)
