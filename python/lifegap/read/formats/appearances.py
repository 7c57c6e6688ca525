"""What a table that holds no counts appears to be, so that its refusal can say what to do with it."""

import re

from lifegap.errors import InputError, some_of
from lifegap.read.findings import Findings
from lifegap.read.formats import life_tables
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import headers
from lifegap.read.values import labels

_SURVIVORS = r"\bsurviv(ors|ing)\b|number (of lives|alive|living)|^n?l ?x$"
_OTHER_FUNCTIONS = r"life expectancy|expectation of life|probability of d|death probability|^n?[qe] ?x$"
_NO_DEATHS = r"\bpop|\b(code|id|fips|name|notes?|persons|people|residents|rates?|ratio|per|percent\w*|pct|share)\b"
_STANDARD = r"\b(standard|std) (pop|population|million)\b"


def _has(cells: list[str], pattern: str) -> list[str]:
    return [cell for cell in cells if re.search(pattern, headers.words(cell))]


def life_table_header(sheet: Sheet) -> Row | None:
    """Unless it also has a real population or its rates, or the user says that it holds deaths."""
    mapping = sheet.source.file.columns
    if "deaths" in (*mapping, *mapping.values()):
        return None
    for line, cells in sheet.head[:20]:
        survivors, others = _has(cells[:100], _SURVIVORS), _has(cells[:100], _OTHER_FUNCTIONS)
        if others and sum(map(bool, cells)) > 1 and not _has(cells, r"\b(pop|population|exposures?)\b"):
            roles = set(map(headers.role_of, cells))
            is_counted = "deaths" in roles
            if (survivors and is_counted) or (roles & {"age", "age_from"} and not is_counted and "rate" not in roles):
                return line, cells
    return None


def refusal(sheet: Sheet, header: Row | None = None) -> InputError:
    """For a sheet with no column of deaths, rates or population."""
    if found := life_table_header(sheet):
        return life_tables.given_as_data(sheet, found[0])
    header = header or max(sheet.head[:40], key=lambda row: sum(map(bool, row[1])), default=None)
    if header and (named := _has(header[1], _STANDARD)):
        cause = f"{named[0]!r} looks like a standard population. Give this file with --standard, beside your deaths."
        return InputError(sheet.name, header[0], cause)
    if header and (named := _has(header[1], r"\bpop")):
        which, name = (repr(named[0]), named[0]) if len(named) == 1 else ("one of them", "HEADER")
        cause = (
            f"this looks like a table of populations. {headers.listed(header[1])} If {which} holds them, use"
            f" --column '{name}=population', and add the file of deaths."
        )
        return InputError(sheet.name, header[0], cause)
    return headers.missing_columns(sheet, header, "deaths or population")


def without_deaths(findings: Findings) -> str:
    """The remedy for files that hold only a population."""
    if labels.column_name("standard") in findings.dimensions:
        return (
            "If these are standard populations, keep the rows of one, and give it with --standard, beside your deaths."
        )
    remedy = "Add the file of deaths to the same build."
    ignored = [name for origin in findings.origins for name in origin.ignored_columns]
    if unknown := [repr(name) for name in ignored if not _has([name], _NO_DEATHS)]:
        remedy += (
            f" If an ignored column holds numbers of deaths ({some_of(unknown)}), map it with --column 'HEADER=deaths'."
        )
    return remedy
