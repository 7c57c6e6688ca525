"""Writes each dataset's decision to the temporary tables that the published views read.

`ruled_groups` has the groups that lose something or have no deaths, `withheld_cells` the withheld rows by age, and
`broad_groups` the ages that part the rows of a group that is shown in broad ages.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lifegap import sql
from lifegap.ages import OPEN_AGE, UNKNOWN_AGE
from lifegap.publish.rule import Rule
from lifegap.publish.rule.counts import NEONATAL_AGE, Flags, key_of, load
from lifegap.publish.rule.decision import Decision
from lifegap.warehouse.axes import AGE_GROUP, Axis, Period, has_raw, lead_cause, periods_of

# In `withheld_cells`, the age_from of each row of infant_mortality, and the ages that it counts.
INFANTS = {"infant": (-10, 0, 1), "neonatal": (-11, 0, NEONATAL_AGE), "postneonatal": (-12, NEONATAL_AGE, 1)}
CUTS = ("cut_1", "cut_2", "cut_3", "cut_4")
_FLAGS = (
    "total",
    "by_age",
    "young",
    "old",
    "is_broad",
    "is_thin",
    "keeps_rate",
    "is_given_away",
    "is_empty",
    "is_leftover",
    "is_whole",
    "in_series",
)
# Life expectancy is also given from this age.
_OLD = 65
# With fewer bands, a step of rounding in a small group's YPLL is often no more than a move of one death.
_MANY_BANDS = 15


def record(con: sql.Connection, datasets: Mapping[str, Mapping[str, Axis]], rule: Rule) -> dict[str, list[int]]:
    """Returns the ages that part the broad groups, for each dataset that is not shown by single bands."""
    columns = ["dataset", *next(iter(datasets.values()))]
    con.execute(
        f"""
        create temp table group_flags (key ubigint, depth integer, {", ".join(f"{n} boolean" for n in _FLAGS)});
        create temp table withheld_cells (key ubigint, age_from integer);
        create temp table broad_groups (key ubigint, {", ".join(f"{name} integer" for name in CUTS)})
        """
    )
    broad_ages = {name: _of_dataset(con, name, axes, rule) for name, axes in datasets.items() if rule.applies}
    con.execute(
        f"""
        create temp table ruled_groups as
        select {sql.identifiers(columns)}, deaths_max as "deaths flag",
            {", ".join(f'flags.{n} as "{n} flag"' for n in ("key", "depth", *_FLAGS))}
        from warehouse.main.crude_rates join group_flags as flags on flags.key = {_own_key(columns)};
        drop table group_flags
        """
    )
    return {name: ages for name, ages in broad_ages.items() if ages is not None}


def _own_key(columns: list[str]) -> str:
    return key_of(columns, {name: f"crude_rates.{sql.identifier(name)}" for name in columns})


def _of_dataset(con: sql.Connection, dataset: str, axes: Mapping[str, Axis], rule: Rule) -> list[int] | None:
    # A count that was corrected for misclassification can be divided back.
    query = "select max(value) from lifegap_raw.schedules where dataset = ? and kind = 'race_ratio'"
    below = rule.below * max(1, (has_raw(con) and sql.scalar(con, query, [dataset])) or 1) - 1e-9
    # NCHS itself publishes its small national counts, so hiding others beside them would protect nothing.
    is_public = lead_cause(con, dataset) == "COVID-19" and not sql.scalar(
        con,
        "select count(*) from lifegap_raw.counts where dataset = ? and deaths_max < ? and deaths_min = deaths_max"
        " and deaths_min > 0 and area is distinct from nullif(?, 'All')",
        [dataset, below, axes["area"].total],
    )
    counts = load(con, dataset, axes)
    if not len(counts.totals):
        return None
    periods = periods_of(con, dataset)
    decision = Decision(counts, axes, periods, below, is_public)
    if rule.exact or is_public:
        decision.by_single_bands()
    else:
        decision.by_broad_ages()
    (settings,) = sql.records(con, "from warehouse.main.datasets where dataset = ?", [dataset])
    kinds = _kinds(axes, periods, decision, bool(settings.get("pools")))
    for _, rows in counts.rows.groupby(["age_from", "age_to", "is_all_ages"]):
        first, end, is_all_ages = rows[["age_from", "age_to", "is_all_ages"]].iloc[0]
        span = _Span(decision, 0, OPEN_AGE, True) if is_all_ages else _Span(decision, first, end, False)
        group, keys = rows.group.to_numpy(), rows.key.to_numpy()
        flags = pd.DataFrame(
            {
                name: each[group]
                for name, each in (
                    span.flags(settings["ypll_age"], np.inf if rule.strict else rule.large) | kinds
                ).items()
            }
        )
        _add(con, "group_flags", flags.assign(key=keys)[flags.total | flags.by_age | flags.is_empty])
        for age, is_withheld in span.cells():
            _add(con, "withheld_cells", pd.DataFrame({"key": keys[is_withheld[group]], "age_from": age}))
        cuts = pd.DataFrame({name: each[group] for name, each in zip(CUTS, span.cuts(), strict=False)} | {"key": keys})
        _add(con, "broad_groups", cuts[span.is_broad[group]])
    return None if rule.exact or is_public else sorted(decision.broad_ages)


def _add(con: sql.Connection, table: str, rows: pd.DataFrame) -> None:
    if len(rows):
        con.register("new_rows", rows)
        con.execute(f"insert into {table} by name from new_rows")
        con.unregister("new_rows")


def _kinds(
    axes: Mapping[str, Axis], periods: list[Period], decision: Decision, has_pools: bool
) -> dict[str, np.ndarray]:
    """What the rules need to know of a group, apart from its counts."""
    codes = decision.counts.codes
    divided = {name: each > 0 for name, each in codes.items() if name not in ("period", "cause", AGE_GROUP)}
    has_years = has_pools and any(period.length == "12 months" for period in periods)
    unfitted = [each.label for each in periods if each.is_partial or (has_years and each.length != "12 months")]
    return {
        "depth": np.sum([each for name, each in divided.items() if name != "area" and not axes[name].members], axis=0),
        "is_whole": ~np.any([each for name, each in divided.items() if name != "sex"], axis=0),
        "is_leftover": decision.counts.is_leftover,
        "in_series": ~np.isin(axes["period"].levels, unfitted)[codes["period"]],
    }


class _Span:
    """The decision for every group, in one age group or over all ages."""

    def __init__(self, decision: Decision, first: int, end: int, is_all_ages: bool) -> None:
        self._decision, self._first, self._end, self._is_all_ages = decision, first, end, is_all_ages
        spans = decision.spans
        # An age group that cuts a shared band is not protected by the others' complements.
        cuts_a_band = decision.merged_bands.any(axis=1) & np.isnan(spans.deaths(first, end))
        self._is_unknown = spans.is_withheld(first, end) | cuts_a_band
        self._total = decision.has_no_total | (self._is_unknown & (not is_all_ages))
        self._deaths = decision.counts.totals if is_all_ages else spans.deaths(first, end)
        self._is_empty = ~self._total & (self._deaths < 1e-6)
        self.is_broad: Flags = decision.is_broad & ~self._is_empty

    def flags(self, ypll_age: int, large: float) -> dict[str, Flags]:
        decision = self._decision
        is_thin = self.is_broad & (decision.is_solvable | (self._deaths < 10 * decision.below - 1e-6))
        has_few_bands = (~decision.counts.is_inside[:, :-1]).sum(axis=1) < _MANY_BANDS
        has_few_bands |= self._first > 0 or self._end < ypll_age
        return {
            "total": self._total,
            "by_age": self.is_broad | (self._bands(self._first, self._end)[0] > 0),
            "young": self._is_told(self._first, min(self._end, ypll_age)) | (is_thin & has_few_bands),
            "old": self._is_told(max(self._first, _OLD), self._end),
            "is_broad": self.is_broad,
            "is_thin": is_thin,
            "keeps_rate": self._total & decision.is_broad & (self._deaths >= large),
            "is_given_away": decision.is_given_away & self._is_all_ages,
            "is_empty": self._is_empty,
        }

    def _bands(self, first: int, end: int) -> tuple[np.ndarray, np.ndarray]:
        """How many of the bands that start at these ages are withheld, and the deaths in all of them."""
        counts = self._decision.counts
        within = (counts.ages >= first) & (counts.ages < end)
        return self._decision.hidden_bands[:, within].sum(axis=1), counts.bands[:, within].sum(axis=1)

    def _is_told(self, first: int, end: int) -> Flags:
        """Whether a weighted sum over these ages alone would give a count away."""
        decision, (hidden, deaths) = self._decision, self._bands(first, end)
        is_few = deaths < decision.below
        in_broad = self.is_broad & is_few & ~decision.spans.is_known_empty(first, end) & (first < end)
        return np.asarray(in_broad | ((hidden == 1) & (not decision.is_public)) | ((hidden > 0) & is_few))

    def cells(self) -> list[tuple[int, Flags]]:
        decision, counts, spans = self._decision, self._decision.counts, self._decision.spans
        # A broad group that shows no ages has one row, which starts where its bands do.
        has_none = self.is_broad & (self._is_unknown | self._total)
        starts = {*counts.ages[:1], self._first, *counts.rows.age_from.unique()}
        found = [
            (int(age), decision.hidden_bands[:, place] | has_none)
            for place, age in enumerate(counts.ages)
            if self._first <= age < self._end and (age in starts or decision.hidden_bands.any())
        ]
        if self._is_all_ages:
            found.append((UNKNOWN_AGE, decision.is_small(counts.unknown_ages) | self._is_unknown | self._total))
            for code, first, end in INFANTS.values():
                if {first, end} <= {0, *counts.infants}:
                    found.append((code, spans.is_withheld(first, end)))
        return found

    def cuts(self) -> list[np.ndarray]:
        spans, shows_ages = self._decision.spans, ~self._is_unknown & ~self._total
        ages = self._decision.broad_ages
        found = [np.where(shows_ages & spans.is_known(self._first, age), age, OPEN_AGE) for age in ages]
        return found + [np.full(len(shows_ages), OPEN_AGE)] * (len(CUTS) - len(ages))
