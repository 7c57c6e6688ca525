"""What an outsider knows of some cells: the counts that are shown, the sums, each absence's reason, and the ranks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from lifegap.disclosure.constraints import Constraints, Flags, Floats, Indices, lines
from lifegap.disclosure.policy import Status
from lifegap.disclosure.ranges import falls_and_rises
from lifegap.disclosure.structure import Span, Structure
from lifegap.disclosure.suppression import Part, Problem, solve

# A rate from this many deaths is reliable, so its count is a greater loss.
_RELIABLE = 20
# With fewer cells than this, it is quick to search all periods at once, which spares more of the rolling windows.
_FEW_CELLS = 20_000


class Outsider:
    def __init__(
        self, structure: Structure, cells: pd.DataFrame, constraints: Constraints, periods: Mapping[int, Span]
    ) -> None:
        self._structure, self._cells, self.constraints = structure, cells, constraints
        self._deaths, self._threshold = cells.deaths.to_numpy(), structure.threshold
        self._signs = sparse.hstack([constraints.signs, -sparse.eye_array(len(constraints.remainders))], format="csc")
        self._lines_of_causes = lines(cells, structure, ["cause"])
        runs = [each.label for each in structure.periods if each.is_from_months and each.kind != "month"]
        self._windows = np.flatnonzero(np.isin(structure.axes["period"].levels, [*structure.windows, *runs]))
        self.parts = self._parts(periods)

    def _parts(self, periods: Mapping[int, Span]) -> list[Part]:
        """One for each period, shortest first, in which all that overlap it can move."""
        levels, members = self._cells.period.to_numpy(), abs(self.constraints.signs)

        def with_remainders(is_chosen: Flags) -> Flags:
            return np.append(is_chosen, members @ is_chosen > 0)

        whole = Part(*[np.ones(self._signs.shape[1], bool)] * 2)
        if (levels == 0).any():
            # A total over the periods links them all.
            return [whole]
        # A period without dates overlaps no other.
        spans = {level: periods.get(level, (-level, 1 - level)) for level in np.unique(levels)}
        found = []
        for level in sorted(spans, key=lambda level: (round((spans[level][1] - spans[level][0]) / 10), spans[level])):
            first, end = spans[level]
            can_move = np.isin(levels, [other for other, span in spans.items() if span[0] < end and first < span[1]])
            is_within = np.isin(levels, [other for other, span in spans.items() if first <= span[0] < span[1] <= end])
            is_linked = (levels == level) | (members.T @ (members @ (levels == level)) > 0)
            found.append(Part(with_remainders(can_move), with_remainders(is_within & is_linked)))
        return [*found, whole] if self._structure.windows and len(levels) < _FEW_CELLS else found

    def problem(self, status: Indices, may_be_withheld: Flags) -> Problem:
        cells, deaths, constraints = self._cells, self._deaths, self.constraints
        is_small, is_shown = status == Status.PRIMARY, status == Status.SHOWN
        is_large = (is_shown | (status == Status.SECONDARY)) & cells.is_exact.to_numpy()
        least, most = self._between_ranks(is_shown)
        least = np.maximum(least, np.select([is_small, is_large], [1, self._threshold], 0))
        most = np.minimum(most, np.where(is_small, np.ceil(self._threshold) - 1, np.inf))

        # Readers miss a window, or a count that they had before it was revised, less than a year's new count.
        is_spare = np.isin(cells.period, self._windows) | cells.earlier_status.notna()
        cost = np.select([deaths < _RELIABLE, is_spare], [1, 9], 12) + np.log1p(deaths) / 4
        cost = np.where(may_be_withheld & ~cells.is_known & (deaths > 1e-6), cost, np.inf)
        return Problem(
            self._signs,
            fall=np.floor(np.append(deaths - least, constraints.remainders) + 1e-6).clip(0),
            rise=np.floor(np.append(most - deaths, np.full(len(constraints.remainders), np.inf)) + 1e-6).clip(0),
            cost=np.append(np.where(is_shown, cost, 0), np.where(constraints.is_open, 0, np.inf)),
            must_be_safe=np.append(
                cells.is_small | (status == Status.SECONDARY),
                constraints.is_named & self._structure.is_small(constraints.remainders),
            ),
        )

    def follows_without(self, status: Indices, is_new: Flags, is_exposed: Flags, parts: Sequence[Part]) -> Flags:
        """Which of the exposed counts would stay so, if nothing were told of the new cells."""
        blank = np.where(is_new & ~self._cells.is_known, Status.TOO_FEW_TO_DIVIDE, status)
        problem = replace(self.problem(blank, np.zeros(len(status), bool)), must_be_safe=is_exposed)
        return problem.exposed(solve(problem, is_exposed, parts)[0][:, : len(status)])

    def _between_ranks(self, is_shown: Flags) -> tuple[Floats, Floats]:
        """The ranks of the causes that are shown tell between which two of them a withheld one lies."""
        deaths, causes = self._deaths, self._cells.cause.to_numpy()
        least, most, step = np.zeros(len(deaths)), np.full(len(deaths), np.inf), deaths.max(initial=0) + 1
        for listed in self._structure.ranked_causes.values():
            own = np.flatnonzero(np.isin(self._structure.axes["cause"].levels, listed)[causes])
            # All lines are searched at once, each in a stretch of numbers of its own.
            start, is_ranked = self._lines_of_causes[own] * step, is_shown[own] & (deaths[own] > 0)
            ranked = np.concatenate([[-np.inf], np.sort((start + deaths[own])[is_ranked]), [np.inf]])
            place = np.searchsorted(ranked, start + deaths[own])
            below, above = ranked[place - 1] - start, ranked[place + is_ranked] - start
            least[own] = np.maximum(least[own], np.where(below >= 0, below + 1, 0))
            most[own] = np.minimum(most[own], np.where(above < step, above, np.inf))
        return least, most

    def ranges(self, status: Indices, is_wanted: Flags) -> tuple[Floats, Floats]:
        """The least and the most that each wanted count could be."""
        problem = self.problem(status, np.zeros(len(status), bool))
        is_wanted = np.append(is_wanted, np.zeros(len(self.constraints.remainders), bool))
        falls, rises = falls_and_rises(problem, is_wanted, self.parts)[:, : len(status)]
        return self._deaths - falls, self._deaths + rises
