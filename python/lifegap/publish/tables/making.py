"""Lays out one table: its rows and columns, and the figure in each place."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from lifegap.disclosure.declared import AGE
from lifegap.errors import choices
from lifegap.publish.tables import captions, over_time, parts, ranks
from lifegap.publish.tables.by_age import ByAge
from lifegap.publish.tables.dataset import Dataset
from lifegap.publish.tables.definition import Definition
from lifegap.publish.tables.figures import MISSING, Figures, Key
from lifegap.publish.tables.layout import ABSENT, PROTECTING, PROVISIONAL, Cell, Column, Row, Table, provisional
from lifegap.publish.tables.measures import DERIVED, MEASURES, OVER_TIME, PARTS
from lifegap.publish.tables.scope import Scope


def make(dataset: Dataset, definition: Definition) -> Table:
    scope = Scope(dataset, definition)
    if scope.show[0] == PARTS:
        return parts.make(scope)
    return over_time.make(scope) if scope.show[0] in OVER_TIME else _Maker(scope).table()


def _has_figures(cells: dict[Key, Cell]) -> bool:
    return any((cell.marks != ABSENT or cell.is_protected) and cell != Cell() for cell in cells.values())


class _Maker:
    def __init__(self, scope: Scope) -> None:
        self._scope, self._dataset, self._figures = scope, scope.dataset, Figures(scope)
        self._by_age = ByAge(scope) if AGE in scope.varied else None
        self._levels = dict(scope.levels)
        if self._by_age:
            if not self._by_age.bands and scope.definition.origin:
                raise scope.error(f"the dataset {self._dataset.name} has no deaths by age for it.")
            self._levels[AGE] = [(level, 0) for level in self._by_age.levels if self._by_age.bands]
        self._cells = {name: self._read(name) for name in {*scope.show, "deaths"} - set(DERIVED)}
        if scope.is_ranked:
            self._cells["rank"] = ranks.of_causes(scope, self._figures, self._by_age, self._cells["deaths"])
        self._show = [name for name in scope.show if name in DERIVED or self._is_there(name)]
        scope.show = self._show
        self._groups = list(product(*([level for level, _ in self._levels[name]] for name in scope.columns)))

    def _read(self, name: str) -> dict[Key, Cell]:
        by_age = self._by_age.of(name) if self._by_age else {}
        if name != "population":
            by_age = {key: self._as_its_total(key, cell) for key, cell in by_age.items()}
        return self._figures.of(name) | by_age

    def _as_its_total(self, key: Key, cell: Cell) -> Cell:
        """An age group is provisional if all ages are."""
        whole = tuple("All" if name == AGE else level for name, level in zip(self._scope.varied, key, strict=True))
        codes = (self._figures.totals.get(whole, {}).get("note_codes") or "").split()
        return replace(cell, marks=cell.marks + provisional(codes)) if cell.has_figure else cell

    def _is_there(self, name: str) -> bool:
        scope = self._scope
        if not scope.definition.origin:
            return any(cell.value is not None or cell.instead.strip("Ref.") for cell in self._cells[name].values())
        if _has_figures(self._cells[name]):
            return True
        if not self._figures.totals:
            crossed = " and ".join(dict.fromkeys([*scope.varied, *scope.where]))
            raise scope.error(f"the dataset has no group that is divided by {crossed} at once.")
        known = [each for each in MEASURES if _has_figures(self._figures.of(each))]
        reasons = sorted({cell.absence for cell in self._cells[name].values()} - {""})
        why = f" ({'; '.join(reasons)})" if reasons else ""
        raise scope.error(f"the dataset has no {name} for these groups{why}. {choices('', known)}")

    def _is_total(self, dimension: str, level: str) -> bool:
        return level == ("All" if dimension == AGE else self._dataset.axes[dimension].total)

    def table(self) -> Table:
        scope, dataset = self._scope, self._dataset
        *outer, inner = scope.rows
        rows: list[Row] = []
        for section in product(*([level for level, _ in self._levels[name]] for name in outer)):
            if scope.is_ranked and section and outer[0] not in scope.where and self._is_total(outer[0], section[0]):
                continue
            if (own := list(self._section(section, inner))) and section:
                rows.append(Row(dataset.label(outer[0], section[0]), None))
            rows += own
        columns = [
            Column(
                ", ".join(dataset.label(*each) for each in zip(scope.columns, group, strict=True)),
                "Rate" if name == "crude_rate" and self._by_age else DERIVED.get(name) or MEASURES[name].heading,
                name in MEASURES and MEASURES[name].limits is not None,
                name,
            )
            for group in self._groups
            for name in self._show
        ]
        table = Table(
            captions.title(scope, self._show, self._figures),
            dataset.noun(inner).capitalize(),
            columns,
            rows,
            (),
            f"{100 * dataset.settings['confidence']:g}%",
        )
        return replace(table, notes=captions.notes(scope, self._show, table, self._figures))

    def _section(self, section: Key, inner: str) -> Iterator[Row]:
        has_counts = inner == AGE or {"deaths", "ypll", "yll", "infant_deaths"} & set(self._show)
        leftovers = () if has_counts else self._dataset.axes[inner].leftovers
        levels = [
            (level, depth)
            for level, depth in self._levels[inner]
            if level not in leftovers
            and any((*section, level, *group) in self._cells["deaths"] for group in self._groups)
        ]
        labels = [level for level, _ in levels]
        columns = [self._column(name, section, labels, group) for group in self._groups for name in self._show]
        rows = [
            Row(
                self._dataset.label(inner, level),
                [each[n] for each in columns],
                self._is_total(inner, level),
                depth,
                level,
            )
            for n, (level, depth) in enumerate(levels)
        ]
        if self._scope.is_ranked and not self._scope.columns:
            yield from self._in_rank(rows, self._column("rank", section, labels, ()))
        else:
            yield from rows
        if inner == "period" and len(rows) > 1 and not any(row.is_total for row in rows):
            yield from self._of_all_periods(labels, columns)

    def _column(self, name: str, section: Key, levels: list[str], group: Key) -> list[Cell]:
        inner = self._scope.rows[-1]
        is_total = [self._is_total(inner, level) for level in levels]
        if name == "percent":
            deaths = self._column("deaths", section, levels, group)
            whole = next((cell for cell, total in zip(deaths, is_total, strict=True) if total), MISSING)
            return [_percent(cell, whole) for cell in deaths]
        if name == "rank" and not self._scope.is_ranked:
            axis = self._dataset.axes.get(inner)
            apart = {*axis.parents.values(), *axis.leftovers} if axis else set()
            cells = self._column(ranks.ranked_by(self._scope), section, levels, group)
            is_out = (total or level in apart for level, total in zip(levels, is_total, strict=True))
            return ranks.among([Cell() if out else cell for cell, out in zip(cells, is_out, strict=True)])
        return [
            self._cells[name].get((*section, level, *group), Cell() if name == "rank" else MISSING) for level in levels
        ]

    def _in_rank(self, rows: list[Row], places: list[Cell]) -> Iterator[Row]:
        """A leading cause that is withheld keeps its place, without its name: that would tell how large it is."""
        top = self._scope.definition.top
        yield from (row for row in rows if row.is_total)
        ranked = sorted((int(best), n) for n, place in enumerate(places) if (best := place.value or place.lower))
        listed = 0
        for rank, n in ranked:
            is_whole_list = "cause" not in self._scope.where
            while is_whole_list and top and listed + 1 < min(rank, top + 1):
                listed += 1
                yield Row(
                    "Cause withheld",
                    [Cell(listed) if name == "rank" else Cell(marks=PROTECTING) for name in self._show],
                )
            if not top or rank <= top:
                listed += 1
                yield rows[n]
        if not top:
            has_rank = {n for _, n in ranked}
            yield from (row for n, row in enumerate(rows) if n not in has_rank and not row.is_total)
        elif listed < top and (reasons := [place for place in places if place.is_protected]):
            yield Row("Each further cause", [Cell() if name == "rank" else _for_all(reasons) for name in self._show])

    def _of_all_periods(self, labels: list[str], columns: list[list[Cell]]) -> Iterator[Row]:
        """Counts add up over periods that do not overlap. Rates need --pool."""
        spans = sorted(
            (each.starts_on, each.ends_on)
            for label, each in self._dataset.periods.items()
            if label in labels and each.starts_on and each.ends_on
        )
        if len(spans) == len(labels) and all(spans[n][1] < spans[n + 1][0] for n in range(len(spans) - 1)):
            names = self._show * len(self._groups)
            cells = [
                _sum(each) if name in ("deaths", "infant_deaths", "births") else Cell()
                for name, each in zip(names, columns, strict=True)
            ]
            if any(cell.value for cell in cells):
                yield Row("Total", cells, is_total=True)


def _mark_of(cells: Sequence[Cell]) -> str:
    return PROVISIONAL if any(PROVISIONAL in cell.marks for cell in cells) else ""


def _percent(part: Cell, whole: Cell) -> Cell:
    if part.value is not None and whole.value:
        return Cell(100 * part.value / whole.value, 1, marks=_mark_of([part, whole]))
    if part.is_protected or whole.is_withheld:
        return part if part.is_protected else Cell(marks=PROTECTING)
    return Cell(marks=ABSENT, absence="a percentage needs exact counts")


def _for_all(cells: Sequence[Cell]) -> Cell:
    """The reasons for which some figures are not shown, in one place."""
    marks = "".join(sorted({cell.marks for cell in cells if cell.is_withheld}, reverse=True))
    return Cell(marks=marks) if marks else cells[0]


def _sum(cells: Sequence[Cell]) -> Cell:
    if all(cell.value is not None for cell in cells):
        return Cell(sum(cell.value or 0 for cell in cells), marks=_mark_of(cells))
    return Cell(marks=PROTECTING) if any(cell.is_withheld for cell in cells) else Cell()
