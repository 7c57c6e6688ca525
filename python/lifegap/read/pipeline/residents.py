"""A population is of residents, so there are no rates where the deaths may be of other people."""

import re

from lifegap import sql
from lifegap.errors import some_of
from lifegap.read.intake import Intake
from lifegap.read.records.registry.residence import ELSEWHERE, HOME_SHARE
from lifegap.read.values.labels import ALL, is_unknown, key

_RESIDENT = re.compile(r"(is |county |state |city )?(non ?)?residen(t|cy)( status| flag| yn| y n)?")


def withhold_rates(intake: Intake) -> None:
    if not sql.scalar(intake.con, "select count(population) from counts"):
        return
    if "place_of_occurrence" not in intake.settings.confirm:
        _by_occurrence(intake)
    if "residents" not in intake.settings.confirm:
        _of_other_areas(intake)
        _flagged(intake)


def _by_occurrence(intake: Intake) -> None:
    sources = [number for number, origin in enumerate(intake.origins) if origin.is_by_occurrence]
    rows = f"source in {sources} and cause is not null and area not in ('All', 'United States')"
    if sources and (periods := intake.levels("period", rows)):
        intake.withhold_rates(
            periods,
            "place_of_occurrence",
            f"{some_of(intake.origins[source].name for source in sources)}: deaths are counted by place of occurrence,"
            " and the population is of residents, so there are no rates. Those of a place with a large hospital would"
            " be too high, and those of its neighbours too low.",
            "Give the deaths by place of residence. --confirm place_of_occurrence divides them as they are.",
        )


def _of_other_areas(intake: Intake) -> None:
    """A population that names no place serves the sum of the deaths' areas."""
    if intake.levels("area", "population is not null") != [ALL]:
        return
    query = (
        "select area, coalesce(sum(deaths_min), 0) from counts where cause is not null group by 1 order by 2 desc, 1"
    )
    deaths = {area: n for area, n in intake.con.execute(query).fetchall() if not is_unknown(area)}
    if ALL in deaths or len(deaths) < 2:
        return
    home, *others = deaths
    if deaths[home] >= HOME_SHARE * sum(deaths.values()) or any(ELSEWHERE.search(key(area)) for area in others):
        intake.withhold_rates(
            intake.levels("period"),
            "residents",
            f"The deaths are of {some_of(deaths)}, and the population names no place, so there are no rates.",
            f"If it is the population of {home}, give its file a column `area`, or `labels: {{area: {home}}}` in"
            " lifegap.yml. If it is of several areas, leave the others out with --recode 'area=NAME:ignore'."
            " If it is of all these, use --confirm residents.",
        )


def _flagged(intake: Intake) -> None:
    for origin in intake.origins:
        flags = [each for each in origin.ignored_columns if _RESIDENT.fullmatch(key(each))]
        for header in (each for each in flags if key(each) not in map(key, intake.settings.keep)):
            intake.withhold_rates(
                intake.levels("period"),
                "residents",
                f"{origin.name}: the column {header!r} suggests that some deaths are not of residents, so there are no"
                " rates.",
                f"Keep the residents with --keep '{header}=VALUE'. If all are residents, use --confirm residents.",
            )
