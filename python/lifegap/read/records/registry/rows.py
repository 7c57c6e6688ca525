"""Reads one list's rows into the table `listed`."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, date, datetime

from lifegap import sql
from lifegap.errors import BadValueError, InputError, LifegapError, some_of
from lifegap.read.intake import Intake
from lifegap.read.io.sheets import Sheet
from lifegap.read.records.registry import ages, residence, withdrawals
from lifegap.read.records.registry.codes import Causes
from lifegap.read.records.registry.layout import Layout
from lifegap.read.tables import headers, loading
from lifegap.read.tables.headers import Column
from lifegap.read.tables.label_columns import add_groups
from lifegap.read.tables.lookups import Lookups
from lifegap.read.values import dates
from lifegap.read.values.ages import OLDEST
from lifegap.read.values.labels import UNKNOWN, key

_GROUPS = ("period", "area", "state", "area_code", "sex", "race_ethnicity", "origin", "education", "marital_status")
_DAY = dict.fromkeys(["year", "month", "day"], "integer")
_WITHOUT_TIME = r"regexp_replace({}, '[ T:]\d\d?:\d\d.*$', '')"
# A blank, a row of nines or a word is no number. A spreadsheet drops a number's first zeros.
_CERTIFICATE = (
    r"case when regexp_full_match({0}, '0+') then '0'"
    r" when regexp_matches({0}, '[1-9]') and not regexp_full_match({0}, '9{{4,}}') then ltrim(upper({0}), '0') end"
)
# A rare slip in a date of birth becomes one that gives an impossible age, and so a warning.
_IMPOSSIBLE = dates.Day(3000, 1, 1)
_A_DATE_OR_NUMBER = r"\d+[-/.]\d+[-/.]\d+|\d{4}-\d{5,}"
_PERSONAL = r".*\b(names?|surname|ssn|address|street|phone|birth|dob)\b.*"


def _date_column(layout: Layout, role: str, event: str, index: int) -> tuple[Column, str] | None:
    """A column of dates, and SQL for its text. Its parts may have a column each."""
    if whole := sorted(layout.having(role), key=lambda column: not re.search("death|dod", column.header.lower())):
        return replace(whole[0], index=index), _WITHOUT_TIME.format(whole[0].sql)
    roles = ("period" if event == "died" else f"{event}_year", f"{event}_month", f"{event}_day")
    parts = [layout.having(each)[:1] for each in roles]
    if not (parts[0] and parts[1]):
        return None
    texts = ", ".join(f"replace({part[0].sql}, '.0', '')" for part in parts if part)
    return replace(parts[1][0], index=index), f"concat_ws('-', {texts})"


def read(intake: Intake, sheet: Sheet, layout: Layout) -> list[str] | None:
    """Returns the list's dimensions, or None if it has only rows that withdraw earlier ones."""
    _add_dimensions(layout, (*intake.settings.dimensions, *intake.settings.by))
    residence.with_one_county(layout)
    groups, age = layout.having(*_GROUPS, "dimension"), layout.having("age")[:1]
    headers.check_unique(sheet, layout.header[0], [*groups, *layout.having("age", "birth_date")])
    age += layout.having("age_unit")[:1] * len(age)
    events = {"died": "date", "born": "birth_date", "registered": "registration_date"}
    died, born, filed = (
        _date_column(layout, role, event, len(layout.columns) + number)
        for number, (event, role) in enumerate(events.items())
    )
    causes = Causes(intake, sheet, layout)
    number = sorted(
        layout.having("certificate"), key=lambda column: len(column.header) < 4 and "id" in column.header.lower()
    )[:1]
    counts = layout.having("deaths", "value")
    copied = [*groups, *age, *causes.columns(), *counts, *filter(None, [layout.country])]
    selected = list(dict.fromkeys(f"{layout.value(column)} as {column.sql}" for column in copied))
    selected += [f"{text} as {column.sql}" for column, text in filter(None, (died, born, filed))]
    certificate = _CERTIFICATE.format(layout.value(number[0])) if number else "cast(null as varchar)"
    selected += [f"{certificate} as certificate", f"{causes.mentions()} as mentions"]
    selected += withdrawals.columns(sheet, layout)
    ending = "line, 1 as n" if number or born else "min(line) as line, count(*) as n"
    query = f"select {', '.join(selected)}, {ending} from rows" + (" group by all" if "min(" in ending else "")
    loading.load(intake, replace(sheet, keep={}), layout.header, query, is_private=True)
    # Nor is zero, unless the numbers count up from it.
    intake.con.execute(
        "update sheet set certificate = null where certificate = '0' and"
        " (select count_if(certificate = '0') > 1 or count_if(certificate = '1') = 0 from sheet)"
    )
    intake.origin.rows = sql.scalar(intake.con, "select sum(n) from sheet")
    if not withdrawals.set_aside(intake, sheet, layout):
        return None
    for column in counts:
        if line := sql.scalar(intake.con, f"select min(line) from sheet where {column.sql} not in ('1', '1.0')"):
            cause = (
                f"{column.header!r} is not 1, and the rows before it repeat or are of one death each. Sum equal rows."
            )
            raise InputError(sheet.name, line, cause)

    lookups = Lookups(intake, sheet, is_private=True)
    groups = [column for column in loading.without_empty(intake, groups) if column.role]
    groups = [c for c in groups if c.index not in layout.decoded or lookups.distinct([c]) != [(UNKNOWN,)]]
    _refuse_personal_dimensions(lookups, layout.having("dimension"))
    _refuse_slips(lookups, [column for column in groups if column.role not in ("period", "area_code", "dimension")])
    dimensions = add_groups(lookups, groups, has_parts=False)
    residence.settle(lookups, [c for c in groups if c.role in ("area", "area_code", "state")], layout.country)
    days = _add_dates(lookups, died and died[0], born and born[0], needs_year="period" not in dimensions)
    if died and "period" not in dimensions:
        lookups.selected["period"] = f"cast({days[0]}.year as varchar)"
        dimensions.append("period")
    values = (
        causes.values(lookups) | _ages(lookups, age, days) | {name: name for name in ("certificate", "mentions", "n")}
    )
    values |= {part: f"{days[0]}.{part}" if died else "cast(null as integer)" for part in _DAY}
    values["born"] = f"hash({days[1]}.year, {days[1]}.month, {days[1]}.day)" if born else "cast(null as ubigint)"
    values["registered"] = _registered(lookups, filed[0], died[0], days[0]) if filed and died else "cast(null as date)"
    _store(intake, sheet, lookups.query(values, dimensions), dimensions, has_ages=bool(age or born))
    used = [*groups, *age, *causes.columns(), *number, *layout.having("registration_date", "void", "alias")]
    _say_how(intake, sheet, layout, used, is_dated=bool(born and died))
    return dimensions


def _add_dimensions(layout: Layout, names: Collection[str]) -> None:
    """Any column tells one death from another, so only those that the user names are further dimensions."""
    asked = set(map(key, names))
    for index, name in layout.dimension_names.items():
        if key(name) in asked:
            layout.columns[index] = Column(index, name)
    layout.columns = headers.with_dimensions(layout.columns, names)


def _refuse_personal_dimensions(lookups: Lookups, columns: list[Column]) -> None:
    for column in columns:
        levels, rows = len(lookups.distinct([column])), lookups.findings.origin.rows
        if levels > 20 + rows / 2 or (
            re.fullmatch(_PERSONAL, column.header.lower().replace("_", " ")) and levels > rows / 4
        ):
            cause = f"the column {column.header!r} tells single people apart, so it cannot be a dimension."
            raise InputError(lookups.sheet.name, None, cause)


def _refuse_slips(lookups: Lookups, columns: list[Column]) -> None:
    """A date or a certificate's number in the wrong cell would become a label, which is shown."""
    for column in columns:
        query = f"select min(line) from sheet where regexp_full_match({column.sql}, ?)"
        if line := sql.scalar(lookups.findings.con, query, [_A_DATE_OR_NUMBER]):
            cause = f"in column {column.header!r}, the value is a date or a number. Move it, or leave the cell blank."
            raise InputError(lookups.sheet.name, line, cause)


def _add_dates(lookups: Lookups, died: Column | None, born: Column | None, needs_year: bool) -> list[str]:
    """The tables that give the year, month and day of death, and then of birth."""
    intake, name = lookups.findings, lookups.sheet.name
    if not died:
        return [lookups.join([born], _DAY, {})] * 2 if born else []
    texts = {column: [text for (text,) in lookups.distinct([column])] for column in (died, born) if column}
    orders = (
        {intake.settings.dates} if intake.settings.dates else dates.order_of(t for each in texts.values() for t in each)
    )
    if len(orders) != 1 and (born or not orders):
        doubt = (
            "could have the day or the month first"
            if orders
            else "have the day first in some rows, and the month in others"
        )
        raise InputError(name, None, f"its dates {doubt}. Say which with --dates dmy or --dates mdy.")
    order, this_year = max(map(str, orders)), datetime.now(UTC).year

    slips: list[str] = []

    def day(text: str, column: Column) -> dates.Day:
        try:
            found = dates.read(text, order, is_birth=column is born)
        except BadValueError:
            slips.append(text)
            if column is died or re.search("[a-zA-Z]{4}", text) or 50 * len(slips) > len(texts[column]):
                raise
            return _IMPOSSIBLE
        if column is died and found.year is None and needs_year:
            raise BadValueError(text, "has no year. Fill it in, or add a column of years.")
        if column is died and found.year is not None and found.year < 100:
            return found._replace(year=this_year - (this_year - found.year) % 100)
        return found

    def table(column: Column) -> str:
        return lookups.join(
            [column], _DAY, lookups.read([column], lambda: {(t,): day(t, column) for t in texts[column]})
        )

    return [table(column) for column in texts]


def _registered(lookups: Lookups, column: Column, died: Column, days: str) -> str:
    """SQL for the date of registration. No count rests on it, so one that cannot be right is passed over."""
    intake, texts = lookups.findings, [text for (text,) in lookups.distinct([column])]
    orders = dates.order_of(texts) if not intake.settings.dates else {intake.settings.dates}
    if len(orders) != 1:
        orders = dates.order_of(text for (text,) in lookups.distinct([died]))
    found: dict[tuple[str, ...], list[date]] = {}
    for text in texts:
        with suppress(BadValueError):
            year, month, day = dates.read(text, max(orders, default="mdy"))
            if year is not None and month and day:
                found[(text,)] = [date(year + 2000 * (year < 100), month, day)]
    if len(found) < 0.8 * sum(bool(text.strip("-")) for text in texts):
        message = f"{lookups.sheet.name}: many values of {column.header!r} are not whole dates, and are not used."
        intake.warn("registration_dates", message, "Write them as in 2019-03-25, or map the column to ignore.")
    own = lookups.join([column], {"registered": "date"}, found) + ".registered"
    return f"if({own} >= make_date({days}.year, {days}.month, coalesce({days}.day, 1)), {own}, null)"


def _ages(lookups: Lookups, age: list[Column], days: list[str]) -> dict[str, str]:
    types = {"stated_from": "integer", "stated_to": "integer", "stated_neonatal": "boolean"}
    found = {name: f"cast(null as {kind})" for name, kind in types.items()}
    if age:
        table = lookups.join(age, types, lookups.read(age, lambda: ages.stated(lookups.distinct(age))))
        found = {name: f"{table}.{name}" for name in types}
    if len(days) == 2:
        return found | ages.from_dates(days[1], days[0])
    return found | {"dated_age": "cast(null as integer)", "days": "cast(null as integer)", "lacks_century": "false"}


def _store(intake: Intake, sheet: Sheet, query: str, dimensions: list[str], has_ages: bool) -> None:
    con = intake.con
    con.execute(
        f"""
        create or replace table own as
        select {len(intake.origins) - 1} as source, *,
            (dated_age between 0 and {OLDEST} and not (lacks_century and stated_from is not null)) is true as is_dated,
            {"if(is_dated, dated_age, stated_from)" if has_ages else "0"} as age_from,
            if(is_dated, dated_age + 1, stated_to) as age_to,
            case when age_from = 0 and age_to = 1
                then coalesce(if(days between 0 and 366, days < {ages.NEONATAL_DAYS}, null), stated_neonatal)
            end as is_neonatal
        from ({query})
        """
    )

    def lines(where: str) -> str | None:
        count, first = con.execute(f"select sum(n), min(line) from own where {where}").fetchall()[0]
        return f"{sheet.name}, line {first}{' and others' if count > 1 else ''}" if count else None

    for name in dimensions:
        if line := sql.scalar(con, f"select min(line) from own where {sql.identifier(name)} = 'All'"):
            raise InputError(sheet.name, line, f"a death cannot have All as its {name}. Remove rows of totals.")
    if place := lines(f"dated_age not between 0 and {OLDEST}"):
        message = f"{place}: the dates give an impossible age, so the stated age is used, or none."
        intake.warn("impossible_dates", message, "Correct the date of birth.")
    if place := lines("is_dated and (dated_age < stated_from - 1 or dated_age > stated_to)"):
        message = f"{place}: the stated age is over a year from what the dates give. The dates are used."
        intake.warn("ages_disagree", message, "Check both. To use the stated ages, map the date of birth to ignore.")
    if place := lines("is_dated and lacks_century and dated_age < 15"):
        raise LifegapError(
            f"{place}: the year of birth has two digits, so a child cannot be told from someone over 100."
            " Save the dates with four-digit years, or add a column of ages."
        )
    kept = [*dimensions, *_DAY, "source", "line", "n", "certificate", "born", "age_from", "age_to", "is_neonatal"]
    sql.append(
        con,
        f"(select {sql.identifiers(kept)}, code, is_pending, mentions, named, registered from own)",
        "listed",
        set(intake.dimensions),
    )
    con.execute("drop table own")


def _say_how(intake: Intake, sheet: Sheet, layout: Layout, used: list[Column], is_dated: bool) -> None:
    places = some_of(repr(column.header) for column in layout.having("area", "area_code", "state"))
    if layout.place == "occurrence":
        intake.origin.is_by_occurrence = True
        intake.note("counted_by_occurrence", f"{sheet.name}: deaths are counted where they occurred ({places}).", "")
    elif layout.passed_over:
        others = some_of(repr(column.header) for column in layout.passed_over)
        by = "by residence" if layout.place else "by the place that is not said to be of occurrence"
        intake.note("place_of_residence", f"Deaths are counted {by} ({places}), and not by {others}.", "")
    if any(column.index in layout.decoded for column in layout.having("race_ethnicity")):
        intake.race_schemes.setdefault("single", sheet.name)
    if is_dated:
        intake.note("age_from_dates", "Ages come from the dates of birth and death.", "")
    read = [*used, *layout.having("date", "birth_date", "mentions")]
    intake.origin.details.append("columns: " + some_of((f"{c.header} as {c.role}" for c in read), 20))
    if further := [name for index, name in layout.dimension_names.items() if layout.columns[index].role is None]:
        message = f"{sheet.name} also gives {some_of(further)}."
        intake.note("further_fields", message, f"To group by one, name it, as in --dimension {further[0]}.")
    if ignored := [
        column.header
        for column in layout.columns
        if column.role is None and column.header and column.index not in layout.dimension_names
    ]:
        intake.origin.ignored_columns = ignored
        message = f"{sheet.name}: ignored the column {some_of(map(repr, ignored))}."
        intake.note("ignored_columns", message, "To group by one, name it with --dimension.")
