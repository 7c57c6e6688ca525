"""A temporary view for each mart, of its name, that has only the released rows, withheld and rounded."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from statistics import NormalDist

from lifegap import sql
from lifegap.catalogue.figures import Figure, Rule
from lifegap.catalogue.marts import MARTS, Mart
from lifegap.disclosure import rounding
from lifegap.disclosure.by_age import ByAge
from lifegap.disclosure.computed import Computed
from lifegap.disclosure.descriptions import TOO_MANY_DEATHS, Descriptions, meaning
from lifegap.disclosure.inputs import Inputs
from lifegap.disclosure.places import MEASURES, Remade
from lifegap.disclosure.policy import Policy, Status
from lifegap.disclosure.structure import Structure, key_of
from lifegap.warehouse import tables

# Numbers that say nothing about deaths.
_HARMLESS = {
    *("age_from", "age_to", "age_limit", "population", "population_se", "population_share", "births"),
    *("race_ratio", "starts_on", "ends_on", "periods", "is_baseline", "is_left_out"),
    *("is_previous", "is_provisional"),
    *("depth", "is_reference", "actual_share", "standard_share"),
}
_NOTES = ("note", "note_codes")
# These have a row for every released group. The others need a population or a count to show.
_OF_COUNTS = ("cells", "crude_rates", "age_specific_rates", "infant_mortality", "maternal_mortality")
_MADE_FROM = {
    "gap_benchmarks": ["gaps"],
    "life_expectancy_decomposition": ["gaps"],
    "change_decomposition": ["changes"],
    "area_ranks": [view for view, _, _ in MEASURES.values()],
}
_OPEN_RANGE = ("Only the lower end is given: the range's width is a small count.", "open_range")


def open_marts(con: sql.Connection, wanted: Collection[str] | None) -> dict[str, str]:
    """The marts that are to get a view: these or all, those that they are made from, and those of labels.

    The name of any other becomes that of an empty view, so that it cannot be read unprotected.
    """
    names = set(MARTS if wanted is None else wanted)
    names |= {each for name in names for each in _MADE_FROM.get(name, ())}
    found = {}
    for name, stored in tables.locate(con).items():
        if (rule := MARTS[name].rule) and (name in names or rule.kind == "labels"):
            found[name] = stored
        else:
            con.execute(f"create temp view {name} as select null as dataset where false")
    return found


def create_plain(
    con: sql.Connection, marts: Mapping[str, str], datasets: Sequence[str], computed: Computed | None
) -> None:
    """With nothing withheld. With no `computed`, each query computes the rows that it asks for."""
    rows = computed.released(marts, ()) if computed else {}
    for name, stored in marts.items():
        notes = "".join(f", null::varchar as {each}" for each in _NOTES if MARTS[name].gains_note)
        source = rows.get(name, f"{stored} where {_among(datasets)}")
        con.execute(f"create or replace temp view {name} as select * {notes} from {source}")


def _among(datasets: Sequence[str]) -> str:
    return f"dataset in ({', '.join(map(sql.literal, datasets))})"


def protect(
    con: sql.Connection,
    structures: Sequence[Structure],
    summed_by: Mapping[str, Sequence[str]],
    policy: Policy,
    marts: Collection[str],
) -> None:
    """`summed_by` has the datasets that are not released whole: see Descriptions."""
    inputs, datasets = Inputs(con, structures, list(summed_by)), [each.dataset for each in structures]
    z = " ".join(f"when {s.own} then {NormalDist().inv_cdf((1 + s.settings['confidence']) / 2)}e0" for s in structures)
    z = f"(case {z} end)"
    share = f"(case {' '.join(f'when {s.own} then {s.caution / 2}' for s in structures)} end)"
    described = Descriptions(con, inputs, policy.threshold)
    sources: dict[str, Callable[[str], str]] = {
        "levels": described.levels,
        "periods": described.periods,
        "sources": described.sources,
        "checks": described.checks,
        "data_issues": described.data_issues,
        "group_index": partial(described.group_index, structures=structures, summed_by=summed_by),
    }
    withholds = sql.scalar(con, "select (select count(*) from released_groups) + (select count(*) from released_ages)")
    if withholds or summed_by:
        by_age, remade = ByAge(con, inputs, policy.threshold, z), Remade(con, inputs, policy.threshold)
        sources |= {
            "cells": by_age.cells,
            "crude_rates": by_age.crude_rates,
            "age_specific_rates": by_age.age_specific_rates,
            "infant_mortality": by_age.infant_mortality,
            "life_tables": by_age.by_band,
            "age_structures": by_age.by_band,
            "gap_benchmarks": by_age.gap_benchmarks,
            "life_expectancy_decomposition": by_age.life_expectancy_decomposition,
            "change_decomposition": by_age.change_decomposition,
            "leading_causes": partial(_leading_causes, inputs),
            "area_ranks": remade.area_ranks,
            "smoothed_rates": remade.smoothed_rates,
        }
    for name, stored in structures[0].computed.released(marts, summed_by).items():
        mart = MARTS[name]
        assert mart.rule
        types = sql.column_types(con, stored)
        source = f"(from ({sources[name](stored)}) where {_among(datasets)})" if name in sources else None
        if mart.rule.kind != "labels" and (withholds or summed_by):
            view = _View(mart, mart.rule, types, policy, partial(rounding.step, types=types, z=z, share=share))
            source = source or f"(from {stored} where {_among(datasets)})"
            if mart.rule.is_of_series and "note" in types:
                source = described.without_rare_periods(source, structures)
            con.execute(f"create or replace temp view {name} as {view.query(con, source, inputs)}")
        else:
            notes = "".join(f", null::varchar as {each}" for each in _NOTES if mart.gains_note)
            con.execute(f"create temp view {name} as select {sql.identifiers(types)} {notes} from {source or stored}")


def _leading_causes(inputs: Inputs, stored: str) -> str:
    """A share needs the figure for all causes, and a cause with no deaths would rank just below all that have some."""
    blanked = dict.fromkeys(("share", "share_min", "share_max"), '"whole status" is distinct from 0')
    blanked |= dict.fromkeys(("rank", "rank_min", "rank_max"), "value_min = 0")
    replaced = ", ".join(
        f"if({inputs.is_protected} and {when}, null, {name}) as {name}" for name, when in blanked.items()
    )
    return f"""
        select * replace ({replaced}) from (
            select rows.*, if(case measure when 'deaths' then "count status" when 'ypll' then "ypll_rate status"
                else "years_lost status" end <= {Status.ROUNDED}, 0, 1) as "whole status"
            from {stored} as rows left join (select "group key", columns(' status$') from released_groups)
                on "group key" = {key_of(inputs.columns, {"cause": "'All'"})}
        )
    """


class _View:
    def __init__(
        self, mart: Mart, rule: Rule, types: dict[str, str], policy: Policy, step: Callable[[Figure], str]
    ) -> None:
        # A warehouse from an older release lacks some.
        mart = replace(mart, figures=tuple(each for each in mart.figures if each.name in types))
        self._mart, self._rule, self._types, self._policy, self._step = mart, rule, types, policy, step
        self._statuses = ", ".join(f'"{kind} status"' for kind in (rule.kind, *rule.apart))
        self._is_rounded = f"{Status.ROUNDED} in ({self._statuses})"
        labels = _HARMLESS.union(mart.key if mart.of_group else ())
        self._figures = [name for name, kind in types.items() if kind != "VARCHAR" and name not in labels]

    def query(self, con: sql.Connection, source: str, inputs: Inputs) -> str:
        mart, rule, given = self._mart, self._rule, sql.column_types(con, source)
        is_open = '"own open range"' if "own open range" in given else '"has open range"'
        # The note that no one died in the oldest band is a count by age.
        has_note = "contains(note_codes, 'no_open_deaths')" if "note_codes" in self._types else "false"
        no_rounding = has_note if mart.figures else "true"
        statuses = ", ".join(
            f'if("{kind} status" = {Status.ROUNDED} and {no_rounding}, {Status.TOO_FEW_TO_WEIGHT}, "{kind} status")'
            f' as "{kind} status"'
            for kind in (rule.kind, *rule.apart)
        )
        steps = "".join(
            f', if({self._is_rounded}, {self._step(figure)}, null) as "step {number}"'
            for number, figure in enumerate(mart.figures)
        )
        # Without a population, a group is stored only if someone in it died.
        is_kept = f'not {inputs.is_protected} or "has people" or ("own count" = 0 and not "is empty")'
        rows = f"""
            select *, {is_open} is true as "is open" {steps}
            from (select * replace ({statuses}) from ({inputs.with_statuses(source, given, rule)}))
            where ({"true" if mart.name in _OF_COUNTS else is_kept})
                and ("{rule.kind} status" <= {Status.ROUNDED} or {rule.first_row})
        """
        values = {name: self._value(name) for name in self._types if name not in _NOTES}
        values |= {name: self._note(place) for place, name in enumerate(_NOTES)}
        names = dict.fromkeys([*self._types, *(_NOTES if mart.gains_note else ())])
        return f"select {', '.join(f'{values[name]} as {sql.identifier(name)}' for name in names)} from ({rows})"

    def _rounded(self, name: str) -> str:
        """A number that the catalogue does not say how to round is withheld."""
        for number, figure in enumerate(self._mart.figures):
            step = f'"step {number}"'
            if name in figure.columns and self._mart.name == "adjusted_rates":
                # Readers set a large group's rate beside those of other sources, so it keeps one decimal.
                return rounding.rounded(name, f'if("is large", least({step}, 0.1), {step})')
            if name in figure.limits:
                end = f"{figure.name}_{'min' if name == figure.limits[0] else 'max'}"
                return rounding.rounded_limit(name, end if end in self._types else figure.name, step)
            if name in figure.columns:
                return rounding.rounded(name, step)
        return "null"

    def _value(self, name: str) -> str:
        mart, value = self._mart, sql.identifier(name)
        if name not in (*self._figures, *mart.telling):
            return value
        kind = next((kind for kind, names in self._rule.apart.items() if name in names), self._rule.kind)
        rounded = value
        if self._types[name] == "DOUBLE" and name not in mart.unweighted:
            rounded = self._rounded(name)
        value = f'case "{kind} status" when {Status.SHOWN} then {value} when {Status.ROUNDED} then {rounded} end'
        is_lower_end = name.endswith(("_min", "ci_lower")) or name in ("reliable", "rank", "rank_max")
        if name in mart.lower_ends or (is_lower_end and not self._rule.inputs):
            return value
        return f'if("is open", null, {value})'

    def _note(self, place: int) -> str:
        """The words or the codes. A row whose figures are all withheld has that reason alone."""
        name, remarks = _NOTES[place], self._policy.remarks()
        own = "null" if self._mart.gains_note else name
        if place == 0 and not self._mart.gains_note:
            own = f"if(contains(note_codes, '{TOO_MANY_DEATHS}'), {meaning(TOO_MANY_DEATHS)}, note)"
        reasons = " ".join(
            f"when {s} then {sql.literal(each[place])}" for s, each in remarks.items() if s > Status.ROUNDED
        )
        reason = f"case greatest({self._statuses}) {reasons} end"
        has_figures = " or ".join(
            f"{sql.identifier(n)} is not null" for n in self._figures if self._types[n] == "DOUBLE"
        )
        rounded = f"{self._is_rounded} and ({has_figures or 'false'})"
        return f"""if(least({self._statuses}) > {Status.ROUNDED}, {reason}, nullif(concat_ws(' ', {reason},
            if("is open", {sql.literal(_OPEN_RANGE[place])}, null), {own},
            if({rounded}, {sql.literal(remarks[Status.ROUNDED][place])}, null)), ''))"""
