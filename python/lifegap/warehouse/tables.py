"""What a warehouse holds, and where lifegap's tables are among the user's own."""

from lifegap import sql
from lifegap.catalogue import marts
from lifegap.errors import LifegapError

FORMAT_VERSION = 3
MARTS = tuple(marts.MARTS)
RAW = (
    *("counts", "datasets", "levels", "periods", "causes", "schedules"),
    *("sources", "checks", "issues", "snapshots", "recipes"),
)
# What the views are computed from.
FACTS = "lifegap_facts"
# The figures of datasets that an older lifegap built, which have no facts.
EARLIER = "lifegap_earlier"

# Where a mart goes if the user had its name first.
SPARE_SCHEMA = "lifegap_marts"
# The comment of a mart's column `dataset` (models/marts/_columns.md), which tells it from a table of the user's.
DATASET_COMMENT = "The name of the dataset: one build's files and settings."
# Ends the description of each view in `bi`, for the same purpose.
MARK = "Made by lifegap."
# These have been in every warehouse from the first, so no user has had their names.
FIRST_MARTS = frozenset(
    {
        *("cells", "age_specific_rates", "crude_rates", "adjusted_rates", "smr", "ypll", "disparities", "life_tables"),
        *("life_expectancy", "yll", "gaps", "gap_benchmarks", "age_structures", "life_expectancy_decomposition"),
        *("life_expectancy_pairs", "life_expectancy_tree", "risk_score_points", "risk_scores", "burden_bounds"),
        *("leading_causes", "inequality_indices", "trends", "datasets", "sources", "data_issues"),
    }
)


def dimensions(con: sql.Connection, cells: str = "cells") -> list[str]:
    """The warehouse's dimensions, further ones included."""
    return [name for name, kind in sql.column_types(con, cells).items() if kind == "VARCHAR" and name != "dataset"]


def in_schema(con: sql.Connection, schema: str, database: str | None = None) -> list[str]:
    query = """
        select table_name from duckdb_tables() where database_name = coalesce(?, current_database()) and schema_name = ?
    """
    return sql.column(con, query, [database, schema])


def datasets_with_facts(con: sql.Connection) -> dict[str, int]:
    """Each with its id."""
    if "fact_datasets" not in in_schema(con, FACTS):
        return {}
    return dict(con.execute(f"select dataset, dataset_id from {FACTS}.fact_datasets").fetchall())


def kind_of(con: sql.Connection, name: str) -> str | None:
    """Whether a full name is that of a table or of a view."""
    query = """
        select if(table_type = 'VIEW', 'view', 'table') from information_schema.tables
        where concat_ws('.', table_catalog, table_schema, table_name) = ?
    """
    kind: str | None = sql.scalar(con, query, [name.replace('"', "")])
    return kind


def _database(con: sql.Connection) -> str:
    return sql.identifier(sql.scalar(con, "select current_database()"))


def locate(con: sql.Connection) -> dict[str, str]:
    """The full name of each mart that the warehouse has. One that is newer than its last build is not there."""
    query = """
        select schema_name, table_name, trim(columns.comment, e' \\n') is not distinct from ?
        from duckdb_columns() as columns
        where database_name = current_database() and schema_name in ('main', ?) and column_name = 'dataset'
        order by schema_name = 'main'
    """
    schemas = {
        name: schema
        for schema, name, is_marked in con.execute(query, [DATASET_COMMENT, SPARE_SCHEMA]).fetchall()
        if is_marked or (schema == "main" and name in FIRST_MARTS)
    }
    database = _database(con)
    return {name: f"{database}.{schemas[name]}.{name}" for name in marts.MARTS if name in schemas}


def find(con: sql.Connection, name: str) -> str:
    """The full name of a mart that must be there."""
    if found := locate(con).get(name):
        return found
    raise LifegapError(f"This warehouse has no table {name} yet. Build its datasets again to add it.")


def displaced(con: sql.Connection) -> list[str]:
    """The marts whose names were the user's."""
    return [name for name, table in locate(con).items() if table.endswith(f".{SPARE_SCHEMA}.{name}")]


def make_room(con: sql.Connection, name: str) -> str:
    """The full name for a mart that the warehouse lacks, clear of the user's tables and views."""
    query = """
        select table_schema from information_schema.tables
        where table_catalog = current_database() and lower(table_name) = ?
    """
    taken = {schema.lower() for schema in sql.column(con, query, [name])}
    if "main" not in taken:
        return f"{_database(con)}.main.{name}"
    if SPARE_SCHEMA in taken:
        raise LifegapError(
            f"lifegap needs a table {name}, and both it and {SPARE_SCHEMA}.{name} are yours. Rename one."
        )
    con.execute(f"create schema if not exists {_database(con)}.{SPARE_SCHEMA}")
    return f"{_database(con)}.{SPARE_SCHEMA}.{name}"


def comments(con: sql.Connection, table: str) -> tuple[str | None, dict[str, str]]:
    """The descriptions of a table, given by its full name, and of its columns."""
    where = "where concat_ws('.', database_name, schema_name, table_name) = ? and comment is not null"
    name = [table.replace('"', "")]
    columns = con.execute(f"select column_name, comment from duckdb_columns() {where}", name).fetchall()
    query = """
        select table_comment from information_schema.tables
        where concat_ws('.', table_catalog, table_schema, table_name) = ?
    """
    return sql.scalar(con, query, name), dict(columns)


def describe(con: sql.Connection, table: str, text: str | None, columns: dict[str, str]) -> None:
    """Store the descriptions of a table and of these columns."""
    old_text, old = comments(con, table)
    wanted = {f"column {table}.{sql.identifier(name)}": new for name, new in columns.items() if new != old.get(name)}
    if text and text != old_text:
        wanted[f"{kind_of(con, table)} {table}"] = text
    if wanted:
        con.execute("; ".join(f"comment on {what} is {sql.literal(new)}" for what, new in wanted.items()))
