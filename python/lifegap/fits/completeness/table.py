"""The mart predicted_deaths: each provisional period's reported deaths, with what its months have still to gain."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from lifegap.fits import notes
from lifegap.fits.completeness import forecast
from lifegap.fits.completeness.triangles import MONTHS, Count, History, history_of, lag_of
from lifegap.fits.notes import Note
from lifegap.fits.relations import Table, group_columns

Row = dict[str, Any]
_TYPES = {
    **dict.fromkeys(["reported", "completeness", "predicted", "ci_lower", "ci_upper"], "double"),
    **{"reliable": "boolean", "note": "varchar", "note_codes": "varchar"},
}
_MODELLED = Note("modelled", "Modelled from how late deaths and their causes came in before.")
_NO_HISTORY = Note(
    "no_history",
    "Completeness cannot be estimated. It needs a list of deaths with dates of registration, or earlier extracts.",
)
_NO_HISTORY_OF_CAUSE = Note(
    "no_history", "Completeness cannot be estimated: earlier months and extracts lack this cause."
)
_OTHER_DEATHS = Note(
    "no_history", "Completeness cannot be estimated: this count is not that of whole months of the list's dated deaths."
)
_USUAL_MIX = Note(
    "usual_causes", "No earlier extract shows how pending deaths resolve, so earlier months' causes are the guide."
)


def predicted_deaths(groups: pd.DataFrame, snapshots: pd.DataFrame) -> Table:
    table = Table(dict.fromkeys(group_columns(groups), "varchar") | _TYPES)
    for dataset, own in groups.groupby("dataset"):
        counts = _records(snapshots[snapshots.dataset == dataset][list(Count._fields)])
        table.rows += rows_of(_records(own), [Count(**row) for row in counts])
    return table


def _records(frame: pd.DataFrame) -> list[Row]:
    return [
        {str(name): value.date() if isinstance(value, pd.Timestamp) else value for name, value in row.items()}
        for row in frame.astype(object).where(frame.notna(), None).to_dict("records")
    ]


def rows_of(groups: Sequence[Row], counts: Sequence[Count]) -> Iterator[Row]:
    """For one dataset's rows of int_provisional_groups."""
    history = history_of(counts, groups[0]["as_of"]) if counts else None
    left, why = list(groups), _NO_HISTORY
    for cause, gains, is_by_usual_mix in forecast.gains(history, groups[0]["seed"]) if history else ():
        assert history
        why = _NO_HISTORY_OF_CAUSE
        own, left = [row for row in left if row["cause"] == cause], [row for row in left if row["cause"] != cause]
        is_matched = all(_is_of_the_history(row, history) for row in own)
        for row in own:
            if is_matched:
                remarks = [_MODELLED, _USUAL_MIX if is_by_usual_mix else None, notes.from_sql(row["remark"])]
                yield row | _figures(row, gains, history) | notes.columns(remarks)
            else:
                yield row | notes.columns([_OTHER_DEATHS, notes.from_sql(row["remark"])])
    for row in left:
        yield row | notes.columns([why, notes.from_sql(row["remark"])])


def _lags(row: Row) -> slice:
    return slice(max(0, lag_of(row["ends_on"], row["as_of"])), max(0, lag_of(row["starts_on"], row["as_of"]) + 1))


def _is_of_the_history(row: Row, history: History) -> bool:
    """A week is not, and nor is a cause that was recoded. A few deaths may lack their month."""
    if None in (row["starts_on"], row["ends_on"], row["reported"]):
        return False
    counted = history.reported[_lags(row), history.causes.index(row["cause"])].sum()
    return bool(_lags(row).stop > MONTHS or abs(counted - row["reported"]) <= 0.05 * counted + 2)


def _figures(row: Row, gains: forecast.Draws, history: History) -> Row:
    tail, reported = (1 - row["confidence"]) / 2, row["reported"]
    low, middle, high = reported + np.quantile(
        gains[:, _lags(row)].sum(axis=1), [tail, 0.5, 1 - tail], method="inverted_cdf"
    )
    # Deaths whose code or age leaves their cause in doubt may be of this one too.
    if _lags(row).stop <= MONTHS:
        high += max(0, (row["deaths_max"] or 0) - reported - history.reported[_lags(row), 1].sum())
    return {
        "completeness": reported / middle if middle else None,
        "predicted": middle,
        "ci_lower": low,
        "ci_upper": high,
        "reliable": bool(middle >= 20 and high - low <= middle / 2),
    }
