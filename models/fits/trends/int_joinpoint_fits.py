"""Each series' segments, from an exact search for its joinpoints."""

from typing import Any

from lifegap.fits.joinpoints import segments
from lifegap.fits.relations import relation_of


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="lifegap_table")
    columns = "trend_id, confidence, fixed_joinpoints, least_scatter, xs, ys, ws"
    series = dbt.ref("lifegap", "int_joinpoint_series").project(columns).df()
    return relation_of(segments.segments(series), segments.TYPES, session)
