"""Puts the marts that are computed from facts into a warehouse: as views, or as tables where `store` names them.

A dataset that an older lifegap built has no facts. Its rows are set aside, and each view lists them after its own.
"""

from collections.abc import Sequence

from lifegap import sql
from lifegap.warehouse import tables
from lifegap.warehouse.compiled import Compiled

_BI = {"bi_deaths": "deaths", "bi_indicators": "indicators"}


def _located(con: sql.Connection) -> dict[str, str]:
    """The marts and the views in `bi` that the warehouse has, by the names of their models. Some may be the user's."""
    found, database = tables.locate(con), sql.identifier(sql.scalar(con, "select current_database()"))
    for model, view in _BI.items():
        if tables.MARK in (tables.comments(con, name := f"{database}.bi.{view}")[0] or ""):
            found[model] = name
    return found


def set_earlier_figures_aside(con: sql.Connection, compiled: Compiled, dimensions: set[str]) -> list[str]:
    """Returns the datasets that have no facts."""
    earlier = sorted(set(sql.column(con, "select dataset from datasets")) - set(tables.datasets_with_facts(con)))
    present = {model: name for model, name in _located(con).items() if model in compiled.views}
    if not earlier:
        con.execute(f"drop schema if exists {tables.EARLIER} cascade")
    else:
        con.execute(f"create schema if not exists {tables.EARLIER}")
        # bi.indicators reads the marts alone.
        for model in present.keys() - {"bi_indicators"}:
            kept = f"{tables.EARLIER}.{model}"
            if model not in tables.in_schema(con, tables.EARLIER):
                con.execute(f"create table {kept} as from {present[model]} where {_among(earlier)}")
            sql.append(con, f"(from {_staged(model)} limit 0)", kept, dimensions)
            # A dataset is at the total of a dimension that it lacks.
            for flag in {f"is_total_{name}" for name in dimensions} & sql.column_types(con, kept).keys():
                column = sql.identifier(flag)
                con.execute(f"update {kept} set {column} = true where {column} is null and area is not null")
    if stored := [name for name in present.values() if tables.kind_of(con, name) == "table"]:
        # The facts can then take their space.
        con.execute("".join(f"drop table {name}; " for name in stored) + "checkpoint next")
    return earlier


def store(con: sql.Connection, compiled: Compiled, earlier: Sequence[str]) -> None:
    as_tables = sql.column(con, f"select unnest(store) from {tables.FACTS}.fact_datasets")
    present, database = _located(con), sql.identifier(sql.scalar(con, "select current_database()"))
    con.execute(f"create schema if not exists {database}.bi")
    for model in sorted(compiled.views, key=lambda each: each in _BI):
        query = compiled.views[model]
        if model in _BI:
            name = f"{database}.bi.{_BI[model]}"
            if model not in present and _is_taken(con, _BI[model]):
                continue
            for mart in tables.displaced(con):
                query = query.replace(f'"main"."{mart}"', f"{tables.SPARE_SCHEMA}.{mart}")
        else:
            name = present.get(model) or tables.make_room(con, model)
        if model in tables.in_schema(con, tables.EARLIER):
            query = f"from ({query}\n) where not {_among(earlier)} union all by name from {tables.EARLIER}.{model}"
        if model in as_tables:
            con.execute(f"drop view if exists {name}; create table {name} as {query}")
        else:
            con.execute(f"create or replace view {name} as {query}")
        tables.describe(con, name, *tables.comments(con, _staged(model)))


def _staged(model: str) -> str:
    return f"staged.bi.{_BI[model]}" if model in _BI else f"staged.main.{model}"


def _among(datasets: Sequence[str]) -> str:
    return f"dataset in ({', '.join(map(sql.literal, datasets))})"


def _is_taken(con: sql.Connection, view: str) -> bool:
    query = """
        select count(*) from information_schema.tables
        where table_catalog = current_database() and lower(table_schema) = 'bi' and lower(table_name) = ?
    """
    return bool(sql.scalar(con, query, [view]))
