"""Each area's smoothed ratio to its parent."""

from typing import Any

from lifegap.fits.relations import relation_of
from lifegap.fits.smoothing import ratios as table


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="table")
    areas = dbt.ref("int_area_counts").filter("is_smoothed and problem is null").df()
    return relation_of(table.smoothed(areas), table.TYPES, session)
