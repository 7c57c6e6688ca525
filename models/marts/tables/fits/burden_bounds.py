"""Bounds on each racial group's burden, where ages are banded, counts hidden and race unknown."""

from typing import Any

from lifegap.fits import bounds_table


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="lifegap_table")
    groups = dbt.ref("lifegap", "int_bounds_groups").df()
    cells = dbt.ref("lifegap", "int_bounds_cells").df()
    standards = dbt.ref("lifegap", "fact_standards").df()
    return bounds_table.burden_bounds(groups, cells, standards).relation(session, dbt.config.meta_get("formula_schema"))
