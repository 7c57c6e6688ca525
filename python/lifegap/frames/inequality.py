"""Indices of inequality across the levels of a column, from a frame to a frame."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from lifegap.errors import LifegapError, some_of
from lifegap.frames import engine as engines
from lifegap.frames.reading import Frames, listed
from lifegap.frames.results import WEIGHTS, Columns, calling, names
from lifegap.read.hierarchy.order import positions_of
from lifegap.read.tables.headers import role_of
from lifegap.read.values.labels import ALL, standard_label
from lifegap.settings import Settings

_FIGURES = ("estimate", "rate", "value")
_RESULT = (
    "statistic",
    "value",
    "se",
    "ci_lower",
    "ci_upper",
    "value_min",
    "value_max",
    "reliable",
    "note",
    "note_codes",
)


def inequality_indices(
    frame: Frames,
    between: str,
    by: Columns = None,
    *,
    order: Sequence[object] | None = None,
    standard: str | Path = "us2000",
    **settings: Any,
) -> pd.DataFrame:
    """A row for each `statistic`: sii, rii, aci and rci of ordered levels; bgv, index_of_disparity, theil, mld and paf.

    frame    deaths and population by age, whose age-adjusted rates are compared. Or published figures, with a row for
             each level and the columns `estimate` (or `rate`), `se` and `population`
    between  the column whose levels are compared
    order    its levels, from the least advantaged to the most. The default is what their labels show, if anything

    help(lifegap.crude_rate) describes the other arguments.
    """
    first, *others = listed(frame)
    columns, checked = names(by), Settings().updated(settings, "Settings")
    if others or any(role_of(name) in ("age", "age_from", "deaths") for name in first.columns):
        levels = _adjusted_rates(frame, [*columns, between], settings | {"standard": standard})
    else:
        levels = _published(first, [*columns, between])
    places = _places(levels[between], order)
    sets = levels.groupby(columns, sort=False).ngroup() if columns else pd.Series(0, levels.index)
    given = levels.drop(columns=[*columns, between]).assign(
        row=sets, level=levels[between].map(str), is_ordered=bool(places)
    )
    given["position"] = given["level"].map(places) if places else range(len(given))
    if given.duplicated(["row", "level"]).any() or sets.value_counts().min() < 2:
        raise LifegapError(f"An index needs one row for each of two levels or more of {between}. Check `by`.")
    with engines.running() as engine:
        engine.fill("input_datasets", [{"dataset": "frame", "confidence": checked.confidence}])
        engine.fill("given_levels", given.astype(object).where(given.notna(), None).to_dict("records"))
        rows = engine.query("frame_indices").sort_values("row", kind="stable", ignore_index=True)
    labels = levels.loc[~sets.duplicated(), columns].iloc[rows["row"]].reset_index(drop=True)
    found = pd.concat([labels, rows[list(_RESULT)]], axis=1)
    about = {"by": dict(zip(columns, columns, strict=True)), "subject": [], "synthetic": checked.synthetic}
    found.attrs["lifegap"] = {"function": "inequality_indices", "confidence": checked.confidence, **about}
    return found


def _adjusted_rates(frame: Frames, columns: list[str], settings: dict[str, Any]) -> pd.DataFrame:
    with calling(frame, columns, settings) as call:
        across = call.by[columns[-1]]
        levels = {} if across == "cause" else call.counts.levels.get(across, {})
        groups = [g for g in call.groups() if g.is_given and levels.get(g.labels[across], {}).get("is_finest")]
        if not groups:
            raise LifegapError(f"The levels of {columns[-1]} are not groups of people that count everyone once.")
        rates = call.measure("adjusted_rates", groups, *WEIGHTS).sort_values("row", ignore_index=True)
        people = call.engine.query("crude_rates").sort_values("row", ignore_index=True)["population"]
        figures = rates.rename(columns={"rate": "estimate", "rate_min": "low", "rate_max": "high"})
        kept = ["estimate", "se", "low", "high", "reliable", "note", "note_codes"]
        return pd.concat([call.labelled(groups), figures[kept].assign(people=people)], axis=1)


def _published(frame: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    figure = next((name for name in _FIGURES if name in frame), _FIGURES[0])
    if lacking := [name for name in (*columns, figure, "population") if name not in frame]:
        raise LifegapError(f"The frame has no column {some_of(lacking)}. It needs deaths by age, or published figures.")
    rows = frame[[standard_label("sex", str(level)) != ALL for level in frame[columns[-1]]]].reset_index(drop=True)
    try:
        numbers = rows.reindex(columns=[figure, "se", "population"]).astype(float)
    except ValueError as error:
        raise LifegapError(f"The columns {figure}, se and population must hold numbers: {error}.") from None
    if (numbers[["se", "population"]] < 0).any(axis=None):
        raise LifegapError("A standard error or a population is negative.")
    own = dict.fromkeys(("estimate", "low", "high"), numbers[figure])
    return rows[columns].assign(**own, se=numbers["se"], people=numbers["population"], reliable=True)


def _places(levels: "pd.Series[Any]", order: Sequence[object] | None) -> dict[str, int]:
    labels = list(dict.fromkeys(map(str, levels)))
    if order is None and isinstance(levels.dtype, pd.CategoricalDtype) and levels.cat.ordered:
        order = list(levels.cat.categories)
    if order is None:
        return positions_of(labels)[0]
    places = {str(level): place for place, level in enumerate(order)}
    if lacking := [label for label in labels if label not in places]:
        raise LifegapError(f"`order` lacks {some_of(lacking)}.")
    return places
