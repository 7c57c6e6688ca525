"""The nation's figures, from another dataset, to stand beside an area's in its profile."""

from collections.abc import Mapping

from lifegap.disclosure.declared import AGE
from lifegap.publish.tables.dataset import Dataset
from lifegap.publish.tables.definition import Definition
from lifegap.publish.tables.figures import MISSING, Figures
from lifegap.publish.tables.layout import Cell
from lifegap.publish.tables.scope import Scope
from lifegap.read.hierarchy.places import NATION

Where = Mapping[str, tuple[str, ...]]


def _of_everyone(dataset: Dataset, where: Where) -> Figures:
    scope = Scope(dataset, Definition("", (AGE,), ("deaths",), where=where))
    scope.varied = []
    return Figures(scope)


def _ages(figures: Figures) -> set[tuple[int | None, int | None]]:
    return {(row["age_from"], row["age_to"]) for row in figures.totals.values()}


class Nation:
    def __init__(self, dataset: Dataset, where: Where) -> None:
        self._dataset, self._where, self._figures = dataset, where, dict[str | None, Figures]()
        source = dataset.source.removeprefix("Source: ").removesuffix(" Computed with lifegap.")
        self.note = f"{NATION}: {source}"

    def cell(self, measure: str, names: tuple[str, ...] = ()) -> Cell:
        """`names` are those that a cause may have, if it is of one."""
        cause = self._dataset.first_cause(names)
        if measure == "smoothed_rate" or (names and not cause):
            return MISSING if names else Cell()
        if cause not in self._figures:
            self._figures[cause] = _of_everyone(
                self._dataset, {**self._where, **({"cause": (cause,)} if cause else {})}
            )
        return self._figures[cause].of(measure).get((), MISSING)


def nation_beside(own: Dataset, other: Dataset) -> Nation | None:
    """None unless the other dataset is of everyone, and has the same period, cause, ages and standard."""
    cause, standard = own.usual("cause") or "All", own.standards[0]
    if own.period not in other.periods or not other.first_cause([cause]) or standard not in other.standards:
        return None
    nation = Dataset(other.release, other.name, own.period)
    divisions = (axis for name, axis in nation.axes.items() if name not in ("period", "cause", "area"))
    is_summed = nation.has_issue("summed_total")
    if is_summed or not nation.usual("area") or any(nation.usual(axis.name) != axis.total for axis in divisions):
        return None
    where: Where = {"standard": (standard,), **({"cause": (cause,)} if "cause" in nation.dimensions else {})}
    has_same_ages = _ages(_of_everyone(nation, where)) == _ages(_of_everyone(own, {}))
    return Nation(nation, where) if has_same_ages and nation.settings["ypll_age"] == own.settings["ypll_age"] else None
