"""Reads each published table once, and packs its rows into the files that they belong in."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from lifegap import sql
from lifegap.publish.release import Release
from lifegap.publish.report import packing
from lifegap.publish.report.carried import REMARKS, Table
from lifegap.publish.report.partitionings import PARTITIONINGS, File, PartitioningName, unit_of
from lifegap.publish.report.selection import Selection
from lifegap.warehouse.changes import Progress

# A table's columns, as a piece has them.
Columns = dict[str, list[str]]


class Filling:
    def __init__(self, release: Release, files: Sequence[File], selection: Selection) -> None:
        self._con, self._files, self._selection = release.con, files, selection
        self._datasets = {name: release.datasets[name] for name in dict.fromkeys(file.dataset for file in files)}
        self._dimensions = list(next(iter(self._datasets.values())))
        units = {
            "unit": np.array([unit for file in files for unit in file.units], np.uint64),
            "file number": np.repeat(np.arange(len(files)), [len(file.units) for file in files]),
        }
        self._con.register("shelved units", pd.DataFrame(units))

    def fill(self, tables: Mapping[str, Table], progress: Progress) -> dict[str, Columns]:
        found = {}
        with ThreadPoolExecutor(2) as pool:
            for done, (name, table) in enumerate(tables.items()):
                progress.step("Reading tables", name, done, len(tables))
                found[name] = self._read(name, table)
                self._pack(name, table, found[name], pool)
        return found

    def _read(self, name: str, table: Table) -> Columns:
        """Leaves the rows in the table `carried rows`, each with its file on each partitioning."""
        types = sql.column_types(self._con, name)
        varied = [each for each in self._dimensions if any(a[each].levels != ["All"] for a in self._datasets.values())]
        wanted = ["period", "area", "cause", *varied, *table.columns.split(), *REMARKS]
        # A warehouse from an older release lacks some.
        kept = [each for each in dict.fromkeys(wanted) if each in types]
        texts = [each for each in kept if types[each] in ("VARCHAR", "DATE")]
        values = [f"cast({sql.identifier(each)} as varchar) as {sql.identifier(each)}" for each in texts]
        numbers = [each for each in kept if each not in texts]
        for each in numbers:
            estimate = each.removesuffix("_min").removesuffix("_max")
            value = f"nullif({each}, {estimate})" if each != estimate and estimate in numbers else each
            values.append(f"cast({value} as double) as {each}")
        at_total = {each for each in self._dimensions if each not in types} | ({"cause"} & set(table.spans))
        home, across = (
            self._unit(partitioning, at_total) if partitioning in table.partitionings else "null::ubigint"
            for partitioning in PARTITIONINGS
        )
        self._con.execute(
            f"""
            create or replace temp table "carried rows" as
            select found.* exclude ("home unit", "across unit"),
                home."file number" as "home file", across."file number" as "across file"
            from (
                select {", ".join(values)}, {home} as "home unit", {across} as "across unit"
                from {name} where ({table.only}) and {self._selection.condition(but={*table.spans, *at_total})}
            ) as found
            left join "shelved units" as home on home.unit = "home unit"
            left join "shelved units" as across on across.unit = "across unit"
            where "home file" is not null or "across file" is not null
            """
        )
        return {"texts": texts, "numbers": numbers}

    def _unit(self, partitioning: PartitioningName, at_total: set[str]) -> str:
        cases = (
            f"when {sql.literal(n)} then {unit_of(axes, partitioning, at_total)}" for n, axes in self._datasets.items()
        )
        return f"case dataset {' '.join(cases)} end"

    def _pack(self, name: str, table: Table, columns: Columns, pool: ThreadPoolExecutor) -> None:
        con, texts = self._con, [sql.identifier(each) for each in columns["texts"]]
        listed = " union ".join(f'select distinct {each} as word from "carried rows"' for each in texts)
        if not (words := sql.column(con, f"from ({listed}) where word is not null order by word")):
            return
        con.execute(f'create or replace temp type "carried word" as enum ({", ".join(map(sql.literal, words))})')
        values = [f'coalesce(enum_code({each}::"carried word")::integer, -1)' for each in texts]
        values += [f"if(isfinite({each}), {each}, 'nan'::double)" for each in columns["numbers"]]
        for partitioning in table.partitionings:
            # In order of their labels, so that the order tells nothing of a withheld figure.
            number = f'"{partitioning} file"'
            query = f'select {number}, {", ".join(values)} from "carried rows" where {number} is not null'
            found: Any = con.execute(f"{query} order by all").fetchnumpy()
            numbers, *arrays = found.values()
            starts = np.flatnonzero(np.diff(numbers, prepend=-1))
            runs = [[each[start:end] for each in arrays] for start, end in pairwise([*starts, len(numbers)])]
            pieces = pool.map(lambda run: packing.piece(run[: len(texts)], run[len(texts) :], words), runs)
            for number, piece in zip(numbers[starts], pieces, strict=True):
                self._files[number].pieces[name] = piece
