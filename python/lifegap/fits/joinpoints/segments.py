"""The segments of every series, as rows."""

from typing import Any

import numpy as np
import pandas as pd

from lifegap.fits import progress
from lifegap.fits.joinpoints.fit import Fit, fit, most_joinpoints
from lifegap.fits.joinpoints.search import Floats

_LIMITS = ("", "_lower", "_upper")
# Places count a series' fitted points from 1.
TYPES = {
    "trend_id": "bigint",
    **dict.fromkeys(("joinpoints", "most_joinpoints", "segment"), "integer"),
    **dict.fromkeys(("first_place", "last_place", "earliest_place", "latest_place"), "integer"),
    "first_value": "double",
    **{f"{name}{limit}": "double" for name in ("slope", "average") for limit in _LIMITS},
}


def segments(series: pd.DataFrame) -> list[pd.DataFrame]:
    """Takes a row for each series: trend_id, confidence, fixed_joinpoints, least_scatter; the lists xs, ys and ws."""
    frames, done = [], 0
    shapes = series["xs"].map(lambda xs: np.asarray(xs).tobytes())
    asked = series["fixed_joinpoints"].fillna(-1)
    for _, alike in series.groupby([shapes, asked, "confidence", "least_scatter"], sort=False):
        first = alike.iloc[0]
        x, fixed = (
            np.asarray(first["xs"]),
            None if pd.isna(first["fixed_joinpoints"]) else int(first["fixed_joinpoints"]),
        )
        y, w = (np.stack(list(alike[name])) for name in ("ys", "ws"))
        for found in fit(x, y, w, fixed, first["confidence"], first["least_scatter"]):
            ids = alike["trend_id"].to_numpy()[found.series]
            frames.append(_rows(found, ids).assign(most_joinpoints=most_joinpoints(len(x), fixed)))
            progress.report("Fitting joinpoints", done := done + len(ids), len(series))
    return frames


def _rows(found: Fit, ids: Any) -> pd.DataFrame:
    count = found.slopes.shape[1]

    def from_second(places: Any) -> Floats:
        """A joinpoint's interval goes with the segment that it starts."""
        return np.pad(places + 1.0, ((0, 0), (1, 0)), constant_values=np.nan).ravel()

    return pd.DataFrame(
        {
            "trend_id": ids.repeat(count),
            "joinpoints": count - 1,
            "segment": np.tile(np.arange(1, count + 1), len(ids)),
            "first_place": found.ends[:, :-1].ravel() + 1,
            "last_place": found.ends[:, 1:].ravel() + 1,
            "earliest_place": from_second(found.earliest),
            "latest_place": from_second(found.latest),
            "first_value": found.values[:, :-1].ravel(),
            **{f"slope{limit}": found.slopes[..., n].ravel() for n, limit in enumerate(_LIMITS)},
            **{f"average{limit}": found.average[:, n].repeat(count) for n, limit in enumerate(_LIMITS)},
        }
    )
