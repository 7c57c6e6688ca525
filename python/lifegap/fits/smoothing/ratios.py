"""Turns each family's rows of int_area_counts into counts and ranges, and lays out what is fitted."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from lifegap.fits import progress
from lifegap.fits.smoothing.prior import smooth
from lifegap.fits.smoothing.ranges import Floats, Ranges, likeliest_rates

TYPES = {
    "group_id": "bigint",
    "outcome": "varchar",
    **dict.fromkeys(("expected", "smr", "smr_lower", "smr_upper", "prior_weight"), "double"),
    # Only on a family's first row.
    "parent_rates": "double[]",
}


def smoothed(areas: pd.DataFrame) -> list[pd.DataFrame]:
    families, frames = areas.sort_values("group_id").groupby("family_id"), []
    for done, (_, rows) in enumerate(families, 1):
        frames.append(_family(rows))
        if not done % 20:
            progress.report("Smoothing rates", done, len(families))
    return frames


def _joined(lists: "pd.Series[Any]") -> Floats:
    return np.concatenate([np.zeros(0), *lists.dropna()])


def _family(rows: pd.DataFrame) -> pd.DataFrame:
    first, weight = rows.iloc[0], rows["death_weight"].to_numpy()
    low, high = rows["deaths_min"].to_numpy(), rows["deaths_max"].to_numpy()
    area = np.repeat(np.arange(len(rows)), rows["hidden_ages"].map(len, na_action="ignore").fillna(0).astype(int))
    lows, highs, people = (_joined(rows[name]) for name in ("hidden_lows", "hidden_highs", "hidden_people"))
    band = np.searchsorted(first["ages"], _joined(rows["hidden_ages"])) * int(first["is_by_age"])

    rates = np.asarray(first["parent_lows"])
    if (rates < first["parent_highs"]).any():
        ranged = np.flatnonzero(low < high)
        parts = Ranges(band, lows, highs, people)
        if not first["is_by_age"]:
            parts = Ranges(0 * ranged, low[ranged], high[ranged], np.concatenate(list(rows["people"]))[ranged])
        rates = likeliest_rates(parts, first["parent_people"], rates, first["parent_highs"])
    expected = np.stack(list(rows["people"])) @ rates

    # A published total replaces its cells.
    is_of_total = rows["is_of_total"].to_numpy(bool)
    kept, totals = ~is_of_total[area], np.flatnonzero(is_of_total & (low < high))
    place = np.concatenate([area[kept], totals])
    cells = zip((lows, highs, people * rates[band]), (low, high, expected), strict=True)
    hidden = Ranges(place, *(np.concatenate([own[kept], whole[totals]]) / weight[place] for own, whole in cells))
    known = np.maximum(low / weight - np.bincount(place, hidden.low, len(rows)), 0)
    found = smooth(known, expected / weight, hidden, first["confidence"])
    parent_rates = [rates.tolist(), *[None] * (len(rows) - 1)]
    return pd.DataFrame(
        {"group_id": rows["group_id"], "expected": expected, "parent_rates": parent_rates, **asdict(found)}
    )
