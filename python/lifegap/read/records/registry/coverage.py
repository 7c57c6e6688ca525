"""How complete the lists are: years that they cover only in part, and deaths that have no cause yet."""

import calendar
from collections import defaultdict
from datetime import date, timedelta
from statistics import median

from lifegap import sql
from lifegap.errors import some_of
from lifegap.read.intake import Intake
from lifegap.read.records.months import Months
from lifegap.read.values.calendars import Span, months_from

# A stretch of time is missing where at least this many deaths were to be expected, and under a quarter came.
_TELLING_DEATHS = 12
_NO_RATES = "It has counts, and no rates or life expectancy."
_IF_WHOLE = "If no death is missing, give the list's time with --covers."


def mark_partial_periods(intake: Intake) -> None:
    if "period" in sql.column_types(intake.con, "listed") and not intake.settings.covers:
        _mark_partial_years(intake)
        _mark_cut_ends(intake)


def _mark_cut_ends(intake: Intake) -> None:
    """The first and last period may be cut, whatever their length: a list that stops on the 12th has a short month."""
    query = """
        select period, sum(n), min(make_date(year, month, coalesce(day, 1))),
            max(coalesce(make_date(year, month, day), last_day(make_date(year, month, 1)))), count(distinct day) = 1
        from listed where month is not null group by period order by 3
    """
    rows = [(row, span) for row in intake.con.execute(query).fetchall() if (span := intake.span(row[0]))]
    # Dates that all have one day were cut to their month.
    if not rows or all(row[4] for row, _ in rows):
        return
    listed = Span(rows[0][0][2], max(row[3] for row, _ in rows))
    daily = sum(row[1] for row, _ in rows) / listed.days
    for (period, *_), span in rows:
        lacking = (listed.starts_on - span.starts_on).days, (span.ends_on - listed.ends_on).days
        before, after = (days if days * daily >= _TELLING_DEATHS and days > span.days / 100 else 0 for days in lacking)
        if (before or after) and period not in intake.partial_periods and before + after < span.days:
            intake.partial_periods[period] = (span.days - before - after) / 365.25
            intake.cut_periods[period] = span
            message = (
                f"The list covers only a part of {period}: it has no deaths at its {'end' if after else 'start'}."
                " That period is marked partial."
            )
            intake.warn("partial_year", message, _remedy(intake, intake.partial_periods[period]))


def _mark_partial_years(intake: Intake) -> None:
    query = """
        select year, month, sum(n), min(day), max(day) from listed
        where month is not null and period in (
            select period from listed group by period
            having sum(n) filter (period = cast(year as varchar) and month is not null) > 0.9 * sum(n)
        ) and period = cast(year as varchar)
        group by all order by all
    """
    rows = intake.con.execute(query).fetchall()
    if len({month for _, month, *_ in rows}) < 2 and len({row[3:] for row in rows}) == 1 and len(rows) > 1:
        # Every death has one day of the year: the dates were cut to their year.
        return
    deaths: dict[int, dict[int, int]] = defaultdict(dict)
    for year, month, count, *_ in rows:
        deaths[year][month] = count
    spanned = sum(max(months) - min(months) + 1 for months in deaths.values())
    counts = [row[2] for row in rows]
    usual = median(counts) * len(counts) / spanned if rows else 0
    for year, months in deaths.items():
        missing = _months_lacking_deaths(
            months, min(usual, max(months.values())) if sum(months.values()) > usual else usual
        )
        days = sum(calendar.monthrange(year, month)[1] for month in range(1, 13) if month not in missing)
        if year == rows[-1][0] and rows[-1][1] not in missing and (cut := _days_cut(usual, *rows[-1])):
            days -= cut
        elif not missing:
            continue
        _mark(intake, year, missing, days, strays=sum(months.get(month, 0) for month in missing) / sum(months.values()))


def _months_lacking_deaths(deaths: dict[int, int], usual: float) -> list[int]:
    runs: list[list[int]] = [[]]
    for month in range(1, 13):
        if deaths.get(month, 0) < usual / 4:
            runs[-1].append(month)
        else:
            runs.append([])
    return [month for run in runs if len(run) * usual >= _TELLING_DEATHS for month in run]


def _days_cut(usual: float, year: int, month: int, deaths: int, first: int | None, last: int | None) -> int:
    """Of the last month, where the extract was taken before its end. Dates that all have one day say nothing."""
    days = calendar.monthrange(year, month)[1] - (last or 31)
    return days if first != last and days >= 3 and usual * days / 30 >= _TELLING_DEATHS else 0


def _mark(intake: Intake, year: int, missing: list[int], days: int, strays: float) -> None:
    covered = [month for month in range(1, 13) if month not in missing]
    length = days / (date(year + 1, 1, 1) - date(year, 1, 1)).days if covered and strays < 0.02 else None
    intake.kept(Months).lacking.update(months_from(year, month, 1) for month in missing)
    intake.partial_periods[str(year)] = length
    intake.cut_periods[str(year)] = (
        covered
        and (
            date(year, covered[0], 1),
            date(year + covered[-1] // 12, covered[-1] % 12 + 1, 1) - timedelta(1),
        )
    ) or (date(year, 1, 1), date(year, 12, 31))
    lacking = some_of((calendar.month_name[month] for month in missing), 12) or "the last days of December"
    message = (
        f"The list covers only a part of {year}: it has few or no deaths in {lacking}. That year is marked partial."
    )
    intake.warn("partial_year", message, _remedy(intake, length))


def _remedy(intake: Intake, length: float | None) -> str:
    if length and intake.settings.annualise:
        return f"Its rates are scaled to a year. {_IF_WHOLE}"
    return f"{_NO_RATES} --annualise scales it to a year. {_IF_WHOLE}" if length else f"{_NO_RATES} {_IF_WHOLE}"
