"""Under `absent_is_zero`, the youngest or oldest ages of a population at which a table has no row had no deaths."""

from lifegap import sql
from lifegap.ages import OPEN_AGE
from lifegap.read.intake import Intake

# Deaths grow few before they stop. A first or last band with this many in some group is where the table was cut.
_MANY_DEATHS = 20


def fill(intake: Intake) -> None:
    """A table's causes cover the ages of its rows, so a row of 0 in each such band widens them."""
    if not intake.settings.absent_is_zero or intake.settings.ages:
        return
    is_band = "(age_from > 0 or age_to is not null)"
    added = sql.scalar(
        intake.con,
        f"""
        insert into counts by name
        with
        bands as (
            select source, age_from, coalesce(age_to, {OPEN_AGE}) as age_end, max(deaths_max) as deaths
            from counts where cause is not null and {is_band} and {intake.sources("table")} group by all
        ),
        ends as (
            select source, min(age_from) as first, max(age_end) as last,
                arg_min(deaths, age_from) < {_MANY_DEATHS} as are_few_in_first,
                arg_max(deaths, age_end) < {_MANY_DEATHS} as are_few_in_last
            from bands group by source
        ),
        groups as (
            select distinct source, {sql.identifiers(intake.dimensions)}
            from counts where cause is not null and {is_band}
        ),
        people as (select distinct age_from, age_to from counts where population is not null and {is_band})
        select groups.*, people.*, 0 as deaths_min, 0 as deaths_max
        from groups inner join ends using (source) cross join people
        where (are_few_in_first and age_to <= first) or (are_few_in_last and age_from >= last)
        """,
    )
    if added:
        message = "The population has ages below or above those of the deaths. They were read as having no deaths."
        intake.note("ages_without_deaths", message, "If the deaths are of some ages only, name them with --ages.")
