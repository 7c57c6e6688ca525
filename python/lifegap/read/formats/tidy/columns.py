"""Settles the columns that a header alone leaves in doubt: vague counts, and further dimensions."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from lifegap import sql
from lifegap.errors import InputError, UnreadTableError, some_of
from lifegap.read.findings import Findings
from lifegap.read.formats import appearances
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import headers
from lifegap.read.tables.headers import Column
from lifegap.read.values import labels, languages, numbers, words
from lifegap.read.values.ages import is_age

_KEYS = ("age", "age_from", "period", "date", "month", "area", "state", "area_code", "sex", "race_ethnicity", "origin")
_KEYS_AND_MORE = (*_KEYS, "education", "marital_status", "cause", "measure", "dimension")
_OTHER_AGE = r"mother|maternal|father|parent|gestation|diagnos|onset|birth|entry"
_SHARES = ("share", "age share")
_NEVER_A_DIMENSION = re.compile(
    r"\b(notes?|comments?|remarks?|footnotes?|flags?|id|index|row|unnamed|percent\w*|pct|share|ci|lower|upper|se|rate|source)\b|^$"
)


def measure_named_in(sheet: Sheet, titles: Sequence[Row]) -> str | None:
    """Whether the title, or else the sheet's or file's name, speaks of deaths or of population."""
    for text in (
        " ".join(cell for _, cells in titles for cell in cells),
        sheet.name.rpartition(", sheet ")[2] if ", sheet " in sheet.name else "",
        Path(sheet.source.name).name,
    ):
        text = labels.key(languages.header_in_english(text))
        said = {role for role, word in (("deaths", "death|mortal"), ("population", r"\bpop")) if re.search(word, text)}
        if len(said) == 1:
            return None if re.search(r"\brates?\b", text) else said.pop()
    return None


def with_outcome(findings: Findings, sheet: Sheet, header: Row, columns: list[Column]) -> list[Column]:
    """Series made for models of excess deaths head their counts `outcome`, beside a population."""
    roles = {column.role for column in columns}
    found = next((c for c in columns if c.role is None and labels.key(c.header) == "outcome"), None)
    if not found or "population" not in roles or roles & {"deaths", "rate", "value"}:
        return columns
    below = [cells[found.index] for line, cells in sheet.head if line > header[0] and len(cells) > found.index]
    if sum(map(numbers.is_count, below)) <= len(below) / 2:
        return columns
    message = f"{sheet.name}: no column is headed deaths, so {found.header!r} was read as the deaths."
    findings.warn("deaths_assumed", message, f"Confirm it with --column '{found.header}=deaths', or map another.")
    return [replace(column, role="deaths") if column is found else column for column in columns]


def with_ages(findings: Findings, sheet: Sheet, header: Row, columns: list[Column]) -> list[Column]:
    """A header that only mentions age, such as age_group_5, is enough where the column holds age groups."""
    if any(column.role in ("age", "age_from") or column.age for column in columns):
        return columns
    asked = set(map(labels.key, findings.settings.dimensions))
    for column in (each for each in columns if each.role is None and labels.key(each.header) not in asked):
        said = labels.key(languages.header_in_english(headers.words(column.header)))
        texts = {cells[column.index] for line, cells in sheet.head if line > header[0] and cells[column.index :]}
        bands = [text for text in texts if is_age(text) and not re.fullmatch(r"[\d.,]+", text)]
        if re.search(r"\bage\b", said) and not re.search(_OTHER_AGE, said) and 2 * len(bands) > len(texts):
            return [replace(each, role="age") if each is column else each for each in columns]
    return columns


def refuse_numbered(sheet: Sheet, header: Row, columns: list[Column], title: list[str]) -> None:
    """Pop1 to Pop26 number the age groups, or something else. They are ages only where something says so."""
    wide = [column for column in columns if column.age and column.age.isdigit()]
    found = sorted({int(str(column.age)) for column in wide})
    if len(found) < 4 or found != list(range(found[0], found[-1] + 1)) or found[0] > 1:
        return
    if found[0] == 0 and (found[-1] > 30 or all(column.header.isdigit() for column in wide)):
        return
    is_said = any(re.search(r"\bage", headers.words(column.header)) for column in wide) and found[0] == 0
    if not is_said and not any(re.search("single (year|age)", line.lower()) for line in title):
        cause = (
            f"the columns {wide[0].header!r} to {wide[-1].header!r} are numbered, and may be codes of age groups. Head"
            " each with its ages, as in `Pop 0-4`. If they are years of age, put `Single years` in a title above them."
        )
        raise InputError(sheet.name, header[0], cause)


def settle_measures(sheet: Sheet, header: Row, columns: list[Column]) -> list[Column]:
    """Decide what vaguely named counts are, and drop the columns that others make redundant."""
    roles = {column.role for column in columns}
    vague = [column for column in columns if column.role == "value"]
    meaning: str | None = "value"
    if vague and "measure" not in roles:
        named = measure_named_in(sheet, sheet.above(header))
        if not any(column.is_wide for column in vague):
            meaning = (
                None
                if "deaths" in roles
                else "population"
                if named == "population" and "population" not in roles
                else "deaths"
            )
        elif roles & {"deaths", "population"} and len(vague) < 2:
            meaning = None
        elif not (meaning := named):
            cause = (
                f"the columns {some_of(repr(c.header) for c in vague)} could hold deaths or population. Put `deaths` or"
                " `population` in the file's name, or in each header."
            )
            raise UnreadTableError(sheet.name, header[0], cause)
    columns = [replace(column, role=meaning) if column.role == "value" else column for column in columns]
    roles = {column.role for column in columns}
    if not roles & {"deaths", "population", "rate", "value"}:
        raise appearances.refusal(sheet, header)
    if roles.isdisjoint({"deaths", "population", "value"}) and not any(column.is_wide for column in columns):
        # Beside rates alone, a share is the age structure.
        columns = [
            replace(c, role="age_share") if not c.role and labels.key(c.header) in _SHARES else c for c in columns
        ]
    unused = {
        "mentions",
        "births",
        *headers.LIST_ROLES,
        "code" if "cause" in roles or not _are_causes(sheet, header, columns) else "",
        "rate" if "deaths" in roles else "",
    }
    unused |= {"measure"} if meaning != "value" or not vague else set()
    unused |= {"age"} if {"age_from", "age_to"} <= roles else {"age_from", "age_to"} if "age" in roles else set()
    unused |= {"date"} if "period" in roles else set()
    renamed = {"code": "cause", "age_from": "age_from" if "age_to" in roles else "age"}
    return [
        Column(c.index, c.header) if c.role in unused else replace(c, role=renamed.get(c.role or "", c.role))
        for c in columns
    ]


def _are_causes(sheet: Sheet, header: Row, columns: list[Column]) -> bool:
    """A column headed only Code may hold the codes of countries, or of anything."""
    mapped = {labels.key(text) for pair in sheet.source.file.columns.items() for text in pair}
    has_areas = any(column.role in ("area", "state") for column in columns)
    for column in (c for c in columns if c.role == "code" and labels.key(c.header) == "code" and "code" not in mapped):
        cells = [row[column.index] for line, row in sheet.head if line > header[0] and any(row[column.index :][:1])]
        # ICD-9's are numbers, as are most codes of places.
        form = r"\*?[A-Z]\d\d(\.?\d{1,2})?" if has_areas else r"\*?([A-Z]\d\d|[EV]?\d{3})(\.?\d{1,2})?"
        return sum(bool(re.match(rf"{form}(?!\w)", cell, re.IGNORECASE)) for cell in cells) > len(cells) / 2
    return True


def find_dimensions(findings: Findings, sheet: Sheet, columns: list[Column]) -> list[Column]:
    """An unknown column is a further dimension if it holds labels or numbered levels that tell rows apart."""
    settings = findings.settings
    columns = headers.with_dimensions(
        columns, (*settings.dimensions, *settings.order, *settings.deaths_only, *settings.only)
    )
    keys = [column for column in columns if column.role in _KEYS_AND_MORE]
    unknown = [c for c in columns if c.role is None and not _NEVER_A_DIMENSION.search(labels.key(c.header))]

    def cells(extra: list[Column]) -> int:
        parts = ", ".join(column.sql for column in keys + extra) or "''"
        return int(sql.scalar(findings.con, f"select count(distinct hash(concat_ws(chr(31), {parts}))) from sheet"))

    rows = findings.origin.rows
    if not unknown or (known_cells := cells([])) == rows:
        return _with_zones(findings, columns, unknown)
    for column in (each for each in unknown if words.mentions(each.header, "zone")):
        if _names_its_totals(findings, columns, column):
            return find_dimensions(findings, sheet, [replace(c, role="area") if c == column else c for c in columns])
    levels = {}
    for column in unknown:
        query = (
            f"select count(distinct {column.sql}), bool_or(regexp_full_match({column.sql}, '-?\\d*[.,]\\d*[1-9]\\d*%?"
            "|[^\\pL]*\\d%')) from sheet"
        )
        count, has_fractions = findings.con.execute(query).fetchall()[0]
        is_percent = "%" in column.header and sql.scalar(
            findings.con, f"select bool_and(try_cast({column.sql} as double) is not null) from sheet"
        )
        if not has_fractions and not is_percent and (count <= rows / 2 or known_cells == 1):
            levels[column] = count
    kept = list(levels)
    whole = cells(kept)
    for column in sorted(levels, key=lambda each: (-levels[each], -each.index)):
        rest = [other for other in kept if other is not column]
        # One that parts only a few rows more likely sits beside a mistake, which is then reported.
        if whole < 1.2 * cells(rest):
            kept = rest
    if kept:
        message = (
            f"{sheet.name}: {some_of(repr(c.header) for c in kept)} tells rows apart, so it is a further dimension."
        )
        findings.note(
            "further_dimension", message, "Its levels are summed into All. If they overlap, add the total's rows."
        )
    if not any(column.role in ("age", "age_from") or column.age for column in columns):
        _warn_of_ages(findings, sheet, kept)
    columns = [replace(column, role="dimension") if column in kept else column for column in columns]
    return _with_zones(findings, columns, [column for column in unknown if column not in kept])


def _warn_of_ages(findings: Findings, sheet: Sheet, dimensions: list[Column]) -> None:
    """Bands under a header that says nothing could be of ages, or of anything else."""
    for column in (each for each in dimensions if labels.key(each.header) in ("group", "band", "category", "stratum")):
        levels = sql.column(
            findings.con, f"select distinct {column.sql} from sheet where {column.sql} != '' order by 1"
        )
        if all(is_age(level) and not level.isdigit() for level in levels):
            message = f"{sheet.name}: {column.header!r} holds {some_of(levels, 3)}, which were not read as ages."
            findings.warn("ages_suspected", message, f"If they are, use --column '{column.header}=age'.")


def _names_its_totals(findings: Findings, columns: list[Column], zone: Column) -> bool:
    """Whether each area lies in one zone, except a Total, which each zone has."""
    areas = [column for column in columns if column.role == "area"]
    query = f"select {areas[0].sql} from sheet group by 1 having count(distinct {zone.sql}) > 1" if areas else None
    shared = sql.column(findings.con, query) if query else []
    has_others = query and sql.scalar(findings.con, f"select count(distinct {areas[0].sql}) from sheet") > len(shared)
    return bool(shared and has_others) and all(labels.standard_label("area", text) == labels.ALL for text in shared)


def _with_zones(findings: Findings, columns: list[Column], unknown: list[Column]) -> list[Column]:
    """A column that gives each area one zone, or one tier, says what contains what."""
    areas = ", ".join(column.sql for column in columns if column.role in ("area", "state", "area_code"))
    sizes = {}
    for column in (each for each in unknown if areas and words.mentions(each.header, "zone")):
        query = f"""
            select count(distinct zones[1])
            from (select list(distinct {column.sql}) as zones from sheet group by {areas})
            having max(len(zones)) = 1 and count(distinct zones[1]) > 1
                and not bool_or(regexp_full_match(zones[1], '-?\\d*[.,]\\d*[1-9]\\d*|\\d{{4,}}'))
        """
        if size := sql.scalar(findings.con, query):
            sizes[column] = size
    chosen = max(sizes, key=sizes.__getitem__, default=None)
    return [replace(column, role="zone") if column == chosen else column for column in columns]
