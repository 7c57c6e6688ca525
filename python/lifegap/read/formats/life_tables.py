"""Published life tables: their columns, the group that an NCHS title names, and the death rates that they imply."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

from lifegap.errors import BadValueError, InputError
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import headers
from lifegap.read.values import labels, numbers
from lifegap.read.values.ages import is_age

# Case matters: lx is the survivors, and Lx the years that they live.
_SYMBOL = re.compile(r"n?([lLdTqema])x")
_NCHS = re.compile(r"life tables? for\b", re.IGNORECASE)
_TITLE = re.compile(r"life tables? for ([^:]+): ?([^:,]+), ?(\d{4}(?: ?[-–] ?(?:\d\d){1,2})?)", re.IGNORECASE)
_SEX = re.compile(r"\b(?:(?:fe)?males?|(?:wo)?men)\b")


@dataclass(frozen=True)
class LifeTable:
    sheet: Sheet
    # The row of symbols, and the column of each: "l" for lx.
    header: Row
    columns: dict[str, int]
    # Set where it is worded as NCHS's are.
    title: Row | None

    @property
    def is_nchs(self) -> bool:
        return self.title is not None and {"l", "d", "L", "T"} <= set(self.columns)


def find(sheet: Sheet) -> LifeTable | None:
    title = None
    for line, cells in sheet.head[:20]:
        symbols = [_SYMBOL.fullmatch(re.sub(r"[\s_()]", "", labels.clean(cell))) for cell in cells]
        columns = {found[1]: index for index, found in enumerate(symbols) if found}
        if len(columns) > 1:
            if len(columns) < sum(map(bool, symbols)):
                return None
            return LifeTable(sheet, (line, cells), columns, title)
        if _NCHS.search(text := labels.clean(" ".join(cells))):
            title = (line, [text])
    return None


def given_as_data(sheet: Sheet, line: int | None) -> InputError:
    cause = (
        "this is a life table, and its survivors and deaths are not counts of real people. Give it beside your deaths:"
        " with --life-table for its life expectancies, or with --official-rates for its mx, or its dx and Lx."
    )
    return InputError(sheet.name, line, cause)


def group(table: LifeTable) -> dict[str, str]:
    """The labels in a title such as "Life table for Black, non-Hispanic males: United States, 2021"."""
    if not table.title:
        return {}
    line, (text,) = table.title
    if not (found := _TITLE.search(text)):
        cause = "the title must name the group, place and year, as in 'Life table for Hispanic males: Ohio, 2021'."
        raise InputError(table.sheet.name, line, cause)
    people = labels.key(found[1])
    sex = _SEX.search(people)
    race = " ".join(re.sub(r"\b(the|total|population|single race|both sexes)\b", " ", _SEX.sub(" ", people)).split())
    race = race.replace("indian and alaska", "indian or alaska")
    return {
        "period": re.sub(" ?[-–] ?", "-", found[3]),
        "area": found[2],
        "sex": labels.standard_label("sex", sex[0]) if sex else labels.ALL,
        "race_ethnicity": labels.standard_label("race_ethnicity", race.title()) if race else labels.ALL,
    }


def as_rates(table: LifeTable, decimal: str | None) -> Sheet:
    """A tidy table of rates per 100,000, on the same lines: dx/Lx, and lx/Tx in the open band."""
    sheet, (start, names) = table.sheet, table.header
    if not {"d", "L"} <= set(table.columns):
        raise InputError(sheet.name, start, "a life table needs the columns dx and Lx (with its capital), or mx.")
    others = {index: name for index, name in enumerate(names) if index not in table.columns.values()}
    age = next((index for index, name in others.items() if headers.role_of(name) == "age" or name == "x"), None)
    if age is None and table.title:
        age = max((index for index in others if index < min(table.columns.values())), default=None)
    if age is not None:
        others[age] = "age"
    roles = set(map(headers.role_of, others.values()))
    named = {name: label for name, label in group(table).items() if name not in roles}

    body = [
        (line, (cells + [""] * len(names))[: len(names)])
        for line, cells in sheet.rows()
        if line > start and cells != names
    ]
    # Further header rows and footnotes have neither an age nor figures.
    body = [
        (line, cells)
        for line, cells in body
        if any(numbers.is_count(cells[index]) for index in table.columns.values() if cells[index])
        or (age is not None and is_age(cells[age]))
    ]
    number = _number_reader(table, body, decimal)
    rows: list[Row] = [] if table.title else [row for row in sheet.head if row[0] < start]
    rows.append((start, [*others.values(), *named, "rate per 100000"]))
    for line, cells in body:
        value = {symbol: number(line, cells, symbol) for symbol in "ldLT" if symbol in table.columns}
        is_open = "l" in value and math.isclose(value["l"], value["d"]) and value.get("T", value["L"]) == value["L"]
        deaths, years = (value["l"], value["T"]) if is_open and "T" in value else (value["d"], value["L"])
        if not years:
            raise InputError(
                sheet.name, line, "Lx is 0, which gives no rate. End the table with an open age before it."
            )
        if is_open and age is not None and cells[age].isdigit():
            cells[age] += "+"
        rows.append((line, [*(cells[index] for index in others), *named.values(), f"{1e5 * deaths / years:.8f}"]))
    return sheet.rewritten(rows)


def _number_reader(table: LifeTable, body: list[Row], decimal: str | None) -> Callable[[int, list[str], str], float]:
    sheet = table.sheet

    def is_typed(text: str) -> bool:
        return bool(sheet.delimiter) or "," in text or text in sheet.typed_numbers

    typed = [cells[index] for _, cells in body for index in table.columns.values() if is_typed(cells[index])]
    try:
        mark = {"point": ".", "comma": ","}.get(decimal or "") or numbers.decimal_mark(typed, False, sheet.delimiter)
    except BadValueError as error:
        raise InputError(sheet.name, None, str(error)) from None

    def number(line: int, cells: list[str], symbol: str) -> float:
        text = cells[table.columns[symbol]]
        try:
            found = numbers.read_count(text, mark if is_typed(text) else ".", (1, 9), True)
        except BadValueError as error:
            raise InputError(sheet.name, line, f"in column {symbol}x, {error}") from None
        if not found or found[0] != found[1]:
            raise InputError(sheet.name, line, f"the column {symbol}x has no number.")
        return found[0]

    return number
