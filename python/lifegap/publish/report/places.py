"""The sets of areas that a report sets side by side, with their outlines and their maps' classes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from lifegap import sql
from lifegap.disclosure.places import MEASURES
from lifegap.errors import LifegapError
from lifegap.publish.maps import classes, outlines
from lifegap.publish.maps.outlines import GeoJson
from lifegap.publish.maps.sheet import Sheet, lay_out
from lifegap.publish.release import Release
from lifegap.publish.report.packing import as_json
from lifegap.warehouse.axes import Axis, periods_of

Record = dict[str, Any]
# The table and the column of each measure that a map can show.
MAPPED = {name: each[:2] for name, each in MEASURES.items()} | {"smoothed_rate": ("smoothed_rates", "rate")}


@dataclass
class Tier:
    within: str
    areas: list[str]
    # Whether they are all the finest areas, and not one parent's own parts.
    is_finest: bool = False
    sheet: Sheet | None = None


def _tiers(axis: Axis, offered: Sequence[str]) -> Iterator[Tier]:
    """A territory stands beside the parts of the total."""
    named = [area for area in offered if area != axis.total and area not in axis.leftovers]
    sibling_sets: dict[tuple[str, int], list[str]] = {}
    for area in named:
        sibling_sets.setdefault((axis.parents.get(area, axis.total), axis.breakdowns.get(area) or 1), []).append(area)
    for (parent, _), areas in sorted(sibling_sets.items(), key=lambda each: (each[0][0] != axis.total, each[0][1])):
        yield Tier(parent, areas)
    containing = set(axis.parents.values())
    if containing & set(named):
        yield Tier(axis.total, [area for area in named if area not in containing], is_finest=True)


def tiers_of(release: Release, offered: Mapping[str, Sequence[str]], own: GeoJson | None) -> dict[str, list[Tier]]:
    """For each dataset. The user's outlines serve the datasets whose areas they name."""
    found, faults = {}, []
    query = "select level, code from levels where dataset = ? and dimension = 'area'"
    for dataset, areas in offered.items():
        found[dataset] = [tier for tier in _tiers(release.datasets[dataset]["area"], areas) if len(tier.areas) > 1]
        codes, given = dict(release.con.execute(query, [dataset]).fetchall()), None
        try:
            if own and found[dataset]:
                given = outlines.from_geojson(own.path, {area: codes.get(area) for area in areas}, own.key)
        except LifegapError as fault:
            faults.append(fault)
        for tier in found[dataset]:
            coded = {area: codes.get(area) for area in tier.areas}
            tier.sheet = (given and lay_out(coded, given)) or lay_out(coded)
    if own and len(faults) == sum(map(bool, found.values())):
        raise faults[0] if faults else LifegapError(f"{own.path} is of no use: no dataset has several areas.")
    return found


def drawing(sheet: Sheet) -> Record:
    return {
        "width": round(sheet.width, 1),
        "height": round(sheet.height, 1),
        "shapes": [[shape.area, shape.name, shape.path] for shape in sheet.shapes if shape.rings],
        "borders": "".join(shape.path for shape in sheet.borders),
        "credit": sheet.credit,
    }


def create_classes(release: Release, tiers: Mapping[str, Sequence[Tier]]) -> bool:
    """Makes `map_classes` from the published figures. A row's classes are those of every period of its length."""
    con = release.con
    drawn = [(name, number, tier) for name, own in tiers.items() for number, tier in enumerate(own) if tier.sheet]
    if not drawn:
        return False
    members = [(name, number, area) for name, number, tier in drawn for area in tier.areas]
    sql.create_table(con, '"map areas"', {"dataset": "varchar", "tier": "integer", "area": "varchar"}, members, True)
    lengths = [(name, each.label, each.length) for name in tiers for each in periods_of(con, name)]
    sql.create_table(con, '"map periods"', dict.fromkeys(["dataset", "period", "length"], "varchar"), lengths, True)
    group = sql.identifiers(name for name in next(iter(release.datasets.values())) if name not in ("period", "area"))
    first_age = f"qualify age_from = min(age_from) over (partition by dataset, period, area, {group})"
    figures = " union all ".join(
        f"""
        select dataset, period, tier, {group}, '{measure}' as measure, {column} as value,
            {"standard" if "standard" in sql.column_types(con, table) else "null"}::varchar as standard
        from {table} join "map areas" using (dataset, area)
        {first_age if column == "years" else ""}
        """
        for measure, (table, column) in MAPPED.items()
        if table in release.tables
    )
    rows = con.execute(
        f"""
        select * exclude (length) from (
            select dataset, tier, {group}, measure, standard, length, list(distinct period) as periods,
                list(value) as figures
            from ({figures}) left join "map periods" using (dataset, period) where value is not null group by all
        )
        """
    ).df()
    if rows.empty:
        return False
    rows["classes"] = [_classes(*each) for each in zip(rows.pop("figures"), rows.measure, strict=True)]
    con.register("map rows", pd.DataFrame(rows))
    con.execute(
        f"""
        create temp table map_classes as
        select dataset, unnest(periods) as period, {group}, tier, measure, standard::varchar as standard, classes
        from "map rows"
        """
    )
    return True


def _classes(figures: Sequence[float], measure: str) -> str:
    limits = classes.cuts(figures)
    return as_json({"limits": limits, "colours": classes.colours(limits, measure), "names": classes.names(limits)})


def funnel_limits(confidence: float) -> list[Record]:
    """For some counts, the expected deaths at which each count's own exact limit would be just that."""
    counts = np.concatenate([np.geomspace(0.01, 0.8, 10), np.geomspace(1, 1e7, 85)])

    def short(values: Any) -> list[float]:
        return [float(f"{value:.7g}") for value in values]

    return [
        {
            "level": level,
            "counts": short(counts),
            "sides": [short(gammaincinv(counts + 1, (1 + level) / 2)), short(gammaincinv(counts, (1 - level) / 2))],
        }
        for level in dict.fromkeys([confidence, 0.998])
    ]
