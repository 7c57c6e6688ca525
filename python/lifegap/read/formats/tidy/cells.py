"""Reads each row's ages and values, whether they run down a column or across the headers."""

import re
from functools import partial

from lifegap import sql
from lifegap.errors import InputError
from lifegap.read.tables import headers, period_columns, published
from lifegap.read.tables.headers import Column
from lifegap.read.tables.lookups import Key, Lookups
from lifegap.read.values import ages, numbers

_INTEGER = "regexp_full_match({}, '[0-9]{{1,12}}')"


def add_ages(lookups: Lookups, columns: list[Column], values: list[Column]) -> dict[str, ages.Band]:
    """Add the age of each row. Returns the bands that a wide table's headers name."""
    findings, sheet = lookups.findings, lookups.sheet
    found = [column for role in ("age", "age_from", "age_to") for column in columns if column.role == role]
    texts: dict[Key, str]
    if not found:
        texts = {(column.age,): column.age for column in values if column.age}
    elif len(found) == 2:
        texts = {
            k: f"{k[0]}-{k[1]}" if re.match(r"\s*\d", k[1]) else f"{k[0]}+" if k[0].strip() else ""
            for k in lookups.distinct(found)
        }
    else:
        texts = {key: key[0] for key in lookups.distinct(found)}
    read = lookups.read(found, lambda: ages.read_ages(texts.values(), findings.settings.last_age))
    starts = sorted(
        {band.start for text, band in read.bands.items() if text.strip().isdigit() and band.start is not None}
    )
    is_coded = len(starts) > 3 and starts[0] <= 1 and starts[-1] <= 24 and starts[-1] - starts[0] == len(starts) - 1
    if found and is_coded and re.search("gr|gp|band|cat|class", found[0].header.lower()):
        cause = (
            f"column {found[0].header!r} runs {starts[0]}, {starts[1]} to {starts[-1]}, like codes of age groups."
            " Write the ages (0-4), or name the column `age` if they are years."
        )
        raise InputError(sheet.name, None, cause)
    for code, message, remedy in read.remarks:
        findings.warn(code, f"{sheet.name}: {message}", remedy)
    if found:
        types = {"age_from": "integer", "age_to": "integer", "is_blank": "boolean"}
        table = lookups.join(found, types, {key: (*read.bands[text], not text.strip()) for key, text in texts.items()})
        lookups.selected |= {name: f"{table}.{name}" for name in types}
        lookups.has_blank_ages = not all(text.strip() for text in texts.values())
        lookups.selected["is_total"] = f"({table}.age_from = 0 and {table}.age_to is null) is true"
    else:
        lookups.selected |= {"age_from": "0", "age_to": "cast(null as integer)", "is_blank": "false"}
    return {} if found else read.bands


def add_values(
    lookups: Lookups, columns: list[Column], values: list[Column], bands: dict[str, ages.Band], scales: dict[str, float]
) -> dict[str, str]:
    """Plain integers are cast in SQL; every other value is read here, once. Returns each cell's expressions."""
    findings, settings = lookups.findings, lookups.findings.settings
    if lookups.selected["age_from"] != "0" and any(column.age for column in values):
        raise InputError(lookups.sheet.name, None, "ages are given both in a column and in the headers.")
    odd = {
        column: [text for (text,) in lookups.distinct([column], f"not {_INTEGER.format(column.sql)}")]
        for column in values
    }
    decimal = {"point": ".", "comma": ","}.get(settings.decimal or "") or lookups.read(
        values, lambda: _decimal(lookups, odd)
    )
    counts = [column for column in values if column.role in ("deaths", "value")]
    zeros = " or ".join(f"try_cast({column.sql} as double) = 0" for column in counts) or "false"
    shows_zeros = any(odd[c] for c in counts) and bool(sql.scalar(findings.con, f"select bool_or({zeros}) from sheet"))
    hidden = (settings.hidden[0], settings.hidden[1] or 0)

    def parse(texts: list[str]) -> dict[Key, numbers.Range | None]:
        marks = {text: decimal if _is_typed(lookups, text) else "." for text in texts}
        return {(text,): numbers.read_count(text, mark, hidden, shows_zeros) for text, mark in marks.items()}

    expressions: dict[Column, tuple[str, str]] = {}
    for column, texts in odd.items():
        plain = f"try_cast(sheet.{column.sql} as double)"
        expressions[column] = plain, plain
        if texts:
            read = lookups.read([column], partial(parse, texts))
            table = lookups.join(
                [column], {"low": "double", "high": "double"}, {k: r or (None, None) for k, r in read.items()}
            )
            low, high = (f"if({table}.k0 is null, {plain}, {table}.{end})" for end in ("low", "high"))
            expressions[column] = low, high

    kind = _add_measure_column(lookups, columns, scales)
    cells: dict[tuple[str | None, ...], dict[str, str]] = {}
    for column, (low, high) in expressions.items():
        cell = cells.setdefault((column.sex, column.age, column.period), {})
        scale: float | str | None = None if column.role == "rate" else column.scale
        if column.role == "value" and scales and not scale:
            scale = f"if({kind} = 'deaths', {scales.get('deaths', 1)}, {scales.get('population', 1)})"
        if scale:
            low, high = (f"round({end} * {scale}, 6)" for end in (low, high))
        if column.days and "deaths_min" in cell:
            low, high = f"({cell['deaths_min']} + {low})", f"({cell['deaths_max']} + {high})"
        exact = f"if({low} = {high}, {low}, null)"
        if column.role == "value":
            cell |= {
                "deaths_min": f"if({kind} = 'deaths', {low}, null)",
                "deaths_max": f"if({kind} = 'deaths', {high}, null)",
            }
            cell |= {"population": f"if({kind} = 'population', {exact}, null)", "is_deaths": f"{kind} = 'deaths'"}
        elif column.role == "deaths":
            cell |= {"deaths_min": low, "deaths_max": high, "is_deaths": "true"}
            cell |= published.expressions(findings, columns, column)
        elif column.role == "rate":
            cell |= {"rate": f"{exact} * {1e5 / (settings.rate_per or column.rate_per or 1e5)!r}", "is_deaths": "true"}
        else:
            cell[str(column.role)] = exact
    across = period_columns.read_headers(lookups, [period for _, _, period in cells if period])
    for (sex, age, period), cell in cells.items():
        cell |= {"sex": sql.literal(sex)} if sex else {}
        cell |= {"period": sql.literal(across[period])} if period else {}
        cell |= (
            {
                name: f"cast({'null' if end is None else end} as integer)"
                for name, end in zip(("age_from", "age_to"), bands[age], strict=True)
            }
            if age
            else {}
        )
    names = dict.fromkeys(["is_deaths", "population", *(name for cell in cells.values() for name in cell)])
    fallback = {"period": "'All'", "is_deaths": "false", **lookups.selected}
    listed = {
        name: [cell.get(name, fallback.get(name, "cast(null as double)")) for cell in cells.values()] for name in names
    }
    return {name: each[0] if len(each) == 1 else f"unnest([{', '.join(each)}])" for name, each in listed.items()}


def _is_typed(lookups: Lookups, text: str) -> bool:
    """A worksheet's real numbers arrive with a point, whatever mark its text uses."""
    sheet = lookups.sheet
    return bool(sheet.delimiter or sheet.scan) or "," in text or text in sheet.typed_numbers


def _decimal(lookups: Lookups, odd: dict[Column, list[str]]) -> str:
    sheet = lookups.sheet
    if sheet.scan or not any(odd.values()):
        return "."
    # Rates are often given to three places, and seldom with thousands marked.
    only_rates = all(column.role in ("rate", "age_share") for column, texts in odd.items() if texts)
    if sheet.delimiter is None:
        typed = (text for texts in odd.values() for text in texts if _is_typed(lookups, text))
        return numbers.decimal_mark(typed, only_rates, None)
    long = " or ".join(f"regexp_full_match({column.sql}, '[0-9]{{4,}}')" for column in odd)
    has_long = bool(sql.scalar(lookups.findings.con, f"select bool_or({long}) from sheet"))
    return numbers.decimal_mark(
        (text for texts in odd.values() for text in texts), has_long or only_rates, sheet.delimiter
    )


def _add_measure_column(lookups: Lookups, columns: list[Column], scales: dict[str, float]) -> str:
    """For long tables, whose rows say whether they hold deaths or population. Their units join `scales`."""
    found = [column for column in columns if column.role == "measure"]
    if not found:
        return "null"
    named = {key: headers.read_header(0, key[0]) for key in lookups.distinct(found)}
    kinds = {key: column.role for key, column in named.items()}
    scales |= {str(column.role): column.scale for column in named.values() if column.scale}
    for (text,), kind in kinds.items():
        if kind not in ("deaths", "population"):
            line = sql.scalar(lookups.findings.con, f"select min(line) from sheet where {found[0].sql} = ?", [text])
            cause = (
                f"the measure {text!r} is neither deaths nor population. Choose the rows of deaths with"
                f" --keep '{found[0].header}=VALUE', and map their values with --column 'HEADER=deaths'."
            )
            raise InputError(lookups.sheet.name, line, cause)
    return lookups.join(found, {"kind": "varchar"}, {key: [kind] for key, kind in kinds.items()}) + ".kind"
