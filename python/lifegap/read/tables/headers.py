"""Finds a table's header, and says what each column holds."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from lifegap import sql
from lifegap.errors import InputError, UnreadTableError, some_of
from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.values import languages, units
from lifegap.read.values.ages import is_age
from lifegap.read.values.labels import ALL, clean, key, standard_label, unmarked

_DATE = re.compile(r"\d[-/.]\d\d?[-/.]\d\d|\b(19|20)\d\d[01]\d[0-3]\d\b|\d[-a-z]{3,5}\d\d", re.IGNORECASE)
_WHOLE_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.](\d\d){1,2}|\d\d?[- ][A-Za-z]{3}[- ](\d\d){1,2}")
MEASURES = ("deaths", "population", "population_se", "rate")

_NAMES = {
    "age": (
        r"(ten year |five year |single year |exact )?ages?( ?(at death|in years|years|yrs|groups?|grp|gp|bands?"
        r"|class|cat|category|range|bracket|label|name))*( \w*years)?"
    ),
    "age_from": r"age ?(from|start|lower|low|lo|min)|(start|lower|min) age",
    "age_to": r"age ?(to|end|upper|high|hi|max)|(end|upper|max) age",
    "period": r"(time )?period|(calendar |data |death |registration )?(years?|yr)( of death)?|time|year month",
    "date": r"date( of death)?|death date|dod|week( ending)?|quarter",
    "month": r"month( of death)?",
    "area": (
        r"(area|county|district|region|country|location|geography|place|city|town|municipality|province|jurisdiction"
        r"|tract|local authority)( ?name| of residence)?|ctyname"
    ),
    "state": r"states?( ?name| of residence| abbr\w*)?|stname",
    "area_code": r"(area|county|state|geo|region) ?(code|id|fips|fp)|fips( code| state| county)?",
    "sex": r"sex|gender",
    "race_ethnicity": (
        r"race( ?(and |or )?(ethnicity|eth|hispanic origin))?( group)?|racial group|ethnic group"
        r"|single race \d+"
    ),
    "origin": r"ethnicity|hispanic( origin| ethnicity)?|origin",
    "education": r"educ?(ation)?(al attainment| level)?",
    "marital_status": r"marital( ?status)?|marstat",
    "cause": r"(underlying |leading |selected |major )?causes?( of death)?( name| group| icd ?(9|10))?|cod",
    "code": r"(underlying )?(cause )?(icd ?(9|10)?( code)?|code)|ucod|ucd|acme|(underlying )?cause code",
    "mentions": (
        r"(contributing|multiple|other|secondary) (causes?|codes?|conditions?) ?\d*|(mcod|mcd|record|rac"
        r"|mention)s? ?\d+|mentions"
    ),
    "measure": r"measure|variable|indicator|metric",
    "population_se": r"(population|pop) (se|standard error)|se (population|pop)",
}
_MEASURE_WORDS = {
    "rate": r"(?:(?:crude|age specific|central) )?(?:(?:death|mortality) )?rates?|mx|nmx",
    "deaths": r"deaths?|dead|died|fatalities|dths",
    "population": r"population|pop|popn|person years|pyrs|exposures?|denominator|residents",
}
# Deaths, unless another column is.
_VAGUE = re.compile(r"counts?|n|number|val(ue)?|observed|events|numerator|freq(uency)?")
_FILLER = re.compile(
    r"\b(number|no|num|n|of|counts?|estimated?s?|est|resident|mid ?year|size|at risk|observed|registered|in"
    r"|all causes?)\b"
)
_AVERAGE = re.compile(r"\b(average|mean|avg|annual|yearly|per year|mid ?(period|point))\b")
# Financial years, short spans and parts of years, which lose their shape when a header is split into words.
_PERIOD = re.compile(
    r"(?<![a-z\d])(?:[sf]?fy ?(?:\d\d){1,2}(?:[-/](?:\d\d){1,2})?"
    r"|(?:19|20)\d\d(?:/(?:\d\d){1,2}|[-–]\d\d|[-_ ]?[qhw]\d\d?)"
    r"|[qh]\d[-_ ](?:19|20)\d\d)(?![\d+/-])",
    re.IGNORECASE,
)
LIST_ROLES = ("certificate", "birth_date", "registration_date", "age_unit")
ROLES = (*_NAMES, "deaths", "population", "rate", "ignore", "dimension", *LIST_ROLES, "births")


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    # One of ROLES, `value` for a count whose kind the header does not tell, or None if it is not known.
    role: str | None = None
    # In a wide table, what the header says of the values under it.
    sex: str | None = None
    age: str | None = None
    period: str | None = None
    rate_per: float | None = None
    # 1000 for counts in thousands.
    scale: float | None = None
    # Of a period in several columns: from, to, half, quarter, month, week, or a number and its unit.
    # Of a published figure, its kind.
    part: str | None = None
    # Not in the file, but added for a label that its title gives.
    is_from_title: bool = False
    # Of a column that holds some of the infants: the first day of age, and the day after the last.
    days: tuple[int, int] | None = None

    @property
    def sql(self) -> str:
        return f"c{self.index}"

    @property
    def is_wide(self) -> bool:
        return bool(self.sex or self.age or self.period)


def words(header: str) -> str:
    """The key of a header that may be in camel case."""
    return key(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))


def _without_units(text: str) -> tuple[str, float | None, float | None]:
    """A header, what it says that a rate is per, and the unit of its counts."""
    per, scale = units.find_per(text), next(iter(units.find_scales(text)), None)
    for start, end in sorted((found[1] for found in (per, scale) if found), reverse=True):
        text = f"{text[:start]} {text[end:]}"
    return text, per[0] if per else None, scale[0] if scale else None


@lru_cache(maxsize=1 << 14)
def read_header(index: int, header: str) -> Column:
    text = unmarked(header)
    if dated := _PERIOD.search(text):
        text = text.replace(dated[0], " ")
    text, per, scale = _without_units(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))
    text = languages.header_in_english(text)
    plain = key(text)
    for name in () if dated or per or scale else (key(unmarked(header)), plain):
        for named, pattern in _NAMES.items():
            if re.fullmatch(pattern, name):
                return Column(index, header, named)
    if _VAGUE.fullmatch(plain) and not (per or dated):
        return Column(index, header, "value", scale=scale)
    # What is left of the header as each part is recognised. Signs stay, for ages like 85+.
    rest = re.sub(r"[_()\[\]:/#*]|(?<!\d)[.,]|[.,](?!\d)", " ", text.lower())
    rest = " ".join(re.sub(r"(?<=[a-z])-(?=[a-z])| - ", " ", rest).split())

    def take(pattern: str) -> str | None:
        nonlocal rest
        if match := re.search(rf"(?<![a-z])(?:{pattern})(?![a-z])", rest):
            rest = f"{rest[: match.start()]} {rest[match.end() :]}"
            return match[0]
        return None

    word, role = next(((w, r) for r, pattern in _MEASURE_WORDS.items() if (w := take(pattern))), (None, None))
    if per:
        role = "rate" if role in ("rate", "deaths") else None
    elif word in ("mx", "nmx"):
        per = 1
    if role:
        rest = _AVERAGE.sub(" ", rest)
    sex = take(r"(?:fe)?males?|(?:wo)?men|both(?: sexes)?|persons|all sexes|[mf]")
    period = dated[0] if dated else take(r"(?<!\d)(?:19|20)\d\d(?:-(?:19|20)\d\d)?(?!\d)")
    rest = " ".join(_FILLER.sub(" ", rest).split())
    age = rest if rest and is_age(rest) else None
    if role and rest in ("", "total", "all", "tot") and not sex:
        age = rest or None
    elif (rest and not age and not re.fullmatch("(age )?(unknown|not stated)", rest)) or not (
        role or sex or rest or period
    ):
        return Column(index, header)
    else:
        age = rest or None
    return Column(index, header, role or "value", sex and standard_label("sex", sex), age, period, per, scale)


def role_of(header: str) -> str | None:
    return read_header(0, header).role


def _resolve_totals(columns: list[Column]) -> list[Column]:
    """Total, or a bare Deaths, is the total over whatever the other headers spread out."""
    values = [column for column in columns if column.role in (*MEASURES, "value")]
    totals = ("total", "all", "tot")
    aged = [column for column in values if column.age]
    if all(re.search(r"_[1-9]\d?$", c.header) for c in aged) and len({c.role for c in aged}) == len(aged):
        # Deaths_1 beside Population_2 numbers the columns, and gives no ages.
        columns = [replace(column, age=None) if column in aged else column for column in columns]
        values = [column for column in columns if column.role in (*MEASURES, "value")]
    by_age = any(column.age and column.age not in totals for column in values)
    by_sex = any(column.sex for column in values)
    by_period = any(column.period for column in values)
    resolved = []
    for column in columns:
        if column in values:
            is_total = column.age in totals
            if column.role == "value" and is_total and not (by_age or by_sex or by_period):
                column = replace(column, role="value" if len(values) == 1 else None)
            column = replace(
                column,
                age=(column.age or "total") if by_age else None,
                sex=(column.sex or ALL) if by_sex else None,
                role=None if by_period and is_total and not by_age and not column.period else column.role,
            )
        resolved.append(column)
    return resolved


def _with_dates(columns: list[Column]) -> list[Column]:
    """Dates across the headers are periods. A spreadsheet makes dates of at most three age groups."""
    dates = {column: match for column in columns if (match := _WHOLE_DATE.search(column.header))}
    if len(dates) < 4:
        return columns
    rests = {c: read_header(c.index, c.header.replace(m[0], " ").strip() or "count") for c, m in dates.items()}
    return [
        replace(
            rests[c], header=c.header, period=dates[c][0], role=rests[c].role if rests[c].role in MEASURES else "value"
        )
        if c in dates
        else c
        for c in columns
    ]


def _mapped(columns: list[Column], mapping: Mapping[str, str]) -> list[Column]:
    """Apply the user's mapping, given either way round: `Todesfälle: deaths` or `deaths: Todesfälle`."""
    present = {clean(column.header).casefold() for column in columns}
    chosen = {}
    for left, right in mapping.items():
        is_reversed = left in ROLES and clean(right).casefold() in present and right not in ROLES
        header, role = (right, left) if is_reversed else (left, right)
        chosen[clean(header).casefold()] = role
    roles = {chosen[name] for name in present if name in chosen} - {"ignore", "dimension", "mentions"}
    result = []
    for column in columns:
        if role := chosen.get(clean(column.header).casefold(), ""):
            _, per, scale = _without_units(column.header)
            column = (
                Column(column.index, column.header, role, rate_per=per, scale=scale)
                if role in ROLES
                else Column(column.index, role, "dimension")
            )
        elif column.role in roles and not column.is_wide:
            column = Column(column.index, column.header, "ignore")
        result.append(column)
    return result


def find_header(sheet: Sheet, mapping: Mapping[str, str]) -> tuple[Row, list[Column]] | None:
    """The row, among the first, that names the most columns."""
    best, best_score = None, 0
    for position, (line, cells) in enumerate(sheet.head[: 40 if sheet.title_rows is None else 1]):
        columns = _mapped(_with_dates([read_header(i, cell) for i, cell in enumerate(cells[:2001])]), mapping)
        named = sum(column.role not in (None, "value") for column in columns)
        # A row of data also holds a sex or an age, but not many of them.
        wide = sum(column.role == "value" for column in columns)
        score = 10 * named + min(wide, 9) if named or (wide > 2 and position == 0) else 0
        if score > best_score and (sum(map(bool, cells)) > 1 or len(cells) == 1 == named):
            best, best_score = (position, (line, cells), columns), score
    if best is None:
        return None
    position, (line, cells), columns = best
    if position and (stacked := _stacked(sheet.head[position - 1], (line, cells), columns, mapping)) != cells:
        columns = _mapped([read_header(i, cell) for i, cell in enumerate(stacked)], mapping)
    return (line, cells), _resolve_totals(columns)


def _stacked(upper: Row, lower: Row, columns: list[Column], mapping: Mapping[str, str]) -> list[str]:
    """Each header with the one above it, where that is a part of its meaning.

    It is where headers repeat, as Deaths does under Male and then Female. It is also where the counts stand under
    different headings, each over its own columns: the Population under "Some college" is not that of the deaths.
    """
    cells, names = lower[1], [key(cell) for cell in lower[1] if cell]
    own = [*upper[1], *[""] * len(cells)][: len(cells)]
    headings = [next(filter(None, reversed(own[: index + 1])), "") for index in range(len(own))]
    filled = [index for index, text in enumerate(own) if text]
    # A title that was split at its commas fills the first cells.
    is_heading = upper[0] == lower[0] - 1 and len(filled) > 1 and filled != list(range(len(filled)))
    given = {clean(header).casefold() for header in mapping}
    counts = [c.index for c in columns if c.role in (*MEASURES, "value") and c.header.casefold() not in given]
    if not (is_heading and len({headings[index] for index in counts}) > 1):
        counts = []
    if len(set(names)) == len(names) and not counts:
        return cells
    stacked = []
    for index, (heading, cell) in enumerate(zip(headings, cells, strict=True)):
        # Deaths under Mortality, and Population under Population, say all by themselves.
        says_more = not re.fullmatch(r"mortality|numerator|data|", key(heading)) and role_of(heading) != role_of(cell)
        is_joined = names.count(key(cell)) > 1 or not cell or (index in counts and says_more)
        stacked.append(f"{heading} {cell}".strip() if is_joined else cell)
    return stacked


def with_dimensions(columns: list[Column], names: Iterable[str]) -> list[Column]:
    """Take the unknown columns that the user names as further dimensions."""
    asked = set(map(key, names))
    return [replace(c, role="dimension") if c.role is None and key(c.header) in asked else c for c in columns]


def check_unique(sheet: Sheet, line: int, columns: list[Column]) -> None:
    seen: dict[object, Column] = {}
    for column in columns:
        if column.role in (None, "ignore", "dimension", "area", "area_code", "state", "mentions"):
            continue
        first = seen.setdefault((column.role, column.sex, column.age, column.period, column.days), column)
        if first is not column:
            cause = (
                f"the columns {first.header!r} and {column.header!r} both hold {column.role}. To read the first, use"
                f" --column '{column.header}=ignore'. To read the second, use --column '{first.header}=ignore'."
            )
            if first.header == column.header:
                cause = f"two columns are headed {first.header!r}. Rename or remove the one that is not to be read."
                raise UnreadTableError(sheet.name, line, cause)
            raise InputError(sheet.name, line, cause)


def has_date(text: str) -> bool:
    return bool(_DATE.search(text))


def listed(cells: list[str]) -> str:
    """The row that was taken for the header. One with a date may be somebody's record, and is not shown."""
    if any(map(has_date, cells)):
        return "The columns are not named: the first row has a date, as a row of data would."
    return f"The columns are {some_of([repr(cell[:40]) for cell in cells if cell], 12) or 'none'}."


def missing_columns(sheet: Sheet, header: Row | None, needed: str) -> InputError:
    line, cells = header or (sheet.head[0] if sheet.head else (None, []))
    role = needed.split()[0].strip(",")
    advice = (
        f"Rename the column, or map it with --column 'HEADER={role if role in (*ROLES, *sql.DIMENSIONS) else 'ROLE'}'."
    )
    if needed == "deaths or population":
        advice = (
            "If one holds numbers of deaths, map it with --column 'HEADER=deaths'. For death rates use"
            " 'HEADER=rate', and for people 'HEADER=population'."
        )
    return UnreadTableError(sheet.name, line, f"no column holds {needed}. {listed(cells)} {advice}")


def looks_like_counts(columns: list[Column]) -> bool:
    """Tells a workbook's tables from its notes, which may well mention deaths."""
    roles = [column.role for column in columns if column.role]
    return len(roles) > 1 and bool({*MEASURES, "value"} & set(roles))
