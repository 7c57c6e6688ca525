"""One call of a function: from the frame to its groups, and from a model's rows to the frame that is returned."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import pandas as pd

from lifegap.catalogue.settings import standard_name
from lifegap.errors import LifegapError, choices
from lifegap.frames import engine as engines
from lifegap.frames.engine import Engine, Row
from lifegap.frames.groups import Group, groups_of
from lifegap.frames.reading import Counts, Frames, dimension_of, read
from lifegap.read.values import labels

# One column's name, or several.
Columns = str | Sequence[str] | None
WEIGHTS = ("fact_standards", "fact_life_tables", "fact_weights")


def names(columns: Columns) -> list[str]:
    return list(dict.fromkeys([columns] if isinstance(columns, str) else map(str, () if columns is None else columns)))


@dataclass
class Call:
    engine: Engine
    counts: Counts
    # The columns that label the result, each with its dimension.
    by: dict[str, str]

    @property
    def dimensions(self) -> list[str]:
        return list(dict.fromkeys(self.by.values()))

    def groups(self, *further: str) -> list[Group]:
        return groups_of(self.engine, self.counts, [*self.dimensions, *further])

    def give(self, rows: Iterable[Row], *models: str) -> None:
        """Make these the groups that the models measure, and build what those need."""
        layouts: dict[object, Row] = {}
        groups = []
        for row in rows:
            bands = [{"age_from": cell["age_from"], "age_to": cell["age_to"]} for cell in row["cells"]]
            layout = {
                "middle_year": row["middle_year"],
                "first_age": row["age_from"],
                "end_age": row["age_to"],
                "bands": bands,
            }
            known = layouts.setdefault(str(layout), layout | {"layout_id": len(layouts)})
            groups.append(row | {"layout_id": known["layout_id"]})
        self.engine.fill("given_layouts", layouts.values())
        self.engine.fill("given_groups", groups)
        self.engine.build("frame_groups", *models)

    def measure(self, model: str, groups: Sequence[Group], *needs: str) -> pd.DataFrame:
        self.give((group.as_row(row=row, stratum_id=row) for row, group in enumerate(groups)), *needs)
        return self.engine.query(model)

    def level(self, dimension: str, value: object) -> str:
        """The level that the user means, as the frame or as the readers spell it."""
        known = self.counts.sources.get(dimension, {})
        spellings = {label.casefold(): label for label in ([*known, *self.counts.levels.get(dimension, {})])}
        for column in (name for name, held in self.counts.columns.items() if held == dimension):
            own = self.own_values([column])
            spellings |= {str(each[0]).casefold(): label for label, each in own.items()}
        text = str(value)
        if found := spellings.get(text.casefold()) or spellings.get(labels.standard_label(dimension, text).casefold()):
            return found
        raise LifegapError(f"The frame has no level {text} of {dimension}. {choices(text, known)}")

    def own_values(self, columns: list[str]) -> dict[str, tuple[Any, ...]]:
        """What some columns of one dimension hold for each of its levels. Nothing, unless that tells them apart."""
        counts, found = self.counts, {}
        if not counts.has_own_labels or not all(name in counts.columns for name in columns):
            return {}
        cells = [
            list(frame[columns].itertuples(index=False, name=None)) if set(columns) <= set(frame) else []
            for frame in counts.frames
        ]
        for label, sources in counts.sources.get(counts.columns[columns[0]], {}).items():
            values = {cells[i][row] for i, row in sources if i in range(len(cells)) and 0 <= row < len(cells[i])}
            if len(values) == 1 and not pd.isna(list(own := values.pop())).any():
                found[label] = own
        return found if len(set(found.values())) == len(found) else {}

    def labelled(self, groups: Sequence[Group]) -> pd.DataFrame:
        found: dict[str, list[Any]] = {}
        for dimension in self.dimensions:
            columns = [name for name, held in self.by.items() if held == dimension]
            own = self.own_values(columns)
            levels = [group.labels.get(dimension, "All") for group in groups]
            for place, name in enumerate(columns):
                found[name] = [own[level][place] if level in own else level for level in levels]
        return pd.DataFrame(found, columns=list(self.by), index=range(len(groups)))

    def result(
        self, function: str, groups: Sequence[Group], rows: pd.DataFrame, columns: Sequence[str], **about: object
    ) -> pd.DataFrame:
        """`rows` with the labels of their groups in place of the column `row`. `attrs` has what draw() needs."""
        if clashes := [name for name in self.by if name in columns]:
            raise LifegapError(f"The result has a column {clashes[0]} of its own. Rename the frame's.")
        rows = rows.sort_values(["row", *(["age_from"] if "age_from" in rows else [])], kind="stable")
        figures = rows[list(columns)].reset_index(drop=True)
        types: dict[str, Any] = {"age_to": "Int64", "reliable": "boolean", "note": object, "note_codes": object}
        figures = figures.astype({name: kind for name, kind in types.items() if name in figures})
        found = pd.concat([self.labelled(groups).iloc[rows["row"]].reset_index(drop=True), figures], axis=1)
        settings, blocks = self.counts.settings, [group.block for group in groups]
        shared = [{block[name] for block in blocks} for name in ("cause", "period") if name not in self.dimensions]
        found.attrs["lifegap"] = {
            "function": function,
            "by": self.by,
            "subject": [each.pop() for each in shared if len(each) == 1 and each != {"All"}],
            "standard": standard_name(settings.standard[0]),
            **{name: getattr(settings, name) for name in ("confidence", "ypll_age", "synthetic")},
            **about,
        }
        return found


@contextmanager
def calling(frames: Frames, by: Sequence[str], settings: Mapping[str, Any]) -> Iterator[Call]:
    with engines.running() as engine:
        counts = read(engine, frames, by, settings)
        call = Call(engine, counts, {name: dimension_of(counts, name) for name in by})
        _refuse_parts_of_labels(call)
        yield call


def _refuse_parts_of_labels(call: Call) -> None:
    """The readers make one dimension of a state and a county, or a year and a month, so `by` cannot take just one."""
    for frame in call.counts.frames:
        for dimension in call.dimensions:
            held = [name for name, each in call.counts.columns.items() if each == dimension and name in frame]
            named = [name for name in held if name in call.by]
            if named and named != held and len(frame[named].drop_duplicates()) < len(frame[held].drop_duplicates()):
                others = " and ".join(name for name in held if name not in named)
                raise LifegapError(
                    f"{' and '.join(named)} and {others} name the groups together. Put them all in `by`, or add up"
                    f" the rows over {others} first."
                )
