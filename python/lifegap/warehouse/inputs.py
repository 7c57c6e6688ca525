"""What the publishing rule must know of a dataset's input, beyond its marts."""

from collections.abc import Sequence
from typing import NamedTuple

from lifegap import sql
from lifegap.warehouse import tables


class Inputs(NamedTuple):
    largest_race_ratio: float | None = None
    # The least count above zero that the files give for any area but the whole.
    least_local_count: float | None = None
    # Of the user's own causes, as JSON.
    cause_definitions: Sequence[str] = ()


def of(con: sql.Connection, dataset: str, whole_area: str) -> Inputs:
    if dataset in tables.datasets_with_facts(con):
        query = f"""
            select largest_race_ratio, least_local_count, coalesce(cause_definitions, [])
            from {tables.FACTS}.fact_datasets where dataset = ?
        """
        return Inputs(*con.execute(query, [dataset]).fetchall()[0])
    # An older lifegap left only what its readers wrote. The examples have nothing.
    if not tables.in_schema(con, "lifegap_raw"):
        return Inputs()
    has_definitions = "definition" in sql.column_types(con, "lifegap_raw.causes")
    definitions = "select definition from lifegap_raw.causes where dataset = ? and definition is not null order by 1"
    counts = """
        select min(deaths_min) from lifegap_raw.counts
        where dataset = ? and deaths_min = deaths_max and deaths_min > 0 and area is distinct from nullif(?, 'All')
    """
    return Inputs(
        sql.scalar(
            con, "select max(value) from lifegap_raw.schedules where dataset = ? and kind = 'race_ratio'", [dataset]
        ),
        sql.scalar(con, counts, [dataset, whole_area]),
        sql.column(con, definitions, [dataset]) if has_definitions else (),
    )
