"""The marts' rows that a release needs, computed once into the schema `computed` of the connection's own database.

Death records that are crossed with many causes have millions of groups, of which a release has few. So such a dataset
is loaded one cross-classification at a time, always whole, together with its margins.
"""

import os
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, combinations

from lifegap import sql
from lifegap.catalogue.marts import MARTS
from lifegap.warehouse import tables
from lifegap.warehouse.axes import Axis, is_large

# The dimensions that divide some groups. Periods are no part of it.
Division = frozenset[str]

_FEW_GROUPS = 5_000
# Above this many groups, a mart is computed in several batches of periods, so that it fits in memory.
_MANY_GROUPS, _BATCHES = 100_000, 5
# Read while the release is decided.
_COUNTS = ("crude_rates", "cells", "infant_mortality")
# Their rows are not labelled with one group's period or cause, so those cannot narrow them down.
_ACROSS = {
    "trends": "period",
    "leading_causes": "cause",
    "gap_benchmarks": "cause",
    "maternal_mortality": "cause",
    "life_expectancy_decomposition": "cause",
    "change_decomposition": "cause",
}
# These have rows only where the groups have causes.
_OF_CAUSES = ("leading_causes", "gap_benchmarks")


def name_of(mart: str) -> str:
    return f"memory.computed.{mart}"


class Computed:
    def __init__(self, con: sql.Connection, datasets: Mapping[str, Mapping[str, Axis]]) -> None:
        self._con, self._axes, self._marts = con, datasets, tables.locate(con)
        self._stored = {mart for mart, name in self._marts.items() if tables.kind_of(con, name) == "table"}
        sparse = sql.column(con, "select dataset from warehouse.main.datasets where absent_is_zero")
        # For each dataset that is loaded in part.
        self._loaded: dict[str, set[Division]] = {
            name: set() for name in datasets if name in sparse and is_large(con, name)
        }
        self._has_many = any(name not in self._loaded and is_large(con, name, _MANY_GROUPS) for name in datasets)
        con.execute("create schema memory.computed")
        whole = _any(_own(name) for name in datasets if name not in self._loaded)
        self._create(dict.fromkeys(self._marts.keys() & set(_COUNTS), whole))
        for name in self._loaded:
            varied = self._varied(name)
            self.load(name, [varied - {"cause"}, *(frozenset({"cause", each}) for each in varied)])
            if fits := self._marts.get("risk_scores"):
                # Whether a fit is released depends on all of its groups.
                self.load(name, self._divisions(name, fits))

    def is_whole(self, dataset: str) -> bool:
        return dataset not in self._loaded

    def load_whole(self, dataset: str) -> None:
        self.load(dataset, [self._varied(dataset)])
        self._loaded.pop(dataset, None)

    def load(self, dataset: str, divisions: Iterable[Iterable[str]]) -> None:
        if (loaded := self._loaded.get(dataset)) is None:
            return
        varied = self._varied(dataset)
        wanted = {each for division in divisions for each in _with_margins(varied & set(division))}
        if new := wanted - loaded:
            for mart in self._marts.keys() & set(_COUNTS):
                where = f"{_own(dataset)} and {self._among(dataset, new)}"
                self._con.execute(f"insert into {name_of(mart)} from {self._marts[mart]} where {where}")
            loaded |= new

    def load_like(self, dataset: str, groups: str) -> None:
        """The cross-classifications of the rows of a table that has the groups' labels."""
        if not self.is_whole(dataset):
            self.load(dataset, self._divisions(dataset, groups))

    def released(self, marts: Collection[str], protected: Collection[str]) -> dict[str, str]:
        """The name of each mart's rows. Of a protected dataset, it has only those that `released_groups` could have."""
        of_causes = {name: self._with_released_causes(name) for name in protected if not self.is_whole(name)}
        self._create(
            {
                mart: _any(
                    self._released(mart, name, of_causes.get(name, "")) if name in protected else _own(name)
                    for name in self._axes
                )
                for mart in marts
                if mart not in _COUNTS
            }
        )
        return {mart: name_of(mart) for mart in marts}

    def _create(self, conditions: Mapping[str, str]) -> None:
        def create(mart: str) -> None:
            # A mart that is stored is not copied, unless more rows are to be added.
            kind = "view" if mart in self._stored and not (mart in _COUNTS and self._loaded) else "table"
            rows = f"from {self._marts[mart]} where ({conditions[mart]})"
            first, *others = self._batches(mart)
            with sql.cursor(self._con) as con:
                con.execute(f"create {kind} {name_of(mart)} as {rows} and {first}")
                for batch in others:
                    con.execute(f"insert into {name_of(mart)} {rows} and {batch}")

        # With few groups, the time goes into planning, for which DuckDB uses one core.
        is_small = not any(is_large(self._con, name, _FEW_GROUPS) for name in self._axes)
        with ThreadPoolExecutor(min(os.cpu_count() or 1, 4) if is_small else 1) as pool:
            list(pool.map(create, conditions))

    def _batches(self, mart: str) -> list[str]:
        """SQL tests, of which each row passes one."""
        periods = sorted({sql.literal(each) for axes in self._axes.values() for each in axes["period"].present})
        is_by_period = mart not in self._stored and MARTS[mart].of_group and _ACROSS.get(mart) != "period"
        if not (self._has_many and is_by_period and len(periods) > 1):
            return ["true"]
        later = [", ".join(periods[start::_BATCHES]) for start in range(1, min(_BATCHES, len(periods)))]
        return [f"period not in ({', '.join(later)})", *(f"period in ({batch})" for batch in later)]

    def _released(self, mart: str, dataset: str, of_causes: str) -> str:
        if mart in self._stored or not MARTS[mart].of_group:
            return _own(dataset)
        divisions = self._divisions(dataset, "released_groups")
        if mart in _OF_CAUSES and not self.is_whole(dataset):
            divisions = {each for each in divisions if "cause" in each}
        if mart == "group_index":
            # It describes the finest groups, whether or not they are released.
            return f"{_own(dataset)} and (is_finest or cause = 'All')" if not self.is_whole(dataset) else _own(dataset)
        but = _ACROSS.get(mart)
        where = f"{_own(dataset)} and {self._among(dataset, divisions, but)}"
        if but != "cause":
            where += of_causes
        if self.is_whole(dataset) or ((rule := MARTS[mart].rule) and rule.is_of_series):
            return where
        # The finer tables are released for a few periods only.
        periods: dict[frozenset[Division], list[str]] = defaultdict(list)
        for period in self._axes[dataset]["period"].present:
            own = self._divisions(dataset, f"(from released_groups where period = {sql.literal(period)})")
            periods[frozenset(own & divisions)].append(sql.literal(period))
        tests = (
            f"period in ({', '.join(own)}) and {self._among(dataset, each, but)}"
            for each, own in periods.items()
            if each
        )
        return f"{where} and ({_any(tests)})"

    def _with_released_causes(self, dataset: str) -> str:
        """Further SQL tests. Where a dimension is divided, the release has only some of the causes."""
        tests = ""
        for name in sorted(self._varied(dataset) - {"cause"}):
            is_divided = self._is_divided(dataset, name)
            query = f"select distinct cause from released_groups where {_own(dataset)} and {is_divided} order by 1"
            causes = ", ".join(map(sql.literal, sql.column(self._con, query))) or "null"
            tests += f" and (not {is_divided} or cause in ({causes}))"
        return tests

    def _varied(self, dataset: str) -> Division:
        """A dimension that has no total is divided in every group."""
        axes = self._axes[dataset].values()
        return frozenset(a.name for a in axes if a.name != "period" and a.total in a.present and len(a.present) > 1)

    def _is_divided(self, dataset: str, name: str) -> str:
        return f"{sql.identifier(name)} != {sql.literal(self._axes[dataset][name].total)}"

    def _divisions(self, dataset: str, groups: str) -> set[Division]:
        names = sorted(self._varied(dataset))
        flags = ", ".join(["true", *(self._is_divided(dataset, name) for name in names)])
        found = self._con.execute(f"select distinct {flags} from {groups} where {_own(dataset)}").fetchall()
        return {frozenset(name for name, flag in zip(names, row[1:], strict=True) if flag) for row in found}

    def _among(self, dataset: str, divisions: Collection[Division], but: str | None = None) -> str:
        """SQL for whether a row is of one of these. It names labels alone, so that a view computes no other rows."""
        names = sorted(name for name in self._varied(dataset) if name != but)

        # DuckDB filters first only by what cannot fail, so this uses comparisons alone.
        def tests(names: list[str]) -> str:
            is_divided = {name: self._is_divided(dataset, name) for name in names}
            kinds = {
                " and ".join(test if name in each else f"not {test}" for name, test in is_divided.items()) or "true"
                for each in divisions
            }
            return f"({_any(sorted(kinds))})"

        # The second test follows from the first, and can be made before strata meet periods and causes.
        return f"{tests(names)} and {tests([name for name in names if name not in ('cause', 'age_group')])}"


def _with_margins(division: Division) -> Iterable[Division]:
    return map(frozenset, chain.from_iterable(combinations(division, size) for size in range(len(division) + 1)))


def _own(dataset: str) -> str:
    return f"dataset = {sql.literal(dataset)}"


def _any(tests: Iterable[str]) -> str:
    return " or ".join(f"({test})" for test in tests) or "false"
