"""Decides how a table's numbered weeks are counted. Only the weeks round New Year tell the ways apart."""

import math
import re
from statistics import median

from lifegap.catalogue.settings import WEEKS
from lifegap.errors import LifegapError, some_of
from lifegap.read.intake import Intake
from lifegap.read.values import calendars
from lifegap.read.values.calendars import Span

_WORDS = {
    "iso": "ISO's, from Monday",
    "mmwr": "CDC's, from Sunday",
    "january": "seven days each from 1 January",
    "sunday": "from Sunday, and cut at New Year",
    "monday": "from Monday, and cut at New Year",
}
# In Poisson deviance, a fit that is better by this much is not so by chance.
_CLEARLY_BETTER = 10


def settle(intake: Intake) -> None:
    labels = [label for label in intake.levels("period") if re.fullmatch(r"\d{4}-W\d\d", label)]
    if not (undated := [label for label in labels if label not in intake.dated_periods]):
        return
    numbers = {int(label[-2:]) for label in labels}
    years = range(int(labels[0][:4]), int(labels[-1][:4]) + 1)
    # A table of several years that never has a week 53 may have put its days into week 52.
    last = 52 if max(numbers) == 52 and len(years) > 1 else 54
    calendars_of = {
        scheme: {
            label: span
            for year in years
            for label, span in calendars.weeks_of(year, scheme, first=int(0 not in numbers), last=last).items()
        }
        for scheme in ([intake.settings.weeks] if intake.settings.weeks else WEEKS)
    }
    possible = {scheme: weeks for scheme, weeks in calendars_of.items() if set(labels) <= set(weeks)}
    if not possible:
        odd = min(([label for label in labels if label not in weeks] for weeks in calendars_of.values()), key=len)
        raise LifegapError(
            f"{_files(intake)}: there is no week {some_of(odd)}, if weeks are {' or '.join(calendars_of)}."
            " Correct it, or give each week columns named start date and end date."
        )
    scheme = _best(intake, possible)
    intake.weeks = possible[scheme]
    intake.dated_periods |= {label: possible[scheme][label] for label in undated}
    if not intake.settings.weeks:
        intake.note("weeks_found", f"Weeks were read as {_WORDS[scheme]}.", "If they are not, set --weeks.")


def _files(intake: Intake) -> str:
    query = "select distinct source from counts where period like '____-W__' order by 1"
    return some_of(intake.origins[source].name for (source,) in intake.con.execute(query).fetchall())


def _best(intake: Intake, possible: dict[str, dict[str, Span]]) -> str:
    """The scheme under which each week's deaths best match its days. Whole weeks win unless they clearly fit worse."""
    query = """
        select period, sum(deaths_min + deaths_max) / 2 from counts where period like '____-W__' and deaths_min >= 0
        group by period order by period
    """
    deaths: dict[str, float] = dict(intake.con.execute(query).fetchall())
    misfit = {scheme: _misfit(deaths, weeks) for scheme, weeks in possible.items()}
    best = min(possible, key=misfit.__getitem__)
    if whole := next((scheme for scheme in ("iso", "mmwr") if scheme in possible), None):
        # Holidays delay registrations, so only a far better fit shows that weeks are short.
        return best if misfit[whole] > _CLEARLY_BETTER + 4 * misfit[best] else whole

    def lengths(scheme: str) -> list[int]:
        return [possible[scheme][label].days for label in deaths]

    close = [scheme for scheme in possible if misfit[scheme] < misfit[best] + _CLEARLY_BETTER]
    if all(lengths(scheme) == lengths(best) for scheme in close):
        return best
    raise LifegapError(
        f"{_files(intake)}: the weeks are neither ISO's nor CDC's, so those at New Year have under seven days."
        f" Say how they are counted: {'; '.join(f'--weeks {scheme} for {_WORDS[scheme]}' for scheme in close)}."
    )


def _misfit(deaths: dict[str, float], weeks: dict[str, Span]) -> float:
    """The deviance of the weeks at New Year, each from the daily deaths of the four nearest weeks that are whole."""
    labels = list(deaths)
    is_whole = [1 < int(label[-2:]) < 52 for label in labels]
    total = 0.0
    for place, label in enumerate(labels):
        near = [other for other in range(max(0, place - 6), min(len(labels), place + 7)) if is_whole[other]]
        if near and not is_whole[place]:
            usual = median(deaths[labels[other]] for other in sorted(near, key=lambda other: abs(other - place))[:4])
            observed, expected = deaths[label] + 0.5, usual * weeks[label].days / 7 + 0.5
            total += 2 * (observed * math.log(observed / expected) - observed + expected)
    return total
