"""The footer of a CDC WONDER export, which alone says whom and what the rows are about."""

import re
from dataclasses import dataclass, field
from datetime import date

from lifegap.errors import BadValueError
from lifegap.read.values import calendars, icd, periods
from lifegap.read.values.calendars import Span
from lifegap.read.values.causes import Cause
from lifegap.read.values.labels import clean, key

_OPTIONS = re.compile(
    r"title|group by|show .*|calculate .*|rate options|standard population|precision|data (access|table).*"
)
_ROLES = {
    "year": r"(mmwr )?year( month| week| of death)?|yearly july 1st estimates",
    "month": r"month|mmwr week",
    "age": r"(?!.*(mother|father|maternal|gestation|age of infant)).*\bages?\b.*",
    "sex": r"sex|gender",
    "origin": r"(mother s )?hispanic origin|ethnicity",
    "race": r".*\brace\b.*",
    "area": r"states?|county|counties|(census |hhs )?(region|division)s?|msa",
    "cause": r".*(\bicd\b|cause|cancer sites?|injury (intent|mechanism)).*",
    "education": r"education",
}

_STANDARDS = {"2000 u": "us2000", "1940 u": "us1940", "1970 u": "us1970", "who": "who2000", "segi": "segi"}


def plain_name(name: str) -> str:
    return re.sub(r"^(Residence|Occurrence|[UM]CD -) +", "", clean(name), flags=re.IGNORECASE)


def role(name: str) -> str:
    """What a column or a filter is about. For a further dimension, that is its own name."""
    plain = plain_name(name)
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, key(plain))), plain)


def mmwr_week(text: str) -> tuple[str, Span] | None:
    """From "2018 Week 01 ending January 06, 2018", or from our own label."""
    match = re.match(r"(\d{4})(?: week |-w)(\d\d?)\b", text, re.IGNORECASE)
    span = calendars.week(int(match[1]), int(match[2]), from_sunday=True) if match else None
    return (f"{match[1]}-W{int(match[2]):02}", span) if match and span else None


def counts_mentions(name: str) -> bool:
    return key(name).startswith(("mcd", "multiple cause"))


def is_placeholder(cause: str) -> bool:
    return "data not shown" in cause.lower()


def cause_list(name: str) -> str:
    """Codes, sub-chapters and chapters are tiers of one list."""
    words = key(plain_name(name))
    if "113" in words or "15 leading" in words:
        return "113"
    return "icd" if re.fullmatch(r"icd.*(codes?|chapter)|.*cause of death", words) else words


@dataclass
class Footer:
    database: str = ""
    filters: dict[str, list[str]] = field(default_factory=dict)
    # None where the footer does not say.
    shows_zeros: bool | None = None
    shows_hidden: bool | None = None
    citation: str | None = None
    last_death: date | None = None
    # Only a provisional database has one.
    as_of: date | None = None
    query_year: int | None = None
    rate_per: float = 100_000
    # Of its adjusted rates, by our name for it.
    standard: str = "us2000"
    # Whether its years are of whole MMWR weeks, 52 or 53, and not of the calendar.
    has_mmwr_years: bool = False

    @property
    def is_of_infants(self) -> bool:
        return "infant death" in self.database.lower()

    @property
    def is_cancer(self) -> bool:
        return "cancer" in self.database.lower()

    @property
    def suppressed(self) -> tuple[int, int]:
        return int(self.shows_zeros is True), 15 if self.is_cancer else 9

    @property
    def absent(self) -> tuple[int, int] | None:
        """What a row that is left out holds. None if no row is left out."""
        if self.shows_hidden is False:
            return self.suppressed
        return (0, 0) if self.shows_zeros is False else None

    def values(self, wanted: str) -> list[str]:
        return [value for name, values in self.filters.items() if role(name) == wanted for value in values]

    def months(self) -> list[tuple[int, int]]:
        """Every month that the query covers, or none if its filter is not in years and months."""
        chosen = [periods.period_label(value) for value in self.values("year") + self.values("month")]
        if not chosen and (span := re.search(r"(\d{4})(?: ?- ?(\d{4})| through)", self.database)):
            end = int(span[2] or (self.last_death.year if self.last_death else self.query_year or span[1]))
            chosen = [f"{span[1]}-{end}"]
        months = set()
        for label in chosen:
            if match := re.fullmatch(r"(\d{4})-(\d\d)", label):
                months.add((int(match[1]), int(match[2])))
            elif match := re.fullmatch(r"(\d{4})(?:-(\d{4}))?", label):
                months |= {(y, m) for y in range(int(match[1]), int(match[2] or match[1]) + 1) for m in range(1, 13)}
            else:
                return []
        return sorted(months)

    def weeks(self) -> Span | None:
        """The days of a filter on MMWR weeks that follow one another."""
        weeks = [mmwr_week(value) for value in self.values("year") + self.values("month")]
        spans = sorted(week[1] for week in weeks if week)
        whole = Span(spans[0].starts_on, spans[-1].ends_on) if spans else None
        return whole if whole and whole.days == 7 * len(weeks) else None

    def cause(self) -> Cause | None:
        """The one cause that the filters select."""
        found = [
            _filtered_cause(values, counts_mentions(name))
            for name, values in self.filters.items()
            if role(name) == "cause"
        ]
        if len(found) > 1:
            return Cause(" with ".join(cause.name for cause in found), is_mention=True)
        return found[0] if found else None


def named_cause(label: str, code: str, is_mention: bool) -> Cause:
    name, codes = icd.split_label(clean(label))
    if not codes and re.match(r"\*?[A-Z]\d\d", code):
        try:
            codes = icd.read_ranges(code)
        except BadValueError:
            codes = ()
    return Cause(
        name.removeprefix("#") + (" (any mention)" if is_mention else ""), codes, is_mention, name.startswith("#")
    )


def _filtered_cause(values: list[str], is_mention: bool) -> Cause:
    matches = [re.fullmatch(r"(\*?[A-Z]\d\d\S*) \((.*)\)", value) for value in values]
    causes = [
        named_cause(m[2] if m else v, m[1] if m else "", is_mention) for m, v in zip(matches, values, strict=True)
    ]
    if len(causes) == 1:
        return causes[0]
    codes = [match[1] for match in matches if match]
    # Sites of one cancer, say, have no common name. The codes tell one selection from another.
    name = (
        f"{causes[0].name} and {len(causes) - 1} more ({', '.join(codes)})"
        if codes
        else " + ".join(c.name for c in causes)
    )
    if len(codes) > 8:
        name = f"{causes[0].name} and {len(causes) - 1} more ({codes[0]} to {codes[-1]})"
    return Cause(name, tuple(each for cause in causes for each in cause.codes), is_mention)


def read_footer(lines: list[str]) -> Footer:
    footer = Footer()
    text = " ".join(lines)
    entries: list[list[str]] = []
    in_parameters = False
    for line in lines:
        match = re.match(r"([A-Za-z0-9][\w /&.'-]{1,60}):(?: (.*)|$)", line)
        if line.lower().startswith("dataset:"):
            footer.database = line.partition(":")[2].strip()
        elif key(line).startswith("non standard age adjusted rate parameters"):
            # What follows looks like filters, and describes the standard.
            footer.standard, in_parameters = "custom", False
        elif line.lower().startswith("query parameters") or line == "---":
            in_parameters = line != "---"
        elif in_parameters and match:
            entries.append([match[1], match[2] or ""])
        elif in_parameters and entries:
            entries[-1][1] += f" {line}"  # a long filter wraps
    for name, value in entries:
        shown = {"true": True, "false": False}.get(value.lower())
        if key(name) == "show zero values":
            footer.shows_zeros = shown
        elif key(name) == "calculate rates per" and re.fullmatch("10+", digits := re.sub(r"\D", "", value)):
            footer.rate_per = float(digits)
        elif key(name) == "standard population" and footer.standard != "custom":
            footer.standard = next((ours for word, ours in _STANDARDS.items() if word in value.lower()), "custom")
        elif key(name).startswith("show suppressed"):
            footer.shows_hidden = shown
        elif (
            not _OPTIONS.fullmatch(key(name))
            and key(value) not in ("", "all")
            and not re.match(r"All [A-Z]\w+s\b[^;]*$", value)
        ):
            items = [item.strip() for item in re.split(r";(?![^()]*\))", value) if item.strip()]
            footer.filters[name] = [item for item in items if not is_placeholder(item)] or items
    if "too long to be displayed" in text.lower():
        footer.shows_zeros = footer.shows_hidden = False
    if match := re.search(r"Suggested Citation: (.*?)(?: ---|$)", text):
        footer.citation = match[1]
    if match := re.search(r"Query Date: \w+ \d+, (\d{4})", text):
        footer.query_year = int(match[1])
    footer.last_death = _day_after("Deaths occurring through", text)
    footer.as_of = _day_after(r"Deaths occurring through [\w ,]+ as of", text)
    if not footer.as_of and "Provisional" in footer.database:
        footer.as_of = _day_after("Query Date:", text)
    return footer


def _day_after(words: str, text: str) -> date | None:
    match = re.search(rf"{words} (\w+) (\d\d?), ([12]\d{{3}})", text)
    if not (match and (month := periods.month_number(match[1]))):
        return None
    end = periods.month_end(int(match[3]), month)
    return end.replace(day=max(1, min(int(match[2]), end.day)))
