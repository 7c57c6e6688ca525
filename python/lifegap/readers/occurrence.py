"""Deaths that are counted where they happened do not belong over the people who live there."""

from lifegap import sql
from lifegap.errors import some_of
from lifegap.readers.intake import Intake


def withhold_rates(intake: Intake) -> None:
    sources = [number for number, origin in enumerate(intake.origins) if origin.is_by_occurrence]
    if not sources or "place_of_occurrence" in intake.settings.confirm:
        return
    rows = f"source in {sources} and cause is not null and area not in ('All', 'United States')"
    names = some_of(intake.origins[source].name for source in sources)
    periods = intake.levels("period", rows)
    if periods and sql.scalar(intake.con, "select count(population) from counts"):
        intake.withhold_rates(
            periods,
            "place_of_occurrence",
            f"{names}: deaths are counted by place of occurrence, and the population is of residents, so there are no"
            " rates. Those of a place with a large hospital would be too high, and those of its neighbours too low.",
            "Give the deaths by place of residence. --confirm place_of_occurrence divides them as they are.",
        )
