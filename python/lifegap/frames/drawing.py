"""Draws any result as a matplotlib figure."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lifegap import charts
from lifegap.ask.answer import Answer
from lifegap.ask.wording import INDICES
from lifegap.charts import COLOURS, STYLE, Point
from lifegap.errors import LifegapError, choices

About = dict[str, Any]
_PER_100K = "per 100,000"
_MOST_PANELS = 12
_GREY = "#9aa3af"


@dataclass(frozen=True)
class _Look:
    title: str
    unit: str
    # What stands on the reference line, and its place.
    reference: str = ""
    at: float | None = None
    # Whether the interval is in ci_lower and ci_upper, and not in columns named after the figure.
    is_main: bool = True


# Each function's figures that can be drawn, with the default first. A title may name what `attrs` holds.
_LOOKS = {
    "crude_rate": {"rate": _Look("Crude death rate", f"deaths {_PER_100K}")},
    "adjusted_rate": {"rate": _Look("Age-adjusted death rate", f"deaths {_PER_100K} ({{standard}} standard)")},
    "smr": {"smr": _Look("Standardised mortality ratio", "observed over expected deaths", "as expected", 1)},
    **{
        name: {
            "adjusted_rate": _Look(
                f"{title}, age-adjusted", f"years {_PER_100K} ({{standard}} standard)", is_main=False
            ),
            "rate": _Look(title, f"years {_PER_100K}"),
            name: _Look(title, "years", is_main=False),
        }
        for name, title in (("ypll", "Years of potential life lost before {ypll_age}"), ("yll", "Years of life lost"))
    },
    "life_expectancy": {"years": _Look("Life expectancy", "years")},
    "smoothed_life_expectancy": {"years": _Look("Modelled (smoothed) life expectancy", "years")},
    "lifespan_variation": {
        name: _Look(title, "" if name == "gini" else "years", is_main=False)
        for name, title in (
            ("e_dagger", "Years of life left at death"),
            ("sd", "Standard deviation of lifespans"),
            ("gini", "Gini coefficient of lifespans"),
            ("iqr", "Interquartile range of lifespans"),
            ("median_age", "Median lifespan"),
            ("modal_age", "Most common lifespan"),
        )
    },
    "ages_at_death": {
        name: _Look(f"{name.title()} age at death", "years", is_main=False) for name in ("median", "mean")
    },
    "maternal_mortality": {"rate": _Look("Maternal mortality", f"deaths {_PER_100K} live births")},
    "inequality_indices": {
        name: _Look(INDICES[name][0].capitalize(), "", "no inequality", int(name == "rii"))
        for name in sorted(INDICES, key=lambda each: each != "rci")
    },
    "life_table": {"ex": _Look("Life expectancy at each age", "years left")},
    "gap": {
        name: _Look(f"{title} to {{reference}}", unit, "no gap", 0, is_main=name == "gap")
        for name, title, unit in (
            ("gap", "Gap in years of life lost", f"further years lost {_PER_100K}"),
            ("life_expectancy_gap", "Gap in life expectancy", "years shorter"),
            ("syll_gap", "Gap in age-adjusted years lost", f"further years lost {_PER_100K} ({{standard}} standard)"),
            ("excess_deaths", "Gap in deaths", "deaths beyond those at the reference's rates"),
        )
    },
    "trend": {"annual_percent_change": _Look("Trend in death rates", "percent a year", "no change", 0)},
    "risk_scores": {"score": _Look("Risk scores ({model})", "points; more is a lower risk of dying", "reference", 0)},
    "risk_points": {
        "coefficient": _Look("Each level's effect ({model})", "{effect}", "reference", 0),
    },
    "burden_bounds": {
        **{
            f"{kind}_rate_ratio": _Look(f"Bounds on the ratio of age-adjusted {words}", "ratio", "the reference", 1)
            for kind, words in (("ypll", "rates of years lost"), ("death", "death rates"))
        },
        "ypll_share": _Look("Bounds on each group's share of years lost", "percent", "share of people"),
        "death_share": _Look("Bounds on each group's share of deaths", "percent", "share of people"),
        "ypll": _Look("Bounds on years lost before {ypll_age}", "years"),
        "deaths": _Look("Bounds on deaths", "deaths"),
        "adjusted_ypll_rate": _Look("Bounds on the age-adjusted rate of years lost", f"years {_PER_100K}"),
        "adjusted_death_rate": _Look("Bounds on the age-adjusted death rate", f"deaths {_PER_100K}"),
    },
    "decompose": {"years": _Look("Each age's part of the difference in life expectancy from {reference}", "years")},
}


def draw(result: pd.DataFrame, figure: str | None = None) -> Figure:
    """Draw what Warehouse.ask() or a frame function gave, as a matplotlib Figure.

    figure  which to draw, where a result has several: a column, as in "life_expectancy_gap",
            or a `measure` of burden_bounds(), as in "ypll_share"

    Estimates are dots with their intervals, or lines over time and age. A decomposition is signed bars.
    A result may be cut to some rows first.
    A notebook shows the figure, and its savefig() writes a file.
    """
    attrs = getattr(result, "attrs", {})
    if "answer" not in attrs and "lifegap" not in attrs:
        raise LifegapError("draw() takes the result of Warehouse.ask(), or of a function such as adjusted_rate().")
    if result.empty:
        raise LifegapError("The result has no rows to draw.")
    if "answer" in attrs:
        return charts.of_answer(_kept(Answer.from_text(attrs["answer"]), result))
    about = attrs["lifegap"]
    looks = _LOOKS[about["function"]]
    figure = figure or next(iter(looks))
    if figure not in looks:
        raise LifegapError(f"This result has no figure {figure} to draw. {choices(figure, looks)}")
    try:
        drawn: Callable[..., Figure] = _signed_bars if about["function"] == "decompose" else _estimates
        return drawn(result, about, figure, looks[figure])
    except KeyError as error:
        raise LifegapError(f"draw() needs the result's column {error}, which has been dropped or renamed.") from None


def _number(value: Any) -> float | None:
    return None if pd.isna(value) else float(value)


def _ages(row: dict[Any, Any]) -> str:
    if pd.isna(row["age_to"]):
        return f"{row['age_from']}+"
    return str(row["age_from"]) if row["age_to"] == row["age_from"] + 1 else f"{row['age_from']}-{row['age_to'] - 1}"


def _title(about: About, look: _Look) -> str:
    subject = ", ".join([look.title.format(**about), *about["subject"]])
    return f"{subject} (synthetic data)" if about["synthetic"] else subject


def _notes(rows: pd.DataFrame) -> list[str]:
    """The commonest. One that is not of every row says so."""
    counted = rows["note"].dropna().value_counts()[:3]
    return [str(note) if count == len(rows) else f"For some: {note}" for note, count in counted.items()]


def _estimates(rows: pd.DataFrame, about: About, figure: str, look: _Look) -> Figure:
    function, labels = about["function"], list(about["by"])
    along = next((name for name in labels if about["by"][name] == "period"), None)
    foot = [f"Lines are {100 * about['confidence']:g}% confidence intervals."]
    if function == "burden_bounds":
        rows, foot, along = rows[rows["measure"] == figure], [], None
    elif function == "inequality_indices":
        rows = rows[rows["statistic"] == figure].rename(columns=lambda name: name.replace("value", figure))
    elif function == "lifespan_variation":
        rows = rows[rows["age_from"] == rows["age_from"].min()]
    elif function == "maternal_mortality":
        labels.append("measure")
    elif function == "life_table":
        along = "age_from"
    elif function == "risk_scores":
        rows, along = rows.sort_values("score"), None
    elif function in ("trend", "risk_points"):
        labels, along = [*labels, *(["measure"] if function == "trend" else ["factor", "level"])], None
    if along:
        rows = rows.sort_values(along, kind="stable", key=lambda each: each.map(str) if each.dtype == object else each)
    prefix = "" if look.is_main else f"{figure}_"
    points = []
    for row in rows.to_dict("records"):
        lower, upper = (
            next(
                (x for x in map(_number, map(row.get, (f"{prefix}ci_{limit}", f"{figure}_{end}"))) if x is not None),
                None,
            )
            for limit, end in (("lower", "min"), ("upper", "max"))
        )
        name = ", ".join(str(row[name]) for name in labels if name != along)
        at = _number(row["population_share"]) if figure.endswith("_share") else look.at
        value = None if function == "burden_bounds" else _number(row[figure])
        place = (str(row[along]), name) if along else (name or "All", "")
        points.append(Point(*place, value, lower, upper, row["reliable"] is not False, at))
    if not points:
        raise LifegapError(f"The result has no rows of {figure}.")
    if not any(point.lower != point.upper for point in points):
        foot = []
    effect = "years of life expectancy" if about.get("model") == "linear" else "log of the hazard ratio"
    unit = look.unit.format(**about, effect=effect)
    words = " ".join([*foot, *_notes(rows)])
    drawn = charts.estimates(points, _title(about, look), unit, words, is_ordered=bool(along), reference=look.reference)
    axes = drawn.axes[0]
    if function == "life_table" and axes.get_ylabel():
        axes.set_xlabel("age at the start of each band")
    if function in ("risk_scores", "risk_points", "trend"):
        # A cross-classification's name is long, and each part of it is needed.
        with mpl.rc_context(STYLE):
            missing = [" (no figure)" if point.value is None else "" for point in points]
            axes.set_yticks(range(len(points)), [p.label + gap for p, gap in zip(points, missing, strict=True)], size=8)
    return drawn


def _signed_bars(rows: pd.DataFrame, about: About, figure: str, look: _Look) -> Figure:
    """A panel for each group, in which each age's causes are stacked up and down from zero."""
    labels = list(about["by"])
    panels = list(rows.groupby(labels, sort=False))
    if len(panels) > _MOST_PANELS:
        raise LifegapError(
            f"A chart takes up to {_MOST_PANELS} groups, and there are {len(panels)}. Choose fewer rows."
        )
    causes = rows["cause"] if "cause" in rows else pd.Series("All", rows.index)
    sizes = rows[figure].abs().groupby(causes).sum().drop("Remainder", errors="ignore")
    colours = dict(zip(sizes.nlargest(len(COLOURS)).index, COLOURS, strict=False))
    foot = " ".join(["A bar below zero shortens the group's life. Arriaga's method.", *_notes(rows)])
    with mpl.rc_context(STYLE):
        first = charts.framed(_title(about, look), foot, 1.2 + 2.2 * len(panels))
        drawn = first.get_figure(root=True)
        assert drawn
        first.remove()
        every = drawn.subplots(len(panels), sharey=True, squeeze=False)[:, 0]
        for axes, (name, own) in zip(every, panels, strict=True):
            total = own[figure].sum(skipna=False)
            said = "no figure" if math.isnan(total) else f"{total:+.2f} years"
            axes.set_title(f"{', '.join(map(str, name))}: {said}", loc="left", size=10)
            named = causes[own.index].where(causes[own.index].isin(colours), "Other causes")
            _stack(axes, own.assign(cause=named), colours)
        every[-1].set_xlabel("age")
        if "cause" in rows:
            keys = {name: bars for axes in every for bars, name in zip(*axes.get_legend_handles_labels(), strict=True)}
            every[0].legend(keys.values(), keys, frameon=False, loc="upper left", bbox_to_anchor=(1, 1), fontsize=9)
        drawn.draw_without_rendering()
    return drawn


def _stack(axes: Axes, rows: pd.DataFrame, colours: dict[str, str]) -> None:
    ages = {row["age_from"]: _ages(row) for row in rows.sort_values("age_from").to_dict("records")}
    above, below = np.zeros(len(ages)), np.zeros(len(ages))
    for cause in (name for name in [*colours, "Other causes"] if name in set(rows["cause"])):
        years = rows[rows["cause"] == cause].groupby("age_from")["years"].sum().reindex(list(ages), fill_value=0)
        bottom = np.where(years < 0, below, above)
        axes.bar(range(len(ages)), years, bottom=bottom, color=colours.get(cause, _GREY), label=cause)
        above, below = above + years.clip(lower=0).to_numpy(), below + years.clip(upper=0).to_numpy()
    step = math.ceil(len(ages) / 12)
    axes.set_xticks(range(0, len(ages), step), list(ages.values())[::step], size=9)
    axes.axhline(0, color="#1b2430", lw=0.8)
    axes.use_sticky_edges = False
    axes.set_ylabel("years")


def _kept(answer: Answer, frame: pd.DataFrame) -> Answer:
    """With the rows that the frame still has, in its order."""
    if not answer.by or not set(answer.by) <= set(frame):
        return answer
    rows = {tuple(row[name] for name in answer.by): row for row in answer.rows}
    kept = [rows[labels] for labels in frame[answer.by].itertuples(index=False, name=None) if labels in rows]
    if not kept:
        raise LifegapError("The frame has none of the answer's rows left, so there is nothing to draw.")
    return replace(answer, rows=kept)
