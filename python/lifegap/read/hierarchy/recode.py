"""The setting `recode`: renames levels, merges them, or leaves them out."""

from collections.abc import Mapping
from dataclasses import replace

from lifegap import sql
from lifegap.errors import LifegapError, choices, some_of
from lifegap.read.findings import DEATHS_READ
from lifegap.read.intake import Intake
from lifegap.read.records import tally
from lifegap.read.values import causes
from lifegap.read.values.labels import ALL, LEFT_OUT, UNKNOWN, is_unknown


def apply(intake: Intake, is_strict: bool = True) -> bool:
    """Returns whether anything changed. A table of births need not have every dimension and label."""
    has_changed = False
    allowed = [name for name in intake.dimensions if name != "period"]
    for text, given in intake.settings.recode.items():
        if (name := intake.dimension_named(text)) not in allowed:
            if is_strict:
                raise LifegapError(
                    f"{intake.dataset.name}: recode names the dimension {text}. {choices(text, allowed)}"
                )
            continue
        levels, changes = intake.levels(name), dict[str, str]()
        for old, new in given.items():
            # A race stands for itself under each origin, where the file has a column of those.
            prefixes = ("", "Non-Hispanic ") if name == "race_ethnicity" else ("",)
            level, target = intake.label(name, old), new if new == LEFT_OUT else intake.label(name, new)
            if level == UNKNOWN and (unknown := list(filter(is_unknown, levels))):
                changes |= dict.fromkeys(unknown, target)
            elif prefix := [each for each in prefixes if each + level in levels][:1]:
                is_plain = target in (LEFT_OUT, UNKNOWN, ALL) or "Hispanic" in target
                changes[prefix[0] + level] = target if is_plain else prefix[0] + target
            elif is_strict and (name, level) not in intake.other_labels:
                message = f"recode names {old}, which no file has as a level of {name}."
                if intake.dataset.sets("recode"):
                    raise LifegapError(f"{intake.dataset.name}: {message} {choices(old, levels)}")
                intake.note("recode_unused", message, "")
        intake.recoded.setdefault(name, {}).update(changes)
        has_changed |= relabel(intake, name, {old: new for old, new in changes.items() if old != new})
    return has_changed


def relabel(intake: Intake, name: str, changes: Mapping[str, str]) -> bool:
    con, column = intake.con, sql.identifier(name)
    if dropped := [old for old, new in changes.items() if new == LEFT_OUT]:
        intake.delete("rows that recode leaves out", f"list_contains(?, {column})", [dropped])
        intake.note("rows_left_out", f"Rows whose {name} is {some_of(dropped)} were left out.", "")
    if not (kept := {old: new for old, new in changes.items() if new != LEFT_OUT}):
        return bool(dropped)
    if name == "cause":
        _refuse_overlapping_causes(intake, kept)
    if name == "area":
        codes = intake.geography.fips
        alone = [old for old, new in kept.items() if old in codes and list(kept.values()).count(new) == 1]
        codes |= {kept[old]: codes.get(kept[old], codes[old]) for old in alone}
    pairs = {new: new for new in kept.values()} | kept
    sql.create_table(con, "recoded", {"old": "varchar", "new": "varchar"}, list(pairs.items()), temporary=True)
    of_records = intake.of_records()
    _merge_tables(intake, name, f"not {of_records}")
    if any(origin.is_records for origin in intake.origins):
        used = f"select {column} from counts where {of_records}"
        query = f"select new from recoded where old in ({used}) group by 1 having count(*) > 1"
        merged = ", ".join(map(sql.literal, sql.column(con, query)))
        con.execute(
            f"update counts set {column} = new from recoded where {column} = old and old != new and {of_records}"
        )
        if merged:
            tally.add_up(intake, f"{column} in ({merged})")
    return True


def _refuse_overlapping_causes(intake: Intake, changes: Mapping[str, str]) -> None:
    merged = [
        (old, new) for old, new in [*changes.items(), *((new, new) for new in changes.values())] if old in intake.causes
    ]
    for one, target in merged:
        for other in (old for old, new in merged if new == target and old != one):
            if causes.overlap(intake.causes[one], intake.causes[other]):
                raise LifegapError(f"{intake.dataset.name}: recode would add {one} to {other}, and they share deaths.")
    for old, new in changes.items():
        if old in intake.causes and new not in intake.causes:
            codes = tuple(each for o, n in merged if n == new for each in intake.causes[o].codes)
            intake.causes[new] = replace(intake.causes[old], name=new, codes=codes, is_residual=False)


def _merge_tables(intake: Intake, name: str, chosen: str) -> None:
    """Within a file, merged levels are summed, and a sum is complete or NULL. Across files they must then agree."""
    con, column = intake.con, sql.identifier(name)
    con.execute(
        f"""
        create or replace table merging as
        with merged as (
            select source, new from counts inner join recoded on {column} = old where {chosen}
            group by all having min(old) < max(old)
        )
        select counts.*, old, new from counts inner join recoded on {column} = old semi join merged using (source, new);
        delete from counts using (select distinct source, old from merging) as merged
        where counts.source = merged.source and {column} = merged.old;
        update counts set {column} = new from recoded where {column} = old and old != new and {chosen}
        """
    )
    if label := sql.scalar(con, "select min(new) from merging where rate is not null"):
        raise LifegapError(f"{intake.dataset.name}: recode would merge rates into {label}. That needs their deaths.")
    others = [each for each in intake.dimensions if each != name]
    is_zero = str(intake.settings.absent_is_zero)
    for keys, rows, values in (
        (others, "cause is not null", {"deaths_min": "max", "deaths_max": "min"}),
        ([each for each in others if each != "cause"], "population is not null", {"population": "max"}),
    ):
        if name == "cause" and "population" in values:
            con.execute(
                f"insert into counts by name select source, line, {sql.identifiers(keys)}, age_from, age_to,"
                f" population, population_se from merging where {rows}"
            )
            continue
        cell, first = sql.identifiers([*keys, "age_from", "age_to", "source", "new"]), next(iter(values))
        is_whole = f"count({first}) = count(*) and (count_if(old != 'Unknown') = max(needed) or age_from is null"
        is_whole += f" or {is_zero})" if first != "population" else ")"
        rest = f"sum({DEATHS_READ}) as extra" if first != "population" else "max(population_se) as extra"
        extra = "sum(extra) as deaths_read" if first != "population" else "sqrt(sum(extra * extra)) as population_se"
        con.execute(
            f"""
            insert into counts by name
            with parts as (
                select {cell}, old, min(line) as line, {rest},
                    {", ".join(f"{pick}({value}) as {value}" for value, pick in values.items())}
                from merging where {rows} group by all
            )
            select * exclude (new), new as {column} from (
                select {cell}, min(line) as line, {extra},
                    {", ".join(f"if({is_whole}, sum({value}), null) as {value}" for value in values)}
                from (
                    select *, count(distinct nullif(old, 'Unknown')) over (partition by source, new, period) as needed
                    from parts
                )
                group by {cell}
            )
            """
        )
