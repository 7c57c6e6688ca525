"""The status of a mart's row: the highest of the groups that enter its figures, as SQL."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from lifegap import sql
from lifegap.catalogue.figures import Input, Kind, Rule
from lifegap.disclosure.groups import FLAGS, KINDS
from lifegap.disclosure.policy import Status
from lifegap.disclosure.structure import Structure, key_of
from lifegap.read.values.causes import MATERNAL
from lifegap.warehouse.axes import AGE_GROUP

# In a decomposition, what the listed causes leave is no group of its own.
_CAUSE_OF_PART = "if(cause = 'Remainder', 'All', cause)"


@dataclass(frozen=True)
class _Lookup:
    """The groups that have a row's labels, but for `labels`, and for any level of the dimensions `across`."""

    labels: Mapping[str, str] = field(default_factory=dict)
    across: Sequence[str] = ()
    # Which of those groups count, and for which rows.
    among: str = "true"
    when: str = "true"
    # Whether a row implies that there are such groups. If none was computed, then they are not released.
    is_implied: bool = False


class Inputs:
    def __init__(self, con: sql.Connection, structures: Sequence[Structure], protected: Sequence[str]) -> None:
        self._structures, self.columns = structures, structures[0].columns
        self.is_protected = f"dataset in ({', '.join(map(sql.literal, protected))})" if protected else "false"
        # The status of a group that `released_groups` lacks.
        self._unlisted = f"if({self.is_protected}, {Status.NOT_RELEASED}, {Status.SHOWN})"
        in_part = (each.own for each in structures if not each.computed.is_whole(each.dataset))
        self._is_in_part = f"({' or '.join(in_part) or 'false'})"
        groupings = {name for each in structures for name in each.groupings}
        self._divided = [name for name in self.columns[1:] if name not in ("period", "cause", AGE_GROUP)]
        self._people = [name for name in self._divided if name not in ("area", *groupings)]
        is_named = " or ".join(f"({each.own} and {each.is_named})" for each in structures)
        unfitted = " or ".join(
            f"({each.own} and period in ({', '.join(map(sql.literal, periods))}))"
            for each in structures
            if (periods := _unfitted(each))
        )
        statuses = ", ".join(f'coalesce("{kind} status", {self._unlisted}) as "{kind} status"' for kind in KINDS)
        con.execute(
            f"""
            create temp view stored_groups as
            select {sql.identifiers(self.columns)}, {statuses}, "has open range",
                not ({unfitted or "false"}) as "is fitted"
            from memory.computed.crude_rates
            left join (select * exclude ({sql.identifiers(self.columns)}) from released_groups)
                on "group key" = {key_of(self.columns)}
            where {is_named}
            """
        )

    def _total(self, name: str, level: str = "'All'") -> str:
        """The level, or for 'All' the total's own name where it has one."""
        named = "".join(
            f"when {each.own} and {level} = 'All' then {sql.literal(each.axes[name].total)} "
            for each in self._structures
            if each.axes[name].total != "All"
        )
        return f"case {named} else {level} end" if named else level

    def along(self, level: str) -> dict[str, str]:
        """The row's labels, with `level` along its `dimension`. The dimension 'All' stands for all of the people's."""
        labels = {}
        for name in self.columns[1:]:
            names = ", ".join(map(sql.literal, [name, *(["All"] if name in self._people else [])]))
            labels[name] = f"if(dimension in ({names}), {self._total(name, level)}, {sql.identifier(name)})"
        return labels

    def _lookups(self, name: Input, types: Mapping[str, str]) -> list[_Lookup]:
        reference, all_causes = self.along("reference"), {"cause": "'All'"}
        has_reference = "reference is not null"
        earlier = {"period": "reference_period" if "reference_period" in types else "reference"}
        match name:
            case "reference":
                return [_Lookup(reference, when=has_reference)]
            case "parent":
                return [_Lookup(self.along("parent"), across=["dataset"])]
            case "other_group":
                return [_Lookup({n: self._total(n, sql.identifier(f"other_{n}")) for n in self._people})]
            case "all_causes":
                return [_Lookup(all_causes)]
            case "reference_all_causes":
                return [_Lookup(reference | all_causes, when=has_reference)]
            case "earlier_period":
                return [_Lookup(earlier | {"cause": _CAUSE_OF_PART})]
            case "earlier_all_causes":
                return [_Lookup(earlier | all_causes)]
            case "earlier_reference":
                return [_Lookup(reference | earlier)]
            case "benchmark_cause":
                return [_Lookup({"cause": "benchmark_cause"}, across=["dataset"], is_implied=True)]
            case "maternal_cause":
                # That cause's group is the row's own: see with_statuses().
                return []
            case "standard_rates":
                # Expected deaths weigh the counts by age of the whole dataset, in the same sex.
                whole = {each: self._total(each) for each in self._divided if each != "sex"}
                return [_Lookup(whole, ["dataset"], when="measure like 'smr%'" if "measure" in types else "true")]
            case "every_level":
                varied = [
                    n for n in self.columns[1:] if any(len(each.axes[n].present) > 1 for each in self._structures)
                ]
                return [
                    _Lookup(across=[each], when=f"dimension = {sql.literal(each)}", is_implied=True) for each in varied
                ]
            case "every_race":
                return [_Lookup(across=["race_ethnicity"])]
            case "every_group":
                return [_Lookup({each: self._total(each) for each in self.columns if each not in types}, self._people)]
            case "every_period":
                return [_Lookup(across=["period"])]
            case "fitted_periods":
                return [_Lookup(across=["period"], among='"is fitted"')]
            case "reference_periods":
                return [_Lookup(reference, ["period"], '"is fitted"', has_reference)]

    def _join(self, lookup: _Lookup, alias: str) -> str:
        """Across the dataset alone, it finds one group, and nothing where the warehouse has none."""
        names = [name for name in self.columns if name == "dataset" or name not in lookup.across]
        own = f"if({lookup.when}, {key_of(names, lookup.labels)}, null)"
        statuses = ", ".join(f'max("{kind} status") as "{alias} {kind}"' for kind in KINDS)
        return f"""
            left join (
                select {key_of(names)} as "{alias} key", {statuses}, bool_or("has open range") as "{alias} open"
                from {"stored_groups" if lookup.across else "released_groups"} where {lookup.among} group by 1
            ) on "{alias} key" = {own}
        """

    def with_statuses(self, source: str, types: Mapping[str, str], rule: Rule) -> str:
        """The released rows of `source`, with the column "KIND status" for each kind of the rule, and their flags.

        The source may give its rows an "own status" to start from.
        """
        lookups = [each for name in rule.inputs for each in self._lookups(name, types)]
        joins = "".join(self._join(each, f"input {number}") for number, each in enumerate(lookups))
        # A row that is of a whole series is released if any of its periods is. A fit's is with the total of its groups.
        labels = {name: self._total(name) for name in self.columns if name not in types}
        if "all_causes" in rule.inputs:
            labels["cause"] = _CAUSE_OF_PART
        if "maternal_cause" in rule.inputs:
            labels["cause"] = f"if(measure = 'late', '{MATERNAL['late']}', '{MATERNAL['maternal']}')"
        names = [name for name in self.columns if name != "period" or not rule.is_of_series]
        statuses = [f'min("{kind} status") as "own {kind}"' for kind in KINDS]
        flags = [f'bool_{"or" if flag == "has people" else "and"}("{flag}") as "{flag}"' for flag in FLAGS]
        joins += f"""
            left join (
                select {key_of(names)} as "own key", {", ".join(statuses)}, {", ".join(flags)}
                from released_groups group by 1
            ) on "own key" = {key_of(names, labels)}
        """

        def status(kind: Kind) -> str:
            own = [f"coalesce({_of_kind(kind, 'own')}, {self._unlisted})"]
            if "own status" in types:
                # A count by age is decided by itself, whatever becomes of its group's total.
                own = ['coalesce("own status", 0)', *(own if lookups else ())]
            others = []
            for number, lookup in enumerate(lookups):
                found = _of_kind(rule.of_others or kind, f"input {number}", is_input=True)
                if not lookup.across:
                    found = f"coalesce({found}, if({lookup.when}, {self._unlisted}, 0))"
                elif lookup.is_implied:
                    found = f"coalesce({found}, if({lookup.when} and {self._is_in_part}, {self._unlisted}, 0))"
                others.append(f'greatest({found}, if("input {number} open", {Status.SECONDARY}, 0))')
            if not others:
                return f"greatest({', '.join(own)})"
            # What is withheld for another group's sake protects that group's count, whatever its own reason is.
            other = f"greatest({', '.join(others)})"
            other = f"if({other} in ({Status.PRIMARY}, {Status.TOO_FEW_TO_DIVIDE}), {Status.SECONDARY}, {other})"
            if rule.kind != "count":
                # A comparison with no deaths would only round the other side's figure again, at another place.
                other = f'if("is empty" and {other} = {Status.ROUNDED}, {Status.TOO_FEW_TO_WEIGHT}, {other})'
            mine = f"greatest({', '.join(own)})"
            return f"if({mine} >= {Status.SECONDARY}, {mine}, greatest({mine}, {other}))"

        return f"""
            select *, {", ".join(f'{status(kind)} as "{kind} status"' for kind in (rule.kind, *rule.apart))}
            from {source} {joins}
            where coalesce("own count", {self._unlisted}) < {Status.NOT_RELEASED}
                and (dataset, 'period', period) not in (select (dataset, dimension, level) from left_out_levels)
        """


def _of_kind(kind: Kind, alias: str, is_input: bool = False) -> str:
    def of(name: str) -> str:
        return f'"{alias} {name}"'

    if kind == "life_expectancy":
        return f"if(age_from = 65, {of('from_65')}, {of('life')})"
    if kind == "lifespan":
        return f"greatest({of('life')}, {of('from_65')}, {of('years_lost')})"
    if kind == "by_measure":
        return f"""case
            when measure = 'ypll' then {of("ypll")}
            when measure like 'ypll%' then {of("ypll_rate")}
            when measure like 'yll%' or measure = 'gap' then {of("years_lost")}
            when measure like 'life%' then {of("life")}
            when measure like 'smr%' then {of("weighted" if is_input else "count")}
            when measure like 'crude%' or measure = 'deaths' then {of("count")}
            else {of("weighted")} end"""
    return of(kind)


def _unfitted(structure: Structure) -> list[str]:
    """The periods that trends leave out: incomplete ones, and windows where there are single years."""
    has_years = structure.settings.get("pools") and any(each.length == "12 months" for each in structure.periods)
    return [
        each.label
        for each in structure.periods
        if each.is_partial or each.is_from_months or (has_years and each.length != "12 months")
    ]
