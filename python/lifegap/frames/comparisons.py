"""Groups against a reference, from a frame to a frame: the SMR, the GAP, and the parts of a gap."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from lifegap.errors import LifegapError
from lifegap.frames.engine import Row
from lifegap.frames.groups import Group, bands_of
from lifegap.frames.life_tables import of_all_causes
from lifegap.frames.reading import Frames, listed
from lifegap.frames.results import WEIGHTS, Call, Columns, calling, names
from lifegap.read.tables.headers import role_of

_NOTES = ("reliable", "note", "note_codes")
_PARTS = ("years", "ci_lower", "ci_upper", "cause_years", "cause_years_ci_lower", "cause_years_ci_upper")
_LABELS = ("dataset", "period", "cause", "row", "dimension", "standard", "reference")
# The settings that say what is measured, and so hold for a reference as well.
_OF_REFERENCE = ("ages", "open_age", "confirm", "hidden")

Pair = tuple[Group, Group]
# The dimensions in which a group must match its reference, and the references by their levels of those.
References = tuple[list[str], dict[tuple[str, ...], Group]]


def smr(frame: Frames, by: Columns = None, *, reference: Frames | None = None, **settings: Any) -> pd.DataFrame:
    """The standardised mortality ratio: `observed` deaths over those `expected` at a reference's rates by age.

    frame      needs its population by age, and its deaths only in total
    reference  a frame of deaths and population by age, or of rates. It is matched in each column of `by` that divides
               it. The default is the frame's own total, of the same period, cause and sex where those are in `by`

    The limits are exact, and take the reference's rates as known. help(lifegap.crude_rate) describes the rest.
    """
    outside = None if reference is None else _outside_references(reference, names(by), settings)
    with calling(frame, names(by), settings) as call:
        everyone = call.groups()
        groups = [group for group in everyone if group.is_given]
        matched, candidates = outside or _own_totals(call, everyone)
        rows = []
        for row, own in enumerate(groups):
            theirs = candidates.get(own.key(matched)) or candidates.get(own.key(matched[:-1]))
            shared = bands_of([own, theirs] if theirs else [own])
            rows.append(own.as_row(shared, row=row, stratum_id=2 * row, reference_stratum_id=2 * row + 1))
            rows += [theirs.as_row(shared, stratum_id=2 * row + 1)] if theirs else []
        call.give(rows, "fact_reference_rates")
        figures = ["age_from", "age_to", "observed", "expected", "smr", "ci_lower", "ci_upper", "smr_min", "smr_max"]
        return call.result("smr", groups, call.engine.query("frame_smr"), [*figures, *_NOTES])


def _outside_references(reference: Frames, by: list[str], settings: dict[str, Any]) -> References:
    """The cause is matched last. A reference that names no cause has no key for it, and serves any."""
    frames = listed(reference)
    divided = [name for name in by if any(name in frame and frame[name].nunique() > 1 for frame in frames)]
    shared = {name: settings[name] for name in _OF_REFERENCE if name in settings}
    if columns := {k: v for k, v in settings.get("columns", {}).items() if any({k, v} & set(f) for f in frames)}:
        shared["columns"] = columns
    roles = {columns.get(name) or role_of(name) for frame in frames for name in frame.columns}
    has_causes = bool(roles & {"cause", "code"})
    if not has_causes:
        # Its rates may be of any cause, and so cannot be too low.
        shared["cause"] = "Reference"
    with calling(frames, divided, shared) as call:
        matched = [*(name for name in call.dimensions if name != "cause"), "cause"]
        return matched, {group.key(matched if has_causes else matched[:-1]): group for group in call.groups("cause")}


def _own_totals(call: Call, groups: list[Group]) -> References:
    matched = [*(name for name in ("period", "sex") if name in call.dimensions), "cause"]
    others = [name for name in call.dimensions if name not in matched and name in call.counts.levels]

    def is_whole(name: str, group: Group) -> bool:
        level = call.counts.levels[name][group.labels[name]]
        return bool(level["level_id"] == level["whole_level_id"])

    return matched, {group.key(matched): group for group in groups if all(is_whole(name, group) for name in others)}


def gap(
    frame: Frames,
    between: str,
    reference: object,
    by: Columns = None,
    *,
    standard: str | Path = "us2000",
    **settings: Any,
) -> pd.DataFrame:
    """Each group's gap to a reference, in the three currencies of Pifarré i Arolas et al. Positive is a disadvantage.

    between    the column whose levels are compared, such as "race" or "year"
    reference  the level that the others are compared with, or "All" for their total

    Gives `gap`, the years of life lost per 100,000 beyond those at the reference's death rates; `life_expectancy_gap`;
    `syll_gap`, in the adjusted rate of years lost; and `excess_deaths`. help(lifegap.crude_rate) describes the rest.
    """
    with calling(frame, [*names(by), between], settings | {"standard": standard}) as call:
        level = call.level(call.by[between], reference)
        pairs = _pairs(call, call.groups(), call.by[between], level)
        call.give((side for row, pair in enumerate(pairs) for side in _sides(call, between, pair, row)), *WEIGHTS)
        rows = call.engine.query("gaps")
        figures = [name for name in rows.columns if name not in (*_LABELS, *_NOTES)]
        return call.result("gap", [own for own, _ in pairs], rows, [*figures, *_NOTES], reference=level)


def decompose(frame: Frames, between: str, reference: object, by: Columns = None, **settings: Any) -> pd.DataFrame:
    """The `years` that each age band adds to a difference in life expectancy, by Arriaga's method.

    between    the column whose levels are compared, such as "race" or "year"
    reference  the level that the others are compared with, or "All" for their total

    A group's rows add up to its life expectancy less its reference's. Where the frame has causes beside their total,
    a band has a row for each `cause` that overlaps no other, and one for the Remainder. `cause_years` is the cause's
    total over all ages.
    help(lifegap.crude_rate) describes the other arguments.
    """
    with calling(frame, [*names(by), between], settings) as call:
        if "cause" in call.dimensions:
            raise LifegapError("A difference in life expectancy is of all causes. Leave the cause out of the call.")
        dimension, level = call.by[between], call.level(call.by[between], reference)
        groups = call.groups("cause")
        pairs = _pairs(call, of_all_causes(groups), dimension, level)
        found = {(group.labels["cause"], *group.key(call.dimensions)): group for group in groups}
        causes = list(dict.fromkeys(group.labels["cause"] for group in groups if group.block["is_exclusive"]))
        rows: list[Row] = []
        for row, pair in enumerate(pairs):
            rows += _sides(call, between, pair, row)
            for block, cause in enumerate(causes, 1):
                for side, whole in enumerate(pair):
                    if part := found.get((cause, *whole.key(call.dimensions))):
                        rows.append(part.as_row(stratum_id=2 * row + side, block_id=block))
        call.give(rows)
        blocks = [{"block_id": block, "cause": cause} for block, cause in enumerate(["All", *causes])]
        call.engine.fill("fact_blocks", [each | {"all_causes_block_id": 0, "is_exclusive": True} for each in blocks])
        parts = call.engine.query("life_expectancy_decomposition")
        parts["place"] = parts["cause"].map({cause: place for place, cause in enumerate(causes)})
        is_whole = (parts["cause"] == "All") & parts.duplicated(["row", "age_from"], keep=False)
        figures = ["age_from", "age_to", *(["cause"] if causes else []), *_PARTS, *_NOTES]
        owners = [own for own, _ in pairs]
        return call.result("decompose", owners, parts[~is_whole].sort_values("place"), figures, reference=level)


def _pairs(call: Call, groups: Sequence[Group], dimension: str, level: str) -> list[Pair]:
    if dimension == "cause":
        raise LifegapError("Causes are not groups of people, so there is no gap between them. Put the cause in `by`.")
    others = [name for name in call.dimensions if name != dimension]
    references = {group.key(others): group for group in groups if group.labels.get(dimension) == level}
    compared = [group for group in groups if group.is_given and group.labels.get(dimension, level) != level]
    if dimension != "period":
        # A total is not compared with its own part.
        compared = [group for group in compared if not _contains(call, dimension, group.labels[dimension], level)]
    if not compared:
        raise LifegapError(f"The frame has no other level of {dimension} to compare with {level}.")
    if lacking := [group for group in compared if group.key(others) not in references]:
        name = ", ".join(lacking[0].key(others)) or "the frame"
        raise LifegapError(f"The reference, {level}, has no rows for {name}. Add them, or leave that group out.")
    pairs = [(group, references[group.key(others)]) for group in compared]
    for own, theirs in pairs if dimension == "period" else []:
        starts, ends = ([side.block[name] for side in (own, theirs)] for name in ("starts_on", "ends_on"))
        if all(starts) and max(starts) <= min(ends):
            raise LifegapError(f"{own.block['period']} and {level} overlap, so they cannot be compared. Leave one out.")
    return pairs


def _contains(call: Call, dimension: str, whole: str, part: str) -> bool:
    return dimension != "period" and whole in call.counts.levels[dimension][part]["ancestors"]


def _sides(call: Call, between: str, pair: Pair, row: int) -> Iterator[Row]:
    """The rows of given_groups for a group and its reference, in the bands that they share."""
    (own, theirs), dimension = pair, call.by[between]
    shared, is_nested = bands_of(pair), _contains(call, dimension, theirs.labels[dimension], own.labels[dimension])
    mine = own.as_row(shared, row=row, stratum_id=2 * row, reference_stratum_id=2 * row + 1, is_nested=is_nested)
    other = theirs.as_row(shared, stratum_id=2 * row + 1)
    # What is to be borne in mind of the reference's period holds for the comparison.
    remarks = {name: note or other["block_remarks"][name] for name, note in mine["block_remarks"].items()}
    if own.block["has_person_years"] != theirs.block["has_person_years"] or (
        dimension == "period" and not own.block["has_person_years"]
    ):
        raise LifegapError("The deaths and the population cover different lengths of time. Use annualise=True.")
    yield mine | {"block_remarks": remarks}
    yield other
