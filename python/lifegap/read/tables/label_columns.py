"""Turns a loaded sheet's label columns into groups."""

import re
from collections import Counter
from collections.abc import Sequence

from lifegap import sql
from lifegap.errors import InputError
from lifegap.read.findings import Findings
from lifegap.read.tables.area_columns import add_areas
from lifegap.read.tables.headers import Column
from lifegap.read.tables.lookups import Lookups
from lifegap.read.tables.period_columns import add_periods
from lifegap.read.values import icd, labels
from lifegap.read.values.causes import Cause
from lifegap.read.values.labels import ALL, UNKNOWN


def add_groups(lookups: Lookups, columns: Sequence[Column], *, has_parts: bool = True) -> list[str]:
    """Add a lookup for each dimension that the columns hold, and return the dimensions."""
    findings, before = lookups.findings, set(lookups.selected)

    def having(*roles: str) -> list[Column]:
        return [column for role in roles for column in columns if column.role == role]

    if found := having("period", "month") or having("date"):
        add_periods(lookups, found if having("period") or not having("date") else having("date"))
    if having("area", "state", "area_code"):
        add_areas(lookups, having("area"), having("state")[:1], having("area_code"), having("zone"))
    if found := having("race_ethnicity", "origin"):
        _add_races(lookups, found, has_parts)
    for column in having("sex", "education", "marital_status", "cause", "dimension"):
        name = findings.dimension(column.header) if column.role == "dimension" else str(column.role)
        if name in lookups.selected:
            raise InputError(lookups.sheet.name, None, f"two columns would both be named {name}. Rename one.")
        texts = [text for (text,) in lookups.distinct([column])]
        # A spreadsheet writes 2 as 2.0, but ICD-9's 250.0 is not 250.
        whole = r"^(\d\d?|\d{4,})\.0$" if name == "cause" else r"^(\d+)\.0$"
        read = {text: text.strip() and findings.label(name, re.sub(whole, r"\1", text)) for text in texts}
        if name == "sex" and {"h", "m"} <= set(map(labels.key, texts)):
            # Beside the H of hombres or homens, M is for mujeres or mulheres.
            read |= {text: "Female" for text in texts if labels.key(text) == "m"}
        if name == "cause":
            read = _causes(findings, read)
        lookups.add_labels(name, [column], {(text,): label for text, label in read.items()})
        if "" in read.values():
            message = (
                f"{lookups.sheet.name}: blank labels in column {column.header!r} were read as Unknown,"
                " or as All in total rows."
            )
            findings.warn("blank_labels", message, "If they mean something else, fill them in.")
            findings.origin.blank_labels[name] = message
    for name in lookups.blank - {"period"}:
        findings.origin.blank_labels.setdefault(name, None)
    if len(areas := having("area")) == 1 and labels.key(areas[0].header).startswith("country"):
        table = lookups.selected["area"].partition(".")[0]
        findings.geography.countries.update(sql.column(findings.con, f"select distinct label from {table}"))
    return [name for name in lookups.selected if name not in before and name in findings.dimensions]


def _causes(findings: Findings, read: dict[str, str]) -> dict[str, str]:
    """Labels start with their codes only if most do: B12 deficiency has none."""
    names = {label: label.removeprefix("#") for label in read.values()}
    named = [name for name in names.values() if name not in ("", ALL, UNKNOWN)]
    leading = {name: codes for name in named if (codes := icd.leading_codes(name))}
    if len(leading) < len(named) / 2:
        leading = {}
    coded = {name: leading.get(name) or icd.split_label(name)[1] for name in names.values()}
    injuries = {name for name, codes in coded.items() if icd.lies_within(codes, icd.NATURE_OF_INJURY)}
    # Heroin (T40.1) counts mentions. A bare T40.1 among other codes stands where an underlying cause should.
    mentions = injuries if injuries >= set(leading) else injuries - set(leading)
    for label, name in names.items():
        if name:
            findings.causes.setdefault(name, Cause(name, coded[name], name in mentions, label.startswith("#")))
    return {text: names[label] for text, label in read.items()}


def _add_races(lookups: Lookups, columns: list[Column], has_parts: bool) -> None:
    findings, keys = lookups.findings, lookups.distinct(columns)
    if len(columns) == 1:
        read = labels.origin_label if columns[0].role == "origin" else str
        found = {key: key[0].strip() and findings.label("race_ethnicity", read(key[0])) for key in keys}
        return lookups.add_labels("race_ethnicity", columns, found)
    origins = {text: UNKNOWN if labels.key(text) in ("u", "9", "99") else labels.origin_label(text) for _, text in keys}
    for text, origin in origins.items():
        if origin not in ("Hispanic", "Non-Hispanic", ALL, UNKNOWN):
            cause = (
                f"in column {columns[1].header!r}, {'the value' if lookups.is_private else repr(text)} is neither"
                " Hispanic nor Non-Hispanic. Relabel it, or ignore the column."
            )
            line = sql.scalar(findings.con, f"select min(line) from sheet where {columns[1].sql} = ?", [text])
            raise InputError(lookups.sheet.name, line, cause)
    has_origins = set(origins.values()) != {ALL}
    joined = {
        key: labels.race_and_origin(findings.label("race_ethnicity", key[0]), origins[key[1]] if has_origins else None)
        for key in keys
    }
    subtotal = labels.overlapping_subtotal(joined.values())
    joined = {key: (None, None) if pair == subtotal else pair for key, pair in joined.items()}
    parts = Counter(label for label, part in set(joined.values()) if part not in (None, UNKNOWN))
    types = {"label": "varchar", "part": "varchar", "parts": "integer"}
    table = lookups.join(columns, types, {key: (*pair, parts[pair[0]]) for key, pair in joined.items()})
    lookups.drops_rows = any(label is None for label, _ in joined.values())
    lookups.selected["race_ethnicity"] = f"{table}.label"
    if has_parts:
        lookups.selected |= {"part": f"{table}.part", "parts": f"{table}.parts"}
    return None
