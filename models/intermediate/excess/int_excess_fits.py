"""Each series' expected deaths, for each period, each year and the whole span."""

from typing import Any

from lifegap.fits.excess import forecasts as table
from lifegap.fits.relations import relation_of


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="table")
    return relation_of(table.forecasts(dbt.ref("int_excess_series").df()), table.TYPES, session)
