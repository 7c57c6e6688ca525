"""The unit of each column of counts or rates, where a setting, a title or a footnote gives it."""

import re
from dataclasses import replace

from lifegap.errors import InputError
from lifegap.read.findings import Findings
from lifegap.read.formats.tidy.titles import Title
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables.headers import Column
from lifegap.read.values import units

_COUNTS = {"deaths": r"deaths?|fatalities", "population": r"pop(ulations?)?|person[- ]years|residents|exposures?"}


def with_units(
    findings: Findings, sheet: Sheet, title: Title, columns: list[Column]
) -> tuple[list[Column], dict[str, float]]:
    """A setting comes before a header's unit, and that before the title's. Also gives each measure's unit."""
    lines = [*title.lines, *title.footnotes]
    # Infants' rates are often per 1,000 births, in a table that is not.
    said = [
        {per[0] for line in part if "birth" not in line and (per := units.find_per(line))}
        for part in (title.lines, lines)
    ]
    pers = said[0] or said[1]
    if len(pers) == 1:
        columns = [
            replace(c, rate_per=c.rate_per or min(pers)) if c.role in ("rate", "published") else c for c in columns
        ]
    given = {name: float(unit) for name, unit in findings.settings.units.items()}
    present = {column.role for column in columns} & set(_COUNTS) or (
        {*_COUNTS} if any(c.role == "value" for c in columns) else set()
    )
    scales: dict[str, float] = {}
    for line in lines:
        for scale, (start, end) in units.find_scales(line):
            named = _counts_named(line[:start], line[end:])
            if not named and line not in title.lines:
                continue
            meant = {str(role) for role in present if not named or role in named}
            if len(meant) == 2 and not given and not any(column.scale for column in columns):
                meant = _scaled_by_the_numbers(findings, sheet, columns, line)
            elif len(meant) == 2:
                meant = set()
            scales |= dict.fromkeys(meant, scale)
    scales |= given
    found = []
    for column in columns:
        role = "population" if column.role == "population_se" else str(column.role)
        own = next((c.scale for c in columns if c.role == role), None) if role != column.role else None
        unit = given.get(role) or column.scale or own or scales.get(role)
        found.append(replace(column, scale=unit))
        if unit and role in _COUNTS and role not in given:
            message = f"{sheet.name}: the {role} was read in units of {unit:,.0f}."
            findings.note("count_unit", message, f"If that is wrong, use --unit {role}=1.")
    return found, scales


def _counts_named(before: str, after: str) -> set[str]:
    """The counts that a unit is said of: the last that are named before it, or those of "thousands of deaths"."""
    either = "|".join(_COUNTS.values())
    runs = [match[0] for match in re.finditer(rf"\b({either})\b((,| and| &) (\S+ )?({either})\b)*", before.lower())]
    following = re.match(rf" of ({either}|people|persons)\b", after.lower())
    text = re.sub("people|persons", "population", following[0]) if following else runs[-1] if runs else ""
    return {role for role, pattern in _COUNTS.items() if re.search(rf"\b({pattern})\b", text)}


def _scaled_by_the_numbers(findings: Findings, sheet: Sheet, columns: list[Column], line: str) -> set[str]:
    """Deaths in thousands have fractions. Whole deaths beside fractions of people, or that rival them, are not."""
    cells = [next((c.sql for c in columns if c.role == role), "null") for role in _COUNTS]
    deaths, people = (f"try_cast({cell} as double)" for cell in cells)
    query = f"""
        select bool_or({deaths} % 1 > 0), bool_or({people} % 1 > 0) or sum({deaths}) > sum({people}) / 2 from sheet
    """
    are_both, is_population = findings.con.execute(query).fetchall()[0]
    if are_both or is_population:
        return set(_COUNTS) if are_both else {"population"}
    cause = (
        f"{line[:80]!r} gives a unit, which could be of the deaths, the population or both."
        " Say which, as in --unit population=1000."
    )
    raise InputError(sheet.name, None, cause)
