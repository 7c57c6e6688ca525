"""The marts that describe a dataset, without the counts and the levels that a release leaves out."""

from collections.abc import Mapping, Sequence

from lifegap import project, sql
from lifegap.disclosure.inputs import Inputs
from lifegap.disclosure.structure import Structure, key_of

TOO_MANY_DEATHS = "more_deaths_than_people"
_OTHER = "'Other or not listed'"


def meaning(code: str) -> str:
    return sql.literal(next(row["meaning"] for row in project.seed("note_codes") if row["code"] == code))


def _without_rare_levels(message: str) -> str:
    """SQL for the message and the remedy of a row of `findings`, unless they name a level that is left out."""
    names_one = """exists (
        from left_out_levels as levels where levels.dataset = findings.dataset and is_rare
            and contains(concat(findings.message, findings.remedy), level)
    )"""
    instead = "'This message names a group with few deaths, and is in the warehouse only.'"
    return f"if({names_one}, {instead}, {message}) as message, if({names_one}, null, remedy) as remedy"


class Descriptions:
    """Each method gives SQL in place of the stored table."""

    def __init__(self, con: sql.Connection, inputs: Inputs, threshold: int) -> None:
        self._con, self._inputs, self._threshold = con, inputs, threshold

    def levels(self, stored: str) -> str:
        return f"from {stored} anti join left_out_levels using (dataset, dimension, level)"

    def periods(self, stored: str) -> str:
        """The exact length of an incomplete period can be the day of its last death."""
        return f"""
            select * replace (if(is_partial and {self._inputs.is_protected}, round(years, 2), years) as years)
            from {stored} anti join (select dataset, level as period from left_out_levels where dimension = 'period')
                using (dataset, period)
        """

    @staticmethod
    def without_rare_periods(source: str, structures: Sequence[Structure]) -> str:
        """The note of a series names its incomplete periods. If one is not released, the codes' meanings serve."""
        owners = [
            each.own
            for each in structures
            if any(period.is_partial and period.label not in each.axes["period"].present for period in each.periods)
        ]
        if not owners:
            return source
        meanings = (f"{sql.literal(row['code'])}: {sql.literal(row['meaning'])}" for row in project.seed("note_codes"))
        general = f"[map {{{', '.join(meanings)}}}[code] for code in string_split(note_codes, ' ')]"
        names_one = f"({' or '.join(owners)}) and contains(note_codes, 'partial_left_out')"
        return f"(select * replace (if({names_one}, array_to_string({general}, ' '), note) as note) from {source})"

    def sources(self, stored: str) -> str:
        """A file of records has as many rows as deaths."""
        is_count = "regexp_matches(format, 'cause records|list of deaths')"
        is_count += f" and (row_count < {self._threshold} or {self._inputs.is_protected})"
        return f"select * replace (if({is_count}, null, row_count) as row_count) from {stored}"

    def checks(self, stored: str) -> str:
        """Differences and sums of deaths can be small counts, or give them back."""
        is_protected = self._inputs.is_protected
        counts_deaths = f"""("check" = 'deaths_left_out' or ("check" like 'deaths%' and {is_protected}))"""
        blanked = {"worst_difference": is_protected, "detail": is_protected}
        blanked |= {"compared": counts_deaths, "agreed": counts_deaths}
        replaced = ", ".join(f"if({when}, null, {name}) as {name}" for name, when in blanked.items())
        return f"select * replace ({replaced}, {_without_rare_levels('message')}) from {stored} as findings"

    def data_issues(self, stored: str) -> str:
        small = "|".join(map(str, range(1, self._threshold)))
        pattern = rf"(^|[\s(])(?:{small}) (deaths?|rows?|records?|of them)\b"
        masked = rf"regexp_replace(message, '{pattern}', '\1under {self._threshold} \2', 'g')"
        message = f"if(code = '{TOO_MANY_DEATHS}', {meaning(TOO_MANY_DEATHS)}, {masked})"
        return f"select distinct * replace ({_without_rare_levels(message)}) from {stored} as findings"

    def group_index(self, stored: str, structures: Sequence[Structure], summed_by: Mapping[str, Sequence[str]]) -> str:
        """For each dataset in `summed_by`, the finest groups are its released ones along those dimensions."""
        parts = [f"from {stored} where not {self._inputs.is_protected}"]
        for structure in structures:
            if (dimensions := summed_by.get(structure.dataset)) is not None:
                parts.append(f"({self._index(stored, structure, dimensions)})")
        return " union all by name ".join(parts)

    def _index(self, stored: str, structure: Structure, dimensions: Sequence[str]) -> str:
        columns, quoted = structure.columns, sql.identifier
        is_whole = {
            name: f"{quoted(name)} in ({', '.join(map(sql.literal, structure.whole(name)))})"
            for name in columns[1:]
            if name != "period"
        }
        # A dimension that has no total is summed over too.
        dimensions = [name for name in is_whole if name in dimensions or len(structure.whole(name)) > 1]
        finest = f"from {stored} where {structure.own} and is_finest and group_key > 0"
        is_finest = [f"period in (select period {finest})"]
        for name in dimensions:
            level = quoted(name)
            if not structure.computed.is_whole(structure.dataset):
                # Its finest groups are only those with deaths, so a period's levels would tell which have none.
                is_finest.append(f"{level} in (select {level} {finest})")
                level = f"{level} = {sql.literal(structure.axes[name].total)}"
            is_finest.append(f"(period, {level}) in (select (period, {level}) {finest})")
        is_finest += [test for name, test in is_whole.items() if name not in dimensions]
        totals = {name: sql.literal(structure.axes[name].total) for name in dimensions}
        rest = "".join(f", {_OTHER} as {quoted(name)}, false as {quoted(f'is_total_{name}')}" for name in dimensions)
        flags = (
            f"{quoted(n)} = {sql.literal(a.total)} as {quoted(f'is_total_{n}')}" for n, a in structure.axes.items()
        )
        # An older warehouse has the table, but no rows for a dataset until that is built again.
        return f"""
            with
            groups as (
                select {sql.identifiers(columns)}, "group key", {", ".join(flags)},
                    {" and ".join(is_finest)} as is_finest,
                    row_number() over (order by {sql.identifiers(columns)}) as group_key
                from released_groups where {structure.own}
            ),
            parts as (
                select groups.* exclude ("group key"), if(is_finest, nullif(whole_key, group_key), null) as part_of
                from groups left join (select "group key" as "whole", group_key as whole_key from groups)
                    on "whole" = {key_of(columns, totals)}
            ),
            listed as (
                from parts
                union all by name
                select * replace (-group_key as group_key, true as is_finest {rest})
                from parts where group_key in (select part_of from parts)
            )
            from listed
            join (select distinct period, year, starts_on, ends_on from {stored} where {structure.own}) using (period)
            left join (
                select distinct area, area_code, state_code, area_parent from {stored}
                where {structure.own} and group_key > 0
            ) using (area)
        """
