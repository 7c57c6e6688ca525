"""People who were counted at the turn of the year. A year's population is the mean of those at its two ends."""

from lifegap.errors import some_of
from lifegap.read.intake import Intake
from lifegap.read.population.census import needs

# From the year of a count to that of the count at the same year's other end.
_STEPS = {"1 January": 1, "31 December": -1}


def finish(intake: Intake) -> None:
    for day, step in _STEPS.items():
        if sources := [number for number, origin in enumerate(intake.origins) if origin.counted_on == day]:
            _average(intake, sources, day, step)


def _average(intake: Intake, sources: list[int], day: str, step: int) -> None:
    con, keys = intake.con, f"{intake.cell_keys('period', 'cause')}, part"
    own = f"source in {sources} and population is not null and try_cast(period as integer) is not null"
    needed = sorted({year for years in needs.periods(intake).values() for year in years})
    con.execute(
        f"""
        create or replace temp table other_ends as
        select hash({keys}) as cell, period::integer - ({step}) as year, max(population) as people
        from counts where {own} group by all
        """
    )
    is_paired = f"hash({keys}) = cell and try_cast(period as integer) = year"
    lone = f"{own} and not exists (from other_ends where {is_paired})"
    # The last count has served its purpose, unless its year has deaths or is the only one.
    years = intake.levels("period", own)
    unpaired = [year for year in years if str(int(year) + step) not in years]
    lacking = intake.levels(
        "period", f"{lone} and age_to = 1 + age_from is not false and period::integer in {needed or [0]}"
    )
    con.execute(f"update counts set population = (population + people) / 2 from other_ends where {own} and {is_paired}")
    if spare := [year for year in unpaired if int(year) not in needed and len(years) > len(unpaired)]:
        con.execute(f"delete from counts where {own} and cause is null and list_contains(?, period)", [spare])
    files = some_of(intake.origins[source].name for source in sources)
    if len(years) > len(unpaired):
        message = f"{files}: the people were counted on {day}, so a year's population is the mean of two counts."
        intake.note("mid_year_population", message, "")
    if lacking:
        message = (
            f"{files}: the population of {some_of(lacking)} is that of {day}, since the year's other end is missing."
        )
        intake.warn("population_not_mid_year", message, f"Add the count of {day} {int(lacking[-1]) + step}.")
    con.execute("drop table other_ends")
