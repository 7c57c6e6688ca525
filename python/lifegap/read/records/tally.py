"""Sorts counted death records into causes, and adds up the files."""

from collections.abc import Mapping

from lifegap import sql
from lifegap.errors import InputError, LifegapError
from lifegap.read.findings import Origin
from lifegap.read.intake import Intake
from lifegap.read.io.files import Source
from lifegap.read.records import cause_lists, sorting
from lifegap.read.records.sorting import NO, PERHAPS, Doubts
from lifegap.read.values import causes, icd
from lifegap.read.values.causes import PENDING, Cause

OPEN_AGE = 100
_MENTIONS = "struct(cause varchar, is_sure boolean)[]"
_SUMMED = ("deaths_min", "deaths_max", "deaths_read", "neonatal_deaths", "postneonatal_deaths")


def mentions_where(tests: Mapping[str, tuple[str, str]]) -> str:
    """SQL for the list of the causes that a death may mention. Each has a test of that, and one of whether it is sure.

    A cause is in the list once, however often a death mentions it.
    """
    listed = ", ".join(
        f"if({perhaps}, {{'cause': {sql.literal(name)}, 'is_sure': coalesce({surely}, false)}}, null)"
        for name, (perhaps, surely) in tests.items()
    )
    return f"list_filter([{listed}], lambda each: each is not null)" if tests else f"cast([] as {_MENTIONS})"


def counted_in(cause: str) -> str:
    """SQL for a list like that of mentions_where(), of the one cause that this SQL gives."""
    return f"[{{'cause': {cause}, 'is_sure': true}}]"


class Tally:
    def __init__(self, intake: Intake) -> None:
        self.intake = intake
        # The one scheme in which all records are read, of deaths and of people.
        self.race_scheme = intake.settings.race_scheme or "single"
        # The NCHS files of each year, with their first records.
        self.years: dict[int, list[tuple[Origin, set[bytes]]]] = {}
        self.lists = cause_lists.chosen(intake)
        # Causes that some list cannot count; lists with no causes; and by list, the one that --cause names.
        self.uncounted: set[str] = set()
        self.uncoded: list[str] = []
        self.wholes: dict[int, str] = {}

    def causes(self, file: str, is_icd9: bool) -> list[Cause]:
        """Each cause of any list, once."""
        if not self.lists:
            default = "connecticut_icd9" if is_icd9 else "icd10_chapters"
            self.lists = {default: causes.built_in(default)}
        for name, listed in self.lists.items():
            if any(icd.is_icd9((codes,)) not in (None, is_icd9) for cause in listed for codes in cause.codes):
                revision = f"ICD-{9 if is_icd9 else 10}"
                cause = f"its codes are {revision}, and the cause list {name} is not. Choose another with --causes."
                raise InputError(file, None, cause)
        self.intake.cause_lists = self.lists
        self.intake.causes |= (found := {cause.name: cause for listed in self.lists.values() for cause in listed})
        unfinished = Cause(PENDING, is_residual=True), sorting.NATURE_OF_INJURY, sorting.ILL_DEFINED
        self.intake.causes |= {cause.name: cause for cause in unfinished}
        return list(found.values())

    def add(self, query: str, dimensions: list[str], source: Source, number: int) -> None:
        """Count the records of the source `number`.

        The query has the dimensions, `age_from`, `age_to`, `is_neonatal`, `code`, `mentioned` and `n`.
        """
        con = self.intake.con
        self.intake.origins[number].is_records = True
        wanted = self.intake.settings.by
        kept = [name for name in dimensions if not wanted or name in wanted or name == "period"]
        whole = sql.literal(self.wholes.get(number, "All"))
        limited = sorting.limited(self.lists.values())
        con.execute(
            f"""
            create or replace table coded as
            select {"".join(f"{sql.identifier(name)}, " for name in kept)}
                if(age_from > {OPEN_AGE}, {OPEN_AGE}, age_from) as age_from,
                if(age_to <= {OPEN_AGE}, age_to, null) as age_to,
                is_neonatal, code, mentioned, n, fits
            from (select *, {sorting.fits_sql(limited, sorting.sex_sql(self.intake, source, dimensions))} as fits
                from ({query}))
            """
        )
        self._sort_codes([cause.name for cause in limited])
        names = f"cast([{', '.join(sql.literal(cause.name) for cause in limited)}] as varchar[])"
        con.execute(
            f"""
            create or replace view mentions as
            select * exclude (each), each.cause, fits[list_position({names}, each.cause)] as fit, each.is_sure
            from (select * exclude (mentioned), unnest(mentioned) as each from coded)
            where fit is distinct from '{NO}'
            """
        )
        doubts = self.intake.kept(Doubts)
        doubts.of_split_codes.update(sql.column(con, "select distinct cause from mentions where not is_sure"))
        doubts.of_limits.update(sql.column(con, f"select distinct cause from mentions where fit = '{PERHAPS}'"))
        self.intake.add(
            f"""
            with named as (
                select * exclude (mentioned), {whole} as cause, true as is_sure from coded
                union all by name
                select * exclude (fit) replace (is_sure and fit is distinct from '{PERHAPS}' as is_sure) from mentions
                union all by name
                select * exclude (mentioned, verdicts) from coded
                inner join code_causes using (code)
                where verdicts = coalesce(array_to_string(fits, '|'), '')
            )
            select * exclude (is_neonatal, n, code, fits, is_sure), {number} as source,
                coalesce(sum(n) filter (is_sure), 0) as deaths_min, sum(n) as deaths_max,
                if(cause = {whole}, null, 0) as deaths_read,
                sum(n) filter (is_sure and is_neonatal) as neonatal_deaths,
                sum(n) filter (is_sure and not is_neonatal) as postneonatal_deaths
            from named group by all
            """,
            source,
        )
        con.execute("drop view mentions; drop table coded")

    def _sort_codes(self, limited: list[str]) -> None:
        """Make the table `code_causes`, for each code and each answer to the limited causes' ages and sexes."""
        con, lists = self.intake.con, [listed for listed in self.lists.values() if listed]
        rows = []
        for code, verdicts in con.execute("select distinct code, fits from coded where code is not null").fetchall():
            fits = dict(zip(limited, verdicts, strict=True))
            found = sorting.causes_of(icd.span(code), lists, fits) if lists else {}
            self.intake.kept(Doubts).add(code, icd.span(code), found, fits)
            rows += [(code, "|".join(verdicts), *pair) for pair in found.items()]
        types = {"code": "varchar", "verdicts": "varchar", "cause": "varchar", "is_sure": "boolean"}
        sql.create_table(con, "code_causes", types, rows)

    def finish(self, survey_years: range | None) -> None:
        """Add up the files, and pool their years where the population is one survey of those same years."""
        intake = self.intake
        if unknown := set(intake.settings.by) - set(intake.dimensions):
            raise LifegapError(
                f"--by names {', '.join(sorted(unknown))}, but the dimensions are {', '.join(intake.dimensions)}."
            )
        if self.uncoded and len(intake.levels("cause")) > 1 and not self.wholes:
            # Its periods would show no deaths from any cause.
            cause = (
                "it has no causes, and other files do. Map its codes with --column 'HEADER=code', or use --causes none."
            )
            raise InputError(self.uncoded[0], None, cause)
        if self.uncounted:
            intake.con.execute("delete from counts where list_contains(?, cause)", [sorted(self.uncounted)])
        if sum(origin.is_records for origin in intake.origins) >= (1 if survey_years else 2):
            shared = "select period from counts where cause is not null group by 1 having min(source) < max(source)"
            if survey_years:
                add_up(intake, "true", f"'{survey_years[0]}-{survey_years[-1]}'")
            else:
                add_up(intake, f"period in ({shared})")


def add_up(intake: Intake, where: str, period: str = "period") -> None:
    """Give each of these cells of the records one row."""
    own = f"{intake.of_records()} and {where}"
    others = sql.identifiers(name for name in intake.dimensions if name != "period")
    intake.con.execute(
        f"""
        create or replace table added as
        select min(source) as source, {period} as period, {others}, age_from, age_to,
            {", ".join(f"sum({name}) as {name}" for name in _SUMMED)}
        from counts where {own} group by all;
        delete from counts where {own};
        insert into counts by name from added;
        drop table added
        """
    )
