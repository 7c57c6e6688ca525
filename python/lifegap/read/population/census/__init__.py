"""The Census Bureau's population estimates, of counties, states and the nation. See docs/census.md.

A file holds far more than one dataset needs, so its rows are read last, and fitted to the deaths.
"""

from dataclasses import dataclass, field

from lifegap.errors import LifegapError, some_of
from lifegap.read.intake import Intake
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.population.census import fitting
from lifegap.read.population.census.layouts import Layout, find_header

__all__ = ["find_header", "finish", "read"]


@dataclass
class _Waiting:
    intake: Intake
    layouts: list[Layout] = field(default_factory=list)


def read(intake: Intake, sheet: Sheet, header: Row) -> None:
    origin = intake.begin(sheet.source, sheet.name, "Census population estimates")
    origin.citation = "US Census Bureau, Population Estimates Program."
    intake.kept(_Waiting).layouts.append(Layout(sheet, header, len(intake.origins) - 1))


def finish(intake: Intake) -> None:
    if layouts := intake.kept(_Waiting).layouts:
        if intake.levels("cause"):
            fitting.add_population(intake, layouts)
        elif len(layouts) == len(intake.origins):
            raise LifegapError(
                f"{some_of(layout.sheet.name for layout in layouts)}: Census estimates hold only a population."
                " Add the file of deaths to the same build."
            )
