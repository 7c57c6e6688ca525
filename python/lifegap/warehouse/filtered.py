"""What the Python interface reads: some rows of a mart, and an overview of the datasets."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from lifegap import sql
from lifegap.api import Words
from lifegap.ask.question import words
from lifegap.errors import LifegapError, choices
from lifegap.warehouse import tables
from lifegap.warehouse.axes import DIMENSION_ALIASES

if TYPE_CHECKING:
    import pandas as pd


def query(con: sql.Connection, mart: str, dataset: str | None, wanted: Mapping[str, Words]) -> str:
    """A level that no dataset has is an error, and not an empty table."""
    table = tables.find(con, mart)
    own = "true" if dataset is None else f"dataset = {sql.literal(dataset)}"
    tests, columns = [own], sql.column_types(con, table) if wanted else {}
    for given, levels in wanted.items():
        if (name := given if given in columns else DIMENSION_ALIASES.get(given, given)) not in columns:
            texts = [name for name, kind in columns.items() if kind == "VARCHAR"]
            raise LifegapError(f"The table {mart} has no column {given}. {choices(given, texts)}")
        if name in tables.dimensions(con):
            known = _levels(con, name, own)
            spellings = {level.casefold(): level for level in known}
            levels = [each if each in known else spellings.get(each.casefold(), each) for each in words(levels)]
            for level in set(words(levels)) - known:
                raise LifegapError(f"There is no {name} {level}. {choices(level, known)}")
        tests.append(f"{sql.identifier(name)} in ({', '.join(map(sql.literal, words(levels))) or 'null'})")
    return f"from {table} where {' and '.join(tests)} order by all"


def _levels(con: sql.Connection, dimension: str, own: str) -> set[str]:
    if dimension == "period":
        return {"All", *sql.column(con, f"select period from {tables.find(con, 'periods')} where {own}")}
    listed = f"select level from {tables.find(con, 'levels')} where {own} and dimension = ?"
    return {"All", *sql.column(con, listed, [dimension])}


def overview(con: sql.Connection) -> "pd.DataFrame":
    return con.execute(
        f"""
        with
        spans as (
            select dataset, concat_ws(' to ', first(period order by starts_on, ends_on, period),
                if(count(*) > 1, last(period order by starts_on, ends_on, period), null)) as periods
            from {tables.find(con, "periods")} group by dataset
        ),
        sizes as (
            select dataset, string_agg(dimension || ' (' || size || ')', ', ' order by dimension) as dimensions
            from (
                select dataset, dimension, count(*) as size from {tables.find(con, "levels")}
                where not is_total group by all
            )
            group by dataset
        )
        select dataset, concat_ws(' ', if(synthetic, 'Synthetic.', null), description) as description,
            periods, sizes.dimensions
        from main.datasets left join spans using (dataset) left join sizes using (dataset) order by dataset
        """
    ).df()
