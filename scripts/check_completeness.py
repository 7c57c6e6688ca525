"""Measures how often the predicted counts of the synthetic state's last six months cover its final ones.

python -m scripts.check_completeness [--seeds 40] [--deaths 200000]

The extracts go through the readers and the fit, without dbt. docs/validation.md has the results.
"""

import argparse
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lifegap import config
from lifegap.fits.completeness import table
from lifegap.fits.completeness.triangles import Count
from lifegap.read.pipeline import dataset as reader
from lifegap.settings import File
from scripts import make_synthetic_state as state

_COLUMNS = ["certificate_number", "date_of_birth", "date_of_death", "underlying_cause"]
_MONTH_ENDS = list(pd.date_range(end=state.LAST_DAY, periods=7, freq=pd.offsets.MonthEnd()))
# The days of the extracts. Only the first source has dates of registration, and only the last has several builds.
SOURCES = {
    "registration": [state.LAST_DAY],
    "extracts": _MONTH_ENDS,
    "two extracts": [pd.Timestamp("2023-12-31"), state.LAST_DAY],
    "uneven extracts": [*map(pd.Timestamp, ["2024-09-07", "2024-11-21", "2025-01-14", "2025-03-07"]), state.LAST_DAY],
    "builds": _MONTH_ENDS[-4:],
}


def _snapshots(paths: Sequence[Path], earlier: Sequence[Count]) -> list[Count]:
    (dataset,) = config.datasets([File(path) for path in paths], "state", {"causes": "drugs"}, None)
    with tempfile.TemporaryDirectory() as scratch:
        intake = reader.read(dataset, Path(scratch), earlier=earlier).intake
        intake.con.close()
    return intake.snapshots


def trial(final: pd.DataFrame, source: str, folder: Path) -> Iterator[dict[str, Any]]:
    """For all causes and for overdoses, each of the last six months and their sum, with its `final` count."""
    paths, rng = [folder / f"{day:%Y-%m-%d}.csv" for day in SOURCES[source]], np.random.default_rng(0)
    for day, path in zip(SOURCES[source], paths, strict=True):
        latest = state.extract(rng, final, "2022-01-01" if source == "registration" else "2023-01-01", day)
        latest[_COLUMNS + (["date_of_registration"] if source == "registration" else [])].to_csv(path, index=False)
    counts: list[Count] = []
    for files in [[path] for path in paths] if source == "builds" else [paths]:
        counts = _snapshots(files, counts)

    def count(rows: pd.DataFrame, cause: str, first: pd.Timestamp, last: pd.Timestamp) -> int:
        rows = rows[rows.date_of_death.between(first, last)].drop_duplicates("certificate_number")
        return len(rows) if cause == "All" else int(rows.underlying_cause.isin(state.OVERDOSES).sum())

    spans = [(day.replace(day=1), day) for day in _MONTH_ENDS[1:]]
    as_of = max(row.as_of for row in counts)
    shared = {"as_of": as_of, "confidence": 0.95, "seed": 1, "remark": None, "deaths_max": None}
    groups = [
        shared
        | {"source": source, "cause": cause, "starts_on": first.date(), "ends_on": last.date()}
        | {"reported": count(latest, cause, first, last), "final": count(final, cause, first, last)}
        | {"span": "month" if first.month == last.month else "six months"}
        for cause in ("All", "Drug overdose")
        for first, last in [*spans, (spans[0][0], spans[-1][1])]
    ]
    return table.rows_of(groups, counts)


def trials(seeds: range, deaths: int, sources: Sequence[str]) -> pd.DataFrame:
    rows: list[dict[str, Any]] = []
    for seed in seeds:
        final = state.final_deaths(deaths, seed, counties=5)
        with tempfile.TemporaryDirectory() as folder:
            rows += (row for source in sources for row in trial(final, source, Path(folder)))
    found = pd.DataFrame(rows)
    return found.assign(
        covered=found.final.between(found.ci_lower, found.ci_upper),
        predicted_error=(found.predicted - found.final).abs(),
        reported_error=(found.reported - found.final).abs(),
        width=found.ci_upper - found.ci_lower,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=40)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--deaths", type=int, default=200_000)
    given = parser.parse_args()
    results = trials(range(given.first_seed, given.first_seed + given.seeds), given.deaths, list(SOURCES))
    shown = ["covered", "predicted_error", "reported_error", "width", "final"]
    print(results.groupby(["span", "source", "cause"])[shown].mean().round(3).to_string())
