"""Which causes lie within which, as anyone who knows their codes can tell."""

import json
from collections.abc import Iterator, Sequence
from itertools import permutations

from lifegap import project
from lifegap.disclosure.structure import Structure
from lifegap.read.values import causes, icd
from lifegap.read.values.causes import Cause


def divisions(structure: Structure) -> Iterator[tuple[str, list[str]]]:
    """A cause, or all causes, with some of its largest parts that share no deaths."""
    axis, known = structure.axes["cause"], _definitions(structure)
    listed = [
        cause
        for name, cause in known.items()
        if name in axis.levels and cause.codes and name not in structure.asked_causes
    ]
    # Of two causes that are the same, the later is taken for a part of the earlier.
    parts = {
        whole.name: {
            part.name
            for number, part in enumerate(listed)
            if _lies_in(part, whole) and (number > place or not _lies_in(whole, part))
        }
        for place, whole in enumerate(listed)
    }
    for whole, within in (parts | {axis.total: set(parts)}).items():
        largest = within.difference(*(parts[name] for name in within))
        yield from ((whole, each) for each in _apart([cause for cause in listed if cause.name in largest]))


def pairs(structure: Structure) -> Iterator[tuple[str, str]]:
    """Each cause with each that lies within it, those of saved questions included."""
    names = {*structure.axes["cause"].present, *structure.asked_causes}
    listed = [
        cause
        for name, cause in (_definitions(structure) | structure.asked_causes).items()
        if name in names and cause.codes
    ]
    yield from ((whole.name, part.name) for whole, part in permutations(listed, 2) if _lies_in(part, whole))


def asked_divisions(structure: Structure) -> Iterator[tuple[str, list[str]]]:
    """As divisions(), where the whole or a part is a cause that a saved question defines."""
    if not (asked := structure.asked_causes):
        return
    known, total = _definitions(structure) | asked, structure.axes["cause"].total
    nested = {*pairs(structure), *((total, name) for name in asked)}
    yield from ((whole, [part]) for whole, part in sorted(nested) if asked.keys() & {whole, part})
    for whole in sorted({whole for whole, part in nested if asked.keys() & {whole, part}}):
        within = sorted(part for each, part in nested if each == whole and (part, whole) not in nested)
        largest = [
            known[name]
            for name in within
            if not any((other, name) in nested and (name, other) not in nested for other in within)
        ]
        yield from ((whole, each) for each in _apart(largest) if len(each) > 1 and asked.keys() & {whole, *each})


def halved(structure: Structure) -> tuple[set[str], set[str]]:
    """The causes in which some deaths count as halves, and those that they are made of."""
    own = (json.loads(each) for each in structure.given.cause_definitions)
    parts = {
        fields["name"]: fields.get("parts", ()) for fields in own if fields["name"] in structure.axes["cause"].levels
    }
    names = {name for name, each in parts.items() if any(share < 1 for _, share in each)}
    return names, {part for name in names for part, _ in parts[name]}


def _definitions(structure: Structure) -> dict[str, Cause]:
    """The built-in lists serve for a cause whose codes the warehouse lacks."""
    found: dict[str, Cause] = {}
    for name in dict.fromkeys(row["list"] for row in project.seed("cause_lists")):
        for cause in causes.built_in(name):
            found.setdefault(cause.name, cause)
    for fields in map(json.loads, structure.given.cause_definitions):
        ranges = {name: tuple(map(tuple, fields.get(name, ()))) for name in ("codes", "underlying", "without")}
        also = tuple(tuple(map(tuple, each)) for each in fields.get("also", ()))
        found[fields["name"]] = Cause(**(fields | ranges | {"also": also}))
    return found


def _lies_in(part: Cause, whole: Cause) -> bool:
    if whole.is_mention:
        own = part.underlying if part.is_mention else part.codes
        # A death mentions its own underlying cause.
        mentioned = [own, part.codes, *part.also]
        return (
            whole.ages in (None, part.ages)
            and whole.sex in (None, part.sex)
            and (not whole.underlying or icd.lies_within(own, whole.underlying))
            and all(any(icd.lies_within(each, needed) for each in mentioned) for needed in [whole.codes, *whole.also])
            and (not whole.without or icd.lies_within(whole.without, part.without))
        )
    codes = part.underlying if part.is_mention else part.codes
    return bool(codes) and causes.lies_in(Cause(part.name, codes, ages=part.ages, sex=part.sex), whole)


def _apart(listed: Sequence[Cause]) -> list[list[str]]:
    """Each cause joins the first set in which it overlaps no other."""
    sets: list[list[Cause]] = []
    for cause in listed:
        own = next((each for each in sets if not any(causes.overlap(cause, other) for other in each)), None)
        if own is None:
            sets.append(own := [])
        own.append(cause)
    return [[cause.name for cause in each] for each in sets]
