"""The groups that a call asks for, each with its deaths and its people."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from lifegap.ages import OPEN_AGE
from lifegap.errors import LifegapError, some_of
from lifegap.frames import bands, roll_ups
from lifegap.frames.bands import ALL_AGES, MISSING, UNKNOWN_AGE, Band, Count, Series
from lifegap.frames.engine import Engine, Row
from lifegap.frames.reading import Counts, Key, Table, warn

_CHECKS = ("int_odd_bands", "int_mortality_levels", "int_doubtful_blocks", "int_trend_periods", "fact_blocks")


@dataclass(frozen=True)
class Group:
    # Its level of every dimension.
    labels: dict[str, str]
    # Its row of int_blocks and of fact_blocks: what its period and cause say of all their groups.
    block: Row
    deaths: Series
    people: Series
    absent_is_zero: bool
    # False for rates that came without a population.
    has_counts: bool
    is_unknown: bool
    # False for a total that the frame does not have itself.
    is_given: bool
    # Those of its deaths that each count as half of one.
    halved: Series = field(default_factory=dict)

    def key(self, dimensions: Iterable[str]) -> Key:
        return tuple(self.labels.get(name, "All") for name in dimensions)

    @property
    def has_people(self) -> bool:
        return not self.is_unknown and not self.block.get("population_problem")

    def counts(self, band: Band) -> Row:
        """With the columns of a cell. Data without ages has one band, which its totals for all ages fill."""
        deaths, people = (
            series[ALL_AGES]
            if band == (0, OPEN_AGE) and not bands.is_missing(series.get(ALL_AGES, MISSING))
            else bands.within(series, band, is_zero and band[0] >= 0 and set(series) != {ALL_AGES})
            for series, is_zero in ((self.deaths, self.absent_is_zero), (self.people, False))
        )
        found: Row = {"age_from": band[0], "age_to": band[1], "has_counts": self.has_counts}
        if not bands.is_missing(deaths):
            found |= {"deaths_min": deaths[0], "deaths_max": deaths[1]}
        if not bands.is_missing(people) and (self.has_people or not self.has_counts):
            found |= {"population": people[0], "population_variance": people[1] or None}
        return found

    def _death_weight(self, band: Band) -> float:
        """As int_half_deaths has it."""
        if not self.halved:
            return 1
        deaths, halved = (bands.within(each, band, True)[0] for each in (self.deaths, self.halved))
        return max(0.5, 1 - halved / 4 / deaths) if deaths > 0 and halved > 0 else 1

    def as_row(self, shared: Sequence[Band] | None = None, **more: object) -> Row:
        """A row of given_groups, in its own bands or in those that it shares with others."""
        block, own = self.block, bands_of([self])
        shared = shared or own
        totals = self.counts(ALL_AGES) if self.has_counts else None
        number = 1 + 1_000_000 * int(str(more["stratum_id"])) + int(str(more.get("block_id", 0)))
        return {
            **{name: block[name] for name in ("period", "cause", "is_exclusive", "has_person_years")},
            # The models know a group in wider bands than its own by a negative id.
            "group_id": number if len(shared) >= len(own) else -number,
            "block_id": 0,
            "sex": self.labels.get("sex", "All"),
            "is_unknown": self.is_unknown,
            "is_divided_by_sex": False,
            "age_from": shared[0][0],
            "age_to": shared[-1][1],
            "middle_year": block["starts_on"]
            and (block["starts_on"] + (block["ends_on"] - block["starts_on"]) / 2).year,
            "cells": [self.counts(b) | {"death_weight": self._death_weight(b), "is_official": False} for b in shared],
            "published": totals,
            "everyone": totals,
            "unaged": self.counts(UNKNOWN_AGE) if not block["is_restricted"] else None,
            "block_problem": block["population_problem"],
            "life_table_problem": block["life_table_problem"],
            "block_remarks": block["remarks"],
        } | more


def bands_of(groups: Sequence[Group]) -> list[Band]:
    """Those that some groups' deaths and people all share, over the ages of the first."""
    block = groups[0].block
    series = [each for group in groups for each in (group.deaths, group.people)]
    return bands.shared(series, (block["age_from"], block["age_to"]), block["open_age"])


def groups_of(engine: Engine, counts: Counts, by: Sequence[str]) -> list[Group]:
    """A group for each level of the dimensions `by`, and for their totals. Every other dimension is at its total."""
    for name in counts.dimensions[2:]:
        roll_ups.add_totals(counts, name)
        if name not in by:
            _keep_total(counts, name)
    groups = _checked(engine, _in_blocks(engine, counts, by))
    causes = list(counts.sources["cause"])
    if "cause" not in by and len(causes) > 1:
        if "All" not in causes:
            raise LifegapError(
                f"The frame has several causes ({some_of(causes)}), and no total. Add their column to `by`, or keep"
                " one. If they cover every death once, use causes_complete=True."
            )
        groups = [group for group in groups if group.labels["cause"] == "All"]
    places = {name: {label: i for i, label in enumerate(counts.sources[name])} for name in by if name in counts.sources}
    groups.sort(key=lambda group: [order.get(group.labels[name], len(order)) for name, order in places.items()])
    return groups if "period" in by else _pooled(groups)


def _keep_total(counts: Counts, name: str) -> None:
    levels, place = counts.levels[name].values(), counts.dimensions.index(name)
    whole = next(level["level"] for level in levels if level["level_id"] == level["whole_level_id"])
    for table in (counts.deaths, counts.people, counts.rates):
        for key in [key for key in table if key[place] != whole]:
            del table[key]
    if not counts.deaths:
        column = next((column for column, held in counts.columns.items() if held == name), name)
        raise LifegapError(
            f"The levels of {column} ({some_of(counts.sources[name])}) have no total, and are not known to add up to"
            f" one. Add {column} to `by`, or keep one level. If none overlaps another, use flat=[{column!r}]."
        )


def _in_blocks(engine: Engine, counts: Counts, by: Sequence[str]) -> list[Group]:
    """Each period's deaths beside the population that serves it."""
    strata: dict[Key, dict[Key, None]] = defaultdict(dict)
    for key in (*counts.deaths, *(counts.people if counts.absent_is_zero else ())):
        strata[key[:2] if key in counts.deaths and not counts.absent_is_zero else key[:1]][key[2:]] = None
    stationary = _stationary_populations(engine, counts.rates)
    half_of = {row["cause"]: row["half_of"] for row in engine.rows("input_causes")}
    found = []
    for block in engine.query_rows("served_blocks"):
        cause, periods, scale = block["cause"], block["death_periods"], block["population_scale"] or 1
        places = [(period,) if counts.absent_is_zero else (period, cause) for period in periods]
        for stratum in dict.fromkeys(each for place in places for each in strata[place]):
            keys = [(period, cause, *stratum) for period in periods]
            levels = [counts.levels[name][level] for name, level in zip(counts.dimensions[2:], stratum, strict=True)]
            deaths = bands.add([counts.deaths.get(key, {}) for key in keys], counts.absent_is_zero)
            served = [counts.people.get((period, "All", *stratum), {}) for period in block["population_periods"] or []]
            people = {band: (n * scale, variance * scale**2) for band, (n, variance) in bands.add(served).items()}
            if is_rates := len(keys) == 1 and keys[0] in stationary:
                deaths, people = stationary[keys[0]]
            if all(level["is_used"] for level in levels):
                labels = dict(zip(counts.dimensions, (block["period"], cause, *stratum), strict=True))
                is_unknown = any(level["is_leftover"] for level in levels)
                is_given = all(
                    level["has_death_rows"] or (counts.absent_is_zero and level["is_named"])
                    for level in levels
                    if level["dimension"] in by
                )
                shared = [counts.deaths.get((p, half_of[cause], *stratum), {}) for p in periods if half_of.get(cause)]
                flags = counts.absent_is_zero, not is_rates, is_unknown, is_given
                found.append(Group(labels, block, deaths, people, *flags, bands.add(shared, True) if shared else {}))
    return found


def fill_rates(engine: Engine, rates: Table) -> None:
    engine.fill(
        "given_rates",
        (
            {"series": number, "age_from": start, "age_to": end, "rate": rate}
            for number, series in enumerate(rates.values())
            for (start, end), (rate, _) in series.items()
        ),
    )


def _stationary_populations(engine: Engine, rates: Table) -> dict[Key, tuple[Series, Series]]:
    found: dict[Key, tuple[Series, Series]] = {key: ({}, {}) for key in rates}
    if rates:
        fill_rates(engine, rates)
        sides = list(found.values())
        for number, start, end, rate, people in engine.query("stationary_populations").itertuples(index=False):
            deaths: Count = (rate * people, rate * people)
            sides[number][0][start, end], sides[number][1][start, end] = deaths, (people, 0)
    return found


def _checked(engine: Engine, groups: list[Group]) -> list[Group]:
    """With what a build's checks of plausibility say: rates that no population has are withheld."""
    strata: dict[Key, int] = {}
    rows = []
    for group in groups:
        stratum = strata.setdefault(tuple(group.labels.values())[2:], len(strata))
        seen = replace(group, people={}) if group.block["has_no_rates"] and group.has_counts else group
        rows += [
            seen.counts(b) | {"block_id": group.block["block_id"], "stratum_id": stratum} for b in bands_of([group])
        ]
    engine.fill("given_bands", rows)
    engine.build(*_CHECKS)
    for code, words in engine.query("doubts").itertuples(index=False):
        warn(words, code)
    facts = {block["block_id"]: block for block in engine.rows("fact_blocks")}
    return [replace(group, block=group.block | facts[group.block["block_id"]]) for group in groups]


def _pooled(groups: list[Group]) -> list[Group]:
    """Each group over all its periods."""
    blocks = list({group.block["period"]: group.block for group in groups}.values())
    if len(blocks) == 1:
        return groups
    _refuse_to_pool(blocks, groups)
    series: dict[Key, list[Group]] = defaultdict(list)
    for group in groups:
        series[tuple(group.labels.values())[1:]].append(group)
    first, last = min(block["starts_on"] for block in blocks), max(block["ends_on"] for block in blocks)
    found = []
    for parts in series.values():
        block = parts[0].block | {"period": some_of(sorted(each["period"] for each in blocks))}
        block |= {"starts_on": first, "ends_on": last, "has_person_years": True}
        for name in ("population_problem", "life_table_problem"):
            block[name] = _first(part.block[name] for part in parts)
        block["remarks"] = {name: _first(part.block["remarks"][name] for part in parts) for name in block["remarks"]}
        # A period in which the group has no rows makes the sum incomplete.
        absent: list[Series] = [{}] * (len(blocks) - len(parts))
        deaths = bands.add([*(part.deaths for part in parts), *absent], parts[0].absent_is_zero)
        people = bands.add([*(part.people for part in parts), *absent])
        halved = bands.add([part.halved for part in parts], True) if any(part.halved for part in parts) else {}
        found.append(replace(parts[0], block=block, deaths=deaths, people=people, halved=halved))
    return found


def _first(notes: Iterable[Row | None]) -> Row | None:
    return next(filter(None, notes), None)


def _refuse_to_pool(blocks: list[Row], groups: list[Group]) -> None:
    reasons = [f"the dates of {block['period']} are not known" for block in blocks if not block["starts_on"]]
    if not reasons:
        in_order = pairwise(sorted(blocks, key=lambda block: block["starts_on"]))
        reasons += [f"{a['period']} and {b['period']} overlap" for a, b in in_order if b["starts_on"] <= a["ends_on"]]
    reasons += [
        f"the deaths of {block['period']} and their population cover different lengths of time (see annualise)"
        for block in blocks
        if not block["has_person_years"]
    ]
    if not all(group.has_counts for group in groups):
        reasons.append("only rates were given")
    if reasons:
        raise LifegapError(f"The periods cannot be pooled: {reasons[0]}. Add their column to `by`, or keep fewer.")
