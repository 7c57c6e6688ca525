"""The periods, areas and causes that a report was asked for."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from lifegap import sql
from lifegap.errors import LifegapError, choices
from lifegap.publish.release import Release


@dataclass(frozen=True)
class Selection:
    periods: Sequence[str] = ()
    areas: Sequence[str] = ()
    causes: Sequence[str] = ()

    def levels(self) -> dict[str, Sequence[str]]:
        """The levels of each dimension that is narrowed."""
        named = {"period": self.periods, "area": self.areas, "cause": self.causes}
        return {name: levels for name, levels in named.items() if levels}

    def condition(self, but: Collection[str] = ()) -> str:
        narrowed = {name: levels for name, levels in self.levels().items() if name not in but}
        tests = [f"{name} in ({', '.join(map(sql.literal, levels))})" for name, levels in narrowed.items()]
        return " and ".join(tests) or "true"

    def datasets_in(self, release: Release) -> list[str]:
        """Those that have something of the selection."""
        for dimension, wanted in self.levels().items():
            known = {level for axes in release.datasets.values() for level in axes[dimension].present}
            for level in wanted:
                if level not in known:
                    raise LifegapError(f"There is no {dimension} {level}. {choices(level, known)}")
        found = sql.column(release.con, f"select distinct dataset from crude_rates where {self.condition()}")
        if not found:
            raise LifegapError("No dataset has results for that period, area and cause together.")
        return [name for name in release.datasets if name in found]
