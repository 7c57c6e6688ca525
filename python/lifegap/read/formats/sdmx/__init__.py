"""SDMX-CSV, in which many statistical offices publish, and Eurostat's other downloads, which are put in its shape."""

import re
from collections.abc import Iterator
from pathlib import Path

from lifegap.errors import InputError, UnreadTableError, some_of
from lifegap.read.findings import Contents, Context, Findings
from lifegap.read.formats import tidy
from lifegap.read.formats.sdmx import eurostat
from lifegap.read.formats.sdmx.observations import Code, Download, Observation, code_of
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import headers, loading
from lifegap.read.values import languages
from lifegap.read.values.labels import ALL, UNKNOWN, key

FORMAT = "SDMX-CSV"
_ROLES = {
    "period": r"TIME(_PERIOD)?",
    "sex": r"SEX\w*|GENDER",
    "age": r"AGE(_?(GROUP|CLASS|GRP)\w*)?|ETA\w*",
    "area": r"GEO|REF_AREA|REGION|LOCATION|COU(NTRY)?|ITTER\d+",
    "cause": r"ICD10|(DEATH_)?CAUSE\w*",
    "measure": r"MEASURE|INDIC\w*|DATA_TYPE|TIPO_DATO\w*|VAR(IABLE)?",
    "unit": r"UNIT(_MEASURE)?",
    "scale": r"UNIT_MULT",
}
_NO_DIMENSION = r"DATAFLOW|STRUCTURE\w*|ACTION|LAST.UPDATE|FREQ\w*|OBS_\w+|CONF_STATUS|DECIMALS"
_SCALES = {"0": "", "units": "", "3": " in thousands", "thousands": " in thousands", "6": " in millions"}


def recognise(sheet: Sheet) -> Download | None:
    if not sheet.head:
        return None
    names = {code_of(cell).code.upper() for cell in sheet.head[0][1]}
    if not {"OBS_VALUE", "TIME_PERIOD"} <= names:
        return None
    first = sheet.head[1][1][:3] if len(sheet.head) > 1 else []
    title = " ".join(first[: 3 if "STRUCTURE_NAME" in names else 2 if "STRUCTURE" in names else "DATAFLOW" in names])
    return Download(sheet.with_rows(lambda: _with_labels_joined(sheet)), title, is_eurostat="ESTAT:" in title)


def _with_labels_joined(sheet: Sheet) -> Iterator[Row]:
    """With STRUCTURE_NAME, a column of labels follows each column of codes."""
    header = sheet.head[0][1]
    first = len(header)
    if "STRUCTURE_NAME" in header:
        first = header.index("STRUCTURE_NAME") + 1 + ("ACTION" in header)
    for line, cells in sheet.rows():
        pairs = zip(cells[first::2], [*cells[first + 1 :: 2], ""], strict=False)
        yield line, [*cells[:first], *(f"{code}: {label}" if code and label else code for code, label in pairs)]


def read(context: Context, sheet: Sheet, download: Download) -> Contents:
    findings, header = Findings(context), download.sheet.head[0]
    ids = [code_of(cell).code.upper() for cell in header[1]]
    at = ids.index("OBS_VALUE")
    # What follows the value describes it, and is no dimension.
    names = {
        index: role or code_of(header[1][index]).label
        for index, id in enumerate(ids)
        if (role := _role(id)) or (index < at and id and not re.fullmatch(_NO_DIMENSION, id))
    }
    found = [
        Observation(line, {name: code_of(cells[index]) for index, name in names.items()}, number)
        for line, cells in loading.data_rows(findings, download.sheet, header)
        if (number := re.sub(r"^(:.*|NaN)$|(?<=\d) ?[a-zA-Z@|]+$", "", cells[at]))
    ]
    if not found:
        raise InputError(sheet.name, header[0], "every value under this header is missing.")
    title = f"{download.title} {Path(sheet.source.name).name}"
    if download.is_eurostat:
        found = eurostat.in_words(findings, sheet, found)
        title = eurostat.title_in_words(title)
    levels = {name: {each.codes[name] for each in found} for name in found[0].codes}
    fixed = {name: min(codes).label for name, codes in levels.items() if len(codes) == 1}
    title += f" {fixed.get('measure', '')}"
    if not (values := _header_of_values(sheet, header, title, levels)):
        cause = "it does not say whether it counts deaths or people. Put `deaths` or `population` in the file's name."
        # No layout knows Eurostat's codes.
        raise (InputError if download.is_eurostat else UnreadTableError)(sheet.name, header[0], cause)
    left_out = {"scale", *(name for name in fixed if name not in _ROLES)}
    left_out |= {"measure"} if "measure" in fixed and not values.startswith("value") else set()
    kept = [name for name in levels if name not in left_out]
    rows = [(each.line, [*(_label(each.codes[name]) for name in kept), each.value]) for each in found]
    format = eurostat.FORMAT if download.is_eurostat else FORMAT
    table = tidy.read_rewritten(context, sheet, [(header[0], [*kept, values]), *rows], format)
    findings.update(table.findings)
    origin = findings.origin
    origin.filters = "; ".join(f"{name}: {text}" for name, text in fixed.items() if name not in _ROLES) or None
    if values.startswith("population"):
        origin.has_all_places = True
        is_of_new_year = download.is_eurostat or re.search(r"\b1(st)? january", title.lower())
        origin.counted_on = "1 January" if is_of_new_year and not re.search("avg|average", title.lower()) else None
    if download.is_eurostat:
        origin.citation = "Eurostat."
        eurostat.describe_places(findings, levels.get("area", set()))
    return Contents(findings, table.rows)


def _role(id: str) -> str | None:
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, id)), None)


def _label(code: Code) -> str:
    return {"_T": ALL, "_Z": ALL, "_U": UNKNOWN}.get(code.code, code.label)


def _header_of_values(sheet: Sheet, header: Row, title: str, levels: dict[str, set[Code]]) -> str | None:
    """Deaths, population, or `value` where each row says which it is."""
    scales = {_SCALES.get(each.code.lower() or "0") for each in levels.get("scale", ())} or {""}
    if len(scales) > 1 or None in scales:
        cause = "its values are not all in units, in thousands or in millions. Choose with --keep 'UNIT_MULT=VALUE'."
        raise InputError(sheet.name, header[0], cause)
    said = [each.label for name in ("measure", "unit") for each in levels.get(name, ())]
    roles = set(map(headers.role_of, said))
    if {"deaths", "population"} <= roles or (roles & {"deaths", "population"} and len(levels.get("measure", ())) > 1):
        return f"value{scales.pop()}"
    words = key(languages.header_in_english(" ".join([title, *said])))
    named = [role for role, word in (("deaths", "death|mortality"), ("population", r"\bpop")) if re.search(word, words)]
    named = [role for role in named if role in roles] or named
    if len(levels.get("measure", ())) > 1:
        cause = (
            f"it has the measures {some_of(sorted(repr(each.label) for each in levels['measure']))}. Choose that of"
            " deaths or of people with --keep 'HEADER=VALUE'."
        )
        raise InputError(sheet.name, header[0], cause)
    return f"{named[0]}{scales.pop()}" if len(named) == 1 else None
