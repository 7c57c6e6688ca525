"""Gives frames to the files' readers, and asks the models what their levels and periods are."""

import inspect
import math
import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from lifegap import paths, sql
from lifegap.ages import OPEN_AGE
from lifegap.errors import LifegapError, LifegapWarning, choices
from lifegap.frames import bands
from lifegap.frames.bands import ALL_AGES, MISSING, UNKNOWN_AGE, Series
from lifegap.frames.engine import Engine, Row
from lifegap.read.intake import Intake
from lifegap.read.pipeline import cause_rows, raw
from lifegap.read.pipeline import dataset as reader
from lifegap.read.tables.headers import ROLES, role_of
from lifegap.settings import Dataset, File, Settings

Frames = pd.DataFrame | Sequence[pd.DataFrame]
# A label for each of Counts.dimensions. A population's cause is All.
Key = tuple[str, ...]
Table = dict[Key, Series]

# The settings that only a build can honour.
_NEED_A_WAREHOUSE = (
    *("reference_rates", "race_ratios", "official_rates", "life_table_method", "age_groups", "groupings", "fifths"),
    "baseline",
    *("baseline_trend", "excess_span", "order", "min_deaths", "risk_groups", "run", "skip", "store"),
)
_DIMENSION_OF_ROLE = {
    **{name: name for name in sql.DIMENSIONS},
    **{"date": "period", "month": "period", "state": "area", "area_code": "area"},
    **{"origin": "race_ethnicity", "code": "cause"},
}
_FEW_ROWS = 2000
_STRUCTURE = (
    *("stg_schedules", "int_period_spans", "int_periods", "int_places", "int_totals", "int_tree"),
    *("int_level_coverage", "int_level_sums", "int_levels", "int_block_ids", "int_blocks"),
)


@dataclass
class Counts:
    """What the frames hold."""

    frames: list[pd.DataFrame]
    settings: Settings
    absent_is_zero: bool
    # The period, the cause, and then those that divide people.
    dimensions: list[str]
    # The dimension that each of the frames' columns holds, if it holds one.
    columns: dict[str, str]
    # Whether each count is one row of a frame, under the labels that it has there.
    has_own_labels: bool
    # The rows of int_levels, by dimension and level.
    levels: dict[str, dict[str, Row]] = field(default_factory=dict)
    deaths: Table = field(default_factory=dict)
    people: Table = field(default_factory=dict)
    # Deaths for each person, of the groups that have no counts.
    rates: Table = field(default_factory=dict)
    # The dimensions whose levels do not add up to their published totals.
    unmatched: set[str] = field(default_factory=set)
    # For each dimension and label, the frame and the row of each death count, in order.
    sources: dict[str, dict[str, list[tuple[int, int]]]] = field(default_factory=dict)


def warn(text: str, code: str) -> None:
    """As from the line that called lifegap."""
    frame, depth = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("lifegap.", "contextlib")):
        frame, depth = frame.f_back, depth + 1
    warnings.warn(LifegapWarning(text, "frame", code), stacklevel=depth)


def listed(frames: Frames) -> list[pd.DataFrame]:
    given = list(frames) if isinstance(frames, list | tuple) else [frames]
    found = []
    for frame in given or [None]:
        if not isinstance(frame, pd.DataFrame):
            raise LifegapError(f"This takes a pandas frame, and was given a {type(frame).__name__}.")
        if frame.empty:
            raise LifegapError("The frame has no rows.")
        named = [name for name in frame.index.names if name and name not in frame.columns]
        found.append((frame.reset_index(named) if named else frame).rename(columns=str))
        if found[-1].columns.has_duplicates:
            raise LifegapError("Two of the frame's columns have the same name. Rename or drop one.")
    return found


def read(engine: Engine, frames: Frames, named: Sequence[str], given: Mapping[str, Any]) -> Counts:
    """`named` are the columns that the call names. Each is read as a dimension, whatever its header."""
    tables = listed(frames)
    settings = _settings(given, [name for name in named if any(name in table for table in tables)])
    with paths.temporary_folder() as folder:
        files = []
        for number, table in enumerate(tables, 1):
            path = Path(folder, str(number), "data.parquet")
            path.parent.mkdir()
            engine.con.from_df(table.astype("string")).write_parquet(str(path))
            files.append(File(path, shown_as=f"frame {number}" if len(tables) > 1 else "The frame"))
        reading = reader.read(
            Dataset("frame", tuple(files), settings),
            Path(folder),
            con=_quick_database() if sum(map(len, tables)) < _FEW_ROWS else None,
        )
        with (intake := reading.intake).con:
            varied = [name for name in intake.varied_dimensions() if name not in ("period", "cause")]
            stored = raw.stored_settings(intake)
            is_regrouped = settings.recode or intake.cause_lists or any(each.is_records for each in intake.origins)
            counts = Counts(
                tables,
                intake.settings,
                absent_is_zero=bool(stored["absent_is_zero"]),
                dimensions=["period", "cause", *varied],
                columns={
                    name: held for table in tables for name in table.columns if (held := _dimension(intake, name))
                },
                has_own_labels=len(intake.origins) == len(tables) and not is_regrouped,
            )
            rows = _rows(intake, varied)
            inputs: dict[str, Sequence[Mapping[str, object]]] = {
                "input_datasets": [stored],
                "input_levels": [level._asdict() for level in reading.levels],
                "input_periods": raw.period_rows(intake),
                "input_causes": list(cause_rows.rows(intake, reading.outline.deaths["cause"])),
                "input_schedules": reading.schedules,
                "input_issues": [{"code": issue.code} for issue in intake.issues],
                "int_labels": _labels(counts, reading.outline.deaths, reading.outline.population),
                "int_series": (series := _series(intake)),
                "int_input_groups": [
                    {name: row[name] for name in ("period", "has_deaths", "has_population")} for row in series
                ],
            }
    for issue in intake.issues:
        if issue.severity == "warning":
            warn(f"{issue.message} {issue.remedy}".strip(), issue.code)
    for name, found in inputs.items():
        engine.fill(name, [{"dataset": "frame", **row} for row in found])
    engine.build(*_STRUCTURE)
    for level in engine.rows("int_levels"):
        counts.levels.setdefault(level["dimension"], {})[level["level"]] = level
    _add_rows(counts, rows)
    return counts


@cache
def _readers_database() -> sql.Connection:
    con = sql.connect()
    con.execute("set threads = 1; set enable_external_file_cache = false")
    return con


def _quick_database() -> sql.Connection:
    """An empty one for the readers. On few rows, opening a database and optimizing take longer than the work."""
    con = sql.cursor(_readers_database())
    con.execute("attach or replace ':memory:' as reading; use reading; pragma disable_optimizer")
    return con


def _settings(given: Mapping[str, Any], named: list[str]) -> Settings:
    if refused := [name for name in _NEED_A_WAREHOUSE if name in given]:
        raise LifegapError(f"The setting {refused[0]} needs a warehouse. Give it to lifegap.build().")
    settings = Settings().updated(given, "Settings")
    if len(settings.standard) > 1 or settings.standard == ("internal",):
        raise LifegapError("Give one standard, by its name or its file. Several, or `internal`, need lifegap.build().")
    mapped = {*settings.columns, *settings.columns.values()}
    further = {name: "dimension" for name in named if name not in mapped and role_of(name) in (None, "value")}
    return settings.updated({"columns": {**settings.columns, **further}}, "Settings") if further else settings


def _dimension(intake: Intake, header: str) -> str | None:
    mapping = intake.settings.columns
    role = mapping.get(header) or next((left for left in mapping if mapping[left] == header and left in ROLES), None)
    if role is None and role_of(header) in _DIMENSION_OF_ROLE:
        role = role_of(header)
    named = role if role and role != "dimension" else header
    name = _DIMENSION_OF_ROLE.get(role or "") or intake.dimension_named(named)
    return name if name in intake.dimensions else None


def dimension_of(counts: Counts, name: str) -> str:
    """The dimension that a column holds. That of a wide table's headers has its name in the warehouse."""
    if name in counts.columns or name in counts.dimensions:
        return counts.columns.get(name, name)
    if role_of(name) in ("age", "age_from", "age_to"):
        raise LifegapError(f"{name} holds the ages, which a measure runs over. To take some, use ages='25-44'.")
    raise LifegapError(f"The frame has no column of groups named {name}. {choices(name, counts.columns or ['none'])}")


def _rows(intake: Intake, varied: list[str]) -> list[tuple[Any, ...]]:
    query = f"""
        select [{sql.identifiers(["period", "cause", *varied])}], age_from, age_to,
            coalesce(deaths_min, rate * population / 1e5), coalesce(deaths_max, rate * population / 1e5), rate / 1e5,
            population, coalesce(population_se * population_se, 0), source, line
        from counts order by source, line
    """
    return intake.con.execute(query).fetchall()


def _labels(counts: Counts, deaths: dict[str, list[str]], people: dict[str, list[str]]) -> list[Row]:
    return [
        {"dimension": name, "dimension_order": order, "label": label}
        | {"has_deaths": label in dying, "has_population": label in living}
        for order, name in enumerate(counts.dimensions)
        if name != "period"
        for dying, living in [(set(deaths[name]), set(people[name]))]
        for label in sorted(dying | living)
    ]


def _series(intake: Intake) -> list[Row]:
    is_band = "cause is not null and (age_from > 0 or age_to is not null)"
    query = f"""
        select 1 as dataset_id, period, cause, sex,
            cause is not null as has_deaths, count(population) > 0 as has_population,
            sum(deaths_min) as deaths_min, sum(deaths_max) as deaths_max, min(age_from) filter ({is_band}) as age_from,
            max(coalesce(age_to, {OPEN_AGE})) filter ({is_band}) as age_to
        from counts group by period, cause, sex order by period, cause, sex
    """
    return sql.records(intake.con, query)


def _add_rows(counts: Counts, rows: list[tuple[Any, ...]]) -> None:
    totals = [next(iter(counts.levels[name].values()))["total"] for name in counts.dimensions[2:]]
    deaths: Table = defaultdict(dict)
    people: Table = defaultdict(dict)
    rates: Table = defaultdict(dict)
    counts.sources = {name: defaultdict(list) for name in counts.dimensions}
    for (period, cause, *labels), start, end, fewest, most, rate, population, variance, source, line in rows:
        levels = [total if label in ("All", None) else label for label, total in zip(labels, totals, strict=True)]
        band = UNKNOWN_AGE if start is None else ALL_AGES if (start, end) == (0, None) else (start, end or OPEN_AGE)
        if population is not None and band != UNKNOWN_AGE:
            people[period, "All", *levels][band] = population, variance
        if cause is None:
            continue
        key = (period, cause, *levels)
        for name, label in zip(counts.dimensions, key, strict=True):
            counts.sources[name][label].append((source, (line or 0) - 1))
        if fewest is None and rate is not None:
            rates[key][band] = rate, rate
        # Rows that agree on a cell count once.
        known = deaths[key].get(band, MISSING)
        if fewest is not None and most is not None:
            known = (fewest, most) if math.isnan(known[0]) else (max(known[0], fewest), min(known[1], most))
        deaths[key][band] = known if known[0] <= known[1] else MISSING
    counts.deaths = {key: bands.without_subtotals(series) for key, series in deaths.items()}
    counts.people = {key: bands.without_subtotals(series) for key, series in people.items()}
    counts.rates = {
        key: bands.without_subtotals(series)
        for key, series in rates.items()
        if all(map(bands.is_missing, deaths[key].values()))
    }
