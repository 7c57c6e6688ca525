"""Cuts the areas into fifths of the population by a score of theirs, such as an index of deprivation."""

import math
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress

from lifegap.errors import InputError, LifegapError, some_of
from lifegap.read.hierarchy.groupings.grouping import Grouping
from lifegap.read.intake import Intake
from lifegap.read.io.delimited import Row
from lifegap.read.values import labels, numbers

_LEVELS = ("Fifth 1 (lowest)", "Fifth 2", "Fifth 3", "Fifth 4", "Fifth 5 (highest)")


def _number(text: str) -> float | None:
    with suppress(ValueError):
        number = float(text.replace("−", "-").replace(",", ".").removesuffix("%"))
        return number if math.isfinite(number) else None
    return None


def scores_in(
    intake: Intake, file: str, name: str, rows: list[Row], areas: list[str | None], index: int
) -> dict[str, float | None]:
    """Each area's, if the setting `fifths` names the column, or it has fractions that most areas do not share."""
    cells = [(line, area, cells[index].strip()) for (line, cells), area in zip(rows, areas, strict=True) if area]
    given = {text: _number(text) for _, _, text in cells if text and not numbers.is_missing(text)}
    is_named = labels.key(name) in map(labels.key, intake.settings.fifths)
    are_many = None not in given.values() and len(given) > max(len(_LEVELS), len(cells) / 2)
    if not (is_named or (are_many and any(score and score % 1 for score in given.values()))):
        if are_many:
            message = f"{file}: {name} has {len(given)} numbers, and each was taken for a group of areas."
            intake.warn("score_suspected", message, f"If it is a score, use --fifths '{name}'.")
        return {}
    found: dict[str, float | None] = {}
    for line, area, text in cells:
        if text in given and (given[text] is None or _may_be_thousands(text, given)):
            raise InputError(file, line, f"the score {text!r} of {name} is no plain number. Write it as 1234.5.")
        if found.setdefault(area, given.get(text)) != given.get(text):
            raise InputError(file, line, f"{area} has two scores of {name}. Remove one.")
    return found


def _may_be_thousands(text: str, others: Mapping[str, object]) -> bool:
    """Scores such as 950 and 1,200 would be put in the wrong order if the comma were a decimal mark."""
    return len(text.partition(",")[2]) == 3 and any(each.isdecimal() and len(each) == 3 for each in others)


def of(intake: Intake, name: str, file: str, scores: Mapping[str, float | None], advice: str) -> Grouping:
    """Areas are never split, and those with one score stay together: each goes where the middle of its people falls."""
    people = _people(intake)
    if lacking := [area for area, score in scores.items() if score is not None and not people.get(area)]:
        raise LifegapError(f"{file}: {some_of(lacking)} has no population, so {name} cannot be cut into fifths of it.")
    at_score: dict[float, float] = defaultdict(float)
    for area, score in scores.items():
        if score is not None:
            at_score[score] += people[area]
    everyone, below, levels = sum(at_score.values()), 0.0, {}
    for score in sorted(at_score):
        levels[score] = _LEVELS[int(len(_LEVELS) * (below + at_score[score] / 2) / everyone)]
        below += at_score[score]
    spans = {level: [score for score in levels if levels[score] == level] for level in dict.fromkeys(levels.values())}
    said = "; ".join(
        f"{level}: {own[0]:g} to {own[-1]:g}, {sum(map(at_score.__getitem__, own)) / everyone:.0%}"
        for level, own in spans.items()
    )
    remedy = f"The indices of inequality run from the lowest to the highest. To turn them, use --order '{name}=...'."
    intake.note("fifths", f"{name} was cut into fifths of the population. {said}.", remedy)
    by_area = {area: None if score is None else levels[score] for area, score in scores.items()}
    return Grouping(name, file, by_area, order=_LEVELS, advice=advice)


def _people(intake: Intake) -> dict[str, float]:
    """Over all periods. Only the areas' shares matter, so totals that each has beside its parts do no harm."""
    cells = f"select {intake.cell_keys('cause')}, max(population) as people from counts group by all"
    return dict(intake.con.execute(f"select area, sum(people) from ({cells}) group by area").fetchall())
