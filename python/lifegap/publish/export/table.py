"""A table to export, with its descriptions."""

from dataclasses import dataclass
from functools import cached_property

from lifegap import sql
from lifegap.catalogue.marts import MARTS
from lifegap.errors import LifegapError
from lifegap.publish.release import Release
from lifegap.warehouse import bi, tables

_GAINED = {
    "note": "Says where the publishing rule withholds the count.",
    "note_codes": "The codes of that note.",
}


@dataclass(frozen=True)
class Table:
    name: str
    description: str
    types: dict[str, str]
    descriptions: dict[str, str]
    con: sql.Connection

    @cached_property
    def rows(self) -> int:
        return int(sql.scalar(self.con, f"select count(*) from {self.name}"))

    @property
    def query(self) -> str:
        """In a fixed order: by its labels, then by the rest of its key."""
        keys = [name for name, kind in self.types.items() if kind == "VARCHAR" and name not in _GAINED]
        rest = MARTS[self.name].key if self.name in MARTS else ("deaths_min", "deaths_max")
        keys += [name for name in rest if name not in keys]
        return f"select * from {self.name} order by {sql.identifiers(keys)}"


def describe(con: sql.Connection, name: str) -> Table:
    """`con` is a release's, where the name means the published view."""
    if not MARTS[name].rule:
        raise LifegapError(f"The table {name} has no publishing rule, so it is not exported.")
    description, descriptions = tables.comments(con, tables.find(con, name))
    return Table(
        name,
        description or "",
        sql.column_types(con, name),
        descriptions | (_GAINED if MARTS[name].gains_note else {}),
        con,
    )


def of_bi(release: Release, name: str) -> Table:
    """The view's own query, on the published tables. A remainder of a few deaths is withheld like any small count."""
    con, model = release.con, bi.models()[name]
    descriptions = tables.comments(con, tables.find(con, "group_index"))[1] | model.columns
    query = bi.query(
        name,
        {mart: f"temp.main.{mart}" for mart in release.tables},
        ["dataset", *tables.dimensions(con, "warehouse.main.cells")],
    )
    if name == "bi_deaths" and release.policy.applies:
        is_small = f"(deaths > 1e-6 and deaths < {release.policy.threshold})"
        blanked = ", ".join(
            f"if({is_small}, null, {each}) as {each}" for each in ("deaths", "deaths_min", "deaths_max")
        )
        query = f"select * replace ({blanked}, is_hidden or {is_small} is true as is_hidden) from ({query})"
    con.execute(f"create temp view {name} as {query}")
    types = sql.column_types(con, name)
    known = {column: descriptions[column] for column in types if column in descriptions}
    return Table(name, model.description, types, known, con)
