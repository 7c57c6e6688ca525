"""Predicted deaths, against the synthetic state's final ones."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

import lifegap
from lifegap import sql
from lifegap.fits.completeness import ladder, triangles
from lifegap.fits.completeness.triangles import Count
from lifegap.read.pipeline import snapshots
from scripts import check_completeness
from scripts import make_synthetic_state as state
from support import Built, reading, run, written

FIGURES = ["completeness", "predicted", "ci_lower", "ci_upper"]


def test_predictions_cover_the_final_counts_and_are_nearer_to_them_than_the_reported():
    found = check_completeness.trials(range(1, 3), 40_000, ["registration", "two extracts", "builds"])
    assert (found.reported <= found.ci_lower).all()
    assert (found.groupby("cause").covered.mean() >= 0.9).all()
    errors = found.groupby(["source", "cause"])[["predicted_error", "reported_error"]].mean()
    assert len(errors) == 6
    assert (errors.predicted_error < 0.6 * errors.reported_error).all()


def test_the_ladder_is_the_one_that_is_worked_by_hand():
    came = {1: [50, 30, 10, 6, 4], 2: [70, 20, 14, 3], 3: [40, 35, 5], 4: [66, 22], 5: [58]}
    counts = [Count("extract", date(2024, 5, 31), date(2024, m, 1), "", "All", sum(row)) for m, row in came.items()]
    counts += [
        Count("registration", date(2024, month + age, 1), date(2024, month, 1), None, "All", deaths)
        for month, row in came.items()
        for age, deaths in enumerate(row)
    ]
    triangle = triangles.history_of(counts, date(2024, 5, 31)).of_registrations
    known = 1 - ladder.to_come(ladder.fit(triangle, triangle.deaths[:, 0], 1).shares)
    factors = [333 / 226, 274 / 245, 203 / 194, 100 / 96]
    assert known[:5] == pytest.approx([1 / np.prod(factors[lag:]) for lag in range(5)], rel=1e-4)


def listed(folder, name, first, last, step=1):
    died = pd.date_range(first, last).repeat(4)[::step]
    rows = pd.DataFrame({"sfn": died.strftime("%y%j") + (np.arange(len(died)) % 4).astype(str), "dod": died, "age": 70})
    return written(folder, rows.to_csv(index=False), f"{name}.csv")


def history(counts):
    return triangles.history_of(counts, max(row.as_of for row in counts))


def test_files_that_do_not_follow_the_same_deaths_are_no_history(tmp_path):
    quarters = [("2023-01-01", "2023-03-31"), ("2023-04-01", "2023-06-30"), ("2023-07-01", "2023-09-30")]
    counts = reading(*(listed(tmp_path, first, first, last) for first, last in quarters)).intake.snapshots
    assert len({row.as_of for row in counts}) == 3
    assert history(counts).of_extracts is None
    now = reading(listed(tmp_path, "now", "2022-01-01", "2023-09-30")).intake.snapshots
    for step, is_history in [(1, True), (2, False)]:
        then = reading(listed(tmp_path, "then", "2022-01-01", "2023-06-30", step)).intake.snapshots
        assert (history(snapshots.joined(then, now)).of_extracts is not None) == is_history


def test_an_extract_has_one_snapshot_and_a_closed_file_has_none(tmp_path):
    path = listed(tmp_path, "open", "2022-01-01", "2023-09-30")
    first, dated = reading(path).intake.snapshots, reading(path, as_of="2023-10-20").intake.snapshots
    assert snapshots.joined(first, first) == first
    assert snapshots.joined(first, dated) == dated
    assert reading(listed(tmp_path, "closed", "2022-01-01", "2023-12-31")).intake.snapshots == []


def test_slow_registration_makes_more_months_provisional(tmp_path):
    died = pd.date_range("2021-01-01", "2023-09-30").repeat(4)
    # A quarter take ten months, so on 30 September they are still to come for December and after.
    filed = died + pd.to_timedelta(np.resize([0, 1, 2, 295], len(died)), "D")
    rows = pd.DataFrame({"dod": died, "age": 70, "Reg date": filed})[filed <= "2023-09-30"]
    assert reading(written(tmp_path, rows.to_csv(index=False))).intake.provisional_from == date(2022, 12, 1)


def test_a_warehouse_learns_from_the_extracts_that_it_has_had(tmp_path):
    final, path, db = state.final_deaths(30_000, counties=5), tmp_path / "extract.csv", tmp_path / "state.duckdb"

    def build(day):
        rows = state.extract(np.random.default_rng(0), final, "2023-01-01", day)
        rows[["certificate_number", "date_of_birth", "date_of_death", "underlying_cause"]].to_csv(path, index=False)
        lifegap.build(path, dataset="state", db=db, causes="drugs", months_from=2024)
        return rows.drop_duplicates("certificate_number"), Built(db).rows("predicted_deaths", "state")

    _, before = build("2024-10-31")
    assert set(before.period) >= {"2024", "2024-04", "2024-10"}
    assert before[FIGURES].isna().all(axis=None)
    assert before.note_codes.str.contains("no_history").all()

    latest, after = build("2025-04-30")
    assert set(after.period) >= {"2024", "2025", "2024-10", "2025-Q1", "2025-04"}
    assert "2023" not in set(after.period)
    assert after.note_codes.str.startswith("modelled").all()
    year = after[after.period == "2025"].set_index("cause")
    assert "Pending" not in year.index
    reported, truth = (rows[rows.date_of_death >= "2025-01-01"] for rows in (latest, final))
    for cause, count in [
        ("All", len),
        ("Drug overdose", lambda rows: rows.underlying_cause.isin(state.OVERDOSES).sum()),
    ]:
        row = year.loc[cause]
        assert row.reported == count(reported) < row.ci_lower <= count(truth) <= row.ci_upper
        assert row.completeness == pytest.approx(row.reported / row.predicted)

    assert run("export", tmp_path / "out", "--db", db).returncode == 0
    with sql.connect() as con:
        published, rates = (
            con.read_parquet(str(tmp_path / "out" / f"{name}.parquet")).df().set_index(["period", "cause"])
            for name in ("predicted_deaths", "crude_rates")
        )
    # A count is withheld, or the upper end of its range is, because few deaths are pending.
    is_hidden = rates.deaths_max.loc[published.index].isna()
    assert 0 < is_hidden.sum() < len(published)
    assert published.loc[is_hidden, FIGURES].isna().all(axis=None)
    assert published.reported[rates.deaths_min.loc[published.index].isna()].isna().all()
    assert published.predicted["2025", "All"] == year.predicted["All"]

    days = "select distinct as_of::varchar from lifegap_raw.snapshots order by 1"
    with sql.connect(db) as con:
        assert sql.column(con, days) == ["2024-10-31", "2025-04-30"]
    assert run("remove", "state", "--db", db).returncode == 0
    with sql.connect(db) as con:
        assert sql.column(con, days) == []
