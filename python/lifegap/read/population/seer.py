"""The county populations of the National Cancer Institute's SEER program, which have one count on each line.

A file holds far more than one dataset needs, so it is read last, for the deaths' years and states.
"""

import re
from dataclasses import dataclass, field, replace

from lifegap import sql
from lifegap.errors import InputError
from lifegap.read.formats import tidy
from lifegap.read.intake import Intake, merging
from lifegap.read.io.files import Source
from lifegap.read.io.sheets import scanned
from lifegap.read.population.census import needs
from lifegap.read.tables import headers
from lifegap.read.values import labels, place_names, words
from lifegap.read.values.ages import bands_from
from lifegap.read.values.labels import ALL

FORMAT = "SEER populations"
# Year, state, FIPS code, registry, race, origin, sex, age, and the people in 8 or 10 places.
_LINE = r"(?:19|20)\d\d[A-Z]{2}\d{7}[1-4][019][12]\d\d(?:\d{8}|\d{8}[\d.]\d)"
_FIVE_YEARS = [0, 1, *range(5, 95, 5)]


@dataclass
class Files:
    intake: Intake
    sources: list[Source] = field(default_factory=list)


def recognise(source: Source) -> bool:
    return bool(re.match(rf"{_LINE}\s".encode(), source.head().removeprefix(b"\xef\xbb\xbf")[:40] + b"\n"))


def read(intake: Intake, source: Source, _: bool) -> None:
    intake.kept(Files).sources.append(source)


def finish(intake: Intake) -> None:
    for source in intake.kept(Files).sources:
        _load(intake, source)
        path = intake.scratch / f"seer_{len(intake.origins)}.parquet"
        intake.con.execute(f"copy ({_fitted(intake, source)}) to {sql.literal(path)}; drop table seer")
        sheet = scanned(source, f"read_parquet({sql.file_literal(path)}, hive_partitioning = false)")
        columns = [headers.read_header(index, name) for index, name in enumerate(sheet.head[0][1])]
        context = replace(intake.context(), settings=replace(intake.settings, units={}))
        contents = tidy.read(context, sheet, (sheet.head[0], columns))
        origin = contents.findings.origin
        origin.format, origin.citation = FORMAT, "National Cancer Institute, SEER Program: US county populations."
        merging.add(intake, contents, source)
        if "race" in sheet.head[0][1]:
            intake.race_schemes.setdefault("bridged", source.name)


def _load(intake: Intake, source: Source) -> None:
    con = intake.con
    lines = (
        f"(select trim(text, ' ' || chr(26)) as text from read_csv({sql.file_literal(source.plain(intake.scratch))},"
        " header = false, columns = {text: varchar}, delim = chr(31), quote = '', auto_detect = false,"
        " compression = 'none', encoding = 'latin-1', hive_partitioning = false))"
    )
    query = f"select min(line) from (select row_number() over () as line, text from {lines}) where text != '' and not"
    if line := sql.scalar(con, f"{query} regexp_matches(text, ?)", [f"^(ï»¿)?{_LINE}$"]):
        raise InputError(source.name, line, "this line is not in SEER's layout, as the first is. Download it again.")
    years = sorted({year for each in needs.periods(intake).values() for year in each})
    states = sorted({code[:2] for code in _places(intake).values()})
    con.execute(
        f"""
        create table seer as
        select text[1:4]::integer as year, text[7:11] as fips, text[14] as race, text[15] as origin, text[16] as sex,
            text[17:18]::integer as age, text[19:]::double as population
        from (select replace(text, 'ï»¿', '') as text from {lines}) where text != ''
            -- KR stands for those whom the hurricanes of 2005 displaced.
            and text[5:6] != 'KR' and {f"year in {years}" if years else "true"}
            and {f"fips[1:2] in {states}" if states else "true"}
        """
    )
    if not sql.scalar(con, "select count(*) from seer"):
        raise InputError(source.name, None, "it has no population for the years and the states of the deaths.")


def _places(intake: Intake) -> dict[str, str]:
    """The FIPS codes of the deaths' areas. None is given if they include the nation."""
    areas = intake.levels("area", "cause is not null")
    return {} if "United States" in areas else place_names.us_codes(areas, intake.geography.fips)


def _fitted(intake: Intake, source: Source) -> str:
    """SQL for a tidy table with no finer groups than the deaths have. SEER leaves out the cells that have nobody."""
    oldest, has_four_races = intake.con.execute(
        "select max(age), bool_or(race = '4' or origin != '9') from seer"
    ).fetchall()[0]
    if oldest not in (18, 19, 85, 90):
        cause = f"its last age code is {oldest}, so it has neither 19 or 20 age groups nor single years. Is it whole?"
        raise InputError(source.name, None, cause)
    bands = bands_from(_FIVE_YEARS[: oldest + 1] if oldest < 85 else range(oldest + 1))
    areas = [area for area in intake.levels("area", "cause is not null") if area != ALL and not labels.is_unknown(area)]
    races = intake.levels("race_ethnicity", "cause is not null")
    selected = {"year": "year", "sex": "if(sex = '1', 'Male', 'Female')", "age": f"{list(map(str, bands))}[age + 1]"}
    if areas and not set(areas) <= {"United States"}:
        are_states = all(words.is_state(area) or area == "United States" for area in areas)
        names = {code: row["name"] for code, row in labels.states().items() if code.isdigit()}
        selected |= {"state": f"map {names}[fips[1:2]]"} if are_states else {"county fips": "fips"}
    elif not areas and sql.scalar(intake.con, "select count(distinct fips[1:2]) > 1 from seer") and intake.origins:
        cause = "it has several states, and the deaths name no place. Give their area among the file's labels."
        raise InputError(source.name, None, cause)
    if set(races) - {ALL}:
        selected["race"] = f"['White', 'Black', '{'AIAN' if has_four_races else 'Other'}', 'API'][race::integer]"
    if has_four_races and any("Hispanic" in race for race in races):
        selected["origin"] = "case origin when '0' then 'Non-Hispanic' when '1' then 'Hispanic' else 'All' end"
    return f"""
        select {", ".join(f"{value} as {sql.identifier(name)}" for name, value in selected.items())},
            coalesce(sum(population), 0) as population
        from (select distinct year, fips from seer)
        cross join (select distinct race, origin, sex from seer)
        cross join range({oldest + 1}) as ages(age)
        left join seer using (year, fips, race, origin, sex, age)
        group by all
    """
