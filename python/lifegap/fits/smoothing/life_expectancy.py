"""Each area's life expectancy by TOPALS, with its parent's smoothed death rates as the standard."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lifegap.fits.smoothing import topals
from lifegap.fits.smoothing.ranges import Floats
from lifegap.fits.smoothing.topals import AGES, Counts

TYPES = {"group_id": "bigint", "age_from": "integer"} | dict.fromkeys(("years", "ci_lower", "ci_upper"), "double")
# The usual shape of death rates by age. A parent's own deaths bend it at each of many knots.
_USUAL = np.log(0.005 * (AGES == 0) + 0.0004 * np.exp(-0.5 * AGES) + 0.0001 + 1 / (1 + np.exp(10.5 - 0.095 * AGES)))
_PARENTS_KNOTS = (0, 1, 10, 15, 20, *range(30, 91, 10), 99)
_LAST_START = 100


def smoothed(areas: pd.DataFrame) -> list[pd.DataFrame]:
    """Takes the rows of int_area_life_cells. An area whose fit does not converge gets no row."""
    layouts = areas.groupby([areas["ages"].map(tuple), "age_to", "confidence"])
    return [part for _, rows in layouts for part in _of_layout(rows)]


def _counts(rows: pd.DataFrame, prefix: str, bands: int) -> Counts:
    lists = (np.stack(rows[f"{prefix}{name}"].tolist()).astype(float) for name in ("lows", "highs", "people"))
    return Counts(*(np.add.reduceat(each, range(bands), axis=1) for each in lists))


def _of_layout(rows: pd.DataFrame) -> Iterator[pd.DataFrame]:
    starts = np.array(rows["ages"].iloc[0], float)
    # The bands from 100 are fitted as one.
    starts = starts[starts <= _LAST_START]
    ends = np.append(starts[1:], rows["age_to"].iloc[0])
    own = _counts(rows, "", len(starts))
    standards = _standards(own, _counts(rows, "parent_", len(starts)), rows["sibling_set_id"].to_numpy(), starts, ends)
    fitted = topals.fit(own, starts, ends, standards)
    bands = [0, *np.flatnonzero(starts[1:] == 65) + 1]
    years = topals.expectancies(fitted.rates.T, starts, ends)[bands]
    lower, upper = topals.limits(fitted, starts, ends, bands, rows["confidence"].iloc[0])
    for place, band in enumerate(bands):
        found = {"years": years[place], "ci_lower": lower[place], "ci_upper": upper[place]}
        yield pd.DataFrame({"group_id": rows["group_id"], "age_from": starts[band], **found})[fitted.has_converged]


def _standards(own: Counts, parents: Counts, sibling_sets: Floats, starts: Floats, ends: Floats) -> Floats:
    """For each area, its parent's log rates by year of age.

    A sum of many hidden counts has too wide a range to tell anything. There the parent has the deaths that its areas
    are expected to have, given each one's own range.
    """
    _, first, sibling_set = np.unique(sibling_sets, return_index=True, return_inverse=True)
    low, high, people = (each[first] for each in parents)
    is_hidden = low < high
    if (asked := is_hidden[sibling_set].sum(axis=1) > 0).any():
        parts = Counts(*(each[asked] for each in own))
        expected = topals.fit(parts, starts, ends, np.tile(_USUAL, (asked.sum(), 1))).deaths
        deaths, theirs = np.zeros((2, *low.shape))
        np.add.at(deaths, sibling_set[asked], expected)
        np.add.at(theirs, sibling_set[asked], parts.people)
        low = np.where(is_hidden, np.clip(deaths * people / np.maximum(theirs, 1e-9), low, high), low)
    usual = np.tile(_USUAL, (len(first), 1))
    return topals.fit(Counts(low, low, people), starts, ends, usual, _PARENTS_KNOTS).log_rates[sibling_set]
