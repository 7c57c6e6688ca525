"""Each level's effect on the risk of dying, from a Cox fit."""

from typing import Any

from lifegap.fits import risk_tables


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="lifegap_table")
    groups = dbt.ref("lifegap", "int_risk_groups").df()
    cells = dbt.ref("lifegap", "int_risk_cells").df()
    return risk_tables.points(groups, cells).relation(session, dbt.config.meta_get("formula_schema"))
