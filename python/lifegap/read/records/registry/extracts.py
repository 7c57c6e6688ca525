"""Counts each certificate once, within a list and across extracts."""

from lifegap import sql
from lifegap.errors import InputError, LifegapError, some_of
from lifegap.read.intake import Intake
from lifegap.read.records.registry import residence, withdrawals
from lifegap.read.records.registry.history import History

# Above this share of unlike people, the numbers are not those of certificates.
_MOST_UNLIKE = 0.2


def count_each_once(intake: Intake, sources: list[int], is_population_to_come: bool) -> None:
    order = _oldest_first(intake, sources) if len(sources) > 1 else sources
    _cancel_withdrawn(intake, order)
    _find_earlier_rows(intake, order)
    # A later extract may correct where someone lived.
    residence.leave_out_others(intake, is_population_to_come)
    intake.kept(History).take(order)
    intake.con.execute(
        "delete from listed using earlier where listed.source = earlier.source and listed.line = earlier.line"
    )


def _cancel_withdrawn(intake: Intake, order: list[int]) -> None:
    """Unless numbers are used again each year. A list that only withdraws rows comes after the others."""
    restarts = "select avg((n > 1)::int) from (select count(distinct year) as n from listed group by certificate)"
    withdrawing = sql.column(intake.con, "select distinct source from withdrawn where certificate is not null")
    if withdrawing and sql.scalar(intake.con, restarts) <= _MOST_UNLIKE:
        withdrawals.cancel_earlier_rows(intake, [*order, *sorted(set(withdrawing) - set(order))])


def _find_earlier_rows(intake: Intake, order: list[int]) -> None:
    con = intake.con
    if "separate_extracts" not in intake.settings.confirm:
        _refuse_unnumbered_overlap(intake)
    con.execute(
        "create or replace table repeated as from listed where certificate in"
        " (select certificate from listed group by 1 having count(*) > 1)"
    )
    if not sql.scalar(con, "select count(*) from repeated"):
        places = dict.fromkeys(["source", "line", "latest_source", "latest_line"], "bigint")
        sql.create_table(con, "earlier", places, [])
        return
    labels = [name for name in sql.column_types(con, "listed") if name in intake.dimensions]
    _pair(intake, order, labels, "certificate")
    if (
        "period" in labels
        and (sql.scalar(con, "select avg(is_unlike::int) from earlier where other_period") or 0) > _MOST_UNLIKE
    ):
        intake.note("numbers_restart", "Certificate numbers start again each year, and are matched within a year.", "")
        _pair(intake, order, labels, "certificate, period")
    count, changed, coded, unlike, first, across = con.execute(
        """
        select count(*), count_if(is_changed and not is_unlike), count_if(was_coded and not is_unlike),
            count_if(is_unlike),
            min((source, line, latest_source, latest_line)) filter (is_unlike), count_if(source != latest_source)
        from earlier
        """
    ).fetchall()[0]
    if unlike:
        name, place = intake.origins[first[0]].name, f"{intake.origins[first[2]].name}, line {first[3]}"
        doubt = f"it has the number of {place}, and seems to be another person"
        remedy = "If the column is not the certificate's number, use --column 'HEADER=ignore'."
        if unlike > max(2, _MOST_UNLIKE * count):
            raise InputError(name, first[1], f"{doubt}, as {unlike - 1:,} more rows do. {remedy}")
        remedy = "If they are one person, remove the earlier row. If not, correct the number."
        intake.warn("number_shared", f"{name}, line {first[1]}: {doubt}. Both are counted.", remedy)
        con.execute("delete from earlier where is_unlike")
        count -= unlike
    if not count:
        return
    intake.leave_out("earlier rows of the same certificate", count)
    message = f"{count:,} rows repeat a certificate number, and only the latest row of each is counted."
    message += f" It differs from {changed:,} of them" if changed else " It says the same as the earlier one"
    message += f", and gives {coded:,} their first code." if coded else "."
    files = f"From earliest to latest, the extracts are {some_of((intake.origins[s].name for s in order), 12)}."
    intake.note("certificates_repeated", f"{message} {files}" if across else message, "")


def _oldest_first(intake: Intake, sources: list[int]) -> list[int]:
    """By their last death, and then as they were given. A file of corrections to a few deaths comes after all."""
    query = """
        with spans as (select source, min(year * 12 + month) as first, max(year * 12 + month) as last,
            max((year, month, day)) as last_day, sum(n) as deaths from listed group by source),
        months as (select source, year * 12 + month as month, sum(n) as deaths from listed group by all),
        fullest as (select month, max(deaths) as deaths from months group by month)
        select source from spans
        order by (spans.deaths < (select sum(deaths) / 2 from fullest where month between first and last)) is true,
            last_day, source
    """
    is_dated = sql.scalar(
        intake.con, "select bool_and(has_dates) from (select count(month) > 0 as has_dates from listed group by source)"
    )
    return sql.column(intake.con, query) if is_dated else sources


def _pair(intake: Intake, order: list[int], labels: list[str], key: str) -> None:
    """Make the table `earlier`: each row that a later one replaces."""
    person = [*(sql.identifier(name) for name in labels if name in ("sex", "area")), "born", "code"]
    person += [
        "hash(year, month, day)" if "period" not in key else "hash(month, day)",
        "if(born is null, age_from, null)",
    ]
    everything = f"hash({sql.identifiers([*labels, 'age_from', 'code'])}, mentions, named)"
    intake.con.execute(
        f"""
        create or replace table earlier as
        with described as (
            select source, line, {key}, is_pending, {everything} as content,
                {"period" if "period" in labels else "null"} as own_period,
                [{", ".join(f"cast({each} as varchar)" for each in person)}] as person
            from repeated
        ),
        paired as (
            select own.*, last_value(own) over (
                partition by {key} order by list_position({order}, source), line
                rows between unbounded preceding and unbounded following
            ) as latest
            from described as own
        )
        select source, line, latest.source as latest_source, latest.line as latest_line,
            content != latest.content as is_changed, is_pending and not latest.is_pending as was_coded,
            own_period != latest.own_period as other_period,
            len(list_filter(list_zip(person, latest.person), lambda pair: pair[1] != pair[2])) >= if(other_period, 2, 3)
                or (other_period and person[-3] is null and person[-1] != latest.person[-1]) is true as is_unlike
        from paired where (source, line) != (latest.source, latest.line)
        """
    )


def _refuse_unnumbered_overlap(intake: Intake) -> None:
    """Without numbers, equal rows are separate deaths, so two extracts of one time would count twice."""
    columns = [name for name in sql.column_types(intake.con, "listed") if name in intake.dimensions]
    content = sql.identifiers([*columns, "year", "month", "day", "born", "age_from"])
    query = f"""
        with rows as (
            select source, hash({content}) as content, bool_or(certificate is null) as lacks_number from listed
            where (select count(distinct source) > 1 and bool_or(certificate is null) from listed) group by all
        ),
        sizes as (select source, count(*) as size from rows group by source)
        select one.source, other.source from rows as one join rows as other using (content)
        where one.source < other.source and (one.lacks_number or other.lacks_number)
        group by all
        having count(*) >= greatest(5, (select min(size) / 20 from sizes where source in (one.source, other.source)))
        order by all limit 1
    """
    for pair in intake.con.execute(query).fetchall():
        one, other = (intake.origins[source].name for source in pair)
        raise LifegapError(
            f"{one} and {other} have rows that look alike and have no certificate number. If they are the same deaths,"
            " add the numbers or give one extract. If they are not, --confirm separate_extracts counts every row."
        )
