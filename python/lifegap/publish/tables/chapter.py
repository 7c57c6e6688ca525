"""The annual chapter: key findings, the tables of each topic with their pictures, and technical notes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from lifegap.publish import naming
from lifegap.publish.maps.outlines import GeoJson
from lifegap.publish.tables import annual, pictures
from lifegap.publish.tables.dataset import Dataset
from lifegap.publish.tables.findings import Findings
from lifegap.publish.tables.layout import PROVISIONAL, Table

_INTERVALS = {"fay-feuer": "Fay and Feuer", "tiwari": "Tiwari and others", "dobson": "Dobson and others"}
_LISTS = {
    "nchs_113": "Causes are ranked as the National Center for Health Statistics ranks them, from its list of 113.",
    "drugs": "An overdose counts under each drug that its certificate names, so the drugs do not add up to the total.",
    "avoidable": "Avoidable deaths follow the list of the OECD and Eurostat."
    " A death whose cause is both preventable and treatable counts half in each.",
}


@dataclass(frozen=True)
class Chapter:
    tables: Sequence[Table]
    findings: Sequence[str]
    notes: Sequence[str]


def of(datasets: Sequence[Dataset], geojson: GeoJson | None, has_pictures: bool) -> Chapter:
    """Of several datasets, each topic, finding and note says which it is about."""
    tables: list[Table] = []
    findings, notes = [], []
    for dataset in datasets:
        made = list(annual.tables_of(dataset))
        place = dataset.place if dataset.place == dataset.name else f"{dataset.place} ({dataset.name})"
        named = f"{place}: " if len(datasets) > 1 else ""
        findings += [named + each for each in Findings(dataset, made, first_number=len(tables) + 1).sentences()]
        own = (
            _with_pictures(dataset, made, geojson if len(datasets) == 1 else None)
            if has_pictures
            else [table for _, table in made]
        )
        tables += [replace(table, topic=named + table.topic) for table in own]
        notes += [named + each for each in _notes(dataset, [table for _, table in made])] if made else []
    return Chapter(tables, findings, [*notes, str(datasets[0].release.policy)])


def _with_pictures(dataset: Dataset, made: Sequence[annual.Made], geojson: GeoJson | None) -> list[Table]:
    by_area = next(
        (table for definition, table in made if definition.rows == ("area",) and "rank" in definition.show), None
    )
    return [
        replace(
            table,
            chart=pictures.map_of(dataset, table, geojson)
            if table is by_area
            else pictures.chart_of(dataset, definition, table),
        )
        for definition, table in made
    ]


def _notes(dataset: Dataset, tables: Sequence[Table]) -> Iterator[str]:
    settings, shown = dataset.settings, {column.measure for table in tables for column in table.columns}
    citations = dict.fromkeys(each["citation"] for each in dataset.sources if each["citation"])
    yield " ".join([dataset.source, *(each for each in citations if each.rstrip(".") not in dataset.source)])
    if any(PROVISIONAL in cell.marks for table in tables for cell in table.cells()):
        as_of = f"The data is as of {day.day} {day:%B %Y}. " if (day := settings["as_of"]) else ""
        yield (
            f"{as_of}A provisional count can only rise, as deaths are registered and given their cause, so no fall is"
            " stated from one."
        )
    if "adjusted_rate" in shown:
        yield (
            "A crude rate is deaths divided by people. An age-adjusted rate is what it would be if the people had the"
            f" ages of the {naming.standard_name(dataset.standards[0])}. Compare places, groups and years by their"
            " age-adjusted rates, and only under the same standard."
        )
    method = "CDC WONDER" if settings["match_wonder"] else _INTERVALS[settings["intervals"]]
    of_adjusted = f", and those of age-adjusted rates follow {method}" if "adjusted_rate" in shown else ""
    yield (
        f"A {tables[0].confidence} confidence interval (CI) shows how far chance alone could have moved a figure."
        f" Those of crude rates are exact Poisson limits{of_adjusted}. Figures whose intervals overlap may differ only"
        " by chance."
    )
    if "life_expectancy" in shown:
        method = "the Human Mortality Database's" if settings["life_table_method"] == "hmd" else "Chiang's"
        yield (
            "Life expectancy is how long people would live, on average, if the period's death rates never changed."
            f" It is from a life table by {method} method."
        )
    if "ypll" in shown:
        yield (
            f"Years of potential life lost (YPLL) count, for each death before age {settings['ypll_age']}, the"
            " years that were left to that age."
        )
    if dataset.cause_lists:
        yield " ".join(
            [
                "Each death counts under its underlying cause.",
                *(_LISTS[name] for name in _LISTS if name in dataset.cause_lists),
            ]
        )
    if names := dataset.publication.short_names:
        own = [f"{name} is “{cause}”" for cause, name in names.items() if cause in dataset.axes["cause"].present]
        yield from ([f"Some causes have shorter names here: {'; '.join(own)}."] if own else [])
