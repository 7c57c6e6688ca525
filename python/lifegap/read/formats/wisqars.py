"""CDC WISQARS exports of fatal injuries. As in WONDER's, the filters are only in the footer."""

import re

from lifegap.errors import InputError
from lifegap.read.findings import Check, Contents, Context, Findings
from lifegap.read.formats import tidy
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet, note_cells
from lifegap.read.values import numbers
from lifegap.read.values.labels import ALL, clean, key

# Our header; the export's columns for it; and the footer's filter.
_LABELS = {
    "period": (("year",), "data years"),
    "area": (("county", "state", "census region", "region"), "geography"),
    "sex": (("sex",), "sex"),
    "age": (("age in years", "single age", "age", "age group"), "age"),
    "race": (("race",), "race"),
    "ethnicity": (("ethnicity",), "ethnicity"),
    "urbanisation": (("metro non metro", "metro non metro indicator"), "metro non metro indicator"),
}
_CAUSES = ("injury type", "intent", "mechanism")
_FIGURES = {
    "deaths": "deaths",
    "population": "population",
    "crude rate": "crude rate",
    "age adjusted rate": "adjusted rate",
}
_UNFILTERED = re.compile(r"|all( \w+)*|both sexes|none selected|united states|total")


def find_header(sheet: Sheet) -> Row | None:
    for line, cells in sheet.head[:20]:
        names = set(map(key, cells))
        if "crude rate" in names and names & {"deaths", "estimated number"} and not sheet.scan:
            is_small = sheet.source.path.stat().st_size < 50_000_000
            has_footer = is_small and any(_opens_footer(row) for _, row in sheet.rows())
            return (line, cells) if has_footer else None
    return None


def _opens_footer(cells: list[str]) -> bool:
    return key(note_cells(cells)[0]).startswith("injury outcome")


def read(context: Context, sheet: Sheet, header: Row) -> Contents:
    names = [key(cell) for cell in header[1]]
    body, footer = _split(sheet, header)
    if key(footer["injury outcome"]) != "fatal":
        cause = "this is a WISQARS export of non-fatal injuries, which holds no deaths. Export Fatal Injury data."
        raise InputError(sheet.name, header[0], cause)
    known = {*_CAUSES, *(name for columns, _ in _LABELS.values() for name in columns)}
    # The labels are on the side of the deaths away from the rate.
    at = names.index("deaths")
    labelling = names[:at] if at < names.index("crude rate") else names[at + 1 :]
    others = [name for name in labelling if name and name not in known]
    filters = {name: _filter(name, footer.get(given, "")) for name, (_, given) in _LABELS.items()}
    used = [name for name, (columns, _) in _LABELS.items() if filters[name] != ALL or set(columns) & set(names)]
    figures = [name for name in _FIGURES if name in names]
    most = _most_deaths(body, at)
    # By line, the deaths of the rows that have every label, and of those that have none.
    details: dict[int, str] = {}
    totals: dict[int, str] = {}
    rows = [(header[0], [*used, "cause", *others, *(_FIGURES[name] for name in figures)])]
    for line, cells in body:
        row = dict(zip(names, cells, strict=False))
        own = {name: text for name, text in row.items() if key(text) not in ("", "total", "subtotal")}
        labels = {name: next((own[c] for c in _LABELS[name][0] if c in own), filters[name]) for name in used}
        if "year" in names and "year" not in own:
            labels["period"] = ALL
        if "county" in own and "state" in own and "," not in own["county"]:
            labels["area"] = f"{own['county']}, {own['state']}"
        values = [_number(row.get(name, ""), name == "deaths", most) for name in figures]
        if len(has := {name in own for name in labelling if name}) == 1:
            (details if has.pop() else totals)[line] = values[0]
        rows.append((line, [*labels.values(), _cause(own, footer), *(own.get(name, ALL) for name in others), *values]))
    contents = tidy.read_rewritten(context, sheet, rows, "WISQARS")
    origin = contents.findings.origin
    # Mechanisms nest, so only their tree can tell what adds up.
    if "year" in names and "mechanism" not in names and len(used) > 1:
        _check_total(contents.findings, context.files_read + 1, list(details.values()), totals)
    origin.citation = "CDC, National Center for Injury Prevention and Control. WISQARS Fatal Injury Reports."
    given = [*_CAUSES, *(name for _, name in _LABELS.values())]
    origin.filters = "; ".join(f"{n}: {footer[n]}" for n in given if not _UNFILTERED.fullmatch(key(footer.get(n, ""))))
    return contents


def _check_total(findings: Findings, file_number: int, details: list[str], totals: dict[int, str]) -> None:
    """The last row is over the years and all else at once, so no table has its like."""
    ranges = [numbers.read_count(text, ".", (1, 9), True) for text in details]
    known = [each for each in ranges if each]
    for line, text in list(totals.items())[-1:]:
        if text.isdigit() and len(known) == len(ranges) > 0:
            gap = max(0, sum(low for low, _ in known) - int(text), int(text) - sum(high for _, high in known))
            message = f"{findings.origin.name}, line {line}: the total is not the sum of the rows." if gap else None
            remedy = "Look for a row that was removed or mistyped." if gap else None
            subject = f"deaths over all rows, file {file_number}"
            findings.add_check(Check("published_total", subject, 1, int(not gap), gap, message, None, remedy))


def _split(sheet: Sheet, header: Row) -> tuple[list[Row], dict[str, str]]:
    body: list[Row] = []
    footer: dict[str, str] = {}
    for line, cells in sheet.rows():
        if footer and (cells == header[1] or (":" not in cells[0] and sum(map(numbers.is_count, cells)) > 1)):
            cause = "this row of data comes after the footer. Keep each export in a file of its own, as downloaded."
            raise InputError(sheet.name, line, cause)
        if footer or _opens_footer(cells):
            name, _, value = clean(", ".join(note_cells(cells))).partition(":")
            footer.setdefault(key(name), value.strip(" ,"))
        elif line > header[0]:
            body.append((line, cells))
    return body, footer


def _filter(name: str, text: str) -> str:
    if _UNFILTERED.fullmatch(key(text)):
        return ALL
    if name == "period":
        return re.sub(r"(?i)^(\d{4}) to \1$", r"\1", text).lower().replace(" to ", "-")
    if name == "age":
        # As in "0 to 4 through 15 to 19", or "65 to 69 through Unknown".
        ages = re.findall(r"\d+", text.replace("<1", "0"))
        is_open = re.search(r"(\+|unknown)$", text.lower())
        return (
            text if not ages else ALL if is_open and ages[0] == "0" else ages[0] + ("+" if is_open else f"-{ages[-1]}")
        )
    return text


def _cause(row: dict[str, str], footer: dict[str, str]) -> str:
    parts = [row.get(name) or footer.get(name, "") for name in _CAUSES]
    return (
        ": ".join(part for part in parts if not re.fullmatch(r"|all (injur\w+|intents|causes)", key(part)))
        or "All injuries"
    )


def _most_deaths(body: list[Row], index: int) -> int:
    """A count is hidden as a complement because it is the smallest beside a small one."""
    shown = (re.sub(r"\D", "", cells[index]) for _, cells in body if len(cells) > index)
    return max([9, *(int(digits) for digits in shown if digits)])


def _number(text: str, is_count: bool, most: int) -> str:
    """`20**` is unstable but known. `--` is 1-9, and `--*` a complement, which may be larger."""
    if text.startswith("--"):
        return "" if not is_count else f"1-{most}" if text.startswith("--*") else "1-9"
    text = text.rstrip("*")
    return re.sub(r"\D", "", text) if re.fullmatch(r"\d{1,3}([,. ]\d{3})+", text) else text
