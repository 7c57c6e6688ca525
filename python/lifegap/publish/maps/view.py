"""The published figures of one tier of areas, and the words that go with their picture."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from lifegap import sql
from lifegap.errors import LifegapError, choices, some_of
from lifegap.publish.maps import outlines
from lifegap.publish.tables import captions
from lifegap.publish.tables.dataset import Dataset
from lifegap.publish.tables.definition import Definition
from lifegap.publish.tables.figures import MISSING, Figures, Record
from lifegap.publish.tables.layout import Cell
from lifegap.publish.tables.measures import MEASURES
from lifegap.publish.tables.scope import Scope

# What can be drawn, with its title and the name that area_ranks has for it.
DRAWN = {
    "adjusted_rate": ("Death rate", "adjusted_rate"),
    "crude_rate": ("Crude death rate", "crude_rate"),
    "smoothed_rate": ("Modelled (smoothed) death rate", None),
    "ypll_rate": ("Years of potential life lost", "ypll_rate"),
    "life_expectancy": ("Life expectancy", "life_expectancy"),
    "smoothed_life_expectancy": ("Modelled (smoothed) life expectancy", "smoothed_life_expectancy"),
}


@dataclass(frozen=True)
class Picture:
    kind: str = "map"
    measure: str | None = None
    within: str | None = None
    # `area`, or a grouping.
    by: str = "area"
    where: Sequence[str] = ()
    # One in a document has its title and its source in the text.
    has_title: bool = True


class View:
    def __init__(self, dataset: Dataset, picture: Picture) -> None:
        self.dataset, self._picture, self._where = dataset, picture, _where(picture.where)
        self.has_title, whole = picture.has_title, self._scope((picture.by,), {})
        self.by = whole.rows[0]
        if self.by != "area" and not dataset.axes[self.by].members:
            raise whole.error(f"{self.by} is no grouping of areas.")
        counties = dataset.counties_of(picture.within) if picture.within and self.by == "area" else []
        is_named = picture.within and not counties and picture.within != "All"
        self.parent = whole.level(self.by, str(picture.within)) if is_named else dataset.axes[self.by].total
        self.areas = counties or self._tier()
        if len(self.areas) < 2:
            raise whole.error(f"{self.parent} has no areas within it.")
        self._chosen: dict[str, tuple[str, ...]] = {self.by: (self.parent, *self.areas)}
        if self.parent not in dataset.axes[self.by].present:
            self._chosen[self.by] = tuple(self.areas)
        self.scope = self._scope((self.by,), self._chosen)
        self._figures = Figures(self.scope)
        if dataset.name in dataset.release.decisions and not self._figures.totals.keys() - {(self.parent,)}:
            raise whole.error(self.scope.not_released())
        self.measure = picture.measure or next((each for each in DRAWN if self._has(each)), "crude_rate")
        cells = self._cells(self.measure)
        self.cells = {area: cells.get((area,), MISSING) for area in (self.parent, *self.areas)}
        if not any(cell.has_figure or cell.is_protected for cell in self.cells.values()):
            reasons = "; ".join(sorted({cell.absence for cell in self.cells.values()}))
            raise whole.error(f"no area has a {self.measure} ({reasons}). {choices('', filter(self._has, DRAWN))}")

    def _scope(self, rows: tuple[str, ...], chosen: Mapping[str, tuple[str, ...]]) -> Scope:
        return Scope(self.dataset, Definition("", rows, ("deaths",), where={**self._where, **chosen}, origin="--where"))

    def _cells(self, measure: str, figures: Figures | None = None) -> dict[tuple[str, ...], Cell]:
        return (figures or self._figures).of("adjusted_ypll_rate" if measure == "ypll_rate" else measure)

    def _has(self, measure: str) -> bool:
        """The observed rates come first, even where hidden counts leave only their ranges."""
        return any(cell.has_figure for (area,), cell in self._cells(measure).items() if area != self.parent)

    def _tier(self) -> list[str]:
        """A chart is of the parent's own parts. So is a map, unless none is named: then it is of the finest."""
        axis = self.dataset.axes[self.by]
        named = [level for level, _ in self.dataset.levels(self.by) if level not in (axis.total, *axis.leftovers)]
        if self._picture.kind == "map" and not self._picture.within:
            containing = set(axis.parents.values())
            return [level for level in named if level not in containing]
        return [each for each in named if axis.parents.get(each) == self.parent and axis.breakdowns[each] == 1]

    def codes(self, areas: Iterable[str]) -> dict[str, str | None]:
        return {area: self.dataset.area_codes.get(area) for area in areas}

    @cached_property
    def names(self) -> dict[str, str]:
        """As short as tells them apart."""
        names = outlines.names(self.areas)
        is_one_state = len({name.rpartition(", ")[2] for name in names.values()}) == 1
        return {area: re.sub(r"( County)?, [^,]+$", "", name) if is_one_state else name for area, name in names.items()}

    def of_every_period(self) -> list[float]:
        """What the classes are made from, so that they are the same in each period's map."""
        if "period" not in self.dataset.dimensions:
            return [cell.value for area in self.areas if (cell := self.cells[area]).value is not None]
        where = {**self._where, **self._chosen}
        scope = Scope(self.dataset, Definition("", ("period", self.by), ("deaths",), where=where))
        cells = self._cells(self.measure, Figures(scope))
        kept = set(self.areas)
        return [cell.value for (_, area), cell in cells.items() if area in kept and cell.value is not None]

    def ranks(self) -> dict[str, Record]:
        rows = self._figures.rows("area_ranks", f"measure = {sql.literal(DRAWN[self.measure][1] or '')}")
        return {area: row for (area,), row in rows.items() if row["parent"] == self.parent}

    def title(self) -> str:
        noun = self.dataset.noun(self.by)
        codes = outlines.fips_codes(self.codes(self.areas)) if self.by == "area" else {}
        if len(codes) == len(self.areas) and len(digits := set(map(len, codes.values()))) == 1:
            noun = "state" if digits == {2} else "county"
        what = "Deaths against those expected" if self._picture.kind == "funnel" else DRAWN[self.measure][0]
        within = f" in {self._picture.within}" if self._picture.within not in (None, "All") else ""
        self.scope.definition = Definition(f"{what} by {noun}{within}", (), ())
        is_crude = self.measure == "smoothed_rate" and not any(
            row["standard"] for row in self._figures.rows("smoothed_rates").values()
        )
        shown = [] if is_crude or self._picture.kind == "funnel" else [self.measure.replace("ypll", "adjusted_ypll")]
        return captions.title(self.scope, shown, self._figures)

    @property
    def unit(self) -> str:
        lost = f"Years lost before {self.dataset.settings['ypll_age']} per 100,000"
        return "Years" if "life" in self.measure else lost if self.measure == "ypll_rate" else "Deaths per 100,000"

    def notes(self) -> list[str]:
        codes = {code for cell in self.cells.values() for code in cell.codes}
        said = [MEASURES[self.measure].note] if self.measure.startswith("smoothed") else []
        said += ["The areas differ no more than chance."] if "no_spread" in codes else []
        said += [words for code, words in captions.CAVEATS.items() if code in codes]
        query = f"select message from checks where {self.dataset.own} and not passed"
        failed = sql.column(self.dataset.con, query) if "checks" in self.dataset.release.tables else []
        said += ["Some figures are rounded, to protect small counts."] if "rounded" in codes else []
        said += ["The figures are provisional."] if "provisional" in codes else []
        said += [f"A check failed: {some_of(failed, 1)}"] if failed else []
        return [*said, *([self.dataset.source] if self.has_title else [])]


def _where(given: Sequence[str]) -> dict[str, tuple[str, ...]]:
    if wrong := [each for each in given if "=" not in each]:
        raise LifegapError(f"--where {wrong[0]}: it must be DIMENSION=LEVEL, such as sex=Female.")
    where: dict[str, tuple[str, ...]]
    where = {name.strip(): (level.strip(),) for name, _, level in (each.partition("=") for each in given)}
    if where.keys() & {"period", "year", "area", "county", "state"}:
        raise LifegapError("--where: choose the period with --period, and the areas with --within.")
    return where
