"""The period that the setting `reference` names, which later periods are compared with."""

from dataclasses import replace

from lifegap.errors import LifegapError, choices, some_of
from lifegap.read.intake import Intake
from lifegap.read.values.calendars import Span, months_from


def settle(intake: Intake) -> None:
    """Store it under the key `period`, with the label that the tables give it."""
    given = intake.settings.reference
    if (text := intake.value_in(given, "period")) is None:
        return
    spans, name = _periods(intake), f"{intake.dataset.name}: reference names the period {text}"
    label = next((each for each in spans if each.casefold() == text.strip().replace("–", "-").casefold()), None)
    if label is None:
        raise LifegapError(f"{name}, which is not in the data. {choices(text, list(spans))}")
    if label in intake.partial_periods:
        whole = [each for each in spans if each not in intake.partial_periods]
        raise LifegapError(f"{name}, which is incomplete. The whole periods are {some_of(whole, 30)}.")
    own = spans[label]
    if not any(each.starts_on > own.starts_on and abs(each.days - own.days) <= 7 for each in spans.values()):
        raise LifegapError(f"{name}, and no later period has its length. The periods are {some_of(spans, 30)}.")
    others = {key: level for key, level in given.items() if intake.dimension_named(key) != "period"}
    intake.settings = replace(intake.settings, reference=others | {"period": label})


def _periods(intake: Intake) -> dict[str, Span]:
    """Those of the deaths, with the windows that `pool` makes of them."""
    found = {each: span for each in intake.levels("period", "cause is not null") if (span := intake.span(each))}
    years = {int(each) for each in found if each.isdigit() and each not in intake.partial_periods}
    windows = {
        f"{first}-{first + size - 1}": Span(found[str(first)].starts_on, found[str(first + size - 1)].ends_on)
        for size in intake.settings.pool
        for first in sorted(years)
        if size > 1 and years.issuperset(range(first, first + size))
    }
    # A month, a quarter or a week is compared with the same part of a year that is named.
    of_parts = {
        str(span.ends_on.year): months_from(span.ends_on.year, 1, 12) for span in found.values() if span.days < 360
    }
    return of_parts | (found if 1 in intake.settings.pool else {}) | windows
