"""Asks of every small count in some exports whether it could have another value, by linear programming.

It shares no code with the publishing rule, and states the sums in another way. Each level is a set of indivisible
units, such as counties or days. The counts in a line of a table are sums of unknown counts of those units.
The outsider is told the deaths of unknown sex, race, place and age, which are most often none.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from audit.truth import SMALL, Array, exported_groups
from lifegap import sql
from lifegap.read.values import icd
from lifegap.read.values.causes import built_in
from lifegap.warehouse import tables
from lifegap.warehouse.axes import AGE_GROUP, Axis, axes_of, periods_of

_OPEN, _NEONATAL = 999, 28 / 365
_MOST_ALONE = 30
Units = dict[object, frozenset[object]]


@dataclass(frozen=True)
class Result:
    small: int
    pinned: list[str]

    def __str__(self) -> str:
        return "\n".join([*self.pinned, f"Of {self.small:,} small counts, the sums pin {len(self.pinned):,}."])


def _file(con: sql.Connection, path: Path, axes: dict[str, Axis]) -> str:
    """An earlier export lacks the dimensions that the warehouse has gained since."""
    rows = f"read_parquet({sql.file_literal(path)})"
    lacking = axes.keys() - sql.column_types(con, rows).keys()
    totals = "".join(f", {sql.literal(axes[name].total)} as {sql.identifier(name)}" for name in lacking)
    return f"(select * {totals} from {rows})"


def _published(con: sql.Connection, dataset: str, exports: Sequence[Path], axes: dict[str, Axis]) -> pd.DataFrame:
    """Each count with its real value, and the `low` and `high` that the files give. Revised ones are left out."""
    names = [name for name in axes if name != AGE_GROUP]
    labels, is_all = sql.identifiers(names), f"{AGE_GROUP} = 'All'" if AGE_GROUP in axes else "true"
    own, ages = exported_groups(con, dataset, axes, exports), f"age_from as first, coalesce(age_to, {_OPEN}) as last"
    infant_ages = f"""if(measure = 'postneonatal', {_NEONATAL}e0, 0) as first,
        if(measure = 'neonatal', {_NEONATAL}e0, 1) as last"""
    spans = {
        "crude_rates": f"if({is_all}, -1, age_from) as first, if({is_all}, {_OPEN}, coalesce(age_to, {_OPEN})) as last",
        "cells": ages,
        "infant_mortality": infant_ages,
    }
    written = " union all by name ".join(
        f"select {labels}, {span}, deaths_min, note_codes from {_file(con, file, axes)} where {own}"
        for folder in exports
        for table, span in spans.items()
        if (file := folder / f"{table}.parquet").exists()
    )
    residual = " union ".join(
        [f"select {labels}, -1 as first, 0 as last from written where first >= 0"]
        + [
            f"select * replace ({sql.literal(level)} as {sql.identifier(name)})"
            f" from (select {labels}, first, last from written)"
            f" where {sql.identifier(name)} != {sql.literal(axes[name].total)}"
            for name in names
            for level in axes[name].leftovers
        ]
    )
    infants = tables.locate(con).get("infant_mortality")
    infant_rows = f"select {labels}, {infant_ages}, deaths_min from {infants} where {own} and {is_all}"
    return con.execute(
        f"""
        with
        written as (from ({written}) where first is not null),
        spans as (select {labels}, first, last from written union {residual}),
        summed as (
            select {labels}, first, last, sum(deaths_min) as deaths
            from spans join (from cells where {own} and {is_all}) using ({labels})
            where coalesce(age_from, -1) >= first and coalesce(age_from, -1) < last group by all
        ),
        real as (
            select {labels}, first, last, case
                when first < 0 and last > 0 then coalesce(totals.deaths_min, 0)
                when first % 1 + last % 1 > 0 then infants.deaths_min
                else coalesce(summed.deaths, 0) end as real
            from spans left join summed using ({labels}, first, last)
            left join (from crude_rates where {own} and {is_all}) as totals using ({labels})
            left join ({infant_rows if infants else "from written limit 0"}) as infants using ({labels}, first, last)
        ),
        told as (
            select real.*, case
                when written.first is null then [real, real]
                when deaths_min is not null then [deaths_min, deaths_min]
                when contains(note_codes, 'small_count') then [1, {SMALL - 1}]
                when contains(note_codes, 'protects_another') then [{SMALL}, 'inf'::double]
                -- Release 0.2 gave no reason, but showed its zeros.
                when note_codes = 'withheld' and first < 0 then [1, 'inf'::double]
                else [0, 'inf'::double] end::double[] as ends, written.first is not null as is_written
            from real left join written using ({labels}, first, last) where real is not null
        )
        select {labels}, first, last, real, bool_or(is_written) as is_written,
            coalesce(max(ends[1]) filter (real + 1e-6 >= ends[1] and real - 1e-6 <= ends[2]), 0) as low,
            coalesce(min(ends[2]) filter (real + 1e-6 >= ends[1] and real - 1e-6 <= ends[2]), 'inf'::double) as high
        from told group by all order by all
        """
    ).df()


def _of_tree(axis: Axis, has_own_deaths: set[str]) -> Units:
    """Only a level's first way of being divided is used."""
    children: dict[str, list[str]] = defaultdict(list)
    for level, parent in axis.parents.items():
        children[parent] += [level] if (axis.breakdowns.get(level) or 1) == 1 else []

    def units(level: str) -> frozenset[object]:
        own = {level} if level in has_own_deaths or not children[level] else set()
        return frozenset(own.union(*map(units, children[level])))

    return {level: units(level) for level in axis.levels}


def _of_codes(axis: Axis) -> Units:
    """For the causes of NCHS's list, a unit is one of the narrowest, or what they leave of a broader one."""
    listed = {each.name: each.codes for each in built_in("nchs_113") if each.codes}
    within = {name: {part for part in listed if icd.lies_within(listed[part], codes)} for name, codes in listed.items()}

    def has_own_codes(name: str) -> bool:
        return not icd.lies_within(listed[name], tuple(each for part in within[name] - {name} for each in listed[part]))

    own = set(filter(has_own_codes, listed))
    return {level: frozenset(within[level] & own if level in listed else [level]) for level in axis.levels}


def _of_spans(spans: dict[object, tuple[float, float]]) -> Units:
    pieces = list(pairwise(sorted({end for span in spans.values() for end in span})))
    return {key: frozenset(each for each in pieces if a <= each[0] and each[1] <= b) for key, (a, b) in spans.items()}


def _dimensions(con: sql.Connection, dataset: str, rows: pd.DataFrame) -> Iterator[tuple[list[str], Array, Units]]:
    """For each, its columns, each row's level, and each level's units."""
    axes = axes_of(con, dataset)
    spans = list(zip(rows["first"], rows["last"], strict=True))
    yield ["first", "last"], np.array([*spans, None], object)[:-1], _of_spans({each: each for each in set(spans)})
    days: dict[object, tuple[float, float]] = {
        each.label: (each.starts_on.toordinal(), each.ends_on.toordinal() + 1)
        for each in periods_of(con, dataset)
        if each.starts_on and each.ends_on
    }
    yield (
        ["period"],
        rows.period.to_numpy(),
        {level: frozenset([level]) for level in axes["period"].levels} | _of_spans(days),
    )
    groupings = [axis for axis in axes.values() if axis.members]
    for name, axis in axes.items():
        if name in ("period", AGE_GROUP) or axis.members or len(axis.levels) < 2:
            continue
        query = f"select {sql.identifier(name)}, sum(deaths_min) from crude_rates where dataset = ? {{}} group by 1"
        at_total = (
            f"and {sql.identifier(n)} = {sql.literal(a.total)}" for n, a in axes.items() if n not in (name, "period")
        )
        deaths = dict(con.execute(query.replace("{}", " ".join(at_total)), [dataset]).fetchall())
        rest = {level: deaths.get(level) or 0 for level in axis.levels}
        for level, parent in axis.parents.items():
            rest[parent] -= (deaths.get(level) or 0) * ((axis.breakdowns.get(level) or 1) == 1)
        units, levels = (
            _of_tree(axis, {level for level, own in rest.items() if own > 1e-6}),
            rows[name].to_numpy(object),
        )
        if name == "cause":
            yield [name], levels, _of_codes(axis)
        for grouping in groupings if name == "area" else []:
            for area, level in grouping.members.items():
                key = f"{grouping.name}: {level}"
                units[key] = units.get(key, frozenset()) | units.get(area, frozenset())
            levels = np.where(rows[grouping.name] != "All", f"{grouping.name}: " + rows[grouping.name], levels)
        yield [name, *(each.name for each in groupings if name == "area")], levels, units


class _Program:
    """Its columns are the rows' counts, and then the unknown counts of units. `sums @ x` is zero."""

    def __init__(self, con: sql.Connection, dataset: str, rows: pd.DataFrame) -> None:
        key = list(rows.columns[: list(rows).index("real")])
        entries: list[tuple[int, int, int]] = []
        # For each unknown: a row that holds it. Some are units of time, and of those some are no row's period.
        self.holders, self.stretches, self.of_periods, count = list(range(len(rows))), [], [], 0
        for columns, levels, units in _dimensions(con, dataset, rows):
            known: dict[tuple[object, ...], dict[tuple[int, ...], list[object]]] = {}
            for line in rows.groupby([name for name in key if name not in columns]).indices.values():
                if len(line) < 2:
                    continue
                if (own := tuple(levels[line])) not in known:
                    holding = defaultdict(list)
                    for place, level in enumerate(own):
                        for unit in units[level]:
                            holding[unit].append(place)
                    known[own] = defaultdict(list)
                    for unit, places in holding.items():
                        known[own][tuple(places)].append(unit)
                entries += [(count + place, row, 1) for place, row in enumerate(line)]
                for holders, alike in known[own].items():
                    entries += [(count + place, len(self.holders), -1) for place in holders]
                    if columns == ["period"]:
                        self.of_periods.append(len(self.holders))
                        if len(alike) == 1 and all(len(units[own[place]]) > 1 for place in holders):
                            self.stretches.append(len(self.holders))
                    self.holders.append(line[holders[0]])
                count += len(line)
        row, column, sign = np.array(entries).reshape(-1, 3).T
        self.sums = sparse.csc_array((sign.astype(float), (row, column)), shape=(count, len(self.holders)))
        unknowns = len(self.holders) - len(rows)
        self.low, self.high = np.append(rows.low, np.zeros(unknowns)), np.append(rows.high, np.full(unknowns, np.inf))
        # Published totals that do not add up tell an outsider no less.
        of_units = self.sums[:, len(rows) :]
        given = -(self.sums[:, : len(rows)] @ rows.real.to_numpy())
        slack = sparse.hstack([of_units, sparse.eye_array(count), -sparse.eye_array(count)])
        fitted = milp(
            np.append(np.zeros(unknowns), np.ones(2 * count)), constraints=LinearConstraint(slack, given, given)
        )
        self.real = np.append(rows.real, fitted.x[:unknowns])

    def moved(self, is_free: Array, pull: Array) -> Array:
        """The counts that differ by a whole death in the table that best follows `pull`, where only some are free."""
        is_free = is_free & (self.low < self.high)
        columns = np.flatnonzero(is_free)
        sums = self.sums[:, columns].tocsr()
        reach = np.where(pull[columns] != 0, 1, np.inf)
        low, high = (np.clip((each - self.real)[columns], -reach, reach) for each in (self.low, self.high))
        constraints = LinearConstraint(sums[np.flatnonzero(np.diff(sums.indptr))], 0, 0)
        found = np.zeros(len(pull), bool)
        found[columns] = (
            abs(milp(-pull[columns], constraints=constraints, bounds=Bounds(low.clip(max=0), high.clip(min=0))).x)
            > 1 - 1e-6
        )
        return found


def audit(con: sql.Connection, dataset: str, exports: Sequence[Path]) -> Result:
    axes = axes_of(con, dataset)
    rows = _published(con, dataset, exports, axes)
    program, random = _Program(con, dataset, rows), np.random.default_rng(0)
    is_named = ~np.any([rows[name].isin(axis.leftovers) for name, axis in axes.items() if name in rows], axis=0)
    is_target = np.zeros(len(program.real), bool)
    is_target[: len(rows)], is_target[program.stretches] = rows.is_written & (rows["last"] > 0), True
    is_small = is_target & is_named[program.holders] & (program.real > 1e-6) & (program.real < SMALL - 1e-6)
    is_open, periods = is_small.copy(), rows.period.to_numpy()[program.holders]

    # Most counts move with the other periods held at their real values, which makes a far smaller program.
    dated = {each.label: each for each in periods_of(con, dataset) if each.starts_on and each.ends_on}
    near = [
        [other.label for other in dated.values() if other.starts_on <= each.ends_on and each.starts_on <= other.ends_on]  # type: ignore[operator]
        for each in dated.values()
    ]
    for labels in [*sorted(near, key=len), list(set(periods))]:
        is_free, misses, pull = np.isin(periods, labels), 0, np.zeros(len(is_open))
        # An unknown of a line of periods is free whichever period holds it.
        is_free[program.of_periods] = True
        while misses < 2 and (is_tried := is_open & is_free & (program.low < program.high)).any():
            pull = -pull if misses else random.uniform(1, 2, len(is_open)) * random.choice([-1, 1], len(is_open))
            way = np.select(
                [program.real < program.low + 1, program.real > program.high - 1], [abs(pull), -abs(pull)], pull
            )
            is_moved = program.moved(is_free, way * is_tried) & is_open
            is_open, misses = is_open & ~is_moved, 0 if is_moved.any() else misses + 1
    # A few that are left are tried alone, where no other count can hold them back.
    for column in np.flatnonzero(is_open)[:_MOST_ALONE]:
        pull = (np.arange(len(is_open)) == column) * 1.0
        is_open[column] = not any(program.moved(np.ones(len(pull), bool), sign * pull)[column] for sign in (1, -1))

    def said(column: int) -> str:
        row = rows.iloc[program.holders[column]]
        labels = ", ".join(str(row[name]) for name in axes if name in rows and row[name] != "All")
        ages = "" if row["first"] < 0 else f", ages {row['first']:.3g} to {row['last']:.3g}"
        return f"{'A part of ' if column >= len(rows) else ''}{labels}{ages}: {program.real[column]:g}"

    return Result(int(is_small.sum()), [said(int(column)) for column in np.flatnonzero(is_open)])
