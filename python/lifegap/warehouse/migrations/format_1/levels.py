"""The table `levels`, from format 1's labels, settings and warnings."""

from dataclasses import dataclass
from typing import Any

from lifegap import project, sql
from lifegap.warehouse import tables

DESCRIPTION = (
    "Each dataset's levels as a tree. A dimension with no rows here is All throughout."
    " One row for each `dataset`, `dimension` and `level`."
)
COLUMNS = {
    "dimension": ("varchar", "The dimension."),
    "level": ("varchar", "One of its levels, as the other tables label it."),
    "code": ("varchar", "The level's code, such as a FIPS code, if it is known."),
    "parent": ("varchar", "The level that contains it. NULL for the total, and for a level outside the total."),
    "adds_to_parent": ("boolean", "Whether the roll-ups sum it into its parent."),
    "is_total": ("boolean", "Whether it is the dimension's total."),
    "is_reference": ("boolean", "Whether the other levels are compared with it."),
    "is_leftover": ("boolean", "Whether it holds deaths that belong to no group of people, as Unknown does."),
    "position": ("integer", "Its place in the dimension's order, if there is one."),
    "decided_by": ("varchar", "What placed it: setting, source, label, numbers, default or undecided."),
    "breakdown": (
        "integer",
        "Children with the same number divide their parent in one way. Only the first way is summed.",
    ),
}
_NATION, _UNKNOWN = "United States", "Unknown"
_EDUCATION = ["Less than high school", "High school", "High school or less", "Some college", "University degree"]
_NUMBERED = r"^(?:[\pL ]*?)(\d+)(?:st|nd|rd|th)?(?:[ :(].*)?$"


def rows(con: sql.Connection, dataset: str, was_read: bool) -> list[tuple[object, ...]]:
    settings = sql.records(con, "from datasets where dataset = ?", [dataset])[0]
    issues = con.execute("select code, message from data_issues where dataset = ?", [dataset]).fetchall()
    declared = sql.records(con, "from lifegap_raw.levels where dataset = ?", [dataset]) if was_read else []
    found: list[tuple[object, ...]] = []
    for name in tables.dimensions(con):
        query = f"select distinct {sql.identifier(name)} from crude_rates where dataset = ? order by 1"
        shown = sql.column(con, query, [dataset])
        if name != "period" and set(shown) - {"All"}:
            own = [row for row in declared if row["dimension"] == name]
            found += _Dimension(con, settings, was_read, issues, own, name, shown).rows()
    return found


@dataclass
class _Dimension:
    con: sql.Connection
    settings: dict[str, Any]
    was_read: bool
    issues: list[tuple[str, str]]
    declared: list[dict[str, Any]]
    name: str
    shown: list[str]

    def __post_init__(self) -> None:
        self.states = {row["name"]: row for row in project.seed("states")}
        self.state_names = {key: name for name, row in self.states.items() for key in (name, row["abbrev"])}
        self.given = self._given()
        self.named_total = next((row["level"] for row in self.declared if row["role"] == "total"), None)
        is_nation = self.name == "area" and _NATION in self.given
        self.total: str = self.named_total or self._listed("totals") or (_NATION if is_nation else "All")
        self.overlaps = self._warned("overlapping_levels", f"The levels of {self.name} overlap,")

    def rows(self) -> list[tuple[object, ...]]:
        levels = [self.total, *(level for level in self.shown if level != self.total)]
        reference = next((level for level in levels if level == self._listed("reference_groups")), self.total)
        parents, parts, positions, decided_by = self._parents(), self._parts(), self._positions(levels), self._decider()
        codes = {name: row["fips"] for name, row in self.states.items() if self.name == "area"}
        return [
            (
                *(self.name, level, codes.get(level), parents.get(level), level in parts),
                *(level == self.total, level == reference, level == _UNKNOWN, positions.get(level), decided_by, 1),
            )
            for level in levels
        ]

    def _given(self) -> dict[str, tuple[bool, bool]]:
        """Each level of the input, with whether it has deaths and whether it has a population."""
        if not self.was_read:
            return dict.fromkeys(self.shown, (True, True))
        query = f"""
            select coalesce({sql.identifier(self.name)}, 'All'),
                bool_or(cause is not null or coalesce(deaths_min, rate) is not null),
                bool_or(population is not null)
            from lifegap_raw.counts where dataset = ? group by 1
        """
        found = self.con.execute(query, [self.settings["dataset"]]).fetchall()
        return {level: (has_deaths, has_population) for level, has_deaths, has_population in found}

    def _listed(self, column: str) -> str | None:
        """The level that a list such as 'area=Ohio; sex=Male' names. A label may have a semicolon too."""
        listed = f"; {self.settings[column]}; "
        return max((level for level in self.given if f"; {self.name}={level}; " in listed), key=len, default=None)

    def _warned(self, code: str, opening: str) -> bool:
        return any(each == code and message.startswith(opening) for each, message in self.issues)

    def _decider(self) -> str:
        if self._warned("total_found", f"{self.total} equals the sum of the other levels of {self.name},"):
            return "numbers"
        return "setting" if self.named_total else "label" if self.total != "All" or self.overlaps else "default"

    def _state_of(self, level: str) -> str | None:
        _, comma, ending = level.rpartition(", ")
        return self.state_names.get(ending) if comma and self.name == "area" else None

    def _parents(self) -> dict[str, str]:
        apart = {self.total}
        if self.name == "cause" and self.was_read:
            query = "select cause from lifegap_raw.causes where dataset = ? and not is_exclusive"
            apart.update(sql.column(self.con, query, [self.settings["dataset"]]))
        if self.name == "area" and self.total == _NATION:
            apart.update(name for name in self.states if not self._is_state(name))
        shown = set(self.shown)
        states = {level: self._state_of(level) for level in shown - apart}
        return {level: state if state and state in shown else self.total for level, state in states.items()}

    def _is_state(self, level: str) -> bool:
        return self.name == "area" and level in self.states and self.states[level]["is_state"].lower() == "true"

    def _parts(self) -> set[str]:
        """The levels that were summed. Those of the population alone count too, where they were kept."""
        is_unmatched = self._warned("unmatched_total", f"The levels of {self.name} do not add up")
        if self.name == "cause" or self.overlaps or is_unmatched or self.total in self.states:
            return set()
        named = {level: has for level, has in self.given.items() if level not in ("All", self.total, _UNKNOWN)}
        dying, living = ({level for level, has in named.items() if has[kind]} for kind in (0, 1))
        keeps_all = any(self.given.get(level, (False,))[0] for level in ("All", self.total)) or (
            self.settings["absent_is_zero"] and dying <= living and 2 * len(dying) > len(living)
        )
        used = set(named) if keeps_all else dying
        if self.total == _NATION:
            parts = set(filter(self._is_state, used))
            return parts | {_UNKNOWN} if len(parts) == 51 else set()
        parts = {level for level in used if self._state_of(level) not in named}
        return parts | {_UNKNOWN} if len(parts) >= 2 else set()

    def _positions(self, levels: list[str]) -> dict[str, int]:
        chosen = sorted((row["position"], row["level"]) for row in self.declared if row["position"] is not None)
        if chosen:
            return {level: position for position, level in reversed(chosen)}
        if self.name == "education":
            return {level: position for position, level in enumerate(_EDUCATION, 1)}
        query = "select level, try_cast(regexp_extract(level, ?, 1) as integer) from unnest(?) as listed (level)"
        return {} if self.name == "area" else dict(self.con.execute(query, [_NUMBERED, levels]).fetchall())
