"""The real deaths of one period, and of those that share a sum with it."""

from collections.abc import Sequence
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from lifegap import sql
from lifegap.warehouse import tables
from lifegap.warehouse.axes import AGE_GROUP, Axis, Period, axes_of, is_large, periods_of

Array = NDArray[Any]
SMALL = 10
_COUNTS = ("crude_rates", "cells", "infant_mortality")


def _overlap(one: Period, other: Period) -> bool:
    if one.starts_on and one.ends_on and other.starts_on and other.ends_on:
        return one.starts_on <= other.ends_on and other.starts_on <= one.ends_on
    return one == other


def _holds(whole: Period, part: Period) -> bool:
    if whole.starts_on and whole.ends_on and part.starts_on and part.ends_on:
        return whole.starts_on <= part.starts_on and part.ends_on <= whole.ends_on
    return False


def exported_groups(con: sql.Connection, dataset: str, axes: dict[str, Axis], exports: Sequence[Path]) -> str:
    """SQL for the dataset's rows. Of a large one, only the exports' cross-classifications and their margins."""
    own = f"dataset = {sql.literal(dataset)}"
    if not is_large(con, dataset):
        return own
    divided = {name: axis for name, axis in axes.items() if name != "period" and axis.total in axis.present}
    # A grouping is a sum of areas.
    places = {"area", *(name for name, axis in axes.items() if axis.members)}
    found: set[frozenset[str]] = set()
    for file in (file for folder in exports for name in _COUNTS if (file := folder / f"{name}.parquet").exists()):
        rows = f"read_parquet({sql.file_literal(file)})"
        names = sorted(divided.keys() & sql.column_types(con, rows).keys())
        flags = "".join(f", {sql.identifier(name)} != {sql.literal(divided[name].total)}" for name in names)
        for _, *row in con.execute(f"select distinct true {flags} from {rows} where {own}").fetchall():
            crossed = frozenset(compress(names, row))
            found.add(crossed | places if crossed & places else crossed)
    tests = (
        " and ".join(f"{sql.identifier(n)} = {sql.literal(a.total)}" for n, a in divided.items() if n not in crossed)
        for crossed in found
        if not any(crossed < other for other in found)
    )
    return f"{own} and ({' or '.join(sorted(test or 'true' for test in tests)) or 'false'})"


class Truth:
    def __init__(self, con: sql.Connection, dataset: str, export: Path, period: str | None) -> None:
        self.con, self.dataset = con, dataset
        self.settings = sql.records(con, "from datasets where dataset = ?", [self.dataset])[0]
        self.axes, self.labels = axes_of(con, self.dataset), tables.dimensions(con)
        periods = periods_of(con, self.dataset)
        own = exported_groups(con, self.dataset, self.axes, [export])
        shortest = [each for each in periods if each.length == periods[0].length]
        chosen = next(each for each in periods if each.label == period) if period else shortest[len(shortest) // 2]
        if chosen.is_from_months:
            shortest = [each for each in periods if each.kind == "month"]
        windows = [each for each in periods if _overlap(each, chosen)]
        self.period = chosen.label
        self.periods = [
            each.label
            for each in periods
            if each in windows or (each in shortest and any(_overlap(each, window) for window in windows))
        ]
        self.where = f"{own} and period in ({', '.join(map(sql.literal, self.periods))})"
        self.people = [
            n for n, axis in self.axes.items() if n not in ("period", "cause", AGE_GROUP) and not axis.members
        ]
        self._load()
        self.sums = self._sums([each for each in periods if each.label in self.periods])

    def _load(self) -> None:
        """A row is a group in an age group. `whole` gives each its row over all ages, whose deaths alone are free."""
        rows = self.con.execute(f"from crude_rates where {self.where} order by all").df()
        self.index = pd.MultiIndex.from_frame(rows[self.labels])
        self.whole = self.find(rows.assign(**{AGE_GROUP: "All"}))
        cells = self.con.execute(f"from cells where {self.where} and age_from is not null").df()
        self.starts = np.unique(cells.age_from.to_numpy(int))
        self.deaths, self.population = np.zeros((2, len(rows), len(self.starts)))
        places = self.find(cells), np.searchsorted(self.starts, cells.age_from.to_numpy(int))
        self.deaths[places], self.population[places] = cells.deaths.fillna(0), cells.population.fillna(0)
        self.ages, self.totals = self.within(rows), rows.deaths.fillna(0).to_numpy()
        self.is_leftover = np.any([rows[n].isin(axis.leftovers) for n, axis in self.axes.items()], axis=0)
        self.rows = rows[self.labels]

    def find(self, rows: pd.DataFrame) -> Array:
        return self.index.get_indexer(pd.MultiIndex.from_frame(rows[self.labels]))

    def within(self, rows: pd.DataFrame) -> Array:
        """The bands of each row's ages."""
        first, end = (
            rows[name].to_numpy(float, na_value=ends)[:, None] for name, ends in (("age_from", 0), ("age_to", 999))
        )
        return np.asarray((self.starts >= first) & (self.starts < end), float)

    def _sums(self, periods: list[Period]) -> sparse.csr_array:
        """A row for each sum: 1 for the whole, and -1 for its parts."""
        families = [
            (name, parent, name, [level for level, own in axis.parents.items() if own == parent])
            for name, axis in self.axes.items()
            for parent in set(axis.parents.values())
        ]
        for name, axis in self.axes.items():
            for level in set(axis.members.values()):
                families.append((name, level, "area", [area for area, own in axis.members.items() if own == level]))
        for whole in periods:
            for length in {each.length for each in periods} - {whole.length}:
                if inside := [each.label for each in periods if each.length == length and _holds(whole, each)]:
                    families.append(("period", whole.label, "period", inside))
        blocks = [sparse.csr_array((0, len(self.rows)))]
        for name, parent, along, parts in families:
            wholes = np.flatnonzero((self.rows[name] == parent).to_numpy() & (self.whole == np.arange(len(self.rows))))
            own = self.rows.iloc[wholes].assign(**{name: self.axes[name].total})
            places = np.column_stack([wholes, *(self.find(own.assign(**{along: part})) for part in parts)])
            signs = np.where(places < 0, 0, np.where(np.arange(places.shape[1]), -1.0, 1.0))
            lines = np.repeat(np.arange(len(places)), places.shape[1])
            sums = sparse.csr_array((signs.ravel(), (lines, places.clip(0).ravel())), (len(places), len(self.rows)))
            # Where the whole has more than its parts, no count follows from the others.
            blocks.append(sums[np.flatnonzero((abs(sums @ self.totals) < 1e-6) & (signs < 0).any(axis=1))])
        found = sparse.vstack(blocks, format="csr")
        found.eliminate_zeros()
        return found
