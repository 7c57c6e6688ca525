"""The lists of causes that a dataset's deaths are sorted into: built in, or the user's own."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from lifegap.errors import BadValueError, InputError, LifegapError
from lifegap.read.intake import Intake
from lifegap.read.io.delimited import Row
from lifegap.read.io.files import sources
from lifegap.read.io.sheets import Sheet, sheets
from lifegap.read.tables import loading
from lifegap.read.values import causes, icd, labels
from lifegap.read.values.ages import read_ages
from lifegap.read.values.causes import Cause
from lifegap.read.values.labels import ALL, key
from lifegap.settings import File

_HEADERS = {
    "cause": "causes?( of death| name)?|name|label",
    "codes": r"(icd ?\d* ?)?(codes?|ranges?)|icd ?\d*",
    "mention": "(any )?mention|related",
    "underlying": "underlying",
    "ages": "ages?( range| group| limits?)?",
    "age_min": "age ?(min|from)|(min|minimum) age",
    "age_max": "age ?max|(max|maximum) age",
    "sex": "sex|gender",
    "note": "notes?|remarks?|comments?|description|source",
}
_YES, _NO = ("true", "yes", "y", "1", "any"), ("", "false", "no", "n", "0")


def chosen(intake: Intake) -> dict[str, list[Cause]]:
    lists: dict[str, list[Cause]] = {}
    for each in intake.settings.causes:
        if (name := each.stem.replace("|", " ") if isinstance(each, Path) else each) in lists:
            raise LifegapError(f"{intake.dataset.name}: two cause lists are named {name}. Rename the file of one.")
        lists[name] = _own_list(intake, each) if isinstance(each, Path) else causes.built_in(each)
    return causes.side_by_side(lists)


def _role(header: str) -> str | None:
    return next((role for role, pattern in _HEADERS.items() if re.fullmatch(pattern, key(header))), None)


def find_header(sheet: Sheet) -> Row | None:
    return next((row for row in sheet.head[:20] if {"cause", "codes"} <= set(map(_role, row[1]))), None)


def _columns(sheet: Sheet, header: Row, rows: list[Row]) -> dict[str, int]:
    """A column that is passed over could be a limit on the causes, so none is."""
    found: dict[str, int] = {}
    for index, text in enumerate(header[1]):
        role = _role(text)
        if role is None and (text.strip() or any(cells[index].strip() for _, cells in rows)):
            cause = (
                f"a cause list has no column {repr(text) if text.strip() else 'without a header'}. Its columns are"
                " cause, codes, mention, underlying, ages, sex and note. Rename this one, or remove it."
            )
            raise InputError(sheet.name, header[0], cause)
        if role and role != "note" and found.setdefault(role, index) != index:
            cause = f"the columns {header[1][found[role]]!r} and {text!r} both hold the {role}. Remove one."
            raise InputError(sheet.name, header[0], cause)
    if "ages" in found and {"age_min", "age_max"} & set(found):
        raise InputError(sheet.name, header[0], "the ages are given twice, as a range and as its ends. Remove one.")
    return found


def _ages(row: Mapping[str, str]) -> tuple[int, int | None] | None:
    first, last = (row.get(name, "").removesuffix(".0") for name in ("age_min", "age_max"))
    text = row.get("ages") or (f"{first or 0}-{last}" if last else f"{first}+" if first else "")
    if not text:
        return None
    band = read_ages([text], "closed").bands[text]
    if band.start is None or re.fullmatch(r"[\d.]+", text):
        raise BadValueError(text, "is not a range of ages, such as 0-74 or 65+.")
    return None if band == (0, None) else (band.start, band.end)


def _cause(row: Mapping[str, str]) -> Cause:
    mention, sex = key(row.get("mention", "")), labels.standard_label("sex", row.get("sex") or ALL)
    if mention not in (*_YES, *_NO):
        raise BadValueError(row["mention"], "is neither yes nor no, in the column of mentions.")
    if sex not in (ALL, "Female", "Male"):
        raise BadValueError(row["sex"], "is not Female, Male or All.")
    cause = causes.listed_cause(row["cause"], row["codes"], mention in _YES, row.get("underlying", ""))
    if not cause.is_mention and icd.lies_within(cause.codes, icd.NATURE_OF_INJURY):
        raise BadValueError(row["codes"], "has only S and T codes, which are never underlying. Set `mention` to yes.")
    if icd.lies_within(cause.underlying, icd.NATURE_OF_INJURY):
        raise BadValueError(row["codes"], "has only S and T codes as its underlying causes. Put them after `with`.")
    if cause.is_mention and cause.is_residual:
        raise BadValueError(row["codes"], "is whatever the underlying causes leave, so it cannot be a mention.")
    return replace(cause, ages=_ages(row), sex=None if sex == ALL else sex)


def _own_list(intake: Intake, path: Path) -> list[Cause]:
    source = next(sources(File(path)))
    sheet = sheets(source, intake.scratch, intake.settings.encoding)[0]
    if not (header := find_header(sheet)):
        raise InputError(sheet.name, None, "a cause list needs the columns `cause` and `codes`.")
    rows = list(loading.data_rows(intake, sheet, header))
    columns = _columns(sheet, header, rows)
    found: dict[str, Cause] = {}
    for line, cells in rows:
        try:
            cause = _cause({role: labels.clean(cells[index]) for role, index in columns.items()})
        except BadValueError as error:
            raise InputError(sheet.name, line, str(error)) from None
        if key(cause.name) in ("", "all"):
            raise InputError(sheet.name, line, "a cause needs a name other than All, which is always counted.")
        # A cause may take several rows.
        earlier = found.get(cause.name.casefold(), replace(cause, codes=()))
        if replace(cause, name=earlier.name, codes=earlier.codes, is_marked=earlier.is_marked) != earlier:
            reason = f"the rows of {cause.name} differ in more than their codes. Make them agree, or name them apart."
            raise InputError(sheet.name, line, reason)
        found[cause.name.casefold()] = replace(earlier, codes=earlier.codes + cause.codes)
    if not found:
        raise InputError(sheet.name, header[0], "there are no causes under this header.")
    intake.begin(source, sheet.name, "cause list").rows = len(found)
    return list(found.values())
