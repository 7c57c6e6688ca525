"""Periods that have no row. Each had no deaths, or an unknown number, as the source's rule and its counts allow."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

from lifegap import limits, sql
from lifegap.errors import some_of
from lifegap.read.intake import Intake
from lifegap.read.values import series
from lifegap.read.values.calendars import Span
from lifegap.read.values.series import Series

# Where every period has this many deaths, one with no row is missing, and not empty.
_MANY_DEATHS = 20


class Gap(NamedTuple):
    """Periods in a row that the deaths lack."""

    spans: dict[str, Span]
    # The period whose groups and ages they take.
    neighbour: str
    # zero, unknown, or outside for those before or after the deaths that may have had none.
    reading: str
    could_be_zero: bool


def fill(intake: Intake) -> None:
    gaps = list(find(intake))
    added = [(period, gap) for gap in gaps if gap.reading != "outside" for period in gap.spans]
    if added:
        rows = [(period, gap.neighbour, 0 if gap.reading == "zero" else None) for period, gap in added]
        types = {"added": "varchar", "period": "varchar", "deaths": "double"}
        sql.create_table(intake.con, "gaps", types, rows, temporary=True)
        joined = "from counts inner join gaps using (period) where cause is not null"
        size = sql.scalar(intake.con, f"select count(*) {joined}")
        advice = "Give the periods that follow one another as one dataset."
        limits.check(intake.dataset.name, "rows of periods with no row", size, limits.FILLED_ROWS, advice)
        keys = intake.cell_keys("period")
        intake.con.execute(
            f"""
            insert into counts by name
            select min(source) as source, added as period, {keys}, deaths as deaths_min, deaths as deaths_max
            {joined} group by all
            """
        )
        intake.dated_periods |= {p: gap.spans[p] for p, gap in added if gap.neighbour in intake.dated_periods}
    # A year that is simply missing does not bend a trend, as one that was left out for having few deaths would.
    missing = [p for p, gap in added if gap.reading == "unknown" and not gap.could_be_zero and p.isdigit()]
    left_out = (*intake.settings.trend_leave_out, *(f"{year}-{year}" for year in missing))
    intake.settings = replace(intake.settings, trend_leave_out=left_out)
    _say(intake, gaps)


def find(intake: Intake) -> Iterator[Gap]:
    # The largest row stands for a table's period, whose rows may hold totals. A list has no totals but All.
    query = "select period, {} from counts where cause is not null group by period"
    size = (
        "coalesce(sum(deaths_max) filter (cause = 'All'), sum(deaths_max))"
        if intake.deaths_are_records()
        else "max(deaths_max)"
    )
    deaths = dict(intake.con.execute(query.format(size)).fetchall())
    every = series.find(deaths, intake.span, intake.weeks)
    for own in every:
        others = [span for period in deaths if period not in own.spans and (span := intake.span(period))]
        # Rates that came without counts are taken to be of many deaths.
        counts = [math.inf if deaths[period] is None else deaths[period] for period in own.spans]
        yield from _gaps(intake, own, counts, others)


def _gaps(intake: Intake, own: Series, deaths: list[float], others: list[Span]) -> Iterator[Gap]:
    settings, are_lists = intake.settings, intake.deaths_are_records()
    covered = series.stated(settings.covers)
    peopled = [span for period in intake.levels("period", "population is not null") if (span := intake.span(period))]
    expected = peopled + series.stated((*settings.baseline, *(s for s in settings.excess_span if "9999" not in s)))
    reach = [own.whole, *(covered or (expected if settings.absent_is_zero or are_lists else []))]
    every = own.within(Span(min(span.starts_on for span in reach), max(span.ends_on for span in reach)))
    inner = [period for period, span in every.items() if own.whole.holds(span)]
    known = [count for count in deaths if count < math.inf]
    mean = sum(known) / (len(inner) - len(deaths) + len(known)) if known else math.inf
    is_sparse = min(deaths) < _MANY_DEATHS
    step = math.gcd(*(b - a for a, b in pairwise(place for place, period in enumerate(inner) if period in own.spans)))
    # Such as every fifth year, or a few years far apart.
    is_selection = (step > 1 and own.unit == "year") or (not is_sparse and (step > 1 or len(inner) > 2 * len(deaths)))

    def kind(period: str) -> tuple[bool, bool, bool] | None:
        """Whether it is between periods that have rows, within `covers`, and within the population or the baseline."""
        span = every[period]
        if period in own.spans or _is_given_otherwise(span, own, others):
            return None
        is_covered = any(each.overlap(span) > span.years / 2 for each in covered)
        if covered and not is_covered:
            return None
        return own.whole.holds(span), is_covered, any(each.holds(span) for each in expected)

    for found, periods in groupby(every, kind):
        if not found:
            continue
        is_inner, is_covered, is_expected = found
        spans = {period: every[period] for period in periods}
        # The chance that any run of periods is empty by luck is then over one in a thousand.
        is_likely = len(spans) * mean < math.log(1000 * len(inner))
        if is_covered:
            reading = "zero" if settings.absent_is_zero or are_lists else "unknown"
        elif not is_inner:
            reading = "" if not (is_expected and is_likely) else "outside" if are_lists else "zero"
        elif are_lists:
            reading = "zero" if is_likely else "" if is_selection else "unknown"
        elif settings.absent_is_zero and is_sparse and (is_expected or not is_selection):
            reading = "zero"
        else:
            reading = "" if is_selection else "unknown"
        if reading:
            start = next(iter(spans.values())).starts_on
            neighbour = min(own.spans, key=lambda period: abs(own.spans[period].starts_on - start))
            yield Gap(spans, neighbour, reading, is_sparse)


def _is_given_otherwise(span: Span, own: Series, others: list[Span]) -> bool:
    """As a year is by its months, and a month by a year that has no months."""
    return any(
        other.overlap(span) and not (other.holds(span) and any(map(other.holds, own.spans.values())))
        for other in others
    )


def _say(intake: Intake, gaps: list[Gap]) -> None:
    def named(reading: str) -> str:
        return some_of(period for gap in gaps if gap.reading == reading for period in gap.spans)

    def covers() -> str:
        spans = [span for gap in gaps for span in gap.spans.values()]
        spans += filter(None, map(intake.span, intake.levels("period", "cause is not null")))
        return f"--covers {min(span.starts_on for span in spans)}..{max(span.ends_on for span in spans)}"

    if zero := named("zero"):
        intake.note("periods_without_deaths", f"There is no row for {zero}, which was read as no deaths.", "")
    if unknown := named("unknown"):
        rule = "" if intake.settings.absent_is_zero or intake.deaths_are_records() else "use --absent-is-zero, and "
        intake.warn(
            "periods_without_rows",
            f"There is no row for {unknown}, so the deaths then are not known.",
            f"If some are missing or hidden, add their rows. If nobody died then, {rule}give --covers the whole"
            " time that the files cover, whose first and last periods may have no rows either.",
        )
    if outside := named("outside"):
        intake.warn(
            "periods_beyond_list",
            f"The list has no death in {outside}, which has no figures. With so few deaths, there may have been none.",
            f"If the list covers that time, {covers()} counts it as 0. If not, give --covers the list's own time.",
        )
