"""Finds the columns that give a row's period, by their headers and by what they hold. Time is never summed."""

import re
from dataclasses import replace

from lifegap import sql
from lifegap.errors import BadValueError, InputError
from lifegap.read.findings import Findings
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import headers
from lifegap.read.tables.headers import MEASURES, Column, role_of
from lifegap.read.values import calendars, dates, periods
from lifegap.read.values.labels import ALL, UNKNOWN, key, standard_label

ROLES = ("period", "date", "month")

_AROUND = r"(?:(?:iso|mmwr|epi\w*|cdc|calendar|fiscal|financial|death|registration) ?)?(?:%s)(?: ?(?:%s))?"
_AFTER = r"number|num|no|nr|name|of (?:the )?(?:year|death|occurrence|registration)"
_PART_HEADERS = {
    "week": r"week|wk|semaine|(?:kalender)?woche|kw|semana|settimana|vecka|uge|uke|viikko|tydzień",
    "month": r"month|mon|mois|monat|m[eê]s|mese|maand|månad|måned|miesiąc",
    "quarter": r"quarter|qtr|trimestre|quartal|kwartaal|kvartal|kwartał",
    "half": r"half(?: ?year)?|semest(?:er|re)|halbjahr|halfjaar",
}
_YEAR_HEADER = re.compile(
    r"(?:fiscal|financial) (?:year|yr)|[sf]?fy|jahr|ann[ée]e|a[ñn]n?o|jaar|år|rok|vuosi|год|年份?|p[ée]r[ií]od[eo]"
    r"|ref date|time period|(?:epi|mmwr|iso|year) ?week|year ?quarter"
    r"|(?:week|year) (?:end|start|begin|commenc)\w*(?: date)?"
)
_FROM = re.compile(r"\b(from|start\w*|begin\w*|first|von|début|desde|inicio)\b")
_TO = re.compile(r"\b(to|end\w*|last|through|until|bis|fin|hasta)\b")
# Years and dates that are not when the deaths happened.
_OTHER_TIME = re.compile(
    r"birth|born|cohort|\b[dy]ob\b|vintage|as of|updat|releas|extract|publish|revis|diagnos|standard"
)
_CODES = re.compile(r"\b(id|code|fips|zip|postcode|tract|index|row)\b")
_MOST_VALUES = 50_000


def _values(findings: Findings, column: Column) -> list[str]:
    texts = sql.column(findings.con, f"select distinct {column.sql} from sheet limit {_MOST_VALUES}")
    # A column that is not of time shows it at once, and is spared the rest.
    if sum(map(_could_be_time, texts[:20])) < len(texts[:20]) / 2:
        return []
    return [text for text in texts if standard_label("period", text) not in (ALL, UNKNOWN)]


def _could_be_time(text: str) -> bool:
    return len(text) < 50 and not re.fullmatch(r"-?\d*[.,]\d*[1-9]\d*%?|\d{5}|\d{7}|\d{9,}", text)


def _are_periods(texts: list[str]) -> bool:
    """Whether each is a period that needs no other column."""
    try:
        spans = (calendars.span_of(periods.period_label(text)) for text in texts)
        return bool(texts) and (all(span and span.starts_on.year <= 2100 for span in spans) or _are_dates(texts))
    except BadValueError:
        return False


def _are_numbered(column: Column, texts: list[str]) -> bool:
    return 0 < len(texts) == len(periods.numbered_parts(texts, headers.words(column.header)))


def _are_dates(texts: list[str]) -> bool:
    return bool(dates.readings(texts))


def _part(column: Column, texts: list[str]) -> str | None:
    """The part of a year that a column holds. Q1 alone may be a quartile and W1 a ward, so they need a header."""
    for part, header in _PART_HEADERS.items():
        numbered = [text for text in texts if periods.part_number(part, text)]
        if re.fullmatch(_AROUND % (header, _AFTER), headers.words(column.header)):
            if len(numbered) > len(texts) / 2:
                return part
        elif texts and numbered == texts:
            named = r"[^\W\d]" if column.role in ROLES or headers.words(column.header) == "date" else r"[^\W\d]{3}"
            if all(re.search(named, text) for text in texts):
                return part
    return None


def has_year(findings: Findings, columns: list[Column]) -> bool:
    """Whether the period's columns say more than a part of some year."""
    timed = [column for column in columns if column.role in ROLES]
    return any(c.part not in periods.PARTS and (c.role != "month" or _are_periods(_values(findings, c))) for c in timed)


def find_periods(findings: Findings, sheet: Sheet, columns: list[Column]) -> list[Column]:
    """Of the ways in which the columns give a period, take the finest."""
    settings = findings.settings
    asked = set(map(key, (*settings.dimensions, *settings.order, *settings.deaths_only)))
    known = [column for column in columns if column.role in ROLES]
    unknown = [
        c
        for c in columns
        if c.role is None
        and key(c.header) not in asked
        and not _OTHER_TIME.search(w := headers.words(c.header))
        and not _CODES.search(w)
    ]
    texts = {column: _values(findings, column) for column in known + unknown}
    parts = {column: part for column in texts if (part := _part(column, texts[column]))}
    whole = [
        c for c in texts if c not in parts and (c in known or _are_periods(texts[c]) or _are_numbered(c, texts[c]))
    ]
    groups = [c for c in columns if c.role not in (None, "ignore", "value", *MEASURES, *ROLES)]

    def cells(option: list[Column]) -> int:
        listed = ", ".join(column.sql for column in groups + option) or "''"
        return int(sql.scalar(findings.con, f"select count(distinct hash(concat_ws(chr(31), {listed}))) from sheet"))

    # A year beside 2020W01 adds nothing to it.
    main = [column for column in whole if column.role == "period"]
    for column in main if len(main) > 1 else []:
        if _are_periods(texts[column]) and all(map(_is_under_a_year, texts[column])) and cells([column]) == cells(main):
            whole = [c for c in whole if c == column or c not in main]
            parts = {}
            break
    options = _stated(sheet, whole, parts, texts)
    is_across = any(column.period for column in columns)
    for column in whole if not is_across else []:
        is_finer = not options or _are_dates(texts[column]) or not all(map(_is_years, texts[column]))
        # Under a header that says nothing, it must tell rows apart.
        is_new = not any(column.index == c.index for option in options for c in option)
        if is_finer and is_new and cells([column]) > cells(options[0] if options else []):
            options.append([column])
    if not options or (is_across and not known):
        return columns
    chosen = {column.index: column for column in (max(options, key=cells) if len(options) > 1 else options[0])}
    for column in chosen.values():
        if (
            columns[column.index].role is None
            and not column.part
            and not _YEAR_HEADER.fullmatch(headers.words(column.header))
        ):
            message = f"{sheet.name}: the column {column.header!r} holds years or dates, and was read as the period."
            findings.note("period_found", message, f"If it is not, use --dimension '{column.header}'.")
    return [
        replace(chosen[c.index], role=c.role if len(chosen) == 1 and c.role else "period")
        if c.index in chosen
        else Column(c.index, c.header)
        if c in known
        else c
        for c in columns
    ]


def _is_years(text: str) -> bool:
    span = calendars.span_of(periods.period_label(text))
    return bool(span and span.years >= 1)


def _is_under_a_year(text: str) -> bool:
    span = calendars.span_of(periods.period_label(text))
    return bool(span and span.years < 1)


def _stated(
    sheet: Sheet, whole: list[Column], parts: dict[Column, str], texts: dict[Column, list[str]]
) -> list[list[Column]]:
    """The sets of columns that their headers show to be a period, the surest first."""
    inner = [replace(c, part=part) for part in _PART_HEADERS for c in parts if parts[c] == part]
    main = [c for c in whole if c.role == "period"]
    unit = next(
        (c for c in texts if re.fullmatch(r"(time|period) (unit|type)|frequency", headers.words(c.header))), None
    )
    if len(main) > 1:
        numbers = [c for c in main if all(re.fullmatch(r"\d\d?", text) for text in texts[c])]
        if unit and len(main) == 2 and len(numbers) == 1:
            year = next(c for c in main if c not in numbers)
            return [[year, replace(numbers[0], part="number"), replace(unit, part="unit")]]
        cause = (
            f"the columns {main[0].header!r} and {main[1].header!r} both hold period. To read the first, use"
            f" --column '{main[0].header}=period'. To read the second, use --column '{main[1].header}=period'."
        )
        raise InputError(sheet.name, None, cause)
    starts, ends = ([c for c in whole if pattern.search(headers.words(c.header))] for pattern in (_FROM, _TO))
    pair = (
        [[replace(starts[0], part="from"), replace(ends[0], part="to")]]
        if starts and ends[:1] not in ([], starts[:1])
        else []
    )
    named = main or [c for c in whole if _YEAR_HEADER.fullmatch(headers.words(c.header))]
    years = named or [c for c in whole if not pair and all(map(_is_years, texts[c]))]
    inner += [replace(c, part="month") for c in whole if c.role == "month" and years]
    within = [[years[0], part] for part in inner] if years and not _are_dates(texts[years[0]]) else []
    alone = [[c] for c in (*named[:1], *(c for c in whole if c.role in ("date", "month")))]
    # Beside a year, 2019-Q1 is the period even if it is the only one.
    within += [[c] for c in whole if role_of(c.header) == "date" and all(map(_is_under_a_year, texts[c])) and texts[c]]
    found = within + (alone + pair if main else pair + alone)
    return found or ([] if whole else [[part] for part in inner])


def refuse_summed_time(findings: Findings, sheet: Sheet, columns: list[Column]) -> None:
    """A second column of years or dates is a further dimension only if the user says so."""
    settings = findings.settings
    mapped = (*sheet.source.file.columns, *sheet.source.file.columns.values())
    asked = set(map(key, (*settings.dimensions, *settings.order, *settings.deaths_only, *mapped)))
    for column in columns:
        if (
            column.role == "dimension"
            and key(column.header) not in asked
            and not _CODES.search(headers.words(column.header))
        ):
            texts = _values(findings, column)
            if _are_periods(texts) or _part(column, texts):
                cause = (
                    f"the column {column.header!r} holds times, such as {min(texts)!r}, that tell rows apart, and time"
                    f" is not summed. If it is the period, use --column '{column.header}=period'. If its rows are"
                    f" separate people, use --dimension '{column.header}'."
                )
                raise InputError(sheet.name, None, cause)
