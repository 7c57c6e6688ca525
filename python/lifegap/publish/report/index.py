"""What the page knows of a dataset before it loads any figures: its structure, sources, checks and first view."""

from typing import Any

from lifegap import sql
from lifegap.publish import naming
from lifegap.publish.maps import outlines
from lifegap.publish.release import Release
from lifegap.publish.report.selection import Selection
from lifegap.publish.tables.dataset import Dataset
from lifegap.read.values.causes import SPECIAL_LISTS
from lifegap.warehouse.axes import AGE_GROUP, Axis, latest_first, lead_cause, periods_of

Record = dict[str, Any]
_PLACE = ("period", "area", "cause")


class Index:
    """Reads each of the small tables once, for all datasets."""

    def __init__(self, release: Release, selection: Selection) -> None:
        self._release, self._selection = release, selection
        self._tables = {
            name: sql.records(release.con, f"from {name} order by all") if name in release.tables else []
            for name in ("datasets", "sources", "data_issues", "checks", "levels")
        }
        # Published counts only, so that the order of the levels tells nothing of a withheld one.
        self._sizes = sql.records(
            release.con,
            f"""
            select dataset, period, area, cause, coalesce(max(deaths_max), 0) as deaths, count(rate_min) as rates
            from crude_rates where {selection.condition()} group by dataset, grouping sets (period, area, cause)
            """,
        )

    def _of(self, table: str, dataset: str) -> list[Record]:
        rows = (row for row in self._tables[table] if row["dataset"] == dataset)
        return [{name: value for name, value in row.items() if value is not None and name != "dataset"} for row in rows]

    def _found(self, dataset: str, dimension: str) -> dict[str, Record]:
        return {row[dimension]: row for row in self._sizes if row["dataset"] == dataset and row[dimension] is not None}

    def orders(self, dataset: str) -> dict[str, list[str]]:
        """Each dimension's levels, with those that a reader is likeliest to want first."""
        con, axes = self._release.con, self._release.datasets[dataset]
        periods, areas, causes = (self._found(dataset, name) for name in _PLACE)
        listed, lead = periods_of(con, dataset), lead_cause(con, dataset)
        partial = {each.label for each in listed if each.is_partial}
        latest = dict.fromkeys([*latest_first(listed), *axes["period"].levels])
        area, all_causes = axes["area"], axes["cause"].total
        return {name: axis.levels for name, axis in axes.items()} | {
            "period": sorted(
                (each for each in latest if each in periods), key=lambda p: (not periods[p]["rates"], p in partial)
            ),
            "area": sorted(areas, key=lambda a: (a != area.total, a in area.leftovers, -areas[a]["deaths"], a)),
            "cause": sorted(
                {*causes, all_causes},
                key=lambda c: (c not in causes, c != lead, c != all_causes, -causes.get(c, {}).get("deaths", 0), c),
            ),
        }

    def of(self, dataset: str, orders: dict[str, list[str]]) -> Record:
        axes = self._release.datasets[dataset]
        periods = [each for each in periods_of(self._release.con, dataset) if each.label in axes["period"].levels]
        described = {(row.pop("dimension"), row.pop("level")): row for row in self._of("levels", dataset)}
        return {
            "name": dataset,
            "is_released_whole": dataset not in self._release.decisions,
            "settings": self._of("datasets", dataset)[0],
            "axes": [
                self._axis(dataset, axis, orders[name], described)
                for name, axis in axes.items()
                if name in _PLACE or axis.levels != ["All"]
            ],
            "periods": [{**vars(each), "length": each.length} for each in periods],
            "sources": self._of("sources", dataset),
            "issues": self._of("data_issues", dataset),
            "checks": self._of("checks", dataset),
            "words": _words(Dataset(self._release, dataset, None)),
        }

    def _axis(self, dataset: str, axis: Axis, order: list[str], described: dict[tuple[str, str], Record]) -> Record:
        present = set(self._found(dataset, axis.name) if axis.name in _PLACE else axis.present)
        levels, names = [], outlines.names(order) if axis.name == "area" else {}
        codes = outlines.fips_codes({each: described.get(("area", each), {}).get("code") for each in names})
        for label in order:
            row = described.get((axis.name, label), {}) | ({"code": codes[label]} if label in codes else {})
            level = {"label": label, **{name: row[name] for name in ("code", "position", "decided_by") if name in row}}
            marks = {"parent": row.get("parent"), "adds": row.get("adds_to_parent"), "leftover": row.get("is_leftover")}
            marks |= {"empty": label not in present, "name": names.get(label, label) != label and names[label]}
            levels.append(level | {name: mark for name, mark in marks.items() if mark})
        roles = {"total": axis.total, "reference": axis.reference, "is_ages": axis.name == AGE_GROUP}
        return {"name": axis.name, "levels": levels, "members": axis.members, **roles}


def _words(dataset: Dataset) -> Record:
    """What the reader is told that things are called."""
    lists = sorted(dataset.cause_lists.items(), key=lambda each: (each[0] in SPECIAL_LISTS, -len(each[1])))
    return {
        "place": dataset.named_place,
        "title": dataset.publication.title,
        "source": dataset.source,
        "footnotes": dataset.publication.footnotes,
        "causes": dataset.everyday_causes,
        "standards": {each: naming.standard_name(each) for each in dataset.standards},
        "lists": [
            {"name": name, "title": naming.list_name(name), "causes": causes, "is_special": name in SPECIAL_LISTS}
            for name, causes in lists
        ],
    }
