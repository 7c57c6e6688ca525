"""Statistics Canada's tables: the long ones for database loading, and those saved as displayed."""

import re
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

from lifegap.errors import InputError, some_of
from lifegap.read.findings import Contents, Context, Findings
from lifegap.read.formats import life_tables, tidy
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import headers, loading
from lifegap.read.values import calendars, dates, periods
from lifegap.read.values.labels import ALL, clean, key

FORMAT = "Statistics Canada"
_MEASURES = ("characteristics", "element", "estimates", "statistics", "indicators")
_DEATHS = re.compile(r"(number of )?deaths( number)?")
_SCALES = {"tens": 10, "hundreds": 100, "thousands": 1000, "millions": 10**6}
_HEADERS = {
    "area": r"geo(graphy)?",
    "age": r"age( group| at time of death)?",
    "sex": r"sex( at birth)?|gender",
    "month": r"month of death",
    "cause": r"(leading |underlying )?causes? of death.*",
}
_NO_EXPECTANCIES = (
    "this life table holds neither real deaths nor life expectancies. Download it again with the element"
    " Life expectancy (ex), and give it with --life-table, beside your deaths."
)
_DOWNLOAD = "Download the table as CSV for database loading."


@dataclass(frozen=True)
class _Value:
    line: int
    period: str
    labels: list[str]
    unit: str
    scale: str
    text: str


def find_header(sheet: Sheet) -> Row | None:
    for line, cells in sheet.head[:20]:
        if {"ref date", "geo", "uom", "value"} <= set(map(key, cells)) or key(cells[0]) == "cube title":
            return line, cells
    if any(re.match(r"table \d\d \d\d \d{4} \d\d", key(cells[0])) for _, cells in sheet.head[:10]):
        return next((row for row in sheet.head[:30] if sum(map(bool, row[1])) > 1 and ":" not in row[1][0]), None)
    return None


def read(context: Context, sheet: Sheet, header: Row) -> Contents:
    findings = Findings(context)
    if key(header[1][0]) == "cube title":
        findings.note("sheet_skipped", f"{sheet.name} describes a table of {FORMAT}'s, and holds no counts.", "")
        return Contents(findings)
    is_long = "ref date" in map(key, header[1])
    names, values = _long(findings, sheet, header) if is_long else _displayed(sheet, header)
    title = "" if is_long else " ".join(cells[0] for line, cells in sheet.head if line < header[0])
    measure, kept = _counts(sheet, header, title, names, values)
    used = [i for i, name in enumerate(names) if key(name) not in _MEASURES]
    roles = [_role(names[i]) for i in used]
    if len(scales := {key(value.scale) for value in kept}) > 1:
        raise InputError(sheet.name, header[0], f"its counts are in {some_of(sorted(scales))}. Keep those of one unit.")
    if (scale := _SCALES.get(min(scales), 1)) in (10, 100):
        raise InputError(sheet.name, header[0], f"its counts are in {min(scales)}. Multiply them out.")
    time = "date" if dates.readings({value.period for value in kept}) else "period"
    if all(re.fullmatch(r"\d{4}-\d\d", value.period) for value in kept):
        time = "month"
    rows = [(header[0], [time, *roles, measure + (f" in {min(scales)}" if scale > 1 else "")])]
    for value in kept:
        labels = [_label(role, names[i], value.labels[i]) for role, i in zip(roles, used, strict=True)]
        # Units are whole, so a point before three digits parts their thousands.
        is_marked = scale == 1 and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", value.text)
        rows.append((value.line, [value.period, *labels, value.text.replace(".", "") if is_marked else value.text]))
    if "area" in roles and len({key(cells[1 + roles.index("area")]) for _, cells in rows[1:]}) > 1:
        # The nation is the total, though its rounded counts are not the sum of the provinces'.
        for _, cells in rows[1:]:
            cells[1 + roles.index("area")] = re.sub("(?i)^Canada$", ALL, cells[1 + roles.index("area")])
    table = tidy.read_rewritten(context, sheet, rows, FORMAT)
    findings.update(table.findings)
    findings.origin.rows, findings.origin.citation = len(values), f"{FORMAT}."
    if len(kept) < len(values):
        message = f"{sheet.name}: {len(values) - len(kept):,} values that are not counts of {measure} were left out."
        findings.note("rows_left_out", message, "")
    return Contents(findings, table.rows)


def life_expectancies(findings: Findings, sheet: Sheet, header: Row, measure: str) -> list[Row]:
    """The rows of a life table's element ex, under a header."""
    names, values = _long(findings, sheet, header) if "ref date" in map(key, header[1]) else _displayed(sheet, header)
    kept = [value for value in values if any(key(label).startswith("life expectancy") for label in value.labels)]
    if not kept:
        raise InputError(sheet.name, header[0], _NO_EXPECTANCIES)
    used = [i for i, name in enumerate(names) if key(name) not in _MEASURES]
    rows = [(value.line, [value.period, *(value.labels[i] for i in used), value.text]) for value in kept]
    return [(header[0], ["period", *(_role(names[i]) for i in used), measure]), *rows]


def _role(name: str) -> str:
    return next((role for role, pattern in _HEADERS.items() if re.fullmatch(pattern, key(name))), name)


def _long(findings: Findings, sheet: Sheet, header: Row) -> tuple[list[str], list[_Value]]:
    at = {key(cell): index for index, cell in enumerate(header[1])}
    fixed = r"|ref date|dguid|uom( id)?|scalar \w+|vector|coordinate|value|status|symbol|terminated|decimals"
    used = [index for name, index in at.items() if not re.fullmatch(fixed, name)]
    return [header[1][i] for i in used], [
        _Value(
            line,
            cells[at["ref date"]],
            [cells[i] for i in used],
            cells[at["uom"]],
            cells[at["scalar factor"]] if "scalar factor" in at else "units",
            _number(cells[at["value"]]),
        )
        for line, cells in loading.data_rows(findings, sheet, header)
    ]


def _displayed(sheet: Sheet, header: Row) -> tuple[list[str], list[_Value]]:
    """A row of labels for each dimension across the top, then the periods, then each unit above its rows."""
    rows = [row for row in sheet.rows() if row[0] >= header[0]]
    top = next((number for number, (_, cells) in enumerate(rows) if not cells[0]), 0)
    times = [text for text in rows[top - 1][1][1:] if text] if top else []
    if not times or not (dates.readings(times) or all(map(calendars.span_of, map(periods.period_label, times)))):
        raise InputError(sheet.name, header[0], f"this table of {FORMAT}'s has no periods across the top. {_DOWNLOAD}")

    def across(cells: list[str]) -> list[str]:
        padded = (cells[1:] + [""] * len(times))[: len(times)]
        return list(accumulate(padded, _or_last))

    above, units, values = [across(cells) for _, cells in rows[: top - 1]], [""] * len(times), []
    for line, cells in rows[top:]:
        if not any(cells[1:]):
            break
        if not cells[0]:
            units = across(cells)
            continue
        for index, (time, text) in enumerate(zip(times, cells[1:], strict=False)):
            labels = [_unnoted(label) for label in (*(each[index] for each in above), cells[0])]
            scale = "thousands" if "1 000" in key(units[index]) and "per" not in key(units[index]) else "units"
            values.append(_Value(line, time, labels, key(units[index]).partition(" x ")[0], scale, _number(text)))
    return [_unnoted(cells[0]) for _, cells in rows[:top]], values


def _or_last(last: str, text: str) -> str:
    return text or last


def _unnoted(text: str) -> str:
    """Without the numbers of its footnotes."""
    return re.sub(r"(?<=[a-zA-Z)\]])(?<!\bto)( \d\d?)+$", "", clean(text))


def _number(text: str) -> str:
    """A value that is withheld (x, F) may be of any size, and so is unknown."""
    text = re.sub(r"(?<=\d) ?[A-Eprt]$", "", clean(text))
    if re.fullmatch(r"\d{1,3}([,. ]\d{3})+", text) and (text.count(".") != 1):
        return re.sub(r"\D", "", text)
    return "" if text.lower() in ("x", "f") else text


def _counts(sheet: Sheet, header: Row, title: str, names: list[str], values: list[_Value]) -> tuple[str, list[_Value]]:
    """Whether the table counts deaths or people, and the values that do."""
    counts = [value for value in values if key(value.unit) in ("number", "persons", "deaths")]
    measure = next((i for i, name in enumerate(names) if key(name) in _MEASURES), None)
    held = sorted({value.labels[measure] if measure is not None else value.unit for value in values})
    if any("life expectancy" in text.lower() for text in held):
        raise life_tables.given_as_data(sheet, header[0])
    if any(re.search(r"survivors|\(.x\)", text.lower()) for text in held):
        raise InputError(sheet.name, header[0], _NO_EXPECTANCIES)
    if measure is not None:
        if deaths := [value for value in counts if _DEATHS.fullmatch(key(value.labels[measure]))]:
            return "deaths", deaths
    elif counts:
        said = key(" ".join([*names, title, Path(sheet.source.name).name]))
        is_plain = all(headers.role_of(name) in ("area", "age", "sex") or key(name) == "geo" for name in names)
        if "death" in said:
            return "deaths", counts
        # Births, deaths and migrants are also Persons, but over a year such as 2020/2021.
        if is_plain and all(key(value.unit) == "persons" and "/" not in value.period for value in counts):
            return "population", counts
    cause = (
        f"this table of {FORMAT}'s holds {some_of(map(repr, held))}, and does not say that they are deaths or a"
        " population. Use a table with the Number of deaths or, if these are deaths, put `deaths` in the file's name."
    )
    raise InputError(sheet.name, header[0], cause)


def _label(role: str, name: str, text: str) -> str:
    """As in "Ontario, place of occurrence", "Age at time of death, 1 to 4 years" and "Total - gender"."""
    text = re.sub(r"(?i), place of (residence|occurrence)$", "", clean(text))
    if re.match(r"(?i)total( -|,) ", text) and (role != "cause" or "all causes" in text.lower()):
        return ALL
    text = re.sub(rf"(?i)^{re.escape(name)}, ", "", text)
    return {"men+": "Male", "women+": "Female"}.get(text.lower(), text)
