"""What a user declares for release: `tables:` and `publish:` in lifegap.yml."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from lifegap.disclosure import declared
from lifegap.disclosure.declared import AGE
from lifegap.disclosure.structure import Region, Structure
from lifegap.errors import LifegapError
from lifegap.publish.tables.dataset import Dataset
from lifegap.publish.tables.definition import Entry, SavedQuestion
from lifegap.publish.tables.measures import MEASURES, OVER_TIME
from lifegap.publish.tables.question_sides import sides_of
from lifegap.publish.tables.scope import Scope, dimension_named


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
        tables = []
        for each in self._own(dataset):
            if not isinstance(each, SavedQuestion):
                tables.append(_table(Scope(dataset, each), structure))
            elif regions := _regions(dataset, each):
                tables.append(declared.Table(asked=regions))
        return declared.Declared(
            tables,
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


def crossings(entries: object, dataset: str | None, file: str) -> list[Crossed]:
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
    for name in scope.varied:
        if name == AGE:
            levels[AGE] = None
        elif "rate_ratio" in scope.show and (reference := structure.axes[name].reference):
            levels[name] = {reference, *(levels[name] or ())}
    if OVER_TIME.keys() & scope.show:
        del levels["period"]
    has_infants = any(MEASURES[name].mart == "infant_mortality" for name in scope.show if name in MEASURES)
    return declared.table_of(structure, levels, has_infants)
