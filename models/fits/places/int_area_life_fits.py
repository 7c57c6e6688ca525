"""Each area's life expectancy by TOPALS."""

from typing import Any

from lifegap.fits.relations import relation_of
from lifegap.fits.smoothing import life_expectancy


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="lifegap_table")
    areas = dbt.ref("lifegap", "int_area_life_cells").filter("problem is null").df()
    return relation_of(life_expectancy.smoothed(areas), life_expectancy.TYPES, session)
