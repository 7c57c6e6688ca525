"""CDC WONDER exports, of any of its databases. The footer says which."""

import re
from dataclasses import replace

from lifegap.errors import BadValueError, InputError
from lifegap.read.findings import Contents, Context, Findings
from lifegap.read.formats.wonder import facts, footers
from lifegap.read.formats.wonder.footers import Footer
from lifegap.read.formats.wonder.groups import Field
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet, note_cells
from lifegap.read.values import labels, numbers
from lifegap.read.values.labels import key

_COUNTS = ("deaths", "count", "population", "projected populations", "births", "cases", "fetal deaths")
_RESULTS = re.compile(
    rf"({'|'.join(_COUNTS)}|(crude|death|birth|fertility|(non standard )?age adjusted) rate|of total \w+)\b"
)
# No export is larger than this, and no footer.
_LARGEST, _LONGEST_FOOTER = 50_000_000, 200_000


def find_header(sheet: Sheet) -> Row | None:
    for line, cells in sheet.head[:20]:
        names = [key(cell) for cell in cells if cell]
        is_coded = any(f"{name} code" in names for name in names)
        if names[:1] == ["notes"] and "deaths" in names and (is_coded or "crude rate" in names):
            return line, cells
        if names[:1] == ["notes"] and is_coded and "yearly july 1st estimates" in names:
            return line, cells
        if len(names) > 1 and (names[0] == "notes" or set(names) & set(_COUNTS)):
            return (line, cells) if _has_footer(sheet) else None
    return None


def _has_footer(sheet: Sheet) -> bool:
    if sheet.scan or (size := sheet.source.path.stat().st_size) > _LARGEST:
        return False
    if sheet.text:
        with sheet.source.path.open("rb") as file:
            file.seek(max(0, size - _LONGEST_FOOTER))
            # UTF-16 has a zero byte beside each of these letters.
            return b"query parameters" in file.read().replace(b"\0", b"").lower()
    return any(key(cells[0]) == "query parameters" for _, cells in sheet.rows())


def read(context: Context, sheet: Sheet, header: Row) -> Contents:
    findings = Findings(context)
    origin = findings.begin(sheet.source, sheet.name, "CDC WONDER")
    rows, footer = _split(findings, sheet, header)
    origin.rows, origin.citation = len(rows), footer.citation
    origin.filters = "; ".join(f"{name}: {', '.join(values)}" for name, values in footer.filters.items()) or None
    names = [key(cell) for cell in header[1]]
    counts = _counts(sheet, header, footer, names)
    fields = [
        Field(cell, footers.role(cell), i, names.index(f"{name} code") if f"{name} code" in names else None)
        for i, (cell, name) in enumerate(zip(header[1], names, strict=True))
        if name
        and name != "notes"
        and not name.endswith(" code")
        and not _RESULTS.match(name)
        and (i < min(counts.values()) or f"{name} code" in names)
    ]
    named = [key(name) for name in (*(field.name for field in fields), *footer.filters)]
    footer.has_mmwr_years = "mmwr year" in named
    origin.is_by_occurrence = any(name.startswith("occurrence") for name in named) and not any(
        name.startswith("residence") for name in named
    )
    if len(counts) == 2 and any(cells[counts["population"]][:1].isdigit() for _, cells in rows):
        # WONDER gives the person-years of its own deaths, and marks the periods that are partial.
        findings.confirm("high_rates", "low_rates")
    if footer.is_of_infants:
        origin.is_of_infants = True
        # Its Month is that of the birth, and so divides the infants and not the time.
        fields = [replace(field, role="Month of birth") if field.role == "month" else field for field in fields]
        footer.filters = {"Month of birth" if key(n) == "month" else n: each for n, each in footer.filters.items()}
    try:
        export = facts.Export(findings, sheet, footer, _without_attributes(findings, sheet, fields, rows), rows)
        found = export.facts(names, counts)
    except BadValueError as error:
        line = next((line for line, cells in rows if error.value in cells), None)
        raise InputError(sheet.name, line, str(error)) from None
    if race := next(
        (name for name in [*(f.name for f in fields), *footer.filters] if footers.role(name) == "race"), None
    ):
        is_single = "single" in f"{race} {footer.database}".lower()
        findings.race_schemes.setdefault("single" if is_single else "bridged", sheet.name)
    return Contents(findings, found)


def _counts(sheet: Sheet, header: Row, footer: Footer, names: list[str]) -> dict[str, int]:
    """Where the deaths and the population are. An infant's population is the births."""
    database = key(footer.database)
    is_population = "population" in database or (not database and "deaths" not in names)
    if "incidence" in database:
        cause = "its counts are new cases (incidence), not deaths. Export from the Mortality database of the same name."
        raise InputError(sheet.name, header[0], f"this is an export of {footer.database}, and {cause}")
    if database and not is_population and (not re.search("death|mortality", database) or "fetal" in database):
        cause = "which holds no deaths of people and no population. Export from a database of deaths or mortality."
        raise InputError(sheet.name, header[0], f"this is an export of {footer.database}, {cause}")
    wanted = {
        "deaths": () if is_population else ("deaths", "count"),
        "population": ("births",) if footer.is_of_infants else ("population", "projected populations"),
    }
    found = {role: names.index(name) for role, each in wanted.items() for name in reversed(each) if name in names}
    if (needed := "population" if is_population else "deaths") not in found:
        raise InputError(sheet.name, header[0], f"the export has no column of {needed}. Use it as it was downloaded.")
    return found


def _has_counts(cells: list[str], header: list[str]) -> bool:
    """A footer's line may be split into cells too, but starts with words."""
    first = next((index for index, name in enumerate(header) if key(name) in _COUNTS), len(header))
    starts_as_a_row = (
        cells[0] in ("", "Total") if key(header[0]) == "notes" else not re.search(r":|(\S+ ){6}", cells[0])
    )
    return starts_as_a_row and first < len(cells) and any(cells[:first]) and numbers.is_count(cells[first])


def _split(findings: Findings, sheet: Sheet, header: Row) -> tuple[list[Row], Footer]:
    rows: list[Row] = []
    notes: list[str] = []
    width = len(header[1])
    needed = max((i for i, cell in enumerate(header[1]) if key(cell) in _COUNTS), default=0) + 1
    for line, cells in sheet.rows():
        filled = note_cells(cells)
        is_rule = len(filled) == 1 and filled[0].strip("'=") == "---"
        if notes and (cells == header[1] or _has_counts(cells, header[1])):
            cause = (
                "this row of data comes after the footer, whose filters may not be its own."
                " Keep each export in a file of its own, as it was downloaded."
            )
            raise InputError(sheet.name, line, cause)
        if notes or (line > header[0] and (is_rule or filled[0].lower().startswith("dataset:"))):
            text = labels.clean(f"{sheet.delimiter if sheet.delimiter in (',', ';') else ''} ".join(filled))
            notes.append("---" if is_rule else text)
        elif line > header[0] and cells != header[1]:
            if len(cells) < needed or any(cells[width:]):
                cause = (
                    f"the row has {len(cells)} values and the header {width}. The file may be cut short:"
                    " export it again."
                )
                raise InputError(sheet.name, line, cause)
            rows.append((line, cells + [""] * (width - len(cells))))
    if not rows:
        raise InputError(sheet.name, header[0], "the export has no rows.")
    footer = footers.read_footer(notes)
    if not any(key(note).startswith("show") for note in notes):
        message = f"{sheet.name}: the footer is missing, so its filters on year, place, race and cause are not known."
        findings.warn("no_footer", message, "Use the export as downloaded, or give the file's labels in lifegap.yml.")
    return rows, footer


def _without_attributes(findings: Findings, sheet: Sheet, fields: list[Field], rows: list[Row]) -> list[Field]:
    """A county's urbanisation describes it and does not divide it, so it cannot be crossed with the counties."""
    areas = [field.index for field in fields if field.role == "area"]
    kept = []
    for field in fields:
        pairs = {(tuple(cells[i] for i in areas), cells[field.index]) for _, cells in rows if cells[field.index]}
        is_attribute = "urbanization" in key(field.name) and len({area for area, _ in pairs}) == len(pairs) > 1
        if is_attribute:
            findings.note("ignored_columns", f"{sheet.name}: ignored {field.name!r}, since each area has only one.", "")
        else:
            kept.append(field)
    return kept
