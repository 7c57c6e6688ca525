"""What the readers tell the models about levels: the rows of lifegap_raw.levels."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from lifegap.read.hierarchy.tree import Tree
from lifegap.read.intake import Intake
from lifegap.read.pipeline import checks


class Level(NamedTuple):
    dimension: str
    # For the role partner, another dimension, each of whose levels has only some of this one's.
    level: str
    # total, part, reference, order, partner, deaths_only; or member, for an area whose parent is a grouping's level.
    role: str
    position: int | None = None
    parent: str | None = None
    adds_to_parent: bool | None = None
    breakdown: int | None = None
    is_leftover: bool | None = None
    code: str | None = None
    decided_by: str | None = None


def declared(intake: Intake, outline: checks.Outline, trees: Mapping[str, Tree]) -> Iterator[Level]:
    for name, tree in trees.items():
        decided_by = None if tree.total_decided_by == "default" else tree.total_decided_by
        yield Level(name, tree.total, "total", code=tree.codes.get(tree.total), decided_by=decided_by)
        for level, node in tree.nodes.items():
            decided_by = None if node.decided_by == "default" else node.decided_by
            place = node.parent, node.adds, node.breakdown, node.is_leftover
            yield Level(name, level, "part", None, *place, tree.codes.get(level), decided_by)
        yield from (Level(name, level, "order", position) for level, position in tree.positions.items())
        yield from (Level(name, partner, "partner") for partner in tree.partners)
        yield from (Level(name, area, "member", parent=level) for area, level in tree.members.items())
        if tree.is_deaths_only:
            yield Level(name, tree.total, "deaths_only")
    summed = {name: [*tree.nodes, tree.total] for name, tree in trees.items()}
    for dimension, level in intake.settings.reference.items():
        if dimension != "period":
            yield Level(*checks.level_named(intake, outline, "reference", dimension, level, summed), "reference")
    for dimension, ordered in intake.settings.order.items():
        for position, level in enumerate(ordered, 1):
            yield Level(*checks.level_named(intake, outline, "order", dimension, level, summed), "order", position)
