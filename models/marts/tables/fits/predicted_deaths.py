"""The deaths that each provisional period is expected to have, once all are registered and have their cause."""

from typing import Any

from lifegap.fits.completeness import table


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="lifegap_table")
    groups = dbt.ref("lifegap", "int_provisional_groups").df()
    return table.predicted_deaths(groups, dbt.ref("lifegap", "stg_snapshots").df()).relation(session)
