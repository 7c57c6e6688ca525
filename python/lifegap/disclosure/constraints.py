"""The additivity constraints: every way in which some cells add up to another.

Cells that differ along one dimension only make a line of a table. Each constraint lies in a line, and says that a
sum of its cells, with signs, equals a remainder: a whole less its parts, or one period less another within it.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from lifegap.disclosure import nested_causes
from lifegap.disclosure.structure import AGES, Span, Structure
from lifegap.warehouse.axes import Axis

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Sum:
    # By the place of a level in its line.
    signs: Mapping[int, int]
    # Whether the remainder is unknown to an outsider. With None, it is unless the sum leaves none in any line.
    has_open_remainder: bool | None = False
    # Whether it is a group that has a name, and so must be protected.
    has_named_remainder: bool = False


@dataclass(frozen=True)
class Constraints:
    """`signs @ deaths` is `remainders`. One that is not open is taken to be known."""

    signs: sparse.csr_array
    remainders: Floats
    is_open: Flags
    is_named: Flags


def lines(cells: pd.DataFrame, structure: Structure, along: Sequence[str]) -> Indices:
    """A number for each cell, which it shares with those that differ from it only in these columns."""
    others = [name for name in [*structure.varied, *AGES] if name not in along]
    return np.asarray(cells.groupby(others, sort=False).ngroup())


class Additivity:
    """`periods` has the first day of each period that has dates, and the day after its last."""

    def __init__(self, structure: Structure, cells: pd.DataFrame, periods: Mapping[int, Span]) -> None:
        self._structure, self._cells = structure, cells
        ages, spans = pd.MultiIndex.from_frame(cells[AGES]).factorize(sort=True)
        first, last = (structure.cuts[0], structure.cuts[-1]) if structure.cuts else (0, 1)
        by_age = {place: (max(span[0], first), min(span[1], last)) for place, span in enumerate(spans)}
        places, of_places = _places(structure, cells)
        of_periods = _Hierarchy.of(structure.axes["period"], has_named_rest=False, apart=structure.from_months)
        of_causes = _Hierarchy.of(structure.axes["cause"], has_named_rest=False)
        place = structure.axes["cause"].levels.index
        for whole, parts in nested_causes.divisions(structure):
            of_causes.divisions.setdefault(place(whole), []).append([place(part) for part in parts])
        asked = [[place(whole), *map(place, parts)] for whole, parts in nested_causes.asked_divisions(structure)]
        # For each dimension: its columns, each cell's level, and the sums between the levels that a line has.
        ways: list[tuple[Sequence[str], Indices, Callable[[Sequence[int], Floats], Iterator[Sum]]]] = [
            (AGES, ages, lambda levels, _: _of_intervals(by_age, levels, is_time=False)),
            (["period"], cells.period.to_numpy(), lambda levels, _: _of_intervals(periods, levels, is_time=True)),
            (["period"], cells.period.to_numpy(), of_periods.sums),
            (["cause"], cells.cause.to_numpy(), of_causes.sums),
            (["cause"], cells.cause.to_numpy(), _of_overlapping_causes),
            (["cause"], cells.cause.to_numpy(), lambda levels, _: _of_asked_causes(asked, levels)),
            (structure.places, places, of_places.sums),
        ]
        for column, axis in structure.varied.items():
            if column not in ("period", "cause", *structure.places):
                ways.append(([column], cells[column].to_numpy(), _Hierarchy.of(axis, has_named_rest=True).sums))
        self._ways = [(along, lines(cells, structure, along), levels, sums) for along, levels, sums in ways]

    def between(self, chosen: Indices) -> Constraints:
        """The constraints on some of the cells, with a column for each of those."""
        is_hidden, is_known = ~self._cells.is_exact.to_numpy()[chosen], self._cells.is_known.to_numpy()[chosen]
        blocks, remainders, is_open, is_named = [sparse.csr_array((0, len(chosen)))], [], [], []
        for along, line, levels, sums_of in self._ways:
            deaths = self._cells["aged" if along == AGES else "deaths"].to_numpy()[chosen]
            for members in _alike(line[chosen], levels[chosen]):
                for each in sums_of(levels[chosen[members[0]]].tolist(), deaths[members]):
                    terms, signs = members[:, list(each.signs)], np.array(list(each.signs.values()), float)
                    starts = np.arange(len(terms) + 1) * len(signs)
                    data = np.tile(signs, len(terms)), terms.ravel(), starts
                    blocks.append(sparse.csr_array(data, shape=(len(terms), len(chosen))))
                    remainders.append(deaths[terms] @ signs)
                    is_exact, is_ever_open = ~is_hidden[terms].any(axis=1), each.has_open_remainder
                    if is_ever_open is None:
                        is_ever_open = bool((remainders[-1][is_exact] > 1e-6).any())
                    is_open.append(is_exact & is_ever_open)
                    is_named.append(is_open[-1] & each.has_named_remainder & ~is_known[terms].all(axis=1))
        return Constraints(
            sparse.vstack(blocks, format="csr"),
            np.concatenate([np.zeros(0), *remainders]),
            np.concatenate([np.zeros(0, bool), *is_open]),
            np.concatenate([np.zeros(0, bool), *is_named]),
        )


def _alike(line: Indices, levels: Indices) -> Iterator[Indices]:
    """For each set of lines that have the same levels, their cells: a row for each line and a column for each level."""
    order = np.lexsort((levels, line))
    starts = np.flatnonzero(np.diff(line[order], prepend=-1))
    sizes = np.diff(starts, append=len(order))
    for size in np.unique(sizes[sizes > 1]):
        members = order[starts[sizes == size][:, None] + np.arange(size)]
        kinds = np.asarray(pd.util.hash_array(levels[members].ravel()).reshape(members.shape).sum(axis=1))
        yield from (members[kinds == kind] for kind in np.unique(kinds))


class _Hierarchy:
    def __init__(self, divisions: Mapping[int, list[list[int]]], residuals: set[int], has_named_rest: bool) -> None:
        """`divisions` has each parent's sets of children.

        With `has_named_rest`, what a parent has beyond the levels that a line shows is a group of people.
        """
        self.divisions, self.residuals, self._has_named_rest = dict(divisions), residuals, has_named_rest

    @classmethod
    def of(cls, axis: Axis, has_named_rest: bool, apart: Collection[str] = ()) -> "_Hierarchy":
        """The total of the periods is the sum of all but those that are `apart`."""
        place = {level: number for number, level in enumerate(axis.levels)}
        ways: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        parents = axis.parents or {
            level: axis.total
            for level in axis.levels[1:]
            if axis.name == "period" and level not in apart and (level in axis.present or level not in axis.sums)
        }
        for level, parent in parents.items():
            ways[place[parent]][axis.breakdowns.get(level) or 1].append(place[level])
        divisions = {parent: [own[number] for number in sorted(own)] for parent, own in ways.items()}
        divisions |= {place[label]: [[place[each] for each in members]] for label, members in axis.sums.items()}
        return cls(divisions, {place[level] for level in axis.leftovers}, has_named_rest)

    def sums(self, levels: Sequence[int], _: Floats) -> Iterator[Sum]:
        place = {level: number for number, level in enumerate(levels)}

        def parts_of(level: int) -> list[int]:
            """A level that the line lacks gives way to its children, if the line has any of them."""
            below = [] if level in place else self.divisions.get(level, [[]])[0]
            parts = [part for child in below for part in parts_of(child)]
            return parts if any(part in place for part in parts) else [level]

        for whole in place.keys() & self.divisions.keys():
            for children in self.divisions[whole]:
                parts = [part for child in children for part in parts_of(child)]
                lacking = [part for part in parts if part not in place]
                if len(lacking) == len(parts):
                    continue
                signs = {place[whole]: 1} | {place[part]: -1 for part in parts if part in place}
                if named := set(lacking) - self.residuals:
                    yield Sum(signs, True, self._has_named_rest or len(named) == 1)
                elif self._has_named_rest and not self.residuals.isdisjoint(parts):
                    # What is left over is of unknown sex, race or place.
                    yield Sum(signs)
                else:
                    yield Sum(signs, None, self._has_named_rest)


def _places(structure: Structure, cells: pd.DataFrame) -> tuple[Indices, _Hierarchy]:
    """The areas and their groupings, as one dimension."""
    area = structure.axes["area"]
    hierarchy, levels, first = _Hierarchy.of(area, True), cells.area.to_numpy(), len(area.levels)
    place, parents = {level: number for number, level in enumerate(area.levels)}, set(area.parents.values())
    for column in structure.places[1:]:
        grouping = structure.varied[column]
        levels = np.where(cells[column] > 0, cells[column] + first, levels)
        own = {level: first + number for number, level in enumerate(grouping.levels) if number}
        members = {name: level for name, level in grouping.members.items() if name in place and level in own}
        for level, number in own.items():
            hierarchy.divisions[number] = [[place[name] for name in members if members[name] == level]]
        ungrouped = [place[name] for name in area.parents if name not in parents and not _is_in(name, members, area)]
        hierarchy.divisions.setdefault(0, []).append([*own.values(), *ungrouped])
        first += len(grouping.levels)
    return levels, hierarchy


def _is_in(name: str | None, members: Mapping[str, str], area: Axis) -> bool:
    return name is not None and (name in members or _is_in(area.parents.get(name), members, area))


def _of_intervals(intervals: Mapping[int, Span], levels: Sequence[int], is_time: bool) -> Iterator[Sum]:
    """Periods or spans of ages. Each links its two ends, and the deaths between any two linked ends are known."""
    own = {place: intervals[level] for place, level in enumerate(levels) if level in intervals}
    # For each end, the earliest one that it is linked with, and the cells that give the deaths since then.
    origin = {end: end for span in own.values() for end in span}
    since = {end: np.zeros(len(levels), int) for end in origin}

    def as_terms(signs: NDArray[np.int_]) -> dict[int, int]:
        return {int(place): int(signs[place]) for place in np.flatnonzero(signs)}

    for place in sorted(own, key=lambda place: own[place][1] - own[place][0]):
        first, end = own[place]
        difference = since[first] - since[end]
        difference[place] += 1
        if origin[first] == origin[end]:
            yield Sum(as_terms(difference))
        else:
            for each in [each for each in origin if origin[each] == origin[end]]:
                origin[each], since[each] = origin[first], since[each] + difference
    for shared in sorted(set(origin.values())):
        for first, end in pairwise(sorted(each for each in origin if origin[each] == shared)):
            if (first, end) not in own.values():
                # Several periods together are like any sum of withheld counts: each is protected, and not their sum.
                is_several = is_time and sum(first <= a and b <= end for a, b in set(intervals.values())) > 1
                yield Sum(as_terms(since[end] - since[first]), True, not is_several)


def _of_asked_causes(divisions: Sequence[Sequence[int]], levels: Sequence[int]) -> Iterator[Sum]:
    """Each has a whole and then its parts. What those leave has a name, since a question could define it."""
    place = {level: number for number, level in enumerate(levels)}
    for whole, *parts in divisions:
        if place.keys() >= {whole, *parts}:
            yield Sum({place[whole]: 1} | {place[part]: -1 for part in parts}, None, True)


def _of_overlapping_causes(levels: Sequence[int], deaths: Floats) -> Iterator[Sum]:
    """Causes that are sums or differences of others in every line, as where two lists divide the same deaths.

    No hierarchy says so, and a table may have no codes, but anyone who knows the causes can tell.
    """
    basis: list[int] = []
    # Orthonormal columns that span the causes of `basis`.
    spanned = np.zeros((len(deaths), 0))
    sizes = deaths.sum(axis=0)
    for place in np.argsort(sizes, kind="stable")[(sizes == 0).sum() :]:
        rest = deaths[:, place] - spanned @ (deaths[:, place] @ spanned)
        if (length := np.linalg.norm(rest)) > 1e-6:
            basis.append(int(place))
            spanned = np.column_stack([spanned, rest / length])
            continue
        weights = np.linalg.solve(spanned.T @ deaths[:, basis], deaths[:, place] @ spanned)
        if np.allclose(weights, signs := weights.round().clip(-1, 1), atol=1e-6):
            yield Sum({int(place): 1} | {part: -int(sign) for part, sign in zip(basis, signs, strict=True) if sign})
