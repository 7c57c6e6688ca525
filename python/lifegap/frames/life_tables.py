"""Life tables and life expectancy, from a frame to a frame."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd

from lifegap.ages import OPEN_AGE
from lifegap.errors import LifegapError, some_of
from lifegap.frames.groups import Group, bands_of, fill_rates
from lifegap.frames.reading import Frames, listed, warn
from lifegap.frames.results import Call, Columns, calling, names
from lifegap.read.tables.headers import role_of

_NOTES = ("reliable", "note", "note_codes")
_FUNCTIONS = ("mx", "qx", "ax", "lx", "dx", "Lx", "Tx", "ex")


def life_expectancy(frame: Frames, by: Columns = None, **settings: Any) -> pd.DataFrame:
    """Life expectancy at the first age, in `years`, by Chiang's table and with his interval.

    Where the last band is closed, or with ages="30-89", it is the years lived between those ages.
    help(lifegap.crude_rate) describes the arguments.
    """
    with calling(frame, names(by), settings) as call:
        groups = of_all_causes([group for group in call.groups() if group.is_given])
        rows = call.measure("life_expectancy", groups).sort_values("age_from").drop_duplicates("row")
        figures = ["age_from", "age_to", "years", "ci_lower", "ci_upper", "years_min", "years_max", "se", *_NOTES]
        return call.result("life_expectancy", groups, rows, figures)


def life_table(frame: Frames, by: Columns = None, *, open_ex: float | None = None, **settings: Any) -> pd.DataFrame:
    """Chiang's life table: mx, qx, ax, lx (from 100,000), dx, Lx, Tx, and ex with its interval at every age.

    frame    deaths and population by age; or a column `mx` or `qx` alone, which gives no interval
    open_ex  for a table of qx, the life expectancy in its open last band, which qx cannot tell.
             Without it, the table ends where that band starts

    `ax` is in years. help(lifegap.crude_rate) describes the other arguments.
    """
    with _of_life_tables(frame, by, open_ex, settings) as (call, groups):
        # DuckDB would take lx and Lx for one name.
        rows = call.measure("full_life_tables", groups).rename(columns={"survivors": "lx", "person_years": "Lx"})
        figures = ["age_from", "age_to", *_FUNCTIONS, "ci_lower", "ci_upper", "ex_min", "ex_max", *_NOTES]
        return call.result("life_table", groups, rows, figures)


def lifespan_variation(
    frame: Frames, by: Columns = None, *, open_ex: float | None = None, **settings: Any
) -> pd.DataFrame:
    """How widely the ages at death are spread in the life table, from its first age and from 65.

    Gives `e_dagger`, `sd`, `gini`, `iqr`, `median_age` and `modal_age`, each with its limits.
    help(lifegap.life_table) describes the arguments.
    """
    with _of_life_tables(frame, by, open_ex, settings) as (call, groups):
        rows = call.measure("lifespan_variation", groups)
        figures = [name for name in rows.columns[rows.columns.tolist().index("age_from") :] if name not in _NOTES]
        return call.result("lifespan_variation", groups, rows, [*figures, *_NOTES])


def smoothed_life_expectancy(frame: Frames, by: Columns, **settings: Any) -> pd.DataFrame:
    """The modelled life expectancy of small areas, in `years`, by TOPALS.

    by  its last column names the areas. Their total is the standard, within each level of any columns before it

    help(lifegap.crude_rate) describes the other arguments.
    """
    from lifegap.fits.smoothing import life_expectancy as fits

    if not names(by):
        raise LifegapError("Name the column of the areas as `by`.")
    with calling(frame, names(by), settings) as call:
        everyone, across = of_all_causes(call.groups()), call.by[names(by)[-1]]
        others = [name for name in call.dimensions if name != across]
        levels = call.counts.levels.get(across, {}) if across != "cause" else {}
        whole = next((name for name, level in levels.items() if level["level_id"] == level["whole_level_id"]), None)
        wholes = {group.key(others): group for group in everyone if group.labels.get(across) == whole}
        areas = [g for g in everyone if g.is_given and g.labels.get(across) != whole and g.key(others) in wholes]
        if not (whole and areas):
            raise LifegapError(f"The levels of {names(by)[-1]} are not areas that add up to a total.")
        rows = []
        for number, (key, total) in enumerate(wholes.items(), len(areas)):
            sibling_set = {row: area for row, area in enumerate(areas) if area.key(others) == key}
            shared = bands_of([total, *sibling_set.values()])
            rows.append(total.as_row(shared, stratum_id=number))
            rows += [
                a.as_row(shared, row=row, stratum_id=row, reference_stratum_id=number) for row, a in sibling_set.items()
            ]
        call.give(rows)
        call.engine.build_as("int_area_life_cells", "frame_life_cells")
        fitted = fits.smoothed(call.engine.con.sql("from int_area_life_cells where problem is null").df())
        call.engine.fill("given_life_fits", (row for part in fitted for row in part.to_dict("records")))
        found = call.engine.query("frame_smoothed_lives").sort_values("age_from").drop_duplicates("row")
        figures = ["age_from", "age_to", "years", "ci_lower", "ci_upper", *_NOTES]
        return call.result("smoothed_life_expectancy", areas, found, figures)


@contextmanager
def _of_life_tables(
    frame: Frames, by: Columns, open_ex: float | None, settings: dict[str, Any]
) -> Iterator[tuple[Call, list[Group]]]:
    frames, has_probabilities = _with_one_function(listed(frame))
    if open_ex is not None and not (has_probabilities and open_ex > 0):
        raise LifegapError("open_ex is a number of years over 0, and is only for a table of qx.")
    with calling(frames, names(by), settings) as call:
        if has_probabilities:
            _to_rates(call, open_ex)
        yield call, of_all_causes([group for group in call.groups() if group.is_given])


def of_all_causes(groups: list[Group]) -> list[Group]:
    found = [group for group in groups if group.labels["cause"] == "All"]
    if not found:
        causes = some_of(dict.fromkeys(group.labels["cause"] for group in groups))
        raise LifegapError(f"A life table needs the deaths from all causes, and the frame has only {causes}.")
    return found


def _with_one_function(frames: list[pd.DataFrame]) -> tuple[list[pd.DataFrame], bool]:
    """A life table without counts is read by its mx, or else by its qx. Also says whether it is the qx."""
    frame = frames[0]
    functions = {name: name.lower().removeprefix("n") for name in frame.columns}
    functions = {name: each for name, each in functions.items() if each in map(str.lower, _FUNCTIONS)}
    given = {each: name for name, each in functions.items()}
    has_counts = any(role_of(name) in ("deaths", "population") for name in frame.columns)
    if len(frames) > 1 or has_counts or not (kept := given.get("mx") or given.get("qx")):
        return frames, False
    # The readers take a column mx to be for each person, as qx is.
    return [frame.drop(columns=list(functions)).assign(mx=frame[kept])], "mx" not in given


def _to_rates(call: Call, open_ex: float | None) -> None:
    """What was read as death rates are probabilities of dying."""
    tables = call.counts.rates
    if any(qx > 1 + 1e-12 for series in tables.values() for qx, _ in series.values()):
        raise LifegapError("A qx is over 1. It is a probability: if yours are per 1,000, divide them.")
    fill_rates(call.engine, tables)
    listed_tables, open_ages = list(tables.values()), set()
    for number, start, end, rate in call.engine.query("rates_of_probabilities").itertuples(index=False):
        if end != OPEN_AGE:
            listed_tables[number][start, end] = rate, rate
        elif open_ex:
            listed_tables[number][start, end] = 1 / open_ex, 1 / open_ex
        else:
            del listed_tables[number][start, end]
            open_ages.add(start)
    if open_ages:
        blocks = call.engine.rows("int_blocks")
        call.engine.fill("int_blocks", [block | {"age_to": min(block["age_to"], *open_ages)} for block in blocks])
        words = (
            f"qx does not say how long people live from age {min(open_ages)}, so ex counts only the years before it."
        )
        warn(f"{words} Give the life expectancy at that age as open_ex.", "some_ages")
