"""Linked birth and infant death records. Their births are read as the population under one year."""

from lifegap import sql
from lifegap.read.intake import Intake


class Exports:
    def __init__(self, intake: Intake) -> None:
        self.sources: list[int] = []


def add_births(intake: Intake) -> None:
    """Once the structure is known, so that births which only repeat are not summed."""
    if sources := intake.kept(Exports).sources:
        keys = sql.identifiers([*(name for name in intake.dimensions if name != "cause"), "age_from", "age_to"])
        intake.add(
            f"select {keys}, min(source) as source, max(population) as births from counts"
            f" where source in {sources} and population is not null group by all"
        )
