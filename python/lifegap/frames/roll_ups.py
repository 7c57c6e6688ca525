"""Adds up the levels of a dimension by the rules of macros/groups/roll_up.sql. int_levels says which add up."""

from collections import defaultdict
from collections.abc import Iterator

from lifegap.frames import bands
from lifegap.frames.bands import ALL_AGES, UNKNOWN_AGE, Series
from lifegap.frames.engine import Row
from lifegap.frames.reading import Counts, Key, Table

# How far a published total may be from the sum of its parts, if they are to stand in for it elsewhere.
_TOLERANCE = 1.01


def add_totals(counts: Counts, dimension: str) -> None:
    """Give each level that has parts their sum, from the deepest tier up."""
    parts: dict[str, list[Row]] = defaultdict(list)
    for level in sorted(counts.levels[dimension].values(), key=lambda level: -level["depth"]):
        if level["is_part"]:
            parts[level["parent"]].append(level)
    for parent, levels in parts.items():
        deaths = dict(_sums(counts, counts.deaths, parent, levels, counts.absent_is_zero))
        people = {} if levels[0]["is_deaths_only"] else dict(_sums(counts, counts.people, parent, levels, False))
        if _disagree(counts.deaths, deaths, is_range=True) or _disagree(counts.people, people, is_range=False):
            counts.unmatched.add(dimension)
            continue
        for table, sums in ((counts.deaths, deaths), (counts.people, people)):
            for key, summed in sums.items():
                if key not in counts.rates:
                    table[key] = _best_of(table.get(key, {}), summed, is_range=table is counts.deaths)


def _sums(
    counts: Counts, table: Table, parent: str, levels: list[Row], absent_is_zero: bool
) -> Iterator[tuple[Key, Series]]:
    place = counts.dimensions.index(levels[0]["dimension"])
    is_required = {level["level"]: level["is_required"] for level in levels}
    # A zone is whole with its own counties.
    partners = levels[0]["partner_orders"] or []
    required: dict[Key, set[str]] = defaultdict(set)
    for key in (*counts.deaths, *counts.people):
        if is_required.get(key[place]):
            required[tuple(key[each] for each in partners)].add(key[place])
    found: dict[Key, dict[str, Series]] = defaultdict(dict)
    for key, series in table.items():
        if key[place] in is_required:
            found[(*key[:place], parent, *key[place + 1 :])][key[place]] = series
    for key, given in found.items():
        needed = required.get(tuple(key[each] for each in partners)) if partners else None
        needed = needed or {level for level in is_required if is_required[level]}
        if table is counts.deaths and _is_unknown(counts, key):
            # Deaths of unknown race or sex have a row only where there were some.
            needed = set()
        leftovers = [series for level, series in given.items() if level not in needed]
        yield key, bands.add([given.get(level, {}) for level in sorted(needed)], absent_is_zero, leftovers)


def _is_unknown(counts: Counts, key: Key) -> bool:
    return any(
        counts.levels[name][level]["is_leftover"] for name, level in zip(counts.dimensions[2:], key[2:], strict=True)
    )


def _disagree(published: Table, sums: Table, *, is_range: bool) -> bool:
    pairs = []
    for key in published.keys() & sums.keys():
        for band, count in published[key].items():
            summed = bands.over_all_ages(sums[key]) if band == ALL_AGES and sums[key] else bands.within(sums[key], band)
            if band != UNKNOWN_AGE and not bands.is_missing(count) and not bands.is_missing(summed):
                pairs.append((count, summed))
    given, added = (bands.total(pair[side] for pair in pairs) for side in (0, 1))
    most = 1 if is_range else 0
    return given[0] > _TOLERANCE * added[most] or added[0] > _TOLERANCE * given[most]


def _best_of(published: Series, summed: Series, *, is_range: bool) -> Series:
    """A published total beats the sum, unless the sum is known more exactly and can reach it."""
    best = dict(published)
    for band, (low, high) in summed.items():
        if band in published:
            least, most = published[band]
            if bands.is_missing(published[band]) or (is_range and high - low < most - least and high >= least):
                best[band] = low, high
        elif not any(start < band[1] and end > band[0] for start, end in published):
            best[band] = low, high
    return best
