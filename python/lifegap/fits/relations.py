"""A Python model's result, with column types that hold even when it has no rows."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from lifegap import sql


def group_columns(frame: pd.DataFrame) -> list[str]:
    """The models that feed the Python ones put a group's columns first, then group_id."""
    return list(frame.columns[: list(frame.columns).index("group_id")])


@dataclass
class Table:
    types: dict[str, str]
    rows: list[dict[str, Any]] = field(default_factory=list)

    def relation(self, session: Any) -> Any:
        name = f"python_result_{id(self)}"
        # NaN is how numpy says "no value". In the warehouse that is NULL.
        rows = [[None if pd.isna(value := row.get(column)) else value for column in self.types] for row in self.rows]
        sql.create_table(session, name, self.types, rows, temporary=True)
        return session.table(name)


def relation_of(frames: list[pd.DataFrame], types: dict[str, str], session: Any) -> Any:
    """For results that are too many to hold row by row. DuckDB reads pandas' NaN as NULL."""
    rows = pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=list(types))
    return session.from_df(rows).project(", ".join(f"cast({name} as {kind}) as {name}" for name, kind in types.items()))
