"""Draws a view as a map, a ranked chart or a funnel plot. Sizes are in inches."""

import textwrap
from bisect import bisect_right
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from scipy import special

from lifegap.errors import LifegapError
from lifegap.publish.maps import classes
from lifegap.publish.maps.sheet import Shape, Sheet
from lifegap.publish.maps.view import View
from lifegap.publish.tables.layout import UNRELIABLE, Cell

_INK, _GREY = "#1b2430", "#6b7685"
_SIDES = {
    "higher": ("Higher than the whole", "#b35806", "^"),
    "unclear": ("Not clearly different", _GREY, "o"),
    "lower": ("Lower than the whole", "#2166ac", "v"),
}
_MOST_RANKED = 300


def _framed(view: View, width: float, height: float, key: Sequence[Patch | Line2D], notes: Sequence[str]) -> Axes:
    """The title above, and the key and the notes below."""
    title = textwrap.wrap(view.title() * view.has_title, int(width * 9.3))
    foot = textwrap.wrap(" ".join([*notes, *view.notes()]).strip(), int(width * 15.5))
    key_rows = -(-len(key) // (columns := 3 if width < 9 else 5))
    above, below, legend = 0.25 * len(title) + 0.2, 0.15 * len(foot) + 0.2, 0.25 * key_rows + 0.35
    total = above + height + legend + below
    figure = Figure((width, total), layout="constrained")
    figure.set_layout_engine("constrained", rect=(0.01, (below + legend) / total, 0.98, height / total))
    figure.text(0.02, 1 - 0.12 / total, "\n".join(title), va="top", size=12, weight="bold", color=_INK)
    figure.text(0.02, 0.1 / total, "\n".join(foot), va="bottom", size=8, color="#3c4756")
    is_map = isinstance(key[0], Patch)
    figure.legend(
        handles=key,
        loc="upper left",
        bbox_to_anchor=(0.01, (below + legend) / total),
        ncols=columns,
        frameon=False,
        fontsize=9,
        title=view.unit if is_map else None,
        alignment="left",
        handleheight=1.3,
        columnspacing=1.2,
    )
    return figure.add_subplot()


def look_of(cell: Cell) -> str:
    if cell.value is not None:
        return "unreliable" if UNRELIABLE in cell.marks else ""
    return "withheld" if cell.is_protected else "hidden" if cell.instead else "absent"


def _path(shape: Shape) -> Path:
    return Path.make_compound_path(*(Path(np.vstack([ring, ring[:1]]), closed=True) for ring in shape.rings))


def a_map(view: View, sheet: Sheet) -> Axes:
    limits = classes.cuts(values := view.of_every_period())
    colours = classes.colours(limits, view.measure)
    shapes: dict[tuple[str, str], list[Shape]] = {}
    for shape in (each for each in sheet.shapes if each.rings):
        cell = view.cells[shape.area] if shape.area else Cell()
        fill = classes.LOOKS[look_of(cell)][1] if cell.value is None else colours[bisect_right(limits, cell.value)]
        shapes.setdefault((look_of(cell), str(fill)), []).append(shape)
    looks = {look for look, _ in shapes}
    key = [Patch(facecolor=c, label=name) for c, name in zip(colours, classes.names(limits), strict=True) if values]
    key += [
        Patch(facecolor=fill or colours[len(colours) // 2], hatch=hatch, edgecolor=_INK, linewidth=0.4, label=words)
        for look, (words, fill, hatch) in classes.LOOKS.items()
        if look in looks
    ]
    is_dense = len(sheet.shapes) > 600
    width = 11 if is_dense else 8
    notes = (
        ["The classes are the same for every period."]
        if len(view.dataset.levels("period")) > 1 and bool(limits)
        else []
    )
    notes += [f"Not drawn, for lack of an outline: {len(sheet.unplaced):,} area(s)."] if sheet.unplaced else []
    axes = _framed(view, width, min(7.5, width * sheet.height / sheet.width), key, [*notes, sheet.credit])
    for (look, fill), own in sorted(shapes.items()):
        hatch, patches = classes.LOOKS[look][2] * (1 + is_dense) if look else "", [PathPatch(_path(s)) for s in own]
        line = 0.1 if is_dense else 0.35
        edge = "white" if look == "unreliable" and sum(to_rgb(fill)) < 1.4 else "#4a5463"
        axes.add_collection(PatchCollection(patches, facecolor=fill, edgecolor=edge, linewidth=line, hatch=hatch))
    borders = [PathPatch(_path(shape)) for shape in sheet.borders]
    axes.add_collection(PatchCollection(borders, facecolor="none", edgecolor=_INK, linewidth=0.6, joinstyle="round"))
    axes.set(xlim=(-5, sheet.width + 5), ylim=(sheet.height + 5, -5), aspect="equal")
    axes.set_axis_off()
    return axes


def _look(view: View, side: str) -> tuple[str, str, str]:
    """Orange is the worse side, which for a life expectancy is the lower."""
    words, _, marker = _SIDES[side]
    turned = {"higher": "lower", "lower": "higher"}.get(side, side) if "life" in view.measure else side
    return words, _SIDES[turned][1], marker


def _dot(view: View, side: str, is_hollow: bool = False, label: str = "") -> Line2D:
    words, colour, marker = _look(view, side)
    return Line2D(
        [], [], color=colour, marker=marker, mfc="white" if is_hollow else colour, ls="", label=label or words
    )


def ranked(view: View) -> Axes:
    shown = {area: cell for area in view.areas if (cell := view.cells[area]).lower is not None}
    if not 0 < len(shown) <= _MOST_RANKED:
        raise LifegapError(
            f"A ranked chart takes 1 to {_MOST_RANKED} areas with intervals, and there are {len(shown):,}."
        )
    ranks, whole = view.ranks(), view.cells[view.parent].value
    order = sorted(shown, key=lambda area: (shown[area].value is None, -(shown[area].value or shown[area].lower or 0)))
    looks = {look_of(cell) for cell in shown.values()}
    key = [_dot(view, side) for side in _SIDES] if ranks else [_dot(view, "unclear", label="Estimate")]
    key += [_dot(view, "unclear", True, classes.LOOKS["unreliable"][0])] if "unreliable" in looks else []
    key += [Line2D([], [], color=_GREY, ls=":", label=classes.LOOKS["hidden"][0])] if "hidden" in looks else []
    key += (
        [Line2D([], [], color=_INK, ls="--", lw=1, label=f"The whole: {view.cells[view.parent].text}")] if whole else []
    )
    level = f"{100 * view.dataset.settings['confidence']:g}%"
    notes = [
        f"Lines are {level} intervals.",
        *(["Rank 1 is the highest; its interval is in brackets."] if ranks else []),
    ]
    axes = _framed(view, 8, 0.9 + 0.17 * len(order), key, [*notes, _left_out(view, list(shown))])
    # One tiny area's interval would squeeze the rest.
    edge = 2 * max(cell.value or cell.lower or 0 for cell in shown.values()) or None
    for y, area in enumerate(order):
        cell, row = shown[area], ranks.get(area, {})
        _, colour, marker = _look(view, row.get("against_parent") or "unclear")
        low, high = cell.lower or 0, cell.upper or edge or 1
        axes.plot([low, min(high, edge or high)], [y, y], color=colour, lw=1.2, ls=":" if cell.value is None else "-")
        if edge and high >= edge:
            axes.plot(edge, y, marker=">", color=colour, ms=3)
        if cell.value is not None:
            axes.plot(cell.value, y, marker=marker, color=colour, mfc="white" if look_of(cell) else colour, ms=5)
    axes.set_yticks(range(len(order)), [textwrap.shorten(view.names[a], 40, placeholder="…") for a in order], size=8)
    if ranks:
        texts = [
            f"{own['rank'] or ''} ({own['rank_lower']}–{own['rank_upper']})"
            if (own := ranks.get(area)) and own["areas"]
            else ""
            for area in order
        ]
        axes.secondary_yaxis("right").set_ticks(range(len(order)), texts, size=8)
    if whole:
        axes.axvline(whole, color=_INK, ls="--", lw=1)
    axes.set(ylim=(len(order) - 0.3, -0.7), xlabel=view.unit)
    axes.tick_params(labeltop=len(order) > 30)
    axes.grid(color="#e6e9ee", lw=0.5)
    return axes


def _left_out(view: View, shown: Sequence[str]) -> str:
    reasons = [
        view.cells[area].absence or classes.LOOKS[look_of(view.cells[area]) or "hidden"][0].partition(":")[0].lower()
        for area in view.areas
        if area not in shown
    ]
    return (
        f"Not shown: {', '.join(f'{reasons.count(each)} {each}' for each in sorted(set(reasons)))}." if reasons else ""
    )


def funnel(view: View) -> Axes:
    rows = {area: row for area, row in view.ranks().items() if row["smr"] is not None and row["expected"]}
    if not rows:
        raise LifegapError("A funnel plot needs the areas' counts of deaths, and those of their whole, in area_ranks.")
    level = view.dataset.settings["confidence"]
    lines = {level: "--", 0.998: ":"}
    key = [_dot(view, side) for side in _SIDES]
    key += [
        Line2D([], [], color=_INK, ls=style, lw=1, label=f"{100 * each:g}% limits") for each, style in lines.items()
    ]
    by_age = " by age" if view.measure == "adjusted_rate" else ""
    notes = [
        f"Expected deaths are at the whole's rates{by_age}. By chance alone, some areas lie beyond the inner limits."
    ]
    axes = _framed(view, 8, 5, key, [*notes, _left_out(view, list(rows))])
    sizes = [row["expected"] for row in rows.values()]
    counts = np.geomspace(0.01, 2 * max(sizes) + 30, 400)
    # Where a count's own exact limit is the expected deaths.
    for each, style in lines.items():
        for limits in (special.gammaincinv(counts + 1, (1 + each) / 2), special.gammaincinv(counts, (1 - each) / 2)):
            axes.plot(limits, counts / np.maximum(limits, 1e-9), color=_INK, ls=style, lw=0.9)
    for side in _SIDES:
        _, colour, marker = _look(view, side)
        own = [row for row in rows.values() if (row["against_parent"] or "unclear") == side]
        axes.plot([row["expected"] for row in own], [row["smr"] for row in own], marker, color=colour, ms=5, alpha=0.8)
    far = [area for area, row in rows.items() if row["against_parent_998"] in ("higher", "lower")]
    top, span = 1.15 * max(1.3, *(row["smr"] for row in rows.values())), np.log(max(sizes) / min(sizes)) + 1
    taken: list[tuple[float, float]] = []
    for area in sorted(far, key=lambda area: -abs(rows[area]["smr"] - 1))[:20]:
        x, y = rows[area]["expected"], rows[area]["smr"]
        if all(abs(np.log(x / a)) > 0.16 * span or abs(y - b) > 0.05 * top for a, b in taken):
            line = {"arrowstyle": "-", "lw": 0.5, "shrinkA": 0}
            offset = (10, 9 if y > 1 else -15)
            axes.annotate(view.names[area], (x, y), offset, textcoords="offset points", size=8, arrowprops=line)
            taken.append((x, y))
    axes.axhline(1, color=_INK, lw=0.8)
    axes.set(xscale="log", xlim=(min(sizes) / 1.3, max(sizes) * 1.8), ylim=(0, top))
    axes.set(xlabel="Expected deaths (logarithmic)", ylabel="Observed over expected deaths")
    axes.xaxis.set_major_formatter("{x:,g}")
    axes.xaxis.set_minor_formatter("{x:,g}" if span < 3 else "")
    return axes
