"""What a user declares for release: `tables:` and `publish:` in lifegap.yml."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from lifegap import sql
from lifegap.disclosure import declared
from lifegap.disclosure.declared import AGE
from lifegap.disclosure.structure import Region, Structure
from lifegap.errors import LifegapError
from lifegap.publish.tables.dataset import Dataset
from lifegap.publish.tables.definition import Entry, SavedQuestion
from lifegap.publish.tables.measures import MEASURES, OF_CHANGE, OVER_TIME, PARTS
from lifegap.publish.tables.question_sides import sides_of
from lifegap.publish.tables.scope import Scope, dimension_named
from lifegap.warehouse import tables


@dataclass(frozen=True)
class Crossed:
    """Dimensions whose every combination is to be released."""

    dimensions: tuple[str, ...]
    # With none, it is for each dataset that has these dimensions.
    dataset: str | None
    origin: str


@dataclass(frozen=True)
class Declaration:
    tables: Sequence[Entry] = ()
    publish: Sequence[Crossed] = ()
    # Of the tables that name none.
    period: str | None = None

    def _own(self, dataset: Dataset) -> list[Entry]:
        is_only = len(dataset.release.datasets) == 1
        return [each for each in self.tables if each.dataset == dataset.name or (each.dataset is None and is_only)]

    def questions(self, dataset: Dataset) -> list[list[Region]]:
        saved = (each for each in self._own(dataset) if isinstance(each, SavedQuestion))
        return [regions for each in saved if (regions := _regions(dataset, each))]

    def of(self, dataset: Dataset, structure: Structure) -> declared.Declared:
        listed = []
        for each in self._own(dataset):
            if not isinstance(each, SavedQuestion):
                listed.append(_table(Scope(dataset, each), structure))
            elif regions := _regions(dataset, each):
                listed.append(declared.Table(asked=regions))
        return declared.Declared(
            listed,
            [declared.table_of(structure, dict.fromkeys(names)) for names in self.crossed(dataset)],
        )

    def crossed(self, dataset: Dataset) -> list[list[str]]:
        found = []
        for each in self.publish:
            if each.dataset in (None, dataset.name):
                try:
                    found.append([dimension_named(dataset, name, each.origin) for name in each.dimensions])
                except LifegapError:
                    if each.dataset or len(dataset.release.datasets) == 1:
                        raise
        return found


def cross_classifications(entries: object, dataset: str | None, file: str) -> list[Crossed]:
    if entries is None:
        return []
    if not isinstance(entries, list) or not all(
        isinstance(each, list) and each and all(isinstance(name, str) for name in each) for each in entries
    ):
        raise LifegapError(f"{file}: `publish:` must be a list of lists of dimensions, as in [[area, cause, sex]].")
    return [Crossed(tuple(each), dataset, f"{file}, `publish:` entry {n}") for n, each in enumerate(entries, 1)]


def _regions(dataset: Dataset, saved: SavedQuestion) -> list[Region]:
    return [side.region for side in sides_of(dataset.con, replace(saved.question, dataset=dataset.name), saved.origin)]


def _table(scope: Scope, structure: Structure) -> declared.Table:
    levels: dict[str, set[str] | None] = {name: {level for level, _ in own} for name, own in scope.levels.items()}
    marts = {MEASURES[name].mart for name in scope.show if name in MEASURES}
    for name in scope.varied:
        if name == AGE:
            levels[AGE] = None
        elif marts & {"disparities", "gap_changes"} and (reference := structure.axes[name].reference):
            levels[name] = {reference, *(levels[name] or ())}
    if OVER_TIME.keys() & scope.show:
        del levels["period"]
    elif marts & OF_CHANGE.keys() or PARTS in scope.show:
        levels["period"] = {*(levels["period"] or ()), *_earlier_periods(scope, levels["period"] or ())}
    has_infants = "infant_mortality" in marts
    return declared.table_of(structure, levels, has_infants)


def _earlier_periods(scope: Scope, periods: Collection[str]) -> list[str]:
    """Those that these are compared with. A dataset that an older lifegap built has none."""
    dataset = scope.dataset
    if dataset.name not in tables.datasets_with_facts(dataset.con):
        return []
    query = f"""
        select distinct reference_period from warehouse.{tables.FACTS}.fact_period_pairs
        join warehouse.{tables.FACTS}.fact_blocks using (dataset, block_id)
        where {dataset.own} and list_contains(?, period)
    """
    found: list[str] = sql.column(dataset.con, query, [list(periods)])
    return [each for each in found if each in dataset.axes["period"].present]
