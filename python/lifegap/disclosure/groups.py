"""What the decided counts allow of each group's other figures, as the temporary tables that the views read.

`released_groups` has a status for each kind of figure. `released_ages` has the status of each count by age.
"""

import numpy as np
import pandas as pd

from lifegap import sql
from lifegap.ages import OPEN_AGE
from lifegap.disclosure import weighting
from lifegap.disclosure.counts import label_sql
from lifegap.disclosure.policy import Status
from lifegap.disclosure.structure import AGES, ALL_AGES, Span, Structure, key_of
from lifegap.warehouse.axes import AGE_GROUP

KINDS = ("count", "weighted", "life", "from_65", "ypll", "ypll_rate", "years_lost", "bands")
FLAGS = ("is empty", "is large", "has open range", "has people", "has life table")


def create_tables(con: sql.Connection, columns: list[str]) -> None:
    labels = ", ".join(f"{sql.identifier(name)} varchar" for name in columns)
    flags = ", ".join(f'"{name}" boolean' for name in FLAGS)
    con.execute(
        f"""
        create temp table released_groups (
            {labels}, "group key" ubigint, {", ".join(f'"{kind} status" tinyint' for kind in KINDS)}, {flags},
            "is stored" boolean
        );
        create temp table released_ages (
            "group key" ubigint, age_from double, age_to double, "own status" tinyint, "is listed" boolean,
            "has open range" boolean
        )
        """
    )


def add_whole(structure: Structure) -> None:
    """A dataset that is released whole lists only its small counts: residual ones, and those that CDC has published."""
    is_small = f"deaths > 1e-6 and deaths < {structure.threshold - 1e-6}"
    status, key = f"if({structure.is_named}, {Status.PRIMARY}, {Status.NOT_RELEASED})", key_of(structure.columns)
    structure.computed.load_whole(structure.dataset)
    structure.con.execute(
        f"""
        insert into released_groups by name
        select {sql.identifiers(structure.columns)}, {key} as "group key", true as "is stored",
            {", ".join(f'{status} as "{kind} status"' for kind in KINDS)}
        from memory.computed.crude_rates where {structure.own} and {is_small};
        insert into released_ages by name
        select {key} as "group key", coalesce(age_from, -1) as age_from,
            if(age_from is null, {Status.NOT_RELEASED}, {status}) as "own status"
        from memory.computed.cells where {structure.own} and {is_small}
        """
    )


def add(structure: Structure, cells: pd.DataFrame) -> None:
    is_in_marts = ~(cells.is_only_asked | (cells.is_implied & ~cells.is_declared))
    cells = cells[is_in_marts & (cells.period < len(structure.axes["period"].levels))]
    cells = cells.assign(
        # The width of a range counts the deaths whose cause is in doubt.
        has_open_range=cells.is_exact & structure.is_small(cells.width) & ~(cells.is_known & ~cells.is_residual),
    )
    if not structure.has_finer_bands:
        cells = _listed_by_band_where_all_are_shown(structure, cells)
    # A residual category has a row only where its count is not small. With its zeros, that would tell which are.
    printed = cells[cells.is_declared & ~(cells.is_residual & (cells.deaths < structure.threshold))]
    spans = {"All": ALL_AGES, **structure.age_groups}
    groups = pd.concat(_in_span(structure, cells, printed, span).assign(span=label) for label, span in spans.items())
    con, labels = structure.con, label_sql(structure)
    # Clear of the dimensions' names, which are the user's.
    apart = {name: f"its {name}" for name in groups if name not in structure.varied}
    con.register("decided", printed[printed.age_from >= 0].rename(columns=apart))
    con.execute(
        f"""
        insert into released_ages
        select {key_of(structure.columns, labels)}, "its age_from", "its age_to", "its status", "its is_listed",
            "its has_open_range"
        from decided
        """
    )
    con.register("decided", groups.rename(columns=apart))
    labels |= {AGE_GROUP: '"its span"'} if AGE_GROUP in labels else {}
    named = ", ".join(f"{value} as {sql.identifier(name)}" for name, value in labels.items())
    structure.computed.load_like(structure.dataset, f"(select {named} from decided)")
    con.execute(_statuses(structure, labels))
    con.unregister("decided")


def _listed_by_band_where_all_are_shown(structure: Structure, cells: pd.DataFrame) -> pd.DataFrame:
    is_band = cells.has_life_table & cells.set_index(AGES).index.isin(structure.bands)
    shown = (is_band & (cells.status == Status.SHOWN)).groupby(cells.group).transform("sum")
    return cells.assign(is_listed=cells.is_listed.mask(shown == max(1, len(structure.bands)), is_band))


def _in_span(structure: Structure, cells: pd.DataFrame, printed: pd.DataFrame, span: Span) -> pd.DataFrame:
    """The groups' cells for all ages or for one age group, with what the counts by age leave open."""
    own = printed[(printed.age_from == span[0]) & (printed.age_to == span[1])].set_index("group")
    is_inside = (cells.age_from >= max(span[0], 0)) & (cells.age_to <= span[1])
    inside = cells[is_inside & (cells.status == Status.SHOWN)]
    bands = inside[inside.set_index(AGES).index.isin(structure.bands)]
    is_exempt = own.is_known & ~own.is_residual & own.is_exact
    has_every_band = bands.group.value_counts().reindex(own.index, fill_value=0) >= own.bands
    return own.assign(
        ways=weighting.ways(own, inside[inside.is_listed]),
        needs_no_rounding=has_every_band
        | (own.bands <= 1)
        | ((own.deaths == 0) & own.width.isin([0, np.inf]))
        | is_exempt,
    )


def _statuses(structure: Structure, labels: dict[str, str]) -> str:
    policy, threshold, key = structure.policy, structure.threshold - 1e-6, key_of(structure.columns)
    blurred = Status.TOO_FEW_TO_WEIGHT if policy.strict else Status.SHOWN if policy.exact else Status.ROUNDED

    def weighted(*needs: str) -> str:
        return f"""case when "its status" > 0 then "its status" when "its needs_no_rounding" then {Status.SHOWN}
            when {"true" if policy.exact else " and ".join(needs)} then {blurred} else {Status.TOO_FEW_TO_WEIGHT} end"""

    enough, limit = weighting.DEATHS * threshold, structure.settings["ypll_age"]
    is_free, is_young = f'"its ways" >= {weighting.WAYS} and "its deaths" >= {enough}', f'"young deaths" >= {enough}'
    is_many = f'"its ways" >= {weighting.WAYS_FOR_YEARS_LOST}'
    is_many += f' and "its deaths" >= {weighting.DEATHS_FOR_YEARS_LOST * structure.caution * threshold}'
    # The years left in the open band are its people over its deaths, which tells one small count from the next.
    can_close = '"has small open band" is not true'
    kinds = {
        "count": '"its status"',
        "weighted": weighted(is_free),
        # Within an age group it is much like years lost.
        "life": weighted(is_free, can_close, f"""("its span" = 'All' or {is_many})"""),
        "from_65": weighted(is_free, can_close, f'"old deaths" >= {enough}'),
        "ypll": weighted(is_free, is_young, f'({is_many} or "ypll error" >= {weighting.YPLL_ERROR})'),
        "ypll_rate": weighted(is_many, is_young),
        "years_lost": weighted(is_many),
        "bands": f"""case when "its status" > 0 then "its status" when "its needs_no_rounding" then {Status.SHOWN}
            else {Status.TOO_FEW_TO_WEIGHT} end""",
    }
    return f"""
        insert into released_groups by name
        with
        keyed as materialized (
            select {", ".join(f"{value} as {sql.identifier(name)}" for name, value in labels.items())},
                {key_of(structure.columns, labels)} as "group key", columns('^its ')
            from decided
        ),
        stored as (
            select {key} as "group key", population is not null as "has people"
            from memory.computed.crude_rates where {structure.own}
        ),
        by_age as (
            select {key} as "group key",
                sum(deaths_min) filter (age_from < {limit}) as "young deaths",
                sqrt(sum(deaths_min * ({limit} - (age_from + age_to) / 2) ^ 2) filter (age_to <= {limit}))
                    as "ypll error",
                bool_or(age_from > 0 and age_to is null and deaths > 1e-6 and deaths < {threshold})
                    as "has small open band",
                sum(deaths_min) filter (age_from between 65 and {OPEN_AGE}) as "old deaths"
            from memory.computed.cells where {structure.own} and {key} in (select "group key" from keyed) group by 1
        )
        select {sql.identifiers(structure.columns)}, "group key",
            {", ".join(f'{value} as "{kind} status"' for kind, value in kinds.items())},
            "its deaths" = 0 as "is empty", "its has_open_range" as "has open range",
            "its status" = 0 and "its deaths" >= {weighting.DEATHS_FOR_DECIMAL}
                and "its ways" >= {weighting.WAYS_FOR_DECIMAL} as "is large",
            "has people" is true as "has people", "has people" is not null as "is stored",
            "its has_life_table" as "has life table"
        from keyed left join stored using ("group key") left join by_age using ("group key")
    """
