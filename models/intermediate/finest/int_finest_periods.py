"""For each area, the periods that share no day."""

from typing import Any

from lifegap.fits import separate_periods
from lifegap.fits.relations import relation_of


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="lifegap_table")
    keys = "dataset_id, coalesce(area_id, 0) as area_id, period, starts_on, ends_on"
    sizes = "count(*) as groups, coalesce(sum(deaths_max) filter (is_counted), 0) as deaths"
    periods = dbt.ref("lifegap", "int_finest_groups").aggregate(f"{keys}, {sizes}").df()
    return relation_of(separate_periods.chosen(periods), separate_periods.TYPES, session)
