"""American Community Survey person records, as a population with its sampling error."""

import re

from lifegap import sql
from lifegap.errors import InputError, LifegapError, some_of
from lifegap.read.intake import Intake
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.records.tally import Tally
from lifegap.read.tables import headers, loading
from lifegap.read.values import labels

# Ages are top-coded, at an age that differs between states. A few start below this one.
OPEN_AGE = 90
_REPLICATES = [f"PWGTP{number}" for number in range(1, 81)]
# Weights are whole, so 1,234 and 1.234 both mark thousands.
_WEIGHT = r"""case
    when length({0}) = 5 and regexp_full_match({0}, '[1-9][^0-9][0-9]{{3}}') and {0}[2:] != '.000'
        then try_cast({0}[1] || {0}[3:] as double)
    else try_cast({0} as double) end"""
_ALLOWED = {"AGEP": (0, 120), "SEX": (1, 2), "MAR": (1, 5), "SCHL": (0, 24), "HISP": (1, 24), "RAC1P": (1, 9)}
_COLUMNS = {"sex": ["SEX"], "race_ethnicity": ["HISP", "RAC1P"], "education": ["SCHL"], "marital_status": ["MAR"]}

# Before 2008, SCHL has 16 codes: 9 is a high school diploma, and 13 a bachelor's degree.
_OLD_EDUCATION = (
    "case when SCHL >= 13 then 'University degree' when SCHL >= 10 then 'Some college' else 'High school or less' end"
)


def find_header(sheet: Sheet) -> Row | None:
    return next((row for row in sheet.head[:20] if "PWGTP" in map(str.upper, row[1])), None)


def _labels(scheme: str) -> dict[str, str]:
    # Death certificates have no "some other race", and bridged race no "several". Those people count only in All.
    rest = ["API", "API", None, None] if scheme == "bridged" else ["Asian", "NHPI", None, "Multiracial"]
    races = ", ".join(
        sql.literal(f"Non-Hispanic {race}" if race else "Unknown") for race in ["White", "Black", *["AIAN"] * 3, *rest]
    )
    return {
        "sex": "if(SEX = 1, 'Male', 'Female')",
        "race_ethnicity": f"if(HISP > 1, 'Hispanic', [{races}][RAC1P])",
        "education": (
            "case when SCHL >= 21 then 'University degree'"
            " when SCHL >= 18 then 'Some college' else 'High school or less' end"
        ),
        # The separated are married on a death certificate.
        "marital_status": (
            "case when MAR in (1, 4) then 'Married' when MAR = 5 then 'Never married' else 'Previously married' end"
        ),
    }


def _state_name(code: int) -> str:
    return labels.states().get(f"{code:02}", {}).get("name", f"state {code}")


def read(intake: Intake, sheet: Sheet, header: Row) -> None:
    intake.kept(Survey).read(sheet, header)


class Survey:
    """A release comes as several files, which are added up before the errors are worked out."""

    def __init__(self, intake: Intake) -> None:
        self.intake = intake
        self.scheme = intake.kept(Tally).race_scheme
        self.dimensions: list[str] = []
        self.has_replicates = True
        self.releases: dict[range | None, list[str]] = {}
        self._states: dict[tuple[range | None, int], str] = {}
        # The files that have no year, and whether each names its states.
        self._undated: dict[str, bool] = {}
        self._seen: dict[object, str] = {}

    def read(self, sheet: Sheet, header: Row) -> None:
        intake = self.intake
        origin = intake.begin(sheet.source, sheet.name, "ACS person records")
        origin.citation = "US Census Bureau, American Community Survey Public Use Microdata Sample."
        at = {cell.upper(): f"c{i}" for i, cell in enumerate(header[1])}
        if "AGEP" not in at:
            raise headers.missing_columns(sheet, header, "AGEP, the age")
        wanted = intake.settings.by
        dimensions = [d for d, needed in _COLUMNS.items() if set(needed) <= set(at) and (not wanted or d in wanted)]
        if self.releases and dimensions != self.dimensions:
            raise InputError(sheet.name, header[0], "it does not have the same columns as the other ACS files.")
        self.dimensions = dimensions
        self.has_replicates &= set(_REPLICATES) <= set(at)
        codes = ["AGEP", *(name for dimension in dimensions for name in _COLUMNS[dimension])]
        weights = [name for name in ["PWGTP", *_REPLICATES] if name in at]
        # Children under three have no schooling code.
        numbers = {name: f"try_cast({at[name]} as double)" for name in codes}
        numbers |= {name: _WEIGHT.format(at[name]) for name in weights}
        numbers |= (
            {"SCHL": f"if(trim({at['SCHL']}) in ('', 'bb', 'NA'), 0, {numbers['SCHL']})"} if "SCHL" in codes else {}
        )
        faults = [
            f"when not coalesce({n} between {_ALLOWED[n][0]} and {_ALLOWED[n][1]}, false) then '{n}'" for n in codes
        ]
        faults += ["when not coalesce(PWGTP between 0 and 1e9, false) then 'PWGTP'"]
        faults += [f"when {' + '.join(weights)} is null then 'PWGTP1 to PWGTP80'"]
        year = f"try_cast(left({at['SERIALNO']}, 4) as integer)" if "SERIALNO" in at else "null"
        year = (
            f"if(length({at['SERIALNO']}) = 13 and {year} between 2000 and 2099, {year}, null)"
            if "SERIALNO" in at
            else year
        )
        decoded = ", ".join(
            f"{'try_cast' if n in codes else 'cast'}({v} as {'integer' if n in codes else 'double'}) as {n}"
            for n, v in numbers.items()
        )
        labelled = "".join(f"{_labels(self.scheme)[name]} as {name}_label, " for name in dimensions)
        if "education" in dimensions:
            labelled += f"{_OLD_EDUCATION} as old_education, max(SCHL) as highest_school, "
        state = f"try_cast({column} as integer)" if (column := at.get("ST") or at.get("STATE")) else "null"
        loading.load(
            intake,
            sheet,
            header,
            f"""
            select {labelled} AGEP as age, cast(year as integer) as year, cast(state as integer) as state,
                case {" ".join(faults)} end as fault,
                min(line) as line, count(*) as n, {", ".join(f"sum({name}) as {name}" for name in weights)}
            from (select line, {year} as year, {state} as state, {decoded} from rows) group by all
            """,
        )
        for line, fault in intake.con.execute(
            "select line, fault from sheet where fault is not null order by line limit 1"
        ).fetchall():
            raise InputError(sheet.name, line, f"the value of {fault} is not one that the ACS uses.")
        origin.rows, first, last, people = intake.con.execute(
            "select sum(n), min(year), max(year), sum(PWGTP) from sheet"
        ).fetchall()[0]
        if (
            earlier := self._seen.setdefault((origin.rows, first, people), sheet.name)
        ) != sheet.name and origin.rows > 1000:
            raise InputError(sheet.name, None, f"it holds the same people as {earlier}. Give only one of them.")
        years = range(first, last + 1) if first else None
        if not years and (named := re.search(r"(?i)\bss([01]\d)p[a-z]{2,3}\b[^/\\]*$", sheet.source.name)):
            years = range(2000 + int(named[1]), 2001 + int(named[1]))
            intake.note("acs_year", f"{sheet.name} was taken to be of {years[0]}, as its name says.", "")
        if given := sheet.source.file.labels.get("period"):
            start, _, end = given.partition("-")
            if not (start.isdigit() and (end or start).isdigit()):
                raise InputError(
                    sheet.name, None, f"its period must be a year or a span such as 2015-2019, not {given}."
                )
            years = range(int(start), int(end or start) + 1)
        self._check_states(sheet, years)
        if "education" in dimensions:
            self._settle_education(sheet, years)
        table = f"survey_{len(intake.origins)}"
        intake.con.execute(f"alter table sheet rename to {table}")
        self.releases.setdefault(years, []).append(table)
        if "race_ethnicity" in dimensions and self.scheme == "bridged":
            message = (
                "Deaths are by bridged race, which the ACS lacks: people of several or other races count only in All."
            )
            intake.warn(
                "race_schemes",
                message,
                "Rates by race are a little high, AIAN and API most. From 2018, use single race.",
            )

    def _check_states(self, sheet: Sheet, years: range | None) -> None:
        """A release has each state in one file."""
        states = sql.column(self.intake.con, "select distinct state from sheet where state is not null order by 1")
        refusal = "and neither says its year, so they are not added. Give each one's year as its period in lifegap.yml."
        if not years:
            self._undated[sheet.name] = bool(states)
            if len(self._undated) > 1 and not all(self._undated.values()):
                cause = f"it and {next(iter(self._undated))} may hold the same state, {refusal}"
                raise InputError(sheet.name, None, cause)
        for state in states:
            if (earlier := self._states.setdefault((years, state), sheet.name)) == sheet.name:
                continue
            if not years:
                raise InputError(sheet.name, None, f"it and {earlier} both hold {_state_name(state)}, {refusal}")
            message = f"{earlier} and {sheet.name} hold the same state and years, and were added together."
            self.intake.warn("same_year", message, "Check that nobody is in both.")

    def _settle_education(self, sheet: Sheet, years: range | None) -> None:
        con = self.intake.con
        query = "select max(highest_school), count(distinct old_education) filter (age >= 25) from sheet"
        highest, levels = con.execute(query).fetchall()[0]
        if highest <= 16 and (years[0] < 2008 if years else levels == 3):
            con.execute("update sheet set education_label = old_education")
            message = f"{sheet.name}: SCHL was read on the 16 codes used before 2008, where 13 is a bachelor's degree."
            remedy = "If it is from 2008 on, give its year as its period in lifegap.yml."
            self.intake.warn("acs_old_education", message, remedy, "info" if years else "warning")

    def _open_age(self) -> int:
        """A state gives all its oldest people their mean age, so its top code starts where its other ages end."""
        files = " union ".join(
            f"select distinct '{table}' as file, state, year, age from {table}"
            for tables in self.releases.values()
            for table in tables
        )
        query = f"""
            select min(oldest[2]) + 1
            from (select max(age, 2) as oldest from ({files}) group by file, state, year)
            where oldest[1] - oldest[2] > 1 and oldest[2] >= 80
        """
        if (age := min(sql.scalar(self.intake.con, query) or OPEN_AGE, OPEN_AGE)) < OPEN_AGE:
            self.intake.note("acs_top_code", f"The ACS top-codes ages from {age} here, so those are one band.", "")
        return int(age)

    def _areas(self, years: range | None) -> tuple[dict[int, str], bool]:
        """The release's states that the deaths name, and whether the deaths name nothing else."""
        intake = self.intake
        held = sorted(state for release, state in self._states if release == years)
        died = [area for area in intake.levels("area", "cause is not null") if not labels.is_unknown(area)]
        rows = {area: labels.states().get(labels.key(area)) for area in died}
        named = {int(row["fips"]): area for area, row in rows.items() if row and int(row["fips"]) in held}
        is_national = any(origin.format.startswith("NCHS") for origin in intake.origins_of_deaths())
        if not named and held and len(held) < 51 and (len(held) > 1 or is_national or any(rows.values())):
            message = f"The ACS files hold only {some_of(map(_state_name, held))}, whose people are the population."
            intake.warn("acs_states", message, "Check that the deaths are of just those states.")
        return named, len(named) == len(died)

    def pooled_years(self) -> range | None:
        """The years of a multi-year release, if the death records cover exactly those."""
        years = next(iter(self.releases)) if len(self.releases) == 1 else None
        if not (years and len(years) > 1 and self.intake.deaths_are_records()):
            return None
        return years if self.intake.levels("period", "cause is not null") == list(map(str, years)) else None

    def finish(self) -> None:
        intake = self.intake
        if not self.releases:
            return
        covered = [year for years in self.releases for year in years or []]
        if len(set(covered)) < len(covered):
            raise LifegapError(
                "The ACS files are of releases whose years overlap. Use one five-year release, or one-year releases."
            )
        if not self.has_replicates:
            message = "The ACS files lack PWGTP1 to PWGTP80, so intervals leave out the survey's error."
            intake.warn("no_replicates", message, "Download the replicate weights too.")
        died = intake.levels("period", "cause is not null")
        open_age = self._open_age()
        for years, tables in self.releases.items():
            states, is_whole = self._areas(years)
            dimensions = [*self.dimensions, *(["area"] if states else [])]
            cases = " ".join(f"when {code} then {sql.literal(area)}" for code, area in states.items())
            area = f", case state {cases} end as area_label" if states else ""
            # A release's weights give one average year.
            periods = dict.fromkeys(map(str, years), 1) if years else {"All": 1}
            if years and len(years) > 1 and (span := f"{years[0]}-{years[-1]}") in died:
                periods = {span: len(years)}
            elif years and len(years) > 1:
                message = f"The ACS average of {years[0]}-{years[-1]} serves each of those years."
                intake.warn(
                    "borrowed_population", message, "Give the deaths of all those years, or one-year ACS files."
                )
            squares = (
                " + ".join(f"pow(sum({name}) - sum(PWGTP), 2)" for name in _REPLICATES)
                if self.has_replicates
                else "null"
            )
            # Errors do not add across groups, so each total gets its own from the replicates.
            listed = "".join(f"coalesce({name}_label, 'All') as {name}, " for name in dimensions)
            cube = f", cube ({', '.join(f'{name}_label' for name in dimensions)})" if dimensions else ""
            files = " union all by name ".join(f"select * from {table}" for table in tables)
            intake.con.execute(
                f"""
                create or replace table estimates as
                with people as (
                    select * replace (least(age, {open_age}) as age) {area} from ({files})
                    {"where area_label is not null" if states else ""}
                ),
                everyone as (
                    select * from people
                    union all by name
                    -- A group that the survey did not meet at some age has nobody there.
                    select *, {", ".join(f"0 as {name}" for name in ["PWGTP", *_REPLICATES])}
                    from (select unnest(range(min(age), max(age) + 1)) as age from people)
                    {" ".join(f"cross join (select distinct {name}_label from people)" for name in dimensions)}
                )
                select {listed} age, sum(PWGTP) as people, sqrt(4 / 80 * ({squares})) as se from everyone
                group by age {cube} {"having area_label is not null" if states and not is_whole else ""}
                """
            )
            for period, scale in periods.items():
                intake.add(
                    f"select * exclude (age, people, se), {int(tables[0].removeprefix('survey_')) - 1} as source,"
                    f" {sql.literal(period)} as period, age as age_from, if(age < {open_age}, age + 1, null) as age_to,"
                    f" people * {scale} as population, se * {scale} as population_se from estimates"
                )
