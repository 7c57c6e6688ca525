"""Whether the population of several years is their average or their sum, where the numbers leave no doubt."""

from lifegap import sql
from lifegap.read.intake import Intake
from lifegap.read.values.calendars import Span

# In every country, over this share of the people of these ages or more die in a year.
_LEAST_RATES = {65: 0.022, 85: 0.06}


def shown(intake: Intake, source: int, period: str, spans: dict[str, Span]) -> str | None:
    """`average`, `person-years`, or None. The evidence is the table's own rates, its single years, and old age."""
    years = spans[period].years
    single = [year for year, span in spans.items() if span.months == 12 and spans[period].holds(span)]
    # Ten times the table's rate could as well be a rate per 10,000.
    over_published = over_published_rates(intake, source, period) if years != 10 else None
    # How many years of people the population stands for.
    for found in filter(None, (over_published and years / over_published, _over_years(intake, source, period, single))):
        for kind, expected in (("average", 1), ("person-years", years)):
            if abs(found / expected - 1) < 0.1:
                return kind
    for age, least in _LEAST_RATES.items():
        if (rate := _rate_from(intake, period, age)) and rate / years < least <= rate:
            return "person-years"
    return None


def over_published_rates(intake: Intake, source: int, period: str) -> float | None:
    """The deaths over the population, as a multiple of the crude rates that the table gives beside them."""
    query = """
        select median(2e5 * deaths_min / population / (published_rate_min + published_rate_max)) from counts
        where source = ? and period = ? and deaths_min > 0 and population > 0 and published_rate_min > 0
    """
    ratio: float | None = sql.scalar(intake.con, query, [source, period])
    return ratio


def _over_years(intake: Intake, source: int, period: str, single: list[str]) -> float | None:
    query = f"""
        select median(pooled / yearly) from (
            select max(population) filter (period = $2) as pooled,
                avg(population) filter (list_contains($3, period)) as yearly
            from counts where source = $1 and population > 0 group by {intake.cell_keys("period")}
        )
    """
    ratio: float | None = sql.scalar(intake.con, query, [source, period, ["", *single]])
    return ratio


def _rate_from(intake: Intake, period: str, age: int) -> float | None:
    """From all causes, where a band starts at that age and the last is open."""
    query = f"""
        select sum(deaths) / sum(people) from (
            select age_from, age_to, max(deaths_min) filter (cause = 'All') as deaths, max(population) as people
            from counts where period = ? and age_from >= {age} group by {intake.cell_keys("cause")}
        )
        where deaths is not null and people > 0
        having min(age_from) = {age} and count(age_to) < count(*) and sum(deaths) >= 100
    """
    rate: float | None = sql.scalar(intake.con, query, [period])
    return rate
