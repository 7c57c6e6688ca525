"""Tells a list of deaths from a table, and says what its columns hold."""

import re
from dataclasses import dataclass, field, replace

from lifegap.read.io.delimited import Row
from lifegap.read.io.sheets import Sheet
from lifegap.read.tables import headers
from lifegap.read.tables.cause_columns import are_causes_of_death, is_uncoded, may_be_underlying
from lifegap.read.tables.headers import Column
from lifegap.read.values.labels import key

_PLACES = ("area", "state", "area_code")
_OF_A_PERSON = r"\b(decedents?|deceased|dec|s)\b"
_RESIDENCE = r"\b(of )?(usual )?(residence|resident|resid|res|home)\b"
_OCCURRENCE = r"\b(of )?(death|occurr?ence|occur|occ)\b"
_NUMBER = r"( ?(no|nbr|num|number|id))"
_NAMES = {
    "certificate": rf"(death )?cert(ificate)?{_NUMBER}?|(state )?file{_NUMBER}|sfn"
    rf"|(death|record|case|registration){_NUMBER}|(unique )?id|uid",
    "birth_date": r"(date( of)?|dt) birth|birth ?(date|dt)|dob|born",
    "date": r"(date( of)?|dt) death|death ?(date|dt)|dod|died( on)?",
    "registration_date": r"(date( of)?|dt) (registration|registered|reg|filed|filing)"
    r"|(registration|registered|reg|filed?|filing) ?(date|dt|on)|dor",
    "age_unit": r"age ?(units?|type)",
    "code": r"(acme|man|manual) uc(od)?"
    r"|(icd ?(9|10)? )?(underlying|ucod|uc)( cause)?( of death)?( icd ?(9|10)?)?( code)?"
    r"|(cause( of death)?|cod) (icd ?(9|10)?( code)?|code)",
}
_UNITS = {"year": "(year|yr|yyyy)", "month": "(month|mo|mm)", "day": "(day|dy|dd)"}
_EVENTS = {"born": "(dob|birth)", "died": "(dod|death)"}
_CODE = r"\*?[A-Za-z]?\d{2}[\d.,xX]*"
_ICD_10 = r"[A-Za-z]\d\d\.?\d{0,2}([ ,;|]+[A-Za-z]\d\d\.?\d{0,2})*"


@dataclass
class Layout:
    header: Row
    # With the roles of a table's columns, and certificate, birth_date, age_unit, words, born_year, died_day and so on.
    columns: list[Column]
    # The columns of places that were passed over, and whether those that are used say that they are of residence.
    passed_over: list[Column]
    place: str | None
    is_code_known_by_values: bool = False
    # Columns of codes, any of which could be the underlying cause.
    rivals: list[Column] = field(default_factory=list)

    def having(self, *roles: str) -> list[Column]:
        return [column for role in roles for column in self.columns if column.role == role]


def _words(column: Column) -> str:
    spaced = headers.words(column.header).replace("cnty", "county")
    spaced = re.sub(r"^(res|occ|death)(county|state|fips)$|^(county|state)(res|occ)$", r"\1 \2\3 \4", spaced)
    return " ".join(re.sub(_OF_A_PERSON, " ", spaced).split())


def _role(column: Column) -> str | None:
    words = _words(column)
    for event, said in _EVENTS.items():
        for unit, pattern in _UNITS.items():
            if re.fullmatch(f"{said} {pattern}|{pattern}( of)? {said}", words):
                return "period" if (event, unit) == ("died", "year") else f"{event}_{unit}"
    named = next((role for role, pattern in _NAMES.items() if re.fullmatch(pattern, words)), None)
    role = named or column.role or (headers.role_of(words) if words else None)
    return "died_month" if role == "month" else role


def _place(column: Column) -> tuple[str, str] | None:
    """Its role, and whether it is of residence, of occurrence or does not say."""
    words = _words(column)
    for kind, pattern in (("residence", _RESIDENCE), ("occurrence", _OCCURRENCE)):
        rest = " ".join(re.sub(pattern, " ", words).split())
        role = headers.role_of(rest) if rest != words and rest not in ("place", "location", "") else None
        if role in _PLACES:
            return str(role), kind
    return (str(column.role), "") if column.role in _PLACES else None


def _with_one_place(columns: list[Column], mapped: set[int]) -> tuple[list[Column], list[Column], str | None]:
    """Residence comes before a place that does not say, and that before occurrence."""
    places = {c: found for c in columns if c.role != "ignore" and (found := _place(c))}
    chosen = {c: (str(c.role), kind) for c, (_, kind) in places.items() if c.index in mapped}
    for kind in () if chosen else ("residence", "", "occurrence"):
        if chosen := {c: found for c, found in places.items() if found[1] == kind}:
            break
    kinds = {kind for _, kind in chosen.values()}
    if kinds & {"residence", "occurrence"} and any("county" in _words(c) for c in chosen):
        finer = "city|town|municipality|tract|country"
        chosen = {c: found for c, found in chosen.items() if c.index in mapped or not re.search(finer, _words(c))}
    if not any(role == "state" for role, _ in chosen.values()) and "occurrence" not in kinds:
        chosen |= {c: found for c, found in places.items() if found == ("state", "")}
    settled = [replace(c, role=chosen[c][0] if c in chosen else "ignore") if c in places else c for c in columns]
    return settled, [c for c in places if c not in chosen], next(filter(None, kinds), None)


def _holds(texts: list[str], pattern: str) -> bool:
    return sum(bool(re.fullmatch(pattern, text)) for text in texts) > len(texts) / 2


def _named_codes(named: list[Column], coded: dict[int, list[str]], mapped: set[int]) -> list[Column]:
    """The columns whose headers say that they may hold the underlying cause's code, with the likeliest first."""
    found = [c for c in named if _holds(coded[c.index], _CODE) or (c.role == "code" and not coded[c.index])]
    usable = {c: sum(text[0] not in "STst" for text in coded[c.index]) for c in found}
    most = max(usable.values(), default=0)
    return sorted(
        found,
        key=lambda c: (
            c.index not in mapped,
            usable[c] <= most / 2,
            not _says_underlying(c),
            c.role != "code",
            -usable[c],
        ),
    )


def _says_underlying(column: Column) -> bool:
    return bool(re.search(r"\b(underlying|uc|ucd|ucod|acme)\b", _words(column)))


def _is_fuller_copy(column: Column, other: Column, rows: list[list[str]]) -> bool:
    """Whether it has codes where the other is mostly blank, and mostly the same ones where it is not."""
    pairs = [[key(cells[c.index]).replace(" ", "") for c in (column, other)] for cells in rows]
    filled = [pair for pair in pairs if not is_uncoded(pair[0])]
    both = [own == its for own, its in filled if not is_uncoded(its)]
    return len(both) < len(filled) / 2 and sum(both) >= 0.8 * len(both)


def _settle_causes(layout: Layout, rows: list[list[str]], mapped: set[int]) -> None:
    """One column has the underlying cause, as a code or in words. Numbered columns of codes have the others."""
    columns = layout.columns
    coded = {c.index: [cells[c.index] for cells in rows if not is_uncoded(cells[c.index])] for c in columns}
    named = sorted((c for c in columns if c.role in ("code", "cause")), key=lambda c: c.index not in mapped)
    codes = _named_codes(named, coded, mapped)
    unnamed = [c for c in columns if c.role is None and may_be_underlying(c) and are_causes_of_death(coded[c.index])]
    if any(column.index in mapped for column in named):
        unnamed = []
    elif codes:
        unnamed = [column for column in unnamed if _is_fuller_copy(column, codes[0], rows)]
    if len(unnamed := [c for c in unnamed if _says_underlying(c)] or unnamed) == 1:
        codes, layout.is_code_known_by_values = [*unnamed, *codes], True
    else:
        layout.rivals = unnamed
    roles: dict[Column, str | None] = dict.fromkeys(named)
    if codes:
        spares = [] if codes[0].index in mapped else [c for c in codes[1:] if _says_underlying(c)]
        roles |= {codes[0]: "code", **dict.fromkeys(spares, "spare_code")}
    elif named:
        roles[named[0]] = "words"
    stems = {c: match[1] for c in columns if (match := re.fullmatch(r"(\D.*?) ?\d{1,2}", key(c.header)))}
    numbered = {
        stem for c, stem in stems.items() if c.role is None and c not in roles and _holds(coded[c.index], _ICD_10)
    }
    layout.columns = [
        replace(c, role="mentions" if (role := roles.get(c, c.role)) is None and stems.get(c) in numbered else role)
        for c in columns
    ]


def recognise(sheet: Sheet) -> Layout | None:
    mapping = sheet.source.file.columns
    if not (found := headers.find_header(sheet, mapping)):
        return None
    header, columns = found
    given = {key(text) for pair in mapping.items() for text in pair}
    mapped = {c.index for c in columns if key(c.header) in given or c.role in ("ignore", "dimension")}
    taken = {c.role for c in columns if c.index in mapped}
    columns = [c if c.index in mapped else replace(c, role=None if (r := _role(c)) in taken else r) for c in columns]
    rows = [cells + [""] * (len(columns) - len(cells)) for line, cells in sheet.head if line > header[0]]
    values = {c.index: [cells[c.index] for cells in rows if cells[c.index]] for c in columns}
    columns, passed_over, place = _with_one_place(columns, mapped)
    layout = Layout(header, columns, passed_over, place)
    _settle_causes(layout, rows, mapped)
    return layout if rows and _is_list(layout, rows, values) else None


def _is_list(layout: Layout, rows: list[list[str]], values: dict[int, list[str]]) -> bool:
    """A table whose counts have a header that is not known must not pass for one death a row."""
    has_age, is_born = bool(layout.having("age")), bool(layout.having("birth_date", "born_year"))
    repeats = len(set(map(tuple, rows))) < len(rows)
    if layout.having("population", "rate", "births"):
        return False
    if counts := layout.having("deaths", "value"):
        are_ones = len(counts) == 1 and set(values[counts[0].index]) <= {"1", "1.0"} and not counts[0].is_wide
        return are_ones and (is_born or repeats or (has_age and bool(layout.having("certificate"))))
    if is_born or (has_age and layout.having("code") and not layout.is_code_known_by_values):
        return True
    has_numbers = any(
        column.role is None
        and values[column.index]
        and all(re.fullmatch(r"[\d,.]{1,7}", v) for v in values[column.index])
        for column in layout.columns
    )
    is_dated = any(re.fullmatch(_NAMES["date"], _words(column)) for column in layout.having("date"))
    is_numbered = any(_words(column) != "id" for column in layout.having("certificate"))
    if has_age and (is_dated or is_numbered):
        return True
    has_single_ages = has_age and all(re.fullmatch(r"\d+(\.0)?|\D*", v) for v in values[layout.having("age")[0].index])
    is_personal = layout.having("certificate") and (has_age or is_dated)
    return not has_numbers and bool(
        is_personal or (has_age and repeats) or (has_single_ages and layout.having("words", "code", "date"))
    )
