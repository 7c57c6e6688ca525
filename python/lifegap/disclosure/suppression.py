"""Secondary suppression by linear programming, with HiGHS as the solver.

A withheld count is safe if some other table of whole numbers fits all that is published, and differs in that count.
The difference between such a table and the real one is a deviation. The solver looks for deviations among the withheld
cells. Where there is none, it finds the one that changes the least of the other cells, and those are withheld too.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from lifegap.disclosure.constraints import Flags, Floats, Indices

# Moving a withheld cell costs a little, so that a deviation changes no more cells than it must.
_FRICTION = 0.01
# What it is worth to make one count safe. It rises, so that the cheapest cells are withheld first.
_REWARDS = (2, 4, 8, 16, 32, 64, 1000)
# Dearer cells are withheld only by the solver's own choice.
_CHEAP = 5


@dataclass(frozen=True)
class Problem:
    """A column for each cell, and then for each constraint's remainder. A deviation `d` has `signs @ d == 0`."""

    signs: sparse.csc_array
    # How far each can fall and rise once it is withheld, for all that an outsider is told.
    fall: Floats
    rise: Floats
    # What readers lose if it is withheld: zero if it already is, and infinite if it must be shown.
    cost: Floats
    must_be_safe: Flags

    def exposed(self, deviations: sparse.csr_array) -> Flags:
        """The verification: which counts that must be safe are changed by no valid deviation.

        `deviations` has a row for each and a column for each cell. Nothing that the solver said of them is trusted.
        """
        cells = deviations.shape[1]
        moves = sparse.hstack([deviations, deviations @ self.signs[:, :cells].T]).tocoo()
        row, column, by = (each[moves.data != 0] for each in (moves.row, moves.col, moves.data))
        is_wrong = (self.cost[column] > 0) | (by != by.round()) | (by < -self.fall[column]) | (by > self.rise[column])
        is_exposed = self.must_be_safe.copy()
        is_exposed[column[~np.isin(row, row[is_wrong])]] = False
        return is_exposed


@dataclass(frozen=True)
class Part:
    """Some columns of a problem. A deviation within them is one of the whole, and is far quicker to find."""

    can_move: Flags
    # The counts for which it is worth trying.
    is_tried: Flags


class Program:
    """The linear program over some columns. Each solve starts from the answer to the last."""

    def __init__(self, signs: sparse.csr_array, fall: Floats, rise: Floats) -> None:
        self.signs, self.fall, self.rise = signs[np.flatnonzero(np.diff(signs.indptr))], fall, rise
        both = sparse.hstack([self.signs, -self.signs], format="csc")
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        rows, zeros = np.zeros(both.shape[0]), np.zeros(both.shape[1])
        self._highs.setOptionValue("output_flag", False)
        # The programs are small and many, so presolving costs more than it saves.
        self._highs.setOptionValue("presolve", "off")
        self._highs.addRows(len(rows), rows, rows, 0, [], [], [])
        self._highs.addCols(len(zeros), zeros, zeros, zeros, both.nnz, both.indptr[:-1], both.indices, both.data)
        self._cost, self._room = zeros, zeros

    @classmethod
    def of(cls, problem: Problem, columns: Indices) -> "Program":
        return cls(problem.signs[:, columns].tocsr(), problem.fall[columns], problem.rise[columns])

    def in_whole_numbers(self) -> "Program":
        """Any fair answer serves, so it need not be the best."""
        columns = np.arange(len(self._cost), dtype=np.int32)
        self._highs.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
        self._highs.setOptionValue("mip_rel_gap", 0.5)
        self._highs.setOptionValue("presolve", "on")
        return self

    def best(self, gain: Floats, cost: Floats, reach: Floats) -> Floats:
        """The deviation with the most `gain` for each rise, less `cost` for each move. None moves beyond `reach`."""
        costs = np.concatenate([cost - gain, cost + gain])
        room = np.concatenate([np.minimum(self.rise, reach), np.minimum(self.fall, reach)])
        changed = np.flatnonzero(costs != self._cost).astype(np.int32)
        self._highs.changeColsCost(len(changed), changed, costs[changed])
        changed = np.flatnonzero(room != self._room).astype(np.int32)
        self._highs.changeColsBounds(len(changed), changed, np.zeros(len(changed)), room[changed])
        self._cost, self._room = costs, room
        self._highs.run()
        rises, falls = np.array(self._highs.getSolution().col_value).reshape(2, -1)
        return np.asarray(rises - falls)


def solve(problem: Problem, is_exposed: Flags, parts: Sequence[Part]) -> tuple[sparse.csr_array, Flags]:
    """Deviations that change the exposed counts, and the columns that must be withheld to allow them.

    `parts` run from the narrowest to the widest. Cells are withheld only once no part has a deviation without them.
    """
    is_free = _first_choice(problem, is_exposed) & (problem.cost < _CHEAP)
    cost, is_exposed = np.where(is_free, 0, problem.cost), is_exposed.copy()
    found = [sparse.csr_array((0, len(cost)))]
    for may_withhold, part in [*((False, each) for each in parts), *((True, each) for each in reversed(parts))]:
        columns = np.flatnonzero(part.can_move & (np.isfinite(cost) if may_withhold else cost == 0))
        if (is_tried := (is_exposed & part.is_tried)[columns]).any():
            program = Program.of(problem, columns)
            for deviation in _deviations(program, cost[columns], is_tried, may_withhold):
                moved = np.flatnonzero(deviation)
                rows = independent(program.signs, moved)
                found.append(sparse.csr_array((deviation[moved], (rows, columns[moved])), (rows.max() + 1, len(cost))))
                cost[columns[moved]], is_exposed[columns[moved]] = 0, False
    deviations = sparse.vstack(found, format="csr")
    return deviations, (abs(deviations).sum(axis=0) > 0) & (problem.cost > 0)


def _first_choice(problem: Problem, is_exposed: Flags) -> Flags:
    """The cells that one would withhold by hand: one more in each sum whose withheld cells cannot offset each other.

    It spares the solver most of its search. Only those that a deviation then uses are withheld.
    """
    signs, is_free = problem.signs.tocsr(), problem.cost == 0
    members, adds, subtracts = abs(signs), signs.maximum(0), (-signs).maximum(0)
    can_rise, can_fall, is_needed = problem.rise >= 1, problem.fall >= 1, is_exposed.copy()
    while True:
        ups = adds @ (is_free & can_rise) + subtracts @ (is_free & can_fall)
        downs = adds @ (is_free & can_fall) + subtracts @ (is_free & can_rise)
        free = members @ is_free
        is_short = (members @ is_needed > 0) & ((ups == 0) | (downs == 0) | (free == 1))
        # A cell costs more for each further sum that it would leave short, and less for each that it serves.
        price = np.where(is_free | ~(can_rise | can_fall), np.inf, problem.cost)
        price = price + 2 * (members.T @ (free == 0)) - 2 * (members.T @ is_short) + ~(can_rise & can_fall)
        entries = members[np.flatnonzero(is_short)].tocoo()
        row, column = (each[np.isfinite(price[entries.col])] for each in (entries.row, entries.col))
        if not len(row):
            return np.asarray(is_free)
        order = np.lexsort((column, price[column], row))
        chosen = column[order][np.unique(row[order], return_index=True)[1]]
        is_free[chosen] = is_needed[chosen] = True


def _deviations(program: Program, cost: Floats, is_exposed: Flags, may_withhold: bool) -> Iterator[Floats]:
    """Many counts are tried at once. Each is pulled one way at random, and then the other."""
    random = np.random.default_rng(0)
    for reward in _REWARDS if may_withhold else (1,):
        misses = 0
        while misses < 2 and is_exposed.any():
            if not misses:
                pull = random.uniform(1, 1.3, len(cost)) * random.choice([-1, 1], len(cost))
            pull = np.select([program.fall < 1, program.rise < 1], [abs(pull), -abs(pull)], -pull)
            deviation = program.best(reward * pull * is_exposed, cost + _FRICTION, np.where(is_exposed, 1, np.inf))
            deviation = _in_whole_numbers(program.signs, deviation, is_exposed)
            misses = 0 if deviation[is_exposed].any() else misses + 1
            if not misses:
                yield deviation
                cost[deviation != 0], is_exposed[deviation != 0] = 0, False


def independent(signs: sparse.csr_array, moved: Indices) -> Indices:
    """Numbers the parts of a deviation that share no constraint. Each is a deviation by itself."""
    members = signs[:, moved]
    links = sparse.block_array([[None, members.T], [members, None]])
    return np.unique(connected_components(links, directed=False)[1][: len(moved)], return_inverse=True)[1]


def _in_whole_numbers(signs: sparse.csr_array, deviation: Floats, is_exposed: Flags) -> Floats:
    """Most answers are whole. A part that is not is solved again as an integer program, on the cells that it moves."""
    whole, moved = deviation.round(), np.flatnonzero(abs(deviation) > 1e-6)
    if (is_fraction := abs(deviation - whole)[moved] > 1e-6).any():
        parts = independent(signs, moved)
        again = moved[np.isin(parts, parts[is_fraction])]
        ends = np.sign(deviation[again]) * np.ceil(abs(deviation[again]) - 1e-6)
        program = Program(signs[:, again], -ends.clip(max=0), ends.clip(min=0)).in_whole_numbers()
        whole[again] = program.best(
            np.sign(ends) * is_exposed[again], np.full(len(again), _FRICTION), abs(ends)
        ).round()
    return whole
