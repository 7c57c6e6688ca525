"""The record of earlier releases: a Parquet file beside the warehouse, which is as private as the warehouse is.

It has a row for each cell that was decided, with its labels, its count, its status and its part in the proof. A later
release shows what they showed before anything else, and keeps withheld what they withheld.
Its name does not end in .parquet, so that it is never picked up with an export.
"""

from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from lifegap import sql
from lifegap.disclosure import asked
from lifegap.disclosure.counts import Counts
from lifegap.disclosure.policy import Policy
from lifegap.disclosure.structure import AGES, Region, Span, Structure
from lifegap.errors import LifegapError

_DAYS = ["first_day", "end_day"]
_COUNTS = ["deaths", "width", "aged", "bands", "has_small_band", "is_exact", "is_residual", "is_known"]
_FLAGS = ["is_listed", "has_life_table", "is_only_for_life_table", "is_only_asked", "is_implied"]
_OF_QUESTION = ["dataset", "policy", "question"]
# Before a dimension's name, so that none can be taken for another column. A total is NULL there.
_LABEL = "level of "


def _policy_name(policy: Policy) -> str:
    """Releases that show different counts by their very policy cannot be made safe together."""
    return f"threshold {policy.threshold}" + (", whole area exempt" if policy.exempt_whole_area else "")


class History:
    def __init__(self, warehouse: Path) -> None:
        self.path, self.is_changed = warehouse.with_suffix(".releases"), False
        self._rows = pd.DataFrame(columns=["dataset", "policy", *_DAYS, *AGES, *_COUNTS, "status", "given", "proof"])
        if self.path.exists():
            try:
                with sql.connect() as con:
                    self._rows = con.execute(f"from read_parquet({sql.file_literal(self.path)})").df()
            except duckdb.Error as error:
                raise LifegapError(
                    f"{self.path}, the record of earlier releases, cannot be read: {error}. Restore it from a backup."
                    " Delete it only if nothing has been published."
                ) from None
        # A row with a `question` has only that: the regions of a saved question, which later releases must know.
        is_question = self._rows.get("question", pd.Series(None, self._rows.index, object)).notna()
        listed = self._rows[is_question].reindex(columns=_OF_QUESTION)
        self._questions = dict.fromkeys(listed.itertuples(index=False, name=None))
        self._rows = self._rows[~is_question].drop(columns="question", errors="ignore")

    def questions(self, structure: Structure) -> list[list[Region]]:
        own = structure.dataset, _policy_name(structure.policy)
        return [asked.from_text(each[2]) for each in self._questions if each[:2] == own]

    def has_withheld(self, structure: Structure) -> bool:
        return bool(self._own(structure).status.any())

    def other_policies(self, dataset: str, policy: Policy) -> list[str]:
        return sorted(set(self._rows.policy[self._rows.dataset == dataset]) - {_policy_name(policy)})

    def _own(self, structure: Structure) -> pd.DataFrame:
        """The dataset's rows whose levels it still has, with their places. A period whose dates differ has -1."""
        rows = self._rows[
            (self._rows.dataset == structure.dataset) & (self._rows.policy == _policy_name(structure.policy))
        ]
        kept = [_LABEL + axis.name for axis in structure.varied.values()]
        rows = rows[
            rows[[name for name in rows if str(name).startswith(_LABEL) and name not in kept]].isna().all(axis=1)
        ]
        for column, axis in structure.varied.items():
            labels = rows.get(_LABEL + axis.name, pd.Series(None, rows.index, object))
            rows[column] = np.where(labels.isna(), 0, pd.Index(axis.levels).get_indexer(pd.Index(labels)))
        days = np.array([structure.days.get(level, (0, 0)) for level in structure.axes["period"].levels])
        is_same = (days[rows.period] == rows[_DAYS].to_numpy()).all(axis=1)
        rows = rows.assign(period=np.where(is_same, rows.period, -1))
        return rows[(rows[[name for name in structure.varied if name != "period"]] >= 0).all(axis=1)]

    def beside(
        self, structure: Structure, counts: Counts, declared: pd.DataFrame
    ) -> tuple[pd.DataFrame, dict[int, Span]]:
        """The declared cells and the earlier ones, with their counts; and the days of their periods.

        Each gains `is_declared`, `earlier_status`, `is_changed`, `proof` and `given`: how many small counts its earlier
        release could not protect. A count that is as it was then has priority 0. A revised one is decided again.
        """
        key, levels = [*structure.varied, *AGES], structure.axes["period"].levels
        periods = {place: structure.days[level] for place, level in enumerate(levels) if level in structure.days}
        own = self._own(structure).astype(dict.fromkeys([*AGES, "deaths", "status", "given"], float))
        earlier = own[own.period >= 0].rename(columns={"status": "earlier_status", "deaths": "earlier_deaths"})
        cells = declared.merge(
            earlier[[*key, "earlier_status", "earlier_deaths", "given", "proof"]], on=key, how="outer"
        )
        cells = cells.merge(asked.implied_cells(structure).assign(is_implied=True), on=key, how="outer")
        cells[_FLAGS] = cells[_FLAGS].eq(True)
        cells["is_only_for_life_table"] &= cells.earlier_status.isna()
        cells = counts.counted(cells.assign(is_declared=cells.priority.notna()))
        cells["is_changed"] = cells.deaths != cells.pop("earlier_deaths")

        # An incomplete period that has grown since differs from its earlier self by a count that may be small.
        former = own[(own.period < 0) & (own.end_day > 0)].rename(columns={"status": "earlier_status"})
        if len(former):
            spans, places = np.unique(former[_DAYS].to_numpy(), axis=0, return_inverse=True)
            periods |= {len(levels) + place: (first, end) for place, (first, end) in enumerate(spans)}
            former = former.assign(period=len(levels) + places.ravel())[[*key, *_COUNTS, "earlier_status", "proof"]]
            former = former.drop_duplicates(key).assign(
                is_declared=False, is_changed=False, **dict.fromkeys(_FLAGS, False)
            )
            cells = pd.concat([cells, former], ignore_index=True)
        return cells.assign(priority=cells.priority.where(cells.is_changed, 0)), periods

    def add(self, structure: Structure, cells: pd.DataFrame) -> None:
        for regions in structure.asked:
            question = structure.dataset, _policy_name(structure.policy), asked.as_text(regions)
            if question not in self._questions:
                self._questions[question], self.is_changed = None, True
        cells = cells[cells.is_declared | ~cells.is_changed]
        if not cells.is_changed.any():
            return
        levels = structure.axes["period"].levels
        cells = cells[cells.period < len(levels)]
        rows = cells[[*AGES, *_COUNTS, "status", "given", "proof"]].assign(
            dataset=structure.dataset, policy=_policy_name(structure.policy)
        )
        rows[_DAYS] = np.array([structure.days.get(level, (0, 0)) for level in levels])[cells.period]
        for column, axis in structure.varied.items():
            rows[_LABEL + axis.name] = pd.array(np.array([None, *axis.levels[1:]])[cells[column]], dtype="string")
        own, key = self._own(structure), [*structure.varied, *AGES]
        is_replaced = pd.MultiIndex.from_frame(own[key]).isin(pd.MultiIndex.from_frame(cells[key]))
        kept = self._rows.drop(own.index[is_replaced])
        self._rows, self.is_changed = pd.concat([kept, rows] if len(kept) else [rows], ignore_index=True), True

    def write(self, draft: Path) -> None:
        with sql.connect() as con:
            con.register("decided", self._rows)
            sql.create_table(con, "questions", dict.fromkeys(_OF_QUESTION, "varchar"), list(self._questions))
            con.sql("from decided union all by name from questions").write_parquet(str(draft))
