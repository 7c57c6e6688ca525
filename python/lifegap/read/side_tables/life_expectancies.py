"""The life expectancies of a published life table, as a tidy table for --life-table."""

from lifegap.errors import InputError
from lifegap.read.formats import hmd, life_tables, statcan
from lifegap.read.intake import Intake
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet

_HEADER = "life expectancy"


def tidied(intake: Intake, sheet: Sheet) -> Sheet:
    """Any other sheet is left as it is."""
    if title := hmd.find_title(sheet):
        return sheet.rewritten(hmd.long_rows(sheet, title, "ex", _HEADER))
    if header := statcan.find_header(sheet):
        return sheet.rewritten(statcan.life_expectancies(intake, sheet, header, _HEADER))
    if (table := life_tables.find(sheet)) and table.title:
        return sheet.rewritten(_of_nchs(table))
    return sheet


def _of_nchs(table: life_tables.LifeTable) -> list[Row]:
    start, at = table.header[0], table.columns.get("e")
    if at is None:
        raise InputError(table.sheet.name, start, "the life table has no column ex.")
    age, group = min(table.columns.values()) - 1, life_tables.group(table)
    named = {name: group[name] for name in ("period", "sex")}
    body = [(line, cells) for line, cells in table.sheet.rows() if line > start and len(cells) > at and cells[at]]
    rows = [(line, [cells[age], *named.values(), cells[at].replace(",", ".")]) for line, cells in body if cells[age]]
    return [(start, ["age", *named, _HEADER]), *rows]
