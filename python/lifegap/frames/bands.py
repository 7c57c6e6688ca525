"""Adds up counts by age. A sum is complete or missing, as in the models."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

from lifegap.errors import LifegapError

# The first age, and the age after the last.
Band = tuple[int, int]
# The fewest and the most deaths; or a population and its variance.
Count = tuple[float, float]
# One group's deaths or people. Its bands do not overlap.
Series = dict[Band, Count]
# As macros/formulas/ages.sql names them.
ALL_AGES, UNKNOWN_AGE = (-2, -1), (-1, 0)
MISSING = (math.nan, math.nan)


def is_missing(count: Count) -> bool:
    return math.isnan(count[0] + count[1])


def total(counts: Iterable[Count]) -> Count:
    listed = list(counts)
    return sum(count[0] for count in listed), sum(count[1] for count in listed)


def bands_of(series: Series) -> list[Band]:
    return [band for band in series if band[0] >= 0]


def without_subtotals(series: Series) -> Series:
    """Where bands overlap, as 65+ does beside 65-74 and 75+, the finest that cover each age once."""
    bands = sorted(bands_of(series))
    if all(one[1] <= other[0] for one, other in pairwise(bands)):
        return series
    paths: dict[int, list[Band]] = {bands[0][0]: []}
    for start, end in bands:
        if start in paths and len(paths[start]) >= len(paths.get(end, [])):
            paths[end] = [*paths[start], (start, end)]
    if not (finest := paths.get(max(end for _, end in bands))):
        raise LifegapError("A group's age bands overlap, and no set of them covers each age once. Leave some out.")
    return {band: count for band, count in series.items() if band[0] < 0 or band in finest}


def shared(many: Iterable[Series], span: Band | None = None, open_age: int | None = None) -> list[Band]:
    """The bands between the edges that no series' band straddles, within `span`."""
    bands = {band for series in many for band in bands_of(series)}
    inside = {age for start, end in bands for age in range(start + 1, min(end, 200))}
    edges = {edge for band in bands for edge in band} - inside
    if span:
        last = open_age or span[1]
        edges = {edge for edge in edges if span[0] < edge < span[1] and edge <= last} | set(span)
    return list(pairwise(sorted(edges)))


def within(series: Series, band: Band, absent_is_zero: bool = False) -> Count:
    if band in series:
        return series[band]
    parts = [(start, end) for start, end in series if start < band[1] and end > band[0]]
    is_straddled = any(start < band[0] or end > band[1] for start, end in parts)
    is_covered = sum(end - start for start, end in parts) == band[1] - band[0]
    return total(series[part] for part in parts) if not is_straddled and (is_covered or absent_is_zero) else MISSING


def add(parts: Sequence[Series], absent_is_zero: bool = False, leftovers: Sequence[Series] = ()) -> Series:
    """`leftovers`, such as the deaths of unknown race, add what they have, and need not be complete."""
    if len(parts) == 1 and not leftovers:
        return parts[0]
    everything = [*parts, *leftovers]
    found: Series = {}
    starts = {band[0] for each in everything for band in bands_of(each)}
    # Ages at which nobody died stay without a band, since one would straddle the bands of the population.
    for band in (each for each in shared(everything) if each[0] in starts or not absent_is_zero):
        extra = [count for each in leftovers if not is_missing(count := within(each, band, True))]
        # A part that has only a total has deaths, at ages that are not known.
        own = [within(part, band, absent_is_zero and set(part) != {ALL_AGES}) for part in parts]
        found[band] = total([*own, *extra])
    unaged = [each[UNKNOWN_AGE] for each in everything if UNKNOWN_AGE in each]
    unaged += [each[ALL_AGES] for each in leftovers if found and set(each) == {ALL_AGES}]
    if unaged:
        found[UNKNOWN_AGE] = total(unaged)
    counted = [part for part in parts if part or not absent_is_zero]
    if any(ALL_AGES in each for each in everything) and all(ALL_AGES in part for part in counted):
        found[ALL_AGES] = total(over_all_ages(each) for each in [*counted, *leftovers])
    return found


def over_all_ages(series: Series) -> Count:
    return series.get(ALL_AGES) or total(series.values())
