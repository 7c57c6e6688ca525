"""For a sample of small counts by age, asks whether any other value would fit the counts and the weighted figures.

A group's own bands are whole numbers. Every group that shares a sum or a comparison with it joins the program, with all
its own figures, and may take fractions. So a count that is found pinned is pinned, and a larger program might pin more.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from audit.published import Published
from audit.truth import SMALL, Array, Truth
from lifegap import sql

_TOLERANCE = 1e-6
_SECONDS = 20
_WIDEST_SUM = 6
_INFEASIBLE = 2


@dataclass(frozen=True)
class Result:
    small: int
    figures: int
    tried: int
    pinned: list[str]
    undecided: int

    def __str__(self) -> str:
        said = (
            f"Of {self.small:,} small counts by age, {self.tried:,} were tried against {self.figures:,} figures:"
            f" {len(self.pinned):,} pinned and {self.undecided:,} undecided."
        )
        return "\n".join([*self.pinned, said])


def audit(con: sql.Connection, dataset: str, export: Path, period: str | None = None, sample: int = 300) -> Result:
    """The sample is from the groups whose totals are shown, since only those have weighted figures."""
    truth = Truth(con, dataset, export, period)
    published, counts = Published(truth, export), truth.deaths
    is_own = (truth.whole == np.arange(len(counts))) & (truth.rows.period == truth.period).to_numpy()
    is_own &= published.has_total & ~truth.is_leftover
    small = np.argwhere((counts > 0) & (counts < SMALL) & is_own[:, None])
    tried = np.random.default_rng(0).permutation(small)[:sample]
    programs, pinned, undecided = _Programs(truth, published), [], 0
    for group, band in tried:
        if (is_pinned := programs.is_pinned(group, band)) is None:
            undecided += 1
        elif is_pinned:
            labels = ", ".join(each for each in truth.rows.iloc[group] if each != "All")
            pinned.append(
                f"{labels}: {counts[group, band]:g} from age {truth.starts[band]}, of {truth.totals[group]:g}"
            )
    return Result(len(small), len(published.low), len(tried), pinned, undecided)


class _Programs:
    """The unknowns are the differences from the real deaths, by group and band."""

    def __init__(self, truth: Truth, published: Published) -> None:
        self._truth, self._bands = truth, len(truth.starts)
        groups = sparse.eye_array(len(truth.rows), format="csr")
        exact = sparse.kron(truth.sums, sparse.eye_array(self._bands))
        self._effects = sparse.vstack([exact, published.effects], format="csr")
        self._low, self._high = (np.append(np.zeros(exact.shape[0]), each) for each in (published.low, published.high))
        self._is_count = np.arange(len(self._low)) < exact.shape[0] + published.counts
        self._involved = (abs(self._effects) @ sparse.kron(groups, np.ones((self._bands, 1)), format="csr") > 0).astype(
            float
        )
        # A group whose bands are all shown is no unknown.
        self._involved = (self._involved @ sparse.diags_array((~published.is_shown_whole).astype(float))).tocsr()
        self._involved.eliminate_zeros()
        self._figures_of = self._involved.T.tocsr()

    def is_pinned(self, group: int, band: int) -> bool | None:
        truth, bands = self._truth, self._bands
        if not len(self._figures_of[[group]].indices):
            return True
        own = self._figures_of[[group]].indices
        near = np.union1d(self._involved[own[np.diff(self._involved.indptr)[own] <= _WIDEST_SUM]].indices, group)
        near = np.append(group, near[near != group])
        touching, inside = np.unique(self._figures_of[near].indices, return_counts=True)
        figures = touching[inside == np.diff(self._involved.indptr)[touching]]
        effects = self._effects[figures][:, (near[:, None] * bands + np.arange(bands)).ravel()]
        target = np.zeros(effects.shape[1])
        target[band] = 1
        is_used = self._is_count[figures] | (np.diff(self._involved.indptr)[figures] == 1) & (
            abs(effects[:, :bands]).sum(axis=1) > 0
        )
        problem = effects, self._low[figures], self._high[figures], is_used, truth.deaths[near].ravel()
        answers = []
        for sign in (1, -1):
            answers.append(self._has_solution(*problem, sign * target))
            if answers[-1]:
                return False
        return None if None in answers else True

    def _has_solution(
        self, effects: sparse.csr_array, low: Array, high: Array, is_used: Array, deaths: Array, target: Array
    ) -> bool | None:
        """It starts from the counts and the group's own figures, and adds each other figure when a try breaks it."""
        size, is_used = len(deaths), is_used.copy()
        is_whole, bounds = np.arange(size) < self._bands, Bounds(-deaths, np.inf)
        while True:
            rows = sparse.vstack([effects[np.flatnonzero(is_used)], sparse.csr_array(target[None])])
            limits = LinearConstraint(rows, [*low[is_used], 1], [*high[is_used], np.inf])
            found = milp(
                np.zeros(size),
                constraints=limits,
                integrality=is_whole,
                bounds=bounds,
                options={"time_limit": _SECONDS},
            )
            if found.x is None:
                return False if found.status == _INFEASIBLE else None
            moved = effects @ found.x
            is_broken = ~is_used & (np.maximum(low - moved, moved - high) > _TOLERANCE)
            if not is_broken.any():
                return True
            is_used |= is_broken
