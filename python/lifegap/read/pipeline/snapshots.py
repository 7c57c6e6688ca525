"""The snapshots that a warehouse keeps of a dataset from build to build: its deaths by month and cause."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from lifegap import sql
from lifegap.fits.completeness.triangles import EXTRACT, MONTHS, Count, lag_of
from lifegap.warehouse import store, tables

TYPES = dict(zip(Count._fields, ["varchar", "date", "date", "varchar", "varchar", "double"], strict=True))


def stored(warehouse: Path, dataset: str) -> list[Count]:
    """Those of extracts. Dates of registration are read anew in each build."""
    query = f"select {sql.identifiers(TYPES)} from lifegap_raw.snapshots where dataset = ? and kind = ? order by all"
    if not warehouse.exists():
        return []
    with store.open_warehouse(warehouse) as con:
        is_kept = "snapshots" in tables.in_schema(con, "lifegap_raw")
        return [Count(*row) for row in con.execute(query, [dataset, EXTRACT]).fetchall()] if is_kept else []


def joined(earlier: Sequence[Count], fresh: Sequence[Count]) -> list[Count]:
    """A new snapshot takes the place of one of the same day, or of the same files."""
    days, files = _files(earlier), _files(fresh)
    latest = max(files, default=date.min)
    kept = {
        day
        for day, own in days.items()
        if day not in files and lag_of(day, latest) < MONTHS
        if not any(own[max(own)] == new[max(new)] for new in files.values())
    }
    return [*(row for row in earlier if row.as_of in kept), *fresh]


def _files(counts: Sequence[Count]) -> dict[date, dict[date, str | None]]:
    """For each extract's day, the checksum by month."""
    found: dict[date, dict[date, str | None]] = {}
    for row in counts:
        if row.kind == EXTRACT:
            found.setdefault(row.as_of, {})[row.month] = row.sha256
    return found
