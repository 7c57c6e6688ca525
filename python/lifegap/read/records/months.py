"""The setting `months_from`: death records are counted a second time, by month.

Those rows wait in the table `months`, so that the readers fit, check and describe the years as they would without them.
They join `counts` only for the steps that change its labels or its ranges, and at the end.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta

from lifegap import sql
from lifegap.errors import some_of
from lifegap.read.intake import Intake
from lifegap.read.values import series
from lifegap.read.values.calendars import Span, months_from

# A year is not divided if more of its deaths than this have no month.
_MOST_UNDATED = 0.1
# A whole year that has so many deaths, all in one month, had its dates cut to the year.
_TOO_MANY_FOR_ONE_MONTH = 12
# The last days of the last month are missing if this many deaths were to be expected in them, and none came.
_TELLING_DEATHS = 3
# So near to the day of the data, days with no deaths are waiting for their registrations, and are not missing.
_REGISTRATION = timedelta(days=14)


def _label(month: Span) -> str:
    return f"{month.starts_on:%Y-%m}"


class Months:
    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        self._deaths: Counter[Span] = Counter()
        self._undated: Counter[int] = Counter()
        self._days: set[date] = set()
        # Those that a list has few or no deaths in, so that it cannot have them all.
        self.lacking: set[Span] = set()

    def of(self, records: str) -> str | None:
        """Takes a query of records with their `month` and `day`. Gives those to count again, with months as periods."""
        intake = self._intake
        if not (first := intake.settings.months_from):
            return None
        of_years = f"from ({records}) where regexp_full_match(period, '[0-9]{{4}}')"
        query = f"select cast(period as integer), month, day, sum(n) {of_years} group by all"
        for year, number, day, deaths in intake.con.execute(query).fetchall():
            if number is None:
                self._undated[year] += deaths
                continue
            self._deaths[month := months_from(year, number, 1)] += deaths
            self._days |= {date(year, number, day)} if day else set()
            intake.months |= {_label(month)} if year >= first else set()
        label = "printf('%s-%02d', period, month)"
        return f"select * replace ({label} as period) {of_years} and period >= '{first}' and month is not null"

    def set_aside(self) -> None:
        if labels := ", ".join(map(sql.literal, self._intake.months)):
            rows = f"from counts where period in ({labels}) and {self._intake.of_records()}"
            sql.append(self._intake.con, f"(select * replace (0e0 as deaths_read) {rows})", "months")
            self._intake.con.execute(f"delete {rows}")

    def _bring_back(self) -> None:
        intake = self._intake
        if intake.months:
            kept, counted = (sql.column_types(intake.con, table) for table in ("months", "counts"))
            selected = {name: sql.identifier(name) for name in kept if name in counted}
            selected |= {name: f"coalesce({selected.get(name, 'null')}, 'All')" for name in intake.dimensions}
            intake.con.execute(
                f"insert into counts ({sql.identifiers(selected)}) select {', '.join(selected.values())} from months;"
                " drop table months"
            )

    @contextmanager
    def among_counts(self) -> Iterator[None]:
        self._bring_back()
        yield
        self.set_aside()

    def can_divide(self, year: int) -> bool:
        """Whether nearly all of its deaths have a real month."""
        counts = [deaths for month, deaths in self._deaths.items() if month.starts_on.year == year]
        if len(counts) == 1 and counts[0] >= _TOO_MANY_FOR_ONE_MONTH and self._is_whole(year):
            return False
        return self._undated[year] <= _MOST_UNDATED * (sum(counts) + self._undated[year])

    def _is_whole(self, year: int) -> bool:
        covered = series.stated(self._intake.settings.covers)
        is_covered = not covered or any(each.holds(months_from(year, 1, 12)) for each in covered)
        return is_covered and str(year) not in self._intake.partial_periods

    def finish(self) -> None:
        """Make each month a period: whole, partial, or with no deaths."""
        intake = self._intake
        if not intake.months:
            return
        counted = [int(period) for period in intake.levels("period", "deaths_min is not null") if period.isdigit()]
        years = [year for year in counted if year >= (intake.settings.months_from or 0)]
        self._say(years)
        self._bring_back()
        with_rows, intake.months = intake.months, set()
        covered = series.stated(intake.settings.covers) or self._listed()
        for month in (months_from(year, n, 1) for year in filter(self.can_divide, years) for n in range(1, 13)):
            shared = [] if month in self.lacking else [each for each in covered if each.overlap(month)]
            if shared or self._deaths[month]:
                self._declare(month, shared)
        intake.con.execute("delete from counts where list_contains(?, period)", [sorted(with_rows - intake.months)])
        intake.con.execute(
            f"""
            insert into counts by name
            select *, 0 as deaths_min, 0 as deaths_max, 0 as deaths_read
            from (
                select source, {intake.cell_keys("period")} from counts where deaths_min > 0
                order by age_from is null, {intake.cell_keys("period")} limit 1
            ), (select unnest(cast(? as varchar[])) as period)
            """,
            [sorted(intake.months - set(intake.levels("period")))],
        )

    def _declare(self, month: Span, covered: list[Span]) -> None:
        intake, label = self._intake, _label(month)
        intake.months.add(label)
        intake.dated_periods[label] = month
        if label[:4] in intake.doubtful_periods:
            intake.doubtful_periods.add(label)
        if not any(each.holds(month) for each in covered):
            intake.partial_periods[label] = sum(each.overlap(month) for each in covered) or None
            first, last = (covered or [month])[0].starts_on, (covered or [month])[-1].ends_on
            intake.cut_periods[label] = max(month.starts_on, first), min(month.ends_on, last)

    def _listed(self) -> list[Span]:
        """The time for which the records have every death, as their own dates show it."""
        if not (months := sorted(self._deaths.keys() - self.lacking)):
            return []
        intake = self._intake
        first, last = months[0].starts_on, months[-1].ends_on
        daily = sum(self._deaths[month] for month in months) / Span(first, last).days
        # Dates that all have one day were cut to their month.
        days = self._days if len({day.day for day in self._days}) > 1 else set()
        earliest = min((day for day in days if months[0].holds(Span(day, day))), default=first)
        latest = max((day for day in days if months[-1].holds(Span(day, day))), default=last)
        if self._is_whole(first.year):
            first = date(first.year, 1, 1)
        elif (earliest - first).days * daily >= _TELLING_DEATHS:
            first = earliest
        if (last - latest).days * daily >= _TELLING_DEATHS and not (last.month == 12 and self._is_whole(last.year)):
            last = latest
        if (as_of := intake.as_of) and intake.provisional_from and latest <= as_of <= latest + _REGISTRATION:
            last = as_of
            self.lacking.discard(months_from(as_of.year, as_of.month, 1))
        elif as_of and intake.settings.as_of:
            last = min(last, as_of)
        return [Span(first, last)]

    def _say(self, years: list[int]) -> None:
        remedy = "Fill in the dates of death. The year of each must be that of its period."
        if undivided := [str(year) for year in years if not self.can_divide(year)]:
            message = f"Over {_MOST_UNDATED:.0%} of the deaths of {some_of(undivided)} have no month, so it has none."
            self._intake.warn("year_without_months", message, remedy)
        if short := [str(year) for year in years if self.can_divide(year) and self._undated[year]]:
            message = (
                f"Some deaths of {some_of(short)} have no month. They count in their year, and in no month, quarter,"
                " year to date or rolling twelve months."
            )
            self._intake.warn("unknown_month", message, remedy)
