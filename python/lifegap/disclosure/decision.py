"""Decides the status of each cell of one dataset, in order of priority, and verifies every step."""

from collections.abc import Collection, Iterator, Mapping

import numpy as np
import pandas as pd
from scipy import sparse

from lifegap.disclosure import differences, nested_causes, proof, suppression, weighting
from lifegap.disclosure.constraints import Additivity, Constraints, Flags, Indices, lines
from lifegap.disclosure.outsider import Outsider
from lifegap.disclosure.policy import Status
from lifegap.disclosure.structure import AGES, Span, Structure
from lifegap.errors import LifegapError


class UnsafeError(LifegapError):
    """No release could be found in which every small count is safe."""


class Decision:
    """`cells` is as counts.py says, with what history.py adds. `periods` has the days of each level that has dates."""

    def __init__(self, structure: Structure, cells: pd.DataFrame, periods: Mapping[int, Span]) -> None:
        self.structure, self._periods = structure, periods
        self.cells = cells = cells.assign(
            group=lines(cells, structure, AGES),
            is_small=structure.is_small(cells.deaths) & cells.is_exact & ~cells.is_known,
        )
        self._proof = proof.from_texts(cells.proof)
        self._additivity = Additivity(structure, cells, periods)
        earlier = cells.earlier_status.to_numpy()
        was_withheld = np.isin(earlier, [Status.PRIMARY, Status.SECONDARY])
        self._is_only_implied = (cells.is_implied & cells.priority.isna()).to_numpy()
        is_untold = self._is_only_implied | (earlier == Status.TOO_FEW_TO_DIVIDE) | (was_withheld & (cells.deaths == 0))
        is_untold |= differences.too_close(structure, cells)
        self.status: Indices = np.select(
            [cells.is_known, is_untold, cells.is_small, was_withheld],
            [Status.SHOWN, Status.TOO_FEW_TO_DIVIDE, Status.PRIMARY, Status.SECONDARY],
            Status.SHOWN,
        )
        # Small counts that follow from earlier releases or exempt counts alone, so that nothing here can protect them.
        self.is_given: Flags = np.zeros(len(cells), bool)
        self.given = int(cells.given.fillna(0).to_numpy().max(initial=0))

    @property
    def decided(self) -> pd.DataFrame:
        return self.cells.assign(status=self.status, given=self.given, proof=proof.as_texts(self._proof))

    def outsider(self, chosen: Indices) -> Outsider:
        return Outsider(self.structure, self.cells.iloc[chosen], self._additivity.between(chosen), self._periods)

    def has_anything_to_protect(self) -> bool:
        constraints = self._additivity.between(np.arange(len(self.cells)))
        is_given_away = constraints.is_named & self.structure.is_small(constraints.remainders)
        return bool(self.cells.is_small.any() or is_given_away.any())

    def decide(self) -> None:
        """Earlier releases come first, then each tier. Within a tier, the margins come before the inner cells."""
        cells = self.cells
        if not (cells.is_changed & cells.is_declared).any():
            return
        margins = list(self._margins())
        depth = np.sum([each >= 0 for each in margins], axis=0)
        steps = np.where(cells.priority == 0, 0, cells.priority.fillna(np.inf) * (len(margins) + 1) + depth)
        # Until its turn, a revised or an implied count stays in its sums as one of which nothing is told.
        is_implied = cells.is_implied.to_numpy()
        is_waiting = (cells.is_changed & cells.earlier_status.notna()).to_numpy() | is_implied
        # The search moves whole deaths, so counts with halves in them are left until it is done.
        halved, parts = nested_causes.halved(self.structure)
        is_halved = self._has_cause(halved)
        steps, is_waiting = np.where(is_halved, np.inf, steps), is_waiting & ~is_halved
        status, is_small = self.status.copy(), cells.is_small.to_numpy() & ~is_halved
        self.status[is_waiting & ~cells.is_known] = Status.TOO_FEW_TO_DIVIDE
        for step in np.unique(steps[np.isfinite(steps)]):
            self.status[steps == step] = status[steps == step]
            cells["is_small"] = is_small & ((steps <= step) | is_implied)
            if step:
                self._leave_small_totals_undivided(steps == step, steps <= step, margins)
            if step and not self.structure.policy.exact:
                is_crowding = weighting.to_withhold(self.structure, cells, self.status == Status.SHOWN, steps == step)
                self.status[is_crowding] = Status.SECONDARY
            chosen = np.flatnonzero((steps <= step) | is_waiting)
            self._protect(chosen, (steps[chosen] == step) & (step > 0))
        self._show_halves_only_with_their_parts(is_halved, parts)

    def _has_cause(self, names: Collection[str]) -> Flags:
        return np.asarray(np.isin(self.structure.axes["cause"].levels, list(names))[self.cells.cause.to_numpy()])

    def _show_halves_only_with_their_parts(self, is_halved: Flags, parts: Collection[str]) -> None:
        """A count with half deaths in it follows from its parts, so with all of those shown it tells nothing more."""
        line = lines(self.cells, self.structure, ["cause"])
        shown = np.bincount(line, self._has_cause(parts) & (self.status == Status.SHOWN))
        is_shown = (shown[line] == len(parts)) & ~self.structure.is_small(self.cells.deaths.to_numpy())
        is_decided = is_halved & ~self.cells.is_known.to_numpy()
        self.status[is_decided] = np.where(is_shown, Status.SHOWN, Status.TOO_FEW_TO_DIVIDE)[is_decided]

    def _margins(self) -> Iterator[Indices]:
        """For each dimension but time, the cell that is each cell's total along it, or -1."""
        for names in (*([name] for name in self.structure.varied if name != "period"), AGES):
            is_divided = self.cells[names[0]].to_numpy() > (-1 if names == AGES else 0)
            line = lines(self.cells, self.structure, names)
            totals = np.full(line.max(initial=0) + 1, -1)
            totals[line[~is_divided]] = np.flatnonzero(~is_divided)
            yield np.where(is_divided, totals[line], -1)

    def _leave_small_totals_undivided(self, is_new: Flags, is_declared: Flags, margins: list[Indices]) -> None:
        """Under twice the threshold, at most one part could be shown, and the reasons would give the others away."""
        cells = self.cells
        is_few = (self.structure.is_small(cells.deaths / 2) & cells.is_exact).to_numpy()
        is_few = (is_few & (self.status != Status.SECONDARY)) | (self.status == Status.TOO_FEW_TO_DIVIDE)
        is_few &= is_declared
        for margin in margins:
            self.status[is_new & ~cells.is_known & (margin >= 0) & is_few[margin]] = Status.TOO_FEW_TO_DIVIDE

    def _protect(self, chosen: Indices, is_new: Flags) -> None:
        """Withhold new cells until every count among the chosen is verified to be safe, and add to the proof."""
        outsider, has_searched = self.outsider(chosen), False
        parts, is_near = outsider.parts, np.zeros(len(outsider.constraints.remainders), bool)
        is_given = np.append(self.is_given[chosen], is_near)
        while True:
            problem = outsider.problem(self.status[chosen], is_new)
            if not (is_exposed := problem.exposed(self._proof[:, chosen]) & ~is_given).any():
                self.is_given[chosen] = is_given[: len(chosen)]
                self.given = max(self.given, int(is_given.sum()))
                return
            if not has_searched:
                found, is_secondary = suppression.solve(problem, is_exposed, parts)
                self.status[chosen[is_secondary[: len(chosen)]]] = Status.SECONDARY
                found = found[:, : len(chosen)]
                shape = (found.shape[0], len(self.cells))
                found = sparse.csr_array((found.data, chosen[found.indices], found.indptr), shape)
                self._proof = sparse.vstack([self._proof, found], format="csr")
            elif not self._tell_nothing(chosen, is_new, outsider.constraints, is_exposed, is_near):
                # The search now spans all periods at once, and the lines that tell nothing spread further.
                parts = [*outsider.parts, suppression.Part(is_exposed | True, is_exposed)]
                members = abs(outsider.constraints.signs)
                wider = _holding(members, is_exposed) | (members @ (members.T @ is_near) > 0)
                is_unpublished = self.cells.priority.to_numpy()[chosen] > 0
                is_first_release = (is_unpublished | self._is_only_implied[chosen]).all()
                if not (follows := outsider.follows_without(self.status[chosen], is_new, is_exposed, parts)).any():
                    if (wider == is_near).all():
                        raise self._unsafe(is_exposed)
                    is_near = wider
                elif (is_unpublished & ~is_new).any():
                    # No new cell can protect it, and safety comes before priority.
                    is_new = is_unpublished
                elif is_first_release and not self.structure.policy.exempt_whole_area:
                    raise self._unsafe(follows)
                else:
                    is_given |= follows
            has_searched = not has_searched

    def _unsafe(self, is_exposed: Flags) -> UnsafeError:
        return UnsafeError(
            f"{is_exposed.sum():,} small counts of the dataset {self.structure.dataset} could be worked out from"
            " figures that must be shown, so nothing was written. Merge its smallest levels with `recode`, or pool its"
            " periods."
        )

    def _tell_nothing(
        self, chosen: Indices, is_new: Flags, constraints: Constraints, is_exposed: Flags, is_near: Flags
    ) -> bool:
        """The reasons alone can give a count away, as where 25 deaths lie in 25 counties that each have 1-9.

        Then the lines that hold it give no reasons and no zeros, and failing that no counts. Says whether any changed.
        """
        members, cells, status = abs(constraints.signs), self.cells.iloc[chosen], self.status[chosen]
        holds, is_withheld = _holding(members, is_exposed), status != Status.SHOWN
        is_tight = holds & (members @ (is_withheld & ~is_exposed[: len(chosen)]) == 0)
        is_told = is_new & ~cells.is_known.to_numpy() & (status != Status.TOO_FEW_TO_DIVIDE)
        has_no_count = is_told & (is_withheld | (cells.deaths.to_numpy() == 0))
        is_few = is_told & self.structure.is_small(cells.deaths / 2)
        attempts = (
            (is_tight, has_no_count),
            (holds | is_near, has_no_count),
            (is_near, is_few),
            (holds & is_near, is_told),
            (is_near, is_told),
        )
        for rows, kind in attempts:
            if (is_blanked := kind & (members.T @ rows > 0)).any():
                self.status[chosen[is_blanked]] = Status.TOO_FEW_TO_DIVIDE
                return True
        return False


def _holding(members: sparse.csr_array, is_exposed: Flags) -> Flags:
    """The constraints that have an exposed cell or remainder."""
    cells = members.shape[1]
    return np.asarray((members @ is_exposed[:cells] > 0) | is_exposed[cells:])
