"""Death rates and years lost, from a frame to a frame."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from lifegap.errors import LifegapError
from lifegap.frames.reading import Frames, listed
from lifegap.frames.results import WEIGHTS, Columns, calling, names
from lifegap.read.tables.headers import role_of
from lifegap.read.values.causes import MATERNAL

_AGES = ("age_from", "age_to")
_NOTES = ("reliable", "note", "note_codes")
_RATE = ("rate", "ci_lower", "ci_upper", "rate_min", "rate_max")


def _with_limits(name: str) -> list[str]:
    return [name, *(f"{name}_{end}" for end in ("ci_lower", "ci_upper", "min", "max"))]


def _measured(
    function: str, model: str, frame: Frames, by: Columns, figures: list[str], **settings: Any
) -> pd.DataFrame:
    with calling(frame, names(by), settings) as call:
        groups = [group for group in call.groups() if group.is_given]
        rows = call.measure(model, groups, *(() if function == "crude_rate" else WEIGHTS))
        return call.result(function, groups, rows, [*_AGES, *figures, *_NOTES])


def crude_rate(frame: Frames, by: Columns = None, **settings: Any) -> pd.DataFrame:
    """Deaths per 100,000 people, with exact Poisson limits.

    frame     deaths and population, with any headers, ages, totals and hidden counts that a file may have.
              A list of frames is read as several files are, such as one of deaths and one of population
    by        the columns that get a row for each level. Any other is at its total, and periods are pooled
    settings  a dataset's, by their names in lifegap.yml: confidence=0.9, ages="25-64", columns={"Tote": "deaths"}

    Gives `deaths`, `population` and `rate`. Where counts are hidden, `rate_min` and `rate_max` are its range, and
    the interval covers all of that. `note` says why a figure is missing. lifegap.draw() draws the result.
    """
    figures = ["deaths", "deaths_min", "deaths_max", "population", *_RATE]
    return _measured("crude_rate", "crude_rates", frame, by, figures, **settings)


def adjusted_rate(
    frame: Frames, by: Columns = None, *, standard: str | Path = "us2000", **settings: Any
) -> pd.DataFrame:
    """The directly age-adjusted `rate` per 100,000, with Fay and Feuer's limits.

    standard  a standard population's name, such as "esp2013" or "who2000", or a file of your own
    settings  intervals="tiwari" or "dobson" gives other limits

    help(lifegap.crude_rate) describes `frame`, `by` and the other settings.
    """
    return _measured("adjusted_rate", "adjusted_rates", frame, by, [*_RATE, "se"], standard=standard, **settings)


def ypll(
    frame: Frames, by: Columns = None, *, ypll_age: int = 75, standard: str | Path = "us2000", **settings: Any
) -> pd.DataFrame:
    """Years of potential life lost before `ypll_age`: the count `ypll`, and its `rate` and `adjusted_rate`.

    The rates are per 100,000 people under that age. help(lifegap.crude_rate) describes the other arguments.
    """
    figures = [*_with_limits("ypll"), *_RATE, *_with_limits("adjusted_rate")]
    return _measured("ypll", "ypll", frame, by, figures, ypll_age=ypll_age, standard=standard, **settings)


def yll(frame: Frames, by: Columns = None, *, standard: str | Path = "us2000", **settings: Any) -> pd.DataFrame:
    """Years of life lost against a standard life table: the count `yll`, and its `rate` and `adjusted_rate`.

    The table is the WHO's, unless the setting life_table names a file. help(lifegap.crude_rate) describes the other
    arguments.
    """
    figures = [*_with_limits("yll"), *_RATE, *_with_limits("adjusted_rate")]
    return _measured("yll", "yll", frame, by, figures, standard=standard, **settings)


def ages_at_death(frame: Frames, by: Columns = None, **settings: Any) -> pd.DataFrame:
    """The `mean` and the `median` age of the deaths, in completed years. It needs no population.

    help(lifegap.crude_rate) describes the arguments.
    """
    with calling(frame, names(by), settings) as call:
        groups = [replace(group, people={}) for group in call.groups() if group.is_given]
        figures = [*_with_limits("mean"), *_with_limits("median"), *_NOTES]
        return call.result("ages_at_death", groups, call.measure("ages_at_death", groups), figures)


def maternal_mortality(frame: Frames, by: Columns = None, **settings: Any) -> pd.DataFrame:
    """Maternal deaths per 100,000 live births, with exact Poisson limits.

    frame  has a column `births`, beside maternal `deaths`. Or it is two frames: deaths with their ICD-10 codes, and
           births. Those also give the late maternal deaths, in rows of another `measure`

    help(lifegap.crude_rate) describes the other arguments.
    """
    tables, columns = listed(frame), names(by)
    if not any("births" in table for table in tables):
        raise LifegapError("The frame needs a column `births`, of live births.")
    tables = [table.rename(columns={"births": "population"}) for table in tables]
    has_codes = any(role_of(name) == "code" for table in tables for name in table.columns)
    own = {"causes": "maternal"} if has_codes else {"cause": MATERNAL["maternal"]}
    with calling(tables, columns, own | settings) as call:
        measures = {cause: measure for measure, cause in MATERNAL.items()}
        groups = [group for group in call.groups("cause") if group.is_given and group.labels["cause"] in measures]
        if not groups or "sex" in call.dimensions:
            raise LifegapError("A maternal rate needs maternal deaths, and is not divided by sex.")
        # The births are those of women, so that is no caveat here.
        groups = [replace(g, block=g.block | {"remarks": g.block["remarks"] | {"one_sex": None}}) for g in groups]
        rows = call.measure("crude_rates", groups).rename(columns={"population": "births"})
        rows["measure"] = rows["cause"].map(measures)
        figures = ["measure", "deaths", "deaths_min", "deaths_max", "births", *_RATE, *_NOTES]
        return call.result("maternal_mortality", groups, rows, figures)
