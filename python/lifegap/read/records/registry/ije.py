"""The fields of the US standard certificate of death, under their names in the IJE record or spelled out in words."""

import re
from collections.abc import Mapping
from dataclasses import replace

from lifegap import sql
from lifegap.read.records.registry.layout import Layout
from lifegap.read.tables import headers
from lifegap.read.tables.headers import Column
from lifegap.read.values import labels
from lifegap.read.values.labels import UNKNOWN

# The fields whose names say nothing by themselves, or mislead: COD is the county of death.
_ROLES = {
    **{"FILENO": "certificate", "STATEC": "state", "COUNTYC": "area_code", "COUNTYTEXT_R": "area", "RAC": "mentions"},
    **{"DEDUC": "education", **dict.fromkeys(["COD", "DSTATE", "COUNTRYC", "AUXNO", "CITYC", "EAC"], "ignore")},
}
OF_RESIDENCE = ("STATEC", "COUNTYC", "COUNTYTEXT_R")
_OWN_NAMES = rf"{'|'.join(_ROLES)}|DPLACE|ARMEDF|RACE([1-9]|1[0-5])|DETHNIC[1-4]"
# The numbers of each race's boxes, and its words.
_RACES = {
    "White": (range(1, 2), r"white|caucasian"),
    "Black": (range(2, 3), r"black|african am\w*"),
    "AIAN": (range(3, 4), r"am(er|erican)? ?ind(ian)?|aian|ai an|alaskan?|native american"),
    "Asian": (range(4, 11), r"asian|chinese|filipino|japanese|korean|vietnamese"),
    "NHPI": (range(11, 15), r"hawaiian|guam\w*|chamorro|samoan|pacific|nhpi|nhopi"),
}
_HISPANIC = r"(hispanic|ethnicity|hispanic origin) (yes )?(mexican|puerto rican|cuban|other)( yn)?|dethnic[1-4]"
_NOT_HISPANIC = r"(hispanic|ethnicity) no|not hispanic|non hispanic"
_YES = ("Y", "y", "Yes", "YES", "yes", "1", "1.0", "True", "TRUE", "true", "T", "X", "x", "H", "h")
_NO = ("N", "n", "No", "NO", "no", "0", "0.0", "False", "FALSE", "false", "F")
# As value labels spell them out: "Yes, Mexican", "Not checked", "Alias record".
_YES_IN_WORDS = r"(?i)(yes|checked|ticked|marked|selected|void(ed)?|alias)\b.*"
_NO_IN_WORDS = r"(?i)(no|not|non|un(checked|ticked|marked|selected)|valid|original|active)\b.*"
_A_BOX = rf"(?i).(\.0)?|true|false|unknown.*|{_YES_IN_WORDS[4:]}|{_NO_IN_WORDS[4:]}"
_CODES = {
    "education": {
        **dict.fromkeys("123", "High school or less"),
        **dict.fromkeys("45", "Some college"),
        **dict.fromkeys("678", "University degree"),
        "9": UNKNOWN,
    },
    "marital_status": {
        **{"M": "Married", "A": "Married", "S": "Never married"},
        **{"W": "Previously married", "D": "Previously married", "U": UNKNOWN},
    },
    "manner": {
        **{"N": "Natural", "A": "Accident", "S": "Suicide", "H": "Homicide"},
        **{"P": "Pending investigation", "C": "Could not be determined"},
    },
    "place_of_death": {
        **{"1": "Hospital inpatient", "2": "Emergency room or outpatient", "3": "Dead on arrival", "4": "Home"},
        **{"5": "Hospice facility", "6": "Nursing home or long-term care", "7": "Other", "9": UNKNOWN},
    },
    "veteran": {"Y": "Veteran", "N": "Not a veteran", "U": UNKNOWN},
}
# Each multiplies a build's groups, so it is a dimension only where the user names it.
_FURTHER = {
    "manner": r"manner( of death)?( code)?",
    "place_of_death": r"dplace|place of death( type| code)?|death place type",
    "veteran": r"armedf|(ever in )?(us )?armed forces|veteran( status)?",
}


def field_of(header: str) -> str | None:
    name = labels.key(header).upper().replace(" ", "_")
    return name if re.fullmatch(_OWN_NAMES, name) else None


def _says(column: Column, codes: tuple[str, ...], words: str) -> str:
    in_words = f"case when length({column.sql}) > 1 then regexp_full_match({column.sql}, '{words}') else false end"
    return f"({column.sql} in {codes} or {in_words})"


def is_ticked(column: Column) -> str:
    """SQL for a box or a flag."""
    return _says(column, _YES, _YES_IN_WORDS)


def is_clear(column: Column) -> str:
    return _says(column, _NO, _NO_IN_WORDS)


def with_roles(columns: list[Column], mapped: set[int]) -> list[Column]:
    """Only where two such names show that the headers are the IJE record's."""
    fields = {column: field for column in columns if column.index not in mapped and (field := field_of(column.header))}
    if len({field for field in fields.values() if field not in ("COD", "RAC") and not field.startswith("RACE")}) < 2:
        return columns
    roles = {column: _ROLES[field] for column, field in fields.items() if field in _ROLES}
    taken = {column.role for column in columns if column.index in mapped} - {"ignore", "mentions"}
    return [replace(c, role="ignore" if roles[c] in taken else roles[c]) if c in roles else c for c in columns]


def decode(layout: Layout, values: Mapping[int, list[str]], mapped: set[int]) -> None:
    """Gives the layout SQL for each coded field. `values` has those of each column in the first rows."""
    own = [column for column in layout.columns if column.index not in mapped]
    boxes = [column for column in own if all(re.fullmatch(_A_BOX, value) for value in values[column.index])]
    fields = {field: column for column in layout.columns if (field := field_of(column.header))}
    has_boxes = _add_race(layout, boxes) | _add_origin(layout, boxes)
    if not has_boxes and not any(fields[name].role == _ROLES.get(name) != "ignore" for name in fields):
        return
    for column in own:
        further = next(
            (name for name, words in _FURTHER.items() if re.fullmatch(words, headers.words(column.header))), ""
        )
        codes = _CODES.get(further or column.role or "", {})
        if further:
            layout.dimension_names[column.index] = further
        # Years of schooling are no such codes.
        if codes and 10 * sum(v.upper().removesuffix(".0") in codes for v in values[column.index]) >= 9 * len(
            values[column.index]
        ):
            cases = " ".join(f"when {sql.literal(code)} then {sql.literal(label)}" for code, label in codes.items())
            text = f"upper(replace({column.sql}, '.0', ''))"
            layout.decoded[column.index] = f"case {text} {cases} when '' then '{UNKNOWN}' else {column.sql} end"
    _add_number(layout, fields)


def _add_race(layout: Layout, boxes: list[Column]) -> bool:
    """Several races are Multiracial, but several boxes of one race are that race. Other race counts for nothing."""
    ticks: dict[str, list[Column]] = {}
    for column in boxes:
        if match := re.fullmatch(r"(?:decedent )?race ?(\d+|[a-z].*)", headers.words(column.header)):
            for race, (numbers, words) in _RACES.items():
                if int(match[1]) in numbers if match[1].isdigit() else re.search(rf"\b({words})\b", match[1]):
                    ticks.setdefault(race, []).append(column)
                    break
    # Columns named race1 and race2 may as well hold a first and a second race, as numbers.
    if len(ticks) < 2 or (len(ticks) < 4 and any(field_of(column.header) for column in ticks.get("White", []))):
        return False
    if not layout.having("race_ethnicity"):
        has = {race: f"({' or '.join(map(is_ticked, columns))})" for race, columns in ticks.items()}
        cases = " ".join(f"when {test} then '{race}'" for race, test in has.items())
        several = f"{' + '.join(f'{test}::integer' for test in has.values())} > 1"
        layout.add(
            "the boxes of race",
            "race_ethnicity",
            f"case when {several} then 'Multiracial' {cases} else '{UNKNOWN}' end",
        )
    others = [column for column in boxes if re.fullmatch(r"race ?(15|other)", headers.words(column.header))]
    _mark_as_read(layout, [*others, *(column for columns in ticks.values() for column in columns)])
    return True


def _add_origin(layout: Layout, boxes: list[Column]) -> bool:
    yes, no = (
        [c for c in boxes if re.fullmatch(words, headers.words(c.header))] for words in (_HISPANIC, _NOT_HISPANIC)
    )
    if not (yes or no):
        return False
    if not layout.having("origin"):
        hispanic = " or ".join(map(is_ticked, yes)) or is_clear(no[0])
        not_hispanic = is_ticked(no[0]) if no else " and ".join(map(is_clear, yes))
        value = f"case when {hispanic} then 'Hispanic' when {not_hispanic} then 'Non-Hispanic' else '{UNKNOWN}' end"
        layout.add("the boxes of Hispanic origin", "origin", value)
    _mark_as_read(layout, [*yes, *no])
    return True


def _mark_as_read(layout: Layout, columns: list[Column]) -> None:
    layout.columns = [replace(column, role="ignore") if column in columns else column for column in layout.columns]


def _add_number(layout: Layout, fields: Mapping[str, Column]) -> None:
    """Each state numbers each year's certificates from 1."""
    if (number := fields.get("FILENO")) and number.role == "certificate":
        parts = [column.sql for column in (*layout.having("period")[:1], fields.get("DSTATE")) if column]
        digits = f"ltrim(replace({number.sql}, '.0', ''), '0')"
        layout.decoded[number.index] = f"if({digits} = '', '', concat_ws('-', {', '.join([*parts, digits])}))"
