"""Parquet and CSV: a file for each table."""

import json
from collections.abc import Sequence
from pathlib import Path

from lifegap import sql
from lifegap.errors import LifegapError
from lifegap.publish.export.table import Table
from lifegap.publish.output import replacing
from lifegap.publish.release import Release

# What a spreadsheet would run as a formula.
_FORMULA = r"^\s*[=+@-]|^[\t\r]"


def write(release: Release, tables: Sequence[Table], target: Path, format: str) -> int:
    """Returns the number of rows written."""
    is_file = target.suffix.lower() == f".{format}"
    if is_file and len(tables) != 1:
        raise LifegapError(
            f"{target} can hold one table. Choose it with --table, or name a folder with --format {format}."
        )
    if not is_file and target.is_file():
        raise LifegapError(f"{target} is a file. Name a folder, or a file that ends in .{format}.")
    rows = 0
    with replacing([target] if is_file else [target / f"{table.name}.{format}" for table in tables]) as drafts:
        for table, draft in zip(tables, drafts, strict=True):
            query, options = _csv(table) if format == "csv" else _parquet(table, release)
            rows += sql.scalar(release.con, f"copy ({query}) to {sql.literal(draft.absolute())} ({options})")
    return rows


def _parquet(table: Table, release: Release) -> tuple[str, str]:
    about = {"description": table.description, "columns": json.dumps(table.descriptions), "rule": str(release.policy)}
    pairs = ", ".join(f"{sql.literal(key)}: {sql.literal(text)}" for key, text in about.items())
    return table.query, f"format parquet, compression snappy, kv_metadata {{{pairs}}}"


def _csv(table: Table) -> tuple[str, str]:
    """Text that looks like a formula gets an apostrophe before it."""
    columns = []
    for name, kind in table.types.items():
        value = sql.identifier(name)
        if kind == "VARCHAR":
            value = f"if(regexp_matches({value}, {sql.literal(_FORMULA)}), '''' || {value}, {value})"
        heading = ("'" if name.lstrip().startswith(tuple("=+@-")) else "") + name
        columns.append(f"{value} as {sql.identifier(heading)}")
    return f"select {', '.join(columns)} from ({table.query})", "format csv, header"
