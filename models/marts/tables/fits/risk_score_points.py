"""Each level's effect on the risk of dying, from a Cox fit."""

from typing import Any

from lifegap.fits import risk_tables


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="lifegap_table")
    groups = dbt.ref("int_risk_groups").df()
    cells = dbt.ref("int_risk_cells").df()
    return risk_tables.points(groups, cells).relation(session)
