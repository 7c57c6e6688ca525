"""Turns an export's rows into facts, and adds the rows that WONDER left out."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import product

from lifegap import limits
from lifegap.errors import some_of
from lifegap.read.findings import NOT_PUBLISHED, Fact, Findings
from lifegap.read.formats.wonder import all_causes, footers, unlisted
from lifegap.read.formats.wonder.footers import Footer
from lifegap.read.formats.wonder.groups import Field, Groups, Level
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import published
from lifegap.read.values import labels, numbers
from lifegap.read.values.ages import UNKNOWN, Band, bands_from
from lifegap.read.values.icd import EVERY_CODE
from lifegap.read.values.labels import ALL, key

_DIMENSIONS = {"year": "period", "month": "period", "race": "race_ethnicity", "origin": "race_ethnicity"}
_CUTS = {
    "ten year age groups": [0, 1, *range(5, 86, 10)],
    "five year age groups": [0, 1, *range(5, 101, 5)],
    "single year ages": list(range(101)),
}

# A row's level in each dimension, then its band.
Cell = tuple[tuple[Level, ...], Band]


@dataclass
class _Row:
    cell: Cell
    deaths: numbers.Range | None
    population: float | None = None
    line: int | None = None
    figures: tuple[float | None, ...] = NOT_PUBLISHED


class Export:
    def __init__(self, findings: Findings, sheet: Sheet, footer: Footer, fields: list[Field], rows: list[Row]) -> None:
        self._findings, self._sheet, self._footer, self._fields, self._rows = findings, sheet, footer, fields, rows
        self._groups = Groups(findings, footer)
        self._dimensions: dict[str, list[Field]] = {n: [] for n in ("period", "area", "sex", "race_ethnicity", "cause")}
        for role in [*(field.role for field in fields), *map(footers.role, footer.filters)]:
            if role != "age":
                known = self._dimensions.setdefault(findings.dimension(_DIMENSIONS.get(role, role)), [])
                known += [field for field in fields if field.role == role and field not in known]
        # With two age columns, the finer one speaks for the row.
        ages = (field for field in fields if field.role == "age")
        self._ages = sorted(ages, key=lambda field: -len({cells[field.index] for _, cells in rows}))
        # By dimension, the levels that have no row at all.
        self._unlisted: dict[str, list[Level]] = {}

    def facts(self, names: list[str], counts: dict[str, int]) -> list[Fact]:
        findings, has_deaths = self._findings, "deaths" in counts
        found, details = self._read(names, counts)
        if self._footer.absent:
            found += self._left_out(found, details, has_deaths)
        race = list(self._dimensions).index("race_ethnicity")
        races = {row.cell[0][race] for row in found}
        parts = Counter(level[0] for level in races if level and level[1] not in (None, labels.UNKNOWN))
        facts = []
        for row in found:
            group, band = row.cell
            label, part = group[race] or (ALL, None)
            named = {name: level[0] for name, level in zip(self._dimensions, group, strict=True) if level}
            if not has_deaths:
                del named["cause"]
            facts.append(Fact(row.line, named, band, row.deaths, row.population, part, parts[label], row.figures))
        if has_deaths:
            facts += all_causes.summed(findings, self._footer, self._dimensions["cause"], facts)
            facts = self._with_pending(facts)
            if (fields := self._dimensions["cause"]) and self._footer.cause():
                totals = {line for line, cells in self._rows if not any(cells[field.index] for field in fields)}
                findings.filtered_causes |= {fact.group["cause"] for fact in facts if fact.line in totals}
            if fields or self._footer.cause():
                chosen, origin = self._footer.cause(), findings.origin
                origin.covered_codes = chosen.codes if chosen else EVERY_CODE
                origin.hides_codes = bool(fields and self._footer.absent and self._footer.absent[1])
        findings.origin.has_periods = bool(self._dimensions["period"])
        return facts

    def _levels(self, dimension: str, fields: list[Field]) -> list[Level]:
        keys = [
            tuple((cells[f.index], cells[f.code_index or 0] if f.code_index else "") for f in fields)
            for _, cells in self._rows
        ]
        seen = list(dict.fromkeys(keys))
        others = unlisted.keys(dimension, fields, seen, self._footer) if self._footer.absent else []
        levels = self._groups.levels(dimension, fields, list(dict.fromkeys(seen + others)))
        shown = {levels[each] for each in seen}
        self._unlisted[dimension] = [
            each for each in dict.fromkeys(map(levels.get, others)) if each and each not in shown
        ]
        return [levels[each] for each in keys]

    def _read(self, names: list[str], counts: dict[str, int]) -> tuple[list[_Row], list[Cell]]:
        """Every row that is kept, and the cells of those that are no totals."""
        rows, footer = self._rows, self._footer
        columns = [self._levels(dimension, fields) for dimension, fields in self._dimensions.items()]
        texts = [next((cells[f.index] for f in self._ages if cells[f.index]), "") for _, cells in rows]
        bands = {"": Band(0, 1)} if footer.is_of_infants else self._groups.bands(set(texts))
        values = {cells[i] for _, cells in rows for i in counts.values()}
        # Counts are whole, so any mark within one parts its thousands.
        decimal = "," if any(len(value.rpartition(".")[2]) == 3 and "." in value for value in values) else "."
        read = {text: numbers.read_count(text, decimal, footer.suppressed, True) for text in values}
        kinds = published.kinds_of([name if name != "of total deaths" else "percent" for name in names])
        places = {kind: published.decimals(cells[kinds.index(kind)] for _, cells in rows) for kind in kinds if kind}
        if "adjusted_rate" in kinds:
            self._findings.origin.standard = footer.standard

        found, details = [], []
        for (line, cells), levels, text in zip(rows, zip(*columns, strict=True), texts, strict=True):
            deaths, people = (
                read[cells[counts[role]]] if role in counts else None for role in ("deaths", "population")
            )
            if all(levels) and (band := bands[text]):
                figures = published.of_row(kinds, cells, places, 1e5 / footer.rate_per)
                found.append(
                    _Row(
                        (levels, band), deaths, people[0] if people and people[0] == people[1] else None, line, figures
                    )
                )
                if all(cells[field.index] for field in self._fields):
                    details.append((levels, band))
            elif deaths:
                self._findings.pass_over("subtotals that overlap the groups", deaths[0])
        return found, details

    def _left_out(self, found: list[_Row], present: list[Cell], has_deaths: bool) -> list[_Row]:
        """The cells of the full table that the export lacks."""
        name, (low, high) = self._sheet.name, self._footer.absent or (0, 0)
        axes = {each: dict.fromkeys(cell[0][i] for cell in present) for i, each in enumerate(self._dimensions)}
        if self._dimensions["sex"] and not self._footer.values("sex"):
            axes["sex"] |= dict.fromkeys([("Female", None), ("Male", None)])
        if has_deaths and self._dimensions["period"]:
            axes["period"] |= dict.fromkeys((period, None) for period in self._absent_periods(found, present))
        for dimension, levels in self._unlisted.items():
            if levels and has_deaths:
                axes[dimension] |= dict.fromkeys(levels)
                self._findings.hidden_levels |= {(dimension, level[0]) for level in levels if level}
                listed = some_of(dict.fromkeys(level[0] for level in levels if level), 3)
                self._findings.warn(
                    "levels_left_out",
                    f"{name} has no row for {listed}, so the total over {dimension} lacks their people"
                    + (" and has only a range of deaths" if high else "")
                    + ".",
                    "Export with Show Totals, or with Show Zero Values and Show Suppressed, or add a population.",
                )
        bands = self._every_band(present)
        size = math.prod(map(len, axes.values())) * len(bands)
        limits.check(name, "rows, with those left out,", size, limits.FILLED_ROWS, "Group by fewer things.")
        known = set(present)
        absent = [cell for cell in product(product(*axes.values()), bands) if cell not in known]
        if not has_deaths:
            return [_Row(cell, None, 0) for cell in absent if not high]
        # A level that has no row may not exist in those years, and so may have had no deaths.
        doubtful = [set(self._unlisted[dimension]) for dimension in self._dimensions]
        lows = [0 if any(map(set.__contains__, doubtful, cell[0])) else low for cell in absent]
        if absent:
            read_as = " or ".join(f"{each}-{high}" if high else "0" for each in sorted(set(lows)))
            message = f"{name}: {len(absent):,} rows that WONDER left out were read as {read_as} deaths."
            remedy = "Export with Show Zero Values and Show Suppressed to get their populations too."
            self._findings.note("absent_rows", message, remedy)
        return [_Row(cell, (least, high)) for cell, least in zip(absent, lows, strict=True)]

    def _absent_periods(self, found: list[_Row], present: list[Cell]) -> list[str]:
        details = set(present)
        largest: dict[str, float] = {}
        for row in found:
            if row.cell in details and (period := row.cell[0][0]):
                largest[period[0]] = max(largest.get(period[0], 0), row.deaths[1] if row.deaths else 0)
        return unlisted.periods(self._findings, self._footer, largest)

    def _every_band(self, present: list[Cell]) -> list[Band]:
        bands = list(dict.fromkeys(band for _, band in present))
        chosen, seen = self._groups.filtered_bands(), [band for band in bands if band != UNKNOWN]
        cuts = _CUTS.get(key(footers.plain_name(self._ages[0].name)), []) if self._ages else []
        for band in bands_from(cuts):
            if not any(band.overlaps(other) for other in seen) and (
                not chosen or any(band.overlaps(other) for other in chosen)
            ):
                bands.append(band)
        return bands

    def _with_pending(self, facts: list[Fact]) -> list[Fact]:
        """Deaths whose cause WONDER does not yet show are pending, in the periods that have any."""
        waiting = [fact for fact in facts if footers.is_placeholder(fact.group["cause"])]
        if not waiting:
            return facts
        self._findings.causes.pop(waiting[0].group["cause"], None)
        periods = {fact.group["period"] for fact in waiting if fact.line and fact.deaths and fact.deaths[1]}
        pending = [f._replace(group={**f.group, "cause": "Pending"}) for f in waiting if f.group["period"] in periods]
        return [fact for fact in facts if not footers.is_placeholder(fact.group["cause"])] + pending
