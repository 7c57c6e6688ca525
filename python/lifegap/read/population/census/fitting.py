"""Sums the estimates to the deaths' areas, periods, sexes and races, taking each year from its newest vintage."""

from lifegap import sql
from lifegap.errors import InputError, LifegapError, some_of
from lifegap.read.intake import Intake
from lifegap.read.population.census import areas, groups, needs
from lifegap.read.population.census.groups import People
from lifegap.read.population.census.layouts import Layout
from lifegap.read.population.census.tables import Table
from lifegap.read.values.labels import ALL

_TEXT, _WHOLE = "varchar", "integer"
_GROUP, _AGES = "area, sex, race_ethnicity", "age_from, age_to"
_ALL_AGES = "({0}.age_from = 0 and {0}.age_to is null)"

Groups = dict[tuple[str, str], People | None]


def add_population(intake: Intake, layouts: list[Layout]) -> None:
    wanted, periods = groups.wanted(intake), needs.periods(intake)
    needed = {year for years in periods.values() for year in years}
    tables = [Table(intake, layout, wanted.values(), needed) for layout in layouts]
    for table in (each for each in tables if not each.years):
        message = f"{table.layout.sheet.name}: it has no estimate for July, so it was not used."
        intake.warn("no_july", message, "Add the file that has July's, such as that for the second half of the year.")
    if not (tables := [table for table in tables if table.years]):
        return
    periods = _periods_served(intake, periods, tables)
    years = {year for each in periods.values() for year in each}
    known = {place for table in tables for place in table.places.values()}
    places = areas.wanted(intake, sorted(known))
    intake.con.execute(
        """
        create temp table yearly (
            release integer, source integer, line bigint, area varchar, sex varchar, race_ethnicity varchar,
            year integer, age_from integer, age_to integer, population double
        )
        """
    )
    releases = _releases(tables)
    for number, release in enumerate(releases):
        _sum_release(intake, number, release, places, years, wanted)
    _keep_newest(intake, releases)
    served = _add(intake, periods)
    areas.say_what_changed(intake, places, {place.code for place in known}, served)
    if periods:
        _warn_of_gaps(intake, [area for area in places if area not in served], wanted, tables)


def _periods_served(intake: Intake, periods: dict[str, list[int]], tables: list[Table]) -> dict[str, list[int]]:
    held = {year for table in tables for year in table.years}
    served = {period: years for period, years in periods.items() if set(years) <= held}
    if not served and len(held) == 1:
        # The warehouse lends a lone population to other periods, and says so.
        return {str(year): [year] for year in held}
    listed = f"{min(held)} to {max(held)}"
    if not periods:
        raise LifegapError(
            f"{some_of(origin.name for origin in intake.origins_of_deaths())}: the deaths name no year, and the Census"
            f" estimates run from {listed}. Add a column of years, or give the file's period in lifegap.yml."
        )
    if missing := sorted({year for years in periods.values() for year in years} - held):
        message = (
            f"The Census estimates run from {listed}, and lack {some_of(map(str, missing))}. They have no population"
            f" for {some_of(period for period in periods if period not in served)}."
        )
        intake.warn("census_years_missing", message, "Add the vintage that has those years.")
    return served


def _releases(tables: list[Table]) -> list[list[Table]]:
    """Files that are parts of one whole, as the states' files of a vintage are. The best comes first."""
    found: dict[object, list[Table]] = {}
    for table in sorted(tables, key=lambda each: (each.is_resident, each.vintage), reverse=True):
        kind = (table.is_resident, table.vintage, frozenset(table.available), frozenset(table.bands.values()))
        found.setdefault(kind, []).append(table)
    return list(found.values())


def _sum_release(
    intake: Intake, number: int, tables: list[Table], places: dict[str, set[str]], years: set[int], wanted: Groups
) -> None:
    """A sum is complete or absent."""
    con = intake.con
    parts = areas.in_file(intake, places, {place.code for table in tables for place in table.places.values()})
    covers = {group: groups.cover(people, tables[0].available) for group, people in wanted.items()}
    types = {"source": _WHOLE, "line": "bigint", "header": _TEXT, "code": _TEXT, "year": _WHOLE}
    types |= {"age_from": _WHOLE, "age_to": _WHOLE, "series": _TEXT, "people": "double"}
    sql.create_table(con, "estimates", types, [], temporary=True)
    has_ages = sql.scalar(con, "select bool_or(age_from > 0 or age_to is not null) from counts")
    series = {name for names in covers.values() for name in names}
    for table in tables:
        table.pour(set().union(*parts.values()), years, series, bool(has_ages))
    _check(intake)
    rows = [(area, code, len(codes)) for area, codes in parts.items() for code in codes]
    sql.create_table(con, "area_parts", {"area": _TEXT, "code": _TEXT, "codes": _WHOLE}, rows, temporary=True)
    members = [(*group, name, len(names)) for group, names in covers.items() for name in names]
    types = {"sex": _TEXT, "race_ethnicity": _TEXT, "series": _TEXT, "members": _WHOLE}
    sql.create_table(con, "group_parts", types, members, temporary=True)
    con.execute(
        f"""
        insert into yearly
        select {number}, min(source), min(line), {_GROUP}, year, {_AGES}, sum(people)
        from cells inner join area_parts using (code) inner join group_parts using (series)
        group by {_GROUP}, year, {_AGES} having count(*) = max(codes * members)
        """
    )


def _check(intake: Intake) -> None:
    """Make the table `cells`, which has each estimate once."""
    con = intake.con
    query = "select source, line, header from estimates where people is null order by all limit 1"
    for source, line, header in con.execute(query).fetchall():
        raise InputError(intake.origins[source].name, line, f"{header} is not a whole number of people.")
    con.execute(
        f"""
        create or replace temp table cells as
        select code, year, {_AGES}, series, min(source) as source, min(line) as line, min(people) as people,
            max(people) as most
        from estimates group by all
        """
    )
    query = """
        with clash as (select code, year, age_from, age_to, series from cells where people < most order by line limit 1)
        select source, line, header from estimates as e semi join clash as c
            on (e.code, e.year, e.age_from, e.series) = (c.code, c.year, c.age_from, c.series)
            and e.age_to is not distinct from c.age_to
        qualify row_number() over (partition by people order by source, line) = 1 order by all limit 2
    """
    if rows := con.execute(query).fetchall():
        (source, line, header), (other, other_line, _) = rows
        cause = (
            f"{header} differs from that of {intake.origins[other].name}, line {other_line}, for the same place, year"
            " and age. Keep the columns that tell the rows apart, and the Bureau's names for files of two vintages."
        )
        raise InputError(intake.origins[source].name, line, cause)


def _keep_newest(intake: Intake, releases: list[list[Table]]) -> None:
    con = intake.con
    if len(releases) > 1:
        con.execute(
            f"""
            create temp table offered as
            select {_GROUP}, year, min(release) as release, list(distinct release) as releases from yearly group by all
            """
        )
        query = "select release, other, list(distinct year order by year) from (select *, unnest(releases) as other"
        query += " from offered) where release != other group by all order by all"
        for best, other, years in con.execute(query).fetchall():
            first, second = (f"{releases[i][0].layout.sheet.name} ({releases[i][0].vintage})" for i in (best, other))
            used, unused = releases[best][0].vintage, releases[other][0].vintage
            chosen = str(used).capitalize() if used != unused else "The first"
            message = f"{first} and {second} both have {some_of(map(str, years))}. {chosen} was used."
            intake.note("census_vintages", message, "")
        con.execute(
            f"create or replace temp table yearly as from yearly semi join offered using ({_GROUP}, year, release)"
        )
    for number, years in con.execute(
        "select release, list(distinct year) from yearly group by 1 order by 1"
    ).fetchall():
        for table in releases[number]:
            origin = intake.origins[table.layout.source]
            origin.filters = f"July estimates of {some_of(map(str, sorted(years)), 20)}; {table.vintage}"
            if table.layout.is_civilian:
                message = f"{origin.name} counts civilians only. Rates are too high where the armed forces live."
                intake.warn("census_civilians", message, "The Bureau's sc-est...-alldata6 file has all residents.")
            elif not table.is_resident:
                message = f"{origin.name}: its UNIVERSE is not R, so it is not the resident population."
                intake.warn("census_universe", message, "Use the file with -r- in its name.")


def _add(intake: Intake, periods: dict[str, list[int]]) -> set[str]:
    """Returns the areas that the estimates serve in every period."""
    con = intake.con
    rows = [(period, year, len(years)) for period, years in periods.items() for year in years]
    sql.create_table(con, "period_parts", {"period": _TEXT, "year": _WHOLE, "years": _WHOLE}, rows, temporary=True)
    con.execute(
        f"""
        create temp table fitted as
        select min(source) as source, min(line) as line, period, {_GROUP}, {_AGES}, sum(population) as population
        from yearly inner join period_parts using (year)
        group by period, {_GROUP}, {_AGES} having count(*) = max(years)
        """
    )
    served = sql.column(con, "select area from fitted group by 1 having count(distinct period) = ?", [len(periods)])
    same = " and ".join(f"own.{name} = fitted.{name}" for name in ("period", *_GROUP.split(", ")))
    if sql.scalar(
        con,
        f"""
        delete from fitted using (from counts where population is not null) as own
        where {same} and {_ALL_AGES.format("own")} = {_ALL_AGES.format("fitted")}
            and own.age_from < coalesce(fitted.age_to, 999) and fitted.age_from < coalesce(own.age_to, 999)
        """,
    ):
        message = "Where another file has a population, it was kept. The Census estimates fill only the gaps."
        intake.warn("census_fills_gaps", message, "The two may be of different vintages.")
    if source := sql.column(con, "select min(source) from fitted where race_ethnicity != 'All' having count(*) > 0"):
        intake.race_schemes.setdefault("single", intake.origins[source[0]].name)
    intake.add("select * from fitted")
    return set(served)


def _warn_of_gaps(intake: Intake, lacking: list[str], wanted: Groups, tables: list[Table]) -> None:
    unmet = [group for group, people in wanted.items() if not any(groups.cover(people, t.available) for t in tables)]
    if unmet:
        names = some_of(" ".join(label for label in group if label != ALL) or "everyone" for group in unmet)
        remedy = "Use an alldata file with all its columns, or give the deaths the Bureau's groups with --recode."
        intake.warn("census_groups_missing", f"The Census estimates have no population for {names}.", remedy)
    if lacking and len(unmet) < len(wanted):
        names = some_of("the whole area" if area == ALL else area for area in lacking)
        remedy = (
            "Give counties their states or FIPS codes, correct names with --recode, or add the Census file that has"
            " them. A state needs all its counties."
        )
        intake.warn("census_areas_missing", f"The Census estimates lack {names}, in some years or all.", remedy)
