"""Tidy and wide tables of deaths, populations or rates."""

from dataclasses import replace

from lifegap import limits, sql
from lifegap.errors import UnreadTableError, some_of
from lifegap.read.findings import Contents, Context, Findings
from lifegap.read.formats import appearances
from lifegap.read.formats.tidy import captions, lost_counts, row_units, time_columns, title_units, titles
from lifegap.read.formats.tidy.cells import add_ages, add_values
from lifegap.read.formats.tidy.columns import find_dimensions, refuse_numbered, settle_measures, with_ages, with_outcome
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import headers, loading, published
from lifegap.read.tables.cause_columns import with_cause
from lifegap.read.tables.headers import MEASURES, Column
from lifegap.read.tables.label_columns import add_groups
from lifegap.read.tables.lookups import Lookups
from lifegap.read.values import numbers


def recognise(sheet: Sheet) -> tuple[Row, list[Column]] | None:
    """Among a workbook's sheets, only those that hold counts."""
    found = headers.find_header(sheet, sheet.source.file.columns)
    is_table = found and (
        sheet.is_only
        or (
            _has_numbers(sheet, *found)
            and (headers.looks_like_counts(found[1]) or published.is_only_measure(found[1], []))
        )
    )
    return found if is_table else None


def _has_numbers(sheet: Sheet, header: Row, columns: list[Column]) -> bool:
    """A sheet that lists a workbook's dimensions has the words of a header, with no counts below them."""
    counts = [column for column in columns if column.role in (*MEASURES, "value")] or columns
    rows = (cells for line, cells in sheet.head if line > header[0])
    return any(numbers.is_count(cells[c.index]) for cells in rows for c in counts if c.index < len(cells))


def read(
    context: Context, sheet: Sheet, found: tuple[Row, list[Column]], title: titles.Title | None = None
) -> Contents:
    findings = Findings(context)
    header, columns = found
    origin = findings.begin(sheet.source, sheet.name, "table")
    origin.counted_on = sheet.source.file.layout.counted_on if sheet.source.file.layout else None
    title = title or titles.title_of(sheet, header)
    lost_counts.refuse_unread_headings(sheet, header, columns)
    columns = lost_counts.with_infants(sheet, header, columns)
    lost_counts.refuse_unread_ages(sheet, header, columns)
    columns = with_ages(findings, sheet, header, columns)
    columns, cause = titles.with_cause_header(with_outcome(findings, sheet, header, columns))
    columns = columns if cause else with_cause(findings, sheet, header, columns)
    # Adjusted rates alone are read as the figures beside deaths that are not known.
    no_counts = Column(len(columns), "", "deaths") if published.is_only_measure(columns, title.lines) else None
    if not (no_counts or any(column.role in (*MEASURES, "value") for column in columns)):
        raise appearances.refusal(sheet, header)
    loading.load(findings, sheet, header)
    columns = loading.without_empty(findings, row_units.settle(findings, sheet, columns))
    columns = settle_measures(sheet, header, [*columns, no_counts] if no_counts else columns)
    refuse_numbered(sheet, header, columns, title.lines)
    headers.check_unique(sheet, header[0], [column for column in columns if column.role not in time_columns.ROLES])
    if no_counts:
        findings.con.execute(f"alter table sheet add column {no_counts.sql} varchar default ''")
    origin.rows = sql.scalar(findings.con, "select count(*) from sheet")
    limits.check(sheet.name, "rows", origin.rows, limits.TABLE_ROWS, "Split it into several datasets.")
    columns = time_columns.find_periods(findings, sheet, columns)
    columns = find_dimensions(findings, sheet, columns)
    time_columns.refuse_summed_time(findings, sheet, columns)
    columns = titles.add_labels(findings, sheet, title, columns, cause)
    columns = published.find(findings, columns, title.lines)
    columns, scales = title_units.with_units(findings, sheet, title, columns)
    captions.describe(findings, title, columns)

    lookups = Lookups(findings, sheet)
    lookups.first_month = titles.first_month(title, columns)
    dimensions = add_groups(lookups, columns)
    values = [column for column in columns if column.role in (*MEASURES, "value", "age_share")]
    bands = add_ages(lookups, columns, values)
    cells = add_values(lookups, columns, values, bands, scales)
    rows = _rows(lookups, f"({lookups.query(cells, dimensions)})", dimensions)
    _note_units(findings, sheet, values)
    if lookups.drops_rows and "deaths_min" in cells:
        dropped = f"select sum(deaths_min) from ({lookups.query(cells, dimensions, dropped=True)})"
        findings.pass_over("subtotals that overlap the groups", sql.scalar(findings.con, dropped))

    used = [column for column in columns if column.role not in (None, "ignore") and column != no_counts]
    origin.details.append("columns: " + some_of((f"{c.header} as {c.role}" for c in used), 14))
    if ignored := [column.header for column in columns if column.role is None and column.header]:
        origin.ignored_columns = ignored
        message = f"{sheet.name}: ignored the column {some_of(map(repr, ignored))}."
        findings.note(
            "ignored_columns", message, "To use one, map it with --column HEADER=ROLE, or name it with --dimension."
        )
    return Contents(findings, rows)


def read_rewritten(context: Context, sheet: Sheet, rows: list[Row], format: str, last_age: str = "closed") -> Contents:
    """For a reader that turns its format into a tidy table, whose first row is the header."""
    columns = [headers.read_header(index, name) for index, name in enumerate(rows[0][1])]
    settings = replace(context.settings, decimal="point", rate_per=None, units={}, hidden=(1, 9), last_age=last_age)
    contents = read(replace(context, settings=settings), sheet.rewritten(rows), (rows[0], columns), titles.Title())
    contents.findings.origin.format = format
    return contents


def _rows(lookups: Lookups, labelled: str, dimensions: list[str]) -> str:
    """The query of the rows, once no blank age or period is in doubt."""
    findings, sheet, con = lookups.findings, lookups.sheet, lookups.findings.con
    present = sql.column_types(con, labelled)
    findings.origin.has_periods = "has_periods" in present

    def first_line(where: str) -> int | None:
        line: int | None = sql.scalar(con, f"select min(line) from {labelled} where {where}")
        return line

    if lookups.has_blank_ages:
        if line := first_line("is_blank and not is_total and population > 0"):
            cause = "the age is blank, but the row has a population. Write its age, or All ages."
            raise UnreadTableError(sheet.name, line, cause, is_of_shape=False)
        if line := first_line("is_blank and not is_total"):
            message = f"{sheet.name}: blank ages, first on line {line}, were read as unknown."
            findings.warn("blank_ages", message, "If those rows are totals, write All ages.")
    if "period" in lookups.blank and (line := first_line("period = 'Unknown'")):
        raise UnreadTableError(sheet.name, line, "the period is blank. Fill it in on every row.", is_of_shape=False)
    replaced = {"age_from": "if(is_blank and is_total, 0, age_from)"}
    cause = "cause" if "cause" in dimensions else sql.literal(findings.label("cause", findings.settings.cause or "All"))
    kept = [name for name in present if name not in ("is_total", "is_blank", "is_deaths", "has_periods", "cause")]
    listed = ", ".join(f"{replaced.get(name, sql.identifier(name))} as {sql.identifier(name)}" for name in kept)
    return f"select {listed}, if(is_deaths, {cause}, null) as cause from {labelled}"


def _note_units(findings: Findings, sheet: Sheet, values: list[Column]) -> None:
    if any(column.role == "age_share" for column in values):
        message = f"{sheet.name}: the shares were read as each age's part of the population, for rate_decomposition."
        findings.note("age_shares", message, "If they are something else, use --column share=ignore.")
    if any(column.role == "rate" and column.rate_per != 1 for column in values) and not findings.settings.rate_per:
        per = next(column.rate_per for column in values if column.role == "rate") or 1e5
        findings.note(
            "rate_unit", f"{sheet.name}: rates were read as per {per:,.0f}.", "If they are not, set --rate-per."
        )
