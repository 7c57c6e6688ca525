"""Tidy and wide tables of deaths, populations or rates."""

import re
from dataclasses import replace

from lifegap import limits, sql
from lifegap.errors import InputError, some_of
from lifegap.read.formats import appearances
from lifegap.read.formats.tidy import lost_counts, row_units, time_columns, title_units, titles
from lifegap.read.formats.tidy.cells import add_ages, add_values
from lifegap.read.formats.tidy.columns import find_dimensions, refuse_numbered, settle_measures, with_outcome
from lifegap.read.intake import Intake, Origin, period_totals
from lifegap.read.intake.ledger import Ledger
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.population import person_time
from lifegap.read.tables import headers, loading, published
from lifegap.read.tables.cause_columns import with_cause
from lifegap.read.tables.headers import MEASURES, Column
from lifegap.read.tables.label_columns import add_groups
from lifegap.read.tables.lookups import Lookups

_PLACE = "(county|state|place|area|jurisdiction|city|district|region|province)"
_OCCURRENCE = rf"{_PLACE} of occurr?ence|occurr?ence {_PLACE}|by occurr?ence|(?!place){_PLACE} of death"


def recognise(sheet: Sheet) -> tuple[Row, list[Column]] | None:
    """Among a workbook's sheets, only those that hold counts."""
    found = headers.find_header(sheet, sheet.source.file.columns)
    is_table = found and (
        sheet.is_only or headers.looks_like_counts(found[1]) or published.is_only_measure(found[1], [])
    )
    return found if is_table else None


def read(intake: Intake, sheet: Sheet, found: tuple[Row, list[Column]], title: titles.Title | None = None) -> None:
    header, columns = found
    origin = intake.begin(sheet.source, sheet.name, "table")
    title = title or titles.title_of(sheet, header)
    lost_counts.refuse_unread_headings(sheet, header, columns)
    columns = lost_counts.with_infants(sheet, header, columns)
    lost_counts.refuse_unread_ages(sheet, header, columns)
    columns, cause = titles.with_cause_header(with_outcome(intake, sheet, header, columns))
    columns = columns if cause else with_cause(intake, sheet, header, columns)
    # Adjusted rates alone are read as the figures beside deaths that are not known.
    no_counts = Column(len(columns), "", "deaths") if published.is_only_measure(columns, title.lines) else None
    if not (no_counts or any(column.role in (*MEASURES, "value") for column in columns)):
        raise appearances.refusal(sheet, header)
    loading.load(intake, sheet, header)
    columns = loading.without_empty(intake, row_units.settle(intake, sheet, header, columns))
    columns = settle_measures(sheet, header, [*columns, no_counts] if no_counts else columns)
    refuse_numbered(sheet, header, columns, title.lines)
    headers.check_unique(sheet, header[0], [column for column in columns if column.role not in time_columns.ROLES])
    if no_counts:
        intake.con.execute(f"alter table sheet add column {no_counts.sql} varchar default ''")
    origin.rows = sql.scalar(intake.con, "select count(*) from sheet")
    limits.check(sheet.name, "rows", origin.rows, limits.TABLE_ROWS, "Split it into several datasets.")
    columns = time_columns.find_periods(intake, sheet, columns)
    columns = find_dimensions(intake, sheet, columns)
    time_columns.refuse_summed_time(intake, sheet, columns)
    columns = titles.add_labels(intake, sheet, title, columns, cause)
    columns = published.find(intake, columns, title.lines)
    columns, scales = title_units.with_units(intake, sheet, title, columns)
    person_time.record(intake, title, columns)
    _note_how_deaths_were_counted(origin, title, columns)

    lookups = Lookups(intake, sheet)
    lookups.first_month = titles.first_month(title, columns)
    dimensions = add_groups(lookups, columns)
    values = [column for column in columns if column.role in (*MEASURES, "value", "age_share")]
    bands = add_ages(lookups, columns, values)
    cells = add_values(lookups, columns, values, bands, scales)
    intake.con.execute(f"create or replace view labelled as {lookups.query(cells, dimensions)}")
    _store(intake, sheet, lookups, dimensions, values)
    published.settle_unit(intake, columns)
    if lookups.drops_rows and "deaths_min" in cells:
        dropped = f"select sum(deaths_min) from ({lookups.query(cells, dimensions, dropped=True)})"
        intake.kept(Ledger).pass_over("subtotals that overlap the groups", sql.scalar(intake.con, dropped))

    intake.con.execute("drop view labelled; drop table sheet")
    used = [column for column in columns if column.role not in (None, "ignore") and column != no_counts]
    origin.details.append("columns: " + some_of((f"{c.header} as {c.role}" for c in used), 14))
    if ignored := [column.header for column in columns if column.role is None and column.header]:
        origin.ignored_columns = ignored
        message = f"{sheet.name}: ignored the column {some_of(map(repr, ignored))}."
        intake.note(
            "ignored_columns", message, "To use one, map it with --column HEADER=ROLE, or name it with --dimension."
        )


def _note_how_deaths_were_counted(origin: Origin, title: titles.Title, columns: list[Column]) -> None:
    def said(*roles: str) -> str:
        return " ".join(map(headers.words, [*title.lines, *(c.header for c in columns if c.role in roles)]))

    places = said("area", "area_code", "state", "dimension")
    origin.is_by_occurrence = bool(re.search(_OCCURRENCE, places)) and "residen" not in places
    origin.says_cumulative = bool(re.search(r"\b(cum|cumul\w+|running|to date|ytd|so far)\b", said("deaths")))


def read_rewritten(intake: Intake, sheet: Sheet, rows: list[Row], format: str, last_age: str = "closed") -> Origin:
    """For a reader that turns its format into a tidy table, whose first row is the header."""
    table = sheet.rewritten(rows)
    columns = [headers.read_header(index, name) for index, name in enumerate(rows[0][1])]
    settings = intake.settings
    intake.settings = replace(settings, decimal="point", rate_per=None, units={}, hidden=(1, 9), last_age=last_age)
    try:
        read(intake, table, (rows[0], columns), titles.Title())
    finally:
        intake.settings = settings
    intake.origins[-1].format = format
    return intake.origins[-1]


def _store(intake: Intake, sheet: Sheet, lookups: Lookups, dimensions: list[str], values: list[Column]) -> None:
    con = intake.con
    present = sql.column_types(con, "labelled")

    def first_line(where: str) -> int | None:
        line: int | None = sql.scalar(con, f"select min(line) from labelled where {where}")
        return line

    def has_blanks(name: str) -> bool:
        table = lookups.selected.get(name, "").partition(".")[0]
        test = "is_blank" if name == "is_blank" else "label = ''"
        return table.startswith("lookup_") and bool(sql.scalar(con, f"select bool_or({test}) from {table}"))

    if has_blanks("is_blank"):
        if line := first_line("is_blank and not is_total and population > 0"):
            raise InputError(
                sheet.name, line, "the age is blank, but the row has a population. Write its age, or All ages."
            )
        if line := first_line("is_blank and not is_total"):
            message = f"{sheet.name}: blank ages, first on line {line}, were read as unknown."
            intake.warn("blank_ages", message, "If those rows are totals, write All ages.")
    if has_blanks("period") and (line := first_line("period = 'Unknown'")):
        raise InputError(sheet.name, line, "the period is blank. Fill it in on every row.")
    replaced = {"age_from": "if(is_blank and is_total, 0, age_from)"}
    cause = "cause" if "cause" in dimensions else sql.literal(intake.label("cause", intake.settings.cause or "All"))
    kept = [name for name in present if name not in ("is_total", "is_blank", "is_deaths", "has_periods", "cause")]
    listed = ", ".join(f"{replaced.get(name, sql.identifier(name))} as {sql.identifier(name)}" for name in kept)
    intake.add(f"select {listed}, if(is_deaths, {cause}, null) as cause from labelled", sheet.source)
    if "has_periods" in present:
        period_totals.settle(intake)
    if any(column.role == "age_share" for column in values):
        message = f"{sheet.name}: the shares were read as each age's part of the population, for rate_decomposition."
        intake.note("age_shares", message, "If they are something else, use --column share=ignore.")
    if any(column.role == "rate" and column.rate_per != 1 for column in values) and not intake.settings.rate_per:
        per = next(column.rate_per for column in values if column.role == "rate") or 1e5
        intake.note(
            "rate_unit", f"{sheet.name}: rates were read as per {per:,.0f}.", "If they are not, set --rate-per."
        )
