"""Reads a table's figures from the published marts, and gives each its marks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from lifegap import sql
from lifegap.publish.absences import absences
from lifegap.publish.tables.layout import (
    ABSENT,
    HIDDEN,
    PROTECTING,
    PROVISIONAL,
    SMALL,
    UNRELIABLE,
    Cell,
    provisional,
    span,
)
from lifegap.publish.tables.measures import MEASURES, OF_CHANGE, Measure
from lifegap.publish.tables.scope import Scope

# A level of each dimension that varies, in the order of Scope.varied.
Key = tuple[str, ...]
Record = Mapping[str, Any]
# Years, of a life expectancy's interval.
_WIDEST = 20
MISSING = Cell(marks=ABSENT, absence="not in the data")


def absent(codes: Sequence[str]) -> Cell:
    if "withheld" in codes:
        return Cell(marks=SMALL if "small_count" in codes else PROTECTING)
    reason = next((absences()[code] for code in codes if code in absences()), "not computed")
    return Cell(marks=ABSENT, absence=reason, codes=tuple(code for code in codes if code == "not_released"))


def cell_of(row: Record, measure: Measure, is_reliable: bool | None) -> Cell:
    name, digits, codes = measure.column, measure.digits, (row["note_codes"] or "").split()
    value, least, most = row[name], row.get(f"{name}_min"), row.get(f"{name}_max")
    if name in ("population", "births"):
        return Cell(value) if value else Cell(marks=ABSENT, absence="no population")
    if "too_early" in codes and measure.limits is not None:
        return Cell(marks=PROVISIONAL, instead="Too early", codes=tuple(codes))
    if value is None and least is None:
        return absent(codes)
    limits = [None if measure.limits is None else row[f"{measure.limits}ci_{end}"] for end in ("lower", "upper")]
    if measure.mart == "life_expectancy" and (
        "implausible" in codes or (value and (limits[1] or 0) - (limits[0] or 0) > _WIDEST)
    ):
        return Cell(marks=ABSENT, absence="implausible or too uncertain")
    if "rounded" in codes:
        known = [each for each in (value, least, most, *limits) if each is not None]
        digits = next((n for n in range(digits) if all(abs(round(each, n) - each) < 1e-9 for each in known)), digits)
    marks = HIDDEN * (value is None or (least is not None and least != most))
    marks += UNRELIABLE * (is_reliable is False and name != "deaths") + provisional(codes)
    return Cell(value, digits, limits[0], limits[1], marks, span(least, most, digits), codes=tuple(codes))


class Figures:
    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._read: dict[tuple[str, str], dict[Key, Record]] = {}
        self.totals = self.rows("crude_rates")

    def rows(self, mart: str, where: str = "true") -> dict[Key, Record]:
        """Where a group has several, such as life expectancy at two ages, the youngest."""
        scope, con = self._scope, self._scope.dataset.con
        if (mart, where) not in self._read:
            rows = []
            if mart in scope.dataset.release.tables:
                scope.dataset.release.keep(mart)
                columns = sql.column_types(con, mart)
                tests = [scope.condition(), where]
                tests += [f"(standard != {sql.literal(scope.standard)}) is not true"] if "standard" in columns else []
                tests += [scope.against(OF_CHANGE[mart])] if mart in OF_CHANGE else []
                order = " order by age_from desc" if "age_from" in columns else ""
                rows = sql.records(con, f"from {mart} where {' and '.join(tests)}{order}")
            self._read[mart, where] = {tuple(row.get(name, "All") for name in scope.varied): row for row in rows}
        return self._read[mart, where]

    def ranked(self) -> list[Record]:
        return [row for (mart, _), rows in self._read.items() if mart == "leading_causes" for row in rows.values()]

    def earlier_periods(self) -> set[str]:
        """Those that the changes which were read are from."""
        read = ((mart, row) for (mart, _), rows in self._read.items() for row in rows.values())
        return {row[OF_CHANGE[mart]] for mart, row in read if mart in OF_CHANGE}

    def of(self, name: str) -> dict[Key, Cell]:
        measure, scope = MEASURES[name], self._scope
        compared = next((each for each in reversed(scope.rows) if each not in ("period", "cause")), None)
        compared = compared or next(iter(scope.columns), "")
        is_of_gap = measure.mart in ("disparities", "gap_changes")
        where = f"{measure.where} and dimension = {sql.literal(compared)}" if is_of_gap else measure.where
        rows = self.rows(measure.mart, where)
        found = {
            key: cell_of(row, measure, row.get("reliable", self.totals.get(key, {}).get("reliable")))
            for key, row in rows.items()
        }
        if is_of_gap and rows:
            place = scope.varied.index(compared)
            for key, row in rows.items():
                total = scope.dataset.axes[compared].total
                found.setdefault((*key[:place], total, *key[place + 1 :]), Cell())
                found[(*key[:place], row["reference"], *key[place + 1 :])] = Cell(instead="Ref.")
        return {key: replace(cell, instead="") if cell.value is not None else cell for key, cell in found.items()}
