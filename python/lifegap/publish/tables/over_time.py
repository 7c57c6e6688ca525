"""The tables of trends' segments and of excess deaths: several lines for each level of one dimension."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from lifegap import sql
from lifegap.disclosure.declared import AGE
from lifegap.publish.tables import captions
from lifegap.publish.tables.figures import Figures, Record, cell_of
from lifegap.publish.tables.layout import Cell, Column, Row, Table
from lifegap.publish.tables.measures import Measure
from lifegap.publish.tables.scope import Scope

_CHANGE = Measure("Annual change (%)", "trend_segments", "annual_percent_change")
_AVERAGE = Measure("", "trends", "average_annual_percent_change", limits="average_annual_percent_change_")
_EXCESS = (
    Measure("Observed", "excess_mortality", "observed", 0, None),
    Measure("Expected", "excess_mortality", "expected", 0, None),
    Measure("Excess", "excess_mortality", "excess", 0),
    Measure("Percent", "excess_mortality", "percent", 1, "percent_"),
)
_TREND_NOTE = (
    "Segments are from joinpoint regression. Where a change's interval includes 0, no rise or fall is shown."
    " A segment's interval takes its joinpoints as known."
)
_METHODS = {
    "linear": "whose trend is continued",
    "held": "whose trend is continued for one year, and then held",
    "none": "with no trend",
}
# Remarks of the warehouse that change how these figures are to be read.
_REMARKS = {
    "coding_break": "The coding of causes or races changed within the span, which can pass for a turn.",
    "left_out": "The fit leaves out {trend_leave_out}.",
    "provisional_left_out": "Provisional periods are left out.",
    "partial_left_out": "Incomplete periods are left out.",
    "periods_missing": "Where a group or a part of it lacks a period, that period is left out.",
    "pooled_windows": "The fit is to pooled periods that do not overlap, each named by its middle year.",
    "seasons": "The trends are not adjusted for seasons.",
    "short_baseline": "Some baselines have under five years.",
    "looks_late": "The last periods seem to lack deaths that are still to be registered.",
    "doubtful_interval": "Some intervals are too narrow, since deaths are few or the baseline errs in streaks.",
}


def make(scope: Scope) -> Table:
    (name,), (inner, *others) = scope.show, scope.varied
    if others or inner == AGE:
        raise scope.error(f"{name} takes one dimension in `rows`, other than age, and no `columns`.")
    figures = Figures(scope)
    del scope.levels["period"]
    table, shown, notes = (_trends if name == "trend_segments" else _excess)(scope)
    if not table.rows and scope.definition.origin:
        how = "--run joinpoints" if name == "trend_segments" else "--baseline"
        raise scope.error(f"the dataset has no {name} for these groups. It needs several periods, and {how}.")
    years = sorted(re.findall(r"\b\d{4}\b", " ".join(row.label for row in table.rows if row.cells)))
    scope.levels["period"] = [(year, 0) for year in years[:1] + years[-1:]]
    codes = {code for cell in table.cells() for code in cell.codes}
    notes += [words.format(**scope.dataset.settings) for code, words in _REMARKS.items() if code in codes]
    *marks, source = captions.notes(scope, [], table, figures)
    title = captions.title(scope, shown, figures)
    return replace(table, title=title, notes=[*marks, " ".join(notes), source])


def _read(scope: Scope, mart: str, where: str, order: str) -> list[Record]:
    if mart not in scope.dataset.release.tables:
        return []
    scope.dataset.release.keep(mart)
    return list(sql.records(scope.dataset.con, f"from {mart} where {scope.condition()} and {where} order by {order}"))


def _table(
    scope: Scope, measures: Sequence[Measure], records: list[Record], lines: Callable[[list[Record]], Iterator[Row]]
) -> Table:
    inner, dataset = scope.rows[0], scope.dataset
    by_level: dict[str, list[Record]] = {}
    for record in records:
        by_level.setdefault("" if inner == "period" else record[inner], []).append(record)
    rows = list(lines(by_level[""])) if "" in by_level else []
    for level, _ in scope.levels.get(inner, ()):
        if level in by_level:
            rows += [Row(dataset.label(inner, level), None), *lines(by_level[level])]
    columns = [Column("", each.heading, each.limits is not None) for each in measures]
    stub = "Years" if inner == "period" else f"{dataset.noun(inner).capitalize()} and years"
    return Table("", stub, columns, rows, (), f"{100 * dataset.settings['confidence']:g}%")


def _cell(record: Record, measure: Measure) -> Cell:
    cell = cell_of(record, measure, record["reliable"])
    return cell if cell.value is None else replace(cell, instead="")


def _trends(scope: Scope) -> tuple[Table, list[str], list[str]]:
    """Of the adjusted rate, or else of the crude one."""
    where = f"measure = 'adjusted_rate' and standard = {sql.literal(scope.standard)}"
    records = _read(scope, "trend_segments", where, "segment")
    crude = _read(scope, "trend_segments", "measure = 'crude_rate'", "segment")
    if is_crude := bool(crude) and all(record["ci_lower"] is None for record in records):
        where, records = "measure = 'crude_rate'", crude
    inner = scope.rows[0]
    averages = {inner != "period" and each[inner]: each for each in _read(scope, "trends", where, "period")}

    def lines(segments: list[Record]) -> Iterator[Row]:
        whole = segments[0]["period"].replace("-", "–")
        if segments[0]["year_from"] is None:
            yield Row(whole, [_cell(segments[0], _CHANGE), Cell()])
            return
        for each in segments:
            turn = f"{each['year_from_ci_lower']}–{each['year_from_ci_upper']}" if each["segment"] > 1 else ""
            yield Row(f"{each['year_from']}–{each['year_to']}", [_cell(each, _CHANGE), Cell(instead=turn)])
        if len(segments) > 1:
            average = averages[inner != "period" and segments[0][inner]]
            yield Row(f"Average, {whole}", [_cell(average, _AVERAGE), Cell()], is_total=True)

    # Where only some are withheld, their number would not be.
    records = [each for each in records if each["segment"] == 1 or each["year_from"] is not None]
    turned = Measure("Turn could be in", "trend_segments", "year_from", limits=None)
    note = f"Changes are of the {'crude' if is_crude else 'age-adjusted'} death rate. {_TREND_NOTE}"
    return _table(scope, [_CHANGE, turned], records, lines), ["adjusted_rate"] if not is_crude else [], [note]


def _excess(scope: Scope) -> tuple[Table, list[str], list[str]]:
    records = _read(scope, "excess_mortality", "span in ('year', 'whole') and not is_baseline", "span desc, starts_on")
    # Years before the baseline are in the warehouse, but are no part of the question.
    starts = min((each["starts_on"] for each in records if each["span"] == "whole"), default=None)
    records = [each for each in records if starts is None or each["ends_on"] >= starts]

    def lines(own: list[Record]) -> Iterator[Row]:
        for each in own:
            is_whole = each["span"] == "whole"
            dates = f"{each['starts_on']} to {each['ends_on']}"
            is_part = (each["ends_on"] - each["starts_on"]).days < 363
            label = f"Total, {dates}" if is_whole else each["period"] + (f" ({dates})" if is_part else "")
            label += ", with gaps" if "periods_missing" in (each["note_codes"] or "") else ""
            yield Row(label, [_cell(each, measure) for measure in _EXCESS], is_whole)

    fitted = [each for each in records if each["baseline_method"]]
    methods = " or ".join(sorted({each["baseline_method"].removesuffix(" by age") for each in fitted}))
    trends = _METHODS[scope.dataset.settings["baseline_trend"]]
    note = (
        f"Expected deaths are from a {methods} fit to {scope.dataset.settings['baseline']}, {trends}."
        " Each group has its own fit, so groups need not add up to their total."
    )
    if any(each["baseline_trend"] != scope.dataset.settings["baseline_trend"] for each in fitted):
        note += " A group with few deaths, or under three years of baseline, has no trend."
    if scope.dataset.settings["excess_span"]:
        note += " A total is of its own dates, which may be fewer than those of the years above it."
    return _table(scope, _EXCESS, records, lines), [], [note] if fitted else []
