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
    # The result's last columns, as SQL over the others. This is how a fit calls the warehouse's formulas.
    formulas: dict[str, str] = field(default_factory=dict)
    # The types of the rows' columns that only those formulas read.
    arguments: dict[str, str] = field(default_factory=dict)

    def relation(self, session: Any, formula_schema: str = "formula") -> Any:
        name = f"python_result_{id(self)}"
        types = self.types | self.arguments
        # NaN is how numpy says "no value". In the warehouse that is NULL.
        rows = [[None if pd.isna(value := row.get(column)) else value for column in types] for row in self.rows]
        sql.create_table(session, name, types, rows, temporary=True)
        schema = f"{sql.identifier(formula_schema)}."
        computed = [f"{formula.replace('formula.', schema)} as {column}" for column, formula in self.formulas.items()]
        return session.table(name).project(", ".join([sql.identifiers(self.types), *computed]))


def relation_of(frames: list[pd.DataFrame], types: dict[str, str], session: Any) -> Any:
    """For results that are too many to hold row by row. DuckDB reads pandas' NaN as NULL."""
    rows = pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=list(types))
    return session.from_df(rows).project(", ".join(f"cast({name} as {kind}) as {name}" for name, kind in types.items()))
