"""The tables of an annual mortality report, topic by topic, as far as a dataset allows."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from lifegap import sql
from lifegap.disclosure.declared import AGE
from lifegap.publish.tables.dataset import Dataset
from lifegap.publish.tables.definition import Definition
from lifegap.publish.tables.layout import Table
from lifegap.publish.tables.making import make
from lifegap.publish.tables.measures import OVER_TIME
from lifegap.read.values.causes import SPECIAL_LISTS
from lifegap.warehouse.axes import AGE_GROUP

Made = tuple[Definition, Table]
_RATES = ("deaths", "population", "crude_rate", "adjusted_rate")
_CAUSES = ("deaths", "crude_rate", "adjusted_rate")
_LEADING = ("rank", "deaths", "percent", "adjusted_rate")
_INFANTS = ("births", "infant_deaths", "infant_rate", "neonatal_rate", "postneonatal_rate")
_OF_BIRTHS = ("nchs_130_infant", "maternal")
# These divide the deaths, and not the people.
_OF_THE_DEATH = re.compile("manner(_of_death)?|place_of_death|autopsy")
# By the matrix of injuries, or else by the 113 causes.
_FIREARMS = (re.compile(".+: Firearm"), re.compile("Firearm|.*discharge of firearms.*", re.IGNORECASE))
_MOST_AREAS = 300


def tables_of(dataset: Dataset) -> Iterator[Made]:
    for topic, definitions in _Topics(dataset).in_order():
        for definition in definitions():
            if table := _made(dataset, definition):
                yield definition, replace(table, topic=topic)


def _made(dataset: Dataset, definition: Definition) -> Table | None:
    varied = (*definition.rows, *definition.columns, *definition.where)
    # Where a dimension has no total, the tables are of its largest level, which their titles name.
    where = {
        name: (_largest(dataset, name),) for name in dataset.axes if name not in varied and not dataset.usual(name)
    }
    table = make(dataset, replace(definition, where={**where, **definition.where}))
    is_only_total = definition.title == "Deaths and death rates"
    cells = [cell for row in table.rows if is_only_total or not row.is_total for cell in row.cells or ()]
    # One withheld period takes a whole series, and a reader would look for it.
    is_series = definition.show[0] in OVER_TIME
    if not any(cell.has_figure or (is_series and cell.is_withheld) for cell in cells):
        return None
    return _with_months_named(dataset, table) if definition.title == "Deaths by month" else table


def _with_months_named(dataset: Dataset, table: Table) -> Table:
    names = {label: f"{each.starts_on:%B}" for label, each in dataset.periods.items() if each.kind == "month"}
    rows = [
        replace(row, label=row.label.replace(row.level, names[row.level])) if row.level else row for row in table.rows
    ]
    return replace(table, rows=rows, stub="Month", title=re.sub(r"(\d{4})-\d\d to \d{4}-\d\d", r"\1", table.title))


def _largest(dataset: Dataset, name: str) -> str:
    query = f"select {sql.identifier(name)} from crude_rates where {dataset.own} order by deaths_max desc nulls last, 1"
    return str(sql.scalar(dataset.con, f"{query} limit 1"))


class _Topics:
    def __init__(self, dataset: Dataset) -> None:
        self._dataset, self._noun, axes = dataset, dataset.noun, dataset.axes
        self._varied = varied = [name for name in dataset.dimensions if len(axes[name].present) > 1]
        self._places = [name for name in varied if name == "area" or axes[name].members]
        self._of_the_death = list(filter(_OF_THE_DEATH.fullmatch, varied))
        others = ("period", "cause", AGE_GROUP, *self._places, *self._of_the_death)
        self._people = [name for name in varied if name not in others]
        self._by_sex = ("sex",) * ("sex" in self._people)
        self._has_series = len(dataset.levels("period")) > 1
        self._pooled = {"period": (dataset.window,)} if "period" in dataset.dimensions else {}
        self._main_list = [name for name in dataset.cause_lists if name not in SPECIAL_LISTS][:1]
        top = [area for area, depth in dataset.levels("area") if not depth]
        self._top_areas = {"area": tuple(top)} if len(axes["area"].present) > _MOST_AREAS >= len(top) else {}

    def in_order(self) -> list[tuple[str, Callable[[], Iterator[Definition]]]]:
        return [
            ("Deaths and death rates", self._rates),
            ("Changes and trends", self._changes),
            ("Leading causes", self._causes),
            ("Overdoses, injuries and avoidable deaths", self._special_causes),
            ("Life expectancy and years of life lost", self._lives),
            ("Infants and mothers", self._births),
            ("Places", self._by_place),
        ]

    def _areas(self, name: str) -> dict[str, tuple[str, ...]]:
        return self._top_areas if name == "area" else {}

    def _rates(self) -> Iterator[Definition]:
        dataset, noun, by_sex = self._dataset, self._noun, self._by_sex
        if self._has_series:
            title = f"Deaths and death rates by {noun('period')}"
            yield Definition(title, ("period",), _RATES)
            if by_sex:
                sex = dataset.axes["sex"]
                sexes = {"sex": tuple(each for each in sex.present if each != sex.total and each not in sex.leftovers)}
                yield Definition(f"{title} and sex", ("period",), ("deaths", "adjusted_rate"), by_sex, sexes)
        elif not (self._people or self._places):
            rows = (next(iter(dataset.dimensions), AGE),)
            yield Definition("Deaths and death rates", rows, _RATES[: 3 + bool(dataset.dimensions)])
        for name in self._people:
            yield Definition(f"Deaths and death rates by {noun(name)}", (name,), (*_CAUSES, "rate_ratio"))
        if dataset.dimensions:
            yield Definition(f"Deaths and death rates by {'sex and ' * len(by_sex)}age", (*by_sex, AGE), _RATES[:3])
        if AGE_GROUP in self._varied:
            yield Definition("Deaths and death rates by age group", (AGE_GROUP,), _RATES)
        for name in self._people:
            yield Definition(f"Age at death by {noun(name)}", (name,), ("median_age_at_death", "mean_age_at_death"))
        months = [each.label for each in dataset.periods.values() if each.kind == "month"]
        if noun("period") == "year" and (own := tuple(m for m in months if m.startswith(f"{dataset.period}-"))):
            yield Definition("Deaths by month", ("period",), ("deaths",), where={"period": own})
        for name in self._of_the_death:
            yield Definition(f"Deaths by {noun(name)}", (name,), ("deaths", "percent", "adjusted_rate"))

    def _changes(self) -> Iterator[Definition]:
        """From the period before and over all periods, and what provisional periods are predicted to come to."""
        dataset, people, before = self._dataset, self._people, f"from the {self._noun('period')} before"
        if not self._has_series:
            return
        changes = ("deaths_change", "adjusted_rate_change")
        for name in people or ["period"]:
            title = f"Change {before}" + (f", by {self._noun(name)}" if people else "")
            yield Definition(title, (name,), (*changes, "life_expectancy_change"))
        for name in self._main_list:
            title, where = f"Change in the leading causes {before}", {"cause_list": (name,)}
            yield Definition(title, ("cause",), ("deaths", *changes), where=where, top=10)
        if "predicted_deaths" in dataset.release.tables:
            query = (
                f"select period from predicted_deaths where {dataset.own} and cause = 'All' and predicted is not null"
            )
            predicted = set(sql.column(dataset.con, query))
            if periods := tuple(label for label, _ in dataset.levels("period") if label in predicted):
                show = ("deaths", "predicted_deaths")
                yield Definition("Deaths reported so far, and predicted", ("period",), show, where={"period": periods})
        # A shorter series can have no joinpoint.
        is_long = len(dataset.levels("period")) > 6 and self._noun("period") == "year"
        for mart in (["trend_segments"] if is_long else []) + (
            ["excess_mortality"] if dataset.settings["baseline"] else []
        ):
            # Where there are groups of people, the trends of many small areas would fill pages and say little.
            places = [name for name in self._places if name != "area" or not people or mart != "trend_segments"]
            for name in [*people, *places] or ["period"]:
                yield Definition("", (name,), (mart,), where=self._areas(name))

    def _causes(self) -> Iterator[Definition]:
        for where in ({"cause_list": (name,)} for name in self._main_list):
            title = "Leading causes of death"
            yield Definition(title, ("cause",), _LEADING, where=where, top=10)
            yield Definition(f"{title} by age", (AGE, "cause"), (*_LEADING[:3], "crude_rate"), where=where, top=5)
            for name in (each for each in (AGE_GROUP, "sex", "race_ethnicity") if each in self._varied):
                yield Definition(f"{title} by {self._noun(name)}", (name, "cause"), _LEADING, where=where, top=5)
            show = ("rank", "ypll", "adjusted_ypll_rate")
            yield Definition("Leading causes of years of potential life lost", ("cause",), show, where=where, top=10)
        if "cause" in self._varied and not self._dataset.cause_lists:
            yield Definition("Deaths and death rates by cause", ("cause",), _CAUSES)

    def _of_list(self, name: str, show: tuple[str, ...]) -> Iterator[Definition]:
        if causes := self._dataset.cause_lists.get(name):
            # The list ranks only the parts of its whole.
            whole = {"cause": ("Avoidable", *causes)} if "Avoidable" in self._dataset.axes["cause"].present else {}
            where = {"cause_list": (name,)} | (whole if name == "avoidable" else {})
            yield Definition(SPECIAL_LISTS[name], ("cause",), show, where=where)

    def _special_causes(self) -> Iterator[Definition]:
        dataset = self._dataset
        for name in (each for each in SPECIAL_LISTS if each not in _OF_BIRTHS):
            yield from self._of_list(name, _CAUSES)
            if self._has_series and name == "drugs" and (causes := dataset.cause_lists.get(name)):
                title, where = f"Drug overdose deaths by {self._noun('period')}", {"cause": tuple(causes[:2])}
                yield Definition(title, ("period",), ("deaths", "adjusted_rate"), ("cause",), where)
        found = (tuple(filter(each.fullmatch, dataset.axes["cause"].present)) for each in _FIREARMS)
        if firearms := next((each for each in found if len(each) > 1), None):
            in_order = tuple(sorted(firearms, key=lambda cause: not re.match("Firearm|Any intent", cause)))
            yield Definition("Firearm deaths by intent", ("cause",), _CAUSES, where={"cause": in_order})

    def _lives(self) -> Iterator[Definition]:
        noun, people, first = self._noun, self._people, self._dataset.dimensions[:1]
        if self._has_series:
            yield Definition(f"Life expectancy by {noun('period')}", ("period",), ("life_expectancy",), self._by_sex)
        for name in people or first * (not self._has_series and not self._places):
            show = ("life_expectancy", "life_expectancy_at_65")
            yield Definition(f"Life expectancy by {noun(name)}", (name,), show, where=self._pooled)
        for name in (["period"] if self._has_series else []) + people or first:
            lost = ("ypll", "ypll_rate", "adjusted_ypll_rate")
            yield Definition(f"Years of potential life lost by {noun(name)}", (name,), lost)

    def _births(self) -> Iterator[Definition]:
        races = [name for name in self._people if name == "race_ethnicity"]
        names = (["period"] if "period" in self._dataset.dimensions else []) + races
        mothers = ("maternal_deaths", "maternal_rate", "late_maternal_rate")
        for title, show in (("Infant mortality", _INFANTS), ("Maternal mortality", mothers)):
            for name in names:
                where = {} if name == "period" else self._pooled
                own = tuple(each for each in show if name == "period" or each != "births")
                yield Definition(f"{title} by {self._noun(name)}", (name,), own, where=where)
        yield from self._of_list("nchs_130_infant", ("infant_deaths", "infant_rate"))
        yield from self._of_list("maternal", ("deaths",))

    def _by_place(self) -> Iterator[Definition]:
        dataset = self._dataset
        for name in self._places:
            title = f"Deaths and death rates by {self._noun(name)}"
            for period in dict.fromkeys([dataset.period, *([dataset.window] if name == "area" else [])]):
                where = self._areas(name) | ({"period": (period,)} if self._pooled else {})
                yield Definition(title, (name,), (*_CAUSES, "rank"), where=where)
        for name in self._places:
            show = ("life_expectancy", "life_expectancy_at_65")
            yield Definition(
                f"Life expectancy by {self._noun(name)}", (name,), show, where=self._pooled | self._areas(name)
            )
