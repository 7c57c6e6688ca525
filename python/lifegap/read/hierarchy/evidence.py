"""A dimension's deaths and people by level, and what the two together say about a sum."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from lifegap import sql
from lifegap.read.hierarchy import sums
from lifegap.read.hierarchy.sums import Figures, Fit, Row
from lifegap.read.intake import Intake

# Bits of evidence, after what the search spent, that settle a sum; and that are too many to pass over.
PROVEN, SUSPECT = 16, 5
# Those that settle a total which is just above its parts. Only the largest level is tried.
JUST_ABOVE = 12
# Those that are a reason to ask, where the figures could hardly give more.
_SUSPECT_IF_COARSE = 1
# Larger tables are judged on a sample of their cells, and each sum that is found there is checked on all of them.
_MOST_FIGURES = 40_000


class Sum(NamedTuple):
    parts: list[str]
    bits: float
    # The people add up, and the deaths do not.
    conflicts: bool = False
    # Rounded deaths match as closely as a sum would.
    fits_rounding: bool = False

    @property
    def is_suspect(self) -> bool:
        return self.fits_rounding or self.bits >= (PROVEN if self.conflicts else SUSPECT)

    @property
    def is_proven(self) -> bool:
        return self.bits >= PROVEN and not self.conflicts


class Target(NamedTuple):
    people: Row
    deaths: Row


@dataclass
class Evidence:
    levels: list[str]
    people: Figures
    deaths: Figures
    # Their deaths are in a total, and in no subtotal.
    leftovers: Sequence[str] = ()

    def __post_init__(self) -> None:
        self.index = {level: number for number, level in enumerate(self.levels)}

    @property
    def is_coarse(self) -> bool:
        """Rounded deaths with no people can prove little."""
        return self.deaths.unit > 1 and not self.people.low.size

    def places(self, levels: Sequence[str]) -> list[int]:
        return [self.index[level] for level in levels if level in self.index]

    def target(self, levels: Sequence[str], divided_by: int = 1) -> Target:
        return Target(*(kind.row(self.places(levels), divided_by) for kind in (self.people, self.deaths)))

    def has(self, kind: Figures, level: str) -> bool:
        return level in self.index and bool(kind.present[self.index[level]].any())

    def by_size(self, levels: Sequence[str]) -> list[str]:
        people, deaths = (kind.sizes[self.places(levels)] for kind in (self.people, self.deaths))
        sizes = (
            deaths if np.isnan(people).any() and not np.isnan(deaths).any() else np.where(people >= 0, people, deaths)
        )
        known = [level for level in levels if level in self.index]
        return [known[i] for i in np.lexsort((np.nan_to_num(deaths), np.nan_to_num(sizes)))]

    def within(self, target: Target, levels: Sequence[str]) -> list[str]:
        """The levels that could be parts of the target. People decide where there are any."""
        places = self.places(levels)
        (by_people, fewer_people), (by_deaths, fewer_deaths) = (
            kind.within(row, places) for kind, row in zip((self.people, self.deaths), target, strict=True)
        )
        fits = np.where(by_people, fewer_people, by_deaths & fewer_deaths)
        return [self.levels[place] for place, is_fit in zip(places, fits, strict=True) if is_fit]

    def fits(self, target: Target, parts: Sequence[str]) -> tuple[Fit | None, Fit | None]:
        """Of people and of deaths, each with the leftovers if that makes a match."""
        found = []
        for kind, row in zip((self.people, self.deaths), target, strict=True):
            fit = kind.fit(row, self.places(parts))
            if fit and not fit.matches and (more := [level for level in self.leftovers if self.has(kind, level)]):
                wider = kind.fit(row, self.places([*parts, *more]))
                fit = wider if wider and wider.matches else fit
            found.append(fit)
        return found[0], found[1]

    def covers(self, target: Target, parts: Sequence[str]) -> bool | None:
        """Whether the target is at least the parts' sum in every cell. None where they share no cell."""
        verdicts = [
            not kind.exceed(row, self.places(parts), len(parts))
            for kind, row in zip((self.people, self.deaths), target, strict=True)
            if kind.within(row, self.places(parts))[0].any()
        ]
        return all(verdicts) if verdicts else None

    def adds_up(self, target: Target, parts: Sequence[str]) -> bool | None:
        """For a sum that something else vouches for. None where the figures say nothing."""
        fit = next(filter(None, self.fits(target, parts)), None)
        return fit and (fit.matches or abs(fit.ratio - 1) < 0.002)

    def weigh(self, target: Target, parts: list[str], spent: float) -> Sum | None:
        # Most candidates exceed the target somewhere, in people and in deaths, and need no fit.
        kinds, most_parts = zip((self.people, self.deaths), target, strict=True), len(parts) + len(self.leftovers)
        if all(not kind.low.size or kind.exceed(row, self.places(parts), most_parts) for kind, row in kinds):
            return None
        people, deaths = self.fits(target, parts)
        spent += math.log2(len(self.levels))
        if len(parts) == 1:
            # Two halves are equal too, so a level is another's copy only if it is so exactly, in all its ups and downs.
            fits = [fit for fit in (people, deaths) if fit]
            bits = sum(fit.bits_by_cell for fit in fits) - spent
            is_copy = all(fit.is_exact for fit in fits) and any(fit.telling_cells for fit in fits)
            return Sum(parts, bits) if bits >= SUSPECT and is_copy else None
        if deaths and deaths.matches and not (people and people.matches):
            # A total's people may be of another vintage than its parts'.
            fits_rounding = self.is_coarse and deaths.bits_if_rounded - spent >= _SUSPECT_IF_COARSE
            found = Sum(parts, deaths.bits - spent, fits_rounding=fits_rounding)
            return found if not people or abs(people.ratio - 1) < 0.03 else None
        if not people or not people.matches:
            return None
        if not deaths or deaths.matches:
            return Sum(parts, people.bits + (deaths.bits if deaths else 0) - spent)
        # A total often has deaths that no part has, such as those of unknown county.
        if deaths.covers and deaths.ratio < 1.15:
            return Sum(parts, people.bits + min(deaths.telling_cells, 8) - spent)
        return Sum(parts, people.bits - spent, conflicts=True)

    def bits_just_above(self, target: Target, parts: list[str]) -> float:
        """The evidence that it is their total, with a few deaths that none of them has."""
        fits = [fit for fit in self.fits(target, parts) if fit]
        if not fits or not all(fit.covers and fit.ratio < 1.05 and fit.telling_cells > 1 for fit in fits):
            return 0
        # The more levels there are, the rarer is one as large as all the others.
        return sum(fit.bits_above for fit in fits) + min(len(parts) - 2, 4)

    def best_sum(self, target: Target, levels: Sequence[str]) -> Sum | None:
        """The best-supported set of these levels that adds up to the target."""
        places = self.places(self.within(target, levels))
        best = None
        for kind, row in zip((self.people, self.deaths), target, strict=True):
            usable = [place for place, is_shared in zip(places, kind.within(row, places)[0], strict=True) if is_shared]
            for found, spent in sums.subsets(kind, row, usable) if usable else ():
                weighed = self.weigh(target, [self.levels[place] for place in found], spent)
                if weighed and weighed.is_proven and not spent:
                    return weighed
                if weighed and weighed.is_suspect and (not best or _strength(weighed) > _strength(best)):
                    best = weighed
            if best and best.is_proven:
                break
        return best


def _strength(found: Sum) -> tuple[bool, float]:
    return not found.conflicts, found.bits


def load(intake: Intake, name: str, levels: list[str], aliases: Sequence[str] = (), whole: bool = False) -> Evidence:
    """`aliases` are other names of the first level."""
    con = intake.con
    numbered = [*zip(levels, range(len(levels)), strict=True), *((alias, 0) for alias in aliases)]
    sql.create_table(con, "numbered", {"label": "varchar", "number": "integer"}, numbered, temporary=True)
    rows = sql.scalar(con, "select count(*) from counts")
    every = 1 if whole else min(math.ceil(rows / _MOST_FIGURES), max(1, rows // len(levels) // 40))
    others = [dimension for dimension in intake.varied_dimensions() if dimension != name]

    @cache
    def sample(*dimensions: str) -> Mapping[str, Any]:
        query = f"""
            select number, hash({sql.identifiers([*dimensions, "age_from", "age_to"])}) as cell,
                population, deaths_min, deaths_max
            from counts inner join numbered on counts.{sql.identifier(name)} = numbered.label
            where (cell >> 20) % {every} = 0
        """
        return con.execute(query).fetchnumpy()

    kinds = []
    for low, high, without, most_bits in (
        ("population", "population", "cause", 10),
        ("deaths_min", "deaths_max", "", 5),
    ):
        found = sample(*(dimension for dimension in others if dimension != without))
        # Causes share one population, so it says nothing of their sums.
        known = ~np.ma.getmaskarray(found[low]) & (name != without)
        cells, place = np.unique(found["cell"][known], return_inverse=True)
        ends = np.full((2, len(levels), len(cells)), np.nan)
        ends[:, found["number"][known], place] = [np.asarray(found[end])[known] for end in (low, high)]
        # A cell of one level compares nothing, and a population that is repeated each year is one piece of evidence.
        kept = np.flatnonzero((~np.isnan(ends[0])).sum(axis=0) > 1)
        marks = np.cos(np.arange(len(levels))) @ np.nan_to_num(ends[0] + ends[1] / 3, nan=-1)[:, kept]
        kept = kept[np.unique(marks, return_index=True)[1]]
        kinds.append(Figures(ends[0][:, kept], ends[1][:, kept], most_bits))
    return Evidence(levels, kinds[0], kinds[1])


def is_sampled(intake: Intake) -> bool:
    return bool(sql.scalar(intake.con, "select count(*) from counts") > _MOST_FIGURES)
