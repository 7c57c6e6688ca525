"""The death rates of the oldest ages, from Kannisto's logistic curve."""

from typing import Any

from lifegap.fits import old_ages


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="lifegap_table")
    return old_ages.smoothed(dbt.ref("lifegap", "int_old_ages").df()).relation(session)
