"""Figures by age, summed from the published bands into ones that every group of the table can share."""

import math
from itertools import pairwise

from lifegap import sql
from lifegap.ages import OPEN_AGE
from lifegap.disclosure import intervals
from lifegap.disclosure.declared import AGE
from lifegap.disclosure.structure import TEN_YEAR_CUTS
from lifegap.publish.tables.figures import Key, Record, cell_of
from lifegap.publish.tables.layout import ABSENT, Cell
from lifegap.publish.tables.measures import MEASURES
from lifegap.publish.tables.scope import Scope

_MOST_BANDS = 22
_UNSTATED = "Not stated"


def age_label(first: int, end: int) -> str:
    if end == OPEN_AGE:
        return f"{first}+"
    return f"Under {end}" if first == 0 else str(first) if end == first + 1 else f"{first}-{end - 1}"


class ByAge:
    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._published = self._groups("cells")
        # The bands of a part of a year have person-years, and a table shows people.
        self._years = {label: each.years_per_person for label, each in scope.dataset.periods.items()}
        self.bands = {age_label(*band): band for band in pairwise(self._cuts())}
        has_unstated = any(row["age_from"] is None for rows in self._published.values() for row in rows)
        self.levels = ["All", *self.bands, *([_UNSTATED] if has_unstated and scope.rows[-1] == AGE else [])]
        if given := scope.where.get(AGE):
            if unknown := [each for each in given if each not in self.levels]:
                raise scope.error(f"there is no age {unknown[0]}. Choose from: {', '.join(self.levels)}.")
            self.levels = list(dict.fromkeys((["All"] if scope.rows[-1] == AGE else []) + list(given)))

    def _groups(self, table: str) -> dict[Key, list[Record]]:
        found: dict[Key, list[Record]] = {}
        for row in sql.records(self._scope.dataset.con, f"from {table} where {self._scope.condition()}"):
            found.setdefault(tuple(row.get(name, "All") for name in self._scope.varied), []).append(row)
        return found

    def _cuts(self) -> list[int]:
        aged = ([row for row in rows if row["age_from"] is not None] for rows in self._published.values())
        ends = [{age for row in rows for age in (row["age_from"], row["age_to"] or OPEN_AGE)} for rows in aged if rows]
        if len(shared := sorted(set.intersection(*ends)) if ends else []) < 3:
            return []
        if len(shared) > (len(TEN_YEAR_CUTS) + 2 if self._scope.is_ranked else _MOST_BANDS):
            return [age for age in shared if age in (shared[0], shared[-1], *TEN_YEAR_CUTS)]
        return shared

    def _with_age(self, key: Key, level: str) -> Key:
        place = self._scope.varied.index(AGE)
        return (*key[:place], level, *key[place + 1 :])

    @staticmethod
    def _within(rows: list[Record], first: int, end: int) -> list[Record]:
        return [row for row in rows if row["age_from"] is not None and first <= row["age_from"] < end]

    def stored_deaths(self) -> dict[Key, float]:
        """Before the rule, for ranks alone. Deaths whose cause is in doubt are left out."""
        stored = "memory.computed.cells" if self._scope.dataset.release.policy.applies else "cells"
        is_ranged = self._scope.dataset.name not in self._scope.dataset.release.decisions
        return {
            self._with_age(key, label): sum(
                ((row["deaths_min"] or 0) + (row["deaths_max" if is_ranged else "deaths_min"] or 0)) / 2
                for row in self._within(rows, *band)
            )
            for key, rows in self._groups(stored).items()
            for label, band in self.bands.items()
        }

    def of(self, name: str) -> dict[Key, Cell]:
        found = {}
        for key, rows in self._published.items():
            for label, band in self.bands.items():
                row = self._summed(self._within(rows, *band))
                if people := row["population"]:
                    row = {**row, "population": people / self._years.get(rows[0]["period"], 1)}
                found[self._with_age(key, label)] = cell_of(row, MEASURES[name], row["reliable"])
            if unstated := [row for row in rows if row["age_from"] is None]:
                cell = cell_of(self._summed(unstated), MEASURES[name], None) if name == "deaths" else Cell(marks=ABSENT)
                found[self._with_age(key, _UNSTATED)] = cell
        return found

    def _summed(self, rows: list[Record]) -> Record:
        populations = [row["population"] for row in rows]
        people = None if None in populations else sum(populations)
        found: dict[str, object] = dict.fromkeys(["deaths", "rate", "reliable", "note_codes"]) | {"population": people}
        if codes := next((row["note_codes"] for row in rows if row["note_codes"]), None):
            if codes == "open_range":
                least = sum(row["deaths_min"] for row in rows)
                found |= {"deaths_min": least, "rate_min": 1e5 * least / people if people else None}
            return found | {"note_codes": codes, "ci_lower": None, "ci_upper": None}
        if not rows or any(row["deaths_min"] is None or row["deaths_max"] is None for row in rows):
            return found | {"note_codes": "no_death_count"}
        least, most = (sum(row[f"deaths_{end}"] for row in rows) for end in ("min", "max"))
        found |= {"deaths": least if least == most else None, "deaths_min": least, "deaths_max": most}
        if not people:
            return found | {"note_codes": "no_band_population"}
        per, settings = 1e5 / people, self._scope.dataset.settings
        weight = most / sum(row["deaths_max"] / (row["race_ratio"] or 1) for row in rows) if most else 1
        cv = math.hypot(*(row["population_se"] or 0 for row in rows)) / people
        lower, upper = intervals.limits(least, most, settings["confidence"], weight, cv)
        return found | {
            "rate": least * per if least == most else None,
            "rate_min": least * per,
            "rate_max": most * per,
            "ci_lower": float(lower) * per,
            "ci_upper": float(upper) * per,
            "reliable": least / weight + 1e-9 >= intervals.RELIABLE_DEATHS[settings["reliability"]],
        }
