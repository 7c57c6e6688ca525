"""How far a list has got: the day on which it was extracted, and the signs that its last months are unfinished."""

import math
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from lifegap import sql
from lifegap.errors import InputError
from lifegap.read.intake import Intake
from lifegap.read.values import series
from lifegap.read.values.calendars import months_from
from lifegap.read.values.periods import month_end

# A day that so many deaths share is no person's date.
_MANY = 10
# Chance leaves a stretch of time empty once in 1,000 times, where so many deaths were to be expected.
_TELLING_DEATHS = 7
# A list that lacks only so many of its year's last days may be finished.
_HOLIDAYS = 3


@dataclass(frozen=True)
class Progress:
    # Private: that of its last death or registration.
    last_day: date
    # That day, rounded up if it is one of few deaths.
    as_of: date
    last_month: date
    # Why it seems unfinished, or None.
    sign: str | None
    # The first of its last twelve months in which a death waits for its cause.
    pending_from: date | None
    is_r99_heaped: bool
    # Private: the latest day on which it can have been extracted, where its dates show that.
    taken_by: date | None


def is_heaped(recent: float, recent_deaths: float, earlier: float, earlier_deaths: float) -> bool:
    """Whether some deaths have twice the share of recent ones that they had of earlier ones, beyond chance."""
    if not (recent and recent_deaths and earlier_deaths) or recent / recent_deaths < 2 * earlier / earlier_deaths:
        return False
    share, total = recent_deaths / (recent_deaths + earlier_deaths), recent + earlier
    expected = share * total
    deviance = recent * math.log(recent / expected) + (earlier and earlier * math.log(earlier / (total - expected)))
    return recent > 1 and deviance > 4


def refuse_later_deaths(intake: Intake, rows: str) -> None:
    if as_of := intake.settings.as_of:
        query = (
            f"select min((source, line)) from {rows} where make_date(year, coalesce(month, 1), coalesce(day, 1)) > ?"
        )
        if place := sql.scalar(intake.con, query, [date.fromisoformat(as_of)]):
            cause = (
                f"this death is after as_of, {as_of}. Give the day of the latest extract with --as-of, or correct it."
            )
            raise InputError(intake.origins[place[0]].name, place[1], cause)


def of(intake: Intake, rows: str) -> Progress | None:
    """Of some rows of `listed`. None if they do not give the months of their deaths."""
    con = intake.con
    query = f"""
        select count(distinct day) > 1, count(distinct (month, day)) > 1,
            sum(n) filter (month is not null) / sum(n), coalesce(sum(n) filter (registered is not null), 0) / sum(n)
        from {rows} where year is not null
    """
    has_days, has_months, dated, registered = con.execute(query).fetchall()[0]
    if not has_months or (dated or 0) < 0.5:
        return None
    # Dates that all have one day were cut to their month.
    day = "make_date(year, month, day)" if has_days else "last_day(make_date(year, month, 1))"
    deaths = _by_day(intake, day, rows)
    filed = _by_day(intake, "registered", rows) if registered > 0.5 else {}
    last_death = max(deaths)
    last_day = max(last_death, max(filed, default=last_death))
    is_shared = max(deaths.get(last_day, 0), filed.get(last_day, 0)) >= _MANY
    as_of = last_day if is_shared else _end_of_its_week(last_day)

    recent = months_from(last_death.year, last_death.month - 5, 6).starts_on
    query = f"""
        select make_date(year, month, 1) as first_day, sum(n),
            coalesce(sum(n) filter (is_pending or code between 'S' and 'T9999'), 0),
            coalesce(sum(n) filter (code = 'R99'), 0)
        from {rows} where first_day <= ? group by all order by all
    """
    months = con.execute(query, [last_death]).fetchall()
    # A short list's last month is compared with its others.
    recent = recent if months[0][0] < recent else months[-1][0]

    def heaps(column: int) -> bool:
        late, early = ([row for row in months if (row[0] >= recent) == is_late] for is_late in (True, False))
        sums = (sum(row[place] for row in part) for part in (late, early) for place in (column, 1))
        return not intake.settings.causes_final and is_heaped(*sums)

    is_r99_heaped = heaps(3)
    year_ago = months_from(last_death.year, last_death.month - 11, 1).starts_on
    waiting = [row[0] for row in months if row[0] >= year_ago and (row[2] or (is_r99_heaped and row[3]))]
    daily = _daily(deaths, last_death)
    lacking = (_end_of_its_year(intake, rows, last_death) - _covered_to(intake, last_death)).days
    ends_short = has_days and _ends_short(deaths, daily)
    is_cut_off = bool(filed) and _is_cut_off(intake, rows, day, last_death, last_day)
    signs = {
        "the list stops within a year": lacking > _HOLIDAYS and lacking * daily >= _TELLING_DEATHS,
        "the list's last months have deaths with no cause yet": heaps(2) or is_r99_heaped,
        "the list's last weeks are short of deaths": ends_short,
        "the dates of registration stop with the deaths": is_cut_off,
    }
    # Had it been extracted later, its registrations would have gone on, and its last weeks would have filled.
    wait = max(7, _TELLING_DEATHS / daily) if is_cut_off else 45 if ends_short and not filed else None
    taken_by = None if wait is None else last_day + timedelta(days=wait)
    sign = next((words for words, is_seen in signs.items() if is_seen), None)
    last_month, pending_from = last_death.replace(day=1), min(waiting, default=None)
    return Progress(last_day, as_of, last_month, sign, pending_from, is_r99_heaped, taken_by)


def _by_day(intake: Intake, day: str, rows: str) -> dict[date, int]:
    """The deaths of each day, without a few that lie far beyond all the others."""
    query = f"select {day} as own, sum(n) from {rows} where own is not null group by all order by all desc"
    found: dict[date, int] = dict(intake.con.execute(query).fetchall())
    most = min(max(3, sum(found.values()) / 500), sum(found.values()) / 5)
    last, beyond = max(found), 0
    for later, earlier in pairwise(found):
        if (beyond := beyond + found[later]) > most:
            break
        gap = (later - earlier).days
        if gap > 31 and gap * _daily(found, earlier) >= _TELLING_DEATHS + 4 * beyond:
            last = earlier
    return {own: count for own, count in found.items() if own <= last}


def _daily(deaths: dict[date, int], last: date) -> float:
    """The deaths of a day, in the year that ends with this one."""
    year = {day: count for day, count in deaths.items() if 0 <= (last - day).days < 365}
    return sum(year.values()) / max(30, min(365, (last - min(deaths)).days + 1))


def _end_of_its_week(day: date) -> date:
    """The 7th, the 14th, the 21st or the month's last day."""
    return month_end(day.year, day.month) if day.day > 21 else day.replace(day=7 * math.ceil(day.day / 7))


def _covered_to(intake: Intake, last_death: date) -> date:
    return max([last_death, *(span.ends_on for span in series.stated(intake.settings.covers))])


def _end_of_its_year(intake: Intake, rows: str, day: date) -> date:
    """That of the calendar, unless the list has years of its own, such as financial ones."""
    has_periods = "period" in sql.column_types(intake.con, "listed")
    periods = (
        sql.column(intake.con, f"select distinct period from {rows} where period is not null") if has_periods else []
    )
    spans = filter(None, map(intake.span, periods))
    ends = [span.ends_on for span in spans if span.days > 360 and span.starts_on <= day <= span.ends_on]
    return min(ends, default=date(day.year, 12, 31))


def _ends_short(deaths: dict[date, int], daily: float) -> bool:
    last = max(deaths)
    for days in (7, 14, 28):
        found, expected = sum(count for day, count in deaths.items() if (last - day).days < days), days * daily
        if found < min(0.75 * expected, expected - 3.5 * math.sqrt(expected)):
            return True
    return False


def _is_cut_off(intake: Intake, rows: str, day: str, last_death: date, last_day: date) -> bool:
    """Whether registration stops so soon after the deaths that, at the list's own delays, several are still to come."""
    query = f"""
        select sum(n * least(greatest(registered - {day} - $wait, 0), 365)) / 365
        from {rows} where {day} between $last - 729 and $last - 365 or ({day} > $last - 365 and $is_short)
    """
    first = sql.scalar(intake.con, f"select min({day}) from {rows}")
    wait = (last_day - last_death).days
    given = {"wait": wait, "last": last_death, "is_short": (last_death - first).days < 540}
    return wait <= 92 and (intake.con.execute(query, given).fetchall()[0][0] or 0) >= 3
