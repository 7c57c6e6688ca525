"""Each area's smoothed ratio to its parent."""

from typing import Any

from lifegap.fits.smoothing import table
from lifegap.fits.table import relation_of


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="table")
    areas = dbt.ref("int_area_counts").filter("is_smoothed and problem is null").df()
    return relation_of(table.smoothed(areas), table.TYPES, session)
