"""What disclosure control needs to know of a mart: what its figures are made from, and how they are rounded."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

# How a figure depends on its group's deaths. disclosure/groups.py gives the rule for each kind.
Kind = Literal[
    "labels",
    "count",
    "weighted",
    "life",
    "life_expectancy",
    "lifespan",
    "ypll",
    "ypll_rate",
    "years_lost",
    "bands",
    "by_measure",
]
# Other groups whose deaths enter it. disclosure/inputs.py finds each.
Input = Literal[
    "reference",
    "parent",
    "other_group",
    "all_causes",
    "reference_all_causes",
    "earlier_period",
    "earlier_all_causes",
    "earlier_reference",
    "benchmark_cause",
    "maternal_cause",
    "standard_rates",
    "every_level",
    "every_race",
    "every_group",
    "every_period",
    "fitted_periods",
    "reference_periods",
]


@dataclass(frozen=True)
class Rule:
    """A figure is withheld or rounded if that is so for its kind in any group that enters it."""

    kind: Kind
    inputs: tuple[Input, ...] = ()
    # Where the other groups enter in another way than its own.
    of_others: Kind | None = None
    # Columns of another kind.
    apart: Mapping[Kind, tuple[str, ...]] = field(default_factory=dict)
    # Where the deaths decide how many rows there are, the one that stays when they are withheld.
    first_row: str = "true"

    @property
    def is_of_series(self) -> bool:
        return "every_period" in self.inputs or "fitted_periods" in self.inputs


# For a mart that describes a dataset, and has no figures.
LABELS = Rule("labels")


@dataclass(frozen=True)
class Figure:
    """An estimate. Its limits, its range and the columns `also` are rounded as it is."""

    name: str
    # `se` is that column. `gamma` and `interval` are read from limits of that kind. Anything else is SQL.
    error: Literal["se", "gamma", "interval"] | str
    # Whether its limits are plain `ci_lower` and `ci_upper`, and not `NAME_ci_lower` and `NAME_ci_upper`.
    is_main: bool = False
    also: tuple[str, ...] = ()

    @property
    def limits(self) -> tuple[str, str]:
        prefix = "" if self.is_main else f"{self.name}_"
        return f"{prefix}ci_lower", f"{prefix}ci_upper"

    @property
    def columns(self) -> tuple[str, ...]:
        return self.name, *self.limits, f"{self.name}_min", f"{self.name}_max", *self.also


def main(name: str, error: str = "interval", *also: str) -> Figure:
    return Figure(name, error, True, also)


def others(error: str, *names: str) -> tuple[Figure, ...]:
    return tuple(Figure(name, error) for name in names)
