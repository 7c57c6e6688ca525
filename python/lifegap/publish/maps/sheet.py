"""Lays areas' outlines out on a sheet, in an equal-area projection of their own."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lifegap.publish.maps import outlines
from lifegap.publish.maps.outlines import Outline, Ring

# The longer side of the main map. y runs down, as in SVG.
SIZE = 1000
# Alaska, Hawaii, Puerto Rico and the islands: the width of each one's inset, and its place beside the other states.
_INSETS = {"02": (250, 0, 470), "15": (100, 285, 555), "72": (70, 880, 625)}
_INSETS |= {code: (30, 590 + 45 * n, 610) for n, code in enumerate(("60", "66", "69", "78"))}
_NATIONWIDE = 25


@dataclass(frozen=True)
class Shape:
    # None for an outline that the data lacks.
    area: str | None
    name: str
    rings: list[Ring]

    @property
    def path(self) -> str:
        return "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in ring.tolist()) + "Z" for ring in self.rings)


@dataclass(frozen=True)
class Sheet:
    width: float
    height: float
    shapes: list[Shape]
    # The states, to draw over counties.
    borders: list[Shape]
    # The areas that have no outline.
    unplaced: list[str]
    credit: str

    @property
    def unfilled(self) -> list[str]:
        return [shape.name for shape in self.shapes if shape.area is None]


def lay_out(areas: Mapping[str, str | None], own: Sequence[Outline] | None = None) -> Sheet | None:
    """`areas` are of one tier, each with its code if it has one. None if none has an outline."""
    codes = {} if own else outlines.fips_codes(areas)
    matched = outlines.matched_in(own, areas) if own else outlines.matched_in_the_us(codes)
    if not matched:
        return None
    borders: list[Outline] = []
    if own:
        drawn, parts = list(own), {"": list(own)}
    else:
        digits = max(len(each.code) for each in matched.values())
        matched = {area: each for area, each in matched.items() if len(each.code) == digits}
        states = {code[:2] for code in codes.values()}
        if digits == 2 or len(states) >= _NATIONWIDE:
            states |= {code for code in outlines.of_the_us() if len(code) == 2 and code < "60"}
        listed = [each for code, each in outlines.of_the_us().items() if code[:2] in states]
        drawn = [each for each in listed if len(each.code) == digits]
        borders = [each for each in listed if len(each.code) < digits]
        parts = {}
        for each in [*drawn, *borders]:
            parts.setdefault(each.code[:2] if each.code[:2] in _INSETS else "", []).append(each)
    placed = _placed(parts, is_nation=not own and len({each.code[:2] for each in parts.get("", [])}) == 49)
    width, height = np.vstack([ring for rings in placed.values() for ring in rings]).max(axis=0)
    area_of = {outline: area for area, outline in matched.items()}
    return Sheet(
        float(width),
        float(height),
        [Shape(area_of.get(each), each.name, placed[each]) for each in drawn],
        [Shape(None, each.name, placed[each]) for each in borders],
        [area for area in areas if area not in matched],
        "" if own else outlines.CREDIT + (" Insets are not to scale." if len(parts) > 1 else ""),
    )


def _placed(parts: Mapping[str, list[Outline]], is_nation: bool) -> dict[Outline, list[Ring]]:
    main, *insets = sorted(parts)
    placed = _fitted(parts[main], SIZE, 0, 0)
    left, below = 0.0, 20 + max(ring[:, 1].max() for rings in placed.values() for ring in rings)
    for code in insets:
        size, x, y = _INSETS[code]
        placed |= _fitted(parts[code], size, *((x, y) if is_nation else (left, below)))
        left += size + 20
    return placed


def _fitted(part: list[Outline], size: float, left: float, top: float) -> dict[Outline, list[Ring]]:
    points = np.vstack([ring for each in part for ring in each.rings])
    project = _projection(points)
    flat = project(points)
    start, scale = flat.min(axis=0), size / max(np.ptp(flat, axis=0).max(), 1e-12)
    return {each: [(project(ring) - start) * scale + [left, top] for ring in each.rings] for each in part}


def _projection(points: Ring) -> Callable[[Ring], Ring]:
    """Albers's conic, centred on the points. Those that are not in degrees were projected already."""
    if (np.abs(points).max(axis=0) > [360, 90.01]).any():
        return lambda ring: ring * [1, -1]
    # The sheet may cross the date line.
    longitudes = points[:, 0] % 360 if np.ptp(points[:, 0] % 360) < np.ptp(points[:, 0]) - 1e-6 else points[:, 0]
    middle, south, north = (longitudes.min() + longitudes.max()) / 2, points[:, 1].min(), points[:, 1].max()
    first, second = np.sin(np.radians(south + (north - south) * np.array([1, 5]) / 6))
    n = (first + second) / 2 if abs(first + second) > 1e-4 and np.ptp(longitudes) < 200 else 1e-4

    def project(ring: Ring) -> Ring:
        angle = n * np.radians((ring[:, 0] - middle + 180) % 360 - 180)
        radius = np.sqrt(np.maximum(1 - first**2 + 2 * n * (first - np.sin(np.radians(ring[:, 1]))), 0)) / n
        return np.column_stack([radius * np.sin(angle), radius * np.cos(angle)])

    return project
