"""The setting `covers`: a period that reaches beyond it is partial, and has the length that it really covers."""

from lifegap.errors import LifegapError, some_of
from lifegap.read.intake import Intake
from lifegap.read.values import series


def cut_periods(intake: Intake) -> None:
    if not (covered := series.stated(intake.settings.covers)):
        return
    spans = {period: span for period in intake.levels("period", "cause is not null") if (span := intake.span(period))}
    if not spans:
        raise LifegapError(f"{intake.dataset.name}: covers has no effect, since the deaths have no years or dates.")
    dying = intake.levels("period", "deaths_min > 0")
    if outside := [p for p in dying if p in spans and not any(each.overlap(spans[p]) for each in covered)]:
        raise LifegapError(f"{intake.dataset.name}: there are deaths in {some_of(outside)}, which covers leaves out.")
    cut = []
    for period, span in spans.items():
        shared = [each for each in covered if each.overlap(span)]
        # Whole months and years are the natural way to name the time of some weeks.
        if any(each.holds(span) or (span.days <= 9 and each.months) for each in shared):
            continue
        cut.append(period)
        intake.partial_periods[period] = sum(each.overlap(span) for each in shared) or None
        if shared:
            days = max(span.starts_on, shared[0].starts_on), min(span.ends_on, shared[-1].ends_on)
            intake.cut_periods[period] = days
    if cut:
        message = f"The deaths cover only a part of {some_of(cut)}, which is marked partial."
        intake.note("partial_year", message, "It has counts and no rates. --annualise scales it to a year.")
