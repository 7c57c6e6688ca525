"""Counts that add up the deaths so far, from the start of a table or of each year."""

from itertools import pairwise

from lifegap import sql
from lifegap.errors import InputError
from lifegap.read.findings import DEATHS_READ, PUBLISHED
from lifegap.read.intake import Intake
from lifegap.read.values import series
from lifegap.read.values.series import Series


def settle(intake: Intake) -> None:
    """Ask where a table's counts look like a running total, and take their differences where they are one."""
    answer = intake.settings.deaths_are
    tables = f"{intake.sources('table')} and deaths_min is not null"
    sources = sql.column(
        intake.con, f"select source from counts where {tables} group by 1 having min(period) < max(period)"
    )
    for source in sorted(sources) if answer != "per-period" else []:
        origin = intake.origins[source]
        periods = intake.levels("period", f"source = {source} and cause is not null")
        for each in series.find(periods, intake.span, intake.weeks):
            runs = _runs(_largest_group(intake, source, each))
            if answer:
                _take_differences(intake, source, each, runs)
            elif _is_running(runs, each.unit, origin.says_cumulative):
                raise InputError(
                    origin.name,
                    None,
                    f"its deaths rise from each {each.unit} to the next, as a running (cumulative) total does."
                    f" If they are one, --deaths-are running-total gives each {each.unit} the difference from the last."
                    f" If each {each.unit} has only its own deaths, --deaths-are per-period reads them as they stand.",
                )


def _keys(intake: Intake) -> list[str]:
    return [*(name for name in intake.dimensions if name != "period"), "age_from", "age_to", "part"]


def _largest_group(intake: Intake, source: int, periods: Series) -> dict[str, float]:
    """The deaths by period of the row that has most."""
    names = [*(name for name in intake.varied_dimensions() if name != "period"), "age_from", "age_to", "part"]
    keys, listed = sql.identifiers(names), ", ".join(map(sql.literal, periods.spans))
    rows = f"from counts where source = {source} and deaths_min is not null and period in ({listed})"
    # Grouping by a hash takes a fraction of the time and memory that the labels would.
    largest = f"""
        with sums as (select min(rowid) as first_row, sum(deaths_min) as deaths {rows} group by hash({keys}))
        select {keys} from counts
        where rowid in (select first_row from sums where deaths = (select max(deaths) from sums))
        order by all limit 1
    """
    same = " and ".join(f"{sql.identifier(name)} is not distinct from ?" for name in names)
    deaths = {}
    for group in intake.con.execute(largest).fetchall():
        query = f"select period, max(deaths_min) {rows} and {same} group by period"
        deaths = dict(intake.con.execute(query, group).fetchall())
    return {period: deaths[period] for period in periods.spans if period in deaths}


def _runs(deaths: dict[str, float]) -> list[dict[str, float]]:
    """A total for the year to date starts again, and so falls by half or more."""
    runs: list[dict[str, float]] = []
    last = None
    for period, count in deaths.items():
        if last is None or count < last / 2:
            runs.append({})
        runs[-1][period] = last = count
    return runs


def _is_running(runs: list[dict[str, float]], unit: str, is_said: bool) -> bool:
    counts = [list(run.values()) for run in runs]
    steps = [(before, after) for run in counts for before, after in pairwise(run)]
    # A revision may lower a total a little.
    if not steps or any(after < 0.98 * before for before, after in steps):
        return False
    rises, falls = sum(after > before for before, after in steps), sum(after < before for before, after in steps)
    longest = max(counts, key=len)
    if rises <= 10 * falls or is_said:
        return rises > 10 * falls
    # Such as 100, 205, 298, 402: each step is about the first count.
    is_even = all(0.6 * run[0] <= after - before <= 1.6 * run[0] for run in counts for before, after in pairwise(run))
    if is_even and len(steps) >= 3 and len(longest) >= 4 and longest[0] >= 5:
        return True
    # A new cause may well rise for many years on end, but not in every month.
    is_long = len(longest) >= 6 and rises >= max(5, 4 * len(runs))
    # Real counts differ by chance. Steps that are all equal come from a formula.
    is_counted = len({after - before for before, after in steps}) > 1
    return unit != "year" and is_long and is_counted and longest[-1] >= max(10, 1.5 * longest[0])


def _take_differences(intake: Intake, source: int, periods: Series, runs: list[dict[str, float]]) -> None:
    """A count with none before it, or one that was revised downwards, leaves its period's deaths unknown."""
    every = periods.within(periods.whole)
    restarts = [next(iter(run)) for run in runs[1:]]
    month = {every[period].starts_on.month for period in restarts}
    first = next(iter(periods.spans))
    if periods.unit in ("month", "quarter", "half") and month == {every[first].starts_on.month}:
        restarts.append(first)
    types = {"period": "varchar", "before": "varchar", "is_restart": "boolean"}
    links = [(period, before, period in restarts) for before, period in pairwise([None, *every])]
    sql.create_table(intake.con, "links", types, links, temporary=True)
    same = " and ".join(f"own.{k} is not distinct from earlier.{k}" for k in map(sql.identifier, _keys(intake)))
    intake.con.execute(
        f"""
        update counts set
            deaths_read = {DEATHS_READ},
            deaths_min = if(most >= 0, greatest(least, 0), null),
            deaths_max = if(most >= 0, most, null),
            {", ".join(f"{name} = null" for name in PUBLISHED)}
        from (
            select distinct own.rowid as row,
                own.deaths_min - if(is_restart or own.deaths_max = 0, 0, earlier.deaths_max) as least,
                own.deaths_max - if(is_restart or own.deaths_max = 0, 0, earlier.deaths_min) as most
            from counts as own
            inner join links on own.period = links.period
            left join counts as earlier on earlier.source = own.source and earlier.period = links.before and {same}
            where own.source = {source} and own.cause is not null
        )
        where counts.rowid = row
        """
    )
    message = (
        f"{intake.origins[source].name}: each {periods.unit} has the difference of the running total from the last."
    )
    unknown = "" if first in restarts else f" {first} has no total before it, so its own deaths are not known."
    intake.note("running_total", message + unknown, "")
