"""What the lists tell of their own completeness: their deaths by month and cause, as they stood on earlier days."""

from datetime import date, timedelta

from lifegap import sql
from lifegap.fits.completeness.triangles import EXTRACT, MONTHS, REGISTRATION, WAITING, Count
from lifegap.read.intake import Intake
from lifegap.read.records import sorting
from lifegap.read.records.registry import progress
from lifegap.read.records.tally import Tally
from lifegap.read.values import icd
from lifegap.read.values.calendars import months_from
from lifegap.read.values.causes import PENDING
from lifegap.read.values.periods import month_end

# Files that end within this time of each other may be parts of one extract.
_APART = timedelta(days=21)


class History:
    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        # Of all the lists together.
        self.progress: progress.Progress | None = None

    def take(self, order: list[int]) -> None:
        """`order` has the lists from the earliest. The table `earlier` has the rows of `listed` that others replace."""
        intake, settings = self._intake, self._intake.settings
        standing = "(from listed anti join earlier using (source, line))"
        progress.refuse_later_deaths(intake, standing)
        self.progress = latest = progress.of(intake, standing)
        if not latest or not (latest.sign or settings.as_of or settings.provisional_from not in (None, "none")):
            return
        as_of = date.fromisoformat(settings.as_of) if settings.as_of else latest.as_of
        self._follow(order, months_from(as_of.year, as_of.month - MONTHS + 1, 1).starts_on, as_of)
        causes = self._sort(latest.is_r99_heaped)
        extracts = [progress.of(intake, f"(from listed where source = {source})") for source in order[:-1]]
        days = {as_of: len(order)}
        for place, own in reversed(list(enumerate(extracts, 1))):
            # A closed file does not tell when it was extracted. The others are taken to have had the latest's wait.
            if own and own.sign and (day := own.as_of + (as_of - latest.as_of)) <= min(days) - _APART:
                days[day] = place
        for day, place in days.items():
            self._add_extract(day, order[:place], causes)
        self._add_registrations(as_of if settings.as_of else latest.last_day)
        intake.con.execute("drop table followed; drop table sorted")

    def _follow(self, order: list[int], first: date, last: date) -> None:
        """Make the table `followed`: the recent rows, each with the place of the next list that has its death."""
        intake, settings = self._intake, self._intake.settings
        columns, kept = sql.column_types(intake.con, "listed"), ["true"]
        for text, level in settings.only.items():
            if (name := intake.dimension_named(text)) in columns:
                label = intake.label(name, level)
                kept.append(f"{sql.identifier(name)} in ({sql.literal(label)}, {sql.literal(f'Non-Hispanic {label}')})")
        if settings.ages:
            kept.append(f"age_from between {settings.ages[0]} and {settings.ages[1] or 999}")
        limited = sorting.limited(intake.kept(Tally).lists.values())
        intake.con.execute(
            f"""
            create table followed as
            select source, place, next_place, make_date(year, month, 1) as first_day, registered, n,
                dense_rank() over (order by code, mentions, named, is_pending, fits) as kind,
                code, mentions, named, is_pending, fits
            from (
                select *, list_position({order}, source) as place,
                    lead(place) over (
                        partition by coalesce(latest_source, source), coalesce(latest_line, line) order by place, line
                    ) as next_place,
                    {sorting.fits_sql(limited, "sex" if "sex" in columns else "'All'")} as fits
                from listed left join earlier using (source, line) where year >= {first.year}
            )
            where first_day between ? and ? and {" and ".join(kept)}
            """,
            [first, last],
        )

    def _sort(self, is_r99_heaped: bool) -> list[str]:
        """Make the table `sorted`: the causes that each kind of death surely counts in. Returns all the causes."""
        con, tally = self._intake.con, self._intake.kept(Tally)
        lists = [listed for listed in tally.lists.values() if listed]
        causes = {cause.name: cause for listed in lists for cause in listed if not (cause.parts or cause.part_of)}
        limited = sorting.limited(lists)
        related = [cause for cause in causes.values() if cause.is_mention and cause.codes]
        codes = sql.column(con, "select unnest(mentions) from followed union select code from followed")
        mentioned = sorting.mentions_sql(related, filter(None, codes)) if related else "[]"
        query = f"""
            select kind, code, named, is_pending, fits, {mentioned}
            from (select distinct kind, code, mentions, named, is_pending, fits from followed)
        """
        by_code: dict[tuple[str, ...], list[str]] = {}
        rows, can_wait = [], not self._intake.settings.causes_final
        for kind, code, named, is_pending, verdicts, mentions in con.execute(query).fetchall():
            fits = sorting.fits_of(limited, verdicts)
            if code and (code, *verdicts) not in by_code:
                found = sorting.causes_of(icd.span(code), lists, fits)
                by_code[code, *verdicts] = [name for name, is_sure in found.items() if is_sure and name in causes]
            own = {"All", *tally.wholes.values(), *by_code.get((code, *verdicts), ()), *filter(None, [named])}
            own |= {
                each["cause"]
                for each in mentions
                if each["is_sure"] and fits.get(each["cause"], sorting.YES) == sorting.YES
            }
            if can_wait and (is_pending or "S" <= (code or "") < "U" or (is_r99_heaped and code == "R99")):
                own.add(WAITING)
            rows += [(kind, cause) for cause in own]
        # A cause that holds a heap under R99 will lose deaths, which is not modelled.
        unknown = {PENDING, *tally.uncounted}
        unknown |= {name for key, names in by_code.items() if is_r99_heaped and key[0] == "R99" for name in names}
        rows = [row for row in rows if row[1] not in unknown]
        sql.create_table(con, "sorted", {"kind": "bigint", "cause": "varchar"}, rows)
        return sorted({"All", *causes, *(cause for _, cause in rows)} - unknown)

    def _add_extract(self, as_of: date, sources: list[int], causes: list[str]) -> None:
        """The deaths as these lists together have them."""
        con, place = self._intake.con, len(sources)
        query = "select source, min(first_day), max(first_day) from followed where first_day <= ? group by source"
        spans = {source: days for source, *days in con.execute(query, [as_of]).fetchall()}
        months = (months_from(as_of.year, as_of.month - lag, 1).starts_on for lag in range(MONTHS))
        files = {
            month: self._intake.origins[source].checksum.result()
            for month in months
            for source in sources
            if source in spans and spans[source][0] <= month <= spans[source][1]
        }
        if not files:
            return
        query = f"""
            select first_day, cause, sum(n) from followed join sorted using (kind)
            where place <= {place} and coalesce(next_place > {place}, true) group by all
        """
        # The zeros say which months and causes the snapshot has.
        deaths = {(month, "All"): 0 for month in files} | {(max(files), cause): 0 for cause in causes}
        deaths |= {(month, cause): count for month, cause, count in con.execute(query).fetchall() if month in files}
        self._intake.snapshots += [
            Count(EXTRACT, as_of, key[0], files[key[0]], key[1], n) for key, n in sorted(deaths.items())
        ]

    def _add_registrations(self, last_day: date) -> None:
        """Without the months before the first registration, and those in which over a fifth of the dates are blank."""
        is_month_end = last_day == month_end(last_day.year, last_day.month)
        query = """
            with standing as (from followed where next_place is null)
            select date_trunc('month', registered + to_months((day(registered) > ?)::integer))::date,
                first_day, cause, sum(n)
            from standing join sorted using (kind)
            where registered <= ? and first_day >= (select date_trunc('month', min(registered)) from standing)
                and first_day in (
                    select first_day from standing
                    group by 1 having sum(n) filter (registered is not null) > 0.8 * sum(n)
                )
            group by all order by all
        """
        rows = self._intake.con.execute(query, [31 if is_month_end else last_day.day, last_day]).fetchall()
        self._intake.snapshots += [Count(REGISTRATION, step, month, None, cause, n) for step, month, cause, n in rows]
