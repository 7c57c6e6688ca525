"""Decides the day of the data, and from when its deaths and their causes are provisional. See docs/provisional.md."""

from datetime import date, timedelta

from lifegap.errors import LifegapError
from lifegap.fits.completeness import forecast
from lifegap.fits.completeness.triangles import History as DeathHistory
from lifegap.fits.completeness.triangles import history_of
from lifegap.read.hierarchy.by_cause.pending import Waiting
from lifegap.read.intake import Intake
from lifegap.read.records.registry.history import History
from lifegap.read.records.registry.progress import Progress, is_heaped
from lifegap.read.values.calendars import Span, months_from

_MONTHS_FILLING = 6
_YEAR = timedelta(days=365)


def settle(intake: Intake) -> None:
    settings = intake.settings
    spans = {
        period: Span(*intake.cut_periods.get(period, span))
        for period in intake.levels("period", "cause is not null and coalesce(deaths_max, rate) > 0")
        if (span := intake.span(period))
    }
    listed = intake.kept(History).progress
    # A table of later deaths may follow a list.
    tabled = intake.levels("period", f"deaths_max > 0 and not {intake.sources('list of deaths')}") if listed else []
    if listed and any(spans[period].starts_on > listed.as_of for period in tabled if period in spans):
        listed = None
    intake.as_of = as_of = _as_of(intake, spans, listed)
    if settings.provisional_from == "none":
        return
    reason, history = None, history_of(intake.snapshots, as_of) if as_of else None
    if settings.provisional_from:
        intake.provisional_from, reason = (
            date.fromisoformat(settings.provisional_from),
            "the setting provisional_from says so",
        )
    elif as_of:
        first, reason = _filling(intake, as_of, spans, listed, history)
        last = listed.last_month if listed else max((span.ends_on for span in spans.values()), default=as_of)
        intake.provisional_from = first if reason and first <= last else None
    if as_of and not settings.causes_final and intake.kept(Waiting).periods:
        intake.pending_from = _pending_from(intake, as_of, spans, listed)
    _say(intake, reason, history)


def _as_of(intake: Intake, spans: dict[str, Span], listed: Progress | None) -> date | None:
    if not intake.settings.as_of:
        return listed.as_of if listed else intake.extracted_on or max((s.ends_on for s in spans.values()), default=None)
    as_of = date.fromisoformat(intake.settings.as_of)
    dying = intake.levels("period", "deaths_min > 0")
    if later := [period for period in dying if period in spans and spans[period].starts_on > as_of]:
        raise LifegapError(
            f"{intake.dataset.name}: as_of is {as_of}, but there are deaths in {later[-1]}."
            " Give the day on which the latest file was extracted with --as-of."
        )
    if listed and listed.taken_by and as_of > listed.taken_by:
        raise LifegapError(
            f"{intake.dataset.name}: as_of is {as_of}, but the list looks as if it was extracted by {listed.as_of}."
            " Its last months would pass for complete. Give the day of the extract, or leave out --as-of."
        )
    return as_of


def _filling(
    intake: Intake, as_of: date, spans: dict[str, Span], listed: Progress | None, history: DeathHistory | None
) -> tuple[date, str | None]:
    """The first day whose deaths may still be coming in, and the reason to think that they are."""
    months = max(_MONTHS_FILLING, forecast.last_filling_lag(history) if history else 0)
    first = months_from(as_of.year, as_of.month - months, 1).starts_on
    slow = f", and registration has taken up to {months} months" if months > _MONTHS_FILLING else ""
    if intake.settings.as_of:
        return first, f"the data was extracted on {as_of}{slow}"
    if listed and listed.sign:
        return first, listed.sign + slow
    labelled = [
        span for period, span in spans.items() if period in intake.provisional_periods and span.ends_on >= first
    ]
    if labelled:
        return min(labelled, key=lambda span: (span.ends_on, span.days)).starts_on, "the source calls them provisional"
    return first, None


def _pending_from(intake: Intake, as_of: date, spans: dict[str, Span], listed: Progress | None) -> date | None:
    """In data that is otherwise final, a steady few with no cause will never get one."""
    is_filling = intake.provisional_from is not None
    if listed:
        is_recent = listed.last_month > as_of - _YEAR
        return listed.pending_from if is_recent and (is_filling or listed.sign) else None
    waiting = intake.kept(Waiting)
    recent = [period for period, span in spans.items() if span.ends_on > as_of - _YEAR]
    earlier = [period for period in spans if period not in recent]
    sums = [sum(waiting.shares.get(p, (0, 0))[place] for p in part) for part in (recent, earlier) for place in (0, 1)]
    if is_filling or is_heaped(*sums) or (not earlier and waiting.is_said):
        return min((spans[period].starts_on for period in recent if period in waiting.periods), default=None)
    return None


def _say(intake: Intake, reason: str | None, history: DeathHistory | None) -> None:
    said, remedies = [], ["If the data is final, use --provisional-from none."]
    if first := intake.provisional_from:
        said.append(f"Deaths from {first} on are provisional, since {reason}. More may yet be registered.")
        if not intake.settings.as_of and not intake.extracted_on:
            remedies.append(f"The data is taken to be as of {intake.as_of}: if it was extracted later, give --as-of.")
    if intake.pending_from and not (first and first <= intake.pending_from):
        said.append(f"Counts by cause are provisional from {intake.pending_from}, since some deaths have no cause yet.")
    if said:
        if history and (history.of_registrations or history.of_extracts):
            said.append("The table predicted_deaths has estimates of the final counts.")
        else:
            said.append("Completeness cannot be estimated without a list's dates of registration or earlier extracts.")
        intake.note("provisional", " ".join(said), " ".join(remedies))
