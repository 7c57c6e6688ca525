"""Ranks and smoothed rates, made again without the withheld counts. No rounding could keep those out of them.

Each function gives SQL in place of the stored table.
"""

from dataclasses import asdict

import pandas as pd

from lifegap import sql
from lifegap.disclosure.inputs import Inputs
from lifegap.disclosure.policy import Status
from lifegap.disclosure.structure import key_of
from lifegap.warehouse import tables

_AT_FIRST_AGE = "qualify age_from = min(age_from) over (partition by key)"
_VALUES = ("value", "ci_lower", "ci_upper", "value_min", "value_max")
# Each measure's published view, its column there and what its limits' names start with.
MEASURES = {
    "adjusted_rate": ("adjusted_rates", "rate", ""),
    "ypll_rate": ("ypll", "adjusted_rate", "adjusted_rate_"),
    "life_expectancy": ("life_expectancy", "years", ""),
    "smoothed_life_expectancy": ("smoothed_life_expectancy", "years", ""),
    "crude_rate": ("crude_rates", "rate", ""),
}


class Remade:
    def __init__(self, con: sql.Connection, inputs: Inputs, threshold: int) -> None:
        self._con, self._threshold, self._columns, self._own = con, threshold, inputs.columns, inputs.is_protected
        self._key, self._parent = key_of(self._columns), key_of(self._columns, inputs.along("parent"))

    def _with_sibling_sets(self, stored: str) -> str:
        levels = tables.find(self._con, "levels")
        level = " ".join(f"when {sql.literal(name)} then {sql.identifier(name)}" for name in self._columns)
        return f"""
            select *, {self._key} as "key flag", {self._parent} as "parent key", hash("parent key", dimension, (
                select max(breakdown) from {levels} as "the levels"
                where ("the levels".dataset, "the levels".dimension, "the levels".level)
                    = (stored.dataset, stored.dimension, stored."own level")
            )) as "siblings key"
            from (select *, case dimension {level} end as "own level" from {stored} where {self._own}) as stored
        """

    def area_ranks(self, stored: str) -> str:
        """From the figures as they are published."""
        published = " union all ".join(
            f"""
            select {self._key} as key, '{measure}' as measure,
                {"standard" if view in ("adjusted_rates", "ypll") else "''"} as standard,
                {column} as value, {limits}ci_lower as ci_lower, {limits}ci_upper as ci_upper,
                {column}{"" if view.startswith("smoothed") else "_min"} as value_min,
                {column}{"" if view.startswith("smoothed") else "_max"} as value_max, note, note_codes
            from {view} {_AT_FIRST_AGE if "life_expectancy" in view else ""}
            """
            for measure, (view, column, limits) in MEASURES.items()
            if view in tables.locate(self._con)
        )
        return f"""
            with published as ({published}),
            figures as materialized (
                select stored.* replace (
                    {", ".join(f"own.{name} as {name}" for name in (*_VALUES, "note", "note_codes"))},
                    parent.value as parent_value
                ), hash("siblings key", stored.measure, stored.standard) as "rank key",
                    hash("rank key", "key flag") as row_key
                from ({self._with_sibling_sets(stored)}) as stored
                join published as own on (own.key, own.measure, own.standard)
                    = ("key flag", stored.measure, coalesce(stored.standard, ''))
                left join published as parent on (parent.key, parent.measure, parent.standard)
                    = ("parent key", replace(stored.measure, 'smoothed_', ''), coalesce(stored.standard, ''))
            ),
            keyed as (select row_key, "rank key" as sibling_set, {", ".join(_VALUES)} from figures),
            ranks as (from warehouse.formula.ranks_of(keyed))
            select figures.* exclude ("key flag") replace (
                {", ".join(f"ranks.{name} as {name}" for name in ("rank", "rank_lower", "rank_upper", "areas"))},
                nullif(concat_ws(' ', note, (warehouse.say.ranges_ranked(ranges)).words, if(ranks.areas < figures.areas,
                    'Ranked without ' || (figures.areas - ranks.areas) || ' withheld area(s).', null)), '') as note,
                nullif(concat_ws(' ', note_codes, (warehouse.say.ranges_ranked(ranges)).codes,
                    if(ranks.areas < figures.areas, 'fewer_ranked', null)), '') as note_codes
            ), if(value_min is null and contains(note_codes, 'withheld'), {Status.TOO_FEW_TO_WEIGHT}, 0) as "own status"
            from figures left join ranks using (row_key)
            union all by name
            from {stored} where not {self._own}
        """

    def smoothed_rates(self, stored: str) -> str:
        """A withheld total enters the fit as if the source had hidden it, in the range that its reason gives."""
        threshold, small, large = self._threshold, Status.PRIMARY, Status.SECONDARY
        rows = self._con.execute(
            f"""
            select distinct "siblings key", "key flag", expected, confidence,
                case "count status" when 0 then low when {small} then 1 when {large} then {threshold} else 0 end as low,
                case "count status" when 0 then high when {small} then {threshold - 1} else 'inf' end as high
            from ({self._with_sibling_sets(stored)})
            join (
                select {self._key} as "key flag", deaths_min as low, deaths_max as high from memory.computed.crude_rates
            ) using ("key flag")
            join (select dataset, confidence from warehouse.main.datasets) using (dataset)
            left join (select "group key" as "key flag", "count status" from released_groups) using ("key flag")
            where smr is not null
            window siblings as (partition by "siblings key")
            qualify bool_or("count status" is distinct from 0) over siblings
                and bool_or("count status" = 0) over siblings
            order by all
            """
        ).df()
        if rows.empty:
            return f"from {stored}"
        self._con.register("fitted_again", pd.concat(map(_fitted, (each for _, each in rows.groupby("siblings key")))))
        fitted = {
            "smr": "smr",
            "smr_ci_lower": "smr_lower",
            "smr_ci_upper": "smr_upper",
            "prior_weight": "prior_weight",
        }
        values = {name: f"again.{column}" for name, column in fitted.items()}
        values |= {
            name: f"{values[f'smr_{name}'.removesuffix('_rate')]} * parent_rate" for name in ("rate", *_VALUES[1:3])
        }
        old, new = (
            f"(warehouse.say.smoothed({outcome}, standard is not null))"
            for outcome in ("if(contains(note_codes, 'no_spread'), 'no_spread', 'fitted')", "outcome")
        )
        values |= {
            "reliable": "smr_upper - smr_lower <= again.smr",
            "note": f"replace(note, {old}.words, {new}.words) || ' Fitted without the withheld counts.'",
            "note_codes": f"replace(note_codes, {old}.codes, {new}.codes) || ' fitted_again'",
        }
        replaced = ", ".join(f"if(outcome is null, stored.{name}, {value}) as {name}" for name, value in values.items())
        return f"""
            select stored.* replace ({replaced})
            from {stored} as stored left join fitted_again as again on "key flag" = {self._key}
        """


def _fitted(rows: pd.DataFrame) -> pd.DataFrame:
    from lifegap.fits.smoothing.prior import smooth_totals

    low, high, expected = (rows[name].to_numpy(float) for name in ("low", "high", "expected"))
    return pd.DataFrame(
        {"key flag": rows["key flag"], **asdict(smooth_totals(low, high, expected, rows["confidence"].max()))}
    )
