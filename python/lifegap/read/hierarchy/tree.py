"""One dimension's levels, what contains what, and why."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from lifegap.read.values.labels import ALL


@dataclass
class Node:
    # All stands for the total, whatever its name. None is outside the total.
    parent: str | None = ALL
    # None leaves it to the models: parts are summed unless their labels overlap or their published total disagrees.
    adds: bool | None = None
    # The children of one parent that have the same number divide it in one way.
    breakdown: int = 1
    decided_by: str = "default"
    why: str = ""
    is_leftover: bool = False


@dataclass
class Tree:
    dimension: str
    # Every level but the total, in the order of the files.
    nodes: dict[str, Node]
    total: str = ALL
    total_decided_by: str = "default"
    total_why: str = ""
    # The levels divide the deaths, and each has the whole population.
    is_deaths_only: bool = False
    # Dimensions whose levels each have only some of this one's.
    partners: list[str] = field(default_factory=list)
    positions: dict[str, int] = field(default_factory=dict)
    # For a grouping, the level of each area that is in one.
    members: dict[str, str] = field(default_factory=dict)
    codes: dict[str, str] = field(default_factory=dict)

    def children(self, parent: str) -> list[str]:
        return [level for level, node in self.nodes.items() if node.parent == parent]

    def parents(self) -> set[str | None]:
        """The levels that have parts."""
        return {node.parent for node in self.nodes.values()}

    def finest(self) -> list[str]:
        """The named levels that have no parts."""
        parents = self.parents()
        return [level for level, node in self.nodes.items() if level not in parents and not node.is_leftover]

    def roots(self) -> list[str]:
        """The named levels that may yet add up to the total."""
        nodes = self.nodes.items()
        return [level for level, n in nodes if n.parent == ALL and not n.is_leftover and n.breakdown == 1]

    def place(
        self, levels: Iterable[str], parent: str | None, adds: bool | None, by: str, why: str, breakdown: int = 1
    ) -> None:
        for level in levels:
            self.nodes[level] = Node(parent, adds, breakdown, by, why, self.nodes.get(level, Node()).is_leftover)

    def set_apart(self, levels: Iterable[str], parent: str, by: str, why: str) -> None:
        """Levels that lie within `parent` and share people with the parts that add up to it."""
        breakdown = 1 + max((self.nodes[level].breakdown for level in self.children(parent)), default=1)
        self.place(levels, parent, False, by, why, breakdown)

    def make_total(self, level: str, by: str, why: str) -> None:
        self.total, self.total_decided_by, self.total_why = level, by, why
        self.nodes.pop(level, None)
        for node in self.nodes.values():
            node.parent = ALL if node.parent == level else node.parent

    def leave_undecided(self, why: str) -> None:
        self.place(self.roots(), ALL, False, "undecided", why)

    @property
    def is_undecided(self) -> bool:
        return any(node.decided_by == "undecided" for node in self.nodes.values())
