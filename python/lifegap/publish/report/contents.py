"""All that a report holds: the page's index, and the further files that the index names."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from importlib.metadata import version
from typing import Any

from lifegap import project
from lifegap.errors import some_of
from lifegap.publish.maps.classes import LOOKS
from lifegap.publish.maps.outlines import GeoJson
from lifegap.publish.release import Release
from lifegap.publish.report import partitionings, places
from lifegap.publish.report.carried import MAP_CLASSES, TABLES
from lifegap.publish.report.filling import Filling
from lifegap.publish.report.index import Index
from lifegap.publish.report.packing import as_json
from lifegap.publish.report.partitionings import File
from lifegap.publish.report.selection import Selection
from lifegap.warehouse.changes import Progress

Record = dict[str, Any]


def _name(kind: str, held: object) -> str:
    """By its contents, so that no cache can serve an earlier report's figures under this one's page."""
    return f"{kind}-{hashlib.sha256(as_json(held).encode()).hexdigest()[:16]}"


class Contents:
    def __init__(self, release: Release, selection: Selection, geojson: GeoJson | None) -> None:
        self._release, self._selection = release, selection
        names, index = selection.datasets_in(release), Index(release, selection)
        orders = {name: index.orders(name) for name in names}
        self.files = {name: partitionings.files_of(release, name, orders[name], selection) for name in names}
        self._tiers = places.tiers_of(release, {name: orders[name]["area"] for name in names}, geojson)
        self.drawings: dict[str, object] = {}
        self._datasets = [
            index.of(name, orders[name]) | {"tiers": list(self._tiers_of(name, orders[name]["area"]))} for name in names
        ]
        levels = {each["settings"]["confidence"] for each in self._datasets if each["tiers"]}
        self._index: Record = {
            "version": version("lifegap"),
            "rule": str(release.policy),
            "is_protected": release.policy.applies,
            "codes": {row["code"]: row for row in project.seed("note_codes")},
            "states": {row["abbrev"]: row["name"] for row in project.seed("states")},
            "selection": selection.levels(),
            "looks": LOOKS,
            "funnels": {level: places.funnel_limits(level) for level in sorted(levels)},
            "datasets": self._datasets,
        }

    def _tiers_of(self, dataset: str, order: Sequence[str]) -> Iterator[Record]:
        place = {area: number for number, area in enumerate(order)}
        for tier in self._tiers[dataset]:
            entry = {"within": tier.within, "is_finest": tier.is_finest, "areas": [place[area] for area in tier.areas]}
            if tier.sheet:
                drawing = places.drawing(tier.sheet)
                self.drawings[name := _name("map", drawing)] = drawing
                entry["map"] = name
            yield entry

    def fill(self, files: Sequence[File], progress: Progress) -> None:
        tables = {name: table for name, table in TABLES.items() if name in self._release.tables}
        if places.create_classes(self._release, self._tiers):
            tables = {"map_classes": MAP_CLASSES, **tables}
        columns = Filling(self._release, files, self._selection).fill(tables, progress)
        self._index["tables"] = {name: {**each, "spans": tables[name].spans} for name, each in columns.items()}

    def listed(self, kept: Sequence[File], drawings: Mapping[str, object]) -> tuple[Record, dict[str, object]]:
        """The index of a report that keeps these files, and what each holds."""
        names = {id(file): _name("data", file.pieces) for file in kept}
        for dataset in self._datasets:
            own, axes = self.files[dataset["name"]], self._release.datasets[dataset["name"]]
            dataset["partitionings"] = {
                partitioning: {
                    "keys": partitionings.keys_of(axes, partitioning),
                    "files": [[file.start, names.get(id(file))] for file in own if file.partitioning == partitioning],
                }
                for partitioning in dict.fromkeys(file.partitioning for file in own)
            }
            dataset["holds"] = sorted({table for file in own for table in file.pieces})
            dataset["is_cut"] = any(id(file) not in names or None in file.pieces.values() for file in own) or any(
                tier["map"] not in drawings for tier in dataset["tiers"] if "map" in tier
            )
        return self._index | {"maps": list(drawings)}, {**drawings, **{names[id(file)]: file.pieces for file in kept}}

    def remarks(self) -> Iterator[str]:
        """What the command says of the report that was last listed."""
        for name, tiers in self._tiers.items():
            if unplaced := sorted({area for tier in tiers if tier.sheet for area in tier.sheet.unplaced}):
                yield f"{name}: no outline, so not on the map: {some_of(unplaced, 10)}."
        if cut := [each["name"] for each in self._datasets if each["is_cut"]]:
            yield (
                f"One file has no room for all of {some_of(cut, 5)}, and says so where something is missing."
                " For everything, write a folder: lifegap report -o site/"
            )
