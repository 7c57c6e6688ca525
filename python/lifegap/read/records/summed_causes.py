"""Causes that are sums of others, as Preventable is of its own deaths and half of those that it shares."""

from graphlib import TopologicalSorter

from lifegap import sql
from lifegap.read.findings import DEATH_AGES
from lifegap.read.intake import Intake
from lifegap.read.values.causes import Cause


def add(intake: Intake, uncounted: set[str], *, of_records: bool) -> None:
    """To the rows of death records, or else to those of tables. A sum needs all of its parts to be counted."""
    listed = {cause.name: cause for each in intake.cause_lists.values() for cause in each}
    own = intake.of_records() if of_records else f"not {intake.of_records()}"
    sums = {name: [part for part, _ in cause.parts] for name, cause in listed.items() if cause.parts}
    lacking = set(uncounted)
    for name in filter(sums.__contains__, TopologicalSorter(sums).static_order()):
        if lacking.isdisjoint(sums[name]):
            _add_one(intake, listed[name], own, of_records)
        else:
            lacking.add(name)
    if pieces := [name for name, cause in listed.items() if cause.part_of]:
        intake.con.execute(f"delete from counts where list_contains(?, cause) and {own}", [pieces])


def _add_one(intake: Intake, cause: Cause, own: str, of_records: bool) -> None:
    """In records, a part with no row had no deaths. In a table, the sum is complete or has no row."""
    share = f"case cause {' '.join(f'when {sql.literal(name)} then {share}' for name, share in cause.parts)} end"
    sums = [
        f"if(count({name}) = count(*), sum({name} * {share}), null) as {name}" for name in ("deaths_min", "deaths_max")
    ]
    sums += [f"sum({name} * {share}) as {name}" for name in ("neonatal_deaths", "postneonatal_deaths")]
    if DEATH_AGES in intake.lists_of_deaths():
        ages = f"[struct_update(each, deaths := each.deaths * {share}) for each in {DEATH_AGES}]"
        sums.append(f"flatten(list({ages})) as {DEATH_AGES}")
    keys = intake.cell_keys("cause")
    intake.con.execute(
        f"""
        insert into counts by name
        with parts as (from counts where {share} is not null and {own})
        select *, ? as cause, 0 as deaths_read from (
            select min(source) as source, {keys}, {", ".join(sums)} from parts group by {keys}
            having {of_records} or count(distinct cause) = (select count(distinct cause) from parts)
        )
        """,
        [cause.name],
    )
