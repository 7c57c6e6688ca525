"""How far each withheld count could lie from its real value, for all that an outsider knows. The review lists this."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from lifegap.disclosure.constraints import Flags, Floats
from lifegap.disclosure.suppression import Part, Problem, Program, independent

# Stands for no limit.
_FAR = 1e9
_TOLERANCE = 1e-6


def falls_and_rises(problem: Problem, is_wanted: Flags, parts: Sequence[Part]) -> Floats:
    """Two rows, with a column for each of the problem's.

    Each count is sought in the narrowest part that can move it. With pooled windows, its true range can be wider.
    """
    reached, is_done = np.zeros((2, len(is_wanted))), np.zeros(len(is_wanted), bool)
    for part in parts:
        is_tried = is_wanted & part.is_tried & ~is_done
        free = np.flatnonzero(part.can_move & (problem.cost == 0))
        blocks = independent(problem.signs.tocsr(), free)
        for block in np.unique(blocks[is_tried[free]]):
            columns = free[blocks == block]
            found = _furthest(Program.of(problem, columns), is_tried[columns])
            reached[:, columns] = np.maximum(reached[:, columns], found)
        is_done |= is_tried & (reached.sum(axis=0) > 1 - _TOLERANCE)
    return np.where(reached > _FAR / 100, np.inf, np.floor(reached + _TOLERANCE))


def _furthest(program: Program, is_tried: Flags) -> Floats:
    """Many counts are pulled at once for as long as that settles some, and the rest one at a time."""
    limits, random = _limits(program), np.random.default_rng(0)
    reached, free, batch = np.zeros(limits.shape), np.zeros(len(is_tried)), int(is_tried.sum())
    while len(unsettled := np.argwhere(is_tried & (reached < limits - _TOLERANCE))):
        rises, columns = random.permutation(unsettled)[:batch].T
        pull = np.zeros(len(free))
        pull[columns] = 2 * rises - 1
        deviation = program.best(pull, free, free + _FAR)
        reached = np.maximum(reached, [-deviation, deviation])
        if len(columns) == 1:
            limits[rises, columns] = reached[rises, columns]
        elif (reached >= limits - _TOLERANCE)[rises, columns].sum() < 3:
            batch = len(columns) // 2
    return reached


def _limits(program: Program) -> Floats:
    """No count can move further than the others in any of its sums can make up for."""
    limits, terms = np.minimum([program.fall, program.rise], _FAR), sparse.coo_array(program.signs)
    is_added = (terms.data > 0).astype(int)
    while True:
        before = limits.copy()
        for way in (is_added, 1 - is_added):
            opposite = limits[1 - way, terms.col]
            np.minimum.at(limits, (way, terms.col), np.bincount(terms.row, opposite)[terms.row] - opposite)
        if (before - limits < 1).all():
            return np.asarray(limits)
