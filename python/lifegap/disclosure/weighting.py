"""How much room a group's counts by age leave, so that its figures weighted by age cannot be solved for a small one.

The room is the number of ways in which its deaths could lie in its bands, given the age groups that are shown.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import gammaln

from lifegap.ages import OPEN_AGE
from lifegap.disclosure.constraints import Flags
from lifegap.disclosure.structure import Span, Structure

# Years lost have steeper weights and more figures than a rate, so they need more. Both were chosen with the audit.
WAYS, WAYS_FOR_YEARS_LOST = 1e3, 1e4
# Weighted figures also need this many deaths, in multiples of the threshold.
DEATHS, DEATHS_FOR_YEARS_LOST = 2, 10
# With fewer, YPLL is still given where its standard error is this large, since its step is then 100 years.
YPLL_ERROR = 200
# With both of these, an adjusted rate keeps one decimal.
DEATHS_FOR_DECIMAL, WAYS_FOR_DECIMAL = 1000, 1e10


def _log_ways(deaths: "pd.Series[float]", bands: "pd.Series[float]") -> "pd.Series[float]":
    deaths, bands = deaths.clip(lower=0), bands.clip(lower=1)
    return pd.Series(gammaln(deaths + bands) - gammaln(deaths + 1) - gammaln(bands), deaths.index)


def ways(wholes: pd.DataFrame, shown: pd.DataFrame) -> "pd.Series[float]":
    """`wholes` has a cell for each group, by its number, and `shown` has its age groups. With no small band, any do."""
    parts = shown.assign(ways=_log_ways(shown.deaths, shown.bands)).groupby("group")[["deaths", "bands", "ways"]].sum()
    parts = parts.reindex(wholes.index, fill_value=0)
    found = parts.ways + _log_ways(wholes.aged - parts.deaths, wholes.bands - parts.bands)
    return pd.Series(np.exp(found.clip(upper=100)), wholes.index).where(wholes.has_small_band, np.inf)


def to_withhold(structure: Structure, cells: pd.DataFrame, is_shown: Flags, is_new: Flags) -> Flags:
    """A group's rates come before its ages. So its youngest age groups go, until it has room or has none left."""
    is_listed, found = cells.is_listed.to_numpy(), np.zeros(len(cells), bool)
    wholes = cells[(cells.age_from < 0) & is_shown].set_index("group")
    has_many = wholes.deaths >= DEATHS_FOR_YEARS_LOST * structure.caution * structure.threshold
    needed = pd.Series(WAYS, wholes.index).mask(has_many, WAYS_FOR_YEARS_LOST)
    # Where withholding them all would not be enough, the rates are withheld instead.
    needed = needed.where(ways(wholes, cells[:0]) >= needed, WAYS).where(ways(wholes, cells[:0]) >= WAYS, 0)
    while True:
        is_short = ways(wholes, cells[is_listed & is_shown & ~found]) < needed
        may_go = is_listed & is_shown & is_new & ~found & ~cells.is_known & (cells.deaths > 0)
        chosen = cells[may_go & cells.group.isin(is_short.index[is_short])].groupby("group").age_from.idxmin()
        if chosen.empty:
            return found
        found[chosen] = True


def has_room(structure: Structure, kind: str, bands: pd.DataFrame, known: Sequence[Span]) -> bool:
    """The rule of groups.py for one pooled group, with its `bands`, if its deaths in the `known` spans are public."""
    deaths, threshold = bands.deaths_min, structure.threshold - 1e-6
    cuts = sorted({age for span in known for age in span})
    within = deaths.groupby(np.searchsorted(cuts, bands.age_from, side="right"))
    log_ways = (
        _log_ways(within.sum(), within.size().astype(float)).sum() if structure.is_small(deaths).any() else np.inf
    )
    is_free = log_ways >= np.log(WAYS) and deaths.sum() >= DEATHS * threshold
    is_many = (
        log_ways >= np.log(WAYS_FOR_YEARS_LOST)
        and deaths.sum() >= DEATHS_FOR_YEARS_LOST * structure.caution * threshold
    )
    can_close = not structure.is_small(deaths[bands.age_to == OPEN_AGE]).any()
    is_whole_life = (bands.age_from.min(), bands.age_to.max()) == (0, OPEN_AGE)
    rules = {
        "weighted": is_free,
        "life": is_free and can_close and (is_whole_life or is_many),
        "from_65": is_free and can_close and deaths[bands.age_from >= 65].sum() >= DEATHS * threshold,
        "ypll_rate": is_many and deaths[bands.age_from < structure.settings["ypll_age"]].sum() >= DEATHS * threshold,
        "years_lost": is_many,
        "lifespan": is_many and can_close and deaths[bands.age_from >= 65].sum() >= DEATHS * threshold,
    }
    return bool(rules[kind])
