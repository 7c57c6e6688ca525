"""Turns a sheet's columns of places and their codes into areas."""

import re
from collections import Counter
from collections.abc import Sequence

from lifegap.read.tables.headers import Column
from lifegap.read.tables.lookups import Key, Lookups
from lifegap.read.values import labels
from lifegap.read.values.labels import ALL


def _digits(text: str) -> str:
    """Without what a spreadsheet or the Census Bureau puts round a code."""
    return re.sub(r"^(\d{7}US|'|=\")|(\.0+|\")$", "", labels.clean(text))


def us_state(text: str) -> dict[str, str] | None:
    return labels.states().get(labels.key(_digits(text)).zfill(2))


def _fips(columns: Sequence[Column], texts: Sequence[str], state: str | None, widest: int) -> str | None:
    """One row's code, from one column or two, with the zeros that a spreadsheet drops. A state's 39000 is its 39."""
    county = whole = None
    for column, digits in zip(columns, map(_digits, texts), strict=True):
        header = labels.key(column.header).replace("cnty", "county")
        if not re.fullmatch(r"\d{1,5}", digits, re.ASCII) or not re.search("fips|fp|geo ?id|county|state", header):
            continue
        if "state" in header and "county" not in header:
            state = digits.zfill(2)[:2] if len(digits) <= 2 else digits.zfill(5)[:2]
        elif len(digits) > 3:
            whole = digits.zfill(5)
        elif widest <= 3 and ("county" in header or state or widest == 3):
            county = digits.zfill(3)
        elif len(digits) <= 2:
            whole = digits.zfill(2)
    code = whole or f"{state or ''}{county or ''}"
    code = code[:2] if code[2:] == "000" else code
    return code if len(code) == 3 or code == "00" or code[:2] in labels.states() else None


def add_areas(
    lookups: Lookups, names: list[Column], state: list[Column], codes: list[Column], zone: list[Column]
) -> None:
    """Finest name first, as in "Adams County, OH". A code is shown only where names repeat or are absent."""
    findings, marks = lookups.findings, lookups.findings.geography
    for column in (each for each in names if state and re.search("county|cnty", each.header.lower())):
        # As the Census Bureau heads a county's three digits.
        if all(re.fullmatch(r"\d{0,3}", _digits(text)) for (text,) in lookups.distinct([column])):
            names, codes = [each for each in names if each != column], [*codes, column]
    names = sorted(names, key=lambda column: -len(lookups.distinct([column])))
    codes = sorted(codes, key=lambda column: "state" not in column.header.lower())
    shown = max(codes, key=lambda column: len(lookups.distinct([column])), default=None)
    columns = names + state + codes + zone
    keys = lookups.distinct(columns)
    rows = [dict(zip(columns, key, strict=True)) for key in keys]
    widest = max((len(digits) for row in rows for c in codes if (digits := _digits(row[c])).isdigit()), default=0)
    found: dict[Key, tuple[str, str, str | None, str]] = {}
    for key, row in zip(keys, rows, strict=True):
        parts = [labels.standard_label("area", row[column]) for column in names if row[column].strip()]
        wider = [part for part in parts if part != ALL][1:]
        known = None
        if state and (text := row[state[0]].strip()):
            if not (known := us_state(text)):
                wider += [labels.standard_label("area", text)] if any(part != ALL for part in parts) else []
                parts.append(labels.standard_label("area", text))
            elif not (parts and parts[0].endswith((f", {known['abbrev']}", f", {known['name']}"))):
                parts.append(known["abbrev"] if any(part != ALL for part in parts) else known["name"])
                wider += parts[-1:] if wider else []
        fips = (
            _fips(codes, [row[column] for column in codes], known["fips"] if known else None, widest) if codes else None
        )
        number = _digits(row[shown]) if shown else ""
        if fips and (len(codes) > 1 or len(number) < len(fips)):
            number = fips
        number = number.zfill(5) if number.isdigit() and len(number) == 4 else number
        label = ", ".join(part for part in parts if part != ALL) or (ALL if parts else number)
        if not names and fips and len(fips) == 5:
            label = fips
        found[key] = label and findings.label("area", label), number, fips, ", ".join(p for p in wider if p != ALL)
    uses = Counter(label for label, _ in {(label, number.lstrip("0")) for label, number, _, _ in found.values()})
    areas: dict[Key, str | None] = {}
    for (key, (label, number, fips, container)), row in zip(found.items(), rows, strict=True):
        area = areas[key] = f"{label} ({number})" if uses[label] > 1 and label != ALL else label
        if fips and area != ALL:
            marks.fips.setdefault(area, fips)
        if container:
            marks.containers[area] = findings.label("area", container)
        if zone and row[zone[0]].strip():
            marks.zones[area] = labels.standard_label("area", _digits(row[zone[0]]))
            marks.zone_header = labels.clean(zone[0].header.replace("_", " ")).capitalize()
    lookups.add_labels("area", columns, areas)
