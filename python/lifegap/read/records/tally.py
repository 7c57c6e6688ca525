"""Sorts counted death records into causes, and adds up the files."""

from lifegap import sql
from lifegap.errors import InputError, LifegapError
from lifegap.read.findings import DEATH_AGES, DEATH_CODES, Origin
from lifegap.read.intake import Intake
from lifegap.read.io.files import Source
from lifegap.read.records import cause_lists, sorting, summed_causes
from lifegap.read.records.months import Months
from lifegap.read.records.sorting import NO, PERHAPS, Doubts
from lifegap.read.values import causes, icd
from lifegap.read.values.causes import PENDING, Cause

OPEN_AGE = 100
EXACT_AGE, ONE_YEAR_OF_AGE = '"exact age"', "if(age_to = age_from + 1, age_from, null)"
# Only so many distinct kinds of death are kept with their codes. That is about two years of the nation's records.
_MOST_CODED = 5_000_000
_SUMMED = ("deaths_min", "deaths_max", "deaths_read", "neonatal_deaths", "postneonatal_deaths")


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
        self._coded = 0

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

        The query has the dimensions, `age_from`, `age_to`, `is_neonatal`, `code` and `n`; `mentions`, which lists every
        code of a death where the contributing ones are known; and `named`, a cause that it counts in by name.
        It also has the `month` and the `day` within the year that is its period. Where its ages have been put into
        bands, it has each death's own under the name EXACT_AGE.
        """
        self.intake.origins[number].is_records = True
        self._add(query, dimensions, source, number)
        months = self.intake.kept(Months)
        if "period" in dimensions and (by_month := months.of(query)):
            # Months have their codes wherever their years do.
            self._add(by_month, dimensions, source, number, is_limited=False)
            months.set_aside()

    def _add(self, query: str, dimensions: list[str], source: Source, number: int, is_limited: bool = True) -> None:
        con = self.intake.con
        wanted = self.intake.settings.by
        kept = [name for name in dimensions if not wanted or name in wanted or name == "period"]
        whole = sql.literal(self.wholes.get(number, "All"))
        limited = sorting.limited(self.lists.values())
        is_banded = EXACT_AGE in map(sql.identifier, sql.column_types(con, f"({query})"))
        con.execute(
            f"""
            create or replace table coded as
            select {"".join(f"{sql.identifier(name)}, " for name in kept)}
                if(age_from > {OPEN_AGE}, {OPEN_AGE}, age_from) as age_from,
                if(age_to <= {OPEN_AGE}, age_to, null) as age_to,
                {EXACT_AGE if is_banded else ONE_YEAR_OF_AGE} as {EXACT_AGE},
                is_neonatal, code, mentions, named, n, fits
            from (select *, {sorting.fits_sql(limited, sorting.sex_sql(self.intake, source, dimensions))} as fits
                from ({query}))
            """
        )
        self._sort_codes(limited)
        places = sorting.places_in_fits(limited)
        names = f"cast([{', '.join(map(sql.literal, places))}] as varchar[])"
        place = f"cast({list(places.values())} as integer[])[list_position({names}, each.cause)]"
        con.execute(
            f"""
            create or replace table mentioned as
            select * exclude (each), each.cause, fits[{place}] as fit, each.is_sure
            from (select * exclude (mentions, named), unnest({self._mentioned()}) as each from coded)
            where fit is distinct from '{NO}'
            """
        )
        con.execute(f"alter table counts add column if not exists {DEATH_AGES} struct(age integer, deaths double)[]")
        doubts = self.intake.kept(Doubts)
        doubts.of_split_codes.update(sql.column(con, "select distinct cause from mentioned where not is_sure"))
        doubts.of_limits.update(sql.column(con, f"select distinct cause from mentioned where fit = '{PERHAPS}'"))
        self.intake.add(
            f"""
            with plain as not materialized (select * exclude (mentions, named) from coded),
            named as (
                select *, {whole} as cause, true as is_sure from plain
                union all by name
                select * exclude (mentions, named), named as cause, true as is_sure from coded where named is not null
                union all by name
                select * exclude (fit) replace (is_sure and fit is distinct from '{PERHAPS}' as is_sure) from mentioned
                union all by name
                select * exclude (verdicts) from plain
                inner join code_causes using (code)
                where verdicts = coalesce(array_to_string(fits, '|'), '')
            ),
            by_age as (
                select * exclude (is_neonatal, n, code, fits, is_sure), sum(n) filter (is_sure) as "n sure",
                    sum(n) as n,
                    sum(n) filter (is_sure and is_neonatal) as "n neonatal",
                    sum(n) filter (is_sure and not is_neonatal) as "n postneonatal"
                from named group by all
            ),
            summed as (
                select * exclude ({EXACT_AGE}, "n sure", n, "n neonatal", "n postneonatal"), {number} as source,
                    coalesce(sum("n sure"), 0) as deaths_min, sum(n) as deaths_max,
                    if(cause = {whole}, null, 0) as deaths_read,
                    sum("n neonatal") as neonatal_deaths, sum("n postneonatal") as postneonatal_deaths,
                    list({{'age': {EXACT_AGE}, 'deaths': "n sure"}}) filter ({EXACT_AGE} + "n sure" > 0)
                        as {DEATH_AGES}
                from by_age group by all
            )
            {self._with_codes(kept, whole, is_limited)}
            """,
            source,
        )
        con.execute("drop table mentioned; drop table coded")

    def _mentioned(self) -> str:
        """SQL for the causes that a row of `coded` counts in by its mentions."""
        listed = {cause.name: cause for each in self.lists.values() for cause in each}
        if not (related := [cause for cause in listed.values() if cause.is_mention and cause.codes]):
            return "cast([] as struct(cause varchar, is_sure boolean)[])"
        query = "select distinct unnest(mentions) from coded union select code from coded where code is not null"
        return sorting.mentions_sql(related, sql.column(self.intake.con, query))

    def _with_codes(self, dimensions: list[str], whole: str, is_limited: bool) -> str:
        """A query of `summed`, in which the rows of all causes list their deaths by code, for later questions."""
        con, cell = self.intake.con, [*map(sql.identifier, dimensions), "age_from", "age_to"]
        if not sql.scalar(con, "select count(code) from coded"):
            return "from summed"
        is_final = self.intake.settings.causes_final
        con.execute(
            f"""
            create or replace table kinds as
            select {", ".join(cell)}, code, mentions, sum(n)::integer as deaths,
                coalesce(code between 'S' and 'T9999', {not is_final}) as is_pending
            from coded group by all;
            alter table counts add column if not exists {DEATH_CODES}
                struct(code varchar, mentions varchar[], is_pending boolean, deaths integer)[]
            """
        )
        self._coded += sql.scalar(con, "select count(*) from kinds") if is_limited else 0
        if self._coded > _MOST_CODED:
            return "from summed"
        return f"""
            select own.*, if(own.cause = {whole}, kept.codes, null) as {DEATH_CODES}
            from summed as own
            left join (
                select {", ".join(cell)}, list(struct_pack(code, mentions, is_pending, deaths)) as codes
                from kinds group by all
            ) as kept on {" and ".join(f"own.{name} is not distinct from kept.{name}" for name in cell)}
        """

    def _sort_codes(self, limited: list[Cause]) -> None:
        """Make the table `code_causes`, for each code and each answer to the limited causes' ages and sexes."""
        con, lists = self.intake.con, [listed for listed in self.lists.values() if listed]
        rows = []
        for code, verdicts in con.execute("select distinct code, fits from coded where code is not null").fetchall():
            fits = sorting.fits_of(limited, verdicts)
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
        intake.con.execute("drop table if exists kinds")
        if self._coded > _MOST_CODED:
            intake.con.execute(f"alter table counts drop column {DEATH_CODES}")
            message = "There are too many records to keep their codes, so a question can name only the lists' causes."
            intake.note("codes_not_kept", message, "For other causes, give a cause file, or build fewer years.")
        if intake.months and (survey_years or not intake.deaths_are_records()):
            why = "they are pooled to the years of the survey" if survey_years else "some of them come from a table"
            raise LifegapError(f"{intake.dataset.name}: --months-from cannot divide the deaths, since {why}.")
        with intake.kept(Months).among_counts():
            self._add_files(survey_years)
            summed_causes.add(intake, self.uncounted, of_records=True)

    def _add_files(self, survey_years: range | None) -> None:
        intake = self.intake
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
    lists = "".join(f", flatten(list({name})) as {name}" for name in intake.lists_of_deaths())
    intake.con.execute(
        f"""
        create or replace table added as
        select min(source) as source, {period} as period, {others}, age_from, age_to,
            {", ".join(f"sum({name}) as {name}" for name in _SUMMED)} {lists}
        from counts where {own} group by all;
        delete from counts where {own};
        insert into counts by name from added;
        drop table added
        """
    )
