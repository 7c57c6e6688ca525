"""Which file each row goes in, so that a view needs only a few. assets/js/data/store.js finds them again.

The rows are partitioned in two ways. In `home`, a unit is one place's figures for a cause, in every period and group.
In `across`, it is one period, cause and group, in every place. A file holds a run of units.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from lifegap import sql
from lifegap.publish.release import Release
from lifegap.publish.report.selection import Selection
from lifegap.warehouse.axes import AGE_GROUP, Axis

PartitioningName = Literal["home", "across"]
PARTITIONINGS: tuple[PartitioningName, ...] = ("home", "across")
# A file is closed once it has this many groups. Each has far fewer rows on `across`.
_GROUPS: dict[PartitioningName, int] = {"home": 300, "across": 2000}


@dataclass
class File:
    dataset: str
    partitioning: PartitioningName
    # The place of its first unit's level in each of the partitioning's dimensions.
    start: tuple[int, ...]
    # A single file keeps the lowest.
    rank: float = float("inf")
    groups: int = 0
    units: list[int] = field(default_factory=list)
    # By table. None where there was no room for it.
    pieces: dict[str, str | None] = field(default_factory=dict)


def keys_of(axes: Mapping[str, Axis], partitioning: PartitioningName) -> list[str]:
    """The dimensions that name a unit."""
    varied = [axis for axis in axes.values() if len(axis.levels) > 1 and axis.name not in ("cause", "period", "area")]
    if partitioning == "home":
        return ["cause", "area", *(axis.name for axis in varied if axis.members or axis.name == AGE_GROUP)]
    return ["cause", "period", *(axis.name for axis in varied if not axis.members)]


def unit_of(axes: Mapping[str, Axis], partitioning: PartitioningName, at_total: set[str]) -> str:
    """SQL for a row's unit. In the dimensions `at_total`, it is filed under the total."""
    labels = (sql.literal(axes[n].total) if n in at_total else sql.identifier(n) for n in keys_of(axes, partitioning))
    return f"hash(concat_ws(chr(31), '{partitioning}', dataset, {', '.join(labels)}))"


def files_of(release: Release, dataset: str, orders: Mapping[str, list[str]], selection: Selection) -> list[File]:
    """`orders` has each dimension's levels, with those that a reader is likeliest to want first."""
    has_places = len(orders["area"]) > 1
    partitionings = PARTITIONINGS if has_places else PARTITIONINGS[:1]
    return [
        file
        for partitioning in partitionings
        for file in _partitioning(release, dataset, partitioning, orders, selection)
    ]


def _partitioning(
    release: Release,
    dataset: str,
    partitioning: PartitioningName,
    orders: Mapping[str, list[str]],
    selection: Selection,
) -> list[File]:
    axes = release.datasets[dataset]
    keys = keys_of(axes, partitioning)
    others, all_causes = sql.identifiers(keys[1:]), sql.literal(axes["cause"].total)
    # What is read across causes is filed under all causes, whether or not the data has those.
    units = release.con.execute(
        f"""
        with groups as (from crude_rates where dataset = ? and {selection.condition()})
        select {unit_of(axes, partitioning, set())}, sum(size), cause, {others} from (
            select dataset, cause, {others}, 1 as size from groups
            union all select dataset, {all_causes}, {others}, if(cause = {all_causes}, 0, 0.1) from groups
        ) group by all
        """,
        [dataset],
    ).fetchall()
    places = [{level: place for place, level in enumerate(orders[name])} for name in keys]
    placed = ((tuple(each[label] for each, label in zip(places, row[2:], strict=True)), *row[:2]) for row in units)
    files: list[File] = []
    for start, unit, groups in sorted(placed):
        if not files or files[-1].groups >= _GROUPS[partitioning]:
            files.append(File(dataset, partitioning, start))
        file = files[-1]
        file.units.append(unit)
        file.groups += round(groups)
        file.rank = min(file.rank, _rank(start, partitioning))
    return files


def _rank(start: tuple[int, ...], partitioning: PartitioningName) -> float:
    """Each partitioning's first unit leads. Then more areas come before more causes, periods and groups."""
    cause, second, *rest = start
    groups = 1 + sum(3 + place / 10 for place in rest if place)
    return float((1 + cause) * groups * (1 + second) ** (1 if partitioning == "home" else 2))
