"""The tables risk_score_points and risk_scores (Bergeron-Boucher et al.)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from statistics import NormalDist, fmean, stdev
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lifegap.fits import cox, progress
from lifegap.fits.notes import Note, columns, from_sql
from lifegap.fits.relations import Table, group_columns

PLACE = ["dataset", "period", "area", "cause"]
_CROSS = " × "
_NO_DEATHS = Note("no_deaths", "This level has no deaths, so its hazard ratio is zero and its points are unbounded.")
_CONFOUNDED = Note("confounded", "This level is confounded with another dimension: their effects cannot be told apart.")
_NOT_CONVERGED = Note("not_converged", "The fit did not converge: some combination of levels has too few deaths.")
_NOTE_COLUMNS = {"note": "varchar", "note_codes": "varchar"}
# The width is that of the hazard ratio's 95% interval, over the ratio.
_IS_RELIABLE = """
    case when coefficient is not null then formula.is_reliable(
        reliability,
        fewest_deaths,
        case when model != 'linear' and se is not null then 2 * sinh(least(formula.z(0.95) * se, 100)) end
    ) end
"""

Mask = NDArray[np.bool_]
# A dimension and a level, or two of each for an interaction.
Term = tuple[tuple[str, ...], tuple[str, ...]]

_DOUBT = "The interval of the fit cannot be trusted:"


@dataclass
class _Place:
    """The finest groups of one dataset, period, area and cause."""

    first: dict[str, Any]
    levels: dict[str, NDArray[np.object_]]
    chosen: dict[str, str]
    deaths: cox.Array
    fewest_deaths: cox.Array
    population: cox.Array
    cohort: cox.Array
    life_expectancy: cox.Array
    usable: Mask
    notes: list[Note]

    def members(self, term: Term) -> Mask:
        found: Mask = np.logical_and.reduce([self.levels[d] == level for d, level in zip(*term, strict=True)])
        return found


def _place(groups: pd.DataFrame, cells: pd.DataFrame) -> _Place:
    cells = cells.sort_values(["group_id", "age_from"])
    groups = groups.sort_values(["dimension_order", "group_id"])
    count = groups["group_id"].nunique()

    _, first_cells, row = np.unique(cells["group_id"].to_numpy(), return_index=True, return_inverse=True)
    problems = [from_sql(each) for each in cells["problem"].iloc[first_cells]]
    usable = np.array([each is None for each in problems])
    # The usable groups have the same bands. One that is left out may have others.
    starts = cells["age_from"].to_numpy()
    ages = starts[row == usable.argmax()]
    is_kept = np.isin(starts, ages)
    places = row[is_kept], np.searchsorted(ages, starts[is_kept])

    def grid(name: str) -> cox.Array:
        found = np.full((count, len(ages)), np.nan)
        found[places] = cells[name].to_numpy(dtype=float, na_value=np.nan)[is_kept]
        return found

    first = {str(key): value for key, value in {**groups.iloc[0], **cells.iloc[0]}.items()}
    levels = {str(name): part["level"].to_numpy(dtype=object) for name, part in groups.groupby("dimension", sort=False)}
    notes = []
    if not pd.isna(first["only_sex"]) and "sex" in levels:
        del levels["sex"]
        notes.append(Note("one_sex_fit", f"Scored within one sex ({first['only_sex']})."))
    if problem := next(filter(None, problems), None):
        notes += [Note("groups_left_out", f"{(~usable).sum()} of {count} groups are left out."), problem]
    if grid("is_hidden")[usable].any():
        notes.append(Note("hidden_mid_range", "Hidden counts enter at mid-range."))
    if grid("has_further_error")[usable].any():
        notes.append(Note("doubtful_interval", f"{_DOUBT} it takes corrections and survey populations as exact."))
    elif (grid("deaths") - grid("recorded_deaths"))[usable].sum() > np.sqrt(grid("deaths")[usable].sum()):
        notes.append(Note("doubtful_interval", f"{_DOUBT} it leaves out the range of the hidden counts."))
    if provisional := from_sql(first.get("provisional_note")):
        notes.append(provisional)
    named = groups[groups["is_chosen"]]
    chosen = dict(zip(named["dimension"], named["level"], strict=True))
    return _Place(
        first,
        levels,
        chosen,
        grid("deaths"),
        grid("recorded_deaths").sum(axis=1).round(6),
        grid("population"),
        grid("cohort_years"),
        grid("life_expectancy")[:, 0],
        usable,
        notes,
    )


def _reference(place: _Place, inherited: dict[str, str]) -> dict[str, str]:
    """The user's choice, else that for all causes, else the group closest to the total. It must have deaths."""
    rows = np.flatnonzero(place.usable & (np.nansum(place.deaths, axis=1) > 0))
    if not len(rows):
        return {}
    closest = rows[cox.closest_to_total(place.deaths[rows], place.population[rows])]
    return {
        name: next(
            str(level)
            for level in (place.chosen.get(name), inherited.get(name), levels[closest])
            if level in levels[rows]
        )
        for name, levels in place.levels.items()
    }


def _fit(place: _Place, model: str, reference: dict[str, str]) -> Iterator[dict[str, Any]]:
    terms: list[Term] = [((name,), (level,)) for name, levels in place.levels.items() for level in sorted(set(levels))]
    free = [term for term in terms if reference.get(term[0][0]) != term[1][0]]
    if model == "cox_interactions":
        pairs = [(a[0] + b[0], a[1] + b[1]) for a, b in combinations(free, 2) if a[0] != b[0]]
        crossed = [pair for pair in pairs if place.members(pair).any()]
        terms, free = terms + crossed, free + crossed
    deaths, population, rows, notes = place.deaths, place.population, place.usable.copy(), list(place.notes)
    if model in ("linear", "cox_cohort"):
        has_table = ~np.isnan(place.life_expectancy if model == "linear" else place.cohort.sum(axis=1))
        if lacking := (rows & ~has_table).sum():
            words = f"{lacking} groups are left out for want of an all-cause life table with these age bands."
            notes.append(Note("groups_left_out", words))
        rows &= has_table
    if model == "cox_cohort":
        deaths, population = deaths / np.where(population > 0, population, np.inf) * place.cohort, place.cohort
        notes.append(Note("notional_cohorts", "The cohorts are notional, so there is no interval."))

    failed: dict[Term, Note] = {}
    for term in free if model != "linear" else []:
        members = place.members(term) & rows
        if members.any() and not deaths[members].any():
            failed[term] = _NO_DEATHS
            rows &= ~members
    failed |= {
        t: Note("level_unusable", "No group of this level could be used.")
        for t in terms
        if t not in failed and not (place.members(t) & rows).any()
    }
    if not reference and place.usable.any():
        failed = dict.fromkeys(terms, Note("no_deaths", "There are no deaths."))
    fitted = [term for term in free if term not in failed]
    estimates: dict[Term, tuple[float, float]] = {
        t: (0.0, math.nan) for t in terms if t not in free and t not in failed
    }
    if fitted:
        design = np.column_stack([place.members(term)[rows] for term in fitted]).astype(float)
        fit = (
            cox.fit_linear(design, place.life_expectancy[rows])
            if model == "linear"
            else cox.fit_cox(design, deaths[rows], population[rows])
        )
        estimates |= {term: (fit.coefficients[i], fit.errors[i]) for i, term in enumerate(fitted)}
        for term, is_confounded in zip(fitted, fit.is_confounded, strict=True):
            if is_confounded:
                failed[term] = _CONFOUNDED
            elif not fit.converged:
                failed[term] = _NOT_CONVERGED

    z = NormalDist().inv_cdf((1 + place.first["confidence"]) / 2)
    for term in terms:
        beta, se = estimates.get(term, (math.nan, math.nan))
        se = math.nan if model == "cox_cohort" else se
        # A level is measured from the reference's, so both need enough deaths.
        sides = term, (term[0], tuple(reference.get(name, "") for name in term[0]))
        fewest = min(place.fewest_deaths[place.members(side) & rows].sum() for side in sides)
        # The linear model has few groups for its error, so a normal interval would be too narrow.
        margin = math.nan if model == "linear" else z * se
        yield {
            **{name: place.first[name] for name in PLACE},
            "model": model,
            "dimension": _CROSS.join(term[0]),
            "level": _CROSS.join(term[1]),
            "is_reference": term not in free,
            "coefficient": beta,
            "se": se,
            "ci_lower": beta - margin,
            "ci_upper": beta + margin,
            "points": None if math.isnan(beta) else round(beta if model == "linear" else -10 * beta),
            **columns([failed.get(term), *notes]),
            "reliability": place.first["reliability"],
            "fewest_deaths": fewest,
        }


def points(groups: pd.DataFrame, cells: pd.DataFrame) -> Table:
    numbers = dict.fromkeys(["coefficient", "se", "ci_lower", "ci_upper"], "double")
    texts = dict.fromkeys([*PLACE, "model", "dimension", "level"], "varchar")
    table = Table({**texts, "is_reference": "boolean", **numbers, "points": "integer", **_NOTE_COLUMNS})
    table.formulas, table.arguments = {"reliable": _IS_RELIABLE}, {"reliability": "varchar", "fewest_deaths": "double"}
    by_root = dict(iter(cells.groupby("root_id")))
    references: dict[int, dict[str, str]] = {}
    # All causes has the lowest id of its place, so its reference is there for the other causes.
    for done, (root, part) in enumerate(groups.groupby("root_id")):
        progress.report("Risk scores", done, len(by_root))
        place = _place(part, by_root[root])
        reference = _reference(place, references.get(place.first["all_causes_root_id"], {}))
        references[place.first["root_id"]] = reference
        models = [
            "cox",
            "cox_cohort",
            *(["cox_interactions"] if len(place.levels) > 1 else []),
            *(["linear"] if place.first["is_all_causes"] else []),
        ]
        for model in models:
            table.rows.extend(_fit(place, model, reference))
    return table


def sd_threshold(hazard_ratios: list[float]) -> int:
    """The score of a group whose death rates are one standard deviation above the groups' mean."""
    return round(-10 * math.log(fmean(hazard_ratios) + stdev(hazard_ratios)))


def _add_thresholds(rows: list[dict[str, Any]]) -> None:
    fits: dict[tuple[str, ...], list[dict[str, Any]]] = {}
    for row in rows:
        if row.get("hazard_ratio"):
            fits.setdefault(tuple(row[name] for name in [*PLACE, "model"]), []).append(row)
    for scored in fits.values():
        ratios = [row["hazard_ratio"] for row in scored]
        if len(ratios) > 1:
            threshold = sd_threshold(ratios)
            # Where scores hardly differ, the threshold rounds to the best of them, which is no high risk.
            best = max(row["score"] for row in scored)
            for row in scored:
                row |= {"sd_threshold": threshold, "high_risk_by_sd": row["score"] <= min(threshold, best - 1)}


def scores(groups: pd.DataFrame, points: pd.DataFrame) -> Table:
    labels = group_columns(groups)
    table = Table(
        dict.fromkeys([*labels, "model"], "varchar")
        | {"score": "integer", "hazard_ratio": "double", "high_risk": "boolean", **_NOTE_COLUMNS}
        | {"sd_threshold": "integer", "high_risk_by_sd": "boolean", "reliable": "boolean"}
    )
    fits: dict[tuple[Any, ...], dict[str, dict[tuple[str, str], Any]]] = {}
    for row in points.to_dict("records"):
        fits.setdefault(tuple(row[name] for name in PLACE), {}).setdefault(row["model"], {})[
            row["dimension"], row["level"]
        ] = row
    members: dict[int, list[Any]] = {}
    for row in groups.sort_values("dimension_order").to_dict("records"):
        members.setdefault(row["group_id"], []).append(row)
    for rows in members.values():
        own = [(row["dimension"], row["level"]) for row in rows]
        own += [(_CROSS.join((a[0], b[0])), _CROSS.join((a[1], b[1]))) for a, b in combinations(own, 2)]
        for model, terms in fits.get(tuple(rows[0][name] for name in PLACE), {}).items():
            found = sorted((terms[term] for term in own if term in terms), key=lambda term: not pd.isna(term["points"]))
            result = {name: rows[0][name] for name in labels} | {name: found[0][name] for name in _NOTE_COLUMNS}
            result["model"] = model
            if not pd.isna(found[0]["points"]):
                score = int(sum(term["points"] for term in found))
                ratio = None if model == "linear" else math.exp(-score / 10)
                result |= {"score": score, "hazard_ratio": ratio, "high_risk": score < rows[0]["high_risk_below"]}
                result["reliable"] = all(term["reliable"] for term in found)
            table.rows.append(result)
    _add_thresholds(table.rows)
    return table
