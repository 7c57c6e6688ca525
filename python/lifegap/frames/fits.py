"""Trends, risk scores and bounds, from a frame to a frame. The fits are those of lifegap.fits."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from lifegap import sql
from lifegap.errors import LifegapError, choices
from lifegap.fits import bounds_table, risk_tables
from lifegap.fits.joinpoints import segments
from lifegap.fits.relations import Table
from lifegap.frames import bands
from lifegap.frames.bands import UNKNOWN_AGE
from lifegap.frames.engine import Row
from lifegap.frames.groups import Group, bands_of
from lifegap.frames.reading import Frames, Key
from lifegap.frames.results import WEIGHTS, Call, Columns, calling, names

_NOTES = ("reliable", "note", "note_codes")
_MODELS = ("cox", "cox_cohort", "cox_interactions", "linear")


def trend(frame: Frames, by: Columns = None, *, standard: str | Path = "us2000", **settings: Any) -> pd.DataFrame:
    """The `annual_percent_change` along one weighted log-linear line, and its average along any `joinpoints`.

    frame     has a column of years, or of other periods. Partial ones are left out
    settings  trend_years="1999-2019", trend_leave_out="2020-2021" and joinpoints=1 shape the fit

    Gives a row for each `measure`: adjusted_rate and ypll_rate, or the crude_rate of deaths with no ages.
    help(lifegap.crude_rate) describes the other arguments.
    """
    with calling(frame, names(by), settings | {"standard": standard}) as call:
        if "period" in call.dimensions:
            raise LifegapError("A trend runs over the periods. Leave their column out of `by`.")
        groups = call.groups("period")
        series = _sets([g for g in groups if g.is_given and g.block["place_in_trend"]], call.dimensions)
        if not series:
            raise LifegapError(
                "A trend needs three periods or more, whole and of one length, in a column such as year."
            )
        rows: list[Row] = []
        for row, periods in enumerate(series):
            shared = bands_of(periods)
            rows += [group.as_row(shared, row=row, stratum_id=row, block_id=i) for i, group in enumerate(periods)]
        call.give(rows, *WEIGHTS, "fact_datasets")
        lines = call.engine.query("frame_trends").sort_values("measure", ignore_index=True)
        averages = _average_changes(call, lines)
        figures = ["measure", "year_from", "year_to", "points", "annual_percent_change", "ci_lower", "ci_upper"]
        figures += [name for name in averages.columns if name not in _NOTES]
        found = lines.drop(columns=["note", "note_codes"]).join(averages)
        span = f"{lines['year_from'].min()}-{lines['year_to'].max()}"
        whole = [replace(periods[0], block=periods[0].block | {"period": span}) for periods in series]
        return call.result("trend", whole, found, [*figures, *_NOTES])


def _average_changes(call: Call, lines: pd.DataFrame) -> pd.DataFrame:
    settings, fitted = call.counts.settings, lines[lines["is_fitted"]]
    # A search would take the seasons for turns.
    fixed = 0 if settings.joinpoints is None and lines["is_seasonal"].any() else settings.joinpoints
    series = fitted[["xs", "ys", "ws", "least_scatter"]].assign(
        trend_id=fitted.index, confidence=settings.confidence, fixed_joinpoints=float("nan") if fixed is None else fixed
    )
    fits = {
        row["trend_id"]: row for part in segments.segments(series) for row in part.dropna(axis=1).to_dict("records")
    }
    notes = lines[["note", "note_codes"]].astype(object).where(lines["note"].notna(), None).to_dict("records")
    call.engine.fill("given_joinpoints", [{"row": row, **fits.get(row, {}), **note} for row, note in enumerate(notes)])
    return call.engine.query("average_changes").set_index("row")


def risk_scores(
    frame: Frames,
    factors: Columns,
    by: Columns = None,
    *,
    of: Literal["groups", "levels"] = "groups",
    model: Literal["cox", "cox_cohort", "cox_interactions", "linear"] = "cox",
    reference: Mapping[str, object] | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Scores for the risk of dying, from a Cox fit (Bergeron-Boucher et al.). A point more is about 10% less risk.

    factors    the columns whose levels are scored, such as ["sex", "education"]
    by         columns that get a fit for each level, such as "year" or "cause"
    of         "groups" gives each cross-classification's `score` and `hazard_ratio`.
               "levels" gives each level's `points`, and its `coefficient` with an interval
    reference  the level that scores 0, for any factor. The default is the group closest to the total

    help(lifegap.crude_rate) describes the other arguments.
    """
    scored = names(factors)
    for name, value, known in (("model", model, _MODELS), ("of", of, ("groups", "levels"))):
        if value not in known:
            raise LifegapError(f"{name} cannot be {value}. {choices(str(value), known)}")
    with calling(frame, [*names(by), *scored], settings) as call:
        columns = {call.by[name]: name for name in scored}
        if not columns or not set(columns) <= set(call.counts.dimensions[2:]) or set(scored) & set(names(by)):
            raise LifegapError("Each of `factors` must divide people into two groups or more, and not be in `by`.")
        if unknown := set(reference or {}) - set(scored):
            raise LifegapError(f"reference names {min(unknown)}, which is not among the factors.")
        chosen = {call.by[name]: call.level(call.by[name], level) for name, level in (reference or {}).items()}
        finest = [g for g in call.groups() if g.is_given and all(_level(call, g, d)["is_finest"] for d in columns)]
        places = _sets(finest, [name for name in call.dimensions if name not in columns])
        groups = [group for place in places for group in place]
        members, cells = _risk_inputs(call, places, list(columns), chosen)
        points = _frame_of(call, risk_tables.points(members, cells))
        if (points := points[points["model"] == model]).empty:
            raise LifegapError(f"There is no {model} fit: interactions need two factors, and linear needs all causes.")
        if of == "groups":
            rows = _frame_of(call, risk_tables.scores(members, points)).astype({"row": int, "score": "Int64"})
            figures = ["score", "hazard_ratio", "high_risk", "sd_threshold", "high_risk_by_sd", *_NOTES]
            return call.result("risk_scores", groups, rows, figures, model=model)
        call.by = {name: dimension for name, dimension in call.by.items() if name not in scored}
        factor = [" × ".join(columns[each] for each in term.split(" × ")) for term in points["dimension"]]
        rows = points.assign(row=points["area"].astype(int), factor=factor).astype({"points": "Int64"})
        figures = ["factor", "level", "is_reference", "points", "coefficient", "se", "ci_lower", "ci_upper", *_NOTES]
        return call.result("risk_points", [place[0] for place in places], rows, figures, model=model)


def _risk_inputs(
    call: Call, places: list[list[Group]], dimensions: list[str], chosen: dict[str, str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """As int_risk_groups and int_risk_cells. Each fit's number stands in its `area`."""
    if not places:
        raise LifegapError(
            "The factors' levels are not known to be separate groups. If they are, name them in flat=[]."
        )
    shared_by_all = {
        name: getattr(call.counts.settings, name) for name in ("confidence", "reliability", "high_risk_below")
    }
    rows: list[Row] = []
    members: list[Row] = []
    fit_of: dict[int, int] = {}
    for fit, place in enumerate(places):
        shared, only_sex = bands_of(place), place[0].block["only_sex"]
        for group in place:
            row = len(fit_of)
            fit_of[row] = fit
            # A cause of one sex is scored within that sex.
            if only_sex and "sex" in dimensions and group.labels["sex"] != only_sex:
                continue
            rows.append(group.as_row(shared, row=row, stratum_id=row))
            members += [
                {
                    "dataset": "",
                    "period": "",
                    "area": str(fit),
                    "cause": "",
                    "row": row,
                    "group_id": row,
                    "root_id": fit,
                }
                | {"dimension": name, "level": group.labels[name], "dimension_order": order, "only_sex": only_sex}
                | {"is_chosen": chosen.get(name) == group.labels[name], **shared_by_all}
                for order, name in enumerate(dimensions)
            ]
    call.give(rows)
    cells = call.engine.query("risk_cells")
    fits = cells["group_id"].map(fit_of)
    return pd.DataFrame(members), cells.assign(root_id=fits, all_causes_root_id=fits)


def burden_bounds(
    frame: Frames,
    between: str,
    reference: object = None,
    by: Columns = None,
    *,
    standard: str | Path = "us2000",
    **settings: Any,
) -> pd.DataFrame:
    """Bounds on each group's deaths and years lost, where ages are banded, counts hidden and race unknown (Xu et al.).

    between    the column of racial groups
    reference  the group that rates are divided by. The default is (Non-Hispanic) White
    settings   draws=1000 and seed=1 set the simulation

    Gives `ci_lower` and `ci_upper` for each `measure`: counts, shares, adjusted rates and their ratios. They bound
    what is hidden, and not sampling error. help(lifegap.crude_rate) describes the other arguments.
    """
    with calling(frame, [*names(by), between], settings | {"standard": standard}) as call:
        dimension = call.by[between]
        if dimension not in call.counts.dimensions[2:]:
            raise LifegapError(f"{between} must divide people into two groups or more.")
        level = None if reference is None else call.level(dimension, reference)
        areas = _sets(call.groups(), [name for name in call.dimensions if name != dimension])
        areas = [area for area in areas if any(group.is_given for group in area)]
        groups = [group for area in areas for group in area]
        call.give((group.as_row(stratum_id=row) for row, group in enumerate(groups)), "fact_standards")
        totals = call.engine.query_rows("bounded_groups")
        races: list[Row] = []
        cells: list[Row] = []
        first = 0
        for area in areas:
            numbered = dict(enumerate(area, first))
            first += len(area)
            races += _races(call, numbered, totals, dimension, level)
            cells += _bounds_cells(numbered)
        if not races:
            raise LifegapError(f"The levels of {between} are not known to add up to a total, so they have no shares.")
        standards = pd.DataFrame(call.engine.rows("fact_standards")).assign(standard="chosen")
        table = bounds_table.burden_bounds(pd.DataFrame(races), pd.DataFrame(cells), standards)
        figures = ["measure", "ci_lower", "ci_upper", "population_share", "representation", "against_deaths", "verdict"]
        return call.result("burden_bounds", groups, _frame_of(call, table).astype({"row": int}), [*figures, *_NOTES])


def _races(call: Call, area: dict[int, Group], totals: list[Row], dimension: str, reference: str | None) -> list[Row]:
    """One area's rows of int_bounds_groups."""
    settings, known = call.counts.settings, call.counts.levels[dimension].values()
    levels = {row: _level(call, group, dimension) for row, group in area.items()}
    whole = next((row for row, level in levels.items() if level["is_total"]), None)
    # Deaths of unknown origin are listed by race, and their sum is not a further group.
    is_by_race = any(level["decided_by"] == "origin" for level in known)
    members = {
        row: level
        for row, level in levels.items()
        if level["is_finest"] or (level["is_leftover"] and not (is_by_race and level["level"] == "Unknown"))
    }
    if whole is None or any(level["has_overlap"] or level["is_undecided"] for level in known):
        return []
    problem = None
    if dimension in call.counts.unmatched:
        problem = {"codes": "unmatched_total", "words": "The racial groups do not add up to the published total."}
    elif sum(level["is_named"] for level in members.values()) < sum(x["is_finest"] and x["has_deaths"] for x in known):
        problem = {"codes": "level_missing", "words": "A racial group is missing here."}
    # The draws are seeded by this name, as in a warehouse.
    named = dict.fromkeys(["period", "cause", *sql.DIMENSIONS, *call.counts.dimensions])
    labels = area[whole].key(name for name in named if name != dimension)
    people = totals[whole]["population"]
    return [
        {"row": row, "race_ethnicity": level["level"], "group_id": row, "whole_race_id": whole}
        | {"dataset_id": 1, "standard": "chosen", "name": ", ".join(x for x in labels if x != "All") or "All"}
        | {name: getattr(settings, name) for name in ("confidence", "ypll_age", "draws", "seed", "reliability")}
        | {
            "is_unknown_race": level["is_leftover"],
            "is_reference": level["level"] == reference
            if reference
            else level["level_id"] == level["reference_level_id"],
            "total_min": _number(totals[whole]["deaths_min"]),
            "total_max": _number(totals[whole]["deaths_max"]),
            "total_is_sum": totals[whole]["is_sum"],
            "population_share": 100 * _number(totals[row]["population"]) / _number(people or None),
            "problem": problem or totals[row]["problem"],
        }
        for row, level in members.items()
    ]


def _bounds_cells(area: dict[int, Group]) -> list[Row]:
    """One area's rows of int_bounds_cells: its deaths and its people, each in their own finest bands."""
    block = next(iter(area.values())).block
    span = block["age_from"], block["age_to"]
    death_bands = bands.shared([group.deaths for group in area.values()], span, block["open_age"])
    people_bands = bands.shared([group.people for group in area.values()], span, block["open_age"])
    rows = []
    for row, group in area.items():
        found = [("deaths", band, bands.within(group.deaths, band, group.absent_is_zero)) for band in death_bands]
        if UNKNOWN_AGE in group.deaths and not block["is_restricted"]:
            found.append(("unknown_age", UNKNOWN_AGE, group.deaths[UNKNOWN_AGE]))
        found += [("population", band, bands.within(group.people, band)) for band in people_bands if group.has_people]
        rows += [
            {"group_id": row, "kind": kind, "age_from": start, "age_to": end, "low": low, "high": high}
            for kind, (start, end), (low, high) in found
        ]
    return rows


def _number(value: float | None) -> float:
    return float("nan") if value is None else value


def _level(call: Call, group: Group, dimension: str) -> Row:
    return call.counts.levels[dimension][group.labels[dimension]]


def _sets(groups: Sequence[Group], dimensions: Sequence[str]) -> list[list[Group]]:
    """The groups that share their levels of these dimensions."""
    found: dict[Key, list[Group]] = defaultdict(list)
    for group in groups:
        found[group.key(dimensions)].append(group)
    return list(found.values())


def _frame_of(call: Call, table: Table) -> pd.DataFrame:
    """On a connection of its own, whose temporary table leaves the engine's plans in date."""
    with sql.cursor(call.engine.con) as con:
        found: pd.DataFrame = table.relation(con).df()
    return found
