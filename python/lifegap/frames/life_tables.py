"""Life tables and life expectancy, from a frame to a frame."""

from typing import Any

import pandas as pd

from lifegap.ages import OPEN_AGE
from lifegap.errors import LifegapError, some_of
from lifegap.frames.groups import Group, fill_rates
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
    frames, has_probabilities = _with_one_function(listed(frame))
    if open_ex is not None and not (has_probabilities and open_ex > 0):
        raise LifegapError("open_ex is a number of years over 0, and is only for a table of qx.")
    with calling(frames, names(by), settings) as call:
        if has_probabilities:
            _to_rates(call, open_ex)
        groups = of_all_causes([group for group in call.groups() if group.is_given])
        # DuckDB would take lx and Lx for one name.
        rows = call.measure("full_life_tables", groups).rename(columns={"survivors": "lx", "person_years": "Lx"})
        figures = ["age_from", "age_to", *_FUNCTIONS, "ci_lower", "ci_upper", "ex_min", "ex_max", *_NOTES]
        return call.result("life_table", groups, rows, figures)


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
