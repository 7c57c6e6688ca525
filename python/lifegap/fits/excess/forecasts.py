"""Chooses each series' regression, and lays out its periods, its years and its whole span as rows."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from lifegap.fits import progress
from lifegap.fits.excess import baselines
from lifegap.fits.excess.baselines import LEAST_DEATHS, Forecast
from lifegap.fits.excess.calendar import Calendar, Flags, Floats

_OF_PERIODS = ("year", "time", "day", "season", "length", "is_baseline", "in_span")
_FIGURES = ("expected", "slack", "expected_se", "se", "critical_value", "dispersion", "streaks")
TYPES = {
    **dict.fromkeys(("first_group_id", "last_group_id"), "bigint"),
    **dict.fromkeys(("span", "method", "trend"), "varchar"),
    **dict.fromkeys(("periods", "baseline_periods", "baseline_years", "late_periods"), "integer"),
    **dict.fromkeys(("observed_min", "observed_max", *_FIGURES), "double"),
    **dict.fromkeys(("is_flat", "ages_move_together", "has_pooled_bands"), "boolean"),
}


def forecasts(periods: pd.DataFrame) -> list[pd.DataFrame]:
    """Takes the rows of int_excess_series."""
    periods = periods.sort_values(["series_id", "time"])
    columns = {name: periods[name].to_numpy() for name in periods.columns}
    _, starts = np.unique(columns["series_id"], return_index=True)
    found = defaultdict(list)
    for done, (start, end) in enumerate(zip(starts, [*starts[1:], len(periods)][: len(starts)], strict=True), 1):
        rows = _rows({name: values[start:end] for name, values in columns.items()})
        for name in TYPES:
            found[name].append(np.broadcast_to(rows.get(name, np.nan), len(rows["span"])))
        if not done % 100:
            progress.report("Fitting baselines", done, len(starts))
    return [pd.DataFrame({name: np.concatenate(parts) for name, parts in found.items()})] if found else []


def _rows(series: dict[str, Any]) -> dict[str, Any]:
    calendar = Calendar(series["unit"][0], series["baseline_trend"][0], *(series[name] for name in _OF_PERIODS))
    ids, sums = series["group_id"], calendar.sums
    spans = ["year" if calendar.unit == "year" else "period"] * len(ids) + ["year"] * len(calendar.years)
    rows = {
        "span": np.array(spans + ["whole"] * (len(sums) - len(calendar.years)), dtype=object),
        "first_group_id": np.concatenate([ids, ids[sums.argmax(axis=1)]]),
        "last_group_id": np.concatenate([ids, ids[::-1][sums[:, ::-1].argmax(axis=1)]]),
        "periods": calendar.summed(np.ones(len(ids))),
        "baseline_periods": calendar.summed(calendar.is_baseline.astype(float)),
        "baseline_years": calendar.baseline_years,
        "observed_min": calendar.summed(series["deaths_min"]),
        "observed_max": calendar.summed(series["deaths_max"]),
        **dict.fromkeys(("is_flat", "ages_move_together", "has_pooled_bands"), False),
        **dict.fromkeys(("method", "trend"), np.array(None)),
    }
    method, forecast, is_pooled = _forecast(calendar, series)
    if forecast is None:
        return rows
    se = np.sqrt(forecast.variance)
    is_late = _late(series["deaths_max"], forecast.expected[: len(ids)], se[: len(ids)])
    return rows | {
        "method": np.array(method, dtype=object),
        "trend": np.array("none" if forecast.is_flat else calendar.trend, dtype=object),
        "expected": forecast.expected,
        "slack": forecast.slack,
        "expected_se": np.sqrt(forecast.expected_variance),
        "se": se,
        "critical_value": special.stdtrit(np.minimum(forecast.freedom, 1e9), (1 + series["confidence"][0]) / 2),
        "dispersion": forecast.dispersion,
        "streaks": baselines.streaks(forecast.residuals),
        "late_periods": calendar.summed(is_late.astype(float)),
        "is_flat": forecast.is_flat,
        "ages_move_together": forecast.ages_move_together,
        "has_pooled_bands": is_pooled,
    }


def _forecast(calendar: Calendar, series: dict[str, Any]) -> tuple[str, Forecast | None, bool]:
    """The method, its result if the baseline allows one, and whether age bands were pooled."""
    deaths, slack = (series["deaths_min"] + series["deaths_max"]) / 2, (series["deaths_max"] - series["deaths_min"]) / 2
    if not calendar.is_baseline.any():
        return "", None, False
    if not series["has_population"][0]:
        forecast = baselines.least_squares(calendar, deaths, slack) if calendar.has_every_season else None
        return "least squares", forecast, False
    # Harmonics bridge a gap of some weeks, but not of a season.
    if np.isin(calendar.season, calendar.season[calendar.is_baseline]).mean() < 0.85:
        return "", None, False
    if not series["has_bands"][0]:
        rows = deaths[None], slack[None], series["person_days"][None].astype(float)
        return "quasi-Poisson", baselines.quasi_poisson(calendar, *rows), False
    names = ("band_deaths", "band_slack", "band_person_days")
    bands, slacks, days = (np.stack(list(series[name]), axis=1) for name in names)
    # Deaths of unknown age go where they matter least.
    largest = bands.sum(axis=1).argmax()
    bands[largest] = np.maximum(0, bands[largest] + deaths - bands.sum(axis=0))
    starts = _pooled(bands[:, calendar.is_baseline].sum(axis=1), days.min(axis=1) > 0)
    forecast = baselines.quasi_poisson(calendar, *(np.add.reduceat(each, starts) for each in (bands, slacks, days)))
    return "quasi-Poisson" + (" by age" if len(starts) > 1 else ""), forecast, len(starts) < len(bands)


def _pooled(deaths: Floats, has_people: Flags) -> list[int]:
    """Where each run of bands starts. A run has enough deaths for a fit, and people in every period."""
    starts, count, is_peopled = [0], 0.0, False
    for band, own in enumerate(deaths):
        count, is_peopled = count + own, is_peopled or bool(has_people[band])
        if count >= LEAST_DEATHS and is_peopled:
            starts, count, is_peopled = [*starts, band + 1], 0, False
    return starts[:-1] or [0]


def _late(observed: Floats, expected: Floats, se: Floats) -> Flags:
    """The last periods, as far back as each falls so far short that deaths seem still to be registered."""
    is_short = (observed < 0.85 * expected) & (observed < expected - 3.5 * se)
    return np.logical_and.accumulate(is_short[::-1])[::-1]
