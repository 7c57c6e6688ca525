"""A profile of each area. Each table is made once for all of them, and then dealt out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from lifegap.errors import LifegapError
from lifegap.publish.tables import captions
from lifegap.publish.tables.dataset import Dataset
from lifegap.publish.tables.definition import Definition
from lifegap.publish.tables.figures import MISSING, Figures, Record, cell_of
from lifegap.publish.tables.layout import Cell, Column, Row, Table
from lifegap.publish.tables.making import make
from lifegap.publish.tables.measures import MEASURES, Measure
from lifegap.publish.tables.nation import nation_beside
from lifegap.publish.tables.scope import Scope
from lifegap.read.hierarchy.places import NATION
from lifegap.read.values.causes import SPECIAL_LISTS

_HEADLINES = (
    "deaths",
    "population",
    "crude_rate",
    "adjusted_rate",
    "smoothed_rate",
    "adjusted_ypll_rate",
    "life_expectancy",
    "infant_rate",
)
_RANKED = {
    "adjusted_rate": "adjusted_rate",
    "crude_rate": "crude_rate",
    "ypll_rate": "adjusted_ypll_rate",
    "life_expectancy": "life_expectancy",
}
# Each is shown under the first of its names that the dataset has.
WATCHED = (("Drug overdose",), ("Suicide", "Intentional self-harm (suicide)"))
_RANK = Measure("Rank", "area_ranks", "value")
_CHANGE = Measure("", "trends", "average_annual_percent_change", limits="average_annual_percent_change_")
_SIDES = {"higher": "Higher", "lower": "Lower", "unclear": "Not clearly different"}
_PERIODS = 10


def areas_of(dataset: Dataset, named: Sequence[str], parents: Sequence[str]) -> list[str]:
    scope, axis = Scope(dataset, Definition("", ("area",), (), origin="--profile")), dataset.axes["area"]
    found = [scope.level("area", name) for name in named]
    for name in parents:
        if counties := dataset.counties_of(name):
            found += counties
            continue
        parent = scope.level("area", name) if name != "All" else axis.total
        parts = [a for a, _ in dataset.levels("area") if axis.parents.get(a) == parent and a not in axis.leftovers]
        if not parts:
            raise LifegapError(f"{parent} has no areas within it. For its own profile, use --profile.")
        found += parts
    return list(dict.fromkeys(found))


class Profiles:
    def __init__(self, dataset: Dataset, areas: Sequence[str], nations: Sequence[Dataset] = ()) -> None:
        self._dataset, self._areas, self._axis = dataset, areas, dataset.axes["area"]
        parents = [self._axis.parents[area] for area in areas if self._axis.parents.get(area) in self._axis.present]
        self._where = {"area": tuple(dict.fromkeys([*parents, *areas]))}
        self._names = dataset.area_names | {"All": (whole := dataset.named_place or "All areas")[0].upper() + whole[1:]}
        self._figures = {"area": Figures(self._scope_of(("area",), self._where))}
        self._figures |= {name: Figures(self._scope_of((name,), {})) for name, a in dataset.axes.items() if a.members}
        self._cells = {(by, name): figures.of(name) for by, figures in self._figures.items() for name in _HEADLINES}
        self._show = [
            name for name in _HEADLINES if any(cell.has_figure for cell in self._cells["area", name].values())
        ]
        self._rate = "adjusted_rate" if "adjusted_rate" in self._show else "crude_rate"
        self._periods = [level for level, _ in dataset.levels("period") if level != "All"][-_PERIODS:]
        self._over_time = {}
        if len(self._periods) > 1:
            figures = Figures(self._scope_of(("area", "period"), self._where))
            self._over_time = {name: figures.of(name) for name in ("deaths", self._rate)}
        self._causes = self._leading_causes()
        self._watched = {
            names: cause
            for names in WATCHED
            if dataset.usual("cause") == "All" and (cause := dataset.first_cause(names))
        }
        self._watched_cells = {
            (by, cause, name): Figures(
                self._scope_of((by,), {"cause": (cause,)} | (self._where if by == "area" else {}))
            ).of(name)
            for by in self._figures
            for cause in self._watched.values()
            for name in ("deaths", self._rate)
        }
        self._nation = next((each for nation in nations if (each := nation_beside(dataset, nation))), None)

    def _scope_of(self, rows: tuple[str, ...], where: dict[str, tuple[str, ...]]) -> Scope:
        return Scope(self._dataset, Definition("", rows, ("deaths",), where=where))

    def _name(self, area: str) -> str:
        return self._names.get(area, area)

    def tables(self) -> Iterator[Table]:
        scope = self._scope_of(("area",), {})
        for area in self._areas:
            scope.levels["area"], scope.varied, scope.where = [(self._name(area), 0)], [], {}
            made = [self._headlines(area), self._ranks(area), self._trend(area), self._causes.get(area)]
            tables = [each for each in made if each and each.rows]
            rows = [row for table in tables for row in table.rows]
            figures = self._figures["area"]
            scope.definition = Definition("Mortality profile", (), ())
            heading = captions.title(scope, self._show, figures)
            notes = captions.notes(scope, self._show, replace(tables[0], rows=rows), figures)
            tables[-1] = replace(tables[-1], notes=[*tables[-1].notes, *notes])
            yield from (replace(table, part=heading) for table in tables)

    def _table(self, title: str, stub: str, columns: list[Column], rows: list[Row], *notes: str) -> Table:
        return Table(title, stub, columns, rows, notes, f"{100 * self._dataset.settings['confidence']:g}%")

    def _headlines(self, area: str) -> Table:
        axes, parent = self._dataset.axes, self._axis.parents.get(area)
        places = [("area", area)]
        places += [(name, axes[name].members[area]) for name in self._figures if area in axes[name].members][:1]
        places += [("area", parent)] if parent in self._axis.present else []
        rows = []
        for name in self._show:
            cells = [
                self._cells[by, name].get((level,), Cell() if name == "smoothed_rate" else MISSING)
                for by, level in places
            ]
            rows.append(Row(MEASURES[name].heading, [*cells, self._nation.cell(name)] if self._nation else cells))
        for names, cause in self._watched.items():
            for name in ("deaths", self._rate):
                cells = [self._watched_cells[by, cause, name].get((level,), MISSING) for by, level in places]
                cells += [self._nation.cell(name, names)] if self._nation else []
                rows.append(Row(f"{names[0]}: {MEASURES[name].heading.lower()}", cells))
        columns = [Column("", self._name(place), not n) for n, (_, place) in enumerate(places)]
        if not self._nation:
            return self._table("Headline figures", "Measure", columns, rows)
        columns.append(Column("", NATION, False))
        return self._table("Headline figures", "Measure", columns, rows, self._nation.note)

    def _ranks(self, area: str) -> Table:
        rows, codes = [], set[str]()
        for measure, name in _RANKED.items():
            row = self._figures["area"].rows("area_ranks", f"measure = '{measure}'").get((area,))
            if row and name in self._show:
                cell = cell_of(row, _RANK, row["reliable"])
                rank = replace(
                    cell, value=row["rank"], digits=0, lower=row["rank_lower"], upper=row["rank_upper"], instead=""
                )
                side = Cell(
                    instead="–" if "doubtful_interval" in cell.codes else _SIDES.get(row["against_parent"], "–")
                )
                rows.append(Row(MEASURES[name].heading, [rank, Cell(row["areas"]), side]))
                codes |= set(cell.codes)
        parent = self._name(self._axis.parents.get(area, "All"))
        columns = [Column("", "Rank", True), Column("", "Of", False), Column("", f"Against {parent}", False)]
        note = "Rank 1 is the highest figure: the worst rate, and the best life expectancy. Quote the interval with it."
        note += " Withheld areas are not ranked." if "fewer_ranked" in codes else ""
        note += " Hidden counts can leave only the interval." if "ranges_ranked" in codes else ""
        return self._table("Ranks", "Measure", columns, rows, note)

    def _trend(self, area: str) -> Table | None:
        if not self._over_time:
            return None
        places = [each for each in (area, self._axis.parents.get(area, "")) if each in self._axis.present]
        shown = [(area, "deaths"), *((place, self._rate) for place in places)]
        rows = [
            Row(self._dataset.label("period", period), [self._over_time[n].get((p, period), MISSING) for p, n in shown])
            for period in self._periods
        ]
        trends = self._trends
        if span := next((trends[(place,)]["period"] for place in places if (place,) in trends), ""):
            cells = [_change(trends.get((place,))) for place in places]
            rows.append(Row(f"Annual change, {span.replace('-', '–')} (%)", [Cell(), *cells], is_total=True))
        columns = [Column(self._name(place), MEASURES[name].heading, name != "deaths") for place, name in shown]
        return self._table("Trend", self._dataset.noun("period").capitalize(), columns, rows)

    @cached_property
    def _trends(self) -> dict[tuple[str, ...], Record]:
        scope = self._scope_of(("area",), self._where)
        del scope.levels["period"]
        return Figures(scope).rows("trends", f"measure = '{self._rate}'")

    def _leading_causes(self) -> dict[str, Table]:
        if not (lists := [name for name in self._dataset.cause_lists if name not in SPECIAL_LISTS]):
            return {}
        where = {"area": tuple(self._areas), "cause_list": (lists[0],)}
        whole = make(
            self._dataset, Definition("", ("area", "cause"), ("rank", "deaths", self._rate), where=where, top=10)
        )
        areas = {self._dataset.label("area", area): area for area in self._areas}
        sections: dict[str, list[Row]] = {}
        for row in whole.rows:
            if row.cells is None:
                own = sections[areas[row.label]] = []
            else:
                own.append(row)
        return {area: replace(whole, title="Leading causes", rows=rows, notes=()) for area, rows in sections.items()}


def _change(row: Record | None) -> Cell:
    """Along the joinpoints' segments, where they were fitted."""
    if not row:
        return MISSING
    straight = Measure("", "trends", "annual_percent_change")
    return cell_of(row, straight if row[_CHANGE.column] is None else _CHANGE, row["reliable"])
