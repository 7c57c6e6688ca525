"""A dimension's tree of levels as text, with the reason for each branch."""

from collections.abc import Iterator, Mapping
from itertools import groupby

from lifegap.errors import some_of
from lifegap.read.hierarchy.tree import Tree
from lifegap.read.values.labels import ALL
from lifegap.terminal import counties, text

_MOST_BRANCHES = 12


def show(tree: Tree, county_names: Mapping[str, str]) -> None:
    for line, indent in _lines(tree):
        text.paragraph(counties.named(line, county_names) if tree.dimension == "area" or tree.members else line, indent)


def _lines(tree: Tree) -> Iterator[tuple[str, int]]:
    why = f" [{tree.total_decided_by}: {tree.total_why}]" if tree.total_why else ""
    shared = " (every level has the whole population)" if tree.is_deaths_only else ""
    yield f"{tree.dimension}: {tree.total}{why}{shared}", 2
    for level in list(tree.nodes if tree.members else [])[:_MOST_BRANCHES]:
        yield f"{level}: {some_of(area for area, its in tree.members.items() if its == level)}", 4
    if not tree.members:
        yield from _branches(tree, ALL, 4)
    yield from _branches(tree, None, 4)
    if tree.positions:
        yield f"in order: {some_of(sorted(tree.positions, key=tree.positions.__getitem__), 12)}", 4


def _branches(tree: Tree, parent: str | None, indent: int) -> Iterator[tuple[str, int]]:
    parents = {node.parent for node in tree.nodes.values()}
    children = [level for level, node in tree.nodes.items() if node.parent == parent]

    def line(level: str) -> tuple[int, str, str, str]:
        node = tree.nodes[level]
        sign = "outside:" if parent is None else "not summed:" if node.adds is False else "+"
        why = f"[{node.decided_by}: {node.why or 'no sign that they overlap'}]"
        return node.breakdown, sign, level if level in parents else "", why

    lines = [(key, list(levels)) for key, levels in groupby(sorted(children, key=line), line)]
    for (_, sign, branch, why), levels in lines[:_MOST_BRANCHES]:
        yield f"{sign} {some_of(levels, 8)} {why}", indent
        if branch:
            yield from _branches(tree, branch, indent + 2)
    if more := sum(len(levels) for _, levels in lines[_MOST_BRANCHES:]):
        yield f"and {more:,} more", indent
