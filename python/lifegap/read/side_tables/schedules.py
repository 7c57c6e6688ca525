"""The user's tables by age: standards, reference rates, a life table for YLL and correction ratios."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from lifegap import sql
from lifegap.ages import OPEN_AGE
from lifegap.catalogue.settings import standard_name
from lifegap.errors import InputError, some_of
from lifegap.read.formats import tidy
from lifegap.read.formats.tidy import titles
from lifegap.read.intake import Intake, merging
from lifegap.read.io import files
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet, sheets
from lifegap.read.side_tables import life_expectancies
from lifegap.read.side_tables import schedule_groups as by_group
from lifegap.read.tables import headers
from lifegap.read.tables.headers import Column
from lifegap.read.values.ages import Band
from lifegap.read.values.labels import key
from lifegap.settings import Dataset, File

Schedule = by_group.Schedule

# For each kind: the headers of its column of values, and that column's role in a tidy table.
_KINDS = {
    "standard": (r"(standard |std )?(population|pop|million)|standard|weights?|proportion", "population"),
    "reference_rate": (r"(?!)", "rate"),
    "life_table": (r"(standard |remaining )?life expectancy|ex|e x|years", "population"),
    "race_ratio": (r"((mis)?classification |correction )?(ratio|factor)", "population"),
}
# These may stand in a longer header, beside a sex or a year.
_PHRASES = {
    "standard": r"((european|world|who|us|segi) )*(standard|std) (population|pop|million)",
    "life_table": r"(standard |remaining )?(life expectancy|expectation of life)( years| in years| ex)?|\bex\b",
}
_SPLITS = {
    "standard": ("period", "sex"),
    "life_table": ("period", "sex"),
    "reference_rate": ("period", "sex", "cause"),
    "race_ratio": ("sex", "race_ethnicity"),
}


def _find_header(sheet: Sheet, kind: str, chosen: Mapping[str, str]) -> tuple[Row, list[Column]] | None:
    pattern, role = _KINDS[kind]
    mapping = {cell: role for _, cells in sheet.head[:20] for cell in cells if re.fullmatch(pattern, key(cell))}
    # Beside a column of values, `standard` names the standard.
    mapping = {cell: role for cell in mapping if key(cell) != "standard"} or mapping
    found = headers.find_header(sheet, {**chosen, **mapping})
    if not found or kind not in _PHRASES:
        return found
    named = {}
    for column in found[1]:
        text, count = re.subn(_PHRASES[kind], "population", headers.words(column.header))
        if count and column.role is None and (read := headers.read_header(column.index, text)).role == role:
            named[column] = replace(read, header=column.header)
    has_values = any(column.role == role for column in found[1])
    if has_values or not named:
        # With no other values, those under Male and Female, or under years, are the table's.
        named = {c: replace(c, role=role) for c in found[1] if c.role == "value" and c.is_wide and not has_values}
    others = ("deaths", "rate", "value")
    return found[0], [named.get(c) or (replace(c, role="ignore") if c.role in others else c) for c in found[1]]


def _read(intake: Intake, path: Path, kind: str) -> list[Schedule]:
    """Read it as a tidy table, so that it may be written in all the same ways."""
    role = _KINDS[kind][1]
    settings = replace(
        intake.settings,
        dimensions=(),
        order={},
        units={},
        deaths_only=(),
        cause=None,
        last_age="open" if kind != "race_ratio" else None,
    )
    if kind in ("life_table", "race_ratio"):
        settings = replace(settings, decimal=None)
    own = Intake(Dataset(kind, (), settings), intake.scratch)
    source = next(files.sources(File(path)))
    sheet = sheets(source, intake.scratch, settings.encoding)[0]
    if kind == "life_table":
        sheet = life_expectancies.tidied(intake, sheet)
    found = _find_header(sheet, kind, settings.columns)
    roles = {column.role for column in found[1]} if found else set()
    for needed, alternatives in (("age", {"age", "age_from"}), (role, {role, "deaths"} if role == "rate" else {role})):
        if not found or not (roles & alternatives or (needed == "age" and kind == "race_ratio")):
            what = (
                {"life_table": "life_expectancy", "race_ratio": "ratio"}.get(kind, needed)
                if needed != "age"
                else needed
            )
            raise headers.missing_columns(sheet, found[0] if found else None, what)
    assert found
    if kind != "standard" and sheet.delimiter != ";" and not settings.decimal:
        own.settings = replace(settings, decimal="point")
    has_units = kind in ("standard", "reference_rate")
    title = titles.title_of(sheet, found[0], gives_labels=False) if has_units else titles.Title()
    merging.add(own, tidy.read(own.context(), sheet, found, title), sheet.source)
    with own.con:
        rows = sql.records(own.con, "from counts where age_from is not null order by age_from, line")
    intake.begin(source, sheet.name, kind.replace("_", " ")).rows = len(rows)
    if kind != "race_ratio":
        rows = [row for row in rows if (row["age_from"], row["age_to"]) != (0, None)]
    splits = _SPLITS[kind]
    for name in own.dimensions if kind in _PHRASES else ():
        if name not in splits and len(levels := sorted({row[name] for row in rows} - {None})) > 1:
            cause = f"it has a table for each {name}: {some_of(levels)}. Keep the rows of one."
            raise InputError(sheet.name, None, cause)
    series: dict[tuple[str, ...], list[Schedule]] = {}
    for row in rows:
        if (
            row["rate"] is None
            and row["deaths_min"] is not None
            and row["deaths_min"] == row["deaths_max"]
            and row["population"]
        ):
            row["rate"] = 1e5 * row["deaths_min"] / row["population"]
        if row[role] is None:
            raise InputError(sheet.name, row["line"], "the row has no value.")
        row["cause"] = row["cause"] if "cause" in roles else None
        series.setdefault(tuple(row[name] for name in splits), []).append(row)
    if not rows:
        raise InputError(sheet.name, None, "it has no rows by age.")
    for before, after in (pair for each in series.values() for pair in pairwise(each)):
        if before["age_to"] != after["age_from"] and (
            kind != "race_ratio" or (before["age_to"] or OPEN_AGE) > after["age_from"]
        ):
            bands = f"{Band(before['age_from'], before['age_to'])} and {Band(after['age_from'], after['age_to'])}"
            raise InputError(sheet.name, after["line"], f"the ages {bands} overlap or leave a gap. Give each age once.")
    return [
        {"kind": kind, "value": row[role], "population": row["population"], "line": row["line"]}
        | {name: row[name] for name in ("age_from", "age_to", *splits)}
        for row in rows
    ]


def read(intake: Intake) -> list[Schedule]:
    settings = intake.settings
    found: list[Schedule] = []
    names = [standard_name(standard) for standard in settings.standard]
    for standard, name in zip(settings.standard, names, strict=True):
        if isinstance(standard, Path):
            rows = by_group.one_standard(intake, str(standard), _read(intake, standard, "standard"))
            if names.count(name) > 1 or not any(row["population"] for row in rows):
                raise InputError(
                    str(standard), None, "a standard needs a file name of its own, and a population above zero."
                )
            found += [row | {"name": name} for row in rows]
    if settings.reference_rates:
        found += _read(intake, settings.reference_rates, "reference_rate")
    if settings.life_table:
        found += by_group.life_tables(
            intake, str(settings.life_table), _read(intake, settings.life_table, "life_table")
        )
    if settings.race_ratios:
        found += _ratios(intake, settings.race_ratios)
    return found


def _ratios(intake: Intake, path: Path) -> list[Schedule]:
    rows = _read(intake, path, "race_ratio")
    races = set(intake.levels("race_ethnicity")) - {"All"}
    for row in rows:
        if row["race_ethnicity"] == "All" or not 0.2 <= row["value"] <= 5:
            raise InputError(str(path), row["line"], "each row needs a race and a ratio near 1, such as 1.34.")
    if not races & {row["race_ethnicity"] for row in rows}:
        raise InputError(
            str(path), None, f"none of its races is in the data, which has {', '.join(sorted(races)) or 'none'}."
        )
    for race in sorted({row["race_ethnicity"] for row in rows} - races):
        intake.warn(
            "unused_ratio", f"{path}: {race} is not in the data, so its ratio was not used.", "Check its spelling."
        )
    intake.note(
        "race_ratios", f"Deaths by race were multiplied by the ratios in {path}. The total over races was not.", ""
    )
    return rows
