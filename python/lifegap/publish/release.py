"""The warehouse as it may be published: each mart behind a view of its name."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from lifegap import sql
from lifegap.disclosure.decision import Decision
from lifegap.disclosure.policy import Policy, Status
from lifegap.publish.publication import Publication
from lifegap.warehouse.axes import Axis


@dataclass(frozen=True)
class Release:
    con: sql.Connection
    datasets: Mapping[str, Mapping[str, Axis]]
    policy: Policy
    # The marts that have a view.
    tables: Sequence[str]
    # For each dataset that is not released whole.
    decisions: Mapping[str, Decision] = field(default_factory=dict)
    remarks: Sequence[str] = ()
    publications: Mapping[str, Publication] = field(default_factory=dict)
    _kept: set[str] = field(default_factory=set)

    def keep(self, mart: str) -> None:
        """Work out a view's rows once, for a reader that will ask for them many times. A declared release has few."""
        if mart not in self._kept and self.decisions.keys() == self.datasets.keys():
            self.con.execute(f'create temp table "kept {mart}" as from {mart}')
            self.con.execute(f'create or replace temp view {mart} as from "kept {mart}"')
            self._kept.add(mart)

    def summary(self, dataset: str) -> str:
        if not (decision := self.decisions.get(dataset)):
            return "Released whole: it has no small counts but any that its source has published."
        status = decision.status[decision.cells.is_declared & ~decision.cells.is_residual]
        shown, small, others, untold = (
            int((status == each).sum())
            for each in (Status.SHOWN, Status.PRIMARY, Status.SECONDARY, Status.TOO_FEW_TO_DIVIDE)
        )
        verdict = "No small count follows from the others."
        if decision.given:
            earlier = "earlier releases and exempt counts" if self.policy.exempt_whole_area else "earlier releases"
            verdict = f"Withheld counts that may follow from {earlier} alone: {decision.given:,}. No other follows."
        return (
            f"{shown:,} counts are shown, {small:,} are withheld as small and {others:,} to protect those, and"
            f" {untold:,} are not released, for the same reason. {verdict}"
        )

    def said(self) -> list[str]:
        """The lines with which every publishing command ends."""
        verified = (f"The release of {name} is verified: {self.summary(name)}" for name in self.decisions)
        return [str(self.policy), *verified, *self.remarks]
