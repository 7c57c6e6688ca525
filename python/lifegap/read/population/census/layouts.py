"""What the columns of a file of estimates hold."""

import re
from typing import NamedTuple

from lifegap.errors import InputError
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.population.census.groups import SERIES
from lifegap.read.tables import headers
from lifegap.read.values import labels
from lifegap.read.values.ages import ALL_AGES, Band

PLACES = ("SUMLEV", "STATE", "COUNTY", "FIPS", "GEOID", "STNAME", "CTYNAME", "NAME")
_YEARLY = re.compile(r"POPEST(?:IMATE)?_?(20\d\d)(_CIV)?")
_ENDINGS = {"TOT": "TOT_POP", "MALE": "TOT_MALE", "FEM": "TOT_FEMALE"}
# The columns of cc-est...-agesex that tile the ages. Others, such as AGE1824, overlap them.
_BANDS = {f"AGE{age}{age + 4}": Band(age, age + 5) for age in range(0, 85, 5)} | {"AGE85PLUS": Band(85, None)}
_BY_AGE = {
    f"{stem}_{ending}": (series, band)
    for stem, band in (_BANDS | {"POPEST": ALL_AGES}).items()
    for ending, series in _ENDINGS.items()
} | {"POPESTIMATE": ("TOT_POP", ALL_AGES)}


class Value(NamedTuple):
    """A column of people. What its header does not say, the row does."""

    name: str
    series: str | None = None
    year: int | None = None
    band: Band | None = None


def _names(cells: list[str]) -> list[str]:
    return [labels.key(cell).upper().replace(" ", "_") for cell in cells]


def _values(names: list[str]) -> list[Value]:
    if yearly := [Value(name, year=int(match[1])) for name in names if (match := _YEARLY.fullmatch(name))]:
        return yearly if {"AGE", "AGEGRP"} & set(names) else []
    if any(name.startswith("AGE") and name in _BY_AGE for name in names):
        return [Value(name, _BY_AGE[name][0], band=_BY_AGE[name][1]) for name in names if name in _BY_AGE]
    return [Value(name, name) for name in names if name in SERIES]


def find_header(sheet: Sheet) -> Row | None:
    for number, (line, cells) in enumerate(sheet.head[:20]):
        names = _names(cells)
        if not (values := _values(names)) or any(headers.role_of(cell) == "deaths" for cell in cells):
            continue
        if {"SUMLEV", "STNAME", "CTYNAME"} & set(names):
            return line, cells
        # Anyone's table may have a column tot_pop. The Bureau's ages are bare numbers, and its years are codes.
        first = dict(zip(names, next((row for _, row in sheet.head[number + 1 :]), []), strict=False))
        is_coded = re.fullmatch(r"\d+(\.0+)?", first.get("AGEGRP") or first.get("AGE") or "")
        has_codes = 0 < len(first.get("YEAR", "")) < 3 or "MONTH" in names or "AGEGRP" in names
        is_plain = all(value.name.startswith("TOT_") for value in values)
        if (is_coded and (has_codes or not is_plain)) or (values[0].band and 0 < len(first.get("YEAR", "")) < 3):
            return line, cells
    return None


class Layout:
    def __init__(self, sheet: Sheet, header: Row, source: int) -> None:
        self.sheet, self.header, self.source = sheet, header, source
        names = _names(header[1])
        self.values = _values(names)
        # Each column's name in loading.load().
        self.at = {name: f"c{number}" for number, name in enumerate(names)}
        # Years run across the columns, and sex, origin and race are codes in the rows.
        self.is_long = self.values[0].year is not None
        self.is_civilian = self.values[0].name.endswith("_CIV")
        self.file_name = re.split(r"[/\\]", sheet.source.name)[-1].lower()
        for value in self.values:
            if names.count(value.name) > 1:
                raise InputError(sheet.name, header[0], f"two columns are headed {value.name}. Remove one.")
        if not (self.is_long or "YEAR" in names or sheet.source.file.labels.get("period", "").isdigit()):
            cause = "it has no column YEAR. Keep that column, or give the file's year as its period in lifegap.yml."
            raise InputError(sheet.name, header[0], cause)
