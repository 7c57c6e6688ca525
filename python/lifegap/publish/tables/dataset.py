"""One dataset as the tables see it: its dimensions, their levels in order, and the words for them."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property

from lifegap import project, sql
from lifegap.disclosure.declared import AGE
from lifegap.publish import naming
from lifegap.publish.maps import outlines
from lifegap.publish.publication import Publication
from lifegap.publish.release import Release
from lifegap.warehouse.axes import AGE_GROUP, last_whole, lead_cause, periods_of, ranked_causes

_NOUNS = {"race_ethnicity": "race and ethnicity", "cause": "cause of death", "manner": "manner of death"}


def _naturally(label: str) -> list[tuple[int, str]]:
    return [(int(part), "") if part.isdecimal() else (-1, part) for part in re.split(r"(\d+)", label.casefold())]


class Dataset:
    def __init__(self, release: Release, name: str, period: str | None) -> None:
        self.release, self.con, self.name, self.axes = release, release.con, name, release.datasets[name]
        self.own = f"dataset = {sql.literal(name)}"
        (self.settings,) = sql.records(self.con, f"from datasets where {self.own}")
        self.publication = release.publications.get(name, Publication())
        self.is_synthetic = bool(self.settings["synthetic"])
        self.standards: list[str] = self.settings["standards"].split(", ")
        present = self.axes["period"].present
        self.periods = {each.label: each for each in periods_of(self.con, name) if each.label in present}
        # The one that a table is of, unless it says otherwise.
        self.period: str = period if period and period in present else last_whole(list(self.periods.values()), present)
        self.dimensions = [name for name, axis in self.axes.items() if axis.present != ["All"]]

    @cached_property
    def named_place(self) -> str | None:
        """The whole area's name, where the publisher or the data gives one."""
        area, axis, own = self.usual("area"), self.axes["area"], self.publication.place
        if own and not self.publication.is_shared:
            return own
        if area and area != "All":
            return self.area_names.get(area, area)
        parts = [each for each in axis.present if each != axis.total and each not in axis.leftovers]
        return naming.whole_of({each: self.area_codes.get(each) for each in parts}, self.sources) or own

    @cached_property
    def place(self) -> str:
        description = (self.settings["description"] or "").rstrip(".")
        return self.named_place or (description if 0 < len(description) <= 60 else self.name)

    @cached_property
    def area_codes(self) -> dict[str, str | None]:
        query = f"select level, code from levels where {self.own} and dimension = 'area'"
        return dict(self.con.execute(query).fetchall())

    @cached_property
    def area_names(self) -> dict[str, str]:
        return outlines.names(self.axes["area"].present)

    @cached_property
    def everyday_causes(self) -> dict[str, str]:
        return naming.everyday_names(self.axes["cause"].present, self.publication.short_names)

    def usual(self, dimension: str) -> str | None:
        """The level that a table is of, unless it says otherwise. None if the dataset has several and no total."""
        axis = self.axes[dimension]
        lead = self.period if dimension == "period" else self._lead_cause if dimension == "cause" else axis.total
        return lead if lead in axis.present else axis.present[0] if len(axis.present) == 1 else None

    @cached_property
    def _lead_cause(self) -> str:
        return lead_cause(self.con, self.name)

    def has_issue(self, code: str) -> bool:
        """Whether its build gave this warning or note."""
        return bool(sql.scalar(self.con, f"select count(*) from data_issues where {self.own} and code = ?", [code]))

    @cached_property
    def has_pending_causes(self) -> bool:
        return self.has_issue("no_code")

    @cached_property
    def window(self) -> str:
        """The longest period that ends when the usual one does, for figures that one year leaves too few deaths for."""
        own = self.periods.get(self.period)
        ending = [each for each in self.periods.values() if own and each.starts_on and each.ends_on == own.ends_on]
        return ending[0].label if ending else self.period

    @cached_property
    def cause_lists(self) -> dict[str, list[str]]:
        """The causes that each list ranks, in its own order. A dataset's own causes are the list ''."""
        ranked = ranked_causes(self.con, self.name, self.axes)
        pairs = [(name, cause) for name, causes in ranked.items() for cause in causes]
        order = {(row["list"], row["cause"].lstrip("#")): n for n, row in enumerate(project.seed("cause_lists"))}
        found: dict[str, list[str]] = {}
        for name, cause in sorted(pairs, key=lambda row: (order.get(row, -1), row)):
            if cause in self.axes["cause"].present:
                found.setdefault(name, []).append(cause)
        return found

    def levels(self, dimension: str) -> list[tuple[str, int]]:
        """In their natural order, each with its depth under the total's own parts."""
        axis = self.axes[dimension]
        if dimension == "period":
            own = self.periods.get(self.period)
            like = [label for label, each in self.periods.items() if own and each.length == own.length]
            is_yearly = own and own.length == "12 months"
            partial = [label for label, each in self.periods.items() if is_yearly and each.is_partial]
            return [(label, 0) for label in axis.present if label in (*like, *partial, axis.total)]
        query = f"select level, position from levels where {self.own} and dimension = ? and position is not null"
        positions = dict(self.con.execute(query, [dimension]).fetchall())
        children: dict[str, list[str]] = {}
        for level in sorted(
            axis.levels[1:],
            key=lambda level: (
                level in axis.leftovers,
                level not in axis.parents and dimension != "cause",
                axis.breakdowns.get(level) or 1,
                positions.get(level, len(axis.levels)),
                _naturally(level),
            ),
        ):
            children.setdefault(axis.parents.get(level, axis.total), []).append(level)
        present = set(axis.present)

        def under(parent: str, depth: int) -> Iterator[tuple[str, int]]:
            for level in children.get(parent, []):
                yield from ([(level, depth)] if level in present else [])
                yield from under(level, depth + (level in present))

        return ([(axis.total, 0)] if axis.total in present else []) + list(under(axis.total, 0))

    def first_cause(self, names: Sequence[str]) -> str | None:
        """The first of a cause's names that the dataset has."""
        return next((name for name in names if name in self.axes["cause"].present), None)

    def counties_of(self, state: str) -> list[str]:
        """For a state that has no rows of its own."""
        codes = outlines.fips_codes(self.area_codes)
        own = outlines.fips_codes({state: None}).get(state)
        if own in codes.values():
            return []
        return [area for area, _ in self.levels("area") if len(codes.get(area, "")) == 5 and codes[area][:2] == own]

    def noun(self, dimension: str) -> str:
        if dimension == "period":
            own = self.periods.get(self.period)
            return "year" if own and own.length == "12 months" else "period"
        if dimension == "area":
            named = [each for each in self.axes["area"].present[1:] if each not in self.axes["area"].leftovers]
            names = [self.area_names[each] for each in named]
            return "county" if names and all(" County" in each for each in names) else "area"
        return _NOUNS.get(dimension, dimension.replace("_", " "))

    def label(self, dimension: str, level: str) -> str:
        if level == "All":
            return {"cause": "All causes", AGE: "All ages", AGE_GROUP: "All ages"}.get(dimension, "Total")
        if dimension in (AGE, AGE_GROUP, "period"):
            is_partial = dimension == "period" and level in self.periods and self.periods[level].is_partial
            return re.sub(r"^(\d+)-(\d+)$" if dimension != "period" else r"^(\d{4})-(\d{4})$", r"\1–\2", level) + (
                " (incomplete)" if is_partial else ""
            )
        return {"cause": self.publication.short_names, "area": self.area_names}.get(dimension, {}).get(level, level)

    @cached_property
    def sources(self) -> list[naming.Source]:
        return list(sql.records(self.con, f"from sources where {self.own} order by file"))

    @cached_property
    def source(self) -> str:
        """The line under a table or a chart. It never names a file."""
        named, own = naming.publishers(self.sources), self.publication.source
        is_unnamed = naming.has_unnamed_deaths(self.sources) or not named
        if own and (is_unnamed or not self.publication.is_shared):
            named = [own.removeprefix("Source: ").rstrip(".")]
        elif is_unnamed:
            named = [naming.UNNAMED, *named]
        return f"Source: {'; '.join(named)}.{' Synthetic data.' if self.is_synthetic else ''} Computed with lifegap."
