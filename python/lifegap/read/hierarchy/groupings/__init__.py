"""Groupings of areas. Each becomes a dimension whose levels are sums of areas."""

from collections.abc import Mapping
from pathlib import Path

from lifegap import sql
from lifegap.errors import LifegapError, some_of
from lifegap.read.hierarchy import order
from lifegap.read.hierarchy.groupings import built_in, own
from lifegap.read.hierarchy.groupings.grouping import Grouping
from lifegap.read.hierarchy.tree import Node, Tree
from lifegap.read.intake import Intake
from lifegap.read.values import labels
from lifegap.read.values.labels import ALL


def add(intake: Intake, trees: Mapping[str, Tree]) -> dict[str, Tree]:
    if not (intake.settings.groupings or intake.settings.fifths):
        return {}
    if not (areas := trees.get("area")):
        raise LifegapError(f"{intake.dataset.name}: groupings sum areas, and the data has none.")
    found = {}
    for each in intake.settings.groupings:
        for grouping in own.read(intake, each, areas) if isinstance(each, Path) else [built_in.of(intake, each, areas)]:
            if (name := labels.column_name(grouping.name)) in (*intake.dimensions, "age_group"):
                cause = f"the grouping {grouping.name} has the name of another dimension. Rename its column."
                raise LifegapError(f"{grouping.origin}: {cause}")
            intake.con.execute(f"update counts set {sql.identifier(intake.dimension(name))} = 'All'")
            found[name] = _tree(intake, name, grouping, areas)
    if absent := [name for name in intake.settings.fifths if labels.column_name(name) not in found]:
        raise LifegapError(f"{intake.dataset.name}: fifths names {some_of(absent)}, which no file of groupings has.")
    return found


def _tree(intake: Intake, name: str, grouping: Grouping, areas: Tree) -> Tree:
    """A state stands for its counties, where the grouping has both."""

    def lineage(area: str) -> list[str]:
        parent = areas.nodes[area].parent
        return [area, *(lineage(parent) if parent and parent != ALL else [])]

    members, lacking = {}, []
    parents = areas.parents()
    for area, node in areas.nodes.items():
        listed = [each for each in lineage(area) if each in grouping.levels]
        if len(levels := {grouping.levels[each] for each in listed} - {None}) > 1:
            raise LifegapError(f"{grouping.origin}: {area} lies in {listed[-1]}, and they are in two levels of {name}.")
        if levels and (top := [each for each in listed if grouping.levels[each]][-1]):
            members[top] = str(levels.pop())
        elif not node.is_leftover and area not in parents and node.breakdown == 1:
            lacking.append(area)
    if any(areas.nodes[area].breakdown > 1 for area in members):
        shared = some_of(area for area in members if areas.nodes[area].breakdown > 1)
        raise LifegapError(f"{grouping.origin}: {shared} overlaps other areas, so it cannot be in a level of {name}.")
    if (unlisted := [area for area in lacking if area not in grouping.levels]) and not grouping.is_built_in:
        raise LifegapError(
            f"{grouping.origin}: {some_of(unlisted, 12)} is in no level of {name}."
            f" Add a row for each, with a blank if that is meant.{grouping.advice}"
        )
    if not members:
        raise LifegapError(f"{grouping.origin}: no area is in a level of {name}.{grouping.advice}")
    if lacking:
        intake.warn("area_in_no_group", f"{some_of(lacking, 12)} is in no level of {name}.", grouping.advice.strip())
    why = "the sum of its areas"
    nodes = {level: Node(adds=False, decided_by="setting", why=why) for level in dict.fromkeys(members.values())}
    tree = Tree(name, nodes, members=members)
    if grouping.order and not intake.is_named_in(intake.settings.order, name):
        tree.positions = {level: number for number, level in enumerate(grouping.order, 1) if level in nodes}
    elif not grouping.is_built_in:
        order.find(intake, tree)
    return tree
