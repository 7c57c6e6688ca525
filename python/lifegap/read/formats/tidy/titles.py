"""What a table's title and its sheet's name say of every row: a sex, a period, a cause."""

import re
from dataclasses import dataclass, field, replace

from lifegap import sql
from lifegap.errors import BadValueError
from lifegap.read.findings import Findings
from lifegap.read.formats.tidy import time_columns
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import headers
from lifegap.read.tables.headers import Column
from lifegap.read.values import dates, languages, periods
from lifegap.read.values.labels import ALL, clean, key, unmarked

# From here to the end of its line, a title is about the file and not the deaths.
_ASIDE = re.compile(
    r"(\b(sources?|notes?|releas\w+|publi\w+|updated?|revised|generated|exported|printed|downloaded|accessed|extracted"
    r"|created|prepared|as of|vintage|edition|version|copyright|based on|standardi[sz]ed|adjusted to|contact)\b|©).*",
    re.IGNORECASE,
)
_MONTH = "|".join(sorted(dates.MONTHS, key=len, reverse=True))
_PERIOD = re.compile(
    rf"(?<![\w./-])(?:[sf]?fy ?\d\d(?:\d\d)?(?:[-/]\d\d(?:\d\d)?)?|(?:(?:q[1-4]|h[12]|{_MONTH}) )?(?:19|20)\d\d"
    r"(?: ?(?:-|/|to) ?(?:19|20)\d\d|[-/]\d\d|[- ]?(?:q[1-4]|h[12]))?)(?![\w/-]|\.\d)"
)
_SEXES = {"Female": r"females?|women|girls", "Male": r"males?|men|boys", ALL: r"(both|all) (sexes|genders)"}
_SITE = (
    r"lung|breast|prostate|colorectal|colon|bowel|pancreatic|liver|stomach|skin|cervical|ovarian|kidney|bladder|brain"
)
_CAUSE = (
    rf"(?:(?:{_SITE}) )?cancers?|suicides?|homicides?|(?:(?:drug|opioid) )?overdoses?|drug poisonings?|drownings?"
    r"|(?:(?:ischa?emic|coronary) )?heart diseases?|(?:cardiovascular|cerebrovascular|respiratory|liver) diseases?"
    r"|strokes?|diabetes|dementia|alzheimer'?s(?: disease)?|covid(?:[- ]?19)?|influenza|pneumonia|tuberculosis|malaria"
    r"|hiv(?:/aids)?|copd|asthma|sepsis|firearms?|(?:unintentional )?injur(?:y|ies)|(?:road traffic|motor vehicle)"
    r"(?: accidents?| crash(?:es)?)?"
)
_DEATHS = r"(?:deaths?|mortality|fatalities)"
# The cause fills its phrase, so that "cancer deaths" is not taken from "non-cancer deaths" or "deaths in cancer wards".
_OF_A_CAUSE = re.compile(
    rf"(?:^|[:.,;(] ?|- |\d |\b(?:of|male|female|annual|total) )(?:({_CAUSE})[ -](?:related )?{_DEATHS}"
    rf"|(suicides?|homicides?|drownings?)(?= rates?\b| by\b| in\b| among\b|,|$))"
    rf"|{_DEATHS}(?: rates?)? (?:from|due to|by|caused by) ({_CAUSE})(?= by\b| in\b| among\b| per\b|,| \(| \d|\.|$)"
    rf"|^(?:cause(?: of death)?:? )?({_CAUSE})$"
)
_NOT_ONE_CAUSE = re.compile(r"all[ -]cause|causes|by cause|exclud|except|other than|without|\bnon\b|\bnot\b")


@dataclass(frozen=True)
class Title:
    # The sheet's name, then the lines above the header.
    lines: list[str] = field(default_factory=list)
    # Notes below the rows, which may give a unit.
    footnotes: list[str] = field(default_factory=list)
    # A standard's title names a year or a sex without restricting it to them.
    gives_labels: bool = True

    @property
    def about_the_rows(self) -> list[str]:
        return [_ASIDE.sub("", line) for line in self.lines] if self.gives_labels and self.lines else [""]

    @property
    def periods(self) -> list[str]:
        """Each that it names. A blank stands for one that it qualifies, as in "since 2010"."""
        lines = self.about_the_rows
        return sorted(_periods(lines[0]) or _periods(" ; ".join(lines[1:])))


def title_of(sheet: Sheet, header: Row, *, gives_labels: bool = True) -> Title:
    def text(cells: list[str]) -> str:
        return re.sub(r"[‐-―−]", "-", unmarked(re.sub(r"(?<=\d), (?=000)", ",", ", ".join(filter(None, cells)))))

    name = sheet.name.partition(", sheet ")[2].replace("_", " ")
    above = [text(cells) for _, cells in sheet.above(header)]
    below = [text(cells) for line, cells in sheet.head if line > header[0] and sum(map(bool, cells)) == 1]
    return Title([name, *above], below, gives_labels)


def cause_in(text: str) -> str | None:
    """The cause, where the text plainly names one."""
    words = clean(text).lower().replace("_", " ").replace("’", "'")
    match = _OF_A_CAUSE.search(words)
    named = {each.removesuffix("s") for each in re.findall(rf"\b(?:{_CAUSE})\b", words)}
    if not match or len(named) > 1 or _NOT_ONE_CAUSE.search(words):
        return None
    cause = re.sub(r"(suicide|homicide|overdose|drowning)s$", r"\1", next(filter(None, match.groups())))
    return "COVID-19" if "covid" in cause else cause.upper() if cause[:3] in ("hiv", "cop") else cause.capitalize()


def with_cause_header(columns: list[Column]) -> tuple[list[Column], str | None]:
    """A table's only deaths may be headed by their cause, as in Suicide deaths."""
    found = {
        c: cause
        for c in columns
        if c.role is None and re.search(_DEATHS, c.header.lower()) and (cause := cause_in(c.header))
    }
    if len(found) != 1 or any(column.role in ("deaths", "rate", "value", "cause") for column in columns):
        return columns, None
    ((named, cause),) = found.items()
    rest = headers.read_header(named.index, re.sub(rf"(?:(?:from|due to|by) )?(?:{_CAUSE})", "", named.header.lower()))
    if rest.role not in ("deaths", "rate") or rest.is_wide:
        return columns, None
    return [replace(rest, header=named.header) if column is named else column for column in columns], cause


def _sexes(text: str) -> set[str]:
    english = languages.header_in_english(text)
    return {sex for sex, pattern in _SEXES.items() if re.search(rf"\b({pattern})\b(?!'s|’s)", english)}


def _as_span(listed: re.Match[str]) -> str:
    """2017, 2018 and 2019."""
    years = [int(year) for year in re.findall(r"\d{4}", listed[0])]
    return f"{years[0]}-{years[-1]}" if years == list(range(years[0], years[-1] + 1)) else listed[0]


def _periods(text: str) -> set[str]:
    """A title with two, or with one that it qualifies, gives none."""
    words = re.sub(r"(?:(?:19|20)\d\d(?:, | and |, and | & | ?\+ ?))+(?:19|20)\d\d", _as_span, text.lower())
    found = set(_PERIOD.findall(words))
    if found and (ending := re.search(rf"year end(?:ing|ed) (?:\d\d )?({_MONTH}) (\d{{4}})", words)):
        year = int(ending[2])
        return {str(year) if dates.MONTHS[ending[1]] == 12 else periods.financial_label(year - 1)}
    if found and re.search(rf"\b({_MONTH})\.? (\d\d?,? )?\d{{4}}", words) and not re.search(_DEATHS, words):
        # A population is dated by the day on which it was counted.
        return set(re.findall(r"\b(?:19|20)\d\d\b", words))
    rest = _PERIOD.sub("", words)
    if found and re.search(
        rf"\b({_MONTH}|since|before|after|until|through|quarter|half|weeks?|ending|standard)\b", rest
    ):
        return {*found, ""}
    prefix = periods.financial_prefix(key(rest))
    try:
        return {periods.as_financial(periods.period_label(each), prefix) for each in found} if prefix else found
    except BadValueError:
        return {*found, ""}


def first_month(title: Title, columns: list[Column]) -> int | None:
    """Of a financial year, from "April to March" or "year ending 31 March"."""
    text = " ".join([*title.lines, *(column.header for column in columns)]).lower()
    for match in re.finditer(rf"\b({_MONTH})(?: \d+)? ?(?:-|–|to|through) ?(?:\d+ )?({_MONTH})\b", text):
        if dates.MONTHS[match[1]] == dates.MONTHS[match[2]] % 12 + 1:
            return dates.MONTHS[match[1]]
    ending = re.search(rf"years? end(?:ing|ed) (?:\d\d )?({_MONTH})\b", text)
    return dates.MONTHS[ending[1]] % 12 + 1 if ending else None


def add_labels(
    findings: Findings, sheet: Sheet, title: Title, columns: list[Column], cause: str | None
) -> list[Column]:
    """Add to the loaded sheet a column for each label that only the title gives. The sheet's name comes first."""
    lines = title.about_the_rows
    roles = {column.role for column in columns} | set(sheet.source.file.labels)
    has_year = time_columns.has_year(findings, columns) or "period" in sheet.source.file.labels
    causes = [{named for line in part if (named := cause_in(line))} for part in (lines[:1], lines[1:])]
    is_unnamed = roles & {"deaths", "rate"} and not findings.settings.cause
    is_one_cause = is_unnamed and (causes[0] or not _NOT_ONE_CAUSE.search(" ".join(lines).lower()))
    said = {
        "sex": set()
        if "sex" in roles or any(column.sex for column in columns)
        else _sexes(lines[0]) or ({ALL} if key(lines[0]) in ("persons", "all", "total") else _sexes(" ".join(lines))),
        "period": set() if has_year or any(column.period for column in columns) else set(title.periods),
        "cause": set() if "cause" in roles or not is_one_cause else {cause} if cause else causes[0] or causes[1],
    }
    for role, found in said.items():
        if len(found) != 1 or (text := found.pop()) == ALL:
            continue
        if role == "period":
            text = _title_period(text)
            columns = [
                replace(c, role="period", part=c.part or "month") if c.role in time_columns.ROLES else c
                for c in columns
            ]
        added = Column(len(columns), "the title", role, is_from_title=True)
        findings.con.execute(f"alter table sheet add column {added.sql} varchar default {sql.literal(text)}")
        columns = [*columns, added]
        message = f"{sheet.name}: no column gives the {role}, so {text} was taken from its title, header or name."
        findings.note(f"{role}_from_title", message, f"If that is wrong, add a column `{role}`.")
    return columns


def _title_period(text: str) -> str:
    """In a title, 2008-10 is years."""
    try:
        return periods.read_periods([text], "years")[text]
    except BadValueError:
        return text
