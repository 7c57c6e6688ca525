"""Makes the populations of users' own tables fit their deaths, once every file is read."""

from lifegap import sql
from lifegap.errors import some_of
from lifegap.read.findings import Caption
from lifegap.read.intake import Intake
from lifegap.read.population import population_kinds
from lifegap.read.values.calendars import Span

_WHICH_POPULATION = (
    "If it is one year's or an average, --population-is average multiplies it by the years."
    " If it is already their sum, --population-is person-years takes it as it is."
)


# By source.
Captions = dict[int, Caption]


def finish(intake: Intake) -> None:
    if captions := {source: origin.caption for source, origin in enumerate(intake.origins) if origin.caption}:
        _share_titled_sex(intake, captions)
        spans = {
            period: span
            for period in intake.levels("period")
            if period not in intake.partial_periods and " to " not in period and (span := intake.span(period))
        }
        # Calendar years need no fitting.
        if not all(period.isdigit() and period not in intake.dated_periods for period in spans):
            _to_person_years(intake, captions, spans)
            _serve_spans(intake, captions, spans)
            _blend_years(intake, spans)
        _doubt_titled_years(intake, captions)
        _doubt_by_own_rates(intake, spans)
        if {each.population_is for each in captions.values()} - {None} == {"person-years"}:
            intake.confirm("high_rates")


def _share_titled_sex(intake: Intake, captions: Captions) -> None:
    """Women's deaths beside a population that names no sex, or the reverse, are most likely of the same people."""
    sexes = {each.sex for each in captions.values() if each.sex}
    if len(sexes) != 1 or set(intake.levels("sex")) != {"All", *sexes}:
        return
    (sex,) = sexes
    for has in ("cause is not null", "population is not null"):
        sources = sql.column(intake.con, f"select distinct source from counts where {has} order by 1")
        if intake.levels("sex", has) == ["All"] and set(sources) <= set(captions):
            intake.con.execute("update counts set sex = ? where list_contains(?, source)", [sex, sources])
            names = some_of(intake.origins[source].name for source in sources)
            intake.withhold_rates(
                intake.levels("period"),
                "sex_assumed",
                f"{names} names no sex, and the other table's title says {sex}, so there are no rates.",
                f"If it is of that sex too, give it a column `sex`, or `labels: {{sex: {sex}}}` in lifegap.yml."
                " If it is of both sexes, give a table of that sex alone.",
            )


def _doubt_by_own_rates(intake: Intake, spans: dict[str, Span]) -> None:
    """A table whose own rates are a third of its deaths over its people has three years of deaths."""
    query = f"select distinct source, period from counts where {intake.sources('table')} and published_rate_min > 0"
    for source, period in sorted(intake.con.execute(query).fetchall()):
        is_one_year = period == "All" or (period in spans and spans[period].years == 1)
        times = population_kinds.over_published_rates(intake, source, period) if is_one_year else None
        if (
            times
            and times > 1.5
            and abs(times / round(times) - 1) < 0.03
            and "high_rates" not in intake.settings.confirm
        ):
            intake.withhold_rates(
                [period],
                "several_years",
                f"{intake.origins[source].name}: its deaths over its population are {round(times)} times its own rates,"
                " so there are no rates. Most likely the deaths are of that many years.",
                "If they are, give those years as the period, such as 2015-2019. If they are not, --confirm high_rates"
                " gives the rates as the counts have them.",
            )


def _doubt_titled_years(intake: Intake, captions: Captions) -> None:
    for source, periods in ((source, each.periods) for source, each in captions.items() if len(each.periods) > 1):
        has_deaths = intake.levels("period", f"source = {source} and cause is not null") == ["All"]
        is_said = any(each.population_is == "person-years" for each in captions.values())
        if has_deaths and intake.levels("period", "population is not null") and not is_said:
            intake.withhold_rates(
                ["All"],
                "periods_in_title",
                f"{intake.origins[source].name}: its title names {some_of(periods)}, so it has no period and no rates."
                " Its deaths may be of several years, and the population of one.",
                "Add a column `period` to each table, such as 2019 or 2018-2019.",
            )


def _to_person_years(intake: Intake, captions: Captions, spans: dict[str, Span]) -> None:
    """The warehouse takes the population of several years as person-years, and that of a shorter time as people."""
    con = intake.con
    of_deaths = intake.levels("period", "cause is not null")
    is_only = len(intake.levels("period", "population is not null")) == 1
    query = "select source, period, count(population) > 0 from counts group by all order by all"
    unsure: dict[int, list[str]] = {}
    for source, period, has_people in con.execute(query).fetchall():
        if source not in captions or period not in spans:
            continue
        kind, years, name = captions[source].population_is, spans[period].years, intake.origins[source].name
        if has_people and years >= 2 and not captions[source].has_yearly_deaths:
            kind = kind or population_kinds.shown(intake, source, period, spans)
        rows = f"where source = {source} and period = {sql.literal(period)}"
        people = "update counts set population = population * $1, population_se = population_se * $1 " + rows
        if years < 1 and kind == "person-years" and intake.settings.annualise:
            con.execute(people, [1 / years])
        if years < 2:
            continue
        if captions[source].has_yearly_deaths:
            scaled = "deaths_read = deaths_min, deaths_min = deaths_min * $1, deaths_max = deaths_max * $1"
            con.execute(f"update counts set {scaled} {rows}", [years])
            intake.note("yearly_deaths", f"{name}: average yearly deaths were multiplied by their years.", "")
            kind = kind or "average"
        if has_people and kind == "average" and is_only and of_deaths != [period]:
            con.execute(f"update counts set period = 'All' {rows} and cause is null")
        if has_people and kind == "average":
            con.execute(people, [years])
            message = f"{name}: the population is one average year's, and was multiplied by the period's years."
            intake.note("average_population", message, "If it is person-years, use --population-is person-years.")
        elif has_people and kind is None:
            unsure.setdefault(source, []).append(period)
    for source, listed in unsure.items():
        intake.withhold_rates(
            listed,
            "person_years_assumed",
            f"{intake.origins[source].name}: the population of {some_of(listed)} could be one year's people or the sum"
            " over those years, so there are no rates.",
            _WHICH_POPULATION,
        )


def _serve_spans(intake: Intake, captions: Captions, spans: dict[str, Span]) -> None:
    """A population of no period that is known to be one year's, or person-years, serves several years of deaths."""
    undated = "period = 'All' and cause is null"
    sources = sql.column(intake.con, f"select distinct source from counts where {undated}")
    kinds = {captions[source].population_is if source in captions else None for source in sources}
    long = [p for p in intake.levels("period", "cause is not null") if p in spans and spans[p].years >= 2]
    is_clear = kinds == {"average"} or (kinds == {"person-years"} and len(long) == 1)
    if not (long and intake.levels("period", "population is not null") == ["All"]):
        return
    if not is_clear:
        if not intake.settings.annualise:
            message = f"The deaths are of {some_of(long)}, and the population names no year, so there are no rates."
            intake.withhold_rates(long, "person_years_assumed", message, _WHICH_POPULATION)
        return
    for period in long:
        intake.con.execute(
            "insert into counts select * replace"
            f" ($1 as period, population * $2 as population, population_se * $2 as population_se)"
            f" from counts where {undated}",
            [period, spans[period].years if kinds == {"average"} else 1],
        )
    if kinds == {"average"}:
        message = f"One year's population was multiplied by the years of {some_of(long)}."
        remedy = "Give a population for each period if it changed much."
        intake.warn("average_population", message, remedy, "warning" if len(long) > 1 else "info")


def _blend_years(intake: Intake, spans: dict[str, Span]) -> None:
    """A financial year takes each calendar year's people for the months that they share, and the reverse."""
    of_people = intake.levels("period", "population is not null")
    years = {period: spans[period] for period in of_people if period in spans and spans[period].months == 12}
    weights, short = [], []
    for period in intake.levels("period", "cause is not null") if len(years) > 1 else []:
        span = spans.get(period)
        if not span or period in of_people or span.years < 1:
            continue
        shared = {year: overlap for year, other in years.items() if (overlap := span.overlap(other))}
        total = sum(shared.values())
        is_calendar = period not in intake.dated_periods and not set(shared) & set(intake.dated_periods)
        if shared and not is_calendar and total <= span.years:
            weights += [(period, year, overlap * span.years / total, len(shared)) for year, overlap in shared.items()]
            short += [period] if total < span.years else []
    if not weights:
        return
    types = {"served": "varchar", "period": "varchar", "weight": "double", "needed": "integer"}
    sql.create_table(intake.con, "weights", types, weights)
    keys = sql.identifiers(
        [*(d for d in intake.dimensions if d not in ("period", "cause")), "age_from", "age_to", "part"]
    )
    # The errors of neighbouring years are added as if they moved together, which is the cautious choice.
    intake.con.execute(
        f"""
        insert into counts by name
        select {keys}, served as period, min(source) as source, max(parts) as parts,
            sum(population * weight) as population, sum(population_se * weight) as population_se
        from (
            select {keys}, period, min(source) as source, max(parts) as parts, max(population) as population,
                max(population_se) as population_se
            from counts where population is not null group by all
        ) inner join weights using (period)
        group by {keys}, served having count(*) = max(needed)
        """
    )
    served = some_of(dict.fromkeys(row[0] for row in weights))
    message = f"The population of {served} is that of the years which it overlaps, weighted by their months in it."
    intake.note("blended_population", message, "If its first month is wrong, set --year-starts.")
    if short:
        message = f"The population covers only a part of {some_of(short)}, and stands for the whole."
        intake.warn("population_in_part", message, "Add the population of the other year.")
