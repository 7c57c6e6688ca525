"""The age at death, from the two dates or as the list states it."""

import re

from lifegap.ages import OPEN_AGE
from lifegap.errors import BadValueError
from lifegap.read.tables.lookups import Key
from lifegap.read.values import labels
from lifegap.read.values.ages import OLDEST, read_ages

NEONATAL_DAYS = 28
_DAYS = {"mo": 365.25 / 12, "m": 365.25 / 12, "w": 7, "d": 1, "h": 1 / 24, "mi": 1 / 1440}
_UNIT = r"y|yrs?|years?|m|mos?|months?|w|wks?|weeks?|d|days?|h|hrs?|hours?|mins?|minutes?"
# The codes of the US standard certificate's exchange format.
_UNIT_CODES = {"1": "y", "2": "mo", "3": "w", "4": "d", "5": "h", "6": "min"}
_UNKNOWN = ("", "999", "999.0", "9999", "na", "n/a", "unknown", "unk", "u", "not stated", "null", "nan", "?", ".", "-")

# The first age, the age after the last, and for an infant whether it died in its first four weeks.
Age = tuple[int | None, int | None, bool | None]


def _single(text: str, unit: str = "") -> Age | None:
    word, unit = labels.clean(text).lower(), labels.key(unit.removesuffix(".0"))
    if word in _UNKNOWN or unit in ("9", "u", "unknown"):
        return None, None, None
    if re.fullmatch(r"< ?1( years?)?|under 1( years?)?|infant", word):
        return 0, 1, None
    match = re.fullmatch(
        rf"(\d{{1,3}})(?:[.,]\d*)? ?({_UNIT}|)", f"{word} {_UNIT_CODES.get(unit, unit)}".strip(), re.ASCII
    )
    if not match:
        return None
    if match[2][:1] in ("", "y"):
        years, is_neonatal = int(match[1]), None
    else:
        days = int(match[1]) * _DAYS.get(match[2][:2], _DAYS[match[2][0]])
        years, is_neonatal = int(days / 365.25 + 0.005), days < NEONATAL_DAYS
    if years > OLDEST:
        raise BadValueError(text, "is not an age at death. Give it in years, or leave it blank if it is not known.")
    return years, years + 1, is_neonatal if years == 0 else None


def stated(keys: list[Key]) -> dict[Key, Age]:
    """Each age, with its unit if the list has a column of them. A list may give age groups instead."""
    found = {key: _single(*key) for key in keys}
    if others := [key for key, age in found.items() if age is None]:
        try:
            bands = read_ages(key[0] for key in others).bands if len(keys[0]) == 1 else {}
        except BadValueError as error:
            raise BadValueError(error.value, "is not an age. Give it in years, or leave it blank.") from None
        for key in others:
            if (band := bands.get(key[0], (0, None))) == (0, None):
                raise BadValueError(key[0], "is not an age, or its unit is not known. Give it in years.")
            found[key] = band[0], band[1] or (band[0] and OPEN_AGE), None
    return {key: age for key, age in found.items() if age}


def from_dates(born: str, died: str) -> dict[str, str]:
    """SQL for the completed years and the days lived, from two tables of year, month and day. NULL if in doubt."""
    # A year of two digits is the latest that it can be.
    year = f"if({born}.year < 100, {died}.year - ({died}.year - {born}.year) % 100, {born}.year)"
    is_early = f"if({born}.month = {died}.month, {died}.day < {born}.day, {died}.month < {born}.month)"
    years = f"{died}.year - {year} - cast({is_early} as integer)"
    return {
        "dated_age": f"if({born}.year < 100 and {years} = -1, 99, {years})",
        "days": f"try(make_date({died}.year, {died}.month, {died}.day) - make_date({year}, {born}.month, {born}.day))",
        "lacks_century": f"{born}.year < 100",
    }
