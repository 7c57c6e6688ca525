"""Writes what was read into the schema lifegap_raw, where the dbt project finds it."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from lifegap import sql
from lifegap.catalogue.settings import COLUMNS
from lifegap.read.findings import VALUES, Check
from lifegap.read.intake import Intake
from lifegap.read.pipeline import cause_rows, snapshots
from lifegap.read.pipeline.dataset import Reading

_TEXT, _WHOLE, _NUMBER, _FLAG, _DATE = "varchar", "bigint", "double", "boolean", "date"
_TYPES: dict[str, dict[str, str]] = {
    "datasets": {name: column.type for name, column in COLUMNS.items()},
    "levels": {
        **{"dimension": _TEXT, "level": _TEXT, "role": _TEXT, "position": _WHOLE, "parent": _TEXT},
        **{"adds_to_parent": _FLAG, "breakdown": _WHOLE, "is_leftover": _FLAG, "code": _TEXT, "decided_by": _TEXT},
    },
    "periods": {
        "period": _TEXT,
        "years": _NUMBER,
        "starts_on": _DATE,
        "ends_on": _DATE,
        "is_partial": _FLAG,
        "is_cut": _FLAG,
        "is_from_months": _FLAG,
        "has_doubtful_population": _FLAG,
    },
    "causes": {
        "cause": _TEXT,
        "is_exclusive": _FLAG,
        "is_rankable": _FLAG,
        "age_from": _WHOLE,
        "age_to": _WHOLE,
        "ranked_in": _TEXT,
        "overlaps_rivals": _FLAG,
        "definition": _TEXT,
        "codes": _TEXT,
        "code_parent": _TEXT,
        "has_unlisted_codes": _FLAG,
        "is_pending": _FLAG,
        "half_of": _TEXT,
    },
    "schedules": {
        **dict.fromkeys(["kind", "name", "period", "area", "sex", "race_ethnicity", "cause"], _TEXT),
        **{"age_from": _WHOLE, "age_to": _WHOLE, "value": _NUMBER, "population": _NUMBER},
    },
    "sources": {
        "file": _TEXT,
        "format": _TEXT,
        "sha256": _TEXT,
        "row_count": _WHOLE,
        "filters": _TEXT,
        "citation": _TEXT,
    },
    "checks": {
        **{"check_name": _TEXT, "subject": _TEXT, "compared": _NUMBER, "agreed": _NUMBER, "worst_difference": _NUMBER},
        **dict.fromkeys(["message", "detail", "remedy"], _TEXT),
    },
    "issues": dict.fromkeys(["severity", "code", "message", "remedy"], _TEXT),
    "snapshots": snapshots.TYPES,
}


def write(reading: Reading, database: Path) -> None:
    intake = reading.intake
    con, name = intake.con, intake.dataset.name
    con.execute(f"attach {sql.literal(database)} as staged; create schema if not exists staged.lifegap_raw")
    rows: dict[str, Sequence[Sequence[object]]] = {
        "datasets": [_in_order("datasets", stored_settings(intake))],
        "levels": [_in_order("levels", level._asdict()) for level in reading.levels],
        "periods": [_in_order("periods", row) for row in period_rows(intake)],
        "causes": [_in_order("causes", row) for row in cause_rows.rows(intake, reading.outline.deaths["cause"])],
        "schedules": [_in_order("schedules", row) for row in reading.schedules],
        "sources": [
            (_short_name(o.name), o.format, o.checksum.result(), o.rows, o.filters, o.citation) for o in intake.origins
        ],
        "checks": [
            check._replace(message=check.message and _without_folders(intake, check.message))
            for check in _checks(intake)
        ],
        "snapshots": intake.snapshots,
        "issues": [
            (*issue[:2], _without_folders(intake, issue.message), issue.remedy or None) for issue in intake.issues
        ],
    }
    for table, types in _TYPES.items():
        sql.create_table(con, "listed", {"dataset": _TEXT, **types}, [(name, *row) for row in rows[table]])
        sql.append(con, "listed", f"staged.lifegap_raw.{table}")
    columns = sql.identifiers([*intake.dimensions, "age_from", "age_to", *VALUES])
    columns += "".join(f", {name}" for name in intake.lists_of_deaths())
    sql.append(con, f"(select {sql.literal(name)} as dataset, {columns} from counts)", "staged.lifegap_raw.counts")
    con.execute("detach staged")


def _in_order(table: str, row: Mapping[str, object]) -> list[object]:
    return [row.get(column) for column in _TYPES[table]]


def _checks(intake: Intake) -> list[Check]:
    read = Check("deaths_read", "all files", intake.deaths_read, intake.deaths_read)
    left_out = [Check("deaths_left_out", reason, deaths, deaths) for reason, deaths in intake.deaths_left_out.items()]
    return [read, *left_out, *intake.checks]


def period_rows(intake: Intake) -> list[dict[str, object]]:
    found: dict[str, dict[str, object]] = {
        period: {**span._asdict(), "years": span.years, "is_partial": False}
        for period, span in intake.dated_periods.items()
    }
    for period, years in intake.partial_periods.items():
        found[period] = found.get(period, {}) | {"years": years, "is_partial": True}
    for period, (first, last) in intake.cut_periods.items():
        found[period] |= {"starts_on": first, "ends_on": last, "is_cut": True}
    for period in intake.doubtful_periods:
        found[period] = found.get(period, {"is_partial": False}) | {"has_doubtful_population": True}
    return [{"period": period, "is_from_months": period in intake.months, **row} for period, row in found.items()]


def _short_name(name: str) -> str:
    """Warehouses and reports are shared, so they do not hold the user's folders."""
    file, mark, sheet = name.partition(", sheet ")
    return Path(file).name + mark + sheet


def _without_folders(intake: Intake, message: str) -> str:
    for origin in sorted(intake.origins, key=lambda each: -len(each.name)):
        message = message.replace(origin.name, _short_name(origin.name))
    return message


def stored_settings(intake: Intake) -> dict[str, object]:
    are_records = intake.deaths_are_records()
    return intake.settings.stored() | {
        "absent_is_zero": intake.settings.absent_is_zero or are_records,
        "as_of": intake.as_of,
        "provisional_from": intake.provisional_from,
        "pending_from": intake.pending_from,
    }
