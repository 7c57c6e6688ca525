"""The snapshots that a warehouse keeps of a dataset from build to build: its deaths by month and cause."""

from collections.abc import Sequence
from datetime import date

from lifegap.fits.completeness.triangles import EXTRACT, MONTHS, Count, lag_of

TYPES = dict(zip(Count._fields, ["varchar", "date", "date", "varchar", "varchar", "double"], strict=True))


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
