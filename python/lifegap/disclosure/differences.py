"""A saved question whose count differs by a few deaths from one that holds it, or that it holds.

The few may lie in several counties, ages or years, so no single cell has them. Yet a question could name them.
"""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lifegap.disclosure import asked, nested_causes
from lifegap.disclosure.constraints import Flags, Indices
from lifegap.disclosure.policy import Status
from lifegap.disclosure.structure import AGES, Structure
from lifegap.warehouse.axes import Axis

# Whether each of some cells holds each of some others, along one dimension. One side is a single cell.
Holds = Callable[[Indices, Indices], Flags]


def too_close(structure: Structure, cells: pd.DataFrame) -> Flags:
    """Of each such pair, the cell to leave out: the question's, or the later question's, unless it is published."""
    found = np.zeros(len(cells), bool)
    if not structure.asked:
        return found
    key = [*structure.varied, *AGES]
    regions = pd.concat(asked.cells_of(structure, each) for each in structure.asked)
    is_asked = pd.MultiIndex.from_frame(cells[key]).isin(pd.MultiIndex.from_frame(regions[key]))
    is_asked &= (cells.is_only_asked | ~cells.is_declared).to_numpy()
    deaths, priority = cells.deaths.to_numpy(), cells.priority.to_numpy()
    may_be_shown = np.isfinite(priority) & cells.is_exact.to_numpy() & (deaths > structure.threshold - 1e-6)
    may_be_shown &= (cells.earlier_status.fillna(Status.SHOWN) == Status.SHOWN).to_numpy()
    turn = np.where(priority == 0, 0, priority + is_asked * np.nanmax(priority))
    tests = list(_tests(structure, cells))
    for one in sorted(np.flatnonzero(is_asked & may_be_shown), key=lambda cell: turn[cell]):
        near, own = (
            np.flatnonzero(may_be_shown & ~found & structure.is_small(abs(deaths - deaths[one]))),
            np.array([one]),
        )
        is_outer, is_inner = (
            np.all([holds(near, own) for holds in tests], 0),
            np.all([holds(own, near) for holds in tests], 0),
        )
        nested = near[is_outer | is_inner]
        if turn[one] == 0:
            found[nested[turn[nested] > 0]] = True
        elif (turn[nested] <= turn[one]).any():
            found[one] = True
    return np.asarray(found & ~cells.is_known.to_numpy())


def _tests(structure: Structure, cells: pd.DataFrame) -> Iterator[Holds]:
    def by_span(first: NDArray[np.float64], end: NDArray[np.float64]) -> Holds:
        return lambda outer, inner: (first[outer] <= first[inner]) & (end[outer] >= end[inner])

    def by_members(levels: Indices, members: list[frozenset[str]]) -> Holds:
        def holds(outer: Indices, inner: Indices) -> Flags:
            pairs, places = np.unique(levels[outer] * len(members) + levels[inner], return_inverse=True)
            verdicts = [members[each // len(members)] >= members[each % len(members)] for each in pairs]
            return np.asarray(np.array(verdicts, bool)[places])

        return holds

    yield by_span(cells.age_from.to_numpy(), cells.age_to.to_numpy())
    # A period without dates holds only itself, unless it is their total.
    labels = structure.axes["period"].levels
    days = [
        structure.days.get(label, (-place - 1, -place - 1)) if place else (-np.inf, np.inf)
        for place, label in enumerate(labels)
    ]
    days += [(-place - 1, -place - 1) for place in range(len(labels), cells.period.max() + 1)]
    yield by_span(*np.array(days, float)[cells.period].T)
    area = structure.axes["area"]
    places, areas = cells.area.to_numpy(), _within(area)
    for column in structure.places[1:]:
        grouping = structure.varied[column]
        places = np.where(cells[column] > 0, cells[column] + len(areas), places)
        own = dict(zip(area.levels, areas, strict=False))
        areas += [
            frozenset().union(*(own[name] for name, each in grouping.members.items() if each == level and name in own))
            for level in grouping.levels
        ]
    yield by_members(places, areas)
    for column, axis in structure.varied.items():
        if column not in ("period", *structure.places):
            pairs = list(nested_causes.pairs(structure)) if column == "cause" else []
            yield by_members(cells[column].to_numpy(), _within(axis, pairs))


def _within(axis: Axis, pairs: list[tuple[str, str]] | None = None) -> list[frozenset[str]]:
    """For each level, those that it holds. A sum is known by its members alone."""
    found = {level: {level} for level in axis.levels if level not in axis.sums}
    for level in list(found):
        outer = level
        while outer in axis.parents:
            found[outer := axis.parents[outer]].add(level)
    for whole, part in pairs or ():
        found[whole].add(part)
    if axis.name == "cause":
        found[axis.total] = set(found)
    found |= {level: set().union(*(found[each] for each in members)) for level, members in axis.sums.items()}
    return [frozenset(found[level]) for level in axis.levels]
