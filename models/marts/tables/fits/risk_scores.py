"""Each finest group's score: the sum of its levels' points."""

from typing import Any

from lifegap.fits import risk_tables


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="lifegap_table")
    groups = dbt.ref("lifegap", "int_risk_groups").df()
    points = dbt.ref("lifegap", "risk_score_points").df()
    return risk_tables.scores(groups, points).relation(session)
