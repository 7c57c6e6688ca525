"""Tells a list of deaths from a table, and says what its columns hold."""

import re
from dataclasses import replace

from lifegap import sql
from lifegap.read.io.sheets import Sheet, scanned
from lifegap.read.records.registry import ije
from lifegap.read.records.registry.layout import Layout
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
    "mentions": r"record axis( codes?)? ?\d*",
    "void": r"void(ed)?( flag| record)?",
    "alias": r"alias( record)?( flag)?",
    "code": r"(acme|man|manual) uc(od)?"
    r"|(icd ?(9|10)? )?(underlying|ucod|uc)( cause| cod)?( of death)?( icd ?(9|10)?)?( code)?"
    r"|(cause( of death)?|cod) (icd ?(9|10)?( code)?|code)",
}
_UNITS = {"year": "(year|yr|yyyy)", "month": "(month|mo|mm)", "day": "(day|dy|dd)"}
_EVENTS = {"born": "(dob|birth)", "died": "(dod|death)", "registered": "(dor|registration)"}
_COUNTRY = r"countryc|(residence|res) country( code)?|country (of )?res(idence)?"
_CODE = r"\*?[A-Za-z]?\d{2}[\d.,xX]*"
_ICD_10 = r"[A-Za-z]\d\d\.?\d{0,2}([ ,;|]+[A-Za-z]\d\d\.?\d{0,2})*"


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
    if column.role in _PLACES and ije.field_of(column.header) in ije.OF_RESIDENCE:
        return str(column.role), "residence"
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
    columns = _with_one_age(_with_a_year(ije.with_roles(columns, mapped)), mapped)
    country = next((c for c in columns if c.index not in mapped and re.fullmatch(_COUNTRY, _words(c))), None)
    columns, passed_over, place = _with_one_place(columns, mapped)
    layout = Layout(header, columns, passed_over, place, country=country)
    _settle_causes(layout, rows, mapped)
    if not (rows and _is_list(layout, rows, values)):
        return None
    ije.decode(layout, values, mapped)
    return layout


def _with_a_year(columns: list[Column]) -> list[Column]:
    """The year of registration is the period only where nothing gives that of death."""
    if any(column.role in ("period", "date") for column in columns):
        return columns
    return [replace(c, role="period") if c.role == "registered_year" else c for c in columns]


def _with_one_age(columns: list[Column], mapped: set[int]) -> list[Column]:
    """Beside a plain Age, a list may have the age in years and an age group."""
    ages = [column for column in columns if column.role == "age"]
    if len({key(column.header) for column in ages}) < max(2, len(ages)) or any(c.index in mapped for c in ages):
        return columns
    plain = [column for column in ages if _words(column) == "age"]
    in_years = [column for column in ages if re.fullmatch(r"age (in )?(years|yrs)", _words(column))]
    has_unit = any(column.role == "age_unit" for column in columns)
    if not (chosen := (plain or in_years if has_unit else in_years or plain)[:1]):
        return columns
    unused = {*ages, *(c for c in columns if c.role == "age_unit" and chosen != plain)} - set(chosen)
    return [replace(column, role="ignore") if column in unused else column for column in columns]


def described(sheet: Sheet) -> Sheet:
    """A variable of SAS, Stata or SPSS is headed by its label, where only that says what it holds."""
    given = {key(text) for pair in sheet.source.file.columns.items() for text in pair}

    def is_known(text: str) -> bool:
        column = headers.read_header(0, text)
        return bool(key(text) in given or _role(column) or _place(column) or ije.field_of(text))

    better = {name: label for name, label in sheet.descriptions.items() if is_known(label) and not is_known(name)}
    if not better or not sheet.scan:
        return sheet
    names = ", ".join(
        f"{sql.identifier(name)} as {sql.identifier(better.get(name, name))}" for name in sheet.head[0][1]
    )
    return scanned(sheet.source, f"(select {names} from {sheet.scan})")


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
