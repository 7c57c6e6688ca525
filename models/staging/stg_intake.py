"""Runs the readers of `lifegap build` on seeds/data and on the user's models."""

from typing import Any

from lifegap import sql
from lifegap.dbt_intake import take_in


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="lifegap_table")
    # Under `dbt build --empty`, what ref() gives has no rows. So the request is read by its name.
    dbt.ref("lifegap", "stg_request")
    table = ".".join(map(sql.identifier, (dbt.this.database, dbt.this.schema, "stg_request")))
    return take_in(sql.scalar(session, f"from {table}"), session)
