"""The table burden_bounds: each racial group's bounds, for each area that has enough deaths."""

import hashlib
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from lifegap.ages import OPEN_AGE
from lifegap.fits import notes, progress
from lifegap.fits.bounds import Array, Counts, Draws, Mask, Weight
from lifegap.fits.notes import Note
from lifegap.fits.relations import Table, group_columns
from lifegap.origins import may_be

AGES = 133
MEASURES = (
    "deaths",
    "death_share",
    "ypll",
    "ypll_share",
    "adjusted_ypll_rate",
    "adjusted_death_rate",
    "ypll_rate_ratio",
    "death_rate_ratio",
)
_MEANING = Note("bounds_only", "Bounds on what is hidden, not on sampling error.")
_TO_REFERENCE = Note(
    "unknown_to_reference",
    "The lower bound gives the reference the deaths of unknown race that could be its own. Xu et al. leave them out.",
)
# The measures of years lost that get a verdict, and the measure of deaths that each is set against.
_OF_DEATHS = {"ypll_share": "death_share", "ypll_rate_ratio": "death_rate_ratio"}
# A death of unknown age is put in a band of its own, which weighs nothing by age.
_UNKNOWN_AGE = (AGES - 1, AGES)
# A measure that is no ratio has its own group on both sides.
_SIDES, _SUMS = ("own", "other"), ("deaths", "total", "variance", "top_weight")

Row = dict[Any, Any]
# Rows of (age_from, age_to, low, high).
Bands = Array
Interval = tuple[float, float]


def burden_bounds(groups: pd.DataFrame, cells: pd.DataFrame, standards: pd.DataFrame) -> Table:
    columns = group_columns(groups)
    numbers = dict.fromkeys(["ci_lower", "ci_upper", "population_share"], "double")
    table = Table(
        dict.fromkeys([*columns, "measure", "standard"], "varchar")
        | numbers
        | dict.fromkeys(["representation", "note", "note_codes", "against_deaths", "verdict"], "varchar"),
        formulas={"reliable": f"{is_reliable('own')} and {is_reliable('other')}"},
        arguments={"reliability": "varchar"} | {f"{side}_{name}": "double" for side in _SIDES for name in _SUMS},
    )
    cells = cells.sort_values("age_from")
    values = cells[["age_from", "age_to", "low", "high"]].to_numpy(dtype=float, na_value=np.nan)
    found = {key: values[rows] for key, rows in cells.groupby(["group_id", "kind"]).indices.items()}
    weights = {
        key: part.sort_values("age_from")[["age_from", "age_to", "population"]].to_numpy(dtype=float)
        for key, part in standards.groupby(["dataset_id", "standard"])
    }
    areas: dict[int, list[Row]] = {}
    for row in groups.sort_values("race_ethnicity").to_dict("records"):
        areas.setdefault(row["whole_race_id"], []).append(row)
    for done, races in enumerate(areas.values()):
        progress.report("Bounds", done, len(areas))
        area = _Area(races, found, weights.get((races[0]["dataset_id"], races[0]["standard"]), np.empty((0, 3))))
        for race, result in area.rows():
            table.rows.append({name: race[name] for name in columns} | result)
    return table


def is_reliable(side: str) -> str:
    """SQL for a weighted sum of deaths, by Fay and Feuer's interval. Deaths that weigh nothing do not count."""
    deaths, total, variance, top_weight = (f"{side}_{name}" for name in _SUMS)
    limits = f"formula.fay_feuer_limits({total}, {variance}, {total}, {variance}, {top_weight}, 0.95)"
    width = f"list_reduce({limits}, lambda lower, upper: upper - lower)"
    return f"formula.is_reliable(reliability, {deaths}, {width} / nullif({total}, 0))"


def _rate_weights(population: Bands | None, standard: Array, deaths: Bands) -> Array | None:
    """What a death at each age adds to the adjusted rate, on the finest bands that the population has."""
    if population is None or np.isnan(population[:, 2]).any() or not len(standard):
        return None
    first, last = population[0, 0], population[-1, 1]
    # The ages within an open band are not drawn, so nothing is cut there.
    top = deaths[-1, 0] if deaths[-1, 1] == OPEN_AGE else last
    shared = {*population[:, 0], last} & {*standard[:, 0], standard[-1, 1]}
    cuts = sorted(cut for cut in shared if cut <= top or cut == last)
    if len(cuts) < 3 or cuts[0] != first or cuts[-1] != last:
        return None
    weights = np.zeros(AGES)
    covered = standard[(standard[:, 0] >= first) & (standard[:, 0] < last), 2].sum()
    for start, end in pairwise(cuts):
        people, share = (
            bands[(bands[:, 0] >= start) & (bands[:, 0] < end), 2].sum() for bands in (population, standard)
        )
        weights[int(start) : int(min(end, AGES - 1))] = 1e5 * share / covered / people if people else np.nan
    return weights


def _representation(interval: Interval, neutral: Interval) -> str | None:
    if math.isnan(interval[0] + neutral[0]):
        return None
    if interval[0] > neutral[1] * (1 + 1e-12):
        return "over-represented"
    return "under-represented" if interval[1] < neutral[0] * (1 - 1e-12) else "indistinguishable"


def verdict(years: Interval, deaths: Interval, neutral: float) -> tuple[str | None, str | None]:
    """Where the bounds of years lost lie against those of deaths, and what that does to the disparity.

    `neutral` is the value at which there is no disparity. An upper bound of NaN is no bound.
    """
    sides = _representation(years, (neutral, neutral)), _representation(deaths, (neutral, neutral))
    if None in sides:
        return None, None
    place = {"over-represented": "above", "under-represented": "below"}.get(str(_representation(years, deaths)))
    if place is None:
        return "overlaps", "equals"
    if set(sides) == {"over-represented", "under-represented"}:
        return place, "reverses"
    return place, "exceeds" if sides[0] == _representation(years, deaths) else "falls short"


class _Area:
    def __init__(self, races: list[Row], cells: dict[Any, Bands], standard: Array) -> None:
        self.races, self.first = races, races[0]
        self.unknown = np.array([race["is_unknown_race"] for race in races])
        names = [race["race_ethnicity"] for race in races]
        # For each group, the deaths of unknown race or origin that could be its own.
        self.claims = self.unknown & np.array([[may_be(other, name, names) for other in names] for name in names])
        self.everyone = np.ones(len(races), dtype=bool)
        self.tail = (1 - self.first["confidence"]) / 2
        deaths = [cells[race["group_id"], "deaths"] for race in races]
        unaged = [cells.get((race["group_id"], "unknown_age"), np.zeros((1, 4))) for race in races]
        both = np.array([np.vstack(pair) for pair in zip(deaths, unaged, strict=True)])
        both[self.unknown] = np.nan_to_num(both[self.unknown])
        low, high = both[:, :, 2], both[:, :, 3]
        self.counts = Counts(low, high, (self.first["total_min"], self.first["total_max"]), self.first["total_is_sum"])
        self.problem = self._problem()
        if self.problem:
            return
        limit = self.first["ypll_age"]
        self.has_ypll = deaths[0][-1, 1] != OPEN_AGE or deaths[0][-1, 0] >= limit
        bands = [(int(start), int(start + 1 if end == OPEN_AGE else end)) for start, end, _, _ in deaths[0]]
        self.rates: dict[int, tuple[Weight, Weight] | None] = {}
        cuts: set[int] = set()
        for index, group_id in [*enumerate(race["group_id"] for race in races), (-1, self.first["whole_race_id"])]:
            weights = _rate_weights(cells.get((group_id, "population")), standard, deaths[0])
            reached = (high.sum(axis=0) if index < 0 else high[index] + high[self.claims[index]].sum(0))[:-1] > 0
            if weights is None or any(
                np.isnan(weights[a:b]).any() for (a, b), used in zip(bands, reached, strict=True) if used
            ):
                self.rates[index] = None
                continue
            weights = np.nan_to_num(weights)
            self.rates[index] = Weight(weights), Weight(weights, by_years=True)
            cuts |= set(map(int, np.flatnonzero(np.diff(weights)) + 1))
        aged = (np.arange(AGES) < AGES - 1).astype(float)
        self.plain = Weight(np.ones(AGES)), Weight(aged, by_years=True)
        # Seeded by the area's labels, so that no other area or dataset changes its result.
        name = int.from_bytes(hashlib.sha256(self.first["name"].encode()).digest()[:8])
        rng = np.random.default_rng([self.first["seed"], name])
        self.draws = Draws(self.counts, [*bands, _UNKNOWN_AGE], sorted(cuts), limit, self.first["draws"], rng)

    def _problem(self) -> Note | None:
        for race in self.races:
            if (problem := notes.from_sql(race["problem"])) and not race["is_unknown_race"]:
                return problem
        if np.isnan(self.counts.low).any():
            return Note("no_death_count", "A racial group has no death count for some age band.")
        if not self.counts.is_possible:
            return Note(
                "unmatched_total",
                f"The total for {self.first['name']} cannot be reached by its cells:"
                " some deaths are in no cell, or in two.",
            )
        return None

    def _interval(
        self, own: Any, weight: Weight, against: tuple[Any, Weight] | None = None, scale: float = 1
    ) -> Interval:
        """Deaths that could be the group's go to it for its most. For its least they go to those it is set against."""
        if weight.by_years and not self.has_ypll:
            return math.nan, math.nan
        rivals = against and (self._at_most(against[0]), against[1])
        least = self.draws.bound(-1, self.tail, (own, weight), rivals)
        return scale * least, scale * self.draws.bound(1, self.tail, (self._at_most(own), weight), against)

    def _at_most(self, races: Mask) -> Mask:
        found: Mask = races | self.claims[races].any(axis=0)
        return found

    def _weighted_deaths(self, measure: str, index: int, reference: int | None) -> Row:
        """Of the fewest deaths that the group, and a ratio's reference, can have had. They decide `reliable`."""
        found: Row = {"reliability": self.first["reliability"]}
        other = reference if measure.endswith("ratio") and reference is not None else index
        for side, race in zip(_SIDES, (index, other), strict=True):
            by_age, deaths = self.rates[race] if "rate" in measure else self.plain, self.counts.low[race]
            weights = self.draws.expected(by_age["ypll" in measure]) if by_age else np.zeros(len(deaths))
            sums = deaths[weights > 0].sum(), weights @ deaths, weights**2 @ deaths, weights.max()
            found |= {f"{side}_{name}": float(value) for name, value in zip(_SUMS, sums, strict=True)}
        return found

    def rows(self) -> Iterator[tuple[Row, Row]]:
        nothing = math.nan, math.nan
        reference = next((i for i, race in enumerate(self.races) if race["is_reference"]), None)
        overall = None if self.problem else self.rates[-1]
        averages = [self._interval(self.everyone, weight) for weight in overall] if overall else [nothing, nothing]
        for index, race in enumerate(self.races):
            if race["is_unknown_race"]:
                continue
            share = race["population_share"]
            found: dict[str, tuple[Interval, str | None]] = {}
            if not self.problem:
                own = np.arange(len(self.races)) == index
                for kind, (count, name) in enumerate((("deaths", "death"), ("ypll", "ypll"))):
                    part = self._interval(own, self.plain[kind], (self.everyone, self.plain[kind]), 100)
                    part = part[0], 100.0 if math.isnan(part[1]) and not math.isnan(part[0]) else part[1]
                    side = _representation(part, (share, share))
                    found |= {count: (self._interval(own, self.plain[kind]), side), f"{name}_share": (part, side)}
                    if rates := self.rates[index]:
                        rate = self._interval(own, rates[kind])
                        found[f"adjusted_{name}_rate"] = rate, _representation(rate, averages[kind])
                        if reference is not None and reference != index and (theirs := self.rates[reference]):
                            ratio = self._interval(
                                own, rates[kind], (np.arange(len(self.races)) == reference, theirs[kind])
                            )
                            found[f"{name}_rate_ratio"] = ratio, _representation(ratio, (1, 1))
            for measure in MEASURES:
                if index == reference and measure.endswith("ratio"):
                    continue
                (lower, upper), side = found.get(measure, (nothing, None))
                result = {"measure": measure, "ci_lower": lower, "ci_upper": upper, "population_share": share}
                result |= {"standard": race["standard"] if "rate" in measure else None, "representation": side}
                if not math.isnan(lower):
                    result |= self._weighted_deaths(measure, index, reference)
                    if measure in _OF_DEATHS:
                        neutral = 1 if measure.endswith("ratio") else share
                        said = verdict((lower, upper), found[_OF_DEATHS[measure]][0], neutral)
                        result["against_deaths"], result["verdict"] = said
                yield race, result | notes.columns(self._notes(measure, lower, upper, side, reference))

    def _notes(
        self, measure: str, lower: float, upper: float, side: str | None, reference: int | None
    ) -> Iterator[Note]:
        if self.problem:
            yield self.problem
        elif "ypll" in measure and not self.has_ypll:
            yield Note("open_band_young", "The open last band starts under the YPLL age. Use a lower --ypll-age.")
        elif measure.endswith("ratio") and reference is None:
            yield Note("no_reference", "There is no reference group. Name one with --reference race_ethnicity=LEVEL.")
        elif math.isnan(lower):
            words = "This needs a population, at ages that the standard has too, for the group and its reference."
            yield Note("no_population", words)
        else:
            yield _MEANING
            if provisional := notes.from_sql(self.first.get("provisional_note")):
                yield provisional
            if math.isnan(upper):
                yield Note("no_upper_bound", "The reference group may have no such deaths, so there is no upper bound.")
            if measure.endswith("ratio") and self.counts.high[self.claims[reference]].any():
                yield _TO_REFERENCE
            if side is None:
                yield Note("no_population", "There is no population to compare with.")
            if self.counts.is_loosened:
                yield Note("widened", "Widened, so as not to give away a hidden count.")
