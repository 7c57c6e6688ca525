"""The Human Mortality Database's period files. Only the title says what the numbers are."""

import re

from lifegap.errors import InputError
from lifegap.read.findings import Contents, Context
from lifegap.read.formats import tidy
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.values import labels

FORMAT = "Human Mortality Database"
_CONTENTS = r"(deaths|exposure to risk|death rates|life tables?|population size|births|life expectancy at birth)"
_HEADERS = {"deaths": "deaths", "exposure to risk": "person years", "death rates": "mx", "life tables": "mx"}
_SEXES = ("female", "male", "total")


def find_title(sheet: Sheet) -> Row | None:
    for line, cells in sheet.head[:5]:
        text = labels.clean(", ".join(cell.strip(", ") for cell in cells if cell))
        if re.search(rf", {_CONTENTS}\b.*last modified", text, re.IGNORECASE):
            return line, [text]
    return None


def _parts(title: Row) -> list[str]:
    """The country, the content and the rest."""
    return re.split(rf", {_CONTENTS}\b", title[1][0], maxsplit=1, flags=re.IGNORECASE)


def long_rows(sheet: Sheet, title: Row, symbol: str, measure: str) -> list[Row]:
    """A row for each sex, under a header. Of a life table, the values are those of the column `symbol`."""
    country, content, rest = _parts(title)
    body = [(line, " ".join(cells).split()) for line, cells in sheet.rows() if line > title[0]]
    names = [name.lower() for name in body[0][1]] if body else []
    columns = {sex: sex for sex in _SEXES if sex in names and symbol == "mx"}
    if content.lower().startswith("life table"):
        sex = re.search(r"\)[, ]*(female|male|total)", rest.lower())
        columns = {sex[1]: symbol} if sex and symbol in names else {}
    if names[:2] != ["year", "age"] or not columns:
        raise InputError(sheet.name, title[0], f"the title is not followed by columns of year, age and {measure}.")
    rows = [(body[0][0], ["area", "period", "age", "sex", measure])]
    for line, cells in body[1:]:
        if len(cells) != len(names):
            raise InputError(sheet.name, line, f"the row has {len(cells)} values and the header {len(names)}.")
        values = {sex: cells[names.index(name)].replace(",", ".") for sex, name in columns.items()}
        rows += [(line, [country, *cells[:2], sex, value]) for sex, value in values.items()]
    return rows


def read(context: Context, sheet: Sheet, title: Row) -> Contents:
    country, content, rest = _parts(title)
    if (measure := _HEADERS.get(content.lower())) is None or not re.match(r",? \(period", rest, re.IGNORECASE):
        kind = re.split(r"(?i),? *last modified", content + rest)[0]
        remedy = "Use its period files: Deaths or Mx, with Exposures, such as Deaths_1x1.txt."
        raise InputError(sheet.name, title[0], f"this is the {FORMAT}'s {kind}. {remedy}")
    rows = long_rows(sheet, title, "mx", measure)
    contents = tidy.read_rewritten(context, sheet, rows, FORMAT, last_age="open")
    findings, origin = contents.findings, contents.findings.origin
    origin.rows, origin.filters = len({line for line, _ in rows}) - 1, f"{content}: {country}"
    origin.citation = f"{FORMAT}. Max Planck Institute for Demographic Research, UC Berkeley and INED. mortality.org."
    if content.lower() == "life tables":
        message = f"{sheet.name} is a life table. Its rates were read, and none of its columns as deaths."
        findings.note("life_table_rates", message, "For intervals, use the Deaths and Exposures files.")
    elif findings.settings.life_table_method != "hmd":
        findings.note(
            "hmd_method", "The life tables are Chiang's.", "For the database's own, use --life-table-method hmd."
        )
    return contents
