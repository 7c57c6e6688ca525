"""One dataset's counts as arrays, with a row for each group over all its ages."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lifegap import limits, sql
from lifegap.ages import OPEN_AGE
from lifegap.warehouse import tables
from lifegap.warehouse.axes import AGE_GROUP, Axis

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

NEONATAL_AGE = 28 / 365

# With these warnings, the ends of a range are counts of deaths that no source has hidden.
_COUNTED_RANGES = (
    "no_code",
    "heaped_under_r99",
    "nature_of_injury",
    "split_categories",
    "cause_limits",
    "codes_unlisted",
)


@dataclass(frozen=True)
class Counts:
    """A count that the source hid is taken at its least, as anyone can read it from a range."""

    # Along each dimension, the place of each group's level in its Axis.
    codes: dict[str, Indices]
    totals: Floats
    is_exact: Flags
    # The source hid the count, so it is as good as published.
    is_sources: Flags
    is_leftover: Flags
    unknown_ages: Floats
    # Every age at which a band starts or ends. A band's count is in the column of its start.
    ages: Indices
    bands: Floats
    is_exact_band: Flags
    # For each of `ages`, whether it falls inside one of the group's bands.
    is_inside: Flags
    # The deaths under one year and under 28 days, or NaN.
    infants: dict[float, Floats]
    # Each group in each age group: `key`, `group` (its row here), `age_from`, `age_to` and `is_all_ages`.
    rows: pd.DataFrame
    # Where causes are pending or split, the width of each range: it counts those deaths. Else zero.
    widths: Floats
    band_widths: Floats

    def under(self, age: float, *, is_exact: bool = False) -> Floats:
        """Each group's deaths under an age, or NaN where its bands do not tell. `is_exact` leaves out hidden counts."""
        place = int(np.searchsorted(self.ages, age))
        found: Floats = self.bands[:, :place].sum(axis=1, where=self.is_exact_band[:, :place] | (not is_exact))
        if 0 < place < len(self.ages):
            found[self.is_inside[:, place] if self.ages[place] == age else True] = np.nan
        return np.where(np.isnan(found), self.infants.get(age, np.nan), found)


def key_of(columns: list[str], labels: Mapping[str, str] | None = None) -> str:
    """SQL for the number that stands for a row's group, with `labels` in place of its own."""
    return f"hash({', '.join((labels or {}).get(name, sql.identifier(name)) for name in columns)})"


def load(con: sql.Connection, dataset: str, axes: Mapping[str, Axis]) -> Counts:
    columns, names = ["dataset", *axes], [name for name in axes if name != AGE_GROUP]
    key, whole_key = key_of(columns), key_of(columns, {AGE_GROUP: "'All'"})
    own = f"dataset = {sql.literal(dataset)}"
    groups = con.execute(
        f"""
        select {key} as "own key", deaths_min as "own least", coalesce(deaths_max, 'inf') as "own most",
            {sql.identifiers(name for name in names if len(axes[name].levels) > 1) or "0"}
        from warehouse.main.crude_rates where {own} and {key} = {whole_key} order by 1
        """
    ).df()
    keys = pd.Index(groups["own key"])
    codes = {
        name: pd.Index(axes[name].levels).get_indexer(pd.Index(groups[name]))
        if name in groups
        else np.zeros(len(keys), np.intp)
        for name in names
    }
    rows = con.execute(
        f"""
        select {key} as key, {whole_key} as whole_key, coalesce(age_from, 0) as age_from,
            coalesce(age_to, {OPEN_AGE}) as age_to, {key} = {whole_key} as is_all_ages
        from warehouse.main.crude_rates where {own} order by 1
        """
    ).df()
    rows["group"] = keys.get_indexer(rows.pop("whole_key"))
    least, most = groups["own least"].to_numpy(float, na_value=0), groups["own most"].to_numpy(float)
    cells = con.execute(
        f"""
        select {key} as key, coalesce(age_from, -1) as age_from, coalesce(age_to, {OPEN_AGE}) as age_to,
            coalesce(deaths_min, 0) as least, deaths is not null as is_exact,
            coalesce(deaths_max - deaths_min, 0) as width
        from warehouse.main.cells where {own} and {f"{AGE_GROUP} = 'All'" if AGE_GROUP in axes else "true"}
        """
    ).df()
    cells["group"] = keys.get_indexer(cells.pop("key"))
    unaged, cells = cells[cells.age_from < 0], cells[cells.age_from >= 0]
    ages = np.union1d(cells.age_from.unique(), cells.age_to.unique()).astype(np.intp)
    advice = "Build it with fewer dimensions, or use --no-suppress and do not publish the result."
    limits.check(f"Dataset {dataset}", "cells", len(keys) * len(ages), limits.PROTECTED_CELLS, advice)
    shape = (len(keys), len(ages))
    bands, is_exact_band, depth = np.zeros(shape), np.zeros(shape, bool), np.zeros(shape, np.int8)
    group, starts = cells.group.to_numpy(), np.searchsorted(ages, cells.age_from)
    bands[group, starts], is_exact_band[group, starts] = cells.least, cells.is_exact
    is_exact, widths, band_widths = least == most, np.zeros(len(keys)), np.zeros(shape)
    if sql.scalar(con, f"select count(*) from warehouse.main.data_issues where {own} and code in {_COUNTED_RANGES}"):
        is_exact, widths = np.isfinite(most), np.nan_to_num(most - least, posinf=0)
        is_exact_band[group, starts], band_widths[group, starts] = cells.is_exact | (cells.width > 0), cells.width
    depth[group, starts + 1] += 1
    depth[group, np.searchsorted(ages, cells.age_to)] -= 1
    is_leftover = [np.isin(axes[name].levels, list(axes[name].leftovers))[codes[name]] for name in names]
    return Counts(
        codes,
        least,
        is_exact,
        ~is_exact & (least <= 1),
        np.any(is_leftover, axis=0),
        np.bincount(unaged.group, unaged.least, len(keys)).astype(float),
        ages,
        bands,
        is_exact_band,
        depth.cumsum(axis=1, dtype=np.int8) > 0,
        _infants(con, own, key, keys),
        rows,
        widths,
        band_widths,
    )


def _infants(con: sql.Connection, own: str, key: str, keys: pd.Index) -> dict[float, Floats]:
    if not (table := tables.locate(con).get("infant_mortality")):
        return {}
    found = {}
    for age, measure in ((1, "infant"), (NEONATAL_AGE, "neonatal")):
        rows = con.execute(f"select {key} as key, deaths from {table} where {own} and measure = ?", [measure]).df()
        if len(rows):
            found[age] = rows.set_index("key").deaths.reindex(keys).to_numpy(float, na_value=np.nan)
    return found
