"""Runs the readers of `lifegap build` on seeds/data and on the user's models."""

from typing import Any

from lifegap.dbt_intake import take_in


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="lifegap_table")
    request = dbt.ref("stg_request")
    return take_in(request.fetchall()[0][0], session)
