"""Turns the rows of int_area_counts into counts and ranges, and lays out what is fitted."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lifegap.fits import progress
from lifegap.fits.smoothing.prior import smooth
from lifegap.fits.smoothing.ranges import Ranges, likeliest_rates

TYPES = {
    "group_id": "bigint",
    "outcome": "varchar",
    **dict.fromkeys(("expected", "smr", "smr_lower", "smr_upper", "prior_weight"), "double"),
    # Only on the first row of a set of siblings.
    "parent_rates": "double[]",
}
_OF_AREAS = ("group_id", "death_weight", "deaths_min", "deaths_max", "is_of_total", "people")
_OF_HIDDEN = ("hidden_ages", "hidden_lows", "hidden_highs", "hidden_people")
_OF_PARENT = ("confidence", "is_by_age", "ages", "parent_people", "parent_lows", "parent_highs")

Columns = dict[str, NDArray[Any]]


def smoothed(areas: pd.DataFrame) -> list[pd.DataFrame]:
    """Takes the rows of int_area_counts. Each set of siblings, the areas under one parent, has a fit of its own."""
    if areas.empty:
        return []
    columns = {name: areas[name].to_numpy() for name in (*_OF_AREAS, *_OF_HIDDEN, *_OF_PARENT)}
    columns["has_hidden"] = areas["hidden_ages"].notna().to_numpy()
    sibling_set_ids = areas["sibling_set_id"].to_numpy()
    order = np.lexsort((columns["group_id"], sibling_set_ids))
    sibling_sets, found = np.split(order, np.flatnonzero(np.diff(sibling_set_ids[order])) + 1), []
    for done, rows in enumerate(sibling_sets, 1):
        found.append(_sibling_set({name: values[rows] for name, values in columns.items()}))
        if not done % 20:
            progress.report("Smoothing rates", done, len(sibling_sets))
    return [pd.DataFrame({name: np.concatenate([each[name] for each in found]) for name in TYPES})]


def _sibling_set(rows: Columns) -> Columns:
    parent, weight = {name: rows[name][0] for name in _OF_PARENT}, rows["death_weight"]
    low, high, count = rows["deaths_min"], rows["deaths_max"], len(weight)
    has_hidden, population = rows["has_hidden"], np.array(rows["people"].tolist())
    area = np.flatnonzero(has_hidden).repeat([len(each) for each in rows["hidden_ages"][has_hidden]])
    ages, lows, highs, people = (np.concatenate([np.zeros(0), *rows[name][has_hidden]]) for name in _OF_HIDDEN)
    band = np.searchsorted(parent["ages"], ages) if parent["is_by_age"] else np.zeros_like(area)

    rates = np.asarray(parent["parent_lows"])
    if (rates < parent["parent_highs"]).any():
        parts = Ranges(band, lows, highs, people)
        if not parent["is_by_age"]:
            ranged = np.flatnonzero(low < high)
            parts = Ranges(np.zeros_like(ranged), low[ranged], high[ranged], population[ranged, 0])
        rates = likeliest_rates(parts, parent["parent_people"], rates, parent["parent_highs"])
    expected = population @ rates

    # A published total replaces its cells.
    is_of_total = rows["is_of_total"].astype(bool)
    kept, totals = ~is_of_total[area], np.flatnonzero(is_of_total & (low < high))
    place = np.concatenate([area[kept], totals])
    cells = zip((lows, highs, people * rates[band]), (low, high, expected), strict=True)
    hidden = Ranges(place, *(np.concatenate([own[kept], whole[totals]]) / weight[place] for own, whole in cells))
    known = np.maximum(low / weight - np.bincount(place, hidden.low, count), 0)
    found = smooth(known, expected / weight, hidden, parent["confidence"])
    parent_rates = np.full(count, None)
    parent_rates[0] = rates.tolist()
    return vars(found) | {
        "group_id": rows["group_id"],
        "outcome": np.full(count, found.outcome, object),
        "expected": expected,
        "parent_rates": parent_rates,
    }
