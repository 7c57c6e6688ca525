"""Each area's smoothed ratio to its parent."""

from typing import Any

from lifegap.fits.relations import relation_of
from lifegap.fits.smoothing import ratios


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="lifegap_table")
    areas = dbt.ref("lifegap", "int_area_counts").filter("is_smoothed and problem is null").df()
    return relation_of(ratios.smoothed(areas), ratios.TYPES, session)
