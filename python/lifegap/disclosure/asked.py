"""Saved questions as a part of the release.

A question may add up levels, pool periods or define a cause. Each such sum or cause becomes a further level of its
dimension, so that its count is a cell like any other. It is tied to the rest of the release by implied cells: those of
every level that it adds up, with their margins and the causes that nest with its own. Nothing is told of an implied
cell, but a small one must stay safe, so two answers cannot be subtracted to give it.
"""

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from lifegap import limits, sql
from lifegap.ask.answer import asking
from lifegap.ask.question import Question, filters_of
from lifegap.disclosure import nested_causes
from lifegap.disclosure.structure import AGES, ALL_AGES, Region, Span, Structure, key_of
from lifegap.read.values.causes import listed_cause


def as_text(regions: Sequence[Region]) -> str:
    return json.dumps([asdict(region) for region in regions], sort_keys=True)


def from_text(text: str) -> list[Region]:
    return [Region(each["levels"], tuple(each["span"]), each["codes"]) for each in json.loads(text)]


def _label(structure: Structure, dimension: str, members: Sequence[str]) -> str:
    if len(members) == 1:
        return members[0]
    if dimension == "period":
        days = _days(structure, members)
        return next((label for label, own in structure.days.items() if own == days), " + ".join(members))
    return " + ".join(members)


def _days(structure: Structure, periods: Sequence[str]) -> Span:
    return min(structure.days[each][0] for each in periods), max(structure.days[each][1] for each in periods)


def is_unbroken(structure: Structure, periods: Sequence[str]) -> bool:
    if len(periods) == 1 or not set(periods) <= structure.days.keys():
        return len(periods) == 1
    return all(one[1] == other[0] for one, other in pairwise(sorted(structure.days[each] for each in periods)))


def add_levels(structure: Structure, questions: Iterable[Sequence[Region]]) -> None:
    """Those of an earlier release are passed over where the dataset no longer has their levels."""
    for regions in questions:
        if not all(_is_known(structure, region) for region in regions):
            continue
        structure.asked.append(regions)
        for region in regions:
            if region.codes and (cause := region.levels["cause"][0]) not in structure.axes["cause"].levels:
                structure.asked_causes[cause] = listed_cause(cause, region.codes, False)
            for name, members in region.levels.items():
                axis, label = structure.axes[name], _label(structure, name, members)
                sums = axis.sums | ({label: tuple(members)} if len(members) > 1 else {})
                structure.axes[name] = replace(axis, levels=list(dict.fromkeys([*axis.levels, label])), sums=sums)
                if name == "period" and len(members) > 1:
                    structure.days[label] = _days(structure, members)


def _is_known(structure: Structure, region: Region) -> bool:
    named = {name: levels for name, levels in region.levels.items() if not (name == "cause" and region.codes)}
    has_levels = all(
        name in structure.axes and set(own) <= set(structure.axes[name].levels) for name, own in named.items()
    )
    return has_levels and is_unbroken(structure, region.levels["period"])


def _members(structure: Structure, region: Region, dimension: str) -> Sequence[str]:
    return region.levels.get(dimension, [structure.axes[dimension].total])


def cells_of(structure: Structure, regions: Sequence[Region]) -> pd.DataFrame:
    places = {
        column: pd.Index(axis.levels).get_indexer(
            pd.Index([_label(structure, axis.name, _members(structure, region, axis.name)) for region in regions])
        )
        for column, axis in structure.varied.items()
    }
    ends = {name: [float(region.span[end]) for region in regions] for end, name in enumerate(AGES)}
    return pd.DataFrame(places | ends)


def _stored_levels(structure: Structure, regions: Sequence[Region]) -> dict[str, list[str]]:
    """By dimension, the levels of a question's implied cells that are not sums."""
    found = {}
    for axis in structure.varied.values():
        own = {level for region in regions for level in _members(structure, region, axis.name)}
        if axis.name == "cause":
            own |= {each for pair in nested_causes.pairs(structure) if own & set(pair) for each in pair}
        found[axis.name] = sorted(own | {axis.total} & set(axis.present))
    return found


def implied_cells(structure: Structure) -> pd.DataFrame:
    found = [cells_of(structure, [])]
    for regions in structure.asked:
        own, stored = cells_of(structure, regions), _stored_levels(structure, regions)
        places = {
            column: np.union1d(own[column], pd.Index(axis.levels).get_indexer(pd.Index(stored[axis.name])))
            for column, axis in structure.varied.items()
        }
        spans = pd.DataFrame({ALL_AGES, *(region.span for region in regions)}, columns=AGES, dtype=float)
        size = int(np.prod([len(spans), *map(len, places.values())], dtype=float))
        advice = "Divide the saved question less finely."
        limits.check(
            f"Dataset {structure.dataset}", "counts under a saved question", size, limits.RELEASED_COUNTS, advice
        )
        groups = pd.MultiIndex.from_product(list(places.values()), names=list(places)).to_frame(index=False)
        found.append(groups.merge(spans, how="cross"))
    return pd.concat(found).drop_duplicates()


def load_counts(structure: Structure) -> None:
    """Make the table `asked_groups`, with the deaths of the implied cells' groups that are not sums."""
    con = structure.con
    con.execute(
        """
        create or replace temp table asked_groups (
            key ubigint, low double, high double,
            bands struct(age_from integer, age_to integer, deaths_min double, deaths_max double, population double)[]
        )
        """
    )
    for regions in structure.asked:
        levels = {name: own for name, own in _stored_levels(structure, regions).items() if own != ["All"]}
        labels = {name: sql.literal(axis.total) for name, axis in structure.axes.items()}
        labels |= {name: f"members[{sql.literal(name)}][1]" for name in levels}
        by = tuple(name for name, own in levels.items() if len(own) > 1)
        question = Question("deaths", by, filters_of(levels), dataset=structure.dataset)
        with asking(con, question):
            con.execute(
                f"""
                insert into asked_groups by name
                select {key_of(structure.columns, labels)} as key, deaths_min as low, deaths_max as high, cells as bands
                from lifegap_facts.pooled_groups({question.as_sql()})
                """
            )
