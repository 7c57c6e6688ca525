"""What disclosure control knows of a dataset: its levels, periods and ages, and where its counts came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifegap import sql
from lifegap.ages import OPEN_AGE
from lifegap.disclosure.computed import Computed
from lifegap.disclosure.policy import Policy
from lifegap.read.values.causes import Cause
from lifegap.warehouse import inputs, tables
from lifegap.warehouse.axes import AGE_GROUP, Axis, last_whole, lead_cause, periods_of, ranked_causes

# From an age up to, but not including, another.
Span = tuple[float, float]
# The columns of a cell that hold its span.
AGES = ["age_from", "age_to"]
ALL_AGES: Span = (-1, OPEN_AGE)
INFANTS: dict[str, Span] = {"infant": (0, 1), "neonatal": (0, 28 / 365), "postneonatal": (28 / 365, 1)}
# SQL for each end of the span of a row of `infant_mortality`.
INFANT_FROM, INFANT_TO = (
    f"case measure {' '.join(f'when {sql.literal(name)} then {span[end]}e0' for name, span in INFANTS.items())} end"
    for end in (0, 1)
)
TEN_YEAR_CUTS = (1, 5, 15, 25, 35, 45, 55, 65, 75, 85)
BROAD_CUTS = (45, 65, 75, 85)

# With these warnings, a range is of deaths whose cause is in doubt, and its lower end is a count.
_CAUSES_IN_DOUBT = (
    "no_code",
    "heaped_under_r99",
    "nature_of_injury",
    "split_categories",
    "cause_limits",
    "codes_unlisted",
)
_ALWAYS = ("period", "area", "cause")
_RECORDS = ("list of deaths", "IJE mortality records", "NCHS multiple-cause records")


@dataclass(frozen=True)
class Region:
    """The deaths that one figure of a saved question is made from."""

    # By dimension, the levels that it adds up.
    levels: Mapping[str, Sequence[str]]
    span: Span
    # Where its cause is not one of the dataset's, the codes.
    codes: str | None = None


def key_of(columns: list[str], labels: Mapping[str, str] | None = None) -> str:
    """SQL for the number that stands for a row's group, with `labels` in place of its own."""
    return f"hash({', '.join((labels or {}).get(name, sql.identifier(name)) for name in columns)})"


class Structure:
    def __init__(
        self, con: sql.Connection, dataset: str, policy: Policy, axes: Mapping[str, Axis], computed: Computed
    ) -> None:
        self.con, self.dataset, self.policy, self.computed = con, dataset, policy, computed
        self.own = f"dataset = {sql.literal(dataset)}"
        self.axes = dict(axes)
        self.columns = ["dataset", *self.axes]
        self.periods = periods_of(con, dataset)
        (self.settings,) = sql.records(con, f"from warehouse.main.datasets where {self.own}")
        self._formats: list[str] = sql.column(con, f"select format from warehouse.main.sources where {self.own}")
        self.is_of_records = any(each in _RECORDS for each in self._formats)
        self.groupings = [name for name, axis in self.axes.items() if axis.members]
        others = (*_ALWAYS, AGE_GROUP, *self.groupings)
        self.people = [name for name, axis in self.axes.items() if name not in others and len(axis.present) > 1]
        # The regions of each saved question, and the causes that they define. See asked.py.
        self.asked: list[Sequence[Region]] = []
        self.asked_causes: dict[str, Cause] = {}

    @property
    def varied(self) -> dict[str, Axis]:
        """The dimensions that tell its groups apart, by their columns in the frame of cells. Age groups are no part."""
        return {
            name if name in _ALWAYS else f"by {name}": axis
            for name, axis in self.axes.items()
            if name in _ALWAYS or (len(axis.levels) > 1 and name != AGE_GROUP)
        }

    @property
    def places(self) -> list[str]:
        """The columns of the area and of its groupings."""
        return ["area", *(column for column, axis in self.varied.items() if axis.members)]

    @property
    def is_named(self) -> str:
        """SQL for whether a group is in no residual category, such as unknown sex."""
        tests = (
            f"{sql.identifier(name)} != {sql.literal(level)}"
            for name, axis in self.axes.items()
            for level in sorted(axis.leftovers)
        )
        return f"({' and '.join(tests) or 'true'})"

    @cached_property
    def days(self) -> dict[str, Span]:
        """For each period that has dates, the number of its first day and of the day after its last."""
        dated = ((each.label, each.starts_on, each.ends_on) for each in self.periods)
        days = {label: (first.toordinal(), last.toordinal() + 1) for label, first, last in dated if first and last}
        # A year has no deaths before its first month or after its last, whatever its dates, and an outsider knows that.
        starts, ends = {}, {}
        for year in (each.label for each in self.periods if each.kind == "year" and not each.is_from_months):
            if months := [
                days[each.label]
                for each in self.periods
                if each.kind == "month" and each.is_from_months and each.label[:4] == year
            ]:
                starts[days[year][0]], ends[days[year][1]] = months[0][0], months[-1][1]
        return {
            label: (first, end) if label in self.from_months else (starts.get(first, first), ends.get(end, end))
            for label, (first, end) in days.items()
        }

    @cached_property
    def from_months(self) -> set[str]:
        """The periods that the setting months_from added. They are released only where a table names them."""
        return {each.label for each in self.periods if each.is_from_months}

    @property
    def last_period(self) -> str:
        return last_whole(self.periods, self.axes["period"].present)

    @cached_property
    def windows(self) -> set[str]:
        """The periods that hold others, leaving aside those from months."""
        days = {label: own for label, own in self.days.items() if label not in self.from_months}
        spans = set(days.values())
        return {
            label
            for label, own in days.items()
            if any(own != each and own[0] <= each[0] and each[1] <= own[1] for each in spans)
        }

    @cached_property
    def given(self) -> inputs.Inputs:
        return inputs.of(self.con, self.dataset, self.axes["area"].total)

    @cached_property
    def threshold(self) -> float:
        """A count that was corrected for misclassified race can be divided back, so its threshold is as much higher."""
        return self.policy.threshold * max(1.0, self.given.largest_race_ratio or 1.0)

    def is_small(self, deaths: ArrayLike) -> NDArray[np.bool_]:
        return np.asarray((np.asarray(deaths) > 1e-6) & (np.asarray(deaths) < self.threshold - 1e-6))

    @cached_property
    def has_causes_in_doubt(self) -> bool:
        query = f"select count(*) from warehouse.main.data_issues where {self.own} and code in {_CAUSES_IN_DOUBT}"
        return bool(sql.scalar(self.con, query))

    @cached_property
    def is_public(self) -> bool:
        """Whether CDC has itself published all of its deaths, so that nothing here could protect them."""
        if set(self._formats) == {"CDC WONDER"}:
            return True
        # NCHS's COVID-19 files have small counts for the nation alone. Any others are from the user's own table.
        is_covid = lead_cause(self.con, self.dataset) == "COVID-19"
        return is_covid and (self.given.least_local_count or np.inf) >= self.threshold

    def leave_out_rare_levels(self) -> set[str]:
        """In death records, a cause is a level only if someone died of it, and so is any level with no population.

        Those that never reach the threshold are left out, like those with no deaths. Returns their labels.
        """
        rare: set[str] = set()
        if not self.is_of_records or self.policy.exempt_whole_area:
            return rare
        partial = {period.label for period in self.periods if period.is_partial}
        for name, axis in self.axes.items():
            if name == AGE_GROUP or len(axis.present) < 2:
                continue
            query = f"""
                select {sql.identifier(name)}, count(population) > 0 from memory.computed.crude_rates
                where {self.own} and not list_contains(cast(? as varchar[]), period)
                group by 1 having max(deaths_min) < {self.threshold}
            """
            own = {
                level
                for level, has_people in self.con.execute(
                    query, [[] if name == "period" else sorted(self.from_months)]
                ).fetchall()
                if name == "cause" or not has_people or (name == "period" and level in partial)
            } - {axis.total}
            if len(own) < len(axis.present):
                self.axes[name] = replace(axis, present=[level for level in axis.present if level not in own])
                rare |= own
        return rare

    @cached_property
    def ranked_causes(self) -> dict[str, list[str]]:
        """By cause list. A dataset's own causes are the list ''."""
        return ranked_causes(self.con, self.dataset, self.axes)

    @cached_property
    def age_groups(self) -> dict[str, Span]:
        if AGE_GROUP not in self.axes:
            return {}
        query = f"""
            select {AGE_GROUP}, min(coalesce(age_from, 0)), max(coalesce(age_to, {OPEN_AGE}))
            from memory.computed.crude_rates where {self.own} and {AGE_GROUP} != 'All' group by 1 order by 1
        """
        return {label: (first, end) for label, first, end in self.con.execute(query).fetchall()}

    @cached_property
    def infants(self) -> dict[str, Span]:
        if "infant_mortality" not in tables.locate(self.con):
            return {}
        query = (
            f"select distinct measure from memory.computed.infant_mortality where {self.own} and deaths_min is not null"
        )
        return {measure: INFANTS[measure] for measure in sorted(sql.column(self.con, query))}

    @cached_property
    def cuts(self) -> list[int]:
        """The ages at which most groups' bands can be cut, with both ends. No band with people or deaths spans them.

        A list of deaths with no population can be cut at any age, although it has bands only where someone died.
        """
        query = f"""
            select age_from, coalesce(age_to, {OPEN_AGE}), count(*),
                count(*) filter (population is not null or deaths_max is distinct from 0)
            from memory.computed.cells where {self.own} and age_from is not null group by all
        """
        bands = self.con.execute(query).fetchall()
        if not bands:
            return []
        first, last = min(band[0] for band in bands), max(band[1] for band in bands)
        edges = {age for band in bands for age in band[:2]}
        if self.is_of_records and not self.has_population:
            edges = set(range(first, 101))

        def is_cut(age: int) -> bool:
            across = sum(used for start, end, _, used in bands if start < age < end)
            return bool(across <= sum(rows for start, _, rows, _ in bands if start == age))

        return sorted({first, last, *filter(is_cut, edges)})

    @cached_property
    def has_population(self) -> bool:
        query = f"select count(population) from memory.computed.crude_rates where {self.own}"
        return bool(sql.scalar(self.con, query))

    def spans(self, ages: Sequence[int]) -> list[Span]:
        """The dataset's ages, cut as near to these as its bands allow. Empty if it has no ages."""
        if not (inner := self.cuts[1:-1]):
            return []
        nearest = {min(inner, key=lambda cut: abs(cut - age)) for age in ages if self.cuts[0] < age < self.cuts[-1]}
        return list(pairwise(sorted({self.cuts[0], self.cuts[-1], *(nearest or inner[:1])})))

    @cached_property
    def bands(self) -> list[Span]:
        return self.spans(self.cuts)

    @property
    def broad_ages(self) -> list[Span]:
        return self.bands if self.policy.exact else self.spans(BROAD_CUTS)

    @property
    def ten_year_ages(self) -> list[Span]:
        """Where the data has no finer bands, the youngest are released together.

        Otherwise a group could have just a few withheld bands, and its figures weighted by age would tell them apart.
        """
        if self.policy.exact:
            return self.bands
        return self.spans([age for age in TEN_YEAR_CUTS if self.has_finer_bands or age >= 35])

    @property
    def has_finer_bands(self) -> bool:
        """Whether the ten-year groups of the young hold several bands each."""
        return {10, 20} <= set(self.cuts) or self.cuts[:1] >= [25]

    @property
    def caution(self) -> int:
        """Fewer bands are easier to solve for, so wide ones double the rounding and the deaths for years lost."""
        return 1 if self.has_finer_bands else 2

    def whole(self, name: str) -> list[str]:
        """The levels that stand for a dimension which is not divided: its total, or all where it has none."""
        axis = self.axes[name]
        return [axis.total] if axis.total in axis.present else axis.present
