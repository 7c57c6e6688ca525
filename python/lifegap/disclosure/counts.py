"""The counts of a release, as a frame with a row for each cell: one group in one span of ages.

A cell has a column for each dimension, with the place of its level in the Axis, so that the total is 0. It also has:

age_from, age_to  its span. That of a group's total is ALL_AGES
deaths            the count, or the lower end of its range
width             how much higher the range goes
aged              those of its deaths whose age is known
bands             how many of the data's age bands it holds
has_small_band    whether any of those is small
is_exact          false where the source hid a part of the count
is_residual       true in a residual category, such as unknown sex
is_known          true where an outsider is taken to know it, whatever is printed
priority          its tier in the release. Lower comes first
is_listed         true for the age groups that the published `cells` has
has_life_table    true for the total and the bands of a group whose life table is declared
is_only_asked     true where only a saved question declares it, so that it is in no mart
is_implied        true where a saved question rests on it: see asked.py
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lifegap import limits, sql
from lifegap.ages import OPEN_AGE
from lifegap.disclosure import asked, nested_causes
from lifegap.disclosure.declared import Table, Tier
from lifegap.disclosure.structure import AGES, ALL_AGES, INFANT_FROM, INFANT_TO, Structure, key_of
from lifegap.warehouse.axes import AGE_GROUP


def label_sql(structure: Structure) -> dict[str, str]:
    """SQL for the labels of a cell's group over all ages, from its places."""
    labels = {name: sql.literal(axis.total) for name, axis in structure.axes.items()}
    for column, axis in structure.varied.items():
        labels[axis.name] = f"[{', '.join(map(sql.literal, axis.levels))}][{sql.identifier(column)} + 1]"
    return {"dataset": sql.literal(structure.dataset), **labels}


class Counts:
    def __init__(self, structure: Structure) -> None:
        self._structure, self._names = structure, list(structure.varied)
        self._key = key_of(structure.columns)
        self._halved, self._their_parts = nested_causes.halved(structure)
        self._own = structure.own + (f" and {AGE_GROUP} = 'All'" if AGE_GROUP in structure.axes else "")

    def _read_groups(self) -> None:
        structure = self._structure
        places = (
            f"enum_code({sql.identifier(axis.name)}::enum({', '.join(map(sql.literal, axis.levels))}))"
            f"::integer as {sql.identifier(column)}"
            for column, axis in structure.varied.items()
        )
        query = f"select {', '.join(places)} from memory.computed.crude_rates where {self._own}"
        self._stored = structure.con.execute(query).df()
        query = f"from memory.computed.crude_rates where {self._own} and {structure.is_named} and population is null"
        self._lacks_people = bool(sql.scalar(structure.con, f"select count(*) {query}"))

    def has_small(self) -> bool:
        """Whether the warehouse has a small count in any band, outside the residual categories."""
        structure = self._structure
        tests = [self._own, "age_from is not null", f"deaths_min > 1e-6 and deaths_min < {structure.threshold - 1e-6}"]
        tests += ["deaths_max is not null" if structure.has_causes_in_doubt else "deaths is not null"]
        tests += [structure.is_named]
        query = f"select 1 from memory.computed.cells where {' and '.join(tests)} limit 1"
        if not sql.scalar(structure.con, query):
            structure.computed.load_whole(structure.dataset)
        return bool(sql.scalar(structure.con, query))

    def declared(self, tiers: Sequence[Tier], *, is_limited: bool = True) -> pd.DataFrame:
        """The cells of some tiers, with no counts yet. A cell takes the first tier that has it."""
        self._structure.computed.load(self._structure.dataset, [table.levels for tier in tiers for table in tier])
        self._read_groups()
        found = []
        for priority, tier in enumerate(tiers, 1):
            for table in tier:
                if table.asked:
                    own = {"priority": priority, "among": 0, "has_life_table": False, "is_only_asked": True}
                    found.append(asked.cells_of(self._structure, table.asked).assign(**own))
                    continue
                groups = self._groups(table)
                for span in dict.fromkeys([ALL_AGES, *table.ages, *table.other_ages]):
                    first, end = map(float, span)
                    among = len(table.ages) if span in table.ages else 0
                    own = {"priority": priority, "among": among, "has_life_table": table.is_life_table}
                    found.append(groups.assign(age_from=first, age_to=end, is_only_asked=False, **own))
        advice = "Declare fewer dimensions at once, or use --no-suppress and do not publish the result."
        size = sum(map(len, found)) if is_limited else 0
        limits.check(f"Dataset {self._structure.dataset}", "released counts", size, limits.RELEASED_COUNTS, advice)
        by_cell = pd.concat(found).groupby([*self._names, *AGES], as_index=False)
        cells = by_cell.agg(
            priority=("priority", "min"),
            among=("among", "max"),
            has_life_table=("has_life_table", "max"),
            is_only_for_life_table=("has_life_table", "min"),
            is_only_asked=("is_only_asked", "min"),
        )
        # A group that is in several tables lists the finest of their age groups.
        finest = cells.groupby(self._names).among.transform("max")
        return cells.assign(is_listed=(cells.among == finest) & (finest > 0)).drop(columns="among")

    def _groups(self, table: Table) -> pd.DataFrame:
        structure, chosen = self._structure, {}
        for column, axis in structure.varied.items():
            name = axis.name
            if name == "period":
                levels = {axis.total, *table.levels.get(name, set(axis.present) - structure.from_months)}
            else:
                # A residual category comes with the levels beside it: an outsider is taken to know it.
                named = {*table.levels[name], *axis.leftovers} if name in table.levels else set()
                levels = named | set(structure.whole(name))
            if name == "cause" and levels & self._halved:
                levels |= self._their_parts
            chosen[column] = pd.Index(axis.levels).isin(levels & set(axis.present))
        stored = self._stored[np.all([each[self._stored[name]] for name, each in chosen.items()], axis=0)]
        size = np.prod([float(each.sum()) for each in chosen.values()])
        if not (structure.settings["absent_is_zero"] and self._lacks_people and size <= limits.RELEASED_COUNTS):
            return stored
        # With no population, only groups with deaths are stored. The others are zeros, wherever the same
        # cross-classification was counted for that period and for that cause.
        every = pd.MultiIndex.from_product(list(map(np.flatnonzero, chosen.values())), names=self._names).to_frame(
            index=False
        )
        is_counted = [self._kinds(every, name).isin(self._kinds(stored, name)) for name in ("period", "cause")]
        return every[is_counted[0] & is_counted[1]]

    def _kinds(self, groups: pd.DataFrame, name: str) -> "pd.Series[int]":
        """A number for each group's level along one dimension, together with which of the others divide it."""
        divided = (groups[self._names] > 0) @ (1 << np.arange(len(self._names)))
        return pd.Series(groups[name].astype(np.int64) * (1 << len(self._names)) + divided)

    def counted(self, cells: pd.DataFrame) -> pd.DataFrame:
        """Those of the cells that the data has a count for, with that count."""
        structure = self._structure
        asked.load_counts(structure)
        # An earlier release may have had cross-classifications that this one lacks. Infants are only in their mart.
        is_in_marts = ~cells.is_implied | (cells.age_to <= 1)
        divided = (cells.loc[is_in_marts, self._names] > 0).drop_duplicates().to_numpy()
        dimensions = np.array([axis.name for axis in structure.varied.values()])
        structure.computed.load(structure.dataset, [dimensions[flags].tolist() for flags in divided])
        found = self._summed(cells[[*self._names, *AGES]].reset_index(drop=True))
        cells = pd.concat([cells.reset_index(drop=True), found], axis=1)
        is_total = cells.age_from < 0
        # A total that the data lacks is, like one that the source hid, a range that protects nothing.
        cells.loc[is_total & cells.deaths.isna(), ["deaths", "width"]] = 0, np.inf
        cells["aged"] = cells.aged.where(is_total, cells.deaths).fillna(cells.deaths)
        cells["is_exact"] = np.isfinite(cells.width) if structure.has_causes_in_doubt else cells.width == 0
        if structure.is_of_records and not structure.has_population:
            cuts = np.array(structure.cuts)
            cells["bands"] = np.searchsorted(cuts[:-1], cells.age_to) - np.searchsorted(cuts[:-1], cells.age_from)
        is_residual = (np.isin(a.levels, list(a.leftovers))[cells[column]] for column, a in structure.varied.items())
        cells["is_residual"] = np.any(list(is_residual), axis=0)
        is_exempt = (cells[structure.places] == 0).all(axis=1) & structure.policy.exempt_whole_area
        cells["is_known"] = cells.is_residual | is_exempt | (~cells.is_exact & (cells.deaths <= 1))
        is_small_band = cells.has_life_table & structure.is_small(cells.deaths) & cells.is_exact & ~cells.is_known
        is_useless = cells.is_only_for_life_table & is_small_band.groupby([cells[n] for n in self._names]).transform(
            "any"
        )
        # With no ages in days, each part of the first year is only a range, which ends at the count of infants.
        is_of_days = (cells.age_from >= 0) & (cells.age_to <= 1) & (cells.age_to - cells.age_from < 1)
        if not (cells.deaths[is_of_days] > 0).any() and (cells.width[is_of_days] > 0).any():
            is_useless |= is_of_days
        return cells[cells.deaths.notna() & ~is_useless].reset_index(drop=True)

    def _summed(self, cells: pd.DataFrame) -> pd.DataFrame:
        """The counts of some cells, in their order. A level that is a sum has those of its members."""
        if not any(axis.sums for axis in self._structure.varied.values()):
            return self._read(cells)
        parts = cells.reset_index(names="cell number")
        for column, axis in self._structure.varied.items():
            members = pd.Series([[place] for place in range(len(axis.levels))])
            for level, own in axis.sums.items():
                members[axis.levels.index(level)] = list(map(axis.levels.index, own))
            parts = parts.assign(**{column: parts[column].map(members)}).explode(column)
        key = list(cells.columns)
        parts = parts.astype(cells.dtypes.to_dict())
        distinct = parts[key].drop_duplicates().reset_index(drop=True)
        found = parts.merge(pd.concat([distinct, self._read(distinct)], axis=1), on=key).groupby("cell number")
        sums = found[["deaths", "width", "aged"]].sum().where(found.deaths.count() == found.size(), axis=0)
        return sums.assign(bands=found.bands.max(), has_small_band=found.has_small_band.any()).reset_index(drop=True)

    def _read(self, cells: pd.DataFrame) -> pd.DataFrame:
        structure, con = self._structure, self._structure.con
        infants = "select null::ubigint as key, null::double as age_from, null::double as age_to, 0 as low, 0 as high"
        if structure.infants:
            infants = f"""
                select {self._key} as key, {INFANT_FROM} as age_from, {INFANT_TO} as age_to,
                    deaths_min as low, deaths_max as high
                from memory.computed.infant_mortality where {self._own}
            """
        con.register("declared_cells", cells.assign(**{"row number": np.arange(len(cells))}))
        found = con.execute(
            f"""
            with
            wanted as materialized (
                select "row number", {key_of(structure.columns, label_sql(structure))} as key, age_from, age_to
                from declared_cells
            ),
            stored as (
                select {self._key} as key, deaths_min as low, deaths_max as high
                from memory.computed.crude_rates where {self._own}
            ),
            further as (select distinct on (key) * from asked_groups anti join stored using (key)),
            totals as (from stored union all select key, low, high from further),
            bands as (
                select {self._key} as key, age_from, coalesce(age_to, {OPEN_AGE}) as age_to, deaths_min, deaths_max,
                    population is null and deaths_max = 0 as is_empty
                from memory.computed.cells where {self._own} and age_from is not null
                union all
                select key, band.* exclude (population), band.population is null and band.deaths_max = 0
                from (select key, unnest(bands) as band from further)
            ),
            summed as (
                select "row number", sum(deaths_min) as low, sum(coalesce(deaths_max, 'inf')) as high,
                    count(*) as bands,
                    bool_or(deaths_min > 1e-6 and deaths_min < {structure.threshold - 1e-6}) as has_small,
                    count(deaths_min) = count(*) and bool_and(
                        (bands.age_from >= wanted.age_from and bands.age_to <= wanted.age_to) or is_empty is true
                    ) as is_clean
                from bands join wanted using (key)
                where bands.age_from < wanted.age_to and bands.age_to > wanted.age_from
                group by all
            ),
            infants as ({infants}),
            counts as (
                select "row number", coalesce(summed.bands, 0) as bands, summed.low as aged, has_small, case
                    when totals.key is null then [0, 0]
                    when wanted.age_from < 0 then [totals.low, totals.high]
                    when summed.is_clean then [summed.low, summed.high]
                    when infants.low is not null then [infants.low, infants.high]
                    when summed.bands is null then [0, 0]
                end as ends
                from wanted left join totals using (key) left join summed using ("row number")
                left join infants on (infants.key, infants.age_from, infants.age_to)
                    = (wanted.key, wanted.age_from, wanted.age_to)
            )
            select ends[1]::double as deaths, coalesce(ends[2], 'inf') - ends[1] as width, aged, bands,
                has_small is true as has_small_band
            from counts order by "row number"
            """
        ).df()
        con.unregister("declared_cells")
        return found
