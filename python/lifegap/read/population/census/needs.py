"""What the deaths say of the population that they need."""

import re

from lifegap.read.intake import Intake
from lifegap.read.timeline import gaps
from lifegap.read.values import labels
from lifegap.read.values.labels import LEFT_OUT

_DEATHS = "cause is not null"


def filters(intake: Intake, heading: str) -> list[str]:
    """The values of the exports' filters whose names match."""
    pairs = (
        part.partition(": ") for origin in intake.origins_of_deaths() for part in (origin.filters or "").split("; ")
    )
    return [values for name, _, values in pairs if values and re.search(heading, name, re.IGNORECASE)]


def only_filters(intake: Intake, heading: str) -> list[str]:
    """Those that chose one value, if every file of deaths has such a filter."""
    found = [values for values in filters(intake, heading) if ", " not in values]
    return found if len(found) == len(intake.origins_of_deaths()) else []


def recoded(intake: Intake, dimension: str) -> dict[str, list[str]]:
    """Each level that the deaths will have after `recode`, with the labels that become it."""
    given = intake.value_in(intake.settings.recode, dimension) or {}
    changes = {intake.label(dimension, old): new for old, new in given.items()}
    found: dict[str, list[str]] = {}
    for label in intake.levels(dimension, _DEATHS):
        new = changes.get(label)
        if new != LEFT_OUT and not labels.is_unknown(target := intake.label(dimension, new) if new else label):
            found.setdefault(target, []).append(label)
    return found


def periods(intake: Intake) -> dict[str, list[int]]:
    """The periods that need a population, each with the years whose people add up to its person-years."""
    found: dict[str, list[int]] = {}
    spans = {label: intake.span(label) for label in intake.levels("period", _DEATHS)}
    spans |= {label: span for gap in gaps.find(intake) if gap.reading == "zero" for label, span in gap.spans.items()}
    for label, span in spans.items():
        years = [span[0].year, span[1].year] if span else list(map(int, re.findall(r"\b(?:19|20)\d\d\b", label)))
        between = list(range(min(years), max(years) + 1)) if years else []
        if re.fullmatch(r"\d{4}(, \d{4})+", label):
            found[label] = years
        elif re.fullmatch(r"\d{4}-\d{4}", label) and label not in intake.dated_periods:
            found[label] = between
        else:
            # Months, weeks and financial years take their people from the calendar years, later on.
            found |= {str(year): [year] for year in between}
    return found
