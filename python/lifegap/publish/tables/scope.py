"""Checks a table's definition against its dataset, and settles which groups it shows."""

from collections.abc import Iterable

from lifegap import sql
from lifegap.disclosure.declared import AGE
from lifegap.errors import LifegapError, choices
from lifegap.publish.tables.dataset import Dataset
from lifegap.publish.tables.definition import Definition
from lifegap.publish.tables.measures import BY_AGE, DERIVED, MEASURES, OVER_TIME, PARTS
from lifegap.read.values.labels import column_name, standard_label
from lifegap.warehouse.axes import DIMENSION_ALIASES

_MOST_CELLS = 200_000


def dimension_named(dataset: Dataset, name: str, origin: str) -> str:
    known = [*dataset.dimensions, AGE]
    for each in (name, column_name(name), DIMENSION_ALIASES.get(name.lower())):
        if each in known:
            return each
    raise LifegapError(f"{origin}: the dataset {dataset.name} has no dimension {name}. {choices(name, known)}")


class Scope:
    def __init__(self, dataset: Dataset, definition: Definition) -> None:
        self.dataset, self.definition = dataset, definition
        self.rows, self.columns = (list(map(self._dimension, each)) for each in (definition.rows, definition.columns))
        self.varied = [*self.rows, *self.columns]
        where = dict(definition.where)
        self.standard = self._one("standard", where.pop("standard", dataset.standards[:1]), dataset.standards)
        self._against = where.pop("against", None)
        lists, asked = list(dataset.cause_lists), where.pop("cause_list", None)
        self.is_ranked = self.rows[-1] == "cause" and (definition.top is not None or "rank" in definition.show)
        self.cause_list = self._one("cause_list", asked, lists) if asked else next(iter(lists), None)
        self.show = list(definition.show) or [
            "deaths",
            "crude_rate",
            *(["adjusted_rate"] if AGE not in self.varied else []),
        ]
        self.where = {self._dimension(name): levels for name, levels in where.items()}
        self._check()
        # Each dimension's levels, with their depths. One that does not vary has one.
        self.levels = {name: self._levels(name, is_listed=bool(asked) or self.is_ranked) for name in dataset.axes}
        size = len(self.show)
        for levels in self.levels.values():
            size *= len(levels)
        if size > _MOST_CELLS and definition.origin:
            raise self.error(f"it would have {size:,} figures. Narrow it with `where`, or use `lifegap export`.")

    def error(self, cause: str) -> LifegapError:
        return LifegapError(f"{self.definition.origin or self.definition.title}: {cause}")

    def not_released(self) -> str:
        axes = self.dataset.axes
        divided = [
            name
            for name, levels in self.levels.items()
            if name != "period" and any(level != axes[name].total for level, _ in levels)
        ]
        return f"these groups are not released. To release them, add to lifegap.yml: publish: [[{', '.join(divided)}]]"

    def _dimension(self, name: str) -> str:
        return dimension_named(self.dataset, name, self.definition.origin or self.definition.title)

    def _one(self, name: str, given: Iterable[str], known: list[str]) -> str:
        first, *others = given
        if others or first not in known:
            known = [each for each in known if each]
            listed = choices(first, known) if known else "It has none."
            raise self.error(f"`{name}` must be one that the dataset {self.dataset.name} has. {listed}")
        return first

    def _check(self) -> None:
        known = (PARTS, *BY_AGE) if AGE in self.varied else (*MEASURES, *DERIVED, *OVER_TIME, PARTS)
        for name in self.show:
            if name not in known:
                what = f"{name} by age" if AGE in self.varied else name
                raise self.error(f"it cannot show {what}. {choices(name, known)}")
        if len(self.show) > 1 and (whole := sorted({*OVER_TIME, PARTS}.intersection(self.show))):
            raise self.error(f"{whole[0]} is a whole table, so `show` can have nothing beside it.")
        if len(set(self.varied)) < len(self.varied):
            raise self.error("a dimension is in `rows` or `columns` twice.")
        if AGE in self.where and AGE not in self.varied:
            raise self.error(
                "`where` cannot choose ages. Build the dataset with `age_groups`, and choose an age_group."
            )
        if self.definition.top is not None and (self.rows[-1] != "cause" or self.columns):
            raise self.error("`top` needs `cause` as the last of its `rows`, and no `columns`.")
        if self.is_ranked and self.cause_list is None:
            raise self.error(f"the dataset {self.dataset.name} has no causes to rank.")

    def _levels(self, name: str, is_listed: bool) -> list[tuple[str, int]]:
        dataset, axis = self.dataset, self.dataset.axes[name]
        if given := self.where.get(name):
            if len(given) > 1 and name not in self.varied:
                raise self.error(
                    f"`where` gives several levels of {name}. Put it in `rows` or `columns`: they are not summed."
                )
            chosen = [self.level(name, each) for each in given]
            has_total = name == self.rows[-1] and name != "period" and axis.total in axis.present
            return [(level, 0) for level in dict.fromkeys(([axis.total] if has_total else []) + chosen)]
        if name not in self.varied:
            if not (usual := dataset.usual(name)):
                raise self.error(f"{name} has no total, so `where` must choose a level. {choices('', axis.present)}")
            return [(usual, 0)]
        if name == "cause" and is_listed:
            return [
                (each, 0)
                for each in (["All"] if "All" in axis.present else []) + dataset.cause_lists[self.cause_list or ""]
            ]
        # Deaths of no known level have no rates. They get a row, but no columns or sections.
        return [each for each in dataset.levels(name) if name == self.rows[-1] or each[0] not in axis.leftovers]

    def level(self, name: str, text: str) -> str:
        axis = self.dataset.axes[name]
        known = {level.casefold(): level for level in axis.present}
        known.setdefault("all", axis.total if axis.total in axis.present else "")
        for each in (text, standard_label(name, text), text.replace("–", "-"), f"{text} County"):
            if found := text if text in axis.present else known.get(each.casefold()):
                return found
        raise self.error(f"the dataset {self.dataset.name} has no {name} {text}. {choices(text, axis.present)}")

    def condition(self, but: str | None = None) -> str:
        """SQL for the groups that it shows, with any level of the dimension `but`."""
        tests = (
            f"{sql.identifier(name)} in ({', '.join(sql.literal(level) for level, _ in levels) or 'null'})"
            for name, levels in self.levels.items()
            if name != but
        )
        return " and ".join([self.dataset.own, *tests])

    def against(self, column: str) -> str:
        """SQL for the earlier period that changes are from: the one before, unless `where` has `against`."""
        if not self._against:
            return "is_previous"
        named = self.dataset.settings.get("reference_period") or ""
        if self._against != (named,):
            remedy = f"The dataset's is {named}." if named else "Build the dataset with --reference period=YEAR."
            raise self.error(f"`against` must be the dataset's reference period. {remedy}")
        # A part of a year is compared with the part that ends in that year.
        within = f"select period from periods where {self.dataset.own} and year(ends_on) || '' = {sql.literal(named)}"
        return f"({column} = {sql.literal(named)} or {column} in ({within} and years <= 1))"
