"""Outlines of areas: those of US states and counties, or the user's own."""

import csv
import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lifegap import project
from lifegap.errors import LifegapError, choices
from lifegap.read.values.labels import key

Ring = NDArray[np.float64]
CREDIT = "Outlines: US Census Bureau, 2017, by way of us-atlas."


@dataclass(frozen=True)
class GeoJson:
    """The user's file of outlines, and the property that names its areas."""

    path: Path
    key: str | None = None


@dataclass(frozen=True, eq=False)
class Outline:
    # What an area's code or label must be.
    code: str
    name: str
    # Each is its outer ring, and then its holes.
    polygons: list[list[Ring]]

    @cached_property
    def rings(self) -> list[Ring]:
        """Holes run against their outer ring, which both rules of filling then agree on."""
        rings = ((ring, n > 0) for polygon in self.polygons for n, ring in enumerate(polygon) if len(ring) > 2)
        return [ring if _is_clockwise(ring) == is_hole else ring[::-1] for ring, is_hole in rings]


def _is_clockwise(ring: Ring) -> bool:
    x, y = (ring - ring[0]).T
    return bool(x[:-1] @ y[1:] < x[1:] @ y[:-1])


@cache
def of_the_us() -> dict[str, Outline]:
    """By FIPS code. scripts/make_outlines.py gives their source and their format."""
    states = {row["fips"]: row["abbrev"] for row in project.seed("states")}
    counties, found = {row["fips"]: row["name"] for row in project.seed("counties")}, {}
    csv.field_size_limit(max(csv.field_size_limit(), 1 << 20))
    for row in csv.DictReader((files(__package__) / "us_outlines.csv").read_text("utf-8").splitlines()):
        code, name = row["fips"], row["name"]
        polygons = [
            [np.array(ring.split(), float).reshape(-1, 2).cumsum(axis=0) / 1000 for ring in polygon.split("/")]
            for polygon in row["polygons"].split(";")
        ]
        if len(code) == 5:
            name = f"{counties.get(code, name)}, {states.get(code[:2], code[:2])}"
        found[code] = Outline(code, name, polygons)
    return found


def fips_codes(areas: Mapping[str, str | None]) -> dict[str, str]:
    """Each area's code: the one that its file gave, else its label's. A county's name counts only with its state."""
    states = {key(row[each]): row for row in project.seed("states") for each in ("name", "abbrev")}
    named: dict[tuple[str, str], set[str]] = {}
    for row in project.seed("counties"):
        for name in (key(row["name"]), key(row["name"].rpartition(" ")[0])):
            named.setdefault((row["fips"][:2], name), set()).add(_renamed().get(row["fips"], row["fips"]))
    found = {}
    for area, code in areas.items():
        county, _, state = area.rpartition(",")
        own = states.get(key(state), {}).get("fips", "")
        if code or (area.isdecimal() and len(area) in (4, 5)):
            found[area] = code or area.zfill(5)
        elif own and not county:
            found[area] = own
        elif len(fitting := named.get((own, key(county)), set())) == 1:
            found[area] = min(fitting)
    # A few postal codes, or districts' numbers, are some county's code by chance.
    bare = [area for area in found if area.isdecimal() and not areas[area]]
    known = {*of_the_us(), *(row["fips"] for row in project.seed("counties"))}
    known |= {code for row in project.seed("county_changes") for code in f"{row['old']} {row['new']}".split()}
    is_chance = sum(found[area] in known for area in bare) < 0.8 * len(bare)
    return {area: code for area, code in found.items() if not (is_chance and area in bare)}


def names(areas: Collection[str]) -> dict[str, str]:
    """Each area's label, or its name where that is only a county's code."""
    numbered = dict.fromkeys(area for area in areas if area.isdecimal())
    matched = matched_in_the_us(fips_codes(numbered)) if numbered else {}
    return {area: matched[area].name if area in matched else area for area in areas}


@cache
def _renamed() -> dict[str, str]:
    return {row["old"]: row["new"] for row in project.seed("county_changes") if " " not in row["old"] + row["new"]}


def matched_in_the_us(codes: Mapping[str, str]) -> dict[str, Outline]:
    """A county that was renamed is drawn. One beside a neighbour that it has since taken in is not: it was smaller."""
    outlines, present = of_the_us(), set(codes.values())
    changed = {
        code
        for row in project.seed("county_changes")
        if " " in row["old"] and any(each in present and each not in outlines for each in row["old"].split())
        for code in row["old"].split()
    }
    return _alone({a: outlines.get(_renamed().get(code, code)) for a, code in codes.items() if code not in changed})


def _alone(found: Mapping[str, Outline | None]) -> dict[str, Outline]:
    """Two areas that claim one outline both go without."""
    claims: dict[Outline, list[str]] = {}
    for area, outline in found.items():
        if outline:
            claims.setdefault(outline, []).append(area)
    return {areas[0]: outline for outline, areas in claims.items() if len(areas) == 1}


def _plain(label: object) -> str:
    text = key(str(label))
    return text.lstrip("0") if text.isdecimal() else text


def matched_in(outlines: Collection[Outline], areas: Mapping[str, str | None]) -> dict[str, Outline]:
    known = {_plain(each.code): each for each in outlines}
    return _alone({area: known.get(_plain(area)) or known.get(_plain(code or area)) for area, code in areas.items()})


def from_geojson(path: Path, areas: Mapping[str, str | None], field: str | None = None) -> list[Outline]:
    """Named by `field`, or else by the one property that matches the most areas. Features of one name are one area."""
    try:
        features = [
            ({"id": each.get("id"), **(each.get("properties") or {})}, polygons)
            for each in json.loads(path.read_bytes())["features"]
            if (polygons := _polygons(each.get("geometry") or {}))
        ]
    except OSError as error:
        raise LifegapError(f"{path} could not be read: {error.strerror}.") from None
    except json.JSONDecodeError as error:
        raise LifegapError(f"{path}, line {error.lineno}: it is not GeoJSON ({error.msg}). Save it as that.") from None
    except (AttributeError, IndexError, KeyError, TypeError, ValueError):
        raise LifegapError(f"{path} is no GeoJSON FeatureCollection of polygons. Save it as one.") from None
    if not features:
        raise LifegapError(f"{path} has no polygons.")
    fields = list(dict.fromkeys(name for named, _ in features for name, value in named.items() if value is not None))
    if field and field not in fields:
        raise LifegapError(f"{path} has no property {field}. {choices(field, fields)}")

    def by(name: str) -> list[Outline]:
        joined: dict[str, list[list[Ring]]] = {}
        for number, (named, polygons) in enumerate(features, 1):
            joined.setdefault(f"(feature {number})" if named.get(name) is None else str(named[name]), []).extend(
                polygons
            )
        return [Outline(label, label, polygons) for label, polygons in joined.items()]

    tried = {name: by(name) for name in ([field] if field else fields)}
    places = {
        name: {area: each.rings[0].tobytes() for area, each in matched_in(outlines, areas).items() if each.rings}
        for name, outlines in tried.items()
    }
    best = max(places, key=lambda name: len(places[name]), default="")
    if not places.get(best):
        raise LifegapError(
            f"{path}: no {'value of ' + field if field else 'property'} names an area such as {min(areas)}."
            f" Its properties are {', '.join(fields) or 'none'}."
        )
    if rivals := [name for name, each in places.items() if len(each) == len(places[best]) and each != places[best]]:
        raise LifegapError(f"{path}: both {best} and {rivals[0]} could name the areas. Say which with --geojson-key.")
    return tried[best]


def _polygons(geometry: dict[str, Any]) -> list[list[Ring]]:
    if geometry.get("type") == "GeometryCollection":
        return [polygon for part in geometry["geometries"] for polygon in _polygons(part)]
    given = geometry.get("coordinates") or []
    polygons = {"Polygon": [given], "MultiPolygon": given}.get(geometry.get("type", ""), [])
    return [
        [np.array([point[:2] for point in ring], float) for ring in each]
        for each in polygons
        if each and len(each[0]) > 2
    ]
