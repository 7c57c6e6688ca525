"""One series' periods: the terms of its regression, and the sums that are wanted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Calendar:
    """Each array has a value for each period, in order. int_excess_periods describes them."""

    unit: str
    trend_rule: str
    year: Floats
    time: Floats
    day: Floats
    season: Floats
    length: Floats
    is_baseline: Flags
    in_span: Flags

    @cached_property
    def baseline_years(self) -> int:
        return len(np.unique(self.year[self.is_baseline]))

    @property
    def trend(self) -> str:
        """Two years give a slope that nothing checks."""
        return self.trend_rule if self.baseline_years >= 3 else "none"

    @cached_property
    def has_every_season(self) -> bool:
        return bool(np.isin(self.season, self.season[self.is_baseline]).all())

    @cached_property
    def years(self) -> Flags:
        """A row for each calendar year, where periods are shorter than that."""
        return np.asarray(self.year == np.unique(self.year)[: 0 if self.unit == "year" else None, None])

    @cached_property
    def sums(self) -> Flags:
        return np.vstack([self.years, *([self.in_span] if self.in_span.any() else [])])

    def summed(self, values: Floats) -> Floats:
        """Along the last axis: each period, then each of the sums."""
        return np.concatenate([values, values @ self.sums.T], axis=-1)

    def terms(self, is_smooth: bool) -> Floats:
        """Smooth seasons are two harmonics of the day. The others have a term for each week or month."""
        if is_smooth and self.unit in ("day", "week", "month"):
            angles = 2 * np.pi * self.day[:, None] / 365 * np.array([1, 2])
            seasons = np.column_stack([np.ones(len(self.day)), np.sin(angles), np.cos(angles)])
        else:
            seasons = (self.season[:, None] == np.unique(self.season[self.is_baseline])).astype(float)
        if self.trend == "none":
            return seasons
        time = self.time if is_smooth and self.unit != "year" else self.year
        if self.trend == "held":
            time = time - np.maximum(0, self.year - self.year[self.is_baseline].max() - 1)
        return np.column_stack([seasons, time - time[self.is_baseline].mean()])
