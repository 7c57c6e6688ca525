"""NCHS multiple-cause public-use files, 2003 on: fixed width, about three million records a year."""

import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from lifegap import sql
from lifegap.errors import InputError, LifegapError
from lifegap.origins import NOT_STATED
from lifegap.read.findings import Origin
from lifegap.read.intake import Intake
from lifegap.read.io.files import Source
from lifegap.read.records import fixed_width
from lifegap.read.records.fixed_width import Field, Words
from lifegap.read.records.tally import Tally
from lifegap.read.values.causes import PENDING
from lifegap.read.values.labels import UNKNOWN

# Each field's first column, from 1, and its width.
FIELDS = {
    "residence": (20, 1),
    "schooling": (61, 4),
    "month": (65, 2),
    "sex": (69, 1),
    "age": (70, 4),
    "marital": (84, 1),
    "year": (102, 4),
    "code": (146, 4),
    "bridged": (445, 2),
    "origin": (484, 3),
    "single": (489, 2),
}
_RECORD = re.compile(
    rb"(?:\xef\xbb\xbf)?[^,\t;\r\n]{19}[1-4][^,\t;\r\n]{44}[01]\d..[MF][\d ][\d ]{3}[^,\t;\r\n]{28}((?:19|20)\d\d)"
)
_CONDITIONS = {f"condition_{number}": (344 + 5 * number, 4) for number in range(20)}
_SHORTEST = 486
_CODE = re.compile("[A-Z][0-9]{2}[0-9 ]")
# The most in a year so far were 3.5 million, in 2021.
_MOST_RECORDS_IN_A_YEAR = 4_000_000

# What a field must match, and what to say where it does not.
_CHECKS = {
    "residence": ("[1-4]", "has no residence code 1-4 in column 20"),
    "sex": ("[MF]", "has neither M nor F in column 69"),
    "age": ("[124569][0-9]{3}", "has no age in columns 70-73"),
    "year": ("20(?!0[012])[0-9]{2}", "has no year from 2003 on in columns 102-105"),
    "code": (f"{_CODE.pattern}| +", "has no ICD-10 code in columns 146-149"),
}
# The last code of each label.
_RACES = {
    "bridged": {1: "White", 2: "Black", 3: "AIAN", 99: "API"},
    "single": {1: "White", 2: "Black", 3: "AIAN", 10: "Asian", 14: "NHPI", 40: "Multiracial"},
}
_YEARS_OF_SCHOOL = {12: "High school or less", 15: "Some college", 17: "University degree"}
_LEVELS_OF_SCHOOL = {0: None, 3: "High school or less", 5: "Some college", 8: "University degree"}
_ORIGINS = {99: None, 199: "Non-Hispanic", 299: "Hispanic"}
_MARITAL = {"M": "Married", "S": "Never married", "W": "Previously married", "D": "Previously married"}
_DIMENSIONS = ["period", "sex", "race_ethnicity", "education", "marital_status"]

Decoder = Callable[[str], str | None]


def first_record(source: Source) -> tuple[int, set[str]] | None:
    """The year of the file's first record and the race schemes that it is coded in, if it is such a file."""
    head = source.head()
    if not (match := _RECORD.match(head)):
        return None
    line = head.removeprefix(b"\xef\xbb\xbf").partition(b"\n")[0]
    coded = {scheme for scheme in _RACES if line[FIELDS[scheme][0] - 1 :][:2].isdigit()}
    # Before 2018 some states did not report single race.
    return int(match[1]), coded - {"single"} if int(match[1]) < 2018 else coded


def _label(code: str, labels: Mapping[int, str | None]) -> str | None:
    return next((label for last, label in labels.items() if code.strip().isdecimal() and int(code) <= last), None)


def _education(text: str) -> str | None:
    """The last column says which scale the certificate used: that of 1989 or that of 2003."""
    return {"0": _label(text[:2], _YEARS_OF_SCHOOL), "1": _label(text[2], _LEVELS_OF_SCHOOL)}.get(text[3])


def _age(text: str) -> str | None:
    """The first column is the unit: years, smaller ones, or 9 for unknown. Unstated days are still an infant's."""
    return None if text[0] == "9" or text == "1999" else text[1:] if text[0] == "1" else "0"


def _decoders(scheme: str, has_months: bool) -> dict[str, Decoder]:
    return {
        "residence": lambda text: "foreign" if text == "4" else None,
        "year": str,
        "month": lambda text: text if has_months and "01" <= text <= "12" and text.isdecimal() else None,
        "sex": {"F": "Female", "M": "Male"}.get,
        "age": _age,
        "schooling": _education,
        "marital": _MARITAL.get,
        "origin": lambda text: _label(text, _ORIGINS),
        scheme: lambda text: _label(text, {0: None, **_RACES[scheme]}),
        "code": lambda text: text.strip() or None,
    }


def choose_race_scheme(intake: Intake, sources: Sequence[Source]) -> None:
    """Single race where every file has it, else bridged."""
    records = {source.name: first for source in sources if (first := first_record(source))}
    chosen = intake.settings.race_scheme
    for scheme in [chosen] if chosen else ["single", "bridged"]:
        if all(scheme in coded for _, coded in records.values()):
            intake.kept(Tally).race_scheme = scheme
            return
    years = ", ".join(
        f"{name} ({year}: {' and '.join(sorted(coded)) or 'no'} race)" for name, (year, coded) in records.items()
    )
    raise LifegapError(
        f"The records do not all have {chosen or 'the same scheme of'} race: {years}. Build them as separate datasets."
    )


def read(intake: Intake, source: Source, first: tuple[int, set[str]]) -> None:
    tally = intake.kept(Tally)
    scheme = tally.race_scheme
    origin = intake.begin(source, source.name, "NCHS multiple-cause records")
    origin.citation = "National Center for Health Statistics. Mortality multiple cause-of-death public use file."
    origin.filters = f"US residents; {scheme} race"
    intake.race_schemes.setdefault(scheme, source.name)
    listed = tally.causes(source.name, is_icd9=False)
    # The contributing causes take several times as long to read as all the rest.
    decoders, has_mentions = (
        _decoders(scheme, bool(intake.settings.months_from)),
        any(cause.is_mention for cause in listed),
    )
    fields = {name: FIELDS[name] for name in decoders} | (_CONDITIONS if has_mentions else {})
    for number, batch in enumerate(fixed_width.batches(source, fields)):
        cut = {name: Field(batch[name]) for name in fields}
        _check(source, batch, cut)
        origin.rows += len(batch["line"])
        counted = _count(intake.con, cut, decoders)
        intake.con.execute(f"{'insert into records' if number else 'create or replace table records as'} {counted}")
        intake.con.unregister("batch")
    groups = f"""
        select year as period, sex, coalesce(schooling, '{UNKNOWN}') as education,
            coalesce(marital, '{UNKNOWN}') as marital_status,
            coalesce(
                if(origin = 'Hispanic', origin, origin || ' ' || {scheme}), {scheme} || '{NOT_STATED}', '{UNKNOWN}'
            ) as race_ethnicity,
            cast(age as integer) as age_from, age_from + 1 as age_to, cast(null as boolean) as is_neonatal,
            code, mentions, if(code is null and {bool(listed)}, {sql.literal(PENDING)}, null) as named, n,
            cast(month as integer) as month, cast(null as integer) as day
        from records where residence is null
    """
    tally.add(groups, _DIMENSIONS, source, len(intake.origins) - 1)
    foreign = sql.scalar(intake.con, "select sum(n) from records where residence is not null")
    intake.leave_out("residents of other countries", foreign)
    _check_year(tally, origin, source, first[0])


def _check_year(tally: Tally, origin: Origin, source: Source, year: int) -> None:
    """A year may come in several files, such as the states' and the territories', but not twice."""
    first_records = set(source.head().splitlines()[:-1])
    earlier = tally.years.setdefault(year, [])
    rows = origin.rows + sum(other.rows for other, _ in earlier)
    for other, its_records in earlier:
        shared = len(first_records & its_records)
        is_copy = other.rows == origin.rows > 10_000 or shared > max(20, min(len(first_records), len(its_records)) / 2)
        if is_copy or rows > _MOST_RECORDS_IN_A_YEAR:
            cause = (
                f"it has the same year as {other.name}, and by its records or their number the same deaths."
                " Give only one of them."
            )
            raise InputError(origin.name, None, cause)
        message = f"{other.name} and {origin.name} hold different deaths of {year}, and were added together."
        tally.intake.note("same_year", message, "")
    earlier.append((origin, first_records))


def _check(source: Source, batch: dict[str, Words], cut: dict[str, Field]) -> None:
    faults = {f"is shorter than {_SHORTEST} characters. The file may be cut short": batch["length"] < _SHORTEST}
    for name, (pattern, fault) in _CHECKS.items():
        if any(wrong := [not re.fullmatch(pattern, text) for text in cut[name].texts]):
            faults[fault] = cut[name].spread(wrong, bool)
    if lines := {fault: int(batch["line"][rows][0]) for fault, rows in faults.items() if rows.any()}:
        fault = min(lines, key=lambda each: lines[each])
        raise InputError(source.name, lines[fault], f"the record {fault}.")


def _count(con: sql.Connection, cut: dict[str, Field], decoders: dict[str, Decoder]) -> str:
    """A query that counts the batch. Python decodes each distinct value, and DuckDB groups by the labels' numbers."""
    columns, selected = {}, []
    for name, decode in decoders.items():
        decoded = [decode(text) for text in cut[name].texts]
        labels = {label: number for number, label in enumerate(dict.fromkeys(decoded), 1)}
        columns[name] = cut[name].spread([labels[label] for label in decoded], np.min_scalar_type(len(labels)))
        listed = ", ".join("null" if label is None else sql.literal(label) for label in labels)
        selected.append(f"cast([{listed}] as varchar[])[{name}] as {name}")
    mentions = "cast(null as varchar[])"
    if fields := [cut[name] for name in ("code", *_CONDITIONS) if _CONDITIONS.keys() <= cut.keys()]:
        codes = sorted({text for field in fields for text in field.texts if _CODE.fullmatch(text)})
        numbers = {text: number for number, text in enumerate(codes, 1)}
        own = {
            f"code_{n}": field.spread([numbers.get(text, 0) for text in field.texts], np.int32)
            for n, field in enumerate(fields)
        }
        known = f"cast([{', '.join(sql.literal(text.strip()) for text in codes)}] as varchar[])"
        columns, mentions = (
            columns | own,
            f"list_select({known}, list_sort(list_distinct([{', '.join(f'nullif({name}, 0)' for name in own)}])))",
        )
    selected.append(f"{mentions} as mentions")
    con.register("batch", columns)
    return f"select {', '.join(selected)}, n from (select *, count(*) as n from batch group by all)"
