"""A dataset's structure, as the tables `levels` and `periods` give it."""

from dataclasses import dataclass, field
from datetime import date, timedelta

from lifegap import sql
from lifegap.errors import LifegapError, some_of
from lifegap.warehouse import tables

# The dimension whose levels are spans of ages.
AGE_GROUP = "age_group"


@dataclass(frozen=True)
class Axis:
    name: str
    # The total comes first, whether or not the tables have rows for it.
    levels: list[str]
    # Those that the tables have rows for.
    present: list[str]
    reference: str | None = None
    # The level that contains each. One with none, such as a territory, is no part of the total.
    parents: dict[str, str] = field(default_factory=dict)
    leftovers: frozenset[str] = frozenset()
    # Children with the same number divide their parent in one way.
    breakdowns: dict[str, int] = field(default_factory=dict)
    # For a grouping, the level of each area that is in one.
    members: dict[str, str] = field(default_factory=dict)

    @property
    def total(self) -> str:
        return self.levels[0]


@dataclass(frozen=True)
class Period:
    label: str
    starts_on: date | None
    ends_on: date | None
    is_partial: bool

    @property
    def length(self) -> str | None:
        """The same for periods that compare like for like: whole months where they are that, else days."""
        if not (self.starts_on and self.ends_on):
            return None
        start, after = self.starts_on, self.ends_on + timedelta(days=1)
        if start.day == after.day == 1:
            return f"{12 * (after.year - start.year) + after.month - start.month} months"
        return f"{(after - start).days} days"


def has_raw(con: sql.Connection) -> bool:
    """A warehouse of examples alone has no readers' tables."""
    return bool(sql.scalar(con, "select count(*) from duckdb_tables() where schema_name = 'lifegap_raw'"))


def periods_of(con: sql.Connection, dataset: str) -> list[Period]:
    """In order of time, and then those without dates."""
    query = f"""
        select period, starts_on, ends_on, is_partial from {tables.find(con, "periods")} where dataset = ?
        order by starts_on nulls last, ends_on, period
    """
    return [Period(*row) for row in con.execute(query, [dataset]).fetchall()]


def latest_first(periods: list[Period]) -> list[str]:
    """The order in which to lead with them: single years before other lengths, and the latest of each first."""
    ordered = sorted(periods, key=lambda period: period.length == "12 months")
    return [period.label for period in reversed(ordered)]


def last_whole(periods: list[Period], present: list[str]) -> str:
    """The period to lead with, of those that have rows."""
    own = {period.label: period for period in periods if period.label in present}
    latest = sorted(latest_first(list(own.values())), key=lambda label: own[label].is_partial)
    return next(iter([*latest, *present]), "All")


def axes_of(con: sql.Connection, dataset: str) -> dict[str, Axis]:
    query = f"from {tables.find(con, 'levels')} where dataset = ? order by is_total desc, level"
    listed = sql.records(con, query, [dataset])
    table = tables.locate(con).get("groupings")
    members = sql.records(con, f"from {table} where dataset = ? order by area", [dataset]) if table else []
    found = {}
    for name in tables.dimensions(con, "warehouse.main.cells"):
        query = f"select distinct {sql.identifier(name)} from warehouse.main.crude_rates where dataset = ?"
        shown = set(sql.column(con, query, [dataset]))
        rows = [row for row in listed if row["dimension"] == name]
        levels = [row["level"] for row in rows] or ["All"]
        if name == "period":
            levels += [period.label for period in periods_of(con, dataset) if period.label not in levels]
        if unlisted := shown - set(levels):
            # The publishing rule would pass over their counts.
            raise LifegapError(
                f"The dataset {dataset} has {name} {some_of(sorted(unlisted))}, which the table"
                f" {'periods' if name == 'period' else 'levels'} lacks. Build the dataset again."
            )
        found[name] = Axis(
            name,
            levels,
            [level for level in levels if level in shown],
            next((row["level"] for row in rows if row["is_reference"] and row["level"] in shown), None),
            {row["level"]: row["parent"] for row in rows if row["parent"] is not None},
            frozenset(row["level"] for row in rows if row["is_leftover"]),
            {row["level"]: row["breakdown"] for row in rows},
            {row["area"]: row["level"] for row in members if row["dimension"] == name},
        )
    return found


def lead_cause(con: sql.Connection, dataset: str) -> str:
    """The cause that a dataset is about. The NCHS COVID-19 files also count all causes, for comparison."""
    query = "select bool_or(format like '%COVID-19%') from sources where dataset = ?"
    return "COVID-19" if sql.scalar(con, query, [dataset]) else "All"
