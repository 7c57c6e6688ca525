"""`lifegap export`: the published tables as Parquet, CSV, a workbook, a DuckDB file or a PostgreSQL schema."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from pathlib import Path

from lifegap import faults, paths
from lifegap.errors import LifegapError, choices, counted
from lifegap.publish.export import database, files, postgres, workbook
from lifegap.publish.export.table import describe, of_bi
from lifegap.publish.releasing import Request, released
from lifegap.warehouse import bi
from lifegap.warehouse.tables import MARTS


def export(
    request: Request,
    target: str,
    format: str | None = None,
    names: Sequence[str] = (),
    schema: str = "lifegap",
) -> list[str]:
    """Write the tables, and return the lines that say what was done."""
    format, known = _format(target, format), [*MARTS, *bi.models()]
    names = [name.replace("bi.", "bi_", 1) for name in names]
    for name in names:
        if name not in known:
            raise LifegapError(f"There is no table {name}. {choices(name, known)}")
    if names and set(names) <= set(MARTS):
        request = replace(request, marts=names)
    with faults.explained(request.db), released(request) as release:
        every = [*release.tables, *(bi.models() if "group_index" in release.tables else ())]
        tables = [
            describe(release.con, name) if name in MARTS else of_bi(release, name)
            for name in dict.fromkeys(names or every)
        ]
        is_too_long = [format == "xlsx" and not names and table.rows > workbook.MOST_ROWS for table in tables]
        too_long = list(compress(tables, is_too_long))
        tables = [table for table in tables if table not in too_long]
        if format == "postgres":
            where, rows = postgres.write(release, tables, target, schema), sum(table.rows for table in tables)
        else:
            where = str(path := paths.from_home(target))
            if format == "xlsx":
                rows = workbook.write(release, tables, path, too_long)
            elif format == "duckdb":
                rows = database.write(release, tables, path)
            else:
                rows = files.write(release, tables, path, format)
        said = [f"Wrote {counted(len(tables), 'table')}, {rows:,} rows, to {where}."]
        if too_long:
            listed = ", ".join(table.name for table in too_long)
            said.append(f"Left out, as too long for a sheet: {listed}. Export those as Parquet or CSV, with --table.")
        return [*said, *release.said()]


def _format(target: str, given: str | None) -> str:
    """A connection string is never taken for a path, where its password would be shown and kept."""
    if re.match(r"postgres(ql)?(\+\w+)?://", target, re.IGNORECASE) or re.search(
        r"(^|\s)(host|hostaddr|dbname|user|password|service)\s*=", target
    ):
        if given not in (None, "postgres"):
            raise LifegapError(f"The target is a PostgreSQL server, so --format cannot be {given}.")
        return "postgres"
    if given == "postgres" or re.search(r"\w\w:/+[^/]*@|://|password\s*=", target, re.IGNORECASE):
        raise LifegapError("The target is not understood. A server is postgresql://USER@HOST:PORT/DATABASE.")
    suffix = Path(target).suffix.lower().lstrip(".")
    if suffix in ("xls", "xlsm", "ods"):
        raise LifegapError(
            f"lifegap does not write .{suffix} files. Name a folder, or an .xlsx, .csv, .parquet or .duckdb file."
        )
    found = suffix if suffix in ("xlsx", "csv", "parquet", "duckdb") else None
    if given and found and given != found:
        raise LifegapError(f"{target} ends in .{found}, but --format is {given}.")
    if given == "xlsx" and not found:
        raise LifegapError(f"A workbook's name must end in .xlsx, and {target} does not.")
    return given or found or "parquet"
