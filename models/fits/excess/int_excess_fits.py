"""Each series' expected deaths, for each period, each year and the whole span."""

from typing import Any

from lifegap.fits.excess import forecasts
from lifegap.fits.relations import relation_of


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="lifegap_table")
    return relation_of(forecasts.forecasts(dbt.ref("lifegap", "int_excess_series").df()), forecasts.TYPES, session)
