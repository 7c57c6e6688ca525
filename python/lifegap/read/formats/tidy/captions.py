"""What a table says of all its rows: how its deaths were counted, and what its population stands for."""

import re

from lifegap import sql
from lifegap.read.findings import Caption, Findings
from lifegap.read.formats.tidy import time_columns
from lifegap.read.formats.tidy.titles import Title
from lifegap.read.tables import headers
from lifegap.read.tables.headers import Column
from lifegap.read.values.labels import key

_PLACE = "(county|state|place|area|jurisdiction|city|district|region|province)"
_OCCURRENCE = rf"{_PLACE} of occurr?ence|occurr?ence {_PLACE}|by occurr?ence|(?!place){_PLACE} of death"
_CUMULATIVE = re.compile(r"\b(cum|cumul\w+|running|to date|ytd|so far)\b")
_AVERAGE = r"(average|mean|avg|annual|yearly|mid ?(year|period|point))"
_SAID = {
    "person-years": re.compile(r"person ?years|pyrs|exposure|(summed|cumulative|combined|pooled) pop"),
    "average": re.compile(rf"\b{_AVERAGE} (\w+ ){{0,2}}pop|\bpop\w* (\w+ )?(average|mean|avg)\b"),
}
_YEARLY_DEATHS = re.compile(
    r"\b(average|mean|avg) (annual |yearly )?(number of )?deaths|deaths (per year|annual average)"
)


def describe(findings: Findings, title: Title, columns: list[Column]) -> None:
    def headed(*roles: str) -> list[str]:
        return [headers.words(column.header) for column in columns if column.role in roles]

    origin, above = findings.origin, list(map(headers.words, title.lines))
    places = " ".join(above + headed("area", "area_code", "state", "dimension"))
    origin.is_by_occurrence = bool(re.search(_OCCURRENCE, places)) and "residen" not in places
    origin.says_cumulative = bool(_CUMULATIVE.search(" ".join(above + headed("deaths"))))

    lines = [key(line) for line in (*title.lines, *title.footnotes)]
    said = (kind for text in headed("population") + lines for kind, words in _SAID.items() if words.search(text))
    sex = next((column for column in columns if column.role == "sex" and column.is_from_title), None)
    has_period = any(column.role in time_columns.ROLES or column.period for column in columns)
    origin.caption = Caption(
        population_is=findings.settings.population_is or next(said, None),
        has_yearly_deaths=any(map(_YEARLY_DEATHS.search, headed("deaths") + lines)),
        sex=sql.scalar(findings.con, f"select min({sex.sql}) from sheet") if sex else None,
        periods=[] if has_period else list(filter(None, title.periods)),
    )
