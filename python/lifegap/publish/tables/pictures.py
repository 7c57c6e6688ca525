"""A chapter's charts and its map. Each draws the figures of the table that follows it."""

import io
from dataclasses import replace

import matplotlib as mpl
from matplotlib.figure import Figure

from lifegap import charts
from lifegap.errors import LifegapError
from lifegap.publish.maps import drawing
from lifegap.publish.maps.files import sheet_of
from lifegap.publish.maps.outlines import GeoJson
from lifegap.publish.maps.view import Picture, View
from lifegap.publish.tables import captions
from lifegap.publish.tables.dataset import Dataset
from lifegap.publish.tables.definition import Definition
from lifegap.publish.tables.findings import with_doubts
from lifegap.publish.tables.layout import HIDDEN, PROVISIONAL, UNRELIABLE, Cell, Chart, Row, Table

_RATE = "Deaths per 100,000"
# By how its table's title starts, and that table's rows: the measure, the chart's title and its axis.
_CHARTS = {
    ("Deaths and death rates", "period"): ("adjusted_rate", "Trend in the age-adjusted death rate", _RATE),
    ("Deaths and death rates", "race_ethnicity"): (
        "adjusted_rate",
        "Age-adjusted death rate by race and ethnicity",
        _RATE,
    ),
    ("Leading causes of death", "cause"): ("adjusted_rate", "Age-adjusted death rates of the leading causes", _RATE),
    ("Drug overdose deaths", "period"): ("adjusted_rate", "Trend in the age-adjusted rate of overdose deaths", _RATE),
    ("Life expectancy", "period"): ("life_expectancy", "Trend in life expectancy", "Years"),
}
_MOST_DESCRIBED = 12


def _png(figure: Figure) -> bytes:
    charts.save(figure, picture := io.BytesIO(), "png")
    return picture.getvalue()


def _marked(cell: Cell) -> str:
    return PROVISIONAL * (PROVISIONAL in cell.marks)


def chart_of(dataset: Dataset, definition: Definition, table: Table) -> Chart | None:
    kind = next(
        (
            each
            for (start, by), each in _CHARTS.items()
            if definition.title.startswith(start) and definition.rows == (by,)
        ),
        None,
    )
    if not kind or (definition.title.startswith("Deaths") and definition.columns):
        return None
    (measure, title, unit), is_trend = kind, definition.rows == ("period",)
    rows = [row for row in table.rows if row.cells and not (row.is_total and definition.rows[0] in ("period", "cause"))]
    drawn: list[tuple[Row, str, Cell]] = [
        (row, column.group, row.cells[place])
        for place, column in enumerate(table.columns)
        if column.measure == measure
        for row in rows
        if row.cells and row.level and (is_trend or row.cells[place].has_figure)
    ]
    if sum(cell.has_figure for _, _, cell in drawn) < 3:
        return None

    def name(row: Row) -> str:
        return dataset.everyday_causes.get(row.level, row.label) if definition.rows == ("cause",) else row.label

    marked = {row.level for row, _, cell in drawn if _marked(cell)}
    points = [
        charts.Point(
            name(row) + PROVISIONAL * (row.level in marked),
            series,
            cell.value,
            cell.lower,
            cell.upper,
            UNRELIABLE not in cell.marks,
        )
        for row, series, cell in drawn
    ]
    figure = charts.estimates(
        points, "", unit, f"Lines through the dots are {table.confidence} confidence intervals.", is_ordered=is_trend
    )
    if measure != "life_expectancy":
        set_limits = figure.axes[0].set_ylim if is_trend else figure.axes[0].set_xlim
        set_limits(0, 1.1 * max(point.upper or point.value or 0 for point in points) or None)
    known = [(row, series, cell) for row, series, cell in drawn if cell.has_figure]
    told = (
        known if len(known) <= _MOST_DESCRIBED else [each for each in known if each[0] in (known[0][0], known[-1][0])]
    )
    figures = "; ".join(
        f"{', '.join(filter(None, [series, name(row)]))}: {with_doubts(cell)}" for row, series, cell in told
    )
    shown = replace(table, rows=[Row("", [replace(cell, marks=_marked(cell)) for _, _, cell in drawn])])
    notes = captions.marks(dataset, shown) + (
        ["Some counts or causes are not known, which widens the intervals."]
        if any(HIDDEN in cell.marks for _, _, cell in known)
        else []
    )
    titled = f"{title}:{table.title.removeprefix(definition.title).removeprefix(':')}"
    return Chart(_png(figure), f"{title}. {unit}: {figures}.", titled, [*notes, dataset.source])


def map_of(dataset: Dataset, table: Table, geojson: GeoJson | None) -> Chart | None:
    """Of the rates in a table by area, if it has any and their outlines are known."""
    try:
        view = View(dataset, Picture(has_title=False))
        sheet = sheet_of(view, geojson)
    except LifegapError:
        if geojson:
            raise
        return None
    known = sorted((cell.value, area) for area in view.areas if (cell := view.cells[area]).value is not None)
    if len(known) < 2 or not set(view.areas) <= {row.level for row in table.rows}:
        return None
    with mpl.rc_context(charts.STYLE):
        figure = drawing.a_map(view, sheet).get_figure(root=True)
    assert figure
    least, most = (
        f"{with_doubts(view.cells[area])} in {dataset.label('area', area)}" for _, area in (known[0], known[-1])
    )
    description = f"A map. {view.unit} range from {least} to {most}. The table that follows has every figure."
    return Chart(_png(figure), description, view.title(), [dataset.source])
