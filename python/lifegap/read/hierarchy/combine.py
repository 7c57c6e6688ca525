"""Makes one table of a dataset's files: refuses rows that conflict, and adds up rows that are parts."""

from typing import Any

from lifegap import sql
from lifegap.errors import LifegapError, UnreadTableError
from lifegap.read.findings import DEATHS_READ, PUBLISHED
from lifegap.read.intake import Intake
from lifegap.read.values.ages import Band


def combine(intake: Intake) -> None:
    con = intake.con
    for name in intake.dimensions[len(sql.DIMENSIONS) :]:
        con.execute(f"update counts set {sql.identifier(name)} = 'All' where {sql.identifier(name)} is null")
    refuse_conflicts(intake)
    if sql.scalar(con, "select bool_or(part is not null) from counts"):
        _add_parts(intake)
        refuse_conflicts(intake)


def refuse_conflicts(intake: Intake) -> None:
    checks = (
        ("deaths", (), "deaths_min", "deaths_max"),
        ("rate", (), "rate", "rate"),
        ("population", ("cause",), "population", "population"),
    )
    # Records are added up, and can only conflict with a table of deaths.
    is_table = f"not {intake.of_records()}"
    has_tables = sql.scalar(
        intake.con, f"select count(*) from (from counts where {is_table} and cause is not null limit 1)"
    )
    rows = "counts" if has_tables else f"(from counts where {is_table})"
    # Most files have one row a cell, which a count of hashes shows quickly.
    varied = [name for name in intake.varied_dimensions() if name != "cause"]
    cell = sql.identifiers([*varied, "age_from", "age_to", "part"])
    if sql.scalar(intake.con, f"select count(*) = count(distinct hash({cell})) from {rows}"):
        return
    for what, without, low, high in checks:
        keys = f"{intake.cell_keys(*without)}, part"
        query = f"""
            select {keys}, arg_max((source, line, {low}, {high}), {low}) as one,
                arg_min((source, line, {low}, {high}), {high}) as other
            from {rows} where {low} is not null and ({what != "population"} or age_from is not null)
            group by all having max({low}) > min({high}) order by min(source), min(line) limit 1
        """
        for row in sql.records(intake.con, query):
            raise _conflict(intake, what, row)
    _settle_repeats(intake)


def _settle_repeats(intake: Intake) -> None:
    """Equal rows in one table count once. But small counts with no population may well be equal by chance."""
    query = f"""
        select source, min(line), max(line), max(deaths_min) < 20 and count(population) = 0 as may_be_separate
        from counts where {intake.sources("table")} and deaths_min > 0
        group by source, {intake.cell_keys()}, part having min(line) < max(line) order by 4, 1, 2 limit 1
    """
    for source, first, last, may_be_separate in intake.con.execute(query).fetchall():
        said = f"{intake.origins[source].name}: rows repeat, as lines {first} and {last} do"
        if_separate = "If they are separate deaths, sum them, or add the column that parts them."
        if "repeated_rows" in intake.settings.confirm:
            return
        if may_be_separate:
            raise LifegapError(f"{said}. {if_separate} If they are the same, --confirm repeated_rows counts each once.")
        intake.warn("rows_repeat", f"{said}, and each was counted once.", if_separate)


def _conflict(intake: Intake, what: str, row: dict[str, Any]) -> LifegapError:
    sides = []
    for source, line, low, high in sorted((row["one"], row["other"]), key=lambda side: (side[0], side[1] or 0)):
        value = f"{low:.15g}" if low == high else f"{low:.15g}-{high:.15g}"
        sides.append(
            f"{intake.origins[source].name}{f', line {line}' if line else ' (a row left out, or a sum)'} has {value}"
        )
    group = [row[name] for name in intake.dimensions if row.get(name) not in (None, "All")]
    band = Band(row["age_from"], row["age_to"])
    advice = "Remove one, or add the column that tells them apart."
    if len(intake.race_schemes) > 1:
        advice = "One file has bridged race and another single race. Build them as separate datasets."
    cell = ", ".join([*group, str(band) if band == (0, None) else f"age {band}"])
    said = f"rows conflict on the {what} of {cell}: {sides[0]}, and {sides[1]}. {advice}"
    if row["one"][0] == row["other"][0]:
        name = intake.origins[row["one"][0]].name
        return UnreadTableError(name, None, f"two {said.replace(f'{name}, line', 'line')}", is_of_shape=False)
    return LifegapError(f"Two {said}")


def _add_parts(intake: Intake) -> None:
    """Hispanic is the sum over races, and New York the state and the city. A sum is complete or NULL."""
    keys = intake.cell_keys()

    def total(name: str) -> str:
        return f"if(count({name}) filter (where part != 'Unknown') >= max(parts), sum({name}), null) as {name}"

    # A part's own rate is not its sum's.
    own = ", ".join(f"max({name}) as {name}" for name in PUBLISHED)
    alone = ", ".join(f"if(count(*) = 1, max({name}), null) as {name}" for name in PUBLISHED)
    intake.con.execute(
        f"""
        create or replace table sums as
        with parts as (
            select source, {keys}, part, max(parts) as parts, min(line) as line, sum({DEATHS_READ}) as read, {own},
                max(deaths_min) as deaths_min, min(deaths_max) as deaths_max,
                max(max(population)) over (partition by {intake.cell_keys("cause")}, part) as population
            from counts where part is not null group by source, {keys}, part
        )
        select source, {keys}, min(line) as line, sum(read) as deaths_read, {alone},
            {total("deaths_min")}, {total("deaths_max")}, {total("population")}
        from parts group by all;
        delete from counts where part is not null;
        insert into counts by name from sums
        """
    )


def add_causes(intake: Intake, listed: list[str]) -> None:
    """For causes that the user says are complete."""
    keys = intake.cell_keys("cause")
    needed = "count(*)" if intake.settings.absent_is_zero else str(len(listed))
    sums = ", ".join(
        f"if(count({name}) = {needed}, sum({name}), null) as {name}" for name in ("deaths_min", "deaths_max", "rate")
    )
    intake.con.execute(
        f"""
        insert into counts by name
        select min(source) as source, {keys}, 'All' as cause, 0 as deaths_read, {sums}, max(population) as population
        from (
            select {keys}, cause, min(source) as source, max(deaths_min) as deaths_min, min(deaths_max) as deaths_max,
                max(rate) as rate, max(population) as population
            from counts where cause = 'All' or list_contains(?, cause) group by all
        )
        group by all having not bool_or(cause = 'All')
        """,
        [listed],
    )
