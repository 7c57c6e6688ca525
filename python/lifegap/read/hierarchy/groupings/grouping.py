"""One way of grouping areas, before it is checked against the data."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass
class Grouping:
    name: str
    # What messages call it.
    origin: str
    # By the data's label of each area. None for one that is meant to be in no level.
    levels: dict[str, str | None]
    is_built_in: bool = False
    order: Sequence[str] = ()
    # Added to a message about areas that it lacks.
    advice: str = ""
