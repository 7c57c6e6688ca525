"""A dataset's structure, as the tables `levels` and `periods` give it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta

from lifegap import sql
from lifegap.errors import LifegapError, some_of
from lifegap.warehouse import tables

# The dimension whose levels are spans of ages.
AGE_GROUP = "age_group"
DIMENSION_ALIASES = {"year": "period", "county": "area", "state": "area", "race": "race_ethnicity", "gender": "sex"}
_MANY_GROUPS = 300_000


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
    # The levels that saved questions add up, by the label of their sum.
    sums: dict[str, tuple[str, ...]] = field(default_factory=dict)

    @property
    def total(self) -> str:
        return self.levels[0]


@dataclass(frozen=True)
class Period:
    label: str
    starts_on: date | None
    ends_on: date | None
    is_partial: bool
    # A warehouse that an older version built has none of these.
    kind: str | None = None
    # Whether the setting months_from added it.
    is_from_months: bool = False
    years_per_person: float = 1

    @property
    def length(self) -> str | None:
        """The same for periods that compare like for like: whole months where they are that, else days."""
        if not (self.starts_on and self.ends_on):
            return None
        start, after = self.starts_on, self.ends_on + timedelta(days=1)
        if start.day == after.day == 1:
            months = f"{12 * (after.year - start.year) + after.month - start.month} months"
            return f"{months} ({self.kind})" if self.is_from_months else months
        return f"{(after - start).days} days"


def is_large(con: sql.Connection, dataset: str, most_groups: int | None = None) -> bool:
    """Whether it has so many groups that its views should not be read whole."""
    if dataset not in tables.datasets_with_facts(con):
        return False
    query = f"""
        select count(*) * (select max(age_group_position) + 1 from {tables.FACTS}.fact_blocks where dataset = $1)
        from {tables.FACTS}.fact_groups where dataset = $1
    """
    return bool(sql.scalar(con, query, [dataset]) > (most_groups or _MANY_GROUPS))


def _levels_with_rows(con: sql.Connection, dataset: str) -> dict[str, set[str]]:
    names = tables.dimensions(con, "warehouse.main.cells")
    if dataset not in tables.datasets_with_facts(con):
        query = "select distinct {} from warehouse.main.crude_rates where dataset = ?"
        return {name: set(sql.column(con, query.format(sql.identifier(name)), [dataset])) for name in names}
    con.execute(
        f"""
        create or replace temp view listed_groups as
        select block_id as whole_block_id, stratum_id from {tables.FACTS}.fact_groups
        where dataset = {sql.literal(dataset)}
        """
    )
    blocks = sql.records(
        con,
        f"""
        select list(distinct period) as period, list(distinct cause) as cause, list(distinct age_group) as age_group
        from {tables.FACTS}.fact_blocks semi join listed_groups using (whole_block_id)
        """,
    )[0]
    strata = sql.records(
        con,
        f"""
        select list(distinct columns('^label ')) from {tables.FACTS}.fact_strata
        semi join listed_groups using (stratum_id) where not is_internal
        """,
    )[0]
    return {name: {*(blocks.get(name) or ()), *(strata.get(f"label {name}") or ())} - {None} for name in names}


def undivided(axes: Mapping[str, Axis], but: Collection[str] = ()) -> str:
    """SQL for the groups that are at the total of every other dimension that has one."""
    whole = (axis for name, axis in axes.items() if name not in ("period", *but) and axis.total in axis.present)
    return " and ".join(f"{sql.identifier(axis.name)} = {sql.literal(axis.total)}" for axis in whole) or "true"


def ranked_causes(con: sql.Connection, dataset: str, axes: Mapping[str, Axis]) -> dict[str, list[str]]:
    """By cause list. A dataset's own causes are the list ''."""
    query = f"""
        select coalesce(cause_list, ''), list(distinct cause order by cause) from warehouse.main.leading_causes
        where dataset = ? and measure = 'deaths' and {undivided(axes, ["cause"])} group by 1 order by 1
    """
    return dict(con.execute(query, [dataset]).fetchall()) if axes["cause"].present != ["All"] else {}


def periods_of(con: sql.Connection, dataset: str) -> list[Period]:
    """In order of time, and then those without dates."""
    query = f"""
        select period as label, * exclude (dataset, period, years) from {tables.find(con, "periods")} where dataset = ?
        order by starts_on nulls last, ends_on, period
    """
    return [
        Period(**{name: value for name, value in row.items() if value is not None or name.endswith("_on")})
        for row in sql.records(con, query, [dataset])
    ]


def latest_first(periods: list[Period]) -> list[str]:
    """The order in which to lead with them: single years before other lengths, and the latest of each first."""
    ordered = sorted(periods, key=lambda period: (not period.is_from_months, period.length == "12 months"))
    return [period.label for period in reversed(ordered)]


def last_whole(periods: list[Period], present: list[str]) -> str:
    """The period to lead with, of those that have rows."""
    own = {period.label: period for period in periods if period.label in present}
    latest = sorted(
        latest_first(list(own.values())), key=lambda label: (own[label].is_from_months, own[label].is_partial)
    )
    return next(iter([*latest, *present]), "All")


def latest_runs(periods: list[Period]) -> list[tuple[Period, Period | None]]:
    """The year to date and the last twelve months, each with the same months a year before, if the data has them."""
    whole = {(each.starts_on, each.ends_on): each for each in periods if not each.is_partial}
    ends = [each.ends_on for each in whole.values() if each.kind == "month" and each.ends_on]
    if not ends:
        return []

    def run(year: int, month: int, count: int) -> Period | None:
        first, after = (divmod(12 * year + month - back, 12) for back in (count, 0))
        return whole.get((date(first[0], first[1] + 1, 1), date(after[0], after[1] + 1, 1) - timedelta(days=1)))

    year, month = max(ends).year, max(ends).month
    counts = dict.fromkeys([month, 12])
    return [(own, run(year - 1, month, count)) for count in counts if (own := run(year, month, count))]


def axes_of(con: sql.Connection, dataset: str) -> dict[str, Axis]:
    query = f"from {tables.find(con, 'levels')} where dataset = ? order by is_total desc, level"
    listed = sql.records(con, query, [dataset])
    table = tables.locate(con).get("groupings")
    members = sql.records(con, f"from {table} where dataset = ? order by area", [dataset]) if table else []
    found = {}
    for name, shown in _levels_with_rows(con, dataset).items():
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
