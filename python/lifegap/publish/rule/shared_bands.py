"""Groups that add up to each other are protected in the age bands that they share.

Otherwise a total and one part, both in fine bands, would give away fine counts of a part that is shown in wide ones.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from lifegap.publish.rule.counts import Counts, Flags


@dataclass(frozen=True)
class SharedBands:
    counts: Counts
    # For each group and age, whether a band of its own starts there and was merged with another.
    is_merged: Flags
    # Groups whose own bands, less those of others, would give a count that no table has.
    is_revealing: Flags


def share_bands(counts: Counts, signs: sparse.csr_array) -> SharedBands:
    """`signs` has a row for each sum, with 1 for its whole and -1 for its parts."""
    groups, sums = len(counts.totals), signs.tocoo()
    whole_of = np.zeros(signs.shape[0], np.intp)
    whole_of[sums.row[sums.data > 0]] = sums.col[sums.data > 0]
    wholes, members = whole_of[sums.row], sums.col
    links = sparse.coo_array((np.ones(len(members)), (wholes, members)), shape=(groups, groups))
    count, linked = connected_components(links, directed=False)
    joins_earlier, is_merged = np.zeros(counts.bands.shape, bool), np.zeros(counts.bands.shape, bool)
    for place, inside in enumerate(counts.is_inside.T):
        joins_earlier[:, place] = np.bincount(linked[inside], minlength=count)[linked] > 0
    if not (is_lost := joins_earlier & ~counts.is_inside).any():
        return SharedBands(counts, is_merged, np.zeros(groups, bool))

    bands, widths, is_exact = counts.bands.copy(), counts.band_widths.copy(), counts.is_exact_band.copy()
    holds_lost = np.zeros(groups, bool)
    for place in reversed(range(1, len(counts.ages))):
        moved = joins_earlier[:, place]
        holds_lost = moved & (holds_lost | is_lost[:, place])
        is_merged[:, place] |= is_lost[:, place]
        is_merged[:, place - 1] |= holds_lost & ~counts.is_inside[:, place - 1]
        bands[moved, place - 1] += bands[moved, place]
        widths[moved, place - 1] += widths[moved, place]
        # A wider band that holds an exact count is protected as one.
        is_exact[moved, place - 1] |= is_exact[moved, place] & (bands[moved, place] + widths[moved, place] > 0)
        bands[moved, place], widths[moved, place], is_exact[moved, place] = 0, 0, False
    has_finer_whole = np.zeros(count, bool)
    for inside in counts.is_inside.T:
        has_finer_whole[linked[members[inside[members] & ~inside[wholes]]]] = True
    merged = replace(counts, bands=bands, band_widths=widths, is_exact_band=is_exact, is_inside=joins_earlier)
    return SharedBands(merged, is_merged, is_merged.any(axis=1) & has_finer_whole[linked])
