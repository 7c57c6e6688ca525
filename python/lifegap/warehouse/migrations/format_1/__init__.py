"""From format 1 to 2: the tables `levels` and `periods`, and `note_codes` beside each note.

The rules here are those that made format 1. They stay as they are when the models' rules change.
"""

import json
from collections.abc import Callable, Sequence
from importlib.resources import files

from lifegap import sql
from lifegap.errors import LifegapError
from lifegap.warehouse import tables
from lifegap.warehouse.migrations.format_1 import levels, notes, periods

Rows = Callable[[sql.Connection, str, bool], Sequence[Sequence[object]]]

# The columns of `datasets` for settings that format 1 lacked, and how it behaved.
_SETTINGS = {
    "default_cause": "varchar",
    "age_groups": "varchar",
    "open_age": "integer",
    "pools": "varchar",
    "life_table_method": "varchar default 'chiang'",
    "reliability": "varchar default 'deaths20'",
    "risk_groups": "varchar default 'all'",
    "joinpoints": "integer",
    "trend_leave_out": "varchar",
    "baseline": "varchar",
    "baseline_trend": "varchar default 'linear'",
    "excess_span": "varchar",
    "match_joinpoint": "boolean",
}
# Other columns that it lacked, in order. They are NULL until a dataset's next build.
_RELIABLE = """
    ypll yll disparities life_tables life_expectancy gaps age_structures life_expectancy_decomposition
    life_expectancy_tree inequality_indices risk_score_points
"""
_ADDED = {
    **dict.fromkeys(_RELIABLE.split(), "reliable boolean"),
    "trends": "reliable boolean, joinpoints integer, "
    + ", ".join(f"average_annual_percent_change{end} double" for end in ("", "_ci_lower", "_ci_upper")),
    "cells": "race_ratio double",
    "leading_causes": "cause_list varchar, reliable boolean",
    "life_expectancy_pairs": "q_value double, reliable boolean",
    "gap_benchmarks": "percent_over_life_expectancy double, reliable boolean",
    "risk_scores": "sd_threshold integer, high_risk_by_sd boolean, reliable boolean",
    "burden_bounds": "against_deaths varchar, verdict varchar, reliable boolean",
}


def migrate(con: sql.Connection) -> None:
    _drop_steps(con)
    present = tables.locate(con)
    if not {"cells", "crude_rates", "datasets", "data_issues"} <= set(present):
        raise LifegapError("The warehouse lacks some of its tables. Finish its `dbt build`, or build a new one.")
    if "note_codes" in tables.dimensions(con):
        raise LifegapError(
            "The warehouse has a dimension named note_codes, which is now a column of lifegap's."
            " Rename it in your files, and build a new warehouse."
        )
    _add_table(con, "levels", levels.DESCRIPTION, levels.COLUMNS, levels.rows)
    _add_table(con, "periods", periods.DESCRIPTION, periods.COLUMNS, periods.rows)
    for name, table in present.items():
        columns = sql.column_types(con, table)
        if name in tables.FIRST_MARTS and "note" in columns and "note_codes" not in columns:
            notes.add_codes(con, table)
    for column, kind in _SETTINGS.items():
        con.execute(f"alter table {present['datasets']} add column if not exists {column} {kind}")
    for name in present.keys() & _ADDED.keys():
        # A view is of a later format, and has them.
        for column in _ADDED[name].split(", ") if tables.kind_of(con, present[name]) == "table" else []:
            con.execute(f"alter table {present[name]} add column if not exists {column}")


def _drop_steps(con: sql.Connection) -> None:
    """Format 1 did not mark the steps of a bare `dbt build`. A table is one if it has a step's name and columns."""
    steps = json.loads((files(__name__) / "steps.json").read_text("utf-8"))
    query = """
        select schema_name || '.' || table_name, list(column_name)
        from duckdb_columns() semi join duckdb_tables() using (database_name, schema_name, table_name)
        where database_name = current_database() group by all
    """
    for table, columns in con.execute(query).fetchall():
        if table in steps and set(steps[table].split()) <= set(columns):
            con.execute(f"drop table {table}")


def _add_table(con: sql.Connection, name: str, text: str, columns: dict[str, tuple[str, str]], rows: Rows) -> None:
    """Give each dataset that has no rows in the table its own. The examples have no readers' tables."""
    columns = {"dataset": ("varchar", tables.DATASET_COMMENT), **columns}
    types = {column: kind for column, (kind, _) in columns.items()}
    if not (table := tables.locate(con).get(name)):
        sql.create_table(con, table := tables.make_room(con, name), types, [])
        tables.describe(con, table, text, {column: comment for column, (_, comment) in columns.items()})
    has_raw = sql.scalar(con, "from duckdb_tables() where schema_name = 'lifegap_raw' and table_name = 'datasets'")
    read = sql.column(con, "select dataset from lifegap_raw.datasets") if has_raw else []
    lacking = sql.column(con, f"select dataset from datasets anti join {table} using (dataset) order by dataset")
    found = [(dataset, *row) for dataset in lacking for row in rows(con, dataset, dataset in read)]
    sql.create_table(con, "migrated_rows", types, found, temporary=True)
    con.execute(f"insert into {table} by name from temp.migrated_rows")
