"""The Census Bureau's population estimates, of counties, states and the nation. See docs/census.md.

A file holds far more than one dataset needs, so its rows are read last, and fitted to the deaths.
"""

from dataclasses import dataclass

from lifegap.errors import LifegapError, some_of
from lifegap.read.findings import Contents, Context, Findings
from lifegap.read.intake import Intake
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.population.census import fitting
from lifegap.read.population.census.layouts import Layout, find_header

__all__ = ["files", "find_header", "finish", "read"]


@dataclass(kw_only=True)
class Estimates(Contents):
    layout: Layout


def read(context: Context, sheet: Sheet, header: Row) -> Estimates:
    findings = Findings(context)
    origin = findings.begin(sheet.source, sheet.name, "Census population estimates")
    origin.citation = "US Census Bureau, Population Estimates Program."
    return Estimates(findings, layout=Layout(sheet, header, context.files_read))


def files(intake: Intake) -> list[Layout]:
    return [each.layout for each in intake.contents if isinstance(each, Estimates)]


def finish(intake: Intake) -> None:
    if layouts := files(intake):
        if intake.levels("cause"):
            fitting.add_population(intake, layouts)
        elif len(layouts) == len(intake.origins):
            raise LifegapError(
                f"{some_of(layout.sheet.name for layout in layouts)}: Census estimates hold only a population."
                " Add the file of deaths to the same build."
            )
