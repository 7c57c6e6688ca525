"""A saved question as a finished table, with only what the release allows of its answer."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from lifegap import project
from lifegap.ask import wording
from lifegap.ask.answer import Answer, answer
from lifegap.ask.answer import Row as Figures
from lifegap.catalogue.figures import main
from lifegap.disclosure import asked, rounding, weighting
from lifegap.disclosure.decision import Decision
from lifegap.disclosure.policy import Status
from lifegap.disclosure.structure import AGES
from lifegap.errors import LifegapError
from lifegap.publish.tables import captions
from lifegap.publish.tables.dataset import Dataset
from lifegap.publish.tables.definition import SavedQuestion
from lifegap.publish.tables.figures import absent
from lifegap.publish.tables.layout import ABSENT, HIDDEN, UNRELIABLE, Cell, Column, Row, Table, provisional, span
from lifegap.publish.tables.measures import MEASURES
from lifegap.publish.tables.question_sides import HARMLESS, Side, sides_of

# The measures that are weighted by age, each with its kind in the publishing rule.
_WEIGHTED = {
    **dict.fromkeys(("adjusted_rate", "rate_ratio"), "weighted"),
    **dict.fromkeys(("ypll", "ypll_rate", "adjusted_ypll_rate"), "ypll_rate"),
    **dict.fromkeys(("yll", "yll_rate", "adjusted_yll_rate", "gap"), "years_lost"),
    **dict.fromkeys(("mean_age_at_death", "median_age_at_death"), "years_lost"),
    **{name: "lifespan" for name, measure in MEASURES.items() if measure.mart == "lifespan_variation"},
    "life_expectancy": "life",
    "life_expectancy_at_65": "from_65",
}
# Other notes can tell of a count by age.
_PRINTED_NOTES = ("partial_period", "not_per_year", "annualised", "one_sex_cause", "official_rates", "implausible")


def make(dataset: Dataset, saved: SavedQuestion) -> Table:
    question = replace(saved.question, dataset=dataset.name)
    sides = sides_of(dataset.con, question, saved.origin)
    try:
        found = answer(dataset.con, question)
    except LifegapError as error:
        raise LifegapError(f"{saved.origin}: {error}") from None
    measure, decision = question.measure, dataset.release.decisions.get(dataset.name)
    statuses = _statuses(decision, measure, sides) if decision and sides else _of_whole_release(dataset, sides)
    columns = {"deaths": "Deaths"} if measure not in (*HARMLESS, "deaths", "infant_deaths") else {}
    columns["value"] = "GAP" if measure == "gap" else MEASURES[measure].heading
    if found.is_compared and measure not in wording.RELATIVE:
        compared = "difference" if wording.is_in_years(measure) else "ratio"
        columns[compared] = compared.capitalize()
    rows, codes = [], set[str]()
    for row in found.rows:
        own = statuses.get(row["about"]["answer_id"], {})
        # Levels that the release leaves out, and a small count of an unknown level, have no row.
        if own is not None and all(_is_listed(dataset, found, name, row[name]) for name in found.by):
            cells = [_cell(dataset, found, row, name, own) for name in columns]
            mark = provisional((row["note_codes"] or "").split()) * (measure not in HARMLESS)
            cells = [replace(cell, marks=cell.marks + mark) if cell.has_figure else cell for cell in cells]
            rows.append(Row(wording.label(found, row) or "Total", cells))
            if all(cell.has_figure for cell in cells):
                codes.update((row["note_codes"] or "").split())
    table = Table(
        saved.title or wording.title(found),
        ", ".join(map(wording.heading, found.by)),
        [Column("", heading, name != "deaths" and measure not in HARMLESS) for name, heading in columns.items()],
        rows,
        (),
        f"{100 * dataset.settings['confidence']:g}%",
    )
    caveats = [row["meaning"] for row in project.seed("note_codes") if row["code"] in codes & set(_PRINTED_NOTES)]
    said = [wording.basis(found), *caveats]
    said += [wording.title(found) + "."] if saved.title else []
    return replace(
        table,
        notes=[
            *captions.marks(dataset, table),
            " ".join([*said, *captions.of_protection(dataset, table)]),
            dataset.source,
        ],
    )


def _is_listed(dataset: Dataset, found: Answer, dimension: str, level: str) -> bool:
    """Ages and the causes that a question names are its own."""
    is_named = dimension == "cause" and any(each.lower().startswith("cause=") for each in found.question.filters)
    return dimension in ("age", "age_group") or is_named or level in dataset.axes[dimension].present


# For a row's roles, the status of the count and that of the measure. None where the row is left out.
Statuses = dict[str, tuple[Status, Status]] | None


def _of_whole_release(dataset: Dataset, sides: Sequence[Side]) -> dict[int, Statuses]:
    """Its only small counts are of unknown levels, or have been published by their source."""
    found: dict[int, Statuses] = {}
    for side in sides:
        is_exact = all(band["deaths_min"] == band["deaths_max"] for band in side.bands)
        is_small = (
            is_exact and 0 < sum(band["deaths_min"] or 0 for band in side.bands) < dataset.release.policy.threshold
        )
        status = Status.PRIMARY if is_small else Status.SHOWN
        found[side.answer_id] = (found.get(side.answer_id) or {}) | {side.role: (status, status)}
    return found


def _statuses(decision: Decision, measure: str, sides: Sequence[Side]) -> dict[int, Statuses]:
    structure, decided = decision.structure, decision.cells.assign(status=decision.status)
    cells = asked.cells_of(structure, [side.region for side in sides]).merge(
        decided, how="left", on=[*structure.varied, *AGES]
    )
    listed = decided[decided.is_listed & (decided.status == Status.SHOWN)]
    found: dict[int, Statuses] = {}
    for side, cell in zip(sides, cells.to_dict("records"), strict=True):
        # Only the very count that was verified may be printed.
        is_verified = cell["is_declared"] is True and (side.deaths is None or abs(cell["deaths"] - side.deaths) < 1e-6)
        count = Status(int(cell["status"])) if is_verified else Status.NOT_RELEASED
        status, policy = count, structure.policy
        # An SMR weighs its reference's deaths by age, and only counts its own.
        kind = "weighted" if (measure, side.role) == ("smr", "reference") else _WEIGHTED.get(measure)
        if count == Status.SHOWN and kind and len(side.bands) > 1:
            # Age groups that are shown for any of its parts may be known for it.
            is_near = pd.Series(True, listed.index)
            for column, axis in structure.varied.items():
                members = side.region.levels.get(axis.name, [axis.total])
                is_near &= listed[column].isin([cell[column], *map(axis.levels.index, members)])
            known = list(listed.loc[is_near, AGES].drop_duplicates().itertuples(index=False, name=None))
            has_room = weighting.has_room(structure, kind, pd.DataFrame(side.bands).fillna({"deaths_min": 0}), known)
            status = Status.ROUNDED if has_room and not policy.strict else Status.TOO_FEW_TO_WEIGHT
            status = Status.SHOWN if policy.exact and not policy.strict else status
        is_left_out = cell["is_residual"] is True and cell["deaths"] < structure.threshold
        own = found.get(side.answer_id, {})
        found[side.answer_id] = None if is_left_out or own is None else own | {side.role: (count, status)}
    return found


def _cell(dataset: Dataset, found: Answer, row: Figures, name: str, statuses: dict[str, tuple[Status, Status]]) -> Cell:
    measure, decision = found.question.measure, dataset.release.decisions.get(dataset.name)
    is_of_both = name in ("ratio", "difference") or (name == "value" and measure in wording.RELATIVE)
    status = max(
        (own[0] if name == "deaths" else own[1] for role, own in statuses.items() if role == "own" or is_of_both),
        default=Status.SHOWN,
    )
    if status > Status.ROUNDED:
        return absent(dataset.release.policy.remarks()[status][1].split())
    digits = {"deaths": 0, "ratio": 2}.get(name, wording.WORDINGS[measure].digits)
    prefix = "" if name == "value" else f"{name}_"
    value, lower, upper = row[name], row.get(f"{prefix}ci_lower"), row.get(f"{prefix}ci_upper")
    least, most = (
        row["about"][f"deaths_{end}"] if name == "deaths" else row.get(f"{name}_{end}") for end in ("min", "max")
    )
    is_range = row["deaths"] is None or row["value_min"] != row["value_max"]
    if is_of_both:
        is_range |= any(code.startswith("hidden") for code in (row["note_codes"] or "").split())
    if is_range and decision and decision.structure.has_causes_in_doubt and measure not in HARMLESS:
        # The width of the range counts the deaths whose cause is in doubt, who may be few.
        if least is None or is_of_both or (name == "value" and (status == Status.ROUNDED or measure in _WEIGHTED)):
            return Cell(marks=ABSENT, absence="some causes are in doubt")
        return Cell(marks=HIDDEN, instead=span(least, None, digits), codes=("open_range",))
    if value is None:
        has_range = least is not None and status == Status.SHOWN
        return Cell(marks=HIDDEN, instead=span(least, most, digits)) if has_range else absent([])
    is_reliable = row["reliable"] if is_of_both else row["about"]["is_reliable"]
    marks = HIDDEN if is_range and measure not in HARMLESS else ""
    marks += UNRELIABLE if is_reliable is False and "deaths" not in (name, measure) else ""
    if status == Status.ROUNDED and name != "deaths" and decision:
        is_gamma = measure == "smr" or not (is_of_both or wording.is_in_years(measure))
        value, lower, upper = _rounded(decision, value, lower, upper, is_gamma)
        if value is None:
            return absent(["withheld"])
        digits = next(
            (n for n in range(digits) if all(round(each or 0, n) == (each or 0) for each in (value, lower, upper))),
            digits,
        )
        return Cell(value, digits, lower, upper, marks, codes=("rounded",))
    return Cell(value, digits, lower, upper, marks)


def _rounded(
    decision: Decision, value: float, lower: float | None, upper: float | None, is_gamma: bool
) -> tuple[float | None, ...]:
    structure = decision.structure
    figure = main("value", "gamma" if is_gamma else "interval")
    z = f"normal_quantile({(1 + structure.settings['confidence']) / 2})"
    limits = ", ".join(rounding.rounded_limit(name, "value", "step") for name in figure.limits)
    query = f"""
        select {rounding.rounded("value", "step")}, {limits}
        from (
            select *, {rounding.step(figure, {}, z, str(structure.caution / 2))} as step
            from (select ?::double as value, ?::double as ci_lower, ?::double as ci_upper)
        )
    """
    return structure.con.execute(query, [value, lower, upper]).fetchall()[0]
