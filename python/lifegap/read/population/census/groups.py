"""Which of the Bureau's series, such as NHWA_MALE, add up to each sex and race of the deaths."""

import re
from collections.abc import Collection, Iterable
from itertools import product

from lifegap.read.intake import Intake
from lifegap.read.population.census import needs
from lifegap.read.values import labels
from lifegap.read.values.labels import ALL

# A set of the finest groups: origin, race and sex.
People = frozenset[tuple[str, str, str]]

# In the order of the codes of RACE. The columns of "alone or in combination", such as WAC, overlap these.
RACES = {"White": "WA", "Black": "BA", "AIAN": "IA", "Asian": "AA", "NHPI": "NA", "Multiracial": "TOM"}
_SEXES = {ALL: "POP", "Male": "MALE", "Female": "FEMALE"}
_OTHER = re.compile(r"(non hispanic )?(all )?others?( races?)?( non hispanic)?")


def _people(origin: str = "", race: str = "", sex: str = "POP") -> People:
    sexes = ["MALE", "FEMALE"] if sex == "POP" else [sex]
    return frozenset(product([origin] if origin else ["NH", "H"], [race] if race else RACES.values(), sexes))


SERIES = {
    f"{origin + race or 'TOT'}_{sex}": _people(origin, race, sex)
    for origin, race, sex in product(["", "NH", "H"], ["", *RACES.values()], _SEXES.values())
}


def _named(label: str, origin: str) -> People | None:
    """`origin` is that of a race whose label names none."""
    if label in (ALL, "Hispanic", "Non-Hispanic"):
        return _people({ALL: "", "Hispanic": "H", "Non-Hispanic": "NH"}[label])
    found: People = frozenset()
    prefix, _, rest = label.partition(" ")
    if prefix in ("Hispanic", "Non-Hispanic"):
        origin, label = "H" if prefix == "Hispanic" else "NH", rest
    for part in label.split(" + "):
        race = labels.standard_label("race_ethnicity", part)
        if race not in (*RACES, "API"):
            return None
        found = found.union(
            *(_people(origin, RACES[each]) for each in (["Asian", "NHPI"] if race == "API" else [race]))
        )
    return found


def _is_bridged(intake: Intake, races: Collection[str]) -> bool:
    has_api = any(race.endswith("API") for race in races)
    return "bridged" in intake.race_schemes or (has_api and not any(race.endswith("Multiracial") for race in races))


def _races(intake: Intake) -> dict[str, People | None]:
    targets = needs.recoded(intake, "race_ethnicity")
    origin = "NH" if any(target == "Hispanic" or target.startswith("Non-Hispanic ") for target in targets) else ""
    found: dict[str, People | None] = {}
    for target, own in targets.items():
        is_known = _named(target, origin) or _OTHER.fullmatch(labels.key(target))
        found |= {label: _named(label, origin) for label in ([target] if is_known else own)}
    if ALL in found and any("not hispanic" in text.lower() for text in needs.only_filters(intake, "hispanic origin")):
        # WONDER's total over races is of the origin that the export was limited to.
        found[ALL] = _people("NH")
    parts = {label: people for label, people in found.items() if label != ALL}
    unknown = [label for label, people in parts.items() if not people]
    taken = frozenset().union(*(people for people in parts.values() if people))
    if len(unknown) == 1 and taken and _OTHER.fullmatch(labels.key(unknown[0])):
        found[unknown[0]] = _people("NH" if "non hispanic" in labels.key(unknown[0]) else "") - taken
    elif _is_bridged(intake, parts) and (intake.deaths_are_records() or _people() - taken <= _people(race="TOM")):
        # Bridged races share out the deaths of people of several races, so those people count in the total.
        if ALL not in found:
            found[labels.UNKNOWN] = _people() - taken
    elif taken and not unknown and intake.deaths_are_records():
        # In records, a race with no rows had no deaths, and its people still count in the total.
        for label in ["Hispanic", *(f"Non-Hispanic {race}" for race in RACES)] if origin else RACES:
            if (people := _named(label, origin)) and not people & taken:
                found[label] = people
    return found


def wanted(intake: Intake) -> dict[tuple[str, str], People | None]:
    """The people of each sex and race of the deaths. None where the Bureau has no such group."""
    sexes = [
        label
        for target, own in needs.recoded(intake, "sex").items()
        for label in ([target] if target in _SEXES else own)
    ]
    return {
        (sex, race): people & _people(sex=_SEXES[sex]) if people and sex in _SEXES else None
        for sex, (race, people) in product(sexes, _races(intake).items())
    }


def cover(people: People | None, available: Collection[str]) -> list[str]:
    """Series that hold each of these people once, and nobody else. Empty if there are none."""
    left, chosen = people or frozenset(), []
    for name in sorted(available, key=lambda name: (-len(SERIES[name]), name)):
        if SERIES[name] <= left:
            left -= SERIES[name]
            chosen.append(name)
    return [] if left else chosen


def needed(groups: Iterable[People | None], available: Collection[str]) -> set[str]:
    return {name for people in groups for name in cover(people, available)}
