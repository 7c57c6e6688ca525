"""Totals over periods. They have no place in the tables, so they are compared here and then left out."""

from itertools import pairwise

from lifegap import sql
from lifegap.read.findings import DEATHS_READ, Check
from lifegap.read.intake import Intake


def settle(intake: Intake) -> None:
    """For the file that was just read, whose rows of the period All stand beside rows of named periods."""
    source, name = len(intake.origins) - 1, intake.origin.name
    rows = f"from counts where source = {source} and period = 'All'"
    if not sql.scalar(intake.con, f"select count(*) {rows}"):
        return
    spans = {
        period: intake.span(period) for period in intake.levels("period", f"source = {source} and period != 'All'")
    }
    dated = sorted((span, period) for period, span in spans.items() if span)
    # A year beside its months is their total too. Windows that overlap add up to nothing.
    wider = {period for span, period in dated if any(span.holds(other) for other, _ in dated if other != span)}
    terms = [span for span, period in dated if period not in wider]
    can_add = not any(one.overlap(other) for one, other in pairwise(terms))
    keys = [*(d for d in intake.dimensions if d != "period"), "age_from", "age_to", "part"]
    query = f"""
        with sums as (
            select count_if(period != 'All') as terms, count(deaths_min) = count(*) as is_complete,
                sum(deaths_min) filter (period != 'All') as low, max(deaths_min) filter (period = 'All') as least,
                sum(deaths_max) filter (period != 'All') as high, max(deaths_max) filter (period = 'All') as most,
                max(line) filter (period = 'All') as line
            from counts where source = {source} and cause is not null and not list_contains(?, period)
            group by {sql.identifiers(keys)}
        )
        select count(*), count_if(gap = 0), max(gap), arg_max(line, gap) filter (gap > 5 * sqrt(terms) + most / 100)
        from (select *, greatest(0, low - most, least - high) as gap from sums)
        where is_complete and low + least is not null
    """
    compared, agreed, worst, line = intake.con.execute(query, [["", *wider]]).fetchall()[0]
    if compared and can_add:
        message = f"{name}, line {line}: the total over all periods is not their sum." if line else None
        remedy = "Look for a period that is missing or mistyped." if line else None
        subject = f"deaths over period, file {source + 1}"
        intake.add_check(Check("published_total", subject, compared, agreed, worst, message, None, remedy))
    intake.pass_over("totals over periods", sql.scalar(intake.con, f"select sum({DEATHS_READ}) {rows}"))
    intake.con.execute(f"delete {rows}")
