"""The tables of an annual mortality report, as far as a dataset allows."""

from collections.abc import Iterator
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

_RATES = ("deaths", "population", "crude_rate", "adjusted_rate")
_CAUSES = ("deaths", "crude_rate", "adjusted_rate")
_LEADING = ("rank", "deaths", "percent", "adjusted_rate")
_INFANTS = ("births", "infant_deaths", "infant_rate", "neonatal_rate", "postneonatal_rate")
_MOST_AREAS = 300


def tables_of(dataset: Dataset) -> Iterator[Table]:
    for definition in _definitions(dataset):
        varied = (*definition.rows, *definition.columns, *definition.where)
        # Where a dimension has no total, the tables are of its largest level, which their titles name.
        where = {
            name: (_largest(dataset, name),) for name in dataset.axes if name not in varied and not dataset.usual(name)
        }
        table = make(dataset, replace(definition, where={**where, **definition.where}))
        has_parts = (
            any(row.cells and not row.is_total for row in table.rows) or definition.title == "Deaths and death rates"
        )
        # One withheld period takes a whole series, and a reader would look for it.
        is_series = definition.show[0] in OVER_TIME
        if has_parts and any(cell.has_figure or (is_series and cell.is_withheld) for cell in table.cells()):
            yield table


def _largest(dataset: Dataset, name: str) -> str:
    query = f"select {sql.identifier(name)} from crude_rates where {dataset.own} order by deaths_max desc nulls last, 1"
    return str(sql.scalar(dataset.con, f"{query} limit 1"))


def _definitions(dataset: Dataset) -> Iterator[Definition]:
    axes, noun = dataset.axes, dataset.noun
    varied = [name for name in dataset.dimensions if len(axes[name].present) > 1]
    places = [name for name in varied if name == "area" or axes[name].members]
    people = [name for name in varied if name not in ("period", "cause", AGE_GROUP, *places)]
    by_sex = ("sex",) * ("sex" in people)
    has_series = len(dataset.levels("period")) > 1
    pooled = {"period": (dataset.window,)} if "period" in dataset.dimensions else {}
    areas = {}
    if (
        len(axes["area"].present) > _MOST_AREAS
        and len(top := [a for a, depth in dataset.levels("area") if not depth]) <= _MOST_AREAS
    ):
        areas = {"area": tuple(top)}

    if has_series:
        yield Definition(f"Deaths and death rates by {noun('period')}", ("period",), _RATES)
        if by_sex:
            yield Definition(
                f"Deaths and death rates by {noun('period')} and sex", ("period",), ("deaths", "adjusted_rate"), by_sex
            )
    elif not (people or places):
        yield Definition(
            "Deaths and death rates", (next(iter(dataset.dimensions), AGE),), _RATES[: 3 + bool(dataset.dimensions)]
        )
    for name in people:
        yield Definition(f"Deaths and death rates by {noun(name)}", (name,), (*_CAUSES, "rate_ratio"))
    if dataset.dimensions:
        yield Definition(f"Deaths and death rates by {'sex and ' * len(by_sex)}age", (*by_sex, AGE), _RATES[:3])
    if AGE_GROUP in varied:
        yield Definition("Deaths and death rates by age group", (AGE_GROUP,), _RATES)
    for name in places:
        for where in dict.fromkeys([dataset.period, dataset.window]):
            chosen = (areas if name == "area" else {}) | ({"period": (where,)} if pooled else {})
            if where == dataset.period or name == "area":
                yield Definition(f"Deaths and death rates by {noun(name)}", (name,), (*_CAUSES, "rank"), where=chosen)

    ranked = [name for name in dataset.cause_lists if name not in SPECIAL_LISTS][:1]
    for where_list in ({"cause_list": (name,)} for name in ranked):
        yield Definition("Leading causes of death", ("cause",), _LEADING, where=where_list, top=10)
        yield Definition(
            "Leading causes of death by age", (AGE, "cause"), (*_LEADING[:3], "crude_rate"), where=where_list, top=5
        )
        for name in (each for each in (AGE_GROUP, "sex", "race_ethnicity") if each in varied):
            yield Definition(
                f"Leading causes of death by {noun(name)}", (name, "cause"), _LEADING, where=where_list, top=5
            )
        show = ("rank", "ypll", "adjusted_ypll_rate")
        yield Definition("Leading causes of years of potential life lost", ("cause",), show, where=where_list, top=10)
    if "cause" in varied and not dataset.cause_lists:
        yield Definition("Deaths and death rates by cause", ("cause",), _CAUSES)

    if has_series:
        yield from _changes(dataset, people, ranked)

    for name in ["period"] * has_series + people or dataset.dimensions[:1]:
        show = ("ypll", "ypll_rate", "adjusted_ypll_rate")
        yield Definition(f"Years of potential life lost by {noun(name)}", (name,), show)
    if has_series:
        yield Definition(f"Life expectancy by {noun('period')}", ("period",), ("life_expectancy",), by_sex)
    for name in [*people, *places] or dataset.dimensions[:1] * (not has_series):
        show_life = ("life_expectancy", "life_expectancy_at_65")
        yield Definition(
            f"Life expectancy by {noun(name)}", (name,), show_life, where=pooled | (areas if name == "area" else {})
        )
    for name in ["period"] * ("period" in dataset.dimensions) + [each for each in people if each == "race_ethnicity"]:
        yield Definition(
            f"Infant mortality by {noun(name)}", (name,), _INFANTS, where={} if name == "period" else pooled
        )

    # A shorter series can have no joinpoint.
    is_long = len(dataset.levels("period")) > 6 and noun("period") == "year"
    for mart in ["trend_segments"] * is_long + ["excess_mortality"] * bool(dataset.settings["baseline"] and has_series):
        for name in [*people, *places] or ["period"]:
            yield Definition("", (name,), (mart,), where=areas if name == "area" else {})

    for name, title in SPECIAL_LISTS.items():
        if causes := dataset.cause_lists.get(name):
            yield Definition(title, ("cause",), _CAUSES, where={"cause_list": (name,)})
            if has_series and name == "drugs":
                show_drugs = ("deaths", "adjusted_rate")
                yield Definition(
                    f"Drug overdose deaths by {noun('period')}",
                    ("period",),
                    show_drugs,
                    ("cause",),
                    {"cause": tuple(causes[:2])},
                )


def _changes(dataset: Dataset, people: list[str], cause_lists: list[str]) -> Iterator[Definition]:
    """From the period before, and what provisional periods are predicted to come to."""
    changes = ("deaths_change", "adjusted_rate_change")
    for name in people or ["period"]:
        title = f"Change from the {dataset.noun('period')} before" + (f", by {dataset.noun(name)}" if people else "")
        yield Definition(title, (name,), (*changes, "life_expectancy_change"))
    for name in cause_lists:
        title = f"Change in the leading causes from the {dataset.noun('period')} before"
        yield Definition(title, ("cause",), ("rank", "deaths", *changes), where={"cause_list": (name,)}, top=10)
    if "predicted_deaths" in dataset.release.tables:
        query = f"select period from predicted_deaths where {dataset.own} and cause = 'All' and predicted is not null"
        predicted = set(sql.column(dataset.con, query))
        if periods := tuple(label for label, _ in dataset.levels("period") if label in predicted):
            show = ("deaths", "predicted_deaths")
            yield Definition("Deaths reported so far, and predicted", ("period",), show, where={"period": periods})
