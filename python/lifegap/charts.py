"""Estimates with their intervals, as a matplotlib figure: lines over time or age, and otherwise dots."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from lifegap.ask import wording
from lifegap.ask.answer import Answer
from lifegap.ask.question import OF_CHANGE
from lifegap.errors import LifegapError

STYLE: dict[Any, Any] = {
    # Labels are text, and never formulas.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "lifegap",
    "font.size": 10,
    "hatch.linewidth": 0.7,
    "axes.spines.top": False,
    "axes.spines.right": False,
}
# Okabe and Ito's, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_GREY = "#6b7685"
_MOST_DOTS = 300


@dataclass(frozen=True)
class Point:
    # Its place along the axis, and the line or the set of dots that it is in.
    label: str
    series: str
    # None where there is only a range, or no figure.
    value: float | None
    lower: float | None
    upper: float | None
    is_reliable: bool = True
    reference: float | None = None


def framed(title: str, foot: str, height: float = 4) -> Axes:
    """One chart, eight inches wide, with its title above and its notes below."""
    figure = Figure((8, height), layout="constrained")
    lines = [textwrap.wrap(title, 74), textwrap.wrap(foot, 125)]
    figure.set_figheight(height + 0.25 * len(lines[0]) + 0.15 * len(lines[1]))
    figure.suptitle("\n".join(lines[0]), x=0.01, ha="left", size=12, weight="bold")
    figure.supxlabel("\n".join(lines[1]), x=0.01, ha="left", size=8, color="#3c4756")
    return figure.add_subplot()


def estimates(
    points: Sequence[Point], title: str, unit: str, foot: str, *, is_ordered: bool, reference: str = ""
) -> Figure:
    """With `is_ordered`, the labels run along a line, as periods do. `reference` names the points' references."""
    series = list(dict.fromkeys(point.series for point in points))
    as_lines = is_ordered and len(series) <= len(COLOURS) and len(points) > len(series)
    if not as_lines and len(points) > _MOST_DOTS:
        raise LifegapError(f"A chart takes up to {_MOST_DOTS} rows, and there are {len(points):,}. Choose fewer.")
    keys = {
        "A hollow dot is unreliable.": any(not point.is_reliable and point.value is not None for point in points),
        "A line with no dot has only a range.": any(p.value is None and p.lower is not None for p in points),
    }
    foot = " ".join([foot, *(key for key, applies in keys.items() if applies)])
    with mpl.rc_context(STYLE):
        axes = framed(title, foot, 4 if as_lines else 1.3 + 0.24 * len(points))
        (_lines if as_lines else _dots)(axes, points, reference)
        (axes.set_ylabel if as_lines else axes.set_xlabel)(unit)
        handles, labels = axes.get_legend_handles_labels()
        if labels:
            named = dict(zip(labels, handles, strict=True))
            axes.legend(named.values(), named, frameon=False, loc="upper left", bbox_to_anchor=(1, 1), fontsize=9)
        figure = axes.get_figure(root=True)
        assert figure
        # Tick labels are made only now, and must be in the style too.
        figure.draw_without_rendering()
    return figure


def _lines(axes: Axes, points: Sequence[Point], reference: str) -> None:
    places = {label: place for place, label in enumerate(dict.fromkeys(point.label for point in points))}
    names = list(dict.fromkeys(point.series for point in points))
    for number, (name, colour) in enumerate(zip(names, COLOURS, strict=False)):
        own = [point for point in points if point.series == name]
        shift = 0.06 * (number - (len(names) - 1) / 2)
        x = [places[point.label] + shift for point in own]
        axes.plot(x, [_or_gap(point.value) for point in own], color=colour, lw=1.4, label=name or None)
        for place, point in zip(x, own, strict=True):
            axes.plot([place] * 2, [_or_gap(point.lower), _or_gap(point.upper)], color=colour, lw=1, alpha=0.6)
            axes.plot(
                place, _or_gap(point.value), "o", ms=4.5, color=colour, mfc=colour if point.is_reliable else "white"
            )
        if any(point.reference is not None for point in own):
            axes.plot(
                [places[p.label] for p in own],
                [_or_gap(p.reference) for p in own],
                "--",
                color=_GREY,
                lw=1,
                label=reference,
            )
    shown = list(places)[:: -(-len(places) // 14)]
    is_long = max(map(len, shown)) * len(shown) > 70
    axes.set_xticks(
        [places[label] for label in shown], shown, rotation=45 if is_long else 0, ha="right" if is_long else "center"
    )
    axes.grid(axis="y", color="#e4e8ee")


def _dots(axes: Axes, points: Sequence[Point], reference: str) -> None:
    is_shared = len({point.reference for point in points}) == 1
    for y, point in enumerate(points):
        axes.plot([_or_gap(point.lower), _or_gap(point.upper)], [y, y], color=COLOURS[0], lw=1.3)
        axes.plot(_or_gap(point.value), y, "o", color=COLOURS[0], mfc=COLOURS[0] if point.is_reliable else "white")
        if point.reference is not None and not is_shared:
            axes.plot(point.reference, y, "|", ms=11, color="#1b2430", label=reference)
    if is_shared and points[0].reference is not None:
        axes.axvline(points[0].reference, ls="--", lw=1, color=_GREY, label=reference)
    labels = [
        textwrap.shorten(", ".join(filter(None, [point.series, point.label])), 50, placeholder="…")
        + (" (no figure)" if point.value is None and point.lower is None else "")
        for point in points
    ]
    axes.set_yticks(range(len(points)), labels, size=9)
    axes.set_ylim(len(points) - 0.4, -0.6)
    axes.grid(axis="x", color="#e4e8ee")


def _or_gap(value: float | None) -> float:
    return float("nan") if value is None else value


@dataclass(frozen=True)
class Month:
    label: str
    # None where there is no figure to publish.
    deaths: float | None
    is_provisional: bool
    year_before: float | None
    # With its lower and upper limits.
    predicted: tuple[float | None, float | None, float | None]


def by_month(months: Sequence[Month], title: str, confidence: str) -> Figure:
    """Bars of the reported deaths, with the predicted ones and a line for the year before."""
    foot = "A month with no bar is withheld or not known." if any(each.deaths is None for each in months) else ""
    places, blue, orange = range(len(months)), *COLOURS[:2]
    kinds: dict[bool, dict[str, Any]] = {
        False: {"label": "Reported", "color": "#9cc7e0"},
        True: {"label": "Reported, provisional", "color": "white", "hatch": "////"},
    }
    with mpl.rc_context(STYLE):
        axes = framed(title, foot, 2.9)
        for is_provisional, look in kinds.items():
            if own := [n for n in places if months[n].is_provisional == is_provisional]:
                axes.bar(own, [_or_gap(months[n].deaths) for n in own], 0.7, edgecolor=blue, lw=0.8, **look)
        if any(each.year_before is not None for each in months):
            before = [_or_gap(each.year_before) for each in months]
            axes.plot(places, before, "o-", ms=3.5, lw=1.2, color="#1b2430", label="A year before")
        if own := [n for n in places if months[n].predicted[0] is not None]:
            values, lower, upper = ([_or_gap(months[n].predicted[part]) for n in own] for part in range(3))
            beside = [n + 0.2 for n in own]
            axes.vlines(beside, lower, upper, color=orange, lw=1.8, zorder=3)
            axes.plot(beside, values, "D", ms=5, color=orange, label=f"Predicted (modelled), {confidence} interval")
        axes.set_xticks(places, [each.label for each in months], size=9)
        axes.set_ylabel("Deaths")
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=True))
        axes.yaxis.set_major_formatter("{x:,.0f}")
        axes.legend(frameon=False, ncols=4, loc="lower left", bbox_to_anchor=(0, 1), fontsize=8.5, columnspacing=1.2)
        figure = axes.get_figure(root=True)
        assert figure
        figure.draw_without_rendering()
    return figure


def of_answer(answer: Answer) -> Figure:
    measure = answer.question.measure
    ordered = next((name for name in ("period", "age", "age_group") if name in answer.by), None)
    along = ordered or next(reversed(answer.by), None)
    at_par = {"gap": 0.0, "rate_ratio": 1.0, "smr": 1.0, **dict.fromkeys(OF_CHANGE, 0.0)}.get(measure)
    points = [
        Point(
            str(row[along]) if along else wording.group(answer) or "All",
            ", ".join(str(row[name]) for name in answer.by if name != along),
            row["value"],
            row["value_min"] if row["ci_lower"] is None else row["ci_lower"],
            row["value_max"] if row["ci_upper"] is None else row["ci_upper"],
            row["reliable"] is not False,
            row["reference_value"] if at_par is None else at_par,
        )
        for row in answer.rows
    ]
    foot = [wording.basis(answer), *wording.notes(answer)[:3]]
    foot += [wording.PRIVATE] if answer.has_small_count else []
    reference = textwrap.fill(wording.reference(answer), 18) if answer.is_compared else "as expected"
    unit = wording.WORDINGS[measure].unit.strip()
    return estimates(points, wording.title(answer), unit, " ".join(foot), is_ordered=bool(ordered), reference=reference)


def save(figure: Figure, path: Path | BinaryIO, kind: str) -> None:
    with mpl.rc_context(STYLE):
        figure.savefig(path, format=kind, dpi=200, metadata={"Title": figure.get_suptitle(), "Date": None})
