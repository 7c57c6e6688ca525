"""Standards and life tables that are given once for each sex or year."""

import math
from itertools import pairwise
from typing import Any

from lifegap.errors import InputError, some_of
from lifegap.read.intake import Intake
from lifegap.read.values import calendars
from lifegap.read.values.labels import ALL

Schedule = dict[str, Any]
_SEXES = ("Female", "Male")


def _tables(rows: list[Schedule]) -> dict[str, dict[str, list[Schedule]]]:
    """By period, then by sex."""
    found: dict[str, dict[str, list[Schedule]]] = {}
    for row in rows:
        found.setdefault(row["period"], {}).setdefault(row["sex"], []).append(row)
    return found


def _ages(rows: list[Schedule]) -> list[tuple[int, int | None]]:
    return [(row["age_from"], row["age_to"]) for row in rows]


def _are_alike(tables: list[list[Schedule]]) -> bool:
    """Whether they give each age the same share."""
    shares = [[row["value"] / (sum(each["value"] for each in rows) or 1) for row in rows] for rows in tables]
    return all(_ages(a) == _ages(b) for a, b in pairwise(tables)) and all(
        all(map(math.isclose, a, b)) for a, b in pairwise(shares)
    )


def _check_sexes(name: str, by_sex: dict[str, list[Schedule]]) -> None:
    if set(by_sex) != set(_SEXES) or _ages(by_sex["Female"]) != _ages(by_sex["Male"]):
        cause = f"its tables are for {some_of(sorted(by_sex))}. Give one for all, or Female and Male at the same ages."
        raise InputError(name, None, cause)


def one_standard(intake: Intake, name: str, rows: list[Schedule]) -> list[Schedule]:
    """Rates compare only where every sex and year has the same standard."""
    by_period = {}
    for period, by_sex in _tables(rows).items():
        tables = list(by_sex.values())
        by_period[period] = by_sex.get(ALL, tables[0])
        if ALL not in by_sex and not _are_alike(tables):
            _check_sexes(name, by_sex)
            sums = [a["value"] + b["value"] for a, b in zip(*tables, strict=True)]
            by_period[period] = [a | {"value": n, "population": n} for a, n in zip(tables[0], sums, strict=True)]
            message = f"{name}: the sexes' standards differ, so their sum is the standard for both."
            intake.warn("standards_added", message, "To use one sex's, keep only its rows.")
    if not _are_alike(list(by_period.values())):
        cause = f"it has different standards for {some_of(sorted(by_period))}, whose rates would not compare."
        raise InputError(name, None, f"{cause} Keep the rows of one.")
    return [row | {"period": ALL, "sex": ALL} for row in next(iter(by_period.values()))]


def life_tables(intake: Intake, name: str, rows: list[Schedule]) -> list[Schedule]:
    """By single ages, with a table for both sexes in every year. A period is named by the year at its middle."""
    tables, found = _tables(rows), []
    is_by_sex = len({row["sex"] for row in rows}) > 1
    years = {period: _middle_year(name, period) if len(tables) > 1 else ALL for period in tables}
    if len(set(years.values())) < len(years):
        raise InputError(name, None, f"some of its periods share a year: {some_of(sorted(years))}. Keep one a year.")
    for period, given in tables.items():
        by_sex = {sex if is_by_sex else ALL: _single_ages(each) for sex, each in given.items()}
        if ALL not in by_sex:
            _check_sexes(name, given)
            pairs = zip(*by_sex.values(), strict=True)
            by_sex[ALL] = [a | {"value": (a["value"] + b["value"]) / 2} for a, b in pairs]
            message = f"{name} has no table for both sexes, so their YLL uses the mean of the two tables."
            intake.warn("life_tables_averaged", message, "It is not the sum of each sex's YLL. Add a table for both.")
        found += [row | {"period": years[period], "sex": sex} for sex, each in by_sex.items() for row in each]
    if len(tables) > 1 or is_by_sex:
        message = f"{name}: each group's YLL uses the table of its own sex and nearest year, where there is one."
        intake.note("life_tables_by_group", message, "To hold every group to one standard, give one table.")
    return found


def _middle_year(name: str, period: str) -> str:
    if not (span := calendars.span_of(period)):
        raise InputError(name, None, f"the period {period!r} is not a year or a span of years.")
    return str((span.starts_on + (span.ends_on - span.starts_on) / 2).year)


def _single_ages(rows: list[Schedule]) -> list[Schedule]:
    """An abridged table is interpolated. Ages past its last take the last value."""
    filled = [
        {
            "kind": "life_table",
            "age_from": age,
            "value": a["value"] + (b["value"] - a["value"]) * step / (b["age_from"] - a["age_from"]),
        }
        for a, b in pairwise(rows)
        for step, age in enumerate(range(a["age_from"], b["age_from"]))
    ]
    return [*filled, rows[-1]]
